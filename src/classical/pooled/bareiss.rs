//! Fraction-free elimination, after Bareiss, one row at a time.
//!
//! A row that has met the first k pivot rows holds minors of order k + 1, so each division is exact.
//! A pivot row that it has a zero for would only scale it. That is put off: the next step divides
//! by the last pivot that the row has really met.

use super::division::Divisor;
use super::number::Number;
use super::pool::{Pool, with_pool};
use super::table::Table;
use crate::classical::budget::{Limit, Limited, settled};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp;
use crate::matrix::support::lead;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use rug::Integer;

struct Pivot<'p> {
    col: usize,
    value: Number<'p>,
    divisor: Divisor<'p>,
}

struct Elimination<'p> {
    /// The pivot rows without their pivots, and then the row that is to come.
    table: Table<'p>,
    pivots: Buffer<Pivot<'p>>,
    factor: Number<'p>,
    spare: Number<'p>,
}

/// x = (a·x − b·y)/d. With words, the dividend is below 2¹²⁷.
#[inline(always)]
fn cross<'p>(
    x: &mut Number<'p>,
    [a, b, y]: [&Number<'p>; 3],
    d: &Divisor<'p>,
    spare: &mut Number<'p>,
    pool: &mut Pool<'p>,
) -> Limited<()> {
    if let (Some(a), Some(old), Some(b), Some(y)) = (a.word(), x.word(), b.word(), y.word()) {
        let multiple = i128::from(a) * i128::from(old) - i128::from(b) * i128::from(y);
        if let Some(quotient) = d.word_quotient(multiple) {
            x.set_word(quotient);
            return Ok(());
        }
        spare.set_wide(multiple, pool)?;
    } else {
        spare.set_product(a, x, pool)?;
        spare.subtract_product(b, y, pool)?;
    }
    d.divide(spare, x, pool)
}

impl<'p> Elimination<'p> {
    #[inline(always)]
    fn new(a: DenseView, pool: &mut Pool<'p>) -> Limited<Self> {
        let most = a.rows().min(a.cols());
        let (table, pivots) = (Table::new(most, a.cols(), pool)?, pool.cx().buffer(most)?);
        Ok(Self { table, pivots, factor: Number::default(), spare: Number::default() })
    }

    /// Adds a row of `a`, while the rank is not full. Whether it has raised the rank.
    fn add(&mut self, a: DenseView, i: usize, pool: &mut Pool<'p>) -> Limited<bool> {
        let Self { table, pivots, factor, spare } = self;
        let (row, mut met) = (pivots.len(), 0);
        let last_met = |met: usize| if met == 0 { &Divisor::ONE } else { &pivots[met - 1].divisor };
        pool.budget.progress(i, a.rows())?;
        table.extend(row + 1, pool)?;
        table.read(row, a, i, pool)?;
        for (k, pivot) in pivots.iter().enumerate() {
            if table.at(row, pivot.col).is_zero() {
                continue;
            }
            factor.set_word(0);
            table.edit(row, pivot.col, |x| std::mem::swap(x, factor));
            let divisor = last_met(met);
            table.update(row, k, pool, |x, y, pool| {
                cross(x, [&pivot.value, factor, y], divisor, spare, pool)
            })?;
            met = k + 1;
        }
        let Some(col) = table.next_nonzero(row, 0) else { return Ok(false) };
        if met < row {
            let (zero, divisor) = (&Number::default(), last_met(met));
            table.update(row, row - 1, pool, |x, _, pool| {
                cross(x, [&pivots[row - 1].value, zero, zero], divisor, spare, pool)
            })?;
        }
        let value = table.take(row, col);
        pivots.push_reserved(Pivot { col, divisor: Divisor::new(&value, pool)?, value });
        Ok(true)
    }
}

/// The determinant of a square matrix with at least one row.
pub fn determinant(a: DenseView, limit: Limit, cx: &Context) -> Result<Option<Integer>> {
    settled(with_pool(limit, cx, |pool| {
        let (mut state, mut determinant) = (Elimination::new(a, pool)?, gmp::from_i64(0));
        let has_zero_line = |i| [a, a.transposed()].iter().any(|&a| lead(a, i).is_none());
        if (0..a.rows()).any(|i| *a.entry(i, i) == 0 && has_zero_line(i)) {
            return Ok(determinant);
        }
        for i in 0..a.rows() {
            if !state.add(a, i, pool)? {
                return Ok(determinant);
            }
        }
        let pivots = &state.pivots;
        let crossed =
            |k: usize| pivots[..k].iter().filter(|other| other.col > pivots[k].col).count();
        pivots[a.rows() - 1].value.write(&mut determinant);
        Ok(if (0..a.rows()).map(crossed).sum::<usize>() % 2 == 1 {
            -determinant
        } else {
            determinant
        })
    }))
}

/// The gcd of a few minors on all the columns. `None` also if there is none that is not zero.
pub fn gcd_of_minors(a: DenseView, limit: Limit, cx: &Context) -> Result<Option<Integer>> {
    const MOST_MINORS: usize = 3;
    let found = with_pool(limit, cx, |pool| {
        let (mut state, mut count) = (Elimination::new(a, pool)?, 0);
        let mut gcd = Integer::new();
        for i in 0..a.rows() {
            if state.add(a, i, pool)? && state.pivots.len() == a.cols() {
                let mut minor = Integer::new();
                // The last pivot is all of its row, so that is zero again.
                state.pivots.pop().expect("a pivot").value.write(&mut minor);
                gcd.gcd_mut(&minor);
                count += 1;
                if count == MOST_MINORS || gmp::bits(&gcd) <= 32 {
                    break;
                }
            }
        }
        Ok(gcd)
    });
    Ok(settled(found)?.filter(|gcd| *gcd != 0))
}

pub fn rank(a: DenseView, limit: Limit, cx: &Context) -> Result<Option<usize>> {
    settled(with_pool(limit, cx, |pool| {
        let mut state = Elimination::new(a, pool)?;
        for i in 0..a.rows() {
            if state.add(a, i, pool)? && state.pivots.len() == a.cols() {
                break;
            }
        }
        Ok(state.pivots.len())
    }))
}
