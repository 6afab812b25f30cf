//! Reduction of a basis that doubles can describe, by sweeps of windows side by side.
//!
//! A sweep reduces disjoint windows, and applies their transforms and rotations to the rest in matrix
//! products. Seysen's reduction follows, and the next sweep is shifted by half a window (Neumaier and
//! Stehlé; Ducas, Pulles and Stevens). A small window runs LLL. A large basis has large windows, which
//! run some sweeps of their own, so that products on all rows are rare. The result is an exact
//! unimodular matrix, whatever the rounding errors were.

use super::floats::largest;
use super::gram_schmidt::{GramSchmidt, fall, steepest};
use super::pace::Pace;
use super::seysen::{self, is_exact};
use super::window::{Change, MOST_ROWS, Window, is_out_of_order};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::{Block, BlockMut, Update, product, vectorized};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    /// A basis that is well conditioned: sweeps stop when they hardly flatten the profile.
    Rough,
    /// The Lovász condition with this δ.
    Reduced(f64),
}

/// The usual rows of a window. A basis of at most [`MOST_ROWS`] is one window.
const WINDOW: usize = 40;
/// The sweeps needed are quadratic in the number of windows, so those widen once there are this many.
const FEW_WINDOWS: usize = 6;
/// A basis with more rows than this is *large*. Seysen's reduction of it loses its precision after a sweep
/// that changes the profile by much, so its windows depend on how steep that is.
const MANY_ROWS: usize = 300;
/// A large basis gets the first of these widths over which its profile falls by at most the bits beside it,
/// and otherwise narrow windows.
const WINDOWS_AND_FALLS: [(usize, f64); 2] = [(128, 13.5), (WINDOW, 8.0)];
const NARROW_WINDOW: usize = 24;
/// A large basis is only roughly reduced once its profile falls by less than so many bits over so many rows.
const STEEPEST: (f64, usize) = (23.0, 160);
/// A round ends once its transform has entries of this size, which have used up its precision.
const GROWTH: f64 = (1 << 24) as f64;
/// The same for a round of large windows, each of whose sweeps adds more to the transform.
const GROWTH_BY_LARGE: f64 = (1 << 20) as f64;
/// The sweeps inside a large window end at a transform of this size, or after this many.
const GROWTH_INSIDE: f64 = (1 << 9) as f64;
const SWEEPS_INSIDE: usize = 12;
/// The coefficients are reduced again when they have grown by this factor, and at the end.
const SLACK: f64 = 4.0;
/// The δ of a rough reduction: for a small basis, and for a large one, whose profile must be flatter.
const ROUGH_DELTAS: [f64; 2] = [0.9, 0.99];
/// A rough reduction ends when two sweeps take fewer bits than this off the fall of the profile.
const LEAST_GAIN: f64 = 2.0;
/// A rough reduction may leave a fall of this many bits a row, for each of its δ, and [`SPARE_FALL`] more.
const SLOPES: [f64; 2] = [0.08, 0.062];
const SPARE_FALL: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    Finished,
    /// The rows are as well conditioned as after any sweep, but need another round.
    Paused,
    /// A transform grew too large. The coefficients mean nothing, and the rows stay as they were.
    Overflow,
}

pub struct Reduction {
    /// To be applied in this order.
    pub transforms: Vec<Grid<f64>>,
    pub end: End,
}

/// The bits by which the profile with these squares may become steeper before sweeps lose their precision.
pub fn spare_steepness(squares: &[f64]) -> f64 {
    if squares.len() > MANY_ROWS {
        STEEPEST.0 - steepest(squares, STEEPEST.1)
    } else {
        f64::INFINITY
    }
}

