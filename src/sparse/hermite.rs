//! The Hermite form with its diagonal and its pivots, and the saturation.
//!
//! After an ordered elimination, the substitutions and the forms of the core's blocks make an
//! echelon form. After a free one, the columns without a pivot are the pivots of the null space,
//! counted from the right. The form on the other columns has full rank, so it is the minimal
//! denominator of the map onto their cokernel, and the null space gives the rest of each row.

use super::blocks::{self, Block};
use super::convert::{Compact, Triplets, complement, row_of, write};
use super::coordinates::{Coordinates, Wanted, extend};
use super::echelon::{Keep, Sweep};
use super::elimination::{Elimination, MostCore};
use super::number::Number;
use super::route::{self, Needs, Route};
use super::rows::{Entry, Row, Rows, poll_at};
use super::steps::Steps;
use super::triangle::number;
use super::{null_space, reduce};
use crate::group::Group;
use crate::hermite::minimal_denominator;
use crate::matrix::answers::Transform;
use crate::matrix::echelon::Echelon;
use crate::matrix::grid::Grid;
use crate::matrix::sparse::Sparse;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::runtime::options::Phase;
use crate::strategy::{self, Attempt, Outcome, done};
use crate::zmod::Vector;
use rug::Integer;

/// A block with more than this many eighths of the matrix's entries is no smaller.
const SMALLER: usize = 6;
/// Beside the identity, a block is wide and has long entries: past this, the dense code does better on A.
const SMALLER_WITH_IDENTITY: usize = 1;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    Lattice,
    Saturation,
    /// Any rows that start in the right columns.
    Pivots,
}

/// The Hermite form, without zero rows.
pub fn hermite<'a>(
    a: MatrixView,
    most_core: MostCore,
    cx: &'a Context,
) -> Attempt<'a, Echelon<Stored>> {
    reduced(Triplets::new(a, cx)?, Goal::Lattice, most_core, cx)?
        .then(|Echelon { rows, pivots }| done(Echelon { rows: rows.into(), pivots }))
}

/// The Hermite form of [A | I].
pub fn transform<'a>(a: MatrixView, cx: &'a Context) -> Attempt<'a, Transform<Stored>> {
    let (m, n) = (a.rows(), a.cols());
    echelon(
        Triplets::new(a, cx)?.beside_identity(cx)?,
        Goal::Lattice,
        SMALLER_WITH_IDENTITY,
        MostCore::ANY,
        cx,
    )?
    .then(move |(mut rows, places)| {
        cx.enter(Phase::Output)?;
        reduce::above_pivots(&mut rows, places.len(), cx)?;
        let own = places.partition_point(|&j| j < n) as u32;
        let rank = rows.partition_point(|row| row.entries[0].col < own);
        let (mut form, mut unimodular) =
            (Sparse::with_room(m, n, 0, cx)?, Sparse::with_room(m, m, 0, cx)?);
        for mut row in rows.into_rows() {
            let entries =
                row.entries.split_off(row.entries.partition_point(|entry| entry.col < own));
            write(row, |j| places[j as usize], &mut form, cx)?;
            write(Row { id: 0, entries }, |j| places[j as usize] - n, &mut unimodular, cx)?;
        }
        done(Transform { form: form.into(), unimodular: unimodular.into(), rank })
    })
}

/// The Hermite basis of the integer vectors in the rational row space.
pub fn saturation<'a>(a: MatrixView, most_core: MostCore, cx: &'a Context) -> Attempt<'a, Stored> {
    reduced(Triplets::new(a, cx)?, Goal::Saturation, most_core, cx)?
        .then(|form| done(form.rows.into()))
}

pub fn hermite_diagonal<'a>(
    a: MatrixView,
    most_core: MostCore,
    cx: &'a Context,
) -> Attempt<'a, Vec<Integer>> {
    let pivot = |mut row: Row| row.entries.swap_remove(0).value.into();
    echelon(Triplets::new(a, cx)?, Goal::Lattice, SMALLER, most_core, cx)?
        .then(move |(rows, _)| done(rows.into_rows().map(pivot).collect()))
}

