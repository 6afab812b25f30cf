//! The route to the determinant of a square matrix.

use super::Planner;
use super::pool;
use super::table::*;
use crate::classical::pooled;
use super::tuning::TUNING;
use crate::classical;
use crate::general;
use crate::matrix::view::MatrixView;
use crate::runtime::error::Result;
use crate::sparse;
use crate::strategy::done;
use rug::Integer;

#[rustfmt::skip]
pub(super) const DETERMINANT: Table<Integer> = Table { operation: "determinant", rows: &[
    row(ANY, "empty", is_empty, |_| done(1.into())),
    row(FAST, "pool", pool::suits, |p| found(pooled::determinant(p.dense()?, pool::limit(p), p.cx))),
    row(FAST, "minors", |p| p.rows <= TUNING.minors_order, |p| Ok(classical::minors::determinant(p.dense()?, p.cx)?.into())),
    row(SPARSE, "sparse elimination", is_mostly_zeros, |p| sparse::determinant(p.a, p.cx)),
    row(FAST, "Bareiss", |p| p.has_long_entries(), |p| sure(classical::determinant(p.dense()?, p.cx))),
    row(FAST, "multimodular", |p| p.rows <= TUNING.multimodular_order, |p| Ok(general::multimodular_determinant(p.dense()?, p.cx)?.into())),
    row(GENERAL, "massager", always, |p| sure(general::determinant(p.dense()?, p.cx))),
    row(PLAIN, "Bareiss", always, |p| sure(classical::determinant(p.dense()?, p.cx))),
]};

impl Planner<'_> {
    #[inline]
    pub fn determinant(self, a: MatrixView<'_>) -> Result<Integer> {
        DETERMINANT.run(&self.input(a)?)
    }
}
