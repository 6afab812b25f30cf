//! Many rational solutions with a long denominator, as one outer product plus short solutions.
//!
//! Modulo the integers, the solutions of A·x = b lie in a finite group, of which nearly all is cyclic
//! for most matrices. Let u/d be one random solution, and q the order of that part. Then solution i is
//! (λᵢ·u mod q)/q plus a fraction with a short denominator, and one solution with Aᵀ gives every λᵢ.
//! That takes a modular multiplication an entry, where lifting takes a matrix product for each digit.
//!
//! The proof needs only A·u ≡ 0 (mod q), which lifting has shown. Whatever the λᵢ are, A times the
//! outer product is then an integer matrix, with entries below the norm of A. Lifting solves for the
//! exact residual, so bad luck makes it longer and nothing else.

use crate::integer::{
    IntegerMatrix, Reducer, claim_limbs, claim_scratch, combine, digits, minus_short_product,
    multiplication_time, multiply, multiply_onto, product, run_length, sum_bits, zeros_for,
};
use crate::lifting::{Sides, Solution, System, solve};
use crate::massager::profile::Square;
use crate::matrix::assembly::Assembly;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::zmod::coprime_part;
use rug::{Assign, Integer};

/// The bits of a random weight.
const WEIGHT_BITS: usize = 8;
/// The λᵢ are cut into digits of this many bits.
const DIGIT_BITS: usize = 23;
/// The table of multiples of u is held for this many of its entries at a time.
const STRIP: usize = 32;
/// Finding u and the λᵢ takes as long as lifting this many random right sides.
const SETUP_SIDES: usize = 10;

/// Whether [`solve_many`] should be 1.3 times as quick as lifting alone, for so many right sides and a
/// denominator of this length. Times are in nanoseconds for each entry of the solutions.
pub fn pays(a: &IntegerMatrix<'_>, count: usize, length: usize) -> bool {
    let digits = length / DIGIT_BITS;
    let saved = digits * (a.rows() + 60) / 10 * count.saturating_sub(SETUP_SIDES) / count;
    // Both ways turn digits into integers by a product of doubles, but here its table serves one column.
    let (conversion, table) = (digits.saturating_pow(2) / 20, digits.saturating_pow(2) / count * 2);
    saved > (conversion / 3).saturating_add(table).saturating_add(400)
}

/// The solution for each row of `rhs`. `expected` is a guess at the bits of the denominator.
pub fn solve_many(
    square: &Square<'_>,
    rhs: &IntegerMatrix<'_>,
    expected: usize,
    cx: &Context<'_>,
) -> Result<Solution> {
    let (size, count, one) = (square.size(), rhs.rows(), &Integer::from(1));
    let norm_bits = square.a.bits() + sum_bits(size);
    let longest_side = norm_bits.max(rhs.bits()) + 1;
    let sides = Sides { bits: longest_side.max(rhs.bits() + WEIGHT_BITS + sum_bits(count)), count };
    let system = System::new(&square.a, &square.inverse, sides, cx)?;
    let mixed = rhs.combinations(random_weights(2, count, cx)?.view(), cx)?;
    let samples = solve(&system, &IntegerMatrix::new(mixed.view(), cx)?, one, expected, cx)?;
    let (d, _scratch) =
        (&samples.denominator, claim_scratch(4 * samples.longest.max(expected), 0, cx)?);
    let rest_bits = bits(&beyond_one_cycle(&samples, cx)?);
    // The λᵢ take a solution as long as the determinant, even where those for `rhs` are far shorter.
    if 2 * rest_bits >= bits(d) || count * bits(d) < SETUP_SIDES * expected {
        return solve(&system, rhs, d, bits(d), cx);
    }
    let (q, multipliers) = multipliers(square, rhs, mixed.row(0), d, expected, cx)?;
    let x = outer_product(multipliers.cells(), samples.numerators.row(0), &q, cx)?;
    let low = low_quotients(&x, &q, norm_bits + 1, cx)?;
    let residual =
        minus_short_product(rhs, &[(low.view(), &square.a.transpose(cx)?)], norm_bits, cx)?;
    drop(low);
    let rest = solve(&system, &residual.matrix(cx)?, one, rest_bits + bits(d) - bits(&q), cx)?;
    drop((residual, system));
    sum(x, &q, &rest, cx)
}

