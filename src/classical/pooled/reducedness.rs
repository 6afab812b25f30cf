//! A proof in doubles that a few rows are LLL-reduced: their Gram–Schmidt coefficients are worked
//! out with a running bound on each error.

/// The most rows.
pub const ROWS: usize = 16;
/// No entry is longer, so no inner product passes 2⁸⁰⁰. No radius is then below 2⁻⁸⁶⁰, against which
/// an underflow is nothing.
pub const MOST_BITS: usize = 384;
const ETA: f64 = 0.51;
const UNIT: f64 = f64::EPSILON / 2.0;
/// Covers the rounding of the bounds themselves, in rows of under 2³⁰ entries, and the distance from
/// a decimal δ or η to its double.
const SLACK: f64 = 1.0 + 1.0 / (1 << 20) as f64;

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

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; 4];
    let ((a_runs, a_rest), (b_runs, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    for (a, b) in a_runs.iter().zip(b_runs) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    let start = (sums[0] + sums[2]) + (sums[1] + sums[3]);
    a_rest.iter().zip(b_rest).fold(start, |sum, (x, y)| sum + x * y)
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
    #[inline(always)]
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
