//! Lattices: kernels, saturation, integer solutions, remainders and intersections.

use super::handle::hnf_matrix;
use super::operation::{binary, unary};
use super::options::hnf_options;
use super::status::hnf_status;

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
/// `HNF_ERROR_NO_SOLUTION` if a row of B is not in the lattice of the rows of A. If A is a Hermite
/// form, each row of B costs one substitution.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_solve_left(
    a: Option<&hnf_matrix>,
    b: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    x: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { binary(a, (b, "b"), o, (x, "x"), crate::solve_left_explained) }
}

/// An integer X with A*X = B, or `HNF_ERROR_NO_SOLUTION`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_solve_right(
    a: Option<&hnf_matrix>,
    b: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    x: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { binary(a, (b, "b"), o, (x, "x"), crate::solve_right_explained) }
}

/// Each vector of V, reduced by the Hermite form of A in the options' convention: rows by default.
/// The remainder is the same for a whole coset, and is zero exactly if the vector lies in the
/// lattice. If A is that Hermite form already, each vector costs one substitution.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_remainder(
    a: Option<&hnf_matrix>,
    v: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    r: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { binary(a, (v, "v"), o, (r, "r"), crate::remainder) }
}

/// The Hermite basis of the vectors that lie in the lattices of both A and B, in the options'
/// convention. It never has zero vectors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_intersection(
    a: Option<&hnf_matrix>,
    b: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    h: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { binary(a, (b, "b"), o, (h, "h"), crate::intersection) }
}
