//! An integer that is a word, or has its limbs in a [`Pool`]. Sums and products.

use super::limbs;
use super::pool::{LEAST_ROOM, Pool};
use crate::classical::budget::Limited;
use crate::matrix::gmp;
use crate::zmod::multiply_add;
use rug::Integer;
use std::cmp::Ordering;

/// The word of every number that is not below 2⁶³ in size.
const LONG: i64 = i64::MIN;

#[derive(Default)]
pub struct Number<'p> {
    word: i64,
    /// The limbs of a long number, and its sign.
    length: u32,
    negative: bool,
    /// It stays with a number that becomes a word again.
    room: &'p mut [u64],
}

impl<'p> Number<'p> {
    /// For a word above −2⁶³.
    #[inline(always)]
    pub fn from_word(word: i64) -> Self {
        Self { word, ..Self::default() }
    }

    #[inline(always)]
    pub fn word(&self) -> Option<i64> {
        (self.word != LONG).then_some(self.word)
    }

    #[inline(always)]
    pub fn is_zero(&self) -> bool {
        self.word == 0
    }

    #[inline(always)]
    pub fn is_one(&self) -> bool {
        self.word == 1
    }

    #[inline(always)]
    pub fn is_negative(&self) -> bool {
        (self.word < 0) & ((self.word != LONG) | self.negative)
    }

    /// The limbs of the size, with no leading zero unless it is 0. A word is put in `spare`.
    #[inline(always)]
    pub fn limbs<'a>(&'a self, spare: &'a mut u64) -> &'a [u64] {
        *spare = self.word.unsigned_abs();
        if self.word == LONG {
            &self.room[..self.length as usize]
        } else {
            std::slice::from_ref(spare)
        }
    }

    #[inline(always)]
    pub fn bits(&self) -> usize {
        let spare = &mut 0;
        let limbs = self.limbs(spare);
        64 * limbs.len() - limbs[limbs.len() - 1].leading_zeros() as usize
    }

    #[inline(always)]
    pub fn cmp_abs(&self, other: &Self) -> Ordering {
        if self.word != LONG || other.word != LONG {
            return self.word.unsigned_abs().cmp(&other.word.unsigned_abs());
        }
        let [x, y] = [self, other].map(|x| &x.room[..x.length as usize]);
        x.len().cmp(&y.len()).then_with(|| x.iter().rev().cmp(y.iter().rev()))
    }

    /// Whether 0 ≤ x < `bound`, for a positive bound.
    #[inline(always)]
    pub fn is_below(&self, bound: &Self) -> bool {
        !self.is_negative() && self.cmp_abs(bound).is_lt()
    }

    #[inline(always)]
    pub fn negate(&mut self) {
        (self.word, self.negative) = (self.word.wrapping_neg(), !self.negative);
    }

    /// For a word above −2⁶³.
    #[inline(always)]
    pub fn set_word(&mut self, word: i64) {
        self.word = word;
    }

    /// Room for a new value of `count` limbs, which [`Self::finish`] must follow.
    #[inline(always)]
    pub fn start(&mut self, count: usize, pool: &mut Pool<'p>) -> Limited<&mut [u64]> {
        if count > self.room.len() {
            self.room = pool.room(count)?;
        }
        Ok(&mut self.room[..count])
    }

    /// The room, with the limbs of a long number or those that [`Self::start`] was asked for.
    #[inline(always)]
    pub fn room(&mut self) -> &mut [u64] {
        self.room
    }

    /// The value is now in the first `count` limbs of the room, of which there is at least one.
    #[inline(always)]
    pub fn finish(&mut self, count: usize, negative: bool) {
        let length = self.room[..count].iter().rposition(|&limb| limb != 0).unwrap_or(0) + 1;
        self.describe(length, self.room[0], negative);
    }

    #[inline(always)]
    fn describe(&mut self, length: usize, first_limb: u64, negative: bool) {
        (self.length, self.negative) = (length as u32, negative);
        let size = first_limb as i64;
        let word = if negative { size.wrapping_neg() } else { size };
        self.word = if length == 1 && size >= 0 { word } else { LONG };
    }

