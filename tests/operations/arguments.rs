//! Arguments that do not fit get their own error.

use hnf::{Error, Integer, Matrix, Options};

#[test]
fn shapes_that_do_not_fit_are_refused() {
    let (a, b, o) =
        (Matrix::zeros(2, 3).unwrap(), Matrix::zeros(3, 2).unwrap(), Options::default());
    let (a, b, one) = (a.view(), b.view(), Integer::from(1));
    let errors = [
        hnf::determinant(a, &o).err(),
        hnf::determinant(Matrix::zeros(0, 1).unwrap().view(), &o).err(),
        hnf::smith_massager(b, &o).err(),
        hnf::solve_left(a, b, &o).err(),
        hnf::solve_right(a, b, &o).err(),
        hnf::minimal_denominator(a, &[one.clone(), one], &o).err(),
    ];
    for (number, error) in errors.iter().enumerate() {
        assert!(matches!(error, Some(Error::Shape(_))), "call {number} gave {error:?}");
    }
}

#[test]
fn a_modulus_below_one_is_refused() {
    let o = Options::default();
    for (rows, n) in [(2, 0), (2, -5), (0, 0)] {
        let (a, n) = (Matrix::zeros(rows, 2).unwrap(), Integer::from(n));
        let results = [
            hnf::hermite_form_modulo(a.view(), &n, &o),
            hnf::howell_form(a.view(), &n, &o),
            hnf::left_kernel_modulo(a.view(), &n, &o),
            hnf::right_kernel_modulo(a.view(), &n, &o),
            hnf::minimal_denominator(a.view(), &[3.into(), n], &o),
        ];
        for (number, result) in results.iter().enumerate() {
            let refused = matches!(result, Err(Error::InvalidArgument(_)));
            assert!(refused, "call {number} gave {result:?}");
        }
    }
}
