//! The results of operations: each as a Python object, and as parts to be packed for a stack.

use crate::integers::to_python;
use crate::output::{Object, Output, list};
use crate::python;
use crate::stack::Packed;
use hnf::{Cokernel, Integer, Matrix, MatrixView, Result};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

pub trait Answer: Send {
    fn give<'py>(self, output: &Output<'py>) -> PyResult<Object<'py>>;

    /// What `_output.stack` calls each of its parts.
    fn kinds() -> Vec<&'static str>;

    /// Appends each of its parts to the next of `parts`.
    fn pack(self, parts: &mut [Packed]) -> Result<()>;
}

/// An answer of one part, which `$give` hands over, and `$pack` turns into a list of integers.
macro_rules! simple_answers {
    ($($type:ty: $kind:literal, $give:expr, $pack:expr;)*) => {$(
        impl Answer for $type {
            fn give<'py>(self, output: &Output<'py>) -> PyResult<Object<'py>> {
                let give: fn(Self, Python<'py>) -> PyResult<Object<'py>> = $give;
                give(self, output.py)
            }

            fn kinds() -> Vec<&'static str> {
                vec![$kind]
            }

            fn pack(self, parts: &mut [Packed]) -> Result<()> {
                let pack: fn(Self) -> _ = $pack;
                let entries = pack(self);
                parts[0].push(MatrixView::new(&entries, 1, entries.len())?)
            }
        }
    )*};
}

simple_answers! {
    bool: "truth", Self::into_bound_py_any, |x| [Integer::from(x)];
    usize: "number", Self::into_bound_py_any, |x| [Integer::from(x)];
    Integer: "number", |x, py| to_python(py, &x), |x| [x];
    Vec<Integer>: "list", |x, py| list(py, x.len(), x.iter().enumerate()), |x| x;
    Vec<usize>: "list", Self::into_bound_py_any, |x| Vec::from_iter(x.into_iter().map(Integer::from));
    Vec<f64>: "floats", Self::into_bound_py_any, |x| Vec::from_iter(x.into_iter().map(bits));
    Cokernel: "group", group, |x| [vec![x.free_rank.into()], x.torsion].concat();
}

/// The word that has the bits of `x`.
fn bits(x: f64) -> Integer {
    x.to_bits().cast_signed().into()
}

fn group(group: Cokernel, py: Python) -> PyResult<Object> {
    let torsion = list(py, group.torsion.len(), group.torsion.iter().enumerate())?;
    python!(py, "_types", "Cokernel").call1((torsion, group.free_rank))
}

impl Answer for Matrix {
    fn give<'py>(self, output: &Output<'py>) -> PyResult<Object<'py>> {
        output.matrix(self.view())
    }

    fn kinds() -> Vec<&'static str> {
        vec!["matrix"]
    }

    fn pack(self, parts: &mut [Packed]) -> Result<()> {
        parts[0].push(self.view())
    }
}

/// Both have one part.
impl<A: Answer, B: Answer> Answer for (A, B) {
    fn give<'py>(self, output: &Output<'py>) -> PyResult<Object<'py>> {
        (self.0.give(output)?, self.1.give(output)?).into_bound_py_any(output.py)
    }

    fn kinds() -> Vec<&'static str> {
        [A::kinds(), B::kinds()].concat()
    }

    fn pack(self, parts: &mut [Packed]) -> Result<()> {
        self.0.pack(parts)?;
        self.1.pack(&mut parts[1..])
    }
}

/// Several matrices make a tuple.
impl<const N: usize> Answer for [Matrix; N] {
    fn give<'py>(self, output: &Output<'py>) -> PyResult<Object<'py>> {
        let matrices: PyResult<Vec<_>> = self.into_iter().map(|a| a.give(output)).collect();
        Ok(PyTuple::new(output.py, matrices?)?.into_any())
    }

    fn kinds() -> Vec<&'static str> {
        vec!["matrix"; N]
    }

    fn pack(self, parts: &mut [Packed]) -> Result<()> {
        self.iter().zip(parts).try_for_each(|(a, part)| part.push(a.view()))
    }
}
