//! Integers to and from digits held in doubles.

use crate::base::gmp;
use rug::Integer;

/// Writes x in base 2^`width`, `width` ≤ 52, lowest digit first. Each digit has the sign of x.
#[inline]
pub fn split(x: &Integer, width: usize, digits: &mut [f64]) {
    let (limbs, sign) = (gmp::limbs(x), x.cmp0() as i64);
    let (used, rest) = digits.split_at_mut(gmp::bits(x).div_ceil(width));
    for (index, digit) in used.iter_mut().enumerate() {
        let (limb, shift) = (index * width / 64, index * width % 64);
        let above = limbs.get(limb + 1).copied().unwrap_or(0);
        let window = (u128::from(above) << 64 | u128::from(limbs[limb])) >> shift;
        *digit = (sign * (window as i64 & ((1 << width) - 1))) as f64;
    }
    rest.fill(0.0);
}

/// Sets x to Σ digitᵢ·2^(i·`width`), for integer digits of any sign up to 2⁵³ in size.
///
/// Digits enter the carry shifted by distinct amounts below 64, so it stays under 2¹¹⁸.
#[inline]
pub fn join(digits: &[f64], width: usize, limbs: &mut Vec<u64>, x: &mut Integer) {
    limbs.clear();
    let (mut carry, mut shift) = (0i128, 0);
    for &digit in digits {
        carry += i128::from(digit as i64) << (shift % 64);
        shift += width;
        if shift >= 64 {
            limbs.push(carry as u64);
            (carry, shift) = (carry >> 64, shift - 64);
        }
    }
    limbs.extend([carry as u64, (carry >> 64) as u64]);
    if carry < 0 {
        let mut add = true;
        for limb in limbs.iter_mut() {
            (*limb, add) = (!*limb).overflowing_add(u64::from(add));
        }
    }
    gmp::assign_limbs(x, limbs, carry < 0);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_digits_join_and_split() {
        for width in 1..=52 {
            for signs in [[1, 1], [-1, -1], [1, -1], [-1, 0]] {
                let digits: Vec<i64> = (0..140).map(|i| signs[i % 2] << 53).collect();
                let want: Integer =
                    digits.iter().enumerate().map(|(i, &d)| Integer::from(d) << (i * width)).sum();
                let (mut floats, mut got): (Vec<_>, _) =
                    (digits.iter().map(|&d| d as f64).collect(), Integer::new());
                join(&floats, width, &mut Vec::new(), &mut got);
                assert_eq!(got, want);
                floats.resize(200, 1.0);
                split(&want, width, &mut floats);
                join(&floats, width, &mut Vec::new(), &mut got);
                assert_eq!(got, want);
            }
        }
    }
}
