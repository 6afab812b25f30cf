use super::*;
use crate::integer::IntegerMatrix;
use crate::matrix::grid::Grid;
use crate::matrix::testing::{planted, random, seeded, times, two_to};
use crate::runtime::context::Context;
use crate::simd::DoubleModulus;
use crate::zmod::{Goal, Primes, ResidueSystem, eliminate};
use rug::Integer;

fn assert_solves(a: &Grid<Integer>, b: &Grid<Integer>, prime: u32, cx: &Context<'_>) {
    let (exact, rhs) =
        (IntegerMatrix::new(a.view(), cx).unwrap(), IntegerMatrix::new(b.view(), cx).unwrap());
    let prime = DoubleModulus::new(prime);
    let done = eliminate(&prime, exact.residues(prime, cx).unwrap(), Goal::Inverse, cx).unwrap();
    assert_eq!(done.rank, a.rows());
    let inverse = Inverse { prime, cells: done.into_inverse() };
    let sides = Sides { bits: rhs.bits(), count: b.rows() };
    let cut = unbalanced::Cut::new(&exact, sides.bits, sides.count, cx).unwrap();
    for system in [
        System::new(&exact, &inverse, sides, cx).unwrap(),
        System::unbalanced(&exact, &inverse, cut, sides.bits, cx).unwrap(),
    ] {
        // The guess at the determinant may be anything.
        let x = solve(&system, &rhs, &1.into(), cx.random_below(2000) as usize, cx).unwrap();
        assert_eq!(
            times(&x.numerators, &a.clone().transposed()),
            b.map(|b| b.clone() * &x.denominator)
        );
        let integral = solve_integral(&system, &rhs, cx).unwrap();
        assert_eq!(integral, (x.denominator == 1).then_some(x.numerators));
    }
}

#[test]
fn a_few_long_entries_are_listed_beside_planes_of_the_largest_digits() {
    let options = seeded(5);
    let cx = &Context::new(&options);
    // With 32 columns, a digit has 23 bits.
    for (bits, rhs_bits) in [(22, 8), (23, 3000), (24, 8), (46, 100), (69, 8)] {
        let mut a = random(32, 32, 3, cx).map(|x| two_to(bits) - 5 + x);
        for (i, j) in [(0, 0), (0, 31), (31, 7), (12, 7)] {
            a[(i, j)] = random(1, 1, 2500, cx).into_cells().remove(0);
        }
        for prime in [8_388_617, 33_554_393] {
            assert_solves(&a, &random(5, 32, rhs_bits, cx), prime, cx);
        }
    }
}

#[test]
fn solutions_hold_where_the_residual_leaves_doubles() {
    let options = seeded(1);
    let cx = &Context::new(&options);
    for prime in [8_388_617, 11_863_279, 33_554_393] {
        for (bits, rhs_bits) in (23..33)
            .chain([46, 47, 48, 69, 500])
            .flat_map(|bits| [(bits, 47), (bits, 48), (4, bits)])
        {
            // Entries of one sign and nearly the largest size, so that the sums come near their bound.
            let a = random(4, 4, 3, cx).map(|x| two_to(bits) - 5 + x);
            let b = random(3, 4, 3, cx).map(|x| two_to(rhs_bits) - 5 + x);
            if crate::determinant(a.view().into(), &options).unwrap() != 0 {
                assert_solves(&a, &b, prime, cx);
            }
        }
    }
}

/// The rows are so long that rounded digits will always, sometimes and never do.
#[test]
fn solutions_hold_whether_or_not_digits_are_rounded() {
    let options = seeded(3);
    let cx = &Context::new(&options);
    for size in [100, 1400, 2200, 2250, 4000] {
        let a = random(48, 48, 3, cx).map(|x| x.clone() + if x.is_odd() { size } else { -size });
        assert_solves(&a, &random(2, 48, 8, cx), 8_388_617, cx);
    }
}

#[test]
fn one_prime_serves_up_to_the_largest_sum_of_a_row() {
    let options = seeded(2);
    let (cx, prime) = (&Context::new(&options), DoubleModulus::new(8_388_617));
    for excess in [0, 1] {
        let mut a = random(8, 8, 3, cx).map(|x| x.clone().abs());
        for i in 0..8 {
            let sum: Integer = a.row(i).iter().sum();
            a[(i, i)] += (1u64 << 52) / prime.largest() as u64 + excess - sum;
        }
        assert_solves(&a, &random(3, 8, 47, cx), prime.get(), cx);
        let a = IntegerMatrix::new(a.view(), cx).unwrap();
        let done = eliminate(&prime, a.residues(prime, cx).unwrap(), Goal::Inverse, cx).unwrap();
        let inverse = Inverse { prime, cells: done.into_inverse() };
        let system = System::new(&a, &inverse, Sides { bits: 8, count: 1 }, cx).unwrap();
        assert_eq!(system.is_in_doubles(), excess == 0);
    }
}

