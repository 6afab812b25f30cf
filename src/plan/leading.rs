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
pub fn suits(p: &Input<'_>) -> bool {
    pool::fits_with_identity(p)
        && p.rows * p.cols >= TUNING.leading_cells
        && p.corner_bits() > TUNING.short_bits
        && width(p) <= TUNING.pool_side.min(2 * p.cols / 3)
}

/// Whether they repay a transform that is not wanted.
#[inline]
pub fn repays(p: &Input<'_>) -> bool {
    let has_short_kernel = || width(p) < p.rows && p.corner_bits() <= TUNING.leading_bits;
    suits(p) && TUNING.leading_share * width(p) <= p.cols && !has_short_kernel()
}
