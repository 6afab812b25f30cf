//! Ranks, invariant factors and solutions modulo an integer, which is never factored.

use super::modulo::require_modulus;
use crate::general;
use crate::matrix::owned::Matrix;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::plan::Planner;
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Obstruction, Result};
use crate::runtime::memory::Buffer;
use crate::runtime::options::Options;
use crate::sparse::copies;
use rug::Integer;

/// The number of invariant factors that n ≥ 1 does not divide. For a prime, that is the rank over
/// its field.
pub fn rank_modulo(a: MatrixView<'_>, n: &Integer, options: &Options) -> Result<usize> {
    require_modulus(n)?;
    Planner::new(&Context::new(options)).rank_modulo(a, n)
}

/// The diagonal of the Smith form modulo n ≥ 1: the gcd of n and each invariant factor, with 0 in
/// the place of n itself.
pub fn invariant_factors_modulo(
    a: MatrixView<'_>,
    n: &Integer,
    options: &Options,
) -> Result<Vec<Integer>> {
    require_modulus(n)?;
    let (cx, count) = (&Context::new(options), a.rows().min(a.cols()));
    let mut factors = Buffer::of_caller(Planner::new(cx).invariant_factors_modulo(a, n)?);
    factors.resize_with(count, Integer::new, cx)?;
    if options.convention.largest_first {
        factors.reverse();
    }
    Ok(factors.into_vec())
}

/// X with X·A ≡ B, or [`Error::Unsolvable`]. There is one modulus, or one for each column of A.
///
/// Each row is reduced by the Hermite basis of {x : x·A ≡ 0}, so X is the same on every run.
pub fn solve_left_modulo(
    a: MatrixView<'_>,
    b: MatrixView<'_>,
    moduli: &[Integer],
    options: &Options,
) -> Result<Matrix> {
    if a.cols() != b.cols() {
        let (left, right) = (a.cols(), b.cols());
        return Err(Error::Shape(format!("for X A = B, A has {left} columns, but B has {right}")));
    }
    solve(a, b, moduli, &Context::new(options)).map(Matrix::new)
}

/// X with A·X ≡ B, or [`Error::Unsolvable`]. There is one modulus, or one for each row of A.
pub fn solve_right_modulo(
    a: MatrixView<'_>,
    b: MatrixView<'_>,
    moduli: &[Integer],
    options: &Options,
) -> Result<Matrix> {
    if a.rows() != b.rows() {
        let (left, right) = (a.rows(), b.rows());
        return Err(Error::Shape(format!("for A X = B, A has {left} rows, but B has {right}")));
    }
    let cx = &Context::new(options);
    solve(a.transposed(), b.transposed(), moduli, cx)?.transpose(cx).map(Matrix::new)
}

fn solve(
    a: MatrixView<'_>,
    b: MatrixView<'_>,
    moduli: &[Integer],
    cx: &Context<'_>,
) -> Result<Stored> {
    let (count, equations) = (moduli.len(), a.cols());
    if count != 1 && count != equations {
        return Err(Error::Shape(format!(
            "there are {count} moduli, but {equations} equations; give one, or one for each"
        )));
    }
    moduli.iter().try_for_each(require_modulus)?;
    match Planner::new(cx).solve_modulo(a, b, moduli)? {
        Some(x) => x.like(a, cx),
        None => {
            let right_side = general::first_failure(b.rows(), &|count| {
                let leading = copies::part(b, 0..count, b.cols(), cx)?;
                Ok(Planner::new(cx).solve_modulo(a, leading.view(), moduli)?.is_some())
            })?;
            Err(Error::Unsolvable { right_side, obstruction: Obstruction::Modular })
        }
    }
}
