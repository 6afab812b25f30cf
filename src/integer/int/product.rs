//! Sums and products of [`Int`]s.

use super::{Int, LONG, room_to_grow};
use crate::integer::{claim_scratch, multiplication_time, multiply};
use crate::matrix::{gmp, mpn};
use crate::runtime::context::Context;
use crate::runtime::error::Result;

/// A product is added in place, limb by limb, if its shorter factor has at most this many limbs.
const SCHOOLBOOK_LIMBS: usize = 20;

impl Int {
    /// x −= a·b. Words are below 2⁶³ in size, so with three of them the result is below 2¹²⁷.
    #[inline]
    pub fn subtract_product(&mut self, a: &Self, b: &Self, cx: &Context<'_>) -> Result<()> {
        if self.word == LONG || a.word == LONG || b.word == LONG {
            return self.add_long_product(a, b, true, cx);
        }
        self.set_wide(i128::from(self.word) - i128::from(a.word) * i128::from(b.word), cx)
    }

    /// x += a·b.
    #[inline]
    pub fn add_product(&mut self, a: &Self, b: &Self, cx: &Context<'_>) -> Result<()> {
        if self.word == LONG || a.word == LONG || b.word == LONG {
            return self.add_long_product(a, b, false, cx);
        }
        self.set_wide(i128::from(self.word) + i128::from(a.word) * i128::from(b.word), cx)
    }

    /// x = a·b.
    #[inline]
    pub fn set_product(&mut self, a: &Self, b: &Self, cx: &Context<'_>) -> Result<()> {
        self.word = 0;
        self.add_product(a, b, cx)
    }

    #[inline]
    pub fn times(&self, other: &Self, cx: &Context<'_>) -> Result<Self> {
        let mut product = Self::ZERO;
        product.add_product(self, other, cx).map(|()| product)
    }

    fn add_long_product(&mut self, a: &Self, b: &Self, negated: bool, cx: &Context) -> Result<()> {
        if a.is_zero() || b.is_zero() {
            return Ok(());
        }
        let [first, second] = &mut [0; 2];
        let (x, y) = (a.limbs(first), b.limbs(second));
        let (short, long) = if x.len() <= y.len() { (x, y) } else { (y, x) };
        let negative = negated ^ a.is_negative() ^ b.is_negative();
        if short.len() <= SCHOOLBOOK_LIMBS {
            self.add_limbs(long, short, negative, cx)?;
            return cx.spend(12 + short.len() * (4 + long.len() / 2));
        }
        let (short_bits, long_bits) = (64 * short.len(), 64 * long.len());
        let _scratch = claim_scratch(short_bits + long_bits, 0, cx)?;
        let product = multiply(&mpn::borrow(long, false), &mpn::borrow(short, false));
        self.add_limbs(gmp::limbs(&product), &[1], negative, cx)?;
        cx.spend(multiplication_time(short_bits, long_bits))
    }

    /// x += ±`long`·`short`.
    #[inline]
    fn add_limbs(
        &mut self,
        long: &[u64],
        short: &[u64],
        negative: bool,
        cx: &Context,
    ) -> Result<()> {
        let own_negative = if self.is_zero() { negative } else { self.is_negative() };
        let own = if self.word == LONG { self.room.used().len() } else { 1 };
        // The last limb takes the carry of a sum.
        let count = own.max(long.len() + short.len()) + 1;
        if count > self.room.capacity() {
            let old = std::mem::replace(&mut self.room, room_to_grow(count, cx)?);
            if self.word == LONG {
                self.room.all_mut()[..own].copy_from_slice(old.used());
            }
        }
        let sum = &mut self.room.all_mut()[..count];
        if self.word != LONG {
            sum[0] = self.word.unsigned_abs();
        }
        sum[own..].fill(0);
        // A difference only falls, so it passes zero at most once, and is then in two's complement.
        let mut has_passed_zero = false;
        for (k, &factor) in short.iter().enumerate() {
            has_passed_zero |=
                mpn::add_multiple(&mut sum[k..], long, factor, negative != own_negative);
        }
        if has_passed_zero {
            mpn::negate(sum);
        }
        self.finish(count, own_negative != has_passed_zero);
        Ok(())
    }
}
