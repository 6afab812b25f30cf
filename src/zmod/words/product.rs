//! Matrix products modulo a few words, as products of doubles.
//!
//! The entries of A are cut into s digits below 2ʷ. Those of B stay whole if they are short, and
//! are otherwise cut likewise. The pairs of digits of weight 2^(w·t) are summed by one product of
//! doubles, in slabs so shallow that no sum passes 2⁵³. The sums then meet their weights modulo q.

use super::WordModulus;
use super::half::{HALF_DIGIT, to_double};
use super::number::{Words, multiply_add};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::{Block, BlockMut, Update, product, truncate, vectorized};
use crate::zmod::{Ring, Window};
use std::ops::Range;

/// The shape of the piece of C that is summed at once, and the deepest slab.
const HEIGHT: usize = 96;
const WIDTH: usize = 96;
const DEPTH: usize = 256;
/// The columns of B that are cut at once.
const STRIP: usize = 4 * WIDTH;

#[derive(Clone, Copy, Debug)]
pub(super) struct Cut {
    /// The digits of an entry of A, and of B.
    left: usize,
    right: usize,
    width: usize,
    right_width: usize,
    pub depth: usize,
}

impl Cut {
    /// The quickest cut for sums of `inner` products of numbers of this many bits.
    pub(super) fn new(bits: usize, inner: usize) -> Self {
        let least = bits.div_ceil(26);
        let shapes = (1..=3).map(|left| (left, 1)).chain((least..least + 5).map(|k| (k, k)));
        let cuts = shapes.filter_map(|(left, right)| {
            let (width, right_width) = (bits.div_ceil(left), bits.div_ceil(right));
            let room = 1usize << 53usize.checked_sub(width + right_width)?;
            let depth = (room / right).min(DEPTH);
            (depth > 0).then_some(Self { left, right, width, right_width, depth })
        });
        cuts.min_by_key(|cut| cut.time(bits, inner)).expect("digits of 20 bits leave room")
    }

    /// The time for each entry of C, in units of one product of doubles.
    fn time(&self, bits: usize, inner: usize) -> usize {
        let is_in_vectors = bits <= 32 && self.width <= HALF_DIGIT;
        let join = if is_in_vectors {
            8 * (self.sums() + 1)
        } else {
            50 + self.sums() * (12 + 12 * bits.div_ceil(64))
        };
        self.left * self.right * inner + inner.div_ceil(self.depth) * join
    }

    /// The columns that are summed at once, so that the sums stay in the second-level cache.
    fn piece(&self) -> usize {
        if self.sums() > 8 { WIDTH / 4 } else { WIDTH }
    }

    fn sums(&self) -> usize {
        self.left + self.right - 1
    }
}

fn runs(count: usize, length: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).step_by(length).map(move |start| start..count.min(start + length))
}

/// Bits `start..start + width` of each entry, for a width of at most 52.
#[inline(always)]
fn write_digits<const N: usize>(to: &mut [f64], from: &[Words<N>], start: usize, width: usize) {
    let (word, shift, mask) = (start / 64, start % 64, (1u64 << width) - 1);
    let at = |x: &Words<N>, i: usize| x.0.get(i).copied().unwrap_or(0);
    for (digit, x) in to.iter_mut().zip(from) {
        let bits = at(x, word) >> shift | at(x, word + 1) << 1 << (63 - shift);
        *digit = to_double(bits & mask);
    }
}

impl<const N: usize> WordModulus<N> {
    /// Adds or subtracts A·B.
    pub(super) fn product_in_doubles(
        &self,
        c: Window<&mut [Words<N>]>,
        update: Update,
        [a, b]: [Window<&[Words<N>]>; 2],
        cx: &Context<'_>,
    ) -> Result<()> {
        let (inner, cols) = (a.cols.len(), b.cols.len());
        let cut = Cut::new(self.bits, inner);
        let weights = self.weights(cut, update);
        let depth = inner.div_ceil(inner.div_ceil(cut.depth));
        let mut digits = cx.zeroed(cut.right * depth * cols.min(STRIP))?;
        for strip in runs(cols, STRIP) {
            for terms in runs(inner, depth) {
                // The highest digits come first, so that each weight meets a run of them.
                let digits = &mut digits[..cut.right * terms.len() * strip.len()];
                cx.for_each(
                    digits.len(),
                    digits.chunks_mut(strip.len()).enumerate(),
                    |(i, line)| {
                        let from = &b.row(terms.start + i % terms.len())[strip.clone()];
                        let place = (cut.right - 1 - i / terms.len()) * cut.right_width;
                        vectorized(
                            #[inline(always)]
                            || write_digits(line, from, place, cut.right_width),
                        );
                    },
                )?;
                let right = Block::new(digits, cut.right * terms.len(), strip.len());
                let cols = c.cols.start + strip.start..c.cols.start + strip.end;
                let c = Window { cells: &mut *c.cells, width: c.width, cols };
                self.share_slab(c, a.part(0..a.rows(), terms), right, (cut, &weights), cx)?;
            }
        }
        Ok(())
    }

