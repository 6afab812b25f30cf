//! The route to integer solutions of X·A = B.

use super::cost::{self, relations_work};
use super::features::Input;
use super::table::*;
use super::tuning::TUNING;
use super::{Planner, handover, orders};
use crate::classical::insertion;
use crate::general;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::runtime::error::Result;
use crate::sparse::arithmetic;
use crate::strategy::{Attempt, done};

/// `None` if there is no solution.
type Solution = Option<Stored>;

#[rustfmt::skip]
pub(super) const SOLVE: Table<Solution> = Table { operation: "solve", rows: &[
    row(ANY, "empty", has_empty_side, zero_or_none),
    row(FAST, "one prime", suits_one_prime, by_one_prime),
    row(FAST, "substitution", may_be_large_hermite_form, by_substitution),
    row(SPARSE, "sparse elimination", has_sparse_units, by_sparse_elimination),
    row(FAST.or(PLAIN), "insertion", always, by_insertion),
    row(GENERAL, "relations", always, by_relations),
]};

impl Planner<'_> {
    #[inline]
    pub fn solve(self, a: MatrixView<'_>, b: MatrixView<'_>) -> Result<Solution> {
        self.admit(b)?;
        let mut input = self.input(a)?;
        input.right_side = Some(b);
        SOLVE.run(&input)
    }
}

fn has_empty_side(p: &Input<'_>) -> bool {
    is_empty(p) || right_side(p).rows() == 0
}

fn may_be_large_hermite_form(p: &Input<'_>) -> bool {
    p.rows.saturating_mul(right_side(p).rows()) > TUNING.substitution_rows
        && (p.a.is_sparse() || has_zero_corner(p))
}

/// Whether an elimination modulo a word may end within [`most_products`]. It skips zeros.
fn suits_one_prime(p: &Input<'_>) -> bool {
    let products = p.rows.saturating_pow(3) / 3;
    let is_affordable = || products <= TUNING.one_prime_products || products <= most_products(p);
    p.rows <= p.cols
        && !suits_sparse_elimination(p)
        && (is_affordable() || has_zero_corner(p) || has_light_lines(p))
}

/// The products modulo a word that take as long as lifting: to set it up, and for each entry.
fn most_products(p: &Input<'_>) -> usize {
    let for_each_entry = (p.sampled_lengths().longest as usize / 3).max(11) - 5;
    for_each_entry.saturating_mul(p.rows * p.cols).saturating_add(TUNING.one_prime_products)
}

fn zero_or_none<'a>(p: &'a Input<'a>) -> Attempt<'a, Solution> {
    let (b, cx) = (right_side(p), p.cx);
    done(b.nonzeros().next().is_none().then(|| Stored::zero(b.rows(), p.rows, cx)).transpose()?)
}

fn by_substitution<'a>(p: &'a Input<'a>) -> Attempt<'a, Solution> {
    arithmetic::solve(p.a, right_side(p), p.cx)
}

fn by_one_prime<'a>(p: &'a Input<'a>) -> Attempt<'a, Solution> {
    let x = general::short_solution(p.dense()?, p.dense_right_side()?, most_products(p), p.cx)?;
    Ok(x.map(|x| Some(x.into())).into())
}

fn by_sparse_elimination<'a>(p: &'a Input<'a>) -> Attempt<'a, Solution> {
    orders::solve(p.a, right_side(p), handover::if_core_is_large(p), p.cx)?
        .then(|x| done(x.map(Stored::from)))
}

fn by_insertion<'a>(p: &'a Input<'a>) -> Attempt<'a, Solution> {
    let work = relations_work(p, right_side(p).rows());
    // With independent rows, the general path needs no Hermite form.
    let is_independent = p.rows <= p.cols && !loses_rank_modulo_two(p);
    let limit =
        if is_independent { cost::paced(p, work / 2) } else { cost::for_insertion(p, work) };
    insertion::solve(p.dense()?, p.dense_right_side()?, limit, p.cx)?
        .then(|x| done(x.map(Stored::from)))
}

fn by_relations<'a>(p: &'a Input<'a>) -> Attempt<'a, Solution> {
    done(general::solve(p.dense()?, p.dense_right_side()?, p.cx)?.map(Stored::from))
}
