//! What the operations share: taking arguments in and handing results out.

use super::guard::guard_threads;
use super::handle::{Input, hnf_matrix};
use super::options::hnf_options;
use super::status::{Failure, Outcome, hnf_status};
use super::strided::{has_limbs, mpz_srcptr};
use crate::matrix::grid::Grid;
use crate::runtime::memory::Buffer;
use crate::{Integer, Matrix, MatrixView, Options};
use std::ptr::NonNull;

/// Refuses a null handle.
#[inline(always)]
pub(super) fn required<T>(handle: Option<T>, name: &str) -> Outcome<T> {
    handle.ok_or_else(|| Failure::null(name))
}

/// The entries of a matrix argument.
#[inline(always)]
pub(super) fn input<'a>(m: Option<&'a hnf_matrix>, name: &str) -> Outcome<Input<'a>> {
    required(m, name)?.input()
}

/// # Safety
/// `x` is null, or points to an integer or to zero bytes that do not change during `'a`.
unsafe fn scalar<'a>(x: mpz_srcptr, name: &str) -> Outcome<&'a Integer> {
    if x.is_null() {
        return Err(Failure::null(name));
    }
    // SAFETY: `x` is readable, and with a limb pointer it is a valid `Integer`.
    match unsafe { has_limbs(x) } {
        true => Ok(unsafe { &*x.cast() }),
        false => {
            Err(Failure::invalid(format!("the argument `{name}` is not an initialised mpz_t")))
        }
    }
}

/// The caller's place for a result. It may be uninitialised, and may alias anything.
pub(super) struct Out<T>(NonNull<T>);

pub(super) type MatrixOut = Out<*mut hnf_matrix>;

impl<T> Out<T> {
    /// # Safety
    /// `place` is null, or can be written while the result lives.
    #[inline(always)]
    pub unsafe fn optional(place: *mut T) -> Option<Self> {
        NonNull::new(place).map(Self)
    }

    /// # Safety
    /// As for `optional`.
    #[inline(always)]
    pub unsafe fn new(place: *mut T, name: &str) -> Outcome<Self> {
        required(unsafe { Self::optional(place) }, name)
    }

    #[inline(always)]
    pub fn set(self, value: T) {
        // SAFETY: the constructor's contract.
        unsafe { self.0.write(value) }
    }
}

impl MatrixOut {
    #[inline(always)]
    pub fn hand_over(self, handle: Box<hnf_matrix>) {
        self.set(Box::into_raw(handle));
    }

    #[inline(always)]
    pub fn give(self, m: Matrix) -> Outcome {
        hnf_matrix::of(m).map(|handle| self.hand_over(handle))
    }
}

/// Gives two results, or neither.
#[inline(always)]
pub(super) fn give_both(places: [MatrixOut; 2], (first, second): (Matrix, Matrix)) -> Outcome {
    let (first, second) = (hnf_matrix::of(first)?, hnf_matrix::of(second)?);
    let [one, other] = places;
    one.hand_over(first);
    other.hand_over(second);
    Ok(())
}

/// Refuses two results in one place, as the first would be lost.
pub(super) fn separate(places: &[*mut *mut hnf_matrix]) -> Outcome {
    match (0..places.len()).any(|i| !places[i].is_null() && places[..i].contains(&places[i])) {
        true => Err(Failure::invalid("two outputs have the same address")),
        false => Ok(()),
    }
}

/// A list of integers, as the one row of a matrix.
#[inline(always)]
pub(super) fn row_vector(entries: Vec<Integer>) -> crate::Result<Matrix> {
    Ok(Matrix::new(Grid::new(1, entries.len(), Buffer::of_caller(entries))))
}

/// Runs `body` under the guard, on the entries of `a` and the options or their defaults.
#[inline(always)]
pub(super) fn operation(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    body: impl FnOnce(MatrixView<'_>, &Options) -> Outcome,
) -> hnf_status {
    static DEFAULTS: Options = Options::DEFAULT;
    let o = o.map_or(&DEFAULTS, |o| &o.operation);
    guard_threads(o.threads, || body(input(a, "a")?.view(), o))
}

/// An operation whose result is one matrix, for the argument `name`.
///
/// # Safety
/// `place` is null or can be written.
#[inline(always)]
pub(super) unsafe fn matrix_operation<E: Into<Failure>>(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    (place, name): (*mut *mut hnf_matrix, &str),
    compute: impl FnOnce(MatrixView<'_>, &Options) -> Result<Matrix, E>,
) -> hnf_status {
    operation(a, o, |a, o| {
        let out = unsafe { Out::new(place, name) }?;
        out.give(compute(a, o).map_err(Into::into)?)
    })
}

/// An operation whose result is two matrices.
///
/// # Safety
/// Each place is null or can be written.
#[inline(always)]
pub(super) unsafe fn pair_operation(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    [first, second]: [(*mut *mut hnf_matrix, &str); 2],
    compute: impl FnOnce(MatrixView<'_>, &Options) -> crate::Result<(Matrix, Matrix)>,
) -> hnf_status {
    operation(a, o, |a, o| {
        separate(&[first.0, second.0])?;
        let places = unsafe { [Out::new(first.0, first.1)?, Out::new(second.0, second.1)?] };
        give_both(places, compute(a, o)?)
    })
}

/// An operation on a matrix and a modulus whose result is one matrix.
///
/// # Safety
/// As for `matrix_operation` and `scalar`.
#[inline(always)]
pub(super) unsafe fn modular_operation(
    a: Option<&hnf_matrix>,
    modulus: mpz_srcptr,
    o: Option<&hnf_options>,
    out: (*mut *mut hnf_matrix, &str),
    compute: fn(MatrixView<'_>, &Integer, &Options) -> crate::Result<Matrix>,
) -> hnf_status {
    unsafe {
        matrix_operation(a, o, out, |a, o| Outcome::Ok(compute(a, scalar(modulus, "modulus")?, o)?))
    }
}
