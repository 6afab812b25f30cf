//! The Howell form of {x : C·x ≡ 0 mod N} for a core C. The pivot of a vector is its last entry,
//! and that column is its id.

use super::blocks::null_space;
use crate::integer::Int;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::sparse::blocks;
use crate::sparse::null_space::unit_vectors;
use crate::sparse::ring::Ring;
use crate::sparse::rows::{Entry, Row, Rows, places_in};
use crate::sparse::sums::Sums;
use std::cmp::Reverse;

/// For any core, block by block. The unknowns are its own columns and the `free` ones.
pub fn of_core(core: Rows, free: &[u32], cols: usize, ring: &Ring, cx: &Context) -> Result<Rows> {
    let mut vectors = unit_vectors(&core, free, cols, cx)?;
    for block in blocks::split(core, cols, cx)? {
        null_space(block, ring, &mut vectors, cx)?;
    }
    Ok(vectors)
}

/// For a core in echelon form, with Howell's property and pivots that are ± divisors of N, by
/// substitution. The unknowns are the `free` columns, which include its own.
///
/// A vector ends in 1, or in N/g where a row has the pivot g. Each row that starts further left
/// then has one unknown, which Howell's property makes solvable, and which is unique modulo N/g.
/// Only the rows that a vector reaches cost anything.
pub fn of_echelon(
    mut core: Rows,
    free: &[u32],
    cols: usize,
    ring: &Ring,
    cx: &Context,
) -> Result<Rows> {
    core.sort_unstable_by_key(|row| Reverse(row.lead().col));
    let owners = places_in(core.iter().map(|row| row.lead().col), cols, cx)?;
    let pivots = cx.try_collect(core.iter_mut().map(|row| {
        let col = row.lead().col;
        let value = row.remove(col);
        Ok((col, ring.order(&value, cx)?.expect("the ring is Z/N"), -value))
    }))?;
    let (columns, mut sums) = (core.transpose(cols, cx)?, Sums::new(pivots.len(), cx)?);
    let vector = |&last: &u32| {
        let own = pivots.get(owners[last as usize] as usize);
        let value = own.map_or(Ok(Int::ONE), |(_, order, _)| order.copy(cx))?;
        let (mut vector, mut next) =
            (Row { id: last, ..Row::default() }, Entry { col: last, value });
        loop {
            if !next.value.is_zero() {
                sums.add_multiple(&next.value, &columns[next.col as usize].entries, cx)?;
                vector.entries.push(next, cx)?;
            }
            let Some(sum) = sums.pop(ring.modulus(), cx)? else { break };
            let (col, order, negated_pivot) = &pivots[sum.col as usize];
            next = Entry {
                col: *col,
                value: sum.value.quotient(negated_pivot, cx)?.modulo(order, cx)?,
            };
        }
        vector.entries.reverse();
        vector.entries.shrink_to_fit();
        Ok(vector)
    };
    Rows::collect(free.iter().map(vector), cx)
}
