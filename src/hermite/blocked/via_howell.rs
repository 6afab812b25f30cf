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
use crate::modular::{Entries, Ring, Vector, as_word};
use rug::Integer;
use std::ops::Range;

/// The longest run of word-size columns, for a part that has waited through many columns of others.
const BACKLOG: usize = 8 * BLOCK;

pub trait Source: Send {
    /// The most memory that it holds.
    fn bytes(&self) -> u64;

    /// For a word-size modulus, about the nanoseconds that its next column takes after `before`.
    fn word_work(&self, before: usize) -> Option<usize>;

    /// The next column whose diagonal entry this part has a share in.
    fn next_index(&self) -> Option<usize>;

    /// That column modulo the share, given the nontrivial columns before it.
    fn next_column(&mut self, before: &[Vector], cx: &Context<'_>) -> Result<Vector>;
}

pub struct Updates<R: Ring> {
    form: Howell<R>,
    /// The columns of H − I that are read but not applied, as rows, and their indices.
    batch: Grid<R::Element>,
    indices: Vec<usize>,
    read: usize,
}

impl<R: Ring> Updates<R> {
    pub fn new(form: Howell<R>) -> Self {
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

    /// Applies columns with word-size entries to every row, without reading them into the ring.
    fn apply_small(&mut self, columns: &[Vector], cx: &Context<'_>) -> Result<()> {
        self.flush(cx)?;
        let (live, width) = (self.form.pivots.len(), columns[columns.len() - 1].len() + 1);
        let _copy =
            cx.claim((width * (8 * columns.len() + live * self.form.ring.bytes())) as u64)?;
        let mut small = Grid::with_capacity(columns.len(), width);
        for column in columns {
            let Entries::Small(entries) = column.entries() else {
                unreachable!("word-size columns")
            };
            let rest = std::iter::repeat_n(0.0, width - entries.len() - 1);
            small.push_row(
                entries.iter().copied().chain([column.modulus().to_f64() - 1.0]).chain(rest),
            );
        }
        let weights = Grid::from_fn(live, columns.len(), |i, l| {
            self.form.rows[(i, columns[l].len())].clone()
        });
        self.form.ring.add_small_product(
            self.form.rows.window_mut(0..live, 0..width),
            &weights,
            small,
            cx,
        )
    }

    fn flush(&mut self, cx: &Context<'_>) -> Result<()> {
        self.apply(0..self.form.pivots.len(), cx)?;
        self.indices.clear();
        Ok(())
    }
}

impl<R: Ring> Source for Updates<R> {
    fn bytes(&self) -> u64 {
        let (rows, size) = (self.form.rows.rows(), self.form.rows.cols());
        ((rows + size.min(2 * BLOCK)) * size * self.form.ring.bytes()) as u64
    }

    fn word_work(&self, before: usize) -> Option<usize> {
        let time = (before - self.read + 2) * self.form.rows.cols() * 3;
        (self.form.ring.bytes() == size_of::<f64>()).then_some(time)
    }

    fn next_index(&self) -> Option<usize> {
        self.form.pivots.last().map(|pivot| pivot.index)
    }

    fn next_column(&mut self, before: &[Vector], cx: &Context<'_>) -> Result<Vector> {
        while let Some(column) = before.get(self.read) {
            let run = before[self.read..]
                .iter()
                .take(BACKLOG)
                .take_while(|column| as_word(column.modulus()).is_some())
                .count();
            if run >= BLOCK {
                self.apply_small(&before[self.read..][..run], cx)?;
                self.read += run;
                continue;
            }
            self.read += 1;
            let (place, j) = (self.indices.len(), column.len());
            if place == self.batch.rows() {
                self.batch.resize_rows(place + 1);
            }
            // Later columns are longer, so each covers all that this row held.
            self.form.ring.read_vector(self.batch.row_mut(place), column);
            self.batch[(place, j)] = self.form.ring.element(&Integer::from(column.modulus() - 1));
            self.indices.push(j);
            if self.indices.len() == 2 * BLOCK {
                self.flush(cx)?;
            }
        }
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
        if live == 1 {
            self.batch = Grid::default();
        }
        Ok(column)
    }
}
