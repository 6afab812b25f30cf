//! A matrix times a few vectors, in doubles.
//!
//! That is bound by memory, so the entries are held in the narrowest type that fits, in the order
//! in which they are read: panels of 32 rows, each column after column.

use super::aligned::Aligned;
use super::lanes::{Kernel, Lanes, ROUNDER};
use super::{Block, BlockMut, DoubleModulus, Level};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Zeroable;

pub const PANEL: usize = 32;
/// How many bytes ahead the stream is prefetched.
pub const AHEAD: usize = 8192;

pub struct Narrow {
    level: Level,
    cells: Cells,
}

enum Cells {
    I8(Aligned<i8>),
    I16(Aligned<i16>),
    I32(Aligned<i32>),
}

trait Cell: Zeroable + Send + Sync {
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

/// An integer that fits in 32 bits: the low bits of x + 3·2⁵¹ are those of x.
#[inline(always)]
pub fn low_word(x: f64) -> i32 {
    (x + ROUNDER).to_bits() as i32
}

fn pack<T: Cell>(m: Block<'_>, cx: &Context<'_>) -> Result<Aligned<T>> {
    let mut cells = Aligned::zeros(m.rows.next_multiple_of(PANEL) * m.cols, cx)?;
    cx.for_each(
        m.rows * m.cols,
        cells.chunks_mut(PANEL * m.cols.max(1)).enumerate(),
        |(index, panel)| {
            for (run, columns) in panel.chunks_mut(PANEL * 64).enumerate() {
                for r in 0..PANEL.min(m.rows - index * PANEL) {
                    let row = &m.row(index * PANEL + r)[run * 64..];
                    for (column, &x) in columns.chunks_exact_mut(PANEL).zip(row) {
                        column[r] = T::truncate(low_word(x));
                    }
                }
            }
        },
    )?;
    Ok(cells)
}

impl Narrow {
    /// Packs a matrix of integers from −`reach` − 1/2 to `reach` − 1/2, which fit in 32 bits.
    pub fn new(m: Block<'_>, reach: f64, cx: &Context<'_>) -> Result<Self> {
        let cells = match reach {
            ..128.0 => Cells::I8(pack(m, cx)?),
            ..32768.0 => Cells::I16(pack(m, cx)?),
            ..2147483648.0 => Cells::I32(pack(m, cx)?),
            _ => panic!("an entry does not fit in 32 bits"),
        };
        Ok(Self { level: Level::current(), cells })
    }

    /// Sets `y` from the rows from `first` on, which is a multiple of 32.
    pub fn pass(
        &self,
        first: usize,
        y: BlockMut<'_>,
        x: Block<'_>,
        modulus: Option<DoubleModulus>,
    ) {
        let (start, level) = (first * x.cols, self.level);
        match &self.cells {
            Cells::I8(cells) => level.run(Pass { cells: &cells[start..], y, x, modulus }),
            Cells::I16(cells) => level.run(Pass { cells: &cells[start..], y, x, modulus }),
            Cells::I32(cells) => level.run(Pass { cells: &cells[start..], y, x, modulus }),
        }
    }
}

struct Pass<'a, T> {
    cells: &'a [T],
    y: BlockMut<'a>,
    x: Block<'a>,
    modulus: Option<DoubleModulus>,
}

impl<T: Cell> Kernel for Pass<'_, T> {
    type Output = ();

    #[inline(always)]
    unsafe fn run<L: Lanes, const ROWS: usize>(self) {
        assert!(self.y.cols().next_multiple_of(PANEL) * self.x.cols <= self.cells.len());
        for panel in (0..self.y.cols()).step_by(PANEL) {
            for first in (0..self.x.rows).step_by(4) {
                // SAFETY: the vectors and the panel are in range.
                unsafe {
                    match (self.x.rows - first, L::REGISTERS >= 32) {
                        (1, _) => self.panel::<L, 1, 4>(panel, first),
                        (2, _) => self.panel::<L, 2, 4>(panel, first),
                        (3, true) => self.panel::<L, 3, 4>(panel, first),
                        (3, false) => self.panel::<L, 3, 2>(panel, first),
                        (_, true) => self.panel::<L, 4, 4>(panel, first),
                        (_, false) => self.panel::<L, 4, 2>(panel, first),
                    }
                }
            }
        }
    }
}

impl<T: Cell> Pass<'_, T> {
    #[inline(always)]
    unsafe fn panel<L: Lanes, const N: usize, const V: usize>(&self, panel: usize, first: usize) {
        for top in (panel..self.y.cols().min(panel + PANEL)).step_by(V * L::COUNT) {
            // SAFETY: the caller's.
            unsafe { self.strip::<L, N, V>(top, first) }
        }
    }

    /// `V` registers of rows from `top` on, times `N` vectors from `first` on.
    #[inline(always)]
    unsafe fn strip<L: Lanes, const N: usize, const V: usize>(&self, top: usize, first: usize) {
        let (x, y) = (self.x, self.y.0);
        let depth = self.modulus.map_or(x.cols, DoubleModulus::depth).max(1);
        // SAFETY: panels are padded to 32 rows, and `y` is this pass's to write.
        unsafe {
            let cells = self.cells.as_ptr().add(top / PANEL * PANEL * x.cols + top % PANEL);
            let mut sums = [[L::splat(0.0); V]; N];
            for start in (0..x.cols).step_by(depth) {
                for k in start..x.cols.min(start + depth) {
                    let at = cells.add(k * PANEL);
                    for line in (0..PANEL * size_of::<T>()).step_by(64) {
                        L::prefetch(at.cast::<u8>().wrapping_add(AHEAD + line));
                    }
                    for v in 0..V {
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
