//! Matrices that are cut from another, or stacked on a diagonal, in the storage of the original.

use crate::matrix::gmp::bits;
use crate::matrix::sparse::Sparse;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::memory::limb_bytes;
use rug::Integer;
use std::ops::Range;

/// These rows of A, on its first `cols` columns.
pub fn part(a: MatrixView, rows: Range<usize>, cols: usize, cx: &Context) -> Result<Stored> {
    let inside = a.nonzeros().filter(|(i, j, _)| rows.contains(i) && *j < cols);
    copied(rows.len(), cols, inside.map(|(i, j, x)| (i - rows.start, j, x)), cx)?.like(a, cx)
}

/// A on top of the diagonal matrix of the moduli. There is one for each column, or one for all.
pub fn on_moduli(a: MatrixView, moduli: &[Integer], cx: &Context) -> Result<Stored> {
    let (rows, cols) = (a.rows(), a.cols());
    let height = rows.checked_add(cols).ok_or(Error::TooLarge { rows, cols })?;
    drop(cx.claim_matrix(cols, 1, 1)?);
    let diagonal = (0..cols).map(|j| (rows + j, j, &moduli[j % moduli.len()]));
    copied(height, cols, a.nonzeros().chain(diagonal), cx)?.like(a, cx)
}

fn copied<'a>(
    rows: usize,
    cols: usize,
    entries: impl Iterator<Item = (usize, usize, &'a Integer)> + Clone,
    cx: &Context,
) -> Result<Stored> {
    let limbs = cx.claim(entries.clone().map(|(_, _, x)| limb_bytes(bits(x) as u64)).sum())?;
    let positions = entries.clone().map(|(i, j, _)| (i, j));
    let mut copy = Sparse::gather(rows, cols, positions, entries.map(|(_, _, x)| x.clone()), cx)?;
    copy.hold(limbs);
    Ok(copy.into())
}
