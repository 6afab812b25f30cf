//! Matrices whose dense storage would pass the memory limit many times.

use crate::*;
use hnf::{Convention, Error};
use std::ops::ControlFlow;

fn within(megabytes: u64) -> Options {
    let mut options = Options::default();
    options.memory_limit = Some(megabytes << 20);
    options
}

#[test]
fn one_entry_among_trillions() {
    let a = triplets(1_000_000, 3_000_000, &[(123_456, 2_000_000, -6)]).unwrap();
    let (a, o, twelve) = (a.view(), &mut within(150), &Integer::from(12));
    let entries = |m: Matrix| {
        m.view().nonzeros().map(|(i, j, x)| (i, j, x.to_i32().unwrap())).collect::<Vec<_>>()
    };
    assert_eq!(hnf::rank(a, o).unwrap(), 1);
    assert_eq!(hnf::pivots(a, o).unwrap(), [2_000_000]);
    assert_eq!(hnf::hermite_diagonal(a, o).unwrap(), [6]);
    assert_eq!(hnf::cokernel(a, o).unwrap().to_string(), "Z^2999999 x Z/6");
    assert_eq!(entries(hnf::smith_form(a, o).unwrap()), [(0, 0, 6)]);
    assert_eq!(entries(hnf::hermite_form(a, o).unwrap()), [(0, 2_000_000, 6)]);
    assert_eq!(entries(hnf::saturation(a, o).unwrap()), [(0, 2_000_000, 1)]);
    assert_eq!(entries(hnf::howell_form(a, twelve, o).unwrap()), [(0, 2_000_000, 6)]);
    assert!(matches!(entries(hnf::lll(a, o).unwrap())[..], [(0, 2_000_000, 6 | -6)]));
    let b = triplets(1, 3_000_000, &[(0, 2_000_000, 12)]).unwrap();
    assert_eq!(entries(hnf::solve_left(a, b.view(), o).unwrap()), [(0, 123_456, -2)]);
    assert_eq!(hnf::left_kernel(a, o).unwrap().rows(), 999_999);
    o.convention = Convention::PARI;
    assert_eq!(entries(hnf::hermite_form(a, o).unwrap()), [(123_456, 0, 6)]);
}

/// The torsion of this complex is Z/3 (Bouc, 1992).
#[test]
fn the_matching_complex_on_ten_vertices() {
    let (a, mut options) = (matchings(10, 4), within(60));
    for threads in [1, 2] {
        options.threads = threads;
        assert_eq!(hnf::cokernel(a.view(), &options).unwrap().to_string(), "Z^586 x Z/3");
    }
    assert_eq!(check_map(&a, &options).to_string(), "Z^586 x Z/3");
    let kernel = hnf::left_kernel(a.view(), &within(150)).unwrap();
    assert_eq!((kernel.rows(), times(&kernel, &a).view().nonzeros().count()), (4725 - 2564, 0));
}

#[test]
fn smith_transforms_of_a_boundary_map() {
    let a = matchings(9, 3);
    assert!(
        check_smith_transforms(&a, &within(100)) == hnf::smith_form(a.view(), &general()).unwrap()
    );
}

fn from_fn(rows: usize, cols: usize, row: impl Fn(usize) -> Vec<(usize, i64)>) -> Matrix {
    let entries = (0..rows).flat_map(|i| row(i).into_iter().map(move |(j, x)| ((i, j), x.into())));
    sparse(rows, cols, entries.collect())
}

#[test]
fn the_kernel_of_a_long_cycle_modulo_any_number() {
    const N: usize = 3000;
    for (step, n, last) in [(1, 2, 1), (7, 12, 1), (2, 4, N)] {
        let a = from_fn(N, N, |i| vec![(i, step), ((i + 1) % N, -step)]);
        let kernel = hnf::left_kernel_modulo(a.view(), &n.into(), &within(8)).unwrap();
        let row = |i| if i == 0 { (0..N).map(|j| (j, 1)).collect() } else { vec![(i, 2)] };
        assert!(kernel == from_fn(last, N, row), "modulo {n}");
    }
}

