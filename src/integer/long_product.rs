//! The product of two integers: by GMP, or by Fourier transforms if both are long.

use crate::matrix::gmp;
use crate::simd::{FOURIER_LIMBS, fourier_crossover, fourier_product};
use rug::Integer;

/// No instruction set gains from transforms below this many limbs, which spares the look-up.
const LEAST_LIMBS: usize = 64;

/// Whether products go through transforms if the shorter factor has this many limbs. The longest are
/// left to GMP, which needs less memory.
#[inline]
pub(super) fn is_long(limbs: usize) -> bool {
    (LEAST_LIMBS..=FOURIER_LIMBS / 2).contains(&limbs)
        && fourier_crossover().is_some_and(|least| limbs >= least)
}

#[inline]
fn are_long(a: &Integer, b: &Integer) -> bool {
    is_long(gmp::limbs(a).len().min(gmp::limbs(b).len()))
}

#[inline]
pub fn multiply(a: &Integer, b: &Integer) -> Integer {
    let size = are_long(a, b).then(|| of_limbs(gmp::limbs(a), gmp::limbs(b))).flatten();
    match size {
        Some(size) if a.cmp0() == b.cmp0() => size,
        Some(size) => -size,
        None => (a * b).into(),
    }
}

/// x += a·b.
#[inline]
pub fn multiply_onto(x: &mut Integer, a: &Integer, b: &Integer) {
    if are_long(a, b) { *x += &multiply(a, b) } else { *x += a * b }
}

/// x −= a·b.
#[inline]
pub fn multiply_off(x: &mut Integer, a: &Integer, b: &Integer) {
    if are_long(a, b) { *x -= &multiply(a, b) } else { *x -= a * b }
}

/// The product of these limbs. A factor that is too long for one transform, or far longer than the
/// other, is halved. `None` if there is no memory for a transform, which takes more than GMP does.
fn of_limbs(a: &[u64], b: &[u64]) -> Option<Integer> {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    if short.len() + long.len() > FOURIER_LIMBS || long.len() > 7 * short.len() {
        let (low, high) = long.split_at(long.len() / 2);
        return Some((of_limbs(short, high)? << (64 * low.len())) + of_limbs(short, low)?);
    }
    let mut product = Integer::new();
    gmp::assign_limbs(&mut product, &fourier_product(short, long)?, false);
    Some(product)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::two_to;
    use crate::simd::tests::on_every_level;

    on_every_level!(random_products_match_gmp, |cx| {
        for round in 0..60 {
            let [a, b] = [700, if round % 4 == 0 { 9000 } else { 700 }].map(|most| {
                let bits = 64 * 400 + cx.random_below(64 * most) as usize;
                cx.random_integer(&two_to(bits)) - two_to(bits - 1)
            });
            let mut x = multiply(&a, &b);
            assert_eq!(x, Integer::from(&a * &b));
            multiply_onto(&mut x, &b, &b);
            multiply_off(&mut x, &(a + &b), &b);
            assert_eq!(x, 0);
        }
    });

    on_every_level!(the_largest_digits_fit_at_the_greatest_length, |_| {
        let most = FOURIER_LIMBS / 2;
        for lengths in [
            [768, 771],
            [771, 771],
            [960, 962],
            [961, 963],
            [600, 3072],
            [600, 3073],
            [most, most],
            [most - 1, most + 1],
            [most, 3 * most],
        ] {
            let [a, b] = lengths.map(|limbs| two_to(64 * limbs) - 1u32);
            assert!(multiply(&a, &b) == (b.clone() << (64 * lengths[0])) - &b, "{lengths:?}");
        }
    });
}
