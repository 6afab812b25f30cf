//! Rational solutions of a system of any shape and rank.
//!
//! The unknowns outside the rank profile are zero, so the others are the solution with the
//! nonsingular submatrix of [`super::rank_profile`]. Once the profile is proven, a right side that
//! this solution misses in one of the other equations has no solution at all.

use super::rank_certificate::predicts;
use super::rank_profile::{dependencies, with_lucky_prime};
use super::solutions::solutions;
use crate::integer::{IntegerMatrix, claim_scratch, content};
use crate::lifting::Solution;
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::matrix::stored::Stored;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use rug::Integer;

/// Vectors as rational combinations of the rows of a matrix.
#[derive(Debug)]
pub struct Combinations {
    /// The rows that do not depend on those above them. The combinations take no others.
    pub basis: Vec<usize>,
    /// A row for each vector, and a column for each row of the basis.
    pub numerators: Stored,
    /// The least positive common denominator.
    pub denominator: Integer,
}

/// The combinations, or the first vector that is not one.
pub type Expressed = std::result::Result<Combinations, usize>;

/// The rows of `b`, or else the dependent rows of `a`, in terms of the independent rows of `a`.
pub fn express(a: DenseView<'_>, b: Option<DenseView<'_>>, cx: &Context<'_>) -> Result<Expressed> {
    with_lucky_prime(a.transposed(), cx, |a, profile| {
        let unproven = if b.is_some() { profile.doubtful_cols() } else { &profile.other_cols };
        let Some(mut x) = dependencies(a, profile, unproven, None, cx)? else { return Ok(None) };
        if let Some(b) = b {
            drop(x);
            let (b, sides) = (IntegerMatrix::new(b, cx)?, cx.collect(0..b.rows())?);
            x = solutions(&profile.square, &b.submatrix(&sides, &profile.rows, cx)?, None, cx)?;
            if !profile.other_rows.is_empty() {
                let pivotal = a.submatrix(&profile.other_rows, &profile.cols, cx)?;
                let holds = |count: usize| {
                    let rest = b.submatrix(&sides[..count], &profile.other_rows, cx)?;
                    let x = (x.numerators.view().row_range(0..count), &x.denominator);
                    predicts(x, &pivotal, &rest.transpose(cx)?, cx)
                };
                if !holds(sides.len())? {
                    return Ok(Some(Err(first_failure(sides.len(), &holds)?)));
                }
            }
        }
        let Solution { numerators, denominator, .. } = in_lowest_terms(x, cx)?;
        let (basis, numerators) = (cx.list(profile.cols.iter().copied())?, numerators.into());
        Ok(Some(Ok(Combinations { basis, numerators, denominator })))
    })
}

/// The first of `count` right sides that fails, where one does, by bisection. `hold` tells whether so
/// many leading ones all hold.
pub fn first_failure(count: usize, hold: &dyn Fn(usize) -> Result<bool>) -> Result<usize> {
    let (mut good, mut bad) = (0, count);
    while bad - good > 1 {
        let middle = good.midpoint(bad);
        if hold(middle)? { good = middle } else { bad = middle }
    }
    Ok(good)
}

/// Lifting proves a solution over the denominator that it has guessed, which may not be the least.
fn in_lowest_terms(mut x: Solution, cx: &Context<'_>) -> Result<Solution> {
    let common = content(x.denominator.clone(), x.numerators.cells(), cx)?;
    if common == 1 {
        return Ok(x);
    }
    let _scratch = claim_scratch(x.longest.max(bits(&x.denominator)), 0, cx)?;
    for numerator in x.numerators.cells_mut().iter_mut().chain([&mut x.denominator]) {
        numerator.div_exact_mut(&common);
        cx.poll()?;
    }
    Ok(x)
}
