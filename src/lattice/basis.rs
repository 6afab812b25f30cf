//! The rows under reduction, and the record of what has been done to them.
//!
//! Only unimodular matrices act on them, and exactly. So no rounding error can change the lattice.
//! Each row has a power of two of its own as its unit, so rows of very different lengths cost no more
//! than the longest digits.
//!
//! Rows are *exact* if they are the lattice's own vectors, and *cut* if they are only their leading bits.

use super::digits::{Digits, ZERO};
use super::history::History;
use crate::integer::stack;
use crate::matrix::dense::DenseView;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use rug::Integer;

/// The record of an exact basis goes into its history once its entries have about this many bits.
const LONGEST_RECORD: usize = 600;
/// A row is moved before those that are longer by more than this many bits.
const DISORDER: i64 = 16;

pub struct Basis {
    /// Row i stands for 2^`units[i]` times these digits.
    pub rows: Digits,
    pub units: Buffer<i64>,
    /// The floor of [`super::conditioning`]: a matrix that starts diagonal, and undergoes what the rows do.
    pub floor: Option<Digits>,
    /// The transform of exact rows since their history was last brought up to date.
    record: Option<Digits>,
    /// The rows of the record whose own rows have become zero.
    relations: Buffer<Grid<Integer>>,
    /// The transforms before the record.
    history: Option<History>,
    /// Whether the rows started as leading bits, each within a unit of the truth. The floor then starts as
    /// the identity, and is both their transform and the size of their errors.
    pub is_cut: bool,
}

impl Basis {
    /// Integer rows. Their transform is kept if they have a history.
    pub fn exact(a: DenseView<'_>, history: Option<History>, cx: &Context<'_>) -> Result<Self> {
        let record = history.as_ref().map(|_| Digits::identity(a.rows(), cx)).transpose()?;
        let (rows, units) = (Digits::new(a, cx)?, cx.zeroed(a.rows())?);
        Ok(Self {
            rows,
            units,
            floor: None,
            record,
            relations: Buffer::default(),
            history,
            is_cut: false,
        })
    }

    /// The leading bits of some rows.
    pub fn cut(a: DenseView<'_>, units: Buffer<i64>, cx: &Context<'_>) -> Result<Self> {
        let floor = Some(Digits::identity(a.rows(), cx)?);
        Ok(Self { units, floor, is_cut: true, ..Self::exact(a, None, cx)? })
    }

    /// Gives exact rows a new floor, in proportion to their lengths.
    pub fn renew_floor(&mut self, cx: &Context<'_>) -> Result<()> {
        self.floor = None;
        let count = self.exponents(cx)?.len();
        self.set_units(cx.zeroed(count)?, cx)?;
        let (mut lifts, mut floor) = (self.rows.exponents(cx)?, Digits::identity(count, cx)?);
        // Lengths that are near each other count as the same, since a shift costs digits.
        let least = lifts.iter().copied().min().unwrap_or(0);
        lifts.iter_mut().for_each(|lift| *lift = (*lift - least) / DISORDER * DISORDER);
        if lifts.iter().any(|&lift| lift > 0) {
            floor.shift(&lifts, cx)?;
        }
        self.floor = Some(floor);
        Ok(())
    }

    fn all_digits(&mut self) -> impl Iterator<Item = &mut Digits> {
        std::iter::once(&mut self.rows).chain(&mut self.floor).chain(&mut self.record)
    }

    /// The exponents of the rows, as of [`Digits::exponents`]. Exact rows that are zero are set aside.
    pub fn exponents(&mut self, cx: &Context<'_>) -> Result<Buffer<i64>> {
        let mut exponents = self.rows.exponents(cx)?;
        if !self.is_cut && exponents.contains(&ZERO) {
            self.set_units(cx.zeroed(exponents.len())?, cx)?;
            let zero = cx.collect((0..exponents.len()).filter(|&i| exponents[i] == ZERO))?;
            let others = cx.collect((0..exponents.len()).filter(|&i| exponents[i] != ZERO))?;
            if let Some(record) = &self.record {
                self.relations.push(record.select(&zero, cx)?.to_grid(cx)?, cx)?;
            }
            self.select(&others, cx)?;
            exponents = self.rows.exponents(cx)?;
        }
        exponents.iter_mut().zip(&*self.units).for_each(|(e, unit)| *e += unit);
        Ok(exponents)
    }

    /// The exponents of the floor.
    pub fn floor_exponents(&self, cx: &Context<'_>) -> Result<Buffer<i64>> {
        let exponents = self.floor.as_ref().expect("the rows have a floor").exponents(cx)?;
        cx.collect(exponents.iter().zip(&*self.units).map(|(e, unit)| e + unit))
    }

