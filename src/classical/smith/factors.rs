//! Invariant factors.

use super::alternation::diagonalize;
use crate::classical::budget::{Budget, Limit, Limited, attempt};
use crate::classical::form::{Form, Row};
use crate::classical::int_row::IntRow;
use crate::integer::divisibility_chain;
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::runtime::context::Context;
use crate::strategy::{self, Attempt, Outcome};
use rug::Integer;

/// The nonzero factors, smallest first. `limit` holds for the rounds after the first form.
pub fn invariant_factors<'a>(
    a: DenseView<'a>,
    limit: Limit,
    cx: &'a Context<'a>,
) -> Attempt<'a, Vec<Integer>> {
    strategy::direct_hermite(a, move |form| match form {
        Some(form) => attempt(limit, cx, |budget| of_form(&form, budget)),
        None => Ok(Outcome::Declined),
    })
}

/// A pivot of 1 is alone in its column and divides its row, so that row is not even read.
fn of_form(Echelon { rows, pivots }: &Echelon, budget: &Budget) -> Limited<Vec<Integer>> {
    let (cx, n) = (budget.cx, rows.cols());
    let mut form = Form::new(pivots.len(), n, cx)?;
    for (i, &pivot) in pivots.iter().enumerate().rev().filter(|&(i, &j)| rows[(i, j)] != 1) {
        let mut row = IntRow::zeros(n, budget)?;
        row.read_at(0, (rows.view(), i, pivot), budget)?;
        form.insert_row(row, budget)?;
    }
    let mut diagonal = cx.buffer(pivots.len())?;
    if form.rank() > 0 {
        let mut cols = cx.buffer(n)?;
        for _ in 0..n {
            cols.push_reserved(IntRow::zeros(form.rank(), budget)?);
        }
        for factor in diagonalize(form, cols, budget)?.factors {
            diagonal.claim_more(factor.value.gmp_bytes(), cx)?;
            diagonal.push_reserved(factor.value.to_integer());
        }
    }
    diagonal.resize_with(pivots.len(), || 1.into(), cx)?;
    Ok(divisibility_chain(diagonal.into_vec(), cx)?)
}
