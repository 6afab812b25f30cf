//! One part's share of each column of H, with the updates T ← Hⱼ·T of its Howell form delayed.
//!
//! Hⱼ adds coordinate j, which no earlier column has changed, times a fixed vector. So a batch of
//! columns is one matrix product.

use super::BLOCK;
use super::howell::{Howell, Pivot};
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::grid::Grid;
use crate::kernel::Update;
use crate::modular::{Ring, Vector};
use rug::Integer;
use std::ops::Range;

/// The longest batch, for a part that has waited through many columns of others.
const BACKLOG: usize = 8 * BLOCK;

pub trait Source {
    /// The next column whose diagonal entry this part has a share in.
    fn next_index(&self) -> Option<usize>;

    /// That column modulo the share, given the nontrivial columns before it.
    fn next_column(&mut self, before: &[Vector], cx: &Context<'_>) -> Result<Vector>;
}

pub struct Updates<'c, R: Ring> {
    form: Howell<'c, R>,
    /// The columns of H − I that are read but not applied, as rows, and their indices.
    batch: Grid<R::Element>,
    indices: Vec<usize>,
    read: usize,
}

impl<'c, R: Ring> Updates<'c, R> {
    pub fn new(form: Howell<'c, R>) -> Self {
        Self { batch: Grid::zeros(0, form.rows.cols()), form, indices: Vec::new(), read: 0 }
    }

    fn apply(&mut self, rows: Range<usize>, cx: &Context<'_>) -> Result<()> {
        let Some(&last) = self.indices.last() else { return Ok(()) };
        let weights = self.form.rows.select(&rows.clone().collect::<Vec<_>>(), &self.indices);
        let factors = [weights.whole(), self.batch.window(0..self.indices.len(), 0..last + 1)];
        self.form.ring.product(
            self.form.rows.window_mut(rows, 0..last + 1),
            Update::Add,
            factors,
            cx,
        )
    }

    fn flush(&mut self, cx: &Context<'_>) -> Result<()> {
        self.apply(0..self.form.pivots.len(), cx)?;
        self.indices.clear();
        Ok(())
    }
}

impl<R: Ring> Source for Updates<'_, R> {
    fn next_index(&self) -> Option<usize> {
        self.form.pivots.last().map(|pivot| pivot.index)
    }

    fn next_column(&mut self, before: &[Vector], cx: &Context<'_>) -> Result<Vector> {
        for column in &before[self.read..] {
            let (place, j) = (self.indices.len(), column.len());
            if place == self.batch.rows() {
                self.batch.resize_rows(place + 1);
            }
            // Later columns are longer, so each covers all that this row held.
            self.form.ring.read_vector(self.batch.row_mut(place), column);
            self.batch[(place, j)] = self.form.ring.element(&Integer::from(column.modulus() - 1));
            self.indices.push(j);
            if self.indices.len() == BACKLOG {
                self.flush(cx)?;
            }
        }
        self.read = before.len();
        let live = self.form.pivots.len();
        if self.indices.len() >= BLOCK {
            self.flush(cx)?;
        }
        self.apply(live - 1..live, cx)?;
        let Pivot { index, diagonal, gcd, inverse } =
            self.form.pivots.pop().expect("a next column");
        let row = &mut self.form.rows.row_mut(live - 1)[..index];
        R::divide_exactly(row, &gcd);
        let mut column = R::to_vector(row, &diagonal);
        column.scale(&-(R::integer(&inverse) % &diagonal), cx)?;
        if live == 1 || self.batch.rows() > 2 * BLOCK {
            self.batch = self.batch.take_rows(&(0..self.indices.len()).collect::<Vec<_>>());
        }
        Ok(column)
    }
}
