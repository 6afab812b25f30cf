//! A problem as the tables see it. Each feature is found when a row first asks for it, so a small
//! matrix pays for none, and a large one for one pass at most.

use super::Planner;
use super::tuning::TUNING;
use crate::classical::Schedule;
use crate::general::has_full_rank;
use crate::hermite;
use crate::matrix::dense::DenseView;
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::matrix::support::{self, Lengths};
use crate::matrix::view::{MatrixView, Storage};
use crate::presolve::{blocks, modulus};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::matrix_bytes;
use crate::runtime::options::Algorithm;
use crate::sparse::MostCore;
use rug::Integer;
use std::cell::OnceCell;

/// The side of the corner whose rank stands for that of the matrix.
const CORNER: usize = 24;
/// The rows whose entries stand for those of the matrix.
const SAMPLED_ROWS: usize = 16;
/// About what the general path holds for each cell.
const DENSE_BYTES: u64 = 96;

pub struct Input<'a> {
    pub a: MatrixView<'a>,
    pub rows: usize,
    pub cols: usize,
    pub cx: &'a Context<'a>,
    pub planner: Planner<'a>,
    /// The B of X·A = B.
    pub right_side: Option<MatrixView<'a>>,
    /// The modulus, or one for each column.
    pub moduli: &'a [Integer],
    /// Whether a reduced basis is wanted with its transform.
    pub with_transform: bool,
    /// Whether Smith transforms are wanted with their inverses.
    pub with_inverses: bool,
    /// Whether a basis modulo a number is wanted with the rows whose pivot is that number.
    pub with_all_rows: bool,
    found: OnceCell<Box<Found>>,
}

#[derive(Default)]
struct Found {
    dense: OnceCell<Grid<Integer>>,
    dense_right_side: OnceCell<Grid<Integer>>,
    lengths: OnceCell<Lengths>,
    has_light_lines: OnceCell<bool>,
    unitless_entries: OnceCell<usize>,
    is_split: OnceCell<bool>,
    has_modulus: OnceCell<bool>,
    corner_rank: OnceCell<usize>,
    schedule: OnceCell<Schedule>,
}

fn get_or_try<T>(cell: &OnceCell<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    cell.get().map_or_else(|| make().map(|value| cell.get_or_init(|| value)), Ok)
}

/// Whether the three entries in the bottom left corner are zero.
#[inline]
fn seems_upper(a: DenseView<'_>) -> bool {
    let last = a.rows() - 1;
    [(last, 0), (last, 1), (last - 1, 0)].iter().all(|&(i, j)| a.entry(i, j).cmp0().is_eq())
}

impl<'a> Planner<'a> {
    /// Refuses a dense shape whose entries would not fit in memory. A view with zero strides can
    /// have any shape, so this comes before anything walks through it.
    #[inline(always)]
    pub fn admit(self, a: MatrixView<'_>) -> Result<()> {
        if a.is_sparse() {
            Ok(())
        } else {
            self.cx.claim(matrix_bytes(a.rows(), a.cols())?).map(drop)
        }
    }

    #[inline(always)]
    pub(super) fn input(self, a: MatrixView<'a>) -> Result<Input<'a>> {
        self.admit(a)?;
        let (rows, cols, cx, found) = (a.rows(), a.cols(), self.cx, OnceCell::new());
        Ok(Input {
            a,
            rows,
            cols,
            cx,
            planner: self,
            right_side: None,
            moduli: &[],
            with_transform: false,
            with_inverses: false,
            with_all_rows: false,
            found,
        })
    }
}

impl Input<'_> {
    fn found(&self) -> &Found {
        self.found.get_or_init(Box::default)
    }

