//! Statuses, the detail of the last failure, and the version.

use crate::Error;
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
    /// The linear system has no solution in integers.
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
}
use hnf_status::*;

const MESSAGES: [(hnf_status, &CStr); 13] = [
    (HNF_OK, c"success"),
    (HNF_ERROR_NULL_POINTER, c"a pointer that is needed is NULL"),
    (HNF_ERROR_INVALID_ARGUMENT, c"an argument is invalid"),
    (HNF_ERROR_SHAPE, c"the shapes do not fit"),
    (HNF_ERROR_TOO_LARGE, c"a size overflows the address space"),
    (HNF_ERROR_SINGULAR, c"the matrix is singular"),
    (HNF_ERROR_NO_SOLUTION, c"the system has no integer solution"),
    (HNF_ERROR_MEMORY_LIMIT, c"the job would pass the memory limit"),
    (HNF_ERROR_CANCELLED, c"the call was cancelled"),
    (HNF_ERROR_PARSE, c"the text is not a matrix"),
    (HNF_ERROR_IO, c"a file could not be read or written"),
    (HNF_ERROR_RANGE, c"a result does not fit the place given for it"),
    (HNF_ERROR_INTERNAL, c"internal error in libhnf"),
];

/// A status other than success, with its detail.
#[derive(Debug)]
pub(super) struct Failure {
    status: hnf_status,
    detail: Cow<'static, str>,
}

pub(super) type Outcome<T = ()> = Result<T, Failure>;

const DETAIL_BYTES: usize = 1024;

thread_local! {
    // A plain array: a thread-local with a destructor would keep the library loaded after
    // `dlclose`.
    static DETAIL: Cell<[u8; DETAIL_BYTES]> = const { Cell::new([0; DETAIL_BYTES]) };
}

impl Failure {
    #[cold]
    pub fn new(status: hnf_status, detail: impl Into<Cow<'static, str>>) -> Self {
        Self { status, detail: detail.into() }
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
            Error::NoSolution => HNF_ERROR_NO_SOLUTION,
            Error::TooLarge { .. } => HNF_ERROR_TOO_LARGE,
            Error::MemoryLimit { .. } => HNF_ERROR_MEMORY_LIMIT,
            Error::Cancelled => HNF_ERROR_CANCELLED,
            Error::Parse { .. } => HNF_ERROR_PARSE,
            Error::Io(_) => HNF_ERROR_IO,
        };
        Self::new(status, error.to_string())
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
