//! Real numbers that are known to lie within a radius of a double.
//!
//! With u = 2⁻⁵³, a rounded result x is off by at most 2u·|x|, or by 2⁻¹⁰⁷⁵ if it underflows. A
//! radius takes fewer than 16 operations on numbers that are not negative, so [`up`] covers its own
//! rounding. After an overflow the radius is infinite or no number, and so is all that depends on it.

/// 2u.
const ROUNDING: f64 = f64::EPSILON;
/// No radius is smaller, unless the number is an exact integer. This covers every underflow, also
/// one that is then divided by a number of at least this size.
const TINY: f64 = 1e-150;
/// A number beyond this size is taken to have overflowed.
pub const HUGE: f64 = 1e150;
/// A divisor must be this many times as large as its radius.
const SHARP: f64 = 1e10;

#[derive(Clone, Copy, Default)]
pub struct Ball {
    pub middle: f64,
    pub radius: f64,
}

#[inline]
fn up(radius: f64) -> f64 {
    radius * (1.0 + 16.0 * ROUNDING) + TINY
}

impl Ball {
    pub fn integer(middle: f64) -> Self {
        Self { middle, radius: 0.0 }
    }

    /// A bound on the size.
    pub fn most(self) -> f64 {
        up(self.middle.abs() + self.radius)
    }

    /// Whether it is far enough from zero, and from overflow, to divide by.
    pub fn is_sharp(self) -> bool {
        SHARP * self.radius < self.middle.abs() && self.middle.abs() < HUGE
    }

    /// The quotient by a divisor that [is sharp](Self::is_sharp).
    pub fn over(self, divisor: Self) -> Self {
        let middle = self.middle / divisor.middle;
        let moved = self.radius + middle.abs() * divisor.radius;
        let least = divisor.middle.abs() - divisor.radius;
        Self { middle, radius: up(moved / least + ROUNDING * middle.abs()) }
    }

    /// `self` − x·y.
    #[inline]
    pub fn less_product(self, x: Self, y: Self) -> Self {
        let (middle, size) = (self.middle - x.middle * y.middle, x.middle.abs());
        let moved = (size + x.radius) * y.radius + (x.radius + ROUNDING * size) * y.middle.abs();
        Self { middle, radius: up(self.radius + moved + ROUNDING * middle.abs()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::seeded;
    use crate::runtime::context::Context;
    use rug::Integer;

    /// Every double is an integer over 2 to this power.
    const SHIFT: u32 = 1074;

    fn exact(x: f64) -> Integer {
        let (exponent, fraction) = ((x.abs().to_bits() >> 52) as u32, x.to_bits() % (1 << 52));
        let mantissa = Integer::from(fraction + (u64::from(exponent > 0) << 52));
        (mantissa << exponent.saturating_sub(1)) * x.signum() as i32
    }

    fn ends(x: Ball) -> [Integer; 2] {
        [exact(x.middle) - exact(x.radius), exact(x.middle) + exact(x.radius)]
    }

    /// An exact integer, or a number from one of several ranges, with a radius from none to large.
    fn ball(cx: &Context<'_>) -> Ball {
        let integer = (cx.random() as i64 >> (12 + cx.random_below(52))) as f64;
        let middle = integer * [1.0, 1e-8, 1e-140, 1e-320][cx.random_below(4) as usize];
        match cx.random_below(4) {
            0 => Ball::integer(integer),
            k => Ball { middle, radius: TINY + middle.abs() * [0.0, 9e-11, 3.0][k as usize - 1] },
        }
    }

    /// Both operations are monotone in each argument, so the extremes are at the ends.
    #[test]
    fn results_hold_the_exact_ones_for_all_ends_of_the_arguments() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        for _ in 0..3000 {
            let [x, y, z] = [(); 3].map(|()| ball(cx));
            let (rest, quotient) = (z.less_product(x, y), y.is_sharp().then(|| x.over(y)));
            for corner in 0..8 {
                let [a, b, c] =
                    [(x, 0), (y, 1), (z, 2)].map(|(w, k)| ends(w)[corner >> k & 1].clone());
                assert!(a.clone().abs() <= exact(x.most()));
                let miss = ((c - exact(rest.middle)) << SHIFT) - a.clone() * &b;
                assert!(miss.abs() <= exact(rest.radius) << SHIFT);
                if let Some(Ball { middle, radius }) = quotient {
                    assert!(((a << SHIFT) - exact(middle) * &b).abs() <= exact(radius) * b.abs());
                }
            }
        }
    }
}
