//! The product of two matrices of long integers, in time that is softly linear in their length.
//!
//! An entry is a polynomial of 2N digits of w bits. It is taken modulo zᴺ − i, and evaluated at the
//! roots of that by a Fourier transform in doubles. Each root then costs one complex matrix product.
//!
//! The result is exact, by Percival's argument. With ε = 2⁻⁵³, a level of a transform adds an error of
//! (1 + √5 + 1.1)·ε, relative to the Euclidean norm going forward and to the sum of sizes going back,
//! and a sum of k complex products adds 3k·ε. Two factors have norms that multiply to N·4ʷ at most.
//! So a digit of the result is off by less than k·N·4ʷ·(14·log₂ N + 3k)·ε, and w keeps that below 1/2.

use super::floats::round;
use crate::integer::{digits, multiplication_time, product, sum_bits, zeros_for};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::{self, Block, BlockMut, Update, vectorized};
use rug::Integer;

/// The most columns of the right factor that are transformed together.
const PANEL: usize = 24;
/// The transformed rows of the left factor may take this many bytes, and twice the size of the result.
const ROOM: usize = 12 << 20;
/// The roots are cut into this many tasks.
const TASKS: usize = 16;

type Complex = [f64; 2];

/// A·B, by Fourier transforms if that is quicker than digit by digit.
pub fn times(a: DenseView<'_>, b: DenseView<'_>, cx: &Context<'_>) -> Result<Grid<Integer>> {
    let [left, right] = [a, b].map(|m| m.entries().map(bits).max().unwrap_or(0));
    let (rows, terms, cols) = (a.rows(), a.cols(), b.cols());
    let by_digits = multiplication_time(left, right).min(left * right / 9000);
    let is_quicker = |plan: &Plan| plan.time(rows, terms, cols) < rows * terms * cols * by_digits;
    match Plan::new(left, right, terms).filter(is_quicker) {
        Some(plan) => plan.multiply(a, b, cx),
        None => product(a, b, cx),
    }
}

struct Plan {
    /// N.
    points: usize,
    /// w.
    width: usize,
    /// The digits of a product.
    length: usize,
}

impl Plan {
    /// The fewest points for sums of so many products of these lengths, if any number keeps them exact.
    fn new(left: usize, right: usize, terms: usize) -> Option<Self> {
        (4..26).find_map(|levels| {
            let room = 52usize.saturating_sub(levels + sum_bits(terms * (14 * levels + 3 * terms)));
            let (points, width) = (1 << levels, room / 2);
            let length = (width > 0).then(|| left.div_ceil(width) + right.div_ceil(width))?;
            (length <= 2 * points).then_some(Self { points, width, length })
        })
    }

    /// In nanoseconds, roughly.
    fn time(&self, rows: usize, terms: usize, cols: usize) -> usize {
        let transforms = (rows + cols) * terms + rows * cols;
        self.points * (rows * terms * cols / 5 + 6 * transforms + 200)
    }

    /// The doubles of a *line*: for each point, the real and then the imaginary parts of so many entries.
    /// Room for the digits of one entry follows, and a little more to keep lines in different cache sets.
    fn line(&self, entries: usize) -> usize {
        2 * self.points * (entries + 1) + 24
    }

