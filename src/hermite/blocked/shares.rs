//! One part's share of each column of H, with the updates T ← Hⱼ·T of its Howell form delayed.
//!
//! Hⱼ adds coordinate j, which no earlier column has changed, times a fixed vector. So a batch of
//! columns is one matrix product.

use super::BLOCK;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::Update;
use crate::zmod::howell::Howell;
use crate::zmod::{Entries, Ring, Vector, Width, as_double, entry_time};
use rug::Integer;
use std::ops::Range;

/// The Howell form of one part, in any ring, as the source of its shares of the columns of H.
pub trait Source: Send {
    fn width(&self) -> Width;

    fn entry_time(&self) -> usize;

    fn rows_left(&self) -> usize;

    fn columns_read(&self) -> usize;

    /// Applies all the nontrivial columns so far.
    fn catch_up(&mut self, before: &[Vector], cx: &Context<'_>) -> Result<()>;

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
    modulus: Integer,
}

impl<R: Ring> Updates<R> {
    pub fn new(form: Howell<R>) -> Self {
        let batch = Grid::new(0, form.rows.cols(), Default::default());
        Self { modulus: form.ring.modulus(), batch, form, indices: Vec::new(), read: 0 }
    }

    /// These coordinates of these rows, unless they are all zero.
    fn weights(
        &self,
        rows: Range<usize>,
        indices: &[usize],
        cx: &Context<'_>,
    ) -> Result<Option<Grid<R::Element>>> {
        let weight = |i, l: usize| self.form.rows[(rows.start + i, indices[l])].clone();
        let weights = self.form.ring.grid(rows.len(), indices.len(), weight, cx)?;
        Ok((!weights.cells().iter().all(R::is_zero)).then_some(weights))
    }

    fn apply(
        &mut self,
        rows: Range<usize>,
        weights: &Grid<R::Element>,
        cx: &Context<'_>,
    ) -> Result<()> {
        let width = self.indices[self.indices.len() - 1] + 1;
        let factors = [weights.whole(), self.batch.window(0..self.indices.len(), 0..width)];
        self.form.ring.product(self.form.rows.window_mut(rows, 0..width), Update::Add, factors, cx)
    }

    fn apply_batch(&mut self, rows: Range<usize>, cx: &Context<'_>) -> Result<()> {
        let weights = self.weights(rows.clone(), &self.indices, cx)?;
        weights.map_or(Ok(()), |weights| self.apply(rows, &weights, cx))
    }

    /// Applies columns of H − I that are held in doubles to every row, without reading them into the ring.
    fn apply_small(
        &mut self,
        columns: &[&Vector],
        weights: &Grid<R::Element>,
        cx: &Context<'_>,
    ) -> Result<()> {
        let (live, width) = (weights.rows(), columns[columns.len() - 1].len() + 1);
        let (mut small, mut longest) = (cx.zeroed_grid(columns.len(), width)?, 1);
        for (row, column) in small.cells_mut().chunks_mut(width).zip(columns) {
            let Entries::Small(entries) = column.entries() else {
                unreachable!("columns in doubles")
            };
            let diagonal = column.modulus().to_u32_wrapping() - 1;
            row[..entries.len()].copy_from_slice(entries);
            row[entries.len()] = diagonal.into();
            longest = longest.max(diagonal.ilog2() as usize + 1);
        }
        let rows = self.form.rows.window_mut(0..live, 0..width);
        self.form.ring.add_small_product(rows, weights, (small, longest), cx)
    }

    /// Reads a column of H − I into the batch. Later columns are longer, so each covers all that
    /// its row held before.
    fn push(&mut self, column: &Vector, cx: &Context<'_>) -> Result<()> {
        let (ring, place, j) = (&self.form.ring, self.indices.len(), column.len());
        if place == self.batch.rows() {
            self.batch.set_rows(place + 1, cx)?;
            ring.claim_limbs(&mut self.batch, 1, cx)?;
        }
        ring.read_vector(self.batch.row_mut(place), column);
        self.batch[(place, j)] = ring.element(&Integer::from(column.modulus() - 1));
        self.indices.push(j);
        cx.poll()
    }

    fn flush(&mut self, cx: &Context<'_>) -> Result<()> {
        self.apply_batch(0..self.form.pivots.len(), cx)?;
        self.indices.clear();
        Ok(())
    }
}

impl<R: Ring> Source for Updates<R> {
    fn width(&self) -> Width {
        Width::of(&self.modulus)
    }

    fn entry_time(&self) -> usize {
        entry_time(&self.modulus)
    }

    fn rows_left(&self) -> usize {
        self.form.pivots.len()
    }

    fn columns_read(&self) -> usize {
        self.read
    }

    fn catch_up(&mut self, before: &[Vector], cx: &Context<'_>) -> Result<()> {
        self.flush(cx)?;
        let (columns, live) = (&before[self.read..], self.form.pivots.len());
        self.read = before.len();
        let is_small = |column: &&Vector| as_double(column.modulus()).is_some();
        let small = cx.collect(columns.iter().filter(is_small))?;
        let large = cx.collect(columns.iter().filter(|column| !is_small(column)))?;
        // With the weights taken first, the order of the columns no longer matters.
        let run = if matches!(self.width(), Width::Double(_)) { 2 * BLOCK } else { 24 * BLOCK };
        let mut runs = Vec::new();
        for run in small.chunks(run).chain(large.chunks(2 * BLOCK)) {
            let indices = cx.collect(run.iter().map(|column| column.len()))?;
            runs.extend(self.weights(0..live, &indices, cx)?.map(|weights| (run, weights)));
        }
        for (run, weights) in runs {
            if as_double(run[0].modulus()).is_some() {
                self.apply_small(run, &weights, cx)?;
                continue;
            }
            run.iter().try_for_each(|column| self.push(column, cx))?;
            self.apply(0..live, &weights, cx)?;
            self.indices.clear();
        }
        Ok(())
    }

    fn next_index(&self) -> Option<usize> {
        self.form.pivots.last().map(|pivot| pivot.index)
    }

    fn next_column(&mut self, before: &[Vector], cx: &Context<'_>) -> Result<Vector> {
        if before.len() - self.read >= BLOCK {
            self.catch_up(before, cx)?;
        }
        let live = self.form.pivots.len();
        for column in &before[self.read..] {
            if (0..live).any(|i| !R::is_zero(&self.form.rows[(i, column.len())])) {
                self.push(column, cx)?;
            }
        }
        self.read = before.len();
        if self.indices.len() >= BLOCK {
            self.flush(cx)?;
        }
        self.apply_batch(live - 1..live, cx)?;
        let mut pivot = self.form.pivots.pop().expect("a next column");
        let (diagonal, ring) = (self.form.order_of(&pivot), &self.form.ring);
        let row = &mut self.form.rows.row_mut(live - 1)[..pivot.index];
        ring.negate(&mut pivot.inverse);
        // If the share of the diagonal is much shorter than the modulus, the row is reduced modulo
        // that share before it is scaled.
        let column = if 2 * bits(&diagonal) < bits(&self.modulus) && ring.limb_bytes() > 0 {
            ring.divide(row, &pivot.gcd);
            let mut column = ring.to_vector(row, &diagonal, cx)?;
            column.scale(&ring.integer(&pivot.inverse), cx).map(|()| column)
        } else {
            ring.scale(row, &pivot.inverse, cx)?;
            ring.divide(row, &pivot.gcd);
            ring.to_vector(row, &diagonal, cx)
        };
        self.form.rows.truncate(live - 1);
        if live == 1 {
            (self.batch, self.form.rows) = Default::default();
        }
        column
    }
}
