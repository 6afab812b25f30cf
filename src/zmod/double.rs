//! Z/q for q ≤ 2²⁵, on residues held in doubles.

use super::words::gcd::{binary_gcd, gcd_modulo};
use super::{Entries, Ring, Vector, Window};
use crate::integer::{IntegerMatrix, LimbWeights};
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::{self, Block, BlockMut, DoubleModulus, Update, vectorized};
use rug::Integer;

fn block(window: Window<&[f64]>) -> Block<'_> {
    let rows = window.rows();
    Block::new(window.cells, rows, window.width).part(0..rows, window.cols)
}

impl DoubleModulus {
    /// row += sign·weights·rows, with no packing. Four rows go in one pass, and seven passes
    /// between reductions, which is within the depth of every modulus.
    fn add_combination(self, row: &mut [f64], sign: f64, weights: &[f64], rows: Window<&[f64]>) {
        let mut terms = weights.iter().enumerate().filter(|(_, weight)| **weight != 0.0).peekable();
        vectorized(
            #[inline(always)]
            || {
                let mut passes = 0;
                while let Some(&(first, _)) = terms.peek() {
                    let [(a, w), (b, x), (c, y), (d, z)] = std::array::from_fn(|_| {
                        let (k, weight) = terms.next().unwrap_or((first, &0.0));
                        (sign * weight, &rows.row(k)[..row.len()])
                    });
                    for j in 0..row.len() {
                        row[j] += (a * w[j] + b * x[j]) + (c * y[j] + d * z[j]);
                    }
                    passes += 1;
                    if passes % 7 == 0 || terms.peek().is_none() {
                        row.iter_mut().for_each(|x| *x = self.reduce(*x));
                    }
                }
            },
        );
    }
}

impl Ring for DoubleModulus {
    type Element = f64;

    fn new(modulus: &Integer) -> Self {
        Self::new(modulus.to_u32().expect("a modulus for doubles"))
    }

    fn modulus(&self) -> Integer {
        self.get().into()
    }

    fn lift(x: &Integer) -> f64 {
        gmp::small(x).expect("a divisor") as f64
    }

    #[inline]
    fn element(&self, x: &Integer) -> f64 {
        self.residue(x)
    }

    #[inline]
    fn integer(&self, x: &f64) -> Integer {
        gmp::from_i64(self.positive(*x) as i64)
    }

    #[inline(always)]
    fn one() -> f64 {
        1.0
    }

    #[inline(always)]
    fn is_zero(x: &f64) -> bool {
        *x == 0.0
    }

    #[inline(always)]
    fn negate(&self, x: &mut f64) {
        *x = -*x;
    }

    #[inline]
    fn add(&self, x: &f64, y: &f64) -> f64 {
        Self::reduce(*self, x + y)
    }

    #[inline]
    fn multiply(&self, x: &f64, y: &f64) -> f64 {
        Self::reduce(*self, x * y)
    }

    #[inline]
    fn bezout(&self, x: &f64) -> [f64; 2] {
        let (gcd, size, negative) = gcd_modulo(self.positive(*x) as u64, self.get().into());
        let factor = f64::from(size as u32);
        [f64::from(gcd as u32), if negative { -factor } else { factor }]
    }

    fn divisor_of(&self, x: &f64) -> f64 {
        Self::gcd(x, &self.float())
    }

    fn cofactor(&self, divisor: &f64) -> f64 {
        self.float() / divisor
    }

    fn gcd(x: &f64, divisor: &f64) -> f64 {
        f64::from(binary_gcd((x.abs() as u32).into(), (*divisor as u32).into()) as u32)
    }

    #[inline]
    fn divides(divisor: &f64, x: &f64) -> bool {
        (x.abs() as u32).is_multiple_of(*divisor as u32)
    }

    /// A multiple of the divisor has the remainder 0, and nothing else has.
    fn divides_all(divisor: &f64, row: &[f64]) -> bool {
        let q = Self::new(*divisor as u32);
        vectorized(
            #[inline(always)]
            || {
                let mut runs = row.chunks(32);
                runs.all(|run| run.iter().fold(true, |all, &x| all & (q.reduce(x) == 0.0)))
            },
        )
    }

