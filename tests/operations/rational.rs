//! Products, rational answers and lattice arithmetic, in both storages, against their definitions.

use crate::model::checks::Check;
use crate::model::families::{FAMILIES, uniform};
use crate::model::judge::{Judge, orient};
use crate::model::oracle;
use crate::model::random::Random;
use crate::model::table::{Table, pivot, same};
use crate::model::trial::Trial;
use crate::properties::on_every_family;
use hnf::{Error, Integer, Matrix, MatrixView, Obstruction, Options};

/// A matrix over its least positive denominator.
pub type Fractions = (Table, Integer);

pub fn in_lowest_terms(x: &Table, d: &Integer) -> Fractions {
    let common = x.rows.iter().flatten().fold(d.clone().abs(), Integer::gcd) * d.cmp0() as i32;
    (x.map(|x| x.clone() / &common), d.clone() / &common)
}

#[track_caller]
pub fn same_fractions(what: &str, got: hnf::Result<(Matrix, Integer)>, want: &Fractions) {
    let (numerators, denominator) = got.unwrap();
    assert_eq!(denominator, want.1, "the denominator of {what}");
    same(what, numerators, &want.0);
}

/// The reduced echelon form, by Gauss–Jordan elimination without fractions.
fn rref(a: &Table) -> Fractions {
    let (mut r, mut d, mut rank) = (a.clone(), Integer::from(1), 0);
    for j in 0..a.width {
        let Some(source) = (rank..a.height()).find(|&i| r.rows[i][j] != 0) else { continue };
        r.rows.swap(rank, source);
        let top = r.rows[rank].clone();
        for (_, row) in r.rows.iter_mut().enumerate().filter(|&(i, _)| i != rank) {
            let factor = row[j].clone();
            for (x, y) in row.iter_mut().zip(&top) {
                *x *= &top[j];
                *x -= &factor * y;
                x.div_exact_mut(&d);
            }
        }
        (d, rank) = (top[j].clone(), rank + 1);
    }
    in_lowest_terms(&r, &d)
}

/// X with A·X = B and free unknowns 0, or the first column of B that has no solution.
fn solution(a: &Table, b: &Table) -> Result<Fractions, usize> {
    let ((r, d), mut x) = (rref(&a.beside(b)), Table::zeros(a.width, b.width));
    for row in &r.rows {
        match pivot(row) {
            Some(j) if j >= a.width => return Err(j - a.width),
            Some(j) => x.rows[j] = row[a.width..].to_vec(),
            None => {}
        }
    }
    Ok(in_lowest_terms(&x, &d))
}

/// Runs `check` on A and B with every algorithm, each time in storages chosen at random.
fn run(
    trial: &Trial,
    b: &Table,
    random: &mut Random,
    check: impl Fn(MatrixView<'_>, MatrixView<'_>, &Options),
) {
    let b = b.to_matrix();
    trial.run(|a, o| {
        let copies = [a, b.view()].map(|m| random.one_in(3).then(|| m.to_sparse().unwrap()));
        let stored = |k: usize| copies[k].as_ref().map(Matrix::view);
        check(stored(0).unwrap_or(a), stored(1).unwrap_or(b.view()), o);
    });
}

fn of_any_family(random: &mut Random, m: usize, n: usize) -> Table {
    if m.min(n) == 0 { Table::zeros(m, n) } else { random.pick(FAMILIES).1(random, m, n) }
}

/// Rows in the lattice of A, in its rational span, and next to it.
pub fn right_sides(a: &Table, random: &mut Random) -> Table {
    let count = random.pick(&[1, 1, 2, 3, 0, 9, a.height()]);
    let mut b = uniform(random, count, a.height()).times(a);
    for row in b.rows.iter_mut().filter(|row| !row.is_empty()) {
        let content = row.iter().fold(Integer::new(), Integer::gcd).max(1.into());
        match random.between(0, 2 * count) {
            0 => row[random.between(0, a.width - 1)] += 1,
            1 | 2 => row.iter_mut().for_each(|x| *x /= &content),
            _ => {}
        }
    }
    b
}

