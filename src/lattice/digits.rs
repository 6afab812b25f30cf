//! An exact integer matrix in the form that products of doubles read and write.
//!
//! Each column is cut into as many digits as its longest entry needs. A *line* holds one digit of
//! one column, for all rows. So a change of basis is one matrix product and a pass of carries.
//!
//! With n rows, digits have w = ⌊(52 − ⌈log₂ n⌉)/2⌋ bits, and are at most 2^(w − 1) in size. A
//! transform is cut into at most three pieces with such entries, whose products are at most 2⁵⁰,
//! and a last one whose rows sum to at most 2^(52 − w). All sums and carries stay below 2⁵³.

use super::floats::{absolute_sum, larger, power_of_two, round, subtract_multiple};
use super::pairs;
use crate::integer::{digits, sum_bits};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{self, Buffer};
use crate::simd::{Block, BlockMut, Update, binary_exponent, product, vectorized};
use rug::Integer;

/// The exponent of a zero row.
pub const ZERO: i64 = i64::MIN / 4;
/// An approximation in doubles leaves out what is this many bits below the exponent of every row, and one
/// in pairs twice as many.
const NEGLECTED: i64 = 72;
/// The lines between two polls.
const POLL_EVERY: usize = 256;

pub struct Digits {
    rows: usize,
    width: usize,
    /// Column j has the lines `starts[j]..starts[j + 1]`, lowest digit first.
    starts: Buffer<usize>,
    lines: Buffer<f64>,
    /// Room for the products, which is kept from one transform to the next.
    terms: Buffer<f64>,
}

impl Digits {
    /// No columns yet, and room for the starts of `cols`.
    fn empty(rows: usize, cols: usize, cx: &Context<'_>) -> Result<Self> {
        let (width, lines, terms) =
            ((52 - sum_bits(rows)) / 2, Buffer::default(), Buffer::default());
        let mut starts = cx.buffer(cols + 1)?;
        starts.push_reserved(0);
        Ok(Self { rows, width, starts, lines, terms })
    }

    pub fn new(a: DenseView<'_>, cx: &Context<'_>) -> Result<Self> {
        let (mut new, n) = (Self::empty(a.rows(), a.cols(), cx)?, a.rows());
        let (width, mut carry, mut cut) = (new.width, cx.zeroed::<f64>(n)?, Buffer::default());
        for j in 0..a.cols() {
            let column = a.transposed().row(j);
            let count = column.clone().map(gmp::bits).max().unwrap_or(0).div_ceil(width);
            cut.resize_with(count * n, || 0.0, cx)?;
            for (x, room) in column.zip(cut.chunks_exact_mut(count.max(1))) {
                digits::split(x, width, room);
            }
            new.push_column(count, &mut carry, cx, |d, sum| {
                sum.iter_mut().enumerate().for_each(|(i, x)| *x += cut[i * count + d]);
            })?;
        }
        Ok(new)
    }

    pub fn identity(n: usize, cx: &Context<'_>) -> Result<Self> {
        let mut lines = cx.zeroed_grid(n, n)?;
        (0..n).for_each(|i| lines[(i, i)] = 1.0);
        Ok(Self {
            starts: cx.collect(0..=n)?,
            lines: lines.into_buffer(),
            ..Self::empty(n, 0, cx)?
        })
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn cols(&self) -> usize {
        self.starts.len() - 1
    }

    fn column(&self, j: usize) -> std::slice::ChunksExact<'_, f64> {
        let n = self.rows;
        self.lines[self.starts[j] * n..self.starts[j + 1] * n].chunks_exact(n.max(1))
    }

    /// Adds the column Σ termₐ·2^(d·w) over d < `count`, where `add(d, sum)` adds termₐ to `sum`.
    /// `carry` is zero before and after.
    #[inline(always)]
    fn push_column(
        &mut self,
        count: usize,
        carry: &mut [f64],
        cx: &Context<'_>,
        add: impl Fn(usize, &mut [f64]),
    ) -> Result<()> {
        let (n, base) = (self.rows, power_of_two(self.width as i64));
        let (inverse, first) = (1.0 / base, self.starts[self.cols()]);
        let is_zero = |line: &[f64]| line.iter().fold(true, |zero, &x| zero & (x == 0.0));
        let mut end = first;
        while end < first + count || !is_zero(carry) {
            if end < first + count {
                add(end - first, carry);
            }
            if self.lines.len() < (end + 1) * n {
                self.lines.resize_with((end + 1) * n, || 0.0, cx)?;
            }
            for (digit, carry) in self.lines[end * n..][..n].iter_mut().zip(&mut *carry) {
                let high = round(*carry * inverse);
                (*digit, *carry) = (*carry - high * base, high);
            }
            end += 1;
            if end % POLL_EVERY == 0 {
                cx.poll()?;
            }
        }
        while end > first && is_zero(&self.lines[(end - 1) * n..][..n]) {
            end -= 1;
        }
        self.starts.push_reserved(end);
        Ok(())
    }

