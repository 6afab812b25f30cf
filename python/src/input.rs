//! Copies an argument out of Python, so that the work can run without the GIL.
//!
//! Lists and tuples are read here. `_input.unpack` turns any other matrix into a shape and a list
//! of rows, an array of words, or compressed rows.

use crate::entries::{Draft, Entries};
use crate::errors::{ShapeError, exception, reserve};
use crate::{integers, python};
use hnf::{Integer, MatrixView};
use pyo3::buffer::{PyBuffer, ReadOnlyCell};
use pyo3::exceptions::{PyBufferError, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList, PyTuple};

/// Input within both limits is done before anyone could interrupt it.
const TINY_SIDE: usize = 16;
const TINY_LIMBS: usize = 256;

/// A matrix or a stack of them; or a vector or a number, as a matrix with one row.
pub struct Input {
    /// The number of matrices of a stack, whose entries follow one another.
    pub depth: Option<usize>,
    rows: usize,
    cols: usize,
    entries: Entries,
    /// For a sparse matrix, where each row starts, and the column of each entry.
    pattern: Option<(Vec<usize>, Vec<usize>)>,
}

impl Input {
    /// Messages call the matrix `name`.
    pub fn matrix(matrix: &Bound<PyAny>, name: &str) -> PyResult<Self> {
        if let Some(rows) = Items::of_plain(matrix) {
            return Self::from_rows(&rows, 0, name);
        }
        let unpacked = python!(matrix.py(), "_input", "unpack").call1((matrix, name))?;
        let (shape, values, pattern): (Vec<usize>, Bound<PyAny>, Option<[Bound<PyAny>; 2]>) =
            unpacked.extract()?;
        let [rows, cols] = *shape.last_chunk().expect("two or three dimensions");
        let depth = (shape.len() > 2).then_some(shape[0]);
        let entries = match (Items::of_plain(&values), &pattern) {
            (Some(items), None) if depth.is_some() => {
                Self::from_rows(&items, 0, &format!("{name}.reshape(len({name}), -1)"))?.entries
            }
            (Some(items), None) => return Self::from_rows(&items, cols, name),
            (Some(_), Some(_)) => Self::vector(&values, name)?.entries,
            (None, _) => with_words(&values, |words| {
                let mut draft = Draft::default();
                draft.push_words(words.iter().map(ReadOnlyCell::get))?;
                Ok(draft.finish())
            })?,
        };
        let pattern = match pattern {
            Some([starts, columns]) => Some((indices(&starts)?, indices(&columns)?)),
            None => None,
        };
        Ok(Self { depth, rows, cols, entries, pattern })
    }

    pub fn vector(vector: &Bound<PyAny>, name: &str) -> PyResult<Self> {
        let items = Items::of(vector, || name.to_owned())?;
        let mut draft = Draft::with_capacity(items.count())?;
        items.each(|j, x| integers::push(&mut draft, x, || format!("entry {j} of {name}")))?;
        Ok(Self::dense(1, draft.count(), draft))
    }

    pub fn number(number: &Bound<PyAny>, name: &str) -> PyResult<Self> {
        let mut draft = Draft::default();
        integers::push(&mut draft, number, || name.to_owned())?;
        Ok(Self::dense(1, 1, draft))
    }

    fn dense(rows: usize, cols: usize, draft: Draft) -> Self {
        Self { depth: None, rows, cols, entries: draft.finish(), pattern: None }
    }

    /// `cols` counts only if there is no row.
    fn from_rows(items: &Items, mut cols: usize, name: &str) -> PyResult<Self> {
        let (rows, mut draft) = (items.count(), Draft::default());
        items.each(|i, row| {
            row.py().check_signals()?;
            let row = Items::of(row, || format!("row {i} of {name}"))?;
            let count = row.count();
            if i == 0 {
                (cols, draft) = (count, Draft::with_capacity(rows.saturating_mul(count))?);
            } else if count != cols {
                let message =
                    format!("row {i} of {name} has {count} entries, but row 0 has {cols}");
                return Err(ShapeError::new_err(message));
            }
            row.each(|j, x| integers::push(&mut draft, x, || format!("entry ({i}, {j}) of {name}")))
        })?;
        if draft.count() != rows * cols {
            return Err(PyRuntimeError::new_err(format!("{name} changed size while it was read")));
        }
        Ok(Self::dense(rows, cols, draft))
    }