/// x/q plus `rest`, over the least common multiple of their denominators.
fn sum(mut x: Grid<Integer>, q: &Integer, rest: &Solution, cx: &Context<'_>) -> Result<Solution> {
    let (count, denominator) = (x.cells().len(), q.clone().lcm(&rest.denominator));
    let [first, second] = [q, &rest.denominator].map(|part| denominator.clone() / part);
    let growth = bits(&first).max((rest.longest + bits(&second)).saturating_sub(bits(q)));
    x.hold(claim_limbs(count, growth, cx)?);
    let each = 2 * multiplication_time(bits(q), growth);
    let runs = x.cells_mut().chunks_mut(run_length(each));
    let pairs = runs.zip(rest.numerators.cells().chunks(run_length(each)));
    cx.for_each(count * each, pairs, |(run, rests)| {
        for (x, rest) in run.iter_mut().zip(rests) {
            if first != 1 {
                *x *= &first;
            }
            multiply_onto(x, rest, &second);
        }
    })?;
    Ok(Solution::new(x, denominator))
}

fn random_weights(rows: usize, cols: usize, cx: &Context<'_>) -> Result<Grid<Integer>> {
    let mut weights = zeros_for(rows, cols, WEIGHT_BITS, cx)?;
    weights.cells_mut().iter_mut().for_each(|x| x.assign(cx.random() as i8));
    Ok(weights)
}

/// A likely value of the denominator that is left once the longest cycle is taken out of two solutions.
/// Modulo the order of a cyclic group, their numerators have no minor of order 2 but zero.
fn beyond_one_cycle(samples: &Solution, cx: &Context<'_>) -> Result<Integer> {
    let (u, d) = (&samples.numerators, &samples.denominator);
    let c = product(u.view(), random_weights(u.cols(), 2, cx)?.view(), cx)?;
    let minor = multiply(&c[(0, 0)], &c[(1, 1)]) - multiply(&c[(0, 1)], &c[(1, 0)]);
    Ok(d / minor.gcd(d))
}

/// q and the λᵢ, where u/d solves for `sample`.
///
/// For a random solution y with Aᵀ, the product b·y is a fixed linear form in the solution for b. So
/// λᵢ is bᵢ·y over `sample`·y, at the odd primes of d that do not divide that. They make up q, and
/// the part of u/d at them is u·(d/q)⁻¹/q.
fn multipliers(
    square: &Square<'_>,
    rhs: &IntegerMatrix<'_>,
    sample: &[Integer],
    d: &Integer,
    expected: usize,
    cx: &Context<'_>,
) -> Result<(Integer, Grid<Integer>)> {
    let (transposed, weights) = (square.transpose(cx)?, random_weights(1, square.size(), cx)?);
    let sides = Sides { bits: WEIGHT_BITS, count: 1 };
    let system = System::new(&transposed.a, &transposed.inverse, sides, cx)?;
    let y = solve(&system, &IntegerMatrix::new(weights.view(), cx)?, d, expected, cx)?.numerators;
    let form: Integer = sample.iter().zip(y.cells()).map(|(b, y)| b * y).sum();
    let q = coprime_part(d, &(form.clone() * 2u32));
    let factor = (form * (d.clone() / &q)).invert(&q).unwrap_or_default();
    let (mut multipliers, reducer) =
        (rhs.times(y.view().transposed(), cx)?, Reducer::new(q.clone()));
    let mut spare = Integer::new();
    for x in multipliers.cells_mut() {
        reducer.scale(x, &factor, &mut spare);
        cx.poll()?;
    }
    Ok((q, multipliers))
}

/// The products of each of `left`, which are below q in size, with each of `right`, nearest to 0 modulo q.
///
/// With a table of `right` times the powers of a base, a product is a sum over the digits of its left
/// factor. That is only one digit longer than q, and so is quick to reduce.
fn outer_product(
    left: &[Integer],
    right: &[Integer],
    q: &Integer,
    cx: &Context<'_>,
) -> Result<Grid<Integer>> {
    let (rows, count, reducer) =
        (left.len(), bits(q).div_ceil(DIGIT_BITS), Reducer::new(q.clone()));
    let mut cut = cx.zeroed_grid(rows, count)?;
    left.iter().enumerate().for_each(|(i, x)| digits::split(x, DIGIT_BITS, cut.row_mut(i)));
    let mut products = Assembly::new(rows, right.len(), false, cx)?;
    let mut table = zeros_for(STRIP, count, bits(q) + 128, cx)?;
    for (index, strip) in right.chunks(STRIP).enumerate() {
        cx.progress(index * STRIP, right.len())?;
        let columns = table.cells_mut().chunks_mut(count).zip(strip);
        cx.for_each(strip.len() * count * (50 + count), columns, |(powers, x)| {
            let mut power = x.clone();
            for cell in powers {
                reducer.center(&mut power);
                cell.assign(&power);
                power <<= DIGIT_BITS;
            }
        })?;
        let powers = cx.grid(count, strip.len(), |t, j| &table[(j, t)])?;
        let part = combine((cut.block(), DIGIT_BITS), &powers, |x| reducer.center(x), cx)?;
        products.take(part.into(), &|i, j| Some((i, index * STRIP + j)), cx)?;
    }
    products.finish(cx)?.into_grid(cx)
}

