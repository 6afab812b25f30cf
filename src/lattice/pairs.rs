//! The triangular factor in pairs of doubles, for proofs and for rows that are too ill conditioned for
//! single ones. A pair stands for its sum, which has about 104 bits.
//!
//! The method is modified Gram–Schmidt, and takes a few times as long as Householder's in doubles. To take
//! a row y out of a row x is a reflection, which moves the part of x along y into a new coordinate (Björck
//! and Paige). The reflections are exact for the y that were computed, so their errors only add up.

use super::floats::UNIT;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::vectorized;
use std::ops::Range;

/// The entries of a row that are handled together: their high parts, and their low parts.
pub const LANES: usize = 32;
pub type Run = [[f64; LANES]; 2];
type Pair = [f64; 2];

/// The rows that are taken out of the later ones together, while they are in the cache.
const PANEL: usize = 8;

/// A β such that the factor, before it is rounded to doubles, is the exact one of rows that are each moved
/// by at most β times their length. Rounding moves each entry by at most 8 units.
///
/// With u for the unit and r runs, a tidy low part is at most 3u of its pair, and a product is off by 20u².
/// An inner product makes r + 5 sums, and is off by 2·(r + 9)²·u² times the two lengths. A reflection uses
/// those three times, and its quotient and its subtraction add 100u² each. Reading the row adds less.
pub fn backward_error(rows: usize, cols: usize) -> f64 {
    (rows + 1) as f64 * 8.0 * ((cols.div_ceil(LANES) + 12) as f64 * UNIT).powi(2)
}

/// x + y, with an error that is small beside their low parts.
#[inline(always)]
pub fn sum([x, x_low]: Pair, [y, y_low]: Pair) -> Pair {
    let high = x + y;
    let taken = high - x;
    [high, ((x - (high - taken)) + (y - taken)) + (x_low + y_low)]
}

#[inline(always)]
fn product([x, x_low]: Pair, [y, y_low]: Pair) -> Pair {
    let high = x * y;
    [high, x_low.mul_add(y, x.mul_add(y_low, x.mul_add(y, -high)))]
}

/// The same sum, with nearly all of it in the high part.
#[inline(always)]
pub fn tidy([x, low]: Pair) -> Pair {
    [x + low, low - ((x + low) - x)]
}

#[inline(always)]
fn dot(x: &[Run], y: &[Run]) -> Pair {
    let [mut high, mut low] = [[0.0; LANES]; 2];
    for (x, y) in x.iter().zip(y) {
        for l in 0..LANES {
            [high[l], low[l]] =
                sum([high[l], low[l]], product([x[0][l], x[1][l]], [y[0][l], y[1][l]]));
        }
    }
    for half in [16, 8, 4, 2, 1] {
        for l in 0..half {
            [high[l], low[l]] = sum([high[l], low[l]], [high[half + l], low[half + l]]);
        }
    }
    tidy([high[0], low[0]])
}

#[inline(always)]
fn add_multiple([high, low]: &mut Run, factor: Pair, y: &Run) {
    for l in 0..LANES {
        [high[l], low[l]] = tidy(sum([high[l], low[l]], product(factor, [y[0][l], y[1][l]])));
    }
}

/// What is kept of a finished row.
#[derive(Clone, Default)]
struct Pivot {
    square: Pair,
    /// It is zero outside these runs, as the short rows of a q-ary basis are in most.
    span: Range<usize>,
}

/// Takes from x its part along y, and gives the signed length of that part.
fn project(x: &mut [Run], y: &[Run], Pivot { square, span }: &Pivot) -> f64 {
    let (x, y) = (&mut x[span.clone()], &y[span.clone()]);
    vectorized(
        #[inline(always)]
        || {
            let along = dot(x, y);
            let first = -along[0] / square[0];
            let factor = [first, -tidy(sum(along, product([first, 0.0], *square)))[0] / square[0]];
            for (x, y) in x.iter_mut().zip(y) {
                add_multiple(x, factor, y);
            }
            along[0] / square[0].sqrt()
        },
    )
}

/// L with `rows` = L·Q, rounded to doubles.
pub fn factor(mut rows: Grid<Run>, cx: &Context<'_>) -> Result<Grid<f64>> {
    let (n, runs) = (rows.rows(), rows.cols());
    let (mut lower, mut pivots) = (cx.zeroed_grid(n, n)?, cx.filled(n, Pivot::default())?);
    for first in (0..n).step_by(PANEL) {
        let end = n.min(first + PANEL);
        let take_out = |row: &mut [Run], lower: &mut [f64], panel: &[Run], pivots: &[Pivot]| {
            for (j, source) in (first..).zip(panel.chunks_exact(runs)) {
                lower[j] = project(row, source, &pivots[j]);
            }
        };
        for i in first..end {
            let (panel, later) = rows.cells_mut()[first * runs..].split_at_mut((i - first) * runs);
            take_out(&mut later[..runs], lower.row_mut(i), panel, &pivots);
            let (row, is_used) = (&later[..runs], |run: &Run| run[0] != [0.0; LANES]);
            let end = row.iter().rposition(is_used).map_or(0, |last| last + 1);
            let span = row.iter().position(is_used).unwrap_or(0)..end;
            pivots[i] = Pivot {
                square: vectorized(
                    #[inline(always)]
                    || dot(row, row),
                ),
                span,
            };
            lower[(i, i)] = pivots[i].square[0].sqrt();
        }
        let (done, later) = rows.cells_mut().split_at_mut(end * runs);
        let tasks = later.chunks_mut(runs).zip(lower.cells_mut()[end * n..].chunks_mut(n));
        cx.for_each((n - end) * PANEL * runs * LANES, tasks, |(row, lower)| {
            take_out(row, lower, &done[first * runs..], &pivots);
        })?;
    }
    Ok(lower)
}
