//! The invariant factors of a matrix of any shape and rank.
//!
//! With full column rank they are those of the group G = {x : A·x is integral}. In general, take G on
//! the pivot columns. A unit vector in another column differs by a vector of the kernel from that
//! column's solution y, so the factors are those of G modulo the y.
//!
//! The y have long denominators, but a few of them nearly always leave a quotient with a short
//! exponent e. That annihilates the quotient by all of them, so the rest count only at the primes of e.

use super::rank_profile::{dependencies, with_lucky_prime};
use super::row_lattice::cut_down;
use super::traced::Traced;
use crate::group::{Group, image};
use crate::hermite::minimal_denominator;
use crate::integer::{IntegerMatrix, claim_scratch};
use crate::massager::search::smith_massager;
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::zmod::coprime_part;
use rug::Integer;

/// The number of solutions that give the exponent e.
const FIRST_SOLUTIONS: usize = 2;

/// The nonzero ones, smallest first.
pub fn invariant_factors<'a>(a: impl Into<Traced<'a>>, cx: &Context<'_>) -> Result<Vec<Integer>> {
    let a = a.into();
    let a = if a.view.rows() < a.view.cols() { a.seen_as(a.view.transposed()) } else { a };
    with_lucky_prime(a, cx, |a, profile| {
        let group = smith_massager(&profile.square, cx)?;
        let group = cut_down(group, a, &profile.other_rows, &profile.cols, cx)?;
        let y = dependencies(a, profile, &profile.other_cols, Some(&group.factor(0)), cx)?;
        let Some(y) = y else { return Ok(None) };
        let (all, d) = (y.numerators.view(), &y.denominator);
        let mut factors =
            of_quotient(&group, all.row_range(0..all.rows().min(FIRST_SOLUTIONS)), d, cx)?;
        if let Some(e) = factors.pop_if(|e| *e != 1 && all.rows() > FIRST_SOLUTIONS) {
            let _scratch = claim_scratch(bits(d).max(bits(&e)), 0, cx)?;
            factors = of_quotient(&group, all, &(d / coprime_part(d, &e)), cx)?;
            for factor in &mut factors {
                factor.gcd_mut(&e);
                cx.poll()?;
            }
        }
        Ok(Some(factors))
    })
}

/// The invariant factors of `group` modulo the rows of `y` over `d`. That quotient is isomorphic to the
/// image of `group` under their minimal denominator, which annihilates just the subgroup that they
/// generate.
fn of_quotient(
    group: &Group,
    y: DenseView<'_>,
    d: &Integer,
    cx: &Context<'_>,
) -> Result<Vec<Integer>> {
    if *d == 1 || group.rank() == 0 {
        return Ok(group.invariant_factors());
    }
    let h = minimal_denominator(Group::of_fractions(y, d, false, cx)?, cx)?.into_grid(cx)?;
    Ok(image(group, &IntegerMatrix::new(h.view(), cx)?, cx)?.invariant_factors())
}
