//! The Gram–Schmidt coefficients of a basis, in doubles.
//!
//! Each row is scaled by a power of two of its own, so the lengths of the rows do not matter, only
//! the angles between them. Nothing here is trusted: it only steers the reduction.

use super::digits::Digits;
use super::floats::{dot, larger, largest, power_of_two, weighted_square};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::{SLAB, fold_rows, vectorized};

/// The profile may rise by this many bits before the basis is cut into segments.
const RISE: f64 = 20.0;
/// A cut must shorten the range of the profile by this many bits.
const WORTH_CUTTING: f64 = 4.0;
/// Between what size reduction aims at and what is to be proven.
const NEARLY_HALF: f64 = 0.504;
/// Beyond a drop of this many bits, the squares might leave the range of a double.
const LARGEST_DROP: f64 = 200.0;

/// B = D·L·Q, for a diagonal D of powers of two and Q with orthonormal rows.
pub struct Factor {
    /// Lᵀ, in the upper triangle. Its rows are padded.
    upper: Grid<f64>,
    /// The exponents of D.
    pub scales: Vec<i64>,
}

impl Factor {
    /// The factor of these matrices side by side, each times 2^(its weight). Row i has no entry
    /// above 2^(`scales[i]` + 1).
    pub fn new(parts: &[(&Digits, i64)], scales: Vec<i64>, cx: &Context<'_>) -> Result<Self> {
        let (n, mut filled) = (scales.len(), 0);
        // An odd number of cache lines keeps the rows of a slab in different sets.
        let stride = (n.div_ceil(8) | 1) * 8;
        let (mut upper, mut slab) = (cx.zeroed_grid(n, stride)?, cx.zeroed_grid(SLAB, stride)?);
        for &(digits, weight) in parts {
            let scales: Vec<_> = scales.iter().map(|scale| scale - weight).collect();
            digits.approximate(&scales, cx, |_, column| {
                slab.row_mut(filled)[..n].copy_from_slice(column);
                filled = (filled + 1) % SLAB;
                if filled == 0 {
                    fold_rows(upper.cells_mut(), slab.cells_mut(), n, stride);
                }
                Ok(())
            })?;
        }
        slab.cells_mut()[filled * stride..].fill(0.0);
        fold_rows(upper.cells_mut(), slab.cells_mut(), n, stride);
        Ok(Self { upper, scales })
    }

    pub fn lower(&self, cx: &Context<'_>) -> Result<Grid<f64>> {
        let n = self.scales.len();
        let mut lower = cx.zeroed_grid(n, n)?;
        for i in 0..n {
            lower.row_mut(i)[..=i]
                .iter_mut()
                .enumerate()
                .for_each(|(j, x)| *x = self.upper[(j, i)]);
            cx.poll()?;
        }
        Ok(lower)
    }
}

/// bᵢ·2^`shifts[i]` = Σ μᵢⱼ·bⱼ*, with ‖bⱼ*‖² proportional to `squares[j]`.
///
/// Where the profile rises steeply, the rows before are scaled up to the level of those after. No
/// swap may cross such a cut. A transform of the scaled rows is then block triangular, and so is an
/// integral, unimodular transform of the rows themselves, with entries far beyond a double.
pub struct GramSchmidt {
    /// Unit lower triangular.
    pub mu: Grid<f64>,
    pub squares: Vec<f64>,
    /// They never increase, and the last is 0.
    pub shifts: Vec<i64>,
}

