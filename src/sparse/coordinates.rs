//! Coordinates of the group that an elimination over Z leaves, as a product of cyclic groups.
//!
//! A tall core is replaced by a few more combinations of its rows than it has columns. Their
//! lattice is inside that of the core, and equals it when every row has coordinates zero. Rows that
//! do not are added.

use super::blocks::{self, Block};
use super::convert::{push_sizes, row_of};
use super::origin::Trace;
use super::replay::extend;
use super::ring::Ring;
use super::rows::{Row, Rows};
use super::state::Elimination;
use super::steps::Steps;
use super::sums::Sums;
use super::survey::Survey;
use crate::integer::{Cofactors, Int, divisibility_chain_with};
use crate::matrix::answers::CokernelMap;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::strategy::{self, Attempt, done};
use rug::Integer;

/// A tall core is replaced by this many combinations beyond its columns. Each halves the chance
/// that a prime is missed.
const SPARE_ROWS: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    All,
    /// The torsion may be left out. The free coordinates are a basis of the null space.
    Free,
}

/// Each coordinate is a row: its values on the columns that are left.
#[derive(Default)]
pub struct Coordinates {
    /// The orders of the finite factors, all above 1, and their coordinates.
    pub orders: Buffer<Int>,
    pub torsion: Rows,
    pub free: Rows,
}