#[track_caller]
fn is_unsolvable<T: std::fmt::Debug>(got: hnf::Result<T>, side: usize, cause: Obstruction) {
    let Err(Error::Unsolvable { right_side, obstruction }) = got else { panic!("gave {got:?}") };
    assert_eq!((right_side, obstruction), (side, cause));
}

fn products(trial: &Trial, random: &mut Random) {
    let width = random.pick(&[0, 1, 3, trial.a.height(), trial.a.width]);
    let b = of_any_family(random, trial.a.width, width);
    let want = trial.a.times(&b);
    run(trial, &b, random, |a, b, o| {
        let got = hnf::multiply(a, b, o).unwrap();
        assert_eq!(got.is_sparse(), a.is_sparse() && b.is_sparse());
        same("A·B", got, &want);
    });
}

fn echelon_forms_and_inverses(trial: &Trial, random: &mut Random) {
    let (form, n) = (rref(&trial.a), trial.a.height());
    let inverse = (n == trial.a.width).then(|| solution(&trial.a, &Table::identity(n)));
    run(trial, &Table::zeros(0, 0), random, |a, _, o| {
        same_fractions("the echelon form", hnf::rref(a, o), &form);
        match (&inverse, hnf::inverse(a, o)) {
            (Some(Ok(want)), got) => same_fractions("the inverse", got, want),
            (Some(Err(_)), got) => assert!(matches!(got, Err(Error::Singular)), "{got:?}"),
            (None, got) => assert!(matches!(got, Err(Error::Shape(_))), "{got:?}"),
        }
    });
}

fn rational_solutions(trial: &Trial, random: &mut Random) {
    let b = right_sides(&trial.a, random);
    let want = solution(&trial.a.transposed(), &b.transposed());
    run(trial, &b, random, |a, b, o| {
        let left = hnf::solve_left_rational(a, b, o);
        let right = hnf::solve_right_rational(a.transposed(), b.transposed(), o);
        match &want {
            Ok(x) => {
                same_fractions("the left solution", left, &(x.0.transposed(), x.1.clone()));
                same_fractions("the right solution", right, x);
            }
            Err(side) => {
                is_unsolvable(left, *side, Obstruction::Inconsistent);
                is_unsolvable(right, *side, Obstruction::Inconsistent);
            }
        }
    });
}

fn remainders_by(h: &Table, v: &Table) -> Table {
    let mut rest = v.clone();
    rest.rows.iter_mut().for_each(|row| oracle::reduce(row, &h.rows));
    rest
}

fn explanations(trial: &Trial, random: &mut Random) {
    let b = right_sides(&trial.a, random);
    let rest = remainders_by(&trial.judge.hermite(&trial.a), &b);
    let failure = rest.rows.iter().position(|row| pivot(row).is_some()).map(|i| {
        match solution(&trial.a.transposed(), &b.block(i..i + 1, 0..b.width).transposed()) {
            Ok(_) => (i, Obstruction::Fractional),
            Err(_) => (i, Obstruction::Inconsistent),
        }
    });
    run(trial, &b, random, |a, b, o| {
        let left = hnf::solve_left_explained(a, b, o);
        let right = hnf::solve_right_explained(a.transposed(), b.transposed(), o);
        match failure {
            Some((side, cause)) => {
                [left, right].into_iter().for_each(|x| is_unsolvable(x, side, cause))
            }
            None => assert_eq!(left.unwrap(), hnf::solve_left(a, b, o).unwrap()),
        }
    });
}

/// A matrix and its Hermite form give the same remainders, and the form solves by substitution.
fn remainders(trial: &Trial, random: &mut Random) {
    let turn = |m: &Table| orient(m, trial.convention);
    let (a, h) = (turn(&trial.a), trial.judge.hermite(&turn(&trial.a)));
    let v = right_sides(&a, random).above(&uniform(random, 1, a.width));
    let (want, form) = (turn(&remainders_by(&h, &v)), turn(&h).to_matrix());
    run(trial, &turn(&v), random, |a, v, o| {
        same("the remainder", hnf::remainder(a, v, o).unwrap(), &want);
        same("the remainder by H", hnf::remainder(form.view(), v, o).unwrap(), &want);
    });
}

