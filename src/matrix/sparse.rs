//! Owned matrices in compressed rows.

use super::gmp;
use super::grid::Grid;
use super::sparse_view::{SparseView, outside, repeated};
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::memory::{Buffer, Claim, limb_bytes};
use rug::Integer;

/// Row i has its columns, which increase, and its values, none zero, at `starts[i]..starts[i + 1]`.
#[derive(Clone, Debug)]
pub struct Sparse {
    cols: usize,
    starts: Buffer<usize>,
    columns: Buffer<usize>,
    values: Buffer<Integer>,
}

impl Sparse {
    /// A matrix with no rows yet, and room for `rows` rows that have `entries` entries in all.
    pub fn with_room(rows: usize, cols: usize, entries: usize, cx: &Context<'_>) -> Result<Self> {
        let count = rows.checked_add(1).filter(|&count| count <= isize::MAX as usize / 8);
        let mut starts = cx.buffer(count.ok_or(Error::TooLarge { rows, cols })?)?;
        starts.push_reserved(0);
        Ok(Self { cols, starts, columns: cx.buffer(entries)?, values: cx.buffer(entries)? })
    }

    /// Adds an entry to the row that is being built, to the right of the others, and claims its
    /// limbs. A zero is dropped.
    #[inline]
    pub fn push(&mut self, col: usize, value: Integer, cx: &Context<'_>) -> Result<()> {
        debug_assert!(col < self.cols);
        debug_assert!(self.columns[self.starts[self.rows()]..].last().is_none_or(|&j| j < col));
        if value.cmp0().is_eq() {
            return Ok(());
        }
        self.values.claim_more(limb_bytes(gmp::bits(&value) as u64), cx)?;
        self.columns.push(col, cx)?;
        self.values.push(value, cx)
    }

    #[inline]
    pub fn end_row(&mut self, cx: &Context<'_>) -> Result<()> {
        self.starts.push(self.values.len(), cx)
    }

    /// The matrix with these nonzero values at these distinct positions, by a counting sort. Their
    /// limbs are not claimed.
    pub fn gather(
        rows: usize,
        cols: usize,
        positions: impl Iterator<Item = (usize, usize)> + Clone,
        values: impl Iterator<Item = Integer>,
        cx: &Context<'_>,
    ) -> Result<Self> {
        let mut matrix = Self::with_room(rows, cols, 0, cx)?;
        let Self { starts, columns, values: placed, .. } = &mut matrix;
        starts.resize_with(rows + 1, || 0, cx)?;
        for (k, (i, _)) in positions.clone().enumerate() {
            starts[i + 1] += 1;
            cx.poll_at(k)?;
        }
        // Until all are placed, `starts[i + 1]` is the next place in row i.
        let count = starts.iter_mut().fold(0, |sum, start| sum + std::mem::replace(start, sum));
        *columns = cx.zeroed(count)?;
        *placed = cx.filled_with(count, Integer::new)?;
        for (k, ((i, j), value)) in positions.zip(values).enumerate() {
            (columns[starts[i + 1]], placed[starts[i + 1]]) = (j, value);
            starts[i + 1] += 1;
            cx.poll_at(k)?;
        }
        let mut pairs = cx.buffer(0)?;
        for (i, range) in starts.windows(2).map(|pair| pair[0]..pair[1]).enumerate() {
            cx.poll_at(i)?;
            if !columns[range.clone()].is_sorted() {
                pairs.extend(
                    range.clone().map(|k| (columns[k], std::mem::take(&mut placed[k]))),
                    cx,
                )?;
                pairs.sort_unstable_by_key(|pair| pair.0);
                range.rev().for_each(|k| (columns[k], placed[k]) = pairs.pop().unwrap_or_default());
                cx.poll()?;
            }
        }
        Ok(matrix)
    }

    /// The matrix with these entries, in any order. It takes over the claim on their limbs.
    pub fn from_triplets(
        rows: usize,
        cols: usize,
        mut entries: Buffer<(usize, usize, Integer)>,
        cx: &Context<'_>,
    ) -> Result<Self> {
        if let Some(k) = entries.iter().position(|&(i, j, _)| i >= rows || j >= cols) {
            return Err(outside(k, (entries[k].0, entries[k].1), (rows, cols)));
        }
        let limbs = entries.release_pointed_to(entries.len());
        // Cells let the positions be read while the values are taken.
        let cells = std::cell::RefCell::new(&mut entries[..]);
        let all = 0..cells.borrow().len();
        let position = |k: usize| (cells.borrow()[k].0, cells.borrow()[k].1);
        let values = all.clone().map(|k| std::mem::take(&mut cells.borrow_mut()[k].2));
        let mut matrix = Self::gather(rows, cols, all.clone().map(position), values, cx)?;
        for i in 0..rows {
            if let Some(pair) = matrix.row(i).0.windows(2).find(|pair| pair[0] == pair[1]) {
                let mut both = all.filter(|&k| position(k) == (i, pair[0]));
                return Err(repeated(
                    both.next().unwrap_or(0),
                    both.next().unwrap_or(0),
                    i,
                    pair[0],
                ));
            }
        }
        matrix.drop_zeros();
        matrix.hold(limbs);
        Ok(matrix)
    }

