//! The product, and rational answers: each is an integer matrix over its least positive denominator.

use super::solve::{require_equal_cols, require_equal_rows};
use crate::matrix::owned::Matrix;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::plan::Planner;
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::options::Options;
use rug::Integer;

/// A·B. It is sparse if both factors are.
pub fn multiply(a: MatrixView<'_>, b: MatrixView<'_>, options: &Options) -> Result<Matrix> {
    if a.cols() != b.rows() {
        let (cols, rows) = (a.cols(), b.rows());
        return Err(Error::Shape(format!("for A B, A has {cols} columns, but B has {rows} rows")));
    }
    let cx = &Context::new(options);
    Planner::new(cx).product(a, b)?.like(if a.is_sparse() { b } else { a }, cx).map(Matrix::new)
}

/// X and the least d > 0 with A·X = d·I, or [`Error::Singular`].
pub fn inverse(a: MatrixView<'_>, options: &Options) -> Result<(Matrix, Integer)> {
    let (cx, rows, cols) = (&Context::new(options), a.rows(), a.cols());
    if rows != cols {
        let message = format!("an inverse needs a square matrix, but this one is {rows} x {cols}");
        return Err(Error::Shape(message));
    }
    let planner = Planner::new(cx);
    planner.admit(a)?;
    match planner.solve_rational(a, Stored::identity(rows, cx)?.view()) {
        Ok((x, d)) => Ok((Matrix::new(x.like(a, cx)?), d)),
        Err(Error::Unsolvable { .. }) => Err(Error::Singular),
        Err(other) => Err(other),
    }
}

/// R and the least d > 0 for which R/d is the reduced row echelon form of A. R has the shape of A,
/// with its zero rows last, whatever the convention.
pub fn rref(a: MatrixView<'_>, options: &Options) -> Result<(Matrix, Integer)> {
    let cx = &Context::new(options);
    Planner::new(cx).rref(a).map(|(r, d)| (Matrix::new(r), d))
}

/// X and the least d > 0 with X·A = d·B, for A of any shape and rank, or [`Error::Unsolvable`]. The
/// free unknowns, for the rows of A that depend on those above them, are zero.
pub fn solve_left_rational(
    a: MatrixView<'_>,
    b: MatrixView<'_>,
    options: &Options,
) -> Result<(Matrix, Integer)> {
    require_equal_cols(a, b)?;
    let cx = &Context::new(options);
    let (x, d) = Planner::new(cx).solve_rational(a, b)?;
    Ok((Matrix::new(x.like(a, cx)?), d))
}

/// X and the least d > 0 with A·X = d·B, for A of any shape and rank, or [`Error::Unsolvable`]. The
/// free unknowns, for the columns without a pivot in the echelon form of A, are zero.
pub fn solve_right_rational(
    a: MatrixView<'_>,
    b: MatrixView<'_>,
    options: &Options,
) -> Result<(Matrix, Integer)> {
    require_equal_rows(a, b)?;
    let cx = &Context::new(options);
    let (x, d) = Planner::new(cx).solve_rational(a.transposed(), b.transposed())?;
    Ok((Matrix::new(x.like(a, cx)?.transpose(cx)?), d))
}
