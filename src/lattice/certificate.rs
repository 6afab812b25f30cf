//! A proof that a basis is reduced, by a bound on the error of its triangular factor in pairs of doubles.
//!
//! Let B = L·Q be the basis with its rows scaled, and L̃ the factor of [`super::pairs`]. That is the exact
//! factor of B + Δ, where row i of Δ is at most β times ℓᵢ, the length of row i of L̃. So the rows of
//! L̃⁻¹·B are within ρ = β·‖ |L̃⁻¹|·ℓ ‖ of orthonormal ones, and their Gram matrix is I + E with
//! ‖E‖ ≤ 2ρ + ρ², in the Frobenius norm. Its Cholesky factor I + Φ has Φ + Φᵀ + Φ·Φᵀ = E. So
//! √2·‖Φ‖ ≤ ‖E‖ + ‖Φ‖², and by continuity ‖Φ‖ ≤ ‖E‖ if that is at most 1/8. Now L = L̃·(I + Φ), so Lᵢⱼ is
//! within ‖Φ‖ times the length of (L̃ᵢⱼ, …, L̃ᵢᵢ) of L̃ᵢⱼ.
//!
//! Substitution in doubles gives an X with X·L̃ = I + S, where |S| ≤ γ·|X|·|L̃| in each entry. Let w = |X|·ℓ.
//! If |S|·w ≤ w/2, then |L̃⁻¹|·ℓ ≤ 2w. That test does not suffer from a falling profile, as a norm of S would.
//!
//! A size-reduced basis is exponentially ill conditioned, and a Seysen-reduced one is not. So the bound
//! is found for the second, and carried over: a lower triangular T leaves T·L = (T·L̃)·(I + Φ).

use super::floats::{
    ROUNDING_LIMIT, UNIT, absolute_sum, dot, largest, power_of_two, round, subtract_multiple,
    weighted_sum,
};
use super::gram_schmidt::Factor;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::vectorized;

/// Every sum here has fewer than 2³⁰ terms, so its rounding is within this factor. So is the distance from
/// a decimal δ or η to its double.
pub const SLACK: f64 = 1.0 + 1.0 / (1 << 20) as f64;
pub const ETA: f64 = 0.51;
/// A coefficient above this is reduced.
const HALF: f64 = 0.504;
/// No proof is tried for rows whose scales differ by more bits, so that no power of two is clamped.
const SPREAD: i64 = 300;

pub struct Certificate {
    /// L̃, with each entry within 8 units of rounding.
    pub lower: Grid<f64>,
    /// Row i of the basis is 2^`scales[i]` times that of B.
    pub scales: Buffer<i64>,
    /// X, ℓ and w.
    pub inverse: Grid<f64>,
    pub lengths: Buffer<f64>,
    pub weights: Buffer<f64>,
    /// A bound on ‖Φ‖, which is at most 1/8.
    pub error: f64,
}

/// γ for n rows: n units for a substitution or an inner product, and 20 for the rounding of what it reads.
pub fn rounding(n: usize) -> f64 {
    (n + 20) as f64 * UNIT * SLACK
}

impl Certificate {
    /// `None` if the factor is not precise enough.
    pub fn new(factor: &Factor, cx: &Context<'_>) -> Result<Option<Self>> {
        let (lower, scales) = (factor.lower(cx)?, factor.scales.copy(cx)?);
        let (n, inverse) = (scales.len(), invert(&lower, cx)?);
        let each_row = |a: &Grid<f64>, value: &dyn Fn(&[f64]) -> f64| {
            cx.try_collect((0..n).map(|i| cx.poll().map(|()| value(&a.row(i)[..=i]) * SLACK)))
        };
        let times = |a: &Grid<f64>, x: &[f64]| each_row(a, &|row| weighted_sum(row, x));
        let lengths = each_row(&lower, &|row| dot(row, row).sqrt())?;
        let weights = times(&inverse, &lengths)?;
        let images = times(&inverse, &times(&lower, &weights)?)?;
        let contracts = images.iter().zip(&*weights).all(|(x, w)| rounding(n) * x <= w / 2.0);
        // 3ρ bounds 2ρ + ρ².
        let error = 6.0 * factor.backward_error * dot(&weights, &weights).sqrt();
        let certificate = Self { lower, scales, inverse, lengths, weights, error };
        Ok((contracts && error <= 0.125).then_some(certificate))
    }

