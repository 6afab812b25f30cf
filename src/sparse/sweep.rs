//! Elimination in the order of the columns, as canonical results need it, over any [`Ring`].
//!
//! The rows that start in a column are reduced by the one with the best pivot there, until one is
//! left. If its pivot is a unit, the row is a substitution by later columns. If not, it stays in
//! the core, and modulo N its least multiple that vanishes there is a new row, which gives Howell's
//! property. Rows that would grow too long are put off: the substitutions are made in them all at
//! once.

use super::replay::Replay;
use super::ring::Ring;
use super::rows::{NONE, Row, Rows};
use super::steps::Steps;
use crate::runtime::context::Context;
use crate::runtime::error::{Fill, Result};
use crate::runtime::memory::Buffer;
use crate::runtime::options::Phase;
use crate::runtime::route::Verdict;
use std::cmp::Reverse;

/// Over Z, a row is put off before it gains this many bits over the longest entry of the input.
const GROWTH_BITS: usize = 16;
/// A row with more entries than this is heavy. Modulo N, where no entry grows, a row is put off
/// before it becomes so.
const HEAVY: usize = 512;
/// Over Z, a heavy row is put off if it is this many times as long as a pivot row with a unit.
const LOPSIDED: usize = 32;
/// A quick sweep walks through this many times the entries of the input at most.
const QUICK_WALK: usize = 16;
/// The core gets another round if it has fewer than this many rows for each new pivot.
const ROWS_PER_PIVOT: usize = 8;
/// An ill-conditioned matrix takes the dense code about this many times as long as a random one.
const ILL_CONDITIONED: usize = 4;
/// Progress is noted once in this many columns.
const REPORTED_COLS: usize = 64;

/// What the row operations must keep.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    /// The module that the rows generate.
    Module,
    /// Their span over Q, so rows may lose common factors.
    RationalSpan,
}

pub struct Sweep {
    pub steps: Steps,
    /// The rows without a unit pivot, with all substitutions made.
    pub core: Rows,
    /// The rows that the last round has put off.
    put_off: usize,
    keep: Keep,
    /// A row operation may make entries of this many bits, and rows of this many entries.
    most_bits: usize,
    most_entries: usize,
    /// The entries that may still be walked through, in a sweep that must put off no row.
    budget: Option<usize>,
    /// The most [`dense_work`] that a core may leave, unless it is in echelon form.
    most_work: usize,
}

/// A measure of the time that the dense code takes for rows with so many entries each: their bytes,
/// times the most that the rank can be. Rows that have swollen count for more, as they are
/// ill-conditioned.
fn dense_work(rows: &Rows, cols: usize, entries: impl Fn(&Row) -> usize) -> usize {
    let weight = |bytes: usize| bytes * bytes.min(ILL_CONDITIONED);
    let sum: usize = rows.iter().map(|row| entries(row) * weight(row.bits().div_ceil(8))).sum();
    sum.saturating_mul(rows.len().min(cols))
}

impl Sweep {
    /// If it `may_give_up`, it does so once its core has filled in and swollen so far that the dense
    /// code would take longer for that than for all the rows.
    pub fn run(
        rows: Rows,
        cols: usize,
        ring: &Ring,
        keep: Keep,
        may_give_up: bool,
        cx: &Context,
    ) -> Result<Option<Self>> {
        let mut sweep = Self::new(rows, cols, ring, keep);
        if may_give_up {
            sweep.most_work = dense_work(&sweep.core, cols, |_| cols);
        }
        Ok(sweep.rounds(cx)?.then_some(sweep))
    }

    /// As [`Self::run`], if that costs little and leaves a core in echelon form.
    pub fn quick(
        rows: &Rows,
        cols: usize,
        ring: &Ring,
        keep: Keep,
        cx: &Context,
    ) -> Result<Option<Self>> {
        let mut sweep = Self::new(rows.copy(cx)?, cols, ring, keep);
        sweep.budget = Some(QUICK_WALK * rows.entries());
        Ok(sweep.rounds(cx)?.then_some(sweep))
    }

    /// Whether the core is in echelon form. Modulo N it then has Howell's property, and each pivot
    /// is ± a divisor of N.
    pub fn is_complete(&self) -> bool {
        self.put_off == 0
    }

    fn new(core: Rows, cols: usize, ring: &Ring, keep: Keep) -> Self {
        let (most_bits, most_entries) = match ring.is_modular() {
            true => (usize::MAX, HEAVY),
            false => (core.iter().map(Row::bits).max().unwrap_or(0) + GROWTH_BITS, usize::MAX),
        };
        let steps = Steps::new(cols, ring);
        Self {
            steps,
            core,
            put_off: 0,
            keep,
            most_bits,
            most_entries,
            budget: None,
            most_work: usize::MAX,
        }
    }

    /// Tells whether it has kept within the budget and the most work.
    fn rounds(&mut self, cx: &Context) -> Result<bool> {
        cx.enter(Phase::Structure)?;
        loop {
            let (before, shape) = (self.steps.pivots.len(), (self.core.len(), self.fill().cols));
            let verdict = |&ended: &bool| if ended { Verdict::Done } else { Verdict::Declined };
            let ended =
                cx.step(["elimination", "leading pivots"], shape, || self.round(cx), verdict);
            if !ended.map_err(|error| error.after(self.fill()))? {
                return Ok(false);
            } else if self.is_complete() {
                return Ok(true);
            } else if dense_work(&self.core, self.fill().cols, Row::len) > self.most_work {
                return Ok(false);
            } else if ROWS_PER_PIVOT * (self.steps.pivots.len() - before) >= self.core.len() {
                continue;
            }
            // A few heavy rows cost less than writing out a core that is in echelon form but for
            // them.
            if self.most_entries == usize::MAX || ROWS_PER_PIVOT * self.put_off > self.core.len() {
                return Ok(true);
            }
            self.most_entries = usize::MAX;
        }
    }

