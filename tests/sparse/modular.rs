//! Every operation modulo a number, in both storages, against its definition over the integers.

use crate::random::{Random, rounds};
use crate::*;
use hnf::Error;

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

/// With so many zero rows or columns more, any matrix takes the sparse route.
const PADDING: usize = 3000;

fn dense(a: &Matrix) -> Matrix {
    a.view().to_dense().unwrap()
}

fn taller(a: &Matrix) -> Matrix {
    corner(a, a.rows() + PADDING, a.cols())
}

fn wider(a: &Matrix) -> Matrix {
    corner(a, a.rows(), a.cols() + PADDING)
}

/// The Hermite basis of {x : x·A ≡ 0}, from the general path over Z.
fn kernel_over_z(a: &Matrix, moduli: &[Integer]) -> Matrix {
    corner(&hnf::left_kernel(on_moduli(a, moduli).view(), &general()).unwrap(), a.rows(), a.rows())
}

fn check_factors(a: &Matrix, over_z: &[Integer], n: &Integer, o: &Options) {
    let mut expected = over_z.to_vec();
    expected.iter_mut().for_each(|factor| *factor = factor.clone().gcd(n) % n);
    assert_eq!(hnf::invariant_factors_modulo(a.view(), n, o).unwrap()[..expected.len()], expected);
    let rank = expected.iter().filter(|factor| **factor != 0).count();
    assert_eq!(hnf::rank_modulo(a.view(), n, o).unwrap(), rank);
}

#[test]
fn forms_kernels_and_factors_are_those_of_a_stacked_on_the_modulus() {
    let (moduli, o) = (moduli(), &Options::default());
    for seed in rounds(moduli.len() as u64) {
        let n = &moduli[seed as usize % moduli.len()];
        println!("seed {seed}, modulo {n}");
        let a = Random(seed + 2000).any(if *n < 1000 { 45 } else { 18 });
        let form = hnf::hermite_form(on_moduli(&a, std::slice::from_ref(n)).view(), o).unwrap();
        let (form, factors) =
            (corner(&form, a.cols(), a.cols()), hnf::invariant_factors(a.view(), o));
        for a in [dense(&a), taller(&a)] {
            assert!(hnf::hermite_form_modulo(a.view(), n, o).unwrap() == form);
            assert!(hnf::howell_form(a.view(), n, o).unwrap() == howell_rows(&form, n));
            check_factors(&a, factors.as_ref().unwrap(), n, o);
        }
        let kernel = howell_rows(&kernel_over_z(&a, std::slice::from_ref(n)), n);
        for a in [dense(&a), wider(&a)] {
            assert!(hnf::left_kernel_modulo(a.view(), n, o).unwrap() == kernel);
        }
    }
}

#[test]
fn solutions_and_denominators_are_those_of_a_stacked_on_the_moduli() {
    let (all, o) = (moduli(), &Options::default());
    for seed in rounds(30) {
        println!("seed {seed}");
        let random = &mut Random(seed + 3000);
        let a = random.any(20);
        let (count, choice) = [(1, all.len()), (a.cols(), 9), (a.cols(), 16)][seed as usize % 3];
        let moduli: Vec<Integer> = (0..count).map(|_| all[random.below(choice)].clone()).collect();
        let each = |a: &Matrix| moduli.iter().cycle().take(a.cols()).cloned().collect::<Vec<_>>();
        for b in [times(&random.matrix(3, a.rows(), 4, 1), &a), random.matrix(2, a.cols(), 2, 0)] {
            let expected =
                hnf::solve_left(on_moduli(&a, &moduli).view(), b.view(), &general()).ok();
            let expected = expected.map(|x| corner(&x, b.rows(), a.rows()));
            for (a, b) in [(dense(&a), dense(&b)), (wider(&a), wider(&b))] {
                let moduli = if count == 1 { moduli.clone() } else { each(&a) };
                match hnf::solve_left_modulo(a.view(), b.view(), &moduli, o) {
                    Err(Error::Unsolvable { .. }) => assert!(expected.is_none()),
                    x => assert!(Some(x.unwrap()) == expected),
                }
            }
        }
        let kernel = kernel_over_z(&a, &moduli);
        for a in [dense(&a), wider(&a)] {
            assert!(hnf::minimal_denominator(a.view(), &each(&a), o).unwrap() == kernel);
        }
    }
}

