//! Integer solutions of A·x = b: with balanced digits, the residual of one becomes zero.
//!
//! That is its own proof, and takes as many steps as the solution has digits. By Cramer's rule an
//! integer solution is within Hadamard's bound, so one that goes on past it is a proper fraction.

use super::dixon::System;
use super::rational::{batch_height, batches};
use crate::integer::{IntegerMatrix, claim_limbs, run_length};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Claim;
use crate::simd::{Block, BlockMut};
use rug::Integer;
use std::ops::Range;

/// The solution for each row of `rhs`, or `None` unless all are integral.
pub fn solve_integral(
    system: &System,
    rhs: &IntegerMatrix<'_>,
    cx: &Context<'_>,
) -> Result<Option<Grid<Integer>>> {
    let mut x = cx.zeros(rhs.rows(), rhs.cols())?;
    Ok(add_integral_solution(&mut x, system, rhs, cx)?.then_some(x))
}

/// Adds the solution for each row of `rhs` to that row of `x`, and tells whether all are integral. If
/// not, `x` is left with no meaning.
pub fn add_integral_solution(
    x: &mut Grid<Integer>,
    system: &System,
    rhs: &IntegerMatrix<'_>,
    cx: &Context<'_>,
) -> Result<bool> {
    assert!(rhs.cols() == system.size && (x.rows(), x.cols()) == (rhs.rows(), rhs.cols()));
    let (size, total) = (system.size, rhs.rows());
    let most = size * system.norm_bits + rhs.bits();
    // Unless any solution would fit one batch, a few rows show how long the others will be.
    let first = if total <= batch_height(size, most) { total } else { total.min(4) };
    let (head, mut tail) = x.cells_mut().split_at_mut(first * size);
    let lift = |(rows, x): (Range<usize>, &mut [Integer]), cx: &Context<'_>| {
        cx.progress(rows.start, total)?;
        lift(x, system, &rhs.row_range(rows, cx)?, system.steps_for(most + 2) + 1, cx)
    };
    let Some((steps, claim)) = lift((0..first, head), cx)? else { return Ok(false) };
    let work = steps * system.step_time(total - first) + 50 * (total - first) * size;
    let height = batch_height(size, (steps as f64 * system.step_bits()) as usize);
    let rest = batches(first..total, height, cx.threads_for(work))
        .map(|rows| (rows.clone(), tail.split_off_mut(..rows.len() * size).expect("in range")));
    let results = cx.fork(work, rest.collect(), lift)?;
    let all = results.iter().all(Option::is_some);
    results
        .into_iter()
        .flatten()
        .map(|(_, claim)| claim)
        .chain([claim])
        .for_each(|claim| x.hold(claim));
    Ok(all)
}

/// Adds the solutions for one batch to `x`, if they are integral. It gives the number of steps, and
/// the claim on the limbs that the entries have gained.
fn lift(
    x: &mut [Integer],
    system: &System,
    rhs: &IntegerMatrix<'_>,
    most_steps: usize,
    cx: &Context<'_>,
) -> Result<Option<(usize, Claim)>> {
    let (count, width) = (x.len(), system.radix.weights.len());
    let (mut residual, mut digits, mut steps) = (system.start(rhs, cx)?, cx.buffer(0)?, 0);
    while !residual.is_zero() {
        if steps == most_steps {
            return Ok(None);
        }
        digits.resize_with((steps + 1) * width * count, f64::default, cx)?;
        system.step(
            &mut residual,
            BlockMut::new(&mut digits[steps * width * count..], width, count),
            cx,
        )?;
        steps += 1;
        cx.poll()?;
    }
    drop(residual);
    let claim = claim_limbs(count, (steps as f64 * system.step_bits()) as usize, cx)?;
    let run = run_length(30 + steps * width);
    if steps > 0 {
        let coordinates = Block::new(&digits, steps * width, count);
        let mut values = system.radix.scaled_values(coordinates, &1.into(), steps + 1, cx)?;
        let runs = x.chunks_mut(run).zip(values.chunks_mut(run));
        cx.for_each(count * (10 + steps * width / 3), runs, |(x, values)| {
            for (x, value) in x.iter_mut().zip(values).filter(|(_, value)| **value != 0) {
                if *x == 0 { std::mem::swap(x, value) } else { *x += &*value }
            }
        })?;
    }
    Ok(Some((steps, claim)))
}
