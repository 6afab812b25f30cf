//! How an entry point runs an operation: under the guard, and under the caller's options from the
//! first copy of an argument on.

use super::call::{Place, Results, required, scalar};
use super::guard::guard_threads;
use super::handle::{Input, hnf_matrix};
use super::options::hnf_options;
use super::status::{Outcome, hnf_status};
use super::strided::mpz_srcptr;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::memory::Buffer;
use crate::{Error, Integer, Matrix, MatrixView, Options, Result};
use std::cell::Cell;

/// A matrix argument, with its name.
pub(super) type Argument<'a> = (Option<&'a hnf_matrix>, &'static str);

/// One call of an operation.
pub(super) struct Call<'a> {
    options: &'a Options,
    /// The bytes that copies of arguments have taken from a limit that the caller set. The default
    /// limit needs no such count, since it follows what the process has left.
    copied: Cell<u64>,
}

impl Call<'_> {
    /// The entries of a matrix argument.
    pub fn input<'m>(&self, (m, name): Argument<'m>) -> Outcome<Input<'m>> {
        required(m, name)?.input(|edited| self.copy(|cx| edited.gather(cx)))
    }

    /// A copy of the argument `moduli`, which must have one row.
    pub fn moduli(&self, moduli: Option<&hnf_matrix>) -> Outcome<Buffer<Integer>> {
        let moduli = self.input((moduli, "moduli"))?;
        match moduli.view().rows() {
            1 => self.copy(|cx| moduli.view().to_grid(cx)).map(Grid::into_buffer),
            rows => Err(Error::Shape(format!("the moduli must form one row, not {rows}")).into()),
        }
    }

    /// An empty list with room for `count` items.
    pub fn list<T>(&self, count: usize) -> Outcome<Buffer<T>> {
        self.copy(|cx| cx.buffer(count))
    }

    /// Runs `task`, whose result then counts against the memory limit until the call ends.
    fn copy<T>(&self, task: impl FnOnce(&Context<'_>) -> Result<T>) -> Outcome<T> {
        self.run(|options| {
            let cx = Context::new(options);
            let copy = task(&cx)?;
            let bytes = options.memory_limit.map_or(0, |limit| limit - cx.memory_left());
            self.copied.set(self.copied.get() + bytes);
            Ok(copy)
        })
    }

    /// Runs `task` under the caller's options, with the memory that the copies have left.
    pub fn run<T>(&self, task: impl FnOnce(&Options) -> Result<T>) -> Outcome<T> {
        let copied = self.copied.get();
        if copied == 0 {
            return Ok(task(self.options)?);
        }
        let memory_limit = self.options.memory_limit.map(|limit| limit - copied);
        let with_copies = |error| match error {
            Error::MemoryLimit { needed, limit } => {
                Error::MemoryLimit { needed: needed.saturating_add(copied), limit: limit + copied }
            }
            other => other,
        };
        Ok(task(&Options { memory_limit, ..self.options.clone() }).map_err(with_copies)?)
    }
}

/// Runs `body` under the guard, with the options or their defaults.
pub(super) fn operation(
    o: Option<&hnf_options>,
    body: impl FnOnce(&Call<'_>) -> Outcome,
) -> hnf_status {
    static DEFAULTS: Options = Options::DEFAULT;
    let options = o.map_or(&DEFAULTS, |o| &o.operation);
    guard_threads(options.threads, || body(&Call { options, copied: Cell::new(0) }))
}

/// An operation whose first argument and whose `N` results are matrices.
///
/// # Safety
/// Each place is null or can be written. The functions below ask the same.
pub(super) unsafe fn matrices<const N: usize>(
    a: Argument<'_>,
    o: Option<&hnf_options>,
    places: [Place; N],
    body: &dyn Fn(MatrixView<'_>, &Call<'_>) -> Outcome<[Matrix; N]>,
) -> hnf_status {
    operation(o, |call| {
        let results = unsafe { Results::new(places) }?;
        results.give(body(call.input(a)?.view(), call)?)
    })
}

/// From the matrix `a` to one matrix.
pub(super) unsafe fn unary(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    place: Place,
    compute: fn(MatrixView<'_>, &Options) -> Result<Matrix>,
) -> hnf_status {
    unsafe { matrices((a, "a"), o, [place], &|a, call| Ok([call.run(|o| compute(a, o))?])) }
}

/// From one matrix to two.
pub(super) unsafe fn to_pair(
    a: Argument<'_>,
    o: Option<&hnf_options>,
    places: [Place; 2],
    compute: fn(MatrixView<'_>, &Options) -> Result<(Matrix, Matrix)>,
) -> hnf_status {
    unsafe { matrices(a, o, places, &|a, call| Ok(call.run(|o| compute(a, o))?.into())) }
}

/// From the matrix `a` and another to one matrix.
pub(super) unsafe fn binary(
    a: Option<&hnf_matrix>,
    b: Argument<'_>,
    o: Option<&hnf_options>,
    place: Place,
    compute: fn(MatrixView<'_>, MatrixView<'_>, &Options) -> Result<Matrix>,
) -> hnf_status {
    let body = |a: MatrixView<'_>, call: &Call<'_>| {
        let b = call.input(b)?;
        Ok([call.run(|o| compute(a, b.view(), o))?])
    };
    unsafe { matrices((a, "a"), o, [place], &body) }
}

/// From the matrix `a` and a modulus, which must be as `scalar` asks, to one matrix.
pub(super) unsafe fn modular(
    a: Option<&hnf_matrix>,
    modulus: mpz_srcptr,
    o: Option<&hnf_options>,
    place: Place,
    compute: fn(MatrixView<'_>, &Integer, &Options) -> Result<Matrix>,
) -> hnf_status {
    let body = |a: MatrixView<'_>, call: &Call<'_>| {
        let modulus = unsafe { scalar(modulus, "modulus") }?;
        Ok([call.run(|o| compute(a, modulus, o))?])
    };
    unsafe { matrices((a, "a"), o, [place], &body) }
}

/// A list of integers, as the one row of a matrix.
pub(super) fn row_vector(entries: Vec<Integer>) -> Matrix {
    Matrix::new(Grid::new(1, entries.len(), Buffer::of_caller(entries)))
}
