//! A proof in doubles that a few rows are LLL-reduced: their Gram–Schmidt coefficients are worked
//! out with a running bound on each error.

/// The most rows.
pub const ROWS: usize = 16;
/// No entry is longer, so no inner product passes 2⁹¹⁰. No radius is then below 2⁻⁶⁰⁰, against which
/// an underflow is nothing.
pub const MOST_BITS: usize = 448;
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

/// Whether `count` nonzero integer rows are sure to be reduced, with η = 0.51. `row` gives each with
/// its entries within 4 units of rounding.
pub fn proves_reduced<'a>(count: usize, row: impl Fn(usize) -> &'a [f64], delta: f64) -> bool {
    // Row i of the coefficients starts at i·(i − 1)/2.
    let mut mu = [Ball::default(); ROWS * (ROWS - 1) / 2];
    let (mut lengths, mut squares, mut products) =
        ([0.0; ROWS], [Ball::default(); ROWS], [Ball::default(); ROWS]);
    let start = |i: usize| (i * i - i) / 2;
    for i in 0..count {
        let square = dot(row(i), row(i));
        lengths[i] = square.sqrt();
        // By Cauchy and Schwarz: 8 units for the entries, and one for each term.
        let error = (row(i).len() + 10) as f64 * UNIT * SLACK * lengths[i];
        for j in 0..=i {
            let middle = if j == i { square } else { dot(row(i), row(j)) };
            let gram = Ball { middle, radius: error * lengths[j] };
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
            return false;
        }
    }
    true
}
