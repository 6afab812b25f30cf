//! The owned integer matrix that users hold.

use super::grid::Grid;
use super::sparse::Sparse;
use super::stored::Stored;
use super::view::{MatrixView, outside_a_call};
use crate::runtime::error::{Error, Result};
use crate::runtime::memory::Buffer;
use rug::Integer;
use std::hash::{Hash, Hasher};
use std::ops::{Index, IndexMut};
use std::sync::OnceLock;

/// An integer matrix that owns its entries: all of them, row after row, or the nonzero ones in
/// compressed rows. Equality and hashes do not depend on the storage.
#[derive(Debug, Default)]
pub struct Matrix {
    stored: Stored,
    /// All entries of a sparse matrix, once they have been asked for.
    expanded: OnceLock<Box<Grid<Integer>>>,
}

impl Matrix {
    #[inline]
    pub(crate) fn new(stored: impl Into<Stored>) -> Self {
        Self { stored: stored.into(), expanded: OnceLock::new() }
    }

    #[inline(always)]
    pub(crate) fn into_stored(self) -> Stored {
        self.stored
    }

    /// The dense zero matrix. A shape that the machine cannot hold is an error.
    pub fn zeros(rows: usize, cols: usize) -> Result<Self> {
        outside_a_call(|cx| cx.zeros(rows, cols)).map(Self::new)
    }

    /// The matrix with these entries, row after row.
    pub fn from_entries(rows: usize, cols: usize, entries: Vec<Integer>) -> Result<Self> {
        MatrixView::new(&entries, rows, cols)?;
        Ok(Self::new(Grid::new(rows, cols, Buffer::of_caller(entries))))
    }

    /// The matrix with these rows, which must be equally long.
    pub fn from_rows<T: Clone + Into<Integer>>(rows: &[impl AsRef<[T]>]) -> Result<Self> {
        let cols = rows.first().map_or(0, |row| row.as_ref().len());
        if let Some(i) = rows.iter().position(|row| row.as_ref().len() != cols) {
            let (row, count) = (i + 1, rows[i].as_ref().len());
            let message = format!("row {row} has {count} entries, but row 1 has {cols}");
            return Err(Error::Shape(message));
        }
        let entry = |i: usize, j: usize| rows[i].as_ref()[j].clone().into();
        outside_a_call(|cx| cx.grid(rows.len(), cols, entry)).map(Self::new)
    }

    /// The sparse matrix with these entries, each a row, a column and a value, in any order. A
    /// position that is out of range or given twice is an error.
    pub fn from_triplets(
        rows: usize,
        cols: usize,
        entries: Vec<(usize, usize, Integer)>,
    ) -> Result<Self> {
        let entries = Buffer::of_caller(entries);
        outside_a_call(|cx| Sparse::from_triplets(rows, cols, entries, cx)).map(Self::new)
    }

    /// The sparse matrix that [`MatrixView::from_compressed_rows`] would show.
    pub fn from_compressed_rows(
        rows: usize,
        cols: usize,
        starts: Vec<usize>,
        columns: Vec<usize>,
        values: Vec<Integer>,
    ) -> Result<Self> {
        outside_a_call(|cx| Sparse::from_arrays(rows, cols, starts, columns, values, cx))
            .map(Self::new)
    }

    /// The number of rows.
    #[inline]
    pub fn rows(&self) -> usize {
        self.view().rows()
    }

    /// The number of columns.
    #[inline]
    pub fn cols(&self) -> usize {
        self.view().cols()
    }

    /// Whether only the nonzero entries are stored.
    pub fn is_sparse(&self) -> bool {
        self.view().is_sparse()
    }

    /// Stores every entry from now on. After an error the matrix is as before.
    pub fn make_dense(&mut self) -> Result<()> {
        self.try_entries()?;
        if let Stored::Packed(packed) = &mut self.stored {
            self.stored = Stored::Dense(outside_a_call(|cx| packed.take_grid(cx))?);
        } else if let Some(grid) = self.expanded.take() {
            self.stored = Stored::Dense(*grid);
        }
        Ok(())
    }

