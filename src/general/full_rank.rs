//! Ranks modulo primes. Each is a lower bound, so one that is full is a proof.
//!
//! Let r be the largest of several. Each minor of order r + 1 is a multiple of all their primes, and
//! so is zero once those multiply to more than Hadamard's bound.

use crate::integer::{Hadamard, IntegerMatrix};
use crate::matrix::dense::DenseView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::zmod::{Goal, PRIME_BITS, Primes, eliminate};

/// So many more rows than columns nearly always show a full rank.
const SPARE_ROWS: usize = 16;

/// Whether the rank is shown to be the lesser of the two sides. `false` proves nothing.
pub fn has_full_rank(a: DenseView<'_>, cx: &Context<'_>) -> Result<bool> {
    let a = if a.rows() < a.cols() { a.transposed() } else { a };
    has_rank(a, a.cols(), cx)
}

/// Whether the leading rows of a matrix with no more columns than rows show this rank at least.
pub(super) fn has_rank(a: DenseView<'_>, rank: usize, cx: &Context<'_>) -> Result<bool> {
    let leading = IntegerMatrix::new(a.row_range(0..a.rows().min(a.cols() + SPARE_ROWS)), cx)?;
    Ok(rank <= rank_modulo_a_prime(&leading, &mut Primes::default(), cx)?)
}

/// The rank of a matrix with no more columns than rows, if at most so many primes prove it.
pub fn rank_by_primes(a: DenseView<'_>, most: usize, cx: &Context<'_>) -> Result<Option<usize>> {
    let n = a.cols();
    if a.rows() > n + SPARE_ROWS && has_rank(a, n, cx)? {
        return Ok(Some(n));
    }
    let (exact, mut primes) = (IntegerMatrix::new(a, cx)?, Primes::default());
    let (mut rank, mut bound) = (0, None);
    for used in 1..=most {
        rank = rank.max(rank_modulo_a_prime(&exact, &mut primes, cx)?);
        if rank == n {
            return Ok(Some(n));
        }
        let needed = bound.get_or_insert_with(|| Hadamard::new(a)).minor_bits(rank + 1);
        if needed <= used * PRIME_BITS {
            return Ok(Some(rank));
        } else if needed.div_ceil(PRIME_BITS) > most {
            break;
        }
    }
    Ok(None)
}

fn rank_modulo_a_prime(
    a: &IntegerMatrix<'_>,
    primes: &mut Primes,
    cx: &Context<'_>,
) -> Result<usize> {
    let prime = primes.draw(cx)?;
    Ok(eliminate(&prime, a.residues(prime, cx)?, Goal::Echelon, cx)?.rank)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::{random, seeded, times};
    use rug::Integer;

    /// A pivot is the product of the least primes, so they all miss it, and meets Hadamard's bound.
    #[test]
    fn a_minor_that_the_primes_divide_is_not_taken_for_zero() {
        let options = seeded(1);
        let (cx, least) = (&Context::new(&options), [8_388_617, 8_388_619, 8_388_623]);
        for (count, more) in (1..=least.len()).flat_map(|count| [(count, 0), (count, 1)]) {
            let mut a = cx.zeros::<Integer>(3, 3).unwrap();
            (a[(0, 0)], a[(1, 1)]) = (1.into(), least[..count].iter().product());
            cx.rigged.replace(least[..count].iter().map(|&p| Primes::rigging(p)).collect());
            let rank = rank_by_primes(a.view(), count + more, cx).unwrap();
            assert_eq!(rank, (more > 0).then_some(2), "{count}");
        }
    }

    #[test]
    fn full_rank_is_shown_and_one_less_is_not() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        for n in 2..20 {
            let (m, bits) = (n + n % 3 * 9, [9, 64, 200][n / 3 % 3]);
            let full = random(m, n, bits, cx);
            let deficient = times(&random(m, n - 1, bits, cx), &random(n - 1, n, 5, cx));
            for (a, want) in [(full, true), (deficient, false)] {
                assert_eq!(has_full_rank(a.view(), cx).unwrap(), want, "{n}");
                assert_eq!(has_full_rank(a.view().transposed(), cx).unwrap(), want, "{n}");
            }
        }
    }
}
