//! The rank and the pivot columns, as a random prime proposes them, and their proof.
//!
//! The prime gives a nonsingular submatrix A₁ on the pivot columns P. With Y = A₁⁻¹·A₁,rest over the
//! rationals, it is right exactly when the other rows satisfy A_rest = A_P·Y and each column of Y
//! vanishes at the pivots to its right. That costs a solution for each column without a pivot.

use super::rank_certificate::predicts;
use super::solutions::solutions;
use super::traced::Traced;
use crate::integer::IntegerMatrix;
use crate::lifting::Solution;
use crate::massager::profile::Profile;
use crate::matrix::dense::DenseView;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::zmod::Primes;
use rug::Integer;

/// The pivot columns. With full row rank, columns past the last pivot need no proof.
pub fn pivots(a: DenseView<'_>, cx: &Context<'_>) -> Result<Vec<usize>> {
    with_lucky_prime(a, cx, |a, profile| {
        let proof = dependencies(a, profile, profile.doubtful_cols(), None, cx)?;
        proof.map(|_| cx.list(profile.cols.iter().copied())).transpose()
    })
}

/// Gives `task` the profiles of one prime after another, until it finds that one is borne out.
pub(super) fn with_lucky_prime<'a, T>(
    a: impl Into<Traced<'a>>,
    cx: &Context<'_>,
    mut task: impl FnMut(&IntegerMatrix<'_>, &Profile<'_>) -> Result<Option<T>>,
) -> Result<T> {
    let traced = a.into();
    let (a, mut primes) = (IntegerMatrix::new(traced.view, cx)?, Primes::default());
    loop {
        let mut profile = Profile::new(&a, &mut primes, cx)?;
        profile.square.minor = traced.minor(&profile.rows, &profile.cols, cx)?;
        if let Some(answer) = task(&a, &profile)? {
            return Ok(answer);
        }
    }
}

/// Yᵀ for these columns without a pivot, if they bear the profile out.
pub(super) fn dependencies(
    a: &IntegerMatrix<'_>,
    profile: &Profile<'_>,
    others: &[usize],
    known: Option<&Integer>,
    cx: &Context<'_>,
) -> Result<Option<Solution>> {
    let rhs = a.submatrix(&profile.rows, others, cx)?.transpose(cx)?;
    let y = solutions(&profile.square, &rhs, known, cx)?;
    let pivotal = || a.submatrix(&profile.other_rows, &profile.cols, cx);
    Ok(bear_out((&y.numerators, &y.denominator), pivotal, a, profile, others, cx)?.then_some(y))
}

/// Whether the solutions `y` for the columns `others` prove the profile: each is zero at the pivots to
/// the right of its column, and also holds in the rows outside the submatrix, which `pivotal` gives.
pub(super) fn bear_out<'a>(
    (y, denominator): (&Grid<Integer>, &Integer),
    pivotal: impl FnOnce() -> Result<IntegerMatrix<'a>>,
    a: &IntegerMatrix<'_>,
    profile: &Profile<'_>,
    others: &[usize],
    cx: &Context<'_>,
) -> Result<bool> {
    let to_the_right = |(j, &col): (usize, &usize)| {
        &y.row(j)[profile.cols.partition_point(|&pivot| pivot < col)..]
    };
    if others.iter().enumerate().flat_map(to_the_right).any(|x| *x != 0) {
        return Ok(false);
    } else if others.is_empty() || profile.other_rows.is_empty() {
        return Ok(true);
    }
    let rest = a.submatrix(&profile.other_rows, others, cx)?;
    predicts((y.view(), denominator), &pivotal()?, &rest, cx)
}
