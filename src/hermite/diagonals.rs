//! `HermiteDiagonals`, section 5: the diagonal of the Hermite form, one column of the massager at a time.
//!
//! The minimal denominators of the columns, each taken after the earlier ones have been applied,
//! multiply to a triangular basis of the lattice. Its diagonal is the Hermite form's.

use super::compact::Compact;
use super::hcol::hcol;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use rug::Integer;

pub fn hermite_diagonals(mut m: Compact, cx: &Context<'_>) -> Result<Vec<Integer>> {
    let (mut diagonal, count) = (cx.filled(m.length, Integer::from(1))?, m.columns.len());
    while !m.columns.is_empty() {
        cx.progress(count - m.columns.len(), count)?;
        for column in hcol(m.columns.remove(0), cx)?.columns {
            m.apply(&column, cx)?;
            diagonal[column.len()] *= column.modulus();
        }
    }
    Ok(diagonal.into_vec())
}
