//! The route to the determinant of a square matrix.

use super::Planner;
use super::features::Input;
use super::pool;
use super::table::*;
use super::tuning::TUNING;
use crate::classical::{self, Limit, general_work, pooled};
use crate::general;
use crate::matrix::view::MatrixView;
use crate::runtime::error::Result;
use crate::sparse;
use crate::strategy::done;
use rug::Integer;

#[rustfmt::skip]
pub(super) const DETERMINANT: Table<Integer> = Table { operation: "determinant", rows: &[
    row(ANY, "empty", is_empty, |_| done(1.into())),
    row(FAST, "word minors", |p| p.rows <= TUNING.minors_order, |p| Ok(classical::word_minors::determinant(p.dense()?).into())),
    row(FAST, "diagonal product", |p| p.has_zero_corner(), |p| found(classical::diagonal_product(p.dense()?, p.cx))),
    row(FAST, "two words", suits_two_words, |p| Ok(classical::determinant_in_two_words(p.dense()?).into())),
    row(FAST, "minors", |p| p.rows <= TUNING.minors_order, |p| Ok(classical::minors::determinant(p.dense()?, p.cx)?.into())),
    row(FAST, "pool", suits_pool, |p| found(pooled::determinant(p.dense()?, limit(p), p.cx))),
    row(SPARSE, "sparse elimination", |p| is_mostly_zeros(p) && !suits_dense_code(p), |p| sparse::determinant(p.a, p.most_swollen_core(), p.cx)),
    row(FAST, "Bareiss", |p| p.has_long_entries(), |p| sure(classical::determinant(p.dense()?, p.cx))),
    row(FAST, "multimodular", |p| p.rows <= TUNING.multimodular_order, |p| Ok(general::multimodular_determinant(p.dense()?, p.cx)?.into())),
    row(GENERAL, "massager", always, |p| sure(general::determinant(p.dense()?, p.cx))),
    row(PLAIN, "Bareiss", always, |p| sure(classical::determinant(p.dense()?, p.cx))),
]};

/// It does not skip zeros, as a pool does.
fn suits_two_words(p: &Input<'_>) -> bool {
    (TUNING.minors_order + 1..=classical::TWO_WORDS_ORDER).contains(&p.rows)
        && (p.rows <= TUNING.small_cols || !p.has_zero_corner())
}

fn suits_pool(p: &Input<'_>) -> bool {
    match p.rows <= TUNING.pool_order {
        true => {
            p.has_light_lines() || p.has_zero_corner() || p.is_irregular() || p.has_short_start()
        }
        false => pool::fits(p) && is_mostly_zeros(p) && p.lacks_units(),
    }
}

/// What has filled in a pool would fill in a sparse elimination, unless it is large or has units.
fn suits_dense_code(p: &Input<'_>) -> bool {
    let is_small = p.rows <= TUNING.multimodular_order
        || (p.rows <= TUNING.unitless_determinant_order && p.lacks_units());
    is_small && p.lengths().longest <= 64
}

/// About the work of a determinant for each prime, or of the general path.
fn limit(p: &Input<'_>) -> Limit {
    let (n, bits) = (p.rows as u64, p.lengths().mean);
    let by_primes = 1500 + (n * n * n).saturating_mul(bits + 8) / 14;
    Limit::paced(by_primes.min(general_work(p.rows, p.cols, bits)).saturating_mul(2))
}

impl Planner<'_> {
    #[inline]
    pub fn determinant(self, a: MatrixView<'_>) -> Result<Integer> {
        DETERMINANT.run(&self.input(a)?)
    }
}
