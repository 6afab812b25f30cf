//! The answers that are read off a Hermite form, when that is found by inserting rows.

use super::budget::{Budget, Limit, Limited, Stop, attempt};
use super::form::{Form, Row};
use super::int_row::IntRow;
use super::schedule::{Lead, schedule};
use super::word_row::{Word, WordRow};
use crate::integer::Int;
use crate::matrix::answers::Transform;
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::grid::Grid;
use crate::matrix::stored::Stored;
use crate::runtime::context::Context;
use crate::simd::vectorized;
use crate::strategy::Attempt;
use rug::Integer;

/// What the rows are inserted for.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    /// The Hermite form of A.
    Form,
    /// The Hermite form of [A | I].
    Transform,
    /// The rows of that which are zero on A, below the others in any echelon form.
    Relations,
}

/// The form for a goal. It keeps the rank of the rows so far in `rank`, which outlives a stop.
///
/// Where there are many relations, the rows of [A | I] go in last first: then each new relation goes on
/// top of the others, and changes none of them. Independent rows go in the order that suits A alone.
#[inline(always)]
fn insert<R: Row>(
    a: DenseView,
    goal: Goal,
    rank: &mut usize,
    budget: &mut Budget,
) -> Limited<Form<R>> {
    let (m, n, has_identity) = (a.rows(), a.cols(), goal != Goal::Form);
    let (cols, mut is_last_first) = (if has_identity { n + m } else { n }, has_identity && m > n);
    'again: loop {
        let order = match is_last_first {
            true => budget.cx.collect((0..m).rev().map(|row| Lead { row, col: 0 }))?,
            false => schedule(a, budget.cx)?,
        };
        let (mut form, mut spare) = (Form::new(m, cols, budget.cx)?, None);
        *rank = 0;
        for (done, &lead) in order.iter().enumerate().filter(|(_, lead)| lead.col < cols) {
            if form.is_identity() {
                break;
            }
            budget.advance(done, *rank, (m, n))?;
            let mut row = spare.map_or_else(|| R::zeros(cols, budget), Ok)?;
            row.read(a, lead, budget)?;
            if has_identity {
                row.set_one(n + lead.row);
            }
            form.reduced_from = if goal == Goal::Relations && done + 1 == m { n } else { 0 };
            spare = form.insert(row, lead.col, budget)?;
            if form.pivots().nth(*rank).is_some_and(|col| col < n) {
                *rank += 1;
            } else if has_identity && !is_last_first && done + 2 + m / 4 < m {
                is_last_first = true;
                continue 'again;
            }
        }
        return Ok(form);
    }
}

/// The form for a goal, and the rank of A.
fn in_ints(a: DenseView, goal: Goal, budget: &mut Budget) -> Limited<(Form<IntRow>, usize)> {
    let mut rank = 0;
    insert(a, goal, &mut rank, budget).map(|form| (form, rank))
}

/// The Hermite form, with its zero rows, and the transform if the form has one.
type Written = (Echelon<Stored>, Option<Stored>);

fn write<R: Row>(form: &Form<R>, rank: usize, a: DenseView, cx: &Context) -> Limited<Written> {
    let (m, n) = (a.rows(), a.cols());
    let (rows, pivots) = (form.pack((0..rank, 0..n), m, cx)?, cx.list(form.pivots().take(rank))?);
    let transform = (form.cols() > n).then(|| form.pack((0..m, n..n + m), m, cx)).transpose()?;
    Ok((Echelon { rows, pivots }, transform))
}

/// Insertion in half words, and then in words if those came far enough. It stops on overflow.
fn in_words(a: DenseView, goal: Goal, budget: &mut Budget) -> Limited<Written> {
    fn of_width<W: Word>(
        (a, goal): (DenseView, Goal),
        rank: &mut usize,
        budget: &mut Budget,
    ) -> Limited<Written> {
        let form = vectorized(
            #[inline(always)]
            || insert::<WordRow<W>>(a, goal, rank, budget),
        )?;
        write(&form, *rank, a, budget.cx)
    }
    let rank = &mut 0;
    match of_width::<i32>((a, goal), rank, budget) {
        // Minors grow about evenly in length, so twice the bits go about twice as far.
        Err(Stop::Overflow) if *rank == 0 || 4 * (*rank + 1) >= a.rows().min(a.cols()) => {
            of_width::<i64>((a, goal), rank, budget)
        }
        result => result,
    }
}

/// How the entries are held.
#[derive(Clone, Copy)]
pub enum Entries {
    /// In vectors of machine words. The strategy declines if one overflows.
    Words,
    Ints,
}

fn written(a: DenseView, goal: Goal, entries: Entries, budget: &mut Budget) -> Limited<Written> {
    match entries {
        Entries::Words => in_words(a, goal, budget),
        Entries::Ints => {
            let (form, rank) = in_ints(a, goal, budget)?;
            write(&form, rank, a, budget.cx)
        }
    }
}

