//! The LLL algorithm on a few consecutive rows, projected away from those before them.
//!
//! It works on the Gram–Schmidt coefficients alone, and a swap costs O(size): it is a Givens
//! rotation without square roots. The transform is exact: each row carries a bound on its entries,
//! and an operation that could pass 2⁵¹ ends the work instead.

use super::floats::{ROUNDING_LIMIT, larger, largest, round};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::{Block, vectorized};

/// A coefficient up to this size counts as reduced, so rounding errors never undo a reduction.
pub const HALF: f64 = 0.501;
/// The most rows of a window.
pub const MOST_ROWS: usize = 48;
/// After this many passes of swaps, or one with a large multiple, the rows with a coefficient above
/// the last number are size-reduced.
const PASSES: usize = 12;
const LARGE: f64 = 6.0;
const LAZY: f64 = 2.0;

/// An entry of a transform would be too large for a double.
struct Overflow;
type Exact<T = ()> = std::result::Result<T, Overflow>;

/// What a reduction has done to a window.
pub struct Change {
    /// Its new coefficients among themselves, and its new squares.
    pub mu: Grid<f64>,
    pub squares: Buffer<f64>,
    pub transform: Grid<f64>,
    /// Row j gives the new coefficient j of a later row from its old ones.
    pub rotation: Option<Grid<f64>>,
}

pub struct Window {
    size: usize,
    /// `size`, rounded up to whole vectors.
    padded: usize,
    /// Row k is row k of the transform, then from `padded` on row k of μ.
    rows: Grid<f64>,
    /// As in [`Change`], with padded rows. It has none if no rows come later.
    rotation: Grid<f64>,
    squares: [f64; MOST_ROWS],
    bounds: [f64; MOST_ROWS],
}

/// Whether rows k − 1 and k are to be swapped, given μ for them.
#[inline(always)]
pub fn is_out_of_order(mu: f64, squares: &[f64], k: usize, delta: f64) -> bool {
    let rest = mu - round(mu);
    squares[k] < (delta - rest * rest) * squares[k - 1]
}

impl Window {
    /// Reduces rows with these coefficients and squares. `deltas[k]` is the Lovász constant between rows
    /// k − 1 and k. `None` on an overflow.
    pub fn reduce(
        mu: Block<'_>,
        squares: &[f64],
        deltas: &[f64],
        has_later_rows: bool,
        cx: &Context<'_>,
    ) -> Result<Option<Change>> {
        let (size, padded) = (squares.len(), squares.len().next_multiple_of(4));
        let mut window = Self {
            size,
            padded,
            rows: cx.zeroed_grid(size, 2 * padded + 4)?,
            rotation: cx.zeroed_grid(if has_later_rows { size } else { 0 }, padded)?,
            squares: std::array::from_fn(|k| squares.get(k).copied().unwrap_or(0.0)),
            bounds: [1.0; MOST_ROWS],
        };
        for k in 0..size {
            window.rows[(k, k)] = 1.0;
            window.rows.row_mut(k)[padded..][..=k].copy_from_slice(&mu.row(k)[..=k]);
        }
        (0..window.rotation.rows()).for_each(|k| window.rotation[(k, k)] = 1.0);
        if window.lll(deltas).is_err() {
            return Ok(None);
        }
        let square =
            |grid: &Grid<f64>, first| grid.block().part(0..size, first..first + size).copy(cx);
        Ok(Some(Change {
            mu: square(&window.rows, padded)?,
            squares: cx.collect(window.squares.into_iter().take(size))?,
            transform: square(&window.rows, 0)?,
            rotation: has_later_rows.then(|| square(&window.rotation, 0)).transpose()?,
        }))
    }

    /// Notes that row k of the transform is about to lose `factor` times row j.
    #[inline(always)]
    fn admit(&mut self, k: usize, factor: f64, j: usize) -> Exact {
        let mut bound = self.bounds[k] + factor.abs() * self.bounds[j];
        let is_safe = |bound: f64| bound < ROUNDING_LIMIT;
        if !is_safe(bound) {
            for i in [k, j] {
                self.bounds[i] = largest(&self.rows.row(i)[..self.padded]);
            }
            bound = self.bounds[k] + factor.abs() * self.bounds[j];
            if !is_safe(bound) {
                return Err(Overflow);
            }
        }
        self.bounds[k] = bound;
        Ok(())
    }

