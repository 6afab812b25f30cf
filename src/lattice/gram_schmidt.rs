//! The triangular factor and the Gram–Schmidt coefficients of a basis, in doubles.
//!
//! Each row is scaled by a power of two of its own, so the lengths of the rows do not matter, only
//! the angles between them. A factor in pairs has a bound on its error. All else only steers the reduction.

use super::basis::Basis;
use super::digits::Digits;
use super::floats::{dot, larger, largest, power_of_two, weighted_square};
use super::pairs::{self, LANES, Run};
use super::window::is_out_of_order;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::{SLAB, fold_rows, vectorized};

/// The profile may rise by this many bits before the basis is cut into segments.
const RISE: f64 = 20.0;
/// A cut must shorten the range of the profile by this many bits.
const WORTH_CUTTING: f64 = 4.0;
/// Between what size reduction aims at and what is to be proven.
const NEARLY_HALF: f64 = 0.504;
/// Above this difficulty, a factor in doubles is too coarse, and pairs of them are used.
const DIFFICULTY_OF_DOUBLES: f64 = 46.0;
/// Beyond a fall of this many bits, the squares might leave the range of a double.
const LARGEST_FALL: f64 = 200.0;

/// What a factor is computed in.
#[derive(Clone, Copy, PartialEq)]
pub enum Precision {
    Doubles,
    Pairs,
}

impl Precision {
    pub fn for_difficulty(difficulty: f64) -> Self {
        if difficulty > DIFFICULTY_OF_DOUBLES { Self::Pairs } else { Self::Doubles }
    }
}

/// B = D·L·Q, for a diagonal D of powers of two and Q with orthonormal rows.
pub struct Factor {
    /// Lᵀ, in the upper triangle. Its rows are padded.
    upper: Grid<f64>,
    /// The exponents of D.
    pub scales: Buffer<i64>,
    /// As [`pairs::backward_error`]. It is infinite for a factor in doubles, of which nothing is claimed.
    pub backward_error: f64,
}

impl Factor {
    /// The factor of the rows. With a `weight`, their floor stands beside them, times 2^`weight`. The
    /// `scales` are the exponents of the rows, as of [`Digits::exponents`].
    pub fn new(
        basis: &Basis,
        weight: Option<i64>,
        scales: Buffer<i64>,
        precision: Precision,
        cx: &Context<'_>,
    ) -> Result<Self> {
        let floor = basis.floor.as_ref().zip(weight);
        let parts = std::iter::once((&basis.rows, 0)).chain(floor);
        let parts = cx
            .try_collect(parts.map(|(digits, weight)| {
                Ok((digits, basis.scales_of_digits(&scales, weight, cx)?))
            }))?;
        let cols = parts.iter().map(|(digits, _)| digits.cols()).sum();
        let (upper, backward_error) = match precision {
            Precision::Doubles => (in_doubles(&parts, cx)?, f64::INFINITY),
            Precision::Pairs => {
                (in_pairs(&parts, cols, cx)?, pairs::backward_error(scales.len(), cols))
            }
        };
        Ok(Self { upper, scales, backward_error })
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

/// Matrices side by side, each with the exponents that its rows are divided by.
type Parts<'a> = [(&'a Digits, Buffer<i64>)];

/// Lᵀ by Householder's reflections.
fn in_doubles(parts: &Parts<'_>, cx: &Context<'_>) -> Result<Grid<f64>> {
    let (n, mut filled) = (parts[0].0.rows(), 0);
    // An odd number of cache lines keeps the rows of a slab in different sets.
    let stride = (n.div_ceil(8) | 1) * 8;
    let (mut upper, mut slab) = (cx.zeroed_grid(n, stride)?, cx.zeroed_grid(SLAB, stride)?);
    for (digits, scales) in parts {
        digits.approximate(scales, false, cx, &mut |column, _| {
            slab.row_mut(filled)[..n].copy_from_slice(column);
            filled = (filled + 1) % SLAB;
            if filled == 0 {
                fold_rows(upper.cells_mut(), slab.cells_mut(), n, stride);
            }
        })?;
    }
    slab.cells_mut()[filled * stride..].fill(0.0);
    fold_rows(upper.cells_mut(), slab.cells_mut(), n, stride);
    Ok(upper)
}

/// Lᵀ in pairs of doubles.
fn in_pairs(parts: &Parts<'_>, cols: usize, cx: &Context<'_>) -> Result<Grid<f64>> {
    let (n, mut j) = (parts[0].0.rows(), 0);
    let mut rows = cx.zeroed_grid::<Run>(n, cols.div_ceil(LANES))?;
    for (digits, scales) in parts {
        digits.approximate(scales, true, cx, &mut |high, low| {
            for i in 0..n {
                let run = &mut rows[(i, j / LANES)];
                [run[0][j % LANES], run[1][j % LANES]] = pairs::tidy([high[i], low[i]]);
            }
            j += 1;
        })?;
    }
    pairs::factor(rows, cx)?.transpose(cx)
}