fn intersections(trial: &Trial, random: &mut Random) {
    let (turn, judge) = (|m: &Table| orient(m, trial.convention), trial.judge);
    let a = turn(&trial.a);
    let height = random.pick(&[0, 1, a.height(), a.width]);
    let b = of_any_family(random, height, a.width).above(&right_sides(&a, random));
    let relations = judge.left_kernel(&a.above(&b));
    let common = relations.block(0..relations.height(), 0..a.height()).times(&a);
    let want = turn(&judge.hermite(&common).without_zero_rows());
    run(trial, &turn(&b), random, |a, b, o| {
        same("the intersection", hnf::intersection(a, b, o).unwrap(), &want);
    });
}

/// So many rounds of each family, with a longer side up to each of these.
fn up_to(check: Check, sizes: &[(usize, usize)]) {
    for &(rounds, side) in sizes {
        on_every_family(check, Judge::Oracle, rounds, |case| case.shape(side / 2 - 3, side));
    }
}

#[test]
fn products_match_the_definition() {
    up_to(products, &[(8, 6), (2, 20), (1, 70)]);
}

#[test]
fn echelon_forms_and_inverses_match_gauss_jordan() {
    up_to(echelon_forms_and_inverses, &[(8, 6), (2, 14)]);
}

#[test]
fn rational_solutions_match_gauss_jordan() {
    up_to(rational_solutions, &[(8, 6), (2, 14)]);
}

#[test]
fn a_system_without_a_solution_names_its_first_right_side_and_the_cause() {
    up_to(explanations, &[(6, 6), (1, 14)]);
}

#[test]
fn remainders_are_reduced_by_the_hermite_form() {
    up_to(remainders, &[(6, 6), (1, 24)]);
}

#[test]
fn intersections_match_those_from_a_kernel() {
    up_to(intersections, &[(4, 6), (1, 9)]);
}

/// At these sizes, many solutions start from an outer product, and long entries multiply by residues.
#[test]
fn a_large_inverse_and_a_large_product_hold_on_two_threads() {
    let (random, mut o) = (&mut Random::new(1, &[]), Options::default());
    o.threads = 2;
    let a = Table::from_fn(112, 112, |_, _| random.signed(8));
    let (x, d) = hnf::inverse(a.to_matrix().view(), &o).unwrap();
    let x = Table::from(x);
    same("A·X", a.times(&x), &Table::identity(112).map(|one| d.clone() * one));
    assert_eq!(in_lowest_terms(&x, &d).1, d);
    let a = Table::from_fn(40, 40, |_, _| random.signed(200));
    let square = hnf::multiply(a.to_matrix().view(), a.to_matrix().view(), &o);
    same("A·A", square.unwrap(), &a.times(&a));
}

/// Stored densely, any one of these matrices would take 1.6 GB.
#[test]
fn a_large_sparse_system_stays_sparse() {
    let n = 10_000;
    let sparse = |cols, entries: Vec<(usize, usize, i32)>| {
        let entries = entries.into_iter().map(|(i, j, x)| (i, j, x.into()));
        Matrix::from_triplets(n, cols, entries.collect()).unwrap()
    };
    let diagonal = |x| sparse(n, (0..n).map(|i| (i, i, x)).collect());
    // Blocks [1 1; 1 −1], whose square is 2·I.
    let block = |i| [(i, i, if i % 2 == 0 { 1 } else { -1 }), (i, i ^ 1, 1)];
    let (a, mut o) = (sparse(n, (0..n).flat_map(block).collect()), Options::default());
    o.memory_limit = Some(50 << 20);
    assert_eq!(hnf::multiply(a.view(), a.view(), &o).unwrap(), diagonal(2));
    assert_eq!(hnf::inverse(a.view(), &o).unwrap(), (a.clone(), 2.into()));
    assert_eq!(hnf::rref(a.view(), &o).unwrap(), (diagonal(1), 1.into()));
    let x = hnf::solve_right_rational(a.view(), sparse(1, vec![(5, 0, 1)]).view(), &o).unwrap();
    assert_eq!(x, (sparse(1, vec![(4, 0, 1), (5, 0, -1)]), 2.into()));
    assert_eq!(hnf::remainder(a.view(), diagonal(2).view(), &o).unwrap(), diagonal(0));
    assert_eq!(hnf::intersection(a.view(), diagonal(2).view(), &o).unwrap(), diagonal(2));
}
