//! Rational reconstruction with no bounds given: Euclid's algorithm up to a very large quotient.
//!
//! It runs on leading bits, recursively, so the time is softly linear. Any unimodular step is
//! valid, and the answer is a guess that the caller proves.

use crate::integer::{multiply, multiply_onto};
use crate::matrix::gmp::bits;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use rug::ops::NegAssign;
use rug::{Assign, Integer};

/// Euclid's algorithm recurses on leading parts of at least this many bits, and below that takes a word
/// at a time.
const RECURSE_BITS: usize = 1500;
/// The extra bits of a leading part, which keep its quotients those of the whole numbers.
const GUARD_BITS: usize = 96;

/// Two remainders, larger first, and then pairs of cofactors that follow them.
struct Euclid(Vec<[Integer; 2]>);

/// The bits by which the modulus must exceed numerator times denominator.
pub fn margin(modulus_bits: usize) -> usize {
    (14 + modulus_bits.max(1).ilog2() as usize * 2 / 3).min(28)
}

/// (n, d) with n ≡ d·z, d > 0 and |n|·d far below the modulus, if there is such a pair with
/// |n/d| ≥ 2^−`small_bits`. It passes over pairs that are not `doubt` bits further below.
pub fn reconstruct(
    z: &Integer,
    modulus: &Integer,
    small_bits: usize,
    doubt: usize,
    cx: &Context<'_>,
) -> Result<Option<(Integer, Integer)>> {
    let margin = margin(bits(modulus));
    let mut z = Integer::from(z % modulus);
    if bits(&z) + 1 >= bits(modulus) {
        z = z.div_rem_round(modulus.clone()).1;
    }
    let mut euclid = Euclid(vec![[modulus.clone(), z], [0.into(), 1.into()]]);
    euclid.normalize();
    let target = (bits(modulus).saturating_sub(small_bits) / 2).saturating_sub(64);
    euclid.advance(target, margin, cx)?;
    while (margin..margin + doubt).contains(&euclid.gap()) && euclid.0[0][1] != 0 {
        euclid.divide();
        euclid.advance(target, margin, cx)?;
    }
    let found = euclid.gap() >= margin + doubt;
    let [n, d] = [0, 1].map(|index| std::mem::take(&mut euclid.0[index][1]));
    Ok(found.then(|| if d < 0 { (-n, -d) } else { (n, d) }))
}

impl Euclid {
    fn gap(&self) -> usize {
        bits(&self.0[0][0]) - bits(&self.0[0][1])
    }

    fn normalize(&mut self) {
        for side in 0..2 {
            if self.0[0][side] < 0 {
                self.0.iter_mut().for_each(|pair| pair[side].neg_assign());
            }
        }
        if self.0[0][0] < self.0[0][1] {
            self.0.iter_mut().for_each(|pair| pair.swap(0, 1));
        }
    }

    /// Runs until the smaller remainder has `target` bits, or the next quotient has `margin`.
    fn advance(&mut self, target: usize, margin: usize, cx: &Context<'_>) -> Result<()> {
        let mut spare = Integer::new();
        while bits(&self.0[0][1]) > target && self.gap() < margin {
            let (size, wanted) = (bits(&self.0[0][0]), bits(&self.0[0][1]) - target);
            let chunk = if 3 * wanted <= size { wanted } else { size / 4 };
            if chunk >= RECURSE_BITS / 2 {
                cx.poll()?;
                self.recursive_step(size - 2 * chunk - GUARD_BITS, chunk + GUARD_BITS, margin, cx)?;
            } else {
                self.word_step(size.saturating_sub(63), margin, &mut spare);
            }
            self.normalize();
            if bits(&self.0[0][0]) >= size && self.0[0][1] != 0 && self.gap() < margin {
                self.divide();
            }
        }
        Ok(())
    }

    fn divide(&mut self) {
        let quotient = Integer::from(&self.0[0][0] / &self.0[0][1]);
        for [x, y] in &mut self.0 {
            *x -= &quotient * &*y;
            std::mem::swap(x, y);
        }
    }

    fn recursive_step(
        &mut self,
        shift: usize,
        target: usize,
        margin: usize,
        cx: &Context<'_>,
    ) -> Result<()> {
        let leading = self.0[0].each_ref().map(|x| Integer::from(x >> shift));
        let mut top = Self(vec![leading, [1.into(), 0.into()], [0.into(), 1.into()]]);
        top.advance(target, margin, cx)?;
        for pair in &mut self.0 {
            *pair = [0, 1].map(|side| {
                let mut sum = multiply(&top.0[1][side], &pair[0]);
                multiply_onto(&mut sum, &top.0[2][side], &pair[1]);
                sum
            });
            cx.poll()?;
        }
        Ok(())
    }

    /// Lehmer's step on the bits from `shift` on. Its cofactors stay below 2⁶³ divided by the last
    /// divisor, so they fit a word.
    fn word_step(&mut self, shift: usize, margin: usize, spare: &mut Integer) {
        let [mut a, mut b] = self.0[0].each_ref().map(|x| {
            spare.assign(x >> shift);
            spare.to_i64_wrapping()
        });
        let floor = if shift == 0 { 0 } else { 1 << 33 };
        let (mut upper, mut lower) = ([1i64, 0], [0i64, 1]);
        while b > floor && a >> (margin - 1) < b {
            let quotient = a / b;
            (a, b) = (b, a % b);
            (upper, lower) =
                (lower, [upper[0] - quotient * lower[0], upper[1] - quotient * lower[1]]);
        }
        for [x, y] in &mut self.0 {
            spare.assign(&*x * upper[0]);
            *spare += &*y * upper[1];
            *y *= lower[1];
            *y += &*x * lower[0];
            std::mem::swap(x, spare);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;

    /// The digits of 33/(2⁷⁰ + 1) in base 2 have long runs, and each looks like the end.
    #[test]
    fn doubt_passes_over_the_gaps_of_a_periodic_expansion() {
        let options = Options::default();
        let (cx, d) = (&Context::new(&options), (Integer::from(1) << 70u32) + 1u32);
        let modulus = Integer::from(1) << 1010;
        let z = d.clone().invert(&modulus).unwrap() * 33;
        let denominator = |doubt| reconstruct(&z, &modulus, 71, doubt, cx).unwrap().map(|x| x.1);
        assert!(denominator(0).is_some_and(|other| other != d));
        assert_eq!(denominator(70), Some(d));
        assert_eq!(denominator(1000), None);
    }

    #[test]
    fn finds_fractions_of_any_balance() {
        let options = Options { seed: Some(3), ..Options::default() };
        let cx = &Context::new(&options);
        for (above, below) in [0u32, 1, 30, 64, 700, 9000, 40_000]
            .into_iter()
            .flat_map(|x| [(x, 1), (x, 200), (x, 15_000), (5, x)])
        {
            let n = -cx.random_integer(&(Integer::from(1) << above));
            let d: Integer = cx.random_integer(&(Integer::from(1) << below)) * 2 + 1;
            let modulus = Integer::from(1) << (above + below + 32);
            let z = d.clone().invert(&modulus).unwrap() * &n;
            let (top, bottom) = reconstruct(&z, &modulus, below as usize, 0, cx).unwrap().unwrap();
            assert!(bottom > 0 && top * d == n * bottom, "{above} {below}");
            assert!(
                above + below < 100
                    || reconstruct(&cx.random_integer(&modulus), &modulus, below as usize, 0, cx)
                        .unwrap()
                        .is_none()
            );
        }
    }
}
