//! Integer solutions of linear systems.

use crate::matrix::owned::Matrix;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::plan::Planner;
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::options::Options;

/// X with X·A = B, or [`Error::NoSolution`]. Each row is reduced by the Hermite basis of the left
/// kernel, so X is the same on every run. With [`Options::short_vectors`], it is size-reduced
/// against the basis that [`left_kernel`](super::left_kernel) then gives, if that has at most 300
/// rows, and otherwise within a subset of the unknowns.
#[inline]
pub fn solve_left(a: MatrixView<'_>, b: MatrixView<'_>, options: &Options) -> Result<Matrix> {
    require_equal_cols(a, b)?;
    solve(a, b, options, &Context::new(options)).map(Matrix::new)
}

/// X with A·X = B, or [`Error::NoSolution`].
pub fn solve_right(a: MatrixView<'_>, b: MatrixView<'_>, options: &Options) -> Result<Matrix> {
    require_equal_rows(a, b)?;
    let cx = &Context::new(options);
    solve(a.transposed(), b.transposed(), options, cx)?.transpose(cx).map(Matrix::new)
}

/// As [`solve_left`], but with no solution it goes on to find the first row of B that has none, and
/// whether that has a rational one, and gives [`Error::Unsolvable`].
pub fn solve_left_explained(
    a: MatrixView<'_>,
    b: MatrixView<'_>,
    options: &Options,
) -> Result<Matrix> {
    explained(solve_left(a, b, options), a, b, options)
}

/// As [`solve_right`], but with no solution it gives [`Error::Unsolvable`] for a column of B.
pub fn solve_right_explained(
    a: MatrixView<'_>,
    b: MatrixView<'_>,
    options: &Options,
) -> Result<Matrix> {
    explained(solve_right(a, b, options), a.transposed(), b.transposed(), options)
}

/// The outcome for X·A = B, with the cause if there is no solution.
fn explained(
    outcome: Result<Matrix>,
    a: MatrixView<'_>,
    b: MatrixView<'_>,
    options: &Options,
) -> Result<Matrix> {
    match outcome {
        Err(Error::NoSolution) => Err(Planner::new(&Context::new(options)).obstruction(a, b)?),
        other => other,
    }
}

pub(super) fn require_equal_cols(a: MatrixView<'_>, b: MatrixView<'_>) -> Result<()> {
    let (left, right) = (a.cols(), b.cols());
    if left == right {
        return Ok(());
    }
    Err(Error::Shape(format!("for X A = B, A has {left} columns, but B has {right}")))
}

pub(super) fn require_equal_rows(a: MatrixView<'_>, b: MatrixView<'_>) -> Result<()> {
    let (left, right) = (a.rows(), b.rows());
    if left == right {
        return Ok(());
    }
    Err(Error::Shape(format!("for A X = B, A has {left} rows, but B has {right}")))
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
