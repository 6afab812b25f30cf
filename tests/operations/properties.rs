//! Every operation on every family, algorithm and convention, at four ranges of size.

use crate::cases::{Case, cases};
use crate::model::checks::{self, Check};
use crate::model::families::FAMILIES;
use crate::model::judge::{Judge, orient};
use crate::model::table::{Table, pivot, same};
use crate::model::trial::{Trial, convention};
use crate::model::{oracle, planted};
use hnf::Integer;

/// `rounds` matrices of each family.
pub fn on_every_family(
    check: Check,
    judge: Judge,
    rounds: usize,
    shape: impl Fn(&mut Case) -> (usize, usize),
) {
    for mut case in cases(rounds * FAMILIES.len()) {
        let shape = shape(&mut case);
        let a = case.matrix(shape);
        case.check(a, judge, check);
    }
}

fn any_shape(case: &mut Case, low: usize, high: usize) -> (usize, usize) {
    case.shape(low, high)
}

fn square_shape(case: &mut Case, low: usize, high: usize) -> (usize, usize) {
    let n = case.random.between(low, high);
    (n, n)
}

/// For each check: its shapes, the rounds at each range of size, and the end of the largest range.
macro_rules! sizes {
    ($($check:ident: $shape:ident, $rounds:expr, $largest:expr;)*) => {$(
        mod $check {
            use super::*;

            #[test]
            fn tiny() {
                on_every_family(checks::$check, Judge::Oracle, $rounds[0], |c| $shape(c, 0, 6));
            }

            #[test]
            fn small() {
                on_every_family(checks::$check, Judge::Oracle, $rounds[1], |c| $shape(c, 7, 14));
            }

            #[test]
            fn medium() {
                on_every_family(checks::$check, Judge::Oracle, $rounds[2], |c| $shape(c, 15, 36));
            }

            #[test]
            fn large() {
                on_every_family(checks::$check, Judge::Certified, 1, |c| $shape(c, 37, $largest));
            }
        }
    )*};
}

sizes! {
    hermite: any_shape, [120, 30, 8], 100;
    transform: any_shape, [40, 10, 2], 70;
    smith: any_shape, [40, 10, 3], 70;
    smith_transforms: any_shape, [20, 5, 1], 45;
    square: square_shape, [40, 10, 3], 70;
    kernels: any_shape, [30, 8, 1], 60;
    saturation: any_shape, [20, 5, 1], 45;
    solve: any_shape, [40, 8, 2], 60;
    modular_forms: any_shape, [30, 6, 1], 45;
    modular_kernels: any_shape, [30, 6, 1], 45;
}

#[test]
fn every_convention_on_every_small_shape() {
    for mut case in cases(25) {
        let a = case.matrix((case.number % 5, (case.number / 5 + case.number) % 5));
        case.check(a, Judge::Oracle, |trial, random| {
            let mut trial = Trial::new(trial.a.clone(), trial.judge, random);
            for number in 0..16 {
                trial.convention = convention(number);
                checks::hermite(&trial, random);
                checks::transform(&trial, random);
                checks::smith_transforms(&trial, random);
                checks::modular_forms(&trial, random);
            }
        });
    }
}

pub fn planted_hermite_forms(count: usize, low: usize, high: usize) {
    for mut case in cases(count) {
        let ((m, n), sweeps) = (case.shape(low, high), case.random.pick(&[1, 4, 10, 30]));
        let h = planted::hermite_form(&mut case.random, m, n);
        let a = planted::mix_rows(&mut case.random, h.clone(), sweeps);
        case.check(a, Judge::Certified, |trial, random| {
            let convention = trial.convention;
            let mut trial = Trial::new(orient(&trial.a, convention), trial.judge, random);
            trial.convention = convention;
            checks::hermite_is(&trial, &h, random);
        });
    }
}

pub fn planted_smith_forms(count: usize, low: usize, high: usize) {
    for mut case in cases(count) {
        let (m, n) = case.shape(low, high);
        let rank = planted::rank(&mut case.random, m, n);
        let mut orders = planted::cyclic_orders(&mut case.random, rank);
        orders.resize(m.min(n), Integer::new());
        let a = planted::mix_both_sides(&mut case.random, Table::diagonal(m, n, &orders));
        case.check(a, Judge::Certified, |trial, _| {
            checks::smith_is(trial, &oracle::divisibility_chain(orders.clone()));
            if m == n && rank == n {
                has_index(trial, &orders.iter().product());
            }
        });
    }
}

/// A Hermite form of determinant |det A| whose lattice holds the rows of A is that of A.
fn has_index(trial: &Trial, index: &Integer) {
    let mut proven: Option<Table> = None;
    trial.run(|a, o| {
        let h = orient(&hnf::hermite_form(a, o).unwrap().into(), o.convention);
        let first = proven.get_or_insert_with(|| {
            assert!(oracle::is_hermite(&h), "H is not in Hermite form");
            assert_eq!(h.main_diagonal().iter().product::<Integer>(), *index, "det H");
            for mut row in orient(&trial.a, o.convention).rows {
                oracle::reduce(&mut row, &h.rows);
                assert_eq!(pivot(&row), None, "a row of A is outside the lattice of H");
            }
            h.clone()
        });
        same("H", h, first);
        let sign = oracle::determinant_sign(&trial.a, index).unwrap();
        assert_eq!(hnf::determinant(a, o).unwrap(), index.clone() * sign, "the determinant");
    });
}

#[test]
fn planted_forms_small() {
    planted_hermite_forms(200, 1, 12);
    planted_smith_forms(200, 1, 12);
}

#[test]
fn planted_hermite_forms_large() {
    planted_hermite_forms(24, 30, 150);
}

#[test]
fn planted_smith_forms_large() {
    planted_smith_forms(24, 30, 110);
}
