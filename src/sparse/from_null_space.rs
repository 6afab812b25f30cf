//! An echelon form of the rows, from the small null space that a free elimination has found.
//!
//! A saturated lattice, and any submodule modulo N, is all that is orthogonal to its null space.
//! For another lattice, the columns without a pivot are the pivots of the null space, counted from
//! the right. The form on the other columns has full rank, so it is the minimal denominator of the
//! map onto their cokernel, and the null space gives the rest of each row.

use super::convert::complement;
use super::coordinates::{Coordinates, Wanted};
use super::replay::extend;
use super::ring::Ring;
use super::rows::{Row, Rows, places_in};
use super::state::Elimination;
use super::steps::Steps;
use super::{kernel, modular, null_space};
use crate::group::Group;
use crate::hermite::minimal_denominator;
use crate::integer::Int;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Phase;
use crate::strategy::{Attempt, done};
use crate::zmod::Vector;

/// What the rows of an echelon form must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// Generators of the module that the given rows generate.
    Module,
    /// A basis of the integer vectors in their rational span.
    Saturation,
    /// Any rows that start in the right columns.
    Pivots,
}

/// The elimination of `rows` has taken these steps, and found these coordinates.
pub fn echelon<'a>(
    steps: Steps,
    found: Coordinates,
    rows: Rows,
    goal: Goal,
    cx: &'a Context,
) -> Attempt<'a, Rows> {
    let (cols, ring) = (steps.given(), &steps.ring);
    if goal == Goal::Module && found.free.is_empty() {
        return done(denominator(&steps, found, cx)?);
    }
    let null = extend(&found.free, &[], &steps, cx)?;
    if ring.is_modular() {
        return orthogonal(null, cols, ring, cx);
    }
    kernel::canonical(null, cols, ring, cx)?.then(move |null| {
        let others = cx.collect(null.iter().rev().map(|vector| vector.id as usize))?;
        let pivots = complement(&others, cols).map(|j| j as u32);
        match goal {
            Goal::Pivots => done(Rows::units(pivots, cx)?),
            Goal::Saturation => orthogonal(null, cols, &Ring::INTEGERS, cx),
            Goal::Module => {
                let pivots = cx.collect(pivots)?;
                on_pivots(rows, &pivots, cols, cx)?.then(move |mut form: Rows| {
                    form.iter_mut().try_for_each(|row| complete(row, &pivots, &null, cx))?;
                    done(form)
                })
            }
        }
    })
}

/// The canonical basis of the vectors that are orthogonal to these.
fn orthogonal<'a>(
    mut vectors: Rows,
    cols: usize,
    ring: &Ring,
    cx: &'a Context,
) -> Attempt<'a, Rows> {
    vectors.reverse_cols(cols, cx)?;
    let all = cx.collect(0..cols as u32)?;
    let basis = match ring.is_modular() {
        true => done(modular::kernel::of_core(vectors, &all, cols, ring, cx)?),
        false => null_space::of_core(vectors, &all, cols, cx),
    };
    basis?.then(move |mut basis: Rows| basis.reverse_cols(cols, cx).and_then(|()| done(basis)))
}

/// The Hermite form of the rows on the columns `pivots` alone, which are numbered by their places.
fn on_pivots<'a>(
    mut rows: Rows,
    pivots: &[u32],
    cols: usize,
    cx: &'a Context,
) -> Attempt<'a, Rows> {
    let places = places_in(pivots.iter().copied(), cols, cx)?;
    for row in rows.iter_mut() {
        row.rename(|j| places[j as usize]);
        row.entries.retain(|entry| (entry.col as usize) < pivots.len());
        row.count_pass(cx)?;
    }
    let (all, tall) = Elimination::run(rows, pivots.len(), &Ring::INTEGERS, cx)?;
    Coordinates::of(all, tall, Wanted::All, cx)?
        .then(move |(steps, found)| done(denominator(&steps, found, cx)?))
}

/// Takes a row of [`on_pivots`] to all columns, so that it is orthogonal to the canonical null
/// space.
fn complete(row: &mut Row, pivots: &[u32], null: &Rows, cx: &Context) -> Result<()> {
    row.rename(|k| pivots[k as usize]);
    for vector in null.iter().rev() {
        let mut sum = Int::ZERO;
        for entry in &row.entries {
            vector.get(entry.col).map_or(Ok(()), |x| sum.subtract_product(&entry.value, x, cx))?;
        }
        if !sum.is_zero() {
            row.insert(vector.id, sum.quotient(&vector.entries[vector.len() - 1].value, cx)?, cx)?;
        }
        row.count_pass(cx)?;
    }
    Ok(())
}

/// The Hermite basis of the vectors whose coordinates are zero, in a finite group.
fn denominator(steps: &Steps, found: Coordinates, cx: &Context) -> Result<Rows> {
    let n = steps.given();
    if found.orders.is_empty() {
        return Rows::units(0..n as u32, cx);
    }
    cx.use_floats();
    cx.enter(Phase::Massager)?;
    let orders = found.torsion_orders(cx)?;
    let generators =
        found.extend(steps, cx)?.into_iter().zip(&orders).map(|(coordinate, order)| {
            let mut vector = Vector::zeros(n, order, cx)?;
            coordinate
                .cols()
                .zip(coordinate.values())
                .for_each(|(j, x)| vector.set(j, x.to_integer()));
            cx.poll().map(|()| vector)
        });
    let group = Group::spanned_by(n, cx.try_collect(generators)?.into_vec(), cx)?;
    // A column of the form holds its entries above the diagonal, and its modulus is the pivot.
    let columns = minimal_denominator(group, cx)?.columns;
    let row = |i: usize| {
        let right = &columns[columns.partition_point(|column| column.len() < i)..];
        let has_own = right.first().is_some_and(|column| column.len() == i);
        let entry = |column: &Vector| {
            let value = match column.len() == i {
                true => Int::new(column.modulus(), cx),
                false => Int::new(&column.get(i), cx),
            };
            Ok((column.len() as u32, value?))
        };
        let one = (!has_own).then_some(Ok((i as u32, Int::ONE)));
        Row::new(0, one.into_iter().chain(right.iter().map(entry)), cx)
    };
    Rows::collect((0..n).map(row), cx)
}
