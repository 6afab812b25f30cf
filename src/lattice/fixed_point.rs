//! LLL in fixed point of any precision, in which every decision is proven.
//!
//! It is the last resort, which goes entry by entry, and always ends. It makes the swaps that doubles
//! have left, as they do for a δ very near 1.
//!
//! Row i is divided by 2^eᵢ ≥ ‖bᵢ‖, and all numbers are multiples of ε = 2⁻ᵖ. Cutting the entries
//! and rounding the quotients and roots gives L̃·L̃ᵀ = G + E for the Gram matrix G, with
//! |Eᵢⱼ| ≤ 3·(√m + 1)·ε. If Y ≥ 1 bounds the inverse of the rows of L̃ before row k, then the true
//! factor of those is L̃·(I + F) with ‖F‖ ≤ Y²·‖E‖, the true row k is within 6·Y²·‖E‖ of the computed
//! one, and the square of any tail of it within 20·Y²·‖E‖. The *noise* is a bound on that. These
//! bounds need Y²·‖E‖ ≤ 1/8, so a row is only accepted if it leaves the noise below 2^−[`MARGIN`].
//!
//! A test that the noise could turn raises the precision. Each test has a margin, so a finite
//! precision decides it, and each swap truly shrinks the potential of the basis: the work ends.

use super::cholesky::shifted;
use crate::integer::sum_bits;
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{self, Buffer, Claim};
use rug::{Assign, Integer};

/// The noise stays this many bits below 1, and below each unit of size reduction.
const MARGIN: i64 = 10;
/// A coefficient above this many 256ths is reduced. With the margin, one that stays is below 0.51.
const HALF: u32 = 129;

/// What is known of the first rows.
#[derive(Clone, Copy)]
struct Prefix {
    /// The noise of the next row is at most 2^this·ε.
    noise: i64,
    /// Each ‖bⱼ*‖ is about 2^this·ε or more.
    shortest: i64,
}

struct Reduction<'a> {
    basis: &'a mut Grid<Integer>,
    transform: Option<&'a mut Grid<Integer>>,
    precision: i64,
    exponents: Buffer<i64>,
    /// The leading `precision` bits of each row.
    leading: Grid<Integer>,
    lower: Grid<Integer>,
    /// Bounds on the sums of the rows of |L̃⁻¹|.
    inverse_sums: Buffer<Integer>,
    /// Entry k is for the rows before row k.
    prefixes: Buffer<Prefix>,
    claim: Claim,
}

/// Reduces the rows, with zero rows moved to their end, and gives their rank. `transform` undergoes
/// the same row operations. δ must be above η².
pub fn reduce(
    basis: &mut Grid<Integer>,
    transform: Option<&mut Grid<Integer>>,
    delta: f64,
    cx: &Context<'_>,
) -> Result<usize> {
    let (mut k, mut count) = (0, basis.rows());
    let mut state = Reduction::new(basis, transform, cx)?;
    state.set_precision(state.prefixes[0].noise + 48 + state.lower.rows() as i64 / 2, cx)?;
    while k < count {
        cx.progress(k, count)?;
        let mut missing = state.size_reduce(k, cx)?;
        if missing == 0 && state.basis.row(k).iter().all(|x| *x == 0) {
            count -= 1;
            (k..count).for_each(|i| state.swap(i));
        } else if missing == 0 {
            match state.is_in_order(k, delta) {
                Some(true) if state.accept(k) => k += 1,
                Some(false) => {
                    k -= 1;
                    state.swap(k);
                }
                _ => missing = 1,
            }
        }
        if missing > 0 {
            state.set_precision(state.precision * 5 / 4 + missing + 32, cx)?;
            k = 0;
        }
    }
    Ok(count)
}

fn longest(row: &[Integer]) -> usize {
    row.iter().map(gmp::bits).max().unwrap_or(0)
}

fn dot(x: &[Integer], y: &[Integer], sum: &mut Integer) {
    sum.assign(0);
    x.iter().zip(y).filter(|(x, y)| **x != 0 && **y != 0).for_each(|(x, y)| *sum += x * y);
}

