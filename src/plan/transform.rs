//! The route to a Hermite form with its transform.

use super::cost::{self, transform_work};
use super::features::Input;
use super::table::*;
use super::tuning::TUNING;
use super::{Planner, orders};
use crate::classical::insertion::{self, Entries};
use crate::classical::{one_column, triangular};
use crate::general;
use crate::matrix::answers::Transform;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::presolve::{content, leading_columns, unit_rows};
use crate::runtime::error::Result;
use crate::strategy::{Attempt, done};

type Pair = Transform<Stored>;

#[rustfmt::skip]
pub(super) const TRANSFORM: Table<Pair> = Table { operation: "transform", rows: &[
    row(ANY, "empty", is_empty, with_identity),
    row(SPARSE, "sparse elimination", is_stored_sparse, |p| orders::transform(p.a, p.cx)),
    row(DIRECT, "one column", is_dense_column, |p| found(one_column::transform(p.dense()?, p.cx))),
    row(DIRECT, "triangular", suits_substitution, by_triangle),
    row(DIRECT, "unit rows", has_unit_rows, without_unit_rows),
    row(DIRECT, "leading columns", has_low_rank_and_long_entries, by_leading_columns),
    row(FAST, "content", is_broad_and_full, |p| stored(content::transform(p.dense()?, p.cx))),
    row(DIRECT, "words", may_stay_in_words, in_words),
    row(DIRECT.or(PLAIN), "insertion", always, by_insertion),
    row(SPARSE, "sparse elimination", suits_sparse_elimination, |p| orders::transform(p.a, p.cx)),
    row(GENERAL, "relations", always, |p| sure(general::transform(p.dense()?, p.cx))),
]};

impl Planner<'_> {
    #[inline]
    pub fn transform(self, a: MatrixView<'_>) -> Result<Pair> {
        TRANSFORM.run(&self.input(a)?)
    }

    pub(super) fn direct_transform(self, a: MatrixView<'_>) -> Result<Option<Transform>> {
        TRANSFORM.run_direct(&self.input(a)?)?.map(|pair| pair.into_dense(self.cx)).transpose()
    }
}

/// A large triangular basis of words has a short inverse, which the general path finds sooner.
fn suits_substitution(p: &Input<'_>) -> bool {
    may_be_lower_basis(p)
        && (p.rows <= TUNING.triangular_transform_order || p.sampled_lengths().longest > 64)
}

/// On a narrow or sparse matrix, the whole transform costs less than a copy without the contents.
fn is_broad_and_full(p: &Input<'_>) -> bool {
    !is_narrow(p) && p.edge_bits() > 1
}

/// Whether the rows of [A | I] are long enough for vectors, and have tiny entries or a modulus.
fn may_stay_in_words(p: &Input<'_>) -> bool {
    let is_tiny = || p.rows <= p.cols && p.sampled_lengths().mean <= 4;
    let is_modular = || p.cols <= TUNING.word_modulus_cols && may_hold_a_modulus(p);
    p.rows >= TUNING.word_transform_order && (is_tiny() || is_modular())
}

fn with_identity<'a>(p: &'a Input<'a>) -> Attempt<'a, Pair> {
    let form = Stored::zero(p.rows, p.cols, p.cx)?;
    done(Transform { form, unimodular: Stored::identity(p.rows, p.cx)?, rank: 0 })
}

fn by_triangle<'a>(p: &'a Input<'a>) -> Attempt<'a, Pair> {
    stored(triangular::transform(p.dense()?, cost::total(p, cost::general_work(p, p.rows)), p.cx))
}

fn without_unit_rows<'a>(p: &'a Input<'a>) -> Attempt<'a, Pair> {
    stored(unit_rows::transform(p.dense()?, p.rows / TUNING.unit_share, p.cx))
}

fn by_leading_columns<'a>(p: &'a Input<'a>) -> Attempt<'a, Pair> {
    stored(leading_columns::transform(p.dense()?, leading_width(p), p.cx))
}

fn in_words<'a>(p: &'a Input<'a>) -> Attempt<'a, Pair> {
    let limit = cost::total(p, cost::general_work(p, p.rows) / 2);
    insertion::transform(p.dense()?, Entries::Words, limit, p.cx)
}

fn by_insertion<'a>(p: &'a Input<'a>) -> Attempt<'a, Pair> {
    let limit = cost::for_insertion(p, transform_work(p));
    insertion::transform(p.dense()?, Entries::Ints, limit, p.cx)
}
