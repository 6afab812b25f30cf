//! Long rows are conditioned by recursion on their leading bits, as in a half-gcd.
//!
//! The first k bits of each row settle a transform of about k bits. The first half of them settle one
//! half of it, which leaves k/2 bits of the transformed rows known, and those settle the rest. So k bits
//! cost two products of that length on each of log k levels, and the rounds of [`super::conditioning`]
//! on short rows. Each row is cut at a place of its own, so neither the lengths of the rows nor their order
//! matter. What is cut only steers: the transform is exact and unimodular.

use super::basis::Basis;
use super::cholesky::shifted;
use super::conditioning::{self, State};
use super::history::History;
use super::pace::Pace;
use crate::integer::{claim_limbs, longest_in_columns, product};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use rug::Integer;

/// Rounds work directly on rows whose columns together have at most this many bits, or the next number for
/// each row.
const SHORT_TOTAL: usize = 10_000;
const SHORT_EACH: usize = 300;
/// A step keeps at least this many bits of each row, which is far more than a round uses up.
const LEAST_KEPT: i64 = 200;

/// Whether recursion pays for these rows.
pub fn are_long(a: DenseView<'_>, cx: &Context<'_>) -> Result<bool> {
    Ok(longest_in_columns(a, cx)?.iter().sum::<usize>() > SHORT_TOTAL.max(SHORT_EACH * a.rows()))
}

/// Conditions the rows for as long as they are long, and drops those that become zero.
pub fn condition(
    mut rows: Grid<Integer>,
    history: &mut Option<History>,
    pace: &Pace,
    cx: &Context<'_>,
) -> Result<Grid<Integer>> {
    let (mut state, mut total) = (State::Advanced, i64::MAX);
    loop {
        let (n, lengths) = (rows.rows(), lengths(&rows, cx)?);
        if lengths.contains(&0) {
            let order = cx.order_by(n, &|i, j| (lengths[i] == 0).cmp(&(lengths[j] == 0)))?;
            if let Some(history) = history {
                history.push(Grid::identity(n, cx)?.move_rows(&order, cx)?, cx)?;
            }
            rows = rows.move_rows(&order[..order.partition_point(|&i| lengths[i] > 0)], cx)?;
            continue;
        }
        let before = std::mem::replace(&mut total, lengths.iter().sum());
        if state != State::Advanced || total >= before || !are_long(rows.view(), cx)? {
            return Ok(rows);
        }
        let kept = (lengths.iter().max().unwrap_or(&0) / 2).max(LEAST_KEPT);
        let cuts = cx.collect(lengths.iter().map(|length| length - kept))?;
        let step = Step::new(&rows, &cx.zeroed(n)?, &cuts, pace, cx)?;
        rows = step.apply(rows, cx)?;
        shift_rows(&mut rows, |i| step.units[i], cx)?;
        state = step.state;
        if let Some(history) = history {
            let (mut transform, units) = step.into_transform(cx)?;
            shift_rows(&mut transform, |i| units[i], cx)?;
            history.push(transform, cx)?;
        }
    }
}

fn lengths(rows: &Grid<Integer>, cx: &Context<'_>) -> Result<Buffer<i64>> {
    cx.collect((0..rows.rows()).map(|i| rows.row(i).iter().map(bits).max().unwrap_or(0) as i64))
}

/// Multiplies each row by a power of two, which leaves it integral.
fn shift_rows(
    rows: &mut Grid<Integer>,
    shift: impl Fn(usize) -> i64,
    cx: &Context<'_>,
) -> Result<()> {
    for i in (0..rows.rows()).filter(|&i| shift(i) != 0) {
        rows.claim_more(rows.cols() as u64 * (shift(i).max(0) as u64).div_ceil(8), cx)?;
        rows.row_mut(i).iter_mut().for_each(|x| *x = shifted(x, shift(i)));
        cx.poll()?;
    }
    Ok(())
}

/// A unimodular transform of rows that each stand for an integer vector times a power of two, its unit.
/// Integer vector j is multiplied by 2^`lifts[j]`, then `record` acts, and the new rows have the `units`.
struct Step {
    lifts: Buffer<i64>,
    record: Grid<Integer>,
    units: Buffer<i64>,
    state: State,
}

