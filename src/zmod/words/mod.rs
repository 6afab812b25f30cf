//! Z/q for any q up to 2^(64·N), even or odd, on residues in `0..q` of N machine words.

mod divisor;
pub(super) mod gcd;
mod half;
mod number;
mod product;
#[cfg(test)]
mod tests;

pub use divisor::Divisor;
pub use number::{MOST_WORDS, significant};

use super::{Entries, Ring, Vector, Window};
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::{Update, truncate, vectorized};
use gcd::{binary_gcd, gcd_modulo};
use half::Half;
use number::{Long, Sum, Words};
use rug::Integer;

/// A product goes through doubles if it has this many rows, columns and terms: `bench/sweep.py moduli`.
const DOUBLES_SIDE: usize = 8;
/// A product stays in words if at most one entry in this many of the left factor is nonzero.
const SPARSE: usize = 8;
/// A product in words sums this many entries of a row at once.
const RUN: usize = 8;
/// An integer of over four times this many limbs is reduced this many at a time.
const BLOCK: usize = 16;

#[derive(Clone, Copy, Debug)]
pub struct WordModulus<const N: usize> {
    divisor: Divisor<N>,
    /// The bits of the largest residue.
    bits: usize,
}

impl<const N: usize> WordModulus<N> {
    /// The residue of the integer with these limbs.
    #[inline(always)]
    fn residue(&self, limbs: &[u64]) -> Words<N> {
        let (low, high) = limbs.split_at(limbs.len().saturating_sub(N));
        let mut rest = Words::new(high);
        if self.divisor.largest.overflowing_sub(rest).1 {
            rest = self.divisor.remainder(&rest.long(), 1);
        }
        for &limb in low.iter().rev() {
            let mut x = Long::default();
            x[0] = limb;
            x[1..=N].copy_from_slice(&rest.0);
            rest = self.divisor.remainder(&x, 1);
        }
        rest
    }

    /// The residue of a long integer, by Horner's rule on blocks. Each sums to less than q·(q + 2⁶⁸).
    #[inline(never)]
    fn long_residue(&self, limbs: &[u64]) -> Words<N> {
        let (mut powers, base) = ([self.residue(&[1]); BLOCK + 1], self.residue(&[0, 1]));
        (0..BLOCK).for_each(|k| powers[k + 1] = self.multiply(&powers[k], &base));
        limbs.chunks(BLOCK).rev().fold(Words::default(), |rest, block| {
            let mut sum = Sum::new(Words::default());
            sum.add_product(rest, powers[BLOCK]);
            block
                .iter()
                .zip(powers)
                .for_each(|(&x, power)| sum.add_product(Words::new(&[x]), power));
            self.divisor.remainder(&sum.total(), N + 1)
        })
    }

    #[inline(always)]
    fn negated(&self, x: Words<N>) -> Words<N> {
        if x.is_zero() { x } else { self.divisor.value.overflowing_sub(x).0 }
    }

    #[inline(always)]
    fn half(&self) -> Option<Half> {
        if N == 1 { Half::new(self.divisor.largest.0[0]) } else { None }
    }

    /// row += factor·other. Each sum is at most q·(q − 1).
    #[inline]
    fn add_row(&self, row: &mut [Words<N>], factor: Words<N>, other: &[Words<N>]) {
        let divisor = self.divisor;
        for (x, y) in row.iter_mut().zip(other).filter(|(_, y)| N == 1 || !y.is_zero()) {
            *x = divisor.remainder(&factor.multiply_add(*y, *x), N);
        }
    }

