//! Moduli of 17 to 32 bits, whose sums of products are reduced in vectors of doubles.

use super::number::Words;
use crate::simd::{round, vectorized};
use crate::zmod::Window;

/// A sum is split at this bit, and no digit of a cut may be wider.
pub const HALF_DIGIT: usize = 16;
/// This many products of a digit and a residue, and a residue, sum to less than 2⁵².
const TERMS: usize = 15;
/// The entries of a row that are summed at once.
const RUN: usize = 64;
/// Doubles from this number to twice it have an integer in their low bits.
const SHIFTER: f64 = (1u64 << 52) as f64;

/// x as a double, for x < 2⁵².
#[inline(always)]
pub fn to_double(x: u64) -> f64 {
    f64::from_bits(x | SHIFTER.to_bits()) - SHIFTER
}

#[derive(Clone, Copy)]
pub struct Half {
    value: f64,
    reciprocal: f64,
}

impl Half {
    #[inline]
    pub fn new(largest: u64) -> Option<Self> {
        let value = largest as f64 + 1.0;
        (1 << HALF_DIGIT..1 << 32)
            .contains(&largest)
            .then(|| Self { value, reciprocal: 1.0 / value })
    }

    /// For |x| ≤ 2⁵³ − q, the multiple of q is exact, and what is left is at most q/2 + 2 in size.
    #[inline(always)]
    fn reduce(self, x: f64) -> f64 {
        x - round(x * self.reciprocal) * self.value
    }

    /// x + `sign`·y in `0..q`, for |y| < 2⁵² + 2⁵⁰.
    #[inline(always)]
    fn add<const N: usize>(self, x: &mut Words<N>, sign: f64, y: f64) {
        let rest = self.reduce(to_double(x.0[0]) + sign * y);
        let rest = rest + if rest < 0.0 { self.value } else { 0.0 };
        x.0[0] = (rest + SHIFTER).to_bits() ^ SHIFTER.to_bits();
    }

    /// row += sign·weights·rows.
    pub fn add_combination<const N: usize>(
        self,
        row: &mut [Words<N>],
        sign: f64,
        weights: &[Words<N>],
        rows: &Window<&[Words<N>]>,
    ) {
        let times = |x: u64, y: u64| u64::from(x as u32) * u64::from(y as u32);
        let terms = weights.iter().map(|weight| weight.0[0]).enumerate().filter(|term| term.1 != 0);
        vectorized(
            #[inline(always)]
            || {
                for (index, run) in row.chunks_mut(RUN).enumerate() {
                    let mut terms = terms.clone().peekable();
                    while terms.peek().is_some() {
                        let [mut low, mut high] = [[0u64; RUN]; 2];
                        for (k, weight) in terms.by_ref().take(TERMS) {
                            let other = &rows.row(k)[index * RUN..][..run.len()];
                            for ((low, high), y) in low.iter_mut().zip(&mut high).zip(other) {
                                *low += times(weight % (1 << HALF_DIGIT), y.0[0]);
                                *high += times(weight >> HALF_DIGIT, y.0[0]);
                            }
                        }
                        for ((x, &low), &high) in run.iter_mut().zip(&low).zip(&high) {
                            let high = self.reduce(to_double(high)) * f64::from(1 << HALF_DIGIT);
                            self.add(x, sign, high + to_double(low));
                        }
                    }
                }
            },
        );
    }

    /// row += sign·Σ 2^(`width`·t)·(row t of `sums`), by Horner's rule. It spoils the sums, each of
    /// which is at most 2⁵³·(1 − 2^−`width`).
    #[inline(always)]
    pub fn join<const N: usize>(
        self,
        row: &mut [Words<N>],
        sign: f64,
        sums: &mut [f64],
        width: usize,
    ) {
        let (mut lower, base) = (sums.chunks_exact_mut(row.len()), f64::from(1 << width));
        let total = lower.next_back().expect("a sum");
        for sums in lower.rev() {
            let pairs = total.iter_mut().zip(&*sums);
            pairs.for_each(|(total, &sum)| *total = self.reduce(*total) * base + self.reduce(sum));
        }
        row.iter_mut().zip(total).for_each(|(x, total)| self.add(x, sign, self.reduce(*total)));
    }
}
