//! Quotients and greatest common divisors of [`Number`]s.

use super::limbs;
use super::number::Number;
use super::pool::Pool;
use crate::classical::budget::Limited;
use crate::classical::word::{extended_gcd, word_inverse};
use crate::matrix::gmp;
use crate::zmod::multiply_add;

impl<'p> Number<'p> {
    /// Leaves the remainder by a positive divisor here, and the quotient, rounded down, there.
    #[inline(always)]
    pub fn divide(&mut self, by: &Self, quotient: &mut Self, pool: &mut Pool<'p>) -> Limited<()> {
        if by.is_one() {
            quotient.set(self, pool)?;
            self.set_word(0);
        } else if let (Some(x), Some(y)) = (self.word(), by.word()) {
            quotient.set_word(x.div_euclid(y));
            self.set_word(x.rem_euclid(y));
        } else {
            self.divide_long(by, quotient, pool)?;
        }
        Ok(())
    }

    fn divide_long(&mut self, by: &Self, quotient: &mut Self, pool: &mut Pool<'p>) -> Limited<()> {
        let negative = self.is_negative();
        if self.cmp_abs(by).is_lt() {
            quotient.set_word(-i64::from(negative));
            return self.subtract_product(quotient, by, pool);
        }
        let [first, second] = &mut [0; 2];
        let (x, y) = (self.limbs(first), by.limbs(second));
        let count = x.len() - y.len() + 1;
        pool.work += 30 + 2 * count * y.len();
        // The last limb takes a carry.
        let (room, rest) = (quotient.start(count + 1, pool)?, pool.scratch(y.len())?);
        room[count] = 0;
        limbs::divide(x, y, room, rest);
        if negative {
            limbs::round_up(room, rest, y);
        }
        // The dividend is long, so it has room for the remainder.
        self.room()[..y.len()].copy_from_slice(rest);
        self.finish(y.len(), false);
        quotient.finish(count + 1, negative);
        Ok(())
    }
}

/// Room for tests of divisibility.
#[derive(Default)]
pub struct Division<'p> {
    pub quotient: Number<'p>,
    pub rest: Number<'p>,
}

impl<'p> Division<'p> {
    /// Divides `x` by the positive `d`. Whether nothing is left.
    #[inline]
    pub fn is_exact(
        &mut self,
        x: &Number<'p>,
        d: &Number<'p>,
        pool: &mut Pool<'p>,
    ) -> Limited<bool> {
        self.rest.set(x, pool)?;
        self.rest.divide(d, &mut self.quotient, pool)?;
        pool.spend(6).map(|()| self.rest.is_zero())
    }
}

/// A nonzero number as ±2^shift·odd, for exact division from the low end, after Jebelean.
#[derive(Default)]
pub struct Divisor<'p> {
    /// The limbs of the odd part past the first.
    high: &'p [u64],
    low: u64,
    /// The inverse of `low` modulo 2⁶⁴.
    inverse: u64,
    shift: usize,
    bits: usize,
    negative: bool,
}

/// Limb `k` of `limbs` shifted down.
#[inline(always)]
fn shifted(limbs: &[u64], shift: usize, k: usize) -> u64 {
    let limb = |k: usize| u128::from(limbs.get(k + shift / 64).copied().unwrap_or(0));
    ((limb(k + 1) << 64 | limb(k)) >> (shift % 64)) as u64
}

impl<'p> Divisor<'p> {
    pub const ONE: Self =
        Self { high: &[], low: 1, inverse: 1, shift: 0, bits: 1, negative: false };

    #[inline]
    pub fn new(x: &Number<'p>, pool: &mut Pool<'p>) -> Limited<Self> {
        let spare = &mut 0;
        let (limbs, bits) = (x.limbs(spare), x.bits());
        let first = limbs.iter().position(|&limb| limb != 0).expect("a divisor is not zero");
        let shift = 64 * first + limbs[first].trailing_zeros() as usize;
        let (low, high) = (shifted(limbs, shift, 0), pool.take((bits - shift - 1) / 64)?);
        high.iter_mut().enumerate().for_each(|(k, limb)| *limb = shifted(limbs, shift, k + 1));
        let inverse = word_inverse(low);
        Ok(Self { high, low, inverse, shift, bits, negative: x.is_negative() })
    }

    /// The quotient of a multiple, if it is sure to be a word: it is below 2⁶³ in size if the
    /// multiple is below 2^(62 + bits), and then its residue modulo 2⁶⁴ tells it.
    #[inline(always)]
    pub fn word_quotient(&self, multiple: i128) -> Option<i64> {
        let fits = self.bits <= 64 && multiple.unsigned_abs() >> (62 + self.bits) == 0;
        fits.then(|| {
            let quotient = ((multiple >> self.shift) as u64).wrapping_mul(self.inverse) as i64;
            if self.negative { -quotient } else { quotient }
        })
    }

    /// As [`Self::divide`], with no call if the multiple is a word or the divisor is 1.
    #[inline(always)]
    pub fn quotient(
        &self,
        multiple: &Number<'p>,
        quotient: &mut Number<'p>,
        pool: &mut Pool<'p>,
    ) -> Limited<()> {
        match multiple.word().and_then(|word| self.word_quotient(word.into())) {
            Some(word) => quotient.set_word(word),
            None if self.bits == 1 && !self.negative => quotient.set(multiple, pool)?,
            None => self.divide(multiple, quotient, pool)?,
        }
        Ok(())
    }

