//! The Hermite form with its diagonal and its pivots, the saturation, and the Howell form.
//!
//! After an ordered elimination, the substitutions and the forms of the core's blocks make an
//! echelon form. After a free one, [`super::from_null_space`] finds it.

use super::blocks::{self, Block};
use super::convert::{Compact, Triplets, push_sizes, row_of, write, write_single};
use super::from_null_space::Goal;
use super::ring::Ring;
use super::rows::{Row, Rows};
use super::sweep::{Keep, Sweep};
use super::system::{Eliminated, Job, System};
use super::{from_null_space, modular, reduce};
use crate::integer::Int;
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
use rug::Integer;

/// A block that has more than this many eighths of the cells of the matrix is no smaller a problem.
const MOST_EIGHTHS: usize = 6;
/// A block of [A | I] is wide and has long entries. Past this many eighths, the dense code does
/// better on A.
const MOST_EIGHTHS_WITH_IDENTITY: usize = 1;

/// Rows in echelon form with positive pivots, on the nonzero columns of a matrix.
struct Form {
    rows: Rows,
    /// Where those columns are in the matrix.
    places: Buffer<usize>,
}

/// The Hermite form, without zero rows.
pub fn hermite<'a>(a: MatrixView, cx: &'a Context) -> Result<Job<'a, Echelon<Stored>>> {
    let n = a.cols();
    Ok(over_z(a, Goal::Module, cx)?.then(move |form: Form| {
        let pivots = form.pivots(cx)?;
        done(Echelon { rows: form.write(n, &Ring::INTEGERS, false, cx)?, pivots })
    }))
}

/// The Hermite basis of the integer vectors in the rational row space.
pub fn saturation<'a>(a: MatrixView, cx: &'a Context) -> Result<Job<'a, Stored>> {
    let n = a.cols();
    let write = move |form: Form| done(form.write(n, &Ring::INTEGERS, false, cx)?);
    Ok(over_z(a, Goal::Saturation, cx)?.then(write))
}

pub fn hermite_diagonal<'a>(a: MatrixView, cx: &'a Context) -> Result<Job<'a, Vec<Integer>>> {
    Ok(over_z(a, Goal::Module, cx)?.then(move |Form { rows, .. }| {
        let mut diagonal = cx.buffer(rows.len())?;
        push_sizes(rows.iter().map(|row| &row.lead().value), &mut diagonal, cx)?;
        done(diagonal.into_vec())
    }))
}

pub fn pivots<'a>(a: MatrixView, cx: &'a Context) -> Result<Job<'a, Vec<usize>>> {
    Ok(over_z(a, Goal::Pivots, cx)?.then(move |form: Form| done(form.pivots(cx)?)))
}

/// The Howell form. If it is `with_all_rows`, each column without a pivot gets a row with N there,
/// which makes it the Hermite form of A stacked on N·I.
pub fn howell_form<'a>(
    a: MatrixView,
    ring: Ring,
    with_all_rows: bool,
    cx: &'a Context,
) -> Result<Job<'a, Stored>> {
    let (n, residues) = (a.cols(), Triplets::new(a, cx)?.over(&ring, &[], cx)?);
    let job = echelon(residues, ring.clone(), Goal::Module, MOST_EIGHTHS, cx)?;
    Ok(job.then(move |form: Form| done(form.write(n, &ring, with_all_rows, cx)?)))
}

/// The Hermite form of [A | I].
pub fn transform<'a>(a: MatrixView, cx: &'a Context) -> Result<Job<'a, Transform<Stored>>> {
    let (m, n, joined) = (a.rows(), a.cols(), Triplets::new(a, cx)?.beside_identity(cx)?);
    let job = echelon(joined, Ring::INTEGERS, Goal::Module, MOST_EIGHTHS_WITH_IDENTITY, cx)?;
    Ok(job.then(move |Form { mut rows, places }| {
        cx.enter(Phase::Output)?;
        reduce::above_pivots(&mut rows, places.len(), &Ring::INTEGERS, cx)?;
        let own = places.partition_point(|&j| j < n) as u32;
        let rank = rows.partition_point(|row| row.lead().col < own);
        let (mut form, mut unimodular) =
            (Sparse::with_room(m, n, 0, cx)?, Sparse::with_room(m, m, 0, cx)?);
        for Row { entries, .. } in rows {
            let (left, right) = entries.split_at(entries.partition_point(|entry| entry.col < own));
            write(left, |j| places[j as usize], &mut form, cx)?;
            write(right, |j| places[j as usize] - n, &mut unimodular, cx)?;
        }
        done(Transform { form: form.into(), unimodular: unimodular.into(), rank })
    }))
}

impl Form {
    fn pivots(&self, cx: &Context) -> Result<Vec<usize>> {
        cx.list(self.rows.iter().map(|row| self.places[row.lead().col as usize]))
    }

