//! The routes to ranks, invariant factors and solutions modulo a number.

use super::features::Input;
use super::modulo::{common_modulus, common_ring, is_sparse_modulo};
use super::table::*;
use super::{Planner, orders};
use crate::hermite::modular;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::runtime::error::Result;
use crate::sparse::{self, MostCore, copies};
use crate::strategy::{Attempt, Outcome, done};
use rug::Integer;

/// Its answer is gcd(s, n) for each invariant factor s that n does not divide, smallest first.
#[rustfmt::skip]
pub(super) const FACTORS_MODULO: Table<Vec<Integer>> = Table { operation: "factors modulo", rows: &[
    row(ANY, "empty", is_empty, |_| done(Vec::new())),
    row(SPARSE, "sparse elimination", is_sparse_modulo, sparse_factors),
    row(GENERAL, "Howell basis", always, factors_by_howell),
    row(PLAIN, "factors over Z", always, factors_over_z),
]};

/// Its answer is `None` if there is no solution.
#[rustfmt::skip]
pub(super) const SOLVE_MODULO: Table<Option<Stored>> = Table { operation: "solve modulo", rows: &[
    row(ANY, "empty", has_no_equations, zero_solution),
    row(SPARSE, "sparse elimination", is_sparse_modulo, sparse_solution),
    row(GENERAL, "Howell basis", always, solve_by_howell),
    row(ANY, "A on the moduli", always, solve_over_z),
]};

fn sparse_factors<'a>(p: &'a Input<'a>) -> Attempt<'a, Vec<Integer>> {
    let ring = common_ring(p)?.expect("there is one modulus");
    sparse::factors_in(p.a, &ring, MostCore::ANY, p.cx)
}

fn factors_by_howell<'a>(p: &'a Input<'a>) -> Attempt<'a, Vec<Integer>> {
    match &p.moduli[0] {
        n if *n == 1 => done(Vec::new()),
        n => sure(modular::invariant_factors(p.dense()?, n, p.cx)),
    }
}

fn factors_over_z<'a>(p: &'a Input<'a>) -> Attempt<'a, Vec<Integer>> {
    let (mut factors, n) = (p.planner.invariant_factors(p.a)?, &p.moduli[0]);
    factors.iter_mut().for_each(|factor| factor.gcd_mut(n));
    factors.retain(|factor| factor != n);
    done(factors)
}

fn has_no_equations(p: &Input<'_>) -> bool {
    p.cols == 0 || right_side(p).rows() == 0
}

fn zero_solution<'a>(p: &'a Input<'a>) -> Attempt<'a, Option<Stored>> {
    done(Some(Stored::zero(right_side(p).rows(), p.rows, p.cx)?))
}

fn sparse_solution<'a>(p: &'a Input<'a>) -> Attempt<'a, Option<Stored>> {
    let Some(ring) = common_ring(p)? else { return Ok(Outcome::Declined) };
    let job = sparse::solve(p.a, right_side(p), ring, p.moduli, p.cx);
    orders::run(job, MostCore::ANY, p.cx)?.then(|x| done(x.map(Stored::from)))
}

fn solve_by_howell<'a>(p: &'a Input<'a>) -> Attempt<'a, Option<Stored>> {
    let Some(n) = common_modulus(p.moduli).filter(|n| *n > 1) else { return Ok(Outcome::Declined) };
    let x = modular::solve(p.dense()?, p.dense_right_side()?, p.moduli, &n, p.cx)?;
    done(x.map(Stored::from))
}

/// The kernel of A on the moduli has all its pivots in the rows of A, so it reduces X alike.
fn solve_over_z<'a>(p: &'a Input<'a>) -> Attempt<'a, Option<Stored>> {
    let (stack, b) = (copies::on_moduli(p.a, p.moduli, p.cx)?, right_side(p));
    let x = p.planner.solve(stack.view(), b)?;
    done(x.map(|x| copies::part(x.view(), 0..b.rows(), p.rows, p.cx)).transpose()?)
}

impl Planner<'_> {
    pub fn rank_modulo(self, a: MatrixView<'_>, n: &Integer) -> Result<usize> {
        Ok(self.invariant_factors_modulo(a, n)?.len())
    }

    pub fn invariant_factors_modulo(self, a: MatrixView<'_>, n: &Integer) -> Result<Vec<Integer>> {
        let moduli = std::slice::from_ref(n);
        let (_scratch, mut input) = (self.claim_moduli(moduli)?, self.input(a)?);
        input.moduli = moduli;
        FACTORS_MODULO.run(&input)
    }

    /// There is a modulus for each column, or one for all.
    pub fn solve_modulo(
        self,
        a: MatrixView<'_>,
        b: MatrixView<'_>,
        moduli: &[Integer],
    ) -> Result<Option<Stored>> {
        self.admit(b)?;
        let (_scratch, mut input) = (self.claim_moduli(moduli)?, self.input(a)?);
        (input.right_side, input.moduli) = (Some(b), moduli);
        SOLVE_MODULO.run(&input)
    }
}
