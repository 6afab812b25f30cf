//! The two ways to a canonical result.
//!
//! Elimination in the order of the columns gives it directly, but has few pivots to choose from. A
//! free elimination is far cheaper on most matrices, and if the null space is small, the order can
//! be restored from the map onto the cokernel.

use super::coordinates::{Coordinates, Wanted};
use super::echelon::{Keep, Sweep};
use super::elimination::{Elimination, MostCore};
use super::rows::{Row, Rows};
use super::steps::Steps;
use crate::runtime::context::Context;
use crate::strategy::{Attempt, Outcome, done};

/// A null space of this dimension is small.
const SMALL_NULLITY: usize = 64;
/// Torsion coordinates are written out in full, so they may be this many for each entry of a row.
const TORSION_PER_ENTRY: usize = 256;

pub enum Route {
    Ordered(Sweep),
    /// With the rows as they were.
    Free(Steps, Coordinates, Rows),
}

/// What an operation can make use of.
#[derive(Clone, Copy)]
pub struct Needs {
    pub keep: Keep,
    /// Whether any echelon form will do, or only one with hardly a pivot but ±1.
    pub takes_any_pivots: bool,
    /// Vectors of the null space that are wanted in full anyway.
    pub solutions: usize,
    /// It declines if a free elimination leaves a larger core.
    pub most_core: MostCore,
}

pub fn choose<'a>(rows: Rows, cols: usize, needs: Needs, cx: &'a Context) -> Attempt<'a, Route> {
    let most_free = SMALL_NULLITY + needs.solutions;
    let ordered = move |rows| done(Route::Ordered(Sweep::run(rows, cols, needs.keep, cx)?));
    if cols > rows.len() + most_free && needs.most_core.longer.is_none() {
        return ordered(rows);
    }
    let suffices = |sweep: &Sweep| needs.takes_any_pivots || sweep.core.len() <= SMALL_NULLITY;
    if let Some(sweep) = Sweep::quick(&rows, cols, needs.keep, cx)?.filter(suffices) {
        return done(Route::Ordered(sweep));
    }
    let mut copy = Rows::collect(rows.iter().cloned(), cx)?;
    if needs.keep == Keep::Span {
        copy.change_all(Row::make_primitive, cx)?;
    }
    let Some((all, tall)) = Elimination::run_within(copy, cols, needs.most_core, cx)? else {
        return Ok(Outcome::Declined);
    };
    let most_rank = all.fill().pivots + all.core(tall.as_ref());
    let wanted =
        if needs.keep == Keep::Lattice && most_rank >= cols { Wanted::All } else { Wanted::Free };
    let most_torsion = TORSION_PER_ENTRY * rows.entries().div_ceil(cols);
    if cols > most_rank + most_free
        || (needs.keep == Keep::Lattice && all.diagonal.len() > most_torsion)
    {
        drop((all, tall));
        return ordered(rows);
    }
    Coordinates::of(all, tall, wanted, cx)?.then(move |(steps, found)| {
        if found.free.len() > most_free {
            ordered(rows)
        } else {
            done(Route::Free(steps, found, rows))
        }
    })
}
