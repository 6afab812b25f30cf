//! A Hermite form that grows by one row at a time, after Kannan and Bachem.
//!
//! The form is always that of the rows inserted so far, so its entries are no larger than their
//! minors. Every step is a unimodular row operation, so the lattice is right whatever the order of the
//! rows. A new row costs one operation for each pivot that it meets, and only the pivots that it
//! changes make other rows move. Sparse and nearly reduced input is therefore cheap.

use super::budget::{Budget, Limited};
use super::schedule::Lead;
use crate::matrix::dense::DenseView;
use crate::matrix::packed::Packer;
use crate::matrix::stored::Stored;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use std::ops::Range;

/// The arithmetic of a row. A pivot row is zero before its pivot, which is positive. The default row
/// has no entries, and stands for one that was moved.
pub trait Row: Default {
    /// What the rows of one form share: a summary of its pivots, and scratch space.
    type Shared;
    fn share(cols: usize, cx: &Context) -> Result<Self::Shared>;
    fn zeros(cols: usize, budget: &Budget) -> Limited<Self>;
    /// Copies a row of `a` to the start of this one, which is zero.
    fn read(&mut self, a: DenseView, lead: Lead, budget: &Budget) -> Limited<()>;
    /// Puts a 1 past the entries that were read.
    fn set_one(&mut self, col: usize);
    fn next_nonzero(&self, from: usize) -> Option<usize>;
    /// The first of these columns in which the row may have to be reduced.
    fn next_suspect(&self, cols: Range<usize>, shared: &Self::Shared) -> Option<usize>;
    /// Tells the form's summary of this row's new pivot at `col`. Whether that is 1.
    fn note_pivot(&self, col: usize, shared: &mut Self::Shared) -> bool;
    fn make_positive(&mut self, col: usize);
    /// Whether the entry at `col` is at least 0 and below the pivot of `by`, which stands there.
    fn is_reduced(&self, by: &Self, col: usize) -> bool;
    /// Subtracts the multiple of `by` that makes [`Self::is_reduced`] hold. Whether that leaves 0.
    fn reduce(&mut self, by: &Self, step: Step<Self>) -> Limited<bool>;
    /// Both rows start in the column, with positive entries. Leaves their gcd here, and 0 in `other`.
    fn combine(&mut self, other: &mut Self, step: Step<Self>) -> Limited<()>;
    /// Follows the reduction of a pivot row.
    fn settle(&mut self) {}
    /// The shared limbs and the bytes of GMP's that [`Self::pack`] takes at most.
    fn room(&self, cols: Range<usize>) -> (usize, u64);
    /// Adds the entries in these columns to a result.
    fn pack(&self, cols: Range<usize>, to: &mut Packer);
}

/// An operation on two rows: the column that it clears or reduces, and what it works with.
pub struct Step<'a, R: Row> {
    pub col: usize,
    pub shared: &'a mut R::Shared,
    pub budget: &'a Budget<'a>,
}

pub struct Form<R: Row> {
    /// The rows, in the order of their arrival.
    rows: Buffer<R>,
    /// For each column, 0 or else 1 more than the index of the row whose pivot it holds.
    owners: Buffer<u32>,
    /// The pivot columns, decreasing.
    pivots: Buffer<usize>,
    /// The pivot columns, increasing, whose rows the current insertion has changed.
    changed: Buffer<usize>,
    shared: R::Shared,
    /// The number of pivots that are 1.
    ones: usize,
    /// Insertion leaves the rows that start before this column in echelon form, but unreduced.
    pub reduced_from: usize,
}

impl<R: Row> Form<R> {
    /// For pivots in the first `cols` columns. Rows may be longer: the rest of them only records the
    /// operations.
    pub fn new(rows: usize, cols: usize, cx: &Context) -> Result<Self> {
        let rank = rows.min(cols);
        Ok(Self {
            rows: cx.buffer(rank)?,
            owners: cx.zeroed(cols)?,
            pivots: cx.buffer(rank)?,
            changed: cx.buffer(rank)?,
            shared: R::share(cols, cx)?,
            ones: 0,
            reduced_from: 0,
        })
    }

    /// Whether the lattice is all of Zⁿ, which no further row can change.
    pub fn is_identity(&self) -> bool {
        self.ones == self.owners.len()
    }

