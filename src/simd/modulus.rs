//! Arithmetic modulo a small number, on integers held in doubles.
//!
//! A *residue* modulo q is an integer of size at most q/2 + 2, and at most q/2 when q ≤ 8. So it is
//! zero only if it equals 0, though a class near q/2 has two residues.

use super::lanes::ROUNDER;
use crate::matrix::gmp;
use rug::Integer;

/// Doubles hold every integer up to this size, so sums and products that stay below it are exact.
pub const EXACT: f64 = (1u64 << 53) as f64;

/// The integer nearest to x, for |x| < 2⁵¹.
#[inline(always)]
pub fn round(x: f64) -> f64 {
    (x + ROUNDER) - ROUNDER
}

/// The e with 2^(e − 1) ≤ |x| < 2ᵉ, for a normal x.
#[inline(always)]
pub fn binary_exponent(x: f64) -> i64 {
    (x.abs().to_bits() >> 52) as i64 - 1022
}

/// An integer that is held in a double, with no check of its range.
#[inline(always)]
pub fn truncate(x: f64) -> i64 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE2, and the instruction is defined for all input.
    return unsafe { std::arch::x86_64::_mm_cvttsd_si64(std::arch::x86_64::_mm_set_sd(x)) };
    #[cfg(not(target_arch = "x86_64"))]
    return x as i64;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DoubleModulus {
    value: f64,
    reciprocal: f64,
}

impl DoubleModulus {
    /// The largest modulus. It leaves room for 31 products between reductions.
    pub const MAX: u32 = 1 << 25;

    #[inline]
    pub fn new(value: u32) -> Self {
        assert!((1..=Self::MAX).contains(&value));
        Self { value: f64::from(value), reciprocal: 1.0 / f64::from(value) }
    }

    #[inline(always)]
    pub fn get(self) -> u32 {
        self.value as u32
    }

    #[inline(always)]
    pub fn float(self) -> f64 {
        self.value
    }

    #[inline(always)]
    pub fn reciprocal(self) -> f64 {
        self.reciprocal
    }

    /// A bound on the size of a residue.
    #[inline]
    pub fn largest(self) -> f64 {
        f64::from(self.get() / 2 + 2)
    }

    /// The largest size that [`Self::reduce`] takes.
    #[inline]
    pub fn reducible(self) -> f64 {
        (EXACT - 2.0 * self.value).min(self.value * (1u64 << 46) as f64)
    }

    /// How many products of two residues can be added to a residue before it must be reduced.
    #[inline]
    pub fn depth(self) -> usize {
        let largest = self.largest() as u64;
        ((self.reducible() as u64 - largest) / (largest * largest)) as usize
    }

    /// The residue of an integer x with |x| ≤ `reducible()`.
    ///
    /// Two roundings put the quotient within 1/2 + 2⁻⁵²·|x|/q of x/q, so the remainder is at most
    /// q/2 + min(2, q/64). The multiple of q is below 2⁵³, and so exact.
    #[inline(always)]
    pub fn reduce(self, x: f64) -> f64 {
        x - round(x * self.reciprocal) * self.value
    }

    /// The residue of any integer.
    #[inline]
    pub fn residue(self, x: &Integer) -> f64 {
        let q = u64::from(self.get());
        let size = match *gmp::limbs(x) {
            [] => return 0.0,
            [limb] if limb < 1 << 46 => limb,
            [limb] => limb % q,
            [low, high] => {
                (((((high % q) << 32) | (low >> 32)) % q) << 32 | (low & 0xffff_ffff)) % q
            }
            _ => return self.reduce(f64::from(x.mod_u(self.get()))),
        };
        self.reduce((size as i64 * x.cmp0() as i64) as f64)
    }

    /// The representative in `0..q`.
    #[inline(always)]
    pub fn positive(self, x: f64) -> f64 {
        let residue = self.reduce(x);
        residue + if residue < 0.0 { self.value } else { 0.0 }
    }

    /// The inverse of a residue, if it is a unit.
    pub fn invert(self, x: f64) -> Option<f64> {
        let (mut a, mut b) = (self.get(), self.positive(x) as u32);
        let (mut u, mut v) = (0i32, 1i32);
        while b != 0 {
            (a, b, u, v) = (b, a % b, v, u - (a / b) as i32 * v);
        }
        (a == 1).then(|| self.reduce(f64::from(u)))
    }
}
