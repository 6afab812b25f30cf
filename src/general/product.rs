//! The product of matrices whose entries have about one length: in doubles, or from its residues.
//!
//! Residues take one product of doubles for each prime, where digits take one for each pair of digits.
//! The primes multiply to more than four times any entry of the result, which is therefore the
//! integer that its coordinates in their [`ResidueSystem`] stand for.

use crate::integer::{IntegerMatrix, combine, run_length, stack, sum_bits, zeros_for};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::set_zero_to;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::{self, Block, BlockMut, Update};
use crate::zmod::{Conversion, PRIME_BITS, Primes, ResidueSystem};
use rug::Integer;

/// The residues of A and of the result are held for about this many rows at a time.
const STRIP_ROWS: usize = 96;
/// A coordinate is a residue of a prime, or a count of fewer than 2²⁰ primes.
const COORDINATE_BITS: usize = 25;

/// A·B, or `None` if a sum could pass 2⁵³.
pub fn product_in_doubles(
    a: DenseView<'_>,
    b: DenseView<'_>,
    cx: &Context<'_>,
) -> Result<Option<Grid<Integer>>> {
    let (a, b) = (IntegerMatrix::new(a, cx)?, IntegerMatrix::new(b, cx)?);
    let fits = a.bits() + b.bits() + sum_bits(a.cols()) <= f64::MANTISSA_DIGITS as usize;
    let Some((left, right)) = a.small().zip(b.small()).filter(|_| fits) else { return Ok(None) };
    let mut sums = cx.zeroed_grid(a.rows(), b.cols())?;
    simd::product(sums.block_mut(), Update::Set, (left.block(), right.block()), None, cx)?;
    drop((a, b));
    let mut product = zeros_for(sums.rows(), sums.cols(), 64, cx)?;
    let (each, count) = (30, sums.cells().len());
    let runs =
        product.cells_mut().chunks_mut(run_length(each)).zip(sums.cells().chunks(run_length(each)));
    cx.for_each(each * count, runs, |(run, sums)| {
        run.iter_mut().zip(sums).for_each(|(x, &sum)| set_zero_to(x, sum as i64));
    })?;
    Ok(Some(product))
}

/// A·B, where no side is 0.
pub fn residue_product(
    a: DenseView<'_>,
    b: DenseView<'_>,
    cx: &Context<'_>,
) -> Result<Grid<Integer>> {
    let (a, b) = (IntegerMatrix::new(a, cx)?, IntegerMatrix::new(b, cx)?);
    let (rows, inner, cols) = (a.rows(), a.cols(), b.cols());
    let count = (a.bits() + b.bits() + sum_bits(inner) + 2).div_ceil(PRIME_BITS);
    let basis = ResidueSystem::new(Primes::default().draw_many(count, cx)?);
    let _weights = cx.claim_matrix(count + 1, 1, ((count + 1) * COORDINATE_BITS) as u64)?;
    let (weights, right) = (basis.weights(), Conversion::residues(&basis.primes, &b, cx)?);
    let table = cx.grid(count + 1, 1, |i, _| &weights[i])?;
    let (height, mut strips) = (rows.div_ceil(rows.div_ceil(STRIP_ROWS)), Vec::new());
    let mut room = cx.zeroed((count + 1) * height * cols)?;
    for top in (0..rows).step_by(height) {
        cx.progress(top, rows)?;
        let strip = a.row_range(top..rows.min(top + height), cx)?;
        let (left, height) = (Conversion::residues(&basis.primes, &strip, cx)?, strip.rows());
        let mut sums =
            BlockMut::new(&mut room[..(count + 1) * height * cols], count + 1, height * cols);
        for (i, &p) in basis.primes.iter().enumerate() {
            let factors =
                (Block::new(left.row(i), height, inner), Block::new(right.row(i), inner, cols));
            let sum = BlockMut::new(sums.row_mut(i), height, cols);
            simd::product(sum, Update::Set, factors, Some(p), cx)?;
        }
        basis.to_coordinates(sums.borrow());
        let entries = combine((sums.shared().transposed(), COORDINATE_BITS), &table, |_| (), cx)?;
        strips.push(Grid::new(height, cols, entries.into_buffer()));
    }
    stack(strips, cols, cx)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::{seeded, times, two_to};

    #[test]
    fn doubles_hold_the_largest_sums_and_no_more() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        let a = cx.grid(2, 4, |i, _| (two_to(26) - 1u32) * (1 - 2 * i as i32)).unwrap();
        for bits in [25, 26] {
            let b = cx.grid(4, 1, |k, _| two_to(bits) - 1u32 - k / 3).unwrap();
            let got = product_in_doubles(a.view(), b.view(), cx).unwrap();
            assert_eq!(got, (bits == 25).then(|| times(&a, &b)));
        }
    }

    /// The least primes that can be drawn, and the largest entries that so many are taken for.
    #[test]
    fn the_largest_sums_fit_the_least_primes() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        for (sign, rows) in [(1, 1), (-1, STRIP_ROWS + 1)] {
            let primes = [8_388_617, 8_388_619, 8_388_623, 8_388_637];
            cx.rigged.replace(primes.map(Primes::rigging).into());
            let a = cx.grid(rows, 4, |_, _| (two_to(60) - 1u32) * sign).unwrap();
            let b = cx.grid(4, 2, |_, _| two_to(4 * PRIME_BITS - 64) - 1u32).unwrap();
            assert_eq!(residue_product(a.view(), b.view(), cx).unwrap(), times(&a, &b));
            assert!(cx.rigged.borrow().is_empty());
        }
    }
}
