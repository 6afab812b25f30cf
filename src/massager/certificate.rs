//! The proof that a subgroup of G is all of it: its order divides det A, so the integer
//! c = det A / order must be shown to be ±1.
//!
//! A bound on |det A| bounds c. The slack is closed by c modulo enough primes, or by the
//! unimodularity of A·H⁻¹, whichever is cheaper.

use super::deflate::deflate;
use super::local::prime_elimination_time;
use super::profile::Square;
use crate::group::Group;
use crate::hermite;
use crate::integer::IntegerMatrix;
use crate::lifting::HighOrderResidue;
use crate::massager::determinant_bound::DeterminantBound;
use crate::matrix::gmp::bits;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Phase;
use crate::zmod::{Goal, PRIME_BITS, Primes, eliminate};
use rug::Integer;

/// A core with entries of up to this many bits is seldom too ill-conditioned for the finer bound.
const REFINED_BITS: usize = 24;
/// The first and the finer bound together take about as long as this many primes.
const BOUNDS_PRIMES: usize = 7;

/// The bound that the core of a sparse matrix has from its origin, if its entries have swollen, and
/// if the proof would take longer without it.
pub fn bound_from_origin(
    square: &Square<'_>,
    cx: &Context<'_>,
) -> Result<Option<DeterminantBound>> {
    let Square { a, minor: Some(minor), .. } = square else { return Ok(None) };
    cx.enter(Phase::Certificate)?;
    let most = a.hadamard_bits();
    let other_time = match a.bits() <= REFINED_BITS {
        true => BOUNDS_PRIMES * prime_elimination_time(a),
        false => primes_time(a, most).min(residue_time(a, most, most)),
    };
    Ok(minor.bits(a.bits(), other_time, cx)?.map(|bits| DeterminantBound::given(bits.min(most))))
}

/// Whether the order of the group is |det A|. `inverse_bits`, a guess at the bits of the entries of
/// A⁻¹, helps to choose the cheaper proof.
pub fn proves_determinant(
    square: &Square<'_>,
    group: &Group,
    bound: &mut DeterminantBound,
    inverse_bits: usize,
    cx: &Context<'_>,
) -> Result<bool> {
    cx.enter(Phase::Certificate)?;
    let (a, order) = (&square.a, group.order());
    assert!(bits(&order) <= bound.bits, "the bound on the determinant is below a divisor of it");
    // |c| < 2^slack.
    let mut slack = (bound.bits + 1).saturating_sub(bits(&order));
    // The finer bound costs about three primes, and gains some ten bits for each row at best.
    if (6 * PRIME_BITS..10 * a.rows()).contains(&slack) {
        slack = (bound.refined(a, cx)? + 1).saturating_sub(bits(&order));
    }
    // The inverse of A·H⁻¹ is H·A⁻¹, and the entries of H are as long as the exponent.
    let inverse_bits = inverse_bits + bits(&group.factor(0));
    if primes_time(a, slack) <= residue_time(a, bits(&order) - 1, inverse_bits) {
        by_primes(square, &order, slack, cx)
    } else {
        by_residue(square, group, cx)
    }
}

/// About the nanoseconds that [`by_primes`] takes.
fn primes_time(a: &IntegerMatrix<'_>, slack: usize) -> usize {
    (slack / PRIME_BITS).saturating_mul(prime_elimination_time(a))
}

/// About the nanoseconds that [`by_residue`] takes, for a group whose order is near 2^`order_bits`
/// and a unimodular matrix whose inverse has entries of `inverse_bits`.
fn residue_time(a: &IntegerMatrix<'_>, order_bits: usize, inverse_bits: usize) -> usize {
    let digit_products = (order_bits / 20).saturating_mul(a.bits() / 20 + 1);
    let each = if order_bits == 0 { 0 } else { 150 + digit_products / 10 };
    each.saturating_mul(a.rows() * a.rows()).saturating_add(HighOrderResidue::time(a, inverse_bits))
}

/// With |c| < 2^slack and c ≡ ±1 modulo a product of primes above 2^slack, c is that ±1.
pub fn by_primes(
    square: &Square<'_>,
    order: &Integer,
    slack: usize,
    cx: &Context<'_>,
) -> Result<bool> {
    let sign = square.cofactor(order);
    let (a, mut primes) = (&square.a, Primes::after(square.inverse.prime));
    if sign.abs() != 1.0 {
        return Ok(false);
    }
    let mut covered = Integer::from(square.inverse.prime.get());
    while bits(&covered) <= slack {
        cx.progress(bits(&covered), slack)?;
        let p = primes.draw(cx)?;
        let Some(inverse) = p.invert(p.residue(order)) else { continue };
        let done = eliminate(&p, a.residues(p, cx)?, Goal::Echelon, cx)?;
        let cofactor = p.reduce(done.minor() * inverse);
        if done.rank < a.rows() || cofactor != sign {
            return Ok(false);
        }
        covered *= p.get();
    }
    Ok(true)
}

/// If A·H⁻¹ is unimodular, its inverse is within Hadamard's bound, and the residue reaches zero
/// once the precision is a few bits past that.
pub fn by_residue(square: &Square<'_>, group: &Group, cx: &Context<'_>) -> Result<bool> {
    let unimodular = |b: &IntegerMatrix<'_>, inverse| {
        let mut residue = HighOrderResidue::new(b, inverse, cx)?;
        residue.advance(b.hadamard_bits() + 2, cx)?;
        Ok(residue.is_zero())
    };
    if group.rank() == 0 {
        return unimodular(&square.a, Some(&square.inverse));
    }
    let h = hermite::minimal_denominator(group.copy(cx)?, cx)?;
    cx.enter(Phase::Certificate)?;
    unimodular(&deflate(&square.a.transpose(cx)?, &h, cx)?.matrix(cx)?, None)
}
