//! Textbook answers for the tests, which share no code with the strategies. All but the determinant
//! are read off one plain Hermite form.

use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::grid::Grid;
use rug::Integer;
use rug::ops::DivRounding;
use std::collections::BTreeMap;

type Row = Vec<Integer>;

/// Leaves entry `j` of the row in `0..by[j]`.
fn reduce(row: &mut [Integer], by: &[Integer], j: usize) {
    if row[j] < 0 || row[j] >= by[j] {
        let quotient = row[j].clone().div_floor(&by[j]);
        for k in (j..by.len()).filter(|&k| by[k].cmp0().is_ne()) {
            row[k] -= &quotient * &by[k];
        }
    }
}

/// The Hermite form without its zero rows. As in Kannan and Bachem's method, it is made anew after
/// each row, so that the entries do not swell.
pub fn hermite(a: DenseView) -> Echelon {
    let mut form: BTreeMap<usize, Row> = BTreeMap::new();
    for i in 0..a.rows() {
        let mut row: Row = a.row(i).cloned().collect();
        while let Some(j) = row.iter().position(|x| x.cmp0().is_ne()) {
            let Some(old) = form.get_mut(&j) else {
                let sign = row[j].cmp0() as i32;
                form.insert(j, row.into_iter().map(|x| x * sign).collect());
                break;
            };
            if row[j].is_divisible(&old[j]) {
                reduce(&mut row, old, j);
                continue;
            }
            let (gcd, s, t) = old[j].clone().extended_gcd(row[j].clone(), Integer::new());
            let (u, v) = (old[j].clone() / &gcd, row[j].clone() / &gcd);
            for (x, y) in old.iter_mut().zip(&mut row).skip(j) {
                (*x, *y) = (s.clone() * &*x + &t * &*y, u.clone() * &*y - &v * &*x);
            }
        }
        let mut below: Vec<(usize, &Row)> = Vec::new();
        for (&j, row) in form.iter_mut().rev() {
            below.iter().rev().for_each(|&(pivot, by)| reduce(row, by, pivot));
            below.push((j, row));
        }
    }
    let pivots: Vec<usize> = form.keys().copied().collect();
    let rows = Grid::from_vec(pivots.len(), a.cols(), form.into_values().flatten().collect());
    Echelon { rows, pivots }
}

/// The Hermite form of [A | I], and the rank of A.
fn with_identity(a: DenseView) -> (Echelon, usize) {
    let entry = |i, j: usize| match j.checked_sub(a.cols()) {
        None => a.entry(i, j).clone(),
        Some(k) => Integer::from(k == i),
    };
    let form = hermite(Grid::from_fn(a.rows(), a.cols() + a.rows(), entry).view());
    let rank = form.pivots.partition_point(|&j| j < a.cols());
    (form, rank)
}

/// H and U, with [H | U] the Hermite form of [A | I].
pub fn transform(a: DenseView) -> [Grid<Integer>; 2] {
    let both = with_identity(a).0.rows;
    [0..a.cols(), a.cols()..both.cols()].map(|cols| both.view().col_range(cols).to_grid())
}

/// The Hermite basis of the left kernel.
pub fn kernel(a: DenseView) -> Grid<Integer> {
    let (Echelon { rows, .. }, rank) = with_identity(a);
    rows.view().row_range(rank..a.rows()).col_range(a.cols()..rows.cols()).to_grid()
}

/// The X with X·A = B that is reduced by the Hermite basis of the left kernel, if there is one.
pub fn solve(a: DenseView, b: DenseView) -> Option<Grid<Integer>> {
    let (Echelon { rows, pivots }, _) = with_identity(a);
    let entry = |i, j| if j < a.cols() { -b.entry(i, j).clone() } else { Integer::new() };
    let mut rest = Grid::from_fn(b.rows(), rows.cols(), entry);
    for i in 0..b.rows() {
        pivots.iter().enumerate().for_each(|(k, &j)| reduce(rest.row_mut(i), rows.row(k), j));
    }
    let is_solved = rest.view().col_range(0..a.cols()).nonzeros().next().is_none();
    is_solved.then(|| rest.view().col_range(a.cols()..rows.cols()).to_grid())
}

/// A on top of the diagonal matrix of the moduli: one for all columns, or one for each.
pub fn on_moduli(a: DenseView, moduli: &[Integer]) -> Grid<Integer> {
    Grid::from_fn(a.rows() + a.cols(), a.cols(), |i, j| match i.checked_sub(a.rows()) {
        None => a.entry(i, j).clone(),
        Some(k) => moduli[j % moduli.len()].clone() * u8::from(k == j),
    })
}

/// By Bareiss's elimination.
pub fn determinant(a: DenseView) -> Integer {
    let (n, mut rows, mut minor, mut sign) = (a.rows(), a.to_grid(), Integer::from(1), 1);
    for k in 0..n {
        let Some(pivot) = (k..n).find(|&i| rows[(i, k)] != 0) else { return Integer::new() };
        rows.swap_rows(k, pivot);
        sign *= if pivot == k { 1 } else { -1 };
        for i in k + 1..n {
            let (row, top) = rows.row_pair(i, k);
            for j in k + 1..n {
                row[j] = (row[j].clone() * &top[k] - &row[k] * &top[j]).div_exact(&minor);
            }
        }
        minor = rows[(k, k)].clone();
    }
    minor * sign
}

pub fn invariant_factors(a: DenseView) -> Vec<Integer> {
    let mut rows = hermite(a).rows;
    while rows.cells().iter().filter(|x| **x != 0).count() > rows.rows() {
        rows = hermite(rows.view().transposed()).rows;
    }
    let mut factors: Vec<Integer> = rows.into_cells().into_iter().filter(|x| *x != 0).collect();
    for i in 0..factors.len() {
        for j in i + 1..factors.len() {
            let (x, y) = (factors[i].clone(), factors[j].clone());
            (factors[i], factors[j]) = (x.clone().gcd(&y), x.lcm(&y));
        }
    }
    factors
}
