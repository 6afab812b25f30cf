//! Seysen's size reduction, in matrix products: about n³ multiplications.
//!
//! With both halves of the rows reduced, the second loses the nearest integer combination of the
//! first. That keeps μ⁻¹ small as well as μ, which plain size reduction does not, and so leaves
//! more of a double's precision for the work.

use super::floats::{ROUNDING_LIMIT, largest, round, subtract_multiple, weighted_sum};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::{Block, Update, product, vectorized};
use std::ops::Range;

/// Up to this many rows are reduced one by one.
const FEW_ROWS: usize = 12;

struct Seysen<'a> {
    mu: &'a mut Grid<f64>,
    inverse: Grid<f64>,
    transform: Grid<f64>,
    scratch: [Grid<f64>; 2],
}

/// Whether the product of two matrices of rounded numbers is exact, and below 2⁵¹.
pub fn is_exact(a: Block<'_>, b: Block<'_>, cx: &Context<'_>) -> Result<bool> {
    let mut sizes = cx.zeroed::<f64>(b.rows())?;
    Ok(vectorized(
        #[inline(always)]
        || {
            for (k, size) in sizes.iter_mut().enumerate() {
                *size = largest(b.row(k)).max(1.0);
            }
            let mut is_small = true;
            for i in 0..a.rows() {
                is_small &= weighted_sum(a.row(i), &sizes) < ROUNDING_LIMIT;
            }
            is_small
        },
    ))
}

/// Reduces μ, and gives the unit lower triangular transform. If that is too large for doubles, μ is
/// spoilt.
pub fn reduce(mu: &mut Grid<f64>, cx: &Context<'_>) -> Result<Option<Grid<f64>>> {
    let (n, half) = (mu.rows(), mu.rows() / 2 + 4);
    let (inverse, transform) = (cx.zeroed_grid(n, n)?, cx.zeroed_grid(n, n)?);
    let scratch = [cx.zeroed_grid(half, half)?, cx.zeroed_grid(half, half)?];
    let mut seysen = Seysen { mu, inverse, transform, scratch };
    Ok(seysen.reduce(0..n, cx)?.then_some(seysen.transform))
}

impl Seysen<'_> {
    /// Works on the diagonal block of these rows.
    fn reduce(&mut self, rows: Range<usize>, cx: &Context<'_>) -> Result<bool> {
        if rows.len() <= FEW_ROWS {
            return Ok(self.one_by_one(rows));
        }
        let middle = rows.start + (rows.len() / 2).next_multiple_of(4);
        let (top, bottom) = (rows.start..middle, middle..rows.end);
        if !self.reduce(top.clone(), cx)? || !self.reduce(bottom.clone(), cx)? {
            return Ok(false);
        }
        let Self { mu, inverse, transform, scratch: [first, second] } = self;
        let (height, width) = (bottom.len(), top.len());
        let mut rest = first.block_mut().part(0..height, 0..width);
        let mut factors = second.block_mut().part(0..height, 0..width);
        let [upper, lower, corner] = [(&top, &top), (&bottom, &bottom), (&bottom, &top)];
        let pair = (part(transform, lower), part(mu, corner));
        product(rest.borrow(), Update::Set, pair, None, cx)?;
        for i in 0..height {
            mu.row_mut(middle + i)[top.clone()].copy_from_slice(rest.shared().row(i));
        }
        product(rest.borrow(), Update::Set, (part(mu, corner), part(inverse, upper)), None, cx)?;
        for i in 0..height {
            for (x, factor) in rest.row_mut(i).iter_mut().zip(factors.row_mut(i)) {
                *factor = -round(*x);
                *x += *factor;
            }
        }
        if !is_exact(factors.shared(), part(transform, upper), cx)? {
            return Ok(false);
        }
        for grid in [&mut **mu, transform] {
            let (above, below) = grid.block_mut().split_rows(middle);
            let pair = (factors.shared(), above.shared().part(top.clone(), top.clone()));
            product(below.part(0..height, top.clone()), Update::Add, pair, None, cx)?;
        }
        let pair = (part(inverse, lower), rest.shared());
        product(factors.borrow(), Update::Set, pair, None, cx)?;
        for i in 0..height {
            let row = &mut inverse.row_mut(middle + i)[top.clone()];
            subtract_multiple(row, 1.0, factors.shared().row(i));
        }
        Ok(true)
    }

    fn one_by_one(&mut self, rows: Range<usize>) -> bool {
        let (first, mut bounds) = (rows.start, [1.0; FEW_ROWS]);
        for i in rows {
            (self.transform[(i, i)], self.inverse[(i, i)]) = (1.0, 1.0);
            for j in (first..i).rev() {
                let factor = round(self.mu[(i, j)]);
                let subtract = |grid: &mut Grid<f64>, factor: f64| {
                    let (row, source) = grid.row_pair(i, j);
                    subtract_multiple(&mut row[first..=j], factor, &source[first..]);
                };
                if factor != 0.0 {
                    bounds[i - first] += factor.abs() * bounds[j - first];
                    subtract(self.mu, factor);
                    subtract(&mut self.transform, factor);
                }
                subtract(&mut self.inverse, self.mu[(i, j)]);
            }
        }
        bounds.iter().all(|&bound| bound < ROUNDING_LIMIT)
    }
}

fn part<'a>(grid: &'a Grid<f64>, (rows, cols): (&Range<usize>, &Range<usize>)) -> Block<'a> {
    grid.block().part(rows.clone(), cols.clone())
}
