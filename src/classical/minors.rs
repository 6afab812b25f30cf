//! The determinant of a few rows by Laplace's expansion, in n·2ⁿ⁻¹ products and no division.

use crate::integer::claim_scratch;
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::{bits, small};
use crate::matrix::support::Bits;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use rug::Integer;

const MOST_ROWS: usize = 6;

/// `None` for more rows than the table of minors has room for.
#[inline]
pub fn determinant(a: DenseView<'_>, cx: &Context<'_>) -> Result<Option<Integer>> {
    if a.rows() > MOST_ROWS {
        return Ok(None);
    }
    in_words(a).map_or_else(|| in_integers(a, cx), |word| Ok(word.into())).map(Some)
}

/// The minor on a set of columns has as many of the last rows. This gives its first row.
fn first_row(n: usize, set: usize) -> usize {
    n - set.count_ones() as usize
}

/// Loops of a fixed length unroll into the closed formula.
#[inline]
fn in_words(a: DenseView<'_>) -> Option<i128> {
    match a.rows() {
        2 => of_order::<2, 4>(a),
        3 => of_order::<3, 8>(a),
        4 => of_order::<4, 16>(a),
        5 => of_order::<5, 32>(a),
        _ => None,
    }
}

/// A minor is at most the product of the sums of its rows' sizes, which must be below 2¹²⁷.
#[inline]
fn of_order<const N: usize, const SETS: usize>(a: DenseView<'_>) -> Option<i128> {
    const { assert!(SETS == 1 << N) };
    let (mut words, mut length) = ([[0; N]; N], 0);
    for (i, row) in words.iter_mut().enumerate() {
        let mut sum = 1u128;
        for (word, x) in row.iter_mut().zip(a.row(i)) {
            *word = small(x)?;
            sum += u128::from(word.unsigned_abs());
        }
        length += sum.ilog2() + 1;
    }
    if length > 127 {
        return None;
    }
    let mut minors = [1i128; SETS];
    for set in 1..SETS {
        let row = &words[first_row(N, set)];
        let terms = Bits(set as u64).map(|j| minors[set ^ 1 << j] * i128::from(row[j]));
        let alternating = terms.fold(0, |sum, term| term - sum);
        minors[set] = if set.count_ones() % 2 == 1 { alternating } else { -alternating };
    }
    Some(minors[SETS - 1])
}

fn in_integers(a: DenseView<'_>, cx: &Context<'_>) -> Result<Integer> {
    let (n, longest) = (a.rows(), a.entries().map(bits).max().unwrap_or(0) + 3);
    let _limbs = (cx.claim(((n * longest) << n) as u64 / 16)?, claim_scratch(n * longest, 0, cx)?);
    let mut minors: Vec<Integer> = Vec::with_capacity(1 << n);
    for set in 0..1usize << n {
        let (i, mut sum) = (first_row(n, set), Integer::new());
        for (place, j) in Bits(if set.count_ones() > 1 { set as u64 } else { 0 }).enumerate() {
            let rest = set ^ 1 << j;
            let minor = if i + 2 == n {
                a.entry(n - 1, rest.trailing_zeros() as usize)
            } else {
                &minors[rest]
            };
            if place % 2 == 0 {
                sum += a.entry(i, j) * minor
            } else {
                sum -= a.entry(i, j) * minor
            }
            cx.poll()?;
        }
        minors.push(sum);
    }
    Ok(if n == 1 { a.entry(0, 0).clone() } else { minors.pop().unwrap_or_default() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::grid;

    #[test]
    fn words_serve_up_to_their_bound() {
        let [x, y] = [(1 << 62) - 1, i64::MAX];
        assert_eq!(
            in_words(grid(&[[x, -x], [y, y]]).view()),
            Some(2 * i128::from(x) * i128::from(y))
        );
        assert_eq!(in_words(grid(&[[x + 1, -x], [y, y]]).view()), None);
    }
}