/// Sweeps until the goal is reached, or the precision of the coefficients is used up. `is_wary` follows an
/// overflow, and gives a large basis narrow windows.
pub fn reduce(
    basis: &mut GramSchmidt,
    goal: Goal,
    is_wary: bool,
    pace: &Pace,
    cx: &Context<'_>,
) -> Result<Reduction> {
    let (n, mut fallen) = (basis.rows(), fall(&basis.squares, &basis.shifts));
    let delta = match goal {
        Goal::Reduced(delta) => delta,
        Goal::Rough => ROUGH_DELTAS[usize::from(n > MANY_ROWS)],
    };
    let is_cut = |k: usize| k == 0 || basis.shifts[k] != basis.shifts[k - 1];
    let deltas = cx.collect((0..n).map(|k| if is_cut(k) { 0.0 } else { delta }))?;
    if n <= MOST_ROWS {
        pace.step(cx)?;
        let Some(change) = Window::reduce(basis.mu.block(), &basis.squares, &deltas, false, cx)?
        else {
            return Ok(Reduction { transforms: Vec::new(), end: End::Overflow });
        };
        basis.mu = change.mu;
        basis.squares.copy_from_slice(&change.squares);
        return Ok(Reduction { transforms: vec![change.transform], end: End::Finished });
    }
    let turn = pace.steps();
    let mut sweeps = Sweeps::new(&mut basis.mu, &mut basis.squares, &deltas, false, cx)?;
    let mut is_enough = |sweep: usize, squares: &[f64]| {
        pace.step(cx)?;
        Ok(goal == Goal::Rough && sweep > 0 && sweep.is_multiple_of(2) && {
            let before = std::mem::replace(&mut fallen, fall(squares, &basis.shifts));
            fallen > before - LEAST_GAIN
                && spare_steepness(squares) > 0.0
                && fallen < SLOPES[usize::from(n > MANY_ROWS)] * n as f64 + SPARE_FALL
        })
    };
    let end = sweeps.run(turn, is_wary, &mut is_enough, cx)?;
    Ok(Reduction {
        transforms: std::iter::once(sweeps.transform).chain(sweeps.last).collect(),
        end,
    })
}

struct Sweeps<'a> {
    mu: &'a mut Grid<f64>,
    squares: &'a mut [f64],
    /// The Lovász constant between each row and the one before.
    deltas: &'a [f64],
    transform: Grid<f64>,
    /// A transform that follows `transform`, and is kept apart since their product would not be exact.
    last: Option<Grid<f64>>,
    /// As in [`Change`], if these rows are a window of more.
    rotation: Option<Grid<f64>>,
    scratch: Grid<f64>,
}

/// A window's share of the rows.
struct Task<'a> {
    range: Range<usize>,
    mu: &'a mut [f64],
    squares: &'a mut [f64],
    transform: &'a mut [f64],
    scratch: &'a mut [f64],
    /// The window's rotation, once its transform has been applied.
    rotation: Option<Grid<f64>>,
}

fn size(grid: &Grid<f64>) -> f64 {
    vectorized(
        #[inline(always)]
        || largest(grid.cells()),
    )
}

impl<'a> Sweeps<'a> {
    fn new(
        mu: &'a mut Grid<f64>,
        squares: &'a mut [f64],
        deltas: &'a [f64],
        has_later_rows: bool,
        cx: &Context<'_>,
    ) -> Result<Self> {
        let n = squares.len();
        let (mut transform, scratch) = (cx.zeroed_grid(n, n)?, cx.zeroed_grid(n, n)?);
        (0..n).for_each(|i| transform[(i, i)] = 1.0);
        let rotation = has_later_rows.then(|| transform.copy(cx)).transpose()?;
        Ok(Self { mu, squares, deltas, transform, last: None, rotation, scratch })
    }

    fn is_out_of_order(&self, k: usize) -> bool {
        is_out_of_order(self.mu[(k, k - 1)], self.squares, k, self.deltas[k])
    }

    /// The rows of a window in the next sweep, and the size of the transform that ends the round after it.
    fn width_and_growth(&self, is_wary: bool) -> (usize, f64) {
        let n = self.squares.len();
        let gentle =
            || WINDOWS_AND_FALLS.iter().find(|&&(rows, most)| steepest(self.squares, rows) <= most);
        let most = match n > MANY_ROWS {
            true => gentle().filter(|_| !is_wary).map_or(NARROW_WINDOW, |&(rows, _)| rows),
            false => (n / FEW_WINDOWS).clamp(WINDOW, MOST_ROWS),
        };
        let growth = if most > MOST_ROWS { GROWTH_BY_LARGE } else { GROWTH };
        let growth = if self.rotation.is_some() { GROWTH_INSIDE } else { growth };
        (n.div_ceil(n.div_ceil(most)).next_multiple_of(4), growth)
    }

