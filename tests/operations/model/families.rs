//! Kinds of matrices, each of any shape, chosen to reach the corners of an implementation.

use super::planted::{self, BOUNDARIES, affordable_bits, mix_both_sides, mix_rows, near_power};
use super::random::Random;
use super::table::{Table, add_multiple};
use hnf::Integer;

pub type Family = fn(&mut Random, usize, usize) -> Table;

macro_rules! named {
    ($($family:ident),*) => { &[$((stringify!($family), $family)),*] };
}

/// The planted forms have the most kinds, and so the most turns.
pub const FAMILIES: &[(&str, Family)] = named![
    uniform,
    planted_smith,
    planted_hermite,
    boundary_entries,
    extreme_entries,
    low_rank,
    planted_smith,
    unimodular,
    ill_conditioned,
    skewed,
    huge_entries,
    sparse,
    incidence,
    planted_smith,
    triangular,
    block_diagonal,
    multiple,
    nearly_reduced,
    repeated,
    planted_hermite,
    planted_smith,
    q_ary,
    power_residues,
    nearly_singular_modulo_primes,
    knapsack
];

fn with_bits(random: &mut Random, m: usize, n: usize, bits: u32) -> Table {
    Table::from_fn(m, n, |_, _| random.signed(bits))
}

pub fn uniform(random: &mut Random, m: usize, n: usize) -> Table {
    let bits = random.pick(&[8, 1, 2, 3, 5, 8, 12, 20, 40]);
    with_bits(random, m, n, bits)
}

fn planted_smith(random: &mut Random, m: usize, n: usize) -> Table {
    let rank = planted::rank(random, m, n);
    let orders = planted::cyclic_orders(random, rank);
    mix_both_sides(random, Table::diagonal(m, n, &orders))
}

fn planted_hermite(random: &mut Random, m: usize, n: usize) -> Table {
    let (h, sweeps) = (planted::hermite_form(random, m, n), random.pick(&[0, 1, 4, 10]));
    mix_rows(random, h, sweeps)
}

/// Entries at one word boundary or at all of them, everywhere or among small ones.
fn boundary_entries(random: &mut Random, m: usize, n: usize) -> Table {
    let lengths = if random.one_in(4) { &BOUNDARIES[..] } else { &[random.pick(&BOUNDARIES)] };
    let rarity = random.pick(&[1, 2, n + 1, m * n / 2 + 1]);
    Table::from_fn(m, n, |_, _| {
        let bits = random.pick(lengths);
        if random.one_in(rarity) {
            near_power(random, bits) * random.sign()
        } else {
            random.signed(3)
        }
    })
}

/// Entries of one sign that only just fit a length, so that sums of products reach their bounds.
fn extreme_entries(random: &mut Random, m: usize, n: usize) -> Table {
    let bits =
        if random.one_in(2) { random.pick(&BOUNDARIES) } else { random.between(3, 66) as u32 };
    let (sign, gap) = (random.sign(), random.between(0, 1));
    Table::from_fn(m, n, |_, _| ((Integer::from(1) << bits) - gap - random.between(0, 3)) * sign)
}

fn low_rank(random: &mut Random, m: usize, n: usize) -> Table {
    let rank = random.between(0, m.min(n));
    let rank = random.pick(&[rank, rank, 1, m.min(n).saturating_sub(1)]);
    uniform(random, m, rank).times(&with_bits(random, rank, n, 4))
}

/// All invariant factors are 1 but perhaps the last, and the entries are far longer than that.
fn unimodular(random: &mut Random, m: usize, n: usize) -> Table {
    let mut a = Table::from_fn(m, n, |i, j| i == j);
    if m.min(n) > 0 {
        a.rows[0][0] = random.pick(&[1, 1, 2, 3]).into();
    }
    let (a, sweeps) = (mix_both_sides(random, a), random.pick(&[5, 25, 70]));
    mix_rows(random, a, sweeps)
}

