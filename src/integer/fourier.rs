//! The product of two matrices of long integers, in time that is softly linear in their length.
//!
//! An entry is a polynomial of 2N digits of w bits. It is taken modulo zᴺ − i, and evaluated at the
//! roots of that by a Fourier transform in doubles. Each root then costs one complex matrix product.
//!
//! The result is exact, by Percival's argument. With ε = 2⁻⁵³, a level of a transform adds an error of
//! (1 + √5 + 1.1)·ε, relative to the Euclidean norm going forward and to the sum of sizes going back,
//! and a sum of k complex products adds 3k·ε. Two factors have norms that multiply to N·4ʷ at most.
//! So a digit of the result is off by less than k·N·4ʷ·(14·log₂ N + 3k)·ε, and w keeps that below 1/2.

use super::{digits, sum_bits, zeros_for};
use crate::matrix::dense::DenseView;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::{Aligned, Quad, complex_tile, round, vectorized};
use rug::Integer;
use std::array::from_fn;

/// The values of a panel of the right factor may take this many bytes, and the size of the result.
const ROOM: usize = 20 << 20;
/// The most rows of the left factor that pass a panel together. Fewer would wait for memory.
const STRIP: usize = 12;

type Complex = [f64; 2];

/// How the entries are cut and transformed.
pub struct Fourier {
    /// N.
    points: usize,
    /// w.
    width: usize,
    /// The digits of a product.
    length: usize,
}

/// The memory of one thread. Entries are transformed four at a time, one in each lane of a [`Quad`]. Their
/// values form a *line*, which has a quad for each point.
struct Room {
    /// The lines of a strip of rows of the left factor, and of the result.
    left: Aligned<f64>,
    result: Aligned<f64>,
    /// The digits of four entries.
    digits: Grid<f64>,
}

fn quads(cells: &mut [f64]) -> &mut [Quad] {
    cells.as_chunks_mut().0
}

impl Fourier {
    /// The fewest points for sums of so many products of these lengths, if any number keeps them exact.
    pub fn new(left: usize, right: usize, terms: usize) -> Option<Self> {
        (2..26).find_map(|levels| {
            let room = 52usize.saturating_sub(levels + sum_bits(terms * (14 * levels + 3 * terms)));
            let (points, width) = (1 << levels, room / 2);
            let length = (width > 0).then(|| left.div_ceil(width) + right.div_ceil(width))?;
            (length <= 2 * points).then_some(Self { points, width, length })
        })
    }

    /// In nanoseconds, roughly.
    pub fn time(&self, rows: usize, terms: usize, cols: usize) -> usize {
        let (rows, cols) = (rows.next_multiple_of(4), cols.next_multiple_of(4));
        let transforms = (rows + cols) * terms + rows * cols;
        self.points * (rows * terms * cols / 3 + 10 * transforms + 200) + 60 * transforms
    }

    /// Whether the values of four rows and four columns take little room, or little beside the result.
    pub fn is_affordable(&self, rows: usize, terms: usize, cols: usize) -> bool {
        (2 * terms + 4) * self.stride() * size_of::<Quad>() <= 3 * ROOM + 4 * self.bytes(rows, cols)
    }

    /// The limbs of a result of this shape.
    fn bytes(&self, rows: usize, cols: usize) -> usize {
        rows * cols * self.length * self.width / 8
    }

    /// The quads from one line to the next. An odd number spreads the lines over the sets of the cache.
    fn stride(&self) -> usize {
        self.points + 1
    }

    /// The rows in a thread's share and in a strip, and the columns in a panel. All are multiples of four.
    fn blocks(&self, (rows, terms, cols): (usize, usize, usize), threads: usize) -> [usize; 3] {
        let room = ROOM + self.bytes(rows, cols);
        let affordable = room / (size_of::<Complex>() * terms * self.stride());
        let even = |count: usize, most: usize| count.div_ceil(count.div_ceil(most.max(4) / 4 * 4));
        let share = rows.div_ceil(threads);
        [share, even(share, STRIP.min(affordable / 2)), even(cols, affordable)]
            .map(|count| count.next_multiple_of(4))
    }

