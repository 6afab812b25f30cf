//! The determinant.

use crate::matrix::view::MatrixView;
use crate::plan::Planner;
use crate::runtime::context::Context;
use crate::runtime::error::Error;
use crate::runtime::error::Result;
use crate::runtime::options::Options;
use rug::Integer;

/// The determinant of a square matrix; 1 for one with no rows.
#[inline]
pub fn determinant(a: MatrixView<'_>, options: &Options) -> Result<Integer> {
    require_square(a)?;
    Planner::new(&Context::new(options)).determinant(a)
}

#[inline]
pub(super) fn require_square(a: MatrixView<'_>) -> Result<()> {
    match (a.rows(), a.cols()) {
        (rows, cols) if rows == cols => Ok(()),
        (rows, cols) => {
            Err(Error::Shape(format!("the matrix is {rows} x {cols}, but must be square")))
        }
    }
}
