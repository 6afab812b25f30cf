//! Elimination over Z in a few rows that are written out in doubles, with pivots that keep them
//! short (after Havas, Holt and Rees).
//!
//! A row operation is made only if the Euclidean lengths of its two terms add up to less than 2⁵⁰.
//! The lengths are rounded by far less than a factor of 2, so every entry and product is exact.

use super::lanes::double;
use super::rows::{Row, places_in, used_cols};
use super::steps::Steps;
use crate::integer::Int;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd;

const LONGEST: f64 = (1u64 << 50) as f64;
/// Rows are padded to a multiple of this.
const RUN: usize = 16;
/// The lengths of the columns are measured anew after this many pivots.
const REFRESH: usize = 8;

#[derive(Clone, Copy)]
struct Line {
    id: u32,
    /// The square of the length. It is 0 for a row that is finished.
    square: f64,
    /// The least size of a nonzero entry.
    least: f64,
}

pub struct Panel {
    cells: Grid<f64>,
    lines: Buffer<Line>,
    cols: Buffer<u32>,
    /// About the square of each column's length.
    col_squares: Buffer<f64>,
    pivots: usize,
}

impl Panel {
    /// `None` if an entry is too long.
    pub fn new(rows: &[Row], cols: usize, cx: &Context) -> Result<Option<Self>> {
        let used = used_cols(rows, cols, cx)?;
        let (places, width) =
            (places_in(used.iter().copied(), cols, cx)?, used.len().max(1).next_multiple_of(RUN));
        let (mut cells, mut lines) = (cx.zeroed_grid(rows.len(), width)?, Buffer::default());
        for (i, row) in rows.iter().enumerate() {
            for entry in &row.entries {
                let Some(x) = double(&entry.value).filter(|x| x.abs() < LONGEST) else {
                    return Ok(None);
                };
                cells[(i, places[entry.col as usize] as usize)] = x;
            }
            lines.push(measure(row.id, cells.row(i)), cx)?;
            cx.poll()?;
        }
        Ok(Some(Self { cells, lines, cols: used, col_squares: cx.zeroed(width)?, pivots: 0 }))
    }

    /// The places of the rows that have become a pivot row or zero.
    pub fn finished(&self) -> impl Iterator<Item = usize> {
        (0..self.lines.len()).filter(|&i| self.lines[i].square == 0.0)
    }

    /// Takes up to `most` unit pivots, while the length of the row times the typical entry of the
    /// column stays below `growth`.
    pub fn take_units(
        &mut self,
        most: usize,
        growth: f64,
        steps: &mut Steps,
        cx: &Context,
    ) -> Result<()> {
        while self.pivots < most
            && let Some((i, j)) = self.choose(true)
        {
            let squares = (0..self.lines.len()).map(|k| self.cells[(k, j)].powi(2));
            let typical = squares.sum::<f64>() / self.lines.len() as f64;
            if self.lines[i].square * typical > growth * growth || !self.reduce_column(i, j, cx)? {
                break;
            }
            steps.eliminate(self.take(i, cx)?, self.cols[j], cx)?;
        }
        Ok(())
    }

    /// Combines columns so that up to `most` of them take in as many dimensions of the rows' span,
    /// and adds those to `spanning`. Only the span matters, so rows lose their common factors.
    /// Once it has some, it stops at a pivot that is no unit. Gives up if the rows grow too long.
    pub fn take_span(
        mut self,
        most: usize,
        spanning: &mut Buffer<u32>,
        steps: &mut Steps,
        cx: &Context,
    ) -> Result<bool> {
        while self.pivots < most {
            (0..self.lines.len()).try_for_each(|i| self.make_primitive(i, cx))?;
            let Some((mut i, mut j)) = self.choose(false) else { break };
            if self.lines[i].least > 1.0 && 8 * (self.pivots - 1) > most {
                break;
            }
            // Euclid's algorithm: each turn makes the pivot smaller.
            loop {
                if !self.reduce_column(i, j, cx)? {
                    return Ok(false);
                }
                let size = |k: usize| self.cells[(k, j)].powi(2);
                let others = (0..self.lines.len()).filter(|&k| k != i && size(k) != 0.0);
                if let Some(k) = least_by(others, |k| size(k) * self.lines[k].square) {
                    i = k;
                } else if self.reduce_row(i, j, steps, cx)? {
                    break;
                } else {
                    j = self.lightest_column(i);
                }
            }
            (self.cells[(i, j)], self.lines[i].square) = (0.0, 0.0);
            spanning.push(self.cols[j], cx)?;
        }
        Ok(true)
    }

    fn make_primitive(&mut self, i: usize, cx: &Context) -> Result<()> {
        let (line, row) = (&mut self.lines[i], self.cells.row_mut(i));
        if line.square > 0.0 && line.least > 1.0 {
            let values = row.iter().filter(|x| **x != 0.0).map(|&x| Int::from_word(x as i64));
            let common = Int::content(values, cx)?.low_word() as f64;
            if common > 1.0 {
                row.iter_mut().for_each(|x| *x /= common);
                *line = measure(line.id, row);
            }
        }
        Ok(())
    }

