//! A long basis of a lattice with a short Hermite form. Floating point would take a round for every few
//! bits of its inverse, and the form is found at once. For a triangular basis, it is exact size reduction.

use crate::integer::{IntegerMatrix, product};
use crate::matrix::answers::{Reduced, Transform};
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::matrix::support::{Lengths, is_upper};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::DoubleModulus;
use crate::strategy::{self, Attempt, Outcome, done};
use crate::zmod::{Goal, eliminate};
use rug::Integer;

/// A fixed prime, so that the basis is the same on every run.
const PRIME: u32 = 30_000_001;
/// One random determinant in 3600 seems to be this small.
const SMALL: f64 = 4096.0;

/// Whether a square matrix has an entry of over `short` bits and seems to have a small determinant, or
/// is triangular with an entry over twice as long as those of its diagonal.
pub fn is_promising(a: DenseView, short: usize, cx: &Context) -> Result<bool> {
    let passes = |length: usize| a.entries().any(|x| bits(x) > length);
    if is_upper(a, cx)? || is_upper(a.transposed(), cx)? {
        let diagonal = || (0..a.rows()).map(|i| bits(a.entry(i, i)));
        return Ok(diagonal().all(|x| x > 0) && passes(2 * diagonal().max().unwrap_or(0)));
    } else if !passes(short) {
        return Ok(false);
    }
    let (matrix, prime) = (IntegerMatrix::new(a, cx)?, DoubleModulus::new(PRIME));
    let done = eliminate(&prime, matrix.residues(prime, cx)?, Goal::Echelon, cx)?;
    Ok(done.rank == a.rows() && prime.reduce(done.minor()).abs() <= SMALL)
}

/// It declines unless the matrix is nonsingular, and its form is at most half as long.
pub fn lll<'a>(
    a: DenseView<'a>,
    with_transform: bool,
    cx: &'a Context<'a>,
) -> Attempt<'a, Reduced> {
    if a.rows() != a.cols() {
        return Ok(Outcome::Declined);
    }
    let is_lower = is_upper(a.transposed(), cx)?;
    let oriented = if is_lower { a.flipped() } else { a };
    strategy::hermite(oriented, move |Echelon { rows, pivots }| {
        let longest = |m: DenseView| Lengths::new(m.into()).longest;
        if pivots.len() < a.rows() || 2 * longest(rows.view()) > longest(a) {
            return Ok(Outcome::Declined);
        }
        strategy::lll(
            turned(rows, is_lower),
            with_transform,
            move |Reduced { basis, transform }| {
                let Some(second) = transform else {
                    return done(Reduced { basis, transform: None });
                };
                strategy::transform(oriented, move |first: Transform| {
                    let both =
                        product(second.view(), turned(first.unimodular, is_lower).view(), cx)?;
                    done(Reduced { basis, transform: Some(both) })
                })
            },
        )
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
