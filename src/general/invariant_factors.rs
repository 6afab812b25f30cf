//! The invariant factors of a matrix of any shape and rank.
//!
//! With full column rank they are those of the group G = {x : A·x is integral}. In general, take G on
//! the pivot columns. A unit vector in another column differs by a vector of the kernel from that
//! column's solution y, so the factors are those of G modulo the y. They thus divide the exponent of
//! G, and likewise for the transpose. If the gcd e of the two is short, A modulo e shows them.

use super::rank_profile::{dependencies, with_lucky_prime};
use super::row_lattice::cut_down;
use crate::group::{Group, image, kernel_modulo};
use crate::hermite::minimal_denominator;
use crate::integer::IntegerMatrix;
use crate::lifting::Solution;
use crate::massager::search::smith_massager;
use crate::matrix::dense::DenseView;
use crate::matrix::gmp;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::zmod::{PRIME_BITS, as_double, coprime_factors};
use rug::Integer;

/// With up to this many solutions, the quotient is quicker than the group of the transpose.
const FEW_SOLUTIONS: usize = 4;
/// It is also quicker than an elimination for each of this many moduli.
const MANY_MODULI: usize = 8;

/// The nonzero ones, smallest first.
pub fn invariant_factors(a: DenseView<'_>, cx: &Context<'_>) -> Result<Vec<Integer>> {
    let a = if a.rows() < a.cols() { a.transposed() } else { a };
    with_lucky_prime(a, cx, |a, profile| {
        let group = smith_massager(&profile.square, cx)?;
        let group = cut_down(group, a, &profile.other_rows, &profile.cols, cx)?;
        let (mut exponent, entries) = (group.factor(0), a.rows() * a.cols());
        let Some(y) = dependencies(a, profile, &profile.other_cols, Some(&exponent), cx)? else {
            return Ok(None);
        };
        if profile.other_cols.is_empty() || group.rank() == 0 {
            return Ok(Some(group.invariant_factors()));
        }
        let is_long =
            |e: &Integer| coprime_factors(e, entries).iter().any(|q| as_double(q).is_none());
        if is_long(&exponent) && profile.other_cols.len() > FEW_SOLUTIONS {
            let dual = smith_massager(&profile.square.transpose(cx)?, cx)?;
            let dual = cut_down(dual, &a.transpose(cx)?, &profile.other_cols, &profile.rows, cx)?;
            exponent.gcd_mut(&dual.factor(0));
        }
        if is_long(&exponent) || gmp::bits(&exponent) > MANY_MODULI * PRIME_BITS {
            return quotient(&group, &y, cx).map(|group| Some(group.invariant_factors()));
        }
        // Each zero invariant factor shows as one more factor equal to the modulus.
        let mut factors = vec![Integer::from(1); profile.rank()];
        for modulus in coprime_factors(&exponent, entries) {
            let shares = kernel_modulo(a, &modulus, cx)?.invariant_factors();
            factors.iter_mut().zip(shares).for_each(|(factor, share)| *factor *= share);
        }
        Ok(Some(factors))
    })
}

/// A group that is isomorphic to `group` modulo the rows of `y`: its image under their minimal
/// denominator, which annihilates just the subgroup that they generate.
fn quotient(group: &Group, y: &Solution, cx: &Context<'_>) -> Result<Group> {
    let subgroup = Group::of_fractions(y.numerators.view(), &y.denominator, false, cx)?;
    let h = minimal_denominator(subgroup, cx)?.into_grid(cx)?;
    image(group, &IntegerMatrix::new(h.view(), cx)?, cx)
}
