//! The exact check that rows outside the nonsingular submatrix satisfy A_rest = A_P·Y.

use crate::integer::{IntegerMatrix, claim_scratch, sum_bits};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Phase;
use crate::simd::{self, Update};
use crate::zmod::Primes;
use rug::Integer;

/// Products of up to this many bits are compared modulo primes, which is quicker than making integers
/// of them.
const FEW_BITS: usize = 300;

/// Whether `rest` is `pivotal` times the transpose of these numerators, over the denominator.
pub fn predicts(
    (numerators, denominator): (DenseView<'_>, &Integer),
    pivotal: &IntegerMatrix<'_>,
    rest: &IntegerMatrix<'_>,
    cx: &Context<'_>,
) -> Result<bool> {
    cx.enter(Phase::Certificate)?;
    let (numerators, longest) =
        (numerators.transposed(), numerators.entries().map(bits).max().unwrap_or(0));
    // Both sides, times the denominator, are below 2^length in size.
    let length =
        (pivotal.bits() + longest + sum_bits(pivotal.cols())).max(rest.bits() + bits(denominator));
    if length > FEW_BITS || pivotal.cols() == 0 {
        let (_scratch, height) = (claim_scratch(length, 0, cx)?, pivotal.cols().max(256));
        for rows in (0..rest.rows()).step_by(height).map(|top| top..rest.rows().min(top + height)) {
            let predicted = pivotal.row_range(rows.clone(), cx)?.times(numerators, cx)?;
            let actual = rest.row_range(rows, cx)?.to_integers(cx)?.into_buffer();
            for (x, sum) in actual.into_iter().zip(predicted.cells()) {
                if x * denominator != *sum {
                    return Ok(false);
                }
                cx.poll()?;
            }
        }
        return Ok(true);
    }
    let (numerators, mut primes) = (IntegerMatrix::new(numerators, cx)?, Primes::default());
    // So their difference is zero if a product of at least 2^(length + 1) divides it.
    let mut covered = Integer::from(1);
    while bits(&covered) < length + 2 {
        let p = primes.draw(cx)?;
        let (mut difference, scale) = (rest.residues(p, cx)?, p.residue(denominator));
        simd::vectorized(
            #[inline(always)]
            || difference.cells_mut().iter_mut().for_each(|x| *x = p.reduce(*x * scale)),
        );
        let (left, right) = (pivotal.residues(p, cx)?, numerators.residues(p, cx)?);
        let factors = (left.block(), right.block());
        simd::product(difference.block_mut(), Update::Subtract, factors, Some(p), cx)?;
        if difference.cells().iter().any(|&x| x != 0.0) {
            return Ok(false);
        }
        covered *= p.get();
    }
    Ok(true)
}