    /// Sets `quotient` to that of a multiple, which has at most its bits less ours plus 1.
    pub fn divide(
        &self,
        multiple: &Number<'p>,
        quotient: &mut Number<'p>,
        pool: &mut Pool<'p>,
    ) -> Limited<()> {
        let (spare, count) = (&mut 0, multiple.bits().saturating_sub(self.bits) / 64 + 1);
        let (limbs, mut rest) = (multiple.limbs(spare), quotient.start(count, pool)?);
        rest.iter_mut().enumerate().for_each(|(k, limb)| *limb = shifted(limbs, self.shift, k));
        while let Some((digit, above)) = rest.split_first_mut() {
            *digit = digit.wrapping_mul(self.inverse);
            let mut carry = multiply_add(*digit, self.low, 0, 0).1;
            let (near, far) = above.split_at_mut(self.high.len().min(above.len()));
            for (limb, &y) in near.iter_mut().zip(self.high) {
                let ((low, high), borrow) = (multiply_add(*digit, y, 0, carry), *limb);
                (*limb, carry) = (borrow.wrapping_sub(low), high + u64::from(borrow < low));
            }
            for limb in far {
                (*limb, carry) = (limb.wrapping_sub(carry), u64::from(*limb < carry));
            }
            rest = above;
        }
        pool.work += 10 + count * (2 + self.high.len().min(count));
        quotient.finish(count, multiple.is_negative() != self.negative);
        Ok(())
    }
}

/// The unimodular matrix that takes a pair (a, b) to (g, 0): its rows are (s, −t) and (−u, v).
#[derive(Default)]
pub struct Cofactors<'p> {
    pub gcd: Number<'p>,
    s: Number<'p>,
    pub t: Number<'p>,
    /// b/g and a/g.
    pub u: Number<'p>,
    pub v: Number<'p>,
    spare: [Number<'p>; 2],
}

impl<'p> Cofactors<'p> {
    /// For a > b > 0.
    #[inline]
    pub fn find(&mut self, a: &Number<'p>, b: &Number<'p>, pool: &mut Pool<'p>) -> Limited<()> {
        let (Some(a), Some(b)) = (a.word(), b.word()) else { return self.find_long(a, b, pool) };
        let (gcd, s, t) = extended_gcd(a, b);
        let (u, v) = if gcd == 1 { (b, a) } else { (b / gcd, a / gcd) };
        self.gcd.set_word(gcd);
        self.s.set_word(s);
        self.t.set_word(-t);
        self.u.set_word(u);
        self.v.set_word(v);
        pool.work += 10 + 4 * b.ilog2() as usize;
        Ok(())
    }

    fn find_long(&mut self, a: &Number<'p>, b: &Number<'p>, pool: &mut Pool<'p>) -> Limited<()> {
        let [first, second] = &mut [0; 2];
        let (x, y) = (a.limbs(first), b.limbs(second));
        let (gcd, s) = (self.gcd.start(y.len(), pool)?, self.s.start(y.len() + 1, pool)?);
        let (u, v) = pool.scratch(x.len() + y.len())?.split_at_mut(x.len());
        u.copy_from_slice(x);
        v.copy_from_slice(y);
        let (length, size) = gmp::gcd_and_cofactor(u, v, gcd, s);
        pool.work += 50 + 6 * b.bits() + 4 * x.len() * y.len();
        self.gcd.finish(length, false);
        if size == 0 {
            self.s.set_word(0)
        } else {
            self.s.finish(size.unsigned_abs(), size < 0)
        }
        let [rest, _] = &mut self.spare;
        rest.set(&self.gcd, pool)?;
        rest.subtract_product(&self.s, a, pool)?;
        rest.negate();
        Divisor::new(b, pool)?.divide(rest, &mut self.t, pool)?;
        if self.gcd.is_one() {
            self.u.set(b, pool)?;
            return self.v.set(a, pool);
        }
        let gcd = Divisor::new(&self.gcd, pool)?;
        gcd.divide(b, &mut self.u, pool)?;
        gcd.divide(a, &mut self.v, pool)
    }

    /// Applies the matrix to a pair.
    #[inline(always)]
    pub fn mix(
        &mut self,
        x: &mut Number<'p>,
        y: &mut Number<'p>,
        pool: &mut Pool<'p>,
    ) -> Limited<()> {
        // No cofactor is above v, and two products of words sum to less than 2¹²⁷.
        if let (Some(first), Some(second), Some(_)) = (x.word(), y.word(), self.v.word()) {
            let times = |k: &Number, x: i64| i128::from(k.word().unwrap_or(0)) * i128::from(x);
            x.set_wide(times(&self.s, first) - times(&self.t, second), pool)?;
            return y.set_wide(times(&self.v, second) - times(&self.u, first), pool);
        }
        let [first, second] = &mut self.spare;
        first.set_product(&self.s, x, pool)?;
        first.subtract_product(&self.t, y, pool)?;
        second.set_product(&self.v, y, pool)?;
        second.subtract_product(&self.u, x, pool)?;
        std::mem::swap(x, first);
        std::mem::swap(y, second);
        Ok(())
    }
}
