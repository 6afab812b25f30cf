//! The option `short_vectors`.

use crate::oracle::*;
use crate::samples::{Random, identity, rounds};
use hnf::{Convention, Error, Inverses, Matrix, Options};

fn short() -> Options {
    let mut options = Options::default();
    options.short_vectors = true;
    options
}

/// The rows from `rank` on are a reduced basis, and the others are size-reduced against it.
fn assert_short(u: &Matrix, rank: usize) {
    let rows = rows_of(u);
    let kernel = Orthogonalised::new(&rows[rank..]);
    assert!(kernel.is_reduced(DEFAULT_DELTA), "the kernel is not reduced");
    assert!(rows[..rank].iter().all(|row| kernel.size_reduces(row)), "a row is not size-reduced");
}

fn check_kernel_and_solution(a: &Matrix, x: &Matrix) {
    let kernel = hnf::left_kernel(a.view(), &short()).unwrap();
    assert_eq!(assert_reduced(&kernel, DEFAULT_DELTA), kernel.rows());
    assert_same_lattice(&kernel, &hnf::left_kernel(a.view(), &Options::default()).unwrap());
    let b = times(x, a);
    let solution = hnf::solve_left(a.view(), b.view(), &short()).unwrap();
    assert!(times(&solution, a) == b);
    let planes = Orthogonalised::new(&rows_of(&kernel));
    assert!(rows_of(&solution).iter().all(|row| planes.size_reduces(row)));
}

fn check_transforms(a: &Matrix) {
    let rank = hnf::rank(a.view(), &short()).unwrap();
    let (h, u) = hnf::hermite_form_with_transform(a.view(), &short()).unwrap();
    assert!(times(&u, a) == h && h == hnf::hermite_form(a.view(), &short()).unwrap());
    assert_unimodular(&u);
    assert_short(&u, rank);
    let smith = hnf::smith_form_with_transforms(a.view(), Inverses::With, &short()).unwrap();
    assert!(times(&times(&smith.u, a), &smith.v) == smith.s);
    for (m, inverse) in [(&smith.u, smith.u_inverse), (&smith.v, smith.v_inverse)] {
        assert!(rows_of(&times(m, &inverse.unwrap())) == identity(m.rows()));
    }
    assert_short(&smith.u, rank);
    assert_short(&transpose(&smith.v), rank);
}

#[test]
fn small_matrices_of_every_kind() {
    for seed in rounds(200) {
        println!("seed {seed}");
        let random = &mut Random(seed);
        let (a, bits) = (matrix(&random.any()), random.pick(&[2, 60, 700]));
        let a = if seed % 4 == 0 { a.view().to_sparse().unwrap() } else { a };
        check_kernel_and_solution(&a, &matrix(&random.uniform(2, a.rows(), bits)));
        check_transforms(&a);
        let saturation = hnf::saturation(a.view(), &short()).unwrap();
        assert_reduced(&saturation, DEFAULT_DELTA);
        assert_same_lattice(&saturation, &hnf::saturation(a.view(), &Options::default()).unwrap());
    }
}

#[test]
fn kernels_that_are_reduced_by_halves() {
    for (seed, (m, n, bits)) in
        rounds(3).zip([(110, 1, 200), (100, 40, 6), (70, 3, 900)].into_iter().cycle())
    {
        let random = &mut Random(seed);
        let a = matrix(&random.uniform(m, n, bits));
        check_kernel_and_solution(&a, &matrix(&random.uniform(3, m, 400)));
        check_transforms(&a);
    }
}

#[test]
fn a_planted_small_solution_is_found() {
    let random = &mut Random(1);
    let (a, x) = (matrix(&random.uniform(30, 20, 12)), matrix(&random.uniform(1, 30, 1)));
    assert!(hnf::solve_left(a.view(), times(&x, &a).view(), &short()).unwrap() == x);
}

#[test]
fn a_system_with_thousands_of_unknowns_is_solved_in_a_few_of_them() {
    let (random, m, mut options) = (&mut Random(5), 4000, short());
    let mut entry = |i, j| (i, j, (1 + random.below(1000)).into());
    let entries = (0..m).flat_map(|i| [entry(i, i % 2), entry(i, 2)]).collect();
    let a = Matrix::from_triplets(m, 3, entries).unwrap();
    let b = Matrix::from_rows(&[[1, 2, 3]]).unwrap();
    options.memory_limit = Some(40 << 20);
    let x = hnf::solve_left(a.view(), b.view(), &options).unwrap();
    assert!(times(&x, &a) == b && x.view().nonzeros().all(|(_, _, x)| *x.as_abs() <= 2));
}

#[test]
fn one_column_gives_a_gcd_with_small_multipliers() {
    let a = matrix(&Random(2).uniform(20, 1, 60));
    let (h, u) = hnf::hermite_form_with_transform(a.view(), &short()).unwrap();
    assert!(h[(0, 0)] == 1 && u.entries().iter().all(|x| x.significant_bits() <= 5));
}

#[test]
fn other_conventions_have_the_same_transform_turned() {
    let (a, mut options) = (matrix(&Random(3).uniform(4, 9, 30)), short());
    options.convention = Convention::PARI;
    let (_, u) = hnf::hermite_form_with_transform(a.view(), &options).unwrap();
    let mut columns = rows_of(&transpose(&u));
    columns.reverse();
    assert_short(&matrix(&columns), 4);
}

#[test]
fn a_delta_out_of_range_is_refused_and_threads_change_nothing() {
    let (a, mut options) = (matrix(&Random(4).uniform(200, 70, 8)), short());
    let alone = hnf::hermite_form_with_transform(a.view(), &options).unwrap();
    options.threads = 3;
    assert!(hnf::hermite_form_with_transform(a.view(), &options).unwrap() == alone);
    options.lll_delta = 1.0;
    assert!(matches!(hnf::left_kernel(a.view(), &options), Err(Error::InvalidArgument(_))));
}
