//! A vector with its own modulus: in doubles if that is small, and in rows of limbs if not.
//!
//! It is a column of a Smith massager, or of a Hermite form above the diagonal.

mod arithmetic;
mod chinese;

use super::Ring;
use super::words::significant;
use crate::integer::{LimbWeights, multiplication_time};
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{self, Buffer};
use crate::simd::{DoubleModulus, vectorized};
use rug::ops::RemRoundingAssign;
use rug::{Assign, Integer};

/// The nanoseconds in one task of a loop over the entries.
const TASK_TIME: usize = 20_000;

#[derive(Debug, PartialEq)]
pub struct Vector {
    modulus: Integer,
    entries: Entries,
}

/// Each entry is in `0..modulus`.
#[derive(Debug, PartialEq)]
pub enum Entries {
    Small(Buffer<f64>),
    /// A row for each entry, lowest limb first.
    Limbs(Grid<u64>),
}

/// The modulus, if it is one for doubles.
#[inline]
pub fn as_double(modulus: &Integer) -> Option<DoubleModulus> {
    let fits = |&q: &i64| q <= i64::from(DoubleModulus::MAX);
    gmp::small(modulus).filter(fits).map(|q| DoubleModulus::new(q as u32))
}

/// The machine words in `modulus` − 1.
#[inline]
pub(super) fn entry_words(modulus: &Integer) -> usize {
    match gmp::limbs(modulus) {
        [low @ .., 1] if low.iter().all(|&limb| limb == 0) => low.len(),
        limbs => limbs.len(),
    }
}

fn store(x: &mut Integer, modulus: &Integer, to: &mut [u64]) {
    if *x < 0 {
        *x += modulus;
    }
    if *x < 0 || *x >= *modulus {
        x.rem_euc_assign(modulus);
    }
    write_limbs(gmp::limbs(x), to);
}

#[inline(always)]
fn write_limbs(limbs: &[u64], to: &mut [u64]) {
    to.iter_mut().enumerate().for_each(|(i, limb)| *limb = limbs.get(i).copied().unwrap_or(0));
}

impl Vector {
    pub fn zeros(length: usize, modulus: &Integer, cx: &Context<'_>) -> Result<Self> {
        let entries = match as_double(modulus) {
            Some(_) => Entries::Small(cx.zeroed(length)?),
            None => Entries::Limbs(cx.zeroed_grid(length, entry_words(modulus))?),
        };
        Self::new(entries, modulus, cx)
    }

    /// The entries also hold the claim on the modulus, and on the vector's place in a list.
    fn new(mut entries: Entries, modulus: &Integer, cx: &Context<'_>) -> Result<Self> {
        let bytes = size_of::<Self>() as u64 + memory::limb_bytes(gmp::bits(modulus) as u64);
        match &mut entries {
            Entries::Small(entries) => entries.claim_more(bytes, cx)?,
            Entries::Limbs(limbs) => limbs.claim_more(bytes, cx)?,
        }
        Ok(Self { modulus: modulus.clone(), entries })
    }

    /// A unit vector, for a modulus above 1.
    pub fn unit(length: usize, index: usize, modulus: &Integer, cx: &Context<'_>) -> Result<Self> {
        let mut vector = Self::zeros(length, modulus, cx)?;
        vector.set(index, 1.into());
        Ok(vector)
    }

    /// From integers below 2⁴⁶ in size.
    pub fn from_small(
        mut entries: Buffer<f64>,
        modulus: &Integer,
        cx: &Context<'_>,
    ) -> Result<Self> {
        let Some(q) = as_double(modulus) else {
            let entry = |i: usize, x: &mut Integer, _: &mut Integer| x.assign(entries[i] as i64);
            return Self::from_fn(entries.len(), modulus, (0, entry), cx);
        };
        vectorized(
            #[inline(always)]
            || entries.iter_mut().for_each(|x| *x = q.positive(*x)),
        );
        Self::new(Entries::Small(entries), modulus, cx)
    }

