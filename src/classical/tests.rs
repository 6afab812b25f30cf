//! The strategies at the edges of their bounds, against the textbook algorithm.

use super::budget::Budget;
use super::*;
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::grid::Grid;
use crate::matrix::samples::Samples;
use crate::matrix::{oracle, support};
use crate::runtime::context::Context;
use crate::runtime::options::Options;
use crate::strategy::{Attempt, Outcome};
use rug::Integer;
use std::cmp::Ordering;

fn answer<T>(attempt: Attempt<'_, T>) -> Option<T> {
    if let Outcome::Done(answer) = attempt.unwrap() { Some(answer) } else { None }
}

fn with_samples(seed: u64, test: impl FnOnce(&Samples, &Context)) {
    let options = Options { seed: Some(seed), ..Options::default() };
    let cx = Context::new(&options);
    test(&Samples(&cx), &cx);
}

#[track_caller]
fn check(mut form: Echelon, expected: &Echelon, a: &Grid<Integer>) {
    let rank = form.pivots.len();
    assert!(form.rows.cells()[rank * a.cols()..].iter().all(|x| *x == 0), "{a:?}");
    form.rows.resize_rows(rank);
    assert_eq!(form, *expected, "{a:?}");
}

/// Checks a strategy wherever it gives a result, and counts those.
fn count_right(
    rounds: usize,
    sample: impl Fn() -> Grid<Integer>,
    strategy: impl Fn(DenseView) -> Option<Echelon>,
) -> usize {
    let is_solved = |a: &Grid<Integer>| {
        let form = (!a.cells().is_empty()).then(|| strategy(a.view())).flatten();
        form.map(|form| check(form, &oracle::hermite(a.view()), a)).is_some()
    };
    (0..rounds).map(|_| sample()).filter(is_solved).count()
}

#[test]
fn words_are_right_or_give_up_at_their_edges() {
    with_samples(2, |samples, cx| {
        let sample = || samples.at_edges(1 + samples.below(4), 1 + samples.below(4));
        let solved = count_right(5000, sample, |a| answer(on_the_stack(a, cx)));
        assert!((1000..4900).contains(&solved), "{solved}");
        let in_words =
            |a: DenseView| answer(in_words(a, &Schedule::new(a, cx).unwrap(), u64::MAX, cx));
        assert!((1000..4900).contains(&count_right(5000, sample, in_words)));
    });
}

#[test]
fn the_rank_modulo_two_counts_the_odd_invariant_factors() {
    with_samples(11, |samples, _| {
        for a in (0..300).map(|_| samples.any(8)) {
            let odd = oracle::invariant_factors(a.view()).iter().filter(|s| s.is_odd()).count();
            assert_eq!(support::rank_modulo_two(a.view()), odd, "{a:?}");
        }
    });
}

#[test]
fn the_adjugate_is_right_up_to_its_bound() {
    with_samples(3, |samples, cx| {
        let sample = || {
            let n = 2 + samples.below(adjugate::MOST - 1);
            let mut a = samples.dense(n, n, ((60 + samples.below(66)) / n).max(2) as u32 - 1);
            // Even pivots use up the spare bits, and common factors give more invariant factors.
            for _ in 0..samples.below(4) {
                let (j, factor) = (samples.below(n), [2, 3, 4, 30, 1024][samples.below(5)]);
                (0..n).for_each(|i| a[(i, j)] *= factor);
            }
            if samples.below(2) == 0 { a } else { a.transposed() }
        };
        let solved = count_right(3000, sample, |a| answer(adjugate(a, cx)));
        assert!((1500..2900).contains(&solved), "{solved}");
    });
}

#[test]
fn the_adjugate_is_right_where_hadamards_bound_is_met() {
    let options = Options::default();
    let cx = &Context::new(&options);
    for n in [2, 4, 8, 16] {
        let sign = |i: usize, j: usize| 1 - 2 * ((i & j).count_ones() as i32 % 2);
        let scaled = |bits: u32| {
            let scale = (Integer::from(1) << bits) - 3;
            Grid::from_fn(n, n, |i, j| Integer::from(&scale * sign(i, j)) + i32::from(i == j))
        };
        let is_solved =
            |&bits: &u32| count_right(1, || scaled(bits), |a| answer(adjugate(a, cx))) == 1;
        assert!((1..64).filter(is_solved).count() > 0, "{n}");
    }
}

/// A modulus with repeated and distinct factors, and some of its divisors.
fn modulus(samples: &Samples) -> (Integer, Vec<Integer>) {
    let factor = |_| samples.entry([2, 30, 70][samples.below(3)]).abs() + 1u8;
    let [p, q, r] = [(); 3].map(factor);
    let divisors = vec![1.into(), 2.into(), p.clone(), q.clone(), r.clone(), p.clone() * &q];
    (p.square() * q * r * 12, divisors)
}

