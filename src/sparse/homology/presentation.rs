//! The cokernel on the few generators that an elimination leaves, and the way back from those.
//!
//! This is the map of [`crate::sparse::cokernel`] before it is extended to every column. Where a
//! core fills in, that extension is dense and has long entries.

use crate::integer::Int;
use crate::matrix::answers::CokernelMap;
use crate::matrix::sparse::Sparse;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::sparse::convert::{Compact, Triplets, complement, write, write_single};
use crate::sparse::coordinates::{Coordinates, Wanted};
use crate::sparse::elimination::MostCore;
use crate::sparse::ring::Ring;
use crate::sparse::rows::Row;
use crate::sparse::state::Elimination;
use crate::sparse::steps::Steps;
use crate::strategy::{Attempt, Outcome, done};

/// The generators that are left. Each is a column of the matrix, or was made by a column operation.
pub struct Survivors {
    steps: Steps,
    /// Their indices in `steps`, increasing.
    remaining: Buffer<u32>,
    /// Where the nonzero columns are among all `cols` of the matrix.
    col_places: Buffer<usize>,
    cols: usize,
}

/// The map has a row for each survivor. It leaves out the zero columns of `a`.
pub fn presentation<'a>(
    a: MatrixView,
    most_core: MostCore,
    cx: &'a Context,
) -> Attempt<'a, (CokernelMap<Stored>, Survivors)> {
    let (cols, Compact { rows, col_places, .. }) = (a.cols(), Triplets::new(a, cx)?.compact(cx)?);
    let ended = Elimination::run_within(rows, col_places.len(), &Ring::INTEGERS, most_core, cx)?;
    let Some((all, tall)) = ended else { return Ok(Outcome::Declined) };
    Coordinates::of(all, tall, Wanted::All, cx)?.then(move |(steps, found)| {
        let (found, remaining) = (found.into_chain(cx)?, steps.remaining(0, cx)?);
        let torsion = found.torsion_orders(cx)?.into_vec();
        let count = torsion.len() + found.free.len();
        let mut coordinates = Sparse::with_room(count, remaining.len(), 0, cx)?;
        for row in found.torsion.iter().chain(found.free.iter()) {
            write(&row.entries, |j| remaining.partition_point(|&k| k < j), &mut coordinates, cx)?;
        }
        let map = CokernelMap { torsion, images: coordinates.transpose(cx)?.into() };
        done((map, Survivors { steps, remaining, col_places, cols }))
    })
}

impl Survivors {
    /// These combinations of the survivors as vectors on the columns of the matrix, and then a unit
    /// vector for each zero column.
    pub fn in_columns(&self, combinations: MatrixView, cx: &Context) -> Result<Sparse> {
        let Self { steps, remaining, col_places, cols } = self;
        let is_column_operation = |&k: &usize| steps.new_column(k).is_some();
        let operations = cx.collect((0..steps.substitutions.len()).filter(is_column_operation))?;
        let count = combinations.rows() + cols - col_places.len();
        let mut vectors = Sparse::with_room(count, *cols, count, cx)?;
        for i in 0..combinations.rows() {
            let terms = combinations.row_nonzeros(i);
            let mut row =
                Row::new(0, terms.map(|(k, x)| Ok((remaining[k], Int::new(x, cx)?))), cx)?;
            // A column operation says: the old generator = the new one + a combination of others.
            while let Some(last) = row.entries.last()
                && let Some(new) = (last.col as usize).checked_sub(steps.given())
            {
                let (step, factor) = (&steps.substitutions[operations[new]], last.value.copy(cx)?);
                row.add(&-factor.copy(cx)?, step, &Ring::INTEGERS, cx)?;
                row.insert(step.id, factor, cx)?;
            }
            write(&row.entries, |j| col_places[j as usize], &mut vectors, cx)?;
        }
        for j in complement(col_places, *cols) {
            write_single(j, &Int::ONE, &mut vectors, cx)?;
        }
        Ok(vectors)
    }
}
