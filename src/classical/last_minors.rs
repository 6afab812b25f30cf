//! The Hermite form of a matrix with long entries, few columns, and more rows than columns.
//!
//! The lattice contains d·Zⁿ for each largest minor d, and so for the gcd of some. That is nearly
//! always a word, and fraction-free elimination gives one more minor for each further row.

use super::budget::{Limit, Stop, attempt};
use super::minor_rows::MinorRows;
use crate::integer::Int;
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::strategy::{self, Attempt, done};

/// The gcd is taken of at most this many minors,
const MOST_MINORS: usize = 3;
/// and of fewer once it has at most this many bits.
const SHORT_BITS: usize = 32;

/// It declines unless the rank is full and the gcd is a word.
pub fn hermite<'a>(a: DenseView<'a>, limit: Limit, cx: &'a Context<'a>) -> Attempt<'a, Echelon> {
    let modulus = attempt(limit, cx, |budget| {
        let (mut rows, mut gcd, mut count) = (MinorRows::new(a, cx)?, Int::ZERO, 0);
        for i in 0..a.rows() {
            if rows.add(i, budget)? && rows.pivots.len() == a.cols() {
                (gcd, count) = (gcd.gcd(&rows.pop().expect("a pivot"), cx)?, count + 1);
                if count == MOST_MINORS || gcd.bits() <= SHORT_BITS {
                    break;
                }
            }
        }
        gcd.word().filter(|&word| word != 0).ok_or(Stop::Overflow)
    })?;
    let square = move |rows| done(Echelon { rows, pivots: cx.list(0..a.cols())? });
    modulus.then(move |d| match d {
        1 => square(Grid::identity(a.cols(), cx)?),
        _ => strategy::hermite_modulo(a, d.into(), square),
    })
}
