//! The keyword arguments that every operation takes. None stands for the default.

use crate::errors::InvalidArgumentError;
use crate::output::Object;
use hnf::{Algorithm, Convention, Options, Side, Triangle};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

const NAMES: &str = "convention, side, triangle, keep_zeros, largest_first, short, delta, result, \
                     algorithm, threads, seed, memory_limit, progress, explain";

/// SymPy's Hermite form is PARI's, but its Smith form starts with the smallest factor.
const SYMPY: Convention = {
    let mut convention = Convention::PARI;
    convention.largest_first = false;
    convention
};

const CONVENTIONS: &[(&str, Convention)] = &[
    ("flint", Convention::FLINT),
    ("pari", Convention::PARI),
    ("ntl", Convention::NTL),
    ("sage", Convention::FLINT),
    ("gap", Convention::FLINT),
    ("sympy", SYMPY),
];
const SIDES: &[(&str, Side)] = &[("rows", Side::Rows), ("columns", Side::Columns)];
const TRIANGLES: &[(&str, Triangle)] = &[("upper", Triangle::Upper), ("lower", Triangle::Lower)];
const ALGORITHMS: &[(&str, Algorithm)] = &[
    ("automatic", Algorithm::Automatic),
    ("standard", Algorithm::Standard),
    ("fast_multiplication", Algorithm::FastMultiplication),
    ("elimination", Algorithm::Elimination),
];
/// The last needs a matrix among the arguments.
pub const RESULTS: &[(&str, Option<&str>)] =
    &[("list", None), ("numpy", Some("numpy")), ("sparse", Some("sparse")), ("same", Some("same"))];

#[derive(Default)]
pub struct Keywords {
    pub options: Options,
    /// None for lists.
    pub result: Option<&'static str>,
    pub progress: Option<Py<PyAny>>,
    pub explain: Option<Py<PyAny>>,
}

impl Keywords {
    pub fn parse(given: Option<&Bound<PyDict>>) -> PyResult<Self> {
        let mut keywords = Self::default();
        let Some(given) = given else { return Ok(keywords) };
        // The convention comes first, because four other keywords override parts of it.
        if let Some(value) = given.get_item("convention")?.filter(|value| !value.is_none()) {
            keywords.options.convention = Keyword("convention", &value).choice(CONVENTIONS)?;
        }
        for (name, value) in given {
            keywords.set(Keyword(name.extract()?, &value))?;
        }
        Ok(keywords)
    }

    /// Refuses a request for columns, to an operation whose answer would still be about the rows.
    pub fn rows_only(self, operation: &str) -> PyResult<Self> {
        if self.options.convention.side == Side::Rows {
            return Ok(self);
        }
        Err(InvalidArgumentError::new_err(format!(
            "{operation} works on rows, but side or convention asks for columns: leave that out, \
             and transpose the arguments and the result"
        )))
    }

    fn set(&mut self, keyword: Keyword) -> PyResult<()> {
        let (Keyword(name, value), options) = (keyword, &mut self.options);
        match name {
            _ if value.is_none() && NAMES.split(", ").any(|known| known == name) => {}
            "convention" => {}
            "side" => options.convention.side = keyword.choice(SIDES)?,
            "triangle" => options.convention.triangle = keyword.choice(TRIANGLES)?,
            "keep_zeros" => options.convention.keep_zeros = keyword.flag()?,
            "largest_first" => options.convention.largest_first = keyword.flag()?,
            "short" => options.short_vectors = keyword.flag()?,
            "delta" => options.lll_delta = keyword.number("a number")?,
            "result" => self.result = keyword.choice(RESULTS)?,
            "algorithm" => options.algorithm = keyword.choice(ALGORITHMS)?,
            "threads" => options.threads = keyword.word()? as usize,
            "seed" => options.seed = Some(keyword.word()?),
            "memory_limit" => options.memory_limit = Some(keyword.word()?),
            "progress" => self.progress = Some(keyword.function()?),
            "explain" => self.explain = Some(keyword.function()?),
            _ => return Err(keyword.unknown(NAMES)),
        }
        Ok(())
    }
}

/// A name and its value.
#[derive(Clone, Copy)]
pub struct Keyword<'a, 'py>(pub &'a str, pub &'a Object<'py>);

impl<'py> Keyword<'_, 'py> {
    fn refusal(self, wanted: &str) -> String {
        format!("{} is {:?}, but must be {wanted}", self.0, self.1)
    }

    fn invalid(self, wanted: &str) -> PyErr {
        InvalidArgumentError::new_err(self.refusal(wanted))
    }

    pub fn unknown(self, names: &str) -> PyErr {
        PyTypeError::new_err(format!("'{}' is no option; there are {names}", self.0))
    }

    pub fn choice<T: Copy>(self, choices: &[(&str, T)]) -> PyResult<T> {
        let given = self.1.extract::<&str>().ok();
        let found = choices.iter().find(|(name, _)| Some(*name) == given);
        found.map(|(_, meaning)| *meaning).ok_or_else(|| {
            let names: Vec<_> = choices.iter().map(|(name, _)| format!("'{name}'")).collect();
            self.invalid(&format!("one of {}", names.join(", ")))
        })
    }

    pub fn flag(self) -> PyResult<bool> {
        match (self.1.eq(false)?, self.1.eq(true)?) {
            (false, false) => Err(self.invalid("one of False, True")),
            (_, flag) => Ok(flag),
        }
    }

    fn number<T: FromPyObjectOwned<'py>>(self, wanted: &str) -> PyResult<T> {
        self.1.extract().map_err(|_| self.invalid(wanted))
    }

    pub fn word(self) -> PyResult<u64> {
        self.number("an integer from 0 to 2**64 - 1")
    }

    fn function(self) -> PyResult<Py<PyAny>> {
        match self.1.is_callable() {
            true => Ok(self.1.clone().unbind()),
            false => Err(PyTypeError::new_err(self.refusal("a function, such as print"))),
        }
    }
}
