//! What stands behind a matrix handle: entries that are owned or borrowed, dense or compressed.

use super::boxed::boxed;
use super::compressed::Compressed;
use super::owned::Owned;
use super::status::Outcome;
use super::strided::Strided;
use crate::matrix::sparse::Sparse;
use crate::matrix::stored::Stored;
use crate::runtime::context::Context;
use crate::{Integer, Matrix, MatrixView, Options};
use gmp_mpfr_sys::gmp::mpz_t;
use std::iter::successors;

/// An integer matrix, dense or sparse: a view of the caller's `mpz_t` array, or one that owns its
/// entries, as every result does. Every function takes every kind. The caller frees each handle with
/// `hnf_matrix_free`. Any number of threads may use one at once as a `const` argument, while nobody
/// changes or frees it.
pub struct hnf_matrix(pub(super) Storage);

pub(super) enum Storage {
    Owned(Owned),
    Borrowed(Strided<mpz_t>),
    Sparse(Box<Compressed>),
}

/// The entries of a handle for the time of one call.
pub(super) enum Input<'a> {
    InPlace(MatrixView<'a>),
    Gathered(Box<Sparse>),
}

impl Input<'_> {
    #[inline]
    pub fn view(&self) -> MatrixView<'_> {
        match self {
            Self::InPlace(view) => *view,
            Self::Gathered(copy) => copy.view().into(),
        }
    }
}

impl hnf_matrix {
    /// A handle that owns `m`.
    pub(super) fn of(m: Matrix) -> Outcome<Box<Self>> {
        match m.into_stored() {
            Stored::Dense(grid) => boxed(Self(Storage::Owned(Owned::new(grid)))),
            Stored::Packed(packed) => boxed(Self(Storage::Owned(Owned::of_packed(*packed)))),
            Stored::Sparse(sparse) => Self::of_sparse(*sparse),
        }
    }

    fn of_sparse(sparse: Sparse) -> Outcome<Box<Self>> {
        boxed(Self(Storage::Sparse(boxed(Compressed::owned(sparse))?)))
    }

    /// The entries as one view. `gather` makes the copy that a sparse matrix needs once it has
    /// entries outside its compressed rows.
    pub(super) fn input(
        &self,
        gather: impl FnOnce(&Compressed) -> Outcome<Sparse>,
    ) -> Outcome<Input<'_>> {
        Ok(match &self.0 {
            Storage::Owned(m) => Input::InPlace(m.view().into()),
            // SAFETY: the contract of `hnf_matrix_view_mpz`.
            Storage::Borrowed(array) => Input::InPlace(unsafe { array.view() }),
            Storage::Sparse(m) => match m.whole_view() {
                Some(view) => Input::InPlace(view.into()),
                None => Input::Gathered(boxed(gather(m)?)?),
            },
        })
    }

    #[inline]
    pub(super) fn shape(&self) -> (usize, usize) {
        match &self.0 {
            Storage::Owned(m) => (m.rows, m.cols),
            Storage::Borrowed(array) => (array.rows, array.cols),
            Storage::Sparse(m) => m.shape(),
        }
    }

    pub(super) fn owns_entries(&self) -> bool {
        match &self.0 {
            Storage::Owned(_) => true,
            Storage::Borrowed(_) => false,
            Storage::Sparse(m) => m.owns_entries(),
        }
    }

    /// The address of an entry in range. A small sparse matrix makes a cell for one that it lacks.
    #[inline]
    pub(super) fn entry(&self, row: usize, col: usize) -> *const Integer {
        match &self.0 {
            Storage::Owned(m) => &m.entries()[row * m.cols + col],
            Storage::Borrowed(array) => array.at(row, col).cast(),
            Storage::Sparse(m) => m.entry(row, col),
        }
    }

    /// The first nonzero entry of a row in range that stands in `col` or to its right.
    #[inline]
    pub(super) fn next_nonzero(&self, row: usize, col: usize) -> Option<(usize, &Integer)> {
        if let Storage::Sparse(m) = &self.0 {
            return m.next_nonzero(row, col);
        }
        // SAFETY: an entry in range is an integer, which nobody changes during a call.
        (col..self.shape().1).map(|j| (j, unsafe { &*self.entry(row, j) })).find(|(_, x)| **x != 0)
    }

    /// The nonzero entries, row by row and from left to right.
    pub(super) fn nonzeros(&self) -> impl Iterator<Item = (usize, usize, &Integer)> {
        let (rows, cols) = self.shape();
        (0..if cols == 0 { 0 } else { rows }).flat_map(move |i| {
            let row = successors(self.next_nonzero(i, 0), move |x| self.next_nonzero(i, x.0 + 1));
            row.map(move |(j, x)| (i, j, x))
        })
    }

    /// Visits every entry, zeros included, row after row.
    #[inline]
    pub(super) fn for_each_entry(&self, mut visit: impl FnMut(usize, usize, &Integer)) {
        let ((rows, cols), zero) = (self.shape(), Integer::new());
        for i in 0..if cols == 0 { 0 } else { rows } {
            match &self.0 {
                Storage::Owned(m) => {
                    m.entries()[i * cols..].iter().zip(0..cols).for_each(|(x, j)| visit(i, j, x))
                }
                // SAFETY: as in `next_nonzero`.
                Storage::Borrowed(_) => {
                    (0..cols).for_each(|j| visit(i, j, unsafe { &*self.entry(i, j) }))
                }
                Storage::Sparse(m) => {
                    let mut start = 0;
                    while let Some((end, x)) = m.next_nonzero(i, start) {
                        (start..end).for_each(|j| visit(i, j, &zero));
                        visit(i, end, x);
                        start = end + 1;
                    }
                    (start..cols).for_each(|j| visit(i, j, &zero));
                }
            }
        }
    }

    /// Whether the entries may share memory with `array`.
    pub(super) fn meets(&self, array: Strided<mpz_t>) -> bool {
        let extent = |values: &[Integer]| {
            let range = values.as_ptr_range();
            range.start.addr()..range.end.addr()
        };
        let ours = match &self.0 {
            Storage::Owned(m) => extent(m.entries()),
            Storage::Borrowed(array) => array.extent(),
            Storage::Sparse(m) => extent(m.values()),
        };
        ours.start < array.extent().end && array.extent().start < ours.end
    }
}

/// Runs a task that takes no options, and so has the default memory limit.
#[inline]
pub(super) fn with_defaults<T>(task: impl FnOnce(&Context<'_>) -> Outcome<T>) -> Outcome<T> {
    task(&Context::new(&Options::default()))
}