    /// The exponents by which digits are divided, if they count 2^`weight` times and the rows have `scales`.
    pub fn scales_of_digits(
        &self,
        scales: &[i64],
        weight: i64,
        cx: &Context<'_>,
    ) -> Result<Buffer<i64>> {
        cx.collect(scales.iter().zip(&*self.units).map(|(scale, unit)| scale - unit - weight))
    }

    /// Moves each row before the first that is far longer.
    pub fn sort_roughly(&mut self, exponents: &[i64], cx: &Context<'_>) -> Result<()> {
        let mut order = cx.collect(0..exponents.len())?;
        for (i, own) in exponents.iter().enumerate() {
            let place = order[..i].iter().position(|&other| exponents[other] > own + DISORDER);
            order[place.unwrap_or(i)..=i].rotate_right(1);
            cx.poll()?;
        }
        if order.is_sorted() { Ok(()) } else { self.select(&order, cx) }
    }

    /// Keeps these rows, in this order.
    fn select(&mut self, rows: &[usize], cx: &Context<'_>) -> Result<()> {
        self.units = cx.collect(rows.iter().map(|&i| self.units[i]))?;
        for digits in self.all_digits() {
            *digits = digits.select(rows, cx)?;
        }
        Ok(())
    }

    /// Expresses the same rows in new units, of which they must be multiples.
    fn set_units(&mut self, units: Buffer<i64>, cx: &Context<'_>) -> Result<()> {
        if *units != *self.units {
            let shifts = cx.collect(self.units.iter().zip(&*units).map(|(old, new)| old - new))?;
            for digits in self.all_digits() {
                digits.shift(&shifts, cx)?;
            }
            self.units = units;
        }
        Ok(())
    }

    /// Applies these matrices in turn to the rows times 2^`shifts`. They are block lower triangular,
    /// with one shift in each block and none above an earlier one, so the rows themselves stay integral.
    pub fn transform(&mut self, all: &[Grid<f64>], shifts: &[i64], cx: &Context<'_>) -> Result<()> {
        let is_unit = |u: &Grid<f64>, i: usize| {
            u.row(i).iter().enumerate().all(|(j, &x)| x == f64::from(i == j))
        };
        for u in all.iter().filter(|u| !(0..u.rows()).all(|i| is_unit(u, i))) {
            let least = self.units.iter().zip(shifts).map(|(unit, shift)| unit + shift).min();
            let common = least.filter(|_| self.is_cut).unwrap_or(0);
            self.set_units(cx.collect(shifts.iter().map(|shift| common - shift))?, cx)?;
            for digits in self.all_digits() {
                digits.transform(u, cx)?;
            }
        }
        let lengths = self.record.as_ref().map(|record| record.exponents(cx)).transpose()?;
        let is_long = |(e, unit): (&i64, &i64)| e + unit > LONGEST_RECORD as i64;
        if lengths.is_some_and(|lengths| lengths.iter().zip(&*self.units).any(is_long)) {
            self.close_record(cx)?;
        }
        Ok(())
    }

    /// Moves the record of exact rows into their history, and starts a new one. The digits of the rows stay
    /// as they are, or their rounding, and so the basis, would depend on whether there is a record.
    fn close_record(&mut self, cx: &Context<'_>) -> Result<()> {
        if let Some((record, history)) = self.record.as_mut().zip(self.history.as_mut()) {
            let mut new = Digits::identity(self.units.len(), cx)?;
            if self.units.iter().any(|&unit| unit != 0) {
                record.shift(&self.units, cx)?;
                new.shift(&cx.collect(self.units.iter().map(|unit| -unit))?, cx)?;
            }
            let record = std::mem::replace(record, new).to_grid(cx)?;
            let order = record.cols();
            let parts =
                cx.list(std::iter::once(record).chain(std::mem::take(&mut self.relations)))?;
            history.push(stack(parts, order, cx)?, cx)?;
        }
        Ok(())
    }

    /// Exact rows, and their history.
    pub fn into_rows(mut self, cx: &Context<'_>) -> Result<(Grid<Integer>, Option<History>)> {
        self.set_units(cx.zeroed(self.units.len())?, cx)?;
        self.close_record(cx)?;
        Ok((self.rows.to_grid(cx)?, self.history))
    }

    /// The transform of cut rows, and their units.
    pub fn into_record(self, cx: &Context<'_>) -> Result<(Grid<Integer>, Buffer<i64>)> {
        Ok((self.floor.expect("cut rows have a floor").to_grid(cx)?, self.units))
    }
}
