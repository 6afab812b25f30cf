//! The rounds that take exact rows to a reduced basis.
//!
//! A round factors the rows afresh, sweeps until the precision of that factor is used up, and applies the
//! transform. The difficulty of the rows decides how precise the factor is, and whether they must be
//! conditioned first. Once the sweeps have finished, the factor is found in pairs of doubles, for the proof.

use super::basis::Basis;
use super::certificate::Certificate;
use super::conditioning::{self, State};
use super::gram_schmidt::{Factor, GramSchmidt, Precision};
use super::pace::Pace;
use super::sweeps::{self, End, Goal};
use crate::runtime::context::Context;
use crate::runtime::error::Result;

/// A well conditioned basis gets this many rounds, and one for each row. Two or three are usual.
const ROUNDS: usize = 32;
/// Rows are conditioned first if their difficulty is above this, and a bit for every 256 rows.
const DIRECT: f64 = 38.0;
/// Rows are conditioned again if their difficulty is this much above what the last round expected.
const SURPRISE: f64 = 10.0;
/// Rows are conditioned at most this many times, and once more for every 32 rows.
const ATTEMPTS: usize = 3;
/// Doubles work with no δ above this, so that each swap gains more than it loses to rounding.
const LARGEST_DELTA: f64 = 0.999_999;

#[derive(Clone, Copy, PartialEq)]
pub enum Reached {
    /// The rows are proven to be reduced.
    Proof,
    /// The rows seem to need no more swaps, and have this difficulty.
    Order(f64),
    /// Doubles and their pairs have failed.
    Nothing,
}

/// Reduces as far as sweeps can.
pub fn reduce(basis: &mut Basis, pace: &Pace, cx: &Context<'_>) -> Result<Reached> {
    // Reducing a little further than is promised leaves the proof room for its error terms.
    let delta = cx.lll_delta();
    let stronger = |part: f64| (delta + (1.0 - delta) * part).min(LARGEST_DELTA);
    let (mut expected, mut attempts, mut overflows, mut is_finished) = (0.0, 0, 0, false);
    let direct = DIRECT + (basis.units.len() / 256) as f64;
    for _ in 0..ROUNDS + basis.units.len() {
        let scales = basis.exponents(cx)?;
        if scales.len() <= 1 {
            return Ok(Reached::Proof);
        }
        let precision =
            if is_finished { Precision::Pairs } else { Precision::for_difficulty(expected) };
        let may_be_basis = scales.len() <= basis.rows.cols();
        let factor =
            may_be_basis.then(|| Factor::new(basis, None, scales, precision, cx)).transpose()?;
        let coefficients = factor.as_ref().map(|f| GramSchmidt::new(f, cx)).transpose()?.flatten();
        let difficulty = coefficients.as_ref().map_or(Ok(f64::INFINITY), |c| c.difficulty(cx))?;
        let is_usable = overflows < 2 && difficulty <= direct.max(expected + SURPRISE);
        let Some((factor, mut coefficients)) = factor.zip(coefficients).filter(|_| is_usable)
        else {
            attempts += 1;
            if attempts > ATTEMPTS + basis.units.len() / 32 {
                break;
            }
            let State::Conditioned(difficulty) = conditioning::condition(basis, pace, cx)? else {
                break;
            };
            (expected, is_finished, overflows) = (difficulty, false, 0);
            continue;
        };
        if (is_finished || coefficients.is_size_reduced())
            && coefficients.is_in_order(stronger(0.08))
        {
            if precision != Precision::Pairs {
                is_finished = true;
                continue;
            } else if !coefficients.has_cuts()
                && let Some(certificate) = Certificate::new(&factor, cx)?
                && let Some(sizes) = certificate.finish(delta, cx)?
            {
                basis.transform(&[sizes], &coefficients.shifts, cx)?;
                return Ok(Reached::Proof);
            }
            return Ok(Reached::Order(difficulty));
        }
        drop(factor);
        let goal = Goal::Reduced(stronger(0.1));
        let reduction = sweeps::reduce(&mut coefficients, goal, overflows > 0, pace, cx)?;
        if reduction.end == End::Overflow {
            overflows += 1;
            continue;
        }
        basis.transform(&reduction.transforms, &coefficients.shifts, cx)?;
        overflows = 0;
        (expected, is_finished) = (coefficients.difficulty(cx)?, reduction.end == End::Finished);
    }
    Ok(Reached::Nothing)
}
