//! Operations modulo an integer, which is never factored.

use super::call::{Out, scalar};
use super::handle::hnf_matrix;
use super::operation::{Call, matrices, modular, operation, row_vector};
use super::options::hnf_options;
use super::status::hnf_status;
use super::strided::mpz_srcptr;
use crate::{Integer, Matrix, MatrixView, Options, Result};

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

/// The number of invariant factors that the modulus does not divide. For a prime, that is the rank
/// over its field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_rank_modulo(
    a: Option<&hnf_matrix>,
    modulus: mpz_srcptr,
    o: Option<&hnf_options>,
    rank: *mut usize,
) -> hnf_status {
    operation(o, |call| {
        let (modulus, rank) = unsafe { (scalar(modulus, "modulus")?, Out::new(rank, "rank")?) };
        let a = call.input((a, "a"))?;
        rank.set(call.run(|o| crate::rank_modulo(a.view(), modulus, o))?);
        Ok(())
    })
}

/// The diagonal of the Smith form modulo `modulus`, 1 x min(rows, cols): its gcd with each invariant
/// factor, with 0 in the place of the modulus itself. It is reversed if the convention puts the
/// largest first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_invariant_factors_modulo(
    a: Option<&hnf_matrix>,
    modulus: mpz_srcptr,
    o: Option<&hnf_options>,
    s: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe {
        modular(a, modulus, o, (s, "s"), |a, n, o| {
            crate::invariant_factors_modulo(a, n, o).map(row_vector)
        })
    }
}

/// # Safety
/// `x` is null or can be written.
unsafe fn solve(
    [a, b, moduli]: [Option<&hnf_matrix>; 3],
    o: Option<&hnf_options>,
    x: *mut *mut hnf_matrix,
    solver: fn(MatrixView<'_>, MatrixView<'_>, &[Integer], &Options) -> Result<Matrix>,
) -> hnf_status {
    let body = |a: MatrixView<'_>, call: &Call<'_>| {
        let (b, moduli) = (call.input((b, "b"))?, call.moduli(moduli)?);
        Ok([call.run(|o| solver(a, b.view(), &moduli, o))?])
    };
    unsafe { matrices((a, "a"), o, [(x, "x")], &body) }
}

/// X with X*A = B modulo the `moduli`, or `HNF_ERROR_NO_SOLUTION`. They are a matrix with one row,
/// which holds one modulus for all equations or one for each column of A, each at least 1. Each row
/// of X is reduced by the Hermite basis of the solutions for B = 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_solve_left_modulo(
    a: Option<&hnf_matrix>,
    b: Option<&hnf_matrix>,
    moduli: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    x: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { solve([a, b, moduli], o, x, crate::solve_left_modulo) }
}

/// As `hnf_solve_left_modulo`, for A*X = B, with one modulus or one for each row of A.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_solve_right_modulo(
    a: Option<&hnf_matrix>,
    b: Option<&hnf_matrix>,
    moduli: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    x: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { solve([a, b, moduli], o, x, crate::solve_right_modulo) }
}