#[test]
fn the_howell_form_of_one_entry_in_a_trillion_columns() {
    let a = triplets(1, 1 << 40, &[(0, 1 << 39, 10)]).unwrap();
    let form = hnf::howell_form(a.view(), &12.into(), &within(1)).unwrap();
    assert!(form == triplets(1, 1 << 40, &[(0, 1 << 39, 2)]).unwrap());
}

#[test]
fn equal_rows_and_a_single_row_have_sparse_smith_transforms() {
    let equal = from_fn(2000, 2000, |_| vec![(0, 2), (1, 3), (1999, 5)]);
    let single =
        from_fn(1, 2000, |_| (0..2000).map(|j| (j, 6 + 2 * (j * j % 1009) as i64)).collect());
    for (a, factor) in [(&equal, 1), (&single, 2), (&transpose(&single), 2)] {
        let expected = triplets(a.rows(), a.cols(), &[(0, 0, factor)]).unwrap();
        assert!(check_smith_transforms(a, &within(8)) == expected);
    }
    let form = hnf::howell_form(equal.view(), &7.into(), &within(2)).unwrap();
    assert!(form == triplets(1, 2000, &[(0, 0, 1), (0, 1, 5), (0, 1999, 6)]).unwrap());
}

#[test]
fn many_sparse_right_sides_have_sparse_solutions() {
    let (boundaries, o) = (matchings(9, 3), &within(8));
    let cycles = hnf::left_kernel(matchings(9, 2).view(), o).unwrap();
    let x = hnf::solve_left(cycles.view(), boundaries.view(), o).unwrap();
    assert!(times(&x, &cycles) == boundaries);
}

/// Row 0 and column 0 are full, and the rest of the diagonal is 2. The corner decides on the rank.
#[test]
fn the_rank_of_an_arrow_is_found_modulo_a_prime_only_if_it_is_full() {
    const N: usize = 401;
    for (corner, rank) in [(1, N), (N as i64 / 2, N - 1)] {
        let first = || (0..N).map(|j| (j, if j == 0 { corner } else { 1 })).collect();
        let a = from_fn(N, N, |i| if i == 0 { first() } else { vec![(0, 1), (i, 2)] });
        let done = steps_that_served(|o| assert_eq!(hnf::rank(a.view(), o).unwrap(), rank));
        assert_eq!(done.contains(&"sparse full rank"), rank == N);
    }
}

#[test]
fn each_order_of_the_pivots_shows_in_the_route() {
    let path = from_fn(300, 300, |i| (i..300.min(i + 2)).map(|j| (j, 1)).collect());
    let scattered = from_fn(300, 300, |i| [1, 7, 31, 101].map(|k| ((k * i + k) % 300, 1)).into());
    let wide = from_fn(30, 300, |i| (0..10).map(|k| (10 * i + k, 1)).collect());
    for (a, order) in [(path, "quick sweep"), (scattered, "free elimination"), (wide, "sweep")] {
        let done = steps_that_served(|o| drop(hnf::pivots(a.view(), o).unwrap()));
        assert!(done.contains(&order), "{order} is not in {done:?}");
    }
}

/// One row operation would make 400 entries of 25 KB.
#[test]
fn long_multiples_of_a_full_row_are_refused_under_the_limit() {
    let mut entries: Entries = (1..400).map(|j| ((1, j), 1.into())).collect();
    entries.extend([((0, 0), 1.into()), ((0, 1), Integer::from(1) << 200_000)]);
    let form = hnf::hermite_form(sparse(8, 400, entries).view(), &within(2));
    assert!(matches!(form, Err(Error::MemoryLimit { needed, .. }) if needed < 3 << 20));
}

#[test]
fn fill_past_the_limit_says_how_far_it_came_and_a_call_can_be_cancelled() {
    let a = matchings(10, 4);
    let messages = (8..40).filter_map(|parts| {
        let mut options = Options::default();
        options.memory_limit = Some(parts << 17);
        hnf::invariant_factors(a.view(), &options).err().map(|error| error.to_string())
    });
    assert!(messages.into_iter().any(|message| message.contains("the elimination had found")));
    let mut options = Options::default();
    options.set_progress(|_, _| ControlFlow::Break(()));
    assert!(matches!(hnf::rank(a.view(), &options), Err(Error::Cancelled)));
}
