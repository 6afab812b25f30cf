//! Grids of GMP integers that hold the claim on their limbs, and claims for GMP's scratch space.

use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Claim, limb_bytes, scratch_bytes};
use rug::Integer;

/// Claims the limbs of so many integers of this many bits.
pub fn claim_limbs(count: usize, bits: usize, cx: &Context<'_>) -> Result<Claim> {
    cx.claim((count as u64).saturating_mul(limb_bytes(bits as u64)))
}

/// Claims what GMP takes to make a result of this many bits, on each thread of a loop of this work.
pub fn claim_scratch(bits: usize, work: usize, cx: &Context<'_>) -> Result<Claim> {
    cx.claim(scratch_bytes(bits as u64).saturating_mul(cx.threads_for(work) as u64))
}

/// Zeros, with a claim for entries of this many bits.
pub fn zeros_for(rows: usize, cols: usize, bits: usize, cx: &Context<'_>) -> Result<Grid<Integer>> {
    let mut grid = cx.zeros(rows, cols)?;
    grid.hold(claim_limbs(rows * cols, bits, cx)?);
    Ok(grid)
}

/// A grid of copies of these entries, which holds the claim on their limbs.
pub fn gather<'a>(
    rows: usize,
    cols: usize,
    entry: impl Fn(usize, usize) -> &'a Integer,
    cx: &Context<'_>,
) -> Result<Grid<Integer>> {
    let (mut grid, entry) = (cx.empty_grid(rows, cols)?, &entry);
    let entries = (0..rows).flat_map(|i| (0..cols).map(move |j| entry(i, j)));
    grid.claim_more(entries.map(|x| limb_bytes(gmp::bits(x) as u64)).sum(), cx)?;
    grid.fill(rows, |i, j| gmp::copy(entry(i, j)), cx)?;
    Ok(grid)
}

/// Grids with this many columns, one below another.
pub fn stack(
    mut parts: Vec<Grid<Integer>>,
    cols: usize,
    cx: &Context<'_>,
) -> Result<Grid<Integer>> {
    if parts.len() == 1 {
        return Ok(parts.remove(0));
    }
    let rows = parts.iter().map(Grid::rows).sum();
    let mut cells = cx.buffer(rows * cols)?;
    for part in parts {
        let mut part = part.into_buffer();
        cells.hold(part.release_pointed_to(part.len()));
        cells.extend_reserved(part);
        cx.poll()?;
    }
    Ok(Grid::new(rows, cols, cells))
}
