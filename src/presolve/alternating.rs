//! Invariant factors by Hermite forms of rows and of columns in turn, after Kannan and Bachem. Each
//! round makes a pivot smaller or splits it off, so they end.

use super::modulus;
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::runtime::context::Context;
use crate::strategy::{self, Attempt, Outcome, done};
use rug::Integer;

/// What is left has swollen if it has over this many rows, and this many times the limbs of the matrix.
const FEW_PIVOTS: usize = 8;
const SWELL: u64 = 8;

/// One round. It declines unless the form is cheap, and has not swollen.
pub fn invariant_factors<'a>(a: DenseView<'a>, cx: &'a Context<'a>) -> Attempt<'a, Vec<Integer>> {
    strategy::direct_hermite(a, move |form| match form {
        Some(form) => of_form(a, form, cx),
        None => modulus::hermite(a, cx)?.then(move |form| of_form(a, form, cx)),
    })
}

/// A pivot of 1 is alone in its column, so column operations clear its row and change no other.
fn of_form<'a>(
    a: DenseView,
    Echelon { mut rows, pivots }: Echelon,
    cx: &'a Context<'a>,
) -> Attempt<'a, Vec<Integer>> {
    let mut is_kept = vec![true; rows.cols()];
    pivots.iter().enumerate().for_each(|(i, &j)| is_kept[j] = rows[(i, j)] != 1);
    let kept_rows: Vec<usize> = (0..pivots.len()).filter(|&i| is_kept[pivots[i]]).collect();
    let kept_cols: Vec<usize> = (0..rows.cols()).filter(|&j| is_kept[j]).collect();
    let rest =
        rows.moved(kept_cols.len(), kept_rows.len(), |j, i| (kept_rows[i], kept_cols[j]), cx)?;
    if rest.cols() > FEW_PIVOTS && rest.view().limb_bytes() > SWELL * a.limb_bytes() {
        return Ok(Outcome::Declined);
    }
    let ones = pivots.len() - kept_rows.len();
    strategy::invariant_factors(rest, move |factors: Vec<Integer>| {
        done(std::iter::repeat_n(Integer::from(1), ones).chain(factors).collect())
    })
}