    fn multiply(
        &self,
        a: DenseView<'_>,
        b: DenseView<'_>,
        cx: &Context<'_>,
    ) -> Result<Grid<Integer>> {
        let (rows, cols, points) = (a.rows(), b.cols(), self.points);
        let (terms, result_bits) = (a.cols().next_multiple_of(4), self.length * self.width + 64);
        let most = ((ROOM + rows * cols * result_bits / 4) / (8 * self.line(terms))).max(1);
        let even = |count: usize, most: usize| count.div_ceil(count.div_ceil(most));
        let height = even(rows, most);
        let panel = even(cols, PANEL.min(most.div_ceil(2))).next_multiple_of(4);
        let (roots, mut result) = (roots(points, cx)?, zeros_for(rows, cols, result_bits, cx)?);
        let mut left = cx.zeroed_grid(height, self.line(terms))?;
        let mut right = cx.zeroed_grid(a.cols().max(height), self.line(panel))?;
        let mut values = cx.zeroed_grid(points, height * 2 * panel)?;
        let mut factors = cx.zeroed_grid(TASKS, 4 * terms * panel)?;
        for top in (0..rows).step_by(height) {
            let strip = a.row_range(top..rows.min(top + height));
            self.evaluate(strip, terms, &roots, &mut left, cx)?;
            for first in (0..cols).step_by(panel) {
                let part = first..cols.min(first + panel);
                self.evaluate(b.col_range(part.clone()), panel, &roots, &mut right, cx)?;
                let runs = values.cells_mut().chunks_mut(points / TASKS * height * 2 * panel);
                let tasks = runs.zip(factors.cells_mut().chunks_mut(4 * terms * panel)).enumerate();
                cx.try_for_each(
                    points * height * terms * panel / 6,
                    tasks,
                    |(task, (run, factor)), cx| {
                        for (k, value) in run.chunks_mut(height * 2 * panel).enumerate() {
                            let point = task * (points / TASKS) + k;
                            real_form(right.block().part(0..a.cols(), span(point, panel)), factor);
                            let pair = (
                                left.block().part(0..height, span(point, terms)),
                                Block::new(factor, 2 * terms, 2 * panel),
                            );
                            simd::product(
                                BlockMut::new(value, height, 2 * panel),
                                Update::Set,
                                pair,
                                None,
                                cx,
                            )?;
                        }
                        Ok(())
                    },
                )?;
                let targets = result.cells_mut()[top * cols..].chunks_mut(cols).take(height);
                let tasks = targets.zip(right.cells_mut().chunks_mut(self.line(panel))).enumerate();
                cx.try_for_each(8 * points * height * panel, tasks, |(i, (row, line)), cx| {
                    for (point, to) in line.chunks_mut(2 * panel).take(points).enumerate() {
                        to.copy_from_slice(&values.row(point)[span(i, panel)]);
                    }
                    self.interpolate(line, panel, &roots, &mut row[part.clone()], cx)
                })?;
            }
        }
        Ok(result)
    }

    /// Fills a line of this many `lanes` for each row of `a`.
    fn evaluate(
        &self,
        a: DenseView<'_>,
        lanes: usize,
        roots: &[Complex],
        lines: &mut Grid<f64>,
        cx: &Context<'_>,
    ) -> Result<()> {
        let lines = lines.cells_mut().chunks_mut(self.line(lanes)).take(a.rows()).enumerate();
        cx.for_each(6 * self.points * a.rows() * lanes, lines, |(i, line)| {
            let (values, room) = line.split_at_mut(2 * self.points * lanes);
            values.fill(0.0);
            for (lane, x) in a.row(i).enumerate() {
                let digits = &mut room[..bits(x).div_ceil(self.width)];
                digits::split(x, self.width, digits);
                for (half, digits) in digits.chunks(self.points).enumerate() {
                    let places = values.chunks_exact_mut(2 * lanes).zip(digits);
                    places.for_each(|(point, &digit)| point[half * lanes + lane] = digit);
                }
            }
            transform::<false>(values, lanes, roots, 2);
        })
    }

    fn interpolate(
        &self,
        line: &mut [f64],
        lanes: usize,
        roots: &[Complex],
        row: &mut [Integer],
        cx: &Context<'_>,
    ) -> Result<()> {
        let (values, room) = line.split_at_mut(2 * self.points * lanes);
        transform::<true>(values, lanes, roots, 2);
        let (digits, scale) = (&mut room[..self.length], 1.0 / self.points as f64);
        let mut limbs = cx.zeroed(digits::room_to_join(self.length, self.width))?;
        for (lane, x) in row.iter_mut().enumerate() {
            for (half, digits) in digits.chunks_mut(self.points).enumerate() {
                let places = values.chunks_exact(2 * lanes).zip(digits);
                places
                    .for_each(|(point, digit)| *digit = round(point[half * lanes + lane] * scale));
            }
            digits::join_in(digits, self.width, &mut limbs, x);
        }
        Ok(())
    }
}

/// Where a line of this many lanes has a point.
fn span(point: usize, lanes: usize) -> std::ops::Range<usize> {
    2 * lanes * point..2 * lanes * (point + 1)
}

