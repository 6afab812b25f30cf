//! The rows from which an elimination over Z has reached its core.
//!
//! The core takes them along to the dense code, whose proof they shorten: see
//! [`crate::massager::complement`]. Call a row or a column *mixed* if Euclid's algorithm has added
//! a multiple of it to another. A submatrix that holds all pivots and all mixed lines has met only
//! operations within itself, so it has kept its determinant.

use super::blocks::Block;
use super::lanes::double;
use super::rows::{Entry, Row, Rows};
use super::steps::Steps;
use crate::massager::complement::{Complement, Line, Origin, Pivots, ShortRows};
use crate::matrix::packed::{Packed, Packer};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use std::sync::Arc;

/// About the nanoseconds that writing a cell of a core takes.
const CELL_WORK: usize = 10;

/// A copy of the rows as they came.
pub struct Snapshot {
    matrix: ShortRows,
    /// The id of each row, increasing.
    ids: Buffer<u32>,
}

impl Snapshot {
    /// `None` if the rows cannot be told by their ids.
    pub fn new(rows: &Rows, cx: &Context) -> Result<Option<Self>> {
        if !rows.is_sorted_by(|a, b| a.id < b.id) {
            return Ok(None);
        }
        let (matrix, ids) = (short(rows, cx)?, cx.collect(rows.iter().map(|row| row.id))?);
        Ok(Some(Self { matrix, ids }))
    }
}

fn short(rows: &Rows, cx: &Context) -> Result<ShortRows> {
    let mut matrix = ShortRows::with_room(rows.len(), rows.entries(), cx)?;
    let term = |entry: &Entry| (entry.col, double(&entry.value).unwrap_or(f64::INFINITY));
    for row in rows.iter() {
        matrix.push(row.entries.iter().map(term), cx)?;
        row.count_pass(cx)?;
    }
    Ok(matrix)
}

/// The way from a snapshot to the core, or nothing if that is not known.
#[derive(Default)]
pub struct Trace(Option<Known>);

struct Known {
    pivots: Arc<Pivots>,
    ids: Buffer<u32>,
    /// The line of the matrix for each row of the snapshot, and for each column of the elimination.
    rows: Buffer<Line>,
    cols: Buffer<Line>,
    has_mixed_lines: bool,
}

impl Trace {
    /// For an elimination that has taken these steps, and has set these `diagonal` entries aside.
    pub fn new(snapshot: Snapshot, steps: &Steps, diagonal: &Rows, cx: &Context) -> Result<Self> {
        let (Snapshot { matrix, ids }, width) = (snapshot, steps.given());
        let lines =
            |count| cx.collect((0..count as u32).map(|index| Line { index, is_mixed: false }));
        let (mut rows, mut cols) = (lines(ids.len())?, lines(steps.cols())?);
        steps.mixed_rows.iter().for_each(|&id| rows[place(&ids, id)].is_mixed = true);
        for new in width..steps.cols() {
            let index = steps.origin(new as u32);
            (cols[new], cols[index as usize].is_mixed) = (Line { index, is_mixed: true }, true);
        }
        let units = steps.pivots.iter().map(|pivot| (pivot.row, pivot.col));
        let alone = diagonal.iter().map(|row| (row.id, row.lead().col));
        let places = units.chain(alone).map(|(id, j)| [rows[place(&ids, id)], cols[j as usize]]);
        let mixed = rows.iter().chain(&cols[..width]).filter(|line| line.is_mixed).count();
        let (places, bits) = (cx.collect(places)?, least_log(diagonal));
        let unplaced = mixed - places.iter().flatten().filter(|line| line.is_mixed).count();
        let pivots = Arc::new(Pivots { matrix, width, places, bits, unplaced });
        Ok(Self(Some(Known { pivots, ids, rows, cols, has_mixed_lines: mixed > 0 })))
    }

    /// Moves the rows of a block of the core into a dense matrix.
    pub fn take_block(&self, block: &mut Block, cx: &Context) -> Result<Complement> {
        let origin = |known: &Known| {
            let rows = block.rows.iter().map(|row| known.rows[place(&known.ids, row.id)]);
            known.origin(None, cx.collect(rows)?, &block.cols, cx)
        };
        let origin = self.0.as_ref().map(origin).transpose()?;
        Ok(Complement::new(packed(std::mem::take(&mut block.rows), &block.cols, cx)?, origin))
    }

