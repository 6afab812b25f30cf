//! Generators of a cokernel: vectors that its map takes to the unit vectors.

use crate::matrix::answers::CokernelMap;
use crate::matrix::assembly::Assembly;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::plan::features::Input;
use crate::plan::table::*;
use crate::plan::{Planner, handover};
use crate::runtime::error::Result;
use crate::sparse::homology::presentation;
use crate::strategy::Attempt;
use rug::Integer;

/// The sparse row is taken exactly where the cokernel's is, so both rows invert the cokernel's map.
/// That map rests on random choices, which must not depend on the route of earlier steps.
#[rustfmt::skip]
const GENERATORS: Table<Stored> = Table { operation: "generators", rows: &[
    row(SPARSE, "sparse elimination", is_mostly_zeros, from_survivors),
    row(ANY, "whole map", always, from_whole_map),
]};

fn from_survivors<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    p.cx.restart_random();
    presentation(p.a, handover::if_filled_or_swollen(p), p.cx)?.then(|(map, survivors)| {
        sure(survivors.in_columns(p.planner.preimages(&map)?.view(), p.cx))
    })
}

fn from_whole_map<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    p.cx.restart_random();
    sure(p.planner.preimages(&p.planner.cokernel(p.a)?))
}

impl Planner<'_> {
    /// A generator for each summand of the cokernel, torsion first.
    pub(super) fn generators(self, a: MatrixView<'_>) -> Result<Stored> {
        GENERATORS.run(&self.for_any_memory().input(a)?)
    }

    /// A basis of the cokernel modulo the prime `p`: the unit vectors at the pivots of the right
    /// kernel, which is its dual space.
    pub(super) fn generators_modulo(self, a: MatrixView<'_>, p: &Integer) -> Result<Stored> {
        let (cx, dual) = (self.cx, self.kernel_modulo(a.transposed(), p)?);
        let dual = dual.view();
        let mut generators = Assembly::new(dual.rows(), dual.cols(), true, cx)?;
        for i in 0..dual.rows() {
            let (j, one) = dual.row_nonzeros(i).next().expect("a Howell form has no zero row");
            generators.put((i, j), one, cx)?;
            cx.poll_at(i)?;
        }
        generators.finish(cx)
    }

    /// X with X·images = I in the group. Most coordinates have a row of the map that is their unit
    /// vector. A system is solved for the others alone, and those rows then cancel what it adds.
    fn preimages(self, map: &CokernelMap<Stored>) -> Result<Stored> {
        let (cx, images) = (self.cx, map.images.view());
        let mut unit_rows = cx.filled(images.cols(), None)?;
        for i in 0..images.rows() {
            let mut row = images.row_nonzeros(i);
            if let (Some((k, x)), None) = (row.next(), row.next())
                && *x == 1
            {
                unit_rows[k].get_or_insert(i);
            }
            cx.poll_at(i)?;
        }
        let others = cx.collect((0..images.cols()).filter(|&k| unit_rows[k].is_none()))?;
        let partial = self.preimages_in(map, &others)?;
        let mut x = Assembly::new(images.cols(), images.rows(), true, cx)?;
        for (r, k, excess) in self.product(partial.view(), images)?.view().nonzeros() {
            unit_rows[k].map_or(Ok(()), |i| x.put((others[r], i), &excess.as_neg(), cx))?;
            cx.poll()?;
        }
        x.take(partial, &|r, i| Some((others[r], i)), cx)?;
        let one = Integer::from(1);
        for (k, row) in unit_rows.iter().enumerate() {
            row.map_or(Ok(()), |i| x.put((k, i), &one, cx))?;
            cx.poll_at(k)?;
        }
        x.finish(cx)
    }

    /// X with X·images = I in these `coordinates`, which increase. It is the canonical solution, so it
    /// does not use a row that is zero in all of them.
    fn preimages_in(self, map: &CokernelMap<Stored>, coordinates: &[usize]) -> Result<Stored> {
        let (cx, images, count) = (self.cx, map.images.view(), coordinates.len());
        let finite = coordinates.partition_point(|&k| k < map.torsion.len());
        let mut system = Assembly::new(images.rows() + finite, count, true, cx)?;
        system.copy(images, &|i, k| Some((i, coordinates.binary_search(&k).ok()?)), cx)?;
        for (r, &k) in coordinates[..finite].iter().enumerate() {
            system.put((images.rows() + r, r), &map.torsion[k], cx)?;
        }
        let solution =
            self.solve(system.finish(cx)?.view(), Stored::identity(count, cx)?.view())?;
        let mut x = Assembly::new(count, images.rows(), true, cx)?;
        let without_orders = |r, i| (i < images.rows()).then_some((r, i));
        x.take(solution.expect("the map is onto"), &without_orders, cx)?;
        x.finish(cx)
    }
}