    pub fn from_integers<'a>(
        entries: impl IntoIterator<Item = &'a Integer>,
        modulus: &Integer,
        cx: &Context<'_>,
    ) -> Result<Self> {
        let entries = cx.collect(entries)?;
        let longest = entries.iter().map(|x| gmp::limbs(x).len()).max().unwrap_or(0);
        let entry = |i: usize| (gmp::limbs(entries[i]), entries[i].cmp0().is_lt());
        Self::from_limbs((entries.len(), longest), entry, modulus, cx)
    }

    /// From `length` integers of at most `longest` limbs. `entry` gives those, and whether it is negative.
    pub(super) fn from_limbs<'a>(
        (length, longest): (usize, usize),
        entry: impl Fn(usize) -> (&'a [u64], bool) + Sync,
        modulus: &Integer,
        cx: &Context<'_>,
    ) -> Result<Self> {
        let mut vector = Self::zeros(length, modulus, cx)?;
        let limbs = match &mut vector.entries {
            Entries::Limbs(limbs) => limbs,
            Entries::Small(entries) => {
                let q = <DoubleModulus as Ring>::new(modulus);
                let (weights, run) = (LimbWeights::new(q, longest), TASK_TIME / (5 + longest) + 1);
                cx.for_each(
                    length * (5 + longest),
                    entries.chunks_mut(run).enumerate(),
                    |(index, to)| {
                        for (x, (limbs, negative)) in to.iter_mut().zip((index * run..).map(&entry))
                        {
                            *x = q.positive(
                                weights.residue(limbs) * if negative { -1.0 } else { 1.0 },
                            );
                        }
                    },
                )?;
                return Ok(vector);
            }
        };
        let (bound, excess) = (gmp::limbs(modulus), 64 * longest.saturating_sub(limbs.cols()));
        let each = if excess == 0 {
            3 + longest
        } else {
            30 + multiplication_time(excess, 64 * bound.len())
        };
        update(limbs, (each, 64 * longest), cx, |i, to, [x, _]| {
            let (from, negative) = entry(i);
            let from = significant(from);
            let order = from
                .len()
                .cmp(&bound.len())
                .then_with(|| from.iter().rev().cmp(bound.iter().rev()));
            if order.is_lt() && !negative {
                return write_limbs(from, to);
            }
            gmp::assign_limbs(x, from, negative);
            store(x, modulus, to);
        })?;
        Ok(vector)
    }

    /// The vector for which `entry(i, x, spare)` sets x to entry i, in `each` nanoseconds.
    pub fn from_fn(
        length: usize,
        modulus: &Integer,
        (each, entry): (usize, impl Fn(usize, &mut Integer, &mut Integer) + Sync),
        cx: &Context<'_>,
    ) -> Result<Self> {
        let mut vector = Self::zeros(length, modulus, cx)?;
        match &mut vector.entries {
            Entries::Small(entries) => {
                let (q, run) = (<DoubleModulus as Ring>::new(modulus), TASK_TIME / (20 + each) + 1);
                cx.for_each(
                    length * (20 + each),
                    entries.chunks_mut(run).enumerate(),
                    |(index, to)| {
                        let (mut x, mut spare) = (Integer::new(), Integer::new());
                        for (r, i) in to.iter_mut().zip(index * run..) {
                            entry(i, &mut x, &mut spare);
                            *r = q.positive(q.residue(&x));
                        }
                    },
                )?;
            }
            Entries::Limbs(limbs) => {
                update(limbs, (20 + each, gmp::bits(modulus)), cx, |i, to, [x, spare]| {
                    entry(i, x, spare);
                    store(x, modulus, to);
                })?
            }
        }
        Ok(vector)
    }

    pub fn copy(&self, cx: &Context<'_>) -> Result<Self> {
        let entries = match &self.entries {
            Entries::Small(entries) => Entries::Small(entries.copy(cx)?),
            Entries::Limbs(limbs) => Entries::Limbs(limbs.copy(cx)?),
        };
        Ok(Self { modulus: self.modulus.clone(), entries })
    }

    pub fn modulus(&self) -> &Integer {
        &self.modulus
    }

    pub fn entries(&self) -> &Entries {
        &self.entries
    }

    #[inline]
    pub fn len(&self) -> usize {
        match &self.entries {
            Entries::Small(entries) => entries.len(),
            Entries::Limbs(limbs) => limbs.rows(),
        }
    }

    /// Sets `x` to an entry. Zero allocates nothing.
    #[inline]
    pub fn load(&self, i: usize, x: &mut Integer) {
        let single;
        let limbs = match &self.entries {
            Entries::Small(entries) => {
                single = [entries[i] as i64 as u64];
                &single
            }
            Entries::Limbs(limbs) => limbs.row(i),
        };
        if x.cmp0().is_ne() || limbs.iter().any(|&limb| limb != 0) {
            gmp::assign_limbs(x, limbs, false);
        }
    }

    #[inline]
    pub fn get(&self, i: usize) -> Integer {
        let mut x = Integer::new();
        self.load(i, &mut x);
        x
    }

    pub fn set(&mut self, i: usize, mut value: Integer) {
        match &mut self.entries {
            Entries::Small(entries) => {
                entries[i] = value.mod_u(self.modulus.to_u32_wrapping()).into()
            }
            Entries::Limbs(limbs) => store(&mut value, &self.modulus, limbs.row_mut(i)),
        }
    }

    pub fn to_integers(&self, cx: &Context<'_>) -> Result<Buffer<Integer>> {
        let mut integers = cx.buffer(self.len())?;
        integers.claim_more(
            self.len() as u64 * memory::limb_bytes(gmp::bits(&self.modulus) as u64),
            cx,
        )?;
        integers.extend_reserved((0..self.len()).map(|i| self.get(i)));
        Ok(integers)
    }

    /// The first `length` entries, as integers, modulo another number.
    pub fn reduced(&self, length: usize, modulus: &Integer, cx: &Context<'_>) -> Result<Self> {
        match &self.entries {
            Entries::Small(entries) => {
                Self::from_small(cx.collect(entries[..length].iter().copied())?, modulus, cx)
            }
            Entries::Limbs(limbs) => {
                Self::from_limbs((length, limbs.cols()), |i| (limbs.row(i), false), modulus, cx)
            }
        }
    }

    /// The whole vector modulo another number.
    pub fn into_modulus(self, modulus: &Integer, cx: &Context<'_>) -> Result<Self> {
        if self.modulus == *modulus { Ok(self) } else { self.reduced(self.len(), modulus, cx) }
    }
}

/// Runs `task` on the limbs of each entry, with two integers to work in. It takes `each`
/// nanoseconds, on operands of this many bits.
fn update(
    limbs: &mut Grid<u64>,
    (each, bits): (usize, usize),
    cx: &Context<'_>,
    task: impl Fn(usize, &mut [u64], &mut [Integer; 2]) + Sync,
) -> Result<()> {
    let (work, width, run) = (limbs.rows() * each, limbs.cols(), TASK_TIME / each + 1);
    let _scratch = cx.claim(memory::scratch_bytes(bits as u64) * cx.threads_for(work) as u64)?;
    cx.for_each(work, limbs.cells_mut().chunks_mut(run * width).enumerate(), |(index, rows)| {
        let integers = &mut Default::default();
        rows.chunks_exact_mut(width).zip(index * run..).for_each(|(row, i)| task(i, row, integers));
    })
}
