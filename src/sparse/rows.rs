//! Sparse rows that can be changed one by one. Each holds the claim on its own memory.

use super::ring::Ring;
use crate::integer::Int;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;

/// In a table of indices, the lack of one.
pub const NONE: u32 = u32::MAX;
/// About the nanoseconds that a pass over a row takes for each entry, and once more for the row.
const ENTRY_WORK: usize = 8;

#[derive(Debug, PartialEq, Eq)]
pub struct Entry {
    pub col: u32,
    pub value: Int,
}

/// Nonzero entries in increasing columns.
#[derive(Debug, Default)]
pub struct Row {
    /// What the row stands for. Operations on the row keep it.
    pub id: u32,
    pub entries: Buffer<Entry>,
}

impl Row {
    /// The row with 1 in the column `id`.
    pub fn unit(id: u32, cx: &Context) -> Result<Self> {
        Ok(Self { id, entries: cx.collect([Entry { col: id, value: Int::ONE }])? })
    }

    /// The row with the nonzero ones of these values, in any order of distinct columns.
    pub fn new(
        id: u32,
        values: impl IntoIterator<Item = Result<(u32, Int)>>,
        cx: &Context,
    ) -> Result<Self> {
        let mut row = Self { id, entries: Buffer::default() };
        for pair in values {
            let (col, value) = pair?;
            if !value.is_zero() {
                row.entries.push(Entry { col, value }, cx)?;
            }
        }
        row.entries.shrink_to_fit();
        row.sort();
        row.count_pass(cx).map(|()| row)
    }

    pub fn copy(&self, cx: &Context) -> Result<Self> {
        let copy = |entry: &Entry| Ok(Entry { col: entry.col, value: entry.value.copy(cx)? });
        self.count_pass(cx)?;
        Ok(Self { id: self.id, entries: cx.try_collect(self.entries.iter().map(copy))? })
    }

    /// Moves the row out, and leaves a zero one with its id.
    #[inline]
    pub fn take(&mut self) -> Self {
        Self { id: self.id, entries: std::mem::take(&mut self.entries) }
    }