/// Digits at both ends of their range, for right sides in doubles, in planes and past those.
#[test]
fn integer_solutions_end_with_a_zero_residual() {
    let options = seeded(6);
    let cx = &Context::new(&options);
    for (bits, prime) in [(4, 33_554_393), (25, 8_388_617), (100, 8_388_617)] {
        let a = random(6, 6, bits, cx);
        for digits in [0, 1, 2, 3, 20, 360] {
            let half = Integer::from(Integer::u_pow_u(prime, digits)) / 2u32;
            let x = cx.grid(3, 6, |i, j| (half.clone() + i) * (j as i32 % 3 - 1)).unwrap();
            assert_solves(&a, &times(&x, &a.copy(cx).unwrap().transpose(cx).unwrap()), prime, cx);
        }
    }
}

/// Each entry is congruent to a small integer modulo a high power of the prime, and is not one.
#[test]
fn a_solution_that_settles_early_is_not_believed() {
    let options = seeded(2);
    let (cx, prime) = (&Context::new(&options), 8_388_617);
    for power in 1..12 {
        let near_one = Integer::from(Integer::u_pow_u(prime, power)) + 1u32;
        let a = Grid::from_vec(2, 2, vec![near_one.clone(), 0.into(), 0.into(), 1.into()]);
        assert_solves(&a, &Grid::from_vec(1, 2, vec![1.into(), 1.into()]), prime, cx);
        let identity = Grid::from_fn(2, 2, |i, j| Integer::from(i == j));
        assert_solves(&identity, &Grid::from_vec(1, 2, vec![near_one, 1.into()]), prime, cx);
    }
}

#[test]
fn coordinates_are_exact_up_to_nearly_half_the_basis() {
    let options = seeded(3);
    let cx = &Context::new(&options);
    for count in [1, 2, 300] {
        let basis = ResidueSystem::new(Primes::default().draw_many(count, cx).unwrap());
        let edge = basis.product.clone() * 499u32 / 1000u32;
        for x in [edge.clone(), -edge, 0.into()] {
            let mut rows = Grid::from_fn(count + 1, 1, |i, _| {
                basis.primes.get(i).map_or(0.0, |p| p.residue(&x))
            });
            basis.to_coordinates(rows.block_mut());
            let terms =
                basis.weights().into_iter().zip(rows.cells()).map(|(weight, &y)| weight * y as i64);
            assert_eq!(terms.sum::<Integer>(), x);
        }
    }
}

#[test]
fn the_residue_stays_within_its_bound() {
    let options = seeded(4);
    let cx = &Context::new(&options);
    // With n = 4, the bases gain a prime just above 17, 19, 40 and 42 bits.
    for bits in [17, 18, 19, 20, 40, 42, 43] {
        let a = random(4, 4, 8, cx).map(|x| two_to(bits) - 200 + x);
        let mut residue =
            HighOrderResidue::new(&IntegerMatrix::new(a.view(), cx).unwrap(), None, cx).unwrap();
        for precision in [1, 100, 1000, 100_000] {
            residue.advance(precision, cx).unwrap();
            assert!(!residue.is_zero());
            assert!(
                residue
                    .value(cx)
                    .unwrap()
                    .cells()
                    .iter()
                    .all(|r| r.clone().abs() < two_to(bits + 2))
            );
        }
    }
}

#[test]
fn blocks_are_solved_whatever_the_group_and_the_condition() {
    let mut found = [0; 6];
    for seed in 0..90 {
        let options = seeded(seed);
        let (cx, n) = (&Context::new(&options), 5 + seed as usize * 2 / 3);
        let a = match seed % 4 {
            0 => random(n, n, 1 + seed as usize % 21, cx),
            2 => random(n, n, 32 + seed as usize, cx),
            1 => planted(&(0..n).map(|i| (1 + i % 6).into()).collect::<Vec<_>>(), 3, cx),
            _ => Grid::from_fn(n, n, |i, j| {
                Integer::from(usize::from(i == j) + 100 * usize::from(j == i + 1))
            }),
        };
        let (b, prime) = (random(2 << (seed % 3), n, 8, cx), DoubleModulus::new(8_388_617));
        let (exact, rhs) =
            (IntegerMatrix::new(a.view(), cx).unwrap(), IntegerMatrix::new(b.view(), cx).unwrap());
        let done =
            eliminate(&prime, exact.residues(prime, cx).unwrap(), Goal::Inverse, cx).unwrap();
        if done.rank < n {
            continue;
        }
        let system = System::new(
            &exact,
            &Inverse { prime, cells: done.into_inverse() },
            Sides { bits: 8, count: 4 },
            cx,
        )
        .unwrap();
        let Some(x) = solve_block(&system, &rhs, 0, cx).unwrap() else { continue };
        let x = x.multiply_out(cx).unwrap();
        let want = b.map(|b| b.clone() * &x.denominator);
        assert_eq!(times(&x.numerators, &a.transposed()), want);
        found[seed as usize % 3 + 3 * usize::from(!system.is_in_doubles())] += 1;
    }
    assert!(found.iter().zip([19, 19, 19, 6, 6, 6]).all(|(&x, least)| x >= least), "{found:?}");
}
