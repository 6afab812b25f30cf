//! The determinant of a square matrix, as the order of its massager's group.

use super::rank_profile::{dependencies, with_lucky_prime};
use super::traced::Traced;
use crate::massager::search::smith_massager;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use rug::Integer;

/// It is zero once one column is shown to depend on others.
pub fn determinant<'a>(a: impl Into<Traced<'a>>, cx: &Context<'_>) -> Result<Integer> {
    with_lucky_prime(a, cx, |a, profile| {
        if let Some(first) = profile.other_cols.get(..1) {
            return Ok(dependencies(a, profile, first, None, cx)?.map(|_| Integer::new()));
        }
        let order = smith_massager(&profile.square, cx)?.order();
        Ok(Some(profile.square.cofactor(&order) as i32 * order))
    })
}