#[test]
fn elimination_modulo_any_number_agrees_with_the_textbook() {
    with_samples(15, |samples, cx| {
        for round in 0..1500 {
            let (d, divisors) = modulus(samples);
            let d = if round % 10 == 0 { Integer::from(1 + samples.below(8)) } else { d };
            let mut a = samples.any(7);
            if round % 2 == 0 {
                a = a.map(|x| Integer::from(x * &divisors[samples.below(divisors.len())]));
            }
            let stack = Grid::from_fn(a.rows() + a.cols(), a.cols(), |i, j| match i < a.rows() {
                true => a[(i, j)].clone(),
                false => d.clone() * u8::from(i - a.rows() == j),
            });
            let form = residues::hermite(a.view(), &d, &mut Budget::new(Limit::NONE, cx)).unwrap();
            check(form, &oracle::hermite(stack.view()), &stack);
        }
    });
}

#[test]
fn the_determinant_alone_rejects_a_modulus_that_the_lattice_lacks() {
    with_samples(16, |samples, cx| {
        let sample = || {
            let n = 1 + samples.below(6);
            Grid::from_fn(n, n, |i, j| match i.cmp(&j) {
                Ordering::Less => Integer::new(),
                Ordering::Equal => Integer::from([1, -1, 2, 3, 4, -6, 12][samples.below(7)]),
                Ordering::Greater => samples.entry(3),
            })
        };
        let unscreened = |a: DenseView| {
            Triangular::find(a, cx)
                .unwrap()?
                .proven_form(&mut Budget::new(Limit::NONE, cx))
                .unwrap()
        };
        let solved = count_right(2000, sample, unscreened);
        assert!((400..1600).contains(&solved), "{solved}");
    });
}

#[test]
fn the_screen_stops_a_cyclic_group() {
    with_samples(17, |samples, cx| {
        let (mut a, q) = (samples.upper_triangular(12, 64).transposed(), samples.entry(64));
        (0..12).for_each(|i| a[(i, i)].clone_from(&q));
        let basis = Triangular::find(a.view(), cx).unwrap().unwrap();
        assert!(!basis.seems_to_hold_modulus(&mut Budget::new(Limit::NONE, cx)).unwrap());
    });
}

/// The ideal (p, x − r), by the rows xⁱ − rⁱ.
fn ideal(n: usize, p: &Integer, r: &Integer) -> Grid<Integer> {
    Grid::from_fn(n, n, |i, j| match (i, j) {
        (0, 0) => p.clone(),
        (_, 0) => -r.clone().pow_mod(&i.into(), p).unwrap(),
        _ => Integer::from(i == j),
    })
}

#[test]
fn a_sparse_basis_takes_little_more_work_than_a_copy() {
    with_samples(19, |samples, cx| {
        let a = ideal(200, &((Integer::from(1) << 127) - 1), &samples.entry(126));
        let budget = &mut Budget::new(Limit::copies(200, 200), cx);
        let form = Triangular::find(a.view(), cx).unwrap().unwrap().proven_form(budget).unwrap();
        assert_eq!(form, Some(plain(a.view(), cx).unwrap()));
    });
}

#[test]
fn insertion_modulo_a_word_is_right_at_the_ends_of_each_length() {
    with_samples(20, |samples, cx| {
        let ends = [2, 3, 12, (1 << 32) - 1, 1 << 32, 6 << 31, 1 << 63, u64::MAX - 58, u64::MAX];
        for round in 0..2700 {
            let d = Integer::from(ends[round % ends.len()]);
            let near_d = |x: &Integer| match samples.below(4) {
                0 => d.clone() / [1, 2, 3, 5][samples.below(4)] * x,
                1 => d.clone() - x,
                _ => x.clone(),
            };
            let a = samples.any(6).map(near_d);
            if a.cells().is_empty() {
                continue;
            }
            let stack = Grid::from_fn(a.rows() + a.cols(), a.cols(), |i, j| match i < a.rows() {
                true => a[(i, j)].clone(),
                false => d.clone() * u8::from(i - a.rows() == j),
            });
            let form = word_span(a.view(), (&d, true), usize::MAX, cx).unwrap();
            assert_eq!(form, Some(oracle::hermite(stack.view()).rows), "{a:?} modulo {d}");
        }
        let (a, too_long) = (samples.dense(3, 3, 8), Integer::from(u64::MAX) + 1u32);
        assert_eq!(word_span(a.view(), (&too_long, true), usize::MAX, cx).unwrap(), None);
    });
}

/// Multiples of Hadamard's matrices have the largest minors, and even pivots use up the spare bits.
#[test]
fn determinants_in_two_words_are_right_or_give_up_at_their_bound() {
    with_samples(21, |samples, cx| {
        let is_solved = |round: &usize| {
            let n =
                if round.is_multiple_of(2) { 1 << samples.below(5) } else { 1 + samples.below(20) };
            let bits = ((90 + samples.below(50)) / n).saturating_sub(samples.below(4)).min(63);
            let mut a = samples.dense(n, n, bits as u32);
            if round.is_multiple_of(2) {
                let size = (Integer::from(1) << bits) - samples.below(3);
                let sign = |i: usize, j: usize| 1 - 2 * ((i & j).count_ones() as i32 % 2);
                a = samples.shuffled(Grid::from_fn(n, n, |i, j| size.clone() * sign(i, j)));
            }
            let found = determinant_in_two_words(a.view());
            found.map(|found| assert_eq!(found, determinant(a.view(), cx).unwrap())).is_some()
        };
        let solved = (0..4000).filter(is_solved).count();
        assert!((1000..3500).contains(&solved), "{solved}");
    });
}
