//! Ranks modulo primes. Each is a lower bound, so one that is full is a proof.
//!
//! Let r be the largest of several. Each minor of order r + 1 is a multiple of all their primes, and
//! so is zero once those multiply to more than Hadamard's bound. A small matrix takes neither memory
//! nor doubles.

use crate::integer::{IntegerMatrix, sum_bits};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::{bits, limbs};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::vectorized;
use crate::zmod::{Goal, PRIME_BITS, Primes, eliminate};
use rug::Integer;
use std::ops::RangeInclusive;

/// The most columns of a small matrix.
const SMALL: usize = 32;
/// The primes for those: 2²⁹ less these. Their squares are above 2⁵⁷.
const STEPS_DOWN: [u32; 16] =
    [3, 33, 43, 63, 73, 75, 93, 99, 121, 133, 145, 169, 183, 189, 195, 211];

#[derive(Clone, Copy)]
struct Prime {
    p: u32,
    /// −1/p modulo 2³².
    negated_inverse: u32,
    /// 2⁶⁴ modulo p, which is below 2²⁴, and 2⁶⁴/p rounded down.
    limb_weight: u64,
    reciprocal: u64,
}

const PRIMES: [Prime; STEPS_DOWN.len()] = {
    let mut primes = [Prime::new(3); STEPS_DOWN.len()];
    let mut k = 0;
    while k < primes.len() {
        (primes[k], k) = (Prime::new((1 << 29) - STEPS_DOWN[k]), k + 1);
    }
    primes
};

/// Whether the rank is shown to be the lesser of the two sides. `false` proves nothing.
#[inline]
pub fn has_full_rank(a: DenseView<'_>, cx: &Context<'_>) -> Result<bool> {
    let a = if a.rows() < a.cols() { a.transposed() } else { a };
    has_rank(a, a.cols(), cx)
}

/// Whether a matrix with no more columns than rows is shown to have this rank at least.
#[inline]
pub(super) fn has_rank(a: DenseView<'_>, rank: usize, cx: &Context<'_>) -> Result<bool> {
    let a = a.row_range(0..a.rows().min(telling_rows(a)));
    Ok(rank
        <= match a.cols() {
            ..=SMALL => small_rank(a, &PRIMES[0], rank..=rank, cx)?,
            _ => large_rank(&IntegerMatrix::new(a, cx)?, &mut Primes::default(), cx)?,
        })
}

/// A few more rows than columns nearly always show the rank, or else the rest is worth no haste.
fn telling_rows(a: DenseView<'_>) -> usize {
    if a.cols() <= SMALL { 2 * a.cols() + 16 } else { a.cols() + 16 }
}

/// The rank of a matrix with no more columns than rows, if at most so many primes prove it.
pub fn rank_by_primes(a: DenseView<'_>, most: usize, cx: &Context<'_>) -> Result<Option<usize>> {
    let n = a.cols();
    if a.rows() > telling_rows(a) && has_rank(a, n, cx)? {
        return Ok(Some(n));
    }
    let large = (n > SMALL).then(|| IntegerMatrix::new(a, cx)).transpose()?;
    let (mut primes, mut rank, mut bound) = (None, 0, None);
    let (most, square_bits) = (most.min(PRIMES.len()), if n > SMALL { 2 * PRIME_BITS } else { 57 });
    for used in 1..=most {
        rank = rank.max(match &large {
            Some(a) => large_rank(a, primes.get_or_insert_default(), cx)?,
            None => small_rank(a, &PRIMES[used - 1], 0..=n, cx)?,
        });
        if rank == n {
            return Ok(Some(n));
        }
        let needed = bound.get_or_insert_with(|| Hadamard::new(a)).of_order(rank + 1);
        if needed <= used * square_bits {
            return Ok(Some(rank));
        } else if needed > most * square_bits {
            break;
        }
    }
    Ok(None)
}

/// Bounds on the squares of lengths, as exponents of 2.
struct Hadamard {
    entry: usize,
    longest_row: usize,
    all_rows: usize,
}

