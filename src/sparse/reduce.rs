//! From an echelon form to the Hermite form, or modulo N to the Howell form.
//!
//! Rows are reduced from the last one up, each by rows that are final. Those have entries only in
//! columns without a pivot of 1, so the cost follows the size of the result.

use super::ring::Ring;
use super::rows::{Entry, NONE, Rows};
use super::sums::Sums;
use crate::integer::Int;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;

/// Sorts rows that all start in different columns by those, and makes their pivots positive.
pub fn put_in_order(rows: &mut Rows) {
    rows.sort_unstable_by_key(|row| row.lead().col);
    rows.iter_mut().filter(|row| row.lead().value.is_negative()).for_each(|row| row.negate());
}

/// Reduces the entries above the pivots, after [`put_in_order`]. Modulo N, the pivots must divide
/// N.
pub fn above_pivots(rows: &mut Rows, cols: usize, ring: &Ring, cx: &Context) -> Result<()> {
    let (mut owners, mut sums) = (cx.filled(cols, NONE)?, Sums::new(cols, cx)?);
    let (mut entries, mut quotient) = (Buffer::default(), Int::ZERO);
    for i in (0..rows.len()).rev() {
        let owner = |col: u32| rows.get(owners[col as usize] as usize);
        let is_reduced = |entry: &Entry| {
            owner(entry.col).is_none_or(|owner| entry.value.is_below(&owner.lead().value))
        };
        if !rows[i].entries.iter().all(is_reduced) {
            entries.push(
                Entry { col: rows[i].lead().col, value: rows[i].lead().value.copy(cx)? },
                cx,
            )?;
            sums.add_multiple(&Int::ONE, &rows[i].entries[1..], cx)?;
            while let Some(mut entry) = sums.pop(ring.modulus(), cx)? {
                if let Some([pivot, rest @ ..]) = owner(entry.col).map(|row| &row.entries[..]) {
                    entry.value.divide(&pivot.value, &mut quotient, cx)?;
                    quotient.negate();
                    sums.add_multiple(&quotient, if quotient.is_zero() { &[] } else { rest }, cx)?;
                }
                if !entry.value.is_zero() {
                    entries.push(entry, cx)?;
                }
            }
            entries.shrink_to_fit();
            rows[i].entries = std::mem::take(&mut entries);
            cx.progress(rows.len() - i, rows.len())?;
        }
        owners[rows[i].lead().col as usize] = i as u32;
        rows[i].count_pass(cx)?;
    }
    Ok(())
}
