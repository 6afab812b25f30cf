//! The integer of every elimination over Z: a word, until it outgrows one.
//!
//! Most entries of an elimination stay below 2⁶³, and then cost no memory and no call. A longer one
//! owns its limbs, and keeps them when it shrinks. They come from the call's context, so any
//! operation that may grow takes `cx`, and fails with a status where GMP would abort. Operations on
//! limbs also count their work there, which polls for cancellation.

mod gcd;
mod product;
mod quotient;
#[cfg(test)]
mod tests;

pub use gcd::{Cofactors, extended_gcd};

use crate::matrix::{gmp, mpn};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Room, limb_bytes};
use rug::Integer;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

/// The word of every value that is not below 2⁶³ in size. So a word can always be negated.
const LONG: i64 = i64::MIN;

#[derive(Default)]
pub struct Int {
    word: i64,
    /// The value, if the word is `LONG`.
    room: Room,
}

impl Int {
    pub const ZERO: Self = Self::from_word(0);
    pub const ONE: Self = Self::from_word(1);

    /// For a word above −2⁶³.
    #[inline]
    pub const fn from_word(word: i64) -> Self {
        assert!(word != LONG);
        Self { word, room: Room::NONE }
    }

    #[inline]
    pub fn new(x: &Integer, cx: &Context<'_>) -> Result<Self> {
        let mut value = Self::ZERO;
        value.read(x, cx).map(|()| value)
    }

    #[inline]
    pub fn copy(&self, cx: &Context<'_>) -> Result<Self> {
        let mut copy = Self::ZERO;
        copy.set(self, cx).map(|()| copy)
    }

    /// The value, if it is below 2⁶³ in size.
    #[inline]
    pub fn word(&self) -> Option<i64> {
        (self.word != LONG).then_some(self.word)
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.word == 0
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        self.word == 1
    }

    #[inline]
    pub fn is_unit(&self) -> bool {
        matches!(self.word, 1 | -1)
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        if self.word == LONG { self.room.size() < 0 } else { self.word < 0 }
    }

    /// Whether 0 ≤ x < |`bound`|.
    #[inline]
    pub fn is_below(&self, bound: &Self) -> bool {
        !self.is_negative() && self.cmp_abs(bound).is_lt()
    }

    /// The limbs of the size, with no leading zero unless it is 0. A word is put in `spare`.
    #[inline]
    pub fn limbs<'a>(&'a self, spare: &'a mut u64) -> &'a [u64] {
        *spare = self.word.unsigned_abs();
        if self.word == LONG { self.room.used() } else { std::slice::from_ref(spare) }
    }

    /// The bits of the size.
    #[inline]
    pub fn bits(&self) -> usize {
        let spare = &mut 0;
        let limbs = self.limbs(spare);
        64 * limbs.len() - limbs[limbs.len() - 1].leading_zeros() as usize
    }

    /// The value modulo 2⁶⁴.
    #[inline]
    pub fn low_word(&self) -> i64 {
        let low = self.limbs(&mut 0)[0] as i64;
        if self.is_negative() { low.wrapping_neg() } else { low }
    }

    #[inline]
    pub fn cmp_abs(&self, other: &Self) -> Ordering {
        if self.word != LONG || other.word != LONG {
            // The size of `LONG` is above that of any word.
            return self.word.unsigned_abs().cmp(&other.word.unsigned_abs());
        }
        let (x, y) = (self.room.used(), other.room.used());
        x.len().cmp(&y.len()).then_with(|| x.iter().rev().cmp(y.iter().rev()))
    }

    #[inline]
    pub fn negate(&mut self) {
        match self.word {
            LONG => self.room.set_size(-self.room.size()),
            word => self.word = -word,
        }
    }

    #[inline]
    pub fn abs(self) -> Self {
        if self.is_negative() { -self } else { self }
    }

    /// For a word above −2⁶³.
    #[inline]
    pub fn set_word(&mut self, word: i64) {
        debug_assert!(word != LONG);
        self.word = word;
    }