    /// The fraction (x + 1/2)/divisor is 2⁻²⁶ or more from an integer, and rounding moves it less.
    #[inline]
    fn divide(&self, row: &mut [f64], divisor: &f64) {
        if *divisor != 1.0 {
            let (q, reciprocal) = (*self, 1.0 / divisor);
            let quotient = |x: f64| simd::round((q.positive(x) + 0.5) * reciprocal - 0.5);
            vectorized(
                #[inline(always)]
                || row.iter_mut().for_each(|x| *x = quotient(*x)),
            );
        }
    }

    fn zeros(&self, rows: usize, cols: usize, cx: &Context<'_>) -> Result<Grid<f64>> {
        cx.zeroed_grid(rows, cols)
    }

    fn read_small(&self, to: &mut [f64], from: &[f64]) {
        let q = *self;
        vectorized(
            #[inline(always)]
            || to.iter_mut().zip(from).for_each(|(r, &x)| *r = q.reduce(x)),
        );
    }

    fn read_vector(&self, to: &mut [f64], from: &Vector) {
        match from.entries() {
            Entries::Small(entries) => self.read_small(to, entries),
            Entries::Limbs(entries) => {
                let weights = LimbWeights::new(*self, entries.cols());
                let pairs = to.iter_mut().zip(entries.cells().chunks_exact(entries.cols()));
                pairs.for_each(|(r, x)| *r = weights.residue(x));
            }
        }
    }

    fn read(&self, a: &IntegerMatrix<'_>, cx: &Context<'_>) -> Result<Grid<f64>> {
        a.residues(*self, cx)
    }

    fn to_vector(&self, row: &[f64], modulus: &Integer, cx: &Context<'_>) -> Result<Vector> {
        Vector::from_small(cx.collect(row.iter().copied())?, modulus, cx)
    }

    #[inline]
    fn reduce(&self, row: &mut [f64]) {
        let q = *self;
        vectorized(
            #[inline(always)]
            || row.iter_mut().for_each(|x| *x = q.reduce(*x)),
        );
    }

    #[inline]
    fn scale(&self, row: &mut [f64], factor: &f64, _: &Context<'_>) -> Result<()> {
        let (q, factor) = (*self, Self::reduce(*self, *factor));
        vectorized(
            #[inline(always)]
            || row.iter_mut().for_each(|x| *x = q.reduce(*x * factor)),
        );
        Ok(())
    }

    #[inline]
    fn subtract_row(&self, row: &mut [f64], factor: &f64, other: &[f64]) {
        let factor = *factor;
        vectorized(
            #[inline(always)]
            || row.iter_mut().zip(other).for_each(|(x, y)| *x -= factor * y),
        );
    }

    fn add_small_product(
        &self,
        c: Window<&mut [f64]>,
        weights: &Grid<f64>,
        (mut small, bits): (Grid<f64>, usize),
        cx: &Context<'_>,
    ) -> Result<()> {
        if f64::from(1u32 << bits) > self.largest() {
            Ring::reduce(self, small.cells_mut());
        }
        self.product(c, Update::Add, [weights.whole(), small.whole()], cx)
    }

    fn product(
        &self,
        mut c: Window<&mut [f64]>,
        update: Update,
        [a, b]: [Window<&[f64]>; 2],
        cx: &Context<'_>,
    ) -> Result<()> {
        if c.cols.is_empty() || c.cells.is_empty() || b.cells.is_empty() {
            return Ok(());
        } else if c.cells.len() == c.width && update != Update::Set {
            let sign = if update == Update::Add { 1.0 } else { -1.0 };
            self.add_combination(c.row_mut(0), sign, a.row(0), b);
            return Ok(());
        }
        let rows = c.cells.len() / c.width;
        let c = BlockMut::new(c.cells, rows, c.width).part(0..rows, c.cols);
        simd::product(c, update, (block(a), block(b)), Some(*self), cx)
    }
}