    pub fn view(&self) -> PyResult<MatrixView<'_>> {
        if self.depth.is_some() {
            return Err(ShapeError::new_err("this function takes a matrix, and no stack of them"));
        }
        let (rows, cols, values) = (self.rows, self.cols, self.integers());
        match &self.pattern {
            None => MatrixView::new(values, rows, cols),
            Some((starts, columns)) => {
                MatrixView::from_compressed_rows(rows, cols, starts, columns, values)
            }
        }
        .map_err(exception)
    }

    /// Gives matrix k of a stack, or for every k the only matrix.
    pub fn views<'a>(&'a self) -> PyResult<impl Fn(usize) -> hnf::Result<MatrixView<'a>> + Sync> {
        let only = self.depth.is_none().then(|| self.view()).transpose()?;
        let (rows, cols, values) = (self.rows, self.cols, self.integers());
        Ok(move |k: usize| match only {
            Some(view) => Ok(view),
            None => MatrixView::new(&values[k * rows * cols..][..rows * cols], rows, cols),
        })
    }

    pub fn integers(&self) -> &[Integer] {
        self.entries.integers()
    }

    pub fn is_tiny(&self) -> bool {
        // In a stack, all the limbs beyond one for each entry may belong to one matrix.
        let others = self.depth.map_or(0, |depth| depth.saturating_sub(1) * self.rows * self.cols);
        self.rows.max(self.cols) <= TINY_SIDE && self.entries.limb_count() - others <= TINY_LIMBS
    }
}

/// Whether a right side is a vector. An empty list is a matrix with no rows.
pub fn is_vector(value: &Bound<PyAny>) -> PyResult<bool> {
    if let Ok(list) = value.cast_exact::<PyList>() {
        match list.iter().next() {
            Some(first) if first.is_exact_instance_of::<PyInt>() => return Ok(true),
            Some(first) if Items::of_plain(&first).is_some() => return Ok(false),
            _ => {}
        }
    }
    python!(value.py(), "_input", "is_vector").call1((value,))?.extract()
}

/// The rows of a matrix, or the entries of a row.
enum Items<'py> {
    List(Bound<'py, PyList>),
    Tuple(Bound<'py, PyTuple>),
}

impl<'py> Items<'py> {
    #[inline]
    fn of_plain(value: &Bound<'py, PyAny>) -> Option<Self> {
        let list = value.cast_exact().ok().cloned().map(Self::List);
        list.or_else(|| value.cast_exact().ok().cloned().map(Self::Tuple))
    }

    #[inline]
    fn of(value: &Bound<'py, PyAny>, name: impl FnOnce() -> String) -> PyResult<Self> {
        if let Some(items) = Self::of_plain(value) {
            return Ok(items);
        }
        Ok(Self::List(python!(value.py(), "_input", "items").call1((value, name()))?.cast_into()?))
    }

    fn count(&self) -> usize {
        match self {
            Self::List(list) => list.len(),
            Self::Tuple(tuple) => tuple.len(),
        }
    }

    #[inline]
    fn each(&self, mut visit: impl FnMut(usize, &Bound<PyAny>) -> PyResult<()>) -> PyResult<()> {
        match self {
            Self::List(list) => list.iter().enumerate().try_for_each(|(k, x)| visit(k, &x)),
            Self::Tuple(tuple) => tuple.iter().enumerate().try_for_each(|(k, x)| visit(k, &x)),
        }
    }
}

/// Reads a contiguous array of 64-bit integers.
fn with_words<T>(
    array: &Bound<PyAny>,
    read: impl FnOnce(&[ReadOnlyCell<i64>]) -> PyResult<T>,
) -> PyResult<T> {
    // An empty array may have no address, or one that is not aligned.
    if array.is_empty()? {
        return read(&[]);
    }
    let buffer = PyBuffer::<i64>::get(array)?;
    read(buffer.as_slice(array.py()).ok_or_else(|| PyBufferError::new_err("not contiguous"))?)
}

/// A negative index becomes a huge one, which the library refuses.
fn indices(array: &Bound<PyAny>) -> PyResult<Vec<usize>> {
    with_words(array, |words| {
        let mut indices = Vec::new();
        reserve(&mut indices, words.len())?;
        indices.extend(words.iter().map(|word| word.get() as usize));
        Ok(indices)
    })
}
