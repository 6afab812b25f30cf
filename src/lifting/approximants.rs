//! Simultaneous rational approximation of a small p-adic matrix P, a digit at a time.
//!
//! The pairs (D, N) with N ≡ D·P (mod pᵗ) form a lattice, whose basis is kept reduced by LLL in
//! doubles. Once t is large enough, the pairs with N = D·P over the rationals stand out as far
//! shorter than the rest. Nothing here is trusted: the caller proves what it finds.

use crate::base::gmp::bits;
use crate::kernel::Modulus;
use rug::{Assign, Integer};
use std::array::from_fn;

/// The side of P.
pub const SIDE: usize = 4;
const RANK: usize = 2 * SIDE;
/// The exact pairs must be this much shorter than any other.
const GAP: f64 = 1024.0;
const MOST_SWAPS: usize = 5000;

type Square = [[f64; RANK]; RANK];

/// Each row is D, N and E = (D·P − N)/pᵗ, for the digits of P so far.
pub struct Approximants {
    prime: Modulus,
    rows: Vec<[Integer; 3 * SIDE]>,
    spare: Vec<[Integer; 3 * SIDE]>,
}

pub enum Progress {
    Open,
    Found,
    /// Doubles did not suffice.
    Lost,
}

impl Approximants {
    pub fn new(prime: Modulus) -> Self {
        let entry = |i, j| if i >= SIDE && j == i + SIDE { -1 } else { i32::from(i == j) };
        let rows: Vec<_> = (0..RANK).map(|i| from_fn(|j| entry(i, j).into())).collect();
        Self { prime, spare: rows.clone(), rows }
    }

    /// The D of the shortest pairs.
    pub fn denominators(&self) -> [[Integer; SIDE]; SIDE] {
        from_fn(|i| from_fn(|j| self.rows[i][j].clone()))
    }

    /// The longest entry in those pairs.
    pub fn bits(&self) -> usize {
        self.rows[..SIDE].iter().flat_map(|row| &row[..RANK]).map(bits).max().unwrap_or(0)
    }

    /// Takes in the next digit of P, which need not be reduced.
    pub fn push(&mut self, digit: &[[i64; SIDE]; SIDE]) -> Progress {
        let p = self.prime;
        for row in &mut self.rows {
            let (pair, errors) = row.split_at_mut(RANK);
            for (d, digits) in pair.iter().zip(digit) {
                errors.iter_mut().zip(digits).for_each(|(e, &x)| *e += d * x);
            }
        }
        let top = self.rows.iter().flat_map(|row| &row[..RANK]).map(bits).max().unwrap_or(0) as i32;
        let scaled = |(mantissa, exponent): (f64, u32)| mantissa * 2f64.powi(exponent as i32 - top);
        let basis: Square = from_fn(|i| from_fn(|j| scaled(self.rows[i][j].to_f64_exp())));
        let mut change: Square = from_fn(|i| from_fn(|j| f64::from(i == j)));
        let mut lower = basis;
        for column in RANK..3 * SIDE {
            let errors: [f64; RANK] = from_fn(|i| p.residue(&self.rows[i][column]));
            // Eight products of residues are exact.
            let errors = change.map(|row| p.reduce(dot(&row.map(|u| p.reduce(u)), &errors)));
            lower = triangular(
                change.map(|row| from_fn(|j| (0..RANK).map(|l| row[l] * basis[l][j]).sum())),
            );
            if let Some(pivot) = errors.iter().position(|&e| e != 0.0) {
                let inverse = p.invert(errors[pivot]).expect("a prime");
                for rows in [&mut lower, &mut change] {
                    (pivot + 1..RANK)
                        .for_each(|i| subtract(rows, i, p.reduce(errors[i] * inverse), pivot));
                    rows[pivot] = rows[pivot].map(|x| x * p.float());
                }
            }
            if !reduce(&mut lower, &mut change)
                || !change.as_flattened().iter().all(|u| u.abs() < 1e14)
            {
                return Progress::Lost;
            }
        }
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

fn dot(a: &[f64; RANK], b: &[f64; RANK]) -> f64 {
    let products: [f64; SIDE] = from_fn(|j| a[j] * b[j] + a[j + SIDE] * b[j + SIDE]);
    products.iter().sum()
}

#[inline(always)]
fn subtract(rows: &mut Square, i: usize, factor: f64, other: usize) {
    let other = rows[other];
    rows[i] = from_fn(|j| rows[i][j] - factor * other[j]);
}

/// The rows in an orthonormal basis that makes them lower triangular.
fn triangular(mut rows: Square) -> Square {
    let mut lower = [[0.0; RANK]; RANK];
    for j in 0..RANK {
        lower[j][j] = dot(&rows[j], &rows[j]).sqrt();
        rows[j] = rows[j].map(|x| x / lower[j][j]);
        for i in j + 1..RANK {
            lower[i][j] = dot(&rows[i], &rows[j]);
            subtract(&mut rows, i, lower[i][j], j);
        }
    }
    lower
}

/// LLL on a lower triangular basis, which Givens rotations keep so. False if it does not end.
fn reduce(lower: &mut Square, change: &mut Square) -> bool {
    crate::kernel::vectorized(
        #[inline(always)]
        || {
            let (mut k, mut swaps) = (1, 0);
            while k < RANK && swaps < MOST_SWAPS {
                for j in (0..k).rev() {
                    if 2.0 * lower[k][j].abs() > lower[j][j].abs() {
                        let factor = (lower[k][j] / lower[j][j]).round_ties_even();
                        subtract(lower, k, factor, j);
                        subtract(change, k, factor, j);
                    }
                }
                let (a, b) = (lower[k][k - 1], lower[k][k]);
                if a * a + b * b >= 0.6 * lower[k - 1][k - 1] * lower[k - 1][k - 1] {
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
        },
    )
}
