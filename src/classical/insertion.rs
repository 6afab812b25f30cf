//! Elimination one row at a time, after Kannan and Bachem, in words or in big integers.
//!
//! The basis is always the Hermite form of the rows inserted so far, so its entries are no larger
//! than their minors. Every step is a unimodular row operation, so the lattice is right whatever
//! the order of the rows. A new row costs one operation for each pivot that it meets, and only the
//! pivots that it changes make other rows move. Sparse and nearly reduced input is therefore cheap,
//! and on dense input words overflow within a few rows, before the rest is even read.

use super::budget::Limit;
use super::budget::{Budget, Limited};
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::support::{self, Turns};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd;
use rug::Integer;
use std::cmp::Reverse;
use std::ops::Range;

/// The arithmetic of a row. A pivot row is zero before its pivot, which is positive.
pub trait Row: Default {
    /// What a search needs to know of the pivots.
    type Pivots;
    fn no_pivots(cols: usize, budget: &mut Budget) -> Limited<Self::Pivots>;
    /// The row's pivot at `col` is new, or has changed.
    fn note_pivot(&self, col: usize, pivots: &mut Self::Pivots);
    /// The first of these columns in which the row may have to be reduced.
    fn next_suspect(&self, cols: Range<usize>, pivots: &Self::Pivots) -> Option<usize>;
    /// Overwrites the row with row `i` of `a`, which is zero before column `lead`.
    fn read(&mut self, a: DenseView, i: usize, lead: usize, budget: &mut Budget) -> Limited<()>;
    fn next_nonzero(&self, from: usize) -> Option<usize>;
    fn is_one(&self, col: usize) -> bool;
    fn make_positive(&mut self, col: usize);
    /// Whether the entry at `col` is at least 0 and below the pivot of `by`, which stands there.
    fn is_reduced(&self, by: &Self, col: usize) -> bool;
    /// Subtracts the multiple of `by` that makes [`Self::is_reduced`] hold. Whether that leaves 0.
    fn reduce(&mut self, by: &Self, col: usize, budget: &mut Budget) -> Limited<bool>;
    /// Both rows start at `col`, with positive entries. Leaves their gcd here, and 0 in `other`.
    fn combine(&mut self, other: &mut Self, col: usize, budget: &mut Budget) -> Limited<()>;
    /// Must follow any change to a row, before that row reduces another.
    fn settle(&mut self, lead: usize, budget: &mut Budget) -> Limited<()>;
    /// Writes the row over these zeros, and gives the bytes of limbs that the budget holds for them.
    fn write(self, out: &mut [Integer], budget: &mut Budget) -> Limited<usize>;
}

/// The column of a row's first nonzero entry.
#[derive(Clone, Copy)]
pub struct Lead {
    pub row: usize,
    pub col: usize,
}

/// The order in which to insert the nonzero rows.
pub struct Schedule {
    pub order: Buffer<Lead>,
    /// The first so many rows start in different columns, from right to left: each of them goes on
    /// top of the basis, and moves no other row.
    pub staircase: usize,
}

impl Schedule {
    pub fn new(a: DenseView, cx: &Context) -> Result<Self> {
        let mut leads = cx.buffer(a.rows())?;
        for row in 0..a.rows() {
            leads.extend_reserved(support::lead(a, row).map(|col| Lead { row, col }));
            cx.poll()?;
        }
        let turns = Turns::new(a);
        match turns.may_go_apart {
            true => leads.sort_by_cached_key(|lead| (Reverse(lead.col), turns.of(lead.row))),
            false => leads.sort_unstable_by_key(|lead| (Reverse(lead.col), lead.row)),
        }
        let groups = || leads.chunk_by(|x, y| x.col == y.col);
        let mut order = cx.buffer(leads.len())?;
        order.extend_reserved(groups().map(|group| group[0]));
        let staircase = order.len();
        order.extend_reserved(groups().flat_map(|group| &group[1..]).copied());
        Ok(Self { order, staircase })
    }
}

/// A Hermite form that grows.
struct Basis<R: Row> {
    /// The rows, in the order of their arrival.
    rows: Vec<R>,
    /// For each column, the index of the row whose pivot it holds.
    owner: Vec<Option<u32>>,
    /// The pivot columns, decreasing.
    pivots: Vec<usize>,
    values: R::Pivots,
    /// The number of pivots that are 1.
    ones: usize,
    /// The pivot columns, increasing, whose rows the current insertion has changed.
    changed: Vec<usize>,
}

impl<R: Row> Basis<R> {
    pub fn new(a: DenseView, budget: &mut Budget) -> Limited<Self> {
        let rank = a.rows().min(a.cols());
        budget.hold(size_of::<Option<u32>>() * a.cols() + (size_of::<R>() + 16) * rank)?;
        Ok(Self {
            rows: Vec::with_capacity(rank),
            owner: vec![None; a.cols()],
            pivots: Vec::with_capacity(rank),
            values: R::no_pivots(a.cols(), budget)?,
            ones: 0,
            changed: Vec::new(),
        })
    }

    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    /// Adds these rows of `a` to the lattice. After a stop, only the rank means anything.
    #[inline(always)]
    pub fn insert_all(&mut self, a: DenseView, rows: &[Lead], budget: &mut Budget) -> Limited<()> {
        let mut row = R::default();
        for (done, lead) in rows.iter().enumerate() {
            if self.ones == a.cols() {
                break; // The lattice is all of Zⁿ.
            }
            budget.progress(done, rows.len())?;
            row.read(a, lead.row, lead.col, budget)?;
            self.absorb(&mut row, lead.col, budget)?;
            self.restore(budget)?;
        }
        Ok(())
    }

