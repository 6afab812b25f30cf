//! The library's errors as the exceptions of `hnf/_errors.py`.

use hnf::Obstruction;
use pyo3::{PyErr, PyResult, import_exception};
use std::any::Any;

import_exception!(hnf._errors, Error);
import_exception!(hnf._errors, InvalidArgumentError);
import_exception!(hnf._errors, MemoryLimitError);
import_exception!(hnf._errors, NoSolutionError);
import_exception!(hnf._errors, NotAComplexError);
import_exception!(hnf._errors, NotAGramMatrixError);
import_exception!(hnf._errors, ParseError);
import_exception!(hnf._errors, ShapeError);
import_exception!(hnf._errors, SingularError);

#[cold]
pub fn exception(error: hnf::Error) -> PyErr {
    exception_in("", error)
}

/// The exception for `error`, whose message starts with `place`.
#[cold]
pub fn exception_in(place: &str, error: hnf::Error) -> PyErr {
    use hnf::Error::*;
    let message = format!("{place}{error}");
    match error {
        Shape(_) => ShapeError::new_err(message),
        InvalidArgument(_) => InvalidArgumentError::new_err(message),
        Singular => SingularError::new_err(message),
        Unsolvable { right_side, obstruction } => {
            let is_rational = obstruction != Obstruction::Modular;
            let has_solution = is_rational.then_some(obstruction == Obstruction::Fractional);
            NoSolutionError::new_err((message, right_side, has_solution))
        }
        NotAComplex { .. } => NotAComplexError::new_err(message),
        NotSymmetric { .. } | NotSemidefinite => NotAGramMatrixError::new_err(message),
        TooLarge { .. } | MemoryLimit { .. } => MemoryLimitError::new_err(message),
        Parse { .. } => ParseError::new_err(message),
        Io(cause) => cause.into(),
        _ => Error::new_err(message),
    }
}

/// The exception for a panic.
#[cold]
pub fn defect(payload: Box<dyn Any + Send>) -> PyErr {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    let message = formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
    Error::new_err(format!("internal error in libhnf: {message}"))
}

/// Makes room for `more` items, where a plain `Vec` would abort if it could not.
#[inline]
pub fn reserve<T>(vector: &mut Vec<T>, more: usize) -> PyResult<()> {
    vector.try_reserve(more).map_err(|_| {
        let bytes = (vector.len() as u128 + more as u128) * size_of::<T>() as u128;
        MemoryLimitError::new_err(format!("cannot allocate {bytes} bytes for a copy of a matrix"))
    })
}
