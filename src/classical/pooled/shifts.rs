//! Small column operations that make the pivots of a Hermite form divide what follows them.
//!
//! With H the form of A·V, the transform is H·V⁻¹·A⁻¹, so a small V keeps it as short as it was.
//! Alternation would instead multiply its rows by the large pivot. A random matrix has two or three
//! pivots above 1, and adding a column to the first has an even chance of making it right.

use super::division::Division;
use super::form::Form;
use super::number::Number;
use super::pool::Pool;
use super::table::Table;
use crate::classical::budget::Limited;

/// Each round inserts the rows from a pivot on anew, so there must be few of them.
const MOST_ROWS: usize = 5;
const ROUNDS: usize = 8;

/// Takes the form of [A | I], and gives that of [A·V | I]. `v` undergoes the same, as the transpose.
pub fn shift<'p>(mut form: Form<'p>, v: &mut Table<'p>, pool: &mut Pool<'p>) -> Limited<Form<'p>> {
    let (division, minus_one) = (&mut Division::default(), &Number::from_word(-1));
    for _ in 0..ROUNDS {
        let Some((i, j)) = first_obstacle(&form, v.cols, division, pool)? else { break };
        v.subtract((i, j), minus_one, 0, pool)?;
        let mut next = Form::new(form.rank, form.table.cols, pool)?;
        for lead in (0..form.table.cols).rev() {
            if form.is_pivot(lead) {
                let (old, row) = (form.owner(lead), next.next_row(pool)?);
                form.table.move_to((old, 0), &mut next.table, (row, 0));
                let mut sum = next.table.take(row, i);
                sum.subtract_product(minus_one, next.table.at(row, j), pool)?;
                next.table.put(row, i, sum);
                next.insert(pool)?;
            }
        }
        form = next;
    }
    Ok(form)
}

/// A pivot column, and a column with an entry in that row or below which the pivot does not divide.
fn first_obstacle<'p>(
    form: &Form<'p>,
    cols: usize,
    division: &mut Division<'p>,
    pool: &mut Pool<'p>,
) -> Limited<Option<(usize, usize)>> {
    let pivot = |col: usize| form.table.at(form.owner(col), col);
    let from = |first: usize| form.pivots().filter(move |&col| (first..cols).contains(&col));
    for i in from(0).filter(|&i| !pivot(i).is_one()) {
        if from(i).nth(MOST_ROWS).is_some() {
            break;
        }
        for row in from(i).map(|col| form.owner(col)) {
            for j in form.table.nonzeros(row, i + 1..cols) {
                if !division.is_exact(form.table.at(row, j), pivot(i), pool)? {
                    return Ok(Some((i, j)));
                }
            }
        }
    }
    Ok(None)
}
