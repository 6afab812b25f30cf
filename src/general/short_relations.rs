//! A proof of the rank solves for each dependent column, or for each dependent row. Where long rows
//! were mixed by short multiples, the rows' solutions are far shorter. One of them shows that.

use super::rank_profile::solutions;
use crate::integer::IntegerMatrix;
use crate::massager::profile::Profile;
use crate::matrix::dense::DenseView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::zmod::Primes;

/// Fewer solutions do not repay one more.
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
