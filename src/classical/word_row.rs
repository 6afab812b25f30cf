//! Rows of machine words, for a [`Form`](super::form::Form) whose entries stay short.
//!
//! A row carries a bound on its entries. An operation first checks that the bounds keep its result
//! inside the word, so its loop has no branch and runs on vectors. Bounds only grow, and are
//! measured afresh when they would refuse an operation.

use super::budget::{Budget, Limited, Stop};
use super::form::{Row, Step};
use super::schedule::Lead;
use crate::integer::extended_gcd;
use crate::matrix::dense::DenseView;
use crate::matrix::gmp;
use crate::matrix::packed::Packer;
use crate::matrix::support::nonzeros;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Buffer, Zeroable};
use std::cell::Cell;
use std::ops::Range;

/// Rows are padded to a multiple of this many entries, so that no loop has a scalar tail.
const LANES: usize = 16;
/// The work of an operation, apart from its loop.
const OVERHEAD: usize = 8;

/// A signed word. Its arithmetic wraps: the caller proves that the result fits.
pub trait Word: Zeroable + Default + Ord + Into<i64> {
    const ZERO: Self;
    /// The largest absolute value allowed. The most negative word is not, so negation is safe.
    const LARGEST: u64;
    fn truncate(value: i64) -> Self;
    fn abs(self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn is_above_unsigned(self, other: Self) -> bool;
}

macro_rules! word {
    ($type:ty) => {
        impl Word for $type {
            const ZERO: Self = 0;
            const LARGEST: u64 = Self::MAX as u64;

            #[inline(always)]
            fn truncate(value: i64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn abs(self) -> Self {
                self.wrapping_abs()
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn times(self, other: Self) -> Self {
                self.wrapping_mul(other)
            }

            #[inline(always)]
            fn is_above_unsigned(self, other: Self) -> bool {
                self.cast_unsigned() > other.cast_unsigned()
            }
        }
    };
}
word!(i32);
word!(i64);

#[derive(Default)]
pub struct WordRow<W> {
    entries: Buffer<W>,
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

#[inline(always)]
fn has_nonzero<W: Word>(run: &[W]) -> bool {
    run.iter().fold(false, |any, &x| any | (x != W::ZERO))
}

/// The first lane from `from` on that passes a test. That none does is found with the fewest
/// instructions, as it is the usual outcome.
#[inline(always)]
fn first_lane(from: usize, test: impl Fn(usize) -> bool) -> Option<usize> {
    let (mut any, mut bits) = (false, 0u32);
    for k in 0..LANES {
        any |= test(k);
    }
    for k in 0..if any { LANES } else { 0 } {
        bits |= u32::from(test(k)) << k;
    }
    (bits >> from != 0).then(|| from + (bits >> from).trailing_zeros() as usize)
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

    /// The entries in these columns, in runs, up to where only zeros follow.
    fn runs(&self, cols: Range<usize>) -> impl Iterator<Item = &[W]> {
        self.entries[cols.start..self.end.clamp(cols.start, cols.end)].chunks(LANES)
    }

    #[inline(always)]
    fn work(entries: usize) -> usize {
        OVERHEAD + entries * size_of::<W>() / 32
    }
}

impl<W: Word> Row for WordRow<W> {
    /// The largest entry that each column may have, or −1, which is above all if read with no sign.
    type Shared = Buffer<[W; LANES]>;

    fn share(cols: usize, cx: &Context) -> Result<Self::Shared> {
        cx.filled(cols.div_ceil(LANES), [W::truncate(-1); LANES])
    }

    fn zeros(cols: usize, budget: &Budget) -> Limited<Self> {
        let entries = budget.cx.filled(cols.next_multiple_of(LANES), W::ZERO)?;
        Ok(Self { entries, ..Self::default() })
    }

    #[inline(always)]
    fn note_pivot(&self, col: usize, largest: &mut Self::Shared) -> bool {
        largest[col / LANES][col % LANES] = W::truncate(self.at(col) - 1);
        self.at(col) == 1
    }

    #[inline(always)]
    fn next_suspect(&self, cols: Range<usize>, largest: &Self::Shared) -> Option<usize> {
        let (blocks, mut from) = (self.entries.as_chunks::<LANES>().0, cols.start % LANES);
        for index in cols.start / LANES..cols.end.min(self.end).div_ceil(LANES) {
            let (lanes, most) = (&blocks[index], &largest[index]);
            if let Some(k) = first_lane(from, |k| lanes[k].is_above_unsigned(most[k])) {
                return Some(index * LANES + k);
            }
            from = 0;
        }
        None
    }

    #[inline(always)]
    fn read(&mut self, a: DenseView, lead: Lead, budget: &Budget) -> Limited<()> {
        budget.spend(a.cols() - lead.col)?;
        let (mut bound, mut last) = (0, lead.col);
        for (col, entry) in nonzeros(a, lead.row, lead.col) {
            let value = gmp::small(entry).ok_or(Stop::Overflow)?;
            (bound, last) = (value.unsigned_abs().max(bound), col);
            self.entries[col] = W::truncate(value);
        }
        self.end = block(last) + LANES;
        self.bound.set(bound);
        if bound <= W::LARGEST { Ok(()) } else { Err(Stop::Overflow) }
    }

    fn set_one(&mut self, col: usize) {
        (self.entries[col], self.end) = (W::truncate(1), block(col) + LANES);
        self.bound.set(self.bound.get().max(1));
    }

    #[inline(always)]
    fn next_nonzero(&self, from: usize) -> Option<usize> {
        let (blocks, mut lane) = (self.entries[..self.end].as_chunks::<LANES>().0, from % LANES);
        for (index, lanes) in blocks.iter().enumerate().skip(from / LANES) {
            if let Some(k) = first_lane(lane, |k| lanes[k] != W::ZERO) {
                return Some(index * LANES + k);
            }
            lane = 0;
        }
        None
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
    fn reduce(&mut self, by: &Self, Step { col, budget, .. }: Step<Self>) -> Limited<bool> {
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
    fn combine(&mut self, other: &mut Self, Step { col, budget, .. }: Step<Self>) -> Limited<()> {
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
    fn settle(&mut self) {
        // The pivot ends this loop.
        while self.entries[self.end - LANES..self.end] == [W::ZERO; LANES] {
            self.end -= LANES;
        }
    }

    fn room(&self, cols: Range<usize>) -> (usize, u64) {
        (self.runs(cols).filter(|run| has_nonzero(run)).count() * LANES, 0)
    }

    fn pack(&self, cols: Range<usize>, to: &mut Packer) {
        for run in self.runs(cols.clone()) {
            match has_nonzero(run) {
                true => to.push_words(run.iter().map(|&x| x.into())),
                false => to.push_zeros(run.len()),
            }
        }
        to.push_zeros(cols.end - self.end.clamp(cols.start, cols.end));
    }
}
