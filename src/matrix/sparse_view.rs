//! Borrowed matrices in compressed rows.

use super::gmp;
use super::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::memory::limb_bytes;
use rug::Integer;

static ZERO: Integer = Integer::new();

/// Stored row i has its columns and values at `starts[i]..starts[i + 1]`. No position occurs twice,
/// but a value may be zero. The view shows that matrix or its transpose, in any direction.
#[derive(Clone, Copy, Debug)]
pub struct SparseView<'a> {
    starts: &'a [usize],
    columns: &'a [usize],
    values: &'a [Integer],
    stored_cols: usize,
    /// Whether the columns of each stored row increase.
    sorted: bool,
    /// Whether the stored rows, and the stored columns, are shown last first.
    reversed: [bool; 2],
    transposed: bool,
}

impl<'a> SparseView<'a> {
    /// Rows that are known to be sound, with increasing columns.
    pub(super) fn sorted(
        cols: usize,
        starts: &'a [usize],
        columns: &'a [usize],
        values: &'a [Integer],
    ) -> Self {
        let (sorted, reversed, transposed) = (true, [false; 2], false);
        Self { starts, columns, values, stored_cols: cols, sorted, reversed, transposed }
    }

    /// Checks a caller's arrays. The errors count from 0, as the arrays do.
    pub fn new(
        rows: usize,
        cols: usize,
        starts: &'a [usize],
        columns: &'a [usize],
        values: &'a [Integer],
        cx: &Context<'_>,
    ) -> Result<Self> {
        let invalid = |message: String| Err(Error::InvalidArgument(message));
        if starts.len().checked_sub(1) != Some(rows) {
            let count = starts.len();
            return Err(Error::Shape(format!(
                "{rows} rows need one start more, but there are {count}"
            )));
        } else if starts[0] != 0 {
            return invalid(format!("row start 0 is {}, but must be 0", starts[0]));
        } else if let Some(i) = (1..=rows).find(|&i| starts[i] < starts[i - 1]) {
            let (start, before) = (starts[i], starts[i - 1]);
            return invalid(format!("row start {i} is {start}, less than the {before} before it"));
        } else if [columns.len(), values.len()] != [starts[rows]; 2] {
            let (end, columns, values) = (starts[rows], columns.len(), values.len());
            return Err(Error::Shape(format!(
                "the rows end at {end}, but there are {columns} columns and {values} values"
            )));
        }
        let (mut sorted, mut order) = (true, cx.buffer(0)?);
        for i in 0..rows {
            let mut row = starts[i]..starts[i + 1];
            if !columns[row.clone()].is_sorted_by(|a, b| a < b) {
                sorted = false;
                order.clear();
                order.extend(row.clone().map(|k| (columns[k], k)), cx)?;
                order.sort_unstable();
                if let Some(pair) = order.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                    return Err(repeated(pair[0].1, pair[1].1, i, pair[0].0));
                }
            }
            if let Some(k) = row.find(|&k| columns[k] >= cols) {
                return Err(outside(k, (i, columns[k]), (rows, cols)));
            }
        }
        Ok(Self { sorted, ..Self::sorted(cols, starts, columns, values) })
    }

    fn stored_rows(self) -> usize {
        self.starts.len() - 1
    }

    pub fn rows(self) -> usize {
        if self.transposed { self.stored_cols } else { self.stored_rows() }
    }

    pub fn cols(self) -> usize {
        self.transposed().rows()
    }

    /// The stored values, which may include zeros.
    pub fn values(self) -> &'a [Integer] {
        self.values
    }

    /// Whether `nonzeros` goes row by row, from left to right.
    pub fn is_in_order(self) -> bool {
        self.sorted && !self.transposed && self.reversed == [false; 2]
    }

    pub fn transposed(self) -> Self {
        Self { transposed: !self.transposed, ..self }
    }

    /// The same rows, last first.
    pub fn upside_down(mut self) -> Self {
        self.reversed[usize::from(self.transposed)] ^= true;
        self
    }

    /// Turns a stored position into the one before any transposition, and back.
    #[inline]
    fn mirror(self, i: usize, j: usize) -> (usize, usize) {
        (
            if self.reversed[0] { self.stored_rows() - 1 - i } else { i },
            if self.reversed[1] { self.stored_cols - 1 - j } else { j },
        )
    }

    pub fn entry(self, row: usize, col: usize) -> &'a Integer {
        assert!(row < self.rows() && col < self.cols(), "entry out of range");
        let (i, j) = if self.transposed { self.mirror(col, row) } else { self.mirror(row, col) };
        let columns = &self.columns[self.starts[i]..self.starts[i + 1]];
        let place = if self.sorted {
            columns.binary_search(&j).ok()
        } else {
            columns.iter().position(|&k| k == j)
        };
        place.map_or(&ZERO, |k| &self.values[self.starts[i] + k])
    }

    #[inline]
    fn stored_row(self, i: usize) -> impl Iterator<Item = (usize, usize, &'a Integer)> + Clone {
        let range = self.starts[i]..self.starts[i + 1];
        let row = self.columns[range.clone()].iter().zip(&self.values[range]);
        row.filter(|(_, x)| x.cmp0().is_ne()).map(move |(&j, x)| {
            let (i, j) = self.mirror(i, j);
            if self.transposed { (j, i, x) } else { (i, j, x) }
        })
    }

    /// The nonzero entries, in the order in which they are stored.
    #[inline]
    pub fn nonzeros(self) -> impl Iterator<Item = (usize, usize, &'a Integer)> + Clone {
        (0..self.stored_rows()).flat_map(move |i| self.stored_row(i))
    }

    /// The nonzero entries of a row, unless it is a stored column.
    pub fn row(self, i: usize) -> Option<impl Iterator<Item = (usize, &'a Integer)> + Clone> {
        let i = if self.reversed[0] && !self.transposed { self.stored_rows() - 1 - i } else { i };
        (!self.transposed).then(|| self.stored_row(i).map(|(_, j, x)| (j, x)))
    }

    /// What the limbs of a copy take.
    pub fn limb_bytes(self) -> u64 {
        self.values.iter().map(|x| limb_bytes(gmp::bits(x) as u64)).sum()
    }

    pub fn to_grid(self, cx: &Context<'_>) -> Result<Grid<Integer>> {
        let mut grid = cx.zeros(self.rows(), self.cols())?;
        grid.claim_more(self.limb_bytes(), cx)?;
        for (k, (i, j, x)) in self.nonzeros().enumerate() {
            grid[(i, j)] = x.clone();
            cx.poll_at(k)?;
        }
        Ok(grid)
    }
}

pub(super) fn outside(entry: usize, (i, j): (usize, usize), (rows, cols): (usize, usize)) -> Error {
    Error::InvalidArgument(format!(
        "entry {entry} is at row {i}, column {j}, outside a {rows} x {cols} matrix (all count from 0)"
    ))
}

pub(super) fn repeated(first: usize, second: usize, i: usize, j: usize) -> Error {
    Error::InvalidArgument(format!(
        "entry {second} is at row {i}, column {j}, as entry {first} is (all count from 0)"
    ))
}
