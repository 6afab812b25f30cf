//! Gauss–Jordan elimination with unit pivots, modulo any number.
//!
//! The rows are halved recursively, so nearly all work is in matrix products: 2n³/3 operations for
//! the echelon form of a square matrix, and 2n³ for its inverse. Each row in turn takes its
//! leftmost unit as pivot, which modulo a prime gives the row and the column rank profile.

use super::ring::{Ring, Window};
use crate::matrix::grid::Grid;
use crate::runtime::context::{Context, permute};
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::Update;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Echelon,
    Inverse,
}

/// With its rows and columns permuted the input is [P B; C D], where P is invertible.
pub struct Elimination<R: Ring> {
    /// [P⁻¹, P⁻¹B; ·, D − CP⁻¹B], where P⁻¹ is there only if it was the goal.
    pub cells: Grid<R::Element>,
    /// The size of P.
    pub rank: usize,
    /// The input's row and column at each position. The rows of P keep their order.
    pub rows: Buffer<usize>,
    pub cols: Buffer<usize>,
    /// The positions of the pivot columns, by their place in the input.
    column_order: Buffer<usize>,
    /// det P.
    determinant: R::Element,
    ring: R,
}

pub fn eliminate<R: Ring>(
    ring: &R,
    cells: Grid<R::Element>,
    goal: Goal,
    cx: &Context<'_>,
) -> Result<Elimination<R>> {
    let (rows, cols) = (cells.rows(), cells.cols());
    let done = Elimination {
        cells,
        rank: 0,
        rows: cx.collect(0..rows)?,
        cols: cx.collect(0..cols)?,
        column_order: Buffer::default(),
        determinant: R::one(),
        ring: ring.clone(),
    };
    let mut run = Run {
        ring,
        goal,
        cx,
        done,
        places: cx.collect(0..cols)?,
        first_free: 0,
        factors: Buffer::default(),
        swaps: Vec::new(),
    };
    run.rows(0..rows)?;
    let rank = run.done.rank;
    run.places.retain(|place| *place < rank);
    Ok(Elimination { column_order: run.places, ..run.done })
}

struct Run<'a, R: Ring> {
    ring: &'a R,
    goal: Goal,
    cx: &'a Context<'a>,
    done: Elimination<R>,
    /// The position of each column of the input.
    places: Buffer<usize>,
    /// The columns of the input before this one all hold pivots.
    first_free: usize,
    factors: Buffer<R::Element>,
    /// The pairs of columns that were swapped in the latest few rows.
    swaps: Vec<(usize, usize)>,
}

