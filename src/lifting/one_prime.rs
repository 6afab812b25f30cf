//! Dixon's step modulo one prime for short entries, where the residual is exact in doubles.
//!
//! A right side that is too long for doubles is held in planes, one for each of its binary digits.
//! Each step divides it by the prime, and adds the remainder to the residual.

use super::inverse::Inverse;
use crate::integer::{IntegerMatrix, sum_bits};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::{DoubleModulus, Multiplier, vectorized};
use crate::zmod::{PRIME_BITS, Ring};

/// The bits of a digit in a plane. A quotient's digit is below 2²⁵, and a dividend below 2⁵⁰.
const PLANE_BITS: usize = 24;
/// The most bits of a right side in planes. Dividing them takes time quadratic in its longest entry.
const LONGEST_SIDE: usize = 8192;

pub struct OnePrime {
    prime: DoubleModulus,
    inverse: Multiplier,
    a: Multiplier,
}

/// The residual is `short` plus the value of the planes, of which the last is not zero.
pub struct Residual {
    short: Buffer<f64>,
    planes: Grid<f64>,
    spare: Buffer<f64>,
}

impl OnePrime {
    /// `None` unless |Ax| ≤ 2⁵². With |r| < 2⁴⁸, r − Ax is then exact, and the next r is below 2³⁰.
    pub fn new(
        a: &IntegerMatrix<'_>,
        first: &Inverse,
        rhs_bits: usize,
        cx: &Context<'_>,
    ) -> Result<Option<Self>> {
        let (prime, growth) = (first.prime, sum_bits(a.rows()));
        let most = ((1u64 << 52) / prime.largest() as u64) as f64;
        let fits = |cells: &&Grid<f64>| {
            let is_light = |i| cells.row(i).iter().map(|x| x.abs()).sum::<f64>() <= most;
            a.bits() < 32
                && ((1u64 << (a.bits() + growth)) as f64 <= most || (0..a.rows()).all(is_light))
        };
        let Some(cells) = a.small().filter(|_| rhs_bits <= LONGEST_SIDE).filter(fits) else {
            return Ok(None);
        };
        Ok(Some(Self {
            prime,
            // Digits are as good as random, so a residual is about √n times an entry of A.
            inverse: Multiplier::new(first.cells.block(), a.bits() + growth / 2, cx)?,
            a: Multiplier::new(cells.block(), PRIME_BITS, cx)?,
        }))
    }

    pub fn step_time(&self, vectors: usize) -> usize {
        200 + self.inverse.time(vectors) + self.a.time(vectors)
    }

    pub fn start(rhs: &IntegerMatrix<'_>, cx: &Context<'_>) -> Result<Residual> {
        let count = rhs.rows() * rhs.cols();
        let length = if rhs.small().is_some() { 0 } else { rhs.bits().div_ceil(PLANE_BITS) };
        let (mut short, mut planes) = (cx.zeroed(count)?, cx.zeroed_grid(length, count)?);
        if let Some(cells) = rhs.small() {
            short.copy_from_slice(cells.cells());
        } else {
            let mut digits = cx.zeroed(length)?;
            for place in 0..count {
                rhs.split(place, PLANE_BITS, &mut digits);
                digits.iter().enumerate().for_each(|(t, &digit)| planes[(t, place)] = digit);
            }
        }
        Ok(Residual { short, planes, spare: cx.zeroed(count)? })
    }

    /// Writes the next digit of each vector, and moves the residual on.
    pub fn step(&self, residual: &mut Residual, digit: &mut [f64], cx: &Context<'_>) -> Result<()> {
        let (Residual { short, planes, spare }, p) = (residual, self.prime);
        if planes.rows() > 0 {
            spare.fill(0.0);
            vectorized(
                #[inline(always)]
                || {
                    for t in (0..planes.rows()).rev() {
                        for (x, rest) in planes.row_mut(t).iter_mut().zip(spare.iter_mut()) {
                            let dividend = *rest * f64::from(1 << PLANE_BITS) + *x;
                            *x = (dividend * p.reciprocal()).round_ties_even();
                            *rest = dividend - *x * p.float();
                        }
                    }
                    short.iter_mut().zip(spare.iter()).for_each(|(r, rest)| *r += rest);
                },
            );
            let last = (0..planes.rows()).rfind(|&t| planes.row(t).iter().any(|&x| x != 0.0));
            planes.truncate(last.map_or(0, |t| t + 1));
        }
        p.read_small(spare, short);
        self.inverse.apply_to_each(digit, spare, Some(p), cx)?;
        self.a.apply_to_each(spare, digit, None, cx)?;
        vectorized(
            #[inline(always)]
            || {
                short.iter_mut().zip(spare.iter()).for_each(|(r, ax)| *r = (*r - ax) / p.float());
            },
        );
        Ok(())
    }
}

impl Residual {
    pub fn is_zero(&self) -> bool {
        self.planes.rows() == 0 && self.short.iter().all(|&r| r == 0.0)
    }
}
