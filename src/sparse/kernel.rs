//! Left kernels and solutions, over Z and modulo N.
//!
//! The unknowns are taken last first, so a substitution gives one of them by those that precede it
//! in the Hermite order. Extending the canonical basis of the core's null space then changes
//! neither its pivots nor the entries above them. X·A = B has a solution exactly when the kernel of
//! −B on top of A starts with [I X], and only those vectors are extended.

use super::blocks::Block;
use super::convert::{Compact, Triplets, row_of, write, write_single};
use super::replay::extend;
use super::ring::Ring;
use super::rows::Rows;
use super::sweep::Keep;
use super::system::{Eliminated, Job, System};
use super::{modular, null_space};
use crate::integer::Int;
use crate::matrix::echelon::Echelon;
use crate::matrix::sparse::Sparse;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Phase;
use crate::strategy::{self, Attempt, done};
use rug::Integer;
use std::cmp::Reverse;

/// The Hermite basis of {x : x·A = 0} in the ring. Modulo N, the columns may have `moduli` of their
/// own that divide N, and the rows whose pivot is N are left out, unless it is `with_all_rows`.
pub fn kernel<'a>(
    a: MatrixView,
    ring: Ring,
    moduli: &[Integer],
    with_all_rows: bool,
    cx: &'a Context,
) -> Result<Job<'a, Sparse>> {
    let (m, Compact { rows, col_places: places, .. }) =
        (a.rows(), Triplets::new(a, cx)?.over(&ring, moduli, cx)?.transposed().compact(cx)?);
    Ok(basis(rows, places.len(), ring.clone(), None, cx)?.then(move |vectors: Rows| {
        let filler = ring.modulus().filter(|_| with_all_rows);
        if filler.is_none() && ring.modulus().is_some_and(Int::is_one) {
            return done(Sparse::with_room(0, m, 0, cx)?);
        }
        let singles = m - if filler.is_some() { vectors.len() } else { places.len() };
        let mut basis =
            Sparse::with_room(vectors.len() + singles, m, vectors.entries() + singles, cx)?;
        let (mut vectors, mut nonzero_rows) =
            (vectors.into_iter().peekable(), places.iter().peekable());
        for i in 0..m {
            if nonzero_rows.next_if_eq(&&i).is_none() {
                write_single(i, &Int::ONE, &mut basis, cx)?;
            } else if let Some(vector) =
                vectors.next_if(|next| places[next.lead().col as usize] == i)
            {
                write(&vector.entries, |k| places[k as usize], &mut basis, cx)?;
            } else if let Some(modulus) = filler {
                write_single(i, modulus, &mut basis, cx)?;
            }
        }
        done(basis)
    }))
}

/// X with X·A = B in the ring, reduced by the Hermite basis of the kernel, if there is one. The
/// `moduli` are as for [`kernel`].
pub fn solve<'a>(
    a: MatrixView,
    b: MatrixView,
    ring: Ring,
    moduli: &[Integer],
    cx: &'a Context,
) -> Result<Job<'a, Option<Sparse>>> {
    let stack = Triplets::new(b, cx)?.negated().above(a, cx)?.over(&ring, moduli, cx)?;
    let Compact { mut rows, col_places: places, .. } = stack.transposed().compact(cx)?;
    let (m, sides) = (a.rows(), b.rows());
    let count = places.partition_point(|&i| i < sides);
    if count == 0 {
        // B is zero, so no equation can fail.
        rows.clear();
    }
    Ok(basis(rows, places.len(), ring, Some(count), cx)?.then(move |vectors: Rows| {
        if vectors.len() < count || vectors.iter().any(|vector| !vector.lead().value.is_one()) {
            return done(None);
        }
        let mut x = Sparse::with_room(sides, m, vectors.entries() - count, cx)?;
        for (vector, &i) in vectors.into_iter().zip(&places) {
            x.set_rows(i, cx)?;
            write(&vector.entries[1..], |k| places[k as usize] - sides, &mut x, cx)?;
        }
        x.set_rows(sides, cx)?;
        done(Some(x))
    }))
}

/// The canonical basis of the solutions of these equations, or its vectors with a pivot among the
/// `first` unknowns.
fn basis<'a>(
    mut rows: Rows,
    cols: usize,
    ring: Ring,
    first: Option<usize>,
    cx: &'a Context,
) -> Result<Job<'a, Rows>> {
    rows.reverse_cols(cols, cx)?;
    let keep = if ring.is_modular() { Keep::Module } else { Keep::RationalSpan };
    let (wants_unit_pivots, solutions) = (!ring.is_modular(), first.unwrap_or(0));
    let system = System { rows, cols, ring: ring.clone(), keep, wants_unit_pivots, solutions };
    let wanted = move |mut vectors: Rows| {
        vectors.retain(|vector| cols - vector.id as usize <= first.unwrap_or(cols));
        vectors.sort_unstable_by_key(|vector| Reverse(vector.id));
        vectors
    };
    let finish = Box::new(move |eliminated| match eliminated {
        Eliminated::Free(steps, found, _) => {
            canonical(extend(&found.free, &[], &steps, cx)?, cols, &steps.ring, cx)?
                .then(move |all| done(wanted(all)))
        }
        Eliminated::Ordered(sweep) => {
            let (is_echelon, steps, core) = (sweep.is_complete(), sweep.steps, sweep.core);
            let (free, ring) = (steps.remaining(0, cx)?, &steps.ring);
            let all = match (ring.is_modular(), is_echelon) {
                (false, _) => null_space::of_core(core, &free, cols, cx),
                (true, false) => done(modular::kernel::of_core(core, &free, cols, ring, cx)?),
                (true, true) => done(modular::kernel::of_echelon(core, &free, cols, ring, cx)?),
            };
            all?.then(move |all| {
                cx.enter(Phase::Output)?;
                done(extend(&wanted(all), &[], &steps, cx)?)
            })
        }
    });
    Ok(Job { system, finish }.then(move |mut vectors: Rows| {
        vectors.reverse_cols(cols, cx)?;
        if let Some(modulus) = ring.modulus() {
            vectors.iter_mut().try_for_each(|vector| vector.make_positive(modulus, cx))?;
        }
        done(vectors)
    }))
}

/// The canonical basis of what a few vectors generate, in which the pivot of a vector is its last
/// entry, and its id. They come last pivot first.
pub(super) fn canonical<'a>(
    mut vectors: Rows,
    cols: usize,
    ring: &Ring,
    cx: &'a Context,
) -> Attempt<'a, Rows> {
    if vectors.is_empty() {
        return done(vectors);
    }
    let restore = move |mut form: Rows| {
        form.iter_mut().for_each(|row| row.id = cols as u32 - 1 - row.lead().col);
        form.reverse_cols(cols, cx)?;
        done(form)
    };
    vectors.reverse_cols(cols, cx)?;
    let mut block = Block::whole(vectors, cols, cx)?;
    if ring.is_modular() {
        let mut form = Rows::default();
        modular::blocks::howell_form(block, ring, &mut form, cx)?;
        return restore(form);
    }
    strategy::hermite(block.take_dense(cx)?, move |form: Echelon| {
        let row = |i: usize| row_of(0, form.rows.row(i), &block.cols, cx);
        restore(Rows::collect((0..form.pivots.len()).map(row), cx)?)
    })
}
