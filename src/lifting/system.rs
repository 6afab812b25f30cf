//! Dixon's step: from the residual r, the digit x = A⁻¹r mod X and the next residual (r − Ax)/X.
//!
//! For small entries X is one prime and r is exact in doubles. For large ones X is a product of
//! primes about as long as an entry, so the number of steps does not grow with the entries, and r
//! is held in a second basis of primes. If only some are large, see [`super::skewed`]. Vectors are
//! rows throughout.

use super::radix::Radix;
use super::skewed::{Cut, Skewed};
use crate::base::context::{Claimed, Context};
use crate::base::error::Result;
use crate::base::grid::Grid;
use crate::integer::{Exact, sum_bits};
use crate::kernel::{Block, BlockMut, EXACT, Modulus, Multiplier, vectorized};
use crate::modular::{Basis, Conversion, Goal, PRIME_BITS, Primes, Ring, eliminate};
use rug::Integer;

/// The most entries in a table that converts between the two bases.
const TABLE_SIZE: usize = 1 << 23;
/// A base of up to this many primes is cheap to set up, whatever the entries.
const FEW_PRIMES: usize = 4;

/// A matrix's inverse modulo a prime.
pub struct Inverse {
    pub prime: Modulus,
    pub cells: Grid<f64>,
}

/// The right-hand sides that are to come.
#[derive(Clone, Copy)]
pub struct Sides {
    /// No entry is longer.
    pub bits: usize,
    /// About how many there are.
    pub count: usize,
}

/// A nonsingular matrix, ready for lifting.
pub struct System {
    pub(super) size: usize,
    /// The rows of A sum to less than 2^this in absolute value.
    pub(super) norm_bits: usize,
    pub(super) radix: Radix,
    /// Right-hand sides may have entries of this many bits.
    pub(super) rhs_bits: usize,
    arithmetic: Arithmetic,
}

enum Arithmetic {
    Doubles { prime: Modulus, inverse: Multiplier, a: Multiplier },
    Residues(Box<Residues>),
    Skewed(Box<Skewed>),
}

struct Residues {
    x: Basis,
    y: Basis,
    x_to_y: Conversion,
    y_to_x: Conversion,
    /// A⁻¹ for each prime of X; A and X⁻¹ for each prime of Y.
    inverses: Vec<Multiplier>,
    a: Vec<Multiplier>,
    base_inverses: Vec<f64>,
}

