//! Combinations of the entries in each row of a matrix of large integers, modulo any number.
//!
//! x·f is the sum of digit t of x times f·2^(t·width) mod q, and that is barely above q. So with the
//! entries cut into digits once, each combination is one product of doubles.

use super::{Reducer, combine, digits, sum_bits, zeros_for};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;

use crate::runtime::memory::Buffer;
use rug::Integer;

pub struct CutRows {
    digits: Grid<f64>,
    /// The bits in a digit, and the digits in an entry.
    width: usize,
    length: usize,
}

impl CutRows {
    /// Cuts a matrix with some columns, whose entries have at most `bits` bits.
    pub fn new(a: DenseView<'_>, bits: usize, cx: &Context<'_>) -> Result<Self> {
        let width = (53 - sum_bits(a.cols() * bits / 16)) / 2;
        let length = bits.div_ceil(width).max(1);
        let (rows, cols) = (a.rows(), a.cols() * length);
        let mut cut = cx.zeroed_grid(rows, cols)?;
        cx.for_each(rows * cols, cut.cells_mut().chunks_mut(cols).enumerate(), |(i, row)| {
            row.chunks_mut(length).zip(a.row(i)).for_each(|(cut, x)| digits::split(x, width, cut));
        })?;
        Ok(Self { digits: cut, width, length })
    }

    /// Each row times the column of `factors`, centred.
    pub fn times(
        &self,
        factors: &[Integer],
        reducer: &Reducer,
        cx: &Context<'_>,
    ) -> Result<Buffer<Integer>> {
        let (count, modulus) = (self.digits.cols(), reducer.modulus());
        let mut shifts = zeros_for(count, 1, bits(modulus) + 64, cx)?;
        let runs = shifts.cells_mut().chunks_mut(self.length).zip(factors);
        cx.for_each(count * (60 + bits(modulus) / 32), runs, |(run, factor)| {
            run[0] = (factor % modulus).into();
            for t in 1..run.len() {
                run[t] = (&run[t - 1] << self.width).into();
                reducer.center(&mut run[t]);
            }
        })?;
        let table = cx.grid(count, 1, |k, _| &shifts[(k, 0)])?;
        let sums = combine((self.digits.block(), self.width), &table, |x| reducer.center(x), cx)?;
        Ok(sums.into_buffer())
    }
}
