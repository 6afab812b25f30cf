//! The routes to the rank, and to the pivot columns.

use super::cost::{self, general_work};
use super::features::Input;
use super::table::*;
use super::tuning::TUNING;
use super::{Planner, handover, orders};
use crate::classical::bareiss;
use crate::matrix::view::MatrixView;
use crate::presolve::leading_columns;
use crate::runtime::error::Result;
use crate::strategy::{self, Attempt, Outcome, done};
use crate::{general, sparse};

/// Its input has no more columns than rows.
#[rustfmt::skip]
pub(super) const RANK: Table<usize> = Table { operation: "rank", rows: &[
    row(ANY, "empty", is_empty, |_| done(0)),
    row(FAST, "staircase", has_zero_corner, by_staircase),
    row(SPARSE, "sparse full rank", has_sparse_nonunits, |p| sparse::full_rank(p.a, p.cx)),
    row(SPARSE, "sparse elimination", suits_sparse_elimination, by_sparse_elimination),
    row(FAST, "primes", always, by_primes),
    row(FAST, "leading columns", has_many_columns_past_the_rank, by_leading_columns),
    row(FAST.or(PLAIN), "Bareiss", always, by_bareiss),
    row(FAST, "short relations", has_long_entries, by_relations_of_rows),
    row(GENERAL, "rank profile", always, |p| done(general::pivots(p.dense()?, p.cx)?.len())),
]};

#[rustfmt::skip]
pub(super) const PIVOTS: Table<Vec<usize>> = Table { operation: "pivots", rows: &[
    row(ANY, "empty", is_empty, |_| done(Vec::new())),
    row(SPARSE, "sparse elimination", is_mostly_zeros, |p| orders::pivots(p.a, p.cx)),
    row(FAST, "full rank", always, first_columns),
    row(FAST.or(PLAIN), "direct form", always, pivots_of_direct_form),
    row(GENERAL, "rank profile", always, |p| sure(general::pivots(p.dense()?, p.cx))),
]};

impl Planner<'_> {
    #[inline]
    pub fn rank(self, a: MatrixView<'_>) -> Result<usize> {
        RANK.run(&self.input(if a.rows() < a.cols() { a.transposed() } else { a })?)
    }

    pub fn pivots(self, a: MatrixView<'_>) -> Result<Vec<usize>> {
        PIVOTS.run(&self.input(a)?)
    }
}

/// Whether a sparse matrix has entries other than ±1, which are all pivots modulo a prime.
fn has_sparse_nonunits(p: &Input<'_>) -> bool {
    suits_sparse_elimination(p) && p.a.nonzeros().any(|(_, _, x)| x.significant_bits() > 1)
}

fn has_long_entries(p: &Input<'_>) -> bool {
    p.sampled_lengths().mean > TUNING.short_relations_bits
}

fn by_staircase<'a>(p: &'a Input<'a>) -> Attempt<'a, usize> {
    found(general::rank_by_staircase(p.dense()?, p.cx))
}

fn by_sparse_elimination<'a>(p: &'a Input<'a>) -> Attempt<'a, usize> {
    sparse::rank(p.a, handover::if_filled(p), p.cx)
}

fn by_primes<'a>(p: &'a Input<'a>) -> Attempt<'a, usize> {
    found(general::rank_by_primes(p.dense()?, TUNING.rank_primes.min(p.cols), p.cx))
}

fn by_leading_columns<'a>(p: &'a Input<'a>) -> Attempt<'a, usize> {
    leading_columns::kernel(p.dense()?, leading_width(p), p.cx)?
        .then(|kernel| done(p.rows - kernel.rows()))
}

/// The proof of a rank takes a few solutions and no Hermite form: about a third of the general path.
fn by_bareiss<'a>(p: &'a Input<'a>) -> Attempt<'a, usize> {
    bareiss::rank(p.dense()?, cost::for_insertion(p, general_work(p, 1) / 3), p.cx)
}

/// The rank of the transpose, if the rows have far shorter relations than the columns.
fn by_relations_of_rows<'a>(p: &'a Input<'a>) -> Attempt<'a, usize> {
    match general::has_short_relations(p.dense()?, p.cx)? {
        true => done(general::pivots(p.dense()?.transposed(), p.cx)?.len()),
        false => Ok(Outcome::Declined),
    }
}

fn first_columns<'a>(p: &'a Input<'a>) -> Attempt<'a, Vec<usize>> {
    let is_full = general::has_full_rank(p.dense()?.col_range(0..p.side()), p.cx)?;
    found(is_full.then(|| p.cx.list(0..p.side())).transpose())
}

fn pivots_of_direct_form<'a>(p: &'a Input<'a>) -> Attempt<'a, Vec<usize>> {
    strategy::direct_hermite(p.dense()?, |form| Ok(form.map(|form| form.pivots).into()))
}