    /// Multiplies from the left by a square matrix of integers below 2⁵³.
    pub fn transform(&mut self, u: &Grid<f64>, cx: &Context<'_>) -> Result<()> {
        let (n, lines) = (self.rows, self.starts[self.cols()]);
        let pieces = pieces(u, self.width, cx)?;
        let (size, count) = (lines * n, pieces.len().max(1));
        if self.terms.len() < count * size {
            self.terms.resize_with(count * size, || 0.0, cx)?;
        }
        for (p, terms) in self.terms.chunks_exact_mut(size.max(1)).take(count).enumerate() {
            let factors = (Block::new(&self.lines[..size], lines, n), pieces.get(p).unwrap_or(u));
            let factors = (factors.0, factors.1.block().transposed());
            product(BlockMut::new(terms, lines, n), Update::Set, factors, None, cx)?;
        }
        let (terms, mut carry) = (std::mem::take(&mut self.terms), cx.zeroed::<f64>(n)?);
        let none = Self::empty(n, self.cols(), cx)?.starts;
        let starts = std::mem::replace(&mut self.starts, none);
        vectorized(
            #[inline(always)]
            || {
                for column in starts.windows(2) {
                    let (first, length) = (column[0], column[1] - column[0]);
                    self.push_column(
                        length + count - 1,
                        &mut carry,
                        cx,
                        #[inline(always)]
                        |d, sum| {
                            for p in (d + 1).saturating_sub(length)..count.min(d + 1) {
                                let term = &terms[p * size + (first + d - p) * n..];
                                subtract_multiple(sum, -1.0, term);
                            }
                        },
                    )?;
                }
                self.terms = terms;
                Ok(())
            },
        )
    }

    /// Multiplies row i by 2^`shifts[i]`. It stays integral.
    pub fn shift(&mut self, shifts: &[i64], cx: &Context<'_>) -> Result<()> {
        let (n, width) = (self.rows, self.width as i64);
        // Each shift is so many places and a factor.
        let places = cx.collect(shifts.iter().map(|shift| shift.div_euclid(width)))?;
        let factors =
            cx.collect(shifts.iter().map(|shift| power_of_two(shift.rem_euclid(width))))?;
        let furthest = places.iter().copied().max().unwrap_or(0).max(0) as usize;
        let (mut new, mut carry) =
            (Self { width: self.width, ..Self::empty(n, self.cols(), cx)? }, cx.zeroed::<f64>(n)?);
        new.lines = std::mem::take(&mut self.terms);
        // In the lines of a column, row i finds its new digit d at d·n + `offsets[i]`, if that is inside.
        let offsets = cx.collect((0..n).map(|i| (i as i64 - places[i] * n as i64) as usize))?;
        vectorized(
            #[inline(always)]
            || {
                for column in self.starts.windows(2) {
                    let old = &self.lines[column[0] * n..column[1] * n];
                    let add = |d: usize, sum: &mut [f64]| {
                        for ((sum, offset), factor) in sum.iter_mut().zip(&*offsets).zip(&*factors)
                        {
                            let at = d.wrapping_mul(n).wrapping_add(*offset);
                            *sum += old.get(at).unwrap_or(&0.0) * factor;
                        }
                    };
                    // The digit that moves to place −1 is a multiple of the base after its shift.
                    add(usize::MAX, &mut carry);
                    carry.iter_mut().for_each(|x| *x *= power_of_two(-width));
                    let count = if old.is_empty() { 0 } else { column[1] - column[0] + furthest };
                    new.push_column(count, &mut carry, cx, add)?;
                }
                Result::Ok(())
            },
        )?;
        new.terms = std::mem::take(&mut self.lines);
        *self = new;
        Ok(())
    }

    /// The rows with these indices.
    pub fn select(&self, rows: &[usize], cx: &Context<'_>) -> Result<Self> {
        let entry = |line, i: usize| self.lines[line * self.rows + rows[i]];
        let lines = cx.grid(self.starts[self.cols()], rows.len(), entry)?.into_buffer();
        Ok(Self {
            width: self.width,
            starts: self.starts.copy(cx)?,
            lines,
            ..Self::empty(rows.len(), 0, cx)?
        })
    }

