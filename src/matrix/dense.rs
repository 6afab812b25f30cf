//! Borrowed, strided views of GMP integers: how dense strategies take their input.

use super::gmp;
use super::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::memory::limb_bytes;
use rug::Integer;
use std::marker::PhantomData;

/// A borrowed integer matrix with any strides. Making one copies nothing.
#[derive(Clone, Copy, Debug)]
pub struct DenseView<'a> {
    origin: *const Integer,
    rows: usize,
    cols: usize,
    row_stride: isize,
    col_stride: isize,
    borrow: PhantomData<&'a Integer>,
}

// SAFETY: a view is a set of shared references to integers, which are `Sync`.
unsafe impl Send for DenseView<'_> {}
// SAFETY: as above.
unsafe impl Sync for DenseView<'_> {}

impl<'a> DenseView<'a> {
    /// Views `entries` as a matrix stored row after row.
    #[inline]
    pub fn new(entries: &'a [Integer], rows: usize, cols: usize) -> Result<Self> {
        if rows.checked_mul(cols) != Some(entries.len()) {
            let count = entries.len();
            return Err(Error::Shape(format!("{count} entries do not fill {rows} x {cols}")));
        }
        // SAFETY: i·cols + j is inside the slice for every entry.
        Ok(unsafe { Self::from_raw_parts(entries.as_ptr(), rows, cols, cols as isize, 1) })
    }

    /// # Safety
    /// For each i < rows and j < cols, `origin + i·row_stride + j·col_stride` must be reached
    /// without overflow, and hold an initialised integer that nobody changes during `'a`.
    pub unsafe fn from_raw_parts(
        origin: *const Integer,
        rows: usize,
        cols: usize,
        row_stride: isize,
        col_stride: isize,
    ) -> Self {
        Self { origin, rows, cols, row_stride, col_stride, borrow: PhantomData }
    }

    /// The number of rows.
    #[inline]
    pub fn rows(self) -> usize {
        self.rows
    }

    /// The number of columns.
    #[inline]
    pub fn cols(self) -> usize {
        self.cols
    }

    /// The entry at `row` and `col`, counted from 0.
    ///
    /// # Panics
    /// If there is no such entry.
    #[inline]
    pub fn entry(self, row: usize, col: usize) -> &'a Integer {
        assert!(row < self.rows && col < self.cols, "entry out of range");
        // SAFETY: the indices are in range, so the constructor's contract applies.
        unsafe { &*self.address(row, col) }
    }

    /// Asks for the cache line of an entry, which may be out of range.
    #[inline(always)]
    pub fn prefetch(self, row: usize, col: usize) {
        prefetch(self.address(row, col));
    }

    /// The transpose.
    #[must_use]
    pub fn transposed(self) -> Self {
        let Self { rows, cols, row_stride, col_stride, .. } = self;
        Self { rows: cols, cols: rows, row_stride: col_stride, col_stride: row_stride, ..self }
    }

    pub fn is_empty(self) -> bool {
        self.rows == 0 || self.cols == 0
    }

    /// What the limbs of a copy take.
    pub fn limb_bytes(self) -> u64 {
        self.entries().map(|x| limb_bytes(gmp::bits(x) as u64)).sum()
    }

    /// An owned copy, which holds the claim on its limbs.
    pub fn copy(self, cx: &Context<'_>) -> Result<Grid<Integer>> {
        let mut grid = cx.empty_grid(self.rows, self.cols)?;
        grid.claim_more(self.limb_bytes(), cx)?;
        grid.fill(self.rows, |i, j| gmp::copy(self.entry(i, j)), cx)?;
        Ok(grid)
    }

    #[inline]
    fn address(self, row: usize, col: usize) -> *const Integer {
        let down = (row as isize).wrapping_mul(self.row_stride);
        let across = (col as isize).wrapping_mul(self.col_stride);
        self.origin.wrapping_offset(down.wrapping_add(across))
    }

    /// The same rows, last first.
    pub fn upside_down(self) -> Self {
        let origin = self.address(self.rows.saturating_sub(1), 0);
        Self { origin, row_stride: self.row_stride.wrapping_neg(), ..self }
    }

    /// Rows and columns both reversed.
    pub fn flipped(self) -> Self {
        self.upside_down().transposed().upside_down().transposed()
    }

    pub fn row_range(self, range: std::ops::Range<usize>) -> Self {
        assert!(range.start <= range.end && range.end <= self.rows);
        Self { origin: self.address(range.start, 0), rows: range.len(), ..self }
    }

    pub fn col_range(self, range: std::ops::Range<usize>) -> Self {
        self.transposed().row_range(range).transposed()
    }

    #[inline]
    pub fn row(self, i: usize) -> impl ExactSizeIterator<Item = &'a Integer> + Clone {
        (0..self.cols).map(move |j| self.entry(i, j))
    }

    pub fn entries(self) -> impl Iterator<Item = &'a Integer> {
        (0..if self.cols == 0 { 0 } else { self.rows }).flat_map(move |i| self.row(i))
    }

    /// The nonzero entries, row by row.
    #[inline]
    pub fn nonzeros(self) -> impl Iterator<Item = (usize, usize, &'a Integer)> + Clone {
        let row = move |i| self.row(i).enumerate().map(move |(j, x)| (i, j, x));
        (0..if self.cols == 0 { 0 } else { self.rows })
            .flat_map(row)
            .filter(|(_, _, x)| x.cmp0().is_ne())
    }

    #[cfg(test)]
    pub fn to_grid(self) -> Grid<Integer> {
        Grid::from_fn(self.rows, self.cols, |i, j| self.entry(i, j).clone())
    }
}

impl Grid<Integer> {
    pub fn identity(n: usize, cx: &Context<'_>) -> Result<Self> {
        let mut grid = cx.zeros::<Integer>(n, n)?;
        grid.claim_more(n as u64 * limb_bytes(1), cx)?;
        (0..n).for_each(|i| grid[(i, i)] = Integer::from(1));
        Ok(grid)
    }

    #[inline]
    pub fn view(&self) -> DenseView<'_> {
        let (rows, cols) = (self.rows(), self.cols());
        // SAFETY: a grid fills its shape.
        unsafe { DenseView::from_raw_parts(self.cells().as_ptr(), rows, cols, cols as isize, 1) }
    }
}

/// Asks for the cache line at any address.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has the instruction, which takes any address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
}

/// Asks for the cache lines of the entries that lie well after these.
#[inline(always)]
pub fn prefetch_after(entries: &[Integer]) {
    const AHEAD: usize = 256;
    (0..entries.len()).step_by(4).for_each(|k| prefetch(entries.as_ptr().wrapping_add(AHEAD + k)));
}
