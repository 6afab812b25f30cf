//! An input matrix in the form that the general path reads many times: doubles if they hold it.

use super::{Hadamard, LimbWeights, combine, digits, run_length};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::limb_bytes;
use crate::simd::{DoubleModulus, vectorized};
use rug::Integer;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Entries of this many bits are held as doubles: every modulus above 1 can reduce them.
pub(super) const SMALL_BITS: usize = 47;

/// A matrix in doubles if its entries are short, and else as references to them. Clones share cells.
#[derive(Clone)]
pub struct IntegerMatrix<'a> {
    cells: Cells<'a>,
    bits: usize,
}

#[derive(Clone)]
enum Cells<'a> {
    Small(Arc<Grid<f64>>),
    Large(Arc<Grid<&'a Integer>>),
}

impl<'a> IntegerMatrix<'a> {
    pub fn new(a: DenseView<'a>, cx: &Context<'_>) -> Result<Self> {
        cx.use_floats();
        let (count, longest) = (a.rows().saturating_mul(a.cols()), AtomicUsize::new(0));
        cx.expect_work(count.saturating_mul(a.rows().min(a.cols())) / 20);
        let cells = cx.filled_by_runs((count, a.cols()), count.saturating_mul(3), |i, row| {
            let mut all = 0;
            for (cell, x) in row.iter_mut().zip(a.row(i)) {
                let value = gmp::small(x).unwrap_or(i64::MAX);
                (*cell, all) = (value as f64, all | value.unsigned_abs());
            }
            let bits = match (64 - all.leading_zeros()) as usize {
                bits @ ..=SMALL_BITS => bits,
                _ => a.row(i).map(gmp::bits).max().unwrap_or(0),
            };
            longest.fetch_max(bits, Ordering::Relaxed);
        })?;
        let (cells, bits) = (Grid::new(a.rows(), a.cols(), cells), longest.into_inner());
        let cells = if bits <= SMALL_BITS {
            Cells::Small(cells.into())
        } else {
            drop(cells);
            Cells::Large(cx.grid(a.rows(), a.cols(), |i, j| a.entry(i, j))?.into())
        };
        Ok(Self { cells, bits })
    }

    /// From integers below 2^`bits` in size.
    pub fn from_small(cells: Grid<f64>, bits: usize) -> Self {
        assert!(bits <= SMALL_BITS);
        Self { cells: Cells::Small(cells.into()), bits }
    }

    /// From integers of at most [`SMALL_BITS`] bits.
    pub(super) fn measured(cells: Grid<f64>) -> Self {
        // Positive doubles order as their bits.
        let largest = vectorized(
            #[inline(always)]
            || cells.cells().iter().fold(0, |most, x| x.abs().to_bits().max(most)),
        );
        Self::from_small(cells, 64 - (f64::from_bits(largest) as u64).leading_zeros() as usize)
    }

    pub fn rows(&self) -> usize {
        match &self.cells {
            Cells::Small(cells) => cells.rows(),
            Cells::Large(cells) => cells.rows(),
        }
    }

    pub fn cols(&self) -> usize {
        match &self.cells {
            Cells::Small(cells) => cells.cols(),
            Cells::Large(cells) => cells.cols(),
        }
    }

    /// Every entry is below 2^bits in size.
    pub fn bits(&self) -> usize {
        self.bits
    }

    /// Every minor of a square matrix is below 2^this in size, by Hadamard's bound.
    pub fn hadamard_bits(&self) -> usize {
        Hadamard::of_entries(self.bits).minor_bits(self.rows())
    }

    /// The bits of each entry.
    pub fn bit_lengths(&self, cx: &Context<'_>) -> Result<Grid<usize>> {
        match &self.cells {
            Cells::Small(cells) => {
                cells.mapped(|x| 64 - (x.abs() as u64).leading_zeros() as usize, cx)
            }
            Cells::Large(cells) => cells.mapped(|x| gmp::bits(x), cx),
        }
    }

    /// The submatrix on these rows and columns, in their order.
    pub fn submatrix(&self, rows: &[usize], cols: &[usize], cx: &Context<'_>) -> Result<Self> {
        Ok(match &self.cells {
            Cells::Small(cells) => Self::measured(cells.submatrix(rows, cols, cx)?),
            Cells::Large(cells) => {
                let cells = cells.submatrix(rows, cols, cx)?;
                match cells.cells().iter().map(|x| gmp::bits(x)).max().unwrap_or(0) {
                    bits @ ..=SMALL_BITS => {
                        Self::from_small(cells.mapped(|x| x.to_f64(), cx)?, bits)
                    }
                    bits => Self { cells: Cells::Large(cells.into()), bits },
                }
            }
        })
    }

    /// The submatrix of these rows.
    pub fn row_range(&self, rows: Range<usize>, cx: &Context<'_>) -> Result<Self> {
        if rows.len() == self.rows() {
            return Ok(self.clone());
        }
        self.submatrix(&cx.collect(rows)?, &cx.collect(0..self.cols())?, cx)
    }

    pub fn transpose(&self, cx: &Context<'_>) -> Result<Self> {
        let (rows, cols) = (self.cols(), self.rows());
        let cells = match &self.cells {
            Cells::Small(cells) => Cells::Small(cells.copy(cx)?.transpose(cx)?.into()),
            Cells::Large(cells) => Cells::Large(cx.grid(rows, cols, |i, j| cells[(j, i)])?.into()),
        };
        Ok(Self { cells, bits: self.bits })
    }

