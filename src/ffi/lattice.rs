//! Lattices: reduced bases, kernels, saturation and integer solutions.

use super::handle::hnf_matrix;
use super::operation::{binary, to_pair, unary};
use super::options::hnf_options;
use super::status::hnf_status;

/// B has the shape of A: an LLL-reduced basis of the lattice of its rows, then zero rows. It is
/// proven reduced, with eta = 0.51 and the delta of `hnf_options_set_lll_delta`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_lll(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    b: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { unary(a, o, (b, "b"), crate::lll) }
}

/// B as `hnf_lll` defines it, and a unimodular U with B = U*A.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_lll_with_transform(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    b: *mut *mut hnf_matrix,
    u: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { to_pair((a, "a"), o, [(b, "b"), (u, "u")], crate::lll_with_transform) }
}

/// The Hermite basis of {x : x*A = 0}, one vector a row: (rows - rank) x rows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_left_kernel(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    k: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { unary(a, o, (k, "k"), crate::left_kernel) }
}

/// A basis of {x : A*x = 0}, one vector a column: cols x (cols - rank).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_right_kernel(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    k: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { unary(a, o, (k, "k"), crate::right_kernel) }
}

/// The Hermite basis of the integer vectors in the rational row space of A: rank x cols.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_saturation(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    s: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { unary(a, o, (s, "s"), crate::saturation) }
}

/// An integer X with X*A = B, reduced by the Hermite basis of the left kernel. Gives
/// `HNF_ERROR_NO_SOLUTION` if a row of B is not in the lattice of the rows of A.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_solve_left(
    a: Option<&hnf_matrix>,
    b: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    x: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { binary(a, (b, "b"), o, (x, "x"), crate::solve_left) }
}

/// An integer X with A*X = B, or `HNF_ERROR_NO_SOLUTION`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_solve_right(
    a: Option<&hnf_matrix>,
    b: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    x: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { binary(a, (b, "b"), o, (x, "x"), crate::solve_right) }
}
