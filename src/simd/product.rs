//! The matrix product, with the modular reduction fused into it.
//!
//! A slab of B is packed to stay in the second-level cache. A strip of A, read in place, passes
//! over it from the first, and each tile of C is summed in registers. Every entry is an ordinary
//! sum of products in some order, so the usual rounding bound holds for inexact input. A tile skips
//! the zeros at both ends of its strip of A and its panel of B, so a triangular factor halves the cost.

use super::lanes::{Kernel, Lanes};
use super::{Block, BlockMut, DoubleModulus, Level};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use std::mem::MaybeUninit;
use std::ops::Range;

/// The shape of a packed slab of B, which takes 384 KiB of the second-level cache.
const DEPTH: usize = 256;
const WIDTH: usize = 192;
/// The rows of C in one task.
const HEIGHT: usize = 1008;
/// No instruction set has a tile with more rows or columns.
const MOST_TILE_SIDE: usize = 24;
/// Multiplications in a nanosecond, roughly.
const SPEED: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Update {
    /// C = A·B.
    Set,
    /// C += A·B.
    Add,
    /// C −= A·B.
    Subtract,
}

/// Updates C by A·B. With a modulus, all three hold residues. Without one, integer input gives the
/// exact result if |C| + |A|·|B| ≤ 2⁵³ in each entry.
pub fn product(
    c: BlockMut<'_>,
    update: Update,
    (a, b): (Block<'_>, Block<'_>),
    modulus: Option<DoubleModulus>,
    cx: &Context<'_>,
) -> Result<()> {
    let (rows, cols) = (c.rows(), c.cols());
    assert!(a.rows == rows && b.cols == cols && a.cols == b.rows);
    let work = (rows * cols).saturating_mul(a.cols + 8) / SPEED;
    // Threads get equal pieces, and about two each at least.
    let threads = cx.threads_for(work);
    let across = cols.div_ceil(WIDTH).max(1);
    let down = rows.div_ceil(HEIGHT).max(1);
    let down = if across * down < 8 * threads { down.next_multiple_of(threads) } else { down };
    let (height, width) = (rows.div_ceil(down).max(1), cols.div_ceil(across).max(1));
    let pieces = c.pieces(height.next_multiple_of(24), width.next_multiple_of(24));
    let level = Level::current();
    cx.try_for_each(work, pieces, |(i, j, c), cx| {
        let (a, b) = (a.part(i..i + c.rows(), 0..a.cols), b.part(0..b.rows, j..j + c.cols()));
        let mut room = cx.buffer(room_for(a.cols, b.cols))?;
        level.run(Piece { c, update, a, b, modulus, room: room.spare_room() });
        Ok(())
    })
}

/// The doubles in a packed slab of B, a strip of A, and the padding before a cache line.
fn room_for(inner: usize, cols: usize) -> usize {
    inner.min(DEPTH) * (cols + 2 * MOST_TILE_SIDE) + 8
}

struct Piece<'a> {
    c: BlockMut<'a>,
    update: Update,
    a: Block<'a>,
    b: Block<'a>,
    modulus: Option<DoubleModulus>,
    room: &'a mut [MaybeUninit<f64>],
}

