//! The strategies at the edges of their bounds, against the textbook algorithm.

use super::insertion::Entries;
use super::*;
use crate::matrix::answers::Transform;
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::grid::Grid;
use crate::matrix::samples::Samples;
use crate::matrix::testing::{times, two_to};
use crate::matrix::{oracle, support};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Options;
use crate::strategy::{Attempt, Outcome};
use rug::Integer;

fn answer<T>(attempt: Attempt<'_, T>) -> Option<T> {
    if let Outcome::Done(answer) = attempt.unwrap() { Some(answer) } else { None }
}

fn form_in(entries: Entries, a: DenseView, cx: &Context) -> Option<Echelon> {
    let form = answer(insertion::hermite(a, entries, Limit::Unlimited, cx))?;
    Some(form.into_dense(cx).unwrap())
}

fn transform_in(entries: Entries, a: DenseView, cx: &Context) -> Option<Transform> {
    let transform = answer(insertion::transform(a, entries, Limit::Unlimited, cx))?;
    Some(transform.into_dense(cx).unwrap())
}

/// The Hermite form by insertion, without its zero rows, for other tests to compare with.
pub fn plain(a: DenseView, cx: &Context) -> Result<Echelon> {
    let mut form = form_in(Entries::Ints, a, cx).unwrap();
    form.rows.truncate(form.pivots.len());
    Ok(form)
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
        let solved = count_right(5000, sample, |a| answer(stack::hermite(a, cx)));
        assert!((1000..4900).contains(&solved), "{solved}");
        let in_words = |a: DenseView| form_in(Entries::Words, a, cx);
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
            let n = 2 + samples.below(adjugate::MOST_ORDER - 1);
            let mut a = samples.dense(n, n, ((60 + samples.below(66)) / n).max(2) as u32 - 1);
            // Even pivots use up the spare bits, and common factors give more invariant factors.
            for _ in 0..samples.below(4) {
                let (j, factor) = (samples.below(n), [2, 3, 4, 30, 1024][samples.below(5)]);
                (0..n).for_each(|i| a[(i, j)] *= factor);
            }
            if samples.below(2) == 0 { a } else { a.transposed() }
        };
        let solved = count_right(3000, sample, |a| answer(adjugate::hermite(a, cx)));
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
        let is_solved = |&bits: &u32| {
            count_right(1, || scaled(bits), |a| answer(adjugate::hermite(a, cx))) == 1
        };
        assert!((1..64).filter(is_solved).count() > 0, "{n}");
    }
}

/// Sets of columns take more than one word here, and rows of words more than one block.
#[test]
fn long_rows_and_columns_agree_with_the_textbook() {
    with_samples(5, |samples, cx| {
        for round in 0..12 {
            let (m, n) = ([3, 64, 65, 130][round % 4], [2, 63, 64, 65, 129][samples.below(5)]);
            let mut a = samples.sparse(m, n, 1, 2);
            (0..m).filter(|_| round % 3 > 0).for_each(|i| a[(i, i % n)] = samples.entry(1));
            let transform = |entries| transform_in(entries, a.view(), cx);
            let mut found = transform(Entries::Ints).unwrap();
            assert!(transform(Entries::Words).is_none_or(|in_words| in_words == found));
            assert_eq!(times(&found.unimodular, &a), found.form);
            found.form.truncate(found.rank);
            assert_eq!(found.form, oracle::hermite(a.view()).rows);
            assert_eq!(answer(bareiss::rank(a.view(), Limit::Unlimited, cx)), Some(found.rank));
        }
    });
}

#[test]
fn a_paced_limit_stops_swell_early_and_lets_light_work_finish() {
    with_samples(4, |samples, cx| {
        let limit = Limit::Paced { other_way: 2_000_000, slack: 20_000 };
        let run = |a: Grid<Integer>| {
            let before = cx.spent();
            let form = answer(insertion::hermite(a.view(), Entries::Ints, limit, cx));
            (form.is_some(), cx.spent() - before)
        };
        let (is_done, wasted) = run(samples.dense(60, 60, 20));
        assert!(!is_done && wasted < 50_000, "{wasted}");
        // Each of these takes more than the slack.
        for a in [
            samples.form_and_a_row(60, 60, 7),
            times(&samples.dense(300, 3, 7), &samples.dense(3, 60, 7)),
        ] {
            let (is_done, spent) = run(a);
            assert!(is_done && spent > 20_000, "{spent}");
        }
    });
}

/// Products of primes make many links, and the entries lie on both sides of a word.
#[test]
fn one_column_agrees_with_insertion() {
    with_samples(7, |samples, cx| {
        for round in 0..400 {
            let factor = |_| [1u32, 2, 3, 5, 7][samples.below(5)];
            let entry = |_, _| match round % 2 {
                0 => two_to(62 + samples.below(4)) * samples.entry(2) + samples.entry(1),
                _ => (0..30).map(factor).fold(samples.entry(1), |x, p| x * p),
            };
            let a = Grid::from_fn(1 + round % 11, 1, entry);
            let want = transform_in(Entries::Ints, a.view(), cx);
            let want = want.filter(|found| found.rank == 1);
            assert_eq!(one_column::transform(a.view(), cx).unwrap(), want);
            let want = want.and(answer(insertion::kernel(a.view(), Limit::Unlimited, cx)));
            let want = want.map(|kernel| kernel.into_grid(cx).unwrap());
            assert_eq!(one_column::kernel(a.view(), cx).unwrap(), want);
        }
    });
}

/// Words at the edge make the difference of two products as large as 128 bits allow.
#[test]
fn bareiss_agrees_with_the_expansion_in_minors_at_the_edge_of_a_word() {
    with_samples(8, |samples, cx| {
        for n in (2..=minors::MOST_ORDER).cycle().take(2000) {
            let a = samples.at_edges(n, n);
            let found = answer(bareiss::determinant(a.view(), Limit::Unlimited, cx));
            assert_eq!(found, minors::determinant(a.view(), cx).unwrap(), "{a:?}");
        }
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