pub fn hermite<'a>(
    a: DenseView,
    entries: Entries,
    limit: Limit,
    cx: &Context,
) -> Attempt<'a, Echelon<Stored>> {
    attempt(limit, cx, |budget| Ok(written(a, Goal::Form, entries, budget)?.0))
}

pub fn transform<'a>(
    a: DenseView,
    entries: Entries,
    limit: Limit,
    cx: &Context,
) -> Attempt<'a, Transform<Stored>> {
    attempt(limit, cx, |budget| {
        let (Echelon { rows, pivots }, unimodular) = written(a, Goal::Transform, entries, budget)?;
        Ok(Transform { form: rows, unimodular: unimodular.unwrap_or_default(), rank: pivots.len() })
    })
}

/// The rows of the transform that give zero rows.
pub fn kernel<'a>(a: DenseView, limit: Limit, cx: &Context) -> Attempt<'a, Stored> {
    let (m, n) = (a.rows(), a.cols());
    attempt(limit, cx, |budget| {
        let (both, rank) = in_ints(a, Goal::Relations, budget)?;
        Ok(both.pack((rank..m, n..n + m), m - rank, cx)?)
    })
}

/// X with X·A = B, if there is one. The form of [A | I] reduces a row [−b | 0] to [0 | x], with x
/// reduced by the kernel, exactly if b is in the lattice.
pub fn solve<'a>(
    a: DenseView,
    b: DenseView,
    limit: Limit,
    cx: &Context,
) -> Attempt<'a, Option<Grid<Integer>>> {
    let (m, n) = (a.rows(), a.cols());
    attempt(limit, cx, |budget| {
        let (mut both, _) = in_ints(a, Goal::Relations, budget)?;
        let mut x = cx.zeros(b.rows(), m)?;
        for i in 0..b.rows() {
            let mut row = IntRow::zeros(n + m, budget)?;
            row.read_at(0, (b, i, 0), budget)?;
            row.negate();
            both.reduce(&mut row, 0, budget)?;
            if row.first_in(0..n).is_some() {
                return Ok(None);
            }
            row.write(n..n + m, &mut x, i, cx)?;
        }
        Ok(Some(x))
    })
}

/// The Hermite form of A stacked on d·I, for d > 0. The rows with the pivot d are left out, unless it is
/// wanted `with_all_rows`.
pub fn hermite_modulo<'a>(
    a: DenseView,
    (d, with_all_rows): (&Integer, bool),
    limit: Limit,
    cx: &Context,
) -> Attempt<'a, Grid<Integer>> {
    attempt(limit, cx, |budget| {
        let (n, d) = (a.cols(), Int::new(d, cx)?);
        let mut form = Form::new(n, n, cx)?;
        for j in (0..n).rev() {
            let mut row = IntRow::zeros(n, budget)?;
            row.put(j, d.copy(cx)?);
            form.insert_row(row, budget)?;
        }
        for (done, lead) in schedule(a, cx)?.into_iter().enumerate() {
            if form.is_identity() {
                break;
            }
            budget.advance(done, n - 1, (a.rows(), n))?;
            let mut row = IntRow::zeros(n, budget)?;
            row.read(a, lead, budget)?;
            form.insert_row(row, budget)?;
        }
        let kept = || (0..n).filter(|&j| with_all_rows || *form.row(j).at(j) != d);
        let mut grid = cx.zeros(kept().count(), n)?;
        kept().enumerate().try_for_each(|(i, j)| form.row(j).write(0..n, &mut grid, i, cx))?;
        Ok(grid)
    })
}

/// The Hermite basis of the integer vectors in the rational span of the rows.
///
/// With H the Hermite basis of the columns, A = Hᵀ·S for rows S that extend to a unimodular matrix.
/// They are found by substitution, from the rows of A at the pivots of H.
pub fn saturation<'a>(a: DenseView, limit: Limit, cx: &Context) -> Attempt<'a, Stored> {
    attempt(limit, cx, |budget| {
        let (columns, n) = (in_ints(a.transposed(), Goal::Form, budget)?.0, a.cols());
        let (rank, mut quotient) = (columns.rank(), Int::ZERO);
        let mut rows = cx.buffer::<IntRow>(rank)?;
        for i in columns.pivots() {
            let mut row = IntRow::zeros(n, budget)?;
            row.read_at(0, (a, i, 0), budget)?;
            for (earlier, col) in rows.iter().zip(columns.pivots()) {
                if !columns.row(col).at(i).is_zero() {
                    row.subtract(columns.row(col).at(i), earlier, 0, budget)?;
                }
            }
            for j in 0..n {
                row.edit(j, |x| {
                    let divided = x.divide(columns.row(i).at(i), &mut quotient, cx);
                    divided.map(|()| std::mem::swap(x, &mut quotient))
                })?;
            }
            rows.push_reserved(row);
        }
        let mut form = Form::new(rank, n, cx)?;
        rows.into_iter().try_for_each(|row| form.insert_row(row, budget).map(drop))?;
        Ok(form.pack((0..rank, 0..n), rank, cx)?)
    })
}
