//! The determinant of a triangular matrix.

use crate::integer::{claim_scratch, multiply};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::matrix::support::is_upper;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use rug::Integer;
use std::ops::Range;

/// So many entries are multiplied one after another, and more by halves.
const RUN: usize = 8;

/// `None` unless the square matrix is upper or lower triangular.
#[inline]
pub fn determinant(a: DenseView, cx: &Context) -> Result<Option<Integer>> {
    if !is_upper(a, cx)? && !is_upper(a.transposed(), cx)? {
        return Ok(None);
    }
    let length = (0..a.rows()).map(|i| bits(a.entry(i, i))).sum();
    let _scratch = claim_scratch(length, 0, cx)?;
    product(a, 0..a.rows(), cx).map(Some)
}

fn product(a: DenseView, rows: Range<usize>, cx: &Context) -> Result<Integer> {
    cx.poll()?;
    if rows.len() <= RUN {
        return Ok(rows.map(|i| a.entry(i, i)).product());
    }
    let middle = rows.start.midpoint(rows.end);
    Ok(multiply(&product(a, rows.start..middle, cx)?, &product(a, middle..rows.end, cx)?))
}
