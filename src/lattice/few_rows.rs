//! Plain LLL for a basis of low rank, after Schnorr and Euchner, which needs no set-up. Doubles steer,
//! the rows stay exact, and [`super::balls`] proves the result.

use super::balls::{MOST_BITS, Product, ROWS, proves_reduced};
use super::floats::{dot, power_of_two};
use crate::integer::Int;
use crate::matrix::answers::Reduced;
use crate::matrix::dense::DenseView;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::memory::Buffer;
use crate::simd::binary_exponent;
use rug::Integer;
use std::ops::Range;

/// A row is reduced again if a coefficient is above this.
const ETA: f64 = 0.505;
/// A multiple of up to this size leaves the other coefficients precise enough to go on with.
const HARMLESS: f64 = 64.0;
/// The product of two rows may have to be exact if one is this many times as long as the other.
const UNEVEN: f64 = (1 << 24) as f64;

enum Stop {
    Declined,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

type Tried<T> = std::result::Result<T, Stop>;

struct Basis<'a> {
    /// The rows, each followed by its row of the transform if that is wanted.
    table: Grid<Int>,
    cols: usize,
    /// The same rows in doubles, each followed by its length.
    rounded: Buffer<f64>,
    /// The rows of the table that are in the basis, in their order.
    order: [usize; ROWS],
    count: usize,
    /// The Gram–Schmidt coefficients and squared lengths of those that are reduced.
    mu: [[f64; ROWS]; ROWS],
    squares: [f64; ROWS],
    factor: Int,
    /// The work that is left. That on the transform is not counted, or it could change the basis.
    work: usize,
    cx: &'a Context<'a>,
}

/// `None` if a row meets [`ROWS`] independent ones, doubles do not suffice, or it takes over `work`.
pub fn reduce_few(
    a: DenseView<'_>,
    with_transform: bool,
    work: usize,
    cx: &Context<'_>,
) -> Result<Option<Reduced>> {
    cx.use_floats();
    let (m, n) = (a.rows(), a.cols());
    let mut basis = Basis {
        table: cx.empty_grid(m, n + if with_transform { m } else { 0 })?,
        cols: n,
        rounded: cx.zeroed(m * (n + 1))?,
        order: [0; ROWS],
        count: 0,
        mu: [[0.0; ROWS]; ROWS],
        squares: [0.0; ROWS],
        factor: Int::ZERO,
        work,
        cx,
    };
    match basis.reduce(a) {
        Ok(()) => {}
        Err(Stop::Declined) => return Ok(None),
        Err(Stop::Failed(error)) => return Err(error),
    }
    let order = &basis.order[..basis.count];
    let all = || order.iter().copied().chain((0..m).filter(|i| !order.contains(i)));
    let transform = with_transform.then(|| basis.part(all(), m, n..n + m)).transpose()?;
    Ok(Some(Reduced { basis: basis.part(all(), order.len(), 0..n)?, transform }))
}

/// Within 3 units of rounding, if it has at most `most_bits`, which is from 64 to 1000.
#[inline]
fn to_double(x: &Int, most_bits: usize) -> Tried<f64> {
    if let Some(word) = x.word() {
        return Ok(word as f64);
    }
    let size = match *x.limbs(&mut 0) {
        [limb] => limb as f64,
        [ref rest @ .., low, high] if x.bits() <= most_bits => {
            (high as f64 * power_of_two(64) + low as f64) * power_of_two(64 * rest.len() as i64)
        }
        _ => return Err(Stop::Declined),
    };
    Ok(if x.is_negative() { -size } else { size })
}