    #[inline]
    pub fn set_wide(&mut self, value: i128, cx: &Context<'_>) -> Result<()> {
        if value == i128::from(value as i64) && value as i64 != LONG {
            self.word = value as i64;
            return Ok(());
        }
        let size = value.unsigned_abs();
        self.set_limbs(&[size as u64, (size >> 64) as u64], value < 0, cx)
    }

    #[inline]
    pub fn set(&mut self, other: &Self, cx: &Context<'_>) -> Result<()> {
        match other.word {
            LONG => return self.set_limbs(other.room.used(), other.is_negative(), cx),
            word => self.word = word,
        }
        Ok(())
    }

    #[inline]
    pub fn read(&mut self, x: &Integer, cx: &Context<'_>) -> Result<()> {
        match gmp::small(x) {
            None => return self.set_limbs(gmp::limbs(x), x.cmp0().is_lt(), cx),
            Some(word) => self.word = word,
        }
        Ok(())
    }

    /// Sets the value to ±`limbs`, of which there is at least one. Leading zeros are allowed.
    pub fn set_limbs(&mut self, limbs: &[u64], negative: bool, cx: &Context<'_>) -> Result<()> {
        self.start(limbs.len(), cx)?.copy_from_slice(limbs);
        self.finish(limbs.len(), negative);
        cx.spend(4 + limbs.len() / 2)
    }

    /// What GMP allocates for the value, which is to be claimed before [`Self::write`].
    #[inline]
    pub fn gmp_bytes(&self) -> u64 {
        limb_bytes(self.bits() as u64)
    }

    /// Sets a GMP integer that is zero to this value.
    #[inline]
    pub fn write(&self, to: &mut Integer) {
        match self.word {
            LONG => gmp::assign_limbs(to, self.room.used(), self.is_negative()),
            word => gmp::set_zero_to(to, word),
        }
    }

    /// As [`Self::write`], into a new integer.
    #[inline]
    pub fn to_integer(&self) -> Integer {
        let mut x = Integer::new();
        self.write(&mut x);
        x
    }

    /// Lends the value as a GMP integer, with no copy.
    #[inline]
    pub fn with_integer<T>(&self, task: impl FnOnce(&Integer) -> T) -> T {
        let spare = &mut 0;
        task(&mpn::borrow(if self.is_zero() { &[] } else { self.limbs(spare) }, self.is_negative()))
    }

    /// Room of `count` limbs for a new value. [`Self::finish`] must follow.
    #[inline]
    fn start(&mut self, count: usize, cx: &Context<'_>) -> Result<&mut [u64]> {
        if count > self.room.capacity() {
            self.room = room_to_grow(count, cx)?;
        }
        Ok(&mut self.room.all_mut()[..count])
    }

    /// Takes the size from the first `count` limbs of the room, of which there is at least one.
    #[inline]
    fn finish(&mut self, count: usize, negative: bool) {
        let limbs = &self.room.all_mut()[..count];
        let length = limbs.iter().rposition(|&limb| limb != 0).unwrap_or(0) + 1;
        let (first, sign) = (limbs[0] as i64, if negative { -1 } else { 1 });
        self.word = if length == 1 && first >= 0 { first * i64::from(sign) } else { LONG };
        self.room.set_size(length as i32 * sign);
    }
}

/// Room for `count` limbs and some more, since an entry that has grown tends to grow again.
fn room_to_grow(count: usize, cx: &Context<'_>) -> Result<Room> {
    cx.spend(40)?;
    Room::new(count + count / 4 + 3, cx)
}

impl std::ops::Neg for Int {
    type Output = Self;

    #[inline]
    fn neg(mut self) -> Self {
        self.negate();
        self
    }
}

impl PartialEq for Int {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        let is_same = || self.room.size() == other.room.size() && self.cmp_abs(other).is_eq();
        self.word == other.word && (self.word != LONG || is_same())
    }
}

impl Eq for Int {}

impl Hash for Int {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.word.hash(state);
        if self.word == LONG {
            self.room.used().hash(state);
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.with_integer(|x| x.fmt(f))
    }
}
