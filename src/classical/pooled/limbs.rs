//! Products of a few limbs, where a call into GMP would cost more than the arithmetic.

use crate::zmod::multiply_add;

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
