//! Greatest common divisors of [`Int`]s, and the unimodular step that gives one.

use super::Int;
use crate::integer::{claim_scratch, multiplication_time};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use rug::Integer;
use std::borrow::Borrow;

/// Runs a gcd of GMP's on a pair, with its scratch space claimed and its work counted.
fn by_gmp(
    [a, b]: [&Int; 2],
    cx: &Context<'_>,
    task: impl FnOnce(&Integer, &Integer) -> Result<()>,
) -> Result<()> {
    let _scratch = claim_scratch(2 * a.bits().max(b.bits()), 0, cx)?;
    a.with_integer(|a| b.with_integer(|b| task(a, b)))?;
    cx.spend(150 + 5 * a.bits().min(b.bits()) + 8 * multiplication_time(a.bits(), b.bits()))
}

impl Int {
    pub fn gcd(&self, other: &Self, cx: &Context<'_>) -> Result<Self> {
        if let (Some(a), Some(b)) = (self.word(), other.word()) {
            let (mut a, mut b) = (a.abs(), b.abs());
            while b != 0 {
                (a, b) = (b, a % b);
            }
            return Ok(Self::from_word(a));
        }
        let mut gcd = Self::ZERO;
        by_gmp([self, other], cx, |a, b| gcd.read(&a.gcd_ref(b).into(), cx)).map(|()| gcd)
    }

    /// The gcd of all, or 0 if there are none.
    pub fn content(
        values: impl IntoIterator<Item = impl Borrow<Self>>,
        cx: &Context<'_>,
    ) -> Result<Self> {
        let mut gcd = Self::ZERO;
        for value in values {
            gcd = value.borrow().gcd(&gcd, cx)?;
            if gcd.is_one() {
                break;
            }
        }
        Ok(gcd)
    }
}

/// The unimodular matrix with rows (s, t) and (−u, v), which takes a pair (a, b) to (g, 0).
#[derive(Default)]
pub struct Cofactors {
    /// g = gcd(a, b) = s·a + t·b.
    pub gcd: Int,
    pub s: Int,
    pub t: Int,
    /// b/g.
    pub u: Int,
    /// a/g.
    pub v: Int,
    spare: [Int; 2],
}

impl Cofactors {
    /// For a > 0 and b > 0. Then |s| ≤ u and |t| ≤ v.
    #[inline]
    pub fn find(&mut self, a: &Int, b: &Int, cx: &Context<'_>) -> Result<()> {
        let (Some(a), Some(b)) = (a.word(), b.word()) else { return self.find_long(a, b, cx) };
        let (gcd, s, t) = extended_gcd(a, b);
        let (u, v) = if gcd == 1 { (b, a) } else { (b / gcd, a / gcd) };
        (self.gcd.word, self.s.word, self.t.word, self.u.word, self.v.word) = (gcd, s, t, u, v);
        cx.spend(10 + 4 * b.ilog2() as usize)
    }

    fn find_long(&mut self, a: &Int, b: &Int, cx: &Context<'_>) -> Result<()> {
        by_gmp([a, b], cx, |a, b| {
            let (gcd, s, t): (Integer, Integer, Integer) = a.extended_gcd_ref(b).into();
            self.gcd.read(&gcd, cx)?;
            self.s.read(&s, cx)?;
            self.t.read(&t, cx)
        })?;
        for (x, quotient) in [(b, &mut self.u), (a, &mut self.v)] {
            self.spare[0].set(x, cx)?;
            self.spare[0].divide(&self.gcd, quotient, cx)?;
        }
        Ok(())
    }

    /// Applies the matrix to the pair (x, y).
    #[inline]
    pub fn mix(&mut self, x: &mut Int, y: &mut Int, cx: &Context<'_>) -> Result<()> {
        // If u and v are words, so are s and t. Two products of words sum to less than 2¹²⁷.
        let (Some(a), Some(b), Some(u), Some(v)) =
            (x.word(), y.word(), self.u.word(), self.v.word())
        else {
            return self.mix_long(x, y, cx);
        };
        let [a, b, s, t, u, v] = [a, b, self.s.word, self.t.word, u, v].map(i128::from);
        x.set_wide(s * a + t * b, cx)?;
        y.set_wide(v * b - u * a, cx)
    }

    fn mix_long(&mut self, x: &mut Int, y: &mut Int, cx: &Context<'_>) -> Result<()> {
        let [first, second] = &mut self.spare;
        first.set_product(&self.s, x, cx)?;
        first.add_product(&self.t, y, cx)?;
        second.set_product(&self.v, y, cx)?;
        second.subtract_product(&self.u, x, cx)?;
        std::mem::swap(x, first);
        std::mem::swap(y, second);
        Ok(())
    }
}

/// (g, s, t) with g = gcd(a, b) = s·a + t·b, for a > 0 and b ≥ 0. The cofactors alternate in sign
/// and grow to b/g and a/g, so nothing overflows.
#[inline]
pub fn extended_gcd(a: i64, b: i64) -> (i64, i64, i64) {
    let (mut old, mut new) = ((a as u64, 1, 0), (b as u64, 0, 1));
    while new.0 > 1 {
        let q = (old.0 / new.0) as i64;
        (old, new) = (new, (old.0 % new.0, old.1 - q * new.1, old.2 - q * new.2));
    }
    let (gcd, s, t) = if new.0 == 1 { new } else { old };
    (gcd as i64, s, t)
}
