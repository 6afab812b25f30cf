//! Sizes past those of the property tests: long sides, long entries, and orders at which products
//! take several panels and threads start.

use crate::cases::cases;
use crate::model::checks;
use crate::model::judge::Judge;
use crate::model::planted::{mix_both_sides, near_power};
use crate::model::random::Random;
use crate::model::table::Table;
use crate::model::trial::Trial;
use crate::properties::{on_every_family, planted_hermite_forms, planted_smith_forms};
use hnf::Integer;

fn both_forms(trial: &Trial, random: &mut Random) {
    checks::hermite(trial, random);
    checks::smith(trial, random);
}

#[test]
fn very_tall_and_very_wide() {
    on_every_family(both_forms, Judge::Oracle, 2, |case| {
        let (long, short) = (case.random.between(40, 1200), case.random.between(1, 12));
        if case.random.one_in(2) { (long, short) } else { (short, long) }
    });
}

/// Thousands of bits: in every entry, in one, at a power of two, or in the invariant factors.
#[test]
fn very_long_entries() {
    for mut case in cases(16) {
        let (m, n) = case.shape(1, 6);
        let random = &mut case.random;
        let bits = random.between(2_000, 30_000 / m.max(n)) as u32;
        let a = match case.number % 4 {
            0 => Table::from_fn(m, n, |_, _| random.signed(bits)),
            1 => Table::from_fn(m, n, |i, j| random.signed(if i + j == 0 { bits } else { 8 })),
            2 => Table::from_fn(m, n, |_, _| near_power(random, bits / 64 * 64) * random.sign()),
            _ => {
                let choices = [random.natural(bits), Integer::from(1) << bits, 6.into()];
                let orders: Vec<_> = (0..m).map(|_| random.pick(&choices)).collect();
                mix_both_sides(random, Table::diagonal(m, n, &orders))
            }
        };
        case.check(a, Judge::Oracle, both_forms);
    }
}

/// A long row, a long column, scattered long entries, scaled columns, or q·I beneath.
#[test]
fn uneven_entries() {
    for mut case in cases(10) {
        let (kind, random) = (case.number % 5, &mut case.random);
        let (n, bits) = (random.between(26, 40), random.between(200, 900) as u32);
        let (m, line, q) =
            (n - 2 + random.between(0, 4), random.between(0, 23), random.natural(40));
        let a = Table::from_fn(if kind == 4 { n + n / 2 } else { m }, n, |i, j| match kind {
            0 if i == line => random.signed(bits),
            1 if j == line => random.signed(bits),
            2 if random.one_in(100) => random.signed(bits),
            3 => random.signed(8) * (q.clone() + j),
            4 if i < n => q.clone() * u8::from(i == j),
            4 => random.signed(40),
            _ => random.signed(8),
        });
        case.check(a, Judge::Certified, both_forms);
    }
}

/// Bases of lattices given by congruences, lower triangular, and the same with a spoilt diagonal.
#[test]
fn lower_triangular_bases() {
    for mut case in cases(12) {
        let (spoilt, random) = (case.number % 4 == 3, &mut case.random);
        let (n, bits) = (random.between(5, 44), random.pick(&[12, 40, 150]));
        let (q, first, second) = (random.natural(bits) + 2u8, random.between(1, 4), n / 2);
        let a = Table::from_fn(n, n, |i, j| match (i == j, j < i && j < second) {
            (true, _) if i < first => q.clone().square(),
            (true, _) if i < second || (spoilt && i == n - 1) => q.clone(),
            (true, _) => Integer::from(1),
            (_, true) if i >= second => random.signed(bits),
            (_, true) if i >= first && j < first => random.signed(bits) * &q,
            _ => Integer::new(),
        });
        case.check(a, Judge::Certified, both_forms);
    }
}

#[test]
fn planted_hermite_forms_of_order_200_to_330() {
    planted_hermite_forms(6, 200, 330);
}

#[test]
#[ignore = "slow: cargo test --release --test operations -- --ignored"]
fn planted_smith_forms_of_order_200_to_330() {
    planted_smith_forms(16, 200, 330);
}

#[test]
#[ignore = "slow: cargo test --release --test operations -- --ignored"]
fn every_family_at_order_160_to_280() {
    on_every_family(checks::hermite, Judge::Certified, 1, |case| case.shape(160, 280));
}
