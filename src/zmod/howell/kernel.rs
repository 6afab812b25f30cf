//! The Hermite basis H of the integer vectors that a Howell basis T annihilates modulo q.
//!
//! This is `HermiteViaHowell` for a single modulus. Column j of H is trivial unless T has a row t
//! that ends there, in g times a unit. Then its diagonal entry is q/g, and H·t ≡ 0 leaves one unknown
//! in each row, which Howell's property makes solvable. It takes O(n·r²) operations for r rows.

use super::{Howell, Pivot, block_size};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::Update;
use crate::zmod::Ring;
use rug::Integer;

/// Each row of the basis has turned into the column of H − I at its pivot.
pub struct Kernel<R: Ring>(pub Howell<R>);

impl<R: Ring> Kernel<R> {
    /// Whether row i of H is q times a unit vector.
    pub fn is_zero_row(&self, i: usize) -> bool {
        self.pivots_from(i).1.is_some_and(|pivot| pivot.gcd == R::one())
    }

    /// The nonzero entries of row i of H, from left to right.
    pub fn row(&self, i: usize) -> impl Iterator<Item = (usize, Integer)> {
        let (Howell { ring, pivots, rows: columns }, (right, own)) = (&self.0, self.pivots_from(i));
        let diagonal = own.map_or_else(|| 1.into(), |pivot| self.0.order_of(pivot));
        let others = (0..right).rev().filter(move |&l| !R::is_zero(&columns[(l, i)]));
        let others = others.map(move |l| (pivots[l].index, ring.integer(&columns[(l, i)])));
        std::iter::once((i, diagonal)).chain(others)
    }

    /// The number of pivots to the right of coordinate i, and its own pivot.
    fn pivots_from(&self, i: usize) -> (usize, Option<&Pivot<R>>) {
        let right = self.0.pivots.partition_point(|pivot| pivot.index > i);
        (right, self.0.pivots.get(right).filter(|pivot| pivot.index == i))
    }
}

impl<R: Ring> Howell<R> {
    pub fn kernel(mut self, cx: &Context<'_>) -> Result<Kernel<R>> {
        let (rank, block) = (self.pivots.len(), block_size(self.pivots.len()));
        let Self { ring, pivots, rows } = &mut self;
        // Pivots of 1 in the first coordinates force those to zero, and add nothing to other columns.
        let is_forced =
            |&k: &usize| pivots[rank - 1 - k].index == k && pivots[rank - 1 - k].gcd == R::one();
        let forced = (0..rank).take_while(is_forced).count();
        for (i, pivot) in pivots.iter().enumerate() {
            rows.row_mut(i)[..forced.min(pivot.index + 1)].fill_with(Default::default);
        }
        let rank = rank - forced;
        let mut weights: Grid<_> = ring.zeros(if rank > block { block } else { 1 }, rank, cx)?;
        for top in (0..rank).step_by(block).rev() {
            let panel = top..rank.min(top + block);
            if panel.end < rank {
                for (k, i) in panel.clone().enumerate() {
                    let pairs = weights.row_mut(k).iter_mut().zip(&pivots[panel.end..rank]);
                    pairs.for_each(|(x, pivot)| x.clone_from(&rows[(i, pivot.index)]));
                }
                let weights = weights.window(0..panel.len(), 0..rank - panel.end);
                let cols = forced..pivots[panel.end].index + 1;
                let (own, done) = rows.window_pair([panel.clone(), panel.end..rank], cols);
                ring.product(own, Update::Add, [weights, done], cx)?;
            }
            for i in panel.clone().rev() {
                let (pivot, weights) = (&pivots[i], &mut weights.row_mut(0)[..panel.end - i - 1]);
                let pairs = weights.iter_mut().zip(&pivots[i + 1..]);
                pairs.for_each(|(x, pivot)| x.clone_from(&rows[(i, pivot.index)]));
                let (mut row, done) =
                    rows.window_pair([i..i + 1, i + 1..panel.end], forced..pivot.index);
                let (row, mut factor) = (row.row_mut(0), pivot.inverse.clone());
                ring.combine(row, Update::Add, (weights, done), cx)?;
                ring.negate(&mut factor);
                ring.scale(row, &factor, cx)?;
                ring.divide(row, &pivot.gcd);
                let mut diagonal = R::one();
                ring.negate(&mut diagonal);
                if pivot.gcd != R::one() {
                    diagonal = ring.add(&diagonal, &ring.cofactor(&pivot.gcd));
                }
                rows[(i, pivot.index)] = diagonal;
                cx.progress(rank - i, rank)?;
            }
        }
        Ok(Kernel(self))
    }
}
