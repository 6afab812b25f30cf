//! Laplace's expansion for a few rows of single words: the determinant, and Cramer's rule.
//!
//! Minors are found modulo 2^(64·W), in two's complement. One of order n is at most n! times the
//! product of the largest entry in each row, and W leaves room for that and a sign.

use crate::integer::zeros_for;
use crate::matrix::dense::DenseView;
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::matrix::support::Bits;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::zmod::multiply_add;
use rug::{Assign, Integer};

/// The most columns.
const MOST: usize = 5;
/// n! is at most 2 to this power.
const FACTORIAL_BITS: [u32; MOST + 1] = [0, 0, 1, 3, 5, 7];

/// The members of each set of columns.
pub(super) const SIZES: [u8; 1 << MOST] = {
    let (mut sizes, mut set) = ([0; 1 << MOST], 1);
    while set < sizes.len() {
        (sizes[set], set) = (set.count_ones() as u8, set + 1);
    }
    sizes
};

#[derive(Default)]
struct Words {
    sizes: [[u64; MOST]; MOST],
    /// All ones for a negative entry.
    signs: [[u64; MOST]; MOST],
}

impl Words {
    /// Gives the bits that no minor on all rows passes, unless an entry is longer than a word.
    #[inline(always)]
    fn read<'a>(
        &mut self,
        (rows, cols): (usize, usize),
        entry: impl Fn(usize, usize) -> &'a Integer,
    ) -> Option<u32> {
        let mut bits = FACTORIAL_BITS[rows];
        for i in 0..rows {
            let mut all = 0;
            for j in 0..cols {
                let x = entry(i, j);
                let size = match *gmp::limbs(x) {
                    [] => 0,
                    [size] => size,
                    _ => return None,
                };
                (self.sizes[i][j], all) = (size, all | size);
                self.signs[i][j] = u64::from(x.cmp0().is_lt()).wrapping_neg();
            }
            bits += 64 - all.leading_zeros();
        }
        Some(bits)
    }

    /// For each set of columns, the minor on as many of the last rows.
    #[inline(always)]
    fn minors<const W: usize>(&self, rows: usize, cols: usize) -> [[u64; W]; 1 << MOST] {
        let mut minors = [[0; W]; 1 << MOST];
        minors[0][0] = 1;
        for set in 1..1 << cols {
            let Some(i) = rows.checked_sub(SIZES[set].into()) else { continue };
            let (mut sum, mut place_sign) = ([0; W], 0);
            for j in Bits(set as u64) {
                // −m is ¬m + 1.
                let (size, sign) = (self.sizes[i][j], self.signs[i][j] ^ place_sign);
                let mut carry = size & sign;
                for (limb, y) in sum.iter_mut().zip(minors[set ^ 1 << j]) {
                    (*limb, carry) = multiply_add(size, y ^ sign, *limb, carry);
                }
                place_sign = !place_sign;
            }
            minors[set] = sum;
        }
        minors
    }

    #[inline(always)]
    fn determinant<const W: usize>(&self, n: usize) -> Integer {
        let mut limbs = self.minors::<W>(n, n)[(1 << n) - 1];
        let is_negative = (limbs[W - 1] as i64) < 0;
        let (sign, mut carry) = (u64::from(is_negative).wrapping_neg(), is_negative);
        for limb in &mut limbs {
            (*limb, carry) = (*limb ^ sign).overflowing_add(carry.into());
        }
        let mut determinant = Integer::new();
        gmp::assign_limbs(&mut determinant, &limbs, is_negative);
        determinant
    }
}

/// The determinant of a square matrix. `None` for more rows or longer entries.
#[inline(always)]
pub fn determinant(a: DenseView<'_>) -> Option<Integer> {
    // With an order that is known, the loops unroll into the closed formula.
    match a.rows() {
        3 => of_order(a, 3),
        n @ ..=MOST => of_order(a, n),
        _ => None,
    }
}

#[inline(always)]
fn of_order(a: DenseView<'_>, n: usize) -> Option<Integer> {
    let mut words = Words::default();
    Some(match words.read((n, n), |i, j| a.entry(i, j))? {
        ..64 => words.determinant::<1>(n),
        64..128 => words.determinant::<2>(n),
        128..256 => words.determinant::<4>(n),
        _ => words.determinant::<6>(n),
    })
}

/// x with x·A = b, for one row b and a nonsingular A whose minors fit two words. `Some(None)` if
/// it is not integral.
pub fn solve(
    a: DenseView<'_>,
    b: DenseView<'_>,
    cx: &Context<'_>,
) -> Result<Option<Option<Grid<Integer>>>> {
    let (n, mut words) = (a.rows(), Words::default());
    let entry = |i, j| if j < n { a.entry(j, i) } else { b.entry(0, i) };
    if n >= MOST || a.cols() != n || b.rows() != 1 {
        return Ok(None);
    }
    let Some(..128) = words.read((n, n + 1), entry) else { return Ok(None) };
    let minors = if n == 3 { words.minors(3, 4) } else { words.minors(n, n + 1) };
    let without = |j: usize| {
        let [low, high] = minors[(2 << n) - 1 - (1 << j)];
        i128::from(high as i64) << 64 | i128::from(low)
    };
    if without(n) == 0 {
        return Ok(None);
    }
    let mut x = zeros_for(1, n, 128, cx)?;
    for (j, to) in x.cells_mut().iter_mut().enumerate() {
        let multiple = if (n - j) % 2 == 1 { without(j) } else { -without(j) };
        let quotient = multiple / without(n);
        if quotient * without(n) != multiple {
            return Ok(Some(None));
        }
        match i64::try_from(quotient) {
            Ok(word) => gmp::set_zero_to(to, word),
            Err(_) => to.assign(quotient),
        }
    }
    Ok(Some(Some(x)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::classical::bareiss;
    use crate::matrix::testing::{grid, seeded, two_to};

    /// Signs that give the largest determinant of each order, at every length up to a word.
    #[test]
    fn determinants_are_exact_at_the_bound_of_each_width() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        for (n, bits) in (1..=MOST).flat_map(|n| (1..=64).map(move |bits| (n, bits))) {
            assert!((1..=n as u32).product::<u32>() <= 1 << FACTORIAL_BITS[n]);
            for (extra, sign) in (0..n).flat_map(|extra| [(extra, 1), (extra, -1)]) {
                let size = |i: usize| two_to(bits - usize::from(i < extra)) - 1u32;
                let is_minus = |i, j| if n == 2 { i + j == 2 } else { i == j };
                let entry = |i, j| size(i) * if is_minus(i, j) { -sign } else { sign };
                let a = Grid::from_fn(n, n, entry);
                assert_eq!(
                    determinant(a.view()),
                    Some(bareiss::determinant(a.view(), cx).unwrap())
                );
            }
        }
        assert_eq!(determinant(Grid::from_fn(2, 2, |_, _| two_to(64)).view()), None);
    }

    #[test]
    fn cramers_rule_serves_up_to_its_bound() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        let (a, most) = (grid(&[[1, i64::MAX], [0, 1]]), i64::MAX);
        let x = solve(a.view(), grid(&[[-most, most]]).view(), cx).unwrap().unwrap().unwrap();
        assert_eq!(x.cells(), [Integer::from(-most), Integer::from(most).square() + most]);
        assert_eq!(solve(a.view(), grid(&[[i64::MIN, most]]).view(), cx).unwrap(), None);
        assert_eq!(solve(grid(&[[2]]).view(), grid(&[[3]]).view(), cx).unwrap(), Some(None));
    }
}
