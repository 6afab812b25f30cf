//! Every operation modulo a number, in both storages, against its definition over the integers.

use crate::random::{Random, rounds};
use crate::*;
use hnf::{Error, MatrixView};

/// Primes, prime powers and composites, on both sides of each bound on doubles and words.
fn moduli() -> Vec<Integer> {
    let edges = [25, 26, 32, 52, 62, 63, 64, 130].map(|bits| Integer::from(1) << bits);
    let near = edges.into_iter().flat_map(|x: Integer| [x.clone() - 1, x.clone(), x + 1]);
    let primes = [65_521, (1 << 31) - 1, (1 << 61) - 1, i64::MAX as u64 - 24, u64::MAX - 58];
    let small = [1u64, 2, 3, 4, 6, 8, 12, 30, 360];
    small.into_iter().chain(primes).map(Integer::from).chain(near).collect()
}

/// A on top of the diagonal of the moduli, which repeat.
fn on_moduli(a: &Matrix, moduli: &[Integer]) -> Matrix {
    let mut entries: Entries = a.view().nonzeros().map(|(i, j, x)| ((i, j), x.clone())).collect();
    entries.extend((0..a.cols()).map(|j| ((a.rows() + j, j), moduli[j % moduli.len()].clone())));
    sparse(a.rows() + a.cols(), a.cols(), entries).view().to_dense().unwrap()
}

fn corner(a: &Matrix, rows: usize, cols: usize) -> Matrix {
    let inside = a.view().nonzeros().filter(|&(i, j, _)| i < rows && j < cols);
    sparse(rows, cols, inside.map(|(i, j, x)| ((i, j), x.clone())).collect())
}

/// The rows of a square Hermite form whose pivot is not n.
fn howell_rows(form: &Matrix, n: &Integer) -> Matrix {
    let kept: Vec<usize> = (0..form.rows()).filter(|&i| form.view().entry(i, i) != n).collect();
    let entries = form.view().nonzeros();
    let entries =
        entries.filter_map(|(i, j, x)| Some(((kept.binary_search(&i).ok()?, j), x.clone())));
    sparse(kept.len(), form.cols(), entries.collect())
}

fn in_both_storages<T: PartialEq>(
    a: &Matrix,
    expected: &T,
    call: impl Fn(MatrixView<'_>, &Options) -> hnf::Result<T>,
) -> bool {
    let dense = a.view().to_dense().unwrap();
    [a.view(), dense.view()].iter().all(|&a| call(a, &Options::default()).unwrap() == *expected)
}

fn check_factors(a: &Matrix, n: &Integer) {
    let factors = hnf::invariant_factors(a.view(), &Options::default()).unwrap();
    let expected: Vec<Integer> = factors.into_iter().map(|factor| factor.gcd(n) % n).collect();
    let rank = expected.iter().filter(|factor| **factor != 0).count();
    assert!(in_both_storages(a, &expected, |a, o| hnf::invariant_factors_modulo(a, n, o)));
    assert_eq!(hnf::rank_modulo(a.view(), n, &Options::default()).unwrap(), rank);
}

#[test]
fn forms_kernels_and_factors_are_those_of_a_stacked_on_the_modulus() {
    let moduli = moduli();
    for seed in rounds(2 * moduli.len() as u64) {
        let n = &moduli[seed as usize % moduli.len()];
        println!("seed {seed}, modulo {n}");
        let a = Random(seed + 2000).any(if seed % 7 == 0 { 70 } else { 36 });
        let stack = on_moduli(&a, std::slice::from_ref(n));
        let form =
            corner(&hnf::hermite_form(stack.view(), &general()).unwrap(), a.cols(), a.cols());
        assert!(in_both_storages(&a, &form, |a, o| hnf::hermite_form_modulo(a, n, o)));
        assert!(in_both_storages(&a, &howell_rows(&form, n), |a, o| hnf::howell_form(a, n, o)));
        let kernel =
            corner(&hnf::left_kernel(stack.view(), &general()).unwrap(), a.rows(), a.rows());
        let kernel = howell_rows(&kernel, n);
        assert!(in_both_storages(&a, &kernel, |a, o| hnf::left_kernel_modulo(a, n, o)));
        check_factors(&a, n);
    }
}

#[test]
fn solutions_and_denominators_are_those_of_a_stacked_on_the_moduli() {
    let all = moduli();
    for seed in rounds(60) {
        println!("seed {seed}");
        let random = &mut Random(seed + 3000);
        let a = random.any(33);
        let (count, choice) = [(1, all.len()), (a.cols(), 9), (a.cols(), 16)][seed as usize % 3];
        let moduli: Vec<Integer> = (0..count).map(|_| all[random.below(choice)].clone()).collect();
        let stack = on_moduli(&a, &moduli);
        for b in [times(&random.matrix(3, a.rows(), 4, 1), &a), random.matrix(2, a.cols(), 2, 0)] {
            let expected = hnf::solve_left(stack.view(), b.view(), &general()).ok();
            let expected = expected.map(|x| corner(&x, b.rows(), a.rows()));
            let solve = |a: MatrixView<'_>, o: &Options| match hnf::solve_left_modulo(
                a,
                b.view(),
                &moduli,
                o,
            ) {
                Err(Error::Unsolvable { .. }) => Ok(None),
                x => x.map(Some),
            };
            assert!(in_both_storages(&a, &expected, solve));
        }
        let kernel =
            corner(&hnf::left_kernel(stack.view(), &general()).unwrap(), a.rows(), a.rows());
        let moduli: Vec<Integer> = moduli.into_iter().cycle().take(a.cols()).collect();
        assert!(in_both_storages(&a, &kernel, |a, o| hnf::minimal_denominator(a, &moduli, o)));
    }
}

#[test]
fn a_system_that_fails_names_the_cause() {
    let (a, o) = (Matrix::from_rows(&[[2, 0], [0, 3]]).unwrap(), &Options::default());
    let b = Matrix::from_rows(&[[4, 2, 0, 1, 1], [3, 0, 9, 0, 0]]).unwrap();
    let solve = |moduli: &[Integer]| hnf::solve_right_modulo(a.view(), b.view(), moduli, o);
    assert!(matches!(solve(&[12.into()]), Err(Error::Unsolvable { right_side: 3, .. })));
    let x = Matrix::from_rows(&[[2, 1, 0, 3, 3], [1, 0, 3, 0, 0]]).unwrap();
    assert_eq!(solve(&[5.into(), 12.into()]).unwrap(), x);
    assert!(solve(&[]).unwrap_err().to_string().starts_with("there are 0 moduli, but 2 equations"));
    assert!(matches!(solve(&[0.into()]), Err(Error::InvalidArgument(_))));
}
