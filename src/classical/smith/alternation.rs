//! Diagonalization by Hermite forms of rows and of columns in turn, after Kannan and Bachem.
//!
//! A pivot that is alone in its column and divides its row is split off: column operations clear
//! the row, and change no other. The first pivot that stays is smaller in the form of the transpose,
//! so the rounds end.

use crate::classical::budget::{Budget, Limited};
use crate::classical::form::Form;
use crate::classical::int_row::IntRow;
use crate::integer::Int;
use crate::runtime::memory::Buffer;

/// An entry of the diagonal, with the row and the column that it stands in.
pub struct Factor {
    pub value: Int,
    pub lines: [IntRow; 2],
}

pub struct Diagonal {
    pub factors: Buffer<Factor>,
    /// The columns that have become zero.
    pub zero_cols: Buffer<IntRow>,
}

/// Diagonalizes a form with `cols.len()` columns.
///
/// Each row and each column of the matrix is a *line*: room for its entries, and then any record of
/// the operations that made it. The entries stand in the rows or in the columns, by turns. So `cols`
/// starts as records alone, each behind as many zeros as the form has rows.
pub fn diagonalize(
    mut form: Form<IntRow>,
    mut cols: Buffer<IntRow>,
    budget: &Budget,
) -> Limited<Diagonal> {
    let cx = budget.cx;
    let mut found = Diagonal { factors: cx.buffer(form.rank())?, zero_cols: Buffer::default() };
    for is_transposed in [false, true].into_iter().cycle() {
        // The lines of the form that stay, whose entries move to the lines that cross them.
        let (mut staying, width) = (cx.buffer(form.rank())?, cols.len());
        for pivot in cx.collect(form.pivots())? {
            let mut row = std::mem::take(form.row_mut(pivot));
            let is_alone = cols[pivot].first_in(0..staying.len()).is_none();
            if is_alone && divides_row(&row, pivot, width, budget)? {
                let value = clear_row(&mut row, pivot, &mut cols, form.rank(), budget)?;
                let col = std::mem::take(&mut cols[pivot]);
                let lines = if is_transposed { [col, row] } else { [row, col] };
                found.factors.push_reserved(Factor { value, lines });
                continue;
            }
            while let Some(j) = row.first_in(pivot..width) {
                cols[j].put(staying.len(), row.take(j));
            }
            staying.push_reserved(row);
        }
        form = Form::new(width, staying.len(), cx)?;
        for line in cols.into_iter().filter(|line| line.len() > 0) {
            // The first form has independent rows, so only columns ever become zero.
            found.zero_cols.extend(form.insert_row(line, budget)?, cx)?;
        }
        if staying.is_empty() {
            break;
        }
        cols = staying;
    }
    Ok(found)
}

fn divides_row(row: &IntRow, pivot: usize, width: usize, budget: &Budget) -> Limited<bool> {
    for j in row.nonzeros(pivot + 1..width) {
        if !row.at(pivot).divides(row.at(j), budget.cx)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Takes all entries out of a row that its pivot divides, and gives the pivot. The records of the
/// columns, which start at `height` or later, follow the operations.
fn clear_row(
    row: &mut IntRow,
    pivot: usize,
    cols: &mut [IntRow],
    height: usize,
    budget: &Budget,
) -> Limited<Int> {
    let (value, mut quotient) = (row.take(pivot), Int::ZERO);
    let has_record = cols[pivot].first_in(height..cols[pivot].len()).is_some();
    while let Some(j) = row.first_in(pivot..cols.len()) {
        let mut entry = row.take(j);
        if has_record {
            entry.divide(&value, &mut quotient, budget.cx)?;
            let [own, other] = cols.get_disjoint_mut([pivot, j]).expect("j is past the pivot");
            other.subtract(&quotient, own, height, budget)?;
        }
    }
    Ok(value)
}