    /// The matrix of a caller's arrays, which it takes over if their rows are sorted.
    pub fn from_arrays(
        rows: usize,
        cols: usize,
        starts: Vec<usize>,
        columns: Vec<usize>,
        values: Vec<Integer>,
        cx: &Context<'_>,
    ) -> Result<Self> {
        let mut matrix =
            if SparseView::new(rows, cols, &starts, &columns, &values, cx)?.is_in_order() {
                let [starts, columns] = [starts, columns].map(Buffer::of_caller);
                Self { cols, starts, columns, values: Buffer::of_caller(values) }
            } else {
                Self::gather(rows, cols, positions(&starts, &columns), values.into_iter(), cx)?
            };
        matrix.drop_zeros();
        Ok(matrix)
    }

    /// Hands the starts, the columns and the values to the caller.
    pub fn into_arrays(self) -> (Vec<usize>, Vec<usize>, Vec<Integer>) {
        (self.starts.into_vec(), self.columns.into_vec(), self.values.into_vec())
    }

    fn drop_zeros(&mut self) {
        let (mut kept, mut k) = (0, 0);
        for end in &mut self.starts[1..] {
            while k < *end {
                if self.values[k] != 0 {
                    self.columns.swap(kept, k);
                    self.values.swap(kept, k);
                    kept += 1;
                }
                k += 1;
            }
            *end = kept;
        }
        self.columns.truncate(kept);
        self.values.truncate(kept);
    }

    pub fn from_grid(grid: Grid<Integer>, cx: &Context<'_>) -> Result<Self> {
        let (rows, cols) = (grid.rows(), grid.cols());
        let mut cells = grid.into_buffer();
        let mut matrix =
            Self::with_room(rows, cols, cells.iter().filter(|x| **x != 0).count(), cx)?;
        for i in 0..rows {
            for (j, x) in cells[i * cols..][..cols].iter_mut().enumerate().filter(|(_, x)| **x != 0)
            {
                matrix.columns.push_reserved(j);
                matrix.values.push_reserved(std::mem::take(x));
            }
            matrix.end_row(cx)?;
            cx.poll()?;
        }
        matrix.hold(cells.release_pointed_to(rows * cols));
        Ok(matrix)
    }

    pub fn into_grid(mut self, cx: &Context<'_>) -> Result<Grid<Integer>> {
        let mut grid = cx.zeros(self.rows(), self.cols)?;
        grid.hold(self.values.release_pointed_to(self.values.len()));
        for (k, (at, x)) in positions(&self.starts, &self.columns).zip(self.values).enumerate() {
            grid[at] = x;
            cx.poll_at(k)?;
        }
        Ok(grid)
    }

    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn cols(&self) -> usize {
        self.cols
    }

    /// The columns and the values of a row.
    #[inline]
    pub fn row(&self, i: usize) -> (&[usize], &[Integer]) {
        let range = self.starts[i]..self.starts[i + 1];
        (&self.columns[range.clone()], &self.values[range])
    }

    pub fn view(&self) -> SparseView<'_> {
        SparseView::sorted(self.cols, &self.starts, &self.columns, &self.values)
    }

    /// Keeps a claim on the limbs.
    pub fn hold(&mut self, claim: Claim) {
        self.values.hold(claim);
    }

    /// Cuts the matrix to `rows` rows, or pads it with zero ones.
    pub fn set_rows(&mut self, rows: usize, cx: &Context<'_>) -> Result<()> {
        let end = self.starts[rows.min(self.rows())];
        self.columns.truncate(end);
        self.values.truncate(end);
        self.starts.resize_with(rows.saturating_add(1), || end, cx)
    }

    pub fn transpose(mut self, cx: &Context<'_>) -> Result<Self> {
        let (rows, limbs) = (self.rows(), self.values.release_pointed_to(self.values.len()));
        let positions = positions(&self.starts, &self.columns).map(|(i, j)| (j, i));
        let mut matrix = Self::gather(self.cols, rows, positions, self.values.into_iter(), cx)?;
        matrix.hold(limbs);
        Ok(matrix)
    }

    pub fn reverse_rows(&mut self) {
        self.flip();
        for range in self.starts.windows(2).map(|pair| pair[0]..pair[1]) {
            self.columns[range.clone()].reverse();
            self.values[range].reverse();
        }
        self.columns.iter_mut().for_each(|j| *j = self.cols - 1 - *j);
    }

    /// Reverses both the rows and the columns.
    pub fn flip(&mut self) {
        let (count, cols) = (self.values.len(), self.cols);
        self.starts.reverse();
        self.starts.iter_mut().for_each(|start| *start = count - *start);
        self.columns.reverse();
        self.columns.iter_mut().for_each(|j| *j = cols - 1 - *j);
        self.values.reverse();
    }
}

impl SparseView<'_> {
    /// An owned copy, in order.
    pub fn copy(self, cx: &Context<'_>) -> Result<Sparse> {
        let limbs = cx.claim(self.limb_bytes())?;
        let positions = self.nonzeros().map(|(i, j, _)| (i, j));
        let values = self.nonzeros().map(|(_, _, x)| x.clone());
        let mut copy = Sparse::gather(self.rows(), self.cols(), positions, values, cx)?;
        copy.hold(limbs);
        Ok(copy)
    }
}

fn positions<'a>(
    starts: &'a [usize],
    columns: &'a [usize],
) -> impl Iterator<Item = (usize, usize)> + Clone {
    let rows = starts.windows(2).enumerate();
    rows.flat_map(|(i, pair)| columns[pair[0]..pair[1]].iter().map(move |&j| (i, j)))
}
