//! Every row of every table, forced on input that it would never get, against the general path.

use super::cases::{Case, Shape, as_it_is, square, tall};
use crate::matrix::grid::Grid;
use crate::matrix::oracle;
use crate::matrix::samples::Samples;
use crate::matrix::stored::Stored;
use crate::matrix::testing::{seeded, times};
use crate::plan::features::Input;
use crate::plan::table::{ANY, GENERAL, Table};
use crate::plan::*;
use rug::Integer;
use rug::ops::RemRounding;

const ROUNDS: usize = 250;
const SIZE: usize = 11;

/// A matrix of any kind that a row looks for.
fn sample(samples: &Samples, round: usize) -> Grid<Integer> {
    let (d, divisors) = ([6, 8 * 9 * 49, 1u128 << 70][samples.below(3)], [1, 2].map(Integer::from));
    match round % 8 {
        0 => samples.lower_basis(1 + samples.below(SIZE), &d.into(), &divisors),
        1 => {
            let (top, q) = (samples.any(SIZE), samples.entry(9).abs() + 2u32);
            let entry = |i: usize, j| match i.checked_sub(top.rows()) {
                None => top[(i, j)].clone(),
                Some(k) => q.clone() * u8::from(k == j),
            };
            Grid::from_fn(top.rows() + top.cols(), top.cols(), entry)
        }
        _ => samples.any(SIZE),
    }
}

/// Hands `check` the answer of each row that gives one. Each must do so on some input.
pub fn force<T>(table: &Table<T>, shape: Shape, check: impl Fn(T, &Input<'_>)) {
    let options = seeded(7);
    let cx = &Context::new(&options);
    let mut answered = vec![0; table.rows.len()];
    for round in 0..ROUNDS {
        let samples = &Samples(cx);
        let case = Case::new(shape(sample(samples, round)), round, samples);
        let input = case.input(cx).unwrap();
        let rows = table.rows.iter().zip(&mut answered);
        for (row, count) in rows.filter(|(row, _)| (row.name == "empty") == input.a.is_empty()) {
            println!("round {round}, {}", row.name);
            if row.name != "empty" || (row.applies)(&input) {
                *count += row
                    .attempt(table.operation, &input)
                    .unwrap()
                    .map(|found| check(found, &input))
                    .iter()
                    .count();
            }
        }
    }
    for (row, count) in table.rows.iter().zip(answered) {
        assert!(count > 0, "{}: `{}` never answered", table.operation, row.name);
    }
}

fn general<'a>(p: &Input<'a>) -> Planner<'a> {
    Planner { kinds: GENERAL.and(ANY), ..p.planner }
}

fn grid(m: Stored, p: &Input<'_>) -> Grid<Integer> {
    m.into_grid(p.cx).unwrap()
}

fn form_of(a: &Grid<Integer>) -> Grid<Integer> {
    oracle::hermite(a.view()).rows
}

fn matrix(p: &Input<'_>) -> Grid<Integer> {
    p.dense().unwrap().to_grid()
}

fn identity(n: usize) -> Grid<Integer> {
    Grid::from_fn(n, n, |i, j| Integer::from(i == j))
}

#[test]
fn hermite_forms() {
    force(&hermite::HERMITE, as_it_is, |form, p| {
        let (mut form, expected) =
            (form.into_dense(p.cx).unwrap(), oracle::hermite(p.dense().unwrap()));
        assert!(form.rows.cells()[form.pivots.len() * p.cols..].iter().all(|x| *x == 0));
        form.rows.truncate(form.pivots.len());
        assert_eq!(form, expected);
    });
    force(&hermite::DIAGONAL, as_it_is, |diagonal, p| {
        assert_eq!(diagonal, oracle::hermite(p.dense().unwrap()).into_diagonal(p.cx).unwrap());
    });
}

#[test]
fn transforms() {
    force(&transform::TRANSFORM, as_it_is, |found, p| {
        let expected = general(p).transform(p.a).unwrap().into_dense(p.cx).unwrap();
        assert_eq!(found.into_dense(p.cx).unwrap(), expected);
    });
}

#[test]
fn ranks_and_pivots() {
    force(&rank::RANK, tall, |rank, p| assert_eq!(rank, form_of(&matrix(p)).rows()));
    force(&rank::PIVOTS, as_it_is, |pivots, p| {
        assert_eq!(pivots, oracle::hermite(p.dense().unwrap()).pivots)
    });
}

#[test]
fn determinants() {
    force(&determinant::DETERMINANT, square, |found, p| {
        assert_eq!(found, general(p).determinant(p.a).unwrap())
    });
}

#[test]
fn kernels_and_saturations() {
    force(&kernel::KERNEL, as_it_is, |found, p| {
        assert_eq!(grid(found, p), grid(general(p).kernel(p.a).unwrap(), p))
    });
    force(&kernel::SATURATION, as_it_is, |found, p| {
        assert_eq!(grid(found, p), grid(general(p).saturation(p.a).unwrap(), p));
    });
}

