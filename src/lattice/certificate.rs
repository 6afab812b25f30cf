//! A proof in doubles that a basis is reduced, by a bound on the error of its triangular factor
//! (after Villard, "Certification of the QR factor R and of lattice basis reducedness").
//!
//! Let B = L·Q be the basis with its rows scaled, L̃ any lower triangular matrix with a positive
//! diagonal, and X its computed inverse. Suppose that X·L̃ = I + S and (X·B)(X·B)ᵀ = I + E, with
//! ‖S‖ + ‖E‖ ≤ 1/8 in the Frobenius norm. The Cholesky factor I + F of I + E has F + Fᵀ + F·Fᵀ = E,
//! so √2·‖F‖ ≤ ‖E‖ + ‖F‖², and ‖F‖ ≤ ‖E‖ by continuity. Then L = L̃·(I + S)⁻¹·(I + F) = L̃·(I + Φ)
//! for a lower triangular Φ with ‖Φ‖ ≤ 8/7·(‖S‖ + ‖E‖). So Lᵢⱼ is within ‖Φ‖ times the length of
//! (L̃ᵢⱼ, …, L̃ᵢᵢ) of L̃ᵢⱼ. X is far larger than X·B and X·L̃, so those products are
//! made from leading parts, which multiply exactly, and the rest.
//!
//! A size-reduced basis is exponentially ill conditioned, and a Seysen-reduced one is not. So the bound
//! is found for the second, and carried over: a lower triangular T leaves T·L = (T·L̃)·(I + Φ).

use super::basis::Basis;
use super::floats::{
    ROUNDING_LIMIT, absolute_sum, dot, exponent, largest, power_of_two, round, subtract_multiple,
    weighted_sum,
};
use super::gram_schmidt::Factor;
use crate::integer::sum_bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::{Update, product, vectorized};
use std::ops::Range;

/// The unit roundoff.
pub const UNIT: f64 = f64::EPSILON / 2.0;
/// Every sum here has fewer than 2³⁰ terms, so its rounding is within this factor. So are the
/// neglected digits, and the distance from a decimal δ or η to its double.
pub const SLACK: f64 = 1.0 + 1.0 / (1 << 20) as f64;
pub const ETA: f64 = 0.51;
/// A coefficient above this is reduced.
const HALF: f64 = 0.504;
/// No proof is tried for rows whose scales differ by more bits, so that no power of two is clamped.
const SPREAD: i64 = 300;
/// Triangular factors are multiplied in strips of this many rows, which skips most of the zeros.
const STRIP: usize = 96;

pub struct Certificate {
    /// L̃.
    pub lower: Grid<f64>,
    /// Row i of the basis is 2^`scales[i]` times that of B.
    pub scales: Buffer<i64>,
    /// X.
    pub inverse: Grid<f64>,
    /// A bound on ‖Φ‖, and on ‖S‖.
    pub error: f64,
}

impl Certificate {
    /// `None` if doubles are not precise enough.
    pub fn new(basis: &Basis, factor: &Factor, cx: &Context<'_>) -> Result<Option<Self>> {
        let (n, m) = (basis.rows.rows(), basis.rows.cols());
        let (lower, scales) = (factor.lower(cx)?, factor.scales.copy(cx)?);
        let (mut rows, mut lengths) = (cx.zeroed_grid(n, m)?, cx.zeroed::<f64>(n)?);
        let own_scales = basis.scales_of_digits(&scales, 0, cx)?;
        basis.rows.approximate(&own_scales, cx, |j, column| {
            for (i, &x) in column.iter().enumerate() {
                (rows[(i, j)], lengths[i]) = (x, lengths[i] + x * x);
            }
        })?;
        lengths.iter_mut().for_each(|length| *length = length.sqrt());
        let inverse = invert(&lower, cx)?;
        // Entries that pass 2⁵¹ are off by 4 units, and by 2⁻⁷² in a row of length 1/8 or more: 2
        // units for m ≤ 2³⁴.
        let units = if own_scales.iter().all(|&scale| scale <= 50) { 0.0 } else { 8.0 };
        let squares = (0..n).map(|i| weighted_sum(inverse.row(i), &lengths).powi(2));
        let reading = units * UNIT * squares.sum::<f64>().sqrt();
        let pieces = Split::by_rows(&inverse, cx)?;
        let (mut residual, noise) = pieces.times(&inverse, lower.copy(cx)?, cx)?;
        (0..n).for_each(|i| residual[(i, i)] -= 1.0);
        let residual = frobenius_norm(&residual, cx)? + noise;
        let (orthonormal, rounding) = pieces.times(&inverse, rows, cx)?;
        let (mut gram, mut square) = (cx.zeroed_grid(STRIP.min(n), n)?, 0.0);
        for rows in strips(n) {
            let [left, right] =
                [rows.start, 0].map(|top| orthonormal.block().part(top..rows.end, 0..m));
            let strip = gram.block_mut().part(0..rows.len(), 0..rows.end);
            product(strip, Update::Set, (left, right.transposed()), None, cx)?;
            for (k, i) in rows.enumerate() {
                square += 2.0 * dot(&gram.row(k)[..i], gram.row(k)) + (gram[(k, i)] - 1.0).powi(2);
            }
        }
        // The rows have squares below 5/4 if the test passes, so their products err by 5/4·γₘ each,
        // and an error D in X·B moves E by at most 3·‖D‖.
        let defect = square.sqrt() + 1.25 * (n * m) as f64 * UNIT + 3.0 * (rounding + reading);
        let sum = (defect + residual) * SLACK;
        Ok((sum <= 0.125).then_some(Self { lower, scales, inverse, error: 1.25 * sum }))
    }

