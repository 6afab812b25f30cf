//! Left kernels and solutions.
//!
//! The unknowns are taken last first, so a substitution gives one of them by those that precede it
//! in the Hermite order. Extending the canonical basis of the core's null space then changes
//! neither its pivots nor the entries above them. X·A = B has a solution exactly when the kernel of
//! −B on top of A starts with [I X], and only those vectors are extended.

use super::convert::{Compact, Triplets, write};
use super::coordinates::extend;
use super::echelon::{Keep, Sweep};
use super::elimination::MostCore;
use super::null_space;
use super::number::Number;
use super::route::{self, Needs, Route};
use super::rows::{Row, Rows, poll_at};
use super::triangle::remaining;
use crate::matrix::sparse::Sparse;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::options::Phase;
use crate::strategy::{Attempt, done};
use std::cmp::Reverse;

/// The Hermite basis of {x : x·A = 0}. It declines if the core passes `most_core`.
pub fn kernel<'a>(a: MatrixView, most_core: MostCore, cx: &'a Context) -> Attempt<'a, Sparse> {
    let (m, Compact { rows, col_places: places, .. }) =
        (a.rows(), Triplets::new(a, cx)?.transposed().compact(cx)?);
    basis(rows, places.len(), None, most_core, cx)?.then(move |vectors| {
        let zero_rows = m - places.len();
        let mut basis =
            Sparse::with_room(vectors.len() + zero_rows, m, vectors.entries() + zero_rows, cx)?;
        let (mut vectors, mut nonzero_rows) =
            (vectors.into_rows().peekable(), places.iter().peekable());
        for i in 0..m {
            if nonzero_rows.next_if_eq(&&i).is_none() {
                basis.push(i, 1.into(), cx)?;
                basis.end_row(cx)?;
            } else if let Some(vector) =
                vectors.next_if(|vector| places[vector.entries[0].col as usize] == i)
            {
                write(vector, |k| places[k as usize], &mut basis, cx)?;
            }
            poll_at(i, cx)?;
        }
        done(basis)
    })
}

/// X with X·A = B, reduced by the Hermite basis of the kernel, if there is one.
pub fn solve<'a>(
    a: MatrixView,
    b: MatrixView,
    most_core: MostCore,
    cx: &'a Context,
) -> Attempt<'a, Option<Sparse>> {
    let (m, sides, mut stack) = (a.rows(), b.rows(), Triplets::new(b, cx)?.negated());
    stack.stack(a, cx)?;
    let Compact { rows, col_places: places, .. } = stack.transposed().compact(cx)?;
    let count = places.partition_point(|&i| i < sides);
    let found = if count == 0 {
        done(Rows::default())
    } else {
        basis(rows, places.len(), Some(count), most_core, cx)
    };
    found?.then(move |vectors| {
        if vectors.len() < count
            || vectors.iter().any(|vector| vector.entries[0].value != Number::ONE)
        {
            return done(None);
        }
        let mut x = Sparse::with_room(sides, m, vectors.entries(), cx)?;
        for (mut vector, &i) in vectors.into_rows().zip(&places) {
            x.set_rows(i, cx)?;
            vector.entries.remove(0);
            write(vector, |k| places[k as usize] - sides, &mut x, cx)?;
        }
        x.set_rows(sides, cx)?;
        done(Some(x))
    })
}

/// The Hermite basis of the solutions of these equations, or its vectors with a pivot among the
/// `first` unknowns.
fn basis<'a>(
    mut equations: Rows,
    cols: usize,
    first: Option<usize>,
    most_core: MostCore,
    cx: &'a Context,
) -> Attempt<'a, Rows> {
    equations.change_all(|row| row.reverse(cols), cx)?;
    let needs = Needs {
        keep: Keep::Span,
        takes_any_pivots: false,
        solutions: first.unwrap_or(0),
        most_core,
    };
    let wanted = move |mut vectors: Rows| {
        vectors.sort_by_key(|vector| Reverse(vector.id));
        vectors.truncate(
            vectors.partition_point(|vector| cols - vector.id as usize <= first.unwrap_or(cols)),
        );
        vectors
    };
    let vectors = route::choose(equations, cols, needs, cx)?.then(move |route| match route {
        Route::Free(steps, found, _) => {
            null_space::canonical(extend(&found.free, &[], &steps, cx)?, cols, cx)?
                .then(move |all| done(wanted(all)))
        }
        Route::Ordered(Sweep { steps, core, .. }) => {
            let free = remaining(&steps.substitutions, cols, cx)?;
            null_space::of_core(core, &free, cols, cx)?.then(move |all| {
                cx.enter(Phase::Output)?;
                done(extend(&wanted(all), &[], &steps, cx)?)
            })
        }
    });
    vectors?.then(move |mut vectors| {
        vectors.change_all(|vector: &mut Row| vector.reverse(cols), cx)?;
        done(vectors)
    })
}
