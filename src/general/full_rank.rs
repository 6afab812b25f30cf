//! A proof that a matrix has full rank: a largest minor that is nonzero modulo one prime.
//!
//! It costs one elimination of a square submatrix, and for a small one neither memory nor doubles.

use crate::integer::IntegerMatrix;
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::limbs;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::vectorized;
use crate::zmod::{Goal, Primes, eliminate};
use rug::Integer;

/// The prime for small matrices, and 2⁶⁴ and −1/`PRIME` modulo it and 2³².
const PRIME: u32 = (1 << 29) - 3;
const LIMB_WEIGHT: u64 = 576;
const NEGATED_INVERSE: u32 = 0xcaaa_aaab;

/// Whether the rank is shown to be the lesser of the two sides. `false` proves nothing.
pub fn has_full_rank(a: DenseView<'_>, cx: &Context<'_>) -> Result<bool> {
    let a = if a.rows() < a.cols() { a.transposed() } else { a };
    has_rank(a, a.cols(), cx)
}

/// Whether a matrix with no more columns than rows is shown to have this rank at least.
#[inline]
pub(super) fn has_rank(a: DenseView<'_>, rank: usize, cx: &Context<'_>) -> Result<bool> {
    // A few more rows than columns nearly always show it, or else the rest is worth no haste.
    let a = a.row_range(0..a.rows().min(2 * a.cols() + 16));
    match a.cols() {
        ..=4 => by_rows::<4>(a, rank, cx),
        5..=8 => by_rows::<8>(a, rank, cx),
        9..=16 => by_rows::<16>(a, rank, cx),
        17..=32 => by_rows::<32>(a, rank, cx),
        n => {
            let a = IntegerMatrix::new(a.row_range(0..a.rows().min(n + 16)), cx)?;
            let prime = Primes::default().draw(cx)?;
            Ok(eliminate(&prime, a.residues(prime, cx)?, Goal::Echelon, cx)?.rank >= rank)
        }
    }
}

/// x modulo the prime, from 0 to the prime itself. The upper word of the sum stays below 2¹¹.
#[inline(always)]
fn residue(x: &Integer) -> u32 {
    let fold = |sum: u128| u128::from(sum as u64) + (sum >> 64) * u128::from(LIMB_WEIGHT);
    let size = match *limbs(x) {
        [] => return 0,
        [limb] => limb,
        ref limbs => {
            let step = |sum, &limb| fold(sum) * u128::from(LIMB_WEIGHT) + u128::from(limb);
            fold(fold(limbs.iter().rev().fold(0, step))) as u64
        }
    };
    let size = (size % u64::from(PRIME)) as u32;
    if x.cmp0().is_lt() { PRIME - size } else { size }
}

/// Clears each row by the earlier ones without dividing, until there are so many pivots.
///
/// Entries stay below 2p, p < 2²⁹: Montgomery's reduction of a sum of two products gives less than
/// 8p²/2³² + p. Its factor 2⁻³² scales the whole row, which changes no rank.
fn by_rows<const WIDTH: usize>(a: DenseView<'_>, wanted: usize, cx: &Context<'_>) -> Result<bool> {
    let (mut rows, mut pivots, mut rank) = ([[0u32; WIDTH]; WIDTH], [0; WIDTH], 0);
    vectorized(
        #[inline(always)]
        || {
            for i in 0..a.rows() {
                if rank == wanted || rank + a.rows() - i < wanted {
                    break;
                }
                let mut row = [0; WIDTH];
                row.iter_mut().zip(a.row(i)).for_each(|(cell, x)| *cell = residue(x));
                for (above, &j) in rows[..rank].iter().zip(&pivots) {
                    if row[j] == 0 {
                        continue;
                    }
                    let (pivot, factor) = (u64::from(above[j]), u64::from(2 * PRIME - row[j]));
                    for (x, &y) in row.iter_mut().zip(above) {
                        let sum = pivot * u64::from(*x) + factor * u64::from(y);
                        let multiple = (sum as u32).wrapping_mul(NEGATED_INVERSE);
                        *x = ((sum + u64::from(multiple) * u64::from(PRIME)) >> 32) as u32;
                    }
                }
                if let Some(j) = row.iter().position(|&x| x != 0 && x != PRIME) {
                    (rows[rank], pivots[rank]) = (row, j);
                    rank += 1;
                }
                cx.poll()?;
            }
            Ok(rank == wanted)
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::{random, seeded, times, two_to};

    #[test]
    fn residues_are_right_for_the_largest_limbs() {
        assert_eq!(NEGATED_INVERSE.wrapping_mul(PRIME), u32::MAX);
        for bits in [1, 29, 63, 64, 65, 128, 129, 6400] {
            for x in [two_to(bits) - 1u32, 1u32 - two_to(bits), -two_to(bits) * PRIME] {
                assert_eq!(residue(&x) % PRIME, x.mod_u(PRIME));
            }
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