    /// row ± weights·rows, with one reduction for each entry.
    fn add_combination(
        &self,
        row: &mut [Words<N>],
        subtract: bool,
        weights: &[Words<N>],
        rows: &Window<&[Words<N>]>,
    ) {
        if let Some(half) = self.half().filter(|_| row.len() >= DOUBLES_SIDE) {
            return half.add_combination(row, if subtract { -1.0 } else { 1.0 }, weights, rows);
        }
        let signed = |x: Words<N>| if subtract { self.negated(x) } else { x };
        let mut terms = weights.iter().enumerate().filter(|(_, weight)| !weight.is_zero());
        let Some((first, &weight)) = terms.next() else { return };
        if terms.next().is_none() {
            return self.add_row(row, signed(weight), rows.row(first));
        }
        for (index, run) in row.chunks_mut(RUN).enumerate() {
            let columns = rows.cols.start + index * RUN..rows.cols.start + index * RUN + run.len();
            if N == 1 {
                // Sums of single words stay in registers.
                for (x, j) in run.iter_mut().zip(columns) {
                    let mut sum = Sum::new(signed(*x));
                    let column = rows.cells[j..].iter().step_by(rows.width);
                    weights.iter().zip(column).for_each(|(w, y)| sum.add_product(*w, *y));
                    *x = signed(self.divisor.remainder(&sum.total(), N + 1));
                }
                continue;
            }
            let mut sums = [Sum::new(Words::default()); RUN];
            sums.iter_mut().zip(&*run).for_each(|(sum, x)| *sum = Sum::new(signed(*x)));
            for (weight, other) in weights.iter().zip(rows.cells.chunks(rows.width)) {
                if !weight.is_zero() {
                    let pairs = sums.iter_mut().zip(&other[columns.clone()]);
                    pairs.for_each(|(sum, y)| sum.add_product(*weight, *y));
                }
            }
            for (x, sum) in run.iter_mut().zip(&sums) {
                *x = signed(self.divisor.remainder(&sum.total(), N + 1));
            }
        }
    }
}

impl<const N: usize> Ring for WordModulus<N> {
    type Element = Words<N>;

    const DELAY: usize = 2;

    #[inline]
    fn new(modulus: &Integer) -> Self {
        let divisor = Divisor::new(modulus);
        let top = significant(&divisor.largest.0);
        Self {
            divisor,
            bits: top.last().map_or(0, |x| 64 * top.len() - x.leading_zeros() as usize),
        }
    }

    fn modulus(&self) -> Integer {
        self.divisor.largest.integer() + 1u32
    }

    fn lift(x: &Integer) -> Words<N> {
        Words::new(gmp::limbs(x))
    }

    #[inline]
    fn element(&self, x: &Integer) -> Words<N> {
        let limbs = gmp::limbs(x);
        let size =
            if limbs.len() > 4 * BLOCK { self.long_residue(limbs) } else { self.residue(limbs) };
        if x.cmp0().is_lt() { self.negated(size) } else { size }
    }

    #[inline]
    fn integer(&self, x: &Words<N>) -> Integer {
        x.integer()
    }

    #[inline(always)]
    fn one() -> Words<N> {
        Words::new(&[1])
    }

    #[inline(always)]
    fn is_zero(x: &Words<N>) -> bool {
        x.is_zero()
    }

    #[inline(always)]
    fn negate(&self, x: &mut Words<N>) {
        *x = self.negated(*x);
    }

    #[inline]
    fn add(&self, x: &Words<N>, y: &Words<N>) -> Words<N> {
        let (sum, carry) = x.overflowing_add(*y);
        let is_large = carry || self.divisor.largest.overflowing_sub(sum).1;
        if is_large { sum.overflowing_sub(self.divisor.value).0 } else { sum }
    }

    #[inline]
    fn multiply(&self, x: &Words<N>, y: &Words<N>) -> Words<N> {
        self.divisor.remainder(&x.multiply_add(*y, Words::default()), N)
    }

    #[inline]
    fn bezout(&self, x: &Words<N>) -> [Words<N>; 2] {
        if N == 1 || self.bits <= 64 {
            let (gcd, size, negative) = gcd_modulo(x.0[0], self.divisor.value.0[0]);
            let factor = Words::new(&[size]);
            return [Words::new(&[gcd]), if negative { self.negated(factor) } else { factor }];
        } else if *x == Self::one() {
            return [*x; 2];
        }
        let (gcd, factor) =
            <(Integer, Integer)>::from(x.integer().extended_gcd_ref(&self.modulus()));
        [Self::lift(&gcd), self.element(&factor)]
    }

    fn divisor_of(&self, x: &Words<N>) -> Words<N> {
        Self::gcd(x, &self.negated(*x))
    }

    fn cofactor(&self, divisor: &Words<N>) -> Words<N> {
        self.divisor.largest.divide(*divisor).0.overflowing_add(Self::one()).0
    }