impl Basis<'_> {
    fn reduce(&mut self, a: DenseView<'_>) -> Tried<()> {
        let delta = self.cx.lll_delta();
        // Reducing a little further than is promised leaves the proof room for its errors.
        let stronger = delta + (1.0 - delta) / 10.0;
        for i in 0..a.rows() {
            let unit = |j: usize| Int::from_word(i64::from(j == self.cols + i));
            self.table.push_row((0..self.table.cols()).map(unit));
            for (x, entry) in self.table.row_mut(i).iter_mut().zip(a.row(i)) {
                x.read(entry, self.cx)?;
            }
            self.add(i, stronger)?;
        }
        let (order, count) = (self.order, self.count);
        let is_proven = proves_reduced(count, |i, j| self.product(order[i], order[j]), delta)?;
        if is_proven { Ok(()) } else { Err(Stop::Declined) }
    }

    /// The first `count` of these rows, in these columns.
    fn part(
        &self,
        rows: impl Iterator<Item = usize>,
        count: usize,
        cols: Range<usize>,
    ) -> Result<Grid<Integer>> {
        let mut part = self.cx.empty_grid(count, cols.len())?;
        for row in rows.take(count).map(|i| &self.table.row(i)[cols.clone()]) {
            part.claim_more(row.iter().map(Int::gmp_bytes).sum(), self.cx)?;
            part.push_row(row.iter().map(Int::to_integer));
        }
        Ok(part)
    }

    /// A row in doubles, and its length.
    #[inline]
    fn row(&self, i: usize) -> (&[f64], f64) {
        let row = &self.rounded[i * (self.cols + 1)..][..=self.cols];
        (&row[..self.cols], row[self.cols])
    }

    fn round(&mut self, i: usize) -> Tried<()> {
        let (row, length) = self.rounded[i * (self.cols + 1)..].split_at_mut(self.cols);
        for (to, x) in row.iter_mut().zip(self.table.row(i)) {
            *to = to_double(x, MOST_BITS)?;
        }
        length[0] = dot(row, row).sqrt();
        Ok(())
    }

    /// Doubles lose the product of a long row and a short one, if those are nearly orthogonal.
    #[inline]
    fn product(&mut self, i: usize, j: usize) -> Tried<Product> {
        let ((a, long), (b, short)) = (self.row(i), self.row(j));
        let product = Product::of_rounded(a, b, long * short);
        if long <= UNEVEN * short || product.value.abs() > UNEVEN * product.error {
            return Ok(product);
        }
        self.exact_product(i, j)
    }

    fn exact_product(&mut self, i: usize, j: usize) -> Tried<Product> {
        self.factor.set_word(0);
        for (x, y) in self.table.row(i).iter().zip(&self.table.row(j)[..self.cols]) {
            self.factor.add_product(x, y, self.cx)?;
        }
        Ok(Product::of_exact(to_double(&self.factor, 1000)?))
    }

    fn spend(&mut self, work: usize) -> Tried<()> {
        self.work = self.work.checked_sub(work).ok_or(Stop::Declined)?;
        Ok(self.cx.spend(work)?)
    }

    /// Puts a row of the table at the end, and reduces. Rows that become zero leave the basis.
    fn add(&mut self, row: usize, delta: f64) -> Tried<()> {
        let mut k = self.count;
        *self.order.get_mut(k).ok_or(Stop::Declined)? = row;
        self.count += 1;
        self.round(row)?;
        while k < self.count {
            let mut mu = [0.0; ROWS];
            let square = self.size_reduce(k, &mut mu)?;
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
    fn size_reduce(&mut self, k: usize, mu: &mut [f64; ROWS]) -> Tried<f64> {
        let row = self.order[k];
        loop {
            let mut products = [0.0; ROWS];
            for j in 0..k {
                let gram = self.product(row, self.order[j])?.value;
                products[j] = (0..j).fold(gram, |x, l| x - self.mu[j][l] * products[l]);
                mu[j] = products[j] / self.squares[j];
            }
            self.spend(20 + (k + 1) * (4 + k + self.cols / 4))?;
            let mut largest = 0.0f64;
            for j in (0..k).rev() {
                if mu[j].abs() <= ETA {
                    continue;
                }
                let multiple = self.subtract(row, mu[j], self.order[j])?;
                let is_long = self.row(row).1 >= i64::MAX as f64;
                self.spend(8 + self.cols * if is_long { 8 } else { 2 })?;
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

    /// Row i loses row j times an integer near x, which is given back.
    fn subtract(&mut self, i: usize, x: f64, j: usize) -> Tried<f64> {
        let multiple = if x.abs() < power_of_two(62) {
            let word = (x + 0.5f64.copysign(x)) as i64;
            self.factor.set_word(word);
            word as f64
        } else if x.abs() < power_of_two(MOST_BITS as i64) {
            let (shift, mut limbs) = (binary_exponent(x) as usize - 53, [0; MOST_BITS / 64 + 1]);
            let top = ((x.abs() * power_of_two(-(shift as i64))) as u128) << (shift % 64);
            limbs[shift / 64..][..2].copy_from_slice(&[top as u64, (top >> 64) as u64]);
            self.factor.set_limbs(&limbs, x < 0.0, self.cx)?;
            x
        } else {
            return Err(Stop::Declined);
        };
        let (row, source) = self.table.row_pair(i, j);
        for (x, y) in row.iter_mut().zip(&*source) {
            x.subtract_product(&self.factor, y, self.cx)?;
        }
        Ok(multiple)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::{seeded, two_to};

    #[test]
    fn doubles_are_within_their_rounding() {
        let options = seeded(3);
        let cx = &Context::new(&options);
        for power in (0..MOST_BITS + 70).map(two_to) {
            for x in [power.clone() - 1u32, -cx.random_integer(&power), power] {
                match to_double(&Int::new(&x, cx).unwrap(), MOST_BITS).map(Integer::from_f64) {
                    Ok(found) => assert!((found.unwrap() - &x).abs() << 53u32 <= 3 * x.abs()),
                    Err(_) => assert!(x.significant_bits() as usize > MOST_BITS),
                }
            }
        }
    }
}
