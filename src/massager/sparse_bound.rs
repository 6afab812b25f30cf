//! A proven upper bound on |det A|, for a sparse matrix.
//!
//! Gaussian elimination in [balls](super::ball) takes large pivots in light columns, for as long as
//! that saves time. Then |det A| is the product of the pivots and |det S|, for the Schur complement
//! S, which is still sparse. With its rows scaled by powers of two, write S = B + E for the middles B.
//! For its order k, and the columns Eⱼ of E,
//!
//! SᵀS ⪯ (1 + 1/k)·(BᵀB + k·EᵀE) and EᵀE ⪯ k·diag(‖Eⱼ‖²).
//!
//! So |det S|² ≤ e·det(BᵀB + k²·diag(‖Eⱼ‖²)), and [`super::determinant_bound`] bounds that.

use super::ball::{Ball, HUGE};
use super::determinant_bound::{Scaled, factor, power_of_two};
use super::sparse_gram::{Term, gram_of_columns, row_time};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::binary_exponent;

/// A round of pivots looks at one column in this many, the lightest.
const ROUND: usize = 32;
/// A pivot is at least this share of the largest entry in its column.
const LARGE: f64 = 0.3;
/// The nanoseconds that a pivot takes for each entry of a row that it changes.
const ENTRY_TIME: usize = 2;
/// The Cholesky factor of order k takes k³ nanoseconds over this.
const CHOLESKY_SPEED: usize = 200;
/// Added to the diagonal of BᵀB, whose entries are at most k. It dwarfs all that can underflow.
const FLOOR: f64 = 1e-60;

type Row = Buffer<(u32, Ball)>;

/// A b with |det A| < 2ᵇ for the square matrix with these rows, unless that would take more than
/// `most_time` nanoseconds.
pub fn determinant_bits(
    rows: impl Iterator<Item = impl Iterator<Item = Term>>,
    most_time: usize,
    cx: &Context<'_>,
) -> Result<Option<usize>> {
    let balls = rows.map(|row| cx.collect(row.map(|(j, x)| (j, Ball::integer(x)))));
    let mut run = Elimination::new(cx.try_collect(balls)?, cx)?;
    let mut best = usize::MAX;
    // The time in all, if the elimination ends here, falls from round to round and then rises.
    while run.time.saturating_add(run.dense_time()) < best && run.time < most_time {
        best = run.time + run.dense_time();
        run.round(cx)?;
    }
    if run.time.saturating_add(run.dense_time()) > most_time {
        return Ok(None);
    }
    let Some((mut gram, product)) = run.into_gram(cx)? else { return Ok(None) };
    // √e < 2.
    Ok(factor(&mut gram, product.times(2.0), cx)?.map(Scaled::bits))
}

struct Elimination {
    /// Their entries are in any order. A row is empty once it has had its pivot.
    rows: Buffer<Row>,
    open_rows: Buffer<u32>,
    open_cols: Buffer<u32>,
    /// The rows that each column has had an entry in, and the number of those that still have one.
    columns: Buffer<Buffer<u32>>,
    weights: Buffer<u32>,
    is_done: Buffer<bool>,
    /// The row of the present pivot, written out.
    source: Buffer<Ball>,
    /// For each column, the `time` of the last change to a row that had an entry there.
    met: Buffer<usize>,
    /// A bound on the size of the product of the pivots.
    product: Scaled,
    /// The nanoseconds so far. They also tell the changes of rows apart.
    time: usize,
}

impl Elimination {
    fn new(rows: Buffer<Row>, cx: &Context<'_>) -> Result<Self> {
        let n = rows.len();
        let mut columns = cx.collect((0..n).map(|_| Buffer::default()))?;
        for (i, row) in (0..).zip(&rows) {
            row.iter().try_for_each(|&(j, _)| columns[j as usize].push(i, cx))?;
            cx.spend(10 * row.len())?;
        }
        Ok(Self {
            rows,
            open_rows: cx.collect(0..n as u32)?,
            open_cols: cx.collect(0..n as u32)?,
            weights: cx.collect(columns.iter().map(|column| column.len() as u32))?,
            columns,
            is_done: cx.zeroed(n)?,
            source: cx.filled(n, Ball::default())?,
            met: cx.zeroed(n)?,
            product: Scaled::ONE,
            time: 0,
        })
    }

