//! A result in whichever storage its strategy made it.

use super::grid::Grid;
use super::sparse::Sparse;
use super::view::{MatrixView, Storage};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use rug::Integer;

#[derive(Clone, Debug)]
pub enum Stored {
    Dense(Grid<Integer>),
    /// Boxed to keep `Stored` small, since a result is moved through many frames.
    Sparse(Box<Sparse>),
}

impl From<Grid<Integer>> for Stored {
    #[inline]
    fn from(grid: Grid<Integer>) -> Self {
        Self::Dense(grid)
    }
}

impl From<Sparse> for Stored {
    fn from(sparse: Sparse) -> Self {
        Self::Sparse(Box::new(sparse))
    }
}

impl Default for Stored {
    fn default() -> Self {
        Self::Dense(Grid::default())
    }
}

impl Stored {
    pub fn zero(rows: usize, cols: usize, cx: &Context<'_>) -> Result<Self> {
        let mut matrix = Sparse::with_room(rows, cols, 0, cx)?;
        matrix.set_rows(rows, cx)?;
        Ok(matrix.into())
    }

    pub fn identity(n: usize, cx: &Context<'_>) -> Result<Self> {
        let mut matrix = Sparse::with_room(n, n, n, cx)?;
        for i in 0..n {
            matrix.push(i, Integer::from(1), cx)?;
            matrix.end_row(cx)?;
        }
        Ok(matrix.into())
    }

    #[inline]
    pub fn view(&self) -> MatrixView<'_> {
        match self {
            Self::Dense(grid) => grid.view().into(),
            Self::Sparse(sparse) => sparse.view().into(),
        }
    }

    #[inline]
    pub fn into_grid(self, cx: &Context<'_>) -> Result<Grid<Integer>> {
        match self {
            Self::Dense(grid) => Ok(grid),
            Self::Sparse(sparse) => sparse.into_grid(cx),
        }
    }

    #[cfg(test)]
    pub fn into_sparse(self, cx: &Context<'_>) -> Result<Sparse> {
        match self {
            Self::Dense(grid) => Sparse::from_grid(grid, cx),
            Self::Sparse(sparse) => Ok(*sparse),
        }
    }

    /// The same matrix in the storage of `input`.
    #[inline(always)]
    pub fn like(self, input: MatrixView<'_>, cx: &Context<'_>) -> Result<Self> {
        if matches!(self, Self::Sparse(_)) == input.is_sparse() { Ok(self) } else { self.other(cx) }
    }

    /// The same matrix in the other storage.
    fn other(self, cx: &Context<'_>) -> Result<Self> {
        Ok(match self {
            Self::Dense(grid) => Sparse::from_grid(grid, cx)?.into(),
            Self::Sparse(sparse) => sparse.into_grid(cx)?.into(),
        })
    }

    /// Cuts the matrix to `rows` rows, or pads it with zero ones.
    #[inline(always)]
    pub fn set_rows(&mut self, rows: usize, cx: &Context<'_>) -> Result<()> {
        match self {
            Self::Dense(grid) if grid.rows() == rows => Ok(()),
            Self::Dense(grid) => grid.set_rows(rows, cx),
            Self::Sparse(sparse) => sparse.set_rows(rows, cx),
        }
    }

    pub fn transpose(self, cx: &Context<'_>) -> Result<Self> {
        Ok(match self {
            Self::Dense(grid) => grid.transpose(cx)?.into(),
            Self::Sparse(sparse) => sparse.transpose(cx)?.into(),
        })
    }

    pub fn reverse_rows(&mut self) {
        match self {
            Self::Dense(grid) => {
                (0..grid.rows() / 2).for_each(|i| grid.swap_rows(i, grid.rows() - 1 - i))
            }
            Self::Sparse(sparse) => sparse.reverse_rows(),
        }
    }

    /// Reverses both the rows and the columns.
    pub fn flip(&mut self) {
        match self {
            Self::Dense(grid) => grid.cells_mut().reverse(),
            Self::Sparse(sparse) => sparse.flip(),
        }
    }
}

impl MatrixView<'_> {
    /// An owned copy in the same storage.
    pub(crate) fn copy(self, cx: &Context<'_>) -> Result<Stored> {
        match self.0 {
            Storage::Dense(a) => a.copy(cx).map(Stored::from),
            Storage::Sparse(a) => a.copy(cx).map(Stored::from),
        }
    }
}
