//! The ring of an elimination: Z, or Z/N for any N ≥ 1, which is never factored.
//!
//! A residue is held as an integer of at most N/2 in size. So it is zero only if it equals 0, and a
//! matrix of ±1 is the same in every ring until its entries grow. Each element of Z/N is a unit
//! times its gcd with N, and Euclid's algorithm on those gcds works as it does over Z.

use crate::integer::{Cofactors, Int};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use std::sync::Arc;

#[derive(Clone, Default)]
pub struct Ring(Option<Arc<Int>>);

impl Ring {
    pub const INTEGERS: Self = Self(None);

    pub fn modulo(modulus: Int) -> Self {
        Self(Some(Arc::new(modulus)))
    }

    #[inline]
    pub fn modulus(&self) -> Option<&Int> {
        self.0.as_deref()
    }

    pub fn is_modular(&self) -> bool {
        self.0.is_some()
    }

    #[inline]
    pub fn reduce(&self, x: &mut Int, cx: &Context) -> Result<()> {
        self.modulus().map_or(Ok(()), |modulus| center(x, modulus, cx))
    }

    /// x += a·b.
    #[inline]
    pub fn add_product(&self, x: &mut Int, a: &Int, b: &Int, cx: &Context) -> Result<()> {
        if let Some(modulus) = self.modulus().and_then(Int::word)
            && let (Some(sum), Some(a), Some(b)) = (x.word(), a.word(), b.word())
        {
            x.set_word(centered(i128::from(sum) + i128::from(a) * i128::from(b), modulus));
            return Ok(());
        }
        x.add_product(a, b, cx)?;
        self.reduce(x, cx)
    }

    /// The generator of the ideal of x: |x| over Z, and else gcd(x, N).
    pub fn divisor(&self, x: &Int, cx: &Context) -> Result<Int> {
        match self.modulus() {
            Some(modulus) if !x.is_unit() => modulus.gcd(x, cx),
            _ => x.copy(cx).map(Int::abs),
        }
    }

    /// Pivots are chosen by this key, least first. It is 1 for a unit, and rises with the divisor.
    /// Long divisors tie if they have as many bits, so half of one always has a smaller key.
    #[inline]
    pub fn pivot_key(&self, x: &Int, cx: &Context) -> Result<u64> {
        let key = |x: &Int| x.word().map_or_else(|| (1 << 63) + x.bits() as u64, i64::unsigned_abs);
        Ok(if self.is_modular() && !x.is_unit() { key(&self.divisor(x, cx)?) } else { key(x) })
    }

    #[inline]
    pub fn is_unit(&self, x: &Int, cx: &Context) -> Result<bool> {
        Ok(self.pivot_key(x, cx)? == 1)
    }

    /// A unit that takes x ≠ 0 to ± its divisor, unless x is that already.
    pub fn normalizer(&self, x: &Int, cx: &Context) -> Result<Option<Int>> {
        let Some(modulus) = self.modulus().filter(|_| !x.is_unit()) else { return Ok(None) };
        let mut cofactors = Cofactors::default();
        cofactors.find(&x.copy(cx)?.abs(), modulus, cx)?;
        let Cofactors { gcd, s: mut unit, u: order, v: rest, .. } = cofactors;
        if rest.is_one() {
            return Ok(None);
        }
        // s is a unit modulo N/g. Each other prime of N divides one in p of the numbers s + k·N/g.
        while !gcd.gcd(&unit, cx)?.is_one() {
            unit.add_product(&order, &Int::ONE, cx)?;
        }
        self.reduce(&mut unit, cx).map(|()| Some(unit))
    }

    /// The least positive multiplier that takes x ≠ 0 to zero. Over Z there is none.
    pub fn order(&self, x: &Int, cx: &Context) -> Result<Option<Int>> {
        self.modulus().map(|modulus| modulus.quotient(&self.divisor(x, cx)?, cx)).transpose()
    }
}

/// Replaces x by a residue of at most half the positive `modulus` in size.
#[inline]
pub fn center(x: &mut Int, modulus: &Int, cx: &Context) -> Result<()> {
    if let (Some(value), Some(modulus)) = (x.word(), modulus.word()) {
        x.set_word(centered(value.into(), modulus));
        Ok(())
    } else if x.bits() + 1 < modulus.bits() {
        Ok(())
    } else {
        x.subtract_product(&x.nearest_quotient(modulus, cx)?, modulus, cx)
    }
}

/// A residue of x of at most half the positive `modulus` in size.
#[inline]
pub fn centered(x: i128, modulus: i64) -> i64 {
    let half = modulus / 2;
    let rest = match i64::try_from(x) {
        Ok(x) if (-half..=half).contains(&x) => return x,
        Ok(x) => x % modulus,
        Err(_) => (x % i128::from(modulus)) as i64,
    };
    if rest.abs() > half { rest - rest.signum() * modulus } else { rest }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::seeded;
    use rug::Integer;

    #[test]
    fn residues_are_centered_and_a_unit_takes_each_to_its_divisor() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        let int = |x: &Integer| Int::new(x, cx).unwrap();
        let edges = [62, 63, 64, 130].map(|bits| Integer::from(1) << bits);
        let edges = edges.into_iter().flat_map(|x: Integer| [x.clone() - 1, x.clone() * 15, x]);
        for n in [2, 3, 4, 210, 360].map(Integer::from).into_iter().chain(edges) {
            let ring = Ring::modulo(int(&n));
            let half = Integer::from(&n / 2);
            let values = (1..100).map(Integer::from).chain([half.clone() - 1, half.clone()]);
            for x in values.filter(|x| *x != 0 && *x <= half).flat_map(|x| [-x.clone(), x]) {
                let mut sum = int(&x);
                ring.add_product(&mut sum, &int(&x), &int(&half), cx).unwrap();
                let sum = sum.to_integer();
                assert!(sum.is_congruent(&(x.clone() * &half + &x), &n) && sum.abs() <= half);
                let unit = ring.normalizer(&int(&x), cx).unwrap().unwrap_or(Int::ONE).to_integer();
                assert_eq!(unit.clone().gcd(&n), 1, "{x} modulo {n}");
                assert!((unit * x.clone().abs()).is_congruent(&x.gcd(&n), &n));
            }
        }
    }
}
