//! The borrowed matrix, dense or sparse, that every operation takes.

use super::dense::DenseView;
use super::gmp;
use super::grid::Grid;
use super::sparse::Sparse;
use super::sparse_view::SparseView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Options;
use rug::Integer;

/// A borrowed integer matrix: dense with any strides, or in compressed rows. Making one copies
/// nothing.
#[derive(Clone, Copy, Debug)]
pub struct MatrixView<'a>(pub(crate) Storage<'a>);

#[derive(Clone, Copy, Debug)]
pub enum Storage<'a> {
    Dense(DenseView<'a>),
    Sparse(SparseView<'a>),
}

#[doc(hidden)]
impl<'a> From<DenseView<'a>> for MatrixView<'a> {
    #[inline]
    fn from(view: DenseView<'a>) -> Self {
        Self(Storage::Dense(view))
    }
}

#[doc(hidden)]
impl<'a> From<SparseView<'a>> for MatrixView<'a> {
    #[inline]
    fn from(view: SparseView<'a>) -> Self {
        Self(Storage::Sparse(view))
    }
}

/// One expression for both storages.
macro_rules! either {
    ($view:expr, $a:ident => $value:expr) => {
        match $view.0 {
            Storage::Dense($a) => $value,
            Storage::Sparse($a) => $value,
        }
    };
}

impl<'a> MatrixView<'a> {
    /// Views `entries` as a matrix stored row after row.
    #[inline]
    pub fn new(entries: &'a [Integer], rows: usize, cols: usize) -> Result<Self> {
        DenseView::new(entries, rows, cols).map(Self::from)
    }

    /// Views compressed rows: row i has its columns and values at `starts[i]..starts[i + 1]`, in any
    /// order. Starts that decrease, a column out of range and a repeated position are errors.
    pub fn from_compressed_rows(
        rows: usize,
        cols: usize,
        starts: &'a [usize],
        columns: &'a [usize],
        values: &'a [Integer],
    ) -> Result<Self> {
        outside_a_call(|cx| SparseView::new(rows, cols, starts, columns, values, cx))
            .map(Self::from)
    }

    /// The number of rows.
    #[inline]
    pub fn rows(self) -> usize {
        either!(self, a => a.rows())
    }

    /// The number of columns.
    #[inline]
    pub fn cols(self) -> usize {
        either!(self, a => a.cols())
    }

    /// Whether only the nonzero entries are stored. Results are stored as their input is.
    #[inline]
    pub fn is_sparse(self) -> bool {
        matches!(self.0, Storage::Sparse(_))
    }

    /// The entry at `row` and `col`, counted from 0.
    ///
    /// # Panics
    /// If there is no such entry.
    #[inline]
    pub fn entry(self, row: usize, col: usize) -> &'a Integer {
        either!(self, a => a.entry(row, col))
    }

    /// The row, column and value of each nonzero entry. They come row by row, from left to right,
    /// unless this is the transpose of a sparse matrix or a view of unsorted rows.
    #[inline]
    pub fn nonzeros(self) -> impl Iterator<Item = (usize, usize, &'a Integer)> + Clone {
        let (dense, sparse) = match self.0 {
            Storage::Dense(a) => (Some(a), None),
            Storage::Sparse(a) => (None, Some(a)),
        };
        let dense = dense.into_iter().flat_map(DenseView::nonzeros);
        dense.chain(sparse.into_iter().flat_map(SparseView::nonzeros))
    }

    /// The column and value of each nonzero entry of a row. In the transpose of a sparse matrix
    /// that takes a search for each column.
    ///
    /// # Panics
    /// If there is no such row.
    pub fn row_nonzeros(self, row: usize) -> impl Iterator<Item = (usize, &'a Integer)> + Clone {
        assert!(row < self.rows(), "row out of range");
        let stored = if let Storage::Sparse(a) = self.0 { a.row(row) } else { None };
        let searched = (0..if stored.is_some() { 0 } else { self.cols() })
            .map(move |j| (j, self.entry(row, j)));
        stored.into_iter().flatten().chain(searched.filter(|(_, x)| x.cmp0().is_ne()))
    }

    /// The transpose.
    #[must_use]
    #[inline]
    pub fn transposed(self) -> Self {
        either!(self, a => a.transposed().into())
    }

    pub(crate) fn is_empty(self) -> bool {
        self.rows() == 0 || self.cols() == 0
    }

    /// The same rows, last first.
    pub(crate) fn upside_down(self) -> Self {
        either!(self, a => a.upside_down().into())
    }

    /// Rows and columns both reversed.
    pub(crate) fn flipped(self) -> Self {
        self.upside_down().transposed().upside_down().transposed()
    }

    pub(crate) fn to_grid(self, cx: &Context<'_>) -> Result<Grid<Integer>> {
        match self.0 {
            Storage::Dense(a) => a.copy(cx),
            Storage::Sparse(a) => a.to_grid(cx),
        }
    }

    pub(crate) fn to_compressed(self, cx: &Context<'_>) -> Result<Sparse> {
        let a = match self.0 {
            Storage::Dense(a) => a,
            Storage::Sparse(a) => return a.copy(cx),
        };
        let mut copy = Sparse::with_room(a.rows(), a.cols(), 0, cx)?;
        for i in 0..a.rows() {
            a.row(i).enumerate().try_for_each(|(j, x)| copy.push(j, gmp::copy(x), cx))?;
            copy.end_row(cx)?;
            cx.poll()?;
        }
        Ok(copy)
    }

    /// Whether both have the same shape and entries, whatever their storage.
    pub(crate) fn equals(self, other: MatrixView<'_>) -> bool {
        (self.rows(), self.cols()) == (other.rows(), other.cols())
            && self.nonzeros().all(|(i, j, x)| other.entry(i, j) == x)
            && self.nonzeros().count() == other.nonzeros().count()
    }
}

/// Runs a constructor under the default memory limit.
pub(super) fn outside_a_call<T>(task: impl FnOnce(&Context<'_>) -> Result<T>) -> Result<T> {
    task(&Context::new(&Options::default()))
}