    #[inline(always)]
    fn size_reduce_row(&mut self, k: usize) -> Exact {
        for j in (0..k).rev() {
            let mu = self.rows[(k, self.padded + j)];
            if mu.abs() > HALF {
                let (factor, length) = (round(mu), self.padded + (j + 1).next_multiple_of(4));
                self.admit(k, factor, j)?;
                let (row, source) = self.rows.row_pair(k, j);
                in_vectors(row, source, length, |x, y| (x - factor * y, y), false);
            }
        }
        Ok(())
    }

    /// Reduces row k by row k − 1, and swaps them. Gives the size of the multiple.
    #[inline(always)]
    fn swap(&mut self, k: usize) -> Exact<f64> {
        let (padded, stride) = (self.padded, self.rows.cols());
        let mu = self.rows[(k, padded + k - 1)];
        let (factor, [first, second]) = (round(mu), [self.squares[k - 1], self.squares[k]]);
        self.admit(k, factor, k - 1)?;
        self.bounds.swap(k - 1, k);
        let rest = mu - factor;
        let shorter = second + rest * rest * first;
        let (along, across) = (rest * first / shorter, second / shorter);
        (self.squares[k - 1], self.squares[k]) = (shorter, first * across);
        let rotate = |x: f64, y: f64| (along * x + across * y, x - rest * y);
        let (above, row) = self.rows.row_pair(k - 1, k);
        let length = padded + (k - 1).next_multiple_of(4);
        in_vectors(above, row, length, |x, y| (y - factor * x, x), true);
        above[padded + k - 1..][..2].copy_from_slice(&[1.0, 0.0]);
        row[padded + k - 1..][..2].copy_from_slice(&[along, 1.0]);
        let later = &mut self.rows.cells_mut()[(k + 1) * stride..self.size * stride];
        for row in later.chunks_exact_mut(stride) {
            let pair = &mut row[padded + k - 1..][..2];
            (pair[0], pair[1]) = rotate(pair[0], pair[1]);
        }
        if self.rotation.rows() > 0 {
            let (x, y) = self.rotation.row_pair(k - 1, k);
            in_vectors(x, y, padded, rotate, true);
        }
        Ok(factor.abs())
    }

    /// Odd and even places take turns, so the swaps of a pass are independent, and the processor overlaps
    /// them.
    fn lll(&mut self, deltas: &[f64]) -> Exact {
        vectorized(
            #[inline(always)]
            || {
                let (mut places, mut idle, mut pass, mut multiple) = ([0; MOST_ROWS], 0, 0, 0.0);
                while idle < 2 {
                    for step in
                        1..if pass % PASSES == 0 || multiple > LARGE { self.size } else { 0 }
                    {
                        // At first a row is reduced by rows that are not, whose transforms are still small.
                        let k = if pass == 0 { self.size - step } else { step };
                        if largest(&self.rows.row(k)[self.padded..][..k]) > LAZY {
                            self.size_reduce_row(k)?;
                        }
                    }
                    let mut count = 0;
                    for k in (1 + pass % 2..self.size).step_by(2) {
                        let mu = self.rows[(k, self.padded + k - 1)];
                        places[count] = k;
                        count += usize::from(is_out_of_order(mu, &self.squares, k, deltas[k]));
                    }
                    multiple = 0.0;
                    for &k in &places[..count] {
                        multiple = larger(self.swap(k)?, multiple);
                    }
                    (idle, pass) = (if count == 0 { idle + 1 } else { 0 }, pass + 1);
                }
                for k in 1..self.size {
                    self.size_reduce_row(k)?;
                }
                Ok(())
            },
        )
    }
}

/// Replaces the first `length` pairs, a multiple of four, by their images.
#[inline(always)]
fn in_vectors(
    x: &mut [f64],
    y: &mut [f64],
    length: usize,
    image: impl Fn(f64, f64) -> (f64, f64),
    changes_y: bool,
) {
    let (x, y) = (x[..length].as_chunks_mut::<4>().0, y[..length].as_chunks_mut::<4>().0);
    for (x, y) in x.iter_mut().zip(y) {
        let (mut new_x, mut new_y) = (*x, *y);
        for l in 0..4 {
            (new_x[l], new_y[l]) = image(new_x[l], new_y[l]);
        }
        *x = new_x;
        if changes_y {
            *y = new_y;
        }
        // This keeps the compiler from gathering one lane out of each of four vectors.
        std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
    }
}
