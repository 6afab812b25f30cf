//! Each subcommand as a call of the library.

use super::args::{Hermite, Input, Modular, Operation};
use hnf::{Cokernel, Integer, Inverses, Matrix, Options, Result};
use std::path::{Path, PathBuf};

/// One result of an operation.
pub enum Answer {
    Matrix(Matrix),
    List(Vec<Integer>),
    Number(Integer),
    Truth(bool),
    Group(Cokernel),
    /// Homology, from degree 0 on.
    Groups(Vec<Cokernel>),
    Logarithms(Vec<f64>),
}

impl Operation {
    /// The files to read, in the order that `run` takes them. `-` is standard input.
    pub fn inputs(&self) -> Vec<&Path> {
        let standard = Path::new("-");
        match self {
            Self::Solve { pair, .. }
            | Self::Multiply(pair)
            | Self::Close(pair)
            | Self::Remainder(pair)
            | Self::Intersection(pair) => vec![&pair.a, &pair.b],
            Self::Homology { maps, .. } => maps.iter().map(PathBuf::as_path).collect(),
            Self::Check { h, of } => {
                [h.as_deref().unwrap_or(standard)].into_iter().chain(of.as_deref()).collect()
            }
            Self::Hermite(Hermite { input, .. })
            | Self::Diagonal(input)
            | Self::Pivots(input)
            | Self::Rank(Modular { input, .. })
            | Self::Inverse(input)
            | Self::Rref(input)
            | Self::Profile(input)
            | Self::Determinant(input)
            | Self::Smith { input, .. }
            | Self::Invariants(Modular { input, .. })
            | Self::Cokernel { input, .. }
            | Self::Lll { input, .. }
            | Self::Massager(input)
            | Self::Kernel { input, .. }
            | Self::Saturation(input)
            | Self::Howell { input, .. }
            | Self::Denominator { input, .. }
            | Self::Convert { input, .. } => {
                let Input { file } = input;
                vec![file.as_deref().unwrap_or(standard)]
            }
        }
    }

    /// The number of answers that `run` gives.
    pub fn answer_count(&self) -> usize {
        match self {
            Self::Hermite(Hermite { transform: true, .. }) | Self::Massager(_) => 2,
            Self::Cokernel { map: true, .. } | Self::Lll { transform: true, .. } => 2,
            Self::Solve { rational: true, .. } | Self::Inverse(_) | Self::Rref(_) => 2,
            Self::Homology { maps, cycles: true, .. } => maps.len() + 2,
            Self::Smith { inverses: true, .. } => 5,
            Self::Smith { transform: true, .. } => 3,
            _ => 1,
        }
    }

    /// Whether the answer is about the rows, whatever the side, and would differ for the columns.
    pub fn is_for_rows_only(&self) -> bool {
        match self {
            Self::Kernel { right, .. } | Self::Solve { right, .. } => !right,
            Self::Cokernel { .. }
            | Self::Lll { .. }
            | Self::Massager(_)
            | Self::Saturation(_)
            | Self::Rref(_)
            | Self::Homology { .. }
            | Self::Close(_)
            | Self::Profile(_)
            | Self::Howell { .. }
            | Self::Denominator { .. } => true,
            _ => false,
        }
    }

