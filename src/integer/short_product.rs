//! A sum of matrix products that is known to be short, though its factors are long.
//!
//! A sum below 2ʷ⁻¹ in size is fixed by its last w bits, and those by the last w bits of the factors.

use super::integer_matrix::SMALL_BITS;
use super::{Computed, IntegerMatrix, add_product, claim_limbs, run_length, sum_bits, zeros_for};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::limbs;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::{self, Update};
use rug::{Assign, Integer};

/// C − Σ left·right. Each entry of that sum is below 2^`bits` in size.
pub fn minus_short_product(
    c: &IntegerMatrix<'_>,
    terms: &[(DenseView<'_>, &IntegerMatrix<'_>)],
    bits: usize,
    cx: &Context<'_>,
) -> Result<Computed> {
    let (rows, cols, width) = (c.rows(), c.cols(), bits + 1);
    let in_integers = || {
        let mut c = c.to_integers(cx)?;
        c.hold(claim_limbs(rows * cols, width, cx)?);
        Result::Ok(c)
    };
    let inner: usize = terms.iter().map(|(left, _)| left.cols()).sum();
    let longest = terms.iter().map(|(_, right)| right.bits()).max().unwrap_or(0);
    let run = run_length(50 + width / 32);
    // With left factors of at most 2^bits in size, the sums are exact in doubles.
    if bits + longest + sum_bits(inner) <= 53 && terms.iter().all(|term| term.1.small().is_some()) {
        let centered = |x: i64| x << (64 - width) >> (64 - width);
        let mut sums = cx.zeroed_grid::<f64>(rows, cols)?;
        for (left, right) in terms {
            let last_limb = |x: &Integer| {
                limbs(x).first().map_or(0, |&limb| (limb as i64).wrapping_mul(x.cmp0() as i64))
            };
            let mut low = cx.zeroed_grid(rows, left.cols())?;
            let lines = low.cells_mut().chunks_mut(left.cols().max(1)).enumerate();
            cx.for_each(10 * rows * left.cols(), lines, |(i, line)| {
                line.iter_mut()
                    .zip(left.row(i))
                    .for_each(|(x, y)| *x = centered(last_limb(y)) as f64);
            })?;
            let factors = (low.block(), right.small().expect("doubles").block());
            simd::product(sums.block_mut(), Update::Add, factors, None, cx)?;
        }
        if let Some(cells) = c.small().filter(|_| c.bits().max(bits) < SMALL_BITS) {
            let pairs = sums.cells_mut().iter_mut().zip(cells.cells());
            pairs.for_each(|(sum, x)| *sum = x - centered(simd::truncate(*sum)) as f64);
            return Ok(Computed::Doubles(IntegerMatrix::measured(sums)));
        }
        let mut c = in_integers()?;
        let runs = c.cells_mut().chunks_mut(run).zip(sums.cells().chunks(run));
        cx.for_each(30 * rows * cols, runs, |(c, sums)| {
            c.iter_mut().zip(sums).for_each(|(x, &sum)| *x -= centered(sum as i64));
        })?;
        return Ok(Computed::Integers(c));
    }
    let mut sums = zeros_for(rows, cols, width + longest + 64, cx)?;
    for (left, right) in terms {
        let mut low = zeros_for(rows, left.cols(), width, cx)?;
        let lines = low.cells_mut().chunks_mut(left.cols().max(1)).enumerate();
        cx.for_each(50 * rows * left.cols(), lines, |(i, line)| {
            line.iter_mut()
                .zip(left.row(i))
                .for_each(|(x, y)| x.assign(y.keep_bits_ref(width as u32)));
        })?;
        add_product((sums.cells_mut(), cols, 0), low.view(), right.to_integers(cx)?.view(), cx)?;
    }
    let mut c = in_integers()?;
    let runs = c.cells_mut().chunks_mut(run).zip(sums.cells_mut().chunks_mut(run));
    cx.for_each(60 * rows * cols, runs, |(c, sums)| {
        c.iter_mut()
            .zip(sums)
            .for_each(|(x, sum)| *x -= std::mem::take(sum).keep_signed_bits(width as u32));
    })?;
    Ok(Computed::Integers(c))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::{seeded, two_to};

    /// Two terms cancel but for the largest value allowed, on both sides of the limit for doubles.
    #[test]
    fn the_largest_short_sum_is_found() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        for (bits, sign) in (20..70).flat_map(|bits| [(bits, 1), (bits, -1)]) {
            let (long, sum): (Integer, Integer) =
                (two_to(300) + two_to(bits), (two_to(bits) - 1u32) * sign);
            let left: [Integer; 3] = [long.clone(), long.clone(), sum.clone() - long * 2 * 1023];
            let right = [1023, 1023, 1].map(Integer::from);
            let right = IntegerMatrix::new(DenseView::new(&right, 3, 1).unwrap(), cx).unwrap();
            let term = (DenseView::new(&left, 1, 3).unwrap(), &right);
            // The difference is held in doubles, or is a bit too long for that.
            for length in [0, SMALL_BITS - 1, SMALL_BITS, 70] {
                let c = [(two_to(length) - 1u32) * -sign];
                let start = IntegerMatrix::new(DenseView::new(&c, 1, 1).unwrap(), cx).unwrap();
                let got = minus_short_product(&start, &[term], bits, cx).unwrap();
                assert_eq!(got.into_integers(cx).unwrap()[(0, 0)], &c[0] - sum.clone());
            }
        }
    }
}
