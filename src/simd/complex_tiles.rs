//! The inner loop of a product of complex matrices, for Fourier transforms of long entries.
//!
//! Each part of a result is an ordinary sum of 2k real products, for k terms.

use super::Level;
use super::lanes::{Kernel, Lanes};

/// Four complex numbers: their real parts, and then their imaginary parts. It fills a cache line.
pub type Quad = [f64; 8];

/// The sum of the outer products of `columns[k]` and `rows[k]` over these k, as its four rows. It
/// prefetches the quads that follow, for a caller that moves on by one place at a time.
pub fn complex_tile(columns: &[Quad], rows: &[Quad], terms: &[usize]) -> [Quad; 4] {
    Level::current().run(Tile { columns, rows, terms })
}

struct Tile<'a> {
    columns: &'a [Quad],
    rows: &'a [Quad],
    terms: &'a [usize],
}

impl Kernel for Tile<'_> {
    type Output = [Quad; 4];

    #[inline(always)]
    unsafe fn run<L: Lanes, const ROWS: usize>(self) -> [Quad; 4] {
        let (mut tile, count) = ([[0.0; 8]; 4], L::COUNT.min(4));
        for lane in (0..4).step_by(count) {
            // SAFETY: `count` lanes from `lane` or `4 + lane` on are inside a quad.
            unsafe {
                let mut sums = [[L::splat(0.0); 2]; 4];
                for &k in self.terms {
                    let (column, row) = (&self.columns[k], self.rows[k].as_ptr().add(lane));
                    L::prefetch(column.as_ptr().wrapping_add(8).cast());
                    L::prefetch(row.wrapping_add(8).cast());
                    let (real, imaginary) =
                        (L::load_first(row, count), L::load_first(row.add(4), count));
                    let negated = imaginary.mul_add(L::splat(-1.0), L::splat(-0.0));
                    for (i, [x, y]) in sums.iter_mut().enumerate() {
                        let (a, b) = (L::splat(column[i]), L::splat(column[4 + i]));
                        *x = b.mul_add(negated, a.mul_add(real, *x));
                        *y = b.mul_add(real, a.mul_add(imaginary, *y));
                    }
                }
                for (row, [x, y]) in tile.iter_mut().zip(sums) {
                    x.store_first(row.as_mut_ptr().add(lane), count);
                    y.store_first(row.as_mut_ptr().add(4 + lane), count);
                }
            }
        }
        tile
    }
}
