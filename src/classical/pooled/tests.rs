//! The numbers against GMP, and the strategies against the textbook, at the edges of their words.

use super::division::{Cofactors, Divisor};
use super::number::Number;
use super::pool::{MOST_LIMBS, Pool, with_pool};
use super::*;
use crate::classical::budget::Limit;
use crate::matrix::grid::Grid;
use crate::matrix::oracle;
use crate::matrix::samples::Samples;
use crate::matrix::testing::{seeded, times, two_to};
use crate::runtime::context::Context;
use rug::Integer;
use rug::ops::DivRounding;

fn in_a_pool(seed: u64, test: impl for<'p> FnOnce(&Samples, &mut Pool<'p>)) {
    let options = seeded(seed);
    let cx = &Context::new(&options);
    let run = |pool: &mut Pool<'_>| {
        test(&Samples(cx), pool);
        Ok(())
    };
    with_pool(Limit::NONE, cx, run).unwrap();
}

/// Long runs of ones and zeros that end near the end of a limb, which carries must cross.
fn awkward(samples: &Samples) -> Integer {
    let power = || two_to((64 * samples.below(10) + samples.below(3)).saturating_sub(1));
    let size = match samples.below(5) {
        0 => Integer::new(),
        1 => power(),
        2 => power() - power(),
        3 => samples.entry([3, 31, 63][samples.below(3)]),
        _ => samples.entry(64 * samples.below(10) as u32),
    };
    (size + samples.entry(0)) * [1, -1][samples.below(2)]
}

fn number<'p>(x: &Integer, pool: &mut Pool<'p>) -> Number<'p> {
    let mut number = Number::default();
    number.read(x, pool).unwrap();
    number
}

/// It also checks that a number is a word whenever it can be.
fn integer(x: &Number<'_>) -> Integer {
    let mut value = Integer::new();
    x.write(&mut value);
    assert_eq!(x.word().is_some(), value.significant_bits() < 64);
    assert_eq!((x.bits(), x.is_negative()), (value.significant_bits() as usize, value < 0));
    value
}

#[test]
fn sums_of_products_agree_with_gmp() {
    in_a_pool(1, |samples, pool| {
        // Its room keeps the limbs of earlier values.
        let mut sum = Number::default();
        for round in 0..40_000 {
            let [a, b, mut x] = [(); 3].map(|()| awkward(samples));
            let product = Integer::from(&a * &b);
            if round % 4 == 0 {
                x += &product;
            }
            let [a, b] = [a, b].map(|x| number(&x, pool));
            sum.set_product(&a, &b, pool).unwrap();
            assert_eq!(integer(&sum), product);
            sum.read(&x, pool).unwrap();
            sum.subtract_product(&a, &b, pool).unwrap();
            assert_eq!(integer(&sum), x - product);
        }
    });
}

#[test]
fn quotients_and_gcds_agree_with_gmp() {
    in_a_pool(2, |samples, pool| {
        let (mut quotient, mut cofactors) = (Number::default(), Cofactors::default());
        for _ in 0..10_000 {
            let (x, d) = (awkward(samples), awkward(samples).abs() + 1u32);
            let (mut rest, by) = (number(&x, pool), number(&d, pool));
            rest.divide(&by, &mut quotient, pool).unwrap();
            let expected = x.clone().div_floor(&d);
            assert_eq!(integer(&rest), x.clone() - &expected * &d);
            assert_eq!(integer(&quotient), expected);

            let signed = d.clone() * [1, -1][samples.below(2)];
            let (divisor, multiple) = (number(&signed, pool), Integer::from(&signed * &x));
            let divisor = Divisor::new(&divisor, pool).unwrap();
            divisor.divide(&number(&multiple, pool), &mut quotient, pool).unwrap();
            assert_eq!(integer(&quotient), x);
            let word = multiple.to_i128().and_then(|multiple| divisor.word_quotient(multiple));
            assert!(word.is_none_or(|word| word == x && word != i64::MIN));

            if !rest.is_zero() {
                cofactors.find(&by, &rest, pool).unwrap();
                let mut first = number(&d, pool);
                cofactors.mix(&mut first, &mut rest, pool).unwrap();
                assert_eq!([integer(&first), integer(&rest)], [x.gcd(&d), 0.into()]);
            }
        }
    });
}