impl<R: Ring> Run<'_, R> {
    /// Eliminates within these rows, moves those with pivots to the top, and counts them.
    fn rows(&mut self, rows: Range<usize>) -> Result<usize> {
        let (before, width) = (self.done.rank, self.done.cells.cols());
        if before == width {
            return Ok(0);
        }
        if rows.len() <= R::DELAY {
            self.cx.progress(rows.start, self.done.cells.rows())?;
            return self.few_rows(rows);
        }
        // Rows beyond those that can give the missing pivots are updated only if those fail to.
        let needed = (width - before).next_multiple_of(R::DELAY) + R::DELAY;
        let half = (rows.len() / 2).next_multiple_of(R::DELAY);
        let middle = rows.start + if (half..rows.len()).contains(&needed) { needed } else { half };
        let upper = self.rows(rows.start..middle)?;
        if self.done.rank < width {
            self.update(middle..rows.end, rows.start, upper)?;
        }
        let lower = self.rows(middle..rows.end)?;
        self.update(rows.start..middle, middle, lower)?;
        for offset in 0..lower {
            self.swap_rows(rows.start + upper + offset, middle + offset);
        }
        Ok(upper + lower)
    }

    /// The first column that still changes.
    fn first_live(&self) -> usize {
        if self.goal == Goal::Inverse { 0 } else { self.done.rank }
    }

    /// Clears the latest `count` pivot columns in `targets`, by the rows from `source` on.
    fn update(&mut self, targets: Range<usize>, source: usize, count: usize) -> Result<()> {
        let (rank, width) = (self.done.rank, self.done.cells.cols());
        let cols = self.first_live()..width;
        if count == 0 || cols.is_empty() {
            return Ok(());
        }
        let ranges =
            [targets, source..source + count].map(|rows| rows.start * width..rows.end * width);
        let [targets, pivots] =
            self.done.cells.cells_mut().get_disjoint_mut(ranges).expect("disjoint rows");
        let size = targets.len() / width * count;
        self.factors.resize_with(size.max(self.factors.len()), Default::default, self.cx)?;
        let pairs = targets.chunks_mut(32 * width).zip(self.factors[..size].chunks_mut(32 * count));
        self.cx.for_each(pairs.len() * 32 * count, pairs, |(rows, factors)| {
            for (row, factors) in rows.chunks_mut(width).zip(factors.chunks_mut(count)) {
                let pairs = factors.iter_mut().zip(&mut row[rank - count..rank]);
                pairs.for_each(|(factor, x)| *factor = std::mem::take(x));
            }
        })?;
        let factors = Window { cells: &self.factors[..size], width: count, cols: 0..count };
        let pivots = Window { cells: &*pivots, width, cols: cols.clone() };
        self.ring.product(
            Window { cells: targets, width, cols },
            Update::Subtract,
            [factors, pivots],
            self.cx,
        )
    }

    fn few_rows(&mut self, rows: Range<usize>) -> Result<usize> {
        let (ring, mut found) = (self.ring, 0);
        // Columns are swapped in these rows at once, and in all others in one pass at the end.
        self.swaps.clear();
        for i in rows.clone() {
            let live = self.first_live();
            ring.reduce(&mut self.done.cells.row_mut(i)[live..]);
            let Some((place, inverse)) = self.leftmost_unit(i) else { continue };
            let (top, column) = (rows.start + found, self.done.rank);
            self.swap_rows(top, i);
            if column != place {
                rows.clone().for_each(|i| self.done.cells.row_mut(i).swap(column, place));
                self.done.cols.swap(column, place);
                self.places.swap(self.done.cols[column], self.done.cols[place]);
                self.swaps.push((column, place));
            }
            (self.done.rank, found) = (column + 1, found + 1);
            let (live, cells) = (self.first_live(), &mut self.done.cells);
            let pivot = std::mem::replace(&mut cells[(top, column)], R::one());
            self.done.determinant = ring.multiply(&self.done.determinant, &pivot);
            ring.scale(&mut cells.row_mut(top)[live..], &inverse, self.cx)?;
            for other in rows.clone().filter(|&other| other != top) {
                let (row, pivot_row) = cells.row_pair(other, top);
                let factor = ring.multiply(&std::mem::take(&mut row[column]), &R::one());
                if !R::is_zero(&factor) {
                    ring.subtract_row(&mut row[live..], &factor, &pivot_row[live..]);
                }
            }
        }
        let others = (0..rows.start).chain(rows.end..self.done.cells.rows());
        for i in others.take_while(|_| !self.swaps.is_empty()) {
            let row = self.done.cells.row_mut(i);
            self.swaps.iter().for_each(|&(left, right)| row.swap(left, right));
        }
        let live = self.first_live();
        rows.for_each(|i| ring.reduce(&mut self.done.cells.row_mut(i)[live..]));
        Ok(found)
    }

    fn leftmost_unit(&mut self, i: usize) -> Option<(usize, R::Element)> {
        let (rank, row) = (self.done.rank, self.done.cells.row(i));
        self.first_free +=
            self.places[self.first_free..].iter().take_while(|&&place| place < rank).count();
        // Once every entry is seen to share a factor with the modulus, the rest need no inversion.
        let mut blocker: Option<R::Element> = None;
        for &place in self.places[self.first_free..].iter().filter(|&&place| place >= rank) {
            let x = &row[place];
            if blocker.as_ref().map_or_else(|| R::is_zero(x), |factor| R::divides(factor, x)) {
                continue;
            }
            if let Some(inverse) = self.ring.invert(x) {
                return Some((place, inverse));
            }
            let shared = blocker
                .take()
                .map(|factor| R::gcd(x, &factor))
                .filter(|factor| *factor != R::one());
            let factor = blocker.insert(shared.unwrap_or_else(|| self.ring.divisor_of(x)));
            if R::divides_all(factor, &row[rank..]) {
                return None;
            }
        }
        None
    }

    fn swap_rows(&mut self, i: usize, j: usize) {
        if i != j {
            self.done.cells.swap_rows(i, j);
            self.done.rows.swap(i, j);
        }
    }
}

impl<R: Ring> Elimination<R> {
    /// The determinant of the submatrix on the pivot rows and columns, each in increasing order.
    pub fn minor(&self) -> R::Element {
        let order = &self.column_order;
        // The sign of a permutation is that of its length less its cycles. Each cycle is counted at
        // its least member.
        let cycle = |start: usize| std::iter::successors(Some(order[start]), |&i| Some(order[i]));
        let is_least = |&start: &usize| cycle(start).find(|&i| i <= start) == Some(start);
        let mut minor = self.determinant.clone();
        if (self.rank - (0..self.rank).filter(is_least).count()) % 2 == 1 {
            self.ring.negate(&mut minor);
        }
        minor
    }

    /// The inverse of that submatrix.
    pub fn into_inverse(mut self) -> Grid<R::Element> {
        let (rank, width) = (self.rank, self.cells.cols());
        permute(&mut self.column_order, |i, j| self.cells.swap_rows(i, j));
        let mut cells = self.cells.into_buffer();
        for i in 1..if width > rank { rank } else { 0 } {
            (0..rank).for_each(|j| cells.swap(i * rank + j, i * width + j));
        }
        cells.truncate(rank * rank);
        cells.shrink_to_fit();
        Grid::new(rank, rank, cells)
    }
}
