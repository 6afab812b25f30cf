//! Residue number systems: many integers at once, as one row of residues for each prime.
//!
//! With M the product of the primes pᵢ, an integer with residues xᵢ is Σ yᵢ·M/pᵢ − k·M, where
//! yᵢ = xᵢ·(M/pᵢ)⁻¹ mod pᵢ and k is the integer nearest to Σ yᵢ/pᵢ. The *coordinates* (y, k) make
//! every change of basis a matrix product. For ℓ < 2²⁰ primes the sum is off by less than
//! ℓ²·2⁻⁵³ < 2⁻¹³, so that integer is below 0.501·M in size, and is the only one below 0.499·M.

use super::ring::Ring;
use crate::integer::{IntegerMatrix, digits};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::{self, Block, BlockMut, DoubleModulus, Update, vectorized};
use rug::Integer;

/// Digits of this many bits are no larger than the residues of a prime.
const DIGIT_BITS: usize = 22;

pub struct ResidueSystem {
    pub primes: Vec<DoubleModulus>,
    pub product: Integer,
    /// (M/pᵢ)⁻¹ mod pᵢ.
    cofactor_inverses: Vec<f64>,
}

/// Sums of digits times fixed weights, modulo each prime of a basis.
pub struct Conversion {
    primes: Vec<DoubleModulus>,
    /// A row for each prime, and a column for each weight.
    weights: Grid<f64>,
    /// The products that can be summed between reductions, modulo any prime of either basis.
    depth: usize,
}

fn depth<'a>(primes: impl Iterator<Item = &'a DoubleModulus>) -> usize {
    primes.map(|p| p.depth()).min().unwrap_or(1)
}

/// For each prime, a row of the products of the first 0, 1, 2, … factors. Several rows are made
/// together, since each is one long chain of dependent steps.
fn running_products(
    factors: impl ExactSizeIterator<Item = f64> + Clone,
    primes: &[DoubleModulus],
    cx: &Context<'_>,
) -> Result<Grid<f64>> {
    let width = factors.len() + 1;
    let mut cells = cx.zeroed(primes.len() * width)?;
    for (rows, primes) in cells.chunks_mut(8 * width).zip(primes.chunks(8)) {
        let primes: [DoubleModulus; 8] = std::array::from_fn(|i| primes[i % primes.len()]);
        let mut products = [1.0; 8];
        for (j, factor) in factors.clone().chain([0.0]).enumerate() {
            rows[j..].iter_mut().step_by(width).zip(products).for_each(|(cell, x)| *cell = x);
            products = std::array::from_fn(|i| primes[i].reduce(products[i] * factor));
        }
        cx.poll()?;
    }
    Ok(Grid::new(primes.len(), width, cells))
}

impl ResidueSystem {
    pub fn new(primes: Vec<DoubleModulus>) -> Self {
        assert!(primes.len() < 1 << 20);
        let product = primes.iter().fold(Integer::from(1), |product, p| product * p.get());
        let invert = |p: &DoubleModulus| {
            let cofactor = Integer::from(product.div_exact_u_ref(p.get()));
            p.invert(&p.residue(&cofactor)).expect("distinct primes")
        };
        Self { cofactor_inverses: primes.iter().map(invert).collect(), primes, product }
    }

    /// What each coordinate counts: M/pᵢ, and last −M.
    pub fn weights(&self) -> Vec<Integer> {
        let cofactors = self.primes.iter().map(|p| self.product.div_exact_u_ref(p.get()).into());
        cofactors.chain([-self.product.clone()]).collect()
    }

    /// The inverse of x modulo each prime.
    pub fn inverses_of(&self, x: &Integer) -> Vec<f64> {
        self.primes.iter().map(|p| p.invert(&p.residue(x)).expect("prime to the basis")).collect()
    }

    /// Turns a row of residues for each prime, and one spare row, into coordinates.
    pub fn to_coordinates(&self, rows: BlockMut<'_>) {
        let (mut above, mut last) = rows.split_rows(self.primes.len());
        let last = last.row_mut(0);
        last.fill(0.0);
        vectorized(
            #[inline(always)]
            || {
                for (i, (&p, &factor)) in
                    self.primes.iter().zip(&self.cofactor_inverses).enumerate()
                {
                    for (k, y) in last.iter_mut().zip(above.row_mut(i)) {
                        *y = p.reduce(*y * factor);
                        *k += *y * p.reciprocal();
                    }
                }
                last.iter_mut().for_each(|k| *k = k.round_ties_even());
            },
        );
    }