pub fn pivots<'a>(a: MatrixView, cx: &'a Context) -> Attempt<'a, Vec<usize>> {
    echelon(Triplets::new(a, cx)?, Goal::Pivots, SMALLER, MostCore::ANY, cx)?
        .then(|(rows, places)| done(leads(&rows, &places)))
}

fn leads(rows: &Rows, places: &[usize]) -> Vec<usize> {
    rows.iter().map(|row| places[row.entries[0].col as usize]).collect()
}

fn reduced<'a>(
    a: Triplets,
    goal: Goal,
    most_core: MostCore,
    cx: &'a Context,
) -> Attempt<'a, Echelon<Sparse>> {
    let n = a.shape[1];
    echelon(a, goal, SMALLER, most_core, cx)?.then(move |(mut rows, places)| {
        cx.enter(Phase::Output)?;
        reduce::above_pivots(&mut rows, places.len(), cx)?;
        let (pivots, mut form) =
            (leads(&rows, &places), Sparse::with_room(rows.len(), n, rows.entries(), cx)?);
        rows.into_rows().try_for_each(|row| write(row, |j| places[j as usize], &mut form, cx))?;
        done(Echelon { rows: form, pivots })
    })
}

/// An echelon form with positive pivots on the nonzero columns, and their places. It declines
/// if a block with more than so many `eighths` of the entries is left.
fn echelon<'a>(
    a: Triplets,
    goal: Goal,
    eighths: usize,
    most_core: MostCore,
    cx: &'a Context,
) -> Attempt<'a, (Rows, Buffer<usize>)> {
    let cells = a.shape[0].saturating_mul(a.shape[1]) / 8 * eighths;
    let Compact { rows, col_places: places, .. } = a.compact(cx)?;
    let cols = places.len();
    let keep = if goal == Goal::Lattice { Keep::Lattice } else { Keep::Span };
    let needs = Needs { keep, takes_any_pivots: goal != Goal::Saturation, solutions: 0, most_core };
    let rows = route::choose(rows, cols, needs, cx)?.then(move |route| match route {
        Route::Ordered(sweep) => after_sweep(sweep, goal, cells, cx),
        Route::Free(steps, found, _) if goal == Goal::Lattice && found.free.is_empty() => {
            done(denominator(&steps, found, cx)?)
        }
        Route::Free(steps, found, rows) => {
            let basis = extend(&found.free, &[], &steps, cx)?;
            null_space::canonical(basis, cols, cx)?
                .then(move |basis| around(basis, rows, cols, goal, cx))
        }
    });
    rows?.then(move |rows| done((reduce::in_order(rows, cx)?, places)))
}

fn after_sweep<'a>(sweep: Sweep, goal: Goal, cells: usize, cx: &'a Context) -> Attempt<'a, Rows> {
    let Sweep { steps, core, .. } = sweep;
    let is_final = move |block: &Block| goal != Goal::Saturation && block.is_echelon();
    let blocks = blocks::split(core, steps.cols(), cx)?;
    if blocks.iter().any(|block| block.rows.len() * block.cols.len() > cells && !is_final(block)) {
        return Ok(Outcome::Declined);
    }
    let mut rows = steps.substitutions;
    let relation = |row: &mut Row| {
        row.negate();
        row.entries.insert(0, Entry { col: row.id, value: Number::ONE });
    };
    rows.change_all(relation, cx)?;
    blocks::fold(blocks.into_iter(), rows, move |mut rows: Rows, mut block: Block| {
        if is_final(&block) {
            rows.append(block.rows, cx)?;
            return done(rows);
        }
        let matrix = block.take_dense(cx)?;
        if goal == Goal::Pivots {
            return strategy::pivots(matrix, move |pivots: Vec<usize>| {
                pivots.iter().try_for_each(|&j| rows.push(Row::unit(block.cols[j]), cx))?;
                done(rows)
            });
        }
        let mut join = move |form: Grid<Integer>, rank: usize| {
            (0..rank).try_for_each(|i| rows.push(row_of(0, form.row(i), &block.cols), cx))?;
            done(std::mem::take(&mut rows))
        };
        if goal == Goal::Lattice {
            return strategy::hermite(matrix, move |form: Echelon| {
                join(form.rows, form.pivots.len())
            });
        }
        strategy::saturation(matrix, move |form: Grid<Integer>| {
            let rank = form.rows();
            join(form, rank)
        })
    })
}

