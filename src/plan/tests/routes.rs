//! The routes that typical input takes, as the caller is told them.

use crate::matrix::grid::Grid;
use crate::matrix::oracle;
use crate::matrix::samples::Samples;
use crate::matrix::stored::Stored;
use crate::matrix::testing::{seeded, times};
use crate::plan::*;
use crate::runtime::error::Error;
use crate::runtime::route::{Step, Verdict};
use rug::Integer;
use rug::ops::Pow;
use std::cmp::Ordering;
use std::sync::{Arc, Mutex};

fn route_of(algorithm: Algorithm, operation: impl FnOnce(Planner<'_>)) -> Vec<Step> {
    let (steps, mut options) =
        (Arc::new(Mutex::new(Vec::new())), Options { algorithm, ..seeded(1) });
    let seen = steps.clone();
    options.set_explain(move |step| seen.lock().unwrap().push(step.clone()));
    operation(Planner::new(&Context::new(&options)));
    std::mem::take(&mut steps.lock().unwrap())
}

fn route(a: &Grid<Integer>, algorithm: Algorithm) -> Vec<Step> {
    route_of(algorithm, |planner| drop(planner.hermite(a.view().into()).unwrap()))
}

/// The strategy that answers, which must agree with the general path.
fn winner<T: PartialEq>(operation: impl Fn(Planner<'_>) -> T) -> &'static str {
    let mut answers = Vec::new();
    let [steps, _] = [Algorithm::Automatic, Algorithm::Standard]
        .map(|algorithm| route_of(algorithm, |planner| answers.push(operation(planner))));
    assert!(answers[0] == answers[1], "the answers differ");
    steps.iter().find(|step| step.depth == 0 && step.verdict != Verdict::Declined).unwrap().strategy
}

fn form_by(a: &Grid<Integer>) -> &'static str {
    winner(|p| {
        let mut form = p.hermite(a.view().into()).unwrap().into_dense(p.cx).unwrap();
        form.rows.truncate(form.pivots.len());
        form
    })
}

fn kernel_by(a: &Grid<Integer>) -> &'static str {
    winner(|p| p.kernel(a.view().into()).unwrap().into_grid(p.cx).unwrap())
}

fn transform_by(a: &Grid<Integer>) -> &'static str {
    winner(|p| p.transform(a.view().into()).unwrap().into_dense(p.cx).unwrap())
}

/// The shapes that reach the general path on the way to the Hermite form.
fn dense_parts(a: &Grid<Integer>) -> Vec<(usize, usize)> {
    let steps = route(a, Algorithm::Automatic).into_iter();
    steps
        .filter(|step| step.strategy.ends_with("massager"))
        .map(|step| (step.rows, step.cols))
        .collect()
}

fn with_samples(test: impl FnOnce(&Samples)) {
    test(&Samples(&Context::new(&seeded(5))));
}

#[test]
fn input_that_does_not_swell_needs_no_massager() {
    with_samples(|samples| {
        let multiple = |k: Integer| Grid::from_fn(70, 70, |i, j| k.clone() * u8::from(i == j));
        let powers = Grid::from_fn(36, 36, |i, j| Integer::from(i + 1).pow(j as u32));
        for a in [
            multiple(2.into()),
            multiple(samples.entry(200)),
            samples.form_and_a_row(30, 30, 7),
            samples.dense(200, 5, 3),
            samples.upper_triangular(50, 64),
            powers,
        ] {
            assert_eq!(dense_parts(&a), []);
        }
    });
}

#[test]
fn the_massager_gets_only_the_dense_part() {
    with_samples(|samples| {
        let dense = |n| samples.dense(n, n, 20);
        let blocks = samples.block_diagonal(&[dense(40), dense(2), Grid::zeros(3, 2), dense(40)]);
        assert_eq!(dense_parts(&blocks), [(40, 40); 2]);
        let once = dense(40);
        assert_eq!(
            dense_parts(&Grid::from_fn(120, 40, |i, j| once[(i % 40, j)].clone())),
            [(40, 40)]
        );
        let mut relations = samples.sparse(220, 200, 6, 6);
        (0..200).for_each(|i| relations[(i, i)] = 1.into());
        assert!(dense_parts(&relations).iter().all(|&(_, cols)| cols < 100));
    });
}

