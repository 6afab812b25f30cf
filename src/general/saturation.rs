//! The Hermite basis of the integer vectors in the rational row space.
//!
//! On the pivot columns they are the vectors that make v·Y integral, for the Y of
//! [`super::rank_profile`]. If Y has many columns and the rank is not low, the independent rows are
//! divided by the Hermite basis of their columns instead. The quotient's columns generate all of Zʳ, so
//! its rows are a basis.

use super::rank_profile::{dependencies, with_lucky_prime};
use super::relations::FEW_SOLUTIONS;
use super::row_lattice::{cut_down, extend, hermite, row_lattice};
use crate::group::Group;
use crate::hermite::minimal_denominator;
use crate::integer::stack;
use crate::massager::deflate::deflate;
use crate::massager::search::smith_massager;
use crate::matrix::dense::DenseView;
use crate::matrix::stored::Stored;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Phase;

/// With this many dependent rows for each pivot, solving for Y is cheaper than a Hermite form of all
/// the rows.
const LOW_RANK: usize = 8;

/// The Hermite basis of the saturation of the row lattice.
pub fn saturation(a: DenseView<'_>, cx: &Context<'_>) -> Result<Stored> {
    let form = with_lucky_prime(a, cx, |a, profile| {
        let others = &profile.other_cols;
        if others.len() <= FEW_SOLUTIONS || LOW_RANK * profile.rank() <= profile.other_rows.len() {
            let Some(y) = dependencies(a, profile, others, None, cx)? else { return Ok(None) };
            cx.enter(Phase::Massager)?;
            let group = Group::of_fractions(y.numerators.view(), &y.denominator, false, cx)?;
            return extend(minimal_denominator(group, cx)?, y, profile, cx).map(Some);
        }
        let dual = smith_massager(&profile.square.transpose(cx)?, cx)?;
        let dual = cut_down(dual, &a.transpose(cx)?, others, &profile.rows, cx)?;
        if dual.rank() == 0 {
            return row_lattice(a, profile, smith_massager(&profile.square, cx)?, cx);
        }
        let all = cx.collect(0..a.cols())?;
        let basis =
            deflate(&a.submatrix(&profile.rows, &all, cx)?, &minimal_denominator(dual, cx)?, cx)?;
        // The other rows add nothing, unless the prime has missed part of the rank.
        let rest = a.submatrix(&profile.other_rows, &all, cx)?.to_integers(cx)?;
        let form = hermite(stack(vec![basis.into_integers(cx)?, rest], a.cols(), cx)?.view(), cx)?;
        Ok((form.pivots.len() == profile.rank()).then_some(form))
    })?;
    Ok(form.rows)
}
