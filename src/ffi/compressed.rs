//! A sparse handle. The caller may keep a pointer to an entry until the handle is freed, so nothing
//! in it ever moves: the compressed rows stay as they were made, and a position that they lack gets
//! a cell of its own when one is needed. An operation on a matrix with such cells runs on a copy.

use super::boxed::boxed;
use super::status::Outcome;
use crate::Integer;
use crate::matrix::gmp;
use crate::matrix::gmp::Zero;
use crate::matrix::sparse::Sparse;
use crate::matrix::sparse_view::SparseView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{self, ALWAYS_AVAILABLE};
use std::collections::BTreeMap;
use std::ptr::NonNull;
use std::sync::{PoisonError, RwLock};

/// In a matrix of up to this many positions, a zero that is only read gets a cell too, so that the
/// pointer shows later changes as it would in a dense one.
const FEW_POSITIONS: usize = 1 << 16;

/// A `BTreeMap` aborts if it cannot grow. So before each batch of this many cells, which take about
/// 100 bytes each, the process must have `ALWAYS_AVAILABLE` bytes left.
const CELLS_IN_A_BATCH: usize = 1 << 14;

/// An integer whose address the caller may hold.
struct Cell(NonNull<Integer>);

impl Drop for Cell {
    fn drop(&mut self) {
        // SAFETY: it came from a box.
        drop(unsafe { Box::from_raw(self.0.as_ptr()) });
    }
}

pub(super) struct Compressed {
    /// The compressed rows, borrowed from `owned` or from the caller. The lifetime is a stand-in:
    /// no method hands the view out for longer than `self` is borrowed.
    view: SparseView<'static>,
    starts: &'static [usize],
    columns: &'static [usize],
    values: *mut Integer,
    owned: Option<(Vec<usize>, Vec<usize>, Vec<Integer>)>,
    /// If the caller's rows are not sorted, their places by increasing column. Otherwise empty.
    order: Vec<usize>,
    cells: RwLock<BTreeMap<(usize, usize), Cell>>,
    /// Whether the caller has had a pointer through which to change an entry.
    edited: bool,
    /// The entry at every position that is not stored.
    zero: Integer,
}

impl Compressed {
    pub fn owned(sparse: Sparse) -> Self {
        // SAFETY: the arrays are on the heap, where they stay for as long as the result lives.
        let view = unsafe { std::mem::transmute::<SparseView<'_>, SparseView<'_>>(sparse.view()) };
        let (starts, columns, mut values) = sparse.into_arrays();
        // SAFETY: as above.
        let indices = [&starts, &columns]
            .map(|array| unsafe { std::slice::from_raw_parts(array.as_ptr(), array.len()) });
        let first = values.as_mut_ptr();
        Self { owned: Some((starts, columns, values)), ..Self::new(view, indices, first) }
    }

