//! Quotients and remainders of [`Int`]s. No divisor may be zero.

use super::Int;
use crate::integer::{claim_scratch, multiplication_time};
use crate::matrix::gmp;
use crate::runtime::context::Context;
use crate::runtime::error::Result;

/// A remainder of up to this many limbs is found on the stack.
const STACK_LIMBS: usize = 16;

impl Int {
    /// Leaves the remainder in `0..|by|` here, and sets `quotient`.
    #[inline]
    pub fn divide(&mut self, by: &Self, quotient: &mut Self, cx: &Context<'_>) -> Result<()> {
        if by.is_one() {
            quotient.set(self, cx)?;
            self.word = 0;
        } else if let (Some(x), Some(d)) = (self.word(), by.word()) {
            (quotient.word, self.word) = (x.div_euclid(d), x.rem_euclid(d));
        } else {
            self.divide_long(by, quotient, cx)?;
        }
        Ok(())
    }

    fn divide_long(&mut self, by: &Self, quotient: &mut Self, cx: &Context<'_>) -> Result<()> {
        quotient.word = 0;
        if self.cmp_abs(by).is_ge() {
            self.truncate(by, quotient, cx)?;
        }
        if self.is_negative() {
            let step = Self::from_word(if by.is_negative() { 1 } else { -1 });
            quotient.add_product(&step, &Self::ONE, cx)?;
            self.subtract_product(&step, by, cx)?;
        }
        Ok(())
    }

    /// Divides a long number by one that is no larger, rounding towards zero.
    fn truncate(&mut self, by: &Self, quotient: &mut Self, cx: &Context<'_>) -> Result<()> {
        let (spare, negative) = (&mut 0, self.is_negative());
        let (x, d) = (self.room.used(), by.limbs(spare));
        let count = x.len() - d.len() + 1;
        let (mut on_stack, mut on_heap) = ([0; STACK_LIMBS], None);
        let rest = if x.len() <= STACK_LIMBS {
            &mut on_stack[..d.len()]
        } else {
            let buffer = on_heap.insert(cx.zeroed(d.len())?);
            buffer.hold(claim_scratch(64 * x.len(), 0, cx)?);
            &mut buffer[..]
        };
        gmp::divide(x, d, quotient.start(count, cx)?, rest);
        quotient.finish(count, negative != by.is_negative());
        self.set_limbs(rest, negative, cx)?;
        cx.spend(2 * multiplication_time(64 * count, 64 * d.len()))
    }

    /// The quotient that leaves a remainder in `0..|by|`.
    #[inline]
    pub fn quotient(&self, by: &Self, cx: &Context<'_>) -> Result<Self> {
        let mut quotient = Self::ZERO;
        self.copy(cx)?.divide(by, &mut quotient, cx).map(|()| quotient)
    }

    /// The remainder in `0..|by|`.
    #[inline]
    pub fn modulo(mut self, by: &Self, cx: &Context<'_>) -> Result<Self> {
        self.divide(by, &mut Self::default(), cx).map(|()| self)
    }

    /// The quotient that leaves a remainder of at most half of |`by`| in size. In a tie it is the one
    /// nearer to zero.
    #[inline]
    pub fn nearest_quotient(&self, by: &Self, cx: &Context<'_>) -> Result<Self> {
        match (self.word(), by.word()) {
            (Some(x), Some(d @ (1 | -1))) => Ok(Self::from_word(x * d)),
            (Some(x), Some(d)) => {
                let is_far = 2 * (x % d).unsigned_abs() > d.unsigned_abs();
                Ok(Self::from_word(x / d + if is_far { x.signum() * d.signum() } else { 0 }))
            }
            _ => self.nearest_long_quotient(by, cx),
        }
    }

    fn nearest_long_quotient(&self, by: &Self, cx: &Context<'_>) -> Result<Self> {
        let (mut rest, mut quotient) = (self.copy(cx)?.abs(), Self::ZERO);
        rest.divide(by, &mut quotient, cx)?;
        quotient = quotient.abs();
        if rest.times(&Self::from_word(2), cx)?.cmp_abs(by).is_gt() {
            quotient.add_product(&Self::ONE, &Self::ONE, cx)?;
        }
        Ok(if self.is_negative() == by.is_negative() { quotient } else { -quotient })
    }

    #[inline]
    pub fn divides(&self, multiple: &Self, cx: &Context<'_>) -> Result<bool> {
        Ok(self.is_unit() || multiple.copy(cx)?.modulo(self, cx)?.is_zero())
    }
}