#[test]
fn a_number_past_the_pool_or_work_past_the_limit_declines() {
    let options = seeded(4);
    let cx = &Context::new(&options);
    let single = |bits: usize| Grid::from_vec(1, 1, vec![two_to(bits) - 1u32]);
    assert!(hermite(single(64 * MOST_LIMBS).view(), Limit::NONE, cx).unwrap().is_some());
    assert!(hermite(single(64 * MOST_LIMBS + 1).view(), Limit::NONE, cx).unwrap().is_none());
    let a = Samples(cx).dense(12, 12, 8);
    assert!(hermite(a.view(), Limit::work(1000), cx).unwrap().is_none());
}

/// Sets of columns take more than one word here, which the planner's tests do not reach.
#[test]
fn long_rows_and_columns_agree_with_the_textbook() {
    let options = seeded(5);
    let cx = &Context::new(&options);
    let samples = Samples(cx);
    for round in 0..30 {
        let (m, n) = ([3, 64, 65, 130][samples.below(4)], [2, 63, 64, 65, 129][samples.below(5)]);
        let mut a = samples.sparse(m, n, 1, 2);
        (0..m).filter(|_| round % 2 == 0).for_each(|i| a[(i, i % n)] = samples.entry(1));
        let expected = oracle::hermite(a.view());
        let mut found = transform(a.view(), Limit::NONE, cx).unwrap().unwrap();
        assert_eq!(times(&found.unimodular, &a), found.form);
        found.form.truncate(found.rank);
        assert_eq!(found.form, expected.rows);
        assert_eq!(rank(a.view(), Limit::NONE, cx).unwrap(), Some(found.rank));
        let factors = invariant_factors(a.view(), Limit::NONE, cx).unwrap().unwrap();
        assert_eq!(factors, oracle::invariant_factors(a.view()));
    }
}

/// Alternation alone would swell on these, and the strategy would decline.
#[test]
fn shifts_keep_the_transforms_of_coprime_pivots_short() {
    let options = seeded(6);
    let cx = &Context::new(&options);
    let samples = Samples(cx);
    for (n, width) in [6, 8, 11, 14].into_iter().flat_map(|n| [(n, 1), (n, 2)]) {
        let entry = |i: usize, j| match i < n && (i..i + width).contains(&j) {
            true => samples.entry(60) * [1, 2, 6][i % 3],
            false => Integer::new(),
        };
        let a = Grid::from_fn(n + width - 1, n, entry);
        let found = smith_transforms(a.view(), Limit::NONE, cx).unwrap().unwrap();
        assert_eq!(found.factors, oracle::invariant_factors(a.view()));
        let s = |i, j| found.factors.get(i).filter(|_| i == j).cloned().unwrap_or_default();
        assert_eq!(times(&times(&found.u, &a), &found.v), Grid::from_fn(a.rows(), n, s));
        for m in [&found.u, &found.v] {
            assert_eq!(determinant(m.view(), Limit::NONE, cx).unwrap().unwrap().abs(), 1);
        }
    }
}

/// Products of primes make many links, and the entries lie on both sides of a word.
#[test]
fn one_column_agrees_with_the_table() {
    let options = seeded(7);
    let cx = &Context::new(&options);
    let samples = Samples(cx);
    for round in 0..400 {
        let factor = |_| [1u32, 2, 3, 5, 7][samples.below(5)];
        let entry = |_, _| match round % 2 {
            0 => awkward(&samples),
            _ => (0..30).map(factor).fold(samples.entry(1), |x, p| x * p),
        };
        let a = Grid::from_fn(1 + round % 11, 1, entry);
        let want = transform(a.view(), Limit::NONE, cx).unwrap().filter(|found| found.rank == 1);
        assert_eq!(one_column::transform(a.view(), cx).unwrap(), want);
        let want = want.and(kernel(a.view(), Limit::NONE, cx).unwrap());
        assert_eq!(one_column::kernel(a.view(), cx).unwrap(), want);
    }
}
