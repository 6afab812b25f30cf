//! The whole group at once, if s·A⁻¹ is a matrix X of short integers for a short s, as it is for a
//! basis of a q-ary lattice with a small q, and for many unimodular matrices.
//!
//! X is then s times the inverse modulo a product P of up to three primes. Whatever X is, s·I − A·X is
//! a multiple of P, so one product in doubles proves it zero, even if that is rounded by P/2. Then s
//! annihilates G, and G is the kernel of A modulo s. That takes no bound on the determinant.

use super::profile::Square;
use crate::integer::IntegerMatrix;
use crate::lifting::{Inverse, System, guess_denominator};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::{self, EXACT, Update, vectorized};
use crate::zmod::{Goal, Primes, Ring, eliminate};
use rug::Integer;

/// The least order at which a short inverse is sought. Below it, that costs over 1% of the search.
pub const LEAST_SIZE: usize = 96;
/// The most guesses at s. Each misses a factor 2 half of the time.
const GUESSES: usize = 8;
/// After this many guesses, entries that are not short are put down to a lack of primes.
const FIRST_GUESSES: usize = 3;
const MOST_PRIMES: usize = 3;
/// About the most bits in an entry of X that those primes can prove.
const MOST_BITS: usize = 50;
/// An entry of X is below this share of P. A fraction with a small denominator, where s lacks a
/// factor, has multiples near a third of P or beyond.
const SHORT: f64 = 0.3;
/// The columns of X that are multiplied at once.
const STRIP: usize = 192;

/// A proven multiple of the exponent of G, below the prime, if X is short.
pub fn exponent(square: &Square<'_>, system: &System, cx: &Context<'_>) -> Result<Option<u32>> {
    let Some(a) = square.a.small() else { return Ok(None) };
    let (n, p, mut s) = (square.size(), square.inverse.prime, Integer::from(1));
    let (mut candidate, mut primes) = (None, Primes::after(p));
    for guesses in 1..=GUESSES {
        let rhs = IntegerMatrix::from_small(Grid::new(1, n, cx.weights(n)?), 8);
        let Some(guess) = guess_denominator(system, &rhs, MOST_BITS, cx)? else { break };
        s.lcm_mut(&guess);
        let Some(s) = s.to_u32().filter(|&s| s < p.get()) else { break };
        let x = candidate.get_or_insert_with(|| Candidate::new(a, &square.inverse));
        loop {
            if x.seems_short(s, cx)? {
                return Ok(x.is_inverse(s, cx)?.then_some(s));
            } else if guesses < FIRST_GUESSES || 1 + x.more.len() == MOST_PRIMES {
                break;
            }
            let prime = primes.draw(cx)?;
            let done = eliminate(&prime, square.a.residues(prime, cx)?, Goal::Inverse, cx)?;
            if done.rank == n {
                x.more.push(Inverse { prime, cells: done.into_inverse() });
            }
        }
    }
    Ok(None)
}

/// A⁻¹ modulo P.
struct Candidate<'a> {
    a: &'a Grid<f64>,
    /// The largest sum of the sizes in a row of A.
    norm: f64,
    first: &'a Inverse,
    more: Vec<Inverse>,
}

impl<'a> Candidate<'a> {
    fn new(a: &'a Grid<f64>, first: &'a Inverse) -> Self {
        let sums = (0..a.rows()).map(|i| a.row(i).iter().map(|x| x.abs()).sum());
        Self { a, norm: sums.fold(0.0, f64::max), first, more: Vec::new() }
    }

    fn modulus(&self) -> f64 {
        self.more.iter().fold(self.first.prime.float(), |all, next| all * next.prime.float())
    }

    /// Some entries of X, as `pick` copies them from a matrix, by Garner's method. The digits are
    /// exact, and so is all but the last step of Horner's rule, which is off by less than 4u·|x|.
    fn entries(
        &self,
        s: u32,
        pick: &dyn Fn(&Grid<f64>) -> Result<Grid<f64>>,
        cx: &Context<'_>,
    ) -> Result<Grid<f64>> {
        let mut digits = Vec::<(f64, Grid<f64>)>::new();
        for &Inverse { prime: p, ref cells } in std::iter::once(self.first).chain(&self.more) {
            let mut digit = pick(cells)?;
            p.scale(digit.cells_mut(), &p.reduce(s.into()), cx)?;
            for (base, lower) in &digits {
                let factor = p.invert(p.reduce(*base)).expect("distinct primes");
                let pairs = digit.cells_mut().iter_mut().zip(lower.cells());
                vectorized(
                    #[inline(always)]
                    || pairs.for_each(|(x, y)| *x = p.reduce((*x - y) * factor)),
                );
            }
            digits.push((p.float(), digit));
        }
        let (_, mut values) = digits.pop().expect("there is a prime");
        for (base, digit) in digits.iter().rev() {
            values.cells_mut().iter_mut().zip(digit.cells()).for_each(|(x, y)| *x = *x * base + y);
        }
        Ok(values)
    }

