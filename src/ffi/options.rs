//! The options handle, and the named values that its setters take as plain integers.

use super::boxed::boxed;
use super::call::{Out, required};
use super::guard::guard;
use super::status::{Failure, Outcome, hnf_status};
use crate::runtime::options::check_delta;
use crate::text::ReadOptions;
use crate::{Algorithm, Convention, Options, Side, Triangle};
use std::ffi::c_int;

/// How operations run; only the convention, short vectors and delta change a result. NULL stands for
/// the defaults. The caller frees the handle with `hnf_options_free`. Any number of threads may use one
/// at once as a `const` argument, while nobody changes or frees it.
#[derive(Default)]
pub struct hnf_options {
    pub(super) operation: Options,
    pub(super) reader: ReadOptions,
}

/// The method for Hermite forms. All give the same result.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum hnf_algorithm {
    /// Picks a method for each matrix. The default.
    HNF_ALGORITHM_AUTOMATIC = 0,
    /// The algorithm of Birmpilis, Labahn and Storjohann for quadratic integer multiplication.
    HNF_ALGORITHM_STANDARD = 1,
    /// Its variant for fast integer multiplication.
    HNF_ALGORITHM_FAST_MULTIPLICATION = 2,
    /// Plain elimination, which suits small matrices alone.
    HNF_ALGORITHM_ELIMINATION = 3,
}

/// The layouts of other systems.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum hnf_convention {
    /// Rows, upper, zero rows kept, smallest invariant factor first: FLINT, Sage, GAP. The default.
    HNF_CONVENTION_FLINT = 0,
    /// Columns, upper, zero columns dropped, largest invariant factor first.
    HNF_CONVENTION_PARI = 1,
    /// Rows, lower, zero rows dropped, smallest invariant factor first.
    HNF_CONVENTION_NTL = 2,
}

/// Whether the rows or the columns of a matrix generate its lattice.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum hnf_side {
    /// H = U*A.
    HNF_SIDE_ROWS = 0,
    /// H = A*U.
    HNF_SIDE_COLUMNS = 1,
}

/// Where the nonzero entries of a Hermite form stand.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum hnf_triangle {
    /// On and above the pivots. Zero rows come last, and zero columns first.
    HNF_TRIANGLE_UPPER = 0,
    /// On and below the pivots. Zero rows come first, and zero columns last.
    HNF_TRIANGLE_LOWER = 1,
}

use {hnf_algorithm::*, hnf_convention::*, hnf_side::*, hnf_triangle::*};

/// What `value` names among the `choices` of the C type `kind`.
pub(super) fn choose<T: Copy>(value: c_int, kind: &str, choices: &[(c_int, T)]) -> Outcome<T> {
    let choice = choices.iter().find(|(code, _)| *code == value).map(|&(_, choice)| choice);
    choice.ok_or_else(|| Failure::invalid(format!("{value} is not a value of {kind}")))
}

pub(super) fn flag(value: c_int) -> Outcome<bool> {
    choose(value, "a flag, which is 0 or 1", &[(0, false), (1, true)])
}

/// Stores a checked value in the options.
pub(super) fn set<T>(
    o: Option<&mut hnf_options>,
    value: Outcome<T>,
    field: fn(&mut hnf_options) -> &mut T,
) -> hnf_status {
    guard(|| {
        let o = required(o, "o")?;
        *field(o) = value?;
        Ok(())
    })
}

/// Options with every default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_options_new(out: *mut *mut hnf_options) -> hnf_status {
    guard(|| {
        unsafe { Out::new(out, "out") }?.set(Box::into_raw(boxed(hnf_options::default())?));
        Ok(())
    })
}

/// Frees options. Does nothing to NULL.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_options_free(o: Option<Box<hnf_options>>) {
    drop(o);
}

/// The most threads that a call uses; 0 is one for each core. The default, 1, starts none. With
/// more, GMP's allocator must be thread safe. No thread outlives its call.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_options_set_threads(
    o: Option<&mut hnf_options>,
    threads: usize,
) -> hnf_status {
    set(o, Ok(threads), |o| &mut o.operation.threads)
}

