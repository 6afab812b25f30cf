//! The conditions that rows of several tables share. Each is a cheap look at the input. None is
//! needed for a right answer: a strategy is right, or declines, on any matrix that has entries.

use super::features::Input;
use super::handover;
use super::tuning::TUNING;
use crate::classical::triangular;
use crate::matrix::gmp::bits;
use crate::matrix::support;
use crate::matrix::view::{MatrixView, Storage};
use crate::sparse;

/// The B of X·A = B.
pub fn right_side<'a>(p: &Input<'a>) -> MatrixView<'a> {
    p.right_side.expect("the problem has a right side")
}

pub fn always(_: &Input<'_>) -> bool {
    true
}

pub fn is_empty(p: &Input<'_>) -> bool {
    p.a.is_empty()
}

pub fn is_narrow(p: &Input<'_>) -> bool {
    p.side() <= TUNING.narrow_side
}

pub fn is_dense_column(p: &Input<'_>) -> bool {
    p.cols == 1 && !p.a.is_sparse()
}

/// Whether the general path, whose tables are quadratic in the length of the entries, would cost more
/// than any elimination.
pub fn has_very_long_entries(p: &Input<'_>) -> bool {
    let cells = p.side().saturating_mul(p.side()) as u64;
    p.sampled_lengths().longest > TUNING.very_long_bits.saturating_mul(cells)
}

pub fn is_mostly_zeros(p: &Input<'_>) -> bool {
    p.cells() >= TUNING.sparse_cells && sparse::is_mostly_zeros(p.a, TUNING.sparse_density)
}

pub fn is_stored_sparse(p: &Input<'_>) -> bool {
    p.a.is_sparse() && is_mostly_zeros(p)
}

/// Whether a sparse matrix has so few entries that some rows or columns must be zero.
pub fn has_zero_lines(p: &Input<'_>) -> bool {
    p.a.is_sparse() && p.a.nonzeros().count() < p.rows.max(p.cols)
}

/// Whether the matrix is mostly zeros, and a sparse elimination would not make its entries swell.
pub fn has_sparse_units(p: &Input<'_>) -> bool {
    is_mostly_zeros(p) && !handover::lacks_units(p)
}

/// Whether that elimination also costs less time or memory than a dense one modulo a prime.
pub fn suits_sparse_elimination(p: &Input<'_>) -> bool {
    let is_too_large = p.a.is_sparse() && p.cells() > TUNING.dense_cells;
    let is_quicker = || {
        p.cells().saturating_mul(p.side()) > TUNING.few_products
            && sparse::is_mostly_zeros(p.a, (TUNING.products_per_nonzero / p.side()).max(1))
    };
    (is_too_large || is_quicker()) && has_sparse_units(p)
}

/// Without entries ±1, a sparse elimination swells, and gains only on a large matrix.
pub fn is_large_or_has_sparse_units(p: &Input<'_>) -> bool {
    if p.side() > TUNING.unitless_order { is_mostly_zeros(p) } else { has_sparse_units(p) }
}

/// Whether a sampled row or column is nearly all zeros.
pub fn has_light_lines(p: &Input<'_>) -> bool {
    match p.a.0 {
        Storage::Dense(a) => support::has_light_lines(a),
        Storage::Sparse(_) => true,
    }
}

/// Whether the matrix is stored densely, and has three zeros in its bottom left corner.
pub fn seems_upper(a: MatrixView<'_>) -> bool {
    let Storage::Dense(a) = a.0 else { return false };
    let is_zero = |(up, j): (usize, usize)| a.entry(a.rows() - up, j).cmp0().is_eq();
    a.rows().min(a.cols()) > 2 && [(1, 0), (1, 1), (2, 0)].into_iter().all(is_zero)
}

/// Whether the matrix may be triangular or banded.
pub fn has_zero_corner(p: &Input<'_>) -> bool {
    seems_upper(p.a) || seems_upper(p.a.transposed())
}

/// Whether the first two rows of a square matrix end in different columns, as those of a lower
/// triangular basis do. If the last row has only two entries, insertion moves no row twice.
pub fn may_be_lower_basis(p: &Input<'_>) -> bool {
    let ends_differ = |a| triangular::last(a, 0) != triangular::last(a, 1);
    p.is_square()
        && p.rows > 2
        && p.dense().is_ok_and(ends_differ)
        && p.a.row_nonzeros(p.rows - 1).count() > 2
}

/// Whether the rows may include a multiple of each unit vector.
pub fn may_hold_a_modulus(p: &Input<'_>) -> bool {
    (TUNING.modulus_cols..p.rows).contains(&p.cols) && has_light_lines(p)
}

/// Whether a tall matrix seems to hold a block [I B] with long entries in B: two sampled rows start
/// with a 1, and not in the first column.
pub fn has_unit_rows(p: &Input<'_>) -> bool {
    let Storage::Dense(a) = p.a.0 else { return false };
    let has_unit = |i| {
        p.rows * bits(a.entry(i, p.cols - 1)) >= TUNING.unit_bits
            && support::lead(a, i).is_some_and(|j| j > 0 && *a.entry(i, j) == 1)
    };
    p.rows > p.cols && has_unit(p.rows / 2) && has_unit(p.rows / 3)
}

/// Whether the last row or column is far longer than the first, by the corners. Elimination then has
/// short multipliers until it gets there.
pub fn has_long_last_lines(p: &Input<'_>) -> bool {
    bits(p.a.entry(p.rows - 1, p.cols - 1)) > TUNING.unevenness * (bits(p.a.entry(0, 0)) + p.side())
}

/// Whether the matrix seems to have a low rank, or many invariant factors.
pub fn loses_rank_modulo_two(p: &Input<'_>) -> bool {
    let (rank, side) = p.corner_rank();
    rank + TUNING.rank_defect <= side
}

/// The leading columns that should hold all the pivots: one more than a low rank.
pub fn leading_width(p: &Input<'_>) -> usize {
    if loses_rank_modulo_two(p) { p.corner_rank().0 + 1 } else { p.rows }
}

/// Whether those columns are few, and the entries are long.
pub fn has_low_rank_and_long_entries(p: &Input<'_>) -> bool {
    p.edge_bits() > TUNING.leading_bits
        && (2..=TUNING.leading_cols.min(2 * p.cols / 3)).contains(&leading_width(p))
}

/// Whether they are also so few that they repay a transform that is not wanted.
pub fn has_many_columns_past_the_rank(p: &Input<'_>) -> bool {
    p.rows <= TUNING.leading_rows
        && has_low_rank_and_long_entries(p)
        && (3..=p.cols / TUNING.leading_share).contains(&leading_width(p))
}