    /// The size up to which entries of X keep the rounding of A·X below P/2. With u = 2⁻⁵³, that is
    /// at most 1.01·(n + 5)·u·norm·max|X|, and the share of s adds less than P/8.
    fn most(&self) -> f64 {
        self.modulus() * EXACT / (2.1 * (self.a.rows() + 5) as f64 * self.norm)
    }

    /// Whether a sample is short, with room to spare.
    fn seems_short(&self, s: u32, cx: &Context<'_>) -> Result<bool> {
        let sample = |all: &Grid<f64>| {
            let cells = cx.collect(all.cells().iter().copied().step_by(all.rows() / 8 + 1))?;
            Ok(Grid::new(1, cells.len(), cells))
        };
        let most = (SHORT * self.modulus()).min(self.most() / 8.0);
        Ok(are_below(&self.entries(s, &sample, cx)?, most))
    }

    /// Whether A·X = s·I is proven.
    fn is_inverse(&self, s: u32, cx: &Context<'_>) -> Result<bool> {
        let (a, n) = (self.a.block(), self.a.rows());
        for left in (0..n).step_by(STRIP) {
            let strip =
                |all: &Grid<f64>| all.block().part(0..n, left..n.min(left + STRIP)).copy(cx);
            let x = self.entries(s, &strip, cx)?;
            let mut rest = cx.zeroed_grid(n, x.cols())?;
            (0..x.cols()).for_each(|j| rest[(left + j, j)] = s.into());
            simd::product(rest.block_mut(), Update::Subtract, (a, x.block()), None, cx)?;
            if !are_below(&x, self.most()) || !are_below(&rest, self.modulus() / 4.0) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn are_below(values: &Grid<f64>, bound: f64) -> bool {
    values.cells().iter().fold(true, |all, x| all & (x.abs() < bound))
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
    fn longer_inverses_are_proven_by_more_primes() {
        for (seed, factor, sweeps) in [(1, 1, 21), (2, 6, 21), (3, 1, 29)] {
            let options = seeded(seed);
            let cx = &Context::new(&options);
            let diagonal: Vec<_> = (0..LEAST_SIZE).map(|i| [1, factor][i % 2].into()).collect();
            let a = planted(&diagonal, sweeps, cx);
            assert!(a.cells().iter().any(|x| x.significant_bits() > 24));
            assert_eq!(outcome(&a, cx), (Some(factor), true), "{seed}");
        }
    }

    /// Whether the inverse modulo the first `count` primes is proven, for the identity with these
    /// entries above the diagonal.
    fn is_proven(entries: &[(usize, usize, u64)], count: usize, cx: &Context<'_>) -> bool {
        let mut a = Grid::identity(STRIP + 1, cx).unwrap();
        entries.iter().for_each(|&(i, j, x)| a[(i, j)] = x.into());
        let a = IntegerMatrix::new(a.view(), cx).unwrap();
        let mut inverses = PRIMES[..count].iter().map(|&prime| {
            let prime = crate::simd::DoubleModulus::new(prime as u32);
            let done = eliminate(&prime, a.residues(prime, cx).unwrap(), Goal::Inverse, cx);
            Inverse { prime, cells: done.unwrap().into_inverse() }
        });
        let first = inverses.next().unwrap();
        let x =
            Candidate { more: inverses.collect(), ..Candidate::new(a.small().unwrap(), &first) };
        x.is_inverse(1, cx).unwrap()
    }

    const PRIMES: [u64; 3] = [8_388_617, 8_388_619, 8_388_623];

    #[test]
    fn an_inverse_that_is_only_short_modulo_the_primes_is_refused() {
        let options = seeded(5);
        let cx = &Context::new(&options);
        for count in [1, 2] {
            // The corner of the inverse is the product of the two entries.
            let third = PRIMES[..count].iter().product::<u64>() / 3 + 1;
            let entries = &[(0, 1, 3), (1, STRIP, third)];
            assert!(!is_proven(entries, count, cx) && is_proven(entries, count + 1, cx));
        }
    }

    /// Two primes cover the rounding while the norm of A times an entry of X is below 2⁹⁰·1.23.
    #[test]
    fn a_true_inverse_is_refused_if_the_rounding_could_hide_an_error() {
        let options = seeded(6);
        let cx = &Context::new(&options);
        let row = [1, 2, 3, 4, 5].map(|j| (0, j, 1 << 44));
        assert!(is_proven(&row[..4], 2, cx) && !is_proven(&row, 2, cx) && is_proven(&row, 3, cx));
    }
}