    /// The canonical form, with `n` columns. `with_all_rows` is as for [`howell_form`].
    fn write(self, n: usize, ring: &Ring, with_all_rows: bool, cx: &Context) -> Result<Stored> {
        let (Self { mut rows, places }, filler) = (self, ring.modulus().filter(|_| with_all_rows));
        cx.enter(Phase::Output)?;
        reduce::above_pivots(&mut rows, places.len(), ring, cx)?;
        let singles = if filler.is_some() { n - rows.len() } else { 0 };
        let entries = rows.entries().saturating_add(singles);
        let mut form = Sparse::with_room(rows.len() + singles, n, entries, cx)?;
        let fill_to = |end: usize, form: &mut Sparse| match filler {
            Some(modulus) => {
                (form.rows()..end).try_for_each(|j| write_single(j, modulus, form, cx))
            }
            None => Ok(()),
        };
        for mut row in rows {
            fill_to(places[row.lead().col as usize], &mut form)?;
            ring.modulus().map_or(Ok(()), |modulus| row.make_positive(modulus, cx))?;
            write(&row.entries, |j| places[j as usize], &mut form, cx)?;
        }
        fill_to(n, &mut form).map(|()| form.into())
    }
}

fn over_z<'a>(a: MatrixView, goal: Goal, cx: &'a Context) -> Result<Job<'a, Form>> {
    echelon(Triplets::new(a, cx)?, Ring::INTEGERS, goal, MOST_EIGHTHS, cx)
}

/// Over Z, the job declines if a block with more than so many `eighths` of the cells is left.
fn echelon<'a>(
    a: Triplets,
    ring: Ring,
    goal: Goal,
    eighths: usize,
    cx: &'a Context,
) -> Result<Job<'a, Form>> {
    let most_cells = a.shape[0].saturating_mul(a.shape[1]) / 8 * eighths;
    let Compact { rows, col_places: places, .. } = a.compact(cx)?;
    let keep = if goal == Goal::Module { Keep::Module } else { Keep::RationalSpan };
    let (cols, wants_unit_pivots) = (places.len(), goal == Goal::Saturation);
    let system = System { rows, cols, ring, keep, wants_unit_pivots, solutions: 0 };
    let finish = Box::new(move |eliminated| match eliminated {
        Eliminated::Ordered(sweep) if sweep.steps.ring.is_modular() => {
            done(howell_rows(sweep, cx)?)
        }
        Eliminated::Ordered(sweep) => hermite_rows(sweep, goal, most_cells, cx),
        Eliminated::Free(steps, found, rows) => {
            from_null_space::echelon(steps, found, rows, goal, cx)
        }
    });
    Ok(Job { system, finish }.then(move |mut rows: Rows| {
        reduce::put_in_order(&mut rows);
        done(Form { rows, places })
    }))
}

/// The relations that these substitutions stand for.
fn relations(mut substitutions: Rows, cx: &Context) -> Result<Rows> {
    for row in substitutions.iter_mut() {
        row.negate();
        row.insert(row.id, Int::ONE, cx)?;
        row.count_pass(cx)?;
    }
    Ok(substitutions)
}

fn howell_rows(sweep: Sweep, cx: &Context) -> Result<Rows> {
    let (is_echelon, cols, Sweep { steps, core, .. }) =
        (sweep.is_complete(), sweep.steps.cols(), sweep);
    let mut rows = relations(steps.substitutions, cx)?;
    if is_echelon {
        return rows.extend(core, cx).map(|()| rows);
    }
    for block in blocks::split(core, cols, cx)? {
        modular::blocks::howell_form(block, &steps.ring, &mut rows, cx)?;
    }
    Ok(rows)
}

fn hermite_rows<'a>(
    Sweep { steps, core, .. }: Sweep,
    goal: Goal,
    most_cells: usize,
    cx: &'a Context,
) -> Attempt<'a, Rows> {
    let (blocks, mut open) = (blocks::split(core, steps.cols(), cx)?, Buffer::default());
    let mut rows = relations(steps.substitutions, cx)?;
    for block in blocks {
        if goal != Goal::Saturation && block.is_echelon(cx)? {
            rows.extend(block.rows, cx)?;
        } else if block.rows.len() * block.cols.len() > most_cells {
            return Ok(Outcome::Declined);
        } else {
            open.push(block, cx)?;
        }
    }
    blocks::fold(open.into_iter(), rows, move |mut rows: Rows, mut block: Block| {
        let matrix = block.take_dense(cx)?;
        if goal == Goal::Pivots {
            return strategy::pivots(matrix, move |pivots: Vec<usize>| {
                rows.extend(Rows::units(pivots.iter().map(|&j| block.cols[j]), cx)?, cx)?;
                done(rows)
            });
        }
        let mut join = move |form: Grid<Integer>, rank: usize| {
            (0..rank).try_for_each(|i| rows.push(row_of(0, form.row(i), &block.cols, cx)?, cx))?;
            done(std::mem::take(&mut rows))
        };
        if goal == Goal::Module {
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
