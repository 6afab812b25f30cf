//! The order in which the rows of a matrix are inserted. Any order gives the same Hermite form.
//!
//! First comes one row for each column in which rows start, from right to left. Each of those goes on
//! top of the form and moves no other row, so a triangular matrix costs little more than reading it.
//!
//! Many light rows may start in one column and then go apart, as in a knapsack or the basis of an
//! ideal. If they go in lightest first, and otherwise last first, few of them move the others.

use crate::matrix::dense::DenseView;
use crate::matrix::support::{lead, nonzeros};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use std::cmp::Reverse;

/// A row, and the column of its first nonzero entry. A zero row has the number of columns there.
#[derive(Clone, Copy)]
pub struct Lead {
    pub row: usize,
    pub col: usize,
}

pub fn schedule(a: DenseView<'_>, cx: &Context<'_>) -> Result<Buffer<Lead>> {
    let (mut rows, weighs) = (cx.buffer(a.rows())?, may_have_light_rows(a));
    for row in 0..a.rows() {
        let turn = if weighs { turn(a, row) } else { (0, row) };
        rows.push_reserved((Lead { row, col: lead(a, row).unwrap_or(a.cols()) }, turn));
        cx.poll()?;
    }
    rows.sort_unstable_by_key(|&(lead, turn)| (Reverse(lead.col), turn));
    let groups = || rows.chunk_by(|x, y| x.0.col == y.0.col);
    let mut order = cx.buffer(a.rows())?;
    order.extend_reserved(groups().map(|group| group[0].0));
    order.extend_reserved(groups().flat_map(|group| &group[1..]).map(|pair| pair.0));
    Ok(order)
}

/// Whether the last row starts in the first column, and the middle row ends before the last.
fn may_have_light_rows(a: DenseView<'_>) -> bool {
    (3..=a.cols()).contains(&a.rows())
        && a.entry(a.rows() / 2, a.cols() - 1).cmp0().is_eq()
        && a.entry(a.rows() - 1, 0).cmp0().is_ne()
}

/// The weight of row `i`, and its place among rows of that weight. Heavy rows all weigh the same.
fn turn(a: DenseView<'_>, i: usize) -> (usize, usize) {
    let heavy = 3 + a.cols() / 8;
    let weight = nonzeros(a, i, 0).take(heavy).count();
    (weight, if weight < heavy || a.rows() < a.cols() { a.rows() - 1 - i } else { i })
}