/// Calls `visit` with `a` modulo each prime, a batch of primes at a time.
pub(super) fn for_each_residue(
    a: &Exact<'_>,
    primes: &[Modulus],
    cx: &Context<'_>,
    mut visit: impl FnMut(Modulus, Block<'_>) -> Result<()>,
) -> Result<()> {
    let batch = (TABLE_SIZE / (a.rows() * a.cols()).max(a.bits() / PRIME_BITS).max(1)).max(1);
    for primes in primes.chunks(batch) {
        let _batch =
            cx.claim((8 * primes.len() * (a.rows() * a.cols() + a.bits() / PRIME_BITS)) as u64)?;
        let residues = Conversion::residues(primes, a, cx)?;
        for (i, &p) in primes.iter().enumerate() {
            visit(p, Block::new(residues.row(i), a.rows(), a.cols()))?;
        }
    }
    Ok(())
}

impl System {
    pub fn new<'c>(
        a: &Exact<'_>,
        first: &Inverse,
        sides: Sides,
        cx: &'c Context<'_>,
    ) -> Result<Claimed<'c, Self>> {
        let (size, prime, rhs_bits) = (a.rows(), first.prime, sides.bits);
        let norm_bits = a.bits() + sum_bits(size);
        let panels = (4 * size * size.next_multiple_of(32)) as u64;
        // |Ax| ≤ 2⁵² and |r| ≤ 2⁴⁷, so r − Ax is exact, and the next r is smaller than 2⁴⁷ again.
        let exact = norm_bits < 32
            && rhs_bits <= 47
            && f64::from(1u32 << norm_bits) * prime.largest() <= EXACT / 2.0;
        if let Some(cells) = a.small().filter(|_| exact) {
            let memory = cx.claim(2 * panels)?;
            let radix = prime_radix(prime);
            let arithmetic = Arithmetic::Doubles {
                prime,
                // Digits are as good as random, so a residual is about √n times an entry of A.
                inverse: Multiplier::new(first.cells.block(), a.bits() + sum_bits(size) / 2, cx)?,
                a: Multiplier::new(cells.block(), PRIME_BITS, cx)?,
            };
            return Ok(memory.with(Self { size, norm_bits, radix, rhs_bits: 47, arithmetic }));
        }
        // |x| < 0.501·X keeps |r| below 2^max(rhs_bits, norm_bits), which is at most Y/4.
        let y_count = (rhs_bits.max(norm_bits) + 2).div_ceil(PRIME_BITS);
        let x_count = (a.bits().max(rhs_bits) / PRIME_BITS).min(TABLE_SIZE / y_count).max(1);
        if x_count > FEW_PRIMES {
            let cut = Cut::new(a, rhs_bits, sides.count);
            if is_quicker(&cut, a, sides, (x_count, y_count)) {
                return Self::skewed(a, first, cut, rhs_bits, cx);
            }
        }
        let memory = cx.claim(
            panels
                .saturating_mul((x_count + y_count) as u64)
                .saturating_add((32 * x_count * y_count) as u64),
        )?;
        let mut primes = Primes::after(prime);
        let (mut x_primes, mut inverses) =
            (vec![prime], vec![Multiplier::new(first.cells.block(), PRIME_BITS, cx)?]);
        for_each_residue(a, &primes.draw_many(x_count - 1, cx)?, cx, |p, cells| {
            let done = eliminate(&p, cells.to_grid(), Goal::Inverse, cx)?;
            // A prime that divides the determinant is left out, which only shortens the steps.
            if done.rank == size {
                x_primes.push(p);
                inverses.push(Multiplier::new(done.into_inverse().block(), PRIME_BITS, cx)?);
            }
            Ok(())
        })?;
        let (x, y) = (Basis::new(x_primes), Basis::new(primes.draw_many(y_count, cx)?));
        let mut images = Vec::new();
        for_each_residue(a, &y.primes, cx, |_, cells| {
            images.push(Multiplier::new(cells, PRIME_BITS, cx)?);
            cx.poll()
        })?;
        let radix = Radix {
            base: x.product.clone(),
            weights: x.weights(),
            coordinate_bits: coordinate_bits(&x.primes),
        };
        let (x_to_y, y_to_x) = (x.conversion_to(&y, cx)?, y.conversion_to(&x, cx)?);
        let residues = Residues {
            base_inverses: y.inverses_of(&x.product),
            x,
            y,
            x_to_y,
            y_to_x,
            inverses,
            a: images,
        };
        let rhs_bits = y_count * PRIME_BITS - 2;
        Ok(memory.with(Self {
            size,
            norm_bits,
            radix,
            rhs_bits,
            arithmetic: Arithmetic::Residues(Box::new(residues)),
        }))
    }

    pub(super) fn skewed<'c>(
        a: &Exact<'_>,
        first: &Inverse,
        cut: Cut,
        rhs_bits: usize,
        cx: &'c Context<'_>,
    ) -> Result<Claimed<'c, Self>> {
        let (memory, norm_bits) = (cx.claim(cut.bytes())?, a.bits() + sum_bits(a.rows()));
        Ok(memory.with(Self {
            size: a.rows(),
            norm_bits,
            radix: prime_radix(first.prime),
            rhs_bits: rhs_bits.max(norm_bits),
            arithmetic: Arithmetic::Skewed(Box::new(Skewed::new(a, first, cut, cx)?)),
        }))
    }

    /// The nanoseconds that a step takes for this many vectors, roughly.
    pub fn step_time(&self, vectors: usize) -> usize {
        match &self.arithmetic {
            Arithmetic::Doubles { inverse, a, .. } => 200 + inverse.time(vectors) + a.time(vectors),
            Arithmetic::Residues(residues) => {
                let counts = (residues.x.primes.len(), residues.y.primes.len());
                residue_step_time(counts, residues.inverses[0].time(vectors), self.size * vectors)
            }
            Arithmetic::Skewed(skewed) => skewed.cut.step_time(vectors),
        }
    }

    /// The base, if the steps are in doubles.
    pub(super) fn single_prime(&self) -> Option<Modulus> {
        if let Arithmetic::Doubles { prime, .. } = self.arithmetic { Some(prime) } else { None }
    }

    /// The bits of precision that a step gains.
    pub fn step_bits(&self) -> f64 {
        let (mantissa, exponent) = self.radix.base.to_f64_exp();
        f64::from(exponent) + mantissa.log2()
    }

    /// The steps that reach a precision of more than `bits`.
    pub fn steps_for(&self, bits: usize) -> usize {
        (bits as f64 / self.step_bits()) as usize + 1
    }

    /// The first residual, and room for the steps to work in.
    pub(super) fn start(&self, rhs: &Exact<'_>, cx: &Context<'_>) -> Result<Residual> {
        let count = rhs.rows() * self.size;
        let values = match &self.arithmetic {
            Arithmetic::Doubles { .. } => {
                Grid::from_vec(1, count, rhs.small().expect("small entries").cells().to_vec())
            }
            Arithmetic::Residues(residues) => {
                let mut values = Grid::zeros(0, count);
                for_each_residue(rhs, &residues.y.primes, cx, |_, cells| {
                    values.push_row(cells.to_grid().into_cells());
                    Ok(())
                })?;
                values
            }
            Arithmetic::Skewed(_) => {
                return Ok(Residual {
                    whole: rhs.to_integers(cx)?.into_cells(),
                    ..Residual::new(Grid::zeros(0, 0))
                });
            }
        };
        Ok(Residual::new(values))
    }

    /// Writes the coordinates of the next digit, one row for each weight of the radix.
    pub(super) fn step(
        &self,
        residual: &mut Residual,
        mut digit: BlockMut<'_>,
        cx: &Context<'_>,
    ) -> Result<()> {
        let Residual { values, work: [first, second], whole } = residual;
        let (size, count) = (self.size, values.cols());
        let apply = |m: &Multiplier, to: &mut [f64], from: &[f64], p| {
            m.apply(
                BlockMut::new(to, count / size, size),
                Block::new(from, count / size, size),
                p,
                cx,
            )
        };
        match &self.arithmetic {
            &Arithmetic::Doubles { prime, ref inverse, ref a } => {
                prime.read_small(first.row_mut(0), values.row(0));
                apply(inverse, digit.row_mut(0), first.row(0), Some(prime))?;
                apply(a, first.row_mut(0), digit.row_mut(0), None)?;
                vectorized(
                    #[inline(always)]
                    || {
                        values
                            .row_mut(0)
                            .iter_mut()
                            .zip(first.row(0))
                            .for_each(|(r, ax)| *r = (*r - ax) / prime.float())
                    },
                );
            }
            Arithmetic::Residues(residues) => {
                let Residues { x, y, x_to_y, y_to_x, inverses, a, base_inverses } = &**residues;
                let (x_count, y_count) = (x.primes.len(), y.primes.len());
                first.cells_mut()[..y_count * count].copy_from_slice(values.cells());
                y.to_coordinates(first.block_mut());
                y_to_x.apply(second.block_mut().part(0..x_count, 0..count), first.block(), cx)?;
                for (i, inverse) in inverses.iter().enumerate() {
                    apply(inverse, digit.row_mut(i), second.row(i), Some(x.primes[i]))?;
                }
                x.to_coordinates(digit.borrow());
                x_to_y.apply(second.block_mut().part(0..y_count, 0..count), digit.shared(), cx)?;
                for (j, &q) in y.primes.iter().enumerate() {
                    apply(&a[j], first.row_mut(j), second.row(j), Some(q))?;
                    let (pairs, factor) =
                        (values.row_mut(j).iter_mut().zip(first.row(j)), base_inverses[j]);
                    vectorized(
                        #[inline(always)]
                        || pairs.for_each(|(r, ax)| *r = q.reduce((*r - ax) * factor)),
                    );
                }
            }
            Arithmetic::Skewed(skewed) => skewed.step(whole, digit.row_mut(0), cx)?,
        }
        Ok(())
    }
}

