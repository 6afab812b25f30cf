//! Where a matrix is nonzero.

use crate::base::view::MatrixView;
use rug::Integer;

/// The places of the set bits of a word, increasing.
pub struct Bits(pub u64);

impl Iterator for Bits {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let place = std::num::NonZero::new(self.0)?.trailing_zeros();
        self.0 &= self.0 - 1;
        Some(place as usize)
    }
}

/// The nonzero entries of row `i` from column `from` on, with their columns. Entries are tested
/// in runs with no branch, which the processor could not predict.
#[inline(always)]
pub fn nonzeros(
    a: MatrixView<'_>,
    i: usize,
    from: usize,
) -> impl Iterator<Item = (usize, &Integer)> {
    const RUN: usize = 8;
    let (mut start, mut end, mut bits) = (from, from, Bits(0));
    std::iter::from_fn(
        #[inline(always)]
        move || loop {
            if let Some(offset) = bits.next() {
                return Some((start + offset, a.entry(i, start + offset)));
            }
            if end >= a.cols() {
                return None;
            }
            start = end;
            let bit = |j: usize| u64::from(a.entry(i, j).cmp0().is_ne()) << (j - start);
            while end - start < 64 && a.cols() - end >= RUN {
                let run = a.col_range(end..end + RUN);
                let byte = (0..RUN)
                    .fold(0, |byte, k| byte | u64::from(run.entry(i, k).cmp0().is_ne()) << k);
                bits.0 |= byte << (end - start);
                end += RUN;
            }
            if end - start < 64 {
                bits.0 |= (end..a.cols()).map(bit).sum::<u64>();
                end = a.cols();
            }
        },
    )
}

/// The column of the first nonzero entry of row `i`.
#[inline]
pub fn lead(a: MatrixView, i: usize) -> Option<usize> {
    if a.entry(i, 0).cmp0().is_ne() { Some(0) } else { nonzeros(a, i, 0).next().map(|(j, _)| j) }
}

/// Whether a sample of the entries, spread over the matrix, is at least a third zeros.
pub fn is_sparse(a: MatrixView) -> bool {
    const SAMPLES: u64 = 48;
    // The two multipliers are 2⁶⁴ over the plastic number and over its square.
    let place = |k: u64, step: u64, size: usize| {
        ((u128::from(k.wrapping_mul(step)) * size as u128) >> 64) as usize
    };
    let is_zero = |&k: &u64| {
        let i = place(k, 0xc13f_a9a9_02a6_328f, a.rows());
        a.entry(i, place(k, 0x91e1_0da5_c79e_7b1d, a.cols())).cmp0().is_eq()
    };
    3 * (0..SAMPLES).filter(is_zero).count() as u64 >= SAMPLES
}
