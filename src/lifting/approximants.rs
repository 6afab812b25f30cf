//! Simultaneous rational approximation of a small p-adic matrix P, a digit at a time.
//!
//! The pairs (D, N) with N ≡ D·P (mod Xᵗ) form a lattice, whose basis is kept reduced by LLL in
//! doubles. Once t is large enough, the pairs with N = D·P over the rationals stand out as far
//! shorter than the rest. Nothing here is trusted: the caller proves what it finds.

use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::{DoubleModulus, vectorized};
use rug::{Assign, Integer};
use std::array::from_fn;

/// The exact pairs must be this much shorter than any other.
const GAP: f64 = 1024.0;
const MOST_SWAPS: usize = 5000;

type Square<const RANK: usize> = [[f64; RANK]; RANK];

/// The basis of pairs for a P of order `SIDE`, where `RANK` is twice that. Each row holds D, N and the
/// error E = (D·P − N)/Xᵗ, for the digits of P so far.
pub struct Approximants<const SIDE: usize, const RANK: usize> {
    rows: Vec<Vec<Integer>>,
    spare: Vec<Vec<Integer>>,
}

pub enum Progress {
    Open,
    Found,
    /// Doubles did not suffice.
    Lost,
}

impl<const SIDE: usize, const RANK: usize> Approximants<SIDE, RANK> {
    pub fn new() -> Self {
        let entry = |i, j| if i >= SIDE && j == i + SIDE { -1 } else { i32::from(i == j) };
        let row = |i| (0..3 * SIDE).map(|j| entry(i, j).into()).collect();
        let rows: Vec<_> = (0..RANK).map(row).collect();
        Self { spare: rows.clone(), rows }
    }

    /// The D of the shortest pairs.
    pub fn denominators(&self, cx: &Context<'_>) -> Result<Grid<Integer>> {
        cx.grid(SIDE, SIDE, |i, j| self.rows[i][j].clone())
    }

    /// The bits of the longest entry in the shortest pairs.
    pub fn bits(&self) -> usize {
        self.rows[..SIDE].iter().flat_map(|row| &row[..RANK]).map(bits).max().unwrap_or(0)
    }

    /// Takes in the next digit of P, which need not be reduced. Its base is the product of the primes.
    pub fn push(&mut self, digit: &[[Integer; SIDE]; SIDE], primes: &[DoubleModulus]) -> Progress {
        for row in &mut self.rows {
            let (pair, errors) = row.split_at_mut(RANK);
            for (d, digits) in pair.iter().zip(digit) {
                errors.iter_mut().zip(digits).for_each(|(e, x)| *e += d * x);
            }
        }
        let mut outcomes = primes.iter().map(|&p| self.divide(p));
        outcomes.find(|outcome| !matches!(outcome, Progress::Open)).unwrap_or(Progress::Open)
    }

    /// Passes to the pairs whose errors this prime divides, and divides those.
    fn divide(&mut self, p: DoubleModulus) -> Progress {
        let top = self.rows.iter().flat_map(|row| &row[..RANK]).map(bits).max().unwrap_or(0) as i32;
        let scaled = |(mantissa, exponent): (f64, u32)| mantissa * 2f64.powi(exponent as i32 - top);
        let basis: Square<RANK> = from_fn(|i| from_fn(|j| scaled(self.rows[i][j].to_f64_exp())));
        let errors: [_; SIDE] = from_fn(|j| from_fn(|i| p.residue(&self.rows[i][RANK + j])));
        let Some((lower, change)) = vectorized(
            #[inline(always)]
            || clear(&basis, &errors, p),
        ) else {
            return Progress::Lost;
        };
        for (new, factors) in self.spare.iter_mut().zip(&change) {
            for (j, x) in new.iter_mut().enumerate() {
                x.assign(&self.rows[0][j] * factors[0] as i64);
                (1..RANK).for_each(|l| *x += &self.rows[l][j] * factors[l] as i64);
            }
            new[RANK..].iter_mut().for_each(|e| *e /= p.get());
        }
        std::mem::swap(&mut self.rows, &mut self.spare);
        let longest = lower[..SIDE].iter().map(|row| dot(row, row)).fold(0.0, f64::max).sqrt();
        if (SIDE..RANK).all(|i| lower[i][i].abs() > GAP * longest) {
            Progress::Found
        } else {
            Progress::Open
        }
    }
}