    /// The same, in an order that keeps the mixed lines in the nonsingular submatrix of the dense
    /// code. That leaves out the last rows, and columns at either end. The block keeps the new order.
    pub fn take_reordered(&self, block: &mut Block, cx: &Context) -> Result<Complement> {
        if let Some(Known { ids, rows, cols, has_mixed_lines: true, .. }) = &self.0 {
            block.rows.sort_unstable_by_key(|row| (!rows[place(ids, row.id)].is_mixed, row.id));
            // A mixed column has a new index, and those are the last. They move to the middle.
            let half = block.cols.partition_point(|&j| !cols[j as usize].is_mixed) / 2;
            for row in block.rows.iter_mut() {
                let before = row.entries.partition_point(|entry| entry.col < block.cols[half]);
                row.entries.rotate_left(before);
                row.count_pass(cx)?;
            }
            block.cols.rotate_left(half);
        }
        self.take_block(block, cx)
    }

    /// The dense matrix of `rows`, which are `stale` brought up to date.
    pub fn updated(
        &self,
        rows: Rows,
        stale: &Rows,
        cols: &[u32],
        cx: &Context,
    ) -> Result<Complement> {
        let origin = |known: &Known| {
            let lines = (0..stale.len() as u32).map(|index| Line { index, is_mixed: false });
            known.origin(Some(short(stale, cx)?), cx.collect(lines)?, cols, cx)
        };
        let origin =
            self.0.as_ref().filter(|known| !known.has_mixed_lines).map(origin).transpose()?;
        Ok(Complement::new(packed(rows, cols, cx)?, origin))
    }
}

impl Known {
    fn origin(
        &self,
        sums: Option<ShortRows>,
        rows: Buffer<Line>,
        cols: &[u32],
        cx: &Context,
    ) -> Result<Origin> {
        let cols = cx.collect(cols.iter().map(|&j| self.cols[j as usize]))?;
        Ok(Origin { pivots: self.pivots.clone(), sums, rows, cols })
    }
}

/// A b for which the product of the entries is at least 2ᵇ in size. It keeps a leading word of the
/// product, and rounds down.
fn least_log(diagonal: &Rows) -> usize {
    let (top, dropped) = diagonal.iter().flat_map(Row::values).fold((1, 0), |(top, dropped), x| {
        let Some(word) = x.word() else { return (top, dropped + x.bits() - 1) };
        let product: u128 = top * u128::from(word.unsigned_abs());
        let excess = product.ilog2().saturating_sub(63) as usize;
        (product >> excess, dropped + excess)
    });
    dropped + top.ilog2() as usize
}

fn place(ids: &[u32], id: u32) -> usize {
    ids.binary_search(&id).expect("the row was in the snapshot")
}

