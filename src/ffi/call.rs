//! The pointers that an entry point gets: handles and scalars coming in, and places for results.

use super::handle::{Input, hnf_matrix, with_defaults};
use super::status::{Failure, Outcome};
use super::strided::{has_limbs, mpz_srcptr};
use crate::{Integer, Matrix};
use std::ptr::NonNull;

/// Refuses a null handle.
pub(super) fn required<T>(handle: Option<T>, name: &str) -> Outcome<T> {
    handle.ok_or_else(|| Failure::null(name))
}

/// The entries of a matrix argument, for a function that takes no options.
pub(super) fn input<'a>(m: Option<&'a hnf_matrix>, name: &str) -> Outcome<Input<'a>> {
    required(m, name)?.input(|edited| with_defaults(|cx| Ok(edited.gather(cx)?)))
}

/// An integer argument.
///
/// # Safety
/// `x` is null, or points to an integer or to zero bytes that do not change during `'a`.
pub(super) unsafe fn scalar<'a>(x: mpz_srcptr, name: &str) -> Outcome<&'a Integer> {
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

impl<T> Out<T> {
    /// # Safety
    /// `place` is null, or can be written while the result lives.
    pub unsafe fn optional(place: *mut T) -> Option<Self> {
        NonNull::new(place).map(Self)
    }

    /// # Safety
    /// As for `optional`.
    pub unsafe fn new(place: *mut T, name: &str) -> Outcome<Self> {
        required(unsafe { Self::optional(place) }, name)
    }

    pub fn set(self, value: T) {
        // SAFETY: the constructor's contract.
        unsafe { self.0.write(value) }
    }
}

impl Out<*mut hnf_matrix> {
    pub fn hand_over(self, handle: Box<hnf_matrix>) {
        self.set(Box::into_raw(handle));
    }

    pub fn give(self, m: Matrix) -> Outcome {
        hnf_matrix::of(m).map(|handle| self.hand_over(handle))
    }
}

/// Writes `values` to the start of the caller's array.
///
/// # Safety
/// The array can be written.
pub(super) unsafe fn fill<T>(array: *mut [T], values: impl IntoIterator<Item = T>) {
    for (k, value) in values.into_iter().enumerate() {
        assert!(k < array.len(), "a result is longer than its contract says");
        unsafe { array.cast::<T>().add(k).write(value) };
    }
}

/// The place for a matrix result, with the name of its argument.
pub(super) type Place = (*mut *mut hnf_matrix, &'static str);

/// The places for the matrices that an operation gives. All are written, or none is.
pub(super) struct Results<const N: usize>([Option<Out<*mut hnf_matrix>>; N]);

impl<const N: usize> Results<N> {
    /// # Safety
    /// As for `Out::optional`, for each place.
    pub unsafe fn new(places: [Place; N]) -> Outcome<Self> {
        match places.iter().find(|(place, _)| place.is_null()) {
            Some((_, name)) => Err(Failure::null(name)),
            None => unsafe { Self::optional(places.map(|(place, _)| place)) },
        }
    }

    /// A null place gets no result. Two results in one place are refused, as one would be lost.
    ///
    /// # Safety
    /// As for `Out::optional`, for each place.
    pub unsafe fn optional(places: [*mut *mut hnf_matrix; N]) -> Outcome<Self> {
        if (0..N).any(|k| !places[k].is_null() && places[..k].contains(&places[k])) {
            return Err(Failure::invalid("two outputs have the same address"));
        }
        Ok(Self(places.map(|place| unsafe { Out::optional(place) })))
    }

    pub fn give(self, results: [impl Into<Option<Matrix>>; N]) -> Outcome {
        let mut handles = [const { None }; N];
        for (k, result) in results.into_iter().enumerate() {
            let wanted = result.into().filter(|_| self.0[k].is_some());
            handles[k] = wanted.map(hnf_matrix::of).transpose()?;
        }
        let pairs = self.0.into_iter().zip(handles).filter_map(|(out, handle)| out.zip(handle));
        pairs.for_each(|(out, handle)| out.hand_over(handle));
        Ok(())
    }
}