#[test]
fn the_route_shows_what_declined_and_the_chosen_algorithm() {
    with_samples(|samples| {
        let a = samples.dense(40, 40, 7);
        let steps = route(&a, Algorithm::Automatic);
        let (last, declined) = steps.split_last().unwrap();
        assert_eq!((last.strategy, last.verdict), ("massager", Verdict::Done));
        assert!(
            !declined.is_empty() && declined.iter().all(|step| step.verdict == Verdict::Declined)
        );
        let names =
            |algorithm| route(&a, algorithm).iter().map(|step| step.strategy).collect::<Vec<_>>();
        assert_eq!(names(Algorithm::Standard), ["massager"]);
        assert_eq!(names(Algorithm::Elimination), ["insertion"]);
    });
}

#[test]
fn a_low_rank_is_solved_on_the_leading_columns_if_they_hold_it() {
    with_samples(|samples| {
        let mut low = times(&samples.dense(30, 3, 7), &samples.dense(3, 30, 120));
        for a in [&low, &samples.dense(5, 40, 60)] {
            assert_eq!([form_by(a), transform_by(a)], ["leading columns"; 2]);
        }
        assert_eq!(kernel_by(&low), "leading columns");
        low[(17, 29)] += 2;
        assert!(![form_by(&low), transform_by(&low), kernel_by(&low)].contains(&"leading columns"));
    });
}

#[test]
fn a_tall_matrix_is_taken_modulo_its_minors_if_their_gcd_is_a_word() {
    with_samples(|samples| {
        let tall = samples.dense(12, 6, 64);
        for (factor, strategy) in [(1u128, "last minors"), (1001, "last minors"), (!0, "insertion")]
        {
            let scale = |j: usize| if j == 2 { factor } else { 1 };
            assert_eq!(
                form_by(&Grid::from_fn(12, 6, |i, j| tall[(i, j)].clone() * scale(j))),
                strategy
            );
        }
    });
}

#[test]
fn a_triangular_matrix_needs_no_elimination_over_the_integers() {
    with_samples(|samples| {
        for (n, zeros) in [(20, 0), (20, 1), (20, 3), (130, 0), (130, 2)] {
            let mut upper = samples.upper_triangular(n, 30);
            (1..=zeros).for_each(|k| upper[(5 * k, 5 * k)] = Integer::new());
            for a in [upper.clone().transposed(), upper] {
                let b = times(&samples.dense(2, n, 9), &a);
                let (a, b) = (a.view().into(), b.view().into());
                assert_eq!(winner(|p| p.rank(a).unwrap()), "staircase");
                assert_eq!(winner(|p| p.determinant(a).unwrap()), "diagonal product");
                let solve = winner(|p| p.solve(a, b).unwrap().unwrap().into_grid(p.cx).unwrap());
                assert_eq!(solve == "one prime", zeros == 0);
            }
        }
    });
}

#[test]
fn a_lower_triangular_basis_has_its_invariant_factors_from_its_transpose() {
    with_samples(|samples| {
        let (half, q) = (70, Integer::from(3329));
        let block = samples.dense(half, half, 11);
        let a = Grid::from_fn(2 * half, 2 * half, |i, j| match (i.checked_sub(half), j < half) {
            (None, _) => q.clone() * u8::from(i == j),
            (Some(k), true) => block[(k, j)].clone(),
            (Some(_), false) => u8::from(i == j).into(),
        });
        let want = [vec![Integer::from(1); half], vec![q; half]].concat();
        let factors =
            |p: Planner<'_>| assert_eq!(p.invariant_factors(a.view().into()).unwrap(), want);
        let steps = route_of(Algorithm::Automatic, factors);
        assert!(steps.iter().any(|step| step.strategy == "words" && step.verdict == Verdict::Done));
    });
}

