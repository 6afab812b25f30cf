//! The one solution of a small system, if its entries fit a word.
//!
//! With independent rows, X·A = B has at most one solution. It is found modulo the prime 2⁶¹ − 1,
//! in time that does not depend on the length of the entries, and proven by multiplying out.

use crate::integer::{sum_bits, sums_to_zero, zeros_for};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::{bits, limbs, set_zero_to};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use rug::Integer;

const PRIME: u64 = (1 << 61) - 1;
/// Entries of more bits than this are left to strategies that claim GMP's scratch space.
const MOST_BITS: usize = 1 << 14;
/// With more right sides than this, a product of matrices would prove the solutions sooner.
const MOST_SIDES: usize = 8;

/// A residue below the prime, of x ≤ 2·(2⁶¹ − 1)²: the sum of its two halves is below 3·2⁶¹.
#[inline(always)]
fn reduce(x: u128) -> u64 {
    let sum = (x as u64 & PRIME) + (x >> 61) as u64;
    let sum = (sum & PRIME) + (sum >> 61);
    if sum >= PRIME { sum - PRIME } else { sum }
}

#[inline(always)]
fn times(x: u64, y: u64) -> u128 {
    u128::from(x) * u128::from(y)
}

/// 2⁶⁴ is 8 modulo the prime.
#[inline]
fn residue(x: &Integer) -> u64 {
    let size = limbs(x).iter().rev().fold(0, |sum, &limb| reduce(times(sum, 8) + u128::from(limb)));
    if x.cmp0().is_lt() && size != 0 { PRIME - size } else { size }
}

fn invert(x: u64) -> u64 {
    let (mut old, mut new) = ((PRIME as i64, 0), (x as i64, 1i64));
    while new.0 > 1 {
        (old, new) = (new, (old.0 % new.0, old.1 - old.0 / new.0 * new.1));
    }
    new.1.rem_euclid(PRIME as i64) as u64
}

/// X, or `None`, which proves nothing. It gives up after about this many `products`.
pub fn short_solution(
    a: DenseView<'_>,
    b: DenseView<'_>,
    products: usize,
    cx: &Context<'_>,
) -> Result<Option<Grid<Integer>>> {
    // The equations of a lower triangular matrix are in echelon form as they come.
    if a.cols() == 1 || *a.entry(a.rows() - 1, 0) != 0 || *a.entry(0, 1) == 0 {
        return in_order(a, b, products, cx);
    }
    let mut x = in_order(a.flipped(), b.flipped(), products, cx)?;
    x.iter_mut().for_each(|x| x.cells_mut().reverse());
    Ok(x)
}

fn in_order(
    a: DenseView<'_>,
    b: DenseView<'_>,
    mut products: usize,
    cx: &Context<'_>,
) -> Result<Option<Grid<Integer>>> {
    let (m, n, width) = (a.rows(), a.cols(), a.rows() + b.rows());
    if m > n || b.rows() > MOST_SIDES {
        return Ok(None);
    }
    let mut longest = 0;
    for m in [a, b] {
        (0..m.rows()).for_each(|i| longest = m.row(i).map(bits).fold(longest, usize::max));
    }
    if longest > MOST_BITS {
        return Ok(None);
    }
    // The equations in echelon form, with no division. The one for unknown k is zero before it.
    let (mut rows, mut rank) = (cx.zeroed_grid::<u64>(m + 1, width)?, 0);
    for j in 0..n {
        let column = a.transposed().row(j).chain(b.transposed().row(j));
        rows.row_mut(m).iter_mut().zip(column).for_each(|(cell, x)| *cell = residue(x));
        for k in 0..m {
            let (row, above) = rows.row_pair(m, k);
            if row[k] == 0 {
                continue;
            } else if above[k] == 0 {
                above.copy_from_slice(row);
                rank += 1;
                break;
            }
            products = products.saturating_sub(width - k);
            let (pivot, factor) = (above[k], PRIME - row[k]);
            row[k..]
                .iter_mut()
                .zip(&above[k..])
                .for_each(|(x, &y)| *x = reduce(times(pivot, *x) + times(factor, y)));
        }
        if rank == m || rank + n - j <= m || products == 0 {
            break;
        }
        cx.poll()?;
    }
    if rank < m {
        return Ok(None);
    }
    // One inverse serves all pivots: the last row gets the product of those before each.
    let mut product = 1;
    for k in 0..m {
        (rows[(m, k)], product) = (product, reduce(times(product, rows[(k, k)])));
    }
    let (mut inverse, mut x) = (invert(product), zeros_for(b.rows(), m, 64, cx)?);
    for k in (0..m).rev() {
        let of_pivot = reduce(times(inverse, rows[(m, k)]));
        inverse = reduce(times(inverse, rows[(k, k)]));
        for side in m..width {
            let known = |sum: u64, l: usize| {
                reduce(u128::from(sum) + times(PRIME - rows[(k, l)], rows[(l, side)]))
            };
            let value = reduce(times((k + 1..m).fold(rows[(k, side)], known), of_pivot));
            rows[(k, side)] = value;
            let centered = value as i64 - if value > PRIME / 2 { PRIME as i64 } else { 0 };
            set_zero_to(&mut x[(side - m, k)], centered);
        }
    }
    let (mut sum, minus_one) = (Integer::new(), Integer::from(-1));
    let bound = longest + 61 + sum_bits(m + 1);
    for i in 0..b.rows() {
        for j in 0..n {
            let pairs =
                x.row(i).iter().zip(a.transposed().row(j)).filter(|(_, y)| y.cmp0().is_ne());
            if !sums_to_zero(pairs.chain([(&minus_one, b.entry(i, j))]), bound, &mut sum) {
                return Ok(None);
            }
            cx.poll()?;
        }
    }
    Ok(Some(x))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::{grid, seeded};

    #[test]
    fn a_solution_is_found_up_to_half_of_the_prime() {
        assert_eq!(reduce(2 * times(PRIME, PRIME)), 0);
        let options = seeded(1);
        let (a, half) = (grid(&[[-1]]), PRIME as i64 / 2);
        let solve = |b: i64| {
            short_solution(a.view(), grid(&[[b]]).view(), 99, &Context::new(&options)).unwrap()
        };
        assert_eq!([half, -half].map(solve), [-half, half].map(|x| Some(grid(&[[x]]))));
        assert_eq!([half + 1, -half - 1].map(solve), [None, None]);
    }
}
