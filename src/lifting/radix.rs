//! From the digits of a p-adic expansion to integers.

use crate::integer::{
    Reducer, claim_limbs, claim_scratch, combine, multiplication_time, multiply, multiply_onto,
    sum_bits,
};
use crate::matrix::gmp;

use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::{Block, DoubleModulus};
use rug::Integer;
use rug::ops::Pow;

/// A number with up to this many coordinates is converted by a table of powers, whose size is
/// quadratic in them. A longer one is joined by a tree of products.
const TABLE_ROWS: usize = 1600;
/// Up to this many coordinates of one number are summed one after another, and more by halves.
const HORNER_ROWS: usize = 128;

/// A base X whose digits are written as coordinates with these weights.
pub struct Radix {
    pub base: Integer,
    /// The primes whose product is the base.
    pub primes: Vec<DoubleModulus>,
    pub weights: Vec<Integer>,
    /// Each coordinate is below 2^this in size.
    pub coordinate_bits: usize,
}

impl Radix {
    /// For coordinates that are residues modulo these primes.
    pub fn new(base: Integer, weights: Vec<Integer>, primes: &[DoubleModulus]) -> Self {
        let bits = primes.iter().map(|p| (p.largest() as u32).ilog2() as usize + 1);
        Self { base, primes: primes.to_vec(), weights, coordinate_bits: bits.max().unwrap_or(0) }
    }

    pub fn power(&self, steps: usize) -> Integer {
        (&self.base).pow(steps as u32).into()
    }

    /// The integer with these coordinates, which may be any exact doubles, and the power of X that
    /// the next digit would have.
    pub fn value_and_power(
        &self,
        coordinates: &[f64],
        cx: &Context<'_>,
    ) -> Result<(Integer, Integer)> {
        let steps = coordinates.len() / self.weights.len();
        if steps <= 1 || coordinates.len() <= HORNER_ROWS {
            return Ok((self.value(coordinates), self.power(steps)));
        }
        let (low, high) = coordinates.split_at(steps / 2 * self.weights.len());
        let ((mut value, power), (upper, rest)) =
            (self.value_and_power(low, cx)?, self.value_and_power(high, cx)?);
        multiply_onto(&mut value, &upper, &power);
        cx.poll().map(|()| (value, multiply(&power, &rest)))
    }

    pub fn value(&self, coordinates: &[f64]) -> Integer {
        let mut value = Integer::new();
        for digit in coordinates.chunks(self.weights.len()).rev() {
            value *= &self.base;
            digit.iter().zip(&self.weights).for_each(|(&y, weight)| value += weight * y as i64);
        }
        value
    }

    /// For each column of coordinates, `factor` times its value, nearest to 0 modulo X^`precision`.
    pub fn scaled_values(
        &self,
        coordinates: Block<'_>,
        factor: &Integer,
        precision: usize,
        cx: &Context<'_>,
    ) -> Result<Buffer<Integer>> {
        let (width, count) = (self.weights.len(), coordinates.cols());
        let (steps, length) = (coordinates.rows() / width, precision * gmp::bits(&self.base));
        let work = 5 * count * multiplication_time(length, length);
        let _scratch = claim_scratch(2 * length, work, cx)?;
        let reducer = Reducer::new(self.power(precision));
        let (modulus, center) = (reducer.modulus(), |x: &mut Integer| reducer.center(x));
        if steps * width <= TABLE_ROWS.min(32 * count) {
            let table = self.table(steps, factor, modulus, cx)?;
            let table = cx.grid(table.len(), 1, |i, _| &table[i])?;
            return Ok(combine(
                (coordinates.transposed(), self.coordinate_bits),
                &table,
                center,
                cx,
            )?
            .into_buffer());
        }
        let run = (256 / width).clamp(1, steps);
        let runs = steps.div_ceil(run);
        let mut gathered = cx.zeroed(count * runs * run * width)?;
        for i in 0..coordinates.rows() {
            gathered
                .chunks_mut(runs * run * width)
                .zip(coordinates.row(i))
                .for_each(|(row, &y)| row[i] = y);
        }
        let table = self.table(run, &1.into(), modulus, cx)?;
        let table = cx.grid(table.len(), 1, |i, _| &table[i])?;
        let left = (Block::new(&gathered, count * runs, run * width), self.coordinate_bits);
        let mut parts = combine(left, &table, |_| (), cx)?.into_buffer();
        drop(gathered);
        parts.hold(claim_limbs(count, length, cx)?);
        // Neighbours are joined level by level, so that a task is one product.
        let mut power = self.power(run);
        for level in 0..sum_bits(runs) {
            if level > 0 {
                power = multiply(&power, &power);
            }
            let pairs = parts.chunks_mut(runs).flat_map(|parts| parts.chunks_mut(2 << level));
            let work =
                count * (runs >> level) * multiplication_time(gmp::bits(&power), gmp::bits(&power))
                    / 2;
            cx.for_each(work, pairs.filter(|pair| pair.len() > 1 << level), |pair| {
                let upper = std::mem::take(&mut pair[1 << level]);
                multiply_onto(&mut pair[0], &upper, &power);
            })?;
        }
        cx.for_each(work, parts.iter_mut().step_by(runs), |x| {
            center(x);
            reducer.scale(x, factor, &mut Integer::new());
        })?;
        let mut values = cx.collect(parts.iter_mut().step_by(runs).map(std::mem::take))?;
        values.hold(parts.release_pointed_to(parts.len()));
        Ok(values)
    }

    /// factor·weight·Xᵗ for each step t and weight.
    pub fn table(
        &self,
        steps: usize,
        factor: &Integer,
        modulus: &Integer,
        cx: &Context<'_>,
    ) -> Result<Buffer<Integer>> {
        let width = self.weights.len();
        let longest = gmp::bits(modulus).min(gmp::bits(factor) + steps * gmp::bits(&self.base));
        let mut table = cx.buffer::<Integer>(steps * width)?;
        table.hold(claim_limbs(steps * width, longest + gmp::bits(&self.base), cx)?);
        for place in 0..steps * width {
            let (x, y) = if place < width {
                (&self.weights[place], factor)
            } else {
                (&table[place - width], &self.base)
            };
            table.push_reserved(multiply(x, y) % modulus);
            cx.poll()?;
        }
        Ok(table)
    }
}