    /// Counts the work of one pass over the row, which polls for cancellation.
    #[inline]
    pub fn count_pass(&self, cx: &Context) -> Result<()> {
        cx.spend(ENTRY_WORK * (1 + self.len()))
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The first entry of a row that is not zero.
    #[inline]
    pub fn lead(&self) -> &Entry {
        &self.entries[0]
    }

    #[inline]
    pub fn cols(&self) -> impl Iterator<Item = usize> + Clone {
        self.entries.iter().map(|entry| entry.col as usize)
    }

    #[inline]
    pub fn values(&self) -> impl Iterator<Item = &Int> + Clone {
        self.entries.iter().map(|entry| &entry.value)
    }

    #[inline]
    pub fn get(&self, col: u32) -> Option<&Int> {
        let place = self.entries.binary_search_by_key(&col, |entry| entry.col).ok()?;
        Some(&self.entries[place].value)
    }

    /// The bits of the longest entry.
    pub fn bits(&self) -> usize {
        self.values().max_by(|a, b| a.cmp_abs(b)).map_or(0, Int::bits)
    }

    pub fn sort(&mut self) {
        self.entries.sort_unstable_by_key(|entry| entry.col);
    }

    /// Adds an entry in a column that has none.
    pub fn insert(&mut self, col: u32, value: Int, cx: &Context) -> Result<()> {
        let place = self.entries.partition_point(|entry| entry.col < col);
        self.entries.push(Entry { col, value }, cx)?;
        self.entries[place..].rotate_right(1);
        Ok(())
    }

    /// Takes out the entry in a column that has one.
    pub fn remove(&mut self, col: u32) -> Int {
        let place = self.entries.partition_point(|entry| entry.col < col);
        debug_assert_eq!(self.entries[place].col, col);
        self.entries[place..].rotate_left(1);
        self.entries.pop().expect("the entry is last now").value
    }

    /// Gives each column a new index. They must keep their order, or be sorted afterwards.
    pub fn rename(&mut self, index: impl Fn(u32) -> u32) {
        self.entries.iter_mut().for_each(|entry| entry.col = index(entry.col));
    }

    pub fn negate(&mut self) {
        self.entries.iter_mut().for_each(|entry| entry.value.negate());
    }

    /// Divides by a common factor of the entries.
    pub fn divide(&mut self, factor: &Int, cx: &Context) -> Result<()> {
        if !factor.is_one() {
            for entry in &mut self.entries {
                entry.value = entry.value.quotient(factor, cx)?;
            }
        }
        self.count_pass(cx)
    }

    pub fn make_primitive(&mut self, cx: &Context) -> Result<()> {
        self.divide(&Int::content(self.values(), cx)?, cx)
    }

    /// Replaces residues by those in `0..modulus`.
    pub fn make_positive(&mut self, modulus: &Int, cx: &Context) -> Result<()> {
        let mut negative = self.entries.iter_mut().filter(|entry| entry.value.is_negative());
        negative.try_for_each(|entry| entry.value.add_product(modulus, &Int::ONE, cx))
    }

    pub fn scale(&mut self, factor: &Int, ring: &Ring, cx: &Context) -> Result<()> {
        for entry in &mut self.entries {
            let old = std::mem::take(&mut entry.value);
            ring.add_product(&mut entry.value, factor, &old, cx)?;
        }
        self.entries.retain(|entry| !entry.value.is_zero());
        self.count_pass(cx)
    }

    /// Multiplies by a unit, so that the entry in this column becomes ± its divisor.
    #[inline]
    pub fn normalize(&mut self, col: u32, ring: &Ring, cx: &Context) -> Result<()> {
        if ring.is_modular()
            && let Some(unit) = ring.normalizer(self.get(col).expect("it has the entry"), cx)?
        {
            self.scale(&unit, ring, cx)?;
        }
        Ok(())
    }

    /// Adds `factor`·`other`.
    pub fn add(&mut self, factor: &Int, other: &Self, ring: &Ring, cx: &Context) -> Result<()> {
        self.add_noting(factor, other, ring, |_, _| Ok(()), cx)
    }

    /// As [`Self::add`]. `changed` gets each column whose entry appears (true) or vanishes (false).
    #[inline]
    pub fn add_noting(
        &mut self,
        factor: &Int,
        other: &Self,
        ring: &Ring,
        mut changed: impl FnMut(u32, bool) -> Result<()>,
        cx: &Context,
    ) -> Result<()> {
        let room = cx.buffer(self.len() + other.len())?;
        let mut own = std::mem::replace(&mut self.entries, room).into_iter();
        for &Entry { col, ref value } in &other.entries {
            let before = own.as_slice().iter().take_while(|entry| entry.col < col).count();
            self.entries.extend_reserved(own.by_ref().take(before));
            let is_shared = own.as_slice().first().is_some_and(|entry| entry.col == col);
            let old = is_shared.then(|| own.next()).flatten();
            let mut sum = old.map(|entry| entry.value).unwrap_or_default();
            ring.add_product(&mut sum, factor, value, cx)?;
            if sum.is_zero() == is_shared {
                changed(col, !is_shared)?;
            }
            if !sum.is_zero() {
                self.entries.push_reserved(Entry { col, value: sum });
            }
        }
        self.entries.extend_reserved(own);
        if self.is_empty() {
            self.entries = Buffer::default();
        }
        cx.spend(ENTRY_WORK * (1 + self.len() + other.len()))
    }

    fn is_plus_or_minus(&self, other: &Self) -> bool {
        let differ_in_sign = |a: &Entry, b: &Entry| a.value.is_negative() != b.value.is_negative();
        let agree = |(a, b): (&Entry, &Entry)| {
            a.col == b.col
                && a.value.cmp_abs(&b.value).is_eq()
                && differ_in_sign(a, b) == differ_in_sign(self.lead(), other.lead())
        };
        self.len() == other.len() && self.entries.iter().zip(&other.entries).all(agree)
    }
}

#[derive(Debug, Default)]
pub struct Rows(Buffer<Row>);

impl Rows {
    pub fn collect(rows: impl IntoIterator<Item = Result<Row>>, cx: &Context) -> Result<Self> {
        cx.try_collect(rows).map(Self)
    }

    /// The unit vectors in these columns.
    pub fn units(cols: impl IntoIterator<Item = u32>, cx: &Context) -> Result<Self> {
        Self::collect(cols.into_iter().map(|j| Row::unit(j, cx)), cx)
    }

    /// The rows with these entries, which come with the index of their row. That is its id too.
    pub fn gather(
        lengths: &[u32],
        entries: impl Iterator<Item = (usize, Entry)>,
        cx: &Context,
    ) -> Result<Self> {
        let empty = |(id, &length): (usize, &u32)| {
            cx.spend(4 * ENTRY_WORK)?;
            Ok(Row { id: id as u32, entries: cx.buffer(length as usize)? })
        };
        let mut rows = Self::collect(lengths.iter().enumerate().map(empty), cx)?;
        for (i, entry) in entries {
            rows[i].entries.push_reserved(entry);
            cx.spend(ENTRY_WORK)?;
        }
        rows.iter_mut().for_each(Row::sort);
        Ok(rows)
    }

