//! Whether the rank is cheaper to prove on the transpose.
//!
//! The proof expresses each dependent column, or else each dependent row, by the independent ones.
//! Where long rows were mixed by short multiples, the relations among the rows are far shorter. One
//! such relation is solved for, as a sample.

use super::solutions::solutions;
use crate::integer::IntegerMatrix;
use crate::massager::profile::Profile;
use crate::matrix::dense::DenseView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::zmod::Primes;

/// With fewer dependent columns than this, the sample costs more than it can save.
const LEAST_SOLUTIONS: usize = 3;

/// Whether the rows' solutions promise less than half the length of the columns' in all.
pub fn has_short_relations(a: DenseView<'_>, cx: &Context<'_>) -> Result<bool> {
    let transposed = IntegerMatrix::new(a.transposed(), cx)?;
    let profile = Profile::new(&transposed, &mut Primes::default(), cx)?;
    let (rows, cols) = (&profile.other_cols, profile.other_rows.len());
    let by_columns = cols * profile.rank() * transposed.bits();
    if cols < LEAST_SOLUTIONS || rows.is_empty() || rows.len() > LEAST_SOLUTIONS * cols {
        return Ok(false);
    }
    let last = transposed.submatrix(&profile.rows, &rows[rows.len() - 1..], cx)?.transpose(cx)?;
    Ok(2 * rows.len() * solutions(&profile.square, &last, None, cx)?.longest < by_columns)
}
