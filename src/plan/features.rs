//! A problem as the tables see it. Each feature is found when a row first asks for it, so a small
//! matrix pays for none, and a large one for one pass at most.

use super::Planner;
use crate::general::Traced;
use crate::hermite;
use crate::matrix::dense::DenseView;
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::matrix::support::{self, Lengths};
use crate::matrix::view::{MatrixView, Storage};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::matrix_bytes;
use crate::runtime::options::Algorithm;
use rug::Integer;
use std::cell::OnceCell;

/// The side of the corner whose rank stands for that of the matrix.
const CORNER: usize = 24;
/// The lengths in about this many rows stand for those of the matrix.
const SAMPLED_ROWS: usize = 4;
/// Up to this side, every row is searched for a very long entry.
const SEARCHED_SIDE: usize = 100;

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
    remembered: OnceCell<Box<Remembered>>,
}

#[derive(Default)]
pub struct Remembered {
    dense: OnceCell<Grid<Integer>>,
    dense_right_side: OnceCell<Grid<Integer>>,
    lengths: OnceCell<Lengths>,
    sampled_lengths: OnceCell<Lengths>,
    corner_rank: OnceCell<usize>,
    pub lacks_units: OnceCell<bool>,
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
        let (rows, cols, cx, remembered) = (a.rows(), a.cols(), self.cx, OnceCell::new());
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
            remembered,
        })
    }
}

impl Input<'_> {
    pub fn remembered(&self) -> &Remembered {
        self.remembered.get_or_init(Box::default)
    }

    /// The matrix with every entry stored. A sparse one is copied, once.
    #[inline(always)]
    pub fn dense(&self) -> Result<DenseView<'_>> {
        match self.a.0 {
            Storage::Dense(a) => Ok(a),
            Storage::Sparse(_) => self.expanded(self.a, |all| &all.dense),
        }
    }

    /// The same, with the core of a sparse elimination that it may be a part of.
    pub fn traced(&self) -> Result<Traced<'_>> {
        Ok(Traced::new(self.dense()?, self.planner.core))
    }

    /// Whether this is a core whose origin is known.
    pub fn is_traced(&self) -> bool {
        self.planner.core.is_some_and(|core| core.traces(self.a.entry(0, 0)))
    }

    #[inline(always)]
    pub fn dense_right_side(&self) -> Result<DenseView<'_>> {
        match self.right_side.expect("the problem is a system") {
            MatrixView(Storage::Dense(b)) => Ok(b),
            b => self.expanded(b, |all| &all.dense_right_side),
        }
    }

    #[inline(never)]
    fn expanded(
        &self,
        m: MatrixView<'_>,
        place: fn(&Remembered) -> &OnceCell<Grid<Integer>>,
    ) -> Result<DenseView<'_>> {
        let cell = place(self.remembered());
        let copy = || m.to_grid(self.cx).map(|grid| cell.get_or_init(|| grid));
        Ok(cell.get().map_or_else(copy, Ok)?.view())
    }

    /// The shorter side, which bounds the rank.
    #[inline]
    pub fn side(&self) -> usize {
        self.rows.min(self.cols)
    }

    #[inline]
    pub fn cells(&self) -> usize {
        self.rows.saturating_mul(self.cols)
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
        *self.remembered().lengths.get_or_init(|| Lengths::new(self.a))
    }

    /// The lengths in a few evenly spaced rows. A very long entry is seen in any row of a matrix that is
    /// small enough for elimination to gain by it.
    pub fn sampled_lengths(&self) -> Lengths {
        *self.remembered().sampled_lengths.get_or_init(|| {
            let mut lengths = Lengths::sampled(self.a, self.rows.div_ceil(SAMPLED_ROWS).max(1));
            if let (Storage::Dense(a), ..=SEARCHED_SIDE) = (self.a.0, self.side()) {
                let limbs = |i| a.row(i).fold(0, |most, x| gmp::limbs(x).len().max(most));
                let most = (0..self.rows).map(limbs).max().unwrap_or(0);
                lengths.longest = lengths.longest.max(64 * most.saturating_sub(1) as u64);
            }
            lengths
        })
    }

    /// The length of the shorter of two entries on the edges: 0 for a triangular or sparse matrix.
    #[inline]
    pub fn edge_bits(&self) -> u64 {
        let Storage::Dense(a) = self.a.0 else { return 0 };
        gmp::bits(a.entry(self.rows / 2, 0)).min(gmp::bits(a.entry(0, self.cols - 1))) as u64
    }

    /// The rank modulo 2 of a corner, and the side of that.
    pub fn corner_rank(&self) -> (usize, usize) {
        let (rows, cols) = (self.rows.min(CORNER), self.cols.min(CORNER));
        let corner = || self.dense().map(|a| a.row_range(0..rows).col_range(0..cols));
        let rank = || corner().map_or(0, support::rank_modulo_two);
        (*self.remembered().corner_rank.get_or_init(rank), rows.min(cols))
    }
}
