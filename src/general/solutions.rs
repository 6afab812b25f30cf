//! Rational solutions with a nonsingular matrix, for any number of right sides.

use super::cyclic_part;
use crate::integer::IntegerMatrix;
use crate::lifting::{Sides, Solution, System, solve};
use crate::massager::profile::Square;
use crate::matrix::gmp::bits;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Phase;
use rug::Integer;
use std::f64::consts::LOG2_E;

/// The solution of A·x = b for each row b of `rhs`. `known` is a guess at their denominator.
pub fn solutions(
    square: &Square<'_>,
    rhs: &IntegerMatrix<'_>,
    known: Option<&Integer>,
    cx: &Context<'_>,
) -> Result<Solution> {
    if rhs.rows() == 0 || square.size() == 0 {
        return Ok(Solution::new(cx.zeros(rhs.rows(), square.size())?, 1.into()));
    }
    cx.enter(Phase::Lifting)?;
    let expected = known.map_or_else(|| likely_determinant_bits(&square.a), bits);
    if cyclic_part::pays(&square.a, rhs.rows(), expected) {
        return cyclic_part::solve_many(square, rhs, expected, cx);
    }
    let sides = Sides { bits: rhs.bits(), count: rhs.rows() };
    let system = System::new(&square.a, &square.inverse, sides, cx)?;
    solve(&system, rhs, known.unwrap_or(&1.into()), expected, cx)
}

/// A guess, which affects the time alone. The determinant of a random matrix of order n is about
/// e^(−n/2) times the product of the lengths of its rows.
fn likely_determinant_bits(a: &IntegerMatrix<'_>) -> usize {
    let Some(cells) = a.small() else { return a.hadamard_bits() };
    let twice_bits = |i| cells.row(i).iter().map(|x| x * x).sum::<f64>().log2() - LOG2_E;
    ((0..a.rows()).map(twice_bits).sum::<f64>() / 2.0) as usize
}
