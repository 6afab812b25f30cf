//! Which matrices are eliminated in a pool, and for how long.

use super::features::Input;
use super::tuning::TUNING;
use crate::classical::{Limit, Triangular, general_work, non_pivot_work};

/// Whether a pool takes a table as large as the matrix.
#[inline]
pub fn fits(p: &Input<'_>) -> bool {
    p.rows.saturating_mul(p.cols) <= TUNING.pool_cells
}

/// And as large as [A | I].
#[inline]
pub fn fits_with_identity(p: &Input<'_>) -> bool {
    p.rows.saturating_mul(p.rows.saturating_add(p.cols)) <= TUNING.pool_cells
}

/// Whether the matrix is small, or has a structure that may keep its entries short.
#[inline]
pub fn suits(p: &Input<'_>) -> bool {
    let is_structured =
        || p.is_irregular() || p.has_light_lines() || p.is_nearly_echelon() || p.has_short_start();
    fits(p) && (p.side() <= TUNING.pool_side || (p.side() <= TUNING.pool_order && is_structured()))
}

/// Whether the rows may be a lower triangular basis that fills in. In that of a prime ideal, with two
/// entries in a row, the pool moves no row twice.
#[inline]
pub fn may_be_basis(p: &Input<'_>) -> bool {
    let is_light = || p.cols <= TUNING.pool_order && p.a.row_nonzeros(p.rows - 1).count() <= 2;
    p.cols > TUNING.small_rank
        && p.dense().is_ok_and(Triangular::may_be)
        && !is_light()
        && !p.is_nearly_echelon()
}

/// Whether they are one, which has a quicker way to its form.
pub fn is_basis(p: &Input<'_>) -> bool {
    let basis = || Triangular::find(p.dense()?, p.cx);
    p.cols >= TUNING.small_cols && may_be_basis(p) && basis().is_ok_and(|found| found.is_some())
}

#[inline]
pub fn suits_with_identity(p: &Input<'_>) -> bool {
    // Such a matrix may not swell at all, and the general path's transforms are then at their worst.
    fits_with_identity(p)
        && !is_too_tall(p)
        && (suits(p) || p.is_irregular())
        && (p.cols <= TUNING.pool_modulus_cols || !p.has_modulus())
}

/// The answer is dense, and GMP divides long entries sooner.
#[inline]
pub fn suits_one_line(p: &Input<'_>) -> bool {
    !p.a.is_sparse() && p.edge_bits() <= TUNING.one_line_bits
}

/// Whether the table, which is nearly all zeros, costs more than the set-up of the general path.
#[inline]
fn is_too_tall(p: &Input<'_>) -> bool {
    let beyond = p.rows.saturating_sub(TUNING.pool_order);
    beyond > 0 && beyond > TUNING.pool_height * (p.cols + p.edge_bits() as usize / 32)
}

/// For a Hermite or Smith form, on which the general path is slow if the matrix is small and irregular.
#[inline]
pub fn form_limit(p: &Input<'_>) -> Limit {
    limit(
        p,
        if (TUNING.pool_side + 1..=TUNING.irregular_side).contains(&p.side()) && p.is_irregular() {
            2
        } else {
            1
        },
    )
}

/// For a general path that costs this many times as much as it does for a square Hermite form.
#[inline]
pub fn limit(p: &Input<'_>, forms: u64) -> Limit {
    if p.rows + p.cols <= TUNING.unlimited_sides {
        return Limit::NONE;
    }
    let (side, bits) = (p.side(), p.lengths().mean);
    let work = general_work(p.rows, p.cols, bits).saturating_mul(forms);
    let work = work.saturating_add(non_pivot_work(side, p.cols - side, bits));
    let work = work.saturating_mul((TUNING.pool_allowance / side.max(1) as u64).clamp(1, 3));
    if side <= TUNING.pool_side { Limit::work(work) } else { Limit::paced(work) }
}