/// A small determinant and an inverse with exponentially large entries, or nearly parallel rows.
fn ill_conditioned(random: &mut Random, m: usize, n: usize) -> Table {
    if random.one_in(3) {
        let (mut a, row) = (with_bits(random, m, n, 2), with_bits(random, 1, n, 60));
        a.rows.iter_mut().for_each(|x| add_multiple(x, &random.signed(3), &row.rows[0]));
        return a;
    }
    let (bits, top) = (random.pick(&[2, 4, 10]), random.pick(&[1, 1, 2]));
    let mut triangle = |m, n| {
        Table::from_fn(m, n, |i, j| match i.cmp(&j) {
            std::cmp::Ordering::Less => random.signed(bits),
            std::cmp::Ordering::Equal => random.between(1, top).into(),
            std::cmp::Ordering::Greater => Integer::new(),
        })
    };
    triangle(m.min(n), m).transposed().times(&triangle(m.min(n), n))
}

/// One long row, column or entry; or lengths that vary from column to column.
fn skewed(random: &mut Random, m: usize, n: usize) -> Table {
    let (kind, row, col) = (random.between(0, 4), random.between(0, m), random.between(0, n));
    // The longest passes the range of a double.
    let long = random.pick(&[40, 70, 200, if m.max(n) <= 20 { 1100 } else { 130 }]);
    Table::from_fn(m, n, |i, j| {
        let (in_row, in_col) = (i == row % m, j == col % n);
        random.signed(match kind {
            0 if in_row => long,
            1 if in_col => long,
            2 if in_row && in_col => 2 * long,
            3 if in_row || in_col => long,
            4 => 1 + (j * 70 / n) as u32,
            _ => 4,
        })
    })
}

fn huge_entries(random: &mut Random, m: usize, n: usize) -> Table {
    let bits = random.between(65, affordable_bits(m.max(n)));
    with_bits(random, m, n, bits as u32)
}

fn sparse(random: &mut Random, m: usize, n: usize) -> Table {
    let (per_row, bound) = (random.between(1, 6), random.pick(&[1, 1, 3, 100, 1 << 31]));
    let diagonal = random.one_in(2);
    let a = Table::from_fn(m, n, |i, j| {
        let nonzero = random.one_in(n / per_row + 1) || (diagonal && i == j);
        if nonzero { random.between(1, bound) as i64 * i64::from(random.sign()) } else { 0 }
    });
    permuted(random, a)
}

/// The incidence matrix of a random graph, or its Laplacian.
fn incidence(random: &mut Random, m: usize, n: usize) -> Table {
    let edges = if m == n { random.between(1, 4) * n } else { m };
    let (mut a, sign) = (Table::zeros(edges, n + 1), random.pick(&[-1, -1, 1]));
    for row in &mut a.rows {
        row[random.between(0, n)] += 1;
        row[random.between(0, n)] += sign;
    }
    let a = a.block(0..edges, 0..n);
    if m == n { a.transposed().times(&a) } else { a }
}

fn triangular(random: &mut Random, m: usize, n: usize) -> Table {
    let (dense, upper, band) =
        (uniform(random, m, n), random.one_in(2), random.pick(&[0, 1, m + n]));
    let a = Table::from_fn(m, n, |i, j| {
        let inside = (i == j || (i < j) == upper) && i.abs_diff(j) <= band;
        dense.rows[i][j].clone() * i32::from(inside)
    });
    if random.one_in(2) { permuted(random, a) } else { a }
}

/// Two blocks of any families, or copies of one block; at times with a full corner, or hidden.
fn block_diagonal(random: &mut Random, m: usize, n: usize) -> Table {
    let a = if random.one_in(2) || m.min(n) < 2 {
        let k = m.min(n).isqrt().max(1);
        let block = uniform(random, k, k);
        Table::from_fn(m, n, |i, j| block.rows[i % k][j % k].clone() * i32::from(i / k == j / k))
    } else {
        let i = random.between(1, m.min(n) - 1);
        let j = if random.one_in(3) { random.between(1, n - 1) } else { i };
        let bits = random.pick(&[4, 4, 70]);
        let corner = if random.one_in(3) {
            with_bits(random, i, n - j, bits)
        } else {
            Table::zeros(i, n - j)
        };
        let top = random.pick(FAMILIES).1(random, i, j).beside(&corner);
        top.above(&Table::zeros(m - i, j).beside(&random.pick(FAMILIES).1(random, m - i, n - j)))
    };
    match random.between(0, 2) {
        0 => a,
        1 => permuted(random, a),
        _ => mix_both_sides(random, a),
    }
}