    fn fill(&self) -> Fill {
        let (pivots, rows) =
            (self.steps.pivots.len(), self.core.iter().filter(|row| !row.is_empty()).count());
        Fill { pivots, rows, cols: self.steps.cols() - pivots, entries: self.core.entries() }
    }

    /// Goes through the columns once, unless the budget runs out.
    fn round(&mut self, cx: &Context) -> Result<bool> {
        let (cols, first) = (self.steps.cols(), self.steps.substitutions.len());
        let mut lists =
            Lists { heads: cx.filled(cols, NONE)?, next: cx.filled(self.core.len(), NONE)? };
        (0..self.core.len()).for_each(|i| lists.insert(i, &self.core[i]));
        let mut starting = Buffer::default();
        self.put_off = 0;
        for j in 0..cols {
            starting.clear();
            starting.extend(lists.starting_in(j), cx)?;
            while self.choose(&mut starting, cx)? {
                if !self.reduce(&mut starting, &mut lists, cx)? {
                    return Ok(false);
                }
            }
            if j % REPORTED_COLS == 0 {
                cx.progress(j, cols)?;
            }
            if let [i] = starting[..] {
                self.settle(i, &mut lists, cx)?;
            }
        }
        self.core.drop_zeros();
        if !self.core.is_empty() && self.steps.substitutions.len() > first {
            self.core = Replay::forward(&self.steps, first, cx)?.run(&self.core, cx)?;
            self.core.drop_repeats(cx)?;
        }
        Ok(true)
    }

    /// Puts the pivot row first, and tells whether there are others. Of rows that are otherwise as
    /// good, that whose second entry comes last leaves the others their own next pivots.
    fn choose(&mut self, starting: &mut [usize], cx: &Context) -> Result<bool> {
        if self.keep == Keep::RationalSpan
            && !starting.iter().any(|&i| self.core[i].lead().value.is_unit())
        {
            starting.iter().try_for_each(|&i| self.core[i].make_primitive(cx))?;
        }
        let mut best = None;
        for (place, row) in starting.iter().map(|&i| &self.core[i]).enumerate() {
            let pivot = self.steps.ring.pivot_key(&row.lead().value, cx)?;
            let key = (pivot, row.len(), Reverse(row.cols().nth(1)), place);
            best = Some(best.map_or(key, |best| key.min(best)));
        }
        let Some((.., place)) = best else { return Ok(false) };
        starting.swap(0, place);
        let row = &mut self.core[starting[0]];
        row.normalize(row.lead().col, &self.steps.ring, cx)?;
        Ok(starting.len() > 1)
    }

    /// Reduces the rows by the first, and keeps those that still start in its column. Tells whether
    /// the budget has sufficed.
    fn reduce(
        &mut self,
        starting: &mut Buffer<usize>,
        lists: &mut Lists,
        cx: &Context,
    ) -> Result<bool> {
        let (source, ring) = (self.core[starting[0]].take(), &self.steps.ring);
        let (pivot, bits, mut kept) = (source.lead(), source.bits(), 1);
        for place in 1..starting.len() {
            let i = starting[place];
            let row = &mut self.core[i];
            let factor = -row.lead().value.nearest_quotient(&pivot.value, cx)?;
            let is_lopsided =
                pivot.value.is_unit() && row.len() > HEAVY.max(LOPSIDED * source.len());
            let is_put_off = (is_lopsided && !ring.is_modular())
                || factor.bits() + bits > self.most_bits
                || row.len() + source.len() > self.most_entries;
            if let Some(budget) = self.budget {
                self.budget = budget.checked_sub(row.len() + source.len()).filter(|_| !is_put_off);
                if self.budget.is_none() {
                    return Ok(false);
                }
            }
            if is_put_off {
                self.put_off += 1;
                continue;
            }
            row.add(&factor, &source, ring, cx)?;
            if row.cols().next() == Some(pivot.col as usize) {
                (starting[kept], kept) = (i, kept + 1);
            } else {
                lists.insert(i, row);
            }
        }
        starting.truncate(kept);
        self.core[starting[0]] = source;
        Ok(true)
    }

    /// Makes use of the one row that is left to start in a column.
    fn settle(&mut self, i: usize, lists: &mut Lists, cx: &Context) -> Result<()> {
        let (row, ring) = (&mut self.core[i], &self.steps.ring);
        let pivot = row.lead();
        if pivot.value.is_unit() {
            let col = pivot.col;
            return self.steps.eliminate(row.take(), col, cx);
        }
        if let Some(order) = ring.order(&pivot.value, cx)? {
            let mut multiple = row.copy(cx)?;
            multiple.scale(&order, ring, cx)?;
            if !multiple.is_empty() {
                lists.next.push(NONE, cx)?;
                lists.insert(self.core.len(), &multiple);
                self.core.push(multiple, cx)?;
            }
        }
        Ok(())
    }
}

/// For each column, a linked list of the rows that start in it.
struct Lists {
    heads: Buffer<u32>,
    next: Buffer<u32>,
}

impl Lists {
    fn insert(&mut self, i: usize, row: &Row) {
        if let Some(j) = row.cols().next() {
            self.next[i] = std::mem::replace(&mut self.heads[j], i as u32);
        }
    }

    fn starting_in(&self, j: usize) -> impl Iterator<Item = usize> {
        let some = |i: u32| (i != NONE).then_some(i as usize);
        std::iter::successors(some(self.heads[j]), move |&i| some(self.next[i]))
    }
}