    /// The right factor is evaluated a panel of columns at a time. Each thread has its share of the rows,
    /// and takes them past the panel a strip at a time.
    pub fn multiply(
        &self,
        a: DenseView<'_>,
        b: DenseView<'_>,
        cx: &Context<'_>,
    ) -> Result<Grid<Integer>> {
        let (rows, terms, cols) = (a.rows(), a.cols(), b.cols());
        let (result_bits, work) = (self.length * self.width + 64, self.time(rows, terms, cols));
        let [share, height, width] = self.blocks((rows, terms, cols), cx.threads_for(work));
        let lines = |count: usize| Aligned::zeros(8 * count * self.stride(), cx);
        let (roots, mut result) =
            (roots(self.points, cx)?, zeros_for(rows, cols, result_bits, cx)?);
        let mut right = lines(width / 4 * terms)?;
        let mut rooms = cx.try_collect((0..rows.div_ceil(share)).map(|_| {
            let (left, result) = (lines(height / 4 * terms)?, lines(height * width / 4)?);
            Ok(Room { left, result, digits: cx.zeroed_grid(4, 2 * self.points)? })
        }))?;
        for part in (0..cols).step_by(width).map(|first| first..cols.min(first + width)) {
            let panel = b.col_range(part.clone()).transposed();
            let right = &mut quads(&mut right)[..part.len().div_ceil(4) * terms * self.stride()];
            let each = part.len().div_ceil(4 * rooms.len());
            let tasks = right.chunks_mut(each * terms * self.stride()).zip(&mut *rooms).enumerate();
            cx.try_for_each(work, tasks, |(task, (lines, room)), cx| {
                let own = panel.row_range(4 * each * task..part.len().min(4 * each * (task + 1)));
                self.evaluate(own, &roots, &mut room.digits, lines, cx)
            })?;
            let tasks = result.cells_mut().chunks_mut(share * cols).zip(&mut *rooms).enumerate();
            cx.try_for_each(work, tasks, |(task, (result, room)), cx| {
                for (index, result) in result.chunks_mut(height * cols).enumerate() {
                    let top = task * share + index * height;
                    let strip = a.row_range(top..top + result.len() / cols);
                    self.evaluate(strip, &roots, &mut room.digits, quads(&mut room.left), cx)?;
                    self.multiply_values(strip, right, room, cx)?;
                    let lines = quads(&mut room.result).chunks_mut(right.len() / terms);
                    for (row, lines) in result.chunks_mut(cols).zip(lines) {
                        let row = &mut row[part.clone()];
                        self.interpolate(lines, &roots, &mut room.digits, row, cx)?;
                    }
                }
                Ok(())
            })?;
        }
        Ok(result)
    }

    /// Fills a line for each column of the first four rows, then of the next four, and so on.
    fn evaluate(
        &self,
        a: DenseView<'_>,
        roots: &[Complex],
        digits: &mut Grid<f64>,
        lines: &mut [Quad],
        cx: &Context<'_>,
    ) -> Result<()> {
        let entries =
            fours(a).flat_map(|four| (0..a.cols()).map(move |k| four.transposed().row(k)));
        for (four, line) in entries.zip(lines.chunks_mut(self.stride())) {
            let (points, line) = (self.points, &mut line[..self.points]);
            if four.clone().all(|x| *x == 0) {
                line.fill([0.0; 8]);
                continue;
            }
            digits.cells_mut()[four.len() * 2 * points..].fill(0.0);
            four.enumerate().for_each(|(l, x)| digits::split(x, self.width, digits.row_mut(l)));
            let parts: [_; 8] = from_fn(|l| &digits.row(l % 4)[l / 4 * points..][..points]);
            (0..points).for_each(|p| line[p] = from_fn(|l| parts[l][p]));
            transform::<false>(line, roots);
            cx.poll()?;
        }
        Ok(())
    }

