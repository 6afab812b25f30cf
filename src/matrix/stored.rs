//! A result in whichever storage its strategy made it.

use super::grid::Grid;
use super::packed::Packed;
use super::sparse::Sparse;
use super::view::{MatrixView, Storage};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use rug::Integer;

#[derive(Clone, Debug)]
pub enum Stored {
    Dense(Grid<Integer>),
    /// The boxes keep `Stored` small, since a result is moved through many frames.
    Packed(Box<Packed>),
    Sparse(Box<Sparse>),
}

impl From<Grid<Integer>> for Stored {
    #[inline]
    fn from(grid: Grid<Integer>) -> Self {
        Self::Dense(grid)
    }
}

impl From<Packed> for Stored {
    #[inline]
    fn from(packed: Packed) -> Self {
        Self::Packed(Box::new(packed))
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
            Self::Packed(packed) => packed.view().into(),
            Self::Sparse(sparse) => sparse.view().into(),
        }
    }

    #[inline]
    pub fn into_grid(self, cx: &Context<'_>) -> Result<Grid<Integer>> {
        match self {
            Self::Dense(grid) => Ok(grid),
            Self::Packed(mut packed) => packed.take_grid(cx),
            Self::Sparse(sparse) => sparse.into_grid(cx),
        }
    }

    #[cfg(test)]
    pub fn into_sparse(self, cx: &Context<'_>) -> Result<Sparse> {
        match self {
            Self::Sparse(sparse) => Ok(*sparse),
            dense => Sparse::from_grid(dense.into_grid(cx)?, cx),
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
            Self::Sparse(sparse) => sparse.into_grid(cx)?.into(),
            dense => Sparse::from_grid(dense.into_grid(cx)?, cx)?.into(),
        })
    }

    /// The cells of a dense matrix, which may be moved about but not changed, or else the sparse one.
    #[inline(always)]
    fn parts_to_move(&mut self) -> std::result::Result<&mut Grid<Integer>, &mut Sparse> {
        match self {
            Self::Dense(grid) => Ok(grid),
            Self::Packed(packed) => Ok(packed.cells_to_move()),
            Self::Sparse(sparse) => Err(sparse),
        }
    }

    /// Cuts the matrix to `rows` rows, or pads it with zero ones.
    #[inline(always)]
    pub fn set_rows(&mut self, rows: usize, cx: &Context<'_>) -> Result<()> {
        match self.parts_to_move() {
            Ok(grid) if grid.rows() == rows => Ok(()),
            Ok(grid) => grid.set_rows(rows, cx),
            Err(sparse) => sparse.set_rows(rows, cx),
        }
    }

    pub fn transpose(self, cx: &Context<'_>) -> Result<Self> {
        Ok(match self {
            Self::Dense(grid) => grid.transpose(cx)?.into(),
            Self::Packed(mut packed) => {
                *packed.cells_to_move() = std::mem::take(packed.cells_to_move()).transpose(cx)?;
                Self::Packed(packed)
            }
            Self::Sparse(sparse) => sparse.transpose(cx)?.into(),
        })
    }

    pub fn reverse_rows(&mut self) {
        match self.parts_to_move() {
            Ok(grid) => (0..grid.rows() / 2).for_each(|i| grid.swap_rows(i, grid.rows() - 1 - i)),
            Err(sparse) => sparse.reverse_rows(),
        }
    }

    /// Reverses both the rows and the columns.
    pub fn flip(&mut self) {
        match self.parts_to_move() {
            Ok(grid) => grid.cells_mut().reverse(),
            Err(sparse) => sparse.flip(),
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
