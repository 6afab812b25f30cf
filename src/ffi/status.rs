//! Statuses, the detail of the last failure, and the version.

use crate::{Error, Obstruction};
use std::borrow::Cow;
use std::cell::Cell;
use std::ffi::{CStr, c_char, c_int};

/// What a call came to. The values never change; later versions may add more.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum hnf_status {
    /// Success.
    HNF_OK = 0,
    /// A pointer that is needed is NULL.
    HNF_ERROR_NULL_POINTER = 1,
    /// An unknown option value, a modulus below 1, an uninitialised `mpz_t`, and the like.
    HNF_ERROR_INVALID_ARGUMENT = 2,
    /// The shapes of the arguments do not fit the operation or each other.
    HNF_ERROR_SHAPE = 3,
    /// A size or a stride overflows the address space.
    HNF_ERROR_TOO_LARGE = 4,
    /// The operation needs a nonsingular matrix.
    HNF_ERROR_SINGULAR = 5,
    /// The linear system has no solution of the kind that was asked for: integer, rational or
    /// modular. `hnf_last_right_side` and `hnf_last_has_rational_solution` say more.
    HNF_ERROR_NO_SOLUTION = 6,
    /// The job would pass the memory limit. `hnf_last_error` names the need and the limit.
    HNF_ERROR_MEMORY_LIMIT = 7,
    /// The progress callback asked to stop.
    HNF_ERROR_CANCELLED = 8,
    /// Text is no matrix. `hnf_last_error` names the line, the column and the cause.
    HNF_ERROR_PARSE = 9,
    /// A file could not be read or written.
    HNF_ERROR_IO = 10,
    /// A result does not fit the integer type or the buffer that was given for it.
    HNF_ERROR_RANGE = 11,
    /// A defect in the library. The call was abandoned, and the library can still be used.
    HNF_ERROR_INTERNAL = 12,
    /// The product of two successive boundary maps is not zero. `hnf_last_error` names the map and
    /// a row.
    HNF_ERROR_NOT_A_COMPLEX = 13,
    /// A Gram matrix is not symmetric. `hnf_last_error` names an entry.
    HNF_ERROR_NOT_SYMMETRIC = 14,
    /// A Gram matrix is not positive semidefinite.
    HNF_ERROR_NOT_SEMIDEFINITE = 15,
}
use hnf_status::*;

const MESSAGES: [(hnf_status, &CStr); 16] = [
    (HNF_OK, c"success"),
    (HNF_ERROR_NULL_POINTER, c"a pointer that is needed is NULL"),
    (HNF_ERROR_INVALID_ARGUMENT, c"an argument is invalid"),
    (HNF_ERROR_SHAPE, c"the shapes do not fit"),
    (HNF_ERROR_TOO_LARGE, c"a size overflows the address space"),
    (HNF_ERROR_SINGULAR, c"the matrix is singular"),
    (HNF_ERROR_NO_SOLUTION, c"the system has no solution"),
    (HNF_ERROR_MEMORY_LIMIT, c"the job would pass the memory limit"),
    (HNF_ERROR_CANCELLED, c"the call was cancelled"),
    (HNF_ERROR_PARSE, c"the text is not a matrix"),
    (HNF_ERROR_IO, c"a file could not be read or written"),
    (HNF_ERROR_RANGE, c"a result does not fit the place given for it"),
    (HNF_ERROR_INTERNAL, c"internal error in libhnf"),
    (HNF_ERROR_NOT_A_COMPLEX, c"the maps do not form a complex"),
    (HNF_ERROR_NOT_SYMMETRIC, c"the Gram matrix is not symmetric"),
    (HNF_ERROR_NOT_SEMIDEFINITE, c"the Gram matrix is not positive semidefinite"),
];

/// A status other than success, with its detail.
#[derive(Debug)]
pub(super) struct Failure {
    status: hnf_status,
    detail: Cow<'static, str>,
    /// The right side that has no solution, and why, if that is the failure.
    unsolvable: Option<(usize, Obstruction)>,
}

pub(super) type Outcome<T = ()> = Result<T, Failure>;

const DETAIL_BYTES: usize = 1024;

