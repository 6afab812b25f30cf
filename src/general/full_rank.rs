//! Ranks modulo primes. Each is a lower bound, so one that is full is a proof.
//!
//! Let r be the largest of several. Each minor of order r + 1 is a multiple of all their primes, and
//! so is zero once those multiply to more than Hadamard's bound.

use crate::integer::{Hadamard, IntegerMatrix};
use crate::matrix::dense::DenseView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::zmod::{Goal, PRIME_BITS, Primes, eliminate, small_rank};

/// So many more rows than columns nearly always show a full rank.
const SPARE_ROWS: usize = 16;

/// Whether the rank is shown to be the lesser of the two sides. `false` proves nothing.
pub fn has_full_rank(a: DenseView<'_>, cx: &Context<'_>) -> Result<bool> {
    let a = if a.rows() < a.cols() { a.transposed() } else { a };
    has_rank(a, a.cols(), cx)
}

/// Whether the leading rows of a matrix with no more columns than rows show this rank at least.
pub(super) fn has_rank(a: DenseView<'_>, rank: usize, cx: &Context<'_>) -> Result<bool> {
    let leading = a.row_range(0..a.rows().min(a.cols() + SPARE_ROWS));
    let found = match a.cols() <= small_rank::MOST_COLS {
        true => small_rank::rank(leading, &small_rank::PRIMES[0], rank..=rank, cx)?,
        false => {
            rank_modulo_a_prime(&IntegerMatrix::new(leading, cx)?, &mut Primes::default(), cx)?
        }
    };
    Ok(rank <= found)
}

/// The rank of a matrix with no more columns than rows, if at most so many primes prove it.
pub fn rank_by_primes(a: DenseView<'_>, most: usize, cx: &Context<'_>) -> Result<Option<usize>> {
    let n = a.cols();
    if a.rows() > n + SPARE_ROWS && has_rank(a, n, cx)? {
        return Ok(Some(n));
    }
    if n <= small_rank::MOST_COLS {
        let ranks = small_rank::PRIMES.iter().map(|prime| small_rank::rank(a, prime, 0..=n, cx));
        return proven(a, ranks.take(most), small_rank::PRIME_BITS);
    }
    let (exact, mut primes) = (IntegerMatrix::new(a, cx)?, Primes::default());
    proven(a, (0..most).map(|_| rank_modulo_a_prime(&exact, &mut primes, cx)), PRIME_BITS)
}

/// The rank, if these ranks modulo distinct primes above 2^`prime_bits` prove it.
fn proven(
    a: DenseView<'_>,
    ranks: impl ExactSizeIterator<Item = Result<usize>>,
    prime_bits: usize,
) -> Result<Option<usize>> {
    let (most, mut rank, mut bound) = (ranks.len(), 0, None);
    for (used, found) in (1..).zip(ranks) {
        rank = rank.max(found?);
        if rank == a.cols() {
            return Ok(Some(rank));
        }
        let needed = bound.get_or_insert_with(|| Hadamard::new(a)).minor_bits(rank + 1);
        if needed <= used * prime_bits {
            return Ok(Some(rank));
        } else if needed.div_ceil(prime_bits) > most {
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
            let mut a = cx.zeros::<Integer>(40, 40).unwrap();
            (a[(0, 0)], a[(1, 1)]) = (1.into(), least[..count].iter().product());
            cx.rigged.replace(least[..count].iter().map(|&p| Primes::rigging(p)).collect());
            let rank = rank_by_primes(a.view(), count + more, cx).unwrap();
            assert_eq!(rank, (more > 0).then_some(2), "{count}");
        }
    }

    #[test]
    fn nor_is_one_that_the_fixed_primes_of_a_small_matrix_divide() {
        let options = seeded(1);
        let (cx, first) = (&Context::new(&options), [3, 33, 43].map(|step| (1 << 29) - step));
        for (count, more) in (1..=first.len()).flat_map(|count| [(count, 0), (count, 1)]) {
            let mut a = cx.zeros::<Integer>(3, 3).unwrap();
            (a[(0, 0)], a[(1, 1)]) = (1.into(), first[..count].iter().product());
            let rank = rank_by_primes(a.view(), count + more, cx).unwrap();
            assert_eq!(rank, (more > 0).then_some(2), "{count}");
        }
    }

    #[test]
    fn full_rank_is_shown_and_one_less_is_not() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        for n in (2..20).chain(31..35) {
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
