//! Normal forms by the textbook, short enough to check by eye.
//!
//! Rows join a Hermite basis one at a time, and the basis is reduced after each (Kannan and
//! Bachem), so no entry outgrows the minors for long.

use super::table::{Table, add_multiple, pivot};
use hnf::Integer;
use rug::ops::DivRounding;

/// The row-style Hermite form, with zero rows last.
pub fn hermite(a: &Table) -> Table {
    let mut basis: Vec<Vec<Integer>> = Vec::new();
    for row in &a.rows {
        insert(&mut basis, row.clone());
        for i in (1..basis.len()).rev() {
            let (upper, lower) = basis.split_at_mut(i);
            reduce(&mut upper[i - 1], lower);
        }
    }
    basis.resize(a.height(), vec![Integer::new(); a.width]);
    Table { width: a.width, rows: basis }
}

/// Adds `row` to the lattice of `basis`, which stays in echelon form with positive pivots.
fn insert(basis: &mut Vec<Vec<Integer>>, mut row: Vec<Integer>) {
    let mut i = 0;
    while let Some(j) = pivot(&row) {
        i += basis[i..].iter().take_while(|other| pivot(other) < Some(j)).count();
        let Some(other) = basis.get_mut(i).filter(|other| other[j] != 0) else {
            let sign = row[j].clone().signum();
            return basis.insert(i, row.into_iter().map(|x| x * &sign).collect());
        };
        if row[j].is_divisible(&other[j]) {
            let quotient = row[j].clone() / &other[j];
            add_multiple(&mut row, &-quotient, other);
            continue;
        }
        // The matrix [s t; −q p] has determinant 1, and takes the two pivots to (g, 0).
        let (g, s, t) = other[j].clone().extended_gcd(row[j].clone(), Integer::new());
        let (p, q) = (other[j].clone() / &g, row[j].clone() / &g);
        for (x, y) in other.iter_mut().zip(&mut row) {
            (*x, *y) = (x.clone() * &s + &t * &*y, y.clone() * &p - &q * &*x);
        }
    }
}

/// Brings the entries of `row` at the pivots of an echelon `basis` into [0, pivot).
pub fn reduce(row: &mut [Integer], basis: &[Vec<Integer>]) {
    let mut j = 0;
    for other in basis {
        let Some(step) = pivot(&other[j..]) else { return };
        j += step;
        if row[j] < 0 || row[j] >= other[j] {
            let quotient = row[j].clone().div_floor(&other[j]);
            add_multiple(&mut row[j..], &-quotient, &other[j..]);
        }
    }
}

/// The definition of the row-style Hermite form, with zero rows last.
pub fn is_hermite(h: &Table) -> bool {
    let pivots: Vec<_> = h.rows.iter().map(|row| pivot(row).unwrap_or(h.width)).collect();
    pivots.iter().enumerate().filter(|&(_, &j)| j < h.width).all(|(i, &j)| {
        let p = &h.rows[i][j];
        *p > 0 && (0..i).all(|k| pivots[k] < j && h.rows[k][j] >= 0 && h.rows[k][j] < *p)
    })
}

/// The diagonal of the Smith form: Hermite forms of rows and of columns in turn, until diagonal.
pub fn invariant_factors(a: &Table) -> Vec<Integer> {
    let mut s = hermite(a);
    while s != Table::diagonal(s.height(), s.width, &s.main_diagonal()) {
        s = hermite(&s.transposed());
    }
    divisibility_chain(s.main_diagonal())
}

/// The invariant factors of a diagonal matrix.
pub fn divisibility_chain(mut d: Vec<Integer>) -> Vec<Integer> {
    for i in 0..d.len() {
        for j in i..d.len() {
            (d[i], d[j]) = (d[i].clone().gcd(&d[j]), d[i].clone().lcm(&d[j]));
        }
    }
    d
}

/// A prime of no special form, which no family plants.
const PRIME: u32 = 3_141_592_661;

/// The s in {1, −1} with det A ≡ s·`magnitude` modulo [`PRIME`], if there is one.
pub fn determinant_sign(a: &Table, magnitude: &Integer) -> Option<i32> {
    assert_eq!(a.height(), a.width, "a determinant needs a square matrix");
    let p = u64::from(PRIME);
    let residues = |row: &Vec<Integer>| row.iter().map(|x| u64::from(x.mod_u(PRIME))).collect();
    let mut rows: Vec<Vec<u64>> = a.rows.iter().map(residues).collect();
    // Throughout, det A · scale ≡ product · det(what is left). All factors are below 2^32.
    let (mut scale, mut product) = (1, 1);
    for j in 0..a.width {
        let i = rows.iter().position(|row| row[j] != 0).unwrap_or(0);
        let top = rows.remove(i);
        product = product * if i % 2 == 0 { top[j] } else { p - top[j] } % p;
        for row in rows.iter_mut().filter(|row| row[j] != 0) {
            let factor = p - row[j];
            for (x, y) in row[j..].iter_mut().zip(&top[j..]) {
                *x = (*x * top[j] % p + factor * y) % p;
            }
            scale = scale * top[j] % p;
        }
    }
    let positive = u64::from(magnitude.mod_u(PRIME)) * scale % p;
    [(1, positive), (-1, p - positive)].into_iter().find(|x| x.1 == product).map(|x| x.0)
}

/// Whether det U ≡ ±1 modulo [`PRIME`]: a wrong U passes with a chance of 10⁻⁹.
pub fn is_unimodular(u: &Table) -> bool {
    determinant_sign(u, &Integer::from(1)).is_some()
}