thread_local! {
    // A plain array: a thread-local with a destructor would keep the library loaded after
    // `dlclose`.
    static DETAIL: Cell<[u8; DETAIL_BYTES]> = const { Cell::new([0; DETAIL_BYTES]) };
    static UNSOLVABLE: Cell<Option<(usize, Obstruction)>> = const { Cell::new(None) };
}

impl Failure {
    #[cold]
    pub fn new(status: hnf_status, detail: impl Into<Cow<'static, str>>) -> Self {
        Self { status, detail: detail.into(), unsolvable: None }
    }

    #[cold]
    pub fn null(name: &str) -> Self {
        Self::new(HNF_ERROR_NULL_POINTER, format!("the argument `{name}` is NULL"))
    }

    #[cold]
    pub fn invalid(detail: impl Into<Cow<'static, str>>) -> Self {
        Self::new(HNF_ERROR_INVALID_ARGUMENT, detail)
    }

    /// Puts `subject` before the detail.
    #[cold]
    pub fn about(self, subject: impl std::fmt::Display) -> Self {
        Self::new(self.status, format!("{subject}: {}", self.detail))
    }

    /// Keeps the detail for `hnf_last_error`, cut to whole characters, and gives the status.
    #[cold]
    pub fn record(self) -> hnf_status {
        let mut end = self.detail.len().min(DETAIL_BYTES - 1);
        while !self.detail.is_char_boundary(end) {
            end -= 1;
        }
        let mut bytes = [0; DETAIL_BYTES];
        bytes[..end].copy_from_slice(&self.detail.as_bytes()[..end]);
        DETAIL.set(bytes);
        UNSOLVABLE.set(self.unsolvable);
        self.status
    }
}

impl From<Error> for Failure {
    #[cold]
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Shape(_) => HNF_ERROR_SHAPE,
            Error::InvalidArgument(_) => HNF_ERROR_INVALID_ARGUMENT,
            Error::Singular => HNF_ERROR_SINGULAR,
            Error::NoSolution | Error::Unsolvable { .. } => HNF_ERROR_NO_SOLUTION,
            Error::NotAComplex { .. } => HNF_ERROR_NOT_A_COMPLEX,
            Error::NotSymmetric { .. } => HNF_ERROR_NOT_SYMMETRIC,
            Error::NotSemidefinite => HNF_ERROR_NOT_SEMIDEFINITE,
            Error::TooLarge { .. } => HNF_ERROR_TOO_LARGE,
            Error::MemoryLimit { .. } => HNF_ERROR_MEMORY_LIMIT,
            Error::Cancelled => HNF_ERROR_CANCELLED,
            Error::Parse { .. } => HNF_ERROR_PARSE,
            Error::Io(_) => HNF_ERROR_IO,
        };
        let unsolvable = match error {
            Error::Unsolvable { right_side, obstruction } => Some((right_side, obstruction)),
            _ => None,
        };
        Self { status, detail: error.to_string().into(), unsolvable }
    }
}

/// The version of the library that is loaded, such as "1.2.3". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// A few words on an `hnf_status`. The string is static, and never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_status_message(status: c_int) -> *const c_char {
    let known = MESSAGES.iter().find(|(value, _)| *value as c_int == status);
    known.map_or(c"unknown status", |(_, message)| message).as_ptr()
}

/// What was wrong in the calling thread's last failed call, in UTF-8; "" if none has failed.
/// A success does not clear it. The string lasts until this thread's next failure, or its end.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_last_error() -> *const c_char {
    DETAIL.with(|detail| detail.as_ptr().cast_const().cast())
}

/// If the calling thread's last failure was `HNF_ERROR_NO_SOLUTION`, the first right side that has
/// no solution: a row of B in X*A = B, and a column in A*X = B. Otherwise `SIZE_MAX`.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_last_right_side() -> usize {
    UNSOLVABLE.get().map_or(usize::MAX, |(right_side, _)| right_side)
}

/// 1 if the calling thread's last failure was that `hnf_last_right_side` has no integer solution,
/// though it has a rational one. Otherwise 0.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_last_has_rational_solution() -> c_int {
    matches!(UNSOLVABLE.get(), Some((_, Obstruction::Fractional))).into()
}