    /// Writes entry number `index`, counted row after row, as [`digits::split`] does.
    #[inline]
    pub fn split(&self, index: usize, width: usize, to: &mut [f64]) {
        match &self.cells {
            Cells::Small(cells) => {
                let (x, mask) = (cells.cells()[index] as i64, (1 << width) - 1);
                for (t, digit) in to.iter_mut().enumerate() {
                    *digit = (x.signum() * (x.abs() >> (t * width).min(63) & mask)) as f64;
                }
            }
            Cells::Large(cells) => digits::split(cells.cells()[index], width, to),
        }
    }

    pub fn small(&self) -> Option<&Grid<f64>> {
        if let Cells::Small(cells) = &self.cells { Some(cells) } else { None }
    }

    pub fn large(&self) -> Option<&Grid<&'a Integer>> {
        if let Cells::Large(cells) = &self.cells { Some(cells) } else { None }
    }

    pub fn to_integers(&self, cx: &Context<'_>) -> Result<Grid<Integer>> {
        let mut grid = cx.zeros(self.rows(), self.cols())?;
        grid.claim_more(
            match &self.cells {
                Cells::Small(cells) => {
                    cells.cells().iter().filter(|&&x| x != 0.0).count() as u64 * limb_bytes(1)
                }
                Cells::Large(cells) => {
                    cells.cells().iter().map(|x| limb_bytes(gmp::bits(x) as u64)).sum()
                }
            },
            cx,
        )?;
        let each = 25 + self.bits / 64;
        let (work, run) = (grid.cells().len() * each, run_length(each));
        cx.for_each(work, grid.cells_mut().chunks_mut(run).enumerate(), |(index, to)| {
            for (x, place) in to.iter_mut().zip(index * run..) {
                *x = match &self.cells {
                    Cells::Small(cells) => gmp::from_i64(cells.cells()[place] as i64),
                    Cells::Large(cells) => gmp::copy(cells.cells()[place]),
                };
            }
        })?;
        Ok(grid)
    }

    /// The residues modulo q ≥ 2.
    pub fn residues(&self, q: DoubleModulus, cx: &Context<'_>) -> Result<Grid<f64>> {
        let (rows, cols) = (self.rows(), self.cols());
        let each = if self.small().is_some() { 1 } else { 5 + self.bits / 64 };
        let run = run_length(each).min(2048);
        let weights = LimbWeights::new(q, self.bits.div_ceil(64));
        let fill = |index: usize, to: &mut [f64]| match &self.cells {
            Cells::Small(cells) => {
                let pairs = to.iter_mut().zip(&cells.cells()[index * run..]);
                vectorized(
                    #[inline(always)]
                    || pairs.for_each(|(r, &x)| *r = q.reduce(x)),
                );
            }
            Cells::Large(cells) => {
                for (r, x) in to.iter_mut().zip(&cells.cells()[index * run..]) {
                    *r = weights.residue(gmp::limbs(x)) * f64::from(x.cmp0() as i32);
                }
            }
        };
        Ok(Grid::new(rows, cols, cx.filled_by_runs((rows * cols, run), rows * cols * each, fill)?))
    }

    /// This matrix times another.
    pub fn times(&self, b: DenseView<'_>, cx: &Context<'_>) -> Result<Grid<Integer>> {
        match &self.cells {
            Cells::Small(cells) if self.bits + super::sum_bits(self.cols()) <= 41 => {
                let table = cx.grid(b.rows(), b.cols(), |i, j| b.entry(i, j))?;
                combine((cells.block(), self.bits), &table, |_| (), cx)
            }
            _ => super::product(self.to_integers(cx)?.view(), b, cx),
        }
    }

    /// The combinations of the first rows with these weights, a row for each.
    pub fn combinations(&self, weights: DenseView<'_>, cx: &Context<'_>) -> Result<Grid<Integer>> {
        let (terms, all) = (weights.cols(), 0..self.cols());
        match &self.cells {
            Cells::Small(cells) if self.bits + super::sum_bits(terms) <= 41 => {
                let table = cx.grid(terms, weights.rows(), |l, i| weights.entry(i, l))?;
                let rows = cells.block().part(0..terms, all).transposed();
                combine((rows, self.bits), &table, |_| (), cx)?.transpose(cx)
            }
            _ => super::product(weights, self.row_range(0..terms, cx)?.to_integers(cx)?.view(), cx),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::{seeded, two_to};

    #[test]
    fn residues_of_the_largest_limbs_are_exact() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        let a = cx.grid(2, 300, |i, j| (two_to(64 * j) - 1u32) * (1 - 2 * i as i32)).unwrap();
        for q in [2, 3, 1 << 24, 33_554_393, DoubleModulus::MAX - 1].map(DoubleModulus::new) {
            let got = IntegerMatrix::new(a.view(), cx).unwrap().residues(q, cx).unwrap();
            for (&residue, x) in got.cells().iter().zip(a.cells()) {
                assert!(residue.abs() <= q.largest());
                assert_eq!(q.positive(residue), f64::from(x.mod_u(q.get())));
            }
        }
    }
}