    /// The entries, row after row. A sparse matrix makes a dense copy, and keeps it.
    #[inline]
    pub fn try_entries(&self) -> Result<&[Integer]> {
        match (&self.stored, self.expanded.get()) {
            (Stored::Dense(grid), _) => Ok(grid.cells()),
            (Stored::Packed(packed), _) => Ok(packed.entries()),
            (_, Some(grid)) => Ok(grid.cells()),
            (Stored::Sparse(sparse), None) => {
                let grid = outside_a_call(|cx| sparse.view().to_grid(cx))?;
                Ok(self.expanded.get_or_init(|| Box::new(grid)).cells())
            }
        }
    }

    /// The entries, row after row.
    ///
    /// # Panics
    /// Where [`Self::try_entries`] fails: if a sparse matrix is too large to be stored densely.
    #[inline]
    pub fn entries(&self) -> &[Integer] {
        self.try_entries().unwrap_or_else(|error| panic!("{error}"))
    }

    /// The entries, row after row, to be changed. A sparse matrix becomes dense.
    ///
    /// # Panics
    /// Where [`Self::make_dense`] fails.
    #[inline]
    pub fn entries_mut(&mut self) -> &mut [Integer] {
        self.grid_mut().cells_mut()
    }

    /// Gives up the entries, row after row.
    ///
    /// # Panics
    /// Where [`Self::make_dense`] fails.
    pub fn into_entries(mut self) -> Vec<Integer> {
        std::mem::take(self.grid_mut()).into_buffer().into_vec()
    }

    #[inline]
    fn grid_mut(&mut self) -> &mut Grid<Integer> {
        if !matches!(self.stored, Stored::Dense(_)) {
            self.make_dense().unwrap_or_else(|error| panic!("{error}"));
        }
        let Stored::Dense(grid) = &mut self.stored else { unreachable!("it was made dense") };
        grid
    }

    /// Borrows the matrix as the input of an operation.
    #[inline]
    pub fn view(&self) -> MatrixView<'_> {
        self.stored.view()
    }
}

impl MatrixView<'_> {
    /// An owned copy in the same storage.
    ///
    /// # Panics
    /// If memory runs out.
    pub fn to_matrix(self) -> Matrix {
        let copy = if self.is_sparse() { self.to_sparse() } else { self.to_dense() };
        copy.unwrap_or_else(|error| panic!("{error}"))
    }

    /// An owned copy that stores every entry.
    pub fn to_dense(self) -> Result<Matrix> {
        outside_a_call(|cx| self.to_grid(cx)).map(Matrix::new)
    }

    /// An owned copy that stores the nonzero entries alone.
    pub fn to_sparse(self) -> Result<Matrix> {
        outside_a_call(|cx| self.to_compressed(cx)).map(Matrix::new)
    }
}

impl Clone for Matrix {
    fn clone(&self) -> Self {
        Self::new(self.stored.clone())
    }
}

impl PartialEq for Matrix {
    fn eq(&self, other: &Self) -> bool {
        match self.is_sparse() || other.is_sparse() {
            true => self.view().equals(other.view()),
            false => {
                (self.rows(), self.cols(), self.entries())
                    == (other.rows(), other.cols(), other.entries())
            }
        }
    }
}

impl Eq for Matrix {}

impl Hash for Matrix {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.rows(), self.cols()).hash(state);
        self.view().nonzeros().for_each(|entry| entry.hash(state));
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = Integer;

    fn index(&self, (row, col): (usize, usize)) -> &Integer {
        self.view().entry(row, col)
    }
}

/// A sparse matrix becomes dense, as in [`Matrix::entries_mut`].
impl IndexMut<(usize, usize)> for Matrix {
    fn index_mut(&mut self, (row, col): (usize, usize)) -> &mut Integer {
        assert!(row < self.rows() && col < self.cols(), "entry out of range");
        &mut self.grid_mut()[(row, col)]
    }
}