/// Rows of hundreds of entries are put off, and end in a dense block or in a sweep of their own.
#[test]
fn heavy_rows_agree_with_the_dense_route() {
    for (seed, n) in rounds(4).zip([12, 2, 8, 65_521].map(Integer::from).iter().cycle()) {
        let random = &mut Random(seed);
        let (heavy, light) = (random.matrix(3, 700, 1500, 1), random.matrix(40, 700, 3, 2));
        let rows =
            heavy.view().nonzeros().chain(light.view().nonzeros().map(|(i, j, x)| (i + 3, j, x)));
        let a = sparse(43, 700, rows.map(|(i, j, x)| ((i, j), x.clone())).collect());
        let (o, turned) = (&Options::default(), transpose(&a));
        let form = hnf::howell_form(dense(&a).view(), n, o).unwrap();
        assert!(hnf::howell_form(taller(&a).view(), n, o).unwrap() == form);
        let kernel = hnf::left_kernel_modulo(turned.view(), n, o).unwrap();
        assert!(hnf::left_kernel_modulo(wider(&turned).view(), n, o).unwrap() == kernel);
    }
}

/// This map of the 6 × 6 chessboard complex has a dense complement of low rank. Its invariant
/// factors are those that LinBox gives.
#[test]
fn a_large_complement_is_sampled() {
    let squares = (6..12).flat_map(|rank| (0..6).map(move |file| 1 << rank | 1 << file));
    let a = matchings_of(squares.collect(), 5);
    let over_z = [vec![Integer::from(1); 3380], vec![3.into(); 10], vec![0.into()]].concat();
    for n in [3, 36].map(Integer::from) {
        assert!(steps_that_served(|o| check_factors(&a, &over_z, &n, o)).contains(&"sampled rows"));
    }
}

/// Scaling the columns by units takes the replay of the substitutions past doubles, or past words.
#[test]
fn a_scaled_boundary_map_has_its_factors_and_a_kernel_of_their_order() {
    let (a, o) = (matchings(9, 3), &Options::default());
    let factors = hnf::invariant_factors(a.view(), o).unwrap();
    for n in [3, 36, (1 << 61) - 1, 3 << 100].map(|n: u128| Integer::from(n)) {
        let unit = |j: usize| Integer::from(5).pow_mod(&(j * j).into(), &n).unwrap();
        let scaled = a.view().nonzeros().map(|(i, j, x)| ((i, j), unit(j) * x));
        let a = sparse(a.rows(), a.cols(), scaled.collect());
        check_factors(&a, &factors, &n, o);
        let kernel = hnf::right_kernel_modulo(a.view(), &n, o).unwrap();
        assert!(times(&a, &kernel).view().nonzeros().all(|(_, _, x)| x.is_divisible(&n)));
        let kernel = transpose(&kernel);
        let order = |i| n.clone() / kernel.view().row_nonzeros(i).next().unwrap().1;
        let expected = factors.iter().map(|factor| factor.clone().gcd(&n)).product::<Integer>();
        assert_eq!((0..kernel.rows()).map(order).product::<Integer>(), expected);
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
    let none = triplets(2, 0, &[]).unwrap();
    let solve_without_unknowns =
        |n: u32| hnf::solve_right_modulo(none.view(), a.view(), &[n.into()], o);
    assert!(solve_without_unknowns(1).unwrap() == triplets(0, 2, &[]).unwrap());
    assert!(matches!(solve_without_unknowns(2), Err(Error::Unsolvable { right_side: 1, .. })));
    assert!(solve(&[]).unwrap_err().to_string().starts_with("there are 0 moduli, but 2 equations"));
    assert!(matches!(solve(&[0.into()]), Err(Error::InvalidArgument(_))));
}
