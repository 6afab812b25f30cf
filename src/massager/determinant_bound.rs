//! A proven upper bound on |det A|, from a Cholesky factorisation in doubles.
//!
//! Scale rows and columns by powers of two, to a matrix B whose rows have their largest entry
//! between 1/2 and 1. Let u = 2⁻⁵³, and D be the diagonal of BBᵀ. Reading B (2u for each factor),
//! forming BBᵀ (nu), shifting it (u) and factoring it as RᵀR ((n + 3)u, in any order of summation:
//! Higham, *Accuracy and Stability of Numerical Algorithms*, theorem 10.3) move entry (i, j) by at
//! most 1.1·(2n + 8)·u·√(DᵢDⱼ). Nothing can overflow in a run that ends with positive pivots, and
//! underflow adds under n·2⁻¹⁰⁰⁰ against Dᵢ ≥ 1/4. So with the shift c·D, c = 3n(n + 4)u, we have
//! RᵀR ⪰ BBᵀ, and |det B| ≤ ∏ Rᵢᵢ. That is nearly exact up to a condition number of 10⁸/n.

use super::assignment::balance;
use super::cholesky::{cholesky, gram, substitute};
use crate::integer::IntegerMatrix;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::{self, EXACT, GRAM_BITS, binary_exponent, vectorized};
use std::slice::from_mut;

/// The bound may need refining if the square of a pivot is below this many times its shift.
const LOOSE_PIVOT: f64 = 64.0;
/// The least order at which the Gram matrix is made in integers, with no scaling.
const EXACT_ROWS: usize = 64;
/// Columns are left unscaled only if at most one in this many is short.
const UNEVEN_SHARE: usize = 32;
/// A column is short if its largest entry has over this many bits fewer than that of the matrix.
const UNEVEN_BITS: i64 = 3;
/// The column scales come from [`balance`] if an entry has this many bits more than the mean.
const UNBALANCED_BITS: usize = 128;

/// A bound on |det A|, for a square matrix with no zero row or column.
pub struct DeterminantBound {
    /// |det A| < 2^this.
    pub bits: usize,
    /// R and its bound, kept for [`Self::refined`] if the shift has made some pivot much larger.
    first: Option<(Grid<f64>, Scaled)>,
}

impl DeterminantBound {
    pub fn new(a: &IntegerMatrix<'_>, cx: &Context<'_>) -> Result<Self> {
        let (is_scaled, (mut r, exponent)) = match exact_gram(a, cx)? {
            Some(gram) => (false, (gram, 0)),
            None => (true, scaled_gram(a, cx)?),
        };
        let n = a.rows();
        let shifts: Vec<f64> = (0..n).map(|i| shift(n) * r[(i, i)]).collect();
        let bound = factor(from_mut(&mut r), Scaled { mantissa: 1.0, exponent }, cx)?;
        let is_loose = (0..n).any(|i| r[(i, i)] * r[(i, i)] < LOOSE_PIVOT * shifts[i]);
        let bits = bound.map_or_else(|| a.hadamard_bits(), Scaled::bits);
        Ok(Self { bits, first: bound.filter(|_| is_scaled && is_loose).map(|bound| (r, bound)) })
    }

    /// A bound that was proven in another way.
    pub fn given(bits: usize) -> Self {
        Self { bits, first: None }
    }

    /// At twice the cost, a number of bits that is nearly exact up to a condition number of 10¹⁶/n^2.5.
    ///
    /// Substitution gives X̂ near X = R⁻ᵀB. Scaled by D, its residual is below 2n(n + 5)u ≤ c in norm
    /// provided ‖X̂‖²_F ≤ 2n, and RᵀR ⪰ c·D/4, so ‖X − X̂‖² ≤ 4c. Hence for any η > 0,
    /// XXᵀ ⪯ (1 + η)·(X̂X̂ᵀ + 4c/η), whose determinant is bounded as before.
    pub fn refined(&mut self, a: &IntegerMatrix<'_>, cx: &Context<'_>) -> Result<usize> {
        let (n, (mut x, exponent)) = (a.rows(), scaled(a, cx)?);
        let (r, first) = match self.first.take() {
            Some(kept) => kept,
            None => {
                let mut r = gram(x.block(), cx)?;
                let Some(first) = factor(from_mut(&mut r), Scaled { mantissa: 1.0, exponent }, cx)?
                else {
                    return Ok(self.bits);
                };
                (r, first)
            }
        };
        substitute(&r, &mut x, 0..n, cx)?;
        drop(r);
        let mut second = gram(x.block(), cx)?;
        let is_small = (0..n).map(|i| second[(i, i)]).sum::<f64>() < 1.9 * n as f64;
        // With η = 8/n, (1 + η)^(n/2) < e⁴ < 2⁶.
        (0..n).for_each(|i| second[(i, i)] += 0.51 * n as f64 * shift(n));
        let both =
            factor(from_mut(&mut second), Scaled { exponent: first.exponent + 6, ..first }, cx)?;
        Ok(both
            .filter(|_| is_small)
            .map_or(usize::MAX, Scaled::bits)
            .min(first.bits())
            .min(self.bits))
    }
}

