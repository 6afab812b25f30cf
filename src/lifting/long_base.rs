//! Dixon's step for long entries. The base X is a product of primes about as long as an entry, so the
//! number of steps does not grow with the entries. The residual is held in a second basis of primes, Y.

use super::inverse::{Inverse, for_each_inverse, for_each_residue};
use super::radix::Radix;
use crate::integer::{IntegerMatrix, sum_bits};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::{BlockMut, Multiplier, vectorized};
use crate::zmod::{Conversion, PRIME_BITS, Primes, ResidueSystem};

/// The most entries in a table that converts between the two bases.
const TABLE_SIZE: usize = 1 << 23;

/// How many primes each basis has.
#[derive(Clone, Copy)]
pub struct Counts {
    pub x: usize,
    y: usize,
}

impl Counts {
    /// |x| < 0.501·X keeps |r| below the larger of the right side and the norm of A, which is at
    /// most Y/4.
    pub fn new(a: &IntegerMatrix<'_>, rhs_bits: usize) -> Self {
        let y = (rhs_bits.max(a.bits() + sum_bits(a.rows())) + 2).div_ceil(PRIME_BITS);
        Self { x: (a.bits().max(rhs_bits) / PRIME_BITS).min(TABLE_SIZE / y).max(1), y }
    }

    /// The most bits of a right side whose residual the basis Y can hold.
    pub fn rhs_bits(self) -> usize {
        self.y * PRIME_BITS - 2
    }

    /// The memory of a [`LongBase`], if the packed matrix for each prime takes `each` bytes.
    pub fn bytes(self, each: u64) -> u64 {
        each.saturating_mul((self.x + self.y) as u64).saturating_add((36 * self.x * self.y) as u64)
    }

    /// The nanoseconds of a step on this many entries.
    fn step_time(self, pass_time: usize, entries: usize) -> usize {
        (self.x + self.y) * (100 + pass_time) + self.x * self.y * entries / 20
    }

    /// The nanoseconds to set up, and to lift this many vectors to this precision, roughly.
    pub fn total_time(self, a: &IntegerMatrix<'_>, vectors: usize, precision: usize) -> f64 {
        let (n, steps) = (a.rows(), precision / (PRIME_BITS * self.x) + 1);
        let each_prime = n * n * (n / 30 + 20 + a.bits() / 150) + 400 * n;
        let step = self.step_time(n * n * (vectors + 1) / 50, n * vectors);
        self.x as f64 * each_prime as f64 + steps as f64 * step as f64
    }
}

pub struct LongBase {
    size: usize,
    x: ResidueSystem,
    y: ResidueSystem,
    x_to_y: Conversion,
    y_to_x: Conversion,
    /// A⁻¹ for each prime of X; A and X⁻¹ for each prime of Y.
    inverses: Buffer<Multiplier>,
    a: Buffer<Multiplier>,
    base_inverses: Vec<f64>,
}

impl LongBase {
    pub fn new(
        a: &IntegerMatrix<'_>,
        first: &Inverse,
        counts: Counts,
        cx: &Context<'_>,
    ) -> Result<Self> {
        let (size, mut primes) = (a.rows(), Primes::after(first.prime));
        let (mut x_primes, mut inverses) = (cx.buffer(counts.x)?, cx.buffer(counts.x)?);
        x_primes.push_reserved(first.prime);
        inverses.push_reserved(Multiplier::new(first.cells.block(), PRIME_BITS, cx)?);
        // A prime that divides the determinant is left out, which only shortens the steps.
        for_each_inverse(a, &primes.draw_many(counts.x - 1, cx)?, cx, |inverse| {
            x_primes.push_reserved(inverse.prime);
            inverses.push_reserved(Multiplier::new(inverse.cells.block(), PRIME_BITS, cx)?);
            Ok(())
        })?;
        let (x, y) = (
            ResidueSystem::new(x_primes.into_vec()),
            ResidueSystem::new(primes.draw_many(counts.y, cx)?),
        );
        let mut images = cx.buffer(counts.y)?;
        for_each_residue(a, &y.primes, cx, |_, cells| {
            images.push_reserved(Multiplier::new(cells, PRIME_BITS, cx)?);
            cx.poll()
        })?;
        let (x_to_y, y_to_x) = (x.conversion_to(&y, cx)?, y.conversion_to(&x, cx)?);
        let base_inverses = y.inverses_of(&x.product);
        Ok(Self { size, x, y, x_to_y, y_to_x, inverses, a: images, base_inverses })
    }

    pub fn radix(&self) -> Radix {
        Radix::new(self.x.product.clone(), self.x.weights(), &self.x.primes)
    }

    pub fn step_time(&self, vectors: usize) -> usize {
        let counts = Counts { x: self.x.primes.len(), y: self.y.primes.len() };
        counts.step_time(self.inverses[0].time(vectors), self.size * vectors)
    }

    /// The first residual: a row for each prime of Y.
    pub fn start(&self, rhs: &IntegerMatrix<'_>, cx: &Context<'_>) -> Result<Grid<f64>> {
        let mut values = cx.empty_grid(self.y.primes.len(), rhs.rows() * self.size)?;
        for_each_residue(rhs, &self.y.primes, cx, |_, cells| {
            values.push_row((0..cells.rows()).flat_map(|i| cells.row(i)).copied());
            Ok(())
        })?;
        Ok(values)
    }

    /// Writes the next digit, and moves the residual on. The grids to work in have one row more.
    pub fn step(
        &self,
        values: &mut Grid<f64>,
        [first, second]: &mut [Grid<f64>; 2],
        mut digit: BlockMut<'_>,
        cx: &Context<'_>,
    ) -> Result<()> {
        let Self { x, y, x_to_y, y_to_x, inverses, a, base_inverses, .. } = self;
        let (x_count, y_count, count) = (x.primes.len(), y.primes.len(), values.cols());
        first.cells_mut()[..y_count * count].copy_from_slice(values.cells());
        y.to_coordinates(first.block_mut());
        y_to_x.apply(second.block_mut().part(0..x_count, 0..count), first.block(), cx)?;
        for (i, inverse) in inverses.iter().enumerate() {
            inverse.apply_to_each(digit.row_mut(i), second.row(i), Some(x.primes[i]), cx)?;
        }
        x.to_coordinates(digit.borrow());
        x_to_y.apply(second.block_mut().part(0..y_count, 0..count), digit.shared(), cx)?;
        for (j, &q) in y.primes.iter().enumerate() {
            a[j].apply_to_each(first.row_mut(j), second.row(j), Some(q), cx)?;
            let (pairs, factor) =
                (values.row_mut(j).iter_mut().zip(first.row(j)), base_inverses[j]);
            vectorized(
                #[inline(always)]
                || pairs.for_each(|(r, ax)| *r = q.reduce((*r - ax) * factor)),
            );
        }
        Ok(())
    }
}