/// A reduced basis of the pairs whose errors vanish modulo p, in triangular form, and the change of
/// basis that leads to it. `None` if doubles do not suffice.
#[inline(always)]
fn clear<const RANK: usize>(
    basis: &Square<RANK>,
    errors: &[[f64; RANK]],
    p: DoubleModulus,
) -> Option<(Square<RANK>, Square<RANK>)> {
    let (mut change, mut lower): (Square<RANK>, _) =
        (from_fn(|i| from_fn(|j| f64::from(i == j))), *basis);
    for column in errors {
        let (mut errors, mut rows) = ([0.0; RANK], [[0.0; RANK]; RANK]);
        for (i, factors) in change.iter().enumerate() {
            // Sixteen products of residues are exact.
            errors[i] = p.reduce(dot(&factors.map(|u| p.reduce(u)), column));
            for (&factor, row) in factors.iter().zip(basis) {
                subtract(&mut rows[i], -factor, row);
            }
        }
        lower = triangular(rows);
        if let Some(pivot) = errors.iter().position(|&e| e != 0.0) {
            let inverse = p.invert(errors[pivot]).expect("a prime");
            for rows in [&mut lower, &mut change] {
                let top = rows[pivot];
                for i in pivot + 1..RANK {
                    subtract(&mut rows[i], p.reduce(errors[i] * inverse), &top);
                }
                rows[pivot] = top.map(|x| x * p.float());
            }
        }
        let is_exact = |change: &Square<RANK>| change.as_flattened().iter().all(|u| u.abs() < 1e14);
        if !reduce(&mut lower, &mut change) || !is_exact(&change) {
            return None;
        }
    }
    Some((lower, change))
}

#[inline(always)]
fn dot<const RANK: usize>(a: &[f64; RANK], b: &[f64; RANK]) -> f64 {
    let mut sums = [0.0; 4];
    for (a, b) in a.as_chunks::<4>().0.iter().zip(b.as_chunks::<4>().0) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3])
}

#[inline(always)]
fn subtract<const RANK: usize>(row: &mut [f64; RANK], factor: f64, other: &[f64; RANK]) {
    let other = *other;
    (0..RANK).for_each(|j| row[j] -= factor * other[j]);
}

/// The rows in an orthonormal basis that makes them lower triangular.
#[inline(always)]
fn triangular<const RANK: usize>(mut rows: Square<RANK>) -> Square<RANK> {
    let mut lower = [[0.0; RANK]; RANK];
    for j in 0..RANK {
        lower[j][j] = dot(&rows[j], &rows[j]).sqrt();
        let scale = 1.0 / lower[j][j];
        let unit = rows[j].map(|x| x * scale);
        for i in j + 1..RANK {
            lower[i][j] = dot(&rows[i], &unit);
            subtract(&mut rows[i], lower[i][j], &unit);
        }
    }
    lower
}

/// LLL on a lower triangular basis, which Givens rotations keep so. False if it does not end.
#[inline(always)]
fn reduce<const RANK: usize>(lower: &mut Square<RANK>, change: &mut Square<RANK>) -> bool {
    let (mut k, mut swaps) = (1, 0);
    while k < RANK && swaps < MOST_SWAPS {
        shorten(lower, change, k, k - 1);
        let (a, b) = (lower[k][k - 1], lower[k][k]);
        if a * a + b * b >= 0.6 * lower[k - 1][k - 1] * lower[k - 1][k - 1] {
            for j in (0..k - 1).rev() {
                if lower[k][j].abs() > 2.0 * lower[j][j].abs() {
                    shorten(lower, change, k, j);
                }
            }
            k += 1;
            continue;
        }
        lower.swap(k - 1, k);
        change.swap(k - 1, k);
        let scale = 1.0 / (a * a + b * b).sqrt();
        for row in &mut lower[k - 1..] {
            let (x, y) = (row[k - 1], row[k]);
            (row[k - 1], row[k]) = ((a * x + b * y) * scale, (a * y - b * x) * scale);
        }
        (k, swaps) = (k.max(2) - 1, swaps + 1);
    }
    k == RANK
}

/// Takes the nearest multiple of row j from row k.
#[inline(always)]
fn shorten<const RANK: usize>(
    lower: &mut Square<RANK>,
    change: &mut Square<RANK>,
    k: usize,
    j: usize,
) {
    let factor = (lower[k][j] / lower[j][j]).round_ties_even();
    for rows in [lower, change] {
        let other = rows[j];
        subtract(&mut rows[k], factor, &other);
    }
}
