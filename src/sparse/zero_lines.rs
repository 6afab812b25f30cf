//! Lattice reduction, which is dense by nature, on a matrix without its zero rows and columns.

use super::convert::{Triplets, complement, row_of, write, write_single};
use crate::integer::Int;
use crate::matrix::answers::Reduced;
use crate::matrix::grid::Grid;
use crate::matrix::sparse::Sparse;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::strategy::{self, Attempt, done};
use rug::Integer;

/// An LLL-reduced basis. Zero rows come last in the transform too.
pub fn lll<'a>(
    a: MatrixView,
    with_transform: bool,
    cx: &'a Context,
) -> Attempt<'a, Reduced<Stored>> {
    let ((m, n), mut core) = ((a.rows(), a.cols()), Triplets::new(a, cx)?.compact(cx)?);
    strategy::lll(core.take_dense(cx)?, with_transform, move |reduced: Reduced| {
        let transform = reduced.transform.map(|rows| {
            let mut result = spread(&rows, &core.row_places, m, cx)?;
            let mut zero_rows = complement(&core.row_places, m);
            zero_rows.try_for_each(|i| write_single(i, &Int::ONE, &mut result, cx))?;
            Result::Ok(result.into())
        });
        let basis = spread(&reduced.basis, &core.col_places, n, cx)?.into();
        done(Reduced { basis, transform: transform.transpose()? })
    })
}

/// The rows, with their columns at these places among `cols`.
fn spread(rows: &Grid<Integer>, places: &[usize], cols: usize, cx: &Context) -> Result<Sparse> {
    let (mut result, own) =
        (Sparse::with_room(rows.rows(), cols, 0, cx)?, cx.collect(0..places.len() as u32)?);
    for i in 0..rows.rows() {
        write(&row_of(0, rows.row(i), &own, cx)?.entries, |j| places[j as usize], &mut result, cx)?;
    }
    Ok(result)
}
