//! Each source of the massager, each proof, and bad luck.

use super::*;
use crate::classical::plain;
use crate::group::{Group, kernel_modulo};
use crate::integer::IntegerMatrix;

use crate::massager::certificate::{by_primes, by_residue};
use crate::massager::profile::Profile;
use crate::massager::projections::Projections;
use crate::massager::search::{Plan, Source, search};
use crate::matrix::echelon::Echelon;
use crate::matrix::grid::Grid;
use crate::matrix::testing::{grid, planted, random, seeded, times, two_to};
use crate::runtime::context::Context;
use crate::zmod::Primes;
use rug::Integer;

const PRIMES: [u32; 3] = [8_388_617, 8_388_619, 8_388_623];

thread_local! {
    /// How many terms go by outer products, whatever that costs.
    pub static LONG_TERMS: std::cell::Cell<Option<usize>> = const { std::cell::Cell::new(None) };
}

mod relations;

fn rig(cx: &Context<'_>, primes: &[u32]) {
    cx.rigged.borrow_mut().extend(primes.iter().map(|&p| Primes::rigging(p)));
}

/// A divisibility chain with small, medium and large steps.
fn chain(n: usize, cx: &Context<'_>) -> Vec<Integer> {
    let steps = [
        1.into(),
        1.into(),
        1.into(),
        2.into(),
        3.into(),
        4099.into(),
        two_to(30),
        two_to(61) - 1u32,
    ];
    let next = |s: &Integer| Some(s.clone() * &steps[cx.random_below(8) as usize]);
    std::iter::successors(Some(Integer::from(1)), next).take(n).collect()
}

fn form(a: &Grid<Integer>, cx: &Context<'_>) -> Echelon {
    hermite(a.view(), cx).unwrap().into_dense(cx).unwrap()
}

#[test]
fn every_source_finds_the_planted_group() {
    for source in [Source::Projections, Source::Residue, Source::Elimination, Source::Deflation] {
        for seed in 0..12 {
            let options = seeded(seed);
            let cx = &Context::new(&options);
            let factors = chain(2 + 3 * seed as usize, cx);
            let a = planted(&factors, 1 + seed as usize % 3 * 10, cx);
            let exact = IntegerMatrix::new(a.view(), cx).unwrap();
            let profile = Profile::new(&exact, &mut Primes::default(), cx).unwrap();
            let plan = Plan { first_width: 1, prove: true, forced: Some(source) };
            let group = search(&profile.square, plan, cx).unwrap();
            assert_eq!(group.invariant_factors(), factors, "{source:?}, seed {seed}");
            for w in group.into_columns(cx).unwrap() {
                let image = times(&a, &Grid::new(a.cols(), 1, w.to_integers(cx).unwrap()));
                assert!(image.cells().iter().all(|x| x.is_divisible(w.modulus())));
            }
        }
    }
}

#[test]
fn a_residue_shortens_the_projections_of_an_ill_conditioned_matrix() {
    let options = seeded(4);
    let cx = &Context::new(&options);
    let a = Grid::from_fn(40, 40, |i, j| {
        Integer::from(if i == j { 1 + i / 39 * 6 } else { usize::from(j == i + 1) << 20 })
    });
    let exact = IntegerMatrix::new(a.view(), cx).unwrap();
    let profile = Profile::new(&exact, &mut Primes::default(), cx).unwrap();
    let system = Projections::system(&profile.square, cx).unwrap();
    let mut projections = Projections::new(&profile.square, system, 900);
    projections.add(1, cx).unwrap();
    assert!(projections.precision() > 700);
    projections.use_residue(cx).unwrap();
    projections.add(6, cx).unwrap();
    assert!(projections.precision() < 30 && projections.group(cx).unwrap().order() == 7);
}

