//! Small column operations that make the pivots of a Hermite form divide what follows them.
//!
//! With H the form of A·V, the transform is H·V⁻¹·A⁻¹, so a small V keeps it as short as it was.
//! Alternation would instead multiply its rows by the large pivots. Adding a later column to that of a
//! pivot has about an even chance of making the pivot right, and moves only the rows that meet both.

use super::division::Division;
use super::form::Form;
use super::number::Number;
use super::pool::Pool;
use super::table::Table;
use crate::classical::budget::Limited;

/// The rounds for one pivot, after which alternation takes over.
const ROUNDS: usize = 24;

/// Turns the form of [A | I] into that of [A·V | I]. `v` undergoes the same, as the transpose.
pub fn shift<'p>(form: &mut Form<'p>, v: &mut Table<'p>, pool: &mut Pool<'p>) -> Limited<()> {
    // `known` divides all that follows.
    let (division, known) = (&mut Division::default(), &mut Number::from_word(1));
    let moved = pool.take(v.cols)?;
    for i in 0..v.cols {
        let mut rounds = 0;
        while form.is_pivot(i) && form.table.at(form.owner(i), i).cmp_abs(known).is_gt() {
            match obstacle(form, i, v.cols, division, pool)? {
                None => known.set(form.table.at(form.owner(i), i), pool)?,
                Some(_) if rounds == ROUNDS => return Ok(()),
                Some(j) => {
                    v.subtract((i, j), &Number::from_word(-1), 0, pool)?;
                    add_column(form, (i, j), moved, pool)?;
                    rounds += 1;
                }
            }
        }
    }
    Ok(())
}

/// A column with an entry that the pivot at `i` does not divide, in that row or below. A pivot of 1
/// is alone in its column, so its row is cleared at no cost, and does not count.
fn obstacle<'p>(
    form: &Form<'p>,
    i: usize,
    cols: usize,
    division: &mut Division<'p>,
    pool: &mut Pool<'p>,
) -> Limited<Option<usize>> {
    let pivot = |col: usize| form.table.at(form.owner(col), col);
    let rows = || (i..cols).filter(|&col| form.is_pivot(col) && !pivot(col).is_one());
    // The nearest column moves the fewest rows.
    let mut nearest = cols;
    for col in rows() {
        for j in form.table.nonzeros(form.owner(col), col.max(i + 1)..nearest) {
            if !division.is_exact(form.table.at(form.owner(col), j), pivot(i), pool)? {
                nearest = j;
                break;
            }
        }
    }
    Ok((nearest < cols).then_some(nearest))
}

/// Adds column `j` to the pivot column `i` < `j`, and brings the form back.
fn add_column<'p>(
    form: &mut Form<'p>,
    (i, j): (usize, usize),
    moved: &mut [u64],
    pool: &mut Pool<'p>,
) -> Limited<()> {
    let mut count = 0;
    for col in 0..=j {
        let row = form.owner(col);
        if !form.is_pivot(col) || (col != i && form.table.at(row, j).is_zero()) {
            continue;
        } else if col >= i {
            (moved[count], count) = (form.withdraw(col) as u64, count + 1);
        }
        let mut sum = form.table.take(row, i);
        sum.subtract_product(&Number::from_word(-1), form.table.at(row, j), pool)?;
        form.table.put(row, i, sum);
    }
    moved[..count].iter().try_for_each(|&row| form.place(row as usize, pool).map(drop))
}