    /// The nanoseconds that BᵀB and its factor would take now.
    fn dense_time(&self) -> usize {
        let k = self.open_rows.len();
        let rows = self.open_rows.iter().map(|&i| row_time(self.rows[i as usize].len(), k));
        rows.fold(k.saturating_pow(3) / CHOLESKY_SPEED, usize::saturating_add)
    }

    /// Takes pivots in the lightest columns, but not in those that grow heavier meanwhile.
    fn round(&mut self, cx: &Context<'_>) -> Result<()> {
        let mut cols = std::mem::take(&mut self.open_cols);
        cols.sort_unstable_by_key(|&j| (self.weights[j as usize], j));
        let light = &cols[..cols.len().div_ceil(ROUND)];
        let most = light.last().map_or(0, |&j| self.weights[j as usize]);
        for (place, &j) in cols.iter().enumerate() {
            let is_due = place < light.len() && self.weights[j as usize] <= most;
            if !(is_due && self.pivot(j, cx)?) {
                self.open_cols.push(j, cx)?;
            }
        }
        self.open_rows.retain(|i| !self.is_done[*i as usize]);
        self.time += 15 * cols.len();
        Ok(())
    }

    /// Clears column `j` by the shortest row that has a large and sharp entry there, if any has.
    fn pivot(&mut self, j: u32, cx: &Context<'_>) -> Result<bool> {
        let find = |&i: &u32| {
            let row = &self.rows[i as usize];
            row.iter().position(|term| term.0 == j).map(|place| (i as usize, place, row[place].1))
        };
        let column = cx.collect(self.columns[j as usize].iter().filter_map(find))?;
        let least = LARGE * column.iter().fold(0.0, |most, (.., x)| x.middle.abs().max(most));
        let fit = column.iter().filter(|(.., x)| x.middle.abs() >= least && x.is_sharp());
        let Some(&(own, _, pivot)) = fit.min_by_key(|(i, ..)| self.rows[*i].len()) else {
            return Ok(false);
        };
        for &(i, place, _) in &column {
            self.rows[i].swap_remove(place);
        }
        let source = std::mem::take(&mut self.rows[own]);
        (self.is_done[own], self.columns[j as usize]) = (true, Buffer::default());
        self.product = self.product.times(pivot.most());
        for &(k, x) in &source {
            self.source[k as usize] = x;
            self.weights[k as usize] -= 1;
        }
        for &(i, _, x) in column.iter().filter(|(i, ..)| *i != own) {
            self.subtract(i, x.over(pivot), &source, cx)?;
        }
        source.iter().for_each(|&(k, _)| self.source[k as usize] = Ball::default());
        Ok(true)
    }

    /// Subtracts a multiple of the pivot's row from row `i`.
    fn subtract(&mut self, i: usize, factor: Ball, source: &Row, cx: &Context<'_>) -> Result<()> {
        let (row, written_out, met) = (&mut self.rows[i], &self.source[..], &mut self.met[..]);
        let time = ENTRY_TIME * (row.len() + source.len() / 2 + 10);
        let now = self.time + time;
        for (k, x) in row.iter_mut() {
            (*x, met[*k as usize]) = (x.less_product(factor, written_out[*k as usize]), now);
        }
        for &(k, y) in source.iter().filter(|(k, _)| met[*k as usize] != now) {
            row.push((k, Ball::default().less_product(factor, y)), cx)?;
            self.columns[k as usize].push(i as u32, cx)?;
            self.weights[k as usize] += 1;
        }
        self.time = now;
        cx.spend(time)
    }

