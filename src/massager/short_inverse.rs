//! The whole group at once, if s·A⁻¹ is a matrix X of short integers for a short s, as it is for a
//! basis of a q-ary lattice with a small q.
//!
//! X is then s times the inverse modulo the prime, and one product proves A·X = s·I. So s annihilates
//! G, and G is the kernel of A modulo s. That takes no bound on the determinant.

use super::profile::Square;
use crate::integer::IntegerMatrix;
use crate::lifting::{System, guess_denominator};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::{self, Update};
use crate::zmod::{PRIME_BITS, Ring};
use rug::Integer;

/// The least order at which a short inverse is sought. Below it, that costs over 1% of the search.
pub const LEAST_SIZE: usize = 96;
/// The most guesses at s. Each misses a factor 2 half of the time.
const GUESSES: usize = 8;
/// An entry of X is below this share of the prime. A fraction with a small denominator, where s
/// lacks a factor, has multiples near a third of the prime or beyond.
const SHORT: f64 = 0.3;
/// The columns of X that are multiplied at once.
const STRIP: usize = 192;

/// A proven multiple of the exponent of G, below the prime, if X is short.
pub fn exponent(square: &Square<'_>, system: &System, cx: &Context<'_>) -> Result<Option<u32>> {
    let (n, p, mut s) = (square.size(), square.inverse.prime, Integer::from(1));
    // With a single prime, the product of A and residues is exact.
    let Some(a) = system.single_prime().and(square.a.small()) else { return Ok(None) };
    for _ in 0..GUESSES {
        let rhs = Grid::new(1, n, cx.weights(n)?);
        let guess =
            guess_denominator(system, &IntegerMatrix::from_small(rhs, 8), 2 * PRIME_BITS, cx)?;
        let Some(guess) = guess else { break };
        s.lcm_mut(&guess);
        let Some(s) = s.to_u32().filter(|&s| s < p.get()) else { break };
        let is_short = |x: &f64| p.reduce(x * f64::from(s)).abs() < SHORT * p.float();
        if square.inverse.cells.cells().iter().step_by(n / 8 + 1).all(is_short) {
            return Ok(is_inverse(a, square, s, cx)?.then_some(s));
        }
    }
    Ok(None)
}

/// Whether A·X = s·I.
fn is_inverse(a: &Grid<f64>, square: &Square<'_>, s: u32, cx: &Context<'_>) -> Result<bool> {
    let (n, inverse, s) = (square.size(), &square.inverse, f64::from(s));
    for left in (0..n).step_by(STRIP) {
        let mut x = inverse.cells.block().part(0..n, left..n.min(left + STRIP)).copy(cx)?;
        inverse.prime.scale(x.cells_mut(), &s, cx)?;
        let mut rest = cx.zeroed_grid(n, x.cols())?;
        (0..x.cols()).for_each(|j| rest[(left + j, j)] = s);
        simd::product(rest.block_mut(), Update::Subtract, (a.block(), x.block()), None, cx)?;
        if rest.cells().iter().fold(false, |any, &x| any | (x != 0.0)) {
            return Ok(false);
        }
    }
    Ok(true)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lifting::Sides;
    use crate::massager::profile::Profile;
    use crate::massager::search::{Plan, Source, search, smith_massager};
    use crate::matrix::testing::{planted, seeded};
    use crate::zmod::Primes;

    /// The exponent that is proven, and whether the search agrees with one that cannot use it.
    fn outcome(a: &Grid<Integer>, cx: &Context<'_>) -> (Option<u32>, bool) {
        let a = IntegerMatrix::new(a.view(), cx).unwrap();
        let square = Profile::new(&a, &mut Primes::default(), cx).unwrap().square;
        let system = System::new(&a, &square.inverse, Sides { bits: 8, count: 1 }, cx).unwrap();
        let plan = Plan { first_width: 1, prove: true, forced: Some(Source::Elimination) };
        let [quick, general] = [smith_massager(&square, cx), search(&square, plan, cx)]
            .map(|group| crate::hermite::minimal_denominator(group.unwrap(), cx).unwrap());
        (exponent(&square, &system, cx).unwrap(), quick == general)
    }

    #[test]
    fn a_short_exponent_is_proven_and_a_long_one_is_left() {
        for (seed, factors, expected) in [
            (1, [1, 1, 1], Some(1)),
            (2, [1, 3329, 3329], Some(3329)),
            (3, [2, 12, 360], Some(360)),
            (4, [1, 1, 30_000_001], None),
        ] {
            let options = seeded(seed);
            let cx = &Context::new(&options);
            let diagonal: Vec<_> = (0..LEAST_SIZE).map(|i| factors[i % 3].into()).collect();
            assert_eq!(outcome(&planted(&diagonal, 1, cx), cx), (expected, true));
        }
    }

    #[test]
    fn an_inverse_that_is_only_short_modulo_the_prime_is_refused() {
        let options = seeded(5);
        let (cx, prime, n) = (&Context::new(&options), 8_388_617, STRIP + 1);
        // The corner of the inverse is 3·(prime + 1)/3.
        let mut a = Grid::identity(n, cx).unwrap();
        (a[(n - 3, n - 2)], a[(n - 2, n - 1)]) = (3.into(), ((prime + 1) / 3).into());
        let a = IntegerMatrix::new(a.view(), cx).unwrap();
        for (prime, is_short) in [(prime, false), (30_000_001, true)] {
            let prime = crate::simd::DoubleModulus::new(prime);
            let cells = a.residues(prime, cx).unwrap();
            let done = crate::zmod::eliminate(&prime, cells, crate::zmod::Goal::Inverse, cx);
            let inverse = crate::lifting::Inverse { prime, cells: done.unwrap().into_inverse() };
            let square = Square { a: a.clone(), inverse, determinant: 1.0 };
            assert_eq!(is_inverse(a.small().unwrap(), &square, 1, cx).unwrap(), is_short);
        }
    }
}