/// Turns [R | S] into [R | S] above [−S | R], which multiplies real and imaginary parts by R + i·S.
fn real_form(parts: Block<'_>, form: &mut [f64]) {
    let (width, (upper, lower)) = (parts.cols(), form.split_at_mut(form.len() / 2));
    let rows = upper.chunks_exact_mut(width).zip(lower.chunks_exact_mut(width));
    for (l, (upper, lower)) in rows.take(parts.rows()).enumerate() {
        let (real, imaginary) = parts.row(l).split_at(width / 2);
        upper.copy_from_slice(parts.row(l));
        lower.iter_mut().zip(imaginary).for_each(|(x, y)| *x = -y);
        lower[width / 2..].copy_from_slice(real);
    }
}

/// Splits polynomials modulo z²ᵐ − r², for r = `roots[node]`, into their remainders modulo zᵐ − r and
/// zᵐ + r, and so on down to their values. Going back undoes that, but for a factor of 2 on each level.
fn transform<const BACK: bool>(values: &mut [f64], lanes: usize, roots: &[Complex], node: usize) {
    let ((low, high), [c, s]) = (values.split_at_mut(values.len() / 2), roots[node]);
    let halves = |low: &mut [f64], high: &mut [f64]| {
        if low.len() > 2 * lanes {
            transform::<BACK>(low, lanes, roots, 2 * node);
            transform::<BACK>(high, lanes, roots, 2 * node + 1);
        }
    };
    if BACK {
        halves(low, high);
    }
    vectorized(
        #[inline(always)]
        || {
            for (x, y) in low.chunks_exact_mut(2 * lanes).zip(high.chunks_exact_mut(2 * lanes)) {
                let ((a, b), (u, v)) = (x.split_at_mut(lanes), y.split_at_mut(lanes));
                butterflies::<BACK>(a, b, u, v, [c, s]);
            }
        },
    );
    if !BACK {
        halves(low, high);
    }
}

/// On the pairs a + i·b and u + i·v, four at a time.
#[inline(always)]
fn butterflies<const BACK: bool>(
    a: &mut [f64],
    b: &mut [f64],
    u: &mut [f64],
    v: &mut [f64],
    [c, s]: Complex,
) {
    let [a, b, u, v] = [a, b, u, v].map(|x| x.as_chunks_mut::<4>().0);
    for (((a, b), u), v) in a.iter_mut().zip(b).zip(u).zip(v) {
        let (mut new_a, mut new_b, mut new_u, mut new_v) = (*a, *b, *u, *v);
        for l in 0..4 {
            let (a, b, u, v) = (new_a[l], new_b[l], new_u[l], new_v[l]);
            [new_a[l], new_b[l], new_u[l], new_v[l]] = if BACK {
                [a + u, b + v, (a - u) * c + (b - v) * s, (b - v) * c - (a - u) * s]
            } else {
                let (u, v) = (u * c - v * s, v * c + u * s);
                [a + u, b + v, a - u, b - v]
            };
        }
        (*a, *b, *u, *v) = (new_a, new_b, new_u, new_v);
        // This keeps the compiler from gathering one lane out of each of four vectors.
        std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
    }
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
    use crate::matrix::testing::{self, random, seeded, two_to};

    fn check(a: &Grid<Integer>, b: &Grid<Integer>, cx: &Context<'_>) {
        let [left, right] = [a, b].map(|m| m.cells().iter().map(bits).max().unwrap());
        let found = Plan::new(left, right, a.cols()).unwrap().multiply(a.view(), b.view(), cx);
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

    /// The last case takes several strips of rows.
    #[test]
    fn digits_that_are_all_ones_fill_every_point() {
        let options = seeded(1);
        for (rows, terms, length) in [(2, 1, 300), (2, 7, 90_000), (1, 200, 3000), (70, 3, 60_000)]
        {
            let plan = Plan::new(length, length, terms).unwrap();
            let ones = two_to(plan.points * plan.width) - 1u32;
            let filled = |rows, cols| Grid::from_fn(rows, cols, |_, _| ones.clone());
            check(&filled(rows, terms), &filled(terms, 1), &Context::new(&options));
        }
    }
}