    /// A lower bound on Lⱼⱼ.
    pub fn least_diagonal(&self, j: usize) -> f64 {
        self.lower[(j, j)] * (1.0 - self.error) / SLACK
    }

    /// The unit lower triangular T that size-reduces the basis, if |μᵢⱼ| ≤ η and the Lovász condition
    /// are then certain.
    ///
    /// Each row loses multiples of the rows as they were, not as they have become. That keeps T about as
    /// small as μ⁻¹. Row i of T·μ is then off by at most (n + 2) units of ‖Tᵢ‖₁·max |μ|, its *drift*.
    pub fn finish(self, delta: f64, cx: &Context<'_>) -> Result<Option<Grid<f64>>> {
        let Self { lower: mut mu, scales, inverse: mut transform, error } = self;
        let n = scales.len();
        if scales.iter().any(|scale| (scale - scales[0]).abs() > SPREAD) {
            return Ok(None);
        }
        let scale = |i: usize| power_of_two(scales[i] - scales[0]);
        let lengths = cx.collect((0..n).map(|i| mu[(i, i)] * scale(i)))?;
        for i in 0..n {
            let pairs = mu.row_mut(i)[..=i].iter_mut().zip(&*lengths);
            pairs.for_each(|(x, length)| *x = *x * scale(i) / length);
        }
        let (most, mut row) = (largest(mu.cells()), cx.zeroed::<f64>(n)?);
        for i in 0..n {
            let (row, multiples) = (&mut row[..=i], transform.row_mut(i));
            row.copy_from_slice(&mu.row(i)[..=i]);
            nearest_plane(row, &mu, multiples);
            let size = absolute_sum(multiples);
            let drift = (n + 2) as f64 * UNIT * size * most * SLACK;
            if !(size < ROUNDING_LIMIT && is_reduced(row, drift, &lengths, error, delta)) {
                return Ok(None);
            }
            cx.poll()?;
        }
        Ok(Some(transform))
    }
}

/// Reduces a row of μ by those before it, and writes down their multiples.
fn nearest_plane(row: &mut [f64], mu: &Grid<f64>, multiples: &mut [f64]) {
    multiples.fill(0.0);
    multiples[row.len() - 1] = 1.0;
    vectorized(
        #[inline(always)]
        || {
            for j in (0..row.len() - 1).rev() {
                if row[j].abs() > HALF {
                    multiples[j] = -round(row[j]);
                    subtract_multiple(&mut row[..=j], -multiples[j], mu.row(j));
                }
            }
        },
    );
}

/// Whether both conditions are certain for a row of coefficients, each within the `drift` of those of
/// T·L̃. That has the diagonal `lengths`, and ‖Φ‖ is at most the `error`.
fn is_reduced(row: &[f64], drift: f64, lengths: &[f64], error: f64, delta: f64) -> bool {
    let i = row.len() - 1;
    let mut tail = lengths[i] * lengths[i];
    let is_small = |j: usize| {
        let most = (row[j].abs() + drift) * lengths[j];
        tail += most * most;
        (most + error * tail.sqrt()) * SLACK <= ETA * lengths[j] * (1.0 - error)
    };
    i == 0 || {
        let along = (row[i - 1].abs() - drift).max(0.0) * lengths[i - 1];
        let projection = (along * along + lengths[i] * lengths[i]).sqrt() * (1.0 - error);
        projection >= delta.sqrt() * lengths[i - 1] * (1.0 + error) * SLACK
            && (0..i).rev().all(is_small)
    }
}

fn frobenius_norm(a: &Grid<f64>, cx: &Context<'_>) -> Result<f64> {
    let add = |sum: f64, i: usize| cx.poll().map(|()| sum + dot(a.row(i), a.row(i)));
    (0..a.rows()).try_fold(0.0, add).map(f64::sqrt)
}

fn strips(n: usize) -> impl Iterator<Item = Range<usize>> {
    (0..n).step_by(STRIP).map(move |top| top..n.min(top + STRIP))
}

/// A lower triangular matrix as a sum. Each row of `high` is a power of two times integers of at
/// most 2^`width`, and n products of two such integers sum exactly.
struct Split {
    high: Grid<f64>,
    low: Grid<f64>,
    width: i64,
    /// The length of the vector of each row's least power of two that no entry reaches.
    size: f64,
}

/// The exponent of a power of two that no entry of a row reaches.
fn top(row: &[f64]) -> i64 {
    exponent(largest(row)).max(-900)
}

