//! Faults that users of other systems have reported: each input, and then its whole kind.

use crate::cases::{cases, with_every_algorithm};
use crate::model::checks::{self, Check};
use crate::model::judge::{Judge, certify_smith};
use crate::model::table::{Table, integers, same};
use crate::model::{families, oracle, planted};
use hnf::{Error, Integer, Inverses, Matrix, MatrixView, Options};

fn gives(a: &str, want: &str, call: impl Fn(MatrixView<'_>, &Options) -> hnf::Result<Matrix>) {
    let want = Table::parse(want);
    with_every_algorithm(&Table::parse(a), |a, o| same("the result", call(a, o).unwrap(), &want));
}

/// Matrices of the shape of `a`, with entries up to 12, where small gcds and ties are common.
fn kind(a: &str, check: Check) {
    let a = Table::parse(a);
    for mut case in cases(200) {
        let bound = case.random.between(1, 12);
        let a = a.map(|_| case.random.small(bound).into());
        case.check(a, Judge::Oracle, check);
    }
}

fn hermite_form_is(a: &str, h: &str) {
    gives(a, h, hnf::hermite_form);
    same("the oracle's form", oracle::hermite(&Table::parse(a)), &Table::parse(h));
    kind(a, checks::hermite);
}

#[test]
fn no_generator_is_lost_when_rows_outnumber_the_rank() {
    hermite_form_is("1 12; 0 8; 0 5", "1 0; 0 1; 0 0");
    // Each row in turn is the only one with an odd entry.
    for odd in 0..40 {
        let a = Table::from_fn(
            40,
            2,
            |i, j| if j == 0 { i % 2 } else { 2 * i + usize::from(i == odd) },
        );
        let h = oracle::hermite(&a);
        with_every_algorithm(&a, |a, o| same("H", hnf::hermite_form(a, o).unwrap(), &h));
    }
}

#[test]
fn entries_above_a_pivot_are_reduced() {
    hermite_form_is("4 6 2; 0 0 10; 0 5 3", "4 1 9; 0 5 3; 0 0 10");
}

#[test]
fn entries_above_a_pivot_are_not_negative() {
    hermite_form_is("1 -1 5; -1 1 5; -1 -1 7", "1 1 3; 0 2 8; 0 0 10");
}

#[test]
fn columns_without_a_pivot() {
    hermite_form_is("12 19 28 34; 19 30 44 53", "1 0 -4 -13; 0 1 4 10");
}

#[test]
fn the_smith_diagonal_is_a_divisibility_chain() {
    let a = "2 0 68; 0 4 36; 0 0 97";
    gives(a, "1 0 0; 0 2 0; 0 0 388", hnf::smith_form);
    assert_eq!(oracle::invariant_factors(&Table::parse(a)), integers("1 2 388"));
    kind(a, checks::smith);
}

#[test]
fn saturation_stays_in_the_rational_span() {
    gives("2 2", "1 1", hnf::saturation);
    kind("2 2", checks::saturation);
}

#[test]
fn the_kernel_modulo_a_composite_is_whole() {
    gives("2", "4", |a, o| hnf::left_kernel_modulo(a, &8.into(), o));
    gives("2", "4", |a, o| hnf::right_kernel_modulo(a, &8.into(), o));
    kind("2", checks::modular_kernels);
}

#[test]
fn zero_divisors_in_the_howell_form() {
    let a = "4 2 6; 4 5 6; 8 8 2";
    gives(a, "4 0 0; 0 1 0; 0 0 2", |a, o| hnf::howell_form(a, &8.into(), o));
    kind(a, checks::modular_forms);
}

#[test]
fn the_howell_form_may_have_more_rows_than_the_input() {
    gives("8 4 4 1", "8 4 4 1; 0 8 8 2; 0 0 0 4", |a, o| hnf::howell_form(a, &16.into(), o));
    kind("8 4 4 1", checks::modular_forms);
}

#[test]
fn an_inconsistent_system_is_not_solved() {
    let b = Table::parse("1 2").to_matrix();
    with_every_algorithm(&Table::parse("1 1"), |a, o| {
        assert!(matches!(hnf::solve_left(a, b.view(), o), Err(Error::NoSolution)));
    });
    kind("1 1", checks::solve);
}

#[test]
fn empty_shapes_keep_their_shape() {
    for (m, n) in [(0, 3), (3, 0), (0, 0)] {
        let empty = Table::zeros(m, n);
        with_every_algorithm(&empty, |a, o| {
            let (h, u) = hnf::hermite_form_with_transform(a, o).unwrap();
            same("H", h, &empty);
            same("U", u, &Table::identity(m));
            let smith = hnf::smith_form_with_transforms(a, Inverses::With, o).unwrap();
            same("Smith's U", smith.u, &Table::identity(m));
            same("Smith's V", smith.v, &Table::identity(n));
        });
    }
}

/// Minors that all primes below 2^12 divide, and the forty primes around each of three powers of two.
#[test]
fn the_rank_modulo_a_prime_is_not_trusted() {
    for mut case in cases(45) {
        let mut product = Integer::from(Integer::primorial(1 << (case.number % 13)));
        for bits in (20..65).skip(case.number % 15).step_by(15) {
            for step in [1, -1] {
                product *= planted::primes_from_power(bits, step).take(20).product::<Integer>();
            }
        }
        let (m, n) = (case.random.between(2, 4), case.random.between(2, 5));
        let mut h = planted::hermite_form(&mut case.random, m, n);
        h.rows[case.random.between(0, 1)][case.random.between(0, 1)] *= product;
        let a = planted::mix_rows(&mut case.random, h, 2);
        case.check(a, Judge::Oracle, |trial, random| {
            checks::hermite(trial, random);
            checks::kernels(trial, random);
        });
    }
}

#[test]
fn twice_the_identity_is_its_own_form() {
    let twice = Table::diagonal(500, 500, &vec![2.into(); 500]);
    same("H", hnf::hermite_form(twice.to_matrix().view(), &Options::default()).unwrap(), &twice);
}

#[test]
fn the_smith_form_of_27_by_25_ends() {
    for mut case in cases(10) {
        let a = Table::from_fn(27, 25, |_, _| case.random.small(10));
        case.check(a, Judge::Oracle, checks::smith);
    }
}

/// Entries stay within half as many bits again as Hadamard's bound on the minors, which has 28
/// digits at 16 × 16, where the report had 63.
#[test]
fn smith_transforms_do_not_swell() {
    for mut case in cases(40) {
        let (m, n) = if case.number % 2 == 0 { (16, 16) } else { case.shape(12, 18) };
        let a = Table::from_fn(m, n, |_, _| case.random.small(24));
        let vectors = if m <= n { a.clone() } else { a.transposed() };
        let squares: Integer =
            vectors.times(&vectors.transposed()).main_diagonal().iter().product();
        let bound = squares.significant_bits() * 3 / 4 + 8;
        case.check(a, Judge::Oracle, |trial, _| {
            trial.run(|a, o| {
                let smith = hnf::smith_form_with_transforms(a, Inverses::Without, o).unwrap();
                let bits = [&smith.u, &smith.v].map(|x| Table::from(x.clone()).bits());
                assert!(bits[0].max(bits[1]) <= bound, "U and V have {bits:?} bits, over {bound}");
                certify_smith(&trial.a, smith);
            });
        });
    }
}

#[test]
fn the_kernel_of_402_by_400() {
    for mut case in cases(1) {
        let a = Table::from_fn(402, 400, |_, _| case.random.signed(8));
        let k = Table::from(hnf::left_kernel(a.to_matrix().view(), &Options::default()).unwrap());
        same("K·A", k.times(&a), &Table::zeros(2, 400));
        assert!(oracle::is_hermite(&k), "K is not in Hermite form");
        same(
            "the span of K's columns",
            oracle::hermite(&k.transposed()).without_zero_rows(),
            &Table::identity(2),
        );
    }
}

/// Reading such a file is tested with the formats; here, what would follow from it.
#[test]
fn what_cannot_be_held_densely_is_refused() {
    let refused =
        |error| matches!(error, Some(Error::MemoryLimit { needed, limit }) if needed > limit);
    assert!(refused(Matrix::zeros(60_000_000, 50_000_000).err()));
    assert!(matches!(Matrix::zeros(usize::MAX, 2), Err(Error::TooLarge { .. })));
    for mut case in cases(1) {
        let (a, mut o) =
            (families::uniform(&mut case.random, 60_000, 1).to_matrix(), Options::default());
        o.memory_limit = Some(1 << 30);
        assert!(refused(hnf::hermite_form_with_transform(a.view(), &o).err()));
        assert!(refused(hnf::left_kernel(a.view(), &o).err()));
        assert!(refused(hnf::smith_form_with_transforms(a.view(), Inverses::With, &o).err()));
    }
}
