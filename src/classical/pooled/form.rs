//! A Hermite form that grows by one row at a time, as in [`crate::classical::insertion`], with sets
//! of columns in place of lists.

use super::number::Number;
use super::pool::Pool;
use super::table::{Table, next_member};
use crate::classical::budget::Limited;
use crate::matrix::dense::DenseView;
use crate::matrix::support::{self, Bits, Turns};

pub struct Form<'p> {
    /// The rows in the order of their arrival, and then the one that is to come.
    pub table: Table<'p>,
    pub rank: usize,
    /// The columns from here on get no pivot: they only record the operations.
    pub recorded_from: usize,
    /// The rows that start before this column are left unreduced.
    reduced_from: usize,
    /// For each pivot column, its row.
    owners: &'p mut [u64],
    pivots: &'p mut [u64],
    /// The pivot columns whose rows have changed since the form was last reduced.
    changed: &'p mut [u64],
    /// The number of pivots that are 1.
    ones: usize,
}

impl<'p> Form<'p> {
    /// With room for the form of so many rows.
    #[inline(always)]
    pub fn new(rows: usize, cols: usize, pool: &mut Pool<'p>) -> Limited<Self> {
        let table = Table::new(rows.min(cols + 1), cols, pool)?;
        let (owners, sets) = pool.take(cols + 2 * table.words)?.split_at_mut(cols);
        let (pivots, changed) = sets.split_at_mut(table.words);
        Ok(Self {
            table,
            rank: 0,
            recorded_from: cols,
            reduced_from: 0,
            owners,
            pivots,
            changed,
            ones: 0,
        })
    }

    pub fn copy(&self, pool: &mut Pool<'p>) -> Limited<Self> {
        let mut copy = Self::new(self.rank, self.table.cols, pool)?;
        copy.table.extend(self.rank, pool)?;
        for i in 0..self.rank {
            for j in self.table.nonzeros(i, 0..self.table.cols) {
                copy.table.edit(i, j, |x| x.set(self.table.at(i, j), pool))?;
            }
        }
        copy.owners.copy_from_slice(self.owners);
        copy.pivots.copy_from_slice(self.pivots);
        Ok(Self { rank: self.rank, recorded_from: self.recorded_from, ones: self.ones, ..copy })
    }

    /// The Hermite form of `a`.
    #[inline(always)]
    pub fn of(a: DenseView, pool: &mut Pool<'p>) -> Limited<Self> {
        let mut form = Self::new(a.rows(), a.cols(), pool)?;
        form.insert_all(a, pool).map(|()| form)
    }

    #[inline(always)]
    pub fn insert_all(&mut self, a: DenseView, pool: &mut Pool<'p>) -> Limited<()> {
        for (done, i) in by_lead(a, pool)?.enumerate() {
            if self.is_identity() {
                break;
            }
            pool.budget.progress(done, a.rows())?;
            let row = self.next_row(pool)?;
            self.table.read(row, a, i, pool)?;
            self.insert(pool)?;
        }
        Ok(())
    }

    /// The Hermite form of [A | I], with room for `spare` more rows. Unless it is wanted `in_full`, the
    /// rows that are nonzero on A may be in echelon form only.
    ///
    /// Where there are many relations the rows go last first: then each new one goes on top of the
    /// others, and changes none of them. Other rows keep the order that suits A alone.
    pub fn with_identity(
        a: DenseView,
        spare: usize,
        in_full: bool,
        pool: &mut Pool<'p>,
    ) -> Limited<Self> {
        let (m, n) = (a.rows(), a.cols());
        if m <= n {
            let mut form = Self::new(m + spare, n + m, pool)?;
            for (done, i) in by_lead(a, pool)?.enumerate() {
                pool.budget.progress(done, m)?;
                if form.insert_with_one(a, i, pool)? >= n && done + 2 + m / 4 < m {
                    break;
                }
            }
            if form.rank == m {
                return Ok(form);
            }
        }
        let mut form = Self::new(m + spare, n + m, pool)?;
        for i in (0..m).rev() {
            pool.budget.progress(m - 1 - i, m)?;
            form.reduced_from = if i == 0 && !in_full { n } else { 0 };
            form.insert_with_one(a, i, pool)?;
        }
        Ok(form)
    }

    /// Inserts a row of [A | I], and gives the new pivot column.
    #[inline(always)]
    fn insert_with_one(&mut self, a: DenseView, i: usize, pool: &mut Pool<'p>) -> Limited<usize> {
        let row = self.next_row(pool)?;
        self.table.read(row, a, i, pool)?;
        self.table.put(row, a.cols() + i, Number::from_word(1));
        Ok(self.insert(pool)?.expect("the rows of [A | I] are independent"))
    }

    #[inline(always)]
    pub fn is_identity(&self) -> bool {
        self.ones == self.table.cols
    }

    /// The zero row of the table that is to be filled, and then inserted or reduced.
    #[inline(always)]
    pub fn next_row(&mut self, pool: &mut Pool<'p>) -> Limited<usize> {
        self.table.extend(self.rank + 1, pool).map(|()| self.rank)
    }

