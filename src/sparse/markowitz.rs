//! Elimination one pivot at a time, in the order that makes least fill (after Markowitz).
//!
//! A pivot need not be a unit. Euclid's algorithm clears its column by row operations and then its
//! row by column operations, and starts again from any remainder, which has a smaller divisor. What
//! is left is a unit, or an entry that is alone in its row and its column.

use super::ring::Ring;
use super::rows::{Entry, Row, Rows, weights};
use super::steps::Steps;
use crate::integer::Int;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use std::collections::BTreeSet;

/// A pivot may change one entry for this many cells that the dense code would otherwise handle.
const DENSE_SHARE: usize = 64;
/// Any pivot may change this many entries.
const SMALL_FILL: usize = 64;
/// Walking through this many entries costs as much as changing one.
const CHEAP_WALK: usize = 32;
/// Euclid's algorithm is taken to need a round for each other row of a column, but at most this
/// many.
const MOST_ROUNDS: usize = 8;
/// The cost of a pivot is judged by at most this many entries of its row.
const SAMPLED_ENTRIES: usize = 64;
/// Over Z, the elimination stops when the bits of the rows add up to this many times Hadamard's
/// bound.
const SWELL: usize = 3;
/// The bytes that a column may take in the queue.
const QUEUE_BYTES: u64 = 48;
const NEVER: usize = usize::MAX;

/// The row with the id `target` gains `factor` times that with the id `source`.
pub struct RowOperation {
    pub target: u32,
    pub source: u32,
    pub factor: Int,
}

struct Column {
    /// The places of its rows, with repeats and with rows that have left it.
    rows: Buffer<u32>,
    weight: u32,
    /// The cost under which it stands in the queue, or `NEVER`.
    cost: usize,
    /// The cost for each of its rows, when that was last worked out.
    per_row: usize,
}

pub struct Markowitz<'a> {
    rows: &'a mut Rows,
    steps: &'a mut Steps,
    ring: Ring,
    /// Where the row operations are recorded, if transforms are wanted.
    log: Option<&'a mut Buffer<RowOperation>>,
    columns: Buffer<Column>,
    /// Columns by a cost that they may have come down to. The true one is found when their turn
    /// comes.
    queue: BTreeSet<(usize, u32)>,
    /// Columns that the present pivot may have made cheaper, with their least likely cost for each
    /// row.
    touched: Buffer<(u32, usize)>,
    /// The rows and columns that have entries and no pivot.
    shape: [usize; 2],
    /// The sum of the bits of each row's longest entry.
    bits: usize,
    /// About Hadamard's bound for the rows as they came, in bits.
    hadamard: usize,
    pivots: usize,
}

impl<'a> Markowitz<'a> {
    /// Takes pivots while they are cheap. Those that are alone in their row and column stay in
    /// `rows`.
    pub fn run(
        rows: &'a mut Rows,
        steps: &'a mut Steps,
        log: Option<&'a mut Buffer<RowOperation>>,
        cx: &Context,
    ) -> Result<()> {
        let weights = weights(rows.iter(), steps.cols(), cx)?;
        let _queue = cx.claim(QUEUE_BYTES * weights.len() as u64)?;
        let column = |&weight: &u32| {
            Ok(Column { rows: cx.buffer(weight as usize)?, weight, cost: NEVER, per_row: 0 })
        };
        let mut columns = cx.try_collect(weights.iter().map(column))?;
        for (i, row) in (0..).zip(rows.iter()) {
            row.cols().for_each(|j| columns[j].rows.push_reserved(i));
            row.count_pass(cx)?;
        }
        let shape = [rows.len(), weights.iter().filter(|&&weight| weight > 0).count()];
        let (ring, bits) = (steps.ring.clone(), rows.iter().map(Row::bits).sum());
        let hadamard =
            bits + rows.iter().map(|row| row.len().max(1).ilog2() as usize).sum::<usize>();
        let (queue, touched, pivots) = Default::default();
        let mut all =
            Self { rows, steps, ring, log, columns, queue, touched, shape, bits, hadamard, pivots };
        (0..weights.len() as u32).for_each(|j| all.offer(j, 0));
        all.eliminate(cx)?;
        all.rows.drop_zeros();
        Ok(())
    }

