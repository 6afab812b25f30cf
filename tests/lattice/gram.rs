//! `lll_gram`.

use crate::oracle::*;
use crate::samples::{Random, rounds};
use hnf::{Error, Integer, Matrix, Options, lll_gram};

fn gram_of(a: &Rows) -> Matrix {
    times(&matrix(a), &transpose(&matrix(a)))
}

fn check(g: &Matrix, delta: (u64, u64)) {
    let mut options = Options::default();
    options.lll_delta = delta.0 as f64 / delta.1 as f64;
    let (r, u) = lll_gram(g.view(), &options).unwrap();
    assert!(times(&times(&u, g), &transpose(&u)) == r, "U·G·Uᵀ is not R");
    assert_unimodular(&u);
    let rank = hnf::rank(g.view(), &options).unwrap();
    assert!(r.view().nonzeros().all(|(i, _, _)| i < rank), "the zero rows are not last");
    assert!(Orthogonalised::of_gram(rank, |i, j| r[(i, j)].clone()).is_reduced(delta));
}

#[test]
fn gram_matrices_of_every_kind() {
    for seed in rounds(120) {
        println!("seed {seed}");
        let random = &mut Random(seed);
        let deltas = [DEFAULT_DELTA, DEFAULT_DELTA, (3, 4), ((1 << 53) - 1, 1 << 53)];
        check(&gram_of(&random.any()), random.pick(&deltas));
    }
    check(&gram_of(&Random(1).modular(60, 12)), DEFAULT_DELTA);
    for n in [0, 1, 3] {
        check(&Matrix::zeros(n, n).unwrap(), DEFAULT_DELTA);
    }
}

#[test]
fn a_matrix_that_is_no_gram_matrix_is_refused() {
    let error = |g: &Matrix| lll_gram(g.view(), &Options::default()).unwrap_err();
    let of = |rows: &[[i32; 2]]| error(&Matrix::from_rows(rows).unwrap());
    assert!(matches!(of(&[[1, 0]]), Error::Shape(_)));
    assert!(matches!(of(&[[1, 0], [1, 1]]), Error::NotSymmetric { row: 0, col: 1 }));
    for rows in [[[-1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, 1], [1, 9]], [[2, 3], [3, 4]]] {
        assert!(matches!(of(&rows), Error::NotSemidefinite));
    }
    // A singular Gram matrix of long vectors, less one in a corner, is indefinite by a hair.
    for seed in rounds(10) {
        let mut g = rows_of(&gram_of(&Random(seed).uniform(7, 6, 150)));
        g[6][6] -= Integer::from(1);
        assert!(matches!(error(&matrix(&g)), Error::NotSemidefinite));
    }
}
