//! The route to the invariant factors, where columns may be combined as freely as rows.

use super::cost::{self, general_work};
use super::features::Input;
use super::table::*;
use super::tuning::TUNING;
use super::{Planner, handover};
use crate::classical::smith;
use crate::matrix::view::MatrixView;
use crate::presolve::{blocks, content};
use crate::runtime::error::Result;
use crate::strategy::{self, Attempt, done};
use crate::{general, sparse};
use rug::Integer;

/// The nonzero factors, smallest first.
type Factors = Vec<Integer>;

#[rustfmt::skip]
pub(super) const INVARIANT_FACTORS: Table<Factors> = Table { operation: "invariant factors", rows: &[
    row(ANY, "empty", is_empty, |_| done(Vec::new())),
    row(SPARSE, "sparse elimination", is_nearly_all_zeros, by_sparse_elimination),
    row(FAST, "gcd", is_one_line, |p| content::invariant_factor(p.dense()?, p.cx)),
    row(FAST, "transpose", has_cheaper_columns, of_transpose),
    row(FAST.or(PLAIN), "alternation", always, by_alternation),
    row(FAST, "blocks", always, |p| blocks::invariant_factors(p.dense()?, p.cx)),
    row(FAST, "content", may_be_copied, |p| content::invariant_factors(p.dense()?, p.cx)),
    row(GENERAL, "massager", always, |p| sure(general::invariant_factors(p.traced()?, p.cx))),
]};

impl Planner<'_> {
    #[inline]
    pub fn invariant_factors(self, a: MatrixView<'_>) -> Result<Factors> {
        INVARIANT_FACTORS.run(&self.input(a)?)
    }
}

fn is_nearly_all_zeros(p: &Input<'_>) -> bool {
    is_large_or_has_sparse_units(p) && sparse::is_mostly_zeros(p.a, TUNING.smith_density)
}

/// A copy of a sparse matrix's core would lose the bound on its minors that comes with it.
fn may_be_copied(p: &Input<'_>) -> bool {
    !p.is_traced()
}

fn is_one_line(p: &Input<'_>) -> bool {
    p.side() == 1
}

/// Whether the columns have the cheaper Hermite form. Those of a lower triangle are in echelon form.
/// Further rows make the entries of a form shrink, and further columns do not.
fn has_cheaper_columns(p: &Input<'_>) -> bool {
    match p.is_square() {
        true => seems_upper(p.a.transposed()) && !seems_upper(p.a),
        false => p.rows < p.cols && p.rows <= TUNING.flat_rows,
    }
}

fn by_sparse_elimination<'a>(p: &'a Input<'a>) -> Attempt<'a, Factors> {
    sparse::invariant_factors(p.a, handover::if_filled_or_swollen(p), p.cx)
}

fn of_transpose<'a>(p: &'a Input<'a>) -> Attempt<'a, Factors> {
    strategy::invariant_factors(p.dense()?.transposed(), done)
}

fn by_alternation<'a>(p: &'a Input<'a>) -> Attempt<'a, Factors> {
    smith::invariant_factors(p.dense()?, cost::for_alternation(p, general_work(p, 0)), p.cx)
}
