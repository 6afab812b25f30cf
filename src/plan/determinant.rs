//! The route to the determinant of a square matrix.

use super::cost::{self, determinant_work};
use super::features::Input;
use super::table::*;
use super::tuning::TUNING;
use super::{Planner, handover};
use crate::classical::{bareiss, diagonal_product, minors};
use crate::matrix::view::MatrixView;
use crate::runtime::error::Result;
use crate::strategy::{Attempt, done};
use crate::{general, sparse};
use rug::Integer;

#[rustfmt::skip]
pub(super) const DETERMINANT: Table<Integer> = Table { operation: "determinant", rows: &[
    row(ANY, "empty", is_empty, |_| done(1.into())),
    row(FAST, "diagonal product", has_zero_corner, by_diagonal),
    row(FAST, "minors", has_few_minors, |p| found(minors::determinant(p.dense()?, p.cx))),
    row(SPARSE, "sparse elimination", is_large_and_sparse, by_sparse_elimination),
    row(FAST.or(PLAIN), "Bareiss", always, by_bareiss),
    row(FAST, "multimodular", is_small, by_primes),
    row(GENERAL, "massager", always, |p| sure(general::determinant(p.traced()?, p.cx))),
]};

impl Planner<'_> {
    #[inline]
    pub fn determinant(self, a: MatrixView<'_>) -> Result<Integer> {
        DETERMINANT.run(&self.input(a)?)
    }
}

fn has_few_minors(p: &Input<'_>) -> bool {
    p.rows <= minors::MOST_ORDER
}

fn is_small(p: &Input<'_>) -> bool {
    p.rows <= TUNING.multimodular_order
}

/// A small matrix fills in, or else suits Bareiss's elimination as well.
fn is_large_and_sparse(p: &Input<'_>) -> bool {
    !is_small(p) && is_large_or_has_sparse_units(p)
}

fn by_diagonal<'a>(p: &'a Input<'a>) -> Attempt<'a, Integer> {
    found(diagonal_product::determinant(p.dense()?, p.cx))
}

fn by_sparse_elimination<'a>(p: &'a Input<'a>) -> Attempt<'a, Integer> {
    sparse::determinant(p.a, handover::if_filled_or_swollen(p), p.cx)
}

fn by_bareiss<'a>(p: &'a Input<'a>) -> Attempt<'a, Integer> {
    bareiss::determinant(p.dense()?, cost::paced(p, determinant_work(p)), p.cx)
}

fn by_primes<'a>(p: &'a Input<'a>) -> Attempt<'a, Integer> {
    found(general::multimodular_determinant(p.dense()?, p.cx))
}
