//! A row of [`Int`]s with the set of its nonzero columns, so that an operation costs nothing for zeros.

use super::budget::{Budget, Limited};
use super::form::{Form, Row, Step};
use super::schedule::Lead;
use crate::integer::{Cofactors, Int};
use crate::matrix::dense::DenseView;
use crate::matrix::grid::Grid;
use crate::matrix::packed::Packer;
use crate::matrix::support::{Bits, nonzeros};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use rug::Integer;
use std::ops::Range;

#[derive(Default)]
pub struct IntRow {
    entries: Buffer<Int>,
    /// A bit for each nonzero entry.
    support: Buffer<u64>,
}

pub struct Shared {
    /// A bit for each column that has held a pivot.
    pivots: Buffer<u64>,
    quotient: Int,
    cofactors: Cofactors,
}

/// The least member in `range` of a set, whose words `word` gives.
#[inline]
fn next_member(range: Range<usize>, word: impl Fn(usize) -> u64) -> Option<usize> {
    let mut unseen = u64::MAX << (range.start % 64);
    for k in range.start / 64..range.end.div_ceil(64) {
        if word(k) & unseen != 0 {
            let member = 64 * k + (word(k) & unseen).trailing_zeros() as usize;
            return (member < range.end).then_some(member);
        }
        unseen = u64::MAX;
    }
    None
}

impl IntRow {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn at(&self, col: usize) -> &Int {
        &self.entries[col]
    }

    #[inline]
    pub fn first_in(&self, cols: Range<usize>) -> Option<usize> {
        next_member(cols, |k| self.support[k])
    }

    /// The nonzero columns in a range.
    #[inline]
    pub fn nonzeros(&self, cols: Range<usize>) -> impl Iterator<Item = usize> {
        let words = cols.start / 64..cols.end.div_ceil(64);
        words.flat_map(move |k| {
            let from = u64::MAX << cols.start.saturating_sub(64 * k);
            let to = u64::MAX >> (64 * k + 64).saturating_sub(cols.end);
            Bits(self.support[k] & from & to).map(move |place| 64 * k + place)
        })
    }

    /// The bits of the longest entry.
    pub fn longest(&self) -> usize {
        self.nonzeros(0..self.len()).map(|col| self.at(col).bits()).max().unwrap_or(0)
    }

    /// Changes one entry.
    #[inline]
    pub fn edit<T>(&mut self, col: usize, change: impl FnOnce(&mut Int) -> T) -> T {
        let (entry, word) = (&mut self.entries[col], &mut self.support[col / 64]);
        let result = change(entry);
        *word = *word & !(1 << (col % 64)) | u64::from(!entry.is_zero()) << (col % 64);
        result
    }

    /// Takes an entry out, and leaves zero.
    #[inline]
    pub fn take(&mut self, col: usize) -> Int {
        self.edit(col, std::mem::take)
    }

    #[inline]
    pub fn put(&mut self, col: usize, value: Int) {
        self.edit(col, |entry| *entry = value);
    }

    /// Copies row `i` of `a`, which is zero before column `from`, over the zeros from `offset` on.
    pub fn read_at(
        &mut self,
        offset: usize,
        (a, i, from): (DenseView, usize, usize),
        budget: &Budget,
    ) -> Limited<()> {
        for (col, x) in nonzeros(a, i, from) {
            self.entries[offset + col].read(x, budget.cx)?;
            self.support[(offset + col) / 64] |= 1 << ((offset + col) % 64);
        }
        budget.spend(a.cols() - from)
    }

    /// Writes these columns over a zero row of `grid`, and has it claim their limbs.
    pub fn write(
        &self,
        cols: Range<usize>,
        grid: &mut Grid<Integer>,
        i: usize,
        cx: &Context,
    ) -> Result<()> {
        let mut bytes = 0;
        self.nonzeros(cols.clone()).for_each(|col| bytes += self.at(col).gmp_bytes());
        grid.claim_more(bytes, cx)?;
        let out = grid.row_mut(i);
        self.nonzeros(cols.clone()).for_each(|col| self.at(col).write(&mut out[col - cols.start]));
        cx.spend(bytes as usize)
    }

    pub fn negate(&mut self) {
        for (k, &word) in self.support.iter().enumerate() {
            Bits(word).for_each(|place| self.entries[64 * k + place].negate());
        }
    }

    /// Subtracts a multiple of another row, from column `from` on.
    pub fn subtract(
        &mut self,
        factor: &Int,
        other: &Self,
        from: usize,
        budget: &Budget,
    ) -> Limited<()> {
        let (mut unseen, mut work) = (u64::MAX << (from % 64), 8);
        for k in from / 64..self.support.len() {
            let (visited, mut zeros) = (other.support[k] & unseen, 0);
            for place in Bits(visited) {
                let x = &mut self.entries[64 * k + place];
                x.subtract_product(factor, &other.entries[64 * k + place], budget.cx)?;
                zeros |= u64::from(x.is_zero()) << place;
                work += 2;
            }
            (self.support[k], unseen) = ((self.support[k] | visited) ^ zeros, u64::MAX);
        }
        budget.spend(work)
    }

