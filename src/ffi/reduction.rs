//! Lattice reduction.

use super::bytes::buffer;
use super::call::fill;
use super::handle::hnf_matrix;
use super::operation::{binary, operation, to_pair, unary};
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

/// For a symmetric, positive semidefinite G, a unimodular U and R = U*G*U^T. R is the Gram matrix of
/// a basis that is proven reduced as by `hnf_lll`, and then has zero rows and columns. Any other
/// square G gives `HNF_ERROR_NOT_SYMMETRIC` or `HNF_ERROR_NOT_SEMIDEFINITE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_lll_gram(
    g: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    r: *mut *mut hnf_matrix,
    u: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { to_pair((g, "g"), o, [(r, "r"), (u, "u")], crate::lll_gram) }
}

/// For each row of `targets`, a vector of the lattice of A's rows that is near it: Babai's, on a
/// reduced basis. Along each Gram-Schmidt vector of that basis, the target is proven to be within
/// 0.51 times that vector's length of it. It need not be the closest vector.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_close_vectors(
    a: Option<&hnf_matrix>,
    targets: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    v: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { binary(a, (targets, "targets"), o, (v, "v"), crate::close_vectors) }
}

/// Sets `profile[i]`, for each row i of A, to log2 of the length of that row's part orthogonal to the
/// rows above it. That is `-INFINITY` exactly if the row depends on those. Any other value x is
/// within 1e-9 * max(1, |x|) of the truth. `profile` may be NULL if A has no rows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_gram_schmidt_profile(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    profile: *mut f64,
) -> hnf_status {
    operation(o, |call| {
        let a = call.input((a, "a"))?;
        let room = buffer(profile, a.view().rows(), "profile")?;
        let found = call.run(|o| crate::gram_schmidt_profile(a.view(), o))?;
        unsafe { fill(room, found) };
        Ok(())
    })
}