    fn eliminate(&mut self, cx: &Context) -> Result<()> {
        let side = self.shape[0].min(self.shape[1]);
        while let Some((hoped, j)) = self.queue.pop_first()
            && hoped <= self.most_cost()
            && (self.bits <= SWELL * self.hadamard || self.ring.is_modular())
        {
            self.columns[j as usize].cost = NEVER;
            let cost = self.cost(j, cx)?;
            let column = &mut self.columns[j as usize];
            column.per_row = cost / column.weight.max(1) as usize;
            if cost > hoped {
                self.offer(j, cost);
            } else {
                self.pivot(j, cx)?;
            }
            cx.progress(self.pivots, side)?;
        }
        Ok(())
    }

    /// The cost up to which a pivot pays. Dense transforms are squares on both sides of the matrix.
    fn most_cost(&self) -> usize {
        let [m, n] = self.shape;
        let cells = if self.log.is_some() { (m * m + n * n) / 2 } else { m * n };
        SMALL_FILL.max(cells / DENSE_SHARE)
    }

    /// Has the column looked at when nothing costs less than this.
    fn offer(&mut self, j: u32, cost: usize) {
        let column = &mut self.columns[j as usize];
        if column.weight > 0 && cost < column.cost {
            self.queue.remove(&(std::mem::replace(&mut column.cost, cost), j));
            self.queue.insert((cost, j));
        }
    }

    /// Brings the list of a column up to date, and gives the shortest row with its best pivot.
    fn best_row(&mut self, j: u32, cx: &Context) -> Result<Option<usize>> {
        let (rows, column) = (&*self.rows, &mut self.columns[j as usize]);
        if column.rows.len() > column.weight as usize {
            let mut last = None;
            column.rows.sort_unstable();
            column
                .rows
                .retain(|&mut i| last.replace(i) != Some(i) && rows[i as usize].get(j).is_some());
        }
        let mut best = None;
        for i in column.rows.iter().map(|&i| i as usize) {
            let key = (self.ring.pivot_key(entry(&rows[i], j), cx)?, rows[i].len());
            if best.is_none_or(|(least, _)| key < least) {
                best = Some((key, i));
            }
        }
        Ok(best.map(|(_, i)| i))
    }

    /// About the entries that a pivot in this column would change.
    fn cost(&mut self, j: u32, cx: &Context) -> Result<usize> {
        let Some(i) = self.best_row(j, cx)? else { return Ok(NEVER) };
        let (row, list) = (&self.rows[i], &self.columns[j as usize].rows);
        let (divisor, across, down) =
            (self.ring.divisor(entry(row, j), cx)?, row.len(), list.len());
        // Unit pivots leave a core whose minors are those of the matrix, however long its entries.
        // Euclid's algorithm does not, and transforms of the core would be as long as its own
        // minors.
        let has_swollen = self.log.is_some() && self.bits > self.hadamard;
        if !divisor.is_one() && (has_swollen || (across == 1 && down == 1)) {
            return Ok(NEVER);
        }
        let others = list.iter().map(|&k| &self.rows[k as usize]);
        let (sample, walk) = (
            &row.entries[..across.min(SAMPLED_ENTRIES)],
            others.clone().map(Row::len).sum::<usize>(),
        );
        let mut cost = (across - 1) * (down - 1) + walk / CHEAP_WALK;
        if !divisor.is_one() {
            // Remainders in the column take more rounds, and one in the row is the next pivot.
            for other in others {
                if !divisor.divides(entry(other, j), cx)? {
                    cost += walk * (down - 1).min(MOST_ROUNDS);
                    break;
                }
            }
            let mut lightest = None;
            for Entry { col, value } in sample {
                let weight = self.columns[*col as usize].weight as usize;
                if lightest.is_none_or(|least| weight < least) && !divisor.divides(value, cx)? {
                    lightest = Some(weight);
                }
            }
            cost += across * lightest.unwrap_or(0);
        }
        Ok(cost * (1 + sample.iter().map(|entry| entry.value.bits() / 64).max().unwrap_or(0)))
    }