    /// Brings the basis with `row` to echelon form.
    #[inline(always)]
    fn absorb(&mut self, row: &mut R, mut from: usize, budget: &mut Budget) -> Limited<()> {
        while let Some(col) = row.next_nonzero(from) {
            let Some(owner) = self.owner[col] else {
                row.make_positive(col);
                self.owner[col] = Some(self.rows.len() as u32);
                self.rows.push(std::mem::take(row));
                self.pivots.insert(self.pivots.partition_point(|&other| other > col), col);
                self.changed.push(col);
                break;
            };
            let pivot_row = &mut self.rows[owner as usize];
            if !row.reduce(pivot_row, col, budget)? {
                pivot_row.combine(row, col, budget)?;
                self.changed.push(col);
            }
            from = col + 1;
        }
        Ok(())
    }

    /// Reduces the entries above the pivots, from the bottom up, so that each row is reduced by
    /// finished ones. Only the rows that have changed or meet a changed pivot can need it.
    #[inline(always)]
    fn restore(&mut self, budget: &mut Budget) -> Limited<()> {
        let Some(&last) = self.changed.last() else { return Ok(()) };
        for &col in &self.changed {
            let row = &self.rows[self.index(col)];
            row.note_pivot(col, &mut self.values);
            self.ones += usize::from(row.is_one(col));
        }
        let mut below = self.changed.len();
        for k in self.pivots.partition_point(|&col| col > last)..self.pivots.len() {
            let lead = self.pivots[k];
            let from = if below > 0 && self.changed[below - 1] == lead {
                below -= 1;
                Some(lead + 1)
            } else {
                budget.spend(self.changed.len() - below)?;
                self.first_unreduced(self.row(lead), &self.changed[below..])
            };
            if let Some(from) = from {
                self.reduce(lead, from, budget)?;
            }
        }
        self.changed.clear();
        Ok(())
    }

    /// A plain loop, as an iterator's would not be inlined among vector instructions.
    #[inline(always)]
    #[expect(clippy::manual_find)]
    fn first_unreduced(&self, row: &R, cols: &[usize]) -> Option<usize> {
        for &col in cols {
            if !row.is_reduced(self.row(col), col) {
                return Some(col);
            }
        }
        None
    }

    /// Reduces the row with its pivot at `lead`, from column `from` on.
    #[inline(always)]
    fn reduce(&mut self, lead: usize, mut from: usize, budget: &mut Budget) -> Limited<()> {
        let (index, end) = (self.index(lead), self.pivots[0] + 1);
        let mut row = std::mem::take(&mut self.rows[index]);
        budget.spend(end.saturating_sub(from) / 16)?;
        while let Some(col) = row.next_suspect(from..end, &self.values) {
            if self.owner[col].is_some() && !row.is_reduced(self.row(col), col) {
                row.reduce(self.row(col), col, budget)?;
            }
            from = col + 1;
        }
        row.settle(lead, budget)?;
        self.rows[index] = row;
        Ok(())
    }

    #[inline(always)]
    fn index(&self, pivot: usize) -> usize {
        self.owner[pivot].expect("a pivot column") as usize
    }

    #[inline(always)]
    fn row(&self, pivot: usize) -> &R {
        &self.rows[self.index(pivot)]
    }

    /// The form, with room for `height` rows, so that padding it with zero rows moves nothing.
    #[inline(always)]
    pub fn into_echelon(mut self, height: usize, budget: &mut Budget) -> Limited<Echelon> {
        let (rank, cols) = (self.rank(), self.owner.len());
        budget.lift_limit();
        let mut rows = budget.cx().empty_grid(height.max(rank), cols)?;
        let mut limbs = 0;
        self.pivots.reverse();
        for (i, &pivot) in self.pivots.iter().enumerate() {
            rows.set_rows(i + 1, budget.cx())?;
            let index = self.index(pivot);
            limbs += std::mem::take(&mut self.rows[index]).write(rows.row_mut(i), budget)?;
        }
        rows.hold(budget.hand_over(limbs as u64));
        Ok(Echelon { rows, pivots: self.pivots })
    }
}

/// The Hermite form in rows of one kind, and the rank that it reached.
pub fn insert<R: Row>(
    a: DenseView,
    schedule: &Schedule,
    limit: Limit,
    cx: &Context,
) -> (usize, Limited<Echelon>) {
    let budget = &mut Budget::new(limit, cx);
    let mut rank = 0;
    let result = simd::vectorized(
        #[inline(always)]
        || {
            let mut basis = Basis::<R>::new(a, budget)?;
            let inserted = basis.insert_all(a, &schedule.order, budget);
            rank = basis.rank();
            inserted?;
            basis.into_echelon(a.rows(), budget)
        },
    );
    (rank, result)
}
