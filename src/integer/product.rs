//! The product of integer matrices whose entries differ widely in size, as in a Hermite form.
//!
//! The terms of the inner sum are grouped by size. Each group goes through doubles or, if it is
//! sparse, thin or huge, entry by entry. Where all terms are long, Fourier transforms take them at once.

use super::combine::shifted;
use super::fourier::Fourier;
use super::{claim_limbs, claim_scratch, digits, multiplication_time, multiply_onto, sum_bits};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Buffer, limb_bytes};
use crate::simd::Block;
use rug::Integer;
use std::collections::BTreeMap;

/// Terms of the inner sum with entries of like size: columns of A, and the matching rows of B.
#[derive(Default)]
struct Group {
    terms: Buffer<usize>,
    left_bits: usize,
    right_bits: usize,
    /// The nanoseconds that GMP would take for these terms, entry by entry.
    direct_time: usize,
}

impl Group {
    fn is_left_longer(&self) -> bool {
        self.left_bits > self.right_bits
    }

    /// The nanoseconds that these terms take in digits, for a product of this shape.
    fn digits_time(&self, rows: usize, cols: usize) -> usize {
        let (rows, cols) = if self.is_left_longer() { (cols, rows) } else { (rows, cols) };
        Plan::new(self).time(rows, self.terms.len(), cols)
    }
}

pub fn product(a: DenseView<'_>, b: DenseView<'_>, cx: &Context<'_>) -> Result<Grid<Integer>> {
    let mut c = cx.zeros(a.rows(), b.cols())?;
    add_product((c.cells_mut(), b.cols(), 0), a, b, cx)?;
    c.claim_more(c.cells().iter().map(|x| limb_bytes(x.capacity() as u64)).sum(), cx)?;
    Ok(c)
}

/// Adds A·B to the matrix whose rows start at `first`, `first + stride`, … in `c`.
pub fn add_product(
    (c, stride, first): (&mut [Integer], usize, usize),
    a: DenseView<'_>,
    b: DenseView<'_>,
    cx: &Context<'_>,
) -> Result<()> {
    let (rows, cols) = (a.rows(), b.cols());
    assert!(a.cols() == b.rows() && c.len() == rows * stride && first + cols <= stride);
    if rows == 0 || cols == 0 {
        return Ok(());
    }
    let groups = groups(a, b, cx)?;
    let bits = groups.values().map(|group| group.left_bits + group.right_bits).max().unwrap_or(0);
    let _result = claim_limbs(rows * cols, bits, cx)?;
    let mut add = |mut part: Grid<Integer>| {
        let pairs = c.chunks_mut(stride).zip(part.cells_mut().chunks_mut(cols));
        cx.for_each(rows * cols * (10 + bits / 64), pairs, |(row, terms)| {
            for (x, term) in row[first..].iter_mut().zip(terms) {
                let term = std::mem::take(term);
                if *x == 0 { *x = term } else { *x += term }
            }
        })
    };
    let (mut time, mut left_bits, mut right_bits) = (0, 0, 0);
    for group in groups.values() {
        time += group.digits_time(rows, cols).min(group.direct_time);
        (left_bits, right_bits) =
            (group.left_bits.max(left_bits), group.right_bits.max(right_bits));
    }
    if let Some(fourier) = Fourier::new(left_bits, right_bits, a.cols())
        && fourier.time(rows, a.cols(), cols) < time
        && fourier.is_affordable(rows, a.cols(), cols)
    {
        return add(fourier.multiply(a, b, cx)?);
    }
    let mut direct = Group::default();
    for group in groups.into_values() {
        if group.digits_time(rows, cols) >= group.direct_time {
            direct.terms.extend(group.terms, cx)?;
            direct.direct_time += group.direct_time;
            continue;
        }
        let (plan, swap) = (Plan::new(&group), group.is_left_longer());
        let (short, long) = if swap { (b.transposed(), a.transposed()) } else { (a, b) };
        let part = plan.run(short, long, &group.terms, cx)?;
        add(if swap { part.transpose(cx)? } else { part })?;
        cx.poll()?;
    }
    if direct.terms.is_empty() {
        return Ok(());
    }
    let _scratch = claim_scratch(bits, direct.direct_time, cx)?;
    // A task takes from 0.1 to 2 ms, or else is one call of GMP.
    let products = 100_000 / multiplication_time(bits / 2, bits / 2) + 1;
    for terms in direct.terms.chunks(20 * (products - 1) + 1) {
        let run = products.div_ceil(terms.len());
        let pieces = c.chunks_mut(stride).enumerate().flat_map(|(i, row)| {
            row[first..first + cols]
                .chunks_mut(run)
                .enumerate()
                .map(move |(index, piece)| (i, index * run, piece))
        });
        cx.for_each(
            direct.direct_time / direct.terms.len() * terms.len(),
            pieces,
            |(i, left, piece)| {
                for (k, factor) in
                    terms.iter().map(|&k| (k, a.entry(i, k))).filter(|(_, x)| **x != 0)
                {
                    for (j, x) in piece.iter_mut().enumerate() {
                        multiply_onto(x, factor, b.entry(k, left + j));
                    }
                }
            },
        )?;
    }
    Ok(())
}

