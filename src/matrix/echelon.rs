//! A row-style Hermite form of any shape, written out.

use super::grid::Grid;
use super::stored::Stored;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use rug::Integer;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Echelon<M = Grid<Integer>> {
    /// One row for each pivot, then any number of zero rows.
    pub rows: M,
    /// The pivot columns, increasing.
    pub pivots: Vec<usize>,
}

impl Echelon {
    pub fn into_diagonal(mut self, cx: &Context<'_>) -> Result<Vec<Integer>> {
        let pivots = self.pivots.iter().enumerate();
        cx.list(pivots.map(|(i, &j)| std::mem::take(&mut self.rows[(i, j)])))
    }
}

impl From<Echelon> for Echelon<Stored> {
    #[inline]
    fn from(form: Echelon) -> Self {
        Self { rows: form.rows.into(), pivots: form.pivots }
    }
}

impl Echelon<Stored> {
    pub fn into_dense(self, cx: &Context<'_>) -> Result<Echelon> {
        Ok(Echelon { rows: self.rows.into_grid(cx)?, pivots: self.pivots })
    }
}
