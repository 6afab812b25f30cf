//! Seeded random matrices of each kind that a strategy looks for.

use super::oracle;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use rug::Integer;

pub struct Samples<'c>(pub &'c Context<'c>);

impl Samples<'_> {
    pub fn below(&self, bound: usize) -> usize {
        self.0.random_below(bound as u64) as usize
    }

    /// Uniform in −2^bits..=2^bits.
    pub fn entry(&self, bits: u32) -> Integer {
        let half = Integer::from(1) << bits;
        self.0.random_integer(&(half.clone() * 2 + 1)) - half
    }

    pub fn dense(&self, rows: usize, cols: usize, bits: u32) -> Grid<Integer> {
        Grid::from_fn(rows, cols, |_, _| self.entry(bits))
    }

    /// About `weight` entries a row.
    pub fn sparse(&self, rows: usize, cols: usize, weight: usize, bits: u32) -> Grid<Integer> {
        Grid::from_fn(rows, cols, |_, _| match self.below(cols) < weight {
            true if self.below(3) > 0 => Integer::from(2 * self.below(2) as i32 - 1),
            true => self.entry(bits),
            false => Integer::new(),
        })
    }

    /// Small entries, and some at the edges of the words.
    pub fn at_edges(&self, rows: usize, cols: usize) -> Grid<Integer> {
        let edge = Integer::from(1) << [15, 30, 31, 32, 62, 63, 64][self.below(7)] as u32;
        Grid::from_fn(rows, cols, |_, _| {
            self.entry(0) + if self.below(3) == 0 { self.entry(0) * &edge } else { Integer::new() }
        })
    }

    pub fn upper_triangular(&self, n: usize, bits: u32) -> Grid<Integer> {
        Grid::from_fn(n, n, |i, j| if i <= j { self.entry(bits) } else { Integer::new() })
    }

    /// A lower triangular basis, with signs and rows at random, of a lattice that contains d·Zⁿ.
    pub fn lower_basis(&self, n: usize, d: &Integer, divisors: &[Integer]) -> Grid<Integer> {
        let (rows, weight) = (self.below(n + 1), 1 + self.below(n));
        let mut a = self.sparse(rows + n, n, weight, d.significant_bits());
        for i in 0..rows {
            let divisor = &divisors[self.below(divisors.len())];
            a.row_mut(i).iter_mut().for_each(|x| *x *= divisor);
        }
        for (k, x) in a.cells_mut()[rows * n..].iter_mut().enumerate() {
            *x = d.clone() * u8::from(k / n == k % n);
        }
        let mut basis = oracle::hermite(a.view()).rows;
        basis.cells_mut().reverse();
        for i in 0..n {
            if self.below(2) == 0 {
                basis.row_mut(i).iter_mut().for_each(|x| *x *= -1);
            }
            if i > 0 {
                let ((row, other), factor) = (basis.row_pair(i, self.below(i)), self.entry(70));
                row.iter_mut().zip(other).for_each(|(x, y)| *x += &*y * &factor);
            }
        }
        self.shuffled(basis)
    }

    pub fn form_and_a_row(&self, n: usize, cols: usize, bits: u32) -> Grid<Integer> {
        let mut rows = oracle::hermite(self.dense(n, cols, bits).view()).rows;
        rows.resize_rows(n + 1);
        rows.row_mut(n).fill_with(|| self.entry(bits));
        rows
    }

    /// [I B; 0 C], with two columns in B and four rows in C.
    pub fn with_unit_rows(&self, n: usize, bits: u32) -> Grid<Integer> {
        Grid::from_fn(n + 4, n + 2, |i, j| if j < n { (i == j).into() } else { self.entry(bits) })
    }

    pub fn block_diagonal(&self, blocks: &[Grid<Integer>]) -> Grid<Integer> {
        let (rows, cols) = (blocks.iter().map(Grid::rows), blocks.iter().map(Grid::cols));
        let (mut a, mut top, mut left) = (Grid::zeros(rows.sum(), cols.sum()), 0, 0);
        for block in blocks {
            for i in 0..block.rows() {
                a.row_mut(top + i)[left..][..block.cols()].clone_from_slice(block.row(i));
            }
            (top, left) = (top + block.rows(), left + block.cols());
        }
        self.shuffled(self.shuffled(a).transposed()).transposed()
    }

    pub fn shuffled(&self, mut a: Grid<Integer>) -> Grid<Integer> {
        (0..a.rows()).for_each(|i| a.swap_rows(i, self.below(i + 1)));
        a
    }

    /// The same lattice, with `extra` more rows: zero, repeated, or sums of two.
    pub fn redundant(&self, mut a: Grid<Integer>, extra: usize) -> Grid<Integer> {
        let rows = a.rows();
        a.resize_rows(rows + extra);
        for i in rows..rows + extra {
            for _ in 0..self.below(3).min(rows) {
                let (row, other) = a.row_pair(i, self.below(rows));
                row.iter_mut().zip(other).for_each(|(x, y)| *x += &*y);
            }
        }
        self.shuffled(a)
    }

    /// A matrix of any kind, with sides up to about `size`.
    pub fn any(&self, size: usize) -> Grid<Integer> {
        let (m, n) = (self.below(size + 1), self.below(size + 1));
        let bits = [0, 1, 2, 4, 7, 14, 29, 70][self.below(8)];
        match self.below(11) {
            0 => self.dense(m, n, bits),
            1 => self.dense(n, n, bits),
            2 => self.sparse(m, n, 1 + self.below(4), bits),
            3 => self.sparse(2 * n + self.below(4), 2 * n, 2 + self.below(4), bits.min(14)),
            4 => self.at_edges(m.min(6), n.min(6)),
            5 => self.shuffled(self.upper_triangular(n, bits)),
            6 => self.upper_triangular(n, bits).transposed(),
            7 => self.form_and_a_row(m, n, bits),
            8 => self.block_diagonal(&[self.any(size / 2), self.any(size / 2), self.any(2)]),
            9 => self.redundant(self.any(size), self.below(5)),
            _ => {
                let content = self.entry(bits);
                self.any(size).map(|x| Integer::from(x * &content))
            }
        }
    }
}
