//! A nonsingular Hermite form that stores only its nontrivial columns.

use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::grid::Grid;
use crate::modular::Vector;
use rug::Integer;

#[derive(Clone, Debug, PartialEq)]
pub struct Hermite {
    pub size: usize,
    /// From left to right. Column j has the j entries above the diagonal, with hⱼ > 1 as modulus.
    pub columns: Vec<Vector>,
}

impl Hermite {
    pub fn into_grid(mut self, cx: &Context<'_>) -> Result<Grid<Integer>> {
        let n = self.size;
        let limbs: u64 = self.columns.iter().map(|column| 32 * column.len() as u64).sum();
        let _result = (cx.claim_matrix(n, n, 0)?, cx.claim(limbs)?);
        let mut grid = Grid::with_capacity(n, n);
        let mut rest = &mut self.columns[..];
        for i in 0..n {
            grid.resize_rows(i + 1);
            let row = grid.row_mut(i);
            row[i] = match rest
                .first()
                .filter(|column| column.len() == i)
                .map(|column| column.modulus().clone())
            {
                Some(diagonal) => {
                    rest = &mut rest[1..];
                    diagonal
                }
                None => 1.into(),
            };
            for column in rest.iter_mut() {
                // Forgetting the zero that was there saves a call, and it owns no memory.
                std::mem::forget(std::mem::replace(&mut row[column.len()], column.take(i)));
            }
            if i % 16 == 15 {
                cx.progress(i, n)?;
            }
        }
        Ok(grid)
    }
}
