//! The map onto the cokernel: the coordinates of the core, extended through the substitutions.

use super::chain;
use super::convert::{Compact, Triplets, write};
use super::coordinates::{Coordinates, Wanted};
use super::elimination::{Elimination, MostCore};
use super::rows::poll_at;
use crate::matrix::answers::CokernelMap;
use crate::matrix::sparse::Sparse;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::strategy::{Attempt, Outcome, done};
use rug::Integer;

/// The cokernel with its map. A zero column is a free generator, and those come last.
pub fn cokernel<'a>(
    a: MatrixView,
    most_core: MostCore,
    cx: &'a Context,
) -> Attempt<'a, CokernelMap<Stored>> {
    let (n, Compact { rows, col_places, .. }) = (a.cols(), Triplets::new(a, cx)?.compact(cx)?);
    let Some((all, tall)) = Elimination::run_within(rows, col_places.len(), most_core, cx)? else {
        return Ok(Outcome::Declined);
    };
    Coordinates::of(all, tall, Wanted::All, cx)?.then(move |(steps, found)| {
        let found = chain::arrange(found, cx)?;
        let torsion = found.orders.iter().cloned().map(Integer::from).collect();
        let coordinates = found.extend(&steps, cx)?;
        drop(steps);
        let (mut next, zero_cols) = (coordinates.len(), n - col_places.len());
        let mut images =
            Sparse::with_room(n, next + zero_cols, coordinates.entries() + zero_cols, cx)?;
        let mut rows = col_places
            .iter()
            .zip(coordinates.transpose(col_places.len(), cx)?.into_rows())
            .peekable();
        for j in 0..n {
            if let Some((_, row)) = rows.next_if(|(place, _)| **place == j) {
                write(row, |k| k as usize, &mut images, cx)?;
            } else {
                images.push(next, 1.into(), cx)?;
                images.end_row(cx)?;
                next += 1;
                poll_at(j, cx)?;
            }
        }
        done(CokernelMap { torsion, images: images.into() })
    })
}
