//! The routes to the rank, and to the pivot columns.

use super::Planner;
use super::features::Input;
use super::table::*;
use super::tuning::TUNING;
use super::{leading, pool};
use crate::classical::pooled;
use crate::general;
use crate::matrix::view::MatrixView;
use crate::presolve::leading_columns;
use crate::runtime::error::Result;
use crate::sparse;
use crate::strategy::{self, Attempt, Outcome, done};

/// Its input has no more columns than rows.
#[rustfmt::skip]
pub(super) const RANK: Table<usize> = Table { operation: "rank", rows: &[
    row(ANY, "empty", is_empty, |_| done(0)),
    row(FAST, "staircase", |p| p.cols > TUNING.small_cols && p.has_zero_corner(), |p| found(general::rank_by_staircase(p.dense()?, p.cx))),
    row(FAST, "primes", |p| suits_one_prime(p) || !has_sparse_units(p), by_primes),
    row(SPARSE, "sparse elimination", has_sparse_units, |p| sparse::rank(p.a, p.most_filled_core(), p.cx)),
    row(FAST, "leading columns", leading::repays, |p| leading_columns::kernel(p.dense()?, leading::width(p), p.cx)?.then(|kernel| done(p.rows - kernel.rows()))),
    row(FAST, "pool", suits_pool, |p| found(pooled::rank(p.dense()?, pool::limit(p, 1), p.cx))),
    row(FAST, "short relations", is_long_and_dense, by_rows),
    row(FAST, "rank profile", has_failed_elimination, |p| done(general::pivots(p.dense()?, p.cx)?.len())),
    row(ANY, "pivots", always, |p| strategy::pivots(p.dense()?, |pivots| done(pivots.len()))),
]};

#[rustfmt::skip]
pub(super) const PIVOTS: Table<Vec<usize>> = Table { operation: "pivots", rows: &[
    row(ANY, "empty", is_empty, |_| done(Vec::new())),
    row(SPARSE, "sparse elimination", is_mostly_zeros, |p| sparse::pivots(p.a, p.cx)),
    row(FAST, "full rank", |p| p.depth() == 0, |p| Ok(general::has_full_rank(p.dense()?.col_range(0..p.side()), p.cx)?.then(|| (0..p.side()).collect()).into())),
    row(FAST.or(PLAIN), "direct form", always, |p| strategy::direct_hermite(p.dense()?, |form| Ok(form.map(|form| form.pivots).into()))),
    row(GENERAL, "rank profile", always, |p| sure(general::pivots(p.dense()?, p.cx))),
]};

/// Unit pivots are quicker than a second prime, unless the matrix is small.
fn by_primes<'a>(p: &'a Input<'a>) -> Attempt<'a, usize> {
    found(match p.cols > TUNING.irregular_side && has_sparse_units(p) {
        true => general::has_full_rank(p.dense()?, p.cx).map(|is_full| is_full.then_some(p.cols)),
        false => general::rank_by_primes(p.dense()?, TUNING.rank_primes.min(p.cols), p.cx),
    })
}

/// Long minors are dearer than a few solutions.
fn suits_pool(p: &Input<'_>) -> bool {
    let is_short = || p.cols <= TUNING.pool_side || p.lengths().longest <= TUNING.pool_rank_bits;
    pool::fits(p) && ((pool::suits(p) && is_short()) || p.is_nearly_echelon())
}

/// Whether a sparse elimination or a pool has given up. The table of pivots would try one again.
fn has_failed_elimination(p: &Input<'_>) -> bool {
    match is_mostly_zeros(p) {
        true => p.cols > TUNING.pool_order && has_sparse_units(p),
        false => suits_pool(p) && !p.has_long_entries(),
    }
}

fn is_long_and_dense(p: &Input<'_>) -> bool {
    let bits = if p.a.is_sparse() { p.lengths().longest } else { p.edge_bits() };
    bits > TUNING.short_bits && p.side() > TUNING.small_cols
}

/// The rank of the transpose, if the relations among the rows are far shorter than those among the columns.
fn by_rows<'a>(p: &'a Input<'a>) -> Attempt<'a, usize> {
    match general::has_short_relations(p.dense()?, p.cx)? {
        true => done(general::pivots(p.dense()?.transposed(), p.cx)?.len()),
        false => Ok(Outcome::Declined),
    }
}

impl Planner<'_> {
    #[inline]
    pub fn rank(self, a: MatrixView<'_>) -> Result<usize> {
        RANK.run(&self.input(if a.rows() < a.cols() { a.transposed() } else { a })?)
    }

    pub fn pivots(self, a: MatrixView<'_>) -> Result<Vec<usize>> {
        PIVOTS.run(&self.input(a)?)
    }
}
