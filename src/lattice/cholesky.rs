//! The Cholesky factor of a Gram matrix in fixed point of any precision, with a proven error. Nearly
//! all of the work is in products of integer matrices.
//!
//! Each vector is scaled by a power of two to a length of at most 2ᵖ, and all numbers are integers.
//! Let A be the Gram matrix of the scaled vectors, which have m coordinates. Cutting those, and rounding
//! the quotients and roots, gives L̃·L̃ᵀ = A + E with |Eᵢⱼ| ≤ 4·(√m + 1)·2ᵖ. The *noise* bounds ‖E‖, the
//! Frobenius norm.
//!
//! If A − λ·I has such a factor too, no eigenvalue of A is below σ = λ − ‖E‖. By the argument of
//! [`super::certificate`], the true factor is then L̃·(I + Φ), for a lower triangular Φ with
//! ‖Φ‖ ≤ 8/7·‖E‖/σ. That stays so when a lower triangular matrix acts on the vectors.
//!
//! *Targets* are further vectors, which only get their coordinates along the first ones. The bound holds
//! for the basis with any one of them, given a new coordinate of 2ᵖ: that divides σ by 3 at most.

use crate::integer::{claim_limbs, claim_scratch, multiplication_time, product, run_length};
use crate::integer::{multiply_off, sum_bits, zeros_for};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use rug::Integer;
use std::ops::Range;

/// Up to this many columns are handled entry by entry, and more are halved.
pub const FEW_COLUMNS: usize = 8;

/// What is known of some vectors.
#[derive(Clone, Copy)]
pub enum Vectors<'a> {
    /// Their coordinates, and how many of the rows form the basis. The others are targets.
    Rows(DenseView<'a>, usize),
    /// Their Gram matrix, whose diagonal is positive.
    Gram(DenseView<'a>),
}

impl Vectors<'_> {
    /// For each vector, an e such that its length is at most 2ᵉ.
    pub fn exponents(self, cx: &Context<'_>) -> Result<Buffer<i64>> {
        let (Self::Rows(a, _) | Self::Gram(a)) = self;
        let exponent = |i: usize| match self {
            Self::Rows(..) => {
                a.row(i).map(bits).max().unwrap_or(0) + sum_bits(a.cols()).div_ceil(2)
            }
            Self::Gram(_) => bits(a.entry(i, i)).div_ceil(2),
        };
        cx.try_collect((0..a.rows()).map(|i| cx.poll().map(|()| exponent(i) as i64)))
    }

    /// The noise is at most 2^(p + this).
    pub fn noise(self) -> usize {
        let (count, coordinates) = match self {
            Self::Rows(a, count) => (count, a.cols()),
            Self::Gram(g) => (g.rows(), 0),
        };
        2 + sum_bits(coordinates.isqrt() + 2) + sum_bits(count + 1)
    }
}

/// x·2^shift, rounded down.
pub fn shifted(x: &Integer, shift: i64) -> Integer {
    let places = shift.unsigned_abs() as usize;
    if shift >= 0 { (x << places).into() } else { (x >> places).into() }
}

/// The inner products of the scaled vectors with those of the basis.
pub struct Gram {
    products: Grid<Integer>,
    /// Vector i is 2^(`exponents[i]` − p) times the scaled one.
    pub exponents: Buffer<i64>,
    /// p.
    pub precision: usize,
    /// The noise is at most 2^this.
    pub noise: usize,
}

