//! What homology takes from the sparse elimination: pairs of cells that cancel, and a small
//! presentation of a cokernel.

mod presentation;

pub use presentation::presentation;

use super::convert::{Compact, Triplets};
use super::peeling;
use super::ring::Ring;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;

/// Rows of a boundary map, increasing, that each pair with a column through an entry ±1. Together
/// the pairs form a permuted triangle, so a cycle is determined by its other coordinates, over any
/// ring. The time is about linear.
pub fn paired_rows(map: MatrixView, cx: &Context) -> Result<Buffer<usize>> {
    let Compact { rows, row_places, col_places } = Triplets::new(map, cx)?.compact(cx)?;
    let mut is_paired = cx.zeroed::<bool>(rows.len())?;
    for &(i, _) in &peeling::pivots(&rows, col_places.len(), &Ring::INTEGERS, cx)? {
        is_paired[i as usize] = true;
    }
    cx.collect(row_places.iter().zip(&is_paired).filter_map(|(&i, &paired)| paired.then_some(i)))
}
