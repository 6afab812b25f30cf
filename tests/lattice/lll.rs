//! `lll` and `lll_with_transform`.

use crate::oracle::*;
use crate::samples::{Random, identity, rounds, transposed};
use hnf::{Error, Integer, Matrix, Options, lll, lll_with_transform};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

fn with_delta(delta: f64) -> Options {
    let mut options = Options::default();
    options.lll_delta = delta;
    options
}

fn check_with(a: &Matrix, delta: (u64, u64)) {
    let options = with_delta(delta.0 as f64 / delta.1 as f64);
    let (b, u) = lll_with_transform(a.view(), &options).unwrap();
    assert!(times(&u, a) == b, "U·A is not B");
    assert_unimodular(&u);
    assert_reduced(&b, delta);
    assert!(lll(a.view(), &options).unwrap() == b, "the transform changes the basis");
}

fn check(a: &Rows) {
    check_with(&matrix(a), DEFAULT_DELTA);
}

#[test]
fn small_matrices_of_every_kind() {
    for seed in rounds(400) {
        println!("seed {seed}");
        check(&Random(seed).any());
    }
}

#[test]
fn empty_and_zero_matrices() {
    for (rows, cols) in [(0, 0), (0, 3), (3, 0), (1, 1), (4, 2)] {
        check_with(&Matrix::zeros(rows, cols).unwrap(), DEFAULT_DELTA);
    }
}

#[test]
fn bases_that_take_several_windows() {
    for seed in rounds(1) {
        let random = &mut Random(seed);
        check(&random.modular(90, 11));
        check(&random.knapsack(75, 300));
        check(&random.of_rank(100, 80, 70, 4));
        check(&random.uneven(70, 70, 60));
    }
}

#[test]
fn many_more_rows_than_the_rank() {
    let random = &mut Random(1);
    check(&random.uniform(150, 2, 100));
    check(&random.of_rank(120, 30, 5, 200));
}

#[test]
fn entries_far_past_the_range_of_a_double() {
    for seed in rounds(1) {
        let random = &mut Random(seed);
        check(&random.knapsack(2, 60_000));
        check(&random.knapsack(6, 12_000));
        check(&random.modular(8, 5000));
        check(&random.uneven(6, 7, 9000));
        check(&transposed(&random.uneven(6, 6, 9000)));
        check(&random.of_rank(7, 4, 3, 6000));
        check(&random.coppersmith(6, 512));
    }
}

#[test]
fn long_rows_in_any_order_with_steep_profiles() {
    for seed in rounds(1) {
        let random = &mut Random(seed);
        for a in [random.coppersmith(4, 1024), random.divisor(12, 4000)] {
            let a = random.shuffled(a);
            assert!(!route_of(&matrix(&a), 0.99).contains(&"fixed point"));
            check(&a);
        }
    }
}

#[test]
fn triangular_bases_that_fall_at_either_end_in_any_order() {
    for seed in rounds(1) {
        let random = &mut Random(seed);
        let divisor = random.divisor(17, 1500);
        let mut dual = transposed(&divisor);
        dual.iter_mut().enumerate().for_each(|(i, row)| row[i] = 1.into());
        dual[0][0] = Integer::from(1) << 1500;
        for (a, route) in [(divisor, "last half"), (dual, "first half")] {
            let a = transposed(&random.shuffled(transposed(&a)));
            let a = random.shuffled(a);
            assert!(route_of(&matrix(&a), 0.99).contains(&route));
            check(&a);
        }
    }
}

/// Doubles take the short moduli as they are, and the long ones after conditioning.
#[test]
fn moduli_on_both_sides_of_what_doubles_hold() {
    for bits in 30..58 {
        check(&Random(bits as u64).modular(20, bits));
    }
}

/// Pairs of doubles prove a basis until its profile rises steeply, or δ is too near to 1 for them.
#[test]
fn each_proof_takes_over_where_the_one_before_ends() {
    let random = &mut Random(1);
    let mut by_pairs = Vec::new();
    for rise in 14..28 {
        let a = [random.uniform(6, 12, 50), random.uniform(6, 12, 50 + rise)].concat();
        check(&a);
        let route = route_of(&matrix(&a), 0.99);
        assert!(!route.contains(&"fixed point"));
        by_pairs.push(!route.contains(&"precise proof"));
    }
    assert!(by_pairs[0] && !by_pairs[13]);
    let mut a = identity(12);
    (0..12).for_each(|i| a[i][i] = Integer::from(1_000_000_000 - i));
    let delta = ((1 << 40) - 1, 1 << 40);
    assert!(route_of(&matrix(&a), delta.0 as f64 / delta.1 as f64).contains(&"fixed point"));
    check_with(&matrix(&a), delta);
}

/// The exact check would take too long, and this basis is well within the reach of doubles.
#[test]
fn a_basis_that_takes_windows_within_windows() {
    let a = matrix(&Random(1).modular(304, 12));
    let b = lll(a.view(), &Options::default()).unwrap();
    assert_same_lattice(&a, &b);
    assert_reduced_in_doubles(&b);
}

