//! The rank of a matrix with few columns modulo a fixed prime, on the stack.
//!
//! Up to this size, drawing a prime and setting up [`eliminate`](super::eliminate) cost more than the
//! elimination itself.

use crate::matrix::dense::DenseView;
use crate::matrix::gmp::limbs;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::vectorized;
use rug::Integer;
use std::ops::RangeInclusive;

pub const MOST_COLS: usize = 32;
/// Each prime is above 2 to this power.
pub const PRIME_BITS: usize = 28;
/// The primes are 2²⁹ less these.
const STEPS_DOWN: [u32; 16] =
    [3, 33, 43, 63, 73, 75, 93, 99, 121, 133, 145, 169, 183, 189, 195, 211];

#[derive(Clone, Copy)]
pub struct Prime {
    p: u32,
    /// −1/p modulo 2³².
    negated_inverse: u32,
    /// 2⁶⁴ modulo p, which is below 2²⁴, and 2⁶⁴/p rounded down.
    limb_weight: u64,
    reciprocal: u64,
}

pub const PRIMES: [Prime; STEPS_DOWN.len()] = {
    let mut primes = [Prime::new(3); STEPS_DOWN.len()];
    let mut k = 0;
    while k < primes.len() {
        (primes[k], k) = (Prime::new((1 << 29) - STEPS_DOWN[k]), k + 1);
    }
    primes
};

/// The rank modulo the prime. It stops at the end of `wanted`, or once its start is out of reach.
#[inline]
pub fn rank(
    a: DenseView<'_>,
    prime: &Prime,
    wanted: RangeInclusive<usize>,
    cx: &Context<'_>,
) -> Result<usize> {
    match a.cols() {
        ..=4 => prime.by_rows::<4>(a, wanted, cx),
        5..=8 => prime.by_rows::<8>(a, wanted, cx),
        9..=16 => prime.by_rows::<16>(a, wanted, cx),
        _ => prime.by_rows::<MOST_COLS>(a, wanted, cx),
    }
}

impl Prime {
    const fn new(p: u32) -> Self {
        // p is its own inverse to 3 bits, and each of Newton's steps doubles that.
        let (mut inverse, whole) = (p, 1u128 << 64);
        while inverse.wrapping_mul(p) != 1 {
            inverse = inverse.wrapping_mul(2u32.wrapping_sub(inverse.wrapping_mul(p)));
        }
        let (limb_weight, reciprocal) = ((whole % p as u128) as u64, (whole / p as u128) as u64);
        Self { p, negated_inverse: inverse.wrapping_neg(), limb_weight, reciprocal }
    }

    /// x modulo the prime, from 0 to the prime itself. Barrett's quotient is at most 1 too small, and
    /// the upper word of the sum stays below 2²⁵.
    #[inline(always)]
    fn residue(&self, x: &Integer) -> u32 {
        let weight = u128::from(self.limb_weight);
        let fold = |sum: u128| u128::from(sum as u64) + (sum >> 64) * weight;
        let size = match *limbs(x) {
            [] => return 0,
            [limb] => limb,
            ref limbs => {
                let step = |sum, &limb| fold(sum) * weight + u128::from(limb);
                fold(fold(limbs.iter().rev().fold(0, step))) as u64
            }
        };
        let quotient = ((u128::from(size) * u128::from(self.reciprocal)) >> 64) as u64;
        let size = (size - quotient * u64::from(self.p)) as u32;
        let size = size.min(size.wrapping_sub(self.p));
        if x.cmp0().is_lt() { self.p - size } else { size }
    }

    /// Clears column `j` of a row by a pivot row, without dividing.
    ///
    /// Entries stay below 2p, p < 2²⁹: Montgomery's reduction of a sum of two products gives less than
    /// 8p²/2³² + p. Its factor 2⁻³² scales the whole row, which changes no rank.
    #[inline(always)]
    fn clear<const WIDTH: usize>(&self, row: &mut [u64; WIDTH], above: &[u64; WIDTH], j: usize) {
        let times = |x: u64, y: u64| u64::from(x as u32) * u64::from(y as u32);
        if row[j] != 0 {
            let (pivot, factor) = (above[j], u64::from(2 * self.p) - row[j]);
            for (x, &y) in row.iter_mut().zip(above) {
                let sum = times(pivot, *x) + times(factor, y);
                *x = (sum + times(times(sum, self.negated_inverse.into()), self.p.into())) >> 32;
            }
        }
    }

    /// It reads as many rows at a time as there are pivots to find. Their steps are independent, so
    /// the processor overlaps them.
    fn by_rows<const WIDTH: usize>(
        &self,
        a: DenseView<'_>,
        wanted: RangeInclusive<usize>,
        cx: &Context<'_>,
    ) -> Result<usize> {
        let (prime, (least, most)) = (*self, wanted.into_inner());
        vectorized(
            #[inline(always)]
            move || {
                let (mut rows, mut pivots) = ([[0u64; WIDTH]; WIDTH], [0; WIDTH]);
                let (mut rank, mut next) = (0, 0);
                while rank < most && next < a.rows() && rank + a.rows() - next >= least {
                    let mut end = most.min(rank + a.rows() - next);
                    let (above, new) = rows[..end].split_at_mut(rank);
                    for row in &mut *new {
                        let cells = row.iter_mut().zip(a.row(next));
                        cells.for_each(|(cell, x)| *cell = prime.residue(x).into());
                        next += 1;
                        cx.poll()?;
                    }
                    for (above, &j) in above.iter().zip(&pivots) {
                        for row in &mut *new {
                            prime.clear(row, above, j);
                        }
                    }
                    while let Some((top, below)) = rows[rank..end].split_first_mut() {
                        let is_nonzero = |&x: &u64| x != 0 && x != u64::from(prime.p);
                        let Some(j) = top[..a.cols()].iter().position(is_nonzero) else {
                            below.last().into_iter().for_each(|last| *top = *last);
                            end -= 1;
                            continue;
                        };
                        for row in below {
                            prime.clear(row, top, j);
                        }
                        (pivots[rank], rank) = (j, rank + 1);
                    }
                }
                Ok(rank)
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::grid::Grid;
    use crate::matrix::testing::{random, seeded, times, two_to};

    #[test]
    fn the_primes_are_prime_and_residues_are_right_at_the_ends_of_limbs() {
        assert!(STEPS_DOWN.is_sorted_by(|x, y| x < y));
        for prime @ Prime { p, negated_inverse, limb_weight, .. } in PRIMES {
            assert!((2..=p.isqrt()).all(|d| p % d != 0) && p >> PRIME_BITS == 1);
            assert!(negated_inverse.wrapping_mul(p) == u32::MAX && limb_weight < 1 << 24);
            for bits in [1, 29, 63, 64, 65, 128, 129, 6400] {
                for x in [two_to(bits) - 1u32, 1u32 - two_to(bits), -two_to(bits) * p] {
                    assert!(prime.residue(&x) <= p && prime.residue(&x) % p == x.mod_u(p));
                }
            }
        }
    }

    /// Entries of −1 have the largest residues.
    #[test]
    fn the_rank_is_found_at_every_width() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        for n in 2..=MOST_COLS {
            let low = times(&random(n + 3, n / 2, 70, cx), &random(n / 2, n, 20, cx));
            let largest = Grid::from_fn(n, n, |i, j| Integer::from(if i == j { -2 } else { -1 }));
            for (a, want) in [(low, n / 2), (largest, n)] {
                assert_eq!(rank(a.view(), &PRIMES[n % PRIMES.len()], 0..=n, cx).unwrap(), want);
            }
        }
    }
}