    pub fn cols(&self) -> usize {
        self.owners.len()
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The pivot columns, increasing.
    pub fn pivots(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone {
        self.pivots.iter().rev().copied()
    }

    #[inline(always)]
    pub fn has_pivot(&self, col: usize) -> bool {
        self.owners[col] != 0
    }

    /// The row with its pivot in this column.
    #[inline(always)]
    pub fn row(&self, col: usize) -> &R {
        &self.rows[self.owners[col] as usize - 1]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, col: usize) -> &mut R {
        &mut self.rows[self.owners[col] as usize - 1]
    }

    /// Takes the row with this pivot out of the form.
    pub fn withdraw(&mut self, col: usize) -> R {
        let row = std::mem::take(self.row_mut(col));
        self.ones -= usize::from(row.note_pivot(col, &mut self.shared));
        self.pivots.retain(|other| *other != col);
        self.owners[col] = 0;
        row
    }

    /// Adds a row that is zero before column `from`. If the rank does not grow, it gives back what is
    /// left: a row that is zero wherever a pivot can be.
    #[inline(always)]
    pub fn insert(&mut self, mut row: R, mut from: usize, budget: &Budget) -> Limited<Option<R>> {
        let left = loop {
            let Some(col) = row.next_nonzero(from).filter(|&col| col < self.owners.len()) else {
                break Some(row);
            };
            let Some(owner) = self.owners[col].checked_sub(1) else {
                row.make_positive(col);
                self.add_pivot(row, col, budget.cx)?;
                break None;
            };
            let (pivot_row, shared) = (&mut self.rows[owner as usize], &mut self.shared);
            if !row.reduce(pivot_row, Step { col, shared, budget })? {
                pivot_row.combine(&mut row, Step { col, shared, budget })?;
                self.changed.push_reserved(col);
            }
            from = col + 1;
        };
        self.restore(budget).map(|()| left)
    }

    fn add_pivot(&mut self, row: R, col: usize, cx: &Context) -> Result<()> {
        self.rows.push(row, cx)?;
        self.owners[col] = self.rows.len() as u32;
        let place = self.pivots.partition_point(|&other| other > col);
        self.pivots.push_reserved(col);
        self.pivots[place..].rotate_right(1);
        self.changed.push_reserved(col);
        Ok(())
    }

    /// Reduces the entries above the pivots, from the bottom up, so that each row is reduced by
    /// finished ones. Only the rows that have changed or meet a changed pivot can need it.
    #[inline(always)]
    fn restore(&mut self, budget: &Budget) -> Limited<()> {
        let Some(&last) = self.changed.last() else { return Ok(()) };
        for &col in self.changed.iter() {
            let row = &self.rows[self.owners[col] as usize - 1];
            self.ones += usize::from(row.note_pivot(col, &mut self.shared));
        }
        let mut below = self.changed.len();
        let top = self.pivots.partition_point(|&col| col >= self.reduced_from);
        for k in self.pivots.partition_point(|&col| col > last)..top {
            let lead = self.pivots[k];
            let from = if below > 0 && self.changed[below - 1] == lead {
                below -= 1;
                Some(lead + 1)
            } else {
                budget.spend(self.changed.len() - below)?;
                self.first_unreduced(self.row(lead), &self.changed[below..])
            };
            if let Some(from) = from {
                let mut row = std::mem::take(self.row_mut(lead));
                self.reduce(&mut row, from, budget)?;
                row.settle();
                *self.row_mut(lead) = row;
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

    /// Reduces a row by the pivots from column `from` on.
    #[inline(always)]
    pub fn reduce(&mut self, row: &mut R, mut from: usize, budget: &Budget) -> Limited<()> {
        let end = self.pivots.first().map_or(0, |last| last + 1);
        budget.spend(end.saturating_sub(from) / 16)?;
        while let Some(col) = row.next_suspect(from..end, &self.shared) {
            if let Some(owner) = self.owners[col].checked_sub(1) {
                let by = &self.rows[owner as usize];
                if !row.is_reduced(by, col) {
                    row.reduce(by, Step { col, shared: &mut self.shared, budget })?;
                }
            }
            from = col + 1;
        }
        Ok(())
    }

    /// These rows of the form and these columns, above enough zero rows to make `height`.
    pub fn pack(
        &self,
        (rows, cols): (Range<usize>, Range<usize>),
        height: usize,
        cx: &Context,
    ) -> Result<Stored> {
        let rows = self.pivots().skip(rows.start).take(rows.len()).map(|col| self.row(col));
        let rooms = rows.clone().map(|row| row.room(cols.clone()));
        let (limbs, bytes) = rooms.fold((0, 0), |sum, room| (sum.0 + room.0, sum.1 + room.1));
        let mut packer = Packer::with_room(height, cols.len(), limbs, cx)?;
        packer.claim_more(bytes, cx)?;
        for row in rows {
            row.pack(cols.clone(), &mut packer);
            cx.poll()?;
        }
        Ok(packer.finish().into())
    }
}