#[test]
fn unlucky_primes_change_nothing() {
    let [p, q, _] = PRIMES.map(i64::from);
    let singular = grid(&[[p * q, 1, 0], [0, 1, 0], [0, 5, 1]]);
    let late_pivot = grid(&[[p * q, 1, 3], [0, 0, 1], [0, 0, 2]]);
    let low_rank = grid(&[[1, 2, 3], [2, 4 + p * q, 6]]);
    let vanishing = grid(&[[p * q, 0, 2 * p * q]]);
    for a in [singular, late_pivot, low_rank, vanishing] {
        let options = seeded(5);
        let cx = &Context::new(&options);
        let mut want = plain(a.view(), cx).unwrap();
        want.rows.resize_rows(want.pivots.len());
        rig(cx, &PRIMES[..1]);
        assert_eq!(form(&a, cx), want);
        rig(cx, &PRIMES[..1]);
        assert_eq!(pivots(a.view(), cx).unwrap(), want.pivots);
        rig(cx, &PRIMES[1..2]);
        assert_eq!(saturation(a.view(), cx).unwrap().view().rows(), want.pivots.len());
        let factors = invariant_factors(a.view(), cx).unwrap();
        rig(cx, &PRIMES[..1]);
        assert_eq!(invariant_factors(a.view(), cx).unwrap(), factors);
    }
    let options = seeded(5);
    let cx = &Context::new(&options);
    rig(cx, &PRIMES[..1]);
    assert_eq!(determinant(grid(&[[0, p], [1, 7]]).view(), cx).unwrap(), -p);
}

#[test]
fn useless_projections_and_probes_change_nothing() {
    for (seed, word) in [0, u64::MAX, 0x0606_0606_0606_0606].into_iter().enumerate() {
        let options = seeded(seed as u64);
        let cx = &Context::new(&options);
        let a = planted(
            &chain(9, cx)
                .iter()
                .map(|s| s.to_u32_wrapping() % 50 * 6 + 6)
                .map(Integer::from)
                .collect::<Vec<_>>(),
            2,
            cx,
        );
        rig(cx, &PRIMES[..1]);
        cx.rigged.borrow_mut().extend([word; 60]);
        assert_eq!(form(&a, cx).rows, plain(a.view(), cx).unwrap().rows);
        assert!(cx.rigged.borrow().len() <= 56);
    }
}

/// The cofactor is 1 modulo the first prime, and the first projection is zero.
#[test]
fn a_determinant_that_looks_right_modulo_the_prime_is_not_believed() {
    let options = seeded(6);
    let cx = &Context::new(&options);
    for cofactor in [i64::from(PRIMES[0]) + 1, i64::from(PRIMES[0]) - 1] {
        let a = grid(&[[1, 0], [0, cofactor]]);
        rig(cx, &PRIMES[..1]);
        cx.rigged.borrow_mut().push_back(0);
        assert_eq!(form(&a, cx).rows, a);
    }
}

#[test]
fn primes_must_cover_the_whole_slack() {
    let options = seeded(7);
    let cx = &Context::new(&options);
    let cofactor = i64::from(PRIMES[0]) * i64::from(PRIMES[1]) + 1;
    let a = grid(&[[cofactor]]);
    let exact = IntegerMatrix::new(a.view(), cx).unwrap();
    rig(cx, &PRIMES);
    let profile = Profile::new(&exact, &mut Primes::default(), cx).unwrap();
    assert!(!by_primes(&profile.square, &1.into(), cofactor.ilog2() as usize + 1, cx).unwrap());
    assert!(cx.rigged.borrow().is_empty());
    assert!(by_primes(&profile.square, &cofactor.into(), 100, cx).unwrap());
}