/// The rows written out on `cols`, which hold all their entries, in the same order.
fn packed(rows: Rows, cols: &[u32], cx: &Context) -> Result<Packed> {
    let limbs = rows.iter().flat_map(Row::values).map(|x| x.limbs(&mut 0).len()).sum();
    let mut cells = Packer::with_room(rows.len(), cols.len(), limbs, cx)?;
    for row in rows {
        let mut entries = row.entries.iter().peekable();
        for &j in cols {
            match entries.next_if(|entry| entry.col == j) {
                Some(entry) => cells.push(entry.value.limbs(&mut 0), entry.value.is_negative()),
                None => cells.push_zeros(1),
            }
        }
        cx.spend(CELL_WORK * cols.len())?;
    }
    Ok(cells.finish())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::integer::Int;
    use crate::matrix::gmp::bits;
    use crate::matrix::grid::Grid;
    use crate::matrix::oracle;
    use crate::matrix::testing::{seeded, two_to};
    use crate::runtime::memory::audit::audit;
    use crate::sparse::convert::Triplets;
    use crate::sparse::ring::Ring;
    use crate::sparse::state::Elimination;
    use rug::Integer;
    use rug::ops::Pow;

    /// Each row has up to five of these values.
    fn scattered(rows: usize, cols: usize, values: &[i32], cx: &Context) -> Grid<Integer> {
        let mut a = Grid::<Integer>::zeros(rows, cols);
        for (i, k) in (0..rows).flat_map(|i| (0..5).map(move |k| (i, k))) {
            let j = if k == 0 { i % cols } else { cx.random_below(cols as u64) as usize };
            a[(i, j)] = values[cx.random_below(values.len() as u64) as usize].into();
        }
        a
    }

    fn core(a: &Grid<Integer>, cx: &Context) -> Result<Complement> {
        let rows = Triplets::new(a.view().into(), cx)?.compact(cx)?.rows;
        let (mut all, tall) = Elimination::run(rows, a.cols(), &Ring::INTEGERS, cx)?;
        let trace = all.take_trace(cx)?;
        match tall {
            Some(survey) => {
                trace.updated(all.updated(&all.rows, cx)?, &all.rows, &survey.sources, cx)
            }
            None => trace.take_reordered(&mut Block::whole(all.rows, all.steps.cols(), cx)?, cx),
        }
    }

    #[test]
    fn the_minors_of_a_core_are_bounded_through_its_origin() {
        let options = seeded(1);
        let (cx, mut tight) = (&Context::new(&options), [0; 3]);
        for round in 0..27 {
            let values = [&[1, -1, 1, 4][..], &[1, 2, -3, 5, 7], &[2, -3, 4, 5]][round % 3];
            let core = core(&scattered([90, 80, 200][round / 3 % 3], 90, values, cx), cx).unwrap();
            let a = [core.view(), core.view().transposed(), core.view().upside_down()][round / 9];
            let side = a.rows().min(a.cols());
            for order in [1, side.div_ceil(2), side.max(2) - 1, side] {
                let part = a.row_range(0..order).col_range(0..order);
                let diagonal = (0..order).map(|k| Some(part.entry(k, k)));
                let Some(minor) = core.minor(diagonal, cx).unwrap() else { continue };
                let actual = bits(&oracle::determinant(part));
                let found = minor.bits(99, usize::MAX, cx).unwrap().unwrap();
                assert!(found >= actual, "{round}");
                tight[round % 3] += usize::from(actual > 9 && found < actual + 4);
            }
            let copy = a.entry(0, 0).clone();
            assert!(
                !core.traces(&copy) && core.minor([Some(&copy)].into_iter(), cx).unwrap().is_none()
            );
        }
        assert!(tight.iter().all(|&count| count >= 8), "{tight:?}");
    }

    #[test]
    fn the_logarithm_of_a_diagonal_is_rounded_down() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        for (bits, less, count) in [(1, 0, 200), (2, 1, 200), (62, 0, 9), (63, 1, 9), (70, 0, 3)] {
            let x: Integer = less - two_to(bits);
            let row = |_| Row::new(0, [Int::new(&x, cx).map(|x| (0, x))], cx);
            let diagonal = Rows::collect((0..count).map(row), cx).unwrap();
            assert_eq!(least_log(&diagonal) + 1, x.pow(count).significant_bits() as usize);
        }
    }

    /// The first pivot is 1, and the core is one entry: 1 − 2·2ˣ.
    #[test]
    fn an_origin_is_used_only_if_its_entries_are_exact_and_have_swollen() {
        let options = seeded(3);
        let cx = &Context::new(&options);
        for (x, entry_bits, is_used) in
            [(8, 19, true), (9, 19, false), (51, 99, true), (52, 99, false)]
        {
            let entry = |i, j| if i == j { 1.into() } else { two_to([x, 1][i]) };
            let rows = Triplets::new(Grid::from_fn(2, 2, entry).view().into(), cx).unwrap();
            let mut all = Elimination::new(rows.compact(cx).unwrap().rows, 2, &Ring::INTEGERS);
            all.snapshot = Snapshot::new(&all.rows, cx).unwrap();
            all.steps.eliminate(all.rows[0].take(), 0, cx).unwrap();
            all.rows.drop_zeros();
            let (trace, rows) = (all.take_trace(cx).unwrap(), all.updated(&all.rows, cx).unwrap());
            let core = trace.updated(rows, &all.rows, &[1], cx).unwrap();
            let minor = core.minor([Some(core.view().entry(0, 0))].into_iter(), cx).unwrap();
            let found = minor.unwrap().bits(entry_bits, usize::MAX, cx).unwrap();
            assert_eq!(found.map(|bits| bits > x), is_used.then_some(true), "{x}");
        }
    }

    #[test]
    fn memory() {
        let a = scattered(400, 400, &[1, -1, 3], &Context::new(&seeded(2)));
        let findings = audit(&|cx| {
            let core = core(&a, cx)?;
            let order = core.view().rows().min(core.view().cols());
            let minor = core.minor((0..order).map(|k| Some(core.view().entry(k, k))), cx)?;
            minor.expect("it has an origin").bits(99, usize::MAX, cx).map(drop)
        });
        assert_eq!(findings.first().map(|finding| (&finding.fault, &finding.stack)), None);
    }
}