    /// Sweeps until the rows are in order, the transform has grown, or `is_enough` says so of the number of
    /// sweeps and the squares. The windows of an odd `turn` are shifted, so that short rounds take turns too.
    fn run(
        &mut self,
        turn: usize,
        is_wary: bool,
        is_enough: &mut dyn FnMut(usize, &[f64]) -> Result<bool>,
        cx: &Context<'_>,
    ) -> Result<End> {
        let n = self.squares.len();
        let (mut allowed, mut is_reduced) = (0.0, false);
        for sweep in 0.. {
            let (width, growth) = self.width_and_growth(is_wary);
            let is_over =
                is_enough(sweep, self.squares)? || !(1..n).any(|k| self.is_out_of_order(k));
            let is_blocked = !is_over && !self.sweep(width, turn + sweep, cx)?;
            if is_blocked && sweep == 0 {
                return Ok(End::Overflow);
            }
            let is_spent =
                |sweeps: &Self| is_blocked || !is_over && size(&sweeps.transform) > growth;
            // A window that is spent leaves its coefficients to the reduction of all rows.
            if self.rotation.is_some() && (is_spent(self) || size(self.mu) > growth) {
                return Ok(End::Paused);
            }
            is_reduced &= is_over;
            if !is_reduced && (is_over || size(self.mu) > allowed || is_spent(self)) {
                let Some(triangle) = seysen::reduce(self.mu, cx)? else { return Ok(End::Overflow) };
                self.follow(triangle.block(), cx)?;
                if self.last.is_some() || is_spent(self) {
                    return Ok(End::Paused);
                }
                (allowed, is_reduced) = (SLACK * size(self.mu), true);
            }
            if is_over {
                break;
            }
        }
        Ok(End::Finished)
    }

    /// Multiplies the transform by a lower triangular one, or keeps that as the last.
    fn follow(&mut self, triangle: Block<'_>, cx: &Context<'_>) -> Result<()> {
        let old = self.transform.block();
        if !is_exact(triangle, old, cx)? {
            self.last = Some(triangle.copy(cx)?);
            return Ok(());
        }
        product(self.scratch.block_mut(), Update::Set, (triangle, old), None, cx)?;
        std::mem::swap(&mut self.transform, &mut self.scratch);
        Ok(())
    }

    /// Reduces the windows that need it, and tells whether it could. A window whose transform would overflow
    /// stays as it was.
    fn sweep(&mut self, width: usize, turn: usize, cx: &Context<'_>) -> Result<bool> {
        let (n, offset) = (self.squares.len(), turn % 2 * width / 2);
        let ranges =
            (offset..n + width).step_by(width).map(|end| end.saturating_sub(width)..n.min(end));
        let ranges = cx.collect(
            ranges.filter(|range| range.clone().skip(1).any(|k| self.is_out_of_order(k))),
        )?;
        let (mut tasks, mut done) = (cx.buffer(ranges.len())?, 0);
        let (mut mu, mut squares) = (self.mu.cells_mut(), &mut *self.squares);
        let (mut transform, mut scratch) = (self.transform.cells_mut(), self.scratch.cells_mut());
        for range in ranges {
            let rows = range.start - done..range.end - done;
            let [mu, transform, scratch] =
                [&mut mu, &mut transform, &mut scratch].map(|cells| take_rows(cells, &rows, n));
            let squares = take_rows(&mut squares, &rows, 1);
            done = range.end;
            tasks.push_reserved(Task { range, mu, squares, transform, scratch, rotation: None });
        }
        let (work, deltas) = (tasks.len() * width * width * (n / 8 + width), self.deltas);
        cx.try_for_each(work, tasks.iter_mut(), |task, cx| task.run(deltas, turn / 2, cx))?;
        let rotations = cx.collect(tasks.into_iter().map(|task| (task.range, task.rotation)))?;
        let is_whole = rotations.iter().all(|(_, rotation)| rotation.is_some());
        for (range, rotation) in rotations {
            let Some(rotation) = rotation else { continue };
            let mut new = self.scratch.block_mut().part(range.end..n, 0..range.len());
            let old = self.mu.block().part(range.end..n, range.clone());
            product(new.borrow(), Update::Set, (old, rotation.block().transposed()), None, cx)?;
            for i in range.end..n {
                self.mu.row_mut(i)[range.clone()].copy_from_slice(new.row_mut(i - range.end));
            }
            if let Some(own) = &mut self.rotation {
                let rows = &mut own.cells_mut()[range.start * n..range.end * n];
                multiply_rows(&rotation, rows, n, self.scratch.cells_mut(), cx)?;
            }
        }
        Ok(is_whole)
    }
}

