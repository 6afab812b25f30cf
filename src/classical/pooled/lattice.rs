//! The answers that are read off a Hermite form in a pool.

use super::division::Divisor;
use super::form::Form;
use super::number::Number;
use super::pool::{Pool, with_pool};
use super::table::Table;
use crate::classical::budget::{Limit, Limited, settled};
use crate::matrix::answers::Transform;
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use rug::Integer;

/// The Hermite form, with its zero rows.
pub fn hermite(a: DenseView, limit: Limit, cx: &Context) -> Result<Option<Echelon>> {
    settled(with_pool(limit, cx, |pool| {
        let form = Form::of(a, pool)?;
        let rows = form.table.to_grid(form.rows(), a.rows(), 0..a.cols(), pool)?;
        let mut pivots = Vec::with_capacity(form.rank);
        pivots.extend(form.pivots());
        Ok(Echelon { rows, pivots })
    }))
}

pub fn transform(a: DenseView, limit: Limit, cx: &Context) -> Result<Option<Transform>> {
    let (m, n) = (a.rows(), a.cols());
    settled(with_pool(limit, cx, |pool| {
        let both = Form::with_identity(a, 0, true, pool)?;
        let rank = both.pivots().take_while(|&col| col < n).count();
        let form = both.table.to_grid(both.rows().take(rank), m, 0..n, pool)?;
        let unimodular = both.table.to_grid(both.rows(), m, n..n + m, pool)?;
        Ok(Transform { form, unimodular, rank })
    }))
}

/// The rows of the transform that give zero rows.
pub fn kernel(a: DenseView, limit: Limit, cx: &Context) -> Result<Option<Grid<Integer>>> {
    let (m, n) = (a.rows(), a.cols());
    settled(with_pool(limit, cx, |pool| {
        let both = Form::with_identity(a, 0, false, pool)?;
        let rank = both.pivots().take_while(|&col| col < n).count();
        both.table.to_grid(both.rows().skip(rank), m - rank, n..n + m, pool)
    }))
}

/// X·A = B, or `Some(None)` if there is no solution. The form of [A | I] reduces a row [−b | 0] to
/// [0 | x], with x reduced by the kernel, exactly if b is in the lattice.
pub fn solve(
    a: DenseView,
    b: DenseView,
    limit: Limit,
    cx: &Context,
) -> Result<Option<Option<Grid<Integer>>>> {
    let (m, n) = (a.rows(), a.cols());
    settled(with_pool(limit, cx, |pool| {
        let mut both = Form::with_identity(a, 1, false, pool)?;
        let (mut x, row) = (Table::new(b.rows(), m, pool)?, both.next_row(pool)?);
        for i in 0..b.rows() {
            both.table.read(row, b, i, pool)?;
            both.table.negate(row);
            both.reduce(row, 0, pool)?;
            x.extend(i + 1, pool)?;
            if both.table.next_nonzero(row, 0).is_some_and(|col| col < n) {
                return Ok(None);
            }
            both.table.move_to((row, n), &mut x, (i, 0));
        }
        x.to_grid(0..b.rows(), b.rows(), 0..m, pool).map(Some)
    }))
}

/// The Hermite basis of the integer vectors in the rational span of the rows.
///
/// With H the Hermite basis of the columns, A = Hᵀ·S for rows S that extend to a unimodular matrix.
/// They are found by substitution, from the rows of A at the pivots of H.
pub fn saturation(a: DenseView, limit: Limit, cx: &Context) -> Result<Option<Grid<Integer>>> {
    settled(with_pool(limit, cx, |pool| {
        let columns = Form::of(a.transposed(), pool)?;
        let mut rows = Table::new(columns.rank, a.cols(), pool)?;
        rows.extend(columns.rank, pool)?;
        for (k, i) in columns.pivots().enumerate() {
            rows.read(k, a, i, pool)?;
            for (earlier, row) in columns.rows().take(k).enumerate() {
                if !columns.table.at(row, i).is_zero() {
                    rows.subtract((k, earlier), columns.table.at(row, i), 0, pool)?;
                }
            }
            divide_row(&mut rows, k, columns.table.at(columns.owner(i), i), pool)?;
        }
        let mut form = Form::new(columns.rank, a.cols(), pool)?;
        for k in 0..columns.rank {
            let row = form.next_row(pool)?;
            rows.move_to((k, 0), &mut form.table, (row, 0));
            form.insert(pool)?;
        }
        form.table.to_grid(form.rows(), form.rank, 0..a.cols(), pool)
    }))
}

fn divide_row<'p>(
    rows: &mut Table<'p>,
    i: usize,
    by: &Number<'p>,
    pool: &mut Pool<'p>,
) -> Limited<()> {
    if by.is_one() {
        return Ok(());
    }
    let (divisor, mut spare) = (Divisor::new(by, pool)?, Number::default());
    for j in 0..rows.cols {
        divisor.quotient(rows.at(i, j), &mut spare, pool)?;
        rows.edit(i, j, |x| std::mem::swap(x, &mut spare));
    }
    pool.spend(rows.cols)
}

/// The Hermite form of A stacked on d·I, for d > 0. Unless it is wanted `in_full`, the rows with the
/// pivot d are left out.
pub fn hermite_modulo(
    a: DenseView,
    (d, in_full): (&Integer, bool),
    limit: Limit,
    cx: &Context,
) -> Result<Option<Grid<Integer>>> {
    let n = a.cols();
    settled(with_pool(limit, cx, |pool| {
        let (mut form, mut modulus) = (Form::new(n + 1, n, pool)?, Number::default());
        modulus.read(d, pool)?;
        for j in 0..n {
            let row = form.next_row(pool)?;
            form.table.edit(row, j, |x| x.set(&modulus, pool))?;
            form.insert(pool)?;
        }
        form.insert_all(a, pool)?;
        let is_kept = |&j: &usize| in_full || form.table.at(j, j).is_below(&modulus);
        form.table.to_grid((0..n).filter(is_kept), (0..n).filter(is_kept).count(), 0..n, pool)
    }))
}