impl GramSchmidt {
    /// `None` if the rows look dependent, or the profile falls too far.
    pub fn new(factor: &Factor, cx: &Context<'_>) -> Result<Option<Self>> {
        let (n, Factor { upper, scales }) = (factor.scales.len(), factor);
        let profile: Vec<_> = (0..n).map(|i| upper[(i, i)].log2() + scales[i] as f64).collect();
        if !profile.iter().all(|x| x.is_finite()) {
            return Ok(None);
        }
        let shifts = compress(&profile);
        let level = |i: usize| scales[i] + shifts[i] - profile[n - 1] as i64;
        let is_far =
            |i: usize| (profile[i] + shifts[i] as f64 - profile[n - 1]).abs() > LARGEST_DROP;
        if (0..n).any(|i| is_far(i) || level(i) as f64 > 2.0 * LARGEST_DROP) {
            return Ok(None);
        }
        let mut squares: Vec<_> = (0..n).map(|i| upper[(i, i)] * power_of_two(level(i))).collect();
        let inverses: Vec<_> = squares.iter().map(|length| 1.0 / length).collect();
        let mut mu = factor.lower(cx)?;
        for (i, square) in squares.iter_mut().enumerate() {
            let (row, scale) = (&mut mu.row_mut(i)[..=i], power_of_two(level(i)));
            row.iter_mut().zip(&inverses).for_each(|(x, inverse)| *x *= scale * inverse);
            (row[i], *square) = (1.0, *square * *square);
        }
        Ok(Some(Self { mu, squares, shifts }))
    }

    pub fn rows(&self) -> usize {
        self.squares.len()
    }

    pub fn has_cuts(&self) -> bool {
        self.shifts[0] != 0
    }

    /// Whether the coefficients are size-reduced, and the Lovász condition holds between the cuts.
    pub fn looks_reduced(&self, delta: f64) -> bool {
        (1..self.rows()).all(|k| {
            let (row, is_cut) = (&self.mu.row(k)[..k], self.shifts[k] != self.shifts[k - 1]);
            let least = (delta - row[k - 1] * row[k - 1]) * self.squares[k - 1];
            (is_cut || self.squares[k] >= least) && largest(row) <= NEARLY_HALF
        })
    }

    /// The bits by which the profile falls, from any place to any later one of its segment.
    pub fn drop(&self) -> f64 {
        let (mut highest, mut ratio) = (0.0, 1.0);
        for (i, &square) in self.squares.iter().enumerate() {
            let goes_on = i > 0 && self.shifts[i] == self.shifts[i - 1];
            highest = if goes_on { larger(highest, square) } else { square };
            ratio = larger(ratio, highest / square);
        }
        ratio.log2() / 2.0
    }

    /// About the bits of precision that a reduction uses up: the larger of the drop and the
    /// condition number of the rows scaled to length 1, which one triangular solve estimates.
    pub fn difficulty(&self) -> f64 {
        let (mut solution, mut worst) = (vec![0.0; self.rows()], 1.0);
        vectorized(
            #[inline(always)]
            || {
                for (i, square) in self.squares.iter().enumerate() {
                    let row = &self.mu.row(i)[..=i];
                    let sum = -dot(&row[..i], &solution);
                    solution[i] = sum + weighted_square(row, &self.squares).sqrt().copysign(sum);
                    worst = larger(worst, solution[i] * solution[i] / square);
                }
            },
        );
        if worst.is_finite() { larger(worst.log2() / 2.0, self.drop()) } else { f64::INFINITY }
    }
}

/// Shifts that bring the mean of each segment up to the level of the next.
fn compress(profile: &[f64]) -> Vec<i64> {
    let (mut starts, mut lowest) = (Vec::new(), profile[0]);
    for (i, &height) in profile.iter().enumerate() {
        if height > lowest + RISE {
            starts.push(i);
            lowest = height;
        }
        lowest = lowest.min(height);
    }
    let mean = |part: &[f64]| part.iter().sum::<f64>() / part.len() as f64;
    let (mut shifts, mut end) = (vec![0; profile.len()], profile.len());
    while let Some(cut) = starts.pop() {
        let start = starts.last().copied().unwrap_or(0);
        let gap = mean(&profile[cut..end]) - mean(&profile[start..cut]);
        let shift = shifts[cut] + if gap >= WORTH_CUTTING { gap as i64 } else { 0 };
        shifts[start..cut].fill(shift);
        end = cut;
    }
    shifts
}
