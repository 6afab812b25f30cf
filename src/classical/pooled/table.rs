//! A matrix of [`Number`]s, each row with the set of its nonzero columns, and operations on rows.

use super::division::Cofactors;
use super::number::Number;
use super::pool::Pool;
use crate::classical::budget::Limited;
use crate::matrix::dense::DenseView;
use crate::matrix::grid::Grid;
use crate::matrix::support::{Bits, nonzeros};
use crate::runtime::memory::{Buffer, limb_bytes};
use rug::Integer;
use std::ops::Range;

/// A row of up to this many entries is read with no search for its nonzero ones.
const SHORT_ROW: usize = 16;
/// A result is small up to this many cells, from a pool of up to this many limbs.
const FEW_CELLS: usize = 400;
const FEW_LIMBS: usize = 2048;

/// The least member from `from` on of a set, whose words `word` gives.
#[inline(always)]
pub fn next_member(words: usize, from: usize, word: impl Fn(usize) -> u64) -> Option<usize> {
    let mut k = from / 64;
    let mut members = if k < words { word(k) & u64::MAX << (from % 64) } else { 0 };
    while members == 0 {
        k += 1;
        members = if k < words { word(k) } else { return None };
    }
    Some(64 * k + members.trailing_zeros() as usize)
}

pub struct Table<'p> {
    cells: Buffer<Number<'p>>,
    supports: &'p mut [u64],
    pub cols: usize,
    /// The words of each support.
    pub words: usize,
    quotient: Number<'p>,
    pub cofactors: Cofactors<'p>,
}

/// Two different runs of `length` values.
#[inline(always)]
fn two_runs<T>(values: &mut [T], length: usize, i: usize, j: usize) -> [&mut [T]; 2] {
    let (low, high) = values.split_at_mut(i.max(j) * length);
    let (low, high) = (&mut low[i.min(j) * length..][..length], &mut high[..length]);
    if i < j { [low, high] } else { [high, low] }
}

