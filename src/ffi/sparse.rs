//! Sparse matrices from triplets and from compressed rows.

use super::boxed::boxed;
use super::bytes::buffer;
use super::call::{Out, input};
use super::compressed::Compressed;
use super::guard::guard;
use super::handle::{Storage, hnf_matrix, with_defaults};
use super::status::{Failure, Outcome, hnf_status};
use super::strided::{has_limbs, mpz_srcptr};
use crate::matrix::gmp;
use crate::runtime::memory::limb_bytes;
use crate::{Integer, Matrix};
use std::ffi::c_int;

/// # Safety
/// `values` is null, or has `count` readable items that do not change during `'a`.
pub(super) unsafe fn integers<'a>(values: mpz_srcptr, count: usize) -> Outcome<&'a [Integer]> {
    let all = buffer(values, count, "values")?;
    // SAFETY: the items are readable, and with a limb pointer each is a valid `Integer`.
    match (0..count).find(|&k| !unsafe { has_limbs(values.add(k)) }) {
        Some(k) => Err(Failure::invalid(format!("value {k} is not an initialised mpz_t"))),
        None => Ok(unsafe { &*(all as *const [Integer]) }),
    }
}

/// The caller's `rows + 1` starts.
pub(super) fn row_starts(
    starts: *const usize,
    (rows, cols): (usize, usize),
) -> Outcome<*mut [usize]> {
    buffer(starts, rows.checked_add(1).ok_or(crate::Error::TooLarge { rows, cols })?, "starts")
}

fn word_bytes(words: &[i64]) -> u64 {
    words.iter().filter(|&&word| word != 0).count() as u64 * limb_bytes(64)
}

/// # Safety
/// `row` and `col` are null, or have an item for each value.
unsafe fn from_triplets(
    (rows, cols): (usize, usize),
    [row, col]: [*const usize; 2],
    values: impl ExactSizeIterator<Item = Integer>,
    limb_bytes: u64,
) -> Outcome<Matrix> {
    let count = values.len();
    let (row, col) = unsafe { (&*buffer(row, count, "row")?, &*buffer(col, count, "col")?) };
    with_defaults(|cx| {
        let _limbs = cx.claim(limb_bytes)?;
        let entries = cx.collect(values.enumerate().map(|(k, x)| (row[k], col[k], x)))?;
        Ok(Matrix::from_triplets(rows, cols, entries.into_vec())?)
    })
}

/// A sparse matrix that owns a copy of `count` entries, in any order: `values[k]` stands in row
/// `row[k]` and column `col[k]`. A position that is out of range or given twice is
/// `HNF_ERROR_INVALID_ARGUMENT`, and `hnf_last_error` names k. The arrays may be NULL if empty.
///
/// Operations on a sparse matrix give sparse matrices, except for lists of integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_matrix_from_triplets_int64(
    rows: usize,
    cols: usize,
    count: usize,
    row: *const usize,
    col: *const usize,
    values: *const i64,
    out: *mut *mut hnf_matrix,
) -> hnf_status {
    guard(|| unsafe {
        let (out, words) = (Out::new(out, "out")?, &*buffer(values, count, "values")?);
        let values = words.iter().copied().map(gmp::from_i64);
        out.give(from_triplets((rows, cols), [row, col], values, word_bytes(words))?)
    })
}

/// As `hnf_matrix_from_triplets_int64`, for an array of `mpz_t`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_matrix_from_triplets_mpz(
    rows: usize,
    cols: usize,
    count: usize,
    row: *const usize,
    col: *const usize,
    values: mpz_srcptr,
    out: *mut *mut hnf_matrix,
) -> hnf_status {
    guard(|| unsafe {
        let (out, values) = (Out::new(out, "out")?, integers(values, count)?);
        let bytes = values.iter().map(|x| limb_bytes(gmp::bits(x) as u64)).sum();
        out.give(from_triplets((rows, cols), [row, col], values.iter().map(gmp::copy), bytes)?)
    })
}

/// Borrows compressed sparse rows: row i has its columns and values, in any order, at the places
/// from `starts[i]` up to `starts[i + 1]`. The `rows + 1` starts go from 0 to `count`, and never
/// decrease. A fault in the indices gives a status, and `hnf_last_error` names its place.
///
/// Nothing is copied, and all three arrays must outlive every use of the view. The values may change
/// between calls, also to 0, but the indices may not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_matrix_view_csr_mpz(
    rows: usize,
    cols: usize,
    count: usize,
    starts: *const usize,
    columns: *const usize,
    values: mpz_srcptr,
    out: *mut *mut hnf_matrix,
) -> hnf_status {
    guard(|| unsafe {
        let out = Out::new(out, "out")?;
        let indices = [&*row_starts(starts, (rows, cols))?, &*buffer(columns, count, "columns")?];
        let values = integers(values, count)?;
        let m = with_defaults(|cx| Compressed::borrowed((rows, cols), indices, values, cx))?;
        out.hand_over(boxed(hnf_matrix(Storage::Sparse(boxed(m)?)))?);
        Ok(())
    })
}

/// A sparse matrix that owns a copy of compressed rows, laid out as for `hnf_matrix_view_csr_mpz`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_matrix_from_csr_int64(
    rows: usize,
    cols: usize,
    count: usize,
    starts: *const usize,
    columns: *const usize,
    values: *const i64,
    out: *mut *mut hnf_matrix,
) -> hnf_status {
    guard(|| unsafe {
        let (out, starts) = (Out::new(out, "out")?, &*row_starts(starts, (rows, cols))?);
        let (columns, words) =
            (&*buffer(columns, count, "columns")?, &*buffer(values, count, "values")?);
        out.give(with_defaults(|cx| {
            let _limbs = cx.claim(word_bytes(words))?;
            let starts = cx.collect(starts.iter().copied())?.into_vec();
            let columns = cx.collect(columns.iter().copied())?.into_vec();
            let values = cx.collect(words.iter().copied().map(gmp::from_i64))?.into_vec();
            Ok(Matrix::from_compressed_rows(rows, cols, starts, columns, values)?)
        })?)
    })
}

/// A sparse matrix that owns a copy of the nonzero entries of `m`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_matrix_to_sparse(
    m: Option<&hnf_matrix>,
    out: *mut *mut hnf_matrix,
) -> hnf_status {
    guard(|| unsafe { Out::new(out, "out") }?.give(input(m, "m")?.view().to_sparse()?))
}

/// A dense matrix that owns a copy of the entries of `m`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_matrix_to_dense(
    m: Option<&hnf_matrix>,
    out: *mut *mut hnf_matrix,
) -> hnf_status {
    guard(|| unsafe { Out::new(out, "out") }?.give(input(m, "m")?.view().to_dense()?))
}

/// 1 if `m` is stored sparsely, and 0 if it is dense or NULL.
#[unsafe(no_mangle)]
pub extern "C" fn hnf_matrix_is_sparse(m: Option<&hnf_matrix>) -> c_int {
    matches!(m, Some(hnf_matrix(Storage::Sparse(_)))).into()
}
