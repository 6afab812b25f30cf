//! The route to a Hermite form, and to its diagonal.

use super::Planner;
use super::cost::{self, general_work};
use super::features::Input;
use super::table::*;
use super::tuning::TUNING;
use super::{handover, orders};
use crate::classical::insertion::{self, Entries};
use crate::classical::{adjugate, last_minors, stack, triangular};
use crate::matrix::echelon::Echelon;
use crate::matrix::grid::Grid;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::presolve::{blocks, content, leading_columns, modulus};
use crate::runtime::error::Result;
use crate::strategy::{self, Attempt, done};
use crate::{general, hermite};
use rug::Integer;

type Form = Echelon<Stored>;

#[rustfmt::skip]
pub(super) const HERMITE: Table<Form> = Table { operation: "hermite", rows: &[
    row(ANY, "empty", is_empty, without_rows),
    row(SPARSE, "sparse elimination", is_stored_sparse, by_sparse_elimination),
    row(DIRECT, "adjugate", is_small_square, |p| stored(adjugate::hermite(p.dense()?, p.cx))),
    row(DIRECT, "stack", fits_the_stack, |p| stored(stack::hermite(p.dense()?, p.cx))),
    row(DIRECT, "triangular", may_be_lower_basis, by_triangle),
    row(DIRECT, "modulus", may_hold_a_modulus, |p| stored(modulus::hermite(p.dense()?, p.cx))),
    row(DIRECT, "words", exceeds_the_stack, in_words),
    row(DIRECT, "leading columns", has_many_columns_past_the_rank, by_leading_columns),
    row(DIRECT, "last minors", is_thin_with_long_minors, by_last_minors),
    row(DIRECT.or(PLAIN), "insertion", always, by_insertion),
    row(FAST, "content", always, |p| stored(content::hermite(p.dense()?, p.cx))),
    row(FAST, "blocks", always, |p| stored(blocks::hermite(p.dense()?, p.cx))),
    row(SPARSE, "sparse elimination", is_large_or_has_sparse_units, by_sparse_elimination),
    row(GENERAL, "massager", always, |p| sure(general::hermite(p.dense()?, p.cx))),
]};

#[rustfmt::skip]
pub(super) const DIAGONAL: Table<Vec<Integer>> = Table { operation: "diagonal", rows: &[
    row(ANY, "empty", is_empty, |_| done(Vec::new())),
    row(SPARSE, "sparse elimination", is_mostly_zeros, sparse_diagonal),
    row(FAST.or(PLAIN), "direct form", always, diagonal_of_direct_form),
    row(GENERAL, "massager", always, diagonal_of_massager),
]};

impl Planner<'_> {
    #[inline]
    pub fn hermite(self, a: MatrixView<'_>) -> Result<Form> {
        HERMITE.run(&self.input(a)?)
    }

    pub(super) fn direct_hermite(self, a: MatrixView<'_>) -> Result<Option<Echelon>> {
        HERMITE.run_direct(&self.input(a)?)?.map(|form| form.into_dense(self.cx)).transpose()
    }

    pub fn hermite_diagonal(self, a: MatrixView<'_>) -> Result<Vec<Integer>> {
        DIAGONAL.run(&self.input(a)?)
    }
}

fn is_small_square(p: &Input<'_>) -> bool {
    let orders = TUNING.adjugate_order..=adjugate::MOST_ORDER;
    p.is_square() && orders.contains(&p.cols) && !has_zero_corner(p)
}

fn fits_the_stack(p: &Input<'_>) -> bool {
    p.rows <= TUNING.stack_rows && p.cols <= stack::MOST_COLS
}

fn exceeds_the_stack(p: &Input<'_>) -> bool {
    !fits_the_stack(p)
}

/// Whether the matrix is tall, has few columns and looks random, and its minors pass two words.
fn is_thin_with_long_minors(p: &Input<'_>) -> bool {
    p.rows > p.cols
        && (2..=TUNING.last_minors_cols).contains(&p.cols)
        && p.cols as u64 * p.edge_bits() > TUNING.last_minors_bits
        && !loses_rank_modulo_two(p)
}

fn without_rows<'a>(p: &'a Input<'a>) -> Attempt<'a, Form> {
    done(Echelon { rows: Grid::no_rows(p.cols).into(), pivots: Vec::new() })
}

fn by_sparse_elimination<'a>(p: &'a Input<'a>) -> Attempt<'a, Form> {
    orders::hermite(p.a, handover::if_filled_or_swollen(p), p.cx)
}

fn by_triangle<'a>(p: &'a Input<'a>) -> Attempt<'a, Form> {
    stored(triangular::hermite(p.dense()?, p.cx))
}

fn in_words<'a>(p: &'a Input<'a>) -> Attempt<'a, Form> {
    insertion::hermite(p.dense()?, Entries::Words, cost::limit_in_words(p), p.cx)
}

fn by_leading_columns<'a>(p: &'a Input<'a>) -> Attempt<'a, Form> {
    stored(leading_columns::hermite(p.dense()?, leading_width(p), p.cx))
}

fn by_last_minors<'a>(p: &'a Input<'a>) -> Attempt<'a, Form> {
    stored(last_minors::hermite(p.dense()?, cost::total(p, general_work(p, 0)), p.cx))
}

fn by_insertion<'a>(p: &'a Input<'a>) -> Attempt<'a, Form> {
    let limit = cost::for_insertion(p, cost::hermite_work(p));
    insertion::hermite(p.dense()?, Entries::Ints, limit, p.cx)
}

fn sparse_diagonal<'a>(p: &'a Input<'a>) -> Attempt<'a, Vec<Integer>> {
    orders::hermite_diagonal(p.a, handover::if_filled_or_swollen(p), p.cx)
}

fn diagonal_of_direct_form<'a>(p: &'a Input<'a>) -> Attempt<'a, Vec<Integer>> {
    strategy::direct_hermite(p.dense()?, |form| {
        found(form.map(|form| form.into_diagonal(p.cx)).transpose())
    })
}

fn diagonal_of_massager<'a>(p: &'a Input<'a>) -> Attempt<'a, Vec<Integer>> {
    let (_, group) = general::group_of_columns(p.dense()?, p.cx)?;
    sure(hermite::diagonal(group, p.cx))
}