/// The first row loses a multiple of the second, from column `from` on.
#[inline(always)]
fn subtract<'p>(
    [row, other]: [&mut [Number<'p>]; 2],
    [support, others]: [&mut [u64]; 2],
    factor: &Number<'p>,
    from: usize,
    pool: &mut Pool<'p>,
) -> Limited<()> {
    let (mut unseen, mut work) = (u64::MAX << (from % 64), 8);
    for k in from / 64..support.len() {
        let (visited, mut zeros) = (others[k] & unseen, 0);
        for place in Bits(visited) {
            let x = &mut row[64 * k + place];
            x.subtract_product(factor, &other[64 * k + place], pool)?;
            if x.is_zero() {
                zeros |= 1 << place;
            }
            work += 2;
        }
        (support[k], unseen) = ((support[k] | visited) ^ zeros, u64::MAX);
    }
    pool.spend(work)
}

impl<'p> Table<'p> {
    /// No rows yet, and room for `rows`.
    #[inline(always)]
    pub fn new(rows: usize, cols: usize, pool: &mut Pool<'p>) -> Limited<Self> {
        let words = cols.div_ceil(64);
        Ok(Self {
            cells: pool.cx().buffer(rows.saturating_mul(cols))?,
            supports: pool.take(rows * words)?,
            cols,
            words,
            quotient: Number::default(),
            cofactors: Cofactors::default(),
        })
    }

    /// Adds zero rows until there are `rows`.
    #[inline(always)]
    pub fn extend(&mut self, rows: usize, pool: &mut Pool<'p>) -> Limited<()> {
        let more = (rows * self.cols).saturating_sub(self.cells.len());
        self.cells.extend_reserved((0..more).map(|_| Number::default()));
        pool.spend(more)
    }

    #[inline(always)]
    pub fn at(&self, i: usize, j: usize) -> &Number<'p> {
        &self.cells[i * self.cols + j]
    }

    #[inline(always)]
    pub fn support(&self, i: usize) -> &[u64] {
        &self.supports[i * self.words..][..self.words]
    }

    #[inline(always)]
    pub fn next_nonzero(&self, i: usize, from: usize) -> Option<usize> {
        let support = self.support(i);
        next_member(support.len(), from, |k| support[k])
    }

    /// The nonzero columns of a row, in a range.
    #[inline(always)]
    pub fn nonzeros(&self, i: usize, cols: Range<usize>) -> impl Iterator<Item = usize> {
        let next = move |from| self.next_nonzero(i, from).filter(|&j| j < cols.end);
        std::iter::successors(next(cols.start), move |&j| next(j + 1))
    }

    /// The same, with a plain loop over each word of the support.
    #[inline(always)]
    fn visit(&self, i: usize, cols: &Range<usize>, mut task: impl FnMut(usize)) {
        let mut unseen = u64::MAX << (cols.start % 64);
        for k in cols.start / 64..cols.end.div_ceil(64) {
            let inside = u64::MAX >> (64 * k + 64).saturating_sub(cols.end);
            for place in Bits(self.support(i)[k] & unseen & inside) {
                task(64 * k + place);
            }
            unseen = u64::MAX;
        }
    }

    /// Changes one entry.
    #[inline(always)]
    pub fn edit<T>(&mut self, i: usize, j: usize, change: impl FnOnce(&mut Number<'p>) -> T) -> T {
        let cell = &mut self.cells[i * self.cols + j];
        let (result, word) = (change(cell), &mut self.supports[i * self.words + j / 64]);
        *word = *word & !(1 << (j % 64)) | u64::from(!cell.is_zero()) << (j % 64);
        result
    }

    /// Takes an entry out, and leaves zero.
    #[inline(always)]
    pub fn take(&mut self, i: usize, j: usize) -> Number<'p> {
        self.edit(i, j, std::mem::take)
    }

    #[inline(always)]
    pub fn put(&mut self, i: usize, j: usize, value: Number<'p>) {
        self.edit(i, j, |cell| *cell = value);
    }

    /// Moves the entries of a row from column `from` on to a row of another table, from `to` on.
    #[inline(always)]
    pub fn move_to(
        &mut self,
        (i, from): (usize, usize),
        other: &mut Self,
        (k, to): (usize, usize),
    ) {
        let mut next = from;
        while let Some(j) = self.next_nonzero(i, next) {
            other.put(k, j - from + to, self.take(i, j));
            next = j + 1;
        }
    }

    /// The bits of the longest entry in the first so many rows.
    pub fn longest(&self, rows: usize) -> usize {
        let mut longest = 0;
        for i in 0..rows {
            self.visit(i, &(0..self.cols), |j| longest = self.at(i, j).bits().max(longest));
        }
        longest
    }

    /// Starts the zero row `i` with a row of `a`.
    #[inline(always)]
    pub fn read(&mut self, i: usize, a: DenseView, row: usize, pool: &mut Pool<'p>) -> Limited<()> {
        let (cells, support) =
            (&mut self.cells[i * self.cols..], &mut self.supports[i * self.words..]);
        if a.cols() <= SHORT_ROW {
            for (j, (cell, x)) in cells.iter_mut().zip(a.row(row)).enumerate() {
                cell.read(x, pool)?;
                support[0] |= u64::from(!cell.is_zero()) << j;
            }
        } else {
            for (j, x) in nonzeros(a, row, 0) {
                cells[j].read(x, pool)?;
                support[j / 64] |= 1 << (j % 64);
            }
        }
        pool.spend(2 * a.cols())
    }

    #[inline(always)]
    pub fn negate(&mut self, i: usize) {
        for k in 0..self.words {
            for j in Bits(self.supports[i * self.words + k]) {
                self.cells[i * self.cols + 64 * k + j].negate();
            }
        }
    }

    /// Row `i` loses a multiple of the row `by`, from column `from` on.
    #[inline(always)]
    pub fn subtract(
        &mut self,
        (i, by): (usize, usize),
        factor: &Number<'p>,
        from: usize,
        pool: &mut Pool<'p>,
    ) -> Limited<()> {
        let rows = two_runs(&mut self.cells, self.cols, i, by);
        subtract(rows, two_runs(self.supports, self.words, i, by), factor, from, pool)
    }

    /// Changes the entries of row `i` in each column where it or the row `by` is nonzero.
    #[inline(always)]
    pub fn update(
        &mut self,
        i: usize,
        by: usize,
        pool: &mut Pool<'p>,
        mut change: impl FnMut(&mut Number<'p>, &Number<'p>, &mut Pool<'p>) -> Limited<()>,
    ) -> Limited<()> {
        let [row, other] = two_runs(&mut self.cells, self.cols, i, by);
        let [support, others] = two_runs(self.supports, self.words, i, by);
        let mut work = 8;
        for k in 0..self.words {
            let mut nonzero = 0;
            for place in Bits(support[k] | others[k]) {
                let x = &mut row[64 * k + place];
                change(x, &other[64 * k + place], pool)?;
                nonzero |= u64::from(!x.is_zero()) << place;
                work += 4;
            }
            support[k] = nonzero;
        }
        pool.spend(work)
    }

    /// Leaves in row `i` the remainder by the first entry of the row `by`, which is positive and
    /// stands at `col`. Whether that is zero.
    #[inline(always)]
    pub fn reduce(
        &mut self,
        i: usize,
        by: usize,
        col: usize,
        pool: &mut Pool<'p>,
    ) -> Limited<bool> {
        let [row, other] = two_runs(&mut self.cells, self.cols, i, by);
        let (x, pivot) = (&mut row[col], &other[col]);
        if x.is_below(pivot) {
            return Ok(x.is_zero());
        }
        x.divide(pivot, &mut self.quotient, pool)?;
        let (is_zero, supports) = (x.is_zero(), two_runs(self.supports, self.words, i, by));
        supports[0][col / 64] ^= u64::from(is_zero) << (col % 64);
        subtract([row, other], supports, &self.quotient, col + 1, pool).map(|()| is_zero)
    }

    /// Two rows start at `col`, with a > b > 0. Leaves their gcd in the first, and 0 in the second.
    #[inline]
    pub fn combine(&mut self, i: usize, j: usize, col: usize, pool: &mut Pool<'p>) -> Limited<()> {
        let [a, b] = two_runs(&mut self.cells, 1, i * self.cols + col, j * self.cols + col);
        self.cofactors.find(&a[0], &b[0], pool)?;
        [i, j].into_iter().for_each(|row| self.edit(row, col, |x| x.set_word(0)));
        self.mix(i, j, pool)?;
        std::mem::swap(&mut self.cells[i * self.cols + col], &mut self.cofactors.gcd);
        self.edit(i, col, |_| Ok(()))
    }

    /// Applies the matrix of [`Self::cofactors`] to two rows.
    #[inline]
    pub fn mix(&mut self, i: usize, j: usize, pool: &mut Pool<'p>) -> Limited<()> {
        let [first, second] = two_runs(&mut self.cells, self.cols, i, j);
        let [support, others] = two_runs(self.supports, self.words, i, j);
        let mut work = 10;
        for k in 0..self.words {
            let mut nonzero = [0; 2];
            for place in Bits(support[k] | others[k]) {
                let (x, y) = (&mut first[64 * k + place], &mut second[64 * k + place]);
                self.cofactors.mix(x, y, pool)?;
                nonzero[0] |= u64::from(!x.is_zero()) << place;
                nonzero[1] |= u64::from(!y.is_zero()) << place;
                work += 5;
            }
            [support[k], others[k]] = nonzero;
        }
        pool.spend(work)
    }

    /// These rows and columns in GMP integers, and zero rows up to `height`.
    #[inline(always)]
    pub fn to_grid(
        &self,
        rows: impl Iterator<Item = usize>,
        height: usize,
        cols: Range<usize>,
        pool: &mut Pool<'p>,
    ) -> Limited<Grid<Integer>> {
        pool.budget.lift_limit();
        let mut grid = pool.cx().zeros(height, cols.len())?;
        // A small result is claimed as a whole, at what the pool can hold for it.
        let is_small = height * cols.len() <= FEW_CELLS && pool.size() <= FEW_LIMBS;
        if is_small {
            let bytes = (height * cols.len()) as u64 * limb_bytes(64) + 8 * pool.size() as u64;
            grid.claim_more(bytes, pool.cx())?;
        }
        for (place, i) in rows.enumerate() {
            let (cells, mut bytes) = (&self.cells[i * self.cols..], 0);
            if !is_small {
                self.visit(i, &cols, |j| bytes += limb_bytes(cells[j].bits() as u64));
                grid.claim_more(bytes, pool.cx())?;
                pool.spend(20 * cols.len())?;
            }
            let row = grid.row_mut(place);
            self.visit(i, &cols, |j| cells[j].write(&mut row[j - cols.start]));
        }
        Ok(grid)
    }
}
