//! A matrix that multiplies a few vectors at a time, again and again.
//!
//! That is bound by memory, so the entries are held in the narrowest type that fits, in the order
//! in which they are read: panels of 32 rows, each column after column.

use super::lanes::{Kernel, Lanes};
use super::{Block, BlockMut, Level, Modulus, vectorized};
use crate::base::context::Context;
use crate::base::error::Result;

const PANEL: usize = 32;
/// Threads share a pass in pieces of about this many nanoseconds.
const PIECE_TIME: usize = 5000;
/// How many bytes ahead the stream is prefetched.
const AHEAD: usize = 8192;

pub struct Narrow {
    rows: usize,
    cols: usize,
    cells: Cells,
}

enum Cells {
    I8(Vec<i8>),
    I16(Vec<i16>),
    I32(Vec<i32>),
}

trait Cell: Copy + Default + Send + Sync {
    fn truncate(x: i32) -> Self;
    unsafe fn load<L: Lanes>(from: *const Self) -> L;
}

macro_rules! cell {
    ($type:ty, $load:ident) => {
        impl Cell for $type {
            #[inline(always)]
            fn truncate(x: i32) -> Self {
                x as Self
            }
            #[inline(always)]
            unsafe fn load<L: Lanes>(from: *const Self) -> L {
                // SAFETY: the caller's.
                unsafe { L::$load(from) }
            }
        }
    };
}
cell!(i8, load_i8);
cell!(i16, load_i16);
cell!(i32, load_i32);

fn pack<T: Cell>(m: Block<'_>, cx: &Context<'_>) -> Result<Vec<T>> {
    let mut cells = vec![T::default(); m.rows.next_multiple_of(PANEL) * m.cols];
    cx.for_each(
        m.rows * m.cols,
        cells.chunks_mut(PANEL * m.cols.max(1)).enumerate(),
        |(index, panel)| {
            for (run, columns) in panel.chunks_mut(PANEL * 64).enumerate() {
                for r in 0..PANEL.min(m.rows - index * PANEL) {
                    let row = &m.row(index * PANEL + r)[run * 64..];
                    for (column, &x) in columns.chunks_exact_mut(PANEL).zip(row) {
                        // The low bits of x + 3·2⁵¹ are those of x.
                        column[r] = T::truncate((x + super::lanes::ROUNDER).to_bits() as i32);
                    }
                }
            }
        },
    )?;
    Ok(cells)
}

impl Narrow {
    /// Packs a matrix of integers that fit in 32 bits.
    pub fn new(m: Block<'_>, cx: &Context<'_>) -> Result<Self> {
        // The range of a signed type is symmetric about −1/2. Positive doubles order as their bits.
        let reaches = cx.map(m.rows * m.cols / 2, m.rows, |i| {
            vectorized(
                #[inline(always)]
                || m.row(i).iter().fold(0, |most, x| (x + 0.5).abs().to_bits().max(most)),
            )
        })?;
        let cells = match f64::from_bits(reaches.into_iter().max().unwrap_or(0)) {
            ..128.0 => Cells::I8(pack(m, cx)?),
            ..32768.0 => Cells::I16(pack(m, cx)?),
            ..2147483648.0 => Cells::I32(pack(m, cx)?),
            _ => panic!("an entry does not fit in 32 bits"),
        };
        Ok(Self { rows: m.rows, cols: m.cols, cells })
    }

    /// Sets each row of `y` to the matrix times that row of `x`, under the conditions of
    /// [`super::product()`].
    pub fn apply(
        &self,
        y: BlockMut<'_>,
        x: Block<'_>,
        modulus: Option<Modulus>,
        cx: &Context<'_>,
    ) -> Result<()> {
        assert!(
            y.cols() == self.rows && x.cols == self.cols && x.rows == y.rows() && x.across == 1
        );
        let work = self.rows * self.cols * (x.rows + 1) / 50;
        let pieces = if cx.threads_for(work) > 1 { work / PIECE_TIME + 2 } else { 1 };
        let width = self.rows.div_ceil(pieces).max(1).next_multiple_of(PANEL);
        let level = Level::current();
        cx.for_each(work, y.pieces(x.rows.max(1), width), |(_, first, y)| {
            let start = first * self.cols;
            match &self.cells {
                Cells::I8(cells) => level.run(Pass { cells: &cells[start..], y, x, modulus }),
                Cells::I16(cells) => level.run(Pass { cells: &cells[start..], y, x, modulus }),
                Cells::I32(cells) => level.run(Pass { cells: &cells[start..], y, x, modulus }),
            }
        })
    }
}

struct Pass<'a, T> {
    cells: &'a [T],
    y: BlockMut<'a>,
    x: Block<'a>,
    modulus: Option<Modulus>,
}

impl<T: Cell> Kernel for Pass<'_, T> {
    type Output = ();

    #[inline(always)]
    unsafe fn run<L: Lanes, const ROWS: usize>(self) {
        let together = if L::REGISTERS >= 32 { 4 } else { 2 };
        for panel in (0..self.y.cols()).step_by(PANEL) {
            for first in (0..self.x.rows).step_by(together) {
                for top in (panel..self.y.cols().min(panel + PANEL)).step_by(4 * L::COUNT) {
                    // SAFETY: the vectors and the row are in range.
                    unsafe {
                        match (self.x.rows - first).min(together) {
                            1 => self.strip::<L, 1>(top, first),
                            2 => self.strip::<L, 2>(top, first),
                            3 => self.strip::<L, 3>(top, first),
                            _ => self.strip::<L, 4>(top, first),
                        }
                    }
                }
            }
        }
    }
}

impl<T: Cell> Pass<'_, T> {
    /// Four registers of rows from `top` on, times `N` vectors from `first` on.
    #[inline(always)]
    unsafe fn strip<L: Lanes, const N: usize>(&self, top: usize, first: usize) {
        let (x, y) = (self.x, self.y.0);
        let depth = self.modulus.map_or(x.cols, Modulus::depth).max(1);
        // SAFETY: panels are padded to 32 rows, and `y` is this pass's to write.
        unsafe {
            let cells = self.cells.as_ptr().add(top / PANEL * PANEL * x.cols + top % PANEL);
            let mut sums = [[L::splat(0.0); 4]; N];
            for start in (0..x.cols).step_by(depth) {
                for k in start..x.cols.min(start + depth) {
                    let at = cells.add(k * PANEL);
                    for line in (0..PANEL * size_of::<T>()).step_by(64) {
                        L::prefetch(at.cast::<u8>().wrapping_add(AHEAD + line));
                    }
                    for v in 0..4 {
                        let column: L = T::load(at.add(v * L::COUNT));
                        for (n, sums) in sums.iter_mut().enumerate() {
                            let factor = L::splat(*x.origin.add((first + n) * x.down + k));
                            sums[v] = column.mul_add(factor, sums[v]);
                        }
                    }
                }
                if let Some(modulus) = self.modulus {
                    for sum in sums.as_flattened_mut() {
                        *sum = sum.reduce(modulus);
                    }
                }
            }
            for (n, sums) in sums.into_iter().enumerate() {
                for (v, sum) in sums.into_iter().enumerate() {
                    let i = top + v * L::COUNT;
                    let at = y.origin.cast_mut().wrapping_add((first + n) * y.down + i);
                    sum.store_first(at, y.cols.saturating_sub(i).min(L::COUNT));
                }
            }
        }
    }
}
