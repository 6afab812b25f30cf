//! The homology of a chain complex, whose argument is a list of matrices.

use crate::answer::Answer;
use crate::call::run;
use crate::input::Input;
use crate::keywords::Keywords;
use crate::output::{Object, Output};
use hnf::{Integer, MatrixView, Options, Result};
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// The groups H0, H1, ... of the complex with the boundary maps [D1, D2, ...], over the integers or
/// modulo a prime. Row i of Dk is the boundary of the k-cell i.
#[pyfunction]
#[pyo3(signature = (maps, modulus = None, **options))]
pub fn homology<'py>(
    maps: &Object<'py>,
    modulus: Option<&Object<'py>>,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Vec<Object<'py>>> {
    each_degree(maps, modulus, options, hnf::homology_of_complex)
}

/// For each degree, (the group of `homology`, a cycle for each of its summands, torsion first).
#[pyfunction]
#[pyo3(signature = (maps, modulus = None, **options))]
pub fn homology_with_cycles<'py>(
    maps: &Object<'py>,
    modulus: Option<&Object<'py>>,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Vec<Object<'py>>> {
    each_degree(maps, modulus, options, hnf::homology_of_complex_with_cycles)
}

type OfComplex<T> = fn(&[MatrixView], Option<&Integer>, &Options) -> Result<Vec<T>>;

fn each_degree<'py, T: Answer>(
    maps: &Object<'py>,
    modulus: Option<&Object<'py>>,
    options: Option<&Bound<'py, PyDict>>,
    work: OfComplex<T>,
) -> PyResult<Vec<Object<'py>>> {
    let keywords = Keywords::parse(options)?.rows_only("homology")?;
    let objects = maps.try_iter()?.collect::<PyResult<Vec<_>>>()?;
    let output = Output::new(keywords.result, objects.first().unwrap_or(maps), false)?;
    let copy = |(k, map)| Input::matrix(map, &format!("maps[{k}]"));
    let inputs = objects.iter().enumerate().map(copy).collect::<PyResult<Vec<_>>>()?;
    let views = inputs.iter().map(Input::view).collect::<PyResult<Vec<_>>>()?;
    let modulus = modulus.map(|modulus| Input::number(modulus, "modulus")).transpose()?;
    let prime = modulus.as_ref().map(|modulus| &modulus.integers()[0]);
    let degrees = run(maps.py(), keywords, false, |o| work(&views, prime, o))?;
    degrees.into_iter().map(|degree| degree.give(&output)).collect()
}