/// The c of the module's proof: the diagonal of the Gram matrix is raised by this share.
fn shift(n: usize) -> f64 {
    3.0 * (n * (n + 4)) as f64 / EXACT
}

/// mantissa·2^exponent.
#[derive(Clone, Copy)]
pub(super) struct Scaled {
    mantissa: f64,
    exponent: i64,
}

impl Scaled {
    pub const ONE: Self = Self { mantissa: 1.0, exponent: 0 };

    /// The product with a number between 10⁻³⁰⁰ and 10³⁰⁰, rounded up.
    pub fn times(self, x: f64) -> Self {
        let product = (self.mantissa * x).next_up();
        let bits = binary_exponent(product);
        Self { mantissa: product * power_of_two(-bits), exponent: self.exponent + bits }
    }

    pub fn bits(self) -> usize {
        (self.exponent + binary_exponent(self.mantissa)).max(0) as usize
    }
}

/// BBᵀ, and log₂ of |det A / det B|.
fn scaled_gram(a: &IntegerMatrix<'_>, cx: &Context<'_>) -> Result<(Grid<f64>, i64)> {
    let (b, exponent) = scaled(a, cx)?;
    Ok((gram(b.block(), cx)?, exponent))
}

/// The upper triangle of AAᵀ, if the entries are short and the columns need no scaling. Then B = A
/// will do: its rows are within 2¹² of scaled ones, and scaling rows changes no rounding.
fn exact_gram(a: &IntegerMatrix<'_>, cx: &Context<'_>) -> Result<Option<Grid<f64>>> {
    let Some(small) = a.small().filter(|_| a.bits() <= GRAM_BITS && a.rows() >= EXACT_ROWS) else {
        return Ok(None);
    };
    let uneven = column_exponents(small).into_iter().filter(|e| e + UNEVEN_BITS < a.bits() as i64);
    if UNEVEN_SHARE * uneven.count() <= a.cols() {
        simd::short_gram(small.block(), cx)
    } else {
        Ok(None)
    }
}

/// The binary exponent of the largest entry in each column.
fn column_exponents(a: &Grid<f64>) -> Vec<i64> {
    let mut largest = vec![0; a.cols()];
    vectorized(
        #[inline(always)]
        || {
            for i in 0..a.rows() {
                let pairs = largest.iter_mut().zip(a.row(i));
                pairs.for_each(|(most, x)| *most = x.abs().to_bits().max(*most));
            }
        },
    );
    largest.into_iter().map(|bits| binary_exponent(f64::from_bits(bits))).collect()
}

/// Shifts and factors a Gram matrix, which is held as for [`cholesky`], and multiplies `bound` by
/// ∏ Rᵢᵢ, rounding up. `None` if a pivot fails.
pub(super) fn factor(
    strips: &mut [Grid<f64>],
    bound: Scaled,
    cx: &Context<'_>,
) -> Result<Option<Scaled>> {
    let share = shift(strips.iter().map(Grid::rows).sum());
    for strip in strips.iter_mut() {
        (0..strip.rows()).for_each(|i| strip[(i, i)] += share * strip[(i, i)]);
    }
    cholesky(strips, cx)?;
    let mut pivots = strips.iter().flat_map(|strip| (0..strip.rows()).map(|i| strip[(i, i)]));
    Ok(pivots.try_fold(bound, |bound, x| (x.is_normal() && x > 1e-100).then(|| bound.times(x))))
}

/// 2ᵉ for e ≤ 1023, and 0 below the normal range.
pub(super) fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023).max(0) as u64) << 52)
}

