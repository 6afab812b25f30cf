//! Fraction-free elimination, after Bareiss, one row at a time.
//!
//! A row that has met the first k pivot rows holds minors of order k + 1, so each division is exact.
//! A pivot row for which it has a zero would only scale it. That is put off: the next step divides by
//! the last pivot that the row has really met.

use super::budget::{Budget, Limited};
use super::form::Row;
use super::int_row::IntRow;
use crate::integer::Int;
use crate::matrix::dense::DenseView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;

pub struct Pivot {
    pub col: usize,
    /// The minor on the pivot rows and columns so far.
    pub minor: Int,
}

/// The pivot rows of a matrix, whose entries are its minors.
pub struct MinorRows<'a> {
    a: DenseView<'a>,
    /// The pivot rows, without their pivots.
    rows: Buffer<IntRow>,
    pub pivots: Buffer<Pivot>,
    /// A zero row, which a dependent one has left.
    spare: Option<IntRow>,
}

/// x = (a·x − b·y)/d, where that is exact.
#[inline]
fn cross(x: &mut Int, [a, b, y, d]: [&Int; 4], multiple: &mut Int, cx: &Context) -> Result<()> {
    if let [Some(old), Some(a), Some(b), Some(y), Some(d)] = [x, a, b, y, d].map(Int::word) {
        // Words are below 2⁶³ in size, so the difference is below 2¹²⁷.
        let [old, a, b, y, d] = [old, a, b, y, d].map(i128::from);
        return x.set_wide(if d == 1 { a * old - b * y } else { (a * old - b * y) / d }, cx);
    }
    multiple.set_product(a, x, cx)?;
    multiple.subtract_product(b, y, cx)?;
    multiple.divide(d, x, cx)
}

impl<'a> MinorRows<'a> {
    pub fn new(a: DenseView<'a>, cx: &Context) -> Result<Self> {
        let most = a.rows().min(a.cols());
        Ok(Self { a, rows: cx.buffer(most)?, pivots: cx.buffer(most)?, spare: None })
    }

    /// Adds row `i`, after those above it and while the rank is not full. Whether the rank grows.
    pub fn add(&mut self, i: usize, budget: &mut Budget) -> Limited<bool> {
        let Self { a, rows, pivots, spare } = self;
        budget.advance(i, pivots.len(), (a.rows(), a.cols()))?;
        let mut row = spare.take().map_or_else(|| IntRow::zeros(a.cols(), budget), Ok)?;
        row.read_at(0, (*a, i, 0), budget)?;
        let (cx, one, zero) = (budget.cx, &Int::ONE, &Int::ZERO);
        let (mut divisor, mut multiple) = (one, Int::ZERO);
        for (pivot_row, Pivot { col, minor }) in rows.iter_mut().zip(pivots.iter()) {
            if !row.at(*col).is_zero() {
                let factor = row.take(*col);
                row.update(pivot_row, budget, |x, y| {
                    cross(x, [minor, &factor, y, divisor], &mut multiple, cx)
                })?;
                divisor = minor;
            }
        }
        let Some(col) = row.next_nonzero(0) else {
            *spare = Some(row);
            return Ok(false);
        };
        if let Some((pivot_row, Pivot { minor, .. })) = rows.last_mut().zip(pivots.last())
            && minor != divisor
        {
            row.update(pivot_row, budget, |x, _| {
                cross(x, [minor, zero, zero, divisor], &mut multiple, cx)
            })?;
        }
        pivots.push_reserved(Pivot { col, minor: row.take(col) });
        rows.push_reserved(row);
        Ok(true)
    }

    /// Takes the last pivot row back, and gives its minor.
    pub fn pop(&mut self) -> Option<Int> {
        self.rows.pop().and(self.pivots.pop()).map(|pivot| pivot.minor)
    }
}
