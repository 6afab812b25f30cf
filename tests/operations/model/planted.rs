//! Matrices built around a known answer, and the numbers that word-size arithmetic finds hard.

use super::random::Random;
use super::table::{Table, add_multiple};
use hnf::Integer;
use rug::ops::Pow;

/// The lengths at which a lane, a double, a word or a product of two overflows.
pub const BOUNDARIES: [u32; 18] =
    [7, 8, 15, 16, 22, 23, 24, 25, 26, 27, 31, 32, 52, 53, 62, 63, 64, 127];

/// 2^bits, or a neighbour of it.
pub fn near_power(random: &mut Random, bits: u32) -> Integer {
    (Integer::from(1) << bits) + random.small(1)
}

/// The primes on one side of 2^bits, nearest first; `step` is 1 or −1.
pub fn primes_from_power(bits: u32, step: i32) -> impl Iterator<Item = Integer> {
    (1..)
        .map(move |k| (Integer::from(1) << bits) + k * step)
        .take_while(|n| *n > 1)
        .filter(|n| n.is_probably_prime(24) != rug::integer::IsPrime::No)
}

pub fn boundary_prime(random: &mut Random) -> Integer {
    let (bits, step) = (random.pick(&BOUNDARIES), random.sign());
    primes_from_power(bits, step).nth(random.pick(&[0, 0, 1, 2])).unwrap()
}

/// The longest entry that keeps a matrix of this order quick to check.
pub fn affordable_bits(order: usize) -> usize {
    (40_000 / order.max(3).pow(2)).max(70)
}

/// `count` positive numbers: the orders of the cyclic factors of a group.
pub fn cyclic_orders(random: &mut Random, count: usize) -> Vec<Integer> {
    let kind = random.between(0, 8);
    let huge = random.between(65, affordable_bits(count)) as u32;
    let (prime, large) = (boundary_prime(random), random.natural(huge) + 2u32);
    let (base, top) = random.pick(&[(2, 70), (3, 40), (2, 9), (6, 30), (5, 28), (251, 9)]);
    let order = |random: &mut Random| match kind {
        0 => Integer::from(random.between(1, 12)),
        1 => Integer::from(base).pow(random.between(0, top) as u32),
        2 => Integer::from(base).pow((top - random.between(0, 1)) as u32),
        3 => large.clone(),
        4 => prime.clone().pow(random.pick(&[1, 1, 1, 2])),
        5 => Integer::from(random.between(100, 70_000)).next_prime(),
        6 => boundary_prime(random),
        7 => random.natural(huge) + 1,
        _ => random.pick(&[&prime, &large, &Integer::from(1)]).clone() * random.between(1, 8),
    };
    let nontrivial = random.pick(&[1, 2, 3, count.isqrt() + 1, count / 2, count, count]);
    let mut orders: Vec<_> =
        (0..count).map(|i| if i < nontrivial { order(random) } else { 1.into() }).collect();
    random.shuffle(&mut orders);
    orders
}

/// Full as a rule, else just below it, or anything.
pub fn rank(random: &mut Random, m: usize, n: usize) -> usize {
    let full = m.min(n);
    match random.between(0, 7) {
        0 => full.saturating_sub(random.between(1, 2)),
        1 => random.between(0, full),
        _ => full,
    }
}

/// Another basis of the same row lattice: each sweep adds ± another row to every row.
pub fn mix_rows(random: &mut Random, mut a: Table, sweeps: usize) -> Table {
    let m = a.height();
    for i in (0..if m > 1 { sweeps * m } else { 0 }).map(|step| step % m) {
        let j = (i + random.between(1, m - 1)) % m;
        let [row, other] = a.rows.get_disjoint_mut([i, j]).unwrap();
        add_multiple(row, &random.sign().into(), other);
    }
    for row in &mut a.rows {
        let sign = random.sign();
        row.iter_mut().for_each(|x| *x *= sign);
    }
    random.shuffle(&mut a.rows);
    a
}

/// A matrix with the same Smith form.
pub fn mix_both_sides(random: &mut Random, a: Table) -> Table {
    let [right, left] = [(); 2].map(|()| random.pick(&[1, 3, 6, 10]));
    let a = mix_rows(random, a.transposed(), right).transposed();
    mix_rows(random, a, left)
}

/// A random Hermite form: any rank, pivot columns and pivots.
pub fn hermite_form(random: &mut Random, m: usize, n: usize) -> Table {
    let rank = rank(random, m, n);
    let mut columns: Vec<_> = (0..n).collect();
    if random.one_in(2) {
        random.shuffle(&mut columns);
    }
    columns[..rank].sort_unstable();
    let (mut h, bits) = (Table::zeros(m, n), random.pick(&[2, 8, 70]));
    for (i, order) in cyclic_orders(random, rank).into_iter().enumerate() {
        let j = columns[i];
        h.rows[i][j + 1..].fill_with(|| random.signed(bits));
        for row in &mut h.rows[..i] {
            row[j] = random.natural(order.significant_bits() + 3) % &order;
        }
        h.rows[i][j] = order;
    }
    h
}
