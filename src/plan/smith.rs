//! The routes to the invariant factors, where columns may be combined as freely as rows.

use super::Planner;
use super::features::Input;
use super::hermite::suits_last_minors;
use super::pool;
use super::table::*;
use super::tuning::TUNING;
use crate::classical::{Limit, pooled};
use crate::general;
use crate::matrix::view::MatrixView;
use crate::presolve::{alternating, blocks, content};
use crate::runtime::error::Result;
use crate::sparse;
use crate::strategy::done;
use rug::Integer;

/// Its answer is the nonzero factors, smallest first.
#[rustfmt::skip]
pub(super) const INVARIANT_FACTORS: Table<Vec<Integer>> = Table { operation: "invariant factors", rows: &[
    row(ANY, "empty", is_empty, |_| done(Vec::new())),
    row(FAST, "diagonal", |p| p.rows.max(p.cols) <= TUNING.pool_order && p.has_zero_corner(), |p| found(pooled::of_diagonal(p.dense()?, Limit::NONE, p.cx))),
    row(SPARSE, "sparse elimination", |p| is_mostly_zeros(p) && sparse::is_mostly_zeros(p.a, TUNING.smith_density), |p| sparse::invariant_factors(p.a, p.most_swollen_core(), p.cx)),
    row(FAST.or(PLAIN), "gcd", |p| p.side() == 1, |p| content::invariant_factor(p.dense()?, p.cx)),
    row(FAST, "pool", suits_pool, |p| found(pooled::invariant_factors(p.dense()?, pool::form_limit(p), p.cx))),
    row(FAST.or(PLAIN), "blocks", always, |p| blocks::invariant_factors(p.dense()?, p.cx)),
    row(FAST, "content", always, |p| content::invariant_factors(p.dense()?, p.cx)),
    row(FAST, "alternating forms", suits_alternating, |p| alternating::invariant_factors(p.dense()?, p.cx)),
    row(PLAIN, "alternating forms", |p| p.depth() < TUNING.alternating_depth, |p| alternating::invariant_factors(p.dense()?, p.cx)),
    row(GENERAL.or(PLAIN), "massager", always, |p| sure(general::invariant_factors(p.dense()?, p.cx))),
]};

/// Alternating forms take over where the first form has a quicker way than a pool.
fn suits_pool(p: &Input<'_>) -> bool {
    let has_short_minors = || {
        p.is_square()
            && p.rows > TUNING.small_cols
            && p.rows as u64 * p.lengths().longest <= TUNING.adjugate_bits
            && !p.is_irregular()
    };
    pool::suits(p)
        && !(has_short_minors() || suits_last_minors(p) || p.has_modulus() || pool::is_basis(p))
}

/// A pool that has given up on these rounds would get each of them again.
fn suits_alternating(p: &Input<'_>) -> bool {
    let is_tried = || suits_pool(p) && p.lengths().longest <= TUNING.pool_bits;
    (p.depth() < TUNING.alternating_depth && !is_tried()) || p.has_long_entries()
}

/// Whether the columns have the cheaper Hermite form. Those of a lower triangle are in echelon form.
#[inline]
fn suits_transpose(p: &Input<'_>) -> bool {
    match p.is_square() {
        true => p.rows > TUNING.small_rank && p.seems_lower(),
        false => p.rows < p.cols && p.rows <= TUNING.flat_rows,
    }
}

impl Planner<'_> {
    #[inline]
    pub fn invariant_factors(self, a: MatrixView<'_>) -> Result<Vec<Integer>> {
        let mut input = self.input(a)?;
        if self.depth == 0 && suits_transpose(&input) {
            input = self.input(a.transposed())?;
        }
        INVARIANT_FACTORS.run(&input)
    }
}
