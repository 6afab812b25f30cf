//! Pairs of cells that cancel: rows and columns of a boundary map that meet in entries ±1 and form a
//! permuted triangle. A cycle is determined by its coordinates outside those rows, over any ring.

use crate::integer::Int;
use crate::matrix::sparse::Sparse;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::sparse::convert::{Compact, Triplets, write};
use crate::sparse::peeling;
use crate::sparse::replay::extend;
use crate::sparse::ring::Ring;
use crate::sparse::rows::{Row, Rows};
use crate::sparse::steps::Steps;

pub struct Pairs {
    map: Compact,
    /// The places of each row and its column. No row has an entry in the column of an earlier pair.
    pivots: Buffer<(u32, u32)>,
    /// For each nonzero row, whether it is in a pair.
    is_paired: Buffer<bool>,
}

impl Pairs {
    /// The time is about linear, and the pairs depend on the map alone.
    pub fn new(map: MatrixView, cx: &Context) -> Result<Self> {
        let map = Triplets::new(map, cx)?.compact(cx)?;
        let pivots = peeling::pivots(&map.rows, map.col_places.len(), &Ring::INTEGERS, cx)?;
        let mut is_paired = cx.zeroed::<bool>(map.rows.len())?;
        pivots.iter().for_each(|&(i, _)| is_paired[i as usize] = true);
        Ok(Self { map, pivots, is_paired })
    }

    /// The paired rows, increasing.
    pub fn rows(&self, cx: &Context) -> Result<Buffer<usize>> {
        let rows = self.map.row_places.iter().zip(&self.is_paired);
        cx.collect(rows.filter_map(|(&i, &is_paired)| is_paired.then_some(i)))
    }

    /// For each chain outside the paired rows, the chain within them that makes the boundary of their
    /// sum zero in the paired columns. Each costs one substitution through the triangle.
    pub fn completions(self, chains: MatrixView, cx: &Context) -> Result<Sparse> {
        let Self { map: Compact { rows, row_places, col_places }, pivots, is_paired } = self;
        let mut steps = Steps::new(rows.len(), &Ring::INTEGERS);
        let mut equations = rows.transpose(col_places.len(), cx)?;
        for &(i, j) in pivots.iter().rev() {
            steps.eliminate(equations[j as usize].take(), i, cx)?;
        }
        let term = |(cell, x)| {
            let place = row_places.binary_search(&cell).ok()? as u32;
            Some(Int::new(x, cx).map(|x| (place, x)))
        };
        let known = |i| Row::new(0, chains.row_nonzeros(i).filter_map(term), cx);
        let known = Rows::collect((0..chains.rows()).map(known), cx)?;
        let mut completions = Sparse::with_room(chains.rows(), chains.cols(), 0, cx)?;
        for mut row in extend(&known, &[], &steps, cx)? {
            row.entries.retain(|entry| is_paired[entry.col as usize]);
            write(&row.entries, |i| row_places[i as usize], &mut completions, cx)?;
        }
        Ok(completions)
    }
}
