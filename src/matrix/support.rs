//! Quick looks at a matrix: where it is nonzero, and how long its entries are.

use super::view::{MatrixView, Storage};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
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
    a: DenseView<'_>,
    i: usize,
    from: usize,
) -> impl Iterator<Item = (usize, &Integer)> {
    const RUN: usize = 8;
    // Prefetching this many entries ahead lets a large matrix of zeros be read at the speed of memory.
    const AHEAD: usize = 192;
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
                [0, RUN / 2].into_iter().for_each(|k| a.prefetch(i, end + AHEAD + k));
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
pub fn lead(a: DenseView, i: usize) -> Option<usize> {
    const NEAR: usize = 8;
    match a.row(i).take(NEAR).position(|x| x.cmp0().is_ne()) {
        None if a.cols() > NEAR => nonzeros(a, i, NEAR).next().map(|(j, _)| j),
        near => near,
    }
}

/// Whether all entries below the diagonal are zero.
#[inline]
pub fn is_upper(a: DenseView, cx: &Context) -> Result<bool> {
    for i in 1..a.rows() {
        if a.row(i).take(i).any(|x| x.cmp0().is_ne()) {
            return Ok(false);
        }
        cx.poll()?;
    }
    Ok(true)
}

/// Whether one of a few rows and columns, spread over the matrix, is nearly all zeros. Half of a
/// random matrix of zeros and ones is zero too, but none of its lines is.
pub fn has_light_lines(a: DenseView) -> bool {
    const LINES: u64 = 8;
    const SAMPLES: u64 = 32;
    const MOST_NONZERO: usize = 6;
    // Multiples of the golden ratio spread evenly, and follow no stride of the matrix.
    let place = |k: u64, size: usize| {
        ((u128::from(k.wrapping_mul(0x9e37_79b9_7f4a_7c15)) * size as u128) >> 64) as usize
    };
    let is_light = |a: DenseView, line: u64| {
        let i = place(line, a.rows());
        let is_nonzero = |&k: &u64| a.entry(i, place(k, a.cols())).cmp0().is_ne();
        (0..SAMPLES).filter(is_nonzero).nth(MOST_NONZERO).is_none()
    };
    (1..=LINES).any(|line| is_light(a, line) || is_light(a.transposed(), line))
}

/// The lengths of the entries of a matrix, in bits.
#[derive(Clone, Copy)]
pub struct Lengths {
    pub longest: u64,
    /// The mean over the nonzero entries.
    pub mean: u64,
}

impl Lengths {
    pub fn new(a: MatrixView<'_>) -> Self {
        Self::sampled(a, 1)
    }

    /// The lengths of every entry of a sparse matrix, or of those in each `step`-th row of a
    /// dense one.
    pub fn sampled(a: MatrixView<'_>, step: usize) -> Self {
        let (mut longest, mut total, mut count) = (0, 0, 0);
        let mut note = |x: &Integer| {
            let bits = gmp::bits(x) as u64;
            (longest, total, count) = (bits.max(longest), total + bits, count + bits.min(1));
        };
        match a.0 {
            Storage::Dense(a) if !a.is_empty() => {
                (0..a.rows()).step_by(step).for_each(|i| a.row(i).for_each(&mut note));
            }
            _ => a.nonzeros().for_each(|(.., x)| note(x)),
        }
        Self { longest, mean: total / count.max(1) }
    }
}

/// The rank over the field of two elements, for at most 64 columns.
pub fn rank_modulo_two(a: DenseView) -> usize {
    let (mut basis, mut rank) = ([0u64; 64], 0);
    for i in 0..a.rows() {
        let row = a.row(i).fold(0, |row, entry| row << 1 | u64::from(entry.is_odd()));
        let rest = basis[..rank].iter().fold(row, |row, other| row.min(row ^ other));
        if rest != 0 {
            basis[rank] = rest;
            rank += 1;
        }
    }
    rank
}