    /// The pivot columns, increasing.
    #[inline(always)]
    pub fn pivots(&self) -> impl Iterator<Item = usize> {
        let next = |from| next_member(self.pivots.len(), from, |k| self.pivots[k]);
        std::iter::successors(next(0), move |&col| next(col + 1))
    }

    /// The row of the table with its pivot in this column.
    #[inline(always)]
    pub fn owner(&self, col: usize) -> usize {
        self.owners[col] as usize
    }

    /// The rows of the table, from the top of the form.
    #[inline(always)]
    pub fn rows(&self) -> impl Iterator<Item = usize> {
        self.pivots().map(|col| self.owner(col))
    }

    #[inline(always)]
    pub fn is_pivot(&self, col: usize) -> bool {
        self.pivots[col / 64] >> (col % 64) & 1 == 1
    }

    /// Adds the next row to the lattice. It gives the new pivot column, if there is one.
    #[inline(always)]
    pub fn insert(&mut self, pool: &mut Pool<'p>) -> Limited<Option<usize>> {
        let lead = self.place(self.rank, pool)?;
        self.rank += usize::from(lead.is_some());
        Ok(lead)
    }

    /// Takes the row with this pivot out of the form, and gives it. It must be placed again.
    pub fn withdraw(&mut self, col: usize) -> usize {
        self.pivots[col / 64] &= !(1 << (col % 64));
        self.ones -= usize::from(self.table.at(self.owner(col), col).is_one());
        self.owner(col)
    }

    /// Brings a row of the table into the form, and gives its pivot column if it gets one.
    pub fn place(&mut self, row: usize, pool: &mut Pool<'p>) -> Limited<Option<usize>> {
        let (mut from, mut last, mut lead) = (0, None, None);
        while let Some(col) = self.table.next_nonzero(row, from).filter(|&j| j < self.recorded_from)
        {
            from = col + 1;
            if self.is_pivot(col) {
                if self.table.reduce(row, self.owner(col), col, pool)? {
                    continue;
                }
                self.table.combine(self.owner(col), row, col, pool)?;
            } else {
                if self.table.at(row, col).is_negative() {
                    self.table.negate(row);
                }
                self.pivots[col / 64] |= 1 << (col % 64);
                (self.owners[col], lead) = (row as u64, Some(col));
            }
            self.ones += usize::from(self.table.at(self.owner(col), col).is_one());
            self.changed[col / 64] |= 1 << (col % 64);
            last = Some(col);
            if lead.is_some() {
                break;
            }
        }
        if let Some(last) = last {
            self.restore(last, pool)?;
        }
        Ok(lead)
    }

    /// Reduces the rows that have changed or meet a changed pivot, from the bottom up, so that each
    /// is reduced by finished ones.
    #[inline(always)]
    fn restore(&mut self, last: usize, pool: &mut Pool<'p>) -> Limited<()> {
        let words = self.changed.len();
        for k in (0..=last / 64).rev() {
            let above = if k == last / 64 { u64::MAX >> (63 - last % 64) } else { u64::MAX };
            for place in Bits((self.pivots[k] & above).reverse_bits()) {
                let lead = 64 * k + 63 - place;
                if lead < self.reduced_from {
                    break;
                }
                let (row, support) = (self.owner(lead), self.table.support(self.owner(lead)));
                if let Some(col) = next_member(words, lead, |k| support[k] & self.changed[k]) {
                    self.reduce(row, col.max(lead + 1), pool)?;
                }
                pool.work += 3;
            }
        }
        match &mut *self.changed {
            [only] => *only = 0,
            words => words.fill(0),
        }
        Ok(())
    }

    /// Reduces a row of the table by the pivots from column `from` on.
    #[inline(always)]
    pub fn reduce(&mut self, row: usize, mut from: usize, pool: &mut Pool<'p>) -> Limited<()> {
        loop {
            let support = self.table.support(row);
            let next = next_member(support.len(), from, |k| support[k] & self.pivots[k]);
            let Some(col) = next else { return Ok(()) };
            self.table.reduce(row, self.owner(col), col, pool)?;
            pool.work += 3;
            from = col + 1;
        }
    }
}

/// The rows, with those first that start furthest right. A triangular matrix then goes in from the
/// bottom up, and no row moves another. Those that start together take [`Turns`].
#[inline(always)]
fn by_lead<'p>(
    a: DenseView,
    pool: &mut Pool<'p>,
) -> Limited<impl Iterator<Item = usize> + use<'p>> {
    let (keys, rows, n) = (pool.take(a.rows())?, a.rows().next_power_of_two(), a.cols());
    let turns = Turns::new(a);
    for (i, key) in keys.iter_mut().enumerate() {
        let (lead, (weight, place)) = (support::lead(a, i).unwrap_or(n), turns.of(i));
        *key =
            ((((n - lead) * (n + 1) + weight) * rows + place) * 2 + usize::from(place != i)) as u64;
        pool.spend(1 + lead)?;
    }
    if !keys.is_sorted() {
        keys.sort_unstable();
    }
    let (last, place) =
        (a.rows().saturating_sub(1), move |key: u64| (key as usize / 2) & (rows - 1));
    Ok(keys.iter().map(move |&key| if key % 2 == 1 { last - place(key) } else { place(key) }))
}
