//! A proof in doubles that a few rows are LLL-reduced: their Gram–Schmidt coefficients are worked
//! out with a running bound on each error.

use super::certificate::{ETA, SLACK};
use super::floats::{UNIT, dot};

/// The most rows.
pub const ROWS: usize = 16;
/// No entry is longer, so no inner product passes 2⁸⁰⁰. No radius is then below 2⁻⁸⁶⁰, against which
/// an underflow is nothing.
pub const MOST_BITS: usize = 384;

/// A number within `radius` of `middle`.
#[derive(Clone, Copy, Default)]
struct Ball {
    middle: f64,
    radius: f64,
}

impl Ball {
    fn least(self) -> f64 {
        (self.middle.abs() - self.radius).max(0.0)
    }

    fn most(self) -> f64 {
        self.middle.abs() + self.radius
    }

    /// x − a·b, which rounds twice.
    fn less_product(self, a: Self, b: Self) -> Self {
        let product = a.middle * b.middle;
        let rounding = 2.0 * UNIT * (self.middle.abs() + product.abs());
        let radius = self.radius + a.most() * b.radius + a.radius * b.middle.abs() + rounding;
        Self { middle: self.middle - product, radius: radius * SLACK }
    }

    /// For a divisor whose radius is at most half of it.
    fn over(self, by: Self) -> Self {
        let middle = self.middle / by.middle;
        let radius = (self.radius + middle.abs() * by.radius) / by.least() + UNIT * middle.abs();
        Self { middle, radius: radius * SLACK }
    }
}

/// An inner product, and a bound on its error.
#[derive(Clone, Copy)]
pub struct Product {
    pub value: f64,
    pub error: f64,
}

impl Product {
    /// Of integer rows whose entries are within 4 units of rounding here, and whose lengths multiply to
    /// `lengths`. By Cauchy and Schwarz: 8 units for the entries, and one for each term.
    #[inline]
    pub fn of_rounded(a: &[f64], b: &[f64], lengths: f64) -> Self {
        Self { value: dot(a, b), error: (a.len() + 10) as f64 * UNIT * SLACK * lengths }
    }

    /// From an exact one that is within 4 units of rounding.
    pub fn of_exact(value: f64) -> Self {
        Self { value, error: (value.abs() + 1.0) * 5.0 * UNIT }
    }
}

/// Whether `count` nonzero integer rows with these inner products are sure to be reduced, with η = 0.51.
pub fn proves_reduced<E>(
    count: usize,
    mut gram: impl FnMut(usize, usize) -> Result<Product, E>,
    delta: f64,
) -> Result<bool, E> {
    // Row i of the coefficients starts at i·(i − 1)/2.
    let mut mu = [Ball::default(); ROWS * (ROWS - 1) / 2];
    let (mut squares, mut products) = ([Ball::default(); ROWS], [Ball::default(); ROWS]);
    let start = |i: usize| (i * i - i) / 2;
    for i in 0..count {
        for j in 0..=i {
            let Product { value, error } = gram(i, j)?;
            let gram = Ball { middle: value, radius: error };
            products[j] = (0..j).fold(gram, |x, l| x.less_product(mu[start(j) + l], products[l]));
            if j < i {
                mu[start(i) + j] = products[j].over(squares[j]);
            }
        }
        let own = &mu[start(i)..][..i];
        squares[i] = products[i];
        let is_ordered = own.last().is_none_or(|last| {
            let gain = last.least() * last.least() * squares[i - 1].least();
            delta * squares[i - 1].most() * SLACK <= squares[i].least() + gain
        });
        let is_short = own.iter().all(|mu| mu.most() * SLACK <= ETA);
        if !(is_short && is_ordered && squares[i].middle >= 2.0 * squares[i].radius) {
            return Ok(false);
        }
    }
    Ok(true)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::grid;
    use rug::Integer;

    #[test]
    fn the_proof_of_reducedness_draws_its_lines_where_they_are() {
        let proves = |rows: [[i64; 2]; 2], delta| {
            let rows = grid(&rows).map(Integer::to_f64);
            let length = |i| dot(rows.row(i), rows.row(i)).sqrt();
            let gram = |i, j| {
                Ok::<_, ()>(Product::of_rounded(rows.row(i), rows.row(j), length(i) * length(j)))
            };
            proves_reduced(2, gram, delta) == Ok(true)
        };
        let long = 100_000_000;
        assert!(proves([[long, 0], [50_999_000, long]], 0.99));
        assert!(!proves([[long, 0], [51_000_001, long]], 0.99));
        assert!(proves([[long, 0], [0, 90_001_000]], 0.81));
        assert!(!proves([[long, 0], [0, 89_999_999]], 0.81));
        assert!(!proves([[2, 4], [1, 2]], 0.3));
        // The doubles give μ = 0, but the entries that they stand for may give any.
        assert!(!proves([[1, 1], [1 << 60, -1 << 60]], 0.99));
    }
}
