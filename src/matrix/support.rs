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
    // A large matrix of zeros is read at the speed of memory.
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

/// The order of insertion among rows that start in one column.
///
/// Many light rows may start together and then go apart, as in a knapsack or an ideal's basis. If they
/// go in lightest first and then last first, few of them move the others.
#[derive(Clone, Copy)]
pub struct Turns<'a> {
    a: DenseView<'a>,
    /// Otherwise the rows keep their order.
    pub may_go_apart: bool,
}

impl<'a> Turns<'a> {
    #[inline]
    pub fn new(a: DenseView<'a>) -> Self {
        let may_go_apart = (3..=a.cols()).contains(&a.rows())
            && a.entry(a.rows() / 2, a.cols() - 1).cmp0().is_eq()
            && a.entry(a.rows() - 1, 0).cmp0().is_ne();
        Self { a, may_go_apart }
    }

    /// A weight of at most the number of columns, and a place among the rows: the lesser pair goes first.
    /// The place of a light row, or of any in a flat matrix, is counted from the end.
    #[inline]
    pub fn of(self, i: usize) -> (usize, usize) {
        let (a, most) = (self.a, 2 + self.a.cols() / 8);
        match self.may_go_apart.then(|| nonzeros(a, i, 0).take(most + 1).count()) {
            Some(weight) if weight <= most => (weight, a.rows() - 1 - i),
            Some(_) if a.rows() < a.cols() => (a.cols(), a.rows() - 1 - i),
            _ => (a.cols(), i),
        }
    }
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

/// In bits.
#[derive(Clone, Copy)]
pub struct Lengths {
    pub longest: u64,
    /// Of the nonzero entries.
    pub mean: u64,
    /// The largest sum over a row.
    pub heaviest_row: u64,
}

impl Lengths {
    pub fn new(a: MatrixView<'_>) -> Self {
        let (mut longest, mut heaviest_row, mut total, mut count) = (0, 0, 0, 0);
        let (mut row, mut before) = (0, 0);
        let mut note = |i: usize, x: &Integer| {
            if i != row {
                (row, before) = (i, total);
            }
            let bits = gmp::bits(x) as u64;
            (longest, total, count) =
                (bits.max(longest), total + bits, count + u64::from(bits > 0));
            heaviest_row = heaviest_row.max(total - before);
        };
        match a.0 {
            Storage::Dense(a) if !a.is_empty() => {
                (0..a.rows()).for_each(|i| a.row(i).for_each(|x| note(i, x)))
            }
            _ => a.nonzeros().for_each(|(i, _, x)| note(i, x)),
        }
        Self { longest, mean: total / count.max(1), heaviest_row }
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