impl Gram {
    /// The precision must be 8 or more above [`Vectors::noise`].
    pub fn new(vectors: Vectors<'_>, precision: usize, cx: &Context<'_>) -> Result<Self> {
        let (exponents, p) = (vectors.exponents(cx)?, precision as i64);
        let scaled = |g: DenseView<'_>, lift: &dyn Fn(usize) -> i64| {
            let mut scaled = zeros_for(g.rows(), g.cols(), 2 * precision, cx)?;
            for i in 0..g.rows() {
                for (j, x) in scaled.row_mut(i).iter_mut().enumerate().take(i + 1) {
                    *x = shifted(g.entry(i, j), lift(i) + lift(j));
                }
                cx.poll()?;
            }
            Result::Ok(scaled)
        };
        let products = match vectors {
            Vectors::Gram(g) => scaled(g, &|i| p - exponents[i])?,
            Vectors::Rows(a, count) => {
                let longest = exponents.iter().fold(0, |most, &e| e.min(p).max(most));
                let _limbs = claim_limbs(a.rows() * a.cols(), longest as usize, cx)?;
                let entry = |i: usize, j| shifted(a.entry(i, j), (p - exponents[i]).min(0));
                let cut = cx.grid(a.rows(), a.cols(), entry)?;
                let g = product(cut.view(), cut.view().row_range(0..count).transposed(), cx)?;
                scaled(g.view(), &|i| (p - exponents[i]).max(0))?
            }
        };
        Ok(Self { products, exponents, precision, noise: precision + vectors.noise() })
    }

    /// L̃ for A + `shift`·I, above the coordinates of the targets. The shift is far below 4ᵖ in size.
    /// `None` proves that this matrix has an eigenvalue that is below the noise.
    pub fn factor(&self, shift: &Integer, cx: &Context<'_>) -> Result<Option<Grid<Integer>>> {
        let (rows, n) = (self.products.rows(), self.products.cols());
        let mut lower = self.products.copy(cx)?;
        lower.hold(claim_limbs(rows * n, 2 * self.precision + 64, cx)?);
        (0..n).for_each(|i| lower[(i, i)] += shift);
        Ok(self.eliminate(&mut lower, 0..n, cx)?.then_some(lower))
    }

    /// Whether ‖Φ‖ ≤ 2^−`accuracy` is certain, for an accuracy of 3 or more. The eigenvalue that this needs
    /// is the one that an accuracy of 3 needs at a lower precision, so it is tested there.
    pub fn is_accurate(&self, accuracy: usize, cx: &Context<'_>) -> Result<bool> {
        if self.noise + accuracy + 3 >= 2 * self.precision - 4 {
            return Ok(false);
        }
        let (n, less) = (self.products.cols(), accuracy - 3);
        let (precision, noise) = (self.precision - less, self.noise - less);
        let limbs = claim_limbs(n * n, 2 * precision, cx)?;
        let mut products =
            cx.grid(n, n, |i, j| Integer::from(&self.products[(i, j)] >> (2 * less)))?;
        products.hold(limbs);
        let coarse = Self { products, exponents: Buffer::default(), precision, noise };
        Ok(coarse.factor(&(Integer::from(-1) << (noise + 6)), cx)?.is_some())
    }

    /// Finishes these columns, from which those before them have been subtracted.
    fn eliminate(
        &self,
        a: &mut Grid<Integer>,
        cols: Range<usize>,
        cx: &Context<'_>,
    ) -> Result<bool> {
        if cols.len() <= FEW_COLUMNS {
            return self.eliminate_few(a, cols, cx);
        }
        let middle = cols.start + cols.len() / 2;
        if !self.eliminate(a, cols.start..middle, cx)? {
            return Ok(false);
        }
        let left = a.view().row_range(middle..a.rows()).col_range(cols.start..middle);
        let known = product(left, left.row_range(0..cols.end - middle).transposed(), cx)?;
        for k in 0..known.rows() {
            let pairs = a.row_mut(middle + k)[middle..].iter_mut().zip(known.row(k));
            pairs.take(k + 1).for_each(|(x, y)| *x -= y);
            cx.poll()?;
        }
        drop(known);
        self.eliminate(a, middle..cols.end, cx)
    }

    fn eliminate_few(
        &self,
        a: &mut Grid<Integer>,
        cols: Range<usize>,
        cx: &Context<'_>,
    ) -> Result<bool> {
        let (n, p) = (a.cols(), self.precision);
        let each = (cols.len() + 2) * multiplication_time(p, p);
        let _scratch = claim_scratch(2 * p, a.rows() * each, cx)?;
        for j in cols.clone() {
            let (pivot, below) = a.cells_mut()[j * n..].split_at_mut(n);
            let (known, [root, ..]) = pivot[cols.start..].split_at_mut(j - cols.start) else {
                unreachable!("the row has an entry in column j")
            };
            known.iter().for_each(|x| multiply_off(root, x, x));
            if *root <= 0 {
                return Ok(false);
            }
            root.sqrt_mut();
            cx.for_each(below.len() / n * each, below.chunks_mut(n * run_length(each)), |rows| {
                for row in rows.chunks_exact_mut(n) {
                    let (own, rest) = row[cols.start..].split_at_mut(known.len());
                    own.iter().zip(&*known).for_each(|(x, y)| multiply_off(&mut rest[0], x, y));
                    rest[0] /= &*root;
                }
            })?;
            // A coordinate above the length of its vector would make a later pivot negative.
            if below.chunks_exact(n).any(|row| bits(&row[j]) > p + 1) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::{seeded, two_to};

    #[test]
    fn the_residual_is_below_the_noise() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        for (n, m, length) in [(1, 1, 5), (5, 300, 200), (21, 30, 90), (40, 41, 3)] {
            let a =
                Grid::from_fn(n, m, |_, _| two_to(length) - 1 - cx.random_integer(&two_to(length)));
            let gram = Gram::new(Vectors::Rows(a.view(), n), 70, cx).unwrap();
            let lower = gram.factor(&Integer::new(), cx).unwrap().unwrap();
            let [found, exact] =
                [&lower, &a].map(|x| product(x.view(), x.view().transposed(), cx).unwrap());
            let error = |at: usize| {
                let lift = 140 - gram.exponents[at / n] - gram.exponents[at % n];
                (shifted(&exact.cells()[at], lift) - &found.cells()[at]).abs() + 1u32
            };
            let square: Integer = (0..n * n).map(|at| error(at).square()).sum();
            assert!(square <= two_to(2 * gram.noise));
        }
    }

    /// The rows (2ᵏ, 0) and (2ᵏ, 1) are scaled by 2^(p − k − 2), so the least eigenvalue is just below
    /// 2^(2p − 2k − 5).
    #[test]
    fn an_accuracy_is_granted_up_to_the_least_eigenvalue() {
        let (options, k, p) = (seeded(1), 30, 120);
        let cx = &Context::new(&options);
        let a = Grid::from_fn(2, 2, |i, j| if j == 0 { two_to(k) } else { i.into() });
        let gram = Gram::new(Vectors::Rows(a.view(), 2), p, cx).unwrap();
        let edge = 2 * p - 2 * k - 5 - gram.noise - 3;
        assert!(gram.is_accurate(edge - 1, cx).unwrap());
        assert!(!gram.is_accurate(edge + 1, cx).unwrap());
    }
}