    /// For each row, [`ZERO`] or an e such that its largest entry is between 2^(e − 3) and 2^(e + 1).
    pub fn exponents(&self, cx: &Context<'_>) -> Result<Buffer<i64>> {
        let (mut exponents, mut sizes) =
            (cx.filled(self.rows, ZERO)?, cx.zeroed::<f64>(self.rows)?);
        let mut left = self.rows;
        for d in (0..(0..self.cols()).map(|j| self.column(j).len()).max().unwrap_or(0)).rev() {
            vectorized(
                #[inline(always)]
                || {
                    for line in (0..self.cols()).filter_map(|j| self.column(j).nth(d)) {
                        sizes.iter_mut().zip(line).for_each(|(s, x)| *s = larger(*s, x.abs()));
                    }
                },
            );
            for (e, &size) in exponents.iter_mut().zip(&*sizes) {
                if *e == ZERO && size != 0.0 {
                    (*e, left) = (binary_exponent(size) + (d * self.width) as i64, left - 1);
                }
            }
            if left == 0 {
                break;
            }
        }
        Ok(exponents)
    }

    /// Gives `take` each column that is not negligible, with row i divided by 2^`scales[i]`, which is at
    /// least its exponent. The column is in doubles, and comes with their low parts if it is `in_pairs`.
    ///
    /// Digits are summed from the lowest, and all that lies below a nonzero one is at most 0.51 of its
    /// unit. So the error of a pair is below 2⁻¹⁰⁰ of the entry, plus 2⁻¹⁴⁴.
    pub fn approximate(
        &self,
        scales: &[i64],
        in_pairs: bool,
        cx: &Context<'_>,
        take: &mut dyn FnMut(&[f64], &[f64]),
    ) -> Result<()> {
        let (n, width, depth) = (self.rows, self.width as i64, NEGLECTED << u8::from(in_pairs));
        let place = |bits: Option<&i64>, less: i64| ((bits.unwrap_or(&0) - less) / width).max(0);
        let (first, last) = (place(scales.iter().min(), depth), place(scales.iter().max(), 0));
        let (first, count) = (first as usize, (last - first) as usize + 1);
        // A digit that is far too low for its row counts as a little, and never as a subnormal.
        let factor = |d, i: usize| power_of_two(((first + d) as i64 * width - scales[i]).max(-250));
        let (factors, mut sums) = (cx.grid(count, n, factor)?, cx.zeroed::<f64>(2 * n)?);
        for j in (0..self.cols()).filter(|&j| self.column(j).len() > first) {
            sums.fill(0.0);
            let (high, low) = sums.split_at_mut(n);
            vectorized(
                #[inline(always)]
                || {
                    for (d, line) in self.column(j).skip(first).take(count).enumerate() {
                        let terms = line.iter().zip(factors.row(d)).map(|(x, factor)| x * factor);
                        for ((high, low), term) in high.iter_mut().zip(&mut *low).zip(terms) {
                            [*high, *low] = match in_pairs {
                                true => pairs::sum([*high, *low], [term, 0.0]),
                                false => [*high + term, *low],
                            };
                        }
                    }
                },
            );
            take(high, low);
            cx.poll()?;
        }
        Ok(())
    }

    pub fn to_grid(&self, cx: &Context<'_>) -> Result<Grid<Integer>> {
        let (n, cols) = (self.rows, self.cols());
        let mut grid = cx.zeros::<Integer>(n, cols)?;
        let (mut cut, mut limbs) = (Buffer::default(), Buffer::default());
        for (j, column) in self.starts.windows(2).enumerate() {
            let length = |i: usize| self.column(j).rposition(|line| line[i] != 0.0).map(|d| d + 1);
            let bytes = |length: usize| memory::limb_bytes((length * self.width) as u64);
            grid.claim_more((0..n).filter_map(length).map(bytes).sum(), cx)?;
            limbs.resize_with(digits::room_to_join(column[1] - column[0], self.width), || 0, cx)?;
            for i in 0..n {
                match length(i) {
                    None => {}
                    Some(1) => grid[(i, j)] = Integer::from(self.lines[column[0] * n + i] as i64),
                    Some(length) => {
                        cut.clear();
                        cut.extend(self.column(j).take(length).map(|line| line[i]), cx)?;
                        digits::join_in(&cut, self.width, &mut limbs, &mut grid[(i, j)]);
                    }
                }
            }
            cx.poll()?;
        }
        Ok(grid)
    }
}

/// The pieces of `u`, lowest first, or none if it is small enough to be the only one.
fn pieces(u: &Grid<f64>, width: usize, cx: &Context<'_>) -> Result<Vec<Grid<f64>>> {
    let (base, most) = (power_of_two(width as i64), power_of_two(52 - width as i64));
    let fits = |u: &Grid<f64>| (0..u.rows()).all(|i| absolute_sum(u.row(i)) <= most);
    let mut pieces = Vec::new();
    while !fits(pieces.last().unwrap_or(u)) {
        let mut low = pieces.pop().map_or_else(|| u.copy(cx), Ok)?;
        let high = low.mapped(|x| round(x / base), cx)?;
        subtract_multiple(low.cells_mut(), base, high.cells());
        pieces.extend([low, high]);
    }
    Ok(pieces)
}
