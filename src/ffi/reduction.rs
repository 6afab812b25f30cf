//! Lattice reduction.

use super::handle::hnf_matrix;
use super::operation::{to_pair, unary};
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
