//! Fraction-free elimination modulo 2¹²⁸, and the determinant while the minors fit.

use super::word::word_inverse;
use crate::matrix::dense::DenseView;
use crate::matrix::gmp;
use rug::Integer;

/// The largest order.
pub const TWO_WORDS_ORDER: usize = 20;
/// The last minor must promise to be this short, which leaves room for the bound on it.
const PACE_BITS: usize = 116;

/// Exact division by 2^shift·odd, modulo 2¹²⁸.
#[derive(Clone, Copy)]
pub struct Divisor {
    pub inverse_of_odd: i128,
    pub shift: u32,
}

impl Divisor {
    pub const ONE: Self = Self { inverse_of_odd: 1, shift: 0 };

    /// For quotients below 2^bits in absolute value. A dividend times the inverse is the quotient
    /// times 2^shift, so it may wrap on the way as long as that is below 2¹²⁷.
    pub fn new(divisor: i128, bits: u32) -> Option<Self> {
        let shift = divisor.trailing_zeros();
        if bits + shift > 127 {
            return None;
        }
        let odd = divisor >> shift;
        let low = i128::from(word_inverse(odd as u64));
        let inverse_of_odd = low.wrapping_mul(2i128.wrapping_sub(low.wrapping_mul(odd)));
        Some(Self { inverse_of_odd, shift })
    }

    pub fn divide(self, dividend: i128) -> i128 {
        dividend.wrapping_mul(self.inverse_of_odd) >> self.shift
    }
}

pub fn cross(a: i128, x: i128, b: i128, y: i128) -> i128 {
    a.wrapping_mul(x).wrapping_sub(b.wrapping_mul(y))
}

/// `None` once the minors may pass two words, or grow at a pace that will take them there.
pub fn determinant_in_two_words(a: DenseView) -> Option<Integer> {
    match a.rows() {
        ..=8 => determinant::<8>(a),
        9..=TWO_WORDS_ORDER => determinant::<TWO_WORDS_ORDER>(a),
        _ => None,
    }
}

fn determinant<const N: usize>(a: DenseView) -> Option<Integer> {
    // No entry that is still in use is above 2^length(sizes) in size.
    let length = |sizes: i128| 128 - sizes.leading_zeros();
    let (n, mut rows, mut sizes) = (a.rows(), [[0i128; N]; N], 0);
    for (i, row) in rows[..n].iter_mut().enumerate() {
        for (x, entry) in row.iter_mut().zip(a.row(i)) {
            *x = gmp::small(entry)?.into();
            sizes |= *x ^ *x >> 127;
        }
    }
    let (first, mut previous, mut is_odd) = (length(sizes), 1i128, false);
    for k in 0..n - 1 {
        let Some(place) = (k..n).find(|&i| rows[i][k] != 0) else { return Some(Integer::new()) };
        if place != k {
            rows.swap(k, place);
            is_odd = !is_odd;
        }
        if length(sizes).saturating_sub(first) as usize * (n - 1) > (PACE_BITS - first as usize) * k
        {
            return None;
        }
        // A new entry is at most twice the square of the bound, over the last pivot.
        let bits = (2 * length(sizes) + 2).saturating_sub(previous.unsigned_abs().ilog2());
        let Divisor { inverse_of_odd, shift } = Divisor::new(previous, bits)?;
        let (above, below) = rows[..n].split_at_mut(k + 1);
        let top = &above[k];
        let pivot = top[k].wrapping_mul(inverse_of_odd);
        (previous, sizes) = (top[k], 0);
        for row in below {
            let factor = row[k].wrapping_mul(inverse_of_odd);
            for (x, &y) in row[k + 1..n].iter_mut().zip(&top[k + 1..n]) {
                *x = cross(pivot, *x, factor, y) >> shift;
                sizes |= *x ^ *x >> 127;
            }
        }
    }
    Some(Integer::from(if is_odd { -rows[n - 1][n - 1] } else { rows[n - 1][n - 1] }))
}
