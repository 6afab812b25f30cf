//! The caller's strided arrays, with their address arithmetic checked once.

use super::status::{Failure, Outcome, hnf_status};
use crate::matrix::dense::DenseView;
use crate::runtime::memory;
use crate::{Integer, MatrixView};
use gmp_mpfr_sys::gmp::{limb_t, mpz_t};
use std::mem::offset_of;
use std::ops::Range;

/// cbindgen:ignore
pub type mpz_srcptr = *const mpz_t;
/// cbindgen:ignore
pub type mpz_ptr = *mut mpz_t;

/// An array whose every cell has an aligned address that is reached without overflow.
#[derive(Clone, Copy)]
pub(super) struct Strided<T> {
    origin: *mut T,
    pub rows: usize,
    pub cols: usize,
    row_stride: isize,
    col_stride: isize,
    /// The addresses from the lowest cell to just past the highest.
    extent: (usize, usize),
}

impl<T: Copy> Strided<T> {
    /// `origin` may be null if there is no cell.
    #[inline]
    pub fn new(
        origin: *const T,
        name: &str,
        (rows, cols): (usize, usize),
        (row_stride, col_stride): (isize, isize),
    ) -> Outcome<Self> {
        memory::matrix_bytes(rows, cols)?;
        let origin = origin.cast_mut();
        let mut array = Self { origin, rows, cols, row_stride, col_stride, extent: (0, 0) };
        if rows == 0 || cols == 0 {
            return Ok(array);
        }
        if origin.is_null() {
            return Err(Failure::null(name));
        }
        if !origin.is_aligned() {
            return Err(Failure::invalid(format!("the argument `{name}` is not aligned")));
        }
        array.extent = array.measure().ok_or_else(|| {
            let detail = format!(
                "a {rows} x {cols} array with strides {row_stride} and {col_stride} overflows \
                 the address space"
            );
            Failure::new(hnf_status::HNF_ERROR_TOO_LARGE, detail)
        })?;
        Ok(array)
    }

    #[inline]
    fn measure(self) -> Option<(usize, usize)> {
        let size = size_of::<T>() as isize;
        // Both counts fit an isize, as their product does.
        let reach =
            |count: usize, stride| (count as isize - 1).checked_mul(stride)?.checked_mul(size);
        let (down, across) =
            (reach(self.rows, self.row_stride)?, reach(self.cols, self.col_stride)?);
        let low = down.min(0).checked_add(across.min(0))?;
        let high = down.max(0).checked_add(across.max(0))?.checked_add(size)?;
        high.checked_sub(low)?;
        let origin = self.origin.addr();
        Some((origin.checked_add_signed(low)?, origin.checked_add_signed(high)?))
    }

    pub fn count(self) -> usize {
        self.rows * self.cols
    }

    pub fn extent(self) -> Range<usize> {
        self.extent.0..self.extent.1
    }

    /// The address of a cell in range.
    #[inline]
    pub fn at(self, row: usize, col: usize) -> *mut T {
        self.origin.wrapping_offset(row as isize * self.row_stride + col as isize * self.col_stride)
    }

    /// The addresses of the cells, row after row.
    #[inline]
    pub fn cells(self) -> impl Iterator<Item = *mut T> {
        let rows = if self.cols == 0 { 0 } else { self.rows };
        (0..rows).flat_map(move |i| (0..self.cols).map(move |j| self.at(i, j)))
    }

    /// Refuses, as a destination, an array in which two cells have one address.
    pub fn distinct(self) -> Outcome<Self> {
        // The least step (i, j) with i·row_stride + j·col_stride = 0 is (across, down)/gcd.
        let (down, across) = (self.row_stride.unsigned_abs(), self.col_stride.unsigned_abs());
        let (mut gcd, mut rest) = (down, across);
        while rest != 0 {
            (gcd, rest) = (rest, gcd % rest);
        }
        let repeats = match gcd {
            0 => self.count() > 1,
            _ => across / gcd < self.rows && down / gcd < self.cols,
        };
        if repeats {
            return Err(Failure::invalid("the strides give two entries the same place"));
        }
        Ok(self)
    }
}

/// Whether an `mpz_t` has a limb pointer. A zero-filled one has none, which Rust's type forbids.
///
/// # Safety
/// `x` must be readable.
#[inline]
pub(super) unsafe fn has_limbs(x: mpz_srcptr) -> bool {
    // SAFETY: the field is read as a raw pointer, for which null is a value.
    !unsafe { x.byte_add(offset_of!(mpz_t, d)).cast::<*const limb_t>().read() }.is_null()
}

impl Strided<mpz_t> {
    /// Refuses an array with a zero-filled cell.
    ///
    /// # Safety
    /// The cells must be readable.
    #[inline]
    pub unsafe fn check_initialised(self) -> Outcome {
        // Overlapping strides can give a small array a huge shape. Such a view is refused if a
        // copy of it would not fit in memory, which also bounds the time of the loop below.
        let once = |count: usize, stride| if stride == 0 { count.min(1) } else { count };
        let (rows, cols) = (once(self.rows, self.row_stride), once(self.cols, self.col_stride));
        let bytes = rows * cols * size_of::<mpz_t>();
        if bytes > self.extent().len() {
            memory::check(bytes as u64, None)?;
        }
        for i in 0..if cols == 0 { 0 } else { rows } {
            // SAFETY: the cell is in range.
            if let Some(j) = (0..cols).find(|&j| !unsafe { has_limbs(self.at(i, j)) }) {
                return Err(Failure::invalid(format!(
                    "entry ({i}, {j}) is not an initialised mpz_t"
                )));
            }
        }
        Ok(())
    }

    /// # Safety
    /// The cells must hold initialised integers that do not change during `'a`.
    #[inline]
    pub unsafe fn view<'a>(self) -> MatrixView<'a> {
        let Self { origin, rows, cols, row_stride, col_stride, .. } = self;
        // SAFETY: `Integer` is a transparent `mpz_t`, and `new` checked the arithmetic.
        unsafe {
            DenseView::from_raw_parts(origin.cast::<Integer>(), rows, cols, row_stride, col_stride)
                .into()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;

    #[test]
    fn repeated_cells_are_found_exactly() {
        let cells = [0i64; 200];
        for code in 0..5 * 5 * 13 * 13 {
            let shape = (code % 5, code / 5 % 5);
            let strides = ((code / 25 % 13) as isize - 6, (code / 325) as isize - 6);
            let array = Strided::new(&cells[100], "cells", shape, strides).unwrap();
            let places: HashSet<_> = array.cells().collect();
            assert_eq!(
                array.distinct().is_ok(),
                places.len() == array.count(),
                "{shape:?} {strides:?}"
            );
            assert!(places.iter().all(|place| array.extent().contains(&place.addr())));
        }
    }

    #[test]
    fn the_widest_stride_is_the_last_that_fits() {
        let fits = |stride| Strided::new(&0i64, "cell", (2, 1), (stride, isize::MIN)).is_ok();
        assert!(fits(isize::MAX / 8 - 1));
        assert!(!fits(isize::MAX / 8));
        assert!(!fits(isize::MIN / 16));
    }
}
