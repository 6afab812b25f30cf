//! Structural pivots: units that can be permuted into a triangle, found with no arithmetic.
//!
//! A line with one open entry, a unit, takes it as its pivot, and that closes the line across it.
//! When there is no such line, one with the fewest open entries gives up a crossing line, which
//! stays in the Schur complement. This is the inactivation decoding of fountain codes, and on a
//! boundary map it is coreduction. Lines are served first come, first served, which keeps the
//! triangle shallow and so the complement's entries small. The time is about linear.

use super::ring::Ring;
use super::rows::Row;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;

/// Lines with this many open entries or more share a queue.
const QUEUES: usize = 64;
/// A line with more open entries than this gives up all but one at once.
const ONE_BY_ONE: u32 = 8;
/// The shorter side is peeled too if the longer leaves a complement with a side of this length.
const SECOND_TRY: usize = 256;
/// The second try wins if its complement is smaller by one part in this many. Else the first is
/// better, since its entries stay smaller.
const GAIN: usize = 32;

/// The places of the nonzero entries, by rows or by columns: twice the index, plus 1 for a unit.
struct Pattern {
    starts: Buffer<u32>,
    items: Buffer<u32>,
}

impl Pattern {
    fn of_rows(rows: &[Row], ring: &Ring, cx: &Context) -> Result<Self> {
        let (mut starts, mut items) =
            (cx.buffer(rows.len() + 1)?, cx.buffer(rows.iter().map(Row::len).sum())?);
        starts.push_reserved(0);
        for row in rows {
            for entry in &row.entries {
                items.push_reserved(2 * entry.col + u32::from(ring.is_unit(&entry.value, cx)?));
            }
            starts.push_reserved(items.len() as u32);
            row.count_pass(cx)?;
        }
        Ok(Self { starts, items })
    }

    fn transpose(&self, count: usize, cx: &Context) -> Result<Self> {
        let (mut starts, mut items) = (cx.zeroed::<u32>(count + 1)?, cx.zeroed(self.items.len())?);
        self.items.iter().for_each(|&item| starts[item as usize / 2 + 1] += 1);
        starts.iter_mut().fold(0, |sum, start| sum + std::mem::replace(start, sum));
        for i in 0..self.len() {
            for (j, is_unit) in self.line(i) {
                items[starts[j + 1] as usize] = 2 * i as u32 + u32::from(is_unit);
                starts[j + 1] += 1;
            }
            cx.spend(10 * (1 + self.line(i).len()))?;
        }
        Ok(Self { starts, items })
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    fn nonzero_lines(&self) -> usize {
        self.starts.windows(2).filter(|pair| pair[0] < pair[1]).count()
    }

    #[inline]
    fn line(&self, i: usize) -> impl ExactSizeIterator<Item = (usize, bool)> + Clone {
        let items = &self.items[self.starts[i] as usize..self.starts[i + 1] as usize];
        items.iter().map(|&item| (item as usize / 2, item % 2 == 1))
    }
}

/// Pivots as (place of the row, column). No row has an entry in the column of an earlier pivot.
pub fn pivots(rows: &[Row], cols: usize, ring: &Ring, cx: &Context) -> Result<Buffer<(u32, u32)>> {
    let by_rows = Pattern::of_rows(rows, ring, cx)?;
    let by_cols = by_rows.transpose(cols, cx)?;
    let (m, n) = (by_rows.nonzero_lines(), by_cols.nonzero_lines());
    let peel = |is_by_rows: bool| {
        let (lines, crossing) =
            if is_by_rows { (&by_rows, &by_cols) } else { (&by_cols, &by_rows) };
        let mut pivots = Peeling::new(lines, crossing, cx)?.run(cx)?;
        if is_by_rows {
            pivots.reverse();
        } else {
            pivots.iter_mut().for_each(|pivot| *pivot = (pivot.1, pivot.0));
        }
        Result::Ok(pivots)
    };
    let first = peel(m >= n)?;
    let left = m.min(n) - first.len();
    if left < SECOND_TRY || m.max(n) > 2 * m.min(n) {
        return Ok(first);
    }
    let second = peel(m < n)?;
    Ok(if second.len() > first.len() + left / GAIN { second } else { first })
}

/// Lines that wait their turn: those from `next` on.
#[derive(Default)]
struct Queue {
    lines: Buffer<u32>,
    next: usize,
}

struct Peeling<'a> {
    lines: &'a Pattern,
    crossing: &'a Pattern,
    /// For each line, its open entries and the units among them.
    open: Buffer<[u32; 2]>,
    is_closed: Buffer<bool>,
    /// Lines by their open entries. A line also stays in the queues that it has left.
    queues: [Queue; QUEUES],
    /// A bit for each queue that may hold a line.
    in_use: u64,
}

