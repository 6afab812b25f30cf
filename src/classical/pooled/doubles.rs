//! [`Number`]s to and from doubles.

use super::number::Number;
use super::pool::Pool;
use crate::classical::budget::{Limited, Stop};

const LIMB: f64 = (1u128 << 64) as f64;

fn power_of_two(exponent: usize) -> f64 {
    f64::from_bits((1023 + exponent as u64) << 52)
}

impl<'p> Number<'p> {
    /// Within 3 units of rounding, unless it has over `most_bits`, which is from 64 to 1000.
    #[inline(always)]
    pub fn to_double(&self, most_bits: usize) -> Option<f64> {
        if let Some(word) = self.word() {
            return Some(word as f64);
        }
        let size = match *self.limbs(&mut 0) {
            [limb] => limb as f64,
            [ref rest @ .., low, high] if self.bits() <= most_bits => {
                (high as f64 * LIMB + low as f64) * power_of_two(64 * rest.len())
            }
            _ => return None,
        };
        Some(if self.is_negative() { -size } else { size })
    }

    /// Takes an integer near x, and gives it. It stops unless x is below 2^`most_bits` in size.
    #[inline(always)]
    pub fn set_nearest(&mut self, x: f64, most_bits: usize, pool: &mut Pool<'p>) -> Limited<f64> {
        if x.abs() < power_of_two(62) {
            let word = (x + 0.5f64.copysign(x)) as i64;
            self.set_word(word);
            return Ok(word as f64);
        } else if x.is_nan() || x.abs() >= power_of_two(most_bits) {
            return Err(Stop::Overflow);
        }
        let (bits, one) = (x.abs().to_bits(), 1 << 52);
        let shift = (bits >> 52) as usize - 1075;
        let (top, count) = (u128::from(bits % one + one) << (shift % 64), shift / 64 + 2);
        let (low, high) = self.start(count, pool)?.split_at_mut(count - 2);
        low.fill(0);
        high.copy_from_slice(&[top as u64, (top >> 64) as u64]);
        self.finish(count, x < 0.0);
        Ok(x)
    }
}
