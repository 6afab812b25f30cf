//! Signed machine words, as the entries of a matrix.

use crate::matrix::gmp;
use rug::Integer;

/// `minus` and `times` wrap: the caller proves that the result fits.
pub trait Word: Copy + Default + Ord + Into<i64> {
    const ZERO: Self;
    /// The largest absolute value allowed. The most negative word is not, so negation is safe.
    const LARGEST: u64;
    fn truncate(value: i64) -> Self;
    fn abs(self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn is_above_unsigned(self, other: Self) -> bool;
}

macro_rules! word {
    ($type:ty) => {
        impl Word for $type {
            const ZERO: Self = 0;
            const LARGEST: u64 = Self::MAX as u64;

            #[inline(always)]
            fn truncate(value: i64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn abs(self) -> Self {
                self.wrapping_abs()
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn times(self, other: Self) -> Self {
                self.wrapping_mul(other)
            }

            #[inline(always)]
            fn is_above_unsigned(self, other: Self) -> bool {
                self.cast_unsigned() > other.cast_unsigned()
            }
        }
    };
}
word!(i32);
word!(i64);

/// Sets integers that are zero to these words.
#[inline(always)]
pub fn fill(zeros: &mut [Integer], words: &[i64]) {
    zeros.iter_mut().zip(words).for_each(|(integer, &word)| gmp::set_zero_to(integer, word));
}

/// (g, s, t) with g = gcd(a, b) = s·a + t·b, for a > 0 and b ≥ 0. The cofactors alternate in sign
/// and grow to b/g and a/g, so nothing overflows.
#[inline]
pub fn extended_gcd(a: i64, b: i64) -> (i64, i64, i64) {
    let (mut old, mut new) = ((a as u64, 1, 0), (b as u64, 0, 1));
    while new.0 > 1 {
        let q = (old.0 / new.0) as i64;
        (old, new) = (new, (old.0 % new.0, old.1 - q * new.1, old.2 - q * new.2));
    }
    let (gcd, s, t) = if new.0 == 1 { new } else { old };
    (gcd as i64, s, t)
}

/// The inverse of an odd word modulo 2⁶⁴.
#[inline]
pub fn word_inverse(odd: u64) -> u64 {
    // Right to 5 bits, and each of Newton's steps doubles that.
    let mut inverse = odd.wrapping_mul(3) ^ 2;
    for _ in 0..4 {
        inverse = inverse.wrapping_mul(2u64.wrapping_sub(inverse.wrapping_mul(odd)));
    }
    inverse
}
