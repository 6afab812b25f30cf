//! Operations modulo an integer, which is never factored.

use super::handle::hnf_matrix;
use super::operation::{Call, matrices, modular};
use super::options::hnf_options;
use super::status::hnf_status;
use super::strided::mpz_srcptr;
use crate::MatrixView;

/// The nonzero rows of the Howell form of A modulo any modulus of at least 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_howell_form(
    a: Option<&hnf_matrix>,
    modulus: mpz_srcptr,
    o: Option<&hnf_options>,
    h: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { modular(a, modulus, o, (h, "h"), crate::howell_form) }
}

/// The Howell form of {x : x*A = 0 modulo `modulus`}, one generator a row.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_left_kernel_modulo(
    a: Option<&hnf_matrix>,
    modulus: mpz_srcptr,
    o: Option<&hnf_options>,
    k: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { modular(a, modulus, o, (k, "k"), crate::left_kernel_modulo) }
}

/// Generators of {x : A*x = 0 modulo `modulus`}, one a column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_right_kernel_modulo(
    a: Option<&hnf_matrix>,
    modulus: mpz_srcptr,
    o: Option<&hnf_options>,
    k: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { modular(a, modulus, o, (k, "k"), crate::right_kernel_modulo) }
}

/// The Hermite basis (rows x rows) of {v : column j of v*A is 0 modulo moduli[j]}. `moduli` is a
/// matrix with one row, and an entry of at least 1 for each column of A.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_minimal_denominator(
    a: Option<&hnf_matrix>,
    moduli: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    h: *mut *mut hnf_matrix,
) -> hnf_status {
    let body = |a: MatrixView<'_>, call: &Call<'_>| {
        let moduli = call.moduli(moduli)?;
        Ok([call.run(|o| crate::minimal_denominator(a, &moduli, o))?])
    };
    unsafe { matrices((a, "a"), o, [(h, "h")], &body) }
}
