//! The content of a matrix: the gcd of its entries. Both normal forms of c·A are c times those of A.

use super::support::nonzeros;
use crate::base::context::{Claim, Context};
use crate::base::error::Result;
use crate::base::gmp;
use crate::base::grid::Grid;
use crate::base::memory::limb_bytes;
use crate::base::view::MatrixView;
use rug::Integer;

/// A matrix divided by its content.
pub struct Primitive<'c> {
    pub content: Integer,
    pub matrix: Grid<Integer>,
    _claim: Claim<'c>,
}

/// `None` unless the content is above 1. Random input is known by its first few entries.
pub fn divide_out<'c>(a: MatrixView, cx: &'c Context) -> Result<Option<Primitive<'c>>> {
    let (mut content, mut bytes) = (Integer::new(), 0);
    for i in 0..a.rows() {
        for (_, entry) in nonzeros(a, i, 0) {
            if !entry.is_divisible(&content) {
                content.gcd_mut(entry);
                if content == 1 {
                    return Ok(None);
                }
            }
            bytes += limb_bytes(gmp::bits(entry) as u64);
        }
        cx.poll()?;
    }
    if content == 0 {
        return Ok(None);
    }
    let claim = cx.claim(bytes + (size_of::<Integer>() * a.rows() * a.cols()) as u64)?;
    let mut matrix = Grid::<Integer>::zeros(a.rows(), a.cols());
    for i in 0..a.rows() {
        for (j, entry) in nonzeros(a, i, 0) {
            matrix[(i, j)] = entry.div_exact_ref(&content).into();
        }
        cx.poll()?;
    }
    Ok(Some(Primitive { content, matrix, _claim: claim }))
}

impl Primitive<'_> {
    /// Multiplies the entries of a form of the divided matrix by the content.
    pub fn restore(&self, entries: &mut [Integer], cx: &Context) -> Result<()> {
        let nonzero = entries.iter().filter(|entry| entry.cmp0().is_ne()).count();
        let _claim = cx.claim(8 * (nonzero * gmp::limbs(&self.content).len()) as u64)?;
        for run in entries.chunks_mut(256) {
            run.iter_mut().filter(|x| x.cmp0().is_ne()).for_each(|x| *x *= &self.content);
            cx.poll()?;
        }
        Ok(())
    }
}
