//! Integer solutions of linear systems.

use crate::matrix::owned::Matrix;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::plan::Planner;
use crate::runtime::context::Context;
use crate::runtime::error::Error;
use crate::runtime::error::Result;
use crate::runtime::options::Options;

/// X with X·A = B, or [`Error::NoSolution`]. Each row is reduced by the Hermite basis of the left
/// kernel, so X is the same on every run. With [`Options::short_vectors`], it is size-reduced
/// against the basis that [`left_kernel`](super::left_kernel) then gives.
#[inline]
pub fn solve_left(a: MatrixView<'_>, b: MatrixView<'_>, options: &Options) -> Result<Matrix> {
    if a.cols() != b.cols() {
        let (left, right) = (a.cols(), b.cols());
        return Err(Error::Shape(format!("for X A = B, A has {left} columns, but B has {right}")));
    }
    solve(a, b, options, &Context::new(options)).map(Matrix::new)
}

/// X with A·X = B, or [`Error::NoSolution`].
pub fn solve_right(a: MatrixView<'_>, b: MatrixView<'_>, options: &Options) -> Result<Matrix> {
    if a.rows() != b.rows() {
        let (left, right) = (a.rows(), b.rows());
        return Err(Error::Shape(format!("for A X = B, A has {left} rows, but B has {right}")));
    }
    let cx = &Context::new(options);
    solve(a.transposed(), b.transposed(), options, cx)?.transpose(cx).map(Matrix::new)
}

#[inline(always)]
fn solve(
    a: MatrixView<'_>,
    b: MatrixView<'_>,
    options: &Options,
    cx: &Context<'_>,
) -> Result<Stored> {
    let (is_short, planner) = (options.wants_short()?, Planner::new(cx));
    let Some(x) = planner.solve(a, b)? else { return Err(Error::NoSolution) };
    if is_short { planner.short_solution(a, x)? } else { x }.like(a, cx)
}
