//! Multiples, sums and quotients of vectors.

use super::{Entries, Vector, store, update};
use crate::integer::{content, multiplication_time, multiply_onto};
use crate::matrix::gmp::{self, bits};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::{DoubleModulus, round, vectorized};
use crate::zmod::{Ring, with_ring};
use rug::Integer;
use std::sync::atomic::{AtomicBool, Ordering};

impl Vector {
    /// Divides the entries and the modulus by `divisor`, if it divides them all.
    pub fn divided(self, divisor: &Integer, cx: &Context<'_>) -> Result<Option<Self>> {
        if *divisor == 1 {
            return Ok(Some(self));
        }
        let modulus = Integer::from(self.modulus.div_exact_ref(divisor));
        if let Entries::Small(mut entries) = self.entries {
            let divisor = divisor.to_f64();
            let is_exact = vectorized(
                #[inline(always)]
                || {
                    entries.iter_mut().for_each(|x| *x /= divisor);
                    entries.iter().fold(true, |all, &x| all & (x == round(x)))
                },
            );
            return Ok(is_exact.then_some(Self { modulus, entries: Entries::Small(entries) }));
        }
        let is_exact = AtomicBool::new(true);
        let quotient = |i, x: &mut Integer, rest: &mut Integer| {
            self.load(i, x);
            rug::Assign::assign(&mut *rest, divisor);
            x.div_rem_mut(rest);
            if *rest != 0 {
                is_exact.store(false, Ordering::Relaxed);
            }
        };
        let each = 30 + multiplication_time(bits(&modulus), bits(divisor));
        let quotients = Self::from_fn(self.len(), &modulus, (each, quotient), cx)?;
        Ok(is_exact.into_inner().then_some(quotients))
    }

    /// The same element of Qⁿ/Zⁿ over a multiple of its modulus.
    pub fn over(self, multiple: &Integer, cx: &Context<'_>) -> Result<Self> {
        if self.modulus == *multiple {
            return Ok(self);
        }
        let factor = Integer::from(multiple.div_exact_ref(&self.modulus));
        if super::as_double(multiple).is_some() {
            let mut vector = Self { modulus: multiple.clone(), ..self };
            return vector.scale(&factor, cx).map(|()| vector);
        }
        let product = |i, x: &mut Integer, entry: &mut Integer| {
            self.load(i, entry);
            rug::Assign::assign(&mut *x, 0);
            multiply_onto(x, entry, &factor);
        };
        let each = multiplication_time(bits(&self.modulus), bits(&factor));
        Self::from_fn(self.len(), multiple, (each, product), cx)
    }

    /// The same element of Qⁿ/Zⁿ in lowest terms, so that its modulus is its order.
    pub fn primitive(self, cx: &Context<'_>) -> Result<Self> {
        let content = content(self.modulus.clone(), (0..self.len()).map(|i| self.get(i)), cx)?;
        Ok(self.divided(&content, cx)?.expect("the content divides"))
    }

    pub fn scale(&mut self, factor: &Integer, cx: &Context<'_>) -> Result<()> {
        fn scaled<R: Ring>(
            ring: R,
            w: &Vector,
            factor: &Integer,
            cx: &Context<'_>,
        ) -> Result<Vector> {
            let mut row = ring.rows(std::iter::once(w), cx)?;
            ring.scale(row.cells_mut(), &ring.element(factor), cx)?;
            ring.to_vector(row.cells(), &w.modulus, cx)
        }
        if let Entries::Small(entries) = &mut self.entries {
            let q = <DoubleModulus as Ring>::new(&self.modulus);
            let factor = q.residue(factor);
            vectorized(
                #[inline(always)]
                || entries.iter_mut().for_each(|x| *x = q.positive(*x * factor)),
            );
        } else if *factor != 1 {
            *self = with_ring!(&self.modulus, |ring| scaled(ring, self, factor, cx))?;
        }
        Ok(())
    }

    /// Adds a multiple of a vector with the same modulus, which may be shorter.
    pub fn add_multiple(&mut self, factor: &Integer, other: &Self, cx: &Context<'_>) -> Result<()> {
        let modulus = &self.modulus;
        match (&mut self.entries, &other.entries) {
            (Entries::Small(entries), Entries::Small(other)) => {
                let q = <DoubleModulus as Ring>::new(modulus);
                let (factor, pairs) = (q.residue(factor), entries.iter_mut().zip(other));
                vectorized(
                    #[inline(always)]
                    || pairs.for_each(|(x, y)| *x = q.positive(*x + factor * y)),
                );
                Ok(())
            }
            (Entries::Limbs(limbs), Entries::Limbs(other)) => {
                let each = 20 + 3 * multiplication_time(bits(modulus), bits(factor));
                update(limbs, (each, bits(modulus)), cx, |i, to, [x, y]| {
                    if i < other.rows() && other.row(i).iter().any(|&limb| limb != 0) {
                        gmp::assign_limbs(x, to, false);
                        gmp::assign_limbs(y, other.row(i), false);
                        multiply_onto(x, factor, y);
                        store(x, modulus, to);
                    }
                })
            }
            _ => unreachable!("equal moduli have one kind of entries"),
        }
    }
}