    fn gcd(x: &Words<N>, divisor: &Words<N>) -> Words<N> {
        match (x.word(), divisor.word()) {
            (Some(x), Some(y)) => Words::new(&[binary_gcd(x, y)]),
            _ => Self::lift(&x.integer().gcd(&divisor.integer())),
        }
    }

    #[inline]
    fn divides(divisor: &Words<N>, x: &Words<N>) -> bool {
        x.is_zero() || x.divide(*divisor).1.is_zero()
    }

    #[inline]
    fn divide(&self, row: &mut [Words<N>], divisor: &Words<N>) {
        if *divisor != Self::one() {
            row.iter_mut().filter(|x| !x.is_zero()).for_each(|x| *x = x.divide(*divisor).0);
        }
    }

    fn read_small(&self, to: &mut [Words<N>], from: &[f64]) {
        for (r, &x) in to.iter_mut().zip(from) {
            let size = self.residue(&[truncate(x).unsigned_abs()]);
            *r = std::hint::select_unpredictable(x < 0.0, self.negated(size), size);
        }
    }

    fn read_vector(&self, to: &mut [Words<N>], from: &Vector) {
        match from.entries() {
            Entries::Small(entries) => self.read_small(to, entries),
            Entries::Limbs(entries) => {
                let pairs = to.iter_mut().zip(entries.cells().chunks_exact(entries.cols()));
                pairs.for_each(|(r, x)| *r = self.residue(x));
            }
        }
    }

    fn to_vector(&self, row: &[Words<N>], modulus: &Integer, cx: &Context<'_>) -> Result<Vector> {
        Vector::from_limbs((row.len(), N), |i| (&row[i].0, false), modulus, cx)
    }

    #[inline]
    fn reduce(&self, row: &mut [Words<N>]) {
        row.iter_mut().for_each(|x| *x = self.residue(&x.0));
    }

    #[inline]
    fn scale(&self, row: &mut [Words<N>], factor: &Words<N>, _: &Context<'_>) -> Result<()> {
        let (ring, factor) = (*self, self.residue(&factor.0));
        if factor != Self::one() {
            let entries = row.iter_mut().filter(|x| N == 1 || !x.is_zero());
            entries.for_each(|x| *x = ring.multiply(x, &factor));
        }
        Ok(())
    }

    #[inline]
    fn subtract_row(&self, row: &mut [Words<N>], factor: &Words<N>, other: &[Words<N>]) {
        self.add_combination(row, true, &[*factor], &Window::line(other));
    }

    fn add_small_product(
        &self,
        c: Window<&mut [Words<N>]>,
        weights: &Grid<Words<N>>,
        (small, bits): (Grid<f64>, usize),
        cx: &Context<'_>,
    ) -> Result<()> {
        self.add_product_with_doubles(c, weights.whole(), (small.block(), bits), cx)
    }

    fn product(
        &self,
        mut c: Window<&mut [Words<N>]>,
        update: Update,
        [a, b]: [Window<&[Words<N>]>; 2],
        cx: &Context<'_>,
    ) -> Result<()> {
        if c.cols.is_empty() || c.cells.is_empty() || b.cells.is_empty() {
            return Ok(());
        } else if c.cells.len() == c.width && update != Update::Set {
            self.add_combination(c.row_mut(0), update == Update::Subtract, a.row(0), &b);
            return Ok(());
        }
        let (rows, inner, cols) = (a.rows(), a.cols.len(), c.cols.len());
        if update == Update::Set {
            (0..rows).for_each(|i| c.row_mut(i).fill(Words::default()));
        }
        let mut terms = (0..rows).flat_map(|i| a.row(i)).filter(|x| !x.is_zero());
        if rows.min(inner).min(cols) >= DOUBLES_SIDE && terms.nth(rows * inner / SPARSE).is_some() {
            return self.product_in_doubles(c, update, [a, b], cx);
        }
        let work = rows * cols * (inner + 8) * N * N;
        cx.for_each(work, c.cells.chunks_mut(c.width).enumerate(), |(i, row)| {
            let (row, subtract) = (&mut row[c.cols.clone()], update == Update::Subtract);
            vectorized(
                #[inline(always)]
                || self.add_combination(row, subtract, a.row(i), &b),
            );
        })
    }
}
