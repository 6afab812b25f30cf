//! Gram matrices in doubles, their factors RᵀR, and substitution by Rᵀ. Each entry is an ordinary sum
//! in some order, so the usual rounding bounds hold.

use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::{self, Block, BlockMut, Update, vectorized};
use std::ops::Range;

const BASE_ROWS: usize = 8;
const STRIP: usize = 192;

/// The upper triangle of BBᵀ.
pub fn gram(b: Block<'_>, cx: &Context<'_>) -> Result<Grid<f64>> {
    let mut gram = cx.zeroed_grid(b.rows(), b.rows())?;
    upper_product(gram.block_mut(), Update::Set, b, b.transposed(), cx)?;
    Ok(gram)
}

/// Updates C by A·B on and above the diagonal, and perhaps a little below it.
pub fn upper_product(
    mut c: BlockMut<'_>,
    update: Update,
    a: Block<'_>,
    b: Block<'_>,
    cx: &Context<'_>,
) -> Result<()> {
    let (rows, cols, inner) = (c.rows(), c.cols(), a.cols());
    let strip = (rows / 4).next_multiple_of(24).clamp(48, STRIP);
    for left in (0..rows).step_by(strip) {
        let (height, right) =
            if left + strip < rows { (left + strip, left + strip) } else { (rows, cols) };
        let factors = (a.part(0..height, 0..inner), b.part(0..inner, left..right));
        simd::product(c.borrow().part(0..height, left..right), update, factors, None, cx)?;
    }
    Ok(())
}

/// Turns the upper triangle of a Gram matrix into R. It is held in one or more strips of rows, and
/// each of those starts at the diagonal.
pub fn cholesky(mut strips: &mut [Grid<f64>], cx: &Context<'_>) -> Result<()> {
    while let Some((strip, later)) = strips.split_first_mut() {
        let (height, width) = (strip.rows(), strip.cols());
        factor_rows(strip, 0..height, cx)?;
        for below in later.iter_mut() {
            let right = strip.block().part(0..height, width - below.cols()..width);
            let left = right.part(0..height, 0..below.rows()).transposed();
            upper_product(below.block_mut(), Update::Subtract, left, right, cx)?;
        }
        strips = later;
    }
    Ok(())
}

/// Turns these rows, which earlier rows have already updated, into rows of R.
fn factor_rows(gram: &mut Grid<f64>, rows: Range<usize>, cx: &Context<'_>) -> Result<()> {
    let n = gram.cols();
    if rows.len() <= BASE_ROWS {
        vectorized(
            #[inline(always)]
            || {
                for i in rows.clone() {
                    let pivot = gram[(i, i)].sqrt();
                    let reciprocal = 1.0 / pivot;
                    gram.row_mut(i)[rows.start..].iter_mut().for_each(|x| *x *= reciprocal);
                    gram[(i, i)] = pivot;
                    for below in i + 1..rows.end {
                        let (row, above) = gram.row_pair(below, i);
                        let factor = above[below];
                        row[rows.start..]
                            .iter_mut()
                            .zip(&above[rows.start..])
                            .for_each(|(x, y)| *x -= factor * y);
                    }
                }
            },
        );
        return cx.progress(rows.end, gram.rows());
    }
    let middle = rows.start + (rows.len() / 2).next_multiple_of(BASE_ROWS);
    factor_rows(gram, rows.start..middle, cx)?;
    let (upper, lower) =
        gram.block_mut().part(rows.clone(), middle..n).split_rows(middle - rows.start);
    let upper = upper.shared();
    let left = upper.part(0..upper.rows(), 0..rows.end - middle).transposed();
    upper_product(lower, Update::Subtract, left, upper, cx)?;
    factor_rows(gram, middle..rows.end, cx)
}

/// Turns these rows of B, which earlier rows have already updated, into rows of R⁻ᵀB.
pub fn substitute(
    r: &Grid<f64>,
    b: &mut Grid<f64>,
    rows: Range<usize>,
    cx: &Context<'_>,
) -> Result<()> {
    if rows.len() <= BASE_ROWS {
        vectorized(
            #[inline(always)]
            || {
                for i in rows.clone() {
                    let reciprocal = 1.0 / r[(i, i)];
                    b.row_mut(i).iter_mut().for_each(|x| *x *= reciprocal);
                    for below in i + 1..rows.end {
                        let ((row, above), factor) = (b.row_pair(below, i), r[(i, below)]);
                        row.iter_mut().zip(above).for_each(|(x, y)| *x -= factor * *y);
                    }
                }
            },
        );
        return cx.progress(rows.end, b.rows());
    }
    let (middle, cols) = (rows.start + (rows.len() / 2).next_multiple_of(BASE_ROWS), b.cols());
    substitute(r, b, rows.start..middle, cx)?;
    let (upper, lower) = b.block_mut().part(rows.clone(), 0..cols).split_rows(middle - rows.start);
    let left = r.block().part(rows.start..middle, middle..rows.end).transposed();
    simd::product(lower, Update::Subtract, (left, upper.shared()), None, cx)?;
    substitute(r, b, middle..rows.end, cx)
}
