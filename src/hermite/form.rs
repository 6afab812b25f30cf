//! A nonsingular Hermite form that stores only its nontrivial columns.

use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Buffer, limb_bytes};
use crate::zmod::Vector;
use rug::Integer;

/// The rows that are written together, so that each cache line of a column is read once.
const BAND: usize = 8;

#[derive(Debug, PartialEq)]
pub struct Hermite {
    pub size: usize,
    /// From left to right. Column j has the j entries above the diagonal, with hⱼ > 1 as modulus.
    pub columns: Buffer<Vector>,
}

impl Hermite {
    pub fn into_grid(self, cx: &Context<'_>) -> Result<Grid<Integer>> {
        let n = self.size;
        let column_bytes = |w: &Vector| (w.len() as u64 + 1) * limb_bytes(bits(w.modulus()) as u64);
        let limbs = self.columns.iter().map(column_bytes).sum::<u64>() + n as u64 * limb_bytes(1);
        let mut grid: Grid<Integer> = cx.zeros(n, n)?;
        grid.claim_more(limbs, cx)?;
        let bands = grid.cells_mut().chunks_mut(BAND * n.max(1)).enumerate();
        cx.for_each(limbs as usize, bands, |(index, rows)| {
            for (row, i) in rows.chunks_mut(n).zip(BAND * index..) {
                let (left, right) =
                    self.columns.split_at(self.columns.partition_point(|column| column.len() <= i));
                let own = left.last().filter(|own| own.len() == i);
                row[i] = own.map_or_else(|| 1.into(), |own| own.modulus().clone());
                right.iter().for_each(|column| column.load(i, &mut row[column.len()]));
            }
        })?;
        Ok(grid)
    }
}
