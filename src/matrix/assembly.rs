//! A matrix that is put together from parts of others, in either storage.

use super::gmp;
use super::grid::Grid;
use super::sparse::Sparse;
use super::stored::Stored;
use super::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Buffer, limb_bytes};
use rug::Integer;

/// The position in the whole of an entry of a part, or `None` to leave the entry out.
type Placing<'a> = &'a dyn Fn(usize, usize) -> Option<(usize, usize)>;

/// It starts as zero. No position may be given twice.
pub enum Assembly {
    Dense(Grid<Integer>),
    Sparse { rows: usize, cols: usize, entries: Buffer<(usize, usize, Integer)> },
}

impl Assembly {
    pub fn new(rows: usize, cols: usize, is_sparse: bool, cx: &Context<'_>) -> Result<Self> {
        Ok(match is_sparse {
            true => Self::Sparse { rows, cols, entries: cx.buffer(0)? },
            false => Self::Dense(cx.zeros(rows, cols)?),
        })
    }

    /// Copies one entry in.
    pub fn put(&mut self, (i, j): (usize, usize), x: &Integer, cx: &Context<'_>) -> Result<()> {
        let bytes = limb_bytes(gmp::bits(x) as u64);
        match self {
            Self::Dense(grid) => {
                grid.claim_more(bytes, cx)?;
                grid[(i, j)] = gmp::copy(x);
            }
            Self::Sparse { entries, .. } => {
                entries.claim_more(bytes, cx)?;
                entries.push((i, j, gmp::copy(x)), cx)?;
            }
        }
        Ok(())
    }

    /// Copies the entries of `part` in.
    pub fn copy(&mut self, part: MatrixView<'_>, place: Placing, cx: &Context<'_>) -> Result<()> {
        for (count, (i, j, x)) in part.nonzeros().enumerate() {
            if let Some(position) = place(i, j) {
                self.put(position, x, cx)?;
            }
            if count % 256 == 0 {
                cx.poll()?;
            }
        }
        Ok(())
    }

    /// Moves the entries of `part` in.
    pub fn take(&mut self, part: Stored, place: Placing, cx: &Context<'_>) -> Result<()> {
        let (grid, mut part) = match (&mut *self, part) {
            (Self::Dense(grid), Stored::Dense(part)) => (grid, part),
            (_, part) => return self.copy(part.view(), place, cx),
        };
        for i in 0..part.rows() {
            for (j, x) in part.row_mut(i).iter_mut().enumerate() {
                if let Some(position) = place(i, j) {
                    std::mem::swap(&mut grid[position], x);
                }
            }
            cx.poll()?;
        }
        let mut cells = part.into_buffer();
        grid.hold(cells.release_pointed_to(cells.len()));
        Ok(())
    }

    pub fn finish(self, cx: &Context<'_>) -> Result<Stored> {
        Ok(match self {
            Self::Dense(grid) => grid.into(),
            Self::Sparse { rows, cols, entries } => {
                Sparse::from_triplets(rows, cols, entries, cx)?.into()
            }
        })
    }

    /// A copy of some consecutive rows of `a`, in its storage.
    pub fn rows_of(
        a: MatrixView<'_>,
        rows: std::ops::Range<usize>,
        cx: &Context<'_>,
    ) -> Result<Stored> {
        let mut part = Self::new(rows.len(), a.cols(), a.is_sparse(), cx)?;
        part.copy(a, &|i, j| rows.contains(&i).then(|| (i - rows.start, j)), cx)?;
        part.finish(cx)
    }
}