    /// Multiplies the values of a strip by those of a panel, and skips the zeros of the strip.
    fn multiply_values(
        &self,
        strip: DenseView<'_>,
        right: &[Quad],
        room: &mut Room,
        cx: &Context<'_>,
    ) -> Result<()> {
        let (stride, size) = (self.stride(), strip.cols() * self.stride());
        let terms = cx.try_collect(fours(strip).map(|four| {
            let is_used = |&k: &usize| four.transposed().row(k).any(|x| *x != 0);
            cx.collect((0..four.cols()).filter(is_used).map(|k| k * stride))
        }))?;
        let (left, result, groups) =
            (quads(&mut room.left), quads(&mut room.result), right.len() / size);
        for point in 0..self.points {
            for j in 0..groups {
                for (i, terms) in terms.iter().enumerate() {
                    let tile =
                        complex_tile(&left[i * size + point..], &right[j * size + point..], terms);
                    (0..4).for_each(|r| {
                        result[((4 * i + r) * groups + j) * stride + point] = tile[r]
                    });
                }
            }
            cx.poll()?;
        }
        Ok(())
    }

    /// The entries of a row, from their lines.
    fn interpolate(
        &self,
        lines: &mut [Quad],
        roots: &[Complex],
        digits: &mut Grid<f64>,
        row: &mut [Integer],
        cx: &Context<'_>,
    ) -> Result<()> {
        let (points, digits) = (self.points, &mut digits.row_mut(0)[..self.length]);
        let mut limbs = cx.zeroed(digits::room_to_join(self.length, self.width))?;
        for (four, line) in row.chunks_mut(4).zip(lines.chunks_mut(self.stride())) {
            let (line, scale) = (&mut line[..points], 1.0 / points as f64);
            transform::<true>(line, roots);
            for (lane, x) in four.iter_mut().enumerate() {
                for (half, digits) in digits.chunks_mut(points).enumerate() {
                    let places = digits.iter_mut().zip(&*line);
                    places.for_each(|(digit, quad)| *digit = round(quad[4 * half + lane] * scale));
                }
                digits::join_in(digits, self.width, &mut limbs, x);
            }
            cx.poll()?;
        }
        Ok(())
    }
}

