//! The route to a Hermite form, and to its diagonal.

use super::Planner;
use super::features::Input;
use super::table::*;
use super::tuning::TUNING;
use super::{leading, pool};
use crate::classical::{self, COPY_WORK, Limit, Triangular, general_work, non_pivot_work, pooled};
use crate::matrix::echelon::Echelon;
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::matrix::stored::Stored;
use crate::matrix::support::Lengths;
use crate::matrix::view::MatrixView;
use crate::runtime::error::Result;
use crate::strategy::{self, Attempt, Outcome, done};
use crate::{general, hermite, presolve, sparse};
use rug::Integer;

#[rustfmt::skip]
pub(super) const HERMITE: Table<Echelon<Stored>> = Table { operation: "hermite", rows: &[
    row(ANY, "empty", is_empty, |p| done(Echelon { rows: Grid::no_rows(p.cols).into(), pivots: Vec::new() })),
    row(SPARSE, "sparse elimination", |p| p.a.is_sparse() && is_mostly_zeros(p), |p| sparse::hermite(p.a, p.most_swollen_core(), p.cx)),
    row(DIRECT, "adjugate", |p| p.is_square() && (TUNING.adjugate_order..=8).contains(&p.cols) && p.dense().is_ok_and(|a| *a.entry(p.rows - 1, 0) != 0), |p| stored(classical::adjugate(p.dense()?, p.cx))),
    row(DIRECT, "stack", fits_the_stack, |p| stored(classical::on_the_stack(p.dense()?, p.cx))),
    row(DIRECT, "adjugate", |p| p.is_square() && p.cols <= 16 && !(TUNING.adjugate_order..=8).contains(&p.cols), |p| stored(classical::adjugate(p.dense()?, p.cx))),
    row(DIRECT, "triangular", pool::may_be_basis, triangular),
    row(DIRECT, "words", |p| !fits_the_stack(p) && !p.has_modulus(), |p| stored(classical::in_words(p.dense()?, p.schedule()?, general_work(p.rows, p.cols, 1), p.cx))),
    row(FAST, "leading columns", leading::repays, |p| stored(presolve::leading_columns::hermite(p.dense()?, leading::width(p), p.cx))),
    row(DIRECT, "last minors", suits_last_minors, |p| found(classical::modulo_last_minors(p.dense()?, pool::limit(p, 1), p.cx))),
    row(DIRECT, "pool", suits_pool, |p| found(pooled::hermite(p.dense()?, if is_small(p) { Limit::NONE } else { pool::form_limit(p) }, p.cx))),
    row(DIRECT, "insertion", is_small, |p| insertion(p, Limit::NONE)),
    row(DIRECT, "limited insertion", may_not_swell, |p| limit(p)?.map_or(Ok(Outcome::Declined), |limit| insertion(p, limit))),
    row(FAST, "content", always, |p| stored(presolve::content::hermite(p.dense()?, p.cx))),
    row(FAST, "blocks", always, |p| stored(presolve::blocks::hermite(p.dense()?, p.cx))),
    row(FAST, "modulus", |p| p.rows > p.cols, |p| stored(presolve::modulus::hermite(p.dense()?, p.cx))),
    row(SPARSE, "sparse elimination", |p| !p.a.is_sparse() && is_mostly_zeros(p), |p| sparse::hermite(p.a, p.most_swollen_core(), p.cx)),
    row(DIRECT, "insertion", |p| p.has_long_entries(), |p| insertion(p, Limit::NONE)),
    row(GENERAL, "massager", always, |p| sure(general::hermite(p.dense()?, p.cx))),
    row(PLAIN, "insertion", always, |p| insertion(p, Limit::NONE)),
]};

#[rustfmt::skip]
pub(super) const DIAGONAL: Table<Vec<Integer>> = Table { operation: "diagonal", rows: &[
    row(ANY, "empty", is_empty, |_| done(Vec::new())),
    row(SPARSE, "sparse elimination", is_mostly_zeros, |p| sparse::hermite_diagonal(p.a, p.most_swollen_core(), p.cx)),
    row(FAST.or(PLAIN), "direct form", always, |p| strategy::direct_hermite(p.dense()?, |form| Ok(form.map(Echelon::into_diagonal).into()))),
    row(GENERAL, "massager", always, |p| sure(hermite::diagonal(general::group_of_columns(p.dense()?, p.cx)?.1, p.cx))),
]};

