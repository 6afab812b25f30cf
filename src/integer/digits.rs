//! Integers to and from digits held in doubles.

use crate::matrix::gmp;
use rug::Integer;

/// Writes x in base 2^`width`, `width` ≤ 52, lowest digit first. Each digit has the sign of x.
#[inline]
pub fn split(x: &Integer, width: usize, digits: &mut [f64]) {
    let (bytes, sign, mask) = (gmp::bytes(gmp::limbs(x)), x.cmp0() as i64, (1 << width) - 1);
    let (used, rest) = digits.split_at_mut(gmp::bits(x).div_ceil(width));
    for (index, digit) in used.iter_mut().enumerate() {
        // The last digits are read from the last limb.
        let start = (index * width / 8).min(bytes.len() - 8);
        let window = u64::from_le_bytes(bytes[start..start + 8].try_into().expect("eight bytes"));
        *digit = (sign * ((window >> (index * width - 8 * start)) & mask) as i64) as f64;
    }
    rest.fill(0.0);
}

/// The words that [`join_in`] needs for so many digits.
pub fn room_to_join(digits: usize, width: usize) -> usize {
    digits * width / 64 + 2
}

/// Sets x to Σ digitᵢ·2^(i·`width`), `width` ≤ 52, for integer digits of any sign up to 2⁵³ in size.
///
/// The carry stays below 2⁵⁵. Bits leave it a digit at a time, behind at most 7 that wait for a byte.
/// `room` has at least the words that [`room_to_join`] names.
#[inline]
pub fn join_in(digits: &[f64], width: usize, room: &mut [u64], x: &mut Integer) {
    let limbs = &mut room[..room_to_join(digits.len(), width)];
    let bytes = gmp::bytes_mut(limbs);
    let (mut carry, mut waiting, mut place, mask) = (0i64, 0u64, 0, (1 << width) - 1);
    for &digit in digits {
        carry += digit as i64;
        waiting |= (carry as u64 & mask) << (place % 8);
        bytes[place / 8..][..8].copy_from_slice(&waiting.to_le_bytes());
        waiting >>= (place % 8 + width) & !7;
        (carry, place) = (carry >> width, place + width);
    }
    let (negative, top) = (carry < 0, carry << (place % 8) | waiting as i64);
    bytes[place / 8..].fill(if negative { u8::MAX } else { 0 });
    bytes[place / 8..][..8].copy_from_slice(&top.to_le_bytes());
    if negative {
        let mut add = true;
        for limb in limbs.iter_mut() {
            (*limb, add) = (!*limb).overflowing_add(u64::from(add));
        }
    }
    gmp::assign_limbs(x, limbs, negative);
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
                join_in(&floats, width, &mut [0; 170], &mut got);
                assert_eq!(got, want);
                floats.resize(200, 1.0);
                split(&want, width, &mut floats);
                join_in(&floats, width, &mut [0; 170], &mut got);
                assert_eq!(got, want);
            }
        }
    }
}