/// The rows, four at a time.
fn fours(a: DenseView<'_>) -> impl Iterator<Item = DenseView<'_>> {
    (0..a.rows()).step_by(4).map(move |top| a.row_range(top..a.rows().min(top + 4)))
}

/// Splits polynomials modulo z²ᵐ − r² into their remainders modulo zᵐ − r and zᵐ + r, and so on down to
/// their values. Block t of a level with b blocks has r = `roots[2·b + t]`. Going back undoes that, but
/// for a factor of 2 on each level. A pass makes two levels, but for the first if their number is odd.
fn transform<const BACK: bool>(values: &mut [Quad], roots: &[Complex]) {
    let (levels, points) = (values.len().ilog2() as usize, values.len());
    vectorized(
        #[inline(always)]
        || {
            for step in 0..levels.div_ceil(2) {
                let length = 4 << (2 * if BACK { step } else { (levels - 1) / 2 - step });
                if length > points {
                    let (low, high) = values.split_at_mut(points / 2);
                    low.iter_mut().zip(high).for_each(|(x, y)| butterfly::<BACK>(x, y, roots[2]));
                    continue;
                }
                for (block, node) in values.chunks_exact_mut(length).zip(2 * points / length..) {
                    let [outer, left, right] = [roots[node], roots[2 * node], roots[2 * node + 1]];
                    let (low, high) = block.split_at_mut(length / 2);
                    let [(a, b), (c, d)] =
                        [low.split_at_mut(length / 4), high.split_at_mut(length / 4)];
                    for (((a, b), c), d) in a.iter_mut().zip(b).zip(c).zip(d) {
                        let [mut w, mut x, mut y, mut z] = [*a, *b, *c, *d];
                        if BACK {
                            butterfly::<BACK>(&mut w, &mut x, left);
                            butterfly::<BACK>(&mut y, &mut z, right);
                        }
                        butterfly::<BACK>(&mut w, &mut y, outer);
                        butterfly::<BACK>(&mut x, &mut z, outer);
                        if !BACK {
                            butterfly::<BACK>(&mut w, &mut x, left);
                            butterfly::<BACK>(&mut y, &mut z, right);
                        }
                        [*a, *b, *c, *d] = [w, x, y, z];
                    }
                }
            }
        },
    );
}

/// x ± r·y for the root r = c + i·s. Going back, x + y and (x − y)/r.
#[inline(always)]
fn butterfly<const BACK: bool>(x: &mut Quad, y: &mut Quad, [c, s]: Complex) {
    let (old_x, old_y) = (*x, *y);
    for l in 0..4 {
        let [a, b, u, v] = [old_x[l], old_x[4 + l], old_y[l], old_y[4 + l]];
        [x[l], x[4 + l], y[l], y[4 + l]] = if BACK {
            [a + u, b + v, (a - u) * c + (b - v) * s, (b - v) * c - (a - u) * s]
        } else {
            let (u, v) = (u * c - v * s, v * c + u * s);
            [a + u, b + v, a - u, b - v]
        };
    }
    // This keeps the compiler from gathering one lane out of each of four quads.
    std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
}

/// 1, i, √i, i·√i, …: roots 2t and 2t + 1 square to root t and its negative. They are made in units of
/// 2⁻⁶³, so each is within 1.1·2⁻⁵³ of the truth.
fn roots(points: usize, cx: &Context<'_>) -> Result<Buffer<Complex>> {
    const ONE: i128 = 1 << 63;
    let (mut exact, [mut cosine, mut sine]) = (cx.buffer(2 * points)?, [0, ONE]);
    exact.push_reserved([ONE, 0]);
    while exact.len() < 2 * points {
        for t in 0..exact.len() {
            let [x, y] = exact[t];
            exact.push_reserved([(x * cosine - y * sine) >> 63, (x * sine + y * cosine) >> 63]);
        }
        cosine = ((ONE + cosine) << 62).isqrt();
        sine = (sine << 62) / cosine;
    }
    cx.collect(exact.iter().map(|root| root.map(|x| x as f64 / ONE as f64)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;
    use crate::matrix::gmp::bits;
    use crate::matrix::testing::{self, random, seeded, two_to};

    fn check(a: &Grid<Integer>, b: &Grid<Integer>, cx: &Context<'_>) {
        let [left, right] = [a, b].map(|m| m.cells().iter().map(bits).max().unwrap());
        let found = Fourier::new(left, right, a.cols()).unwrap().multiply(a.view(), b.view(), cx);
        assert!(found.unwrap() == testing::times(a, b));
    }

    #[test]
    fn products_of_any_shape_match_the_definition() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        for _ in 0..20 {
            let [m, k, n, left, right] =
                [9, 9, 60, 2000, 2000].map(|most| 1 + cx.random_below(most) as usize);
            check(&random(m, k, left, cx), &random(k, n, right, cx), cx);
        }
    }

    #[test]
    fn threads_share_several_panels_and_strips_with_zeros() {
        let options = Options { threads: 3, ..seeded(1) };
        let cx = &Context::new(&options);
        let (mut a, b) = (random(30, 41, 20, cx), random(41, 21, 25_000, cx));
        (0..30).for_each(|i| a.row_mut(i)[i..].fill(Integer::new()));
        check(&a, &b, cx);
    }

    #[test]
    fn digits_that_are_all_ones_fill_every_point() {
        let options = seeded(1);
        for (rows, terms, length) in [(2, 1, 20), (2, 1, 300), (2, 7, 90_000), (1, 200, 3000)] {
            let plan = Fourier::new(length, length, terms).unwrap();
            let ones = two_to(plan.points * plan.width) - 1u32;
            let filled = |rows, cols| Grid::from_fn(rows, cols, |_, _| ones.clone());
            check(&filled(rows, terms), &filled(terms, 1), &Context::new(&options));
        }
    }
}
