//! The matrix handle: making one, looking into it, and freeing it.

use super::boxed::boxed;
use super::call::{Out, input};
use super::guard::guard;
use super::handle::{Storage, hnf_matrix, with_defaults};
use super::status::hnf_status;
use super::strided::{Strided, mpz_ptr, mpz_srcptr};
use crate::Matrix;
use crate::matrix::gmp;
use crate::runtime::memory::limb_bytes;
use std::ffi::c_int;
use std::ptr;

/// Borrows an array of `mpz_t`: entry (i, j) is `entries[i*row_stride + j*col_stride]`. Nothing is
/// copied, and the entries are never written. Strides count entries, and may be negative or zero.
///
/// The entries must be initialised (`mpz_roinit_n` will do) and outlive every use of the view. They
/// may change between calls, but not during one. `entries` may be NULL if there are none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_matrix_view_mpz(
    entries: mpz_srcptr,
    rows: usize,
    cols: usize,
    row_stride: isize,
    col_stride: isize,
    out: *mut *mut hnf_matrix,
) -> hnf_status {
    guard(|| {
        let out = unsafe { Out::new(out, "out") }?;
        let array = Strided::new(entries, "entries", (rows, cols), (row_stride, col_stride))?;
        unsafe { array.check_initialised() }?;
        out.hand_over(boxed(hnf_matrix(Storage::Borrowed(array)))?);
        Ok(())
    })
}

/// A dense zero matrix that owns its entries. Fill it through `hnf_matrix_entry_mut`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_matrix_new(
    rows: usize,
    cols: usize,
    out: *mut *mut hnf_matrix,
) -> hnf_status {
    guard(|| unsafe { Out::new(out, "out") }?.give(Matrix::zeros(rows, cols)?))
}

/// A matrix that owns a copy of an `int64_t` array, with strides as in `hnf_matrix_view_mpz`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_matrix_from_int64(
    entries: *const i64,
    rows: usize,
    cols: usize,
    row_stride: isize,
    col_stride: isize,
    out: *mut *mut hnf_matrix,
) -> hnf_status {
    guard(|| {
        let out = unsafe { Out::new(out, "out") }?;
        let array = Strided::new(entries, "entries", (rows, cols), (row_stride, col_stride))?;
        out.give(with_defaults(|cx| {
            let mut grid = cx.empty_grid(rows, cols)?;
            // SAFETY: the caller's array holds every cell.
            let word = |cell: *mut i64| unsafe { cell.read() };
            // Zeros get no limbs.
            let nonzero = array.cells().filter(|&cell| word(cell) != 0).count();
            grid.claim_more((nonzero as u64).saturating_mul(limb_bytes(64)), cx)?;
            grid.fill(rows, |i, j| gmp::from_i64(word(array.at(i, j))), cx)?;
            Ok(Matrix::new(grid))
        })?)
    })
}

/// A matrix that owns a copy of the entries of `m`, which may be a view, stored as they are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_matrix_clone(
    m: Option<&hnf_matrix>,
    out: *mut *mut hnf_matrix,
) -> hnf_status {
    guard(|| {
        let (m, out) = (input(m, "m")?, unsafe { Out::new(out, "out") }?);
        out.give(with_defaults(|cx| Ok(Matrix::new(m.view().copy(cx)?)))?)
    })
}

/// Frees a matrix, with its entries if it owns them. Does nothing to NULL.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_matrix_free(m: Option<Box<hnf_matrix>>) {
    drop(m);
}

/// The number of rows; 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_matrix_rows(m: Option<&hnf_matrix>) -> usize {
    m.map_or(0, |m| m.shape().0)
}

/// The number of columns; 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_matrix_cols(m: Option<&hnf_matrix>) -> usize {
    m.map_or(0, |m| m.shape().1)
}

/// 1 if `m` borrows the caller's entries, and 0 if it owns its own or is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_matrix_is_view(m: Option<&hnf_matrix>) -> c_int {
    m.is_some_and(|m| !m.owns_entries()).into()
}

/// Borrows an entry, counted from 0, until `m` is freed. NULL if it is out of range or `m` is NULL.
///
/// In a sparse matrix of more than 65536 positions, those that are not stored share one zero. It
/// stays 0 if the position is set later: ask again then.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_matrix_entry(m: Option<&hnf_matrix>, row: usize, col: usize) -> mpz_srcptr {
    let m = m.filter(|m| row < m.shape().0 && col < m.shape().1);
    m.map_or(ptr::null(), |m| m.entry(row, col).cast())
}

/// As `hnf_matrix_entry`, for an entry to be set by GMP's functions. Do not clear it. A sparse matrix
/// stays sparse, and stores this position from now on. No other entry moves.
/// NULL also if `m` is a view, or if there is no memory left for a new position.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_matrix_entry_mut(
    m: Option<&mut hnf_matrix>,
    row: usize,
    col: usize,
) -> mpz_ptr {
    match m.filter(|m| row < m.shape().0 && col < m.shape().1).map(|m| &mut m.0) {
        Some(Storage::Owned(m)) => m.entry_mut(row, col).as_raw_mut(),
        Some(Storage::Sparse(m)) => {
            let place = m.start_editing().then(|| m.make_place(row, col).ok()).flatten();
            place.map_or(ptr::null_mut(), |place| place.cast())
        }
        _ => ptr::null_mut(),
    }
}
