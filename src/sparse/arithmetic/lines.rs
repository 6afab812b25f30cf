//! The nonzero entries of a borrowed matrix by rows, and a sum of multiples of such rows.

use crate::integer::{claim_limbs, claim_scratch, multiply_onto};
use crate::matrix::gmp::bits;
use crate::matrix::sparse::Sparse;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Buffer, limb_bytes};
use crate::sparse::pending::Pending;
use rug::{Assign, Integer};

/// A product of this many bits needs scratch space, and takes long enough to poll after it.
const LONG_BITS: usize = 1 << 14;

/// A column and its entry.
pub type Term<'a> = (usize, &'a Integer);

/// Row i is `terms[starts[i]..starts[i + 1]]`, in any order.
pub struct Lines<'a> {
    starts: Buffer<usize>,
    terms: Buffer<Term<'a>>,
}

impl<'a> Lines<'a> {
    pub fn new(a: MatrixView<'a>, cx: &Context<'_>) -> Result<Self> {
        static UNSET: Integer = Integer::new();
        let mut starts = cx.zeroed::<usize>(a.rows().saturating_add(1))?;
        a.nonzeros().for_each(|(i, ..)| starts[i + 1] += 1);
        cx.poll()?;
        // Until all are placed, `starts[i + 1]` is the next place in row i.
        let count = starts.iter_mut().fold(0, |sum, start| sum + std::mem::replace(start, sum));
        let mut terms = cx.filled(count, (0, &UNSET))?;
        a.nonzeros().for_each(|(i, j, x)| {
            terms[starts[i + 1]] = (j, x);
            starts[i + 1] += 1;
        });
        cx.poll().map(|()| Self { starts, terms })
    }

    pub fn row(&self, i: usize) -> &[Term<'a>] {
        &self.terms[self.starts[i]..self.starts[i + 1]]
    }
}

/// A row that is summed up, and then emptied from left to right. Its cells keep their limbs.
pub struct Sum {
    cells: Buffer<Integer>,
    touched: Pending,
}

impl Sum {
    pub fn new(cols: usize, cx: &Context<'_>) -> Result<Self> {
        Ok(Self { cells: cx.filled_with(cols, Integer::new)?, touched: Pending::new(cols, cx)? })
    }

    /// Adds `factor` times a row.
    pub fn add(&mut self, factor: &Integer, row: &[Term<'_>], cx: &Context<'_>) -> Result<()> {
        for &(j, y) in row {
            let (length, held) = (bits(factor) + bits(y), self.cells[j].capacity());
            // GMP asks for whole limbs for both factors, and one for the carry.
            let needed = length.max(bits(&self.cells[j])) + 3 * 64;
            if needed > held {
                let more = limb_bytes(needed as u64) - limb_bytes(held as u64);
                self.cells.claim_more(more, cx)?;
                let spare = needed - bits(&self.cells[j]);
                self.cells[j].reserve(spare);
            }
            let is_long = length > LONG_BITS;
            let _scratch =
                is_long.then(|| cx.poll().and(claim_scratch(length, 0, cx))).transpose()?;
            multiply_onto(&mut self.cells[j], factor, y);
            self.touched.insert(j);
        }
        Ok(())
    }

    /// The first nonzero entry, where none lies before the column `from`. It comes once, unless it
    /// is added to again.
    pub fn next(&mut self, mut from: usize) -> Option<Term<'_>> {
        loop {
            from = self.touched.pop_from(from)?;
            if self.cells[from] != 0 {
                return Some((from, &self.cells[from]));
            }
        }
    }

    /// Moves the entry in column j to the end of the row that `to` is building.
    pub fn move_into(&mut self, j: usize, to: &mut Sparse, cx: &Context<'_>) -> Result<()> {
        let claim = claim_limbs(1, bits(&self.cells[j]), cx)?;
        let copy = self.cells[j].clone();
        drop(claim);
        self.cells[j].assign(0);
        to.push(j, copy, cx)
    }
}
