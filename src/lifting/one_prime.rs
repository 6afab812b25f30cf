//! Dixon's step modulo one prime for short entries, where the residual is exact in doubles.
//!
//! A right side that is too long for doubles is held in planes, one for each of its binary digits.
//! Each step divides it by the prime, and adds the remainder to the residual.
//!
//! The next residual (r − A·x)/p is an integer, so x is needed only roughly. Rounded to 16 bits, it
//! halves the work of a product in pairs.

use super::inverse::Inverse;
use crate::integer::{IntegerMatrix, sum_bits};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::{DoubleModulus, Multiplier, dot, round, vectorized};
use crate::zmod::{PRIME_BITS, Ring};

/// The bits of a digit in a plane. A quotient's digit is below 2²⁵, and a dividend below 2⁵⁰.
const PLANE_BITS: usize = 24;
/// The most bits of a right side in planes. Dividing them takes time quadratic in its longest entry.
const LONGEST_SIDE: usize = 8192;
/// Rounding a digit may move the next residual by the square root of this, which is below 1/2.
const MOST_SQUARED_ERROR: f64 = 0.24;

pub struct OnePrime {
    prime: DoubleModulus,
    inverse: Multiplier,
    a: Multiplier,
    rounding: Option<Rounding>,
}

/// The rounding of digits to multiples of a unit. If x moves by e, an entry of A·x moves by at most ‖e‖
/// times the length of a row of A.
struct Rounding {
    unit: f64,
    /// The largest ‖e‖² that keeps within [`MOST_SQUARED_ERROR`].
    most: f64,
    size: usize,
}

impl Rounding {
    /// `None` if random digits would move too far.
    fn new(a: &Grid<f64>, prime: DoubleModulus) -> Option<Self> {
        let (size, unit) = (a.cols(), (prime.largest() / f64::from(i16::MAX)).ceil());
        let (usual, mut most) = (size as f64 * unit * unit / 12.0, f64::INFINITY);
        for i in 0..a.rows() {
            most = most.min(MOST_SQUARED_ERROR * prime.float().powi(2) / dot(a.row(i), a.row(i)));
            if most < usual {
                return None;
            }
        }
        Some(Self { unit, most, size })
    }

    /// Writes the digits in units, and tells whether every vector has moved little enough.
    fn apply(&self, digits: &[f64], units: &mut [f64], errors: &mut [f64]) -> bool {
        let (unit, reciprocal) = (self.unit, 1.0 / self.unit);
        vectorized(
            #[inline(always)]
            || {
                for ((x, units), error) in digits.iter().zip(units).zip(errors.iter_mut()) {
                    *units = round(x * reciprocal);
                    *error = x - *units * unit;
                }
                errors.chunks(self.size).all(|error| dot(error, error) <= self.most)
            },
        )
    }
}

/// The residual is `short` plus the value of the planes, of which the last is not zero.
pub struct Residual {
    short: Buffer<f64>,
    planes: Grid<f64>,
    spare: Buffer<f64>,
    rounded: Buffer<f64>,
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
        let multiplier = Multiplier::new(cells.block(), PRIME_BITS, cx)?;
        Ok(Some(Self {
            prime,
            rounding: multiplier.is_paired().then(|| Rounding::new(cells, prime)).flatten(),
            // Digits are as good as random, so a residual is about √n times an entry of A.
            inverse: Multiplier::new(first.cells.block(), a.bits() + growth / 2, cx)?,
            a: multiplier,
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
        Ok(Residual { short, planes, spare: cx.zeroed(count)?, rounded: cx.zeroed(count)? })
    }

    /// Writes the next digit of each vector, and moves the residual on.
    pub fn step(&self, residual: &mut Residual, digit: &mut [f64], cx: &Context<'_>) -> Result<()> {
        let (Residual { short, planes, spare, rounded }, p) = (residual, self.prime);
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
        let (unit, x) = match &self.rounding {
            Some(rounding) if rounding.apply(digit, rounded, spare) => (rounding.unit, &**rounded),
            _ => (1.0, &*digit),
        };
        self.a.apply_to_each(spare, x, None, cx)?;
        vectorized(
            #[inline(always)]
            || {
                short
                    .iter_mut()
                    .zip(spare.iter())
                    .for_each(|(r, ax)| *r = round((*r - unit * ax) * p.reciprocal()));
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Each error is as large as it can be, and has the sign of its entry in the row.
    #[test]
    fn digits_are_rounded_only_while_the_next_residual_stays_nearest() {
        let (prime, size) = (DoubleModulus::new(8_388_617), 64);
        let mut accepted = 0.0;
        for entry in (900..1100).map(f64::from) {
            let rounding = Rounding::new(&Grid::from_fn(1, size, |_, _| entry), prime).unwrap();
            let digits = vec![32_000.0 * rounding.unit + (rounding.unit / 2.0).floor(); size];
            let (mut units, mut errors) = (vec![0.0; size], vec![0.0; size]);
            if rounding.apply(&digits, &mut units, &mut errors) {
                accepted =
                    entry * size as f64 * (digits[0] - rounding.unit * units[0]) / prime.float();
            }
        }
        assert!((0.489..0.49).contains(&accepted), "{accepted}");
    }
}
