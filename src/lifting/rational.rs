//! Rational solutions of A·x = b, lifted only as far as they need.
//!
//! One random combination of the entries is watched until it reconstructs, which gives the
//! denominator d. The numerators N then need about half the digits. With M the modulus of those
//! digits, A·N ≡ d·b (mod M) by construction, so ‖A‖·|N| + d·|b| < M proves A·N = d·b.

use super::dixon::System;
use super::reconstruct::{margin, reconstruct};
use crate::integer::{
    IntegerMatrix, Reducer, claim_limbs, claim_scratch, multiplication_time, multiply,
    multiply_onto, run_length, stack, sum_bits,
};
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Buffer, Claim};
use crate::simd::{Block, BlockMut, dot};
use rug::Integer;
use std::ops::Range;

/// Right-hand sides are lifted together while their digits take about this many doubles.
const DIGITS_AT_ONCE: usize = 1 << 20;

/// Row i of the numerators, over the denominator, solves the system for row i of the right side.
pub struct Solution {
    pub numerators: Grid<Integer>,
    pub denominator: Integer,
    /// No numerator has more bits.
    pub longest: usize,
}

impl Solution {
    pub fn new(numerators: Grid<Integer>, denominator: Integer) -> Self {
        let longest = numerators.cells().iter().map(bits).max().unwrap_or(0);
        Self { numerators, denominator, longest }
    }

    /// Counts the numerators against the memory limit.
    pub fn claim(&self, cx: &Context<'_>) -> Result<Claim> {
        cx.claim_matrix(self.numerators.rows(), self.numerators.cols(), self.longest as u64)
    }
}

/// Solves for each row of `rhs`, over a multiple of `known`. If that is the true denominator, half as
/// many digits are needed. `determinant_bits` is a guess, which decides only when reconstruction is
/// tried.
pub fn solve(
    system: &System,
    rhs: &IntegerMatrix<'_>,
    known: &Integer,
    determinant_bits: usize,
    cx: &Context<'_>,
) -> Result<Solution> {
    let (size, total) = (system.size, rhs.rows());
    let batch = |rows: Range<usize>, known: &Integer, cx: &Context<'_>| {
        let expected = 2 * determinant_bits.saturating_sub(bits(known)) + bits(known);
        let report = |part: f64| {
            cx.progress(
                (1e3 * (rows.start as f64 + part * rows.len() as f64)) as usize,
                1000 * total,
            )
        };
        lift(system, &rhs.row_range(rows.clone(), cx)?, known, expected, &report, cx)
    };
    let height = |precision| batch_height(size, precision + system.norm_bits);
    // A first batch shows the denominator and the length of the numerators.
    let first = if *known == 1 {
        1
    } else if total <= 2 * height(bits(known)) {
        total
    } else {
        4
    };
    let mut parts = vec![batch(0..first.min(total), known, cx)?];
    let (known, longest) = (parts[0].denominator.clone(), parts[0].longest);
    let left = first.min(total)..total;
    let work = (system.step_time(left.len()) as f64 * longest as f64 / system.step_bits()) as usize;
    let rest = batches(left, height(longest), cx.threads_for(work)).collect();
    parts.extend(cx.fork(work, rest, |rows, cx| batch(rows, &known, cx))?);
    let _scratch = claim_scratch(2 * longest.max(bits(&known)), work, cx)?;
    let mut denominator = known;
    for part in &parts {
        if part.denominator != denominator {
            denominator.lcm_mut(&part.denominator);
            cx.poll()?;
        }
    }
    for part in parts.iter_mut().filter(|part| part.denominator != denominator) {
        let factor = Integer::from(denominator.div_exact_ref(&part.denominator));
        let (count, each) =
            (part.numerators.cells().len(), multiplication_time(bits(&factor), part.longest));
        part.numerators.hold(claim_limbs(count, bits(&factor), cx)?);
        cx.for_each(
            count * each,
            part.numerators.cells_mut().chunks_mut(run_length(each)),
            |run| run.iter_mut().for_each(|x| *x *= &factor),
        )?;
        part.longest += bits(&factor);
    }
    let longest = parts.iter().map(|part| part.longest).max().unwrap_or(0);
    let numerators = stack(parts.into_iter().map(|part| part.numerators).collect(), size, cx)?;
    Ok(Solution { numerators, denominator, longest })
}

