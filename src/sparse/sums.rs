//! A linear combination of many sparse rows, at the cost of their entries alone.
//!
//! The sums are written out by columns, and taken out from the left. Later columns may still gain
//! terms meanwhile, as a substitution needs it.

use super::pending::Pending;
use super::ring::center;
use super::rows::{Entry, Row, Rows, scramble};
use crate::integer::Int;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;

/// The limbs of up to this many finished sums are kept for new ones.
const MOST_SPARE: usize = 64;
/// In a scattered combination, each row is a term of this many sums.
const SPREAD: u64 = 3;

pub struct Sums {
    values: Buffer<Int>,
    pending: Pending,
    /// All pending columns are in `start..end`.
    start: usize,
    end: usize,
    spare: Vec<Int>,
}

impl Sums {
    pub fn new(cols: usize, cx: &Context) -> Result<Self> {
        let (values, pending) =
            (cx.collect((0..cols).map(|_| Int::ZERO))?, Pending::new(cols, cx)?);
        Ok(Self { values, pending, start: usize::MAX, end: 0, spare: Vec::new() })
    }

    /// Adds a·b in this column.
    #[inline]
    pub fn add(&mut self, col: u32, a: &Int, b: &Int, cx: &Context) -> Result<()> {
        let col = col as usize;
        self.pending.insert(col);
        (self.start, self.end) = (self.start.min(col), self.end.max(col + 1));
        let sum = &mut self.values[col];
        if sum.is_zero()
            && let Some(spare) = self.spare.pop()
        {
            *sum = spare;
        }
        sum.add_product(a, b, cx)
    }

    pub fn add_multiple(&mut self, factor: &Int, entries: &[Entry], cx: &Context) -> Result<()> {
        entries.iter().try_for_each(|entry| self.add(entry.col, factor, &entry.value, cx))?;
        cx.spend(5 * (1 + entries.len()))
    }

    /// Takes out the first sum that is not zero, as a centered residue if there is a `modulus`.
    #[inline]
    pub fn pop(&mut self, modulus: Option<&Int>, cx: &Context) -> Result<Option<Entry>> {
        while self.start < self.end
            && let Some(col) = self.pending.pop_from(self.start)
        {
            self.start = col + 1;
            let mut value = std::mem::take(&mut self.values[col]);
            modulus.map_or(Ok(()), |modulus| center(&mut value, modulus, cx))?;
            if !value.is_zero() {
                // A sum that has shrunk to a word leaves its limbs behind.
                let value = value.word().map_or(value, Int::from_word);
                return Ok(Some(Entry { col: col as u32, value }));
            }
        }
        (self.start, self.end) = (usize::MAX, 0);
        Ok(None)
    }

    /// Takes back a sum that has served, so that a new one can have its limbs.
    #[inline]
    pub fn recycle(&mut self, mut value: Int) {
        if value.word().is_none() && self.spare.len() < MOST_SPARE {
            value.set_word(0);
            self.spare.push(value);
        }
    }

    /// Takes out all the sums.
    pub fn take_row(&mut self, id: u32, modulus: Option<&Int>, cx: &Context) -> Result<Row> {
        let entries = std::iter::from_fn(|| self.pop(modulus, cx).transpose());
        Row::new(id, entries.map(|entry| entry.map(|entry| (entry.col, entry.value))), cx)
    }

    /// Up to `count` sums of the rows at these places, with scattered signs.
    pub fn scatter(
        &mut self,
        rows: &[Row],
        places: impl Iterator<Item = u32>,
        count: usize,
        modulus: Option<&Int>,
        cx: &Context,
    ) -> Result<Rows> {
        let draws = places.flat_map(|i| (0..SPREAD).map(move |k| (i, k)));
        let draws = draws.map(|(i, k)| (scramble(SPREAD * u64::from(i) + k), i));
        let mut draws =
            cx.collect(draws.map(|(bits, i)| ((bits >> 1) as usize % count, i, bits % 2 == 1)))?;
        draws.sort_unstable();
        let sum = |terms: &[(usize, u32, bool)]| {
            for &(_, i, is_added) in terms {
                let sign = Int::from_word(if is_added { 1 } else { -1 });
                self.add_multiple(&sign, &rows[i as usize].entries, cx)?;
            }
            self.take_row(0, modulus, cx)
        };
        Rows::collect(draws.chunk_by(|a, b| a.0 == b.0).map(sum), cx)
    }
}
