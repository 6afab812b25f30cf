//! Products and quotients of a few limbs, where a call into GMP would cost more than the arithmetic.

use crate::matrix::gmp;
use crate::zmod::multiply_add;

/// Up to this many limbs, the processor divides by one limb sooner than GMP has its inverse.
const SHORT_DIVIDEND: usize = 4;

/// The size of x + a·b, or of x − a·b and whether that is negative. The last limb of x is zero, and
/// a·b is shorter than x, so that limb holds a carry or the sign.
///
/// With ¬x = −x − 1, the difference x − p is ¬(¬x + p), so no branch follows the signs. One that
/// has passed zero comes out as its size less 1.
#[inline(always)]
pub fn add_product<const A: usize, const B: usize, const N: usize>(
    x: [u64; N],
    a: [u64; A],
    b: [u64; B],
    is_difference: bool,
) -> ([u64; N], bool) {
    let mut sum = [0; N];
    for i in 0..A {
        let mut carry = 0;
        for j in 0..B {
            (sum[i + j], carry) = multiply_add(a[i], b[j], sum[i + j], carry);
        }
        sum[i + B] = carry;
    }
    let (flip, mut carry) = (u64::from(is_difference).wrapping_neg(), 0);
    for k in 0..N {
        (sum[k], carry) = multiply_add(1, x[k] ^ flip, sum[k], carry);
    }
    let sign = (sum[N - 1] as i64 >> 63) as u64;
    let has_passed = flip & !sign != 0;
    let mut carry = has_passed;
    for limb in &mut sum {
        (*limb, carry) = (*limb ^ sign).overflowing_add(carry.into());
    }
    (sum, has_passed)
}

/// As [`gmp::divide`].
#[inline(always)]
pub fn divide(dividend: &[u64], divisor: &[u64], quotient: &mut [u64], rest: &mut [u64]) {
    let (&[d], ..=SHORT_DIVIDEND) = (divisor, dividend.len()) else {
        return gmp::divide(dividend, divisor, quotient, rest);
    };
    let mut high = 0;
    for (digit, &low) in quotient.iter_mut().zip(dividend).rev() {
        *digit = ((u128::from(high) << 64 | u128::from(low)) / u128::from(d)) as u64;
        high = low.wrapping_sub(digit.wrapping_mul(d));
    }
    rest[0] = high;
}

/// Turns x = quotient·divisor + rest into x = quotient·divisor − rest, with rest still below the divisor.
#[inline(always)]
pub fn round_up(quotient: &mut [u64], rest: &mut [u64], divisor: &[u64]) {
    if rest.iter().all(|&limb| limb == 0) {
        return;
    }
    let mut borrow = false;
    for (limb, &d) in rest.iter_mut().zip(divisor) {
        let (difference, first) = d.overflowing_sub(*limb);
        (*limb, borrow) = difference.overflowing_sub(borrow.into());
        borrow |= first;
    }
    for limb in quotient {
        *limb = limb.wrapping_add(1);
        if *limb != 0 {
            break;
        }
    }
}