/// The two sides are nearly as far apart as their lengths allow, and agree modulo two primes.
#[test]
fn a_prediction_is_checked_modulo_enough_primes() {
    let options = seeded(7);
    let cx = &Context::new(&options);
    let [p, q] = [11_863_259, 11_863_253];
    let gap = i64::from(p) * i64::from(q);
    let (y, one) = (grid(&[[gap / 2]]), grid(&[[1]]));
    let predicts = |value: i64| {
        let rest = grid(&[[value]]);
        let [pivotal, rest] = [&one, &rest].map(|a| IntegerMatrix::new(a.view(), cx).unwrap());
        rig(cx, &[p, q]);
        rank_certificate::predicts((y.view(), &1.into()), &pivotal, &rest, cx).unwrap()
    };
    assert!(predicts(gap / 2));
    assert!(!predicts(gap / 2 - gap));
    assert!(cx.rigged.borrow().is_empty());
}

#[test]
fn the_residue_tells_the_group_from_a_subgroup() {
    let options = seeded(8);
    let cx = &Context::new(&options);
    let mut factors = vec![Integer::from(1); 45];
    factors[5..].fill(6.into());
    factors[44] = 12.into();
    let a = planted(&factors, 25, cx);
    let exact = IntegerMatrix::new(a.view(), cx).unwrap();
    let proves = |a: &IntegerMatrix<'_>, group: &Group| {
        by_residue(&Profile::new(a, &mut Primes::default(), cx).unwrap().square, group, cx).unwrap()
    };
    for (modulus, whole) in [(12, true), (6, false), (5, false)] {
        assert_eq!(proves(&exact, &kernel_modulo(&exact, &modulus.into(), cx).unwrap()), whole);
    }
    // Its inverse comes as close to Hadamard's bound as a unimodular matrix can.
    let steep =
        Grid::from_fn(30, 30, |i, j| if j == i + 1 { two_to(200) - 1u32 } else { (i == j).into() });
    assert!(proves(&IntegerMatrix::new(steep.view(), cx).unwrap(), &Group::trivial(30)));
}

#[test]
fn long_entries_in_either_part_of_a_wide_matrix() {
    for (seed, (left, right)) in
        [(3, 900), (900, 3), (3000, 3000), (30, 47), (48, 48)].into_iter().enumerate()
    {
        let options = seeded(seed as u64);
        let cx = &Context::new(&options);
        let (left, right) = (random(7, 7, left, cx), random(7, 3, right, cx));
        let a = Grid::from_fn(7, 10, |i, j| {
            if j < 7 { left[(i, j)].clone() } else { right[(i, j - 7)].clone() }
        });
        assert_eq!(form(&a, cx), plain(a.view(), cx).unwrap());
    }
}

/// Large enough for block lifting: a group that is nearly cyclic, and one that is far from it.
#[test]
fn a_large_matrix_gives_its_planted_factors() {
    let options = seeded(9);
    let cx = &Context::new(&options);
    for tail in
        [vec![2, 2 * 65_537], [vec![3; 40], vec![3 * 1031; 6], vec![3 * 1031 * 521]].concat()]
    {
        let ones = std::iter::repeat_n(1, 600 - tail.len());
        let factors: Vec<Integer> = ones.chain(tail).map(Integer::from).collect();
        assert_eq!(invariant_factors(planted(&factors, 2, cx).view(), cx).unwrap(), factors);
    }
}

/// With more than two zero factors, the quotient is taken in two rounds.
#[test]
fn planted_factors_of_singular_matrices_are_found() {
    for seed in 0..60 {
        let options = seeded(seed);
        let cx = &Context::new(&options);
        let factors = chain(2 + seed as usize % 15, cx);
        let zeros = vec![Integer::new(); [1, 2, 7][seed as usize % 3]];
        let a = planted(&[&factors[..], &zeros].concat(), 1 + seed as usize % 4, cx);
        assert_eq!(invariant_factors(a.view(), cx).unwrap(), factors, "seed {seed}");
    }
}

#[test]
fn the_side_with_short_relations_is_seen() {
    let options = seeded(1);
    let cx = &Context::new(&options);
    let a = times(&random(12, 5, 4, cx), &random(5, 12, 200, cx));
    assert!(has_short_relations(a.view(), cx).unwrap());
    assert!(!has_short_relations(a.view().transposed(), cx).unwrap());
}