    /// Changes the two entries of each column in which this row or the other is nonzero.
    #[inline]
    pub fn update(
        &mut self,
        other: &mut Self,
        budget: &Budget,
        mut change: impl FnMut(&mut Int, &mut Int) -> Result<()>,
    ) -> Limited<()> {
        let mut work = 10;
        for k in 0..self.support.len() {
            let mut nonzero = [0; 2];
            for place in Bits(self.support[k] | other.support[k]) {
                let (x, y) =
                    (&mut self.entries[64 * k + place], &mut other.entries[64 * k + place]);
                change(x, y)?;
                nonzero[0] |= u64::from(!x.is_zero()) << place;
                nonzero[1] |= u64::from(!y.is_zero()) << place;
                work += 5;
            }
            [self.support[k], other.support[k]] = nonzero;
        }
        budget.spend(work)
    }

    /// Applies the unimodular matrix of a gcd to this row and the other.
    pub fn mix(&mut self, other: &mut Self, by: &mut Cofactors, budget: &Budget) -> Limited<()> {
        self.update(other, budget, |x, y| by.mix(x, y, budget.cx))
    }
}

impl Row for IntRow {
    type Shared = Shared;

    fn share(cols: usize, cx: &Context) -> Result<Shared> {
        let pivots = cx.zeroed(cols.div_ceil(64))?;
        Ok(Shared { pivots, quotient: Int::ZERO, cofactors: Cofactors::default() })
    }

    fn zeros(cols: usize, budget: &Budget) -> Limited<Self> {
        budget.spend(60 + 2 * cols)?;
        let (mut entries, mut support) =
            (budget.cx.buffer(cols)?, budget.cx.buffer(cols.div_ceil(64))?);
        entries.extend_reserved((0..cols).map(|_| Int::ZERO));
        support.extend_reserved((0..cols.div_ceil(64)).map(|_| 0));
        Ok(Self { entries, support })
    }

    fn read(&mut self, a: DenseView, lead: Lead, budget: &Budget) -> Limited<()> {
        self.read_at(0, (a, lead.row, lead.col), budget)
    }

    fn set_one(&mut self, col: usize) {
        self.put(col, Int::ONE);
    }

    #[inline]
    fn next_nonzero(&self, from: usize) -> Option<usize> {
        self.first_in(from..self.len())
    }

    #[inline]
    fn next_suspect(&self, cols: Range<usize>, shared: &Shared) -> Option<usize> {
        next_member(cols, |k| self.support[k] & shared.pivots[k])
    }

    #[inline]
    fn note_pivot(&self, col: usize, shared: &mut Shared) -> bool {
        shared.pivots[col / 64] |= 1 << (col % 64);
        self.at(col).is_one()
    }

    fn make_positive(&mut self, col: usize) {
        if self.at(col).is_negative() {
            self.negate();
        }
    }

    #[inline]
    fn is_reduced(&self, by: &Self, col: usize) -> bool {
        self.support[col / 64] >> (col % 64) & 1 == 0 || self.at(col).is_below(by.at(col))
    }

    #[inline]
    fn reduce(&mut self, by: &Self, Step { col, shared, budget }: Step<Self>) -> Limited<bool> {
        self.edit(col, |x| x.divide(by.at(col), &mut shared.quotient, budget.cx))?;
        if !shared.quotient.is_zero() {
            self.subtract(&shared.quotient, by, col + 1, budget)?;
        }
        Ok(self.at(col).is_zero())
    }

    fn combine(
        &mut self,
        other: &mut Self,
        Step { col, shared, budget }: Step<Self>,
    ) -> Limited<()> {
        let cofactors = &mut shared.cofactors;
        cofactors.find(self.at(col), other.at(col), budget.cx)?;
        self.edit(col, |x| x.set_word(0));
        other.edit(col, |x| x.set_word(0));
        self.mix(other, cofactors, budget)?;
        self.edit(col, |x| std::mem::swap(x, &mut cofactors.gcd));
        Ok(())
    }

    fn room(&self, cols: Range<usize>) -> (usize, u64) {
        let bytes = |x: &Int| if x.word().is_some() { 0 } else { x.gmp_bytes() };
        self.nonzeros(cols).fold((0, 0), |sum, col| (sum.0 + 1, sum.1 + bytes(self.at(col))))
    }

    fn pack(&self, cols: Range<usize>, to: &mut Packer) {
        let mut next = cols.start;
        self.nonzeros(cols.clone()).for_each(|col| {
            to.push_zeros(col - next);
            to.push_for_caller(self.at(col).limbs(&mut 0), self.at(col).is_negative());
            next = col + 1;
        });
        to.push_zeros(cols.end - next);
    }
}

impl Form<IntRow> {
    /// [`Form::insert`], which is always inlined for the sake of vector instructions, as one function.
    pub fn insert_row(&mut self, row: IntRow, budget: &Budget) -> Limited<Option<IntRow>> {
        self.insert(row, 0, budget)
    }
}
