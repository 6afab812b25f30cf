//! Smith transforms, from the record of a least-fill elimination and those of the core.
//!
//! The row operations, replayed on the identity, give U. A column of V is a unit vector extended
//! through the substitutions, and a row of V⁻¹ is a generator written in those of the matrix.

use super::blocks::Block;
use super::convert::{Compact, Triplets, complement, push_sizes, row_of, write, write_single};
use super::markowitz::{Markowitz, RowOperation};
use super::replay::extend;
use super::ring::Ring;
use super::rows::{Row, Rows, weights};
use super::steps::Steps;
use super::sums::Sums;
use crate::integer::{Int, product};
use crate::matrix::answers::SmithTransforms;
use crate::matrix::dense::DenseView;
use crate::matrix::sparse::Sparse;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::runtime::options::Phase;
use crate::strategy::{self, Attempt, Outcome, done};

/// A multiplier may have entries of this many bits more than a bound on the minors.
const SPARE_BITS: usize = 64;

/// U or Vᵀ, and perhaps the transpose of its inverse, which has its rows in the same order.
struct Multiplier {
    forward: Rows,
    backward: Option<Rows>,
}

/// An entry of the diagonal, with the id of its row and its column.
struct Pivot {
    row: u32,
    col: u32,
    value: Int,
}

/// It declines if the core is more than half of the matrix, or if Euclid's algorithm has made the
/// multipliers longer than the minors.
pub fn smith_transforms<'a>(
    a: MatrixView,
    inverses: bool,
    cx: &'a Context,
) -> Attempt<'a, SmithTransforms<Stored>> {
    let (shape, Compact { mut rows, row_places, col_places }) =
        ([a.rows(), a.cols()], Triplets::new(a, cx)?.compact(cx)?);
    let (m, most_bits) = (rows.len(), minor_bits(&rows, col_places.len(), cx)? + SPARE_BITS);
    let (mut steps, mut log) = (Steps::new(col_places.len(), &Ring::INTEGERS), Buffer::default());
    cx.enter(Phase::Structure)?;
    Markowitz::run(&mut rows, &mut steps, Some(&mut log), cx)?;
    let pivots = take_pivots(&mut rows, &steps, cx)?;
    let mut core = Block::whole(rows, steps.cols(), cx)?;
    if core.rows.len() * core.cols.len() > shape[0].saturating_mul(shape[1]) / 2 {
        return Ok(Outcome::Declined);
    }
    cx.enter(Phase::Output)?;
    let ids = pivots.iter().map(|pivot| pivot.row).chain(core.rows.iter().map(|row| row.id));
    let mut u = of_rows(&log, &first_of_each(ids.chain(0..m as u32), m, cx)?, inverses, cx)?;
    for (i, _) in pivots.iter().enumerate().filter(|(_, pivot)| pivot.value.is_negative()) {
        u.both().for_each(|rows| rows[i].negate());
    }
    let cols = pivots.iter().map(|pivot| pivot.col).chain(core.cols.iter().copied());
    let cols = first_of_each(cols.chain(steps.remaining(0, cx)?), steps.cols(), cx)?;
    let mut v = of_cols(&steps, &cols, inverses, cx)?;
    if u.forward.iter().chain(v.forward.iter()).any(|row| row.bits() > most_bits) {
        return Ok(Outcome::Declined);
    }
    let mut factors = cx.buffer(pivots.len())?;
    push_sizes(pivots.iter().map(|pivot| &pivot.value), &mut factors, cx)?;
    strategy::smith_transforms(core.take_dense(cx)?, inverses, move |inner: SmithTransforms| {
        let [u_inverse, v_inverse] =
            [0, 1].map(|k| inner.inverses.as_ref().map(|pair| pair[k].view()));
        u.follow(factors.len(), inner.u.view(), u_inverse.map(DenseView::transposed), cx)?;
        v.follow(factors.len(), inner.v.view().transposed(), v_inverse, cx)?;
        factors.extend(inner.factors, cx)?;
        let (u, u_inverse) = u.write(&row_places, shape[0], cx)?;
        let (v, v_inverse) = v.write(&col_places, shape[1], cx)?;
        let (v, u_inverse) =
            (v.transpose(cx)?, u_inverse.map(|rows| rows.transpose(cx)).transpose()?);
        let inverses = u_inverse.zip(v_inverse).map(Into::into);
        done(SmithTransforms { factors: factors.into_vec(), u, v, inverses })
    })
}

/// About Hadamard's bound on the bits of any minor: that of the `cols` longest rows.
fn minor_bits(rows: &[Row], cols: usize, cx: &Context) -> Result<usize> {
    let mut lengths =
        cx.collect(rows.iter().map(|row| row.bits() + row.len().ilog2() as usize / 2))?;
    lengths.sort_unstable();
    Ok(lengths.iter().rev().take(cols).sum())
}

/// The pivots of the steps, and then the rows that are left, if those are a diagonal whose entries
/// divide each other.
fn take_pivots(rows: &mut Rows, steps: &Steps, cx: &Context) -> Result<Buffer<Pivot>> {
    let of_units =
        steps.substitutions.iter().enumerate().filter(|&(k, _)| steps.new_column(k).is_none());
    let mut pivots = cx.collect(steps.pivots.iter().zip(of_units).map(|(pivot, (_, step))| {
        let value = if pivot.is_negative { -Int::ONE } else { Int::ONE };
        Pivot { row: pivot.row, col: step.id, value }
    }))?;
    let is_shared = |&weight: &u32| weight > 1;
    if rows.entries() > rows.len() || weights(rows.iter(), steps.cols(), cx)?.iter().any(is_shared)
    {
        return Ok(pivots);
    }
    rows.sort_unstable_by_key(|row| (row.bits(), row.id));
    for pair in rows.windows(2) {
        if !pair[0].lead().value.divides(&pair[1].lead().value, cx)? {
            return Ok(pivots);
        }
    }
    for mut row in std::mem::take(rows) {
        let col = row.lead().col;
        pivots.push(Pivot { row: row.id, col, value: row.remove(col) }, cx)?;
    }
    Ok(pivots)
}

