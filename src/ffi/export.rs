//! Results into the caller's arrays: copied, swapped, or as machine words.

use super::call::{input, required};
use super::guard::guard;
use super::matrix::{check_room_for_copy, hnf_matrix};
use super::status::{Failure, Outcome, hnf_status};
use super::strided::{Strided, mpz_ptr};
use crate::{Integer, MatrixView};
use gmp_mpfr_sys::gmp::{self, mpz_t};

/// The caller's array as a place for the entries of `m`.
fn destination<T: Copy>(
    m: &hnf_matrix,
    entries: *mut T,
    strides: (isize, isize),
) -> Outcome<Strided<T>> {
    Strided::new(entries, "entries", m.shape(), strides)?.distinct()
}

/// # Safety
/// The cells must be readable.
unsafe fn mpz_destination(
    m: &hnf_matrix,
    entries: mpz_ptr,
    strides: (isize, isize),
) -> Outcome<Strided<mpz_t>> {
    let array = destination(m, entries, strides)?;
    unsafe { array.check_initialised() }?;
    Ok(array)
}

/// Sets `entries[i*row_stride + j*col_stride]`, which must be initialised, to entry (i, j) of `m`.
/// The array may be one that `m` or any other matrix views.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_matrix_copy_mpz(
    m: Option<&hnf_matrix>,
    entries: mpz_ptr,
    row_stride: isize,
    col_stride: isize,
) -> hnf_status {
    guard(|| {
        let m = required(m, "m")?;
        let array = unsafe { mpz_destination(m, entries, (row_stride, col_stride)) }?;
        let source = m.view();
        check_room_for_copy(source)?;
        let saved = m.meets(array).then(|| source.to_matrix());
        if let Some(saved) = &saved {
            check_room_for_copy(saved.view())?;
        }
        let source = saved.as_ref().map_or(source, |saved| saved.view());
        for (cell, entry) in array.cells().zip(source.entries()) {
            // SAFETY: the cell is an initialised integer, apart from the source.
            unsafe { gmp::mpz_set(cell, entry.as_raw()) };
        }
        Ok(())
    })
}

/// Exchanges the entries of `m`, which must own them, with those of an initialised array, as
/// `mpz_swap` does. No limb is copied, and `hnf_matrix_free` then clears the array's old values.
///
/// Only for a caller that uses the same GMP as this library, and whose limbs come from GMP's
/// allocator. Others use `hnf_matrix_copy_mpz` or `hnf_matrix_entry`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_matrix_swap_mpz(
    m: Option<&mut hnf_matrix>,
    entries: mpz_ptr,
    row_stride: isize,
    col_stride: isize,
) -> hnf_status {
    guard(|| {
        let m = required(m, "m")?;
        let array = unsafe { mpz_destination(m, entries, (row_stride, col_stride)) }?;
        let apart = !m.meets(array);
        let m = m
            .owned()
            .ok_or_else(|| Failure::invalid("a view has no entries of its own to swap"))?;
        if !apart {
            return Err(Failure::invalid("the array holds the matrix's own entries"));
        }
        for (cell, entry) in array.cells().zip(m.entries_mut()) {
            // SAFETY: the cell is an initialised integer, apart from the matrix.
            unsafe { std::ptr::swap(cell.cast::<Integer>(), entry) };
        }
        Ok(())
    })
}

/// # Safety
/// The cells must be writable.
unsafe fn write_words(m: MatrixView<'_>, array: Strided<i64>) {
    for (cell, entry) in array.cells().zip(m.entries()) {
        let word = entry.to_i64().unwrap_or_else(|| if *entry < 0 { i64::MIN } else { i64::MAX });
        unsafe { cell.write(word) };
    }
}

/// Sets `entries[i*row_stride + j*col_stride]` to entry (i, j) of `m`. If any entry does not fit,
/// gives `HNF_ERROR_RANGE` and writes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_matrix_copy_int64(
    m: Option<&hnf_matrix>,
    entries: *mut i64,
    row_stride: isize,
    col_stride: isize,
) -> hnf_status {
    guard(|| {
        let array = destination(required(m, "m")?, entries, (row_stride, col_stride))?;
        let m = input(m, "m")?;
        if let Some(k) = m.entries().position(|entry| entry.to_i64().is_none()) {
            let detail =
                format!("entry ({}, {}) does not fit an int64_t", k / m.cols(), k % m.cols());
            return Err(Failure::new(hnf_status::HNF_ERROR_RANGE, detail));
        }
        unsafe { write_words(m, array) };
        Ok(())
    })
}

/// As `hnf_matrix_copy_int64`, but an entry that does not fit becomes `INT64_MIN` or `INT64_MAX`.
/// A Hermite form has few large entries: fetch each of those through a 1 x 1 view of
/// `hnf_matrix_entry`, by `hnf_matrix_copy_bytes`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_matrix_copy_int64_clamped(
    m: Option<&hnf_matrix>,
    entries: *mut i64,
    row_stride: isize,
    col_stride: isize,
) -> hnf_status {
    guard(|| {
        let array = destination(required(m, "m")?, entries, (row_stride, col_stride))?;
        unsafe { write_words(input(m, "m")?, array) };
        Ok(())
    })
}
