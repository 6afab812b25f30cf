//! Unsigned integers of a fixed number of machine words, and sums of their products.

use crate::matrix::gmp;
use crate::matrix::grid::Cell;
use rug::Integer;
use std::array::from_fn;

/// The most words in a modulus that is not left to GMP.
pub const MOST_WORDS: usize = 4;

/// Room for a sum of products of two numbers, lowest word first.
pub type Long = [u64; 2 * MOST_WORDS + 1];

/// Lowest word first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Words<const N: usize>(pub [u64; N]);

impl<const N: usize> Default for Words<N> {
    #[inline(always)]
    fn default() -> Self {
        Self([0; N])
    }
}

impl<const N: usize> Cell for Words<N> {}

/// x·y + a + b, which always fits: its low word and its high word.
#[inline(always)]
pub fn multiply_add(x: u64, y: u64, a: u64, b: u64) -> (u64, u64) {
    let sum = u128::from(x) * u128::from(y) + u128::from(a) + u128::from(b);
    (sum as u64, (sum >> 64) as u64)
}

/// The words without their leading zeros.
#[inline]
pub fn significant(words: &[u64]) -> &[u64] {
    &words[..words.iter().rposition(|&word| word != 0).map_or(0, |top| top + 1)]
}

impl<const N: usize> Words<N> {
    /// The lowest `N` of these words.
    #[inline(always)]
    pub fn new(words: &[u64]) -> Self {
        Self(from_fn(|i| words.get(i).copied().unwrap_or(0)))
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.0.iter().fold(0, |all, word| all | word) == 0
    }

    /// The value, if it is a single word.
    #[inline(always)]
    pub fn word(self) -> Option<u64> {
        self.0[1..].iter().all(|&word| word == 0).then_some(self.0[0])
    }

    #[inline]
    pub fn integer(self) -> Integer {
        let mut x = Integer::new();
        if !self.is_zero() {
            gmp::assign_limbs(&mut x, &self.0, false);
        }
        x
    }

    #[inline(always)]
    pub fn overflowing_add(mut self, other: Self) -> (Self, bool) {
        let mut carry = 0;
        for (x, y) in self.0.iter_mut().zip(other.0) {
            (*x, carry) = multiply_add(*x, 1, y, carry);
        }
        (self, carry != 0)
    }

    #[inline(always)]
    pub fn overflowing_sub(mut self, other: Self) -> (Self, bool) {
        let mut borrow = false;
        for (x, y) in self.0.iter_mut().zip(other.0) {
            let (difference, first) = x.overflowing_sub(y);
            let (difference, second) = difference.overflowing_sub(borrow.into());
            (*x, borrow) = (difference, first | second);
        }
        (self, borrow)
    }

    /// self·factor + term.
    #[inline(always)]
    pub fn multiply_add(self, factor: Self, term: Self) -> Long {
        let mut sum = term.long();
        for (i, x) in self.0.into_iter().enumerate() {
            let mut carry = 0;
            for (j, y) in factor.0.into_iter().enumerate() {
                (sum[i + j], carry) = multiply_add(x, y, sum[i + j], carry);
            }
            sum[i + N] = carry;
        }
        sum
    }

    #[inline(always)]
    pub fn long(self) -> Long {
        Words::new(&self.0).0
    }

    /// The quotient and the remainder, for a divisor that is not zero.
    #[inline]
    pub fn divide(self, divisor: Self) -> (Self, Self) {
        if let (Some(x), Some(y)) = (self.word(), divisor.word()) {
            return (Self::new(&[x / y]), Self::new(&[x % y]));
        }
        let (mut quotient, mut rest) = (Self::default(), Self::default());
        gmp::divide(&self.0, significant(&divisor.0), &mut quotient.0, &mut rest.0);
        (quotient, rest)
    }
}

/// A sum of fewer than 2³² products. Each position has three words, so that no carry runs far.
#[derive(Clone, Copy)]
pub struct Sum<const N: usize>([[(u128, u64); N]; 2]);

impl<const N: usize> Sum<N> {
    #[inline(always)]
    pub fn new(start: Words<N>) -> Self {
        Self([start.0.map(|word| (word.into(), 0)), [(0, 0); N]])
    }

    #[inline(always)]
    pub fn add_product(&mut self, x: Words<N>, y: Words<N>) {
        let positions = self.0.as_flattened_mut();
        for (i, x) in x.0.into_iter().enumerate() {
            for (j, y) in y.0.into_iter().enumerate() {
                let (low, high) = &mut positions[i + j];
                let (sum, carry) = low.overflowing_add(u128::from(x) * u128::from(y));
                (*low, *high) = (sum, *high + u64::from(carry));
            }
        }
    }

    #[inline(always)]
    pub fn total(&self) -> Long {
        let (mut total, mut carry) = (Long::default(), 0u128);
        for (i, &(low, high)) in self.0.as_flattened()[..2 * N - 1].iter().enumerate() {
            let (sum, overflow) = low.overflowing_add(carry);
            total[i] = sum as u64;
            carry = (sum >> 64) | (u128::from(high + u64::from(overflow)) << 64);
        }
        (total[2 * N - 1], total[2 * N]) = (carry as u64, (carry >> 64) as u64);
        total
    }
}
