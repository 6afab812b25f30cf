//! The transform of a reduction, as a product that is multiplied out like a tree. So its cost is softly
//! linear in its length, however many short steps it is made of.

use crate::integer::product;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use rug::Integer;

/// Square factors, first to last. Each acts on the first rows, and leaves alone those past its order,
/// which have become zero.
#[derive(Default)]
pub struct History(Vec<Grid<Integer>>);

impl History {
    pub fn new(first: Grid<Integer>) -> Self {
        Self(vec![first])
    }

    pub fn push(&mut self, mut factor: Grid<Integer>, cx: &Context<'_>) -> Result<()> {
        let longest = |u: &Grid<Integer>| u.cells().iter().map(bits).max().unwrap_or(0);
        while let Some(earlier) = self.0.pop_if(|last| 2 * longest(last) <= 3 * longest(&factor)) {
            factor = compose(&factor, earlier, cx)?;
        }
        self.0.push(factor);
        Ok(())
    }

    /// The product of all factors, of which there must be one.
    pub fn into_product(mut self, cx: &Context<'_>) -> Result<Grid<Integer>> {
        let last = self.0.pop().expect("a reduction has a step");
        self.0.into_iter().rev().try_fold(last, |later, earlier| compose(&later, earlier, cx))
    }
}

fn compose(
    later: &Grid<Integer>,
    mut earlier: Grid<Integer>,
    cx: &Context<'_>,
) -> Result<Grid<Integer>> {
    let (order, all) = (later.rows(), earlier.rows());
    let mut both = product(later.view(), earlier.view().row_range(0..order), cx)?;
    both.put_rows(order, earlier.move_part(order..all, 0..all, cx)?, cx)?;
    Ok(both)
}
