//! Every row of every table, against the textbook answers of `matrix::oracle`. On small input a row
//! is forced, whether or not it applies. On larger input, each runs where it applies.

use super::cases::{Case, Shape, as_it_is, square, tall};
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::grid::Grid;
use crate::matrix::oracle;
use crate::matrix::samples::Samples;
use crate::matrix::stored::Stored;
use crate::matrix::testing::{planted, seeded, times, two_to};
use crate::plan::features::Input;
use crate::plan::table::Table;
use crate::plan::*;
use rug::Integer;
use rug::ops::Pow;
use rug::ops::RemRounding;
use std::cell::OnceCell;

const SMALL_ROUNDS: usize = 200;
const SMALL_SIDE: usize = 11;
/// Large input is stored sparsely from this many columns on.
const SPARSE_COLS: usize = 80;

/// A small matrix of any kind that a row looks for.
fn small_input(samples: &Samples, round: usize) -> Grid<Integer> {
    let (d, divisors) = ([6, 8 * 9 * 49, 1u128 << 70][samples.below(3)], [1, 2].map(Integer::from));
    match round % 8 {
        0 => samples.lower_basis(1 + samples.below(SMALL_SIDE), &d.into(), &divisors),
        1 => oracle::on_moduli(samples.any(SMALL_SIDE).view(), &[samples.entry(9).abs() + 2u32]),
        _ => samples.any(SMALL_SIDE),
    }
}

/// Matrices of the kinds and sizes for which the planner chooses the rows that small input never gets.
fn large_inputs(samples: &Samples) -> Vec<Grid<Integer>> {
    let factors: Vec<Integer> =
        (0..26u32).map(|k| Integer::from(3 + k / 13 * 6) << (k / 5)).collect();
    let mut tiny_but_for_one = samples.dense(48, 48, 0);
    tiny_but_for_one[(47, 47)] = samples.entry(60);
    let mut sparse_of_full_rank = samples.sparse(112, 112, 1, 3);
    (0..112).for_each(|i| sparse_of_full_rank[(i, i)] = 1.into());
    let blocks = [(); 3].map(|()| samples.dense(9, 8, 30));
    vec![
        samples.dense(16, 16, 3),
        samples.dense(36, 36, 4),
        samples.dense(19, 19, 70),
        samples.dense(4, 4, 3000),
        samples.dense(2, 2, 9000),
        tiny_but_for_one,
        samples.dense(5, 40, 40),
        samples.with_unit_rows(16, 300),
        oracle::hermite(samples.dense(28, 30, 2).view()).rows,
        samples.dense(30, 12, 20),
        samples.dense(14, 40, 20),
        samples.dense(50, 1, 40),
        planted(&factors, 2, samples.0),
        times(&samples.dense(34, 5, 20), &samples.dense(5, 30, 20)),
        samples.dense(20, 20, 4).map(|x| x.clone() << 40u32),
        samples.redundant(samples.dense(12, 16, 60), 8),
        samples.block_diagonal(&blocks),
        samples.upper_triangular(30, 20),
        samples.lower_basis(30, &3329.into(), &[1.into()]),
        samples.form_and_a_row(20, 22, 9),
        oracle::on_moduli(samples.dense(10, 24, 11).view(), &[3329.into()]),
        samples.sparse(120, 120, 2, 1),
        sparse_of_full_rank,
        samples.sparse(90, 70, 3, 1),
        samples.sparse(60, SPARSE_COLS, 3, 4),
    ]
}