/// The indices, which are below `bound`, without their repeats.
fn first_of_each(
    indices: impl Iterator<Item = u32>,
    bound: usize,
    cx: &Context,
) -> Result<Buffer<u32>> {
    let mut is_new = cx.filled(bound, true)?;
    cx.collect(indices.filter(|&k| std::mem::take(&mut is_new[k as usize])))
}

/// Row `target` loses these multiples of other rows.
fn subtract<'a>(
    rows: &mut Rows,
    target: u32,
    multiples: impl Iterator<Item = (&'a Int, u32)>,
    sums: &mut Sums,
    cx: &Context,
) -> Result<()> {
    sums.add_multiple(&Int::ONE, &rows[target as usize].entries, cx)?;
    for (factor, source) in multiples {
        sums.add_multiple(&-factor.copy(cx)?, &rows[source as usize].entries, cx)?;
    }
    sums.take_row(target, None, cx).map(|row| rows[target as usize] = row)
}

fn picked(mut rows: Rows, order: &[u32], cx: &Context) -> Result<Rows> {
    Rows::collect(order.iter().map(|&i| Ok(rows[i as usize].take())), cx)
}

/// U, with its rows in this order.
fn of_rows(
    log: &[RowOperation],
    order: &[u32],
    inverses: bool,
    cx: &Context,
) -> Result<Multiplier> {
    let mut rows = Rows::units(0..order.len() as u32, cx)?;
    for RowOperation { target, source, factor } in log {
        let mut row = rows[*target as usize].take();
        row.add(factor, &rows[*source as usize], &Ring::INTEGERS, cx)?;
        rows[*target as usize] = row;
    }
    let forward = picked(rows, order, cx)?;
    if !inverses {
        return Ok(Multiplier { forward, backward: None });
    }
    // In the transposed inverse, the source of an operation loses that multiple of the target.
    let (mut rows, mut sums) =
        (Rows::units(0..order.len() as u32, cx)?, Sums::new(order.len(), cx)?);
    for run in log.chunk_by(|a, b| a.source == b.source) {
        let multiples = run.iter().map(|operation| (&operation.factor, operation.target));
        subtract(&mut rows, run[0].source, multiples, &mut sums, cx)?;
    }
    Ok(Multiplier { forward, backward: Some(picked(rows, order, cx)?) })
}

/// Vᵀ, with its rows in this order.
fn of_cols(steps: &Steps, order: &[u32], inverses: bool, cx: &Context) -> Result<Multiplier> {
    let forward = extend(&Rows::units(order.iter().copied(), cx)?, &[], steps, cx)?;
    if !inverses {
        return Ok(Multiplier { forward, backward: None });
    }
    // A substitution gives its column by the others. What is left of it is a relation, or the new
    // generator.
    let (mut rows, mut sums) =
        (Rows::units(0..steps.given() as u32, cx)?, Sums::new(steps.given(), cx)?);
    for (k, step) in steps.substitutions.iter().enumerate() {
        let new = steps.new_column(k);
        let others = step.entries.iter().filter(|entry| Some(entry.col) != new);
        subtract(&mut rows, step.id, others.map(|entry| (&entry.value, entry.col)), &mut sums, cx)?;
        if new.is_some() {
            let generator = rows[step.id as usize].take();
            rows.push(generator, cx)?;
        }
    }
    Ok(Multiplier { forward, backward: Some(picked(rows, order, cx)?) })
}

impl Multiplier {
    fn both(&mut self) -> impl Iterator<Item = &mut Rows> {
        std::iter::once(&mut self.forward).chain(&mut self.backward)
    }

    /// Applies a multiplier of the core, whose rows start at `first`.
    fn follow(
        &mut self,
        first: usize,
        forward: DenseView,
        backward: Option<DenseView>,
        cx: &Context,
    ) -> Result<()> {
        for (rows, by) in self.both().zip(std::iter::once(forward).chain(backward)) {
            let rows = &mut rows[first..first + by.rows()];
            let cols = rows.iter().flat_map(Row::cols).max().map_or(0, |last| last + 1);
            let old = Rows::collect(rows.iter_mut().map(|row| Ok(row.take())), cx)?;
            let mut old = Block::whole(old, cols, cx)?;
            let new = product(by, old.take_dense(cx)?.view(), cx)?;
            for (k, row) in rows.iter_mut().enumerate() {
                *row = row_of(0, new.row(k), &old.cols, cx)?;
            }
        }
        Ok(())
    }

    /// The matrices of this size, in which the zero lines of the input come last.
    fn write(
        self,
        places: &[usize],
        size: usize,
        cx: &Context,
    ) -> Result<(Stored, Option<Stored>)> {
        let whole = |rows: Rows| {
            let mut result =
                Sparse::with_room(size, size, rows.entries() + size - places.len(), cx)?;
            for row in rows {
                write(&row.entries, |j| places[j as usize], &mut result, cx)?;
            }
            complement(places, size)
                .try_for_each(|j| write_single(j, &Int::ONE, &mut result, cx))?;
            Result::Ok(Stored::from(result))
        };
        Ok((whole(self.forward)?, self.backward.map(whole).transpose()?))
    }
}
