//! Seeded matrices for the unit tests.

use super::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::options::Options;
use rug::Integer;

pub fn seeded(seed: u64) -> Options {
    Options { seed: Some(seed), ..Options::default() }
}

pub fn grid<const N: usize>(rows: &[[i64; N]]) -> Grid<Integer> {
    Grid::from_fn(rows.len(), N, |i, j| rows[i][j].into())
}

pub fn two_to(bits: usize) -> Integer {
    Integer::from(1) << bits
}

pub fn random(rows: usize, cols: usize, bits: usize, cx: &Context<'_>) -> Grid<Integer> {
    Grid::from_fn(rows, cols, |_, _| cx.random_integer(&two_to(bits)) - two_to(bits - 1))
}

/// The product, by its definition.
pub fn times(a: &Grid<Integer>, b: &Grid<Integer>) -> Grid<Integer> {
    let mut c = Grid::<Integer>::zeros(a.rows(), b.cols());
    for (k, j, y) in b.view().nonzeros() {
        (0..a.rows()).for_each(|i| c[(i, j)] += &a[(i, k)] * y);
    }
    c
}

/// A matrix equivalent to this diagonal one, of size at least 2. Each sweep adds ± another row to
/// every row, and likewise for the columns.
pub fn planted(diagonal: &[Integer], sweeps: usize, cx: &Context<'_>) -> Grid<Integer> {
    let n = diagonal.len();
    let mut a =
        Grid::from_fn(n, n, |i, j| if i == j { diagonal[i].clone() } else { Integer::new() });
    for _ in 0..2 * sweeps {
        for i in 0..n {
            let (row, other) = a.row_pair(i, (i + 1 + cx.random_below(n as u64 - 1) as usize) % n);
            let sign = 2 * cx.random_below(2) as i32 - 1;
            row.iter_mut().zip(other).for_each(|(x, y)| *x += &*y * sign);
        }
        a = a.transposed();
    }
    a
}
