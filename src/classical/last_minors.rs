//! The Hermite form of a few long rows that are more than their columns.
//!
//! The lattice contains d·Zⁿ for each largest minor d, and so for the gcd of some. That is nearly
//! always a word, and fraction-free elimination gives one more minor for each further row.

use super::budget::Limit;
use super::{pooled, word_span};
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;

/// `None` unless the rank is full and the gcd is a word.
pub fn modulo_last_minors(a: DenseView, limit: Limit, cx: &Context) -> Result<Option<Echelon>> {
    let Some(d) = pooled::gcd_of_minors(a, limit, cx)? else { return Ok(None) };
    let rows = if d == 1 {
        Some(Grid::identity(a.cols(), cx)?)
    } else {
        word_span(a, (&d, true), usize::MAX, cx)?
    };
    Ok(rows.map(|rows| Echelon { rows, pivots: (0..a.cols()).collect() }))
}