    /// Adds A·B, where B holds integers from 0 to 2^`bits` − 1, with `bits` ≤ 25.
    pub(super) fn add_product_with_doubles(
        &self,
        c: Window<&mut [Words<N>]>,
        a: Window<&[Words<N>]>,
        (b, bits): (Block<'_>, usize),
        cx: &Context<'_>,
    ) -> Result<()> {
        let width = 53 - bits.max(1) - DEPTH.ilog2() as usize;
        let left = self.bits.div_ceil(width);
        let cut = Cut { left, right: 1, width, right_width: bits, depth: DEPTH };
        let weights = self.weights(cut, Update::Add);
        runs(b.rows(), DEPTH).try_for_each(|terms| {
            let c = Window { cells: &mut *c.cells, width: c.width, cols: c.cols.clone() };
            let right = b.part(terms.clone(), 0..b.cols());
            self.share_slab(c, a.part(0..a.rows(), terms), right, (cut, &weights), cx)
        })
    }

    /// ±2^(w·t) for each t.
    fn weights(&self, cut: Cut, update: Update) -> Vec<Words<N>> {
        let first = if update == Update::Subtract { self.divisor.largest } else { Self::one() };
        let base = self.residue(&[1 << cut.width]);
        let weights = std::iter::successors(Some(first), |x| Some(self.multiply(x, &base)));
        weights.take(cut.sums()).collect()
    }

    fn share_slab(
        &self,
        c: Window<&mut [Words<N>]>,
        a: Window<&[Words<N>]>,
        right: Block<'_>,
        (cut, weights): (Cut, &[Words<N>]),
        cx: &Context<'_>,
    ) -> Result<()> {
        let (rows, depth) = (a.rows(), a.cols.len());
        let work = rows * right.cols() * cut.time(self.bits, depth) / 20;
        let (threads, most) = (cx.threads_for(work), if N > 2 { HEIGHT / 2 } else { HEIGHT });
        let height = rows.div_ceil(rows.div_ceil(most).next_multiple_of(threads));
        let pieces = c.cells.chunks_mut(height * c.width).enumerate();
        cx.try_for_each(work, pieces, |(index, cells), cx| {
            let a = a.part(index * height..rows.min((index + 1) * height), 0..depth);
            let c = Window { cells, width: c.width, cols: c.cols.clone() };
            self.add_slab(c, a, right, (cut, weights), cx)
        })
    }

    fn add_slab(
        &self,
        mut c: Window<&mut [Words<N>]>,
        a: Window<&[Words<N>]>,
        right: Block<'_>,
        (cut, weights): (Cut, &[Words<N>]),
        cx: &Context<'_>,
    ) -> Result<()> {
        let (rows, depth) = (a.rows(), a.cols.len());
        let mut digits = cx.zeroed(rows * cut.left * depth)?;
        vectorized(
            #[inline(always)]
            || {
                for (i, row) in digits.chunks_mut(cut.left * depth).enumerate() {
                    for (digit, run) in row.chunks_mut(depth).enumerate() {
                        write_digits(run, a.row(i), digit * cut.width, cut.width);
                    }
                }
            },
        );
        let left = Block::new(&digits, rows, cut.left * depth);
        let sign = if weights[0] == Self::one() { 1.0 } else { -1.0 };
        let mut sums = cx.zeroed(rows * cut.sums() * right.cols().min(cut.piece()))?;
        for cols in runs(right.cols(), cut.piece()) {
            let (width, line) = (cols.len(), cut.sums() * cols.len());
            let sums = &mut sums[..rows * line];
            for t in 0..cut.sums() {
                let (low, high) = ((t + 1).saturating_sub(cut.right), cut.left.min(t + 1));
                let partner = cut.right - 1 + low - t;
                let to = BlockMut::new(sums, rows, line).part(0..rows, t * width..(t + 1) * width);
                let factors = (
                    left.part(0..rows, low * depth..high * depth),
                    right.part(partner * depth..(partner + high - low) * depth, cols.clone()),
                );
                product(to, Update::Set, factors, None, cx)?;
            }
            vectorized(
                #[inline(always)]
                || {
                    for (i, sums) in sums.chunks_mut(line).enumerate() {
                        let row = &mut c.row_mut(i)[cols.clone()];
                        match self.half().filter(|_| cut.width <= HALF_DIGIT) {
                            Some(half) => half.join(row, sign, sums, cut.width),
                            None => self.join(row, sums, weights),
                        }
                    }
                },
            );
        }
        Ok(())
    }

    /// Adds a row of sums for each weight. There are fewer than 2¹⁰, each at most 2⁵³, so the
    /// total is below 2⁶⁴·q.
    #[inline(always)]
    fn join(&self, row: &mut [Words<N>], sums: &[f64], weights: &[Words<N>]) {
        let (divisor, width) = (self.divisor, row.len());
        for (j, x) in row.iter_mut().enumerate() {
            let mut total = x.long();
            for (t, weight) in weights.iter().enumerate() {
                let (sum, mut carry) = (truncate(sums[t * width + j]) as u64, 0);
                for (word, y) in total.iter_mut().zip(weight.0) {
                    (*word, carry) = multiply_add(sum, y, *word, carry);
                }
                total[N] += carry;
            }
            *x = divisor.remainder(&total, 1);
        }
    }
}