impl Planner<'_> {
    #[inline]
    pub fn hermite(self, a: MatrixView<'_>) -> Result<Echelon<Stored>> {
        HERMITE.run(&self.input(a)?)
    }

    /// The form, if elimination over the integers finds it cheaply, or is the chosen algorithm.
    pub(super) fn direct_hermite(self, a: MatrixView<'_>) -> Result<Option<Echelon>> {
        let planner = Self { kinds: self.kinds.and(DIRECT.or(PLAIN)), ..self };
        HERMITE.try_run(&planner.input(a)?)?.map(|form| form.into_dense(self.cx)).transpose()
    }

    pub fn hermite_diagonal(self, a: MatrixView<'_>) -> Result<Vec<Integer>> {
        DIAGONAL.run(&self.input(a)?)
    }
}

fn fits_the_stack(p: &Input<'_>) -> bool {
    p.rows <= TUNING.stack_rows && p.cols <= classical::STACK_COLS
}

/// Whether the matrix is tall and looks random, and its minors pass two words.
pub(super) fn suits_last_minors(p: &Input<'_>) -> bool {
    p.rows > p.cols
        && (2..=TUNING.pool_side).contains(&p.cols)
        && p.cols as u64 * p.edge_bits() > TUNING.last_minors_bits
        && !p.is_irregular()
}

fn suits_pool(p: &Input<'_>) -> bool {
    pool::suits(p) && !p.has_modulus()
}

fn is_small(p: &Input<'_>) -> bool {
    let has_few = |rows: usize| rows <= TUNING.small_rank || rows + p.cols <= TUNING.small_sides;
    p.cols <= TUNING.small_cols || has_few(p.rows) || has_few(p.nonzero_rows())
}

/// If the rows fill in modulo a long number with short factors, the general path serves better.
fn triangular<'a>(p: &'a Input<'a>) -> Attempt<'a, Echelon<Stored>> {
    let Some(basis) = Triangular::find(p.dense()?, p.cx)? else { return Ok(Outcome::Declined) };
    let limit = if p.cols > TUNING.triangular_order && basis.suits_doubles() {
        Limit::copies(p.rows, p.cols)
    } else {
        Limit::NONE
    };
    stored(basis.hermite(limit, p.cx))
}

fn insertion<'a>(p: &'a Input<'a>, limit: Limit) -> Attempt<'a, Echelon<Stored>> {
    stored(classical::in_integers(p.dense()?, p.schedule()?, limit, p.cx))
}

fn may_not_swell(p: &Input<'_>) -> bool {
    let last_row_is_long = || {
        let last = p.schedule().ok().and_then(|rows| rows.order.last());
        last.is_some_and(|lead| {
            p.a.row_nonzeros(lead.row).any(|(_, x)| gmp::bits(x) as u64 > TUNING.short_bits)
        })
    };
    let is_tried = || suits_pool(p) && p.lengths().longest <= TUNING.pool_bits;
    (p.is_nearly_echelon() || p.has_light_lines() || last_row_is_long()) && !is_tried()
}

/// What insertion in GMP integers may spend, if it has any promise.
fn limit(p: &Input<'_>) -> Result<Option<Limit>> {
    let (a, lengths, order) = (p.dense()?, p.lengths(), &p.schedule()?.order);
    let (work, is_short) =
        (|bits| general_work(p.rows, p.cols, bits), lengths.longest <= TUNING.short_bits);
    let limit = Limit::work(if p.is_nearly_echelon() {
        COPY_WORK * (p.rows * p.cols) as u64 + work(lengths.longest) / TUNING.echelon_share
    } else if is_short || p.has_modulus() {
        // Unit pivots or the modulus serve better.
        return Ok(None);
    } else if p.has_light_lines() && lengths.longest > 32 {
        work(lengths.mean) / TUNING.sparse_share
    } else {
        0
    });
    if is_short {
        return Ok(Some(limit));
    }
    // Columns past the pivots may swell: they cost the general path as much.
    let first = order.iter().map(|lead| lead.col).min().unwrap_or(0);
    let cols = p.cols.min(first + order.len());
    let watched = if cols == p.cols { lengths } else { Lengths::new(a.col_range(0..cols).into()) };
    let rest = non_pivot_work(cols - first, p.cols - cols, lengths.mean);
    // Whoever asks for a direct form has another way to go on, which does not solve for them.
    let rest = if p.planner.kinds.meets(GENERAL) { rest } else { 0 };
    let most = work(lengths.mean).saturating_mul(TUNING.unswollen_factor).saturating_add(rest);
    Ok(Some(limit.or_while_short(most, cols, 3 * watched.heaviest_row / 2 + 32 * cols as u64)))
}
