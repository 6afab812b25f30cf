//! The routes to the left kernel, to the saturation, and to solutions of X·A = B.

use super::Planner;
use super::features::Input;
use super::table::*;
use super::tuning::TUNING;
use super::{leading, pool};
use crate::classical::{pooled, word_minors};
use crate::general;
use crate::matrix::grid::Grid;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::presolve::{augmented, leading_columns};
use crate::runtime::error::Result;
use crate::sparse;
use crate::strategy::{Attempt, done};

#[rustfmt::skip]
pub(super) const KERNEL: Table<Stored> = Table { operation: "kernel", rows: &[
    row(ANY, "empty", is_empty, |p| sure(Stored::identity(p.rows, p.cx))),
    row(FAST, "one column", |p| p.cols == 1 && pool::suits_one_line(p), |p| found(pooled::one_column::kernel(p.dense()?, p.cx))),
    row(FAST, "full rank", |p| p.rows <= p.cols && (suits_one_prime(p) || !has_sparse_units(p)), |p| Ok((p.rows <= p.cols && general::has_full_rank(p.dense()?, p.cx)?).then(|| Grid::no_rows(p.rows).into()).into())),
    row(SPARSE, "sparse elimination", has_sparse_units, |p| stored(sparse::kernel(p.a, most_core(p), p.cx))),
    row(FAST, "leading columns", leading::are_few, |p| stored(leading_columns::kernel(p.dense()?, leading::width(p), p.cx))),
    row(FAST, "pool", pool::suits_with_identity, |p| found(pooled::kernel(p.dense()?, pool::limit(p, 2), p.cx))),
    row(FAST, "direct form of [A | I]", suits_augmenting, |p| stored(augmented::kernel(p.dense()?, p.cx))),
    row(GENERAL, "relations", always, |p| sure(general::left_kernel(p.dense()?, p.cx))),
    row(PLAIN, "direct form of [A | I]", always, |p| stored(augmented::kernel(p.dense()?, p.cx))),
]};

#[rustfmt::skip]
pub(super) const SATURATION: Table<Stored> = Table { operation: "saturation", rows: &[
    row(ANY, "empty", is_empty, |p| done(Grid::no_rows(p.cols).into())),
    row(FAST, "full rank", |p| p.rows >= p.cols && (suits_one_prime(p) || !has_sparse_units(p)), |p| Ok((p.rows >= p.cols && general::has_full_rank(p.dense()?, p.cx)?).then(|| Stored::identity(p.cols, p.cx)).transpose()?.into())),
    row(SPARSE, "sparse elimination", is_mostly_zeros, |p| sparse::saturation(p.a, p.most_filled_core(), p.cx)),
    row(FAST, "pool", pool::suits, |p| found(pooled::saturation(p.dense()?, pool::limit(p, 2), p.cx))),
    row(FAST, "kernel of the kernel", |p| p.has_long_entries(), |p| stored(augmented::saturation(p.dense()?, p.cx))),
    row(GENERAL, "rational span", always, |p| sure(general::saturation(p.dense()?, p.cx))),
    row(PLAIN, "kernel of the kernel", always, |p| stored(augmented::saturation(p.dense()?, p.cx))),
]};

/// Its answer is `None` if there is no solution.
#[rustfmt::skip]
pub(super) const SOLVE: Table<Option<Stored>> = Table { operation: "solve", rows: &[
    row(ANY, "empty", |p| is_empty(p) || p.right_side.is_some_and(|b| b.rows() == 0), |p| {
        let b = p.right_side.expect("the problem is a system");
        done(b.nonzeros().next().is_none().then(|| Stored::zero(b.rows(), p.rows, p.cx)).transpose()?)
    }),
    row(FAST, "word minors", |p| p.is_square() && p.rows < TUNING.minors_order, |p| Ok(word_minors::solve(p.dense()?, p.dense_right_side()?, p.cx)?.map(|x| x.map(Stored::from)).into())),
    row(FAST, "one prime", suits_short_solution, |p| Ok(general::short_solution(p.dense()?, p.dense_right_side()?, products(p), p.cx)?.map(|x| Some(x.into())).into())),
    row(SPARSE, "sparse elimination", has_sparse_units, |p| sparse::solve(p.a, p.right_side.expect("the problem is a system"), most_core(p), p.cx)?.then(|x| done(x.map(Stored::from)))),
    row(FAST, "pool", suits_pooled_solution, |p| Ok(pooled::solve(p.dense()?, p.dense_right_side()?, pool::limit(p, 1), p.cx)?.map(|x| x.map(Stored::from)).into())),
    row(FAST, "kernel of B on A", |p| p.has_long_entries() || p.rows <= TUNING.augmented_rows, by_kernel),
    row(GENERAL, "relations", always, |p| done(general::solve(p.dense()?, p.dense_right_side()?, p.cx)?.map(Stored::from))),
    row(PLAIN, "kernel of B on A", always, by_kernel),
]};