fn groups(
    a: DenseView<'_>,
    b: DenseView<'_>,
    cx: &Context<'_>,
) -> Result<BTreeMap<(bool, u32, u32), Group>> {
    let rows =
        cx.map(5 * b.rows() * b.cols(), b.rows(), |k| b.row(k).map(gmp::bits).max().unwrap_or(0))?;
    let mut columns = cx.filled(a.cols(), (0, 0))?;
    for i in 0..a.rows() {
        for ((bits, count), x) in columns.iter_mut().zip(a.row(i)) {
            (*bits, *count) = (gmp::bits(x).max(*bits), *count + usize::from(*x != 0));
        }
    }
    let class = |bits: usize| (bits / 6).max(1).ilog(4);
    let mut groups = BTreeMap::<_, Group>::new();
    for (k, ((left_bits, count), right_bits)) in columns.into_iter().zip(rows).enumerate() {
        if left_bits > 0 && right_bits > 0 {
            let sparse = count * 64 < a.rows();
            let group = groups.entry((sparse, class(left_bits), class(right_bits))).or_default();
            group.terms.push(k, cx)?;
            group.left_bits = group.left_bits.max(left_bits);
            group.right_bits = group.right_bits.max(right_bits);
            group.direct_time += count * b.cols() * multiplication_time(left_bits, right_bits);
        }
    }
    Ok(groups)
}

/// How to cut the factors into digits.
struct Plan {
    /// The digits in an entry of the factor with the shorter entries, and their bits.
    spread: usize,
    short_width: usize,
    /// The digits in an entry of the result, and the bits of the other factor's digits.
    length: usize,
    width: usize,
}

impl Plan {
    /// A sum has terms·spread products below 2^(short_width + width), and so stays below 2⁵³.
    fn new(group: &Group) -> Self {
        let (short, long) =
            (group.left_bits.min(group.right_bits), group.left_bits.max(group.right_bits));
        let room = |spread: usize| 53usize.saturating_sub(sum_bits(group.terms.len() * spread));
        let (spread, short_width, width) = if short + 12 <= room(1) {
            (1, short, room(1) - short)
        } else {
            let width = (2..=26).rev().find(|&width| 2 * width <= room(short.div_ceil(width)));
            let width = width.expect("the factors fit in memory");
            (short.div_ceil(width), width, width)
        };
        Self { spread, short_width, length: long.div_ceil(width) + spread - 1, width }
    }

    fn time(&self, rows: usize, terms: usize, cols: usize) -> usize {
        let (inner, line) = (terms * self.spread, cols * self.length);
        let cut = 2 * rows * inner + (inner + 2 * terms) * line + 20 * terms * cols;
        (rows * line).saturating_mul(inner + 80) / 40 + 30 * rows * cols + cut + 500
    }

    fn run(
        &self,
        short: DenseView<'_>,
        long: DenseView<'_>,
        terms: &[usize],
        cx: &Context<'_>,
    ) -> Result<Grid<Integer>> {
        let (rows, inner) = (short.rows(), terms.len() * self.spread);
        let mut cut = cx.zeroed(rows * inner)?;
        cx.for_each(3 * rows * inner, cut.chunks_mut(inner).enumerate(), |(i, row)| {
            for (slot, &k) in row.chunks_mut(self.spread).zip(terms) {
                digits::split(short.entry(i, k), self.short_width, slot);
            }
        })?;
        let table = cx.grid(terms.len(), long.cols(), |k, j| long.entry(terms[k], j))?;
        shifted(Block::new(&cut, rows, inner), self.spread, self.width, &table, |_| (), cx)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;

    fn check(a: &Grid<Integer>, b: &Grid<Integer>, cx: &Context<'_>) {
        let want = crate::matrix::testing::times(a, b);
        assert_eq!(product(a.view(), b.view(), cx).unwrap(), want);
    }

    #[test]
    fn mixed_sizes_match_the_definition() {
        let options = Options { seed: Some(2), threads: 2, ..Options::default() };
        let cx = &Context::new(&options);
        for _ in 0..60 {
            let [m, k, n] = [70, 50, 40].map(|most| cx.random_below(most) as usize);
            let sizes = [0; 4]
                .map(|_| Integer::from(1) << [0, 7, 30, 64, 400][cx.random_below(5) as usize]);
            let entry = |size: &Integer| cx.random_integer(size) - cx.random_integer(size);
            let a = cx.grid(m, k, |_, l| entry(&sizes[l % 2])).unwrap();
            check(&a, &cx.grid(k, n, |l, _| entry(&sizes[2 + l % 3 / 2])).unwrap(), cx);
        }
    }

    #[test]
    fn digits_that_are_all_ones_do_not_overflow() {
        let options = Options::default();
        for (k, bits) in [(64, 35), (64, 36), (65, 34), (65, 35), (64, 46), (64, 92), (128, 184)] {
            let ones = |bits: u32| (Integer::from(1) << bits) - 1;
            let cx = &Context::new(&options);
            let (a, b) = (cx.grid(30, k, |_, _| ones(bits)), cx.grid(k, 30, |_, _| ones(500)));
            check(&a.unwrap(), &b.unwrap(), cx);
        }
    }
}