/// Splits off these rows of `length` cells each, and leaves those after them.
fn take_rows<'a>(cells: &mut &'a mut [f64], rows: &Range<usize>, length: usize) -> &'a mut [f64] {
    let (taken, rest) = std::mem::take(cells).split_at_mut(rows.end * length);
    *cells = rest;
    &mut taken[rows.start * length..]
}

/// Multiplies the first `cols` columns of some rows by a square matrix, from the left.
fn multiply_rows(
    by: &Grid<f64>,
    rows: &mut [f64],
    cols: usize,
    scratch: &mut [f64],
    cx: &Context<'_>,
) -> Result<()> {
    let (count, length) = (by.rows(), rows.len() / by.rows());
    let (new, old) = (&mut scratch[..count * cols], Block::new(rows, count, length));
    let pair = (by.block(), old.part(0..count, 0..cols));
    product(BlockMut::new(new, count, cols), Update::Set, pair, None, cx)?;
    for (row, new) in rows.chunks_exact_mut(length).zip(new.chunks_exact(cols.max(1))) {
        row[..cols].copy_from_slice(new);
    }
    Ok(())
}

impl Task<'_> {
    fn run(&mut self, deltas: &[f64], turn: usize, cx: &Context<'_>) -> Result<()> {
        let (range, n) = (self.range.clone(), deltas.len());
        let (count, deltas) = (range.len(), &deltas[range.clone()]);
        let mu = Block::new(self.mu, count, n).part(0..count, range.clone());
        let change = match count <= MOST_ROWS {
            true => Window::reduce(mu, self.squares, deltas, true, cx)?,
            false => by_sweeps(mu, self.squares, deltas, turn, cx)?,
        };
        if let Some(Change { mu, squares, transform, rotation }) = change
            && is_exact(transform.block(), Block::new(self.transform, count, n), cx)?
        {
            multiply_rows(&transform, self.transform, n, self.scratch, cx)?;
            multiply_rows(&transform, self.mu, range.start, self.scratch, cx)?;
            for (row, new) in self.mu.chunks_exact_mut(n).zip(mu.cells().chunks_exact(count)) {
                row[range.clone()].copy_from_slice(new);
            }
            self.squares.copy_from_slice(&squares);
            self.rotation = rotation;
        }
        Ok(())
    }
}

/// As [`Window::reduce`], for a large window, which may be left unfinished.
fn by_sweeps(
    mu: Block<'_>,
    squares: &[f64],
    deltas: &[f64],
    turn: usize,
    cx: &Context<'_>,
) -> Result<Option<Change>> {
    let (mut mu, mut squares) = (mu.copy(cx)?, cx.collect(squares.iter().copied())?);
    let mut sweeps = Sweeps::new(&mut mu, &mut squares, deltas, true, cx)?;
    let end = sweeps.run(turn, false, &mut |sweep, _| Ok(sweep == SWEEPS_INSIDE), cx)?;
    let Sweeps { transform, rotation, last, .. } = sweeps;
    Ok((end != End::Overflow && last.is_none()).then_some(Change {
        mu,
        squares,
        transform,
        rotation,
    }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::seeded;

    /// U·μ·Rᵀ is the new μ, for the transform U and the rotation R.
    #[test]
    fn a_large_window_gives_the_change_that_it_has_made() {
        let (options, n) = (seeded(1), 70);
        let cx = &Context::new(&options);
        let random = || cx.random_below(1000) as f64 / 1000.0 - 0.5;
        let mu = Grid::from_fn(n, n, |i, j| if j < i { random() } else { f64::from(i == j) });
        let squares: Vec<_> = (0..n).map(|i| 0.85f64.powi(i as i32)).collect();
        let change = by_sweeps(mu.block(), &squares, &vec![0.99; n], 0, cx).unwrap().unwrap();
        assert!(change.squares[0] < squares[0] && change.squares[n - 1] > squares[n - 1]);
        let rotation = change.rotation.unwrap();
        let moved = Grid::from_fn(n, n, |i, j| {
            (0..n).map(|k| change.transform[(i, k)] * mu[(k, j)]).sum::<f64>()
        });
        for (i, j) in (0..n * n).map(|at| (at / n, at % n)) {
            let found = super::super::floats::dot(moved.row(i), rotation.row(j));
            assert!((found - change.mu[(i, j)]).abs() < 1e-6, "at {i}, {j}");
        }
    }
}
