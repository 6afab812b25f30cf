//! Smith massagers: bases of finite subgroups of Qⁿ/Zⁿ, such as G = A⁻¹Zⁿ/Zⁿ.
//!
//! A vector w with modulus s stands for the element w/s. A group is held as a direct sum of parts
//! with coprime orders, since a typical G has a few huge cyclic factors and many tiny ones, and
//! those want different arithmetic.

mod annihilator;
mod diagonalize;
mod fractions;
mod smith_basis;

pub use annihilator::{annihilated, image, kernel_modulo};

use crate::matrix::gmp::bits;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::zmod::{Vector, coprime_part};
use rug::Integer;

/// Independent generators, each of order exactly its modulus, which is above 1 and a multiple of
/// the next one's. There is at least one.
#[derive(Debug)]
pub struct Part(Vec<Vector>);

#[derive(Debug)]
pub struct Group {
    size: usize,
    parts: Buffer<Part>,
}

impl Part {
    /// Drops generators of order 1 from a basis that is otherwise a part.
    fn new(mut generators: Vec<Vector>) -> Option<Self> {
        generators.retain(|generator| *generator.modulus() != 1);
        (!generators.is_empty()).then_some(Self(generators))
    }

    pub fn generators(&self) -> &[Vector] {
        &self.0
    }

    pub fn into_generators(self) -> Vec<Vector> {
        self.0
    }

    pub fn exponent(&self) -> &Integer {
        self.0[0].modulus()
    }

    pub fn order(&self) -> Integer {
        self.0.iter().map(Vector::modulus).product()
    }

    /// Splits the part in two: on most primes of its exponent, and on the few small ones for which the
    /// Howell form has its pivots in other coordinates. Left in, each of those would add a row with
    /// entries as long as the whole exponent. The last coordinates are eliminated to find them.
    fn split_irregular(self, cx: &Context<'_>) -> Result<[Option<Self>; 2]> {
        let (count, size, q) = (self.0.len(), self.0[0].len(), self.exponent());
        if bits(q) < 512 || size < 64 * count {
            return Ok([Some(self), None]);
        }
        let window = count + 32;
        let _rows = cx.claim_matrix(count, window, 2 * bits(q) as u64)?;
        let mut rows: Vec<Vec<Integer>> =
            self.0.iter().map(|w| (size - window..size).map(|j| w.get(j)).collect()).collect();
        let mut bulk = q.clone();
        for j in (0..window).rev() {
            let pivot = rows.iter().position(|row| {
                let units = coprime_part(&bulk, &row[j]);
                let is_unit = 2 * bits(&units) > bits(&bulk);
                bulk = if is_unit { units } else { bulk.div_exact_ref(&units).into() };
                is_unit
            });
            let Some(pivot) = pivot.map(|i| rows.swap_remove(i)) else { continue };
            for row in &mut rows {
                (0..j).for_each(|l| {
                    row[l] = (std::mem::take(&mut row[l]) * &pivot[j] - &row[j] * &pivot[l]) % &bulk
                });
                cx.poll()?;
            }
        }
        self.split(&bulk, cx)
    }

    /// The summands on the primes that divide `primes`, and on the others.
    fn split(self, primes: &Integer, cx: &Context<'_>) -> Result<[Option<Self>; 2]> {
        let outside = coprime_part(self.exponent(), primes);
        if outside == 1 {
            return Ok([Some(self), None]);
        } else if outside == *self.exponent() {
            return Ok([None, Some(self)]);
        }
        let inside = Integer::from(self.exponent().div_exact_ref(&outside));
        let summand = |side: Integer| -> Result<Option<Self>> {
            let orders = self.0.iter().map(|w| (w, Integer::from(w.modulus().gcd_ref(&side))));
            let orders = orders.take_while(|(_, order)| *order != 1);
            Ok(Self::new(cx.try_list(orders.map(|(w, order)| w.reduced(w.len(), &order, cx)))?))
        };
        Ok([summand(inside)?, summand(outside)?])
    }
}

impl Group {
    pub fn trivial(size: usize) -> Self {
        Self { size, parts: Buffer::default() }
    }

    /// The n of Qⁿ/Zⁿ.
    pub fn size(&self) -> usize {
        self.size
    }

    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    pub fn into_parts(self) -> Buffer<Part> {
        self.parts
    }

    /// The same group, with its parts split so that their Howell forms stay small.
    pub fn regular(self, cx: &Context<'_>) -> Result<Self> {
        let mut group = Self::trivial(self.size);
        for part in self.parts {
            group.parts.extend(part.split_irregular(cx)?.into_iter().flatten(), cx)?;
        }
        Ok(group)
    }

    /// About the memory that the generators hold.
    pub fn bytes(&self) -> u64 {
        let words = |w: &Vector| (self.size * bits(w.modulus()).div_ceil(64)) as u64;
        8 * self.parts.iter().flat_map(Part::generators).map(words).sum::<u64>()
    }

    pub fn copy(&self, cx: &Context<'_>) -> Result<Self> {
        let part = |part: &Part| cx.try_list(part.0.iter().map(|w| w.copy(cx))).map(Part);
        Ok(Self { size: self.size, parts: cx.try_collect(self.parts.iter().map(part))? })
    }

    pub fn order(&self) -> Integer {
        self.parts.iter().map(Part::order).product()
    }

    /// The number of invariant factors above 1.
    pub fn rank(&self) -> usize {
        self.parts.iter().map(|part| part.0.len()).max().unwrap_or(0)
    }

    /// An invariant factor, counted from the largest.
    pub fn factor(&self, index: usize) -> Integer {
        self.parts.iter().filter_map(|part| part.0.get(index)).map(Vector::modulus).product()
    }

    /// All n invariant factors, smallest first.
    pub fn invariant_factors(&self) -> Vec<Integer> {
        (0..self.size).rev().map(|index| self.factor(index)).collect()
    }

    /// The nontrivial columns of the reduced massager (M, S), largest modulus first.
    pub fn into_columns(self, cx: &Context<'_>) -> Result<Vec<Vector>> {
        let rank = self.rank();
        let mut parts = cx.collect(self.parts.into_iter().map(|part| part.0.into_iter()))?;
        let mut columns = cx.buffer(rank)?;
        for _ in 0..rank {
            let shares = cx.list(parts.iter_mut().filter_map(Iterator::next))?;
            columns.push_reserved(Vector::chinese(shares, cx)?);
            cx.poll()?;
        }
        Ok(columns.into_vec())
    }

    /// Adds a subgroup of G that holds every element whose order divides `torsion`.
    pub fn include(&mut self, other: Self, torsion: &Integer, cx: &Context<'_>) -> Result<()> {
        for new in other.parts {
            let mut stacked = Buffer::default();
            for part in std::mem::take(&mut self.parts) {
                let [shared, rest] = part.split(new.exponent(), cx)?;
                self.parts.extend(rest, cx)?;
                stacked
                    .extend(shared.filter(|shared| !torsion.is_divisible(shared.exponent())), cx)?;
            }
            let mut new = Some(new);
            for old in stacked {
                let [shared, rest] = new
                    .take()
                    .expect("it shares primes with this part")
                    .split(old.exponent(), cx)?;
                let generators =
                    old.0.into_iter().chain(shared.into_iter().flat_map(|part| part.0));
                self.parts
                    .extend(Self::spanned_by(self.size, cx.list(generators)?, cx)?.parts, cx)?;
                new = rest;
            }
            self.parts.extend(new, cx)?;
        }
        Ok(())
    }
}
