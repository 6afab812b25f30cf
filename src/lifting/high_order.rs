//! High-order residues by double-plus-one lifting (Pauderis and Storjohann).
//!
//! The residue R satisfies I = A·C + Xᵉ·R for an integer matrix C, and each step takes e to 2e + 1
//! with a few matrix products. So R = 0 proves A unimodular. In general A⁻¹R generates the same
//! group modulo the integers as A⁻¹, and is below 1 in size once Xᵉ passes the size of A⁻¹.
//!
//! With ρ ≥ n·max|A|, X ≥ 4nρ and a digit M below 0.501·X, the step R ← (R² − A·M)/X keeps
//! max|R| ≤ nρ²/X + 0.501ρ < ρ. A second basis Y ≥ 4ρ holds it exactly.

use super::inverse::{Inverse, for_each_inverse};
use crate::integer::{IntegerMatrix, combine, sum_bits};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;

use crate::simd::{self, Block, BlockMut, DoubleModulus, Update};
use crate::zmod::{Conversion, PRIME_BITS, Primes, ResidueSystem, Ring};
use rug::Integer;

pub struct HighOrderResidue {
    size: usize,
    x: ResidueSystem,
    y: ResidueSystem,
    x_to_y: Conversion,
    y_to_x: Conversion,
    inverses: Vec<Grid<f64>>,
    /// A and R modulo the primes of Y, a row for each.
    a: Grid<f64>,
    residue: Grid<f64>,
    precision: usize,
}

impl HighOrderResidue {
    /// About how many nanoseconds it takes to reach a precision of `bits`.
    pub fn time(a: &IntegerMatrix<'_>, bits: usize) -> usize {
        let n = a.rows();
        let primes = (a.bits() + 2 * sum_bits(n) + 2).div_ceil(PRIME_BITS);
        let steps = sum_bits(bits / (primes * PRIME_BITS) + 2);
        (4 * steps * primes).saturating_mul(n * n * (n / 45 + 4 + primes / 40) + 1000)
    }

    /// Starts from R = I and e = 0, for a nonsingular matrix. One of its inverses may be `known`.
    pub fn new(a: &IntegerMatrix<'_>, known: Option<&Inverse>, cx: &Context<'_>) -> Result<Self> {
        let size = a.rows();
        let mut primes = known.map_or_else(Primes::default, |known| Primes::after(known.prime));
        let y_count = (a.bits() + sum_bits(size) + 2).div_ceil(PRIME_BITS);
        let x_count = (a.bits() + 2 * sum_bits(size) + 2).div_ceil(PRIME_BITS);
        let (mut x_primes, mut inverses) = (Vec::new(), Vec::new());
        if let Some(Inverse { prime, cells }) = known {
            x_primes.push(*prime);
            inverses.push(cells.copy(cx)?);
        }
        while x_primes.len() < x_count {
            for_each_inverse(a, &primes.draw_many(x_count - x_primes.len(), cx)?, cx, |inverse| {
                x_primes.push(inverse.prime);
                inverses.push(inverse.cells);
                Ok(())
            })?;
        }
        let (x, y) =
            (ResidueSystem::new(x_primes), ResidueSystem::new(primes.draw_many(y_count, cx)?));
        let (x_to_y, y_to_x) = (x.conversion_to(&y, cx)?, y.conversion_to(&x, cx)?);
        let a = Conversion::residues(&y.primes, a, cx)?;
        let mut residue = cx.zeroed_grid(y_count, size * size)?;
        (0..y_count)
            .for_each(|j| residue.row_mut(j).iter_mut().step_by(size + 1).for_each(|r| *r = 1.0));
        Ok(Self { size, x, y, x_to_y, y_to_x, inverses, a, residue, precision: 0 })
    }

    pub fn is_zero(&self) -> bool {
        self.residue.cells().iter().all(|&r| r == 0.0)
    }

    /// Steps until R = 0 or Xᵉ ≥ 2^`bits`.
    pub fn advance(&mut self, bits: usize, cx: &Context<'_>) -> Result<()> {
        while !self.is_zero() && self.precision * self.x.primes.len() * PRIME_BITS < bits {
            self.step(cx)?;
        }
        Ok(())
    }

    fn coordinates(&self, cx: &Context<'_>) -> Result<Grid<f64>> {
        let mut coordinates = cx.zeroed_grid(self.y.primes.len() + 1, self.residue.cols())?;
        coordinates.cells_mut()[..self.residue.cells().len()].copy_from_slice(self.residue.cells());
        self.y.to_coordinates(coordinates.block_mut());
        Ok(coordinates)
    }

    fn step(&mut self, cx: &Context<'_>) -> Result<()> {
        let (n, x_count, first) = (self.size, self.x.primes.len(), self.precision == 0);
        let multiply = |c: &mut [f64], update, a: &[f64], b: &[f64], p: DoubleModulus| {
            simd::product(
                BlockMut::new(c, n, n),
                update,
                (Block::new(a, n, n), Block::new(b, n, n)),
                Some(p),
                cx,
            )
        };
        let mut digit = cx.zeroed_grid(x_count + 1, n * n)?;
        let mut square = cx.zeroed(if first { 0 } else { n * n })?;
        if !first {
            self.y_to_x.apply(
                digit.block_mut().part(0..x_count, 0..n * n),
                self.coordinates(cx)?.block(),
                cx,
            )?;
        }
        for (i, (&p, inverse)) in self.x.primes.iter().zip(&self.inverses).enumerate() {
            if first {
                digit.row_mut(i).copy_from_slice(inverse.cells());
            } else {
                multiply(&mut square, Update::Set, digit.row(i), digit.row(i), p)?;
                multiply(digit.row_mut(i), Update::Set, inverse.cells(), &square, p)?;
            }
        }
        self.x.to_coordinates(digit.block_mut());
        let mut images = cx.zeroed_grid(self.y.primes.len(), n * n)?;
        self.x_to_y.apply(images.block_mut(), digit.block(), cx)?;
        for (j, (&q, factor)) in
            self.y.primes.iter().zip(self.y.inverses_of(&self.x.product)).enumerate()
        {
            let residue = self.residue.row_mut(j);
            if !first {
                multiply(&mut square, Update::Set, residue, residue, q)?;
                residue.copy_from_slice(&square);
            }
            multiply(residue, Update::Subtract, self.a.row(j), images.row(j), q)?;
            q.scale(residue, &factor, cx)?;
        }
        self.precision = 2 * self.precision + 1;
        Ok(())
    }

    /// R, over the integers.
    pub fn value(&self, cx: &Context<'_>) -> Result<Grid<Integer>> {
        let weights = self.y.weights();
        let table = cx.grid(weights.len(), 1, |i, _| &weights[i])?;
        let cells = combine((self.coordinates(cx)?.block().transposed(), 25), &table, |_| (), cx)?;
        Ok(Grid::new(self.size, self.size, cells.into_buffer()))
    }
}