    /// The least entry of a short row, in a short column.
    fn choose(&mut self, only_units: bool) -> Option<(usize, usize)> {
        let lines = &self.lines;
        let fit = (0..lines.len())
            .filter(|&i| lines[i].square > 0.0 && (lines[i].least == 1.0 || !only_units));
        let i = least_by(fit, |i| lines[i].square * lines[i].least * lines[i].least)?;
        if self.pivots.is_multiple_of(REFRESH) {
            self.col_squares.fill(0.0);
            simd::vectorized(
                #[inline(always)]
                || {
                    for k in (0..lines.len()).filter(|&k| lines[k].square > 0.0) {
                        let weight = lines[k].square.recip();
                        self.col_squares
                            .iter_mut()
                            .zip(self.cells.row(k))
                            .for_each(|(sum, x)| *sum += weight * x * x);
                    }
                },
            );
        }
        self.pivots += 1;
        Some((i, self.lightest_column(i)))
    }

    fn lightest_column(&self, i: usize) -> usize {
        let least =
            (0..self.cols.len()).filter(|&j| self.cells[(i, j)].abs() == self.lines[i].least);
        least_by(least, |j| self.col_squares[j]).expect("the row is not zero")
    }

    /// Reduces the other entries of column `j` by row `i`, unless that might not be exact.
    fn reduce_column(&mut self, i: usize, j: usize, cx: &Context) -> Result<bool> {
        let (pivot, length) = (self.cells[(i, j)], self.lines[i].square.sqrt());
        let factor = |k| if k == i { 0.0 } else { quotient(self.cells[(k, j)], pivot) };
        let factors = cx.collect((0..self.lines.len()).map(factor))?;
        let is_exact = |(q, line): (&f64, &Line)| line.square.sqrt() + q.abs() * length < LONGEST;
        if !factors.iter().zip(&self.lines).all(is_exact) {
            return Ok(false);
        }
        let (source, width) = (cx.collect(self.cells.row(i).iter().copied())?, self.cells.cols());
        let work = factors.iter().filter(|&&q| q != 0.0).count() * width / 2;
        let rows =
            self.cells.cells_mut().chunks_mut(width).zip(self.lines.iter_mut()).zip(&factors);
        cx.for_each(work, rows.filter(|row| *row.1 != 0.0), |((row, line), &factor)| {
            simd::vectorized(
                #[inline(always)]
                || {
                    row.iter_mut().zip(&source[..]).for_each(|(x, y)| *x -= factor * y);
                    *line = measure(line.id, row);
                },
            );
        })?;
        Ok(true)
    }

    /// Reduces row `i` by its entry in column `j`, which has no other. Tells whether that is all
    /// that is left of it.
    fn reduce_row(&mut self, i: usize, j: usize, steps: &mut Steps, cx: &Context) -> Result<bool> {
        let (pivot, row) = (self.cells[(i, j)], self.cells.row_mut(i));
        let others = row.iter_mut().zip(&self.cols).filter(|&(_, &col)| col != self.cols[j]);
        let multiples = Row::new(
            0,
            others.map(|(x, &col)| {
                let multiple = quotient(*x, pivot);
                *x -= multiple * pivot;
                Ok((col, Int::from_word(-multiple as i64)))
            }),
            cx,
        )?;
        if !multiples.is_empty() {
            self.cols[j] = steps.combine_columns(self.cols[j], multiples, cx)?;
        }
        self.lines[i] = measure(self.lines[i].id, row);
        Ok(self.lines[i].least == pivot.abs())
    }

    fn take(&mut self, i: usize, cx: &Context) -> Result<Row> {
        self.lines[i].square = 0.0;
        let values =
            self.cells.row_mut(i).iter_mut().map(|x| Int::from_word(std::mem::take(x) as i64));
        Row::new(self.lines[i].id, self.cols.iter().copied().zip(values).map(Ok), cx)
    }
}

/// The nearest quotient. Below 2⁵⁰, rounding cannot carry a fraction across a half.
#[inline]
fn quotient(x: f64, divisor: f64) -> f64 {
    if x == 0.0 { 0.0 } else { (x / divisor).round_ties_even() }
}

fn least_by(places: impl Iterator<Item = usize>, key: impl Fn(usize) -> f64) -> Option<usize> {
    places.map(|place| (place, key(place))).min_by(|a, b| a.1.total_cmp(&b.1)).map(|pair| pair.0)
}

#[inline(always)]
fn measure(id: u32, row: &[f64]) -> Line {
    let (mut squares, mut least) = ([0.0; RUN], [LONGEST; RUN]);
    for run in row.as_chunks::<RUN>().0 {
        for k in 0..RUN {
            squares[k] += run[k] * run[k];
            let size = if run[k] == 0.0 { LONGEST } else { run[k].abs() };
            least[k] = if size < least[k] { size } else { least[k] };
        }
    }
    Line { id, square: squares.iter().sum(), least: least.into_iter().fold(LONGEST, f64::min) }
}
