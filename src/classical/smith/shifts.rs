//! Small column operations that make the pivots of a Hermite form divide what follows them.
//!
//! With H the form of A·V, the transform is H·V⁻¹·A⁻¹, so a small V keeps it as short as it was.
//! Alternation would instead multiply its rows by the large pivots. Adding a later column to that of a
//! pivot has about an even chance of making the pivot right, and moves only the rows that meet both.

use crate::classical::budget::{Budget, Limited};
use crate::classical::form::Form;
use crate::classical::int_row::IntRow;
use crate::integer::Int;

/// The additions for one pivot, after which the rest is left to alternation.
const MOST_ADDITIONS: usize = 24;

/// Turns the form of A into that of A·V. The records of the columns follow the operations.
pub fn shift(form: &mut Form<IntRow>, cols: &mut [IntRow], budget: &Budget) -> Limited<()> {
    // `divisor` divides every entry from the present pivot on.
    let mut divisor = Int::ONE;
    for i in 0..cols.len() {
        let mut additions = 0;
        while form.has_pivot(i) && form.row(i).at(i).cmp_abs(&divisor).is_gt() {
            match obstacle(form, i, cols.len(), budget)? {
                None => divisor.set(form.row(i).at(i), budget.cx)?,
                Some(_) if additions == MOST_ADDITIONS => return Ok(()),
                Some(j) => {
                    let [col, other] = cols.get_disjoint_mut([i, j]).expect("i < j");
                    col.subtract(&-Int::ONE, other, 0, budget)?;
                    add_column(form, i, j, budget)?;
                    additions += 1;
                }
            }
        }
    }
    Ok(())
}

/// The first column with an entry that the pivot at `i` does not divide, in that row or below: adding
/// it moves the fewest rows. A row with the pivot 1 is cleared at no cost, and does not count.
fn obstacle(
    form: &Form<IntRow>,
    i: usize,
    width: usize,
    budget: &Budget,
) -> Limited<Option<usize>> {
    let mut first = width;
    for col in form.pivots().filter(|&col| col >= i && !form.row(col).at(col).is_one()) {
        budget.spend(8)?;
        for j in form.row(col).nonzeros(col.max(i + 1)..first) {
            if !form.row(i).at(i).divides(form.row(col).at(j), budget.cx)? {
                first = j;
                break;
            }
        }
    }
    Ok((first < width).then_some(first))
}

/// Adds column `j` to the pivot column `i` < `j`, and brings the form back.
fn add_column(form: &mut Form<IntRow>, i: usize, j: usize, budget: &Budget) -> Limited<()> {
    let add = |row: &mut IntRow| {
        let mut sum = row.take(i);
        sum.add_product(&Int::ONE, row.at(j), budget.cx).map(|()| row.put(i, sum))
    };
    let mut moved = budget.cx.buffer(j + 1 - i)?;
    for col in 0..=j {
        if form.has_pivot(col) && col < i {
            add(form.row_mut(col))?;
        } else if form.has_pivot(col) && (col == i || !form.row(col).at(j).is_zero()) {
            let mut row = form.withdraw(col);
            add(&mut row)?;
            moved.push_reserved(row);
        }
    }
    moved.into_iter().try_for_each(|row| form.insert_row(row, budget).map(drop))
}
