//! `close_vectors` and `gram_schmidt_profile`.

use crate::oracle::*;
use crate::samples::{Random, rounds};
use hnf::{Error, Matrix, Options, close_vectors, gram_schmidt_profile};

#[test]
fn a_close_vector_is_in_the_lattice_and_leaves_a_size_reduced_rest() {
    let options = &Options::default();
    for seed in rounds(120) {
        println!("seed {seed}");
        let random = &mut Random(seed);
        let (a, bits) = (random.any(), random.pick(&[1, 40, 900, 14_000]));
        let targets = random.uniform(3, a[0].len(), bits);
        let (a, t) = (matrix(&a), matrix(&targets));
        let close = close_vectors(a.view(), t.view(), options).unwrap();
        hnf::solve_left(a.view(), close.view(), options).expect("it is in the lattice");
        let basis = hnf::lll(a.view(), options).unwrap();
        let planes = Orthogonalised::new(&rows_of(&basis)[..assert_reduced(&basis, DEFAULT_DELTA)]);
        for (target, vector) in targets.into_iter().zip(rows_of(&close)) {
            let rest: Vec<_> = target.into_iter().zip(vector).map(|(x, y)| x - y).collect();
            assert!(planes.size_reduces(&rest));
        }
    }
}

#[test]
fn empty_shapes_have_answers_and_unequal_widths_are_refused() {
    let zeros = |rows, cols| Matrix::zeros(rows, cols).unwrap();
    let close = |a: Matrix, t: Matrix| close_vectors(a.view(), t.view(), &Options::default());
    assert!(close(zeros(0, 2), Matrix::from_rows(&[[3, 4]]).unwrap()).unwrap() == zeros(1, 2));
    assert!(close(Matrix::from_rows(&[[3, 4]]).unwrap(), zeros(0, 2)).unwrap() == zeros(0, 2));
    assert!(matches!(close(zeros(2, 2), zeros(1, 3)), Err(Error::Shape(_))));
    let profile = |a: Matrix| gram_schmidt_profile(a.view(), &Options::default()).unwrap();
    assert!(profile(zeros(0, 2)).is_empty());
    assert_eq!(profile(zeros(2, 0)), [f64::NEG_INFINITY; 2]);
}

#[test]
fn the_profile_is_within_its_stated_error() {
    for seed in rounds(120) {
        println!("seed {seed}");
        let (a, options) = (Random(seed).any(), &Options::default());
        let profile = gram_schmidt_profile(matrix(&a).view(), options).unwrap();
        let (independent, found): (Rows, Vec<f64>) =
            a.iter().cloned().zip(profile).filter(|(_, x)| *x != f64::NEG_INFINITY).unzip();
        assert_eq!(independent.len(), hnf::rank(matrix(&a).view(), options).unwrap());
        for (x, exact) in found.into_iter().zip(Orthogonalised::new(&independent).profile()) {
            assert!((x - exact).abs() <= 1e-9 * x.abs().max(1.0), "{x} for {exact}");
        }
    }
}