/// Hands `check` each row's answer, and what `oracle` makes of the same input. Each row must answer
/// on some input to which it applies.
fn force<T, E>(
    table: &Table<T>,
    shape: Shape,
    oracle: impl Fn(&Input<'_>) -> E,
    check: impl Fn(T, &E, &Input<'_>),
) {
    let options = seeded(7);
    // The input has random numbers of its own, so that it stays the same when a strategy changes.
    let (samples, cx) = (&Samples(&Context::new(&options)), &Context::new(&options));
    let mut has_worked = vec![false; table.rows.len()];
    let small = (0..SMALL_ROUNDS).map(|round| small_input(samples, round));
    for (round, a) in small.chain(large_inputs(samples)).enumerate() {
        let is_sparse =
            if round < SMALL_ROUNDS { round.is_multiple_of(3) } else { a.cols() >= SPARSE_COLS };
        let case = Case::new(shape(a), round, samples).stored_sparse_if(is_sparse, samples.0);
        let expected = OnceCell::new();
        let input = case.input(table, cx).unwrap();
        for (row, has_worked) in table.rows.iter().zip(&mut has_worked) {
            if (row.name == "empty") != input.a.is_empty() {
                continue;
            }
            let applies = (row.applies)(&input);
            if applies || (round < SMALL_ROUNDS && row.name != "empty") {
                println!("round {round}, {}", row.name);
                if let Some(found) = row.attempt(table.operation, &input).unwrap() {
                    check(found, expected.get_or_init(|| oracle(&input)), &input);
                    *has_worked |= applies;
                }
            }
        }
    }
    let idle = table.rows.iter().zip(has_worked).filter(|(_, has_worked)| !has_worked);
    let idle: Vec<_> = idle.map(|(row, _)| row.name).collect();
    assert!(idle.is_empty(), "{}: no input here is for the rows {idle:?}", table.operation);
}

/// For an answer that is unique: `read` must turn it into the oracle's.
fn compare<T, E: PartialEq + std::fmt::Debug>(
    table: &Table<T>,
    shape: Shape,
    oracle: impl Fn(&Input<'_>) -> E,
    read: impl Fn(T, &Input<'_>) -> E,
) {
    force(table, shape, oracle, |found, expected, p| assert_eq!(read(found, p), *expected));
}

fn grid(m: Stored, p: &Input<'_>) -> Grid<Integer> {
    m.into_grid(p.cx).unwrap()
}

fn matrix(p: &Input<'_>) -> Grid<Integer> {
    p.a.to_grid(p.cx).unwrap()
}

fn right_side(p: &Input<'_>) -> Grid<Integer> {
    p.right_side.unwrap().to_grid(p.cx).unwrap()
}

fn on_moduli(p: &Input<'_>) -> Grid<Integer> {
    oracle::on_moduli(matrix(p).view(), p.moduli)
}

fn form(p: &Input<'_>) -> Echelon {
    oracle::hermite(matrix(p).view())
}

fn factors(p: &Input<'_>) -> Vec<Integer> {
    oracle::invariant_factors(matrix(p).view())
}

fn identity(n: usize) -> Grid<Integer> {
    Grid::from_fn(n, n, |i, j| Integer::from(i == j))
}

fn is_unimodular(m: &Grid<Integer>) -> bool {
    oracle::determinant(m.view()).abs() == 1
}

#[test]
fn hermite_forms() {
    compare(&hermite::HERMITE, as_it_is, form, |found, p| {
        let mut found = found.into_dense(p.cx).unwrap();
        assert!(found.rows.cells()[found.pivots.len() * p.cols..].iter().all(|x| *x == 0));
        found.rows.truncate(found.pivots.len());
        found
    });
    let diagonal = |p: &Input<'_>| {
        let Echelon { rows, pivots } = form(p);
        pivots.into_iter().enumerate().map(|at| rows[at].clone()).collect()
    };
    compare(&hermite::DIAGONAL, as_it_is, diagonal, |found, _| found);
}

#[test]
fn transforms() {
    let expected = |p: &Input<'_>| (oracle::transform(matrix(p).view()), form(p).pivots.len());
    compare(&transform::TRANSFORM, as_it_is, expected, |found, p| {
        ([grid(found.form, p), grid(found.unimodular, p)], found.rank)
    });
}

#[test]
fn ranks_and_pivots() {
    compare(&rank::RANK, tall, |p| form(p).pivots.len(), |found, _| found);
    compare(&rank::PIVOTS, as_it_is, |p| form(p).pivots, |found, _| found);
}

#[test]
fn determinants() {
    let expected = |p: &Input<'_>| oracle::determinant(matrix(p).view());
    compare(&determinant::DETERMINANT, square, expected, |found, _| found);
}

#[test]
fn kernels_and_saturations() {
    compare(&kernel::KERNEL, as_it_is, |p| oracle::kernel(matrix(p).view()), grid);
    let saturation = |p: &Input<'_>| {
        oracle::kernel(oracle::kernel(matrix(p).view().transposed()).view().transposed())
    };
    compare(&kernel::SATURATION, as_it_is, saturation, grid);
}

#[test]
fn solutions() {
    let expected = |p: &Input<'_>| oracle::solve(matrix(p).view(), right_side(p).view());
    compare(&solve::SOLVE, as_it_is, expected, |found, p| found.map(|x| grid(x, p)));
}

#[test]
fn products() {
    let long_if_square = |a: Grid<Integer>| match a.rows() == a.cols() {
        true => a.map(|x| x * (two_to(200) - 1u32)),
        false => a,
    };
    let expected = |p: &Input<'_>| times(&matrix(p), &right_side(p).transposed());
    compare(&product::PRODUCT, long_if_square, expected, grid);
}

/// A solution on the first independent rows is unique, and so is the least denominator.
#[test]
fn rational_solutions() {
    let independent_rows = |a: DenseView| oracle::hermite(a.transposed()).pivots;
    let of_a_on_b = |p: &Input<'_>| {
        let cells = [matrix(p).into_cells(), right_side(p).into_cells()].concat();
        independent_rows(Grid::from_vec(p.rows + right_side(p).rows(), p.cols, cells).view())
    };
    force(&rational::RATIONAL, as_it_is, of_a_on_b, |found, rows, p| {
        let inconsistent = rows.iter().find_map(|i| i.checked_sub(p.rows));
        assert_eq!(found.as_ref().err(), inconsistent.as_ref());
        let Ok(found) = found else { return };
        let (a, x, d) = (matrix(p), grid(found.numerators, p), found.denominator);
        assert_eq!(found.basis[..], rows[..]);
        let basis = Grid::from_fn(rows.len(), p.cols, |i, j| a[(rows[i], j)].clone());
        assert_eq!(times(&x, &basis), right_side(p).map(|b| b.clone() * &d));
        assert!(d > 0 && x.cells().iter().fold(d, Integer::gcd) == 1);
    });
}

#[test]
fn forms_and_kernels_modulo_a_number() {
    let check = |table, whole_basis: fn(&Input<'_>) -> Grid<Integer>| {
        let wanted = |m: Stored, p: &Input<'_>| {
            grid(if p.with_all_rows { m } else { modulo::howell_rows(m, &p.moduli[0]) }, p)
        };
        compare(table, as_it_is, |p| wanted(whole_basis(p).into(), p), wanted);
    };
    check(&modulo::HERMITE_MODULO, |p| oracle::hermite(on_moduli(p).view()).rows);
    check(&modulo::DENOMINATOR, |p| {
        oracle::kernel(on_moduli(p).view()).view().col_range(0..p.rows).to_grid()
    });
}