/// x/q modulo 2^`width`, for an odd q. A product of these is that of the fractions, if that is an
/// integer, modulo the same power of 2.
fn low_quotients(
    x: &Grid<Integer>,
    q: &Integer,
    width: usize,
    cx: &Context<'_>,
) -> Result<Grid<Integer>> {
    let inverse = q.clone().invert(&(Integer::from(1) << width)).expect("q is odd");
    let each = 40 + multiplication_time(width, width);
    let (mut low, run) = (zeros_for(x.rows(), x.cols(), 2 * width, cx)?, run_length(each));
    let pairs = low.cells_mut().chunks_mut(run).zip(x.cells().chunks(run));
    cx.for_each(x.cells().len() * each, pairs, |(low, run)| {
        let mut last = Integer::new();
        for (low, x) in low.iter_mut().zip(run) {
            last.assign(x.keep_bits_ref(width as u32));
            low.assign(&last * &inverse);
        }
    })?;
    Ok(low)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::massager::profile::Profile;
    use crate::matrix::testing::{planted, random, seeded, times, two_to};
    use crate::runtime::memory::audit::audit;
    use crate::zmod::Primes;

    /// The group is cyclic, or has short or long factors besides, or is a power of 2 or trivial.
    #[test]
    fn solutions_hold_for_every_kind_of_group() {
        let (long, one) = (two_to(521) - 1u32, || Integer::from(1));
        let groups = [
            [one(), long.clone()],
            [15.into(), long.clone() * 90],
            [long.clone(), long.clone()],
            [one(), two_to(300)],
            [one(), one()],
            [one(), (two_to(3000) + 1u32) * 3],
        ];
        for (seed, last) in groups.iter().enumerate() {
            let options = seeded(seed as u64);
            let cx = &Context::new(&options);
            let a = planted(&[&[one(), one()], &last[..]].concat(), 3, cx);
            let (b, exact) =
                (random(9, 4, [3, 70][seed % 2], cx), IntegerMatrix::new(a.view(), cx).unwrap());
            let square = Profile::new(&exact, &mut Primes::default(), cx).unwrap().square;
            let x =
                solve_many(&square, &IntegerMatrix::new(b.view(), cx).unwrap(), 99, cx).unwrap();
            assert_eq!(
                times(&x.numerators, &a.clone().transposed()),
                b.map(|b| b.clone() * &x.denominator)
            );
        }
    }

    #[test]
    fn memory() {
        let options = seeded(1);
        let [a, b] = [24, 40].map(|rows| random(rows, 24, 20, &Context::new(&options)));
        let findings = audit(&|cx| {
            let (a, b) = (IntegerMatrix::new(a.view(), cx)?, IntegerMatrix::new(b.view(), cx)?);
            solve_many(&Profile::new(&a, &mut Primes::default(), cx)?.square, &b, 500, cx).map(drop)
        });
        assert_eq!(findings.first().map(|finding| (&finding.fault, &finding.stack)), None);
    }

    /// Factors of the largest size, with both signs, in more than one strip.
    #[test]
    fn outer_products_are_the_nearest_remainders() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        for length in [2, DIGIT_BITS, 64 * DIGIT_BITS] {
            let q = two_to(length) - 1u32;
            let factors = [q.clone() - 1u32, 1u32 - q.clone(), q.clone() / 3u32, 0.into()];
            let right: Vec<_> = factors.iter().cycle().take(STRIP + 1).cloned().collect();
            let want =
                |i: usize, j: usize| (factors[i].clone() * &right[j]).div_rem_round(q.clone()).1;
            assert_eq!(
                outer_product(&factors, &right, &q, cx).unwrap(),
                Grid::from_fn(4, STRIP + 1, want)
            );
        }
    }
}