/// How many vectors of this size are lifted together to this precision.
pub(super) fn batch_height(size: usize, precision: usize) -> usize {
    (DIGITS_AT_ONCE * 23 / (size * (precision + 100)) + 1).max(size / 64).next_multiple_of(4)
}

/// Cuts the rows into batches of about this height, in groups of four, with an equal number of batches
/// for each thread.
pub(super) fn batches(
    rows: Range<usize>,
    height: usize,
    threads: usize,
) -> impl Iterator<Item = Range<usize>> {
    let groups = rows.len().div_ceil(4);
    let count = rows.len().div_ceil(height).next_multiple_of(threads).min(groups);
    let top = move |index: usize| rows.end.min(rows.start + 4 * (groups * index / count));
    (0..count).map(move |index| top(index)..top(index + 1))
}

/// A random combination of the entries of a solution, and its value modulo the digits taken in so far.
struct Probe {
    weights: Buffer<f64>,
    value: Integer,
    modulus: Integer,
    steps: usize,
}

impl Probe {
    /// Weights of 8 bits on at most 2²⁰ coordinates of 25 bits: the sums are exact.
    fn new(count: usize, cx: &Context<'_>) -> Result<Self> {
        Ok(Self { weights: cx.weights(count)?, value: Integer::new(), modulus: 1.into(), steps: 0 })
    }

    fn catch_up(&mut self, system: &System, digits: &[f64], cx: &Context<'_>) -> Result<()> {
        let (count, width) = (self.weights.len(), system.radix.weights.len());
        let sums = digits[self.steps * width * count..].chunks(count);
        let sums = cx.collect(sums.map(|row| dot(row, &self.weights)))?;
        let (value, power) = system.radix.value_and_power(&sums, cx)?;
        multiply_onto(&mut self.value, &value, &self.modulus);
        self.modulus = multiply(&self.modulus, &power);
        self.steps += sums.len() / width;
        cx.poll()
    }
}

/// A likely divisor of the denominator of the solutions. It lifts only far enough for a numerator and
/// a denominator with `bits` bits together, and gives `None` for longer ones.
pub fn guess_denominator(
    system: &System,
    rhs: &IntegerMatrix<'_>,
    bits: usize,
    cx: &Context<'_>,
) -> Result<Option<Integer>> {
    let (count, width) = (rhs.rows() * system.size, system.radix.weights.len());
    let steps = system.steps_for(bits + margin(bits) + rhs.bits() + 8 + sum_bits(count));
    let (mut residual, mut digits) = (system.start(rhs, cx)?, cx.zeroed(steps * width * count)?);
    for digit in digits.chunks_mut(width * count) {
        system.step(&mut residual, BlockMut::new(digit, width, count), cx)?;
    }
    let mut probe = Probe::new(count, cx)?;
    probe.catch_up(system, &digits, cx)?;
    let found = reconstruct(&probe.value, &probe.modulus, system.norm_bits, 0, cx)?;
    Ok(found.map(|(_, denominator)| denominator))
}

