//! Arguments that do not fit get their own error.

use hnf::{Convention, Error, Integer, Matrix, Options};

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
fn rational_and_lattice_operations_name_the_cause_of_a_failure() {
    let (a, b, o) =
        (Matrix::zeros(2, 3).unwrap(), Matrix::zeros(3, 2).unwrap(), Options::default());
    let mut by_columns = o.clone();
    by_columns.convention = Convention::PARI;
    let singular = Matrix::from_rows(&[[2, 4], [4, 8]]).unwrap();
    let sides = Matrix::from_rows(&[[2, 4], [1, 2], [1, 1]]).unwrap();
    let (a, b, singular, sides) = (a.view(), b.view(), singular.view(), sides.view());
    for (error, words) in [
        (hnf::multiply(a, a, &o).err(), "A has 3 columns, but B has 2 rows"),
        (hnf::inverse(a, &o).err(), "a square matrix, but this one is 2 x 3"),
        (hnf::solve_left_rational(a, b, &o).err(), "A has 3 columns, but B has 2"),
        (hnf::solve_right_rational(a, b, &o).err(), "A has 2 rows, but B has 3"),
        (hnf::remainder(a, b, &o).err(), "A has 3 columns, but V has 2"),
        (hnf::intersection(a, b, &by_columns).err(), "A has 2 rows, but B has 3"),
        (hnf::inverse(singular, &o).err(), "singular"),
        (
            hnf::solve_left_rational(singular, sides, &o).err(),
            "no rational solution, for right side 3",
        ),
        (hnf::solve_left_explained(singular, sides, &o).err(), "a rational one, for right side 2"),
    ] {
        let message = error.expect(words).to_string();
        assert!(message.contains(words), "{message}");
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
