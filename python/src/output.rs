//! Hands results to Python: as lists, or in the layout that a builder of `_output.py` asks for.

use crate::errors::{MemoryLimitError, reserve};
use crate::integers::{to_python, to_word};
use crate::python;
use crate::stack::Packed;
use hnf::{Integer, MatrixView};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyList, PyTuple};
use pyo3::{IntoPyObjectExt, intern};

pub type Object<'py> = Bound<'py, PyAny>;

/// How the matrices of one call are returned.
pub struct Output<'py> {
    pub py: Python<'py>,
    result: Option<&'static str>,
    model: Object<'py>,
    /// Whether a matrix is returned as a vector, since the right side was one.
    is_vector: bool,
    builder: Option<Object<'py>>,
}

impl<'py> Output<'py> {
    /// `result` is the keyword's value, and `model` the argument whose type "same" means.
    pub fn new(
        result: Option<&'static str>,
        model: &Object<'py>,
        is_vector: bool,
    ) -> PyResult<Self> {
        let py = model.py();
        let builder = match result.filter(|_| !is_vector) {
            None => None,
            Some(result) => Some(python!(py, "_output", "builder").call1((result, model))?),
        };
        Ok(Self { py, result, model: model.clone(), is_vector, builder })
    }

    /// The answers for a stack: one value for each of their parts, which have these `kinds`.
    pub fn stack(&self, kinds: &[&str], runs: &[Vec<Packed>]) -> PyResult<Object<'py>> {
        let part = |(k, &kind): (usize, &&str)| {
            let kind = if self.is_vector && kind == "matrix" { "list" } else { kind };
            let [shapes, words, long] = Packed::join(self.py, runs.iter().map(|run| &run[k]))?;
            let arguments = (self.result, &self.model, kind, shapes, words, long);
            python!(self.py, "_output", "stack").call1(arguments)
        };
        match &kinds.iter().enumerate().map(part).collect::<PyResult<Vec<_>>>()?[..] {
            [only] => Ok(only.clone()),
            parts => Ok(PyTuple::new(self.py, parts)?.into_any()),
        }
    }

    pub fn matrix(&self, a: MatrixView) -> PyResult<Object<'py>> {
        let py = self.py;
        if self.is_vector {
            let x = list(py, a.rows() * a.cols(), a.nonzeros().map(|(i, j, x)| (i + j, x)))?;
            let Some(result) = self.result else { return Ok(x) };
            return python!(py, "_output", "vector").call1((result, &self.model, x));
        }
        let Some(builder) = &self.builder else { return lists(py, a) };
        let data = match builder.getattr(intern!(py, "layout"))?.extract()? {
            "compressed" => compressed(py, a)?,
            "words" if a.nonzeros().all(|(_, _, x)| to_word(x).is_some()) => {
                let place = |(i, j, x)| (i * a.cols() + j, to_word(x).unwrap_or_default());
                words(py, dense_count(a)?, a.nonzeros().map(place))?
            }
            _ => lists(py, a)?,
        };
        builder.getattr(intern!(py, "build"))?.call1(((a.rows(), a.cols()), data))
    }
}

/// A list of `count` integers, which are zero but for those given with their places.
pub fn list<'py, 'a>(
    py: Python<'py>,
    count: usize,
    entries: impl Iterator<Item = (usize, &'a Integer)>,
) -> PyResult<Object<'py>> {
    Ok(filled(&PyList::new(py, [0])?, count, entries)?.into_any())
}

/// As `list`, given the list `[0]`. Repeating that is much quicker than storing each zero.
#[inline]
fn filled<'py, 'a>(
    zero: &Bound<'py, PyList>,
    count: usize,
    entries: impl Iterator<Item = (usize, &'a Integer)>,
) -> PyResult<Bound<'py, PyList>> {
    let list = zero.as_sequence().repeat(count)?.cast_into::<PyList>()?;
    for (j, x) in entries {
        list.set_item(j, to_python(zero.py(), x)?)?;
    }
    Ok(list)
}

fn lists<'py>(py: Python<'py>, a: MatrixView) -> PyResult<Object<'py>> {
    dense_count(a)?;
    let zero = PyList::new(py, [0])?;
    let rows = filled(&zero, a.rows(), std::iter::empty())?;
    for i in 0..a.rows() {
        py.check_signals()?;
        rows.set_item(i, filled(&zero, a.cols(), a.row_nonzeros(i))?)?;
    }
    Ok(rows.into_any())
}

/// The number of entries, if the system has a word for each. It would grant them row by row until
/// it killed the process, but it refuses one request for more than it has.
fn dense_count(a: MatrixView) -> PyResult<usize> {
    let (rows, cols) = (a.rows(), a.cols());
    let count = rows.saturating_mul(cols);
    if a.is_sparse() {
        let mut room = Vec::<usize>::new();
        reserve(&mut room, count).map_err(|_| {
            MemoryLimitError::new_err(format!(
                "a {rows} x {cols} result is too large to store densely: pass result=\"sparse\""
            ))
        })?;
        std::hint::black_box(room);
    }
    Ok(count)
}

/// The bytes of `count` words, which are zero but for those given with their places.
pub fn words<'py>(
    py: Python<'py>,
    count: usize,
    entries: impl Iterator<Item = (usize, i64)>,
) -> PyResult<Object<'py>> {
    let bytes = PyByteArray::new_with(py, 8 * count, |bytes| {
        let places = bytes.as_chunks_mut().0;
        entries.for_each(|(k, word)| places[k] = word.to_ne_bytes());
        Ok(())
    })?;
    Ok(bytes.into_any())
}

/// The starts of the rows, the columns, and the values: words if all fit, and otherwise a list.
fn compressed<'py>(py: Python<'py>, a: MatrixView) -> PyResult<Object<'py>> {
    let mut count = 0;
    let ends = (0..a.rows()).map(|i| {
        count += a.row_nonzeros(i).count();
        (i + 1, count as i64)
    });
    let starts = words(py, a.rows() + 1, ends)?;
    let columns = words(py, count, a.nonzeros().map(|(_, j, _)| j as i64).enumerate())?;
    let entries = || a.nonzeros().map(|(_, _, x)| x);
    let values = match entries().all(|x| to_word(x).is_some()) {
        true => words(py, count, entries().filter_map(to_word).enumerate())?,
        false => list(py, count, entries().enumerate())?,
    };
    (starts, columns, values).into_bound_py_any(py)
}
