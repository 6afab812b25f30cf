//! Smith transforms by row and column operations on a Hermite form.
//!
//! A pivot that divides its row and its column costs one operation for each of their entries, and
//! changes nothing else. Those go first. Each other step is a gcd, which makes the pivot smaller.

use crate::integer::claim_scratch;
use crate::matrix::answers::{SmithTransforms, Transform};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::strategy::{self, Attempt};
use rug::ops::NegAssign;
use rug::{Assign, Integer};

/// The transforms may be half as long again as the Hermite form and its transform, plus these bits.
const SPARE_BITS: usize = 12;
/// Up to this rank they may be twice as long.
pub const FEW_PIVOTS: usize = 8;

/// The bits past which the transforms have swollen, from those of the Hermite form and its transform.
pub fn most_bits(longest: usize, rank: usize) -> usize {
    longest + if rank <= FEW_PIVOTS { longest } else { longest / 2 } + SPARE_BITS
}

/// U and V, without their inverses. Unless they `may_swell`, it declines when they do.
pub fn smith_transforms<'a>(
    a: DenseView<'a>,
    may_swell: bool,
    cx: &'a Context<'a>,
) -> Attempt<'a, SmithTransforms> {
    // The form of a flat matrix has long rows. That of its transpose is small.
    let is_flat = a.rows() < a.cols();
    strategy::transform(
        if is_flat { a.transposed() } else { a },
        move |Transform { mut form, unimodular, rank }| {
            form.truncate(rank);
            let longest =
                form.cells().iter().chain(unimodular.cells()).map(bits).max().unwrap_or(0);
            let most_bits = if may_swell { usize::MAX } else { most_bits(longest, rank) };
            let records = [unimodular, Grid::identity(form.cols(), cx)?];
            let mut state = Diagonalization { form, records, most_bits, has_swollen: false, cx };
            let Some(factors) = state.run()? else { return Ok(None.into()) };
            let [rows, cols] = state.records;
            let (u, v) = if is_flat { (cols, rows) } else { (rows, cols) };
            Ok(Some(SmithTransforms { factors, u, v: v.transpose(cx)?, inverses: None }).into())
        },
    )
}

const ROWS: usize = 0;
const COLS: usize = 1;

struct Diagonalization<'a> {
    form: Grid<Integer>,
    /// U, and the transpose of V.
    records: [Grid<Integer>; 2],
    most_bits: usize,
    has_swollen: bool,
    cx: &'a Context<'a>,
}

/// The place of entry `k` in a row or a column.
fn at(side: usize, line: usize, k: usize) -> (usize, usize) {
    if side == ROWS { (line, k) } else { (k, line) }
}

