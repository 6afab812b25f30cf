//! LLL for a few rows, after Schnorr and Euchner. Doubles steer, the rows stay exact, and
//! [`super::reducedness`] has the last word.

use super::number::Number;
use super::pool::{Pool, with_pool};
use super::reducedness::{MOST_BITS, Product, ROWS, dot, proves_reduced};
use super::table::Table;
use crate::classical::budget::{Limit, Limited, Stop, settled};
use crate::matrix::answers::Reduced;
use crate::matrix::dense::DenseView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;

/// A row is reduced again if a coefficient is above this.
const ETA: f64 = 0.505;
/// A multiple of up to this size leaves the other coefficients precise enough to go on with.
const HARMLESS: f64 = 64.0;
/// A row is long if it is this many times another.
const UNEVEN: f64 = (1 << 24) as f64;

struct Basis<'p> {
    /// The rows, each followed by its row of the transform if that is wanted.
    table: Table<'p>,
    cols: usize,
    /// The same rows in doubles, each followed by its length.
    rounded: Buffer<f64>,
    /// The rows of the table that are in the basis, in their order.
    order: [usize; ROWS],
    count: usize,
    /// The Gram–Schmidt coefficients and squared lengths of those that are reduced.
    mu: [[f64; ROWS]; ROWS],
    squares: [f64; ROWS],
    factor: Number<'p>,
    /// The work that is left. That on the transform is not counted, or it could change the basis.
    work: usize,
}

/// `None` if a row meets [`ROWS`] independent ones, doubles do not suffice, or it takes over `work`.
pub fn lll(
    a: DenseView,
    with_transform: bool,
    work: usize,
    cx: &Context,
) -> Result<Option<Reduced>> {
    let (m, n, delta) = (a.rows(), a.cols(), cx.lll_delta());
    // Reducing a little further than is promised leaves the proof room for its errors.
    let stronger = delta + (1.0 - delta) / 10.0;
    cx.use_floats();
    settled(with_pool(Limit::NONE, cx, |pool| {
        let mut basis = Basis {
            table: Table::new(m, n + if with_transform { m } else { 0 }, pool)?,
            cols: n,
            rounded: cx.zeroed(m * (n + 1))?,
            order: [0; ROWS],
            count: 0,
            mu: [[0.0; ROWS]; ROWS],
            squares: [0.0; ROWS],
            factor: Number::default(),
            work,
        };
        for i in 0..m {
            basis.table.extend(i + 1, pool)?;
            basis.table.read(i, a, i, pool)?;
            if with_transform {
                basis.table.put(i, n + i, Number::from_word(1));
            }
            basis.add(i, stronger, pool)?;
        }
        let order = basis.order;
        let order = &order[..basis.count];
        if !proves_reduced(order.len(), |i, j| basis.product(order[i], order[j], pool), delta)? {
            return Err(Stop::Overflow);
        }
        let table = &basis.table;
        let rows = order.iter().copied().chain((0..m).filter(|i| !order.contains(i)));
        let transform =
            with_transform.then(|| table.to_grid(rows, m, n..n + m, pool)).transpose()?;
        Ok(Reduced {
            basis: table.to_grid(order.iter().copied(), order.len(), 0..n, pool)?,
            transform,
        })
    }))
}

impl<'p> Basis<'p> {
    /// A row in doubles, and its length.
    #[inline(always)]
    fn row(&self, i: usize) -> (&[f64], f64) {
        let row = &self.rounded[i * (self.cols + 1)..][..=self.cols];
        (&row[..self.cols], row[self.cols])
    }

    #[inline(always)]
    fn round(&mut self, i: usize) -> Limited<()> {
        let (row, length) = self.rounded[i * (self.cols + 1)..].split_at_mut(self.cols);
        for (j, to) in row.iter_mut().enumerate() {
            *to = self.table.at(i, j).to_double(MOST_BITS).ok_or(Stop::Overflow)?;
        }
        length[0] = dot(row, row).sqrt();
        Ok(())
    }

    /// Doubles lose the product of a long row and a short one, if those are nearly orthogonal.
    #[inline(always)]
    fn product(&mut self, i: usize, j: usize, pool: &mut Pool<'p>) -> Limited<Product> {
        let ((a, long), (b, short)) = (self.row(i), self.row(j));
        let product = Product::of_rounded(a, b, long * short);
        if long <= UNEVEN * short || product.value.abs() > UNEVEN * product.error {
            return Ok(product);
        }
        self.factor.set_word(0);
        for k in self.table.nonzeros(j, 0..self.cols) {
            self.factor.subtract_product(self.table.at(i, k), self.table.at(j, k), pool)?;
        }
        Ok(Product::of_exact(-self.factor.to_double(1000).ok_or(Stop::Overflow)?))
    }

    #[inline(always)]
    fn spend(&mut self, work: usize, pool: &mut Pool<'p>) -> Limited<()> {
        self.work = self.work.checked_sub(work).ok_or(Stop::Limit)?;
        pool.spend(work)
    }

    /// Puts a row of the table at the end, and reduces. Rows that become zero leave the basis.
    fn add(&mut self, row: usize, delta: f64, pool: &mut Pool<'p>) -> Limited<()> {
        let mut k = self.count;
        *self.order.get_mut(k).ok_or(Stop::Overflow)? = row;
        self.count += 1;
        self.round(row)?;
        while k < self.count {
            let mut mu = [0.0; ROWS];
            let square = self.size_reduce(k, &mut mu, pool)?;
            if square == 0.0 {
                self.order[k..self.count].rotate_left(1);
                self.count -= 1;
                continue;
            }
            // What is left of its square after each projection.
            let mut left = [square; ROWS];
            (0..k).for_each(|j| left[j + 1] = left[j] - mu[j] * mu[j] * self.squares[j]);
            let row = self.order[k];
            while k > 0 && delta * self.squares[k - 1] > left[k - 1] {
                self.order[k] = self.order[k - 1];
                k -= 1;
            }
            (self.order[k], self.mu[k], self.squares[k]) = (row, mu, left[k]);
            k += 1;
        }
        Ok(())
    }

    /// Reduces the row at place `k` by those before it, and gives its squared length.
    #[inline(always)]
    fn size_reduce(&mut self, k: usize, mu: &mut [f64; ROWS], pool: &mut Pool<'p>) -> Limited<f64> {
        let row = self.order[k];
        loop {
            let mut products = [0.0; ROWS];
            for j in 0..k {
                let gram = self.product(row, self.order[j], pool)?.value;
                products[j] = (0..j).fold(gram, |x, l| x - self.mu[j][l] * products[l]);
                mu[j] = products[j] / self.squares[j];
            }
            self.spend(20 + (k + 1) * (4 + k + self.cols / 4), pool)?;
            let mut largest = 0.0f64;
            for j in (0..k).rev() {
                if mu[j].abs() <= ETA {
                    continue;
                }
                let multiple = self.factor.set_nearest(mu[j], MOST_BITS, pool)?;
                self.table.subtract((row, self.order[j]), &self.factor, 0, pool)?;
                let is_long = self.row(row).1 >= i64::MAX as f64;
                self.spend(8 + self.cols * if is_long { 8 } else { 2 }, pool)?;
                (0..j).for_each(|l| mu[l] -= multiple * self.mu[j][l]);
                (mu[j], largest) = (mu[j] - multiple, largest.max(multiple.abs()));
            }
            if largest > 0.0 {
                self.round(row)?;
            }
            if largest <= HARMLESS {
                return Ok(self.row(row).1 * self.row(row).1);
            }
        }
    }
}
