//! The Hermite form of a small matrix of words. Only the result is allocated.

use super::stack_form::{StackForm, fill};
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::gmp;
use crate::runtime::context::Context;
use crate::runtime::memory::limb_bytes;
use crate::strategy::{Attempt, Outcome, done};

/// The most columns.
pub const MOST_COLS: usize = 24;

/// The Hermite form, with its zero rows. It declines on overflow.
#[inline]
pub fn hermite<'a>(a: DenseView, cx: &Context) -> Attempt<'a, Echelon> {
    match a.cols() {
        ..=4 => of_width::<4>(a, cx),
        5..=8 => of_width::<8>(a, cx),
        9..=16 => of_width::<16>(a, cx),
        17..=MOST_COLS => of_width::<MOST_COLS>(a, cx),
        _ => Ok(Outcome::Declined),
    }
}

#[inline]
fn of_width<'a, const N: usize>(a: DenseView, cx: &Context) -> Attempt<'a, Echelon> {
    let mut form = StackForm::<N>::new(a.cols(), 0);
    let inserted = (0..a.rows()).try_for_each(|i| {
        let mut row = [0; N];
        for (word, entry) in row.iter_mut().zip(a.row(i)) {
            *word = gmp::small(entry)?;
        }
        form.insert(row)
    });
    if inserted.is_none() {
        return Ok(Outcome::Declined);
    }
    let mut pivots = Vec::with_capacity(N);
    let mut rows = cx.zeros(a.rows(), a.cols())?;
    rows.claim_more((a.cols() * a.cols()) as u64 * limb_bytes(64), cx)?;
    for (col, row) in form.rows.iter().enumerate() {
        if row[col] != 0 {
            fill(&mut rows.row_mut(pivots.len())[col..], &row[col..]);
            pivots.push(col);
        }
    }
    done(Echelon { rows, pivots })
}