impl Diagonalization<'_> {
    fn run(&mut self) -> Result<Option<Vec<Integer>>> {
        let (rank, cols) = (self.form.rows(), self.form.cols());
        for k in 0..rank {
            let lead = |i: usize| Some((i, (k..cols).find(|&j| self.form[(i, j)] != 0)?));
            let is_one = |&place: &(usize, usize)| self.form[place] == 1;
            let least =
                || (k..rank).filter_map(lead).min_by(|&a, &b| self.form[a].cmp_abs(&self.form[b]));
            let (i, j) =
                (k..rank).filter_map(lead).find(is_one).or_else(least).expect("a row is left");
            self.swap(ROWS, k, i);
            self.swap(COLS, k, j);
            if !self.clear(k)? {
                return Ok(None);
            }
        }
        for i in 0..rank {
            for j in i + 1..if self.form[(i, i)] == 1 { 0 } else { rank } {
                if self.form[(j, j)].is_divisible(&self.form[(i, i)]) {
                    continue;
                } else if self.form[(i, i)].is_divisible(&self.form[(j, j)]) {
                    [ROWS, COLS].into_iter().for_each(|side| self.swap(side, i, j));
                    continue;
                }
                self.subtract(COLS, i, &(-1).into(), j)?;
                if !self.clear(i)? {
                    return Ok(None);
                }
            }
            if self.form[(i, i)] < 0 {
                self.form[(i, i)].neg_assign();
                self.records[ROWS].row_mut(i).iter_mut().for_each(NegAssign::neg_assign);
            }
        }
        Ok(Some((0..rank).map(|k| std::mem::take(&mut self.form[(k, k)])).collect()))
    }

    fn lines(&self, side: usize) -> usize {
        if side == ROWS { self.form.rows() } else { self.form.cols() }
    }

    /// Leaves entry (k, k) alone in its row and its column, unless the transforms swell.
    fn clear(&mut self, k: usize) -> Result<bool> {
        let mut is_clear = false;
        while !is_clear && !self.has_swollen {
            is_clear = true;
            for side in [ROWS, COLS] {
                for line in k + 1..self.lines(side) {
                    let (x, pivot) = (&self.form[at(side, line, k)], &self.form[(k, k)]);
                    if *x == 0 {
                        continue;
                    }
                    let _scratch = claim_scratch(2 * (bits(x) + bits(pivot)), 0, self.cx)?;
                    if x.is_divisible(pivot) {
                        self.subtract(side, line, &x.div_exact_ref(pivot).into(), k)?;
                    } else {
                        self.combine(side, k, line)?;
                        is_clear &= side == ROWS;
                    }
                }
            }
        }
        Ok(!self.has_swollen)
    }

    fn swap(&mut self, side: usize, first: usize, second: usize) {
        self.records[side].swap_rows(first, second);
        if side == ROWS {
            self.form.swap_rows(first, second);
        } else if first != second {
            (0..self.form.rows()).for_each(|i| self.form.row_mut(i).swap(first, second));
        }
    }

    /// A line loses `factor` times the line `source`.
    fn subtract(
        &mut self,
        side: usize,
        line: usize,
        factor: &Integer,
        source: usize,
    ) -> Result<()> {
        for k in 0..self.lines(1 - side) {
            if self.form[at(side, source, k)] != 0 {
                let mut x = std::mem::take(&mut self.form[at(side, line, k)]);
                x -= factor * &self.form[at(side, source, k)];
                self.form[at(side, line, k)] = x;
            }
        }
        self.records[side].subtract_row(line, factor, source, self.cx)?;
        self.watch(side, line);
        Ok(())
    }

    /// With g = s·a + t·b for their entries at `k`, two lines become (s, t) and (−b/g, a/g) times
    /// the pair.
    fn combine(&mut self, side: usize, k: usize, line: usize) -> Result<()> {
        let (a, b) = (&self.form[(k, k)], &self.form[at(side, line, k)]);
        let (gcd, s, t): (Integer, Integer, Integer) = a.extended_gcd_ref(b).into();
        let [a, b] = [a, b].map(|x| Integer::from(x.div_exact_ref(&gcd)));
        let (mut spare, cx) = (Integer::new(), self.cx);
        let mut mix = |grid: &mut Grid<Integer>, [first, second]: [(usize, usize); 2]| {
            if grid[first] == 0 && grid[second] == 0 {
                return Ok(());
            }
            let before = grid[first].capacity() + grid[second].capacity();
            let after =
                2 * (bits(&grid[first]).max(bits(&grid[second])) + bits(&a).max(bits(&b)) + 256);
            grid.claim_more(after.saturating_sub(before) as u64 / 8, cx)?;
            let mut x = std::mem::take(&mut grid[first]);
            spare.assign(&b * &x);
            x *= &s;
            x += &t * &grid[second];
            cx.poll()?;
            grid[second] *= &a;
            grid[second] -= &spare;
            grid[first] = x;
            cx.poll()
        };
        (0..self.lines(1 - side))
            .try_for_each(|l| mix(&mut self.form, [k, line].map(|own| at(side, own, l))))?;
        let record = &mut self.records[side];
        (0..record.cols()).try_for_each(|l| mix(record, [(k, l), (line, l)]))?;
        [k, line].into_iter().for_each(|line| self.watch(side, line));
        Ok(())
    }

    fn watch(&mut self, side: usize, line: usize) {
        self.has_swollen |= self.records[side].row(line).iter().any(|x| bits(x) > self.most_bits);
    }
}
