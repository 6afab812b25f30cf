//! Which matrices are solved on their leading columns.

use super::features::Input;
use super::pool;
use super::tuning::TUNING;

/// The columns that should hold all the pivots: one more than a low rank.
pub fn width(p: &Input<'_>) -> usize {
    match p.rows <= TUNING.pool_side && !p.is_irregular() {
        true => p.rows,
        false => p.rows.min(p.corner_rank().0 + 1),
    }
}

/// Whether they are few, and the entries are long.
#[inline]
pub fn are_few(p: &Input<'_>) -> bool {
    p.rows.saturating_mul(p.cols) >= TUNING.leading_cells
        && p.edge_bits() > TUNING.short_bits
        && (2..=TUNING.pool_side.min(2 * p.cols / 3)).contains(&width(p))
        // The rank may have been low modulo 2 only.
        && (width(p) == p.rows || !p.has_regular_corner(width(p) + 1))
}

/// For a form, the general path's products of matrices are quicker on a large one.
#[inline]
pub fn suits(p: &Input<'_>) -> bool {
    pool::fits_with_identity(p) && are_few(p)
}

/// Whether they repay a transform that is not wanted.
#[inline]
pub fn repays(p: &Input<'_>) -> bool {
    suits(p) && (3..=p.cols / TUNING.leading_share).contains(&width(p))
}
