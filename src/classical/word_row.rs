//! Rows of machine words, for [`super::insertion`].
//!
//! A row carries a bound on its entries. An operation first checks that the bounds keep its result
//! inside the word, so its loop has no branch and runs on vectors. Bounds only grow, and are
//! measured afresh when they would refuse an operation.

use super::budget::{Budget, Limited, Stop};
use super::budget::{Limit, outcome};
use super::insertion::Row;
use super::insertion::{Schedule, insert};
use super::word::{Word, extended_gcd};
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::gmp;
use crate::matrix::support::{Bits, nonzeros};
use crate::runtime::context::Context;
use crate::runtime::memory::limb_bytes;
use crate::strategy::Attempt;
use rug::Integer;
use std::cell::Cell;
use std::ops::Range;

/// Rows are padded to a multiple of this many entries, so that no loop has a scalar tail.
const LANES: usize = 16;
/// The work of an operation, apart from its loop.
const OVERHEAD: usize = 8;

#[derive(Default)]
pub struct WordRow<W> {
    entries: Vec<W>,
    /// The entries from here on are zero. A multiple of `LANES`.
    end: usize,
    /// No entry is larger in absolute value. At most `W::LARGEST`.
    bound: Cell<u64>,
}

/// Where the block of lanes that holds `col` starts.
#[inline(always)]
fn block(col: usize) -> usize {
    col / LANES * LANES
}

/// A bit for each nonzero entry.
#[inline(always)]
fn nonzero_lanes<W: Word>(lanes: &[W; LANES]) -> u32 {
    let mut bits = 0;
    for (k, &x) in lanes.iter().enumerate() {
        bits |= u32::from(x != W::ZERO) << k;
    }
    bits
}

impl<W: Word> WordRow<W> {
    #[inline(always)]
    fn at(&self, col: usize) -> i64 {
        self.entries[col].into()
    }

    #[inline(always)]
    fn measure(&self) {
        let entries = self.entries[..self.end].iter();
        self.bound.set(entries.fold(W::ZERO, |most, &x| most.max(x.abs())).into() as u64);
    }

    /// A bound on the entries of s·self + t·other, and on both of its terms.
    #[inline(always)]
    fn bound_of(&self, s: i64, other: &Self, t: i64) -> Limited<u64> {
        let term = |row: &Self, k: i64| u128::from(row.bound.get()) * u128::from(k.unsigned_abs());
        if term(self, s) + term(other, t) > u128::from(W::LARGEST) {
            self.measure();
            other.measure();
        }
        let bound = term(self, s) + term(other, t);
        if bound <= u128::from(W::LARGEST) { Ok(bound as u64) } else { Err(Stop::Overflow) }
    }

    #[inline(always)]
    fn work(entries: usize) -> usize {
        OVERHEAD + entries * size_of::<W>() / 32
    }
}

impl<W: Word> Row for WordRow<W> {
    /// The largest entry that each column may have, or −1, which is above all if read with no sign.
    type Pivots = Vec<[W; LANES]>;

    fn no_pivots(cols: usize, budget: &mut Budget) -> Limited<Self::Pivots> {
        budget.hold((cols + LANES) * size_of::<W>())?;
        Ok(vec![[W::truncate(-1); LANES]; cols.div_ceil(LANES)])
    }

    #[inline(always)]
    fn note_pivot(&self, col: usize, largest: &mut Self::Pivots) {
        largest[col / LANES][col % LANES] = W::truncate(self.at(col) - 1);
    }

    #[inline(always)]
    fn next_suspect(&self, cols: Range<usize>, largest: &Self::Pivots) -> Option<usize> {
        let mut unseen = u32::MAX << (cols.start % LANES);
        let blocks = self.entries.as_chunks::<LANES>().0;
        for index in cols.start / LANES..cols.end.min(self.end).div_ceil(LANES) {
            let mut above = 0;
            for (k, (&x, &most)) in blocks[index].iter().zip(&largest[index]).enumerate() {
                above |= u32::from(x.is_above_unsigned(most)) << k;
            }
            if above & unseen != 0 {
                return Some(index * LANES + (above & unseen).trailing_zeros() as usize);
            }
            unseen = u32::MAX;
        }
        None
    }

    #[inline(always)]
    fn read(&mut self, a: DenseView, i: usize, lead: usize, budget: &mut Budget) -> Limited<()> {
        budget.spend(a.cols() - lead)?;
        // A row that comes back for more has been reduced to zero.
        if self.entries.is_empty() {
            let length = a.cols().next_multiple_of(LANES);
            budget.hold(length * size_of::<W>())?;
            self.entries = vec![W::ZERO; length];
        }
        let (mut bound, mut last) = (0, lead);
        for (col, entry) in nonzeros(a, i, lead) {
            let value = gmp::small(entry).ok_or(Stop::Overflow)?;
            (bound, last) = (value.unsigned_abs().max(bound), col);
            self.entries[col] = W::truncate(value);
        }
        self.end = block(last) + LANES;
        self.bound.set(bound);
        if bound <= W::LARGEST { Ok(()) } else { Err(Stop::Overflow) }
    }

