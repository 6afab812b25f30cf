//! GMP's arithmetic on runs of limbs, lowest first, behind checked signatures.

use gmp_mpfr_sys::gmp;
use rug::integer::BorrowInteger;
use std::ptr::NonNull;

/// ±`limbs` as a GMP integer, with no copy. The last limb is not zero.
#[inline]
pub fn borrow(limbs: &[u64], negative: bool) -> BorrowInteger<'_> {
    static ZERO: u64 = 0;
    assert!(limbs.last() != Some(&0));
    let size = i32::try_from(limbs.len()).expect("GMP's sizes are of 32 bits");
    let d = if size == 0 { NonNull::from(&ZERO).cast() } else { NonNull::from(limbs).cast() };
    let raw = gmp::mpz_t { alloc: 0, size: if negative { -size } else { size }, d };
    // SAFETY: this is the read-only integer that `mpz_roinit_n` makes, and it borrows the limbs.
    unsafe { BorrowInteger::from_raw(raw) }
}

/// Adds `factor`·`y` to the longer `x`, or subtracts it. Whether a carry or a borrow leaves `x`.
#[inline]
pub fn add_multiple(x: &mut [u64], y: &[u64], factor: u64, subtract: bool) -> bool {
    assert!(x.len() > y.len() && !y.is_empty());
    let (low, high) = x.split_at_mut(y.len());
    let (to, from, count) = (low.as_mut_ptr().cast(), y.as_ptr().cast(), y.len() as gmp::size_t);
    // SAFETY: both runs have `count` limbs, at least one, and the borrows do not overlap.
    let mut carry = unsafe {
        match subtract {
            true => gmp::mpn_submul_1(to, from, count, factor),
            false => gmp::mpn_addmul_1(to, from, count, factor),
        }
    };
    for limb in high {
        let (value, passed) =
            if subtract { limb.overflowing_sub(carry) } else { limb.overflowing_add(carry) };
        (*limb, carry) = (value, passed.into());
        if !passed {
            return false;
        }
    }
    true
}

/// Negates `x` modulo 2⁶⁴ to the power of its length.
#[inline]
pub fn negate(x: &mut [u64]) {
    let mut carry = true;
    for limb in x {
        (*limb, carry) = (!*limb).overflowing_add(carry.into());
    }
}