    /// The caller's arrays, which must outlive the result.
    pub fn borrowed(
        (rows, cols): (usize, usize),
        [starts, columns]: [&'static [usize]; 2],
        values: &'static [Integer],
        cx: &Context<'_>,
    ) -> Outcome<Self> {
        let view = SparseView::new(rows, cols, starts, columns, values, cx)?;
        let mut m = Self::new(view, [starts, columns], values.as_ptr().cast_mut());
        if !view.is_in_order() {
            m.order = cx.collect(0..columns.len())?.into_vec();
            for ends in starts.windows(2) {
                m.order[ends[0]..ends[1]].sort_unstable_by_key(|&k| columns[k]);
            }
        }
        Ok(m)
    }

    fn new(
        view: SparseView<'static>,
        [starts, columns]: [&'static [usize]; 2],
        values: *mut Integer,
    ) -> Self {
        let (order, cells, zero) = (Vec::new(), RwLock::default(), Zero::new().get());
        Self { view, starts, columns, values, owned: None, order, cells, edited: false, zero }
    }

    pub fn shape(&self) -> (usize, usize) {
        (self.view.rows(), self.view.cols())
    }

    pub fn owns_entries(&self) -> bool {
        self.owned.is_some()
    }

    pub fn values(&self) -> &[Integer] {
        // SAFETY: there is a value for each column index.
        unsafe { std::slice::from_raw_parts(self.values, self.columns.len()) }
    }

    /// The columns and the values that the arrays hold in a row from `col` on, left to right.
    fn stored_from(&self, row: usize, col: usize) -> impl Iterator<Item = (usize, *mut Integer)> {
        let range = self.starts[row]..self.starts[row + 1];
        let before = match self.order.is_empty() {
            true => self.columns[range.clone()].partition_point(|&j| j < col),
            false => self.order[range.clone()].partition_point(|&k| self.columns[k] < col),
        };
        let places = (range.start + before..range.end).map(|k| *self.order.get(k).unwrap_or(&k));
        places.map(|k| (self.columns[k], self.values.wrapping_add(k)))
    }

    fn has_few_positions(&self) -> bool {
        self.owned.is_some() && self.view.rows().saturating_mul(self.view.cols()) <= FEW_POSITIONS
    }

    /// The place of an entry in range, if it has one.
    fn place(&self, row: usize, col: usize) -> Option<*mut Integer> {
        match self.stored_from(row, col).next() {
            Some((j, value)) if j == col => Some(value),
            _ if self.edited || self.has_few_positions() => {
                let cells = self.cells.read().unwrap_or_else(PoisonError::into_inner);
                cells.get(&(row, col)).map(|cell| cell.0.as_ptr())
            }
            _ => None,
        }
    }

    /// The place of an entry in range, which gets one if it has none.
    pub fn make_place(&self, row: usize, col: usize) -> Outcome<*mut Integer> {
        if let Some(place) = self.place(row, col) {
            return Ok(place);
        }
        let mut cells = self.cells.write().unwrap_or_else(PoisonError::into_inner);
        if (cells.len() + 1).is_multiple_of(CELLS_IN_A_BATCH) {
            memory::check(ALWAYS_AVAILABLE + 1, None)?;
        }
        let cell = Cell(Box::leak(boxed(Zero::new().get())?).into());
        Ok(cells.entry((row, col)).or_insert(cell).0.as_ptr())
    }

    pub fn for_each_place(&mut self, mut visit: impl FnMut(usize, usize, *mut Integer)) {
        for i in 0..self.view.rows() {
            self.stored_from(i, 0).for_each(|(j, place)| visit(i, j, place));
        }
        let cells = self.cells.get_mut().unwrap_or_else(PoisonError::into_inner);
        cells.iter().for_each(|(&(i, j), cell)| visit(i, j, cell.0.as_ptr()));
    }

    pub fn entry(&self, row: usize, col: usize) -> *const Integer {
        let place = match self.has_few_positions() {
            true => self.make_place(row, col).ok(),
            false => self.place(row, col),
        };
        place.map_or(&self.zero, |place| place.cast_const())
    }

    /// Notes that entries may change from now on. False for a view, whose entries are the caller's.
    pub fn start_editing(&mut self) -> bool {
        self.edited = self.owned.is_some();
        self.edited
    }

    /// The first nonzero entry of a row in range that stands in `col` or to its right.
    pub fn next_nonzero(&self, row: usize, col: usize) -> Option<(usize, &Integer)> {
        // SAFETY: every place holds an integer, which nobody changes during a call.
        let nonzero =
            |(j, x): (usize, *mut Integer)| Some((j, unsafe { &*x })).filter(|x| *x.1 != 0);
        let stored = self.stored_from(row, col).find_map(nonzero);
        if !self.edited {
            return stored;
        }
        let cells = self.cells.read().unwrap_or_else(PoisonError::into_inner);
        let mut before = cells.range((row, col)..(row, stored.map_or(usize::MAX, |(j, _)| j)));
        before.find_map(|(at, cell)| nonzero((at.1, cell.0.as_ptr()))).or(stored)
    }

    /// The nonzero entries of a row in range, from left to right.
    fn row(&self, row: usize) -> impl Iterator<Item = (usize, &Integer)> {
        std::iter::successors(self.next_nonzero(row, 0), move |(j, _)| {
            self.next_nonzero(row, j + 1)
        })
    }

    /// The compressed rows, unless cells outside them may hold entries too.
    pub fn whole_view(&self) -> Option<SparseView<'_>> {
        let has_cells = || !self.cells.read().unwrap_or_else(PoisonError::into_inner).is_empty();
        (!(self.edited && has_cells())).then_some(self.view)
    }

    /// A copy of the compressed rows and the cells together.
    pub fn gather(&self, cx: &Context<'_>) -> Result<Sparse> {
        let (rows, cols) = self.shape();
        let mut copy = Sparse::with_room(rows, cols, self.columns.len(), cx)?;
        for i in 0..rows {
            for (j, x) in self.row(i) {
                // The limbs must fit before GMP copies them. `push` then claims them for good.
                drop(cx.claim(memory::limb_bytes(gmp::bits(x) as u64))?);
                copy.push(j, x.clone(), cx)?;
                cx.poll()?;
            }
            copy.end_row(cx)?;
            cx.progress(i, rows)?;
        }
        Ok(copy)
    }
}