/// B, and log₂ of |det A / det B|.
fn scaled(a: &IntegerMatrix<'_>, cx: &Context<'_>) -> Result<(Grid<f64>, i64)> {
    let n = a.rows();
    if let Some(small) = a.small() {
        let mut exponents = column_exponents(small);
        let factors: Vec<f64> = exponents.iter().map(|&e| power_of_two(-e)).collect();
        let (mut b, total) = (cx.zeroed(n * n)?, exponents.iter().sum::<i64>());
        cx.for_each(
            n * n,
            b.chunks_mut(n).zip(&mut exponents).enumerate(),
            |(i, (row, exponent))| {
                vectorized(
                    #[inline(always)]
                    || {
                        let entries =
                            small.row(i).iter().zip(&factors).map(|(x, factor)| x * factor);
                        *exponent = binary_exponent(f64::from_bits(
                            entries.clone().fold(0, |most, x| x.abs().to_bits().max(most)),
                        ));
                        let scale = power_of_two(-*exponent);
                        row.iter_mut().zip(entries).for_each(|(to, x)| *to = x * scale);
                    },
                );
            },
        )?;
        return Ok((Grid::new(n, n, b), total + exponents.iter().sum::<i64>()));
    }
    let large = a.large().expect("small or large");
    let lengths = a.bit_lengths(cx)?;
    let bits = |i, j| lengths[(i, j)] as i64;
    let mut columns: Vec<i64> =
        (0..n).map(|j| (0..n).map(|i| bits(i, j)).max().unwrap_or(0)).collect();
    if a.bits() > lengths.cells().iter().sum::<usize>() / (n * n) + UNBALANCED_BITS {
        balance(&lengths, &mut columns, cx)?;
    }
    let row = |i| (0..n).filter(|&j| bits(i, j) > 0).map(|j| bits(i, j) - columns[j]).max();
    let rows: Vec<i64> = (0..n).map(|i| row(i).unwrap_or(0)).collect();
    let b = cx.grid(n, n, |i, j| {
        let exponent = (bits(i, j) - columns[j] - rows[i]).min(0);
        large[(i, j)].to_f64_exp().0 * power_of_two(exponent)
    })?;
    Ok((b, columns.iter().chain(&rows).sum()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::gmp;
    use crate::matrix::testing::{planted, random, seeded, two_to};
    use crate::{Algorithm, determinant};
    use rug::Integer;

    /// The bits by which the bound exceeds the determinant, which must not be negative.
    fn slack(a: &Grid<Integer>, cx: &Context<'_>) -> usize {
        let mut options = seeded(0);
        options.algorithm = Algorithm::Elimination;
        let actual = gmp::bits(&determinant(a.view().into(), &options).unwrap());
        let exact = IntegerMatrix::new(a.view(), cx).unwrap();
        let mut bound = DeterminantBound::new(&exact, cx).unwrap();
        // The first time it may use the factor that was kept.
        for _ in 0..2 {
            assert!((actual..=bound.bits).contains(&bound.refined(&exact, cx).unwrap()));
        }
        bound.bits.checked_sub(actual).expect("the bound is too low")
    }

    #[test]
    fn the_bound_is_tight_for_random_entries_of_any_length() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        for (n, bits) in
            [(1, 9), (2, 47), (7, 48), (9, 3000), (33, 54), (70, 4), (130, 8), (161, 12)]
        {
            assert!(slack(&random(n, n, bits, cx), cx) <= 1, "{n} {bits}");
        }
    }

    /// The determinants are powers of two, so that the least rounding down would show.
    #[test]
    fn the_bound_holds_when_it_is_attained_and_at_every_condition() {
        let options = seeded(2);
        let cx = &Context::new(&options);
        for (n, size) in [(32, 1), (EXACT_ROWS, 1), (EXACT_ROWS, 1 << (GRAM_BITS - 1))] {
            let sign = |i: usize, j: usize| 1 - 2 * ((i & j).count_ones() as i32 % 2);
            assert_eq!(slack(&Grid::from_fn(n, n, |i, j| (size * sign(i, j)).into()), cx), 0);
        }
        for round in 0..400 {
            let diagonal: Vec<_> = (0..2 + round % 11).map(|i| two_to(i * (round % 3))).collect();
            slack(&planted(&diagonal, round / 8, cx), cx);
        }
    }

    #[test]
    fn refining_reaches_a_worse_condition() {
        let options = seeded(4);
        let cx = &Context::new(&options);
        let a = planted(&vec![1.into(); 100], 9, cx);
        assert!(slack(&a, cx) > 40);
        let a = IntegerMatrix::new(a.view(), cx).unwrap();
        let mut bound = DeterminantBound::new(&a, cx).unwrap();
        assert!(bound.first.is_some() && bound.refined(&a, cx).unwrap() < 20);
    }

    #[test]
    fn entries_that_underflow_or_lose_bits_are_covered() {
        let options = seeded(3);
        let cx = &Context::new(&options);
        for bits in [20, 26, 27, 46, 52, 53, 54, 500, 1022, 1023, 1074, 1075, 5000] {
            let x = two_to(bits);
            let close = [x.clone() + 1, x.clone(), x.clone(), x.clone() - 1];
            let graded = [x.clone(), 1.into(), 1.into(), 0.into()];
            let hidden = [x.clone(), x.clone() + 1, x.clone(), x.clone() - 1];
            for cells in [close, graded, hidden] {
                slack(&Grid::from_vec(2, 2, cells.to_vec()), cx);
            }
        }
    }
}