impl Kernel for Piece<'_> {
    type Output = ();

    #[inline(always)]
    unsafe fn run<L: Lanes, const ROWS: usize>(self) {
        let Self { c, update, a, b, modulus, room } = self;
        let (c, panel) = (c.0, L::ACROSS * L::COUNT);
        let most = modulus.map_or(DEPTH, |modulus| modulus.depth().min(DEPTH));
        let slabs = a.cols.div_ceil(most).max(1);
        let most = a.cols.div_ceil(slabs);
        let sign = if update == Update::Subtract { -1.0 } else { 1.0 };
        let slab_size = most * c.cols.next_multiple_of(panel);
        assert!(room.len() >= slab_size + ROWS * most + 8);
        // SAFETY: the shapes agree, and each access is inside a block or inside `room`, where it
        // reads only what `pack` or the copy of the strip has written.
        unsafe {
            let slab =
                room.as_mut_ptr().cast::<f64>().add(room.as_ptr().addr().wrapping_neg() % 64 / 8);
            let (strip, mut spans) = (slab.add(slab_size), [const { 0..0 }; WIDTH / 4]);
            for start in (0..slabs).map(|index| index * most) {
                let depth = most.min(a.cols - start);
                pack::<L>(b.part(start..start + depth, 0..b.cols), slab);
                for (span, j) in spans.iter_mut().zip((0..c.cols).step_by(panel)) {
                    *span = nonzero_span(depth, |k| {
                        let row = slab.add(j * depth + k * panel);
                        (0..panel).fold(0, |all, l| all | (*row.add(l)).to_bits())
                    });
                }
                for i in (0..c.rows).step_by(ROWS) {
                    let height = ROWS.min(c.rows - i);
                    let mut a = a.part(i..i + height, start..start + depth);
                    if a.across != 1 {
                        // A transposed strip is spread too thinly for the cache to hold it.
                        for k in 0..depth {
                            let from = a.origin.add(k * a.across);
                            L::prefetch(from.wrapping_add(2 * ROWS).cast());
                            for r in (0..height).step_by(L::COUNT) {
                                let count = L::COUNT.min(height - r);
                                L::load_first(from.add(r), count)
                                    .store_first(strip.add(k * ROWS + r), count);
                            }
                        }
                        (a.origin, a.across) = (strip, ROWS);
                    }
                    let own = nonzero_span(depth, |k| {
                        let column = a.origin.add(k * a.across);
                        (0..height).fold(0, |all, r| all | (*column.add(r * a.down)).to_bits())
                    });
                    for (span, j) in spans.iter().zip((0..c.cols).step_by(panel)) {
                        // Each tile asks for two cache lines of each row of the next strip.
                        for r in ROWS..if a.across == 1 && 2 * j < depth { 2 * ROWS } else { 0 } {
                            let next = a.origin.wrapping_add(r * a.down + 2 * j);
                            L::prefetch(next.cast());
                            L::prefetch(next.wrapping_add(8).cast());
                        }
                        let first = own.start.max(span.start);
                        let terms = first..own.end.min(span.end).max(first);
                        let keep = start > 0 || update != Update::Set;
                        if terms.is_empty() && keep && modulus.is_none() {
                            continue;
                        }
                        let tile = Tile {
                            c: c.part(i..i + height, j..c.cols.min(j + panel)),
                            a: a.part(0..height, terms),
                            b: slab.add(j * depth + first * panel),
                            finish: Finish { keep, sign, modulus },
                        };
                        match (height, tile.c.cols.div_ceil(L::COUNT)) {
                            (1, _) => tile.run::<L, 1, 3>(),
                            (_, 1) => tile.run::<L, ROWS, 1>(),
                            (_, 3) if L::ACROSS == 3 => tile.run::<L, ROWS, 3>(),
                            _ => tile.run::<L, ROWS, 2>(),
                        }
                    }
                }
            }
        }
    }
}

/// From the first to the last of `count` places with a nonzero double, given the union of their bits.
#[inline(always)]
fn nonzero_span(count: usize, bits: impl Fn(usize) -> u64) -> Range<usize> {
    let is_nonzero = |&k: &usize| bits(k) << 1 != 0;
    let end = (0..count).rfind(is_nonzero).map_or(0, |last| last + 1);
    (0..end).find(is_nonzero).unwrap_or(0)..end
}

