//! Many remainders by one large modulus. Quotients are guessed, and a poor guess is corrected.

use super::long_product::{is_long, multiply, multiply_off, multiply_onto};
use crate::matrix::gmp::bits;
use rug::{Assign, Integer};
use std::sync::OnceLock;

/// A quotient this short is guessed from doubles, which spares GMP's general division.
const SHORT_QUOTIENT: usize = 48;
/// A long quotient is guessed from a reciprocal, if it has at most this many bits more than the modulus.
const SPARE_BITS: usize = 128;

#[derive(Clone, Debug)]
pub struct Reducer {
    modulus: Integer,
    half: Integer,
    bits: usize,
    mantissa: f64,
    /// 2^(2·bits + `SPARE_BITS`) over the modulus, once it is needed.
    reciprocal: OnceLock<Integer>,
}

impl Reducer {
    pub fn new(modulus: Integer) -> Self {
        Self {
            half: (&modulus >> 1u32).into(),
            bits: bits(&modulus),
            mantissa: modulus.to_f64_exp().0,
            reciprocal: OnceLock::new(),
            modulus,
        }
    }

    pub fn modulus(&self) -> &Integer {
        &self.modulus
    }

    /// Multiplies x by a factor, and centres it. `spare` is room for the full product.
    #[inline]
    pub fn scale(&self, x: &mut Integer, factor: &Integer, spare: &mut Integer) {
        spare.assign(0);
        multiply_onto(spare, x, factor);
        self.center(spare);
        x.assign(&*spare);
    }

    /// Replaces x by a congruent number of at most half the modulus in size.
    #[inline]
    pub fn center(&self, x: &mut Integer) {
        let Some(excess) = (bits(x) + 1).checked_sub(self.bits) else { return };
        if excess <= SHORT_QUOTIENT && self.bits > 128 {
            let quotient = x.to_f64_exp().0 / self.mantissa * (1u64 << excess) as f64 / 2.0;
            *x -= &self.modulus * (quotient + 0.5f64.copysign(quotient)) as i64;
        } else if is_long(excess.min(self.bits) / 64) && excess <= self.bits + SPARE_BITS {
            let quotient = self.long_quotient(x, excess);
            multiply_off(x, &quotient, &self.modulus);
        } else {
            *x %= &self.modulus;
        }
        while x.cmp_abs(&self.half).is_gt() {
            if *x < 0 { *x += &self.modulus } else { *x -= &self.modulus }
        }
    }

    /// Barrett's guess, which is off by 3 at most.
    fn long_quotient(&self, x: &Integer, excess: usize) -> Integer {
        let places = self.bits + SPARE_BITS;
        let reciprocal = || (Integer::from(1) << (self.bits + places)) / &self.modulus;
        let leading = Integer::from(self.reciprocal.get_or_init(reciprocal) >> (places - excess));
        multiply(&(x >> (self.bits - 1)).into(), &leading) >> (excess + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::{seeded, two_to};
    use crate::runtime::context::Context;

    #[test]
    fn each_way_to_guess_gives_the_nearest_remainder() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        for length in [2, 128, 129, 700, 40_000] {
            let reducer = Reducer::new(cx.random_integer(&two_to(length - 1)) + two_to(length - 1));
            for excess in [
                0,
                1,
                SHORT_QUOTIENT - 1,
                SHORT_QUOTIENT,
                length,
                length + SPARE_BITS - 1,
                length + SPARE_BITS,
            ] {
                for x in
                    [two_to(length + excess) - 1u32, -cx.random_integer(&two_to(length + excess))]
                {
                    let mut r = x.clone();
                    reducer.center(&mut r);
                    assert!(
                        r.is_congruent(&x, reducer.modulus())
                            && r.abs() * 2u32 <= *reducer.modulus()
                    );
                }
            }
        }
    }
}