/// The form of `rows`, from the canonical basis of their null space.
fn around<'a>(
    null: Rows,
    mut rows: Rows,
    cols: usize,
    goal: Goal,
    cx: &'a Context,
) -> Attempt<'a, Rows> {
    let others: Vec<usize> = null.iter().rev().map(|vector| vector.id as usize).collect();
    let pivots = cx.collect(complement(&others, cols).map(|j| j as u32))?;
    match goal {
        Goal::Pivots => return done(Rows::collect(pivots.iter().copied().map(Row::unit), cx)?),
        Goal::Saturation => return orthogonal(null, cols, cx),
        Goal::Lattice => {}
    }
    let places = number(pivots.iter().copied(), cols, cx)?;
    let on_pivots = |row: &mut Row| {
        row.entries.iter_mut().for_each(|entry| entry.col = places[entry.col as usize]);
        row.entries.retain(|entry| (entry.col as usize) < pivots.len());
    };
    rows.change_all(on_pivots, cx)?;
    let (all, tall) = Elimination::run(rows, pivots.len(), cx)?;
    Coordinates::of(all, tall, Wanted::All, cx)?.then(move |(steps, found)| {
        let mut form = denominator(&steps, found, cx)?;
        let complete = |row: &mut Row| {
            row.entries.iter_mut().for_each(|entry| entry.col = pivots[entry.col as usize]);
            for vector in null.iter().rev() {
                let terms = row
                    .entries
                    .iter()
                    .filter_map(|entry| Some((&entry.value, vector.get(entry.col)?)));
                let sum = terms.fold(Number::default(), |sum, (x, y)| sum.minus_product(x, y));
                if !sum.is_zero() {
                    let value = sum.quotient(&vector.entries[vector.len() - 1].value);
                    row.entries.push(Entry { col: vector.id, value });
                }
            }
            row.sort();
        };
        form.change_all(complete, cx)?;
        done(form)
    })
}

/// The Hermite basis of the vectors that are orthogonal to these.
fn orthogonal<'a>(mut vectors: Rows, cols: usize, cx: &'a Context) -> Attempt<'a, Rows> {
    vectors.change_all(|vector| vector.reverse(cols), cx)?;
    null_space::of_core(vectors, &cx.collect(0..cols as u32)?, cols, cx)?.then(move |mut basis| {
        basis.change_all(|vector| vector.reverse(cols), cx)?;
        done(basis)
    })
}

/// The Hermite basis of the vectors whose coordinates are zero, in a finite group.
fn denominator(steps: &Steps, found: Coordinates, cx: &Context) -> Result<Rows> {
    let n = steps.given();
    let mut form = Rows::collect((0..n as u32).map(Row::unit), cx)?;
    if found.orders.is_empty() {
        return Ok(form);
    }
    cx.use_floats();
    cx.enter(Phase::Massager)?;
    let orders: Vec<Integer> = found.orders.iter().cloned().map(Integer::from).collect();
    let mut generators = Vec::with_capacity(orders.len());
    for (coordinate, order) in found.extend(steps, cx)?.into_rows().zip(&orders) {
        let mut vector = Vector::zeros(n, order, cx)?;
        coordinate.into_pairs().for_each(|(j, value)| vector.set(j as usize, value.into()));
        generators.push(vector);
        cx.poll()?;
    }
    let columns = minimal_denominator(Group::spanned_by(n, generators, cx)?, cx)?.columns;
    for i in 0..n {
        let first = columns.partition_point(|column| column.len() < i);
        let has_own = columns.get(first).is_some_and(|column| column.len() == i);
        if first < columns.len() {
            let entry = |column: &Vector| {
                let value =
                    if column.len() == i { column.modulus().clone() } else { column.get(i) };
                (column.len() as u32, value.into())
            };
            let one = (!has_own).then_some((i as u32, Number::ONE));
            let row = Row::new(0, one.into_iter().chain(columns[first..].iter().map(entry)));
            form.change(i, |old| *old = row, cx)?;
        }
        poll_at(i, cx)?;
    }
    Ok(form)
}
