//! The product, and answers over the rationals: each is an integer matrix over one denominator.

use super::handle::hnf_matrix;
use super::operation::{Call, binary, matrices, row_vector, to_pair};
use super::options::hnf_options;
use super::status::hnf_status;
use crate::{Integer, Matrix, MatrixView, Options, Result};

/// The numerators, and their denominator as a 1 x 1 matrix.
fn as_matrices((numerators, denominator): (Matrix, Integer)) -> (Matrix, Matrix) {
    (numerators, row_vector(vec![denominator]))
}

/// The product A*B. It is sparse if both factors are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_multiply(
    a: Option<&hnf_matrix>,
    b: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    product: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { binary(a, (b, "b"), o, (product, "product"), crate::multiply) }
}

/// The inverse X/d of a square matrix: A*X = d*I, or `HNF_ERROR_SINGULAR`.
///
/// Here and below, d is a 1 x 1 matrix that holds the least positive common denominator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_inverse(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    x: *mut *mut hnf_matrix,
    d: *mut *mut hnf_matrix,
) -> hnf_status {
    let places = [(x, "x"), (d, "d")];
    unsafe { to_pair((a, "a"), o, places, |a, o| crate::inverse(a, o).map(as_matrices)) }
}

/// The reduced row echelon form R/d over the rationals. R has the shape of A, with zero rows last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_rref(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    r: *mut *mut hnf_matrix,
    d: *mut *mut hnf_matrix,
) -> hnf_status {
    let places = [(r, "r"), (d, "d")];
    unsafe { to_pair((a, "a"), o, places, |a, o| crate::rref(a, o).map(as_matrices)) }
}

/// # Safety
/// `x` and `d` are null or can be written.
unsafe fn solve(
    [a, b]: [Option<&hnf_matrix>; 2],
    o: Option<&hnf_options>,
    [x, d]: [*mut *mut hnf_matrix; 2],
    solver: fn(MatrixView<'_>, MatrixView<'_>, &Options) -> Result<(Matrix, Integer)>,
) -> hnf_status {
    let body = |a: MatrixView<'_>, call: &Call<'_>| {
        let b = call.input((b, "b"))?;
        Ok(as_matrices(call.run(|o| solver(a, b.view(), o))?).into())
    };
    unsafe { matrices((a, "a"), o, [(x, "x"), (d, "d")], &body) }
}

/// A rational solution X/d of A*X = d*B, for A of any shape and rank, or `HNF_ERROR_NO_SOLUTION`.
/// The free unknowns, for the columns of A that depend on those before them, are 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_solve_right_rational(
    a: Option<&hnf_matrix>,
    b: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    x: *mut *mut hnf_matrix,
    d: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { solve([a, b], o, [x, d], crate::solve_right_rational) }
}

/// A rational solution X/d of X*A = d*B, or `HNF_ERROR_NO_SOLUTION`. The free unknowns, for the rows
/// of A that depend on those above them, are 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_solve_left_rational(
    a: Option<&hnf_matrix>,
    b: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    x: *mut *mut hnf_matrix,
    d: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { solve([a, b], o, [x, d], crate::solve_left_rational) }
}