    #[inline]
    pub fn set_limbs(&mut self, limbs: &[u64], negative: bool, pool: &mut Pool<'p>) -> Limited<()> {
        self.start(limbs.len(), pool)?.copy_from_slice(limbs);
        self.finish(limbs.len(), negative);
        Ok(())
    }

    #[inline(always)]
    pub fn set_wide(&mut self, value: i128, pool: &mut Pool<'p>) -> Limited<()> {
        if value == i128::from(value as i64) && value as i64 != LONG {
            self.word = value as i64;
            return Ok(());
        }
        let size = value.unsigned_abs();
        self.start(2, pool)?.copy_from_slice(&[size as u64, (size >> 64) as u64]);
        (self.word, self.length, self.negative) = (LONG, 1 + u32::from(size >> 64 != 0), value < 0);
        pool.work += 3;
        Ok(())
    }

    #[inline(always)]
    pub fn set(&mut self, other: &Self, pool: &mut Pool<'p>) -> Limited<()> {
        self.word = other.word;
        if other.word != LONG {
            return Ok(());
        }
        self.set_limbs(&other.room[..other.length as usize], other.negative, pool)
    }

    #[inline(always)]
    pub fn read(&mut self, x: &Integer, pool: &mut Pool<'p>) -> Limited<()> {
        let Some(word) = gmp::small(x) else {
            return self.set_limbs(gmp::limbs(x), x.cmp0().is_lt(), pool);
        };
        self.word = word;
        Ok(())
    }

    /// Sets a zero to this value.
    #[inline(always)]
    pub fn write(&self, to: &mut Integer) {
        match self.word {
            LONG => gmp::assign_limbs(to, &self.room[..self.length as usize], self.negative),
            word => gmp::set_zero_to(to, word),
        }
    }

    /// x = a·b.
    #[inline(always)]
    pub fn set_product(&mut self, a: &Self, b: &Self, pool: &mut Pool<'p>) -> Limited<()> {
        if a.word != LONG && b.word != LONG {
            return self.set_wide(i128::from(a.word) * i128::from(b.word), pool);
        }
        self.set_long_product(a, b, pool)
    }

    fn set_long_product(&mut self, a: &Self, b: &Self, pool: &mut Pool<'p>) -> Limited<()> {
        if a.is_zero() || b.is_zero() {
            self.word = 0;
            return Ok(());
        }
        let [first, second] = &mut [0; 2];
        let (x, y) = (a.limbs(first), b.limbs(second));
        let (long, short) = if x.len() < y.len() { (y, x) } else { (x, y) };
        let count = long.len() + short.len();
        let product = self.start(count, pool)?;
        if let [factor] = *short {
            let mut carry = 0;
            for (limb, &x) in product.iter_mut().zip(long) {
                (*limb, carry) = multiply_add(x, factor, 0, carry);
            }
            product[long.len()] = carry;
        } else {
            gmp::multiply(long, short, product);
        }
        pool.work += 8 + long.len() * short.len();
        self.finish(count, a.is_negative() != b.is_negative());
        Ok(())
    }

    /// x −= a·b. Words are below 2⁶³ in size, so the result is below 2¹²⁷.
    #[inline(always)]
    pub fn subtract_product(&mut self, a: &Self, b: &Self, pool: &mut Pool<'p>) -> Limited<()> {
        if self.word != LONG && a.word != LONG && b.word != LONG {
            let product = i128::from(a.word) * i128::from(b.word);
            return self.set_wide(i128::from(self.word) - product, pool);
        }
        self.subtract_long_product(a, b, pool)
    }

    #[inline(always)]
    fn length(&self) -> usize {
        if self.word == LONG { self.length as usize } else { 1 }
    }