/// bᵢ·2^`shifts[i]` = Σ μᵢⱼ·bⱼ*, with ‖bⱼ*‖² proportional to `squares[j]`.
///
/// Where the profile rises steeply, the rows before are scaled up to the level of those after. No
/// swap may cross such a cut. A transform of the scaled rows is then block triangular, and so is an
/// integral, unimodular transform of the rows themselves, with entries far beyond a double.
pub struct GramSchmidt {
    /// Unit lower triangular.
    pub mu: Grid<f64>,
    pub squares: Buffer<f64>,
    /// They never increase, and the last is 0.
    pub shifts: Buffer<i64>,
}

impl GramSchmidt {
    /// `None` if the rows look dependent, or the profile falls too far.
    pub fn new(factor: &Factor, cx: &Context<'_>) -> Result<Option<Self>> {
        let (n, Factor { upper, scales, .. }) = (factor.scales.len(), factor);
        let height = |i: usize| upper[(i, i)].log2() + scales[i] as f64;
        let profile = cx.collect((0..n).map(height))?;
        if !profile.iter().all(|x| x.is_finite()) {
            return Ok(None);
        }
        let shifts = compress(&profile, cx)?;
        let level = |i: usize| scales[i] + shifts[i] - profile[n - 1] as i64;
        let is_far =
            |i: usize| (profile[i] + shifts[i] as f64 - profile[n - 1]).abs() > LARGEST_FALL;
        if (0..n).any(|i| is_far(i) || level(i) as f64 > 2.0 * LARGEST_FALL) {
            return Ok(None);
        }
        let mut squares = cx.collect((0..n).map(|i| upper[(i, i)] * power_of_two(level(i))))?;
        let inverses = cx.collect(squares.iter().map(|length| 1.0 / length))?;
        let mut mu = factor.lower(cx)?;
        for (i, square) in squares.iter_mut().enumerate() {
            let (row, scale) = (&mut mu.row_mut(i)[..=i], power_of_two(level(i)));
            row.iter_mut().zip(&*inverses).for_each(|(x, inverse)| *x *= scale * inverse);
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

    pub fn is_size_reduced(&self) -> bool {
        (1..self.rows()).all(|k| largest(&self.mu.row(k)[..k]) <= NEARLY_HALF)
    }

    /// Whether the Lovász condition holds between the cuts, once the rows are size-reduced.
    pub fn is_in_order(&self, delta: f64) -> bool {
        (1..self.rows()).all(|k| {
            self.shifts[k] != self.shifts[k - 1]
                || !is_out_of_order(self.mu[(k, k - 1)], &self.squares, k, delta)
        })
    }

    /// About the bits of precision that a reduction uses up: the larger of the fall and the
    /// condition number of the rows scaled to length 1, which one triangular solve estimates.
    pub fn difficulty(&self, cx: &Context<'_>) -> Result<f64> {
        let (mut solution, mut worst) = (cx.zeroed::<f64>(self.rows())?, 1.0);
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
        Ok(if worst.is_finite() {
            larger(worst.log2() / 2.0, fall(&self.squares, &self.shifts))
        } else {
            f64::INFINITY
        })
    }
}

/// The bits by which the profile falls, from any place to any later one of its segment.
pub fn fall(squares: &[f64], shifts: &[i64]) -> f64 {
    let (mut highest, mut ratio) = (0.0, 1.0);
    for (i, &square) in squares.iter().enumerate() {
        let goes_on = i > 0 && shifts[i] == shifts[i - 1];
        highest = if goes_on { larger(highest, square) } else { square };
        ratio = larger(ratio, highest / square);
    }
    ratio.log2() / 2.0
}

/// The most bits by which the profile falls over this many rows.
pub fn steepest(squares: &[f64], rows: usize) -> f64 {
    let ratios = squares.iter().zip(squares.iter().skip(rows)).map(|(early, late)| early / late);
    ratios.fold(1.0, larger).log2() / 2.0
}

/// Shifts that bring the mean of each segment up to the level of the next.
fn compress(profile: &[f64], cx: &Context<'_>) -> Result<Buffer<i64>> {
    let (mut starts, mut lowest) = (Buffer::default(), profile[0]);
    for (i, &height) in profile.iter().enumerate() {
        if height > lowest + RISE {
            starts.push(i, cx)?;
            lowest = height;
        }
        lowest = lowest.min(height);
    }
    let mean = |part: &[f64]| part.iter().sum::<f64>() / part.len() as f64;
    let (mut shifts, mut end) = (cx.zeroed::<i64>(profile.len())?, profile.len());
    while let Some(cut) = starts.pop() {
        let start = starts.last().copied().unwrap_or(0);
        let gap = mean(&profile[cut..end]) - mean(&profile[start..cut]);
        let shift = shifts[cut] + if gap >= WORTH_CUTTING { gap as i64 } else { 0 };
        shifts[start..cut].fill(shift);
        end = cut;
    }
    Ok(shifts)
}