/// Makes the random choices, and so the running time, repeatable. By default each call draws its
/// own seed. No result but the massager M depends on it.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_options_set_seed(o: Option<&mut hnf_options>, seed: u64) -> hnf_status {
    set(o, Ok(Some(seed)), |o| &mut o.operation.seed)
}

/// The most bytes that a call may allocate. 0 is the default: 7/8 of what the machine, the control
/// group and the resource limits leave to the process.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_options_set_memory_limit(
    o: Option<&mut hnf_options>,
    bytes: u64,
) -> hnf_status {
    set(o, Ok((bytes != 0).then_some(bytes)), |o| &mut o.operation.memory_limit)
}

/// Takes an `hnf_algorithm`.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_options_set_algorithm(
    o: Option<&mut hnf_options>,
    algorithm: c_int,
) -> hnf_status {
    let choices = [
        (HNF_ALGORITHM_AUTOMATIC as c_int, Algorithm::Automatic),
        (HNF_ALGORITHM_STANDARD as c_int, Algorithm::Standard),
        (HNF_ALGORITHM_FAST_MULTIPLICATION as c_int, Algorithm::FastMultiplication),
        (HNF_ALGORITHM_ELIMINATION as c_int, Algorithm::Elimination),
    ];
    set(o, choose(algorithm, "hnf_algorithm", &choices), |o| &mut o.operation.algorithm)
}

/// Takes an `hnf_convention`, which sets the four options below at once.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_options_set_convention(
    o: Option<&mut hnf_options>,
    convention: c_int,
) -> hnf_status {
    let choices = [
        (HNF_CONVENTION_FLINT as c_int, Convention::FLINT),
        (HNF_CONVENTION_PARI as c_int, Convention::PARI),
        (HNF_CONVENTION_NTL as c_int, Convention::NTL),
    ];
    set(o, choose(convention, "hnf_convention", &choices), |o| &mut o.operation.convention)
}

/// Takes an `hnf_side`.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_options_set_side(o: Option<&mut hnf_options>, side: c_int) -> hnf_status {
    let choices =
        [(HNF_SIDE_ROWS as c_int, Side::Rows), (HNF_SIDE_COLUMNS as c_int, Side::Columns)];
    set(o, choose(side, "hnf_side", &choices), |o| &mut o.operation.convention.side)
}

/// Takes an `hnf_triangle`.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_options_set_triangle(
    o: Option<&mut hnf_options>,
    triangle: c_int,
) -> hnf_status {
    let choices = [
        (HNF_TRIANGLE_UPPER as c_int, Triangle::Upper),
        (HNF_TRIANGLE_LOWER as c_int, Triangle::Lower),
    ];
    set(o, choose(triangle, "hnf_triangle", &choices), |o| &mut o.operation.convention.triangle)
}

/// Whether a Hermite form keeps its zero rows or columns (1) or drops them (0).
#[unsafe(no_mangle)]
pub extern "C" fn hnf_options_set_keep_zeros(
    o: Option<&mut hnf_options>,
    keep: c_int,
) -> hnf_status {
    set(o, flag(keep), |o| &mut o.operation.convention.keep_zeros)
}

/// Whether a Smith form has its rows and columns reversed (1): zeros, then the largest factor.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_options_set_largest_first(
    o: Option<&mut hnf_options>,
    largest_first: c_int,
) -> hnf_status {
    set(o, flag(largest_first), |o| &mut o.operation.convention.largest_first)
}

/// Nonzero: kernels, saturations, solutions and transforms are short, not canonical. Off by default.
///
/// A kernel, a saturation, and the part of a transform that spans a kernel are then LLL-reduced.
/// A solution, and the rest of a transform, are size-reduced against that kernel. If its rank is above
/// 300, a solution is reduced within a subset of the unknowns, and is 0 in the others.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_options_set_short_vectors(
    o: Option<&mut hnf_options>,
    on: c_int,
) -> hnf_status {
    set(o, Ok(on != 0), |o| &mut o.operation.short_vectors)
}

/// The delta of the Lovasz condition: above 0.25 and below 1. The default is 0.99.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_options_set_lll_delta(o: Option<&mut hnf_options>, delta: f64) -> hnf_status {
    set(o, check_delta(delta).map_err(Failure::from), |o| &mut o.operation.lll_delta)
}
