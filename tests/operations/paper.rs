//! The examples of Birmpilis, Labahn and Storjohann, "A cubic algorithm for computing the Hermite
//! normal form of a nonsingular integer matrix". Massagers are not unique, and are tested by their
//! definition; everything else by value.

use crate::cases::with_every_algorithm;
use crate::model::checks::certify_massager;
use crate::model::table::{Table, integers, same};
use hnf::{Convention, Integer};

fn example(a: &Table, h: &Table, massager: &Table, s: &[Integer]) {
    certify_massager(a, massager, s);
    let given = massager.to_matrix();
    with_every_algorithm(a, |view, o| {
        same("H", hnf::hermite_form(view, o).unwrap(), h);
        assert_eq!(hnf::hermite_diagonal(view, o).unwrap(), h.main_diagonal());
        assert_eq!(hnf::invariant_factors(view, o).unwrap(), s);
        same("the denominator", hnf::minimal_denominator(given.view(), s, o).unwrap(), h);
        let (m, factors) = hnf::smith_massager(view, o).unwrap();
        assert_eq!(factors, s);
        certify_massager(a, &m.into(), s);
    });
}

#[test]
fn three_nontrivial_invariant_factors() {
    example(
        &Table::parse("-13 10 -20 27; 27 30 15 30; 0 15 15 6; -21 0 -15 9"),
        &Table::parse("1 5 5 0; 0 15 0 15; 0 0 15 12; 0 0 0 21"),
        &Table::parse("0 2 0 55; 0 0 7 32; 0 2 2 41; 0 2 10 10"),
        &integers("1 3 15 105"),
    );
}

const FORM_OF_INDEX_16: &str = "4 0 1 1; 0 1 1 1; 0 0 2 1; 0 0 0 2";

#[test]
fn one_invariant_factor_spread_over_the_diagonal() {
    example(
        &Table::parse("-8 3 -1 0; 0 1 1 -1; 4 -2 -1 -1; 4 -1 0 0"),
        &Table::parse(FORM_OF_INDEX_16),
        &Table::parse("0 0 0 1; 0 0 0 4; 0 0 0 4; 0 0 0 8"),
        &integers("1 1 1 16"),
    );
}

/// One column, the scaled inverse and its Howell form all have the same denominator.
#[test]
fn minimal_denominators() {
    let inverse = "2 1 -1 9; 8 4 -4 20; -8 4 -4 -12; 0 -8 -8 8";
    for m in ["1; 4; 4; 8", inverse, "4 0 6 11; 0 16 8 12; 0 0 8 12; 0 0 0 8"] {
        with_every_algorithm(&Table::parse(m), |m, o| {
            let h = hnf::minimal_denominator(m, &vec![16.into(); m.cols()], o).unwrap();
            same("the denominator", h, &Table::parse(FORM_OF_INDEX_16));
        });
    }
}

/// The paper's Howell forms are by columns and upper, with the modulus as the pivot of a zero column.
#[test]
fn howell_form_of_one_column() {
    with_every_algorithm(&Table::parse("1; 4; 4; 8"), |b, o| {
        let mut o = o.clone();
        o.convention = Convention::PARI;
        let t = hnf::hermite_form_modulo(b, &16.into(), &o).unwrap();
        same("T", t, &Table::parse("4 0 2 1; 0 16 8 4; 0 0 8 4; 0 0 0 8"));
    });
}

/// The matrix whose inverse takes cubic space, and its massager quadratic.
#[test]
fn bidiagonal() {
    for n in [1, 2, 5, 33, 66] {
        let a = Table::from_fn(n, n, |i, j| 2 * i32::from(j == i) - i32::from(j == i + 1));
        let h = Table::from_fn(n, n, |i, j| 2 * i32::from(j == i) + i32::from(j > i));
        let m = Table::from_fn(n, n, |i, j| Integer::from(j == n - 1) << i as u32);
        let mut s = vec![Integer::from(1); n];
        s[n - 1] <<= n as u32;
        example(&a, &h, &m, &s);
    }
}
