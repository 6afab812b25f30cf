//! The rows from which an elimination over Z has reached its core by pivots ±1 alone.
//!
//! The core takes them along to the dense code, whose proof they shorten: see
//! [`crate::massager::complement`].

use super::blocks::Block;
use super::lanes::double;
use super::rows::{Row, Rows};
use super::steps::Steps;
use crate::massager::complement::{Complement, Origin, Pivots, ShortRows};
use crate::matrix::packed::{Packed, Packer};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use std::sync::Arc;

/// About the nanoseconds that writing a cell of a core takes.
const CELL_WORK: usize = 10;

/// A copy of rows that are up to date, and the state of the elimination at that time.
pub struct Snapshot {
    matrix: ShortRows,
    /// The id of each row, increasing.
    ids: Buffer<u32>,
    pivots: usize,
    cols: usize,
}

impl Snapshot {
    /// `None` modulo N, or if an entry is long.
    pub fn new(rows: &Rows, steps: &Steps, cx: &Context) -> Result<Option<Self>> {
        if steps.ring.is_modular() || !rows.is_sorted_by(|a, b| a.id < b.id) {
            return Ok(None);
        }
        let ids = cx.collect(rows.iter().map(|row| row.id))?;
        let (pivots, cols) = (steps.pivots.len(), steps.cols());
        Ok(short(rows, cx)?.map(|matrix| Self { matrix, ids, pivots, cols }))
    }
}

fn short(rows: &Rows, cx: &Context) -> Result<Option<ShortRows>> {
    let mut matrix = ShortRows::with_room(rows.len(), rows.entries(), cx)?;
    for row in rows.iter() {
        if !row.values().all(|x| double(x).is_some()) {
            return Ok(None);
        }
        matrix.push(row.entries.iter().map(|x| (x.col, x.value.low_word() as f64)), cx)?;
        row.count_pass(cx)?;
    }
    Ok(Some(matrix))
}

/// The pivots since a snapshot, if there is one and those were the only steps, and the ids of its rows.
#[derive(Default)]
pub struct Trace(Option<(Arc<Pivots>, Buffer<u32>)>);

impl Trace {
    /// No row may have gained a multiple of another since the snapshot, but of a pivot's.
    pub fn new(snapshot: Option<Snapshot>, steps: &Steps, cx: &Context) -> Result<Self> {
        let snapshot = snapshot.filter(|then| then.cols == steps.cols());
        let Some(Snapshot { matrix, ids, pivots, cols: width }) = snapshot else {
            return Ok(Self(None));
        };
        let new = &steps.pivots[pivots..];
        let substitutions = &steps.substitutions[steps.substitutions.len() - new.len()..];
        let pairs = new.iter().zip(substitutions);
        let places = cx.collect(pairs.map(|(pivot, step)| (place(&ids, pivot.row), step.id)))?;
        Ok(Self(Some((Arc::new(Pivots { matrix, width, places }), ids))))
    }

    /// Moves the rows of a block of the core into a dense matrix.
    pub fn take_block(&self, block: &mut Block, cx: &Context) -> Result<Complement> {
        let mut before = ShortRows::default();
        if let Some((pivots, ids)) = &self.0 {
            for row in block.rows.iter() {
                before.push(pivots.matrix.row(place(ids, row.id) as usize).iter().copied(), cx)?;
            }
        }
        self.complement(std::mem::take(&mut block.rows), Some(before), &block.cols, cx)
    }

    /// The dense matrix of `rows`, which are `stale` brought up to date.
    pub fn updated(
        &self,
        rows: Rows,
        stale: &Rows,
        cols: &[u32],
        cx: &Context,
    ) -> Result<Complement> {
        self.complement(rows, short(stale, cx)?, cols, cx)
    }

    fn complement(
        &self,
        rows: Rows,
        before: Option<ShortRows>,
        cols: &[u32],
        cx: &Context,
    ) -> Result<Complement> {
        let origin = self.0.as_ref().zip(before).map(|((pivots, _), rows)| {
            cx.collect(cols.iter().copied()).map(|cols| Origin {
                pivots: pivots.clone(),
                rows,
                cols,
            })
        });
        Ok(Complement::new(packed(rows, cols, cx)?, origin.transpose()?))
    }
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
    use crate::matrix::gmp::bits;
    use crate::matrix::grid::Grid;
    use crate::matrix::oracle;
    use crate::matrix::testing::seeded;
    use crate::runtime::memory::audit::audit;
    use crate::sparse::convert::Triplets;
    use crate::sparse::ring::Ring;
    use crate::sparse::state::Elimination;
    use rug::Integer;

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
                let found = minor.bits(usize::MAX, cx).unwrap().unwrap();
                assert!(found >= actual, "{round}");
                tight[round % 3] += usize::from(actual > 9 && found < actual + 4);
            }
            let copy = a.entry(0, 0).clone();
            assert!(
                !core.traces(&copy) && core.minor([Some(&copy)].into_iter(), cx).unwrap().is_none()
            );
        }
        assert!(tight.iter().all(|&count| count >= 4), "{tight:?}");
    }

    #[test]
    fn memory() {
        let a = scattered(400, 400, &[1, -1, 3], &Context::new(&seeded(2)));
        let findings = audit(&|cx| {
            let core = core(&a, cx)?;
            let order = core.view().rows().min(core.view().cols());
            let minor = core.minor((0..order).map(|k| Some(core.view().entry(k, k))), cx)?;
            minor.expect("it has an origin").bits(usize::MAX, cx).map(drop)
        });
        assert_eq!(findings.first().map(|finding| (&finding.fault, &finding.stack)), None);
    }
}
