//! The map onto the cokernel: the coordinates of the core, extended through the substitutions.

use super::convert::{Compact, Triplets, write, write_single};
use super::coordinates::{Coordinates, Wanted};
use super::elimination::MostCore;
use super::ring::Ring;
use super::state::Elimination;
use crate::integer::Int;
use crate::matrix::answers::CokernelMap;
use crate::matrix::sparse::Sparse;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::strategy::{Attempt, Outcome, done};

/// The cokernel with its map. A zero column is a free generator, and those come last.
pub fn cokernel<'a>(
    a: MatrixView,
    most_core: MostCore,
    cx: &'a Context,
) -> Attempt<'a, CokernelMap<Stored>> {
    let (n, Compact { rows, col_places, .. }) = (a.cols(), Triplets::new(a, cx)?.compact(cx)?);
    let cols = col_places.len();
    let Some((all, tall)) = Elimination::run_within(rows, cols, &Ring::INTEGERS, most_core, cx)?
    else {
        return Ok(Outcome::Declined);
    };
    Coordinates::of(all, tall, Wanted::All, cx)?.then(move |(steps, found)| {
        let found = found.into_chain(cx)?;
        let torsion = found.torsion_orders(cx)?;
        let coordinates = found.extend(&steps, cx)?;
        drop(steps);
        let (mut next, zero_cols) = (coordinates.len(), n - cols);
        let mut images =
            Sparse::with_room(n, next + zero_cols, coordinates.entries() + zero_cols, cx)?;
        let mut rows = col_places.iter().zip(coordinates.transpose(cols, cx)?).peekable();
        for j in 0..n {
            if let Some((_, row)) = rows.next_if(|(place, _)| **place == j) {
                write(&row.entries, |k| k as usize, &mut images, cx)?;
            } else {
                write_single(next, &Int::ONE, &mut images, cx)?;
                next += 1;
            }
        }
        done(CokernelMap { torsion: torsion.into_vec(), images: images.into() })
    })
}