    /// The limbs of a size that has at most `N` ≤ [`LEAST_ROOM`], and then zeros.
    #[inline(always)]
    fn padded<const N: usize>(&self) -> [u64; N] {
        let is_long = self.word == LONG;
        let room = self.room.first_chunk::<N>().unwrap_or(&[0; N]);
        let length = std::hint::select_unpredictable(is_long, self.length as usize, 0);
        let mut limbs = std::array::from_fn(|k| room[k] & u64::from(k < length).wrapping_neg());
        limbs[0] = std::hint::select_unpredictable(is_long, room[0], self.word.unsigned_abs());
        limbs
    }

    /// x −= a·b, for sizes of at most `A` and `B` limbs, and `N` − 1 ≥ `A` + `B` limbs in x.
    #[inline(always)]
    fn subtract_short_product<const A: usize, const B: usize, const N: usize>(
        &mut self,
        [a, b]: [&Self; 2],
        pool: &mut Pool<'p>,
    ) -> Limited<()> {
        const { assert!(A + B < N && N <= LEAST_ROOM) };
        let negative = self.is_negative();
        let is_difference = negative == (a.is_negative() != b.is_negative());
        let (size, has_passed) =
            limbs::add_product::<A, B, N>(self.padded(), a.padded(), b.padded(), is_difference);
        self.start(N, pool)?.copy_from_slice(&size);
        let length = (1..N).rfind(|&k| size[k] != 0).map_or(1, |k| k + 1);
        self.describe(length, size[0], negative != has_passed);
        pool.work += N;
        Ok(())
    }

    #[inline(never)]
    fn subtract_long_product(&mut self, a: &Self, b: &Self, pool: &mut Pool<'p>) -> Limited<()> {
        let pair = std::hint::select_unpredictable(a.length() <= b.length(), [a, b], [b, a]);
        match (pair[0].length(), pair[1].length(), self.length()) {
            (_, 1, ..=2) => self.subtract_short_product::<1, 1, 3>(pair, pool),
            (1, ..=3, ..=4) => self.subtract_short_product::<1, 3, 5>(pair, pool),
            (1, ..=6, ..=7) => self.subtract_short_product::<1, 6, 8>(pair, pool),
            (_, 2, ..=4) => self.subtract_short_product::<2, 2, 5>(pair, pool),
            (_, ..=3, ..=6) => self.subtract_short_product::<3, 3, 7>(pair, pool),
            (2, ..=5, ..=7) => self.subtract_short_product::<2, 5, 8>(pair, pool),
            (_, ..=4, ..=8) => self.subtract_short_product::<4, 4, 9>(pair, pool),
            (..=4, ..=5, ..=9) => self.subtract_short_product::<4, 5, 10>(pair, pool),
            _ => self.subtract_any_product(pair[0], pair[1], pool),
        }
    }

    /// For no more limbs in a than in b.
    #[inline(never)]
    fn subtract_any_product(&mut self, a: &Self, b: &Self, pool: &mut Pool<'p>) -> Limited<()> {
        if a.is_zero() || b.is_zero() {
            return Ok(());
        } else if self.is_zero() {
            return self.set_product(a, b, pool).map(|()| self.negate());
        }
        let [first, second] = &mut [0; 2];
        let (short, long) = (a.limbs(first), b.limbs(second));
        let (negative, own) = (self.is_negative(), self.length());
        // The last limb holds a carry.
        let count = own.max(long.len() + short.len()) + 1;
        if count > self.room.len() {
            let old = std::mem::replace(&mut self.room, pool.room(count)?);
            if self.word == LONG {
                self.room[..own].copy_from_slice(&old[..own]);
            }
        }
        let sum = &mut self.room[..count];
        if self.word != LONG {
            sum[0] = self.word.unsigned_abs();
        }
        sum[own..].fill(0);
        let product = pool.scratch(long.len() + short.len())?;
        gmp::multiply(long, short, product);
        let has_passed =
            gmp::add_or_subtract(sum, product, negative == (a.is_negative() != b.is_negative()));
        pool.work += 12 + long.len() * short.len() / 2 + count;
        self.finish(count, negative != has_passed);
        Ok(())
    }
}