#[test]
fn a_product_of_two_short_moduli_is_split_for_rows_that_span_nearly_all() {
    with_samples(|samples| {
        let howell_by = |a: &Grid<Integer>, n: u32| {
            winner(|p| p.howell_form(a.view().into(), &n.into()).unwrap().into_grid(p.cx).unwrap())
        };
        let mut tall = samples.dense(80, 64, 32);
        for (i, j) in (0..64).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            tall[(i, j)].set_bit(0, i == j);
        }
        (0..80).for_each(|i| tall[(i, 40)] *= 3 * 257);
        assert_eq!(howell_by(&tall, u32::MAX), "kernel modulo d");
        assert_eq!(howell_by(&tall, u32::MAX - 4), "Howell basis");
        assert_eq!(howell_by(&tall.transposed(), u32::MAX), "Howell basis");
        let low_rank = times(&samples.dense(80, 4, 8), &samples.dense(4, 64, 24));
        assert_eq!(howell_by(&low_rank, u32::MAX), "Howell basis");
    });
}

#[test]
fn the_relations_of_a_sparse_matrix_with_a_large_core_come_from_the_dense_code() {
    with_samples(|samples| {
        let mut a = samples.sparse(165, 150, 14, 1);
        (0..150).for_each(|i| a[(i, i)] = 1.into());
        assert_eq!([kernel_by(&a), transform_by(&a)], ["relations"; 2]);
    });
}

#[test]
fn light_rows_that_start_together_need_no_massager() {
    with_samples(|samples| {
        let p: Integer = samples.entry(200).abs() + 1u32;
        let ideal = Grid::from_fn(40, 40, |i, j| match (i, j) {
            (0, 0) => p.clone(),
            (_, 0) => samples.entry(190),
            _ => Integer::from(i == j),
        });
        assert_eq!([form_by(&ideal), transform_by(&ideal)], ["insertion"; 2]);
        let knapsack = |i, j| if j == 0 { samples.entry(100) } else { Integer::from(i + 1 == j) };
        let knapsack = Grid::from_fn(150, 151, knapsack);
        assert_eq!([form_by(&knapsack), transform_by(&knapsack)], ["insertion", "insertion"]);
    });
}

#[test]
fn a_transform_is_found_without_the_contents_of_the_columns() {
    with_samples(|samples| {
        let (a, scales) = (samples.dense(42, 40, 7), samples.dense(1, 40, 30));
        let scaled = Grid::from_fn(42, 40, |i, j| a[(i, j)].clone() * &scales[(0, j)]);
        assert_eq!(transform_by(&scaled), "content");
    });
}

#[test]
fn a_tridiagonal_matrix_without_units_is_taken_modulo_one_prime() {
    with_samples(|samples| {
        let a = Grid::from_fn(150, 150, |i, j| samples.entry(30) * u8::from(i.abs_diff(j) < 2));
        assert_eq!(kernel_by(&a), "full rank");
    });
}

#[test]
fn the_half_of_a_triangular_basis_in_which_it_falls_is_reduced_on_its_own() {
    with_samples(|samples| {
        let (n, modulus) = (16, Integer::from(1) << 1100u32);
        for (constraints, route) in [(1, "first half"), (n / 2, "sweeps"), (n - 1, "last half")] {
            let a = Grid::from_fn(n, n, |i, j| match (i < constraints, j < constraints) {
                (true, _) if i == j => modulus.clone(),
                (false, true) => samples.entry(1100),
                _ => Integer::from(i == j),
            });
            assert_eq!(winner(|p| drop(p.lll(a.view().into(), false).unwrap())), route);
        }
    });
}