impl<'a> Reduction<'a> {
    fn new(
        basis: &'a mut Grid<Integer>,
        transform: Option<&'a mut Grid<Integer>>,
        cx: &Context<'_>,
    ) -> Result<Self> {
        let (room, cols) = (basis.rows().min(basis.cols()) + 1, basis.cols());
        let noise = (5 + 2 + sum_bits(room) * 2 + sum_bits(cols.isqrt() + 2)) as i64;
        Ok(Self {
            precision: 0,
            exponents: cx.zeroed(room)?,
            leading: cx.zeros(room, cols)?,
            lower: cx.zeros(room, room)?,
            inverse_sums: cx.filled(room, Integer::new())?,
            prefixes: cx.filled(room + 1, Prefix { noise, shortest: i64::MAX / 2 })?,
            claim: cx.claim(0)?,
            basis,
            transform,
        })
    }

    fn set_precision(&mut self, precision: i64, cx: &Context<'_>) -> Result<()> {
        let (room, bits) = (self.lower.rows() as u64, precision as u64);
        let entries = room * (room / 2 + 4) * memory::limb_bytes(2 * bits);
        let leading = self
            .basis
            .view()
            .limb_bytes()
            .min((self.leading.cells().len() as u64).saturating_mul(memory::limb_bytes(bits)));
        self.precision = precision;
        self.claim.resize(entries + leading + memory::scratch_bytes(2 * bits), cx)
    }

    fn swap(&mut self, k: usize) {
        self.basis.swap_rows(k, k + 1);
        self.transform.iter_mut().for_each(|transform| transform.swap_rows(k, k + 1));
    }

    /// Computes row k of L̃ from that of the basis. Its diagonal place gets the square.
    fn factor_row(&mut self, k: usize, cx: &Context<'_>) -> Result<()> {
        let (precision, mut sums) = (self.precision, [Integer::new(), Integer::new()]);
        let cut = (self.exponents[k] - precision).max(0) as usize;
        for (x, entry) in self.leading.row_mut(k).iter_mut().zip(self.basis.row(k)) {
            x.assign(entry >> cut);
        }
        let padding = |i: usize| (precision - self.exponents[i]).max(0) as usize;
        for j in 0..=k {
            let [gram, known] = &mut sums;
            dot(self.leading.row(k), self.leading.row(j), gram);
            dot(&self.lower.row(k)[..j], self.lower.row(j), known);
            *gram <<= padding(k) + padding(j);
            *gram -= &*known;
            if j < k {
                *gram /= &self.lower[(j, j)];
            }
            self.lower[(k, j)].assign(&*gram);
            cx.poll()?;
        }
        Ok(())
    }

    /// Size-reduces row k against those before it. Gives the bits of precision that it lacks, or 0.
    ///
    /// A pass that reduces at index j leaves |μⱼ| ≤ 1/2 + 2⁻⁹, so the next stops at a lower index.
    fn size_reduce(&mut self, k: usize, cx: &Context<'_>) -> Result<i64> {
        loop {
            let exponent =
                (longest(self.basis.row(k)) + sum_bits(self.basis.cols()).div_ceil(2)) as i64;
            let Prefix { noise, shortest } = self.prefixes[k];
            if noise + exponent + MARGIN > shortest {
                return Ok(noise + exponent + MARGIN - shortest);
            }
            self.exponents[k] = exponent;
            self.factor_row(k, cx)?;
            let mut is_reduced = true;
            for j in (0..k).rev() {
                let gap = exponent - self.exponents[j];
                let (own, unit) = (&self.lower[(k, j)], &self.lower[(j, j)]);
                if *own == 0 || gmp::bits(own) as i64 + gap + 1 < gmp::bits(unit) as i64 {
                    continue;
                }
                let (own, unit) = (shifted(own, gap.max(0)), shifted(unit, (-gap).max(0)));
                if Integer::from(&own << 8).abs() <= Integer::from(&unit * HALF) {
                    continue;
                }
                let (factor, _) = own.div_rem_round(unit);
                let (own, source) = self.lower.row_pair(k, j);
                for (x, y) in own[..j].iter_mut().zip(&*source) {
                    *x -= shifted(&Integer::from(&factor * y), -gap);
                }
                self.basis.subtract_row(k, &factor, j, cx)?;
                if let Some(transform) = &mut self.transform {
                    transform.subtract_row(k, &factor, j, cx)?;
                }
                is_reduced = false;
            }
            if is_reduced {
                return Ok(0);
            }
        }
    }

