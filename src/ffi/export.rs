//! Results into the caller's arrays: copied, swapped, or as machine words.

use super::call::{input, required};
use super::compressed::Compressed;
use super::guard::guard;
use super::handle::{Storage, hnf_matrix, with_defaults};
use super::status::{Failure, Outcome, hnf_status};
use super::strided::{Strided, mpz_ptr};
use crate::matrix::gmp::bits;
use crate::runtime::memory::{self, limb_bytes};
use crate::{Integer, Matrix};
use gmp_mpfr_sys::gmp::{self, mpz_t};

/// A matrix whose entries are about to be written to the caller's array.
pub(super) enum Source<'a> {
    InPlace(&'a hnf_matrix),
    Saved(Box<hnf_matrix>),
}

impl<'a> Source<'a> {
    /// For an array of `mpz_t`: saves `m` if the two overlap, and checks that GMP will find room.
    pub fn for_integers(m: &'a hnf_matrix, overlaps: bool) -> Outcome<Self> {
        let source = match overlaps {
            true => {
                let entries = input(Some(m), "m")?;
                let copy = with_defaults(|cx| Ok(entries.view().copy(cx)?))?;
                Self::Saved(hnf_matrix::of(Matrix::new(copy))?)
            }
            false => Self::InPlace(m),
        };
        let lengths = m.nonzeros().map(|(_, _, x)| limb_bytes(bits(x) as u64));
        memory::check(lengths.fold(0, u64::saturating_add), None)?;
        Ok(source)
    }

    pub fn get(&self) -> &hnf_matrix {
        match self {
            Self::InPlace(m) => m,
            Self::Saved(m) => m,
        }
    }
}

/// Refuses an entry that does not fit a word.
pub(super) fn refuse_long_entries(m: &hnf_matrix) -> Outcome {
    m.nonzeros().find(|(_, _, x)| x.to_i64().is_none()).map_or(Ok(()), |(i, j, _)| {
        let detail = format!("entry ({i}, {j}) does not fit an int64_t");
        Err(Failure::new(hnf_status::HNF_ERROR_RANGE, detail))
    })
}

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
        Source::for_integers(m, m.meets(array))?.get().for_each_entry(|i, j, x| {
            let cell = array.at(i, j);
            // SAFETY: the cell is an initialised integer, apart from the source. `mpz_set` would
            // allocate a limb for a zero.
            unsafe { if *x != 0 { gmp::mpz_set(cell, x.as_raw()) } else { (*cell).size = 0 } }
        });
        Ok(())
    })
}

/// Exchanges the entries of `m`, which must own them, with those of an initialised array, as
/// `mpz_swap` does, and `hnf_matrix_free` then clears the array's old values. No entry of more than
/// one limb is copied. The shorter ones of a result may share a block, and get their own limbs here.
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
        if m.meets(array) && m.owns_entries() {
            return Err(Failure::invalid("the array holds the matrix's own entries"));
        }
        match (m.owns_entries(), &mut m.0) {
            (true, Storage::Owned(m)) => {
                for (cell, entry) in array.cells().zip(m.entries_mut()?) {
                    // SAFETY: the cell is an initialised integer, apart from the matrix.
                    unsafe { std::ptr::swap(cell.cast::<Integer>(), entry) };
                }
                Ok(())
            }
            (true, Storage::Sparse(m)) => unsafe { swap_sparse(m, array) },
            _ => Err(Failure::invalid("a view has no entries of its own to swap")),
        }
    })
}

/// Swaps the stored entries, after giving the matrix a place for each nonzero of the array.
///
/// # Safety
/// The cells must be initialised integers, apart from the matrix.
unsafe fn swap_sparse(m: &mut Compressed, array: Strided<mpz_t>) -> Outcome {
    let positions = (0..array.count()).map(|k| (k / array.cols, k % array.cols));
    m.start_editing();
    for (i, j) in positions.filter(|&(i, j)| unsafe { (*array.at(i, j)).size } != 0) {
        m.make_place(i, j)?;
    }
    m.for_each_place(|i, j, place| unsafe { std::ptr::swap(array.at(i, j).cast(), place) });
    Ok(())
}

/// # Safety
/// The cells must be writable.
unsafe fn write_words(m: &hnf_matrix, array: Strided<i64>) {
    m.for_each_entry(|i, j, x| {
        let word = x.to_i64().unwrap_or_else(|| if *x < 0 { i64::MIN } else { i64::MAX });
        unsafe { array.at(i, j).write(word) };
    });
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
        let m = required(m, "m")?;
        let array = destination(m, entries, (row_stride, col_stride))?;
        refuse_long_entries(m)?;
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
        let m = required(m, "m")?;
        unsafe { write_words(m, destination(m, entries, (row_stride, col_stride))?) };
        Ok(())
    })
}