    #[inline(always)]
    fn next_nonzero(&self, from: usize) -> Option<usize> {
        let mut unseen = u32::MAX << (from % LANES);
        let blocks = self.entries[..self.end].as_chunks::<LANES>().0;
        for (index, lanes) in blocks.iter().enumerate().skip(from / LANES) {
            let nonzero = nonzero_lanes(lanes);
            if nonzero & unseen != 0 {
                return Some(index * LANES + (nonzero & unseen).trailing_zeros() as usize);
            }
            unseen = u32::MAX;
        }
        None
    }

    #[inline(always)]
    fn is_one(&self, col: usize) -> bool {
        self.at(col) == 1
    }

    #[inline(always)]
    fn make_positive(&mut self, col: usize) {
        if self.at(col) < 0 {
            self.entries[block(col)..self.end].iter_mut().for_each(|x| *x = W::ZERO.minus(*x));
        }
    }

    #[inline(always)]
    fn is_reduced(&self, by: &Self, col: usize) -> bool {
        self.at(col) == 0 || (0..by.at(col)).contains(&self.at(col))
    }

    #[inline(always)]
    fn reduce(&mut self, by: &Self, col: usize, budget: &mut Budget) -> Limited<bool> {
        let (entry, pivot) = (self.at(col), by.at(col));
        let quotient = if pivot == 1 { entry } else { entry.div_euclid(pivot) };
        if quotient != 0 {
            self.bound.set(self.bound_of(1, by, quotient)?);
            self.end = self.end.max(by.end);
            let (span, q) = (block(col)..by.end, W::truncate(quotient));
            budget.spend(Self::work(span.len()))?;
            for (x, &y) in self.entries[span.clone()].iter_mut().zip(&by.entries[span]) {
                *x = x.minus(q.times(y));
            }
        }
        Ok(entry == quotient * pivot)
    }

    #[inline(always)]
    fn combine(&mut self, other: &mut Self, col: usize, budget: &mut Budget) -> Limited<()> {
        let (gcd, s, t) = extended_gcd(self.at(col), other.at(col));
        let (u, v) = (other.at(col) / gcd, self.at(col) / gcd);
        let bounds = (self.bound_of(s, other, t)?, self.bound_of(u, other, v)?);
        let span = block(col)..self.end.max(other.end);
        budget.spend(4 * Self::work(span.len()))?;
        (self.end, other.end) = (span.end, span.end);
        (self.bound, other.bound) = (bounds.0.into(), bounds.1.into());
        let [s, minus_t, u, v] = [s, -t, u, v].map(W::truncate);
        for (x, y) in self.entries[span.clone()].iter_mut().zip(&mut other.entries[span]) {
            (*x, *y) = (s.times(*x).minus(minus_t.times(*y)), v.times(*y).minus(u.times(*x)));
        }
        Ok(())
    }

    #[inline(always)]
    fn settle(&mut self, _lead: usize, _budget: &mut Budget) -> Limited<()> {
        // The pivot ends this loop.
        while self.entries[self.end - LANES..self.end] == [W::ZERO; LANES] {
            self.end -= LANES;
        }
        Ok(())
    }

    #[inline(always)]
    fn write(self, out: &mut [Integer], budget: &mut Budget) -> Limited<usize> {
        let nonzero = self.entries[..self.end].iter().filter(|&&x| x != W::ZERO).count();
        let bytes = nonzero * limb_bytes(64) as usize;
        budget.hold(bytes)?;
        budget.spend(2 * out.len() + 20 * nonzero)?;
        for (index, lanes) in self.entries[..self.end].as_chunks().0.iter().enumerate() {
            for k in Bits(nonzero_lanes(lanes).into()) {
                gmp::set_zero_to(&mut out[index * LANES + k], lanes[k].into());
            }
        }
        Ok(bytes)
    }
}

/// The Hermite form by insertion in half words, and in words if those came far enough.
pub fn in_words<'a>(
    a: DenseView,
    schedule: &Schedule,
    work: u64,
    cx: &Context,
) -> Attempt<'a, Echelon> {
    let (limit, most) = (Limit::work(work), schedule.order.len().min(a.cols()));
    outcome(match insert::<WordRow<i32>>(a, schedule, limit, cx) {
        // Minors grow about evenly in length, so twice the bits go about twice as far.
        (rank, Err(Stop::Overflow)) if 4 * (rank + 1) >= most || rank == 0 => {
            insert::<WordRow<i64>>(a, schedule, limit, cx).1
        }
        (_, result) => result,
    })
}
