//! The operations. Each is one function of the library, whose documentation has the full contract.

use crate::arguments::Orientation::{BySide, Column, Row};
use crate::arguments::{
    comparison, congruences, of_matrix, of_two, system, with_moduli, with_modulus,
};
use crate::keywords::Keywords;
use crate::output::Object;
use hnf::{Inverses, Matrix, MatrixView, Options, Result};
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// Defines each Python function as `$shape(its arguments, its keywords, $work)`, after the check
/// of its keywords that may follow.
macro_rules! operations {
    ($(
        $(#[doc = $doc:tt])*
        $name:ident($($argument:ident),*) = $shape:ident($($work:expr),*) $(, $check:ident)?;
    )*) => {
        $(
            $(#[doc = $doc])*
            #[pyfunction]
            #[pyo3(signature = ($($argument,)* **options))]
            fn $name<'py>(
                $($argument: &Object<'py>,)*
                options: Option<&Bound<'py, PyDict>>,
            ) -> PyResult<Object<'py>> {
                let keywords = Keywords::parse(options)?$(.$check(stringify!($name))?)?;
                $shape($(($argument, stringify!($argument)),)* keywords, $($work),*)
            }
        )*

        pub fn add_to(module: &Bound<'_, PyModule>) -> PyResult<()> {
            $(module.add_function(wrap_pyfunction!($name, module)?)?;)*
            Ok(())
        }
    };
}

operations! {
    /// The Hermite form. By default H = U*A is upper echelon, in A's shape, with zero rows last.
    hermite_form(a) = of_matrix(hnf::hermite_form);
    /// (H, U), with U unimodular and U*A = H (A*U = H for columns), counting H's zero rows.
    hermite_form_with_transform(a) = of_matrix(hnf::hermite_form_with_transform);
    /// The Hermite form of A stacked on modulus*I, without its zero rows.
    hermite_form_modulo(a, modulus) = with_modulus(hnf::hermite_form_modulo);
    /// The pivots of the Hermite form, from top left to bottom right.
    hermite_diagonal(a) = of_matrix(hnf::hermite_diagonal);
    /// The rank.
    rank(a) = of_matrix(hnf::rank);
    /// The indices of the columns (rows, for a column convention) that hold the pivots.
    pivots(a) = of_matrix(hnf::pivots);
    /// The determinant of a square matrix.
    determinant(a) = of_matrix(hnf::determinant);
    /// Whether H is in Hermite form, in the convention.
    is_hermite_form(h) = of_matrix(hnf::try_is_hermite_form);
    /// Whether H is what hermite_form gives for A.
    is_hermite_form_of(h, a) = comparison(hnf::is_hermite_form_of);

    /// The Smith form, in A's shape.
    smith_form(a) = of_matrix(hnf::smith_form);
    /// (S, U, V), with U and V unimodular and S = U*A*V.
    smith_form_with_transforms(a) = of_matrix(smith::<3>);
    /// (S, U, V, the inverse of U, the inverse of V), with S = U*A*V.
    smith_form_with_inverses(a) = of_matrix(smith::<5>);
    /// The diagonal of the Smith form, ones and zeros included.
    invariant_factors(a) = of_matrix(hnf::invariant_factors);
    /// (M, s) for a nonsingular A: column j of A*M is 0 modulo the invariant factor s[j].
    smith_massager(a) = of_matrix(hnf::smith_massager), rows_only;
    /// The abelian group with a generator for each column of A, and the rows as its relations.
    cokernel(a) = of_matrix(hnf::cokernel), rows_only;
    /// (G, M): the cokernel, and in row j of M the image of generator j, torsion coordinates first.
    cokernel_with_map(a) = of_matrix(hnf::cokernel_with_map), rows_only;

    /// An LLL-reduced basis of the row lattice, then zero rows up to A's shape.
    lll(a) = of_matrix(hnf::lll), rows_only;
    /// (B, U), with B an LLL-reduced basis, U unimodular and U*A = B.
    lll_with_transform(a) = of_matrix(hnf::lll_with_transform), rows_only;
    /// (R, U) for a positive semidefinite Gram matrix: R = U*G*U^T is LLL-reduced, U unimodular.
    lll_gram(g) = of_matrix(hnf::lll_gram), rows_only;
    /// For each row of the targets, or for one vector, Babai's vector near it in the row lattice.
    close_vectors(a, targets) = system(&hnf::close_vectors, Row), rows_only;
    /// For each row, log2 of the length of its Gram-Schmidt vector; -inf for a dependent row.
    gram_schmidt_profile(a) = of_matrix(hnf::gram_schmidt_profile), rows_only;
    /// A basis of {x : x*A = 0}, one vector a row: the Hermite basis, or a short one.
    left_kernel(a) = of_matrix(hnf::left_kernel), rows_only;
    /// A basis of {x : A*x = 0}, one vector a column.
    right_kernel(a) = of_matrix(hnf::right_kernel);
    /// A basis of the integer vectors in the rational row space: the Hermite basis, or a short one.
    saturation(a) = of_matrix(hnf::saturation), rows_only;
    /// An integer X with X*A = B, or a vector if B is one. Raises NoSolutionError if there is none.
    solve_left(a, b) = system(&hnf::solve_left_explained, Row), rows_only;
    /// An integer X with A*X = B, or a vector if B is one. Raises NoSolutionError if there is none.
    solve_right(a, b) = system(&hnf::solve_right_explained, Column);
    /// Each vector of V, or the vector V, reduced by the Hermite form of A: zero if in the lattice.
    remainder(a, v) = system(&hnf::remainder, BySide);
    /// The Hermite basis of the vectors that lie in both lattices.
    intersection(a, b) = of_two(hnf::intersection);

    /// A*B, for integers.
    multiply(a, b) = system(&hnf::multiply, Column);
    /// (X, d) with A*X = d*I, for integers.
    inverse(a) = of_matrix(hnf::inverse);
    /// (R, d) with R/d the reduced row echelon form, for integers.
    rref(a) = of_matrix(hnf::rref), rows_only;
    /// (X, d) with X*A = d*B, for integers.
    solve_left_rational(a, b) = system(&hnf::solve_left_rational, Row), rows_only;
    /// (X, d) with A*X = d*B, for integers.
    solve_right_rational(a, b) = system(&hnf::solve_right_rational, Column);

    /// The nonzero rows of the Howell form of A modulo any modulus of at least 1.
    howell_form(a, modulus) = with_modulus(hnf::howell_form), rows_only;
    /// The Howell form of {x : x*A = 0 modulo the modulus}, one generator a row.
    left_kernel_modulo(a, modulus) = with_modulus(hnf::left_kernel_modulo), rows_only;
    /// Generators of {x : A*x = 0 modulo the modulus}, one a column.
    right_kernel_modulo(a, modulus) = with_modulus(hnf::right_kernel_modulo);
    /// The number of invariant factors that the modulus does not divide: for a prime, the rank.
    rank_modulo(a, modulus) = with_modulus(hnf::rank_modulo);
    /// The gcd of each invariant factor and the modulus, with 0 for the modulus itself.
    invariant_factors_modulo(a, modulus) = with_modulus(hnf::invariant_factors_modulo);
    /// An X with X*A = B modulo one number, or one for each column. It is a vector if B is one.
    solve_left_modulo(a, b, moduli) = congruences(hnf::solve_left_modulo, Row), rows_only;
    /// An X with A*X = B modulo one number, or one for each row. It is a vector if B is one.
    solve_right_modulo(a, b, moduli) = congruences(hnf::solve_right_modulo, Column);
    /// The Hermite basis of {v : column j of v*A is 0 modulo moduli[j]}.
    minimal_denominator(a, moduli) = with_moduli(hnf::minimal_denominator), rows_only;
}

/// S, U and V, and if five matrices are asked for, the inverses.
fn smith<const N: usize>(a: MatrixView, options: &Options) -> Result<[Matrix; N]> {
    let inverses = if N == 5 { Inverses::With } else { Inverses::Without };
    let all = hnf::smith_form_with_transforms(a, inverses, options)?;
    let mut all = [all.s, all.u, all.v].into_iter().chain(all.u_inverse).chain(all.v_inverse);
    Ok(std::array::from_fn(|_| all.next().expect("as many as were asked for")))
}
