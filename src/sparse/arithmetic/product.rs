//! The sparse product, row by row (Gustavson).

use super::lines::{Lines, Sum, move_into};
use crate::matrix::sparse::Sparse;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;

/// The number of multiplications that [`product`] takes.
pub fn product_count(a: MatrixView<'_>, b: MatrixView<'_>, cx: &Context<'_>) -> Result<usize> {
    let mut weights = cx.zeroed::<usize>(b.rows())?;
    b.nonzeros().for_each(|(k, ..)| weights[k] += 1);
    Ok(a.nonzeros().fold(0, |count, (_, k, _)| weights[k].saturating_add(count)))
}

pub fn product(a: MatrixView<'_>, b: MatrixView<'_>, cx: &Context<'_>) -> Result<Sparse> {
    let (left, right, mut sum) = (Lines::new(a, cx)?, Lines::new(b, cx)?, Sum::new(b.cols(), cx)?);
    let mut c = Sparse::with_room(a.rows(), b.cols(), 0, cx)?;
    for i in 0..a.rows() {
        cx.progress(i, a.rows())?;
        for (k, factor) in left.row(i) {
            sum.add(factor, right.row(*k), cx)?;
        }
        let mut from = 0;
        while let Some((j, x)) = sum.next(from) {
            move_into(&mut c, j, x, cx)?;
            from = j;
        }
        c.end_row(cx)?;
    }
    Ok(c)
}