#[test]
fn a_long_basis_with_a_short_form_is_reduced_from_that() {
    with_samples(|samples| {
        let upper = Grid::from_fn(20, 20, |i, j| match i.cmp(&j) {
            Ordering::Less => samples.entry(100),
            Ordering::Equal => Integer::from(1 + i % 4 / 3 * 2),
            Ordering::Greater => Integer::new(),
        });
        let lower = Grid::from_fn(20, 20, |i, j| match i == j {
            true => 1.into(),
            false => upper[(j, i)].clone(),
        });
        for a in [times(&lower, &upper), upper.clone().transposed(), upper] {
            let reduce = |p: Planner<'_>, with_transform| {
                p.lll(a.view().into(), with_transform).unwrap().into_dense(p.cx).unwrap()
            };
            let checked = |p: Planner<'_>| {
                let (plain, full) = (reduce(p, false), reduce(p, true));
                assert_eq!(plain.basis, full.basis);
                assert_eq!(times(&full.transform.unwrap(), &a), full.basis);
                assert_eq!(oracle::hermite(plain.basis.view()), oracle::hermite(a.view()));
                assert!(plain.basis.cells().iter().all(|x| *x.as_abs() < 10));
            };
            assert_eq!(winner(checked), "short basis");
        }
    });
}

#[test]
fn small_blocks_without_units_are_eliminated_apart() {
    with_samples(|samples| {
        let a =
            samples.block_diagonal(&(0..160).map(|_| samples.dense(4, 4, 30)).collect::<Vec<_>>());
        let steps = route_of(Algorithm::Automatic, |p| drop(p.transform(a.view().into()).unwrap()));
        assert!(steps.iter().all(|step| step.strategy != "relations"));
    });
}

#[test]
fn unit_rows_are_left_out_unless_the_kernel_starts_among_them() {
    with_samples(|samples| {
        let a = samples.form_and_a_row(16, 16, 40);
        let mut longer = a.clone();
        longer.resize_rows(19);
        longer.cells_mut()[17 * 16..].fill_with(|| samples.entry(9));
        assert_eq!([transform_by(&a), transform_by(&longer)], ["unit rows"; 2]);
        // The difference of the last two rows is a relation that starts at row 9.
        let last = a.row(16).to_vec();
        longer.truncate(18);
        longer.row_mut(17).iter_mut().zip(a.row(9)).for_each(|(x, y)| *x = y.clone());
        longer.row_mut(17).iter_mut().zip(last).for_each(|(x, y)| *x += y);
        assert_ne!(transform_by(&longer), "unit rows");
    });
}

#[test]
fn a_short_singular_matrix_has_its_rank_from_primes() {
    with_samples(|samples| {
        let rank_by = |a: &Grid<Integer>| winner(|p| p.rank(a.view().into()).unwrap());
        let complete = Grid::from_fn(24, 24, |i, j| Integer::from(if i == j { 23 } else { -1 }));
        let low = times(&samples.dense(90, 3, 7), &samples.dense(3, 50, 7));
        assert_eq!([rank_by(&complete), rank_by(&low)], ["primes"; 2]);
        let long = times(&samples.dense(20, 15, 7), &samples.dense(15, 20, 200));
        assert_ne!(rank_by(&long), "primes");
    });
}

#[test]
fn a_matrix_that_fills_in_after_few_pivots_goes_to_the_dense_code() {
    with_samples(|samples| {
        for (rows, weight) in [(150, 17), (150, 26), (450, 17)] {
            let entry = |_, _| samples.entry(4) * u8::from(samples.below(150) < weight);
            let mut a = Grid::from_fn(rows, 150, entry);
            (0..rows).for_each(|i| a[(i, 149)] = a[(i, 0)].clone() + &a[(i, 1)]);
            let saturation = |p: Planner<'_>| p.saturation(a.view().into())?.into_grid(p.cx);
            assert_eq!(winner(|p| saturation(p).unwrap()), "rational span");
            assert_eq!(winner(|p| p.rank(a.view().into()).unwrap()), "rank profile");
            assert_eq!(form_by(&a), "massager");
            assert_eq!(winner(|p| p.invariant_factors(a.view().into()).unwrap()), "massager");
        }
        let mut units = samples.sparse(200, 200, 4, 1);
        (0..200).for_each(|i| units[(i, i)] = 1.into());
        let factors = |p: Planner<'_>| p.invariant_factors(units.view().into()).unwrap();
        assert_eq!(winner(factors), "sparse elimination");
    });
}