    /// The matrix with every entry stored. A sparse one is copied, once.
    #[inline(always)]
    pub fn dense(&self) -> Result<DenseView<'_>> {
        match self.a.0 {
            Storage::Dense(a) => Ok(a),
            Storage::Sparse(_) => self.expanded(self.a, |found| &found.dense),
        }
    }

    #[inline(always)]
    pub fn dense_right_side(&self) -> Result<DenseView<'_>> {
        match self.right_side.expect("the problem is a system") {
            MatrixView(Storage::Dense(b)) => Ok(b),
            b => self.expanded(b, |found| &found.dense_right_side),
        }
    }

    #[inline(never)]
    fn expanded(
        &self,
        m: MatrixView<'_>,
        place: fn(&Found) -> &OnceCell<Grid<Integer>>,
    ) -> Result<DenseView<'_>> {
        Ok(get_or_try(place(self.found()), || m.to_grid(self.cx))?.view())
    }

    /// The shorter side, which bounds the rank.
    #[inline]
    pub fn side(&self) -> usize {
        self.rows.min(self.cols)
    }

    #[inline]
    pub fn is_square(&self) -> bool {
        self.rows == self.cols
    }

    /// The steps from a Smith massager to the Hermite form.
    pub fn variant(&self) -> hermite::Variant {
        match self.cx.algorithm() {
            Algorithm::Standard => hermite::standard,
            Algorithm::FastMultiplication => hermite::fast_multiplication,
            _ => hermite::minimal_denominator,
        }
    }

    /// The number of reductions that led here.
    pub fn depth(&self) -> u32 {
        self.planner.depth
    }

    pub fn lengths(&self) -> Lengths {
        *self.found().lengths.get_or_init(|| Lengths::new(self.a))
    }

    /// Whether the tables of the general path, which are quadratic in the length of the entries,
    /// would cost more than plain elimination.
    pub fn has_long_entries(&self) -> bool {
        let side = self.side() as u64;
        side <= TUNING.long_entries_side
            && self.lengths().longest > TUNING.long_entries_bits * side * side
    }

    /// Whether a dense matrix may be triangular or banded, by its corners.
    #[inline]
    pub fn has_zero_corner(&self) -> bool {
        let Storage::Dense(a) = self.a.0 else { return false };
        self.side() > 2 && (seems_upper(a) || seems_upper(a.transposed()))
    }

    /// Whether it may be lower triangular, and is not upper triangular.
    #[inline]
    pub fn seems_lower(&self) -> bool {
        let Storage::Dense(a) = self.a.0 else { return false };
        self.side() > 2 && seems_upper(a.transposed()) && !seems_upper(a)
    }

    /// The length of the shorter of two entries on the edges: 0 for a triangular or sparse matrix.
    #[inline]
    pub fn edge_bits(&self) -> u64 {
        let Storage::Dense(a) = self.a.0 else { return 0 };
        gmp::bits(a.entry(self.rows / 2, 0)).min(gmp::bits(a.entry(0, self.cols - 1))) as u64
    }

    /// Whether the last column or row is far longer than the first, by the corners. Elimination then has
    /// short multipliers until it gets there.
    #[inline]
    pub fn has_short_start(&self) -> bool {
        let Storage::Dense(a) = self.a.0 else { return false };
        let bits = |i: usize, j: usize| gmp::bits(a.entry(i, j)) as u64;
        let (bottom, right) = (self.rows - 1, self.cols - 1);
        let start = bits(0, 0).max(bits(bottom, 0).min(bits(0, right)));
        bits(bottom, right) > TUNING.unevenness * (start + self.side() as u64)
    }

    /// Whether a tall matrix seems to have rows that start with a 1, not in the first column, and
    /// whose last entries have this many bits together.
    #[inline]
    pub fn has_unit_rows(&self, bits: usize) -> bool {
        let Storage::Dense(a) = self.a.0 else { return false };
        let has_unit = |i| {
            self.rows * gmp::bits(a.entry(i, self.cols - 1)) >= bits
                && support::lead(a, i).is_some_and(|j| j > 0 && *a.entry(i, j) == 1)
        };
        self.rows > self.cols && has_unit(self.rows / 2) && has_unit(self.rows / 3)
    }

    /// Whether a sampled row or column is nearly all zeros.
    pub fn has_light_lines(&self) -> bool {
        *self.found().has_light_lines.get_or_init(|| match self.a.0 {
            Storage::Dense(a) => support::has_light_lines(a),
            Storage::Sparse(_) => true,
        })
    }

    /// Whether the dense code may have a sparse problem, with a matrix of this many cells.
    pub fn may_be_dense(&self, cells: usize) -> bool {
        cells <= TUNING.dense_cells && self.may_expand(64 * cells as u64)
    }

    /// Whether the matrix is stored densely already, or these bytes can be had.
    fn may_expand(&self, bytes: u64) -> bool {
        !self.a.is_sparse() || self.cx.claim(bytes).is_ok()
    }

    /// If the dense code can take the matrix and its entries ±1 are scarce, about how many it has of
    /// others. A sparse elimination then has pivots that make the entries swell.
    fn unitless_entries(&self) -> usize {
        *self.found().unitless_entries.get_or_init(|| {
            let (cells, step) = (self.rows.saturating_mul(self.cols), self.rows / SAMPLED_ROWS + 1);
            if !self.may_be_dense(cells) {
                return 0;
            }
            let (mut entries, mut units) = (0, 0);
            for (_, x) in (step / 2..self.rows).step_by(step).flat_map(|i| self.a.row_nonzeros(i)) {
                (entries, units) = (entries + step, units + step * usize::from(gmp::bits(x) == 1));
            }
            if 2 * units < self.side() { entries } else { 0 }
        })
    }

    /// Whether they would swell along chains of lines, as in a tridiagonal matrix.
    pub fn has_unitless_chains(&self) -> bool {
        2 * self.unitless_entries() > 3 * self.rows.max(self.cols)
    }

    /// Whether they would also fill it in, which small blocks prevent.
    pub fn lacks_units(&self) -> bool {
        let is_split = || blocks::are_small(self.a, TUNING.pool_side, self.cx).unwrap_or(false);
        self.unitless_entries() > TUNING.unitless_weight * self.rows.max(self.cols)
            && !*self.found().is_split.get_or_init(is_split)
    }

    /// A core that fills in after few pivots has long entries and is ill-conditioned, so the dense code
    /// does better on the whole matrix, if it can take it.
    pub fn most_filled_core(&self) -> MostCore {
        let bytes = (self.rows as u64).saturating_mul(self.cols as u64).saturating_mul(DENSE_BYTES);
        let fits = self.rows.max(self.cols) / TUNING.filled_aspect <= self.side()
            && self.may_expand(bytes);
        let most = self.side() - self.side() / TUNING.pivot_share;
        MostCore { longer: None, filled: fits.then_some(most) }
    }

    /// So it does with any large core, unless the matrix has units or short entries, or splits into
    /// blocks of that side.
    pub fn most_swollen_core(&self) -> MostCore {
        let most = self.side() / TUNING.swollen_share;
        let is_long = |(_, x)| gmp::bits(x) > TUNING.swollen_bits;
        let is_long = || self.a.row_nonzeros(self.rows / 2).any(is_long);
        let is_split = || blocks::are_small(self.a, most, self.cx).unwrap_or(true);
        let swells = self.rows >= self.cols && is_long() && self.lacks_units() && !is_split();
        MostCore { longer: swells.then_some(most), ..self.most_filled_core() }
    }

    /// The rank modulo 2 of a corner, and the side of that.
    pub fn corner_rank(&self) -> (usize, usize) {
        let (rows, cols) = (self.rows.min(CORNER), self.cols.min(CORNER));
        let corner = || self.dense().map(|a| a.row_range(0..rows).col_range(0..cols));
        let rank = || corner().map_or(0, support::rank_modulo_two);
        (*self.found().corner_rank.get_or_init(rank), rows.min(cols))
    }

    /// Whether the corner with this side is shown to be nonsingular.
    pub fn has_regular_corner(&self, side: usize) -> bool {
        let corner = self.dense().map(|a| a.row_range(0..side).col_range(0..side));
        corner.and_then(|corner| has_full_rank(corner, self.cx)).unwrap_or(true)
    }

    /// Whether the matrix seems to have a low rank, or many invariant factors.
    pub fn is_irregular(&self) -> bool {
        let (rank, side) = self.corner_rank();
        rank + TUNING.irregular_defect <= side
    }

    /// Whether the rows hold a multiple of each unit vector, and are so many that this serves best.
    pub fn has_modulus(&self) -> bool {
        let is_found = || {
            self.schedule().is_ok_and(|rows| rows.staircase == self.cols)
                && self
                    .dense()
                    .and_then(|a| modulus::find(a, self.cx))
                    .is_ok_and(|found| found.is_some_and(|(d, _)| d > 1))
        };
        (TUNING.small_cols + 1..self.rows).contains(&self.cols)
            && *self.found().has_modulus.get_or_init(is_found)
    }

    /// The nonzero rows, by the column in which they start.
    pub fn schedule(&self) -> Result<&Schedule> {
        get_or_try(&self.found().schedule, || Schedule::new(self.dense()?, self.cx))
    }

    /// Whether all but a few rows start in different columns.
    pub fn is_nearly_echelon(&self) -> bool {
        self.schedule()
            .is_ok_and(|rows| rows.order.len() - rows.staircase <= 1 + rows.staircase / 8)
    }

    pub fn nonzero_rows(&self) -> usize {
        self.schedule().map_or(self.rows, |rows| rows.order.len())
    }
}
