//! The connected parts of a core, which go to the dense code one after another.

use super::convert::dense;
use super::rows::{NONE, Row, Rows, used_cols};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::strategy::{Attempt, Outcome, done};
use rug::Integer;

/// Rows, in their order, that share no column with any others.
#[derive(Default)]
pub struct Block {
    pub rows: Rows,
    /// The columns that they have entries in, increasing.
    pub cols: Buffer<u32>,
}

impl Block {
    /// All the rows as one block, connected or not.
    pub fn whole(rows: Rows, cols: usize, cx: &Context) -> Result<Self> {
        Ok(Self { cols: used_cols(&rows, cols, cx)?, rows })
    }

    /// Whether all rows start in different columns.
    pub fn is_echelon(&self, cx: &Context) -> Result<bool> {
        let mut leads = cx.collect(self.rows.iter().map(|row| row.lead().col))?;
        leads.sort_unstable();
        Ok(leads.is_sorted_by(|a, b| a < b))
    }

    /// Moves the rows into a dense matrix.
    pub fn take_dense(&mut self, cx: &Context) -> Result<Grid<Integer>> {
        dense(std::mem::take(&mut self.rows), &self.cols, cx)
    }
}

/// The blocks of the nonzero rows.
pub fn split(rows: Rows, cols: usize, cx: &Context) -> Result<Buffer<Block>> {
    let mut blocks = Buffer::<Block>::default();
    if rows.iter().all(Row::is_empty) {
        return Ok(blocks);
    }
    // A forest on the columns, in which a parent is never to the right of its child.
    let mut parents = cx.filled(cols, NONE)?;
    for row in rows.iter() {
        row.cols().for_each(|j| parents[j] = parents[j].min(j as u32));
        row.cols().reduce(|a, b| {
            let (a, b) = (root(&mut parents, a), root(&mut parents, b));
            parents[a.max(b)] = a.min(b) as u32;
            a.min(b)
        });
        row.count_pass(cx)?;
    }
    let mut owners = parents;
    for j in 0..cols {
        match owners[j] {
            NONE => continue,
            parent if parent as usize == j => {
                owners[j] = blocks.len() as u32;
                blocks.push(Block::default(), cx)?;
            }
            parent => owners[j] = owners[parent as usize],
        }
        blocks[owners[j] as usize].cols.push(j as u32, cx)?;
    }
    let owner = |row: &Row| owners[row.lead().col as usize] as usize;
    for row in rows.into_iter().filter(|row| !row.is_empty()) {
        blocks[owner(&row)].rows.push(row, cx)?;
    }
    Ok(blocks)
}

fn root(parents: &mut [u32], mut j: usize) -> usize {
    while parents[j] as usize != j {
        parents[j] = parents[parents[j] as usize];
        j = parents[j] as usize;
    }
    j
}

/// Folds the items into `state`, by a step that may pose dense problems.
pub fn fold<'a, T, S: 'a>(
    mut items: impl Iterator<Item = T> + 'a,
    mut state: S,
    step: impl Fn(S, T) -> Attempt<'a, S> + 'a,
) -> Attempt<'a, S> {
    while let Some(item) = items.next() {
        match step(state, item)? {
            Outcome::Done(next) => state = next,
            other => return other.then(move |next| fold(items, next, step)),
        }
    }
    done(state)
}
