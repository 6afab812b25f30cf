//! The Hermite form, and what is read off it.

use super::bytes::buffer;
use super::call::{Out, fill};
use super::handle::hnf_matrix;
use super::operation::{modular, operation, row_vector, to_pair, unary};
use super::options::hnf_options;
use super::status::hnf_status;
use super::strided::mpz_srcptr;
use std::ffi::c_int;

/// The Hermite form of a matrix of any shape and rank, in the options' convention. By default that
/// is row style, as FLINT, Sage and GAP: H = U*A has A's shape, with zero rows last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_compute(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    h: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { unary(a, o, (h, "h"), crate::hermite_form) }
}

/// The Hermite form, and a square unimodular U with U*A = H (A*U = H for columns), counting H with
/// its zero rows even if they are dropped. U is the same for every seed and number of threads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_compute_with_transform(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    h: *mut *mut hnf_matrix,
    u: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { to_pair((a, "a"), o, [(h, "h"), (u, "u")], crate::hermite_form_with_transform) }
}

/// The Hermite form of A stacked on modulus*I, in the convention: square, with no zero rows. For a
/// nonsingular A and a multiple of its largest invariant factor, such as |det A|, it is that of A.
/// The modulus must be at least 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_compute_modulo(
    a: Option<&hnf_matrix>,
    modulus: mpz_srcptr,
    o: Option<&hnf_options>,
    h: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { modular(a, modulus, o, (h, "h"), crate::hermite_form_modulo) }
}

/// The pivots of the Hermite form in the convention, from top left to bottom right: 1 x rank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_hermite_diagonal(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    d: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { unary(a, o, (d, "d"), |a, o| crate::hermite_diagonal(a, o).map(row_vector)) }
}

/// The rank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_rank(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    rank: *mut usize,
) -> hnf_status {
    operation(o, |call| {
        let (a, rank) = (call.input((a, "a"))?, unsafe { Out::new(rank, "rank") }?);
        rank.set(call.run(|o| crate::rank(a.view(), o))?);
        Ok(())
    })
}

/// The rank, and that many increasing indices: the columns (rows, for a column convention) that hold
/// the pivots of the Hermite form. `pivots` has room for min(rows, cols) items.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_pivots(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    rank: *mut usize,
    pivots: *mut usize,
) -> hnf_status {
    operation(o, |call| {
        let (a, rank) = (call.input((a, "a"))?, unsafe { Out::new(rank, "rank") }?);
        let room = buffer(pivots, a.view().rows().min(a.view().cols()), "pivots")?;
        let found = call.run(|o| crate::pivots(a.view(), o))?;
        rank.set(found.len());
        unsafe { fill(room, found) };
        Ok(())
    })
}

/// The determinant of a square matrix, with its sign, as a 1 x 1 matrix. That of 0 x 0 is 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_determinant(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    d: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { unary(a, o, (d, "d"), |a, o| Ok(row_vector(vec![crate::determinant(a, o)?]))) }
}

/// Sets `answer` to 1 if `h` is in Hermite form in the convention (with no zero rows, if that drops
/// them), and to 0 if not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_is_hermite_form(
    h: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    answer: *mut c_int,
) -> hnf_status {
    operation(o, |call| {
        let (h, answer) = (call.input((h, "h"))?, unsafe { Out::new(answer, "answer") }?);
        answer.set(call.run(|o| crate::try_is_hermite_form(h.view(), o))?.into());
        Ok(())
    })
}

/// Sets `answer` to 1 if `h` is what `hnf_compute` gives for `a`, and to 0 if not, whatever its shape.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_is_hermite_form_of(
    h: Option<&hnf_matrix>,
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    answer: *mut c_int,
) -> hnf_status {
    operation(o, |call| {
        let (h, a) = (call.input((h, "h"))?, call.input((a, "a"))?);
        let answer = unsafe { Out::new(answer, "answer") }?;
        answer.set(call.run(|o| crate::is_hermite_form_of(h.view(), a.view(), o))?.into());
        Ok(())
    })
}
