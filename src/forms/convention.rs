//! Every convention is the row-style, upper one on a transposed or flipped matrix.

use crate::matrix::owned::Matrix;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::{Convention, Side, Triangle};

impl Convention {
    /// Whether rows and columns are both reversed.
    pub(super) fn flips(self) -> bool {
        (self.side == Side::Rows) == (self.triangle == Triangle::Lower)
    }

    #[inline]
    pub(super) fn orient(self, a: MatrixView<'_>) -> MatrixView<'_> {
        let a = if self.side == Side::Columns { a.transposed() } else { a };
        if self.flips() { a.flipped() } else { a }
    }

    /// Gives a result `height` rows and the storage of `input`, and undoes [`Self::orient`].
    #[inline(always)]
    pub(super) fn restore(
        self,
        mut result: Stored,
        height: usize,
        input: MatrixView<'_>,
        cx: &Context<'_>,
    ) -> Result<Matrix> {
        let is_sparse = matches!(result, Stored::Sparse(_)) || input.is_sparse();
        if !(is_sparse || self.flips() || self.side == Side::Columns) {
            result.set_rows(height, cx)?;
            return Ok(Matrix::new(result));
        }
        self.rearrange(result, height, input, cx)
    }

    fn rearrange(
        self,
        mut result: Stored,
        height: usize,
        input: MatrixView<'_>,
        cx: &Context<'_>,
    ) -> Result<Matrix> {
        // Zero rows are added, and entries are moved, while the matrix is sparse if it ever is.
        if input.is_sparse() {
            result = result.like(input, cx)?;
        }
        result.set_rows(height, cx)?;
        if self.flips() {
            result.flip();
        }
        if self.side == Side::Columns {
            result = result.transpose(cx)?;
        }
        result.like(input, cx).map(Matrix::new)
    }
}