/// A common factor in the whole matrix, in each row or in each column.
fn multiple(random: &mut Random, m: usize, n: usize) -> Table {
    let a = random.pick(&[uniform, sparse, unimodular] as &[Family])(random, m, n);
    let (factor, kind) = (modulus(random), random.between(0, 2));
    let factors = planted::cyclic_orders(random, m.max(n));
    Table::from_fn(m, n, |i, j| a.rows[i][j].clone() * [&factor, &factors[i], &factors[j]][kind])
}

/// A Hermite form and a few more rows, anywhere.
fn nearly_reduced(random: &mut Random, m: usize, n: usize) -> Table {
    let extra = random.between(0, m.min(3));
    let mut a = planted::hermite_form(random, m - extra, n);
    for row in uniform(random, extra, n).rows {
        let anywhere = random.between(0, a.height());
        a.rows.insert(random.pick(&[a.height(), 0, anywhere]), row);
    }
    a
}

/// Rows and columns that are zero, or multiples of the one before.
fn repeated(random: &mut Random, m: usize, n: usize) -> Table {
    let mut a = uniform(random, m, n);
    for _ in 0..2 {
        let rarity = random.pick(&[2, 5, 1000]);
        for i in 1..a.height() {
            if random.one_in(rarity) {
                let factor = random.small(2);
                a.rows[i] = a.rows[i - 1].iter().map(|x| x.clone() * factor).collect();
            }
        }
        a = a.transposed();
    }
    a
}

fn q_ary(random: &mut Random, m: usize, n: usize) -> Table {
    let (q, k) = (modulus(random), random.between(0, m.min(n)));
    let a = Table::from_fn(m, n, |i, j| match (i < k, j < k) {
        (true, false) => random.natural(q.significant_bits()),
        (true, true) => (i == j).into(),
        (false, _) => q.clone() * i32::from(i == j),
    });
    let sweeps = random.pick(&[0, 2, 8]);
    mix_rows(random, a, sweeps)
}

/// Jäger's i^j modulo a prime, and Sylvester's signs: many small invariant factors.
fn power_residues(random: &mut Random, m: usize, n: usize) -> Table {
    if random.one_in(3) {
        return Table::from_fn(m, n, |i, j| if (i & j).count_ones() % 2 == 0 { 1 } else { -1 });
    }
    let p = Integer::from(m.max(n).saturating_sub(1)).next_prime();
    Table::from_fn(m, n, |i, j| Integer::from(i).pow_mod(&j.into(), &p).unwrap())
}

/// Of low rank modulo a few likely primes, but not over the integers.
fn nearly_singular_modulo_primes(random: &mut Random, m: usize, n: usize) -> Table {
    let product = planted::boundary_prime(random) * planted::boundary_prime(random);
    let (mut a, noise) = (low_rank(random, m, n), sparse(random, m, n));
    a.rows.iter_mut().zip(&noise.rows).for_each(|(x, y)| add_multiple(x, &product, y));
    a
}

/// An identity beside one long column, first or last.
fn knapsack(random: &mut Random, m: usize, n: usize) -> Table {
    let bits = random.pick(&[20, 64, 300]);
    let a =
        Table::from_fn(m, n, |i, j| if j == 0 { random.natural(bits) } else { (i == j).into() });
    if random.one_in(2) { a.flipped() } else { a }
}

fn permuted(random: &mut Random, mut a: Table) -> Table {
    for _ in 0..2 {
        random.shuffle(&mut a.rows);
        a = a.transposed();
    }
    a
}

/// A modulus: 1, small, smooth, a prime or a prime power, at a word boundary, or hard to factor.
pub fn modulus(random: &mut Random) -> Integer {
    let bits = random.pick(&BOUNDARIES);
    match random.between(0, 6) {
        0 | 1 => random.between(1, 36).into(),
        2 => random.pick(&[256, 720, 3329, 30030, 65536, 3i64.pow(39)]).into(),
        3 => near_power(random, bits),
        4 => planted::boundary_prime(random),
        5 => planted::boundary_prime(random).square() * random.between(1, 12),
        _ => random.natural(bits + 10) + 1,
    }
}
