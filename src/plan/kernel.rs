//! The routes to the left kernel and to the saturation.

use super::cost::{self, relations_work};
use super::features::Input;
use super::table::*;
use super::{Planner, handover, orders};
use crate::classical::{insertion, one_column};
use crate::general;
use crate::matrix::grid::Grid;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::presolve::leading_columns;
use crate::runtime::error::Result;
use crate::strategy::{Attempt, done};

#[rustfmt::skip]
pub(super) const KERNEL: Table<Stored> = Table { operation: "kernel", rows: &[
    row(ANY, "empty", is_empty, |p| sure(Stored::identity(p.rows, p.cx))),
    row(FAST, "one column", is_dense_column, |p| found(one_column::kernel(p.dense()?, p.cx))),
    row(FAST, "full rank", may_have_independent_rows, no_relations),
    row(SPARSE, "sparse elimination", has_sparse_units, sparse_kernel),
    row(FAST, "leading columns", has_low_rank_and_long_entries, kernel_of_leading_columns),
    row(FAST.or(PLAIN), "insertion", always, kernel_by_insertion),
    row(GENERAL, "relations", always, |p| sure(general::left_kernel(p.traced()?, p.cx))),
]};

#[rustfmt::skip]
pub(super) const SATURATION: Table<Stored> = Table { operation: "saturation", rows: &[
    row(ANY, "empty", is_empty, |p| done(Grid::no_rows(p.cols).into())),
    row(FAST, "full rank", may_have_independent_columns, all_vectors),
    row(SPARSE, "sparse elimination", is_mostly_zeros, sparse_saturation),
    row(FAST.or(PLAIN), "insertion", always, saturation_by_insertion),
    row(GENERAL, "rational span", always, |p| sure(general::saturation(p.dense()?, p.cx))),
]};

impl Planner<'_> {
    #[inline]
    pub fn kernel(self, a: MatrixView<'_>) -> Result<Stored> {
        KERNEL.run(&self.input(a)?)
    }

    #[inline]
    pub fn saturation(self, a: MatrixView<'_>) -> Result<Stored> {
        SATURATION.run(&self.input(a)?)
    }
}

fn may_have_independent_rows(p: &Input<'_>) -> bool {
    p.rows <= p.cols && !suits_sparse_elimination(p)
}

fn may_have_independent_columns(p: &Input<'_>) -> bool {
    p.rows >= p.cols && !suits_sparse_elimination(p)
}

/// Whether the rank is shown to be full, by the places in which the rows start or else by one prime.
fn has_full_rank(p: &Input<'_>) -> Result<bool> {
    let a = p.dense()?;
    let tall = if p.rows < p.cols { a.transposed() } else { a };
    let rank = if has_zero_corner(p) { general::rank_by_staircase(tall, p.cx)? } else { None };
    rank.map_or_else(|| general::has_full_rank(a, p.cx), |rank| Ok(rank == p.side()))
}

fn no_relations<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    let is_full = p.rows <= p.cols && has_full_rank(p)?;
    Ok(is_full.then(|| Grid::no_rows(p.rows).into()).into())
}

fn all_vectors<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    let is_full = p.rows >= p.cols && has_full_rank(p)?;
    found(is_full.then(|| Stored::identity(p.cols, p.cx)).transpose())
}

fn sparse_kernel<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    stored(orders::kernel(p.a, handover::if_core_is_large(p), p.cx))
}

fn sparse_saturation<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    orders::saturation(p.a, handover::if_filled(p), p.cx)
}

fn kernel_of_leading_columns<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    stored(leading_columns::kernel(p.dense()?, leading_width(p), p.cx))
}

fn kernel_by_insertion<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    let limit = cost::for_insertion(p, relations_work(p, 1 + p.rows - p.side()));
    insertion::kernel(p.dense()?, limit, p.cx)
}

fn saturation_by_insertion<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    let limit = cost::for_insertion(p, relations_work(p, 1 + p.cols - p.side()));
    insertion::saturation(p.dense()?, limit, p.cx)
}