impl<'a> Peeling<'a> {
    fn new(lines: &'a Pattern, crossing: &'a Pattern, cx: &Context) -> Result<Self> {
        let counts =
            |i| [lines.line(i).len() as u32, lines.line(i).filter(|item| item.1).count() as u32];
        let (open, is_closed) =
            (cx.collect((0..lines.len()).map(counts))?, cx.zeroed(crossing.len())?);
        let queues = std::array::from_fn(|_| Queue::default());
        let mut peeling = Self { lines, crossing, open, is_closed, queues, in_use: 0 };
        (0..lines.len()).try_for_each(|i| peeling.enqueue(i, cx))?;
        Ok(peeling)
    }

    #[inline]
    fn queue_of(&self, i: usize) -> Option<usize> {
        let [entries, units] = self.open[i];
        (units > 0).then(|| (entries as usize).min(QUEUES) - 1)
    }

    #[inline]
    fn enqueue(&mut self, i: usize, cx: &Context) -> Result<()> {
        let Some(queue) = self.queue_of(i) else { return Ok(()) };
        self.in_use |= 1 << queue;
        self.queues[queue].lines.push(i as u32, cx)
    }

    fn next(&mut self) -> Option<usize> {
        while self.in_use != 0 {
            let index = self.in_use.trailing_zeros() as usize;
            let queue = &mut self.queues[index];
            let Some(&i) = queue.lines.get(queue.next) else {
                queue.lines.clear();
                (queue.next, self.in_use) = (0, self.in_use ^ 1 << index);
                continue;
            };
            queue.next += 1;
            if self.queue_of(i as usize) == Some(index) {
                return Some(i as usize);
            }
        }
        None
    }

    fn close(&mut self, j: usize, cx: &Context) -> Result<()> {
        self.is_closed[j] = true;
        for (i, is_unit) in self.crossing.line(j) {
            self.open[i][0] -= 1;
            self.open[i][1] -= u32::from(is_unit);
            if (self.open[i][0] as usize) < QUEUES {
                self.enqueue(i, cx)?;
            }
        }
        cx.spend(20 * self.crossing.line(j).len())
    }

    /// How much nearer to a pivot the lines come if this crossing one is given up.
    fn merit(&self, (j, is_unit): (usize, bool)) -> u64 {
        let share = |(i, _): (usize, bool)| {
            (1 << 16)
                / (u64::from(self.open[i][0] - 1).pow(2) + u64::from(self.open[i][0] == 1) * 64)
        };
        if is_unit { self.crossing.line(j).map(share).sum() } else { u64::MAX }
    }

    /// Pivots as (line, crossing line). No line has an entry in the crossing line of a later pivot.
    fn run(mut self, cx: &Context) -> Result<Buffer<(u32, u32)>> {
        let (lines, mut pivots, mut open) = (self.lines, Buffer::default(), Buffer::default());
        while let Some(i) = self.next() {
            open.clear();
            open.extend(lines.line(i).filter(|&(j, _)| !self.is_closed[j]), cx)?;
            if let [(j, _)] = open[..] {
                pivots.push((i as u32, j as u32), cx)?;
                self.close(j, cx)?;
            } else if self.open[i][0] <= ONE_BY_ONE {
                let given_up = open.iter().max_by_key(|&&item| self.merit(item));
                self.close(given_up.expect("the line has an open unit").0, cx)?;
            } else {
                let kept = open
                    .iter()
                    .min_by_key(|&&(j, is_unit)| (!is_unit, self.crossing.line(j).len()));
                let mut given_up = open.iter().filter(|&item| Some(item) != kept);
                given_up.try_for_each(|item| self.close(item.0, cx))?;
            }
        }
        Ok(pivots)
    }
}
