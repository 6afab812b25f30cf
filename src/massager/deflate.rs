//! Division of a matrix by a Hermite form that is known to be a factor of it.

use crate::hermite::Hermite;
use crate::integer::{Computed, IntegerMatrix, add_product, claim_limbs};
use crate::matrix::gmp::bits;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::zmod::Vector;
use rug::Integer;
use std::cmp::Ordering;

/// The most columns in a block.
const BLOCK: usize = 32;
/// Moduli of up to a few times this many bits count as equally long.
const SHORT_BITS: usize = 256;

/// The integer matrix B with A = Hᵀ·B, by forward substitution in blocks of nontrivial columns. Its
/// other rows are those of A.
pub fn deflate(a: &IntegerMatrix<'_>, h: &Hermite, cx: &Context<'_>) -> Result<Computed> {
    let (places, cols) = (cx.collect(h.columns.iter().map(|column| column.len()))?, a.cols());
    let mut b = cx.empty_grid(places.len(), cols)?;
    b.hold(claim_limbs(places.len() * cols, a.bits() + 64, cx)?);
    // A product pads the weights to the longest, so columns of very different lengths stay apart.
    let class = |column: &Vector| (bits(column.modulus()) / SHORT_BITS + 1).ilog(4);
    let runs = h.columns.chunk_by(|x, y| class(x) == class(y));
    for block in runs.flat_map(|run| run.chunks(BLOCK)) {
        let (done, terms) = (b.rows(), block[block.len() - 1].len() + 1);
        let _weights = claim_limbs(terms, block.iter().map(|w| bits(w.modulus()) + 256).sum(), cx)?;
        let mut weights = cx.grid(block.len(), terms, |c, l| match l.cmp(&block[c].len()) {
            Ordering::Less => -block[c].get(l),
            Ordering::Equal => 1.into(),
            Ordering::Greater => Integer::new(),
        })?;
        // The weights of the rows that differ from A's.
        let changed = cx.grid(block.len(), done + block.len(), |c, k| match k < done + c {
            true => std::mem::take(&mut weights[(c, places[k])]),
            false => Integer::new(),
        })?;
        let mut sums = a.combinations(weights.view(), cx)?;
        add_product((sums.cells_mut(), cols, 0), changed.view().col_range(0..done), b.view(), cx)?;
        for (c, column) in block.iter().enumerate() {
            let sum = sums.row_mut(c);
            for (k, weight) in changed.row(c).iter().enumerate().skip(done).filter(|x| *x.1 != 0) {
                sum.iter_mut().zip(b.row(k)).for_each(|(x, y)| *x += weight * y);
            }
            debug_assert!(sum.iter().all(|x| x.is_divisible(column.modulus())));
            b.push_row(sum.iter().map(|x| Integer::from(x.div_exact_ref(column.modulus()))));
            cx.poll()?;
        }
    }
    Computed::with_rows(a, &places, b, cx)
}
