//! The record of an elimination: substitutions for the generators of the module that the rows
//! present.
//!
//! A row with a unit in column j expresses generator j by the others, which removes a generator and
//! a relation and leaves the module as it was. A column operation is a substitution too: it
//! expresses generator j by the others and a new one, which gets a new column.

use super::ring::Ring;
use super::rows::{Row, Rows};
use crate::integer::Int;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;

#[derive(Default)]
pub struct Steps {
    pub ring: Ring,
    /// Each has the column that it replaces as its id, and no column that an earlier one replaced.
    pub substitutions: Rows,
    /// The columns of the matrix.
    given: usize,
    /// For each new column, the column of the matrix whose place it has, and the step that made it.
    origins: Buffer<(u32, usize)>,
    pub pivots: Buffer<Pivot>,
    /// The ids of the rows that were added to others with a pivot that is no unit, with repeats.
    pub mixed_rows: Buffer<u32>,
}

/// A pivot that is a unit.
#[derive(Clone, Copy)]
pub struct Pivot {
    /// The id of its row.
    pub row: u32,
    /// The column of the matrix.
    pub col: u32,
    /// Over Z, whether it is −1.
    pub is_negative: bool,
}

/// A state to go back to.
#[derive(Clone, Copy)]
pub struct Mark([usize; 3]);

impl Steps {
    pub fn new(cols: usize, ring: &Ring) -> Self {
        Self { ring: ring.clone(), given: cols, ..Self::default() }
    }

    /// The columns, with the replaced ones and the new ones.
    pub fn cols(&self) -> usize {
        self.given + self.origins.len()
    }

    /// The columns of the matrix.
    pub fn given(&self) -> usize {
        self.given
    }

    /// The columns that no step from `first` on replaces, increasing.
    pub fn remaining(&self, first: usize, cx: &Context) -> Result<Buffer<u32>> {
        let mut is_replaced = cx.zeroed::<bool>(self.cols())?;
        self.substitutions[first..].iter().for_each(|step| is_replaced[step.id as usize] = true);
        cx.collect((0..self.cols() as u32).filter(|&j| !is_replaced[j as usize]))
    }

    /// The column of the matrix whose place this column has.
    pub fn origin(&self, col: u32) -> u32 {
        (col as usize).checked_sub(self.given).map_or(col, |new| self.origins[new].0)
    }

    /// The column that this step has made, unless it is a pivot.
    pub fn new_column(&self, step: usize) -> Option<u32> {
        let place = self.origins.binary_search_by_key(&step, |origin| origin.1).ok()?;
        Some((self.given + place) as u32)
    }

    /// Takes the unit that `row` has in `col` as a pivot.
    pub fn eliminate(&mut self, mut row: Row, col: u32, cx: &Context) -> Result<()> {
        row.normalize(col, &self.ring, cx)?;
        let pivot = row.remove(col);
        debug_assert!(pivot.is_unit());
        let is_negative = pivot.is_negative();
        if !is_negative {
            row.negate();
        }
        row.count_pass(cx)?;
        self.pivots.push(Pivot { row: row.id, col: self.origin(col), is_negative }, cx)?;
        self.substitutions.push(Row { id: col, ..row }, cx)
    }

    /// Adds these multiples of column `col` to the other columns, and gives its new index.
    pub fn combine_columns(&mut self, col: u32, mut multiples: Row, cx: &Context) -> Result<u32> {
        let new = self.cols() as u32;
        multiples.insert(new, Int::ONE, cx)?;
        self.origins.push((self.origin(col), self.substitutions.len()), cx)?;
        self.substitutions.push(Row { id: col, ..multiples }, cx)?;
        Ok(new)
    }

    pub fn mark(&self) -> Mark {
        Mark([self.substitutions.len(), self.origins.len(), self.pivots.len()])
    }

    pub fn go_back(&mut self, Mark([substitutions, origins, pivots]): Mark) {
        self.substitutions.truncate(substitutions);
        self.origins.truncate(origins);
        self.pivots.truncate(pivots);
    }
}
