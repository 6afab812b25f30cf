//! The determinant and the rank by fraction-free elimination.

use super::budget::{Limit, attempt};
use super::minor_rows::MinorRows;
use crate::matrix::dense::DenseView;
use crate::matrix::support::lead;
use crate::runtime::context::Context;
use crate::strategy::Attempt;
use rug::Integer;

/// For a square matrix with at least one row.
pub fn determinant<'a>(a: DenseView, limit: Limit, cx: &Context) -> Attempt<'a, Integer> {
    attempt(limit, cx, |budget| {
        let has_zero_line = |i| [a, a.transposed()].iter().any(|&a| lead(a, i).is_none());
        if (0..a.rows()).any(|i| *a.entry(i, i) == 0 && has_zero_line(i)) {
            return Ok(Integer::new());
        }
        let (mut rows, mut crossings) = (MinorRows::new(a, cx)?, 0);
        for i in 0..a.rows() {
            if !rows.add(i, budget)? {
                return Ok(Integer::new());
            }
            crossings += rows.pivots.iter().filter(|pivot| pivot.col > rows.pivots[i].col).count();
        }
        let minor = rows.pop().expect("there is a row");
        let _limbs = cx.claim(minor.gmp_bytes())?;
        Ok(if crossings % 2 == 1 { -minor } else { minor }.to_integer())
    })
}

pub fn rank<'a>(a: DenseView, limit: Limit, cx: &Context) -> Attempt<'a, usize> {
    attempt(limit, cx, |budget| {
        let mut rows = MinorRows::new(a, cx)?;
        for i in 0..a.rows() {
            if rows.add(i, budget)? && rows.pivots.len() == a.cols() {
                break;
            }
        }
        Ok(rows.pivots.len())
    })
}
