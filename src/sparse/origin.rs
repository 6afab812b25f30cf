//! The rows from which an elimination over Z has reached its core.
//!
//! The core takes them along to the dense code, whose proof they shorten: see
//! [`crate::massager::complement`]. If all pivots were ±1, each minor of the core is one of the matrix.
//! Euclid's algorithm mixes the rows and columns, and keeps only the determinant of the whole.

use super::blocks::Block;
use super::lanes::double;
use super::rows::{Entry, Row, Rows};
use super::steps::Steps;
use crate::massager::complement::{Complement, Origin, Pivots, ShortRows};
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
    /// Whether a row may have gained a multiple of one that has not become a pivot's.
    pub has_mixed_rows: bool,
}

impl Snapshot {
    /// `None` if the rows cannot be told by their ids.
    pub fn new(rows: &Rows, cx: &Context) -> Result<Option<Self>> {
        if !rows.is_sorted_by(|a, b| a.id < b.id) {
            return Ok(None);
        }
        let (matrix, ids) = (short(rows, cx)?, cx.collect(rows.iter().map(|row| row.id))?);
        Ok(Some(Self { matrix, ids, has_mixed_rows: false }))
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
}

impl Trace {
    /// For an elimination that has taken these steps, and has set these `diagonal` entries aside.
    pub fn new(snapshot: Snapshot, steps: &Steps, diagonal: &Rows, cx: &Context) -> Result<Self> {
        let (Snapshot { matrix, ids, has_mixed_rows }, width) = (snapshot, steps.given());
        let (places, divisor_bits) = if !has_mixed_rows && steps.cols() == width {
            (
                cx.collect(steps.pivots.iter().map(|pivot| (place(&ids, pivot.row), pivot.col)))?,
                None,
            )
        } else if ids.len() == width {
            let leading = 0..(steps.pivots.len() + diagonal.len()) as u32;
            (cx.collect(leading.map(|i| (i, i)))?, Some(least_log(diagonal)))
        } else {
            return Ok(Self(None));
        };
        let pivots = Arc::new(Pivots { matrix, width, places, divisor_bits });
        Ok(Self(Some(Known { pivots, ids })))
    }

    /// Moves the rows of a block of the core into a dense matrix.
    pub fn take_block(&self, block: &mut Block, cx: &Context) -> Result<Complement> {
        let origin = self.0.as_ref().map(|known| known.of_block(block, cx)).transpose()?;
        let cells = packed(std::mem::take(&mut block.rows), &block.cols, cx)?;
        Ok(Complement::new(cells, origin.flatten()))
    }

    /// The dense matrix of `rows`, which are `stale` brought up to date.
    pub fn updated(
        &self,
        rows: Rows,
        stale: &Rows,
        cols: &[u32],
        cx: &Context,
    ) -> Result<Complement> {
        let origin = match &self.0 {
            Some(Known { pivots, .. }) if pivots.divisor_bits.is_none() => {
                let (rows, cols) = (short(stale, cx)?, cx.collect(cols.iter().copied())?);
                Some(Origin { pivots: pivots.clone(), rows, cols })
            }
            _ => None,
        };
        Ok(Complement::new(packed(rows, cols, cx)?, origin))
    }
}

impl Known {
    fn of_block(&self, block: &Block, cx: &Context) -> Result<Option<Origin>> {
        let (pivots, rest) = (self.pivots.clone(), self.pivots.places.len()..self.pivots.width);
        let (places, cols) = if pivots.divisor_bits.is_none() {
            let places = block.rows.iter().map(|row| place(&self.ids, row.id));
            (cx.collect(places)?, cx.collect(block.cols.iter().copied())?)
        } else if block.rows.len() == rest.len() && block.cols.len() == rest.len() {
            let rest = rest.map(|i| i as u32);
            (cx.collect(rest.clone())?, cx.collect(rest)?)
        } else {
            return Ok(None);
        };
        let mut rows = ShortRows::default();
        for i in places {
            rows.push(pivots.matrix.row(i as usize).iter().copied(), cx)?;
        }
        Ok(Some(Origin { pivots, rows, cols }))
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

fn place(ids: &[u32], id: u32) -> u32 {
    ids.binary_search(&id).expect("the row was in the snapshot") as u32
}

/// The rows written out on `cols`, which increase and hold all their entries.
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
            None => trace.take_block(&mut Block::whole(all.rows, all.steps.cols(), cx)?, cx),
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
            for order in [1, 3, a.rows()].map(|order| order.min(a.rows()).min(a.cols())) {
                let part = a.row_range(a.rows() - order..a.rows()).col_range(0..order);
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
        assert!(tight.iter().all(|&count| count >= 2), "{tight:?}");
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