/// The solutions for one batch, over a multiple of `known`.
fn lift(
    system: &System,
    rhs: &IntegerMatrix<'_>,
    known: &Integer,
    expected_bits: usize,
    report: &dyn Fn(f64) -> Result<()>,
    cx: &Context<'_>,
) -> Result<Solution> {
    let (count, width) = (rhs.rows() * system.size, system.radix.weights.len());
    let step_bits = system.step_bits();
    let extra = rhs.bits() + 8 + sum_bits(count) / 2;
    let expected = system.steps_for(
        expected_bits + margin(expected_bits) + extra.saturating_sub(system.norm_bits / 2),
    );
    let (mut residual, mut probe) = (system.start(rhs, cx)?, Probe::new(count, cx)?);
    let (mut digits, mut steps, mut guesses) = (cx.buffer(0)?, 0, 0);
    let mut next = system.steps_for(bits(known) + 2 * extra + 20);
    loop {
        digits.resize_with(next * width * count, f64::default, cx)?;
        for digit in digits.chunks_mut(width * count).skip(steps) {
            system.step(&mut residual, BlockMut::new(digit, width, count), cx)?;
            steps += 1;
            report(steps as f64 / expected.max(steps + 1) as f64)?;
        }
        // Attempts at reconstruction are spaced so that they cost a tenth of the steps between them.
        let precision = (steps as f64 * step_bits) as usize;
        let look_time = 10 * precision + 20 * multiplication_time(precision, precision);
        let gap = (10 * look_time / system.step_time(rhs.rows())).clamp(steps / 32 + 1, 2 * steps);
        next = if steps < expected && steps + 2 * gap > expected { expected } else { steps + gap };
        if steps >= expected {
            next = next.min(2 * steps - expected + 1);
        }
        // Reconstruction holds a few numbers as long as the modulus at each level of its recursion.
        let _scratch = claim_scratch(4 * precision, 0, cx)?;
        probe.catch_up(system, &digits, cx)?;
        let doubt = if guesses < 2 { 0 } else { 1 << guesses.min(40) };
        let Some((numerator, factor)) = reconstruct(
            &multiply(&probe.value, known),
            &probe.modulus,
            system.norm_bits,
            doubt,
            cx,
        )?
        else {
            continue;
        };
        // A periodic expansion looks like a short fraction at every precision, but only by a bounded
        // margin. So each failed guess doubles the margin that the next one needs.
        guesses += 1;
        let denominator = Integer::from(known * &factor);
        let needed = system.steps_for(
            (bits(&numerator) + system.norm_bits).max(bits(&denominator) + rhs.bits()) + 12,
        );
        if needed > steps {
            next = needed;
            continue;
        }
        let used = steps.min(needed + system.steps_for(20) - 1);
        let coordinates = Block::new(&digits[..used * width * count], used * width, count);
        let mut numerators = system.radix.scaled_values(coordinates, &denominator, used, cx)?;
        if let Some(missed) =
            complete(system, &mut numerators, bits(&denominator) + rhs.bits(), used, cx)?
        {
            let numerators = Grid::new(rhs.rows(), system.size, numerators);
            return Ok(Solution::new(numerators, denominator * missed));
        }
        probe = Probe::new(count, cx)?;
    }
}

/// Brings in the small factors of the denominator that the probe missed, and proves the solution:
/// both ‖A‖·|N| and d·|b| are below 2^(bits(M) − 2) ≤ M/2.
pub(super) fn complete(
    system: &System,
    numerators: &mut [Integer],
    right_bits: usize,
    steps: usize,
    cx: &Context<'_>,
) -> Result<Option<Integer>> {
    let modulus = system.radix.power(steps);
    let (reducer, room) = (Reducer::new(modulus.clone()), bits(&modulus) - 2);
    let mut missed = Integer::from(1);
    while right_bits + bits(&missed) <= room {
        let Some(large) = numerators.iter().find(|x| bits(x) + system.norm_bits > room) else {
            return Ok(Some(missed));
        };
        let Some((_, factor)) =
            reconstruct(large, &modulus, room, 0, cx)?.filter(|(_, factor)| *factor > 1)
        else {
            break;
        };
        let each = 2 * multiplication_time(room, bits(&factor));
        cx.for_each(numerators.len() * each, numerators.chunks_mut(run_length(each)), |run| {
            for x in run {
                *x *= &factor;
                reducer.center(x);
            }
        })?;
        missed *= factor;
    }
    Ok(None)
}