    /// Whether the Lovász condition holds at row k with a little more than δ, or fails with a little
    /// more than that, if either is certain.
    fn is_in_order(&self, k: usize, delta: f64) -> Option<bool> {
        if k == 0 {
            return Some(true);
        }
        let noise = Integer::from(1) << (self.prefixes[k].noise + self.precision) as usize;
        let projection = Integer::from(self.lower[(k, k - 1)].square_ref()) + &self.lower[(k, k)];
        let previous = Integer::from(self.lower[(k - 1, k - 1)].square_ref());
        // δ is a multiple of 2⁻⁵⁴, so all of these are exact in units of 2⁻⁶³.
        let (one, delta) = (1u64 << 63, (delta * (1u64 << 63) as f64) as u64);
        let gap = 2 * (self.exponents[k] - self.exponents[k - 1]) + 63;
        let exceeds = |projection: Integer, previous: Integer, parts: u64| {
            let bound = previous * (delta + (one - delta) / 64 * parts);
            shifted(&projection, gap.max(0)) >= shifted(&bound, (-gap).max(0))
        };
        if exceeds(projection.clone() - &noise, previous.clone() + &noise, 1) {
            Some(true)
        } else {
            (!exceeds(projection + &noise, previous - &noise, 2)).then_some(false)
        }
    }

    /// Adds row k to the prefix, unless its distance from it is lost in the noise, or the noise
    /// would come too near to 1 for its bound to hold.
    fn accept(&mut self, k: usize) -> bool {
        let Prefix { noise, shortest } = self.prefixes[k];
        let square = &mut self.lower[(k, k)];
        if *square <= 0 || (gmp::bits(square) as i64) < noise + self.precision + MARGIN {
            return false;
        }
        square.sqrt_mut();
        let (row, mut sum) = (self.lower.row(k), Integer::from(1) << self.precision as usize);
        row[..k].iter().zip(&*self.inverse_sums).for_each(|(x, y)| sum += &*x.as_abs() * y);
        self.inverse_sums[k] = sum / &row[k] + 1;
        let own_noise = self.prefixes[0].noise + 2 * gmp::bits(&self.inverse_sums[k]) as i64;
        let own_length = gmp::bits(&row[k]) as i64 - 1 + self.exponents[k];
        self.prefixes[k + 1] =
            Prefix { noise: noise.max(own_noise), shortest: shortest.min(own_length) };
        own_noise + MARGIN <= self.precision
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::{seeded, two_to};

    /// The second row is at an angle of 2⁻²⁰ to the first. Its square clears the noise some bits of
    /// precision before the noise that it causes is small.
    #[test]
    fn a_row_is_accepted_only_while_the_noise_stays_small() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        let mut basis = Grid::from_fn(2, 2, |i, j| if j == 0 { two_to(20) } else { i.into() });
        let mut accepts = |precision: i64| {
            let mut state = Reduction::new(&mut basis, None, cx).unwrap();
            state.set_precision(precision, cx).unwrap();
            state.exponents.fill(22);
            let is_accepted = (0..2).all(|k| state.factor_row(k, cx).is_ok() && state.accept(k));
            assert!(!is_accepted || state.prefixes[2].noise + MARGIN <= precision);
            is_accepted
        };
        let verdicts: Vec<bool> = (30..100).map(&mut accepts).collect();
        assert!(verdicts.is_sorted() && verdicts[0] != verdicts[69]);
    }
}