/// The strategies that a reduction with this δ tries.
fn route_of(a: &Matrix, delta: f64) -> Vec<&'static str> {
    let (mut options, route) = (with_delta(delta), Arc::new(Mutex::new(Vec::new())));
    let seen = route.clone();
    options.set_explain(move |step| seen.lock().unwrap().push(step.strategy));
    lll(a.view(), &options).unwrap();
    route.lock().unwrap().clone()
}

#[test]
fn equal_sparse_rows_need_little_memory() {
    let (n, mut options) = (5000, Options::default());
    let row = |i| [(i, 0, 2.into()), (i, 1, 3.into()), (i, n - 1, 5.into())];
    let a = Matrix::from_triplets(n, n, (0..n).flat_map(row).collect()).unwrap();
    options.memory_limit = Some(10 << 20);
    let (b, u) = lll_with_transform(a.view(), &options).unwrap();
    assert!(
        b.view()
            .nonzeros()
            .map(|(i, _, x)| (i, x.clone().abs()))
            .eq([2, 3, 5].map(|x| (0, x.into())))
    );
    assert!(hnf::multiply(u.view(), a.view(), &options).unwrap() == b);
    assert_unimodular(&u);
}

#[test]
fn a_planted_relation_comes_first() {
    let mut a = Random(2).knapsack(20, 3000);
    a[19][0] = a[3][0].clone() * 5 - &a[11][0];
    check(&a);
    let first = rows_of(&lll(matrix(&a).view(), &Options::default()).unwrap()).remove(0);
    assert_eq!(dot(&first, &first), 27);
}

#[test]
fn bases_on_the_edge_of_either_condition() {
    for bits in [0, 40, 70, 1500] {
        for nudge in [-1, 0, 1] {
            let scaled = |rows: &[[i64; 3]]| {
                let mut a = rows_of(&Matrix::from_rows(rows).unwrap());
                a.iter_mut().flatten().for_each(|x| *x <<= bits);
                a[1][0] += nudge;
                a
            };
            for mu in [500, 501, 504, 510, -510] {
                check(&scaled(&[[1000, 0, 0], [mu, 1000, 0], [mu, mu, 1000]]));
            }
            check(&scaled(&[[10, 0, 0], [1, 7, 7]]));
            check_with(&matrix(&scaled(&[[2, 0, 0], [1, 1, 1]])), (3, 4));
        }
    }
}

/// Each row is as short as the conditions allow, which makes a reduced basis as ill conditioned as
/// it can be: far too much so for doubles.
#[test]
fn the_worst_reduced_basis() {
    let (n, mut length) = (90, Integer::from(1u64 << 40));
    let mut a = identity(n);
    for j in 0..n {
        a[j + 1..].iter_mut().for_each(|row| row[j] = Integer::from(&length / -2));
        a[j][j] = length.clone();
        length = length * 866 / 1000;
    }
    check(&a);
}

#[test]
fn any_delta_in_range() {
    for delta in
        [(251, 1000), (26, 100), (3, 4), (999_999_999, 1_000_000_000), ((1 << 53) - 1, 1 << 53)]
    {
        for seed in rounds(20) {
            check_with(&matrix(&Random(seed).any()), delta);
        }
    }
}

#[test]
fn a_delta_out_of_range_is_refused() {
    let a = matrix(&identity(2));
    for delta in [0.25, 1.0, 0.0, -0.5, 99.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(lll(a.view(), &with_delta(delta)), Err(Error::InvalidArgument(_))));
    }
}

#[test]
fn threads_do_not_change_the_result() {
    let (a, mut options) = (matrix(&Random(3).modular(150, 40)), Options::default());
    let alone = lll_with_transform(a.view(), &options).unwrap();
    options.threads = 3;
    assert!(lll_with_transform(a.view(), &options).unwrap() == alone);
}

#[test]
fn a_call_can_be_cancelled_or_refused_memory() {
    let (a, mut options) = (matrix(&Random(4).modular(100, 200)), Options::default());
    options.memory_limit = Some(600_000);
    assert!(matches!(lll(a.view(), &options), Err(Error::MemoryLimit { .. })));
    options.memory_limit = None;
    options.set_progress(|_, done| {
        if done > 0.0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    assert!(matches!(lll(a.view(), &options), Err(Error::Cancelled)));
}

#[test]
fn a_sparse_matrix_stays_sparse_and_its_zero_lines_cost_nothing() {
    let entries = [(7, 5, 1), (7, 900_000, 1000), (99_999, 5, 1), (99_999, 900_000, 1001)];
    let a =
        Matrix::from_triplets(100_000, 1_000_000, entries.map(|(i, j, x)| (i, j, x.into())).into())
            .unwrap();
    let (b, u) = lll_with_transform(a.view(), &Options::default()).unwrap();
    assert!(b.is_sparse() && u.is_sparse() && b.rows() == 100_000);
    assert!(b.view().nonzeros().all(|(i, _, x)| i < 2 && *x.as_abs() == 1));
    assert_eq!(b.view().nonzeros().count(), 2);
    assert_unimodular(&u);
}