/// A pool makes the whole transform, and the general path one row of it.
fn suits_pooled_solution(p: &Input<'_>) -> bool {
    let is_light = || p.side() <= TUNING.irregular_side && p.has_light_lines();
    pool::suits_with_identity(p)
        && p.rows.saturating_sub(p.cols) * (p.cols + 2) <= TUNING.pool_kernel_entries
        && !(p.is_square() && p.rows > TUNING.pool_order && p.has_regular_corner(TUNING.pool_side))
        && (leading::width(p) <= TUNING.pool_side || is_light() || p.is_nearly_echelon())
}

/// A large core has swollen, and its kernel has to be put in order again. The dense code does better
/// on the whole matrix, if it can take it.
fn most_core(p: &Input<'_>) -> sparse::MostCore {
    let longer = p.rows.max(p.cols);
    let share = if p.rows > p.cols { TUNING.core_share } else { TUNING.core_share / 2 };
    let most = p.may_be_dense(longer.saturating_mul(longer)).then(|| p.side() / share);
    sparse::MostCore { longer: most, filled: most }
}

/// Its elimination skips zeros, but is not in vectors.
fn suits_short_solution(p: &Input<'_>) -> bool {
    let is_sparse = || p.has_light_lines() || p.is_nearly_echelon();
    p.rows <= p.cols
        && match p.rows <= TUNING.one_prime_side {
            true => suits_one_prime(p) && (has_dear_lifting(p) || is_sparse()),
            false if is_mostly_zeros(p) => suits_one_prime(p) || p.lacks_units(),
            false => has_dear_lifting(p) || p.has_zero_corner(),
        }
}

/// Lifting has to be set up, and takes an inverse for each 23 bits of an entry.
fn has_dear_lifting(p: &Input<'_>) -> bool {
    let beyond = p.rows.saturating_sub(TUNING.short_solution_rows) as u64;
    beyond == 0
        || p.lengths().longest
            > (TUNING.short_bits + 3 * beyond).min(TUNING.short_solution_bits.max(p.rows as u64))
}

/// The products that it may take: as many as for a small dense matrix, and a few for each entry.
fn products(p: &Input<'_>) -> usize {
    let few = TUNING.short_solution_rows.pow(3) / 2 + 6 * p.rows * p.cols;
    if has_dear_lifting(p) { usize::MAX } else { few }
}

fn by_kernel<'a>(p: &'a Input<'a>) -> Attempt<'a, Option<Stored>> {
    augmented::solve(p.dense()?, p.dense_right_side()?, p.cx)?.then(|x| done(x.map(Stored::from)))
}

/// Whether elimination on [A | I] should beat the general path: on a small matrix, on very long
/// entries, or where there is little to eliminate and the identity is not most of the work.
pub(super) fn suits_augmenting(p: &Input<'_>) -> bool {
    let is_light = || {
        let is_sparse = || p.has_light_lines() && !p.lacks_units();
        p.rows <= TUNING.augmented_height * p.cols && (is_sparse() || p.is_nearly_echelon())
    };
    let is_tried = pool::suits_with_identity(p) && p.lengths().longest <= TUNING.pool_bits;
    !is_tried
        && (p.rows <= TUNING.augmented_rows
            || (p.cols <= TUNING.augmented_cols && p.rows <= TUNING.augmented_thin_rows)
            || p.has_long_entries()
            || is_light())
}

impl Planner<'_> {
    #[inline]
    pub fn kernel(self, a: MatrixView<'_>) -> Result<Stored> {
        KERNEL.run(&self.input(a)?)
    }

    #[inline]
    pub fn saturation(self, a: MatrixView<'_>) -> Result<Stored> {
        SATURATION.run(&self.input(a)?)
    }

    #[inline]
    pub fn solve(self, a: MatrixView<'_>, b: MatrixView<'_>) -> Result<Option<Stored>> {
        self.admit(b)?;
        let mut input = self.input(a)?;
        input.right_side = Some(b);
        SOLVE.run(&input)
    }
}