#[test]
fn a_band_of_long_entries_goes_to_the_dense_code_and_scaled_units_do_not() {
    with_samples(|samples| {
        let band = |entry: &dyn Fn() -> Integer| {
            let entry = |i: usize, j| if i.abs_diff(j) <= 2 { entry() } else { Integer::new() };
            Grid::from_fn(140, 140, entry)
        };
        let factors_by =
            |a: &Grid<Integer>| winner(|p| p.invariant_factors(a.view().into()).unwrap());
        let long = band(&|| samples.entry(40));
        assert_eq!([form_by(&long), factors_by(&long)], ["massager"; 2]);
        let torsion = |p: Planner<'_>| p.cokernel(long.view().into()).unwrap().torsion;
        assert_eq!(winner(torsion), "kernel and massager");
        let scaled = band(&|| Integer::from([-65537, 65537][samples.below(2)]));
        assert_eq!(factors_by(&scaled), "alternation");
    });
}

/// Alternation alone would swell on these, and the strategy would decline.
#[test]
fn shifts_keep_the_smith_transforms_of_coprime_pivots_short() {
    with_samples(|samples| {
        for (n, width) in [6, 8, 11].into_iter().flat_map(|n| [(n, 1), (n, 2)]) {
            let entry = |i: usize, j| match i < n && (i..i + width).contains(&j) {
                true => samples.entry(60) * [1, 2, 6][i % 3],
                false => Integer::new(),
            };
            let a = Grid::from_fn(n + width - 1, n, entry);
            let checked = |p: Planner<'_>| {
                let found = p.smith_transforms(a.view().into(), false).unwrap();
                let found = found.into_dense(p.cx).unwrap();
                let s = |i, j| found.factors.get(i).filter(|_| i == j).cloned().unwrap_or_default();
                assert_eq!(times(&times(&found.u, &a), &found.v), Grid::from_fn(a.rows(), n, s));
                found.factors
            };
            assert_eq!(winner(checked), "alternation");
        }
    });
}

#[test]
fn a_triangular_basis_is_taken_modulo_its_diagonal_only_if_its_lattice_allows() {
    with_samples(|samples| {
        // The product of the diagonal is cut to 128 bits, which loses most just below a power of 2.
        for (bits, offset) in [1, 126, 127, 128, 500].into_iter().flat_map(|k| [(k, -1), (k, 1)]) {
            let odd: Integer = (Integer::from(2) << bits) + offset;
            // The corner [2, 0; c, 2] holds 2·Z² for c = 0, and is cyclic of order 4 for c = 1.
            for corner in [0, 1] {
                let a = Grid::from_fn(30, 30, |i, j| match (i, j) {
                    (0, 0) | (1, 1) => Integer::from(2),
                    (1, 0) => Integer::from(corner),
                    (29, 2..) => odd.clone(),
                    _ => odd.clone() * u8::from(i == j),
                });
                assert_eq!(form_by(&a) == "triangular", corner == 0, "{bits} {offset}");
            }
        }
        let mut cyclic = samples.upper_triangular(12, 64).transposed();
        (0..12).for_each(|i| cyclic[(i, i)] = u64::MAX.into());
        assert_ne!(transform_by(&cyclic), "triangular");
    });
}

#[test]
fn the_map_onto_a_cokernel_is_the_same_under_any_memory_limit() {
    with_samples(|samples| {
        let entry = |i: usize, j| samples.entry(20) * u8::from(i.abs_diff(j) <= 2);
        let band = Stored::from(Grid::from_fn(60, 60, entry)).into_sparse(samples.0).unwrap();
        let band = Stored::from(band);
        let map = |memory_limit| {
            let options = Options { memory_limit, ..seeded(0) };
            let cx = &Context::new(&options);
            Ok::<_, Error>(Planner::new(cx).cokernel(band.view())?.into_dense(cx)?.images)
        };
        let unlimited = map(None).unwrap();
        let within = (16..24).filter_map(|power| map(Some(1 << power)).ok());
        assert!(within.inspect(|images| assert!(*images == unlimited)).count() > 0);
    });
}