    pub fn copy(&self, cx: &Context) -> Result<Self> {
        Self::collect(self.iter().map(|row| row.copy(cx)), cx)
    }

    /// Copies of the rows at these places.
    pub fn copies(&self, places: impl IntoIterator<Item = u32>, cx: &Context) -> Result<Self> {
        Self::collect(places.into_iter().map(|i| self[i as usize].copy(cx)), cx)
    }

    /// Counts the nonzero entries.
    pub fn entries(&self) -> usize {
        self.iter().map(Row::len).sum()
    }

    pub fn drop_zeros(&mut self) {
        self.retain(|row| !row.is_empty());
    }

    /// Drops the zero rows, and those that are ± another.
    pub fn drop_repeats(&mut self, cx: &Context) -> Result<()> {
        self.drop_zeros();
        let mut keys = cx.buffer(self.len())?;
        for (i, row) in self.iter().enumerate() {
            let term = |entry: &Entry| {
                entry.value.low_word().wrapping_mul(scramble(entry.col.into()) as i64)
            };
            let sum = row.entries.iter().map(term).fold(0, i64::wrapping_add);
            keys.push_reserved((sum.unsigned_abs(), i));
            row.count_pass(cx)?;
        }
        keys.sort_unstable();
        for run in keys.chunk_by(|a, b| a.0 == b.0) {
            for &(_, i) in &run[1..] {
                if self[i].is_plus_or_minus(&self[run[0].1]) {
                    self[i].take();
                }
            }
        }
        self.drop_zeros();
        Ok(())
    }

    /// Reverses the order of the `cols` columns.
    pub fn reverse_cols(&mut self, cols: usize, cx: &Context) -> Result<()> {
        self.iter_mut().try_for_each(|row| {
            row.entries.reverse();
            row.rename(|j| cols as u32 - 1 - j);
            row.count_pass(cx)
        })
    }

    /// Row j of the result has column j, with the places of these rows as its columns.
    pub fn transpose(self, cols: usize, cx: &Context) -> Result<Self> {
        let lengths = weights(self.iter(), cols, cx)?;
        let entries = (0..).zip(self).flat_map(|(i, row)| {
            let moved = move |Entry { col, value }| (col as usize, Entry { col: i, value });
            row.entries.into_iter().map(moved)
        });
        Self::gather(&lengths, entries, cx)
    }
}

impl std::ops::Deref for Rows {
    type Target = Buffer<Row>;

    #[inline]
    fn deref(&self) -> &Buffer<Row> {
        &self.0
    }
}

impl std::ops::DerefMut for Rows {
    #[inline]
    fn deref_mut(&mut self) -> &mut Buffer<Row> {
        &mut self.0
    }
}

impl IntoIterator for Rows {
    type Item = Row;
    type IntoIter = <Buffer<Row> as IntoIterator>::IntoIter;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

/// The number of entries in each column.
pub fn weights<'a>(
    rows: impl Iterator<Item = &'a Row>,
    cols: usize,
    cx: &Context,
) -> Result<Buffer<u32>> {
    let mut weights = cx.zeroed::<u32>(cols)?;
    for row in rows {
        row.cols().for_each(|j| weights[j] += 1);
        row.count_pass(cx)?;
    }
    Ok(weights)
}

/// The columns that have entries, increasing.
pub fn used_cols(rows: &[Row], cols: usize, cx: &Context) -> Result<Buffer<u32>> {
    let weights = weights(rows.iter(), cols, cx)?;
    cx.collect((0..cols as u32).filter(|&j| weights[j as usize] > 0))
}

/// The place of each column in `order`, or [`NONE`].
pub fn places_in(
    order: impl Iterator<Item = u32>,
    cols: usize,
    cx: &Context,
) -> Result<Buffer<u32>> {
    let mut places = cx.filled(cols, NONE)?;
    (0..).zip(order).for_each(|(place, j)| places[j as usize] = place);
    Ok(places)
}

/// Bits that look random, and are the same on every run. No proof rests on them.
#[inline]
pub fn scramble(index: u64) -> u64 {
    let fold = |x: u64, factor: u64| {
        let product = u128::from(x) * u128::from(factor);
        product as u64 ^ (product >> 64) as u64
    };
    fold(fold(!index, 0x9e37_79b9_7f4a_7c15), 0xd1b5_4a32_d192_ed03)
}
