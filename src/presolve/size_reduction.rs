//! A triangular basis with entries longer than its diagonal is size-reduced exactly by its Hermite
//! form. Floating point would need as many bits as the inverse has, or a round for every few.

use crate::integer::product;
use crate::matrix::answers::{Reduced, Transform};
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::matrix::support::is_upper;
use crate::runtime::context::Context;
use crate::strategy::{self, Attempt, Outcome, done};
use rug::Integer;

/// It declines on any other matrix, and so on the basis that it hands on.
pub fn lll<'a>(
    a: DenseView<'a>,
    with_transform: bool,
    cx: &'a Context<'a>,
) -> Attempt<'a, Reduced> {
    let diagonal = || (0..a.rows()).map(|i| bits(a.entry(i, i)));
    if a.rows() != a.cols() || diagonal().any(|length| length == 0) {
        return Ok(Outcome::Declined);
    }
    let (is_lower, longest) = (is_upper(a.transposed(), cx)?, diagonal().max().unwrap_or(0));
    if !(is_lower || is_upper(a, cx)?) || a.entries().all(|x| bits(x) <= longest + 1) {
        return Ok(Outcome::Declined);
    }
    let upper = if is_lower { a.flipped() } else { a };
    if !with_transform {
        return strategy::hermite(upper, move |form: Echelon| {
            strategy::lll(turned(form.rows, is_lower), false, done)
        });
    }
    strategy::transform(upper, move |Transform { form, unimodular, .. }| {
        let first = turned(unimodular, is_lower);
        strategy::lll(turned(form, is_lower), true, move |Reduced { basis, transform }| {
            let both = transform.map(|second| product(second.view(), first.view(), cx));
            done(Reduced { basis, transform: both.transpose()? })
        })
    })
}

/// Last row first, so that the diagonal gives the orthogonal vectors. The columns of a matrix that
/// `was_flipped` get their places back.
fn turned(mut rows: Grid<Integer>, was_flipped: bool) -> Grid<Integer> {
    let n = rows.rows();
    if was_flipped {
        rows.cells_mut().reverse();
    } else {
        (0..n / 2).for_each(|i| rows.swap_rows(i, n - 1 - i));
    }
    rows
}
