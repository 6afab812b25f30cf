//! The route to a Hermite form with its transform.

use super::Planner;
use super::features::Input;
use super::kernel::suits_augmenting;
use super::table::*;
use super::tuning::TUNING;
use super::{leading, pool};
use crate::classical::pooled;
use crate::classical::{Limit, Triangular};
use crate::general;
use crate::matrix::answers::Transform;
use crate::matrix::gmp;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::presolve::{augmented, content, leading_columns, unit_rows};
use crate::runtime::error::Result;
use crate::sparse;
use crate::strategy::{Attempt, Outcome, done};

#[rustfmt::skip]
pub(super) const TRANSFORM: Table<Transform<Stored>> = Table { operation: "transform", rows: &[
    row(ANY, "empty", is_empty, |p| done(Transform { form: Stored::zero(p.rows, p.cols, p.cx)?, unimodular: Stored::identity(p.rows, p.cx)?, rank: 0 })),
    row(SPARSE, "sparse elimination", |p| p.a.is_sparse() && is_mostly_zeros(p), |p| sparse::transform(p.a, p.cx)),
    row(FAST, "one column", |p| p.cols == 1 && pool::suits_one_line(p), |p| found(pooled::one_column::transform(p.dense()?, p.cx))),
    row(FAST, "triangular", pool::may_be_basis, triangular),
    row(FAST, "unit rows", |p| p.has_unit_rows(TUNING.unit_bits), |p| stored(unit_rows::transform(p.dense()?, p.rows / TUNING.unit_share, p.cx))),
    row(FAST, "content", repays_a_copy, |p| stored(content::transform(p.dense()?, p.cx))),
    row(FAST, "leading columns", leading::suits, |p| stored(leading_columns::transform(p.dense()?, leading::width(p), p.cx))),
    row(FAST, "pool", suits_pool, |p| found(pooled::transform(p.dense()?, limit(p), p.cx))),
    row(FAST, "form of [A | I]", suits_augmenting, |p| stored(augmented::transform(p.dense()?, p.cx))),
    row(SPARSE, "sparse elimination", |p| !p.a.is_sparse() && has_sparse_units(p) && suits_augmenting(p), |p| sparse::transform(p.a, p.cx)),
    row(GENERAL, "relations", always, |p| sure(general::transform(p.dense()?, p.cx))),
    row(PLAIN, "form of [A | I]", always, |p| stored(augmented::transform(p.dense()?, p.cx))),
]};

impl Planner<'_> {
    #[inline]
    pub fn transform(self, a: MatrixView<'_>) -> Result<Transform<Stored>> {
        TRANSFORM.run(&self.input(a)?)
    }
}

/// With a low rank, many zeros or a short structure, the whole transform costs less.
fn repays_a_copy(p: &Input<'_>) -> bool {
    p.side() > TUNING.pool_side
        && !p.has_zero_corner()
        && (p.edge_bits() > TUNING.short_bits || !suits_pool(p))
        && p.has_regular_corner(TUNING.small_cols)
}

/// A larger triangular basis has filled in, if it comes here.
fn suits_pool(p: &Input<'_>) -> bool {
    (pool::suits_with_identity(p) || is_light(p))
        && (p.cols <= TUNING.triangular_words_order || !pool::is_basis(p))
}

/// Whether the rows may need few operations, and have no kernel, at an order beyond a pool's.
fn is_light(p: &Input<'_>) -> bool {
    p.rows <= p.cols
        && p.may_be_dense(p.rows.saturating_mul(p.rows.saturating_add(p.cols)))
        && (p.has_light_lines() || p.is_nearly_echelon())
}

fn limit(p: &Input<'_>) -> Limit {
    match pool::suits_with_identity(p) {
        true => pool::limit(p, 3),
        false => Limit::work(TUNING.light_work * (p.rows * p.cols) as u64),
    }
}

fn triangular<'a>(p: &'a Input<'a>) -> Attempt<'a, Transform<Stored>> {
    let Some(basis) = Triangular::find(p.dense()?, p.cx)? else { return Ok(Outcome::Declined) };
    let bits = gmp::bits(basis.modulus()) as u64;
    if bits <= TUNING.short_bits && p.cols <= TUNING.triangular_words_order {
        return Ok(Outcome::Declined);
    }
    // Entries far longer than the modulus make a long inverse, which substitution finds soonest.
    let is_reduced = p.lengths().longest <= TUNING.short_bits.max(2 * bits);
    let has_quick_general_path = is_reduced
        && (bits <= TUNING.short_bits
            || (bits <= 64 && p.cols > TUNING.triangular_transform_order));
    let limit = if has_quick_general_path { Limit::copies(p.rows, p.cols) } else { Limit::NONE };
    stored(basis.transform(limit, p.cx))
}