    /// From coordinates in this basis to residues in another, which shares no prime with it.
    pub fn conversion_to(&self, target: &Self, cx: &Context<'_>) -> Result<Conversion> {
        let count = self.primes.len();
        // The product of the primes before each, times the product of those after it.
        let before = running_products(self.primes.iter().map(|p| p.float()), &target.primes, cx)?;
        let mut weights =
            running_products(self.primes.iter().rev().map(|p| p.float()), &target.primes, cx)?;
        let rows = weights.cells_mut().chunks_mut(count + 1).zip(&target.primes).enumerate();
        cx.for_each(count * target.primes.len(), rows, |(i, (row, &q))| {
            row[..count].reverse();
            row[count] = -1.0;
            vectorized(
                #[inline(always)]
                || row.iter_mut().zip(before.row(i)).for_each(|(x, y)| *x = q.reduce(*x * y)),
            );
        })?;
        let depth = depth(self.primes.iter().chain(&target.primes));
        Ok(Conversion { primes: target.primes.clone(), weights, depth })
    }
}

impl Conversion {
    /// The residues of every entry of `a`: a row for each modulus, which may be any from 2 on.
    pub fn residues(
        moduli: &[DoubleModulus],
        a: &IntegerMatrix<'_>,
        cx: &Context<'_>,
    ) -> Result<Grid<f64>> {
        let (count, length) = (a.rows() * a.cols(), a.bits().div_ceil(DIGIT_BITS));
        if let [q] = moduli {
            return Ok(Grid::new(1, count, a.residues(*q, cx)?.into_buffer()));
        }
        let mut residues = cx.zeroed_grid(moduli.len(), count)?;
        let Some(large) = a.large() else {
            let small = a.small().expect("small or large").cells();
            let rows = residues.cells_mut().chunks_mut(count.max(1)).zip(moduli);
            cx.for_each(count * moduli.len(), rows, |(row, q)| q.read_small(row, small))?;
            return Ok(residues);
        };
        let weights = running_products(
            std::iter::repeat_n(f64::from(1 << DIGIT_BITS), length - 1),
            moduli,
            cx,
        )?;
        // A digit is no larger than a residue of this.
        let depth = depth(moduli.iter().chain([&DoubleModulus::new(2 << DIGIT_BITS)]));
        let conversion = Self { primes: moduli.to_vec(), weights, depth };
        let run = ((1 << 16) / length).max(192);
        let mut cut = cx.zeroed(run.min(count) * length)?;
        for (index, entries) in large.cells().chunks(run).enumerate() {
            let cut = &mut cut[..entries.len() * length];
            cx.for_each(
                cut.len(),
                cut.chunks_mut(16 * length).zip(entries.chunks(16)),
                |(cut, run)| {
                    cut.chunks_mut(length)
                        .zip(run)
                        .for_each(|(cut, x)| digits::split(x, DIGIT_BITS, cut));
                },
            )?;
            let to = residues
                .block_mut()
                .part(0..moduli.len(), index * run..index * run + entries.len());
            conversion.apply(to, Block::new(cut, entries.len(), length).transposed(), cx)?;
            cx.poll()?;
        }
        Ok(residues)
    }

    /// Sets each column of `residues` from that column of `digits`.
    pub fn apply(
        &self,
        mut residues: BlockMut<'_>,
        digits: Block<'_>,
        cx: &Context<'_>,
    ) -> Result<()> {
        let (rows, inner, cols) = (self.primes.len(), digits.rows(), digits.cols());
        for start in (0..inner).step_by(self.depth) {
            let terms = start..inner.min(start + self.depth);
            let update = if start == 0 { Update::Set } else { Update::Add };
            let factors =
                (self.weights.block().part(0..rows, terms.clone()), digits.part(terms, 0..cols));
            simd::product(residues.borrow(), update, factors, None, cx)?;
            vectorized(
                #[inline(always)]
                || {
                    for (i, &p) in self.primes.iter().enumerate() {
                        residues.row_mut(i).iter_mut().for_each(|x| *x = p.reduce(*x));
                    }
                },
            );
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::{random, seeded, two_to};

    /// Digits are larger than the residues of a small modulus, so they set the depth.
    #[test]
    fn residues_are_exact_for_small_moduli_and_long_entries() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        let mut a = random(3, 3, 50_000, cx);
        let largest_digits =
            (0..3000).fold(Integer::new(), |x, _| (x << DIGIT_BITS) + two_to(DIGIT_BITS - 1) - 1);
        (a[(0, 0)], a[(0, 1)], a[(0, 2)]) =
            (two_to(66_000) - 1, -largest_digits.clone(), largest_digits);
        for moduli in
            [[2, 3], [4, 1023], [2, (1 << 23) - 1], [DoubleModulus::MAX, DoubleModulus::MAX - 1]]
        {
            let exact = IntegerMatrix::new(a.view(), cx).unwrap();
            let got = Conversion::residues(&moduli.map(DoubleModulus::new), &exact, cx).unwrap();
            for (i, q) in moduli.into_iter().enumerate() {
                for (&residue, x) in got.row(i).iter().zip(a.cells()) {
                    assert_eq!(DoubleModulus::new(q).positive(residue), f64::from(x.mod_u(q)));
                }
            }
        }
    }
}