    fn pivot(&mut self, mut j: u32, cx: &Context) -> Result<()> {
        self.touched.clear();
        loop {
            let Some(i) = self.clear_column(j, cx)? else { return Ok(()) };
            let mut row = self.rows[i].take();
            self.bits -= row.bits();
            // Hoping for the least possible cost would have every heavy column looked at anew.
            let hope = |k: usize| (k as u32, (self.columns[k].per_row / 2).max(1));
            self.touched.extend(row.cols().map(hope), cx)?;
            row.normalize(j, &self.ring, cx)?;
            if entry(&row, j).is_unit() {
                row.cols().for_each(|k| self.columns[k].weight -= 1);
                self.steps.eliminate(row, j, cx)?;
                break;
            }
            self.rows[i] = row;
            self.reduce_row(i, j, cx)?;
            if self.rows[i].len() == 1 {
                break;
            }
            self.bits += self.rows[i].bits();
            j = self.best_column(i, cx)?;
            if self.cost(j, cx)? > self.most_cost() {
                return Ok(());
            }
        }
        self.pivots += 1;
        self.shape = self.shape.map(|side| side.saturating_sub(1));
        for place in 0..self.touched.len() {
            let (k, per_row) = self.touched[place];
            let others = (self.columns[k as usize].weight as usize).saturating_sub(1);
            self.offer(k, per_row.saturating_mul(others));
        }
        Ok(())
    }

    /// The lightest column with the best pivot of the row at place `i`.
    fn best_column(&self, i: usize, cx: &Context) -> Result<u32> {
        self.rows[i]
            .entries
            .iter()
            .try_fold((u64::MAX, 0, 0), |best, Entry { col, value }| {
                let weight = self.columns[*col as usize].weight;
                Ok(best.min((self.ring.pivot_key(value, cx)?, weight, *col)))
            })
            .map(|(_, _, col)| col)
    }

    /// Leaves one row in the column, and gives its place.
    fn clear_column(&mut self, j: u32, cx: &Context) -> Result<Option<usize>> {
        loop {
            let Some(i) = self.best_row(j, cx)? else { return Ok(None) };
            if self.columns[j as usize].weight == 1 {
                return Ok(Some(i));
            }
            let mut source = self.rows[i].take();
            self.bits -= source.bits();
            source.normalize(j, &self.ring, cx)?;
            self.bits += source.bits();
            if !entry(&source, j).is_unit() {
                self.steps.mixed_rows.push(source.id, cx)?;
            }
            for place in 0..self.columns[j as usize].rows.len() {
                let k = self.columns[j as usize].rows[place];
                if k as usize != i {
                    self.reduce_by(k, &source, j, cx)?;
                }
            }
            self.rows[i] = source;
        }
    }

    /// Leaves the row at place `k` with its least remainder by `source` in column `j`.
    fn reduce_by(&mut self, k: u32, source: &Row, j: u32, cx: &Context) -> Result<()> {
        let row = &mut self.rows[k as usize];
        let factor = -entry(row, j).nearest_quotient(entry(source, j), cx)?;
        let note = |col: u32, appears: bool| {
            let column = &mut self.columns[col as usize];
            column.weight = if appears { column.weight + 1 } else { column.weight - 1 };
            if appears { column.rows.push(k, cx) } else { Ok(()) }
        };
        self.bits -= row.bits();
        row.add_noting(&factor, source, &self.ring, note, cx)?;
        self.bits += row.bits();
        self.shape[0] = self.shape[0].saturating_sub(usize::from(row.is_empty()));
        if row.len() <= 2 {
            self.touched.extend(row.cols().map(|col| (col as u32, row.len() - 1)), cx)?;
        }
        let operation = RowOperation { target: row.id, source: source.id, factor };
        self.log.as_mut().map_or(Ok(()), |log| log.push(operation, cx))
    }

    /// Reduces the row at place `i` by its entry in column `j`, which has no other.
    fn reduce_row(&mut self, i: usize, j: u32, cx: &Context) -> Result<()> {
        let row = &mut self.rows[i];
        let pivot = row.remove(j);
        let multiple = |entry: &Entry| Ok((entry.col, -entry.value.nearest_quotient(&pivot, cx)?));
        let multiples = Row::new(j, row.entries.iter().map(multiple), cx)?;
        if multiples.is_empty() {
            return row.insert(j, pivot, cx);
        }
        let note = |col: u32, _| {
            self.columns[col as usize].weight -= 1;
            Ok(())
        };
        row.add_noting(&pivot, &multiples, &self.ring, note, cx)?;
        row.insert(self.steps.combine_columns(j, multiples, cx)?, pivot, cx)?;
        self.columns[j as usize].weight = 0;
        let rows = cx.collect([i as u32])?;
        self.columns.push(Column { rows, weight: 1, cost: NEVER, per_row: 0 }, cx)
    }
}

fn entry(row: &Row, col: u32) -> &Int {
    row.get(col).expect("the row is in the column")
}