impl Hadamard {
    fn new(a: DenseView<'_>) -> Self {
        let mut bound = Self { entry: 0, longest_row: 0, all_rows: 0 };
        for i in 0..a.rows() {
            let longest = a.row(i).map(bits).max().unwrap_or(0);
            let square = |x: &Integer| limbs(x).first().map_or(0, |&x| (x * x) as usize);
            let row = match 2 * longest + sum_bits(a.cols()) {
                ..63 => sum_bits(a.row(i).map(square).sum()),
                bits => bits,
            };
            bound.entry = bound.entry.max(2 * longest);
            (bound.longest_row, bound.all_rows) =
                (bound.longest_row.max(row), bound.all_rows + row);
        }
        bound
    }

    /// No minor of this order has a square above 2^this.
    fn of_order(&self, order: usize) -> usize {
        self.all_rows.min(order * self.longest_row.min(self.entry + sum_bits(order)))
    }
}

fn large_rank(a: &IntegerMatrix<'_>, primes: &mut Primes, cx: &Context<'_>) -> Result<usize> {
    let prime = primes.draw(cx)?;
    Ok(eliminate(&prime, a.residues(prime, cx)?, Goal::Echelon, cx)?.rank)
}

/// The rank modulo the prime. It stops at the end of the range, or when the start is out of reach.
#[inline]
fn small_rank(
    a: DenseView<'_>,
    prime: &Prime,
    wanted: RangeInclusive<usize>,
    cx: &Context<'_>,
) -> Result<usize> {
    match a.cols() {
        ..=4 => prime.by_rows::<4>(a, wanted, cx),
        5..=8 => prime.by_rows::<8>(a, wanted, cx),
        9..=16 => prime.by_rows::<16>(a, wanted, cx),
        _ => prime.by_rows::<SMALL>(a, wanted, cx),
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
    use crate::matrix::testing::{random, seeded, times, two_to};

    #[test]
    fn residues_are_right_for_the_largest_limbs() {
        assert!(STEPS_DOWN.is_sorted_by(|x, y| x < y));
        for prime @ Prime { p, negated_inverse, limb_weight, .. } in PRIMES {
            assert!((2..=p.isqrt()).all(|d| p % d != 0) && u64::from(p).pow(2) > 1 << 57);
            assert!(negated_inverse.wrapping_mul(p) == u32::MAX && limb_weight < 1 << 24);
            for bits in [1, 29, 63, 64, 65, 128, 129, 6400] {
                for x in [two_to(bits) - 1u32, 1u32 - two_to(bits), -two_to(bits) * p] {
                    assert!(prime.residue(&x) <= p && prime.residue(&x) % p == x.mod_u(p));
                }
            }
        }
    }

    /// A pivot is a multiple of the first primes, so they all miss it, and meets Hadamard's bound.
    #[test]
    fn a_minor_that_the_primes_divide_is_not_taken_for_zero() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        for (count, n) in (1..=PRIMES.len()).flat_map(|count| [(count, 3), (count, SMALL + 1)]) {
            let large = Primes::default().draw_many(count, cx).unwrap();
            let primes: Vec<u32> = match n {
                3 => PRIMES[..count].iter().map(|prime| prime.p).collect(),
                _ => large.iter().map(|prime| prime.get()).collect(),
            };
            let mut a = cx.zeros::<Integer>(n, n).unwrap();
            (a[(0, 0)], a[(1, 1)]) = (1.into(), primes.iter().product());
            cx.rigged.replace(large.iter().map(|prime| Primes::rigging(prime.get())).collect());
            let expected = (count < PRIMES.len()).then_some(2);
            assert_eq!(rank_by_primes(a.view(), usize::MAX, cx).unwrap(), expected, "{count}");
            cx.rigged.take();
        }
    }

    #[test]
    fn full_rank_is_shown_and_one_less_is_not() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        for n in 2..40 {
            let (m, bits) = (n + n % 3 * 7, [9, 64, 200][n / 3 % 3]);
            let full = random(m, n, bits, cx);
            let deficient = times(&random(m, n - 1, bits, cx), &random(n - 1, n, 5, cx));
            for (a, want) in [(full, true), (deficient, false)] {
                assert_eq!(has_full_rank(a.view(), cx).unwrap(), want, "{n}");
                assert_eq!(has_full_rank(a.view().transposed(), cx).unwrap(), want, "{n}");
            }
        }
    }
}
