//! A dense row-major array of anything: the storage under every matrix type.

use super::gmp::Zero;
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::memory::{Buffer, Claim, FILLING_RUN, Zeroable};
use rug::Integer;
use std::ops::{Index, IndexMut, Range};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Grid<T> {
    rows: usize,
    cols: usize,
    cells: Buffer<T>,
}

/// What a grid of zeros can hold.
pub trait Cell: Default + Send {
    /// A source of any number of zeros.
    #[inline(always)]
    fn zeros() -> impl Fn() -> Self + Sync {
        Self::default
    }
}

impl Cell for f64 {}

/// The zeros point into GMP and not into this library, so a result outlives `dlclose` as it is.
impl Cell for Integer {
    #[inline(always)]
    fn zeros() -> impl Fn() -> Self + Sync {
        let zero = Zero::new();
        move || zero.get()
    }
}

impl Context<'_> {
    /// A grid with no rows yet, and room for `rows`.
    pub fn empty_grid<T>(&self, rows: usize, cols: usize) -> Result<Grid<T>> {
        Ok(Grid { rows: 0, cols, cells: self.buffer(cell_count::<T>(rows, cols)?)? })
    }

    /// A grid of these cells, with a poll after each row.
    pub fn grid<T>(
        &self,
        rows: usize,
        cols: usize,
        cell: impl FnMut(usize, usize) -> T,
    ) -> Result<Grid<T>> {
        let mut grid = self.empty_grid(rows, cols)?;
        grid.fill(rows, cell, self)?;
        Ok(grid)
    }

    pub fn zeros<T: Cell>(&self, rows: usize, cols: usize) -> Result<Grid<T>> {
        if rows.saturating_mul(cols) > FILLING_RUN {
            let cells = self.filled_with(cell_count::<T>(rows, cols)?, T::zeros())?;
            return Ok(Grid { rows, cols, cells });
        }
        let mut grid = self.empty_grid(rows, cols)?;
        grid.set_rows(rows, self)?;
        Ok(grid)
    }

    /// Zeros of a machine type, which cost nothing where the system has just cleared the pages.
    pub fn zeroed_grid<T: Zeroable>(&self, rows: usize, cols: usize) -> Result<Grid<T>> {
        Ok(Grid { rows, cols, cells: self.zeroed(cell_count::<T>(rows, cols)?)? })
    }
}

#[inline]
fn cell_count<T>(rows: usize, cols: usize) -> Result<usize> {
    match rows.checked_mul(cols) {
        Some(count) if count <= isize::MAX as usize / size_of::<T>().max(1) => Ok(count),
        _ => Err(Error::TooLarge { rows, cols }),
    }
}

impl<T> Grid<T> {
    pub fn new(rows: usize, cols: usize, cells: Buffer<T>) -> Self {
        assert_eq!(Some(cells.len()), rows.checked_mul(cols));
        Self { rows, cols, cells }
    }

    pub fn no_rows(cols: usize) -> Self {
        Self { rows: 0, cols, cells: Buffer::default() }
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn cols(&self) -> usize {
        self.cols
    }

    pub fn cells(&self) -> &[T] {
        &self.cells
    }

    pub fn cells_mut(&mut self) -> &mut [T] {
        &mut self.cells
    }

    #[inline]
    pub fn row(&self, i: usize) -> &[T] {
        &self.cells[i * self.cols..][..self.cols]
    }

    #[inline]
    pub fn row_mut(&mut self, i: usize) -> &mut [T] {
        &mut self.cells[i * self.cols..][..self.cols]
    }

    /// Two different rows at once.
    #[inline]
    pub fn row_pair(&mut self, i: usize, j: usize) -> (&mut [T], &mut [T]) {
        let n = self.cols;
        let [a, b] = self
            .cells
            .get_disjoint_mut([i * n..(i + 1) * n, j * n..(j + 1) * n])
            .expect("two different rows");
        (a, b)
    }

    pub fn swap_rows(&mut self, i: usize, j: usize) {
        if i != j {
            let (a, b) = self.row_pair(i, j);
            a.swap_with_slice(b);
        }
    }

    pub fn into_buffer(self) -> Buffer<T> {
        self.cells
    }

    /// Claims memory that the cells point to, such as limbs, for as long as the grid lives.
    #[inline]
    pub fn claim_more(&mut self, bytes: u64, cx: &Context<'_>) -> Result<()> {
        self.cells.claim_more(bytes, cx)
    }

    /// Keeps a claim on memory that the cells point to.
    pub fn hold(&mut self, claim: Claim) {
        self.cells.hold(claim);
    }

    /// Adds a row, for which there is room.
    #[inline]
    pub fn push_row(&mut self, row: impl IntoIterator<Item = T>) {
        self.cells.extend_reserved(row);
        self.rows += 1;
        assert_eq!(self.cells.len(), self.rows * self.cols);
    }

    /// Adds rows, for which there is room, until there are `rows`. It polls between them.
    pub fn fill(
        &mut self,
        rows: usize,
        mut cell: impl FnMut(usize, usize) -> T,
        cx: &Context<'_>,
    ) -> Result<()> {
        for i in self.rows..if self.cols == 0 { 0 } else { rows } {
            self.push_row((0..self.cols).map(|j| cell(i, j)));
            cx.poll()?;
        }
        self.rows = rows;
        Ok(())
    }

    /// Makes room for this many more rows.
    pub fn reserve_rows(&mut self, more: usize, cx: &Context<'_>) -> Result<()> {
        self.cells.reserve(cell_count::<T>(more, self.cols)?, cx)
    }

    pub fn truncate(&mut self, rows: usize) {
        self.rows = self.rows.min(rows);
        self.cells.truncate(self.rows * self.cols);
    }

    pub fn mapped<U>(&self, f: impl FnMut(&T) -> U, cx: &Context<'_>) -> Result<Grid<U>> {
        Ok(Grid::new(self.rows, self.cols, cx.collect(self.cells.iter().map(f))?))
    }
}

impl<T: Clone> Grid<T> {
    /// A copy, with a claim as large as this one's.
    pub fn copy(&self, cx: &Context<'_>) -> Result<Self> {
        Ok(Self::new(self.rows, self.cols, self.cells.copy(cx)?))
    }