#[test]
fn factors_and_solutions_modulo_a_number() {
    let gcds = |p: &Input<'_>| {
        let gcds = factors(p).into_iter().map(|factor| factor.gcd(&p.moduli[0]));
        gcds.filter(|gcd| *gcd != p.moduli[0]).collect()
    };
    compare(&modular_systems::FACTORS_MODULO, as_it_is, gcds, |found, _| found);
    let solution = |p: &Input<'_>| {
        let x = oracle::solve(on_moduli(p).view(), right_side(p).view())?;
        Some(x.view().col_range(0..p.rows).to_grid())
    };
    let read = |found: Option<Stored>, p: &Input<'_>| found.map(|x| grid(x, p));
    compare(&modular_systems::SOLVE_MODULO, as_it_is, solution, read);
}

#[test]
fn invariant_factors() {
    compare(&smith::INVARIANT_FACTORS, as_it_is, factors, |found, _| found);
}

#[test]
fn smith_transforms() {
    force(&smith_transforms::SMITH_TRANSFORMS, as_it_is, factors, |found, factors, p| {
        let (found, a) = (found.into_dense(p.cx).unwrap(), matrix(p));
        assert_eq!(found.factors, *factors);
        let entry = |i, j| factors.get(i).filter(|_| i == j).cloned().unwrap_or_default();
        assert_eq!(times(&times(&found.u, &a), &found.v), Grid::from_fn(p.rows, p.cols, entry));
        assert_eq!(found.inverses.is_some(), p.with_inverses);
        for (k, m) in [&found.u, &found.v].into_iter().enumerate() {
            match &found.inverses {
                Some(inverses) => assert_eq!(times(m, &inverses[k]), identity(m.rows())),
                None => assert!(is_unimodular(m)),
            }
        }
    });
}

/// The map kills the rows, and is onto a group that is isomorphic to the cokernel.
#[test]
fn cokernels() {
    force(&cokernel::COKERNEL, as_it_is, factors, |map, factors, p| {
        let (map, a) = (map.into_dense(p.cx).unwrap(), matrix(p));
        let (torsion, width) = (&map.torsion, map.images.cols());
        assert_eq!(width - torsion.len(), p.cols - factors.len());
        assert!(torsion.iter().eq(factors.iter().filter(|factor| **factor != 1)));
        let reduced = |m: &Grid<Integer>| {
            Grid::from_fn(m.rows(), width, |i, j| {
                torsion.get(j).map_or(m[(i, j)].clone(), |t| m[(i, j)].clone().rem_euc(t))
            })
        };
        assert_eq!(reduced(&map.images), map.images);
        assert_eq!(reduced(&times(&a, &map.images)), Grid::zeros(p.rows, width));
        let mut stack = map.images;
        stack.resize_rows(p.cols + torsion.len());
        torsion.iter().enumerate().for_each(|(j, t)| stack[(p.cols + j, j)] = t.clone());
        assert_eq!(oracle::hermite(stack.view().upside_down()).rows, identity(width));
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
        // Two large ones get a diagonal that falls at its start or at its end.
        if let (n @ (16 | 20), true) = (a.rows(), a.rows() == a.cols()) {
            let (power, long) = (Integer::from(3).pow(700), if n == 16 { n - 1 } else { 1 });
            a = Grid::from_fn(n, n, |i, j| match (i < long, j < long) {
                (true, _) if i == j => power.clone(),
                (false, true) => power.clone() / (i + j + 100),
                _ => Integer::from(i == j),
            });
        }
        a
    };
    force(&lll::LLL, some_triangular, form, |found, form, p| {
        let (mut found, a) = (found.into_dense(p.cx).unwrap(), matrix(p));
        assert_eq!(found.basis.rows(), form.pivots.len());
        assert_eq!(oracle::hermite(found.basis.view()), *form);
        assert_eq!(found.transform.is_some(), p.with_transform);
        if let Some(u) = found.transform {
            found.basis.resize_rows(p.rows);
            assert_eq!(times(&u, &a), found.basis);
            assert!(is_unimodular(&u));
        }
    });
}
