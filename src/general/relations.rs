//! The left kernel, solutions and the transform: all are relations among the rows of A and of −B.
//!
//! Let A₁ be nonsingular on the last independent rows, and M be −B on the *free* rows of A, which
//! are the others. A vector v extends to a relation exactly when v·M annihilates the group of A₁. So
//! on M the Hermite basis of the relations is the minimal denominator of that group's image, which
//! is the identity but for a few columns, and on A₁ it is −v·M·A₁⁻¹. X·A = B is solvable when the rows
//! for B have pivots 1. Only the rows that are asked for are extended, so the cost follows the rank
//! and the size of the answer.

use super::outer_product::divide;
use super::rank_certificate::predicts;
use super::rank_profile::with_lucky_prime;
use super::row_lattice::row_lattice;
use super::solutions::solutions;
use super::traced::Traced;
use crate::group::{Group, image};
use crate::hermite::{Hermite, minimal_denominator};
use crate::integer::{IntegerMatrix, claim_limbs, gather, rounded_product};
use crate::lifting::Solution;
use crate::massager::profile::Profile;
use crate::massager::search::smith_massager;
use crate::matrix::answers::Transform;
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::matrix::stored::Stored;
use crate::matrix::view::Storage;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::runtime::options::Phase;
use rug::Integer;
use rug::ops::NegAssign;
use std::cmp::Ordering;

/// If M has up to this many rows, their rational solutions are cheaper than the group of A₁.
pub(super) const FEW_SOLUTIONS: usize = 3;

/// The Hermite basis of {x : x·A = 0}.
pub fn left_kernel<'a>(a: impl Into<Traced<'a>>, cx: &Context<'_>) -> Result<Grid<Integer>> {
    let traced @ Traced { view: a, .. } = a.into();
    with_lucky_prime(traced.seen_as(a.upside_down()), cx, |matrix, profile| {
        let problem = Problem { a, b: a.row_range(0..0), matrix, profile };
        let Some(relations) = problem.relations(problem.free(), None, cx)? else {
            unreachable!("B has no rows")
        };
        problem.bear_out(&relations, cx)?.then(|| problem.write_out(relations, cx)).transpose()
    })
}

/// X with X·A = B, each row reduced by the Hermite basis of the kernel, if there is one.
pub fn solve(
    a: DenseView<'_>,
    b: DenseView<'_>,
    cx: &Context<'_>,
) -> Result<Option<Grid<Integer>>> {
    with_lucky_prime(a.upside_down(), cx, |matrix, profile| {
        let problem = Problem { a, b, matrix, profile };
        // With full column rank, a free row above all independent rows depends on those for certain.
        let top = profile.rows.last().filter(|_| profile.other_cols.is_empty());
        let doubtful =
            top.map_or(problem.free(), |top| profile.other_rows.partition_point(|row| row < top));
        let Some(mut relations) = problem.relations(doubtful, None, cx)? else {
            return Ok(Some(None));
        };
        if !problem.bear_out(&relations, cx)? {
            return Ok(None);
        }
        relations.entries.truncate(b.rows());
        let solves = profile.other_cols.is_empty() || {
            let rest = IntegerMatrix::new(b.transposed(), cx)?.submatrix(
                &profile.other_cols,
                &cx.collect(0..b.rows())?,
                cx,
            )?;
            predicts(
                (relations.entries.view(), &1.into()),
                &problem.off_pivots(&relations.support, cx)?,
                &rest,
                cx,
            )?
        };
        solves.then(|| problem.write_out(relations, cx)).transpose().map(Some)
    })
}

/// [H | U], the Hermite form of [A | I]: U is the solution for H, above the kernel.
pub fn transform(a: DenseView<'_>, cx: &Context<'_>) -> Result<Transform<Stored>> {
    with_lucky_prime(a.upside_down(), cx, |matrix, profile| {
        let group = smith_massager(&profile.square, cx)?;
        let Some(mut form) = row_lattice(matrix, profile, group.copy(cx)?, cx)? else {
            return Ok(None);
        };
        let Storage::Dense(b) = form.rows.view().0 else { unreachable!("the form is dense") };
        let problem = Problem { a, b, matrix, profile };
        let Some(unimodular) = problem.transform(group, cx)? else { return Ok(None) };
        form.rows.set_rows(a.rows(), cx)?;
        Ok(Some(Transform { form: form.rows, unimodular: unimodular.into(), rank: profile.rank() }))
    })
}

