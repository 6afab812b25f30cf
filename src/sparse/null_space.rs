//! The canonical basis of {x : C·x = 0} for a core C, which may have far more columns than rows.
//!
//! Here the pivot of a vector is its last entry, and that column is its id. Going through the
//! columns, few of them enlarge the lattice of those before, and the basis has entries only there
//! and at its pivots. So over Z the columns come in batches, each together with the few that have
//! mattered so far, and no dense problem is much larger than the rank.

use super::blocks::{self, Block};
use super::convert::{dense, row_of};
use super::rows::{Row, Rows, weights};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::strategy::{self, Attempt, done};
use rug::Integer;

/// A batch has this many columns, and two more for each row.
const LEAST_BATCH: usize = 128;

/// The unit vectors in those `free` columns in which the core has no entry.
pub fn unit_vectors(core: &[Row], free: &[u32], cols: usize, cx: &Context) -> Result<Rows> {
    let weights = weights(core.iter(), cols, cx)?;
    Rows::units(free.iter().copied().filter(|&j| weights[j as usize] == 0), cx)
}

/// The basis over Z. The unknowns are the columns of the core and the `free` ones.
pub fn of_core<'a>(core: Rows, free: &[u32], cols: usize, cx: &'a Context) -> Attempt<'a, Rows> {
    let units = unit_vectors(&core, free, cols, cx)?;
    let add = move |vectors, block| of_block(block, vectors, cx);
    blocks::fold(blocks::split(core, cols, cx)?.into_iter(), units, add)
}

struct Batches {
    /// The columns of the block as rows, and their indices.
    columns: Rows,
    cols: Buffer<u32>,
    /// The places of the columns that have enlarged the lattice, last first.
    needed: Buffer<u32>,
    vectors: Rows,
}

/// Adds the basis for one block to `vectors`.
fn of_block<'a>(block: Block, vectors: Rows, cx: &'a Context) -> Attempt<'a, Rows> {
    let Block { mut rows, cols } = block;
    let (count, batch) = (cols.len(), LEAST_BATCH + 2 * rows.len());
    rows.iter_mut().for_each(|row| row.rename(|col| cols.partition_point(|&j| j < col) as u32));
    let columns = rows.transpose(count, cx)?;
    let state = Batches { columns, cols, needed: Buffer::default(), vectors };
    let step = move |mut state: Batches, first: usize| {
        let new = (first as u32..count.min(first + batch) as u32).rev();
        let places = cx.collect(new.chain(state.needed.iter().copied()))?;
        let columns = state.columns.copies(places.iter().copied(), cx)?;
        let mut equations = cx.collect(columns.iter().flat_map(Row::cols).map(|i| i as u32))?;
        equations.sort_unstable();
        let equations = cx.collect(equations.chunk_by(u32::eq).map(|run| run[0]))?;
        strategy::kernel(dense(columns, &equations, cx)?, move |basis: Grid<Integer>| {
            let cols = cx.collect(places.iter().map(|&k| state.cols[k as usize]))?;
            let mut is_needed = cx.filled(places.len(), true)?;
            for i in 0..basis.rows() {
                let pivot =
                    basis.row(i).iter().position(|x| *x != 0).expect("a basis has no zero row");
                is_needed[pivot] = basis[(i, pivot)] != 1;
                if places[pivot] as usize >= first {
                    state.vectors.push(row_of(cols[pivot], basis.row(i), &cols, cx)?, cx)?;
                }
            }
            let needed = places.iter().zip(&is_needed).filter(|(_, is_needed)| **is_needed);
            state.needed = cx.collect(needed.map(|(&k, _)| k))?;
            done(state)
        })
    };
    blocks::fold((0..count).step_by(batch), state, step)?.then(|state| done(state.vectors))
}