/// Moves the `width` bits below 2^`top` from `low` to `high`, and gives that power.
fn split(low: &mut [f64], high: &mut [f64], top: i64, width: i64) -> f64 {
    let (unit, inverse) = (power_of_two(top - width), power_of_two(width - top));
    for (low, high) in low.iter_mut().zip(high) {
        *high = round(*low * inverse) * unit;
        *low -= *high;
    }
    power_of_two(top)
}

impl Split {
    fn by_rows(x: &Grid<f64>, cx: &Context<'_>) -> Result<Self> {
        let (n, width) = (x.rows(), (53 - sum_bits(x.rows()) as i64) / 2);
        let (mut low, mut high) = (x.copy(cx)?, cx.zeroed_grid(n, n)?);
        let mut square = 0.0;
        for i in 0..n {
            square += split(low.row_mut(i), high.row_mut(i), top(x.row(i)), width).powi(2);
            cx.poll()?;
        }
        Ok(Self { high, low, width, size: square.sqrt() })
    }

    /// X·M for the `whole` X, and a bound on the Frobenius norm of its error.
    ///
    /// To an exact sum come 2n terms. Together they are at most n·2^−width times the two sizes,
    /// and the exact sum is at most that more than the result.
    fn times(
        &self,
        whole: &Grid<f64>,
        mut low: Grid<f64>,
        cx: &Context<'_>,
    ) -> Result<(Grid<f64>, f64)> {
        let (n, m) = (low.rows(), low.cols());
        let (mut high, mut result) = (cx.zeroed_grid(n, m)?, cx.zeroed_grid(n, m)?);
        let top =
            (0..n).try_fold(i64::MIN, |most, i| cx.poll().map(|()| top(low.row(i)).max(most)))?;
        let mut is_exact = true;
        for i in 0..n {
            split(low.row_mut(i), high.row_mut(i), top, self.width);
            is_exact &= largest(low.row(i)) == 0.0;
            cx.poll()?;
        }
        let terms = [(&self.high, &high), (&self.low, &high), (whole, &low)];
        for (left, right) in &terms[..if is_exact { 2 } else { 3 }] {
            for rows in strips(n) {
                let pair = (
                    left.block().part(rows.clone(), 0..rows.end),
                    right.block().part(0..rows.end, 0..m),
                );
                product(result.block_mut().part(rows, 0..m), Update::Add, pair, None, cx)?;
            }
        }
        let rest = n as f64
            * power_of_two(-self.width)
            * self.size
            * power_of_two(top)
            * (m as f64).sqrt();
        let norm = frobenius_norm(&result, cx)?;
        Ok((result, (2 * n + 8) as f64 * UNIT * (norm + 3.0 * rest)))
    }
}

/// Solves x·L = eᵢ for each row, by substitution.
fn invert(lower: &Grid<f64>, cx: &Context<'_>) -> Result<Grid<f64>> {
    const TOGETHER: usize = 8;
    let n = lower.rows();
    let mut inverse = cx.zeroed_grid(n, n)?;
    let strips = inverse.cells_mut().chunks_mut(TOGETHER * n).enumerate();
    cx.for_each(n * n * n / 32, strips, |(index, strip)| {
        vectorized(
            #[inline(always)]
            || {
                let top = index * TOGETHER;
                strip.chunks_mut(n).enumerate().for_each(|(k, row)| row[top + k] = 1.0);
                for j in (0..top + strip.len() / n).rev() {
                    for row in strip.chunks_exact_mut(n).skip(j.saturating_sub(top)) {
                        let x = row[j] / lower[(j, j)];
                        row[j] = x;
                        if x != 0.0 {
                            subtract_multiple(&mut row[..j], x, lower.row(j));
                        }
                    }
                }
            },
        );
    })?;
    Ok(inverse)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::{grid, seeded};

    #[test]
    fn each_condition_is_proven_up_to_its_edge() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        let finish = |rows: &[[i64; 2]], delta: f64| {
            let mut basis = Basis::exact(grid(rows).view(), None, cx).unwrap();
            let scales = basis.exponents(cx).unwrap();
            let factor = Factor::new(&basis, None, scales, 0.0, cx).unwrap();
            let sizes = Certificate::new(&basis, &factor, cx).unwrap()?.finish(delta, cx).unwrap();
            sizes.map(|sizes| sizes[(1, 0)])
        };
        let long = 100_000_000;
        assert_eq!(finish(&[[long, 0], [50_300_000, long]], 0.99), Some(0.0));
        assert_eq!(finish(&[[long, 0], [-751_000_001, long]], 0.99), Some(8.0));
        assert_eq!(finish(&[[long, 0], [7 * long, 90_001_000]], 0.81), Some(-7.0));
        assert_eq!(finish(&[[long, 0], [7 * long, 89_999_999]], 0.81), None);
        assert_eq!(finish(&[[1, 1], [1 << 60, -1 << 60]], 0.99), None);
        assert!(is_reduced(&[0.5, 1.0], 0.009, &[1.0; 2], 0.0, 0.99));
        assert!(!is_reduced(&[0.5, 1.0], 0.011, &[1.0; 2], 0.0, 0.99));
    }
}