/// The nanoseconds of a step with bases of so many primes, on this many entries.
fn residue_step_time((x, y): (usize, usize), pass_time: usize, entries: usize) -> usize {
    (x + y) * (100 + pass_time) + x * y * entries / 20
}

/// Whether steps modulo one prime should be well ahead of those with bases of so many primes.
fn is_quicker(cut: &Cut, a: &Exact<'_>, sides: Sides, (x, y): (usize, usize)) -> bool {
    let (n, vectors) = (a.rows(), sides.count);
    let steps = ((cut.determinant_bits + a.bits() + sides.bits) / PRIME_BITS + 2) as f64;
    let each_prime = (n * n * (n / 30 + 20 + a.bits() / 150) + 400 * n) as f64;
    let step = residue_step_time((x, y), n * n * (vectors + 1) / 50, n * vectors) as f64;
    1.5 * steps * (cut.step_time(vectors) as f64)
        < x as f64 * each_prime + (steps / x as f64 + 1.0) * step
}

fn prime_radix(prime: Modulus) -> Radix {
    let coordinate_bits = coordinate_bits(&[prime]);
    Radix { base: prime.get().into(), weights: vec![1.into()], coordinate_bits }
}

fn coordinate_bits(primes: &[Modulus]) -> usize {
    primes
        .iter()
        .map(|p| Integer::from(p.largest() as u32).significant_bits() as usize)
        .max()
        .unwrap_or(0)
}

pub(super) struct Residual {
    values: Grid<f64>,
    work: [Grid<f64>; 2],
    /// In place of the others, for a skewed matrix.
    whole: Vec<Integer>,
}

impl Residual {
    fn new(values: Grid<f64>) -> Self {
        let work = [0; 2].map(|_| Grid::zeros(values.rows() + 1, values.cols()));
        Self { values, work, whole: Vec::new() }
    }
}