/// Copies B into panels as wide as a tile, each row after row, padded with zeros.
#[inline(always)]
unsafe fn pack<L: Lanes>(b: Block<'_>, slab: *mut f64) {
    let panel = L::ACROSS * L::COUNT;
    // SAFETY: reads are inside `b`, and the caller gives room for the padded copy.
    unsafe {
        if b.across == 1 {
            for k in 0..b.rows {
                for j in (0..b.cols).step_by(panel) {
                    for offset in (0..panel).step_by(L::COUNT) {
                        let count = b.cols.saturating_sub(j + offset).min(L::COUNT);
                        let from = b.origin.wrapping_add(k * b.down + j + offset);
                        L::load_first(from, count).store(slab.add(j * b.rows + k * panel + offset));
                    }
                }
            }
            return;
        }
        for j in 0..b.cols.next_multiple_of(panel) {
            let to = slab.add(j / panel * panel * b.rows + j % panel);
            for k in 0..b.rows {
                *to.add(k * panel) =
                    if j < b.cols { *b.origin.add(k * b.down + j * b.across) } else { 0.0 };
            }
        }
    }
}

struct Tile<'a> {
    c: Block<'a>,
    a: Block<'a>,
    b: *const f64,
    finish: Finish,
}

impl Tile<'_> {
    /// Rows past the end of a short tile repeat its last row, and are not stored.
    #[inline(always)]
    unsafe fn run<L: Lanes, const ROWS: usize, const VECTORS: usize>(self) {
        let Self { c, a, b, finish } = self;
        let vectors = VECTORS.min(L::ACROSS);
        // SAFETY: `c` is the caller's to write, and `b` is a packed panel of `a.cols` rows.
        unsafe {
            let mut sums = [[L::splat(0.0); VECTORS]; ROWS];
            let mut rows = [a.origin; ROWS];
            for (r, row) in rows.iter_mut().enumerate() {
                *row = a.origin.wrapping_add(r.min(a.rows - 1) * a.down);
                for line in (0..vectors * L::COUNT).step_by(8) {
                    L::prefetch(c.origin.wrapping_add(r * c.down + line).cast());
                }
            }
            for k in 0..a.cols {
                let mut across = [L::splat(0.0); VECTORS];
                for (v, vector) in across.iter_mut().enumerate().take(vectors) {
                    *vector = L::load(b.add((k * L::ACROSS + v) * L::COUNT));
                }
                for r in 0..ROWS {
                    let factor = L::splat(*rows[r].add(k * a.across));
                    for v in 0..vectors {
                        sums[r][v] = factor.mul_add(across[v], sums[r][v]);
                    }
                }
            }
            // A whole tile has constant bounds, so its sums go from the registers with no branch.
            match (c.rows, c.cols) == (ROWS, vectors * L::COUNT) {
                true => finish.store(sums, c, (ROWS, vectors * L::COUNT)),
                false => finish.store(sums, c, (c.rows, c.cols)),
            }
        }
    }
}

/// What becomes of the sums of a tile.
#[derive(Clone, Copy)]
struct Finish {
    /// Whether they are added to the old entries.
    keep: bool,
    sign: f64,
    modulus: Option<DoubleModulus>,
}

impl Finish {
    #[inline(always)]
    unsafe fn store<L: Lanes, const ROWS: usize, const VECTORS: usize>(
        self,
        sums: [[L; VECTORS]; ROWS],
        c: Block<'_>,
        (rows, cols): (usize, usize),
    ) {
        for (r, sums) in sums.into_iter().enumerate().take(rows) {
            for (v, sum) in sums.into_iter().enumerate().take(L::ACROSS) {
                let at = c.origin.cast_mut().wrapping_add(r * c.down + v * L::COUNT);
                let count = cols.saturating_sub(v * L::COUNT).min(L::COUNT);
                // SAFETY: `c` has this shape, and is the caller's to write.
                unsafe {
                    let old = if self.keep { L::load_first(at, count) } else { L::splat(0.0) };
                    let mut new = sum.mul_add(L::splat(self.sign), old);
                    if let Some(modulus) = self.modulus {
                        new = new.reduce(modulus);
                    }
                    new.store_first(at, count);
                }
            }
        }
    }
}