    /// The upper triangle of the module's BᵀB + k²·diag(‖Eⱼ‖²), and a bound on |det A / det S|.
    fn into_gram(mut self, cx: &Context<'_>) -> Result<Option<(Buffer<Grid<f64>>, Scaled)>> {
        let (k, mut indices) = (self.open_cols.len(), cx.zeroed::<u32>(self.rows.len())?);
        (0..).zip(&self.open_cols).for_each(|(index, &j)| indices[j as usize] = index);
        let (mut errors, mut b) = (cx.zeroed::<f64>(k)?, cx.buffer(k)?);
        for &i in &self.open_rows {
            let row = std::mem::take(&mut self.rows[i as usize]);
            if !row.iter().all(|(_, x)| x.most() < HUGE) {
                return Ok(None);
            }
            let largest = row.iter().map(|(_, x)| x.most()).fold(1.0 / HUGE, f64::max);
            let scale = power_of_two(-binary_exponent(largest));
            self.product = self.product.times(1.0 / scale);
            let mut terms = cx.collect(row.iter().map(|&(j, x)| {
                errors[indices[j as usize] as usize] += (x.radius * scale).powi(2);
                (indices[j as usize], x.middle * scale)
            }))?;
            terms.sort_unstable_by_key(|term| term.0);
            b.push_reserved(terms);
            cx.spend(30 * row.len())?;
        }
        let mut gram = gram_of_columns(&b, cx)?;
        // The factor 1.01 covers the rounding of these sums.
        for strip in &mut gram {
            let errors = errors[k - strip.cols()..][..strip.rows()].iter().enumerate();
            errors.for_each(|(j, error)| strip[(j, j)] += 1.01 * (k * k) as f64 * error + FLOOR);
        }
        Ok(Some((gram, self.product)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::gmp::bits;
    use crate::matrix::oracle;
    use crate::matrix::samples::Samples;
    use crate::matrix::testing::{planted, seeded, two_to};
    use rug::Integer;

    fn bound(a: &Grid<Integer>, most_time: usize, cx: &Context<'_>) -> Option<usize> {
        let row = |i| (0..).zip(a.row(i)).filter(|(_, x)| **x != 0).map(|(j, x)| (j, x.to_f64()));
        determinant_bits((0..a.rows()).map(row), most_time, cx).unwrap()
    }

    #[test]
    fn the_bound_is_tight_for_most_random_matrices_unless_it_lacks_the_time() {
        let options = seeded(1);
        let (cx, mut tight) = (&Context::new(&options), 0);
        for round in 0..40 {
            let mut a = Samples(cx).sparse(1 + 2 * round, 1 + 2 * round, 3, [2, 5, 12][round % 3]);
            (0..a.rows()).for_each(|i| a[(i, i)] += 1 + cx.random_below(9));
            let (actual, found) = (bits(&oracle::determinant(a.view())), bound(&a, usize::MAX, cx));
            assert!(found >= Some(actual), "{round}");
            tight += usize::from(found < Some(actual + 4));
            assert_eq!(bound(&a, 0, cx).filter(|_| round > 9), None);
        }
        assert!(tight >= 30, "{tight}");
    }

    /// The determinants are powers of two, so that the least rounding down would show. The matrices
    /// go from diagonal to so ill-conditioned that the middles of the balls are wrong in every digit.
    #[test]
    fn the_bound_holds_at_every_condition() {
        let options = seeded(2);
        let cx = &Context::new(&options);
        for round in 0..300 {
            let diagonal: Vec<_> = (0..2 + round % 41).map(|i| two_to(i % 3)).collect();
            let a = planted(&diagonal, round / 10, cx);
            if a.cells().iter().all(|x| bits(x) <= 52) {
                let actual = bits(&diagonal.iter().product());
                assert!(bound(&a, usize::MAX, cx).unwrap() >= actual, "{round}");
            }
        }
    }

    #[test]
    fn an_overflow_gives_no_bound() {
        let options = seeded(4);
        let cx = &Context::new(&options);
        let run = |x: f64| {
            let rows = [[(0, 1.0), (1, x)], [(0, -1.0), (1, x)]].map(IntoIterator::into_iter);
            determinant_bits(rows.into_iter(), usize::MAX, cx).unwrap()
        };
        assert!(run(HUGE / 4.0) >= Some(498));
        assert_eq!([HUGE, f64::MAX / 3.0, f64::MAX].map(run), [None; 3]);
    }

    /// The determinant is −1, and the second pivot is smaller than its rounding error.
    #[test]
    fn a_complement_that_is_lost_in_rounding_is_covered_by_its_radius() {
        let options = seeded(3);
        let cx = &Context::new(&options);
        for length in 27..52 {
            let a = Grid::from_fn(2, 2, |i, j| two_to(length) + 1 - i - j);
            assert!(bound(&a, usize::MAX, cx).unwrap() >= 1);
        }
    }
}