/// `matrix` is A upside down, and `profile` is its profile. Rows of A are numbered as they are there.
pub(super) struct Problem<'a> {
    pub a: DenseView<'a>,
    pub b: DenseView<'a>,
    pub matrix: &'a IntegerMatrix<'a>,
    pub profile: &'a Profile<'a>,
}

/// A relation for each row of B, and then for each of `own`: that row, plus its entries times the
/// rows of `support`. Those are the rows of A₁, and the free rows whose pivots are not 1.
struct Relations {
    own: Buffer<usize>,
    support: Buffer<usize>,
    entries: Grid<Integer>,
}

impl Problem<'_> {
    /// The solution for a basis B of the row lattice, above the kernel, if the rows of the profile
    /// are the last independent ones. `group` is that of A₁.
    pub fn transform(&self, group: Group, cx: &Context<'_>) -> Result<Option<Grid<Integer>>> {
        let relations = self.relations(self.free(), Some(group), cx)?.expect("B is in the lattice");
        self.is_echelon(&relations).then(|| self.write_out(relations, cx)).transpose()
    }

    fn free(&self) -> usize {
        self.profile.other_rows.len()
    }

    /// The free row at this place of M.
    fn row_at(&self, place: usize) -> usize {
        self.profile.other_rows[self.b.rows() + self.free() - 1 - place]
    }

    /// These rows of M, on the pivot columns.
    fn stack(&self, places: &[usize], cx: &Context<'_>) -> Result<Grid<Integer>> {
        let (cols, count) = (&self.profile.cols, self.b.rows());
        let entry = |i: usize, j: usize| match places[i] {
            place if place < count => self.b.entry(place, cols[j]),
            place => self.a.upside_down().entry(self.row_at(place), cols[j]),
        };
        let mut rows = gather(places.len(), cols.len(), entry, cx)?;
        let negated = places.partition_point(|&place| place < count) * cols.len();
        rows.cells_mut()[..negated].iter_mut().for_each(NegAssign::neg_assign);
        Ok(rows)
    }

    /// The relations for B and for the last `wanted` free rows, on the pivot columns alone. `None` if
    /// there are none for B. `group` is that of A₁, if it is at hand.
    fn relations(
        &self,
        wanted: usize,
        group: Option<Group>,
        cx: &Context<'_>,
    ) -> Result<Option<Relations>> {
        let (count, total, rank) =
            (self.b.rows(), self.b.rows() + self.free(), self.profile.rank());
        let places = cx.collect((0..count).chain(total - wanted..total))?;
        let (mut m, transposed) =
            (self.stack(&cx.collect(0..total)?, cx)?, self.profile.square.transpose(cx)?);
        let (mut exponent, mut y) = (group.as_ref().map(|group| group.factor(0)), None);
        let image = if self.free() == 0 || rank == 0 {
            Group::trivial(total)
        } else if total <= FEW_SOLUTIONS {
            let found =
                solutions(&transposed, &IntegerMatrix::new(m.view(), cx)?, exponent.as_ref(), cx)?;
            let Solution { numerators, denominator, .. } = y.insert(found);
            cx.enter(Phase::Massager)?;
            Group::of_fractions(numerators.view().transposed(), denominator, false, cx)?
        } else {
            let group = group.map_or_else(|| smith_massager(&self.profile.square, cx), Ok)?;
            exponent = Some(group.factor(0));
            image(&group, &IntegerMatrix::new(m.view(), cx)?, cx)?
        };
        let form = minimal_denominator(image, cx)?;
        let nontrivial = cx.collect(form.columns.iter().map(|column| column.len()))?;
        if nontrivial.first().is_some_and(|&place| place < count) {
            return Ok(None);
        }
        let mut c = beyond_identity(&form, &places, cx)?;
        let quotient = if let Some(Solution { numerators, denominator, .. }) = y {
            let entry = |i: usize, j| {
                nontrivial.binary_search(&j).map_or(Integer::new(), |l| c[(i, l)].clone())
                    + u32::from(places[i] == j)
            };
            let rows = cx.grid(places.len(), total, entry)?;
            Some(
                rounded_product(rows.view(), numerators.transpose(cx)?, &denominator, cx)?
                    .transpose(cx)?,
            )
        } else {
            let (t, s) = (self.stack(&nontrivial, cx)?, m.move_rows(&places, cx)?);
            drop(m);
            divide(s, [c.view(), t.view()], (&transposed, exponent.as_ref()), cx)?
        };
        let Some(mut quotient) = quotient else { return Ok(None) };
        let entry = |i, j: usize| match j.checked_sub(rank) {
            None => -std::mem::take(&mut quotient[(i, j)]),
            Some(l) => std::mem::take(&mut c[(i, l)]),
        };
        let mut entries = cx.grid(places.len(), rank + nontrivial.len(), entry)?;
        for mut part in [quotient, c].map(Grid::into_buffer) {
            entries.hold(part.release_pointed_to(part.len()));
        }
        let row_at = |&place: &usize| self.row_at(place);
        let own = cx.collect(places[count..].iter().map(row_at))?;
        let support = self.profile.rows.iter().copied().chain(nontrivial.iter().map(row_at));
        Ok(Some(Relations { own, support: cx.collect(support)?, entries }))
    }

    /// Whether each free row depends only on rows below it.
    fn is_echelon(&self, Relations { own, entries, .. }: &Relations) -> bool {
        let rows = &self.profile.rows;
        own.iter().zip(self.b.rows()..).all(|(own, i)| {
            entries.row(i)[rows.partition_point(|row| row < own)..rows.len()]
                .iter()
                .all(|x| *x == 0)
        })
    }

    /// Whether the relations of the free rows also hold off the pivot columns. That proves the profile.
    fn bear_out(&self, relations: &Relations, cx: &Context<'_>) -> Result<bool> {
        let Relations { own, support, entries } = relations;
        if own.is_empty() || self.profile.other_cols.is_empty() {
            return Ok(self.is_echelon(relations));
        }
        let entries = entries.view().row_range(self.b.rows()..entries.rows());
        Ok(self.is_echelon(relations)
            && predicts(
                (entries, &(-1).into()),
                &self.off_pivots(support, cx)?,
                &self.off_pivots(own, cx)?,
                cx,
            )?)
    }

    /// The transpose of these rows, on the columns without a pivot.
    fn off_pivots(&self, rows: &[usize], cx: &Context<'_>) -> Result<IntegerMatrix<'_>> {
        self.matrix.submatrix(rows, &self.profile.other_cols, cx)?.transpose(cx)
    }

    /// The relations with a column for each row of A, in its own order.
    fn write_out(&self, relations: Relations, cx: &Context<'_>) -> Result<Grid<Integer>> {
        cx.enter(Phase::Output)?;
        let (Relations { own, support, entries }, last) = (relations, self.a.rows() - 1);
        let (count, mut entries) = (entries.rows(), entries.into_buffer());
        let mut rows = cx.empty_grid::<Integer>(count, last + 1)?;
        rows.hold(entries.release_pointed_to(entries.len()));
        rows.hold(claim_limbs(own.len(), 1, cx)?);
        for i in 0..count {
            rows.set_rows(i + 1, cx)?;
            let row = rows.row_mut(i);
            for (j, x) in support.iter().zip(&mut entries[i * support.len()..]) {
                std::mem::swap(&mut row[last - j], x);
            }
            if let Some(free) = i.checked_sub(self.b.rows()) {
                row[last - own[free]] += 1;
            }
            cx.poll()?;
        }
        Ok(rows)
    }
}

/// These rows of a Hermite form less the identity, on its nontrivial columns.
fn beyond_identity(form: &Hermite, rows: &[usize], cx: &Context<'_>) -> Result<Grid<Integer>> {
    let mut c = cx.empty_grid(rows.len(), form.columns.len())?;
    for column in &form.columns {
        c.hold(claim_limbs(
            rows.partition_point(|&row| row <= column.len()),
            bits(column.modulus()),
            cx,
        )?);
    }
    let entry = |i: usize, l: usize| match rows[i].cmp(&form.columns[l].len()) {
        Ordering::Less => form.columns[l].get(rows[i]),
        Ordering::Equal => (form.columns[l].modulus() - 1u32).into(),
        Ordering::Greater => Integer::new(),
    };
    c.fill(rows.len(), entry, cx)?;
    Ok(c)
}