impl Step {
    /// The step that is settled by the rows without their last `cuts` bits.
    fn new(
        rows: &Grid<Integer>,
        units: &[i64],
        cuts: &[i64],
        pace: &Pace,
        cx: &Context<'_>,
    ) -> Result<Self> {
        let n = rows.rows();
        let kept = |j: usize| {
            let nonzero = (0..n).filter(|&i| rows[(i, j)] != 0);
            nonzero.map(|i| bits(&rows[(i, j)]) as i64 - cuts[i]).max().unwrap_or(0)
        };
        let cols = cx.collect((0..rows.cols()).filter(|&j| kept(j) > 0))?;
        let longest = cols.iter().map(|&j| kept(j)).max().unwrap_or(0);
        let limbs = claim_limbs(n * cols.len(), longest as usize, cx)?;
        let mut leading = cx.grid(n, cols.len(), |i, j| shifted(&rows[(i, cols[j])], -cuts[i]))?;
        leading.hold(limbs);
        let units = cx.collect(units.iter().zip(cuts).map(|(unit, cut)| unit + cut))?;
        let (record, units, state) = if longest > 2 * LEAST_KEPT && are_long(leading.view(), cx)? {
            in_two_steps(leading, &units, longest / 2, pace, cx)?
        } else {
            let mut basis = Basis::cut(leading.view(), units, cx)?;
            let state = conditioning::condition(&mut basis, pace, cx)?;
            let (record, units) = basis.into_record(cx)?;
            (record, units, state)
        };
        let most = cuts.iter().copied().max().unwrap_or(0);
        let lifts = cx.collect(cuts.iter().map(|cut| most - cut))?;
        let mut step = Self { lifts, record, units, state };
        let zeros = |i: usize| step.record.row(i).iter().filter_map(|x| x.find_one(0)).min();
        let zeros = cx.collect((0..n).map(|i| zeros(i).map_or(0, i64::from)))?;
        shift_rows(&mut step.record, |i| -zeros[i], cx)?;
        step.units.iter_mut().zip(zeros).for_each(|(unit, zeros)| *unit += zeros - most);
        Ok(step)
    }

    fn apply(&self, mut rows: Grid<Integer>, cx: &Context<'_>) -> Result<Grid<Integer>> {
        shift_rows(&mut rows, |j| self.lifts[j], cx)?;
        product(self.record.view(), rows.view(), cx)
    }

    /// What it makes of the identity, and the units of that.
    fn into_transform(self, cx: &Context<'_>) -> Result<(Grid<Integer>, Buffer<i64>)> {
        let mut columns = self.record.transpose(cx)?;
        shift_rows(&mut columns, |j| self.lifts[j], cx)?;
        Ok((columns.transpose(cx)?, self.units))
    }
}

/// The record, the new units and the state of cut rows after two steps on `kept` bits each.
fn in_two_steps(
    rows: Grid<Integer>,
    units: &[i64],
    kept: i64,
    pace: &Pace,
    cx: &Context<'_>,
) -> Result<(Grid<Integer>, Buffer<i64>, State)> {
    let cuts = cx.collect(lengths(&rows, cx)?.into_iter().map(|length| (length - kept).max(0)))?;
    let first = Step::new(&rows, units, &cuts, pace, cx)?;
    let (state, is_over) = (first.state, first.state != State::Advanced);
    let rows = if is_over { None } else { Some(first.apply(rows, cx)?) };
    let (record, units) = first.into_transform(cx)?;
    let Some(rows) = rows else { return Ok((record, units, state)) };
    // The error of a row is about the size of its record.
    let pairs = lengths(&rows, cx)?.into_iter().zip(lengths(&record, cx)?);
    let cuts = cx.collect(pairs.map(|(length, error)| error.max(length - kept)))?;
    let second = Step::new(&rows, &units, &cuts, pace, cx)?;
    drop(rows);
    Ok((second.apply(record, cx)?, second.units, second.state))
}
