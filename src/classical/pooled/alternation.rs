//! The step between Hermite forms of rows and of columns in turn, after Kannan and Bachem.
//!
//! A pivot that is alone in its column and divides its row is split off: column operations clear
//! the row, and change no other. The first pivot that stays is smaller in the form of the transpose,
//! so the rounds end.

use super::division::Division;
use super::form::Form;
use super::pool::Pool;
use crate::classical::budget::Limited;

/// What stays of a form.
pub struct Rest<'p> {
    /// The pivot columns of its rows.
    pub pivots: &'p [u64],
    /// The columns in which one of them is nonzero.
    used: &'p [u64],
}

fn contains(set: &[u64], col: usize) -> bool {
    set[col / 64] >> (col % 64) & 1 == 1
}

impl<'p> Rest<'p> {
    /// Goes through the first `cols` columns of a form, and hands `split` each pivot column that goes.
    #[inline(always)]
    pub fn of(
        form: &Form<'p>,
        cols: usize,
        division: &mut Division<'p>,
        pool: &mut Pool<'p>,
        mut split: impl FnMut(usize, &mut Division<'p>, &mut Pool<'p>) -> Limited<()>,
    ) -> Limited<Self> {
        let (table, mut count) = (&form.table, 0);
        let (pivots, used) = pool.take(form.rank + table.words)?.split_at_mut(form.rank);
        for col in form.pivots().take_while(|&col| col < cols) {
            let (row, mut stays) = (form.owner(col), contains(used, col));
            if !table.at(row, col).is_one() {
                for j in table.nonzeros(row, col + 1..cols) {
                    stays =
                        stays || !division.is_exact(table.at(row, j), table.at(row, col), pool)?;
                }
            }
            if stays {
                used.iter_mut().zip(table.support(row)).for_each(|(used, word)| *used |= word);
                (pivots[count], count) = (col as u64, count + 1);
            } else {
                split(col, division, pool)?;
            }
        }
        Ok(Self { pivots: &pivots[..count], used })
    }

    pub fn has_column(&self, col: usize) -> bool {
        contains(self.used, col)
    }

    /// Moves a column to the next row of another form, and gives that row.
    #[inline(always)]
    pub fn move_column(
        &self,
        form: &mut Form<'p>,
        col: usize,
        to: &mut Form<'p>,
        pool: &mut Pool<'p>,
    ) -> Limited<usize> {
        let row = to.next_row(pool)?;
        for (j, &pivot) in self.pivots.iter().enumerate() {
            let i = form.owner(pivot as usize);
            if !form.table.at(i, col).is_zero() {
                to.table.put(row, j, form.table.take(i, col));
            }
        }
        pool.spend(3 * self.pivots.len()).map(|()| row)
    }
}
