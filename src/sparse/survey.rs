//! A look at a Schur complement that is not formed.
//!
//! Its product with a block of vectors costs one walk through the pivot rows. Vectors of ±1 and ±2
//! show how long its rows are, and which seem to be zero or repeated. That only guides the choice
//! of rows: whether a row is in a lattice is decided by [`Survey::outside`], exactly.

use super::lanes::double;
use super::replay::{LANES, Replay};
use super::rows::{Row, Rows, scramble};
use super::state::Elimination;
use crate::integer::Int;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub struct Survey {
    /// From a vector on the sources to its products with the rows.
    pub products: Replay,
    /// The columns that the complement may have entries in, increasing.
    pub sources: Buffer<u32>,
    /// After a sketch: the places of the rows that seem distinct and nonzero, shortest first.
    pub distinct: Buffer<u32>,
    /// After a sketch: about the size of an entry in a row of middle length.
    pub typical: f64,
    /// After a sketch: the number of rows that seem nonzero.
    nonzero: usize,
}

/// What the products with one row show.
#[derive(Default)]
struct Sketch {
    /// A hash that is linear in the products.
    hash: i64,
    /// The sum of their squares.
    square: f64,
    content: Int,
}

impl Sketch {
    fn add(&mut self, product: &Int, factor: i64, cx: &Context) -> Result<()> {
        self.hash = self.hash.wrapping_add(factor.wrapping_mul(product.low_word()));
        self.square += double(product).map_or(f64::INFINITY, |x| x * x);
        if !self.content.is_unit() {
            self.content =
                if double(product).is_some() { product.gcd(&self.content, cx)? } else { Int::ONE };
        }
        Ok(())
    }

    /// A key that is equal for a row and its negative, and puts the rows that make good pivots
    /// first.
    fn key(&self, ignores_content: bool) -> (bool, u64, u64) {
        let square = self.square / (self.content.low_word() as f64).powi(2);
        (!ignores_content && !self.content.is_unit(), square.to_bits(), self.hash.unsigned_abs())
    }
}

impl Survey {
    pub fn new(all: &Elimination, cx: &Context) -> Result<Self> {
        let products = Replay::backward(&all.steps, all.applied, Some(&all.rows), cx)?;
        let mut sources = all.steps.remaining(all.applied, cx)?;
        sources.retain(|j| products.is_source(*j));
        Ok(Self { products, sources, distinct: Buffer::default(), typical: 0.0, nonzero: 0 })
    }

    pub fn sketched(all: &Elimination, cx: &Context) -> Result<Self> {
        let mut survey = Self::new(all, cx)?;
        survey.sketch(all, None, cx)?;
        Ok(survey)
    }

    /// The sources other than these, which increase.
    pub fn sources_but(&self, skipped: &[u32]) -> impl Iterator<Item = u32> + Clone {
        self.sources.iter().copied().filter(|j| skipped.binary_search(j).is_err())
    }

    /// Sketches the rows, and lists last those whose entries have a common factor. If some columns
    /// are `skipped`, which must increase, it leaves those out, and ignores common factors.
    pub fn sketch(
        &mut self,
        all: &Elimination,
        skipped: Option<&[u32]>,
        cx: &Context,
    ) -> Result<()> {
        let salt = (all.steps.substitutions.len() as u64) << 32;
        let sources = self.sources_but(skipped.unwrap_or_default());
        let signs = cx.collect(sources.map(|j| (j, scramble(salt + u64::from(j)))))?;
        // Were all weights odd, all products with a row would be even together.
        let weight = |bits: u64| Int::from_word([-2, -1, 1, 2][bits as usize % 4]);
        let vector = |lane: u32| {
            Row::new(lane, signs.iter().map(|&(j, bits)| Ok((j, weight(bits >> (2 * lane))))), cx)
        };
        let vectors = Rows::collect((0..LANES as u32).map(vector), cx)?;
        let mut sketches = cx.collect(all.rows.iter().map(|_| Sketch::default()))?;
        for products in self.products.run(&vectors, cx)? {
            let factor = scramble(products.id.into()) as i64;
            for entry in &products.entries {
                sketches[entry.col as usize].add(&entry.value, factor, cx)?;
            }
            products.count_pass(cx)?;
        }
        let nonzero = (0..).zip(&sketches).filter(|(_, sketch)| sketch.square > 0.0);
        let mut keys = cx.collect(nonzero.map(|(i, sketch)| (sketch.key(skipped.is_some()), i)))?;
        keys.sort_unstable();
        self.nonzero = keys.len();
        let middle = keys.get(keys.len() / 2).map_or(0.0, |key| sketches[key.1 as usize].square);
        self.typical = (middle / (LANES * signs.len().max(1)) as f64).sqrt();
        self.distinct = cx.collect(keys.chunk_by(|a, b| a.0 == b.0).map(|run| run[0].1))?;
        Ok(())
    }

    /// An estimate of the nonzero entries, from a few rows.
    pub fn entries(&self, all: &Elimination, cx: &Context) -> Result<usize> {
        if self.distinct.is_empty() {
            return Ok(0);
        }
        let place = |k: usize| self.distinct[(2 * k + 1) * self.distinct.len() / (2 * LANES)];
        let rows = all.rows.copies((0..LANES).map(place), cx)?;
        Ok(all.updated(&rows, cx)?.entries() * self.nonzero / LANES)
    }

    /// The places of the rows whose product with one of the vectors is not zero. The first
    /// products are taken modulo the `orders`.
    pub fn outside(
        &self,
        all: &Elimination,
        vectors: &[Row],
        orders: &[Int],
        cx: &Context,
    ) -> Result<Buffer<u32>> {
        let fails = cx.collect(all.rows.iter().map(|_| AtomicBool::new(false)))?;
        let note = |products: Row| {
            products.cols().for_each(|i| fails[i].store(true, Relaxed));
            Row::default()
        };
        self.products.run_with(vectors, orders, &note, cx)?;
        cx.collect((0..).zip(&fails).filter(|(_, fails)| fails.load(Relaxed)).map(|(i, _)| i))
    }
}