impl Coordinates {
    pub fn of<'a>(
        mut all: Elimination,
        tall: Option<Survey>,
        wanted: Wanted,
        cx: &'a Context,
    ) -> Attempt<'a, (Steps, Self)> {
        let trace = all.take_trace(cx)?;
        let mut is_bound = cx.zeroed::<bool>(all.steps.cols())?;
        let rows = if tall.is_some() { &[][..] } else { &all.rows };
        all.diagonal.iter().chain(rows).flat_map(Row::cols).for_each(|j| is_bound[j] = true);
        tall.iter().flat_map(|survey| &survey.sources).for_each(|&j| is_bound[j as usize] = true);
        let unbound = all.steps.remaining(0, cx)?.into_iter().filter(|&j| !is_bound[j as usize]);
        let mut rest = Self { free: Rows::units(unbound, cx)?, ..Self::default() };
        for entry in std::mem::take(&mut all.diagonal).into_iter().flat_map(|row| row.entries) {
            if !entry.value.is_unit() {
                rest.add_torsion(entry.value.abs(), Row::unit(entry.col, cx)?, cx)?;
            }
        }
        if let Some(survey) = tall {
            let (places, count) =
                (survey.distinct.iter().copied(), survey.sources.len() + SPARE_ROWS);
            let sums =
                Sums::new(all.steps.cols(), cx)?.scatter(&all.rows, places, count, None, cx)?;
            return of_tall(all, survey, trace, sums, rest, cx);
        }
        let Elimination { steps, rows, .. } = all;
        let add = move |mut found: Self, mut block: Block| {
            if wanted == Wanted::Free {
                let matrix = trace.take_block(&mut block, cx)?;
                return strategy::kernel(matrix.transposed(), move |basis: Grid<Integer>| {
                    (0..basis.rows()).try_for_each(|i| {
                        found.free.push(row_of(0, basis.row(i), &block.cols, cx)?, cx)
                    })?;
                    done(found)
                });
            }
            strategy::cokernel(trace.take_reordered(&mut block, cx)?, move |map| {
                found.add_map(map, &block.cols, cx)?;
                done(found)
            })
        };
        blocks::fold(blocks::split(rows, steps.cols(), cx)?.into_iter(), rest, add)?
            .then(|found| done((steps, found)))
    }

    fn add_torsion(&mut self, order: Int, coordinate: Row, cx: &Context) -> Result<()> {
        self.orders.push(order, cx)?;
        self.torsion.push(coordinate, cx)
    }

    fn add_map(&mut self, map: CokernelMap, cols: &[u32], cx: &Context) -> Result<()> {
        let columns = map.images.view().transposed();
        (0..columns.rows()).try_for_each(|k| {
            match (map.torsion.get(k), row_of(0, columns.row(k), cols, cx)?) {
                (Some(order), row) => self.add_torsion(Int::new(order, cx)?, row, cx),
                (None, row) => self.free.push(row, cx),
            }
        })
    }

    /// The orders as GMP integers.
    pub fn torsion_orders(&self, cx: &Context) -> Result<Buffer<Integer>> {
        let mut orders = cx.buffer(self.orders.len())?;
        push_sizes(&self.orders, &mut orders, cx).map(|()| orders)
    }

    /// The same group with orders that increase, each dividing the next.
    ///
    /// With s·a + t·b = g, the map (x, y) ↦ (x + s·(a/g)·(y − x), y − x) takes Z/a × Z/b onto
    /// Z/lcm × Z/g, and these have the same order.
    pub fn into_chain(mut self, cx: &Context) -> Result<Self> {
        // With the largest first, orders that divide each other already need no step.
        (0..).zip(self.torsion.iter_mut()).for_each(|(k, row)| row.id = k);
        let order = |row: &Row| &self.orders[row.id as usize];
        self.torsion.sort_unstable_by(|x, y| order(y).cmp_abs(order(x)).then(y.id.cmp(&x.id)));
        self.orders.sort_unstable_by(|a, b| b.cmp_abs(a));
        let mut cofactors = Cofactors::default();
        let entries = self.torsion_orders(cx)?;
        let merge = &mut |places: [usize; 2], [a, b]: [&Integer; 2]| {
            let [x, y] = self.torsion.get_disjoint_mut(places).expect("two places in the chain");
            let a = Int::new(a, cx)?;
            cofactors.find(&a, &Int::new(b, cx)?, cx)?;
            let Cofactors { gcd, s, u, v, .. } = &cofactors;
            y.add(&-Int::ONE, x, &Ring::INTEGERS, cx)?;
            x.add(&s.times(v, cx)?, y, &Ring::modulo(a.times(u, cx)?), cx)?;
            y.scale(&Int::ONE, &Ring::modulo(gcd.copy(cx)?), cx)
        };
        let orders = divisibility_chain_with(entries.into_vec(), merge, cx)?;
        let mut chain = Self { free: self.free, ..Self::default() };
        for (order, coordinate) in orders.iter().zip(self.torsion.into_iter().rev()) {
            if *order != 1 {
                chain.add_torsion(Int::new(order, cx)?, coordinate, cx)?;
            }
        }
        Ok(chain)
    }

    /// The values of the coordinates on the columns of the matrix: torsion first, from 0 to its
    /// order.
    pub fn extend(self, steps: &Steps, cx: &Context) -> Result<Rows> {
        let Self { orders, torsion: mut vectors, free } = self;
        vectors.extend(free, cx)?;
        let mut vectors = extend(&vectors, &orders, steps, cx)?;
        vectors
            .iter_mut()
            .zip(&orders)
            .try_for_each(|(row, order)| row.make_positive(order, cx))?;
        Ok(vectors)
    }
}

/// The `rows` are combinations of those of the elimination, and like those not up to date.
fn of_tall<'a>(
    all: Elimination,
    survey: Survey,
    trace: Trace,
    mut rows: Rows,
    mut rest: Coordinates,
    cx: &'a Context,
) -> Attempt<'a, (Steps, Coordinates)> {
    let core = trace.updated(all.updated(&rows, cx)?, &rows, &survey.sources, cx)?;
    strategy::cokernel(core, move |map| {
        let mut found = Coordinates::default();
        found.add_map(map, &survey.sources, cx)?;
        let mut outside = survey.outside(&all, &found.torsion, &found.orders, cx)?;
        if outside.is_empty() {
            outside = survey.outside(&all, &found.free, &[], cx)?;
        }
        if outside.is_empty() {
            rest.orders.extend(found.orders, cx)?;
            rest.torsion.extend(found.torsion, cx)?;
            rest.free.extend(found.free, cx)?;
            return done((all.steps, rest));
        }
        let spread = outside.iter().step_by(outside.len().div_ceil(rows.len() / 2 + 1));
        rows.extend(all.rows.copies(spread.copied(), cx)?, cx)?;
        of_tall(all, survey, trace, rows, rest, cx)
    })
}
