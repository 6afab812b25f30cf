//! The rank from where the rows start, as for a triangular matrix with zeros on its diagonal.
//!
//! Rows that start in different columns are independent. Those that start in column c or later span
//! at most the columns from c on. If the two bounds differ, a prime may raise the lower one.

use super::full_rank::has_rank;
use crate::matrix::dense::DenseView;
use crate::matrix::support::lead;
use crate::runtime::context::Context;
use crate::runtime::error::Result;

/// The rank of a matrix with no more columns than rows. `None` proves nothing.
pub fn rank_by_staircase(a: DenseView<'_>, cx: &Context<'_>) -> Result<Option<usize>> {
    let (a, n) = (if *a.entry(a.rows() - 1, 0) == 0 { a } else { a.flipped() }, a.cols());
    let mut starts = cx.zeroed::<usize>(n)?;
    for i in 0..a.rows() {
        lead(a, i).into_iter().for_each(|col| starts[col] += 1);
        cx.poll()?;
    }
    let (mut least, mut most, mut before) = (0, n, 0);
    for (col, &count) in starts.iter().enumerate() {
        (least, before) = (least + count.min(1), before + count);
        most = most.min(before + n - 1 - col);
    }
    Ok((least == most || (most < n && has_rank(a, most, cx)?)).then_some(most))
}
