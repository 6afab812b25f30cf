//! Hadamard's bound: a minor is at most the product of the lengths of its rows.
//!
//! It takes one pass over the matrix, in integers alone, and is within 0.06 bits a row of that product.

use crate::matrix::dense::DenseView;
use crate::matrix::gmp::{bits, limbs};
use rug::Integer;

/// Logarithms are counted in units of 1/`UNIT` bit.
const UNIT: usize = 256;
/// Entries are rounded up to this many bits, so that any row's squares sum to less than 2¹²⁸.
const KEPT_BITS: usize = 31;

/// Upper bounds on the logarithms of squares.
#[derive(Clone, Copy)]
pub struct Hadamard {
    /// Of an entry.
    entry: usize,
    /// Of the length of a row.
    row: usize,
    /// Of the product of the lengths of all nonzero rows.
    all_rows: usize,
}

impl Hadamard {
    pub fn new(a: DenseView<'_>) -> Self {
        let mut bound = Self { entry: 0, row: 0, all_rows: 0 };
        for i in 0..a.rows() {
            let longest = a.row(i).map(bits).max().unwrap_or(0);
            let shift = longest.saturating_sub(KEPT_BITS);
            let square = a.row(i).map(|x| u128::from(leading(x, shift).pow(2))).sum();
            let row = logarithm(square) + 2 * shift * UNIT;
            bound.entry = bound.entry.max(2 * longest * UNIT);
            (bound.row, bound.all_rows) = (bound.row.max(row), bound.all_rows + row);
        }
        bound
    }

    /// For any matrix whose entries are below 2^`bits` in size.
    pub fn of_entries(bits: usize) -> Self {
        Self { entry: 2 * bits * UNIT, row: usize::MAX, all_rows: usize::MAX }
    }

    /// Every minor of at most this order is below 2^this in size.
    pub fn minor_bits(self, order: usize) -> usize {
        let row = self.row.min(self.entry + logarithm(order as u128));
        self.all_rows.min(order.saturating_mul(row)) / (2 * UNIT) + 1
    }
}

/// At least |x| / 2^`shift`, which is below 2^[`KEPT_BITS`].
fn leading(x: &Integer, shift: usize) -> u64 {
    let limb = |k: usize| u128::from(limbs(x).get(k).copied().unwrap_or(0));
    ((limb(shift / 64 + 1) << 64 | limb(shift / 64)) >> (shift % 64)) as u64 + u64::from(shift > 0)
}

/// At least log₂ x, and 0 for x ≤ 1. For f in 0..1, log₂(1 + f) is below f + 0.087, and cutting f
/// loses less than one unit.
fn logarithm(x: u128) -> usize {
    let Some(whole) = x.checked_ilog2() else { return 0 };
    let fraction = (x << (127 - whole) << 1 >> (128 - UNIT.ilog2())) as usize;
    whole as usize * UNIT + if x.is_power_of_two() { 0 } else { fraction + 24 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::grid::Grid;
    use crate::matrix::testing::two_to;
    use rug::ops::Pow;

    #[test]
    fn logarithms_are_rounded_up_by_less_than_a_tenth() {
        for x in (1..5000).chain([(1 << 64) - 1, u128::MAX]) {
            let excess = logarithm(x) as f64 / UNIT as f64 - (x as f64).log2();
            assert!((0.0..0.1).contains(&excess), "{x}");
        }
    }

    /// Sylvester's matrices attain the bound, with any multiple of ±1 for their entries.
    #[test]
    fn the_bound_is_close_above_the_largest_determinant() {
        for (n, length) in [(1, 1), (2, 31), (4, 32), (16, 2), (16, 64), (32, 65), (64, 200)] {
            for size in [two_to(length) - 1u32, two_to(length - 1), two_to(length) * 5u32 / 7u32] {
                let sign = |i: usize, j: usize| 1 - 2 * ((i & j).count_ones() as i32 % 2);
                let a = Grid::from_fn(n, n, |i, j| size.clone() * sign(i, j));
                let exact = bits(&(size.clone().square() * n).pow(n as u32).sqrt());
                let bound = Hadamard::new(a.view()).minor_bits(n);
                assert!((exact..=exact + 1 + n / 16).contains(&bound), "{n} {size}");
                assert!(Hadamard::of_entries(length).minor_bits(n) >= exact);
            }
        }
    }
}