    /// A lower bound on Lⱼⱼ.
    pub fn least_diagonal(&self, j: usize) -> f64 {
        self.lower[(j, j)] * (1.0 - self.error) / SLACK
    }

    /// The unit lower triangular T that size-reduces the basis, if |μᵢⱼ| ≤ η and the Lovász condition
    /// are then certain.
    ///
    /// Each row loses multiples of the rows as they were, not as they have become. That keeps T about as
    /// small as μ⁻¹. Row i of T·μ is then off by at most γ·‖Tᵢ‖₁·max |μ|, its *drift*.
    pub fn finish(self, delta: f64, cx: &Context<'_>) -> Result<Option<Grid<f64>>> {
        let Self { lower: mut mu, scales, inverse: mut transform, error, .. } = self;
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
            let drift = rounding(n) * size * most * SLACK;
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
    use crate::lattice::basis::Basis;
    use crate::lattice::gram_schmidt::Precision;
    use crate::matrix::testing::{grid, random, seeded, times, two_to};
    use rug::Integer;

    /// A triangle with a fall of this many bits, turned by a Hadamard matrix of order 16. The true factor
    /// is four times the triangle.
    fn triangle_and_basis(fall: usize, cx: &Context<'_>) -> (Grid<Integer>, Basis) {
        let (n, mut lower) = (16, random(16, 16, 69, cx));
        for (i, j) in (0..n * n).map(|at| (at / n, at % n)) {
            let own = (two_to(70) + cx.random_integer(&two_to(60))) * u8::from(i == j);
            let entry = if j < i { lower[(i, j)].clone() } else { own };
            lower[(i, j)] = entry << (fall - fall * j / (n - 1));
        }
        let sign = |i: usize, j: usize| Integer::from((-1i32).pow((i & j).count_ones()));
        let rows = times(&lower, &Grid::from_fn(n, n, sign));
        (lower, Basis::exact(rows.view(), None, cx).unwrap())
    }

    #[test]
    fn the_error_bound_holds_until_pairs_of_doubles_give_out() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        let is_bounded = |fall: usize, precision: Precision| {
            let (exact, mut basis) = triangle_and_basis(fall, cx);
            let scales = basis.exponents(cx).unwrap();
            let factor = Factor::new(&basis, None, scales, precision, cx).unwrap();
            let Some(found) = Certificate::new(&factor, cx).unwrap() else { return false };
            for (i, j) in (0..16).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                let truth = exact[(i, j)].to_f64() * power_of_two(2 - found.scales[i]);
                let tail = &found.lower.row(i)[j..=i];
                let bound = found.error * dot(tail, tail).sqrt() + 10.0 * UNIT * truth.abs();
                assert!((tail[0] - truth).abs() <= bound, "at {i}, {j} with a fall of {fall}");
            }
            true
        };
        let verdicts: Vec<_> = (0..120).map(|fall| is_bounded(fall, Precision::Pairs)).collect();
        assert!(!verdicts[..72].contains(&false) && !verdicts[90..].contains(&true));
        assert!(!is_bounded(0, Precision::Doubles));
    }

    #[test]
    fn each_condition_is_proven_up_to_its_edge() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        let finish = |rows: &[[i64; 2]], delta: f64| {
            let mut basis = Basis::exact(grid(rows).view(), None, cx).unwrap();
            let scales = basis.exponents(cx).unwrap();
            let factor = Factor::new(&basis, None, scales, Precision::Pairs, cx).unwrap();
            let sizes = Certificate::new(&factor, cx).unwrap()?.finish(delta, cx).unwrap();
            sizes.map(|sizes| sizes[(1, 0)])
        };
        let long = 100_000_000;
        assert_eq!(finish(&[[long, 0], [50_300_000, long]], 0.99), Some(0.0));
        assert_eq!(finish(&[[long, 0], [-751_000_001, long]], 0.99), Some(8.0));
        assert_eq!(finish(&[[long, 0], [7 * long, 90_001_000]], 0.81), Some(-7.0));
        assert_eq!(finish(&[[long, 0], [7 * long, 89_999_999]], 0.81), None);
        assert!(is_reduced(&[0.5, 1.0], 0.009, &[1.0; 2], 0.0, 0.99));
        assert!(!is_reduced(&[0.5, 1.0], 0.011, &[1.0; 2], 0.0, 0.99));
    }
}