#[test]
fn solutions() {
    force(&solve::SOLVE, as_it_is, |found, p| {
        let expected = general(p).solve(p.a, p.right_side.unwrap()).unwrap();
        assert_eq!(found.map(|x| grid(x, p)), expected.map(|x| grid(x, p)));
    });
}

#[test]
fn forms_and_kernels_modulo_a_number() {
    let check = |table: &'static Table<Stored>| {
        force(table, as_it_is, |found, p| {
            let expected = general(p).modular(table, p.a, p.moduli, true).unwrap();
            let rows = |m: Stored| {
                grid(if p.with_all_rows { m } else { modulo::howell_rows(m, &p.moduli[0]) }, p)
            };
            assert_eq!(rows(found), rows(expected));
        });
    };
    check(&modulo::HERMITE_MODULO);
    check(&modulo::DENOMINATOR);
}

#[test]
fn factors_and_solutions_modulo_a_number() {
    force(&modular_systems::FACTORS_MODULO, as_it_is, |found, p| {
        let factors = oracle::invariant_factors(p.dense().unwrap()).into_iter();
        let divisors = factors.map(|factor| factor.gcd(&p.moduli[0]));
        assert!(divisors.filter(|divisor| *divisor != p.moduli[0]).eq(found));
    });
    force(&modular_systems::SOLVE_MODULO, as_it_is, |found, p| {
        let expected = general(p).solve_modulo(p.a, p.right_side.unwrap(), p.moduli).unwrap();
        assert_eq!(found.map(|x| grid(x, p)), expected.map(|x| grid(x, p)));
    });
}

#[test]
fn invariant_factors() {
    force(&smith::INVARIANT_FACTORS, as_it_is, |found, p| {
        assert_eq!(found, oracle::invariant_factors(p.dense().unwrap()))
    });
}

#[test]
fn smith_transforms() {
    force(&smith_transforms::SMITH_TRANSFORMS, as_it_is, |found, p| {
        let (found, a) = (found.into_dense(p.cx).unwrap(), matrix(p));
        assert_eq!(found.factors, oracle::invariant_factors(a.view()));
        let entry = |i, j| found.factors.get(i).filter(|_| i == j).cloned().unwrap_or_default();
        assert_eq!(times(&times(&found.u, &a), &found.v), Grid::from_fn(p.rows, p.cols, entry));
        assert_eq!(found.inverses.is_some(), p.with_inverses);
        for (k, m) in [&found.u, &found.v].into_iter().enumerate() {
            match &found.inverses {
                Some(inverses) => assert_eq!(times(m, &inverses[k]), identity(m.rows())),
                None => assert_eq!(general(p).determinant(m.view().into()).unwrap().abs(), 1),
            }
        }
    });
}

/// The map kills the rows, and is onto a group that is isomorphic to the cokernel.
#[test]
fn cokernels() {
    force(&cokernel::COKERNEL, as_it_is, |map, p| {
        let (map, a) = (map.into_dense(p.cx).unwrap(), matrix(p));
        let (mut factors, width) = (oracle::invariant_factors(a.view()), map.images.cols());
        assert_eq!(width - map.torsion.len(), p.cols - factors.len());
        factors.retain(|factor| *factor != 1);
        assert_eq!(map.torsion, factors);
        let reduced = |m: &Grid<Integer>| {
            Grid::from_fn(m.rows(), width, |i, j| {
                factors.get(j).map_or(m[(i, j)].clone(), |t| m[(i, j)].clone().rem_euc(t))
            })
        };
        assert_eq!(reduced(&map.images), map.images);
        assert_eq!(reduced(&times(&a, &map.images)), Grid::zeros(p.rows, width));
        let mut stack = map.images;
        stack.resize_rows(p.cols + factors.len());
        factors.iter().enumerate().for_each(|(j, t)| stack[(p.cols + j, j)] = t.clone());
        assert_eq!(
            general(p)
                .hermite(stack.view().into())
                .unwrap()
                .into_dense(p.cx)
                .unwrap()
                .into_diagonal(p.cx)
                .unwrap(),
            vec![1; width]
        );
    });
}

/// The integration tests check that the bases are reduced.
#[test]
fn reduced_bases() {
    let some_triangular = |mut a: Grid<Integer>| {
        for i in 0..if a.rows() == a.cols() && a.rows() % 2 == 1 { a.rows() } else { 0 } {
            a.row_mut(i)[i..].fill(Integer::new());
            a[(i, i)] = Integer::from(2 * (i % 3)) - 1;
        }
        a
    };
    force(&lll::LLL, some_triangular, |found, p| {
        let (mut found, a) = (found.into_dense(p.cx).unwrap(), matrix(p));
        let form = form_of(&a);
        assert_eq!((found.basis.rows(), form_of(&found.basis)), (form.rows(), form));
        assert_eq!(found.transform.is_some(), p.with_transform);
        if let Some(u) = found.transform {
            found.basis.resize_rows(p.rows);
            assert_eq!(times(&u, &a), found.basis);
            assert_eq!(general(p).determinant(u.view().into()).unwrap().abs(), 1);
        }
    });
}
