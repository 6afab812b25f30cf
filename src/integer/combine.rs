//! A matrix of small integers times a matrix of large ones, as one product of doubles.
//!
//! Each large entry is cut into digits so narrow that no sum passes 2⁵³. With a table of powers as
//! the large matrix, this is radix conversion, and multiplication by a constant modulo another.

use super::{digits, sum_bits, zeros_for};
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;

use crate::simd::{self, Block, BlockMut, Update};
use rug::Integer;

/// The doubles in one piece of the table or of the result.
const PIECE: usize = 1 << 17;

/// `small`·`table`, where the entries of `small` are below 2^`small_bits` in size.
/// `finish` is applied to each entry of the result, while it is in the cache.
pub fn combine(
    (small, small_bits): (Block<'_>, usize),
    table: &Grid<&Integer>,
    finish: impl Fn(&mut Integer) + Sync,
    cx: &Context<'_>,
) -> Result<Grid<Integer>> {
    let width = (53 - small_bits - sum_bits(small.cols())).min(52);
    shifted(small, 1, width, table, finish, cx)
}

/// As [`combine`], where each entry of the left factor is `spread` consecutive digits in base
/// 2^`width`. The caller has chosen `width` so that the sums are exact.
pub(super) fn shifted(
    small: Block<'_>,
    spread: usize,
    width: usize,
    table: &Grid<&Integer>,
    finish: impl Fn(&mut Integer) + Sync,
    cx: &Context<'_>,
) -> Result<Grid<Integer>> {
    let (rows, inner, cols) = (small.rows(), small.cols(), table.cols());
    assert!(width >= 1 && inner == table.rows() * spread);
    let bits = table.cells().iter().map(|x| gmp::bits(x)).max().unwrap_or(0);
    let length = bits.div_ceil(width) + spread - 1;
    let mut result = zeros_for(rows, cols, length * width + 64, cx)?;
    if bits == 0 || rows == 0 {
        return Ok(result);
    }
    let across = (PIECE / inner).max(192).div_ceil(length).min(cols);
    let down = rows.div_ceil(rows.div_ceil((PIECE / (across * length)).max(inner.min(512))));
    let mut cut = cx.zeroed(inner * across * length)?;
    let mut sums = cx.zeroed(down * across * length)?;
    for left in (0..cols).step_by(across) {
        let count = across.min(cols - left);
        let line = count * length;
        let cut = &mut cut[..inner * line];
        cx.for_each(inner * line, cut.chunks_mut(spread * line).enumerate(), |(k, lines)| {
            for (j, slot) in lines[..line].chunks_mut(length).enumerate() {
                digits::split(table[(k, left + j)], width, slot);
            }
            // Each slot ends in `spread` − 1 zeros, so a shift keeps the entries apart.
            for shift in 1..spread {
                lines[shift * line..][..shift].fill(0.0);
                lines.copy_within(..line - shift, shift * line + shift);
            }
        })?;
        for top in (0..rows).step_by(down) {
            let height = down.min(rows - top);
            let sums = &mut sums[..height * line];
            let factors = (small.part(top..top + height, 0..inner), Block::new(cut, inner, line));
            simd::product(BlockMut::new(sums, height, line), Update::Set, factors, None, cx)?;
            let targets = result.cells_mut()[top * cols..].chunks_mut(8 * cols);
            cx.try_for_each(
                height * count * (2 * length + 30),
                sums.chunks(8 * line).zip(targets),
                |(sums, targets), cx| {
                    let mut room = cx.zeroed(digits::room_to_join(length, width))?;
                    for (sums, row) in sums.chunks(line).zip(targets.chunks_mut(cols)) {
                        for (sum, x) in sums.chunks(length).zip(&mut row[left..]) {
                            digits::join_in(sum, width, &mut room, x);
                            finish(x);
                        }
                    }
                    Ok(())
                },
            )?;
        }
    }
    Ok(result)
}
