//! Whether a sum of products is zero. If it fits a few words, it is summed on the stack.

use super::multiply_onto;
use crate::matrix::gmp::limbs;
use rug::{Assign, Integer};

/// Whether Σ x·y = 0, for a sum below 2^`bits` in size. A long sum is formed in `spare`.
#[inline]
pub fn sums_to_zero<'a>(
    pairs: impl Iterator<Item = (&'a Integer, &'a Integer)>,
    bits: usize,
    spare: &mut Integer,
) -> bool {
    // A sum below 2^(64·W) in size is zero if it is so modulo that.
    match bits {
        ..=128 => wrapping_sum::<2>(pairs) == [0; 2],
        129..=256 => wrapping_sum::<4>(pairs) == [0; 4],
        257..=384 => wrapping_sum::<6>(pairs) == [0; 6],
        _ => {
            spare.assign(0);
            pairs.for_each(|(x, y)| multiply_onto(spare, x, y));
            *spare == 0
        }
    }
}

/// Σ x·y modulo 2^(64·W). It is quickest if x is the shorter of each pair.
#[inline(always)]
fn wrapping_sum<'a, const W: usize>(
    pairs: impl Iterator<Item = (&'a Integer, &'a Integer)>,
) -> [u64; W] {
    let mut sum = [0; W];
    for (x, y) in pairs {
        // −y is ¬y + 1.
        let sign = u64::from(x.cmp0() != y.cmp0()).wrapping_neg();
        let y: [u64; W] = std::array::from_fn(|k| limbs(y).get(k).copied().unwrap_or(0) ^ sign);
        for (shift, &factor) in limbs(x).iter().enumerate().take(W) {
            let mut carry = factor & sign;
            for (limb, &y) in sum[shift..].iter_mut().zip(&y) {
                let total =
                    u128::from(factor) * u128::from(y) + u128::from(*limb) + u128::from(carry);
                (*limb, carry) = (total as u64, (total >> 64) as u64);
            }
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::two_to;

    #[test]
    fn the_highest_bit_of_a_sum_counts() {
        let (spare, one) = (&mut Integer::new(), Integer::from(1));
        for (bits, sign) in (2..400).flat_map(|bits| [(bits, 1), (bits, -1)]) {
            let (x, y) = (two_to(bits / 2) - 1u32, (two_to(bits - bits / 2) - 1u32) * sign);
            let (product, top) = (-x.clone() * &y, two_to(bits - 1) * sign);
            let pairs = [(&x, &y), (&one, &product), (&top, &one)];
            assert!(sums_to_zero(pairs[..2].iter().copied(), bits, spare));
            assert!(!sums_to_zero(pairs.into_iter(), bits, spare));
        }
    }
}