    /// A plain `convert` gives no answer of its own: its input is the answer, and is not copied.
    pub fn run(&self, inputs: &[Matrix], o: &Options) -> Result<Vec<Answer>> {
        let (a, b) = (inputs[0].view(), inputs[inputs.len() - 1].view());
        let matrix = |result: Result<Matrix>| Ok(vec![Answer::Matrix(result?)]);
        let list = |result: Result<Vec<Integer>>| Ok(vec![Answer::List(result?)]);
        let number = |value: Integer| Ok(vec![Answer::Number(value)]);
        let both = |(x, y)| Ok(vec![Answer::Matrix(x), Answer::Matrix(y)]);
        let fraction = |(x, d)| Ok(vec![Answer::Matrix(x), Answer::Number(d)]);
        match self {
            Self::Hermite(Hermite { transform: true, .. }) => {
                both(hnf::hermite_form_with_transform(a, o)?)
            }
            Self::Hermite(Hermite { modulo: Some(d), .. }) => {
                matrix(hnf::hermite_form_modulo(a, d, o))
            }
            Self::Hermite(_) => matrix(hnf::hermite_form(a, o)),
            Self::Diagonal(_) => list(hnf::hermite_diagonal(a, o)),
            Self::Pivots(_) => {
                list(Ok(hnf::pivots(a, o)?.into_iter().map(|j| Integer::from(j + 1)).collect()))
            }
            Self::Rank(Modular { modulo: Some(n), .. }) => {
                number(hnf::rank_modulo(a, n, o)?.into())
            }
            Self::Rank(_) => number(hnf::rank(a, o)?.into()),
            Self::Determinant(_) => number(hnf::determinant(a, o)?),
            Self::Smith { transform: false, inverses: false, .. } => matrix(hnf::smith_form(a, o)),
            Self::Smith { inverses, .. } => {
                let inverses = if *inverses { Inverses::With } else { Inverses::Without };
                let found = hnf::smith_form_with_transforms(a, inverses, o)?;
                let all = [found.s, found.u, found.v].into_iter();
                Ok(all.chain(found.u_inverse).chain(found.v_inverse).map(Answer::Matrix).collect())
            }
            Self::Invariants(Modular { modulo: Some(n), .. }) => {
                list(hnf::invariant_factors_modulo(a, n, o))
            }
            Self::Invariants(_) => list(hnf::invariant_factors(a, o)),
            Self::Cokernel { map: false, .. } => Ok(vec![Answer::Group(hnf::cokernel(a, o)?)]),
            Self::Cokernel { .. } => {
                let (group, map) = hnf::cokernel_with_map(a, o)?;
                Ok(vec![Answer::Group(group), Answer::Matrix(map)])
            }
            Self::Homology { modulo, cycles, .. } => {
                let maps: Vec<_> = inputs.iter().map(Matrix::view).collect();
                let (groups, cycles): (_, Vec<_>) = match cycles {
                    true => hnf::homology_of_complex_with_cycles(&maps, modulo.as_ref(), o)?
                        .into_iter()
                        .unzip(),
                    false => (hnf::homology_of_complex(&maps, modulo.as_ref(), o)?, Vec::new()),
                };
                let cycles = cycles.into_iter().map(Answer::Matrix);
                Ok([Answer::Groups(groups)].into_iter().chain(cycles).collect())
            }
            Self::Lll { gram: true, transform: false, .. } => matrix(Ok(hnf::lll_gram(a, o)?.0)),
            Self::Lll { gram: true, .. } => both(hnf::lll_gram(a, o)?),
            Self::Lll { transform: false, .. } => matrix(hnf::lll(a, o)),
            Self::Lll { .. } => both(hnf::lll_with_transform(a, o)?),
            Self::Close(_) => matrix(hnf::close_vectors(a, b, o)),
            Self::Profile(_) => Ok(vec![Answer::Logarithms(hnf::gram_schmidt_profile(a, o)?)]),
            Self::Massager(_) => {
                let (massager, factors) = hnf::smith_massager(a, o)?;
                Ok(vec![Answer::Matrix(massager), Answer::List(factors)])
            }
            Self::Kernel { right, modulo, .. } => matrix(match (right, modulo) {
                (false, None) => hnf::left_kernel(a, o),
                (true, None) => hnf::right_kernel(a, o),
                (false, Some(n)) => hnf::left_kernel_modulo(a, n, o),
                (true, Some(n)) => hnf::right_kernel_modulo(a, n, o),
            }),
            Self::Saturation(_) => matrix(hnf::saturation(a, o)),
            Self::Solve { right, rational, modulo, .. } => match (right, rational, &modulo[..]) {
                (false, true, _) => fraction(hnf::solve_left_rational(a, b, o)?),
                (true, true, _) => fraction(hnf::solve_right_rational(a, b, o)?),
                (false, _, []) => matrix(hnf::solve_left_explained(a, b, o)),
                (true, _, []) => matrix(hnf::solve_right_explained(a, b, o)),
                (false, _, moduli) => matrix(hnf::solve_left_modulo(a, b, moduli, o)),
                (true, _, moduli) => matrix(hnf::solve_right_modulo(a, b, moduli, o)),
            },
            Self::Inverse(_) => fraction(hnf::inverse(a, o)?),
            Self::Rref(_) => fraction(hnf::rref(a, o)?),
            Self::Multiply(_) => matrix(hnf::multiply(a, b, o)),
            Self::Remainder(_) => matrix(hnf::remainder(a, b, o)),
            Self::Intersection(_) => matrix(hnf::intersection(a, b, o)),
            Self::Howell { modulo, .. } => matrix(hnf::howell_form(a, modulo, o)),
            Self::Denominator { moduli, .. } => matrix(match &moduli[..] {
                [all] => hnf::minimal_denominator(a, &copies(all, a.cols())?, o),
                each => hnf::minimal_denominator(a, each, o),
            }),
            Self::Check { of: None, .. } => {
                Ok(vec![Answer::Truth(hnf::try_is_hermite_form(a, o)?)])
            }
            Self::Check { .. } => Ok(vec![Answer::Truth(hnf::is_hermite_form_of(a, b, o)?)]),
            Self::Convert { transpose: false, .. } => Ok(Vec::new()),
            Self::Convert { .. } if a.is_sparse() => matrix(a.transposed().to_sparse()),
            Self::Convert { .. } => matrix(a.transposed().to_dense()),
        }
    }
}

/// `count` copies of `value`, or a refusal where they would not fit.
fn copies(value: &Integer, count: usize) -> Result<Vec<Integer>> {
    // The library tries the room: a zero takes 16 bytes, and a copy 48 and its limbs at most.
    drop(Matrix::zeros(count, 3 + value.significant_digits::<u128>())?);
    Ok(vec![value.clone(); count])
}