    /// The submatrix on these rows and columns, in their order.
    pub fn submatrix(&self, rows: &[usize], cols: &[usize], cx: &Context<'_>) -> Result<Self> {
        let mut part = cx.empty_grid(rows.len(), cols.len())?;
        part.claim_more(self.cells.pointed_to(rows.len() * cols.len()), cx)?;
        part.fill(rows.len(), |i, j| self[(rows[i], cols[j])].clone(), cx)?;
        Ok(part)
    }
}

/// Cells that move take their share of the claim on what they point to with them.
impl<T: Cell> Grid<T> {
    /// Cuts the grid to `rows` rows, or pads it with zero ones.
    pub fn set_rows(&mut self, rows: usize, cx: &Context<'_>) -> Result<()> {
        self.cells.resize_with(cell_count::<T>(rows, self.cols)?, T::zeros(), cx)?;
        self.rows = rows;
        Ok(())
    }

    /// Moves these rows out, in their order.
    pub fn move_rows(&mut self, rows: &[usize], cx: &Context<'_>) -> Result<Self> {
        self.move_runs(&mut rows.iter().copied(), 0..self.cols, cx)
    }

    /// Moves a rectangle out.
    pub fn move_part(
        &mut self,
        mut rows: Range<usize>,
        cols: Range<usize>,
        cx: &Context<'_>,
    ) -> Result<Self> {
        self.move_runs(&mut rows, cols, cx)
    }

    fn move_runs(
        &mut self,
        rows: &mut dyn ExactSizeIterator<Item = usize>,
        cols: Range<usize>,
        cx: &Context<'_>,
    ) -> Result<Self> {
        let mut part = cx.empty_grid(rows.len(), cols.len())?;
        for i in rows {
            part.push_row(self.row_mut(i)[cols.clone()].iter_mut().map(std::mem::take));
            cx.poll()?;
        }
        part.hold(self.cells.release_pointed_to(part.cells.len()));
        Ok(part)
    }

    /// A grid whose cell (i, j) is moved out of the place `source(i, j)`.
    pub fn moved(
        &mut self,
        rows: usize,
        cols: usize,
        source: impl Fn(usize, usize) -> (usize, usize),
        cx: &Context<'_>,
    ) -> Result<Self> {
        let mut part = cx.grid(rows, cols, |i, j| std::mem::take(&mut self[source(i, j)]))?;
        part.hold(self.cells.release_pointed_to(rows * cols));
        Ok(part)
    }

    pub fn transpose(mut self, cx: &Context<'_>) -> Result<Self> {
        const TILE: usize = 16;
        let (rows, cols) = (self.rows, self.cols);
        if rows <= 1 || cols <= 1 {
            return Ok(Self::new(cols, rows, self.cells));
        }
        let mut out = if rows == cols { None } else { Some(cx.zeros(cols, rows)?) };
        for top in (0..rows).step_by(TILE) {
            let tile = top..rows.min(top + TILE);
            for j in 0..if out.is_some() { cols } else { tile.end } {
                match &mut out {
                    Some(out) => tile
                        .clone()
                        .for_each(|i| std::mem::swap(&mut out[(j, i)], &mut self[(i, j)])),
                    None => (top.max(j + 1)..tile.end)
                        .for_each(|i| self.cells.swap(i * cols + j, j * cols + i)),
                }
            }
            cx.poll()?;
        }
        let Some(mut out) = out else { return Ok(self) };
        out.hold(self.cells.release_pointed_to(rows * cols));
        Ok(out)
    }
}

impl<T> Index<(usize, usize)> for Grid<T> {
    type Output = T;

    #[inline]
    fn index(&self, (i, j): (usize, usize)) -> &T {
        debug_assert!(j < self.cols);
        &self.cells[i * self.cols + j]
    }
}

impl<T> IndexMut<(usize, usize)> for Grid<T> {
    #[inline]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut T {
        debug_assert!(j < self.cols);
        &mut self.cells[i * self.cols + j]
    }
}
