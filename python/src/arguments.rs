//! The lists of arguments that operations take. Each copies them, runs the work, and gives its answer.

use crate::answer::Answer;
use crate::errors::{InvalidArgumentError, ShapeError};
use crate::input::{Input, is_vector};
use crate::keywords::Keywords;
use crate::output::{Object, Output};
use crate::{call, stack};
use hnf::{Integer, Matrix, MatrixView, Options, Result, Side};
use pyo3::prelude::*;
use pyo3::types::PyList;

/// An argument and its name.
pub type Named<'a, 'py> = (&'a Object<'py>, &'a str);

type OfTwo<'a, T> = &'a (dyn Fn(MatrixView, MatrixView, &Options) -> Result<T> + Sync);

/// Runs `work` on the matrix `a` and on `other`, or on each pair of matrices if either is a stack.
/// If `other` was the argument `vector`, a matrix of the answer is a vector too.
fn answer<'py, T: Answer>(
    (a, name): Named<'_, 'py>,
    (other, vector): (Option<&Input>, Option<&Object<'py>>),
    keywords: Keywords,
    work: OfTwo<T>,
) -> PyResult<Object<'py>> {
    let (py, input) = (a.py(), Input::matrix(a, name)?);
    let output = Output::new(keywords.result, vector.unwrap_or(a), vector.is_some())?;
    let other = other.unwrap_or(&input);
    let is_tiny = input.is_tiny() && other.is_tiny();
    let Some(count) = input.depth.or(other.depth) else {
        let (a, b) = (input.view()?, other.view()?);
        let result = call::run(py, keywords, is_tiny, |o| work(a, b, o))?;
        drop(input);
        return result.give(&output);
    };
    if let Some(depth) = other.depth.filter(|&depth| depth != count) {
        let cause = format!("the stacks have {count} and {depth} matrices, but must have as many");
        return Err(ShapeError::new_err(cause));
    }
    if keywords.result == Some("sparse") {
        let cause = "result is 'sparse', but the answer for a stack is dense: pass result='numpy'";
        return Err(InvalidArgumentError::new_err(cause));
    }
    let kinds = T::kinds();
    let runs = {
        let (a, b) = (input.views()?, other.views()?);
        let task = |k, o: &_, parts: &mut _| work(a(k)?, b(k)?, o)?.pack(parts);
        stack::run(py, keywords, (count, kinds.len(), is_tiny), &task)?
    };
    drop(input);
    output.stack(&kinds, &runs)
}

pub fn of_matrix<'py, T: Answer>(
    a: Named<'_, 'py>,
    keywords: Keywords,
    work: fn(MatrixView, &Options) -> Result<T>,
) -> PyResult<Object<'py>> {
    answer(a, (None, None), keywords, &|a, _, o| work(a, o))
}

pub fn of_two<'py, T: Answer>(
    a: Named<'_, 'py>,
    (b, name): Named<'_, 'py>,
    keywords: Keywords,
    work: fn(MatrixView, MatrixView, &Options) -> Result<T>,
) -> PyResult<Object<'py>> {
    answer(a, (Some(&Input::matrix(b, name)?), None), keywords, &work)
}

pub fn with_modulus<'py, T: Answer>(
    a: Named<'_, 'py>,
    (modulus, name): Named<'_, 'py>,
    keywords: Keywords,
    work: fn(MatrixView, &Integer, &Options) -> Result<T>,
) -> PyResult<Object<'py>> {
    let input = Input::number(modulus, name)?;
    answer(a, (Some(&input), None), keywords, &|a, n, o| work(a, n.entry(0, 0), o))
}

pub fn with_moduli<'py, T: Answer>(
    a: Named<'_, 'py>,
    (moduli, name): Named<'_, 'py>,
    keywords: Keywords,
    work: fn(MatrixView, &[Integer], &Options) -> Result<T>,
) -> PyResult<Object<'py>> {
    let input = Input::vector(moduli, name)?;
    let moduli = input.integers();
    answer(a, (Some(&input), None), keywords, &|a, _, o| work(a, moduli, o))
}

pub fn comparison<'py>(
    (h, name): Named<'_, 'py>,
    a: Named<'_, 'py>,
    keywords: Keywords,
    work: fn(MatrixView, MatrixView, &Options) -> Result<bool>,
) -> PyResult<Object<'py>> {
    let any_width = h.cast::<PyList>().is_ok_and(|rows| rows.is_empty());
    answer(a, (Some(&Input::matrix(h, name)?), None), keywords, &|a, h, o| match any_width {
        // hermite_form gives [] for no rows of any width.
        true => Ok(hnf::hermite_form(a, o)?.rows() == 0),
        false => work(h, a, o),
    })
}

/// What a second argument is, if it is given as a vector.
pub enum Orientation {
    Row,
    Column,
    /// What the convention says.
    BySide,
}

/// A matrix, and a matrix or a vector.
pub fn system<'py, T: Answer>(
    a: Named<'_, 'py>,
    (b, name): Named<'_, 'py>,
    keywords: Keywords,
    work: OfTwo<T>,
    orientation: Orientation,
) -> PyResult<Object<'py>> {
    if !is_vector(b)? {
        return answer(a, (Some(&Input::matrix(b, name)?), None), keywords, work);
    }
    let is_column = match orientation {
        Orientation::Row => false,
        Orientation::Column => true,
        Orientation::BySide => keywords.options.convention.side == Side::Columns,
    };
    answer(a, (Some(&Input::vector(b, name)?), Some(b)), keywords, &|a, row, o| {
        work(a, if is_column { row.transposed() } else { row }, o)
    })
}

/// A system, and one modulus or a vector of them.
pub fn congruences<'py>(
    a: Named<'_, 'py>,
    b: Named<'_, 'py>,
    (moduli, name): Named<'_, 'py>,
    keywords: Keywords,
    work: fn(MatrixView, MatrixView, &[Integer], &Options) -> Result<Matrix>,
    orientation: Orientation,
) -> PyResult<Object<'py>> {
    let read = if moduli.len().is_ok() { Input::vector } else { Input::number };
    let input = read(moduli, name)?;
    let moduli = input.integers();
    system(a, b, keywords, &|a, b, o| work(a, b, moduli, o), orientation)
}
