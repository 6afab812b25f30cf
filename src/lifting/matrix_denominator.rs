//! A block of m right-hand sides at once, in 1/m of the steps that one takes alone.
//!
//! A single solution has a denominator as long as det A, and needs twice that precision. A block has
//! a *matrix* denominator: D·X = N with entries 1/m as long, found at 2/m of the precision of
//! det A. The arithmetic is the same, but a step is one pass over A and its inverse, and for a large
//! matrix those passes are what takes the time. N is proven by its size, as in [`super::rational`].

use super::approximants::{Approximants, Progress};
use super::dixon::System;
use super::rational::{Solution, complete};
use crate::integer::{
    IntegerMatrix, Reducer, combine, content, multiplication_time, product, sum_bits,
};
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;

use crate::simd::{Block, BlockMut, dot};
use rug::Integer;
use std::array::from_fn;

/// The solutions D⁻¹·N, not multiplied out.
pub struct BlockSolution {
    /// D⁻¹.
    pub inverse: Solution,
    /// Nᵀ, and the bits of its longest entry.
    pub transposed: Grid<Integer>,
    pub longest: usize,
}

impl BlockSolution {
    pub fn multiply_out(self, cx: &Context<'_>) -> Result<Solution> {
        let Solution { numerators, denominator, .. } = self.inverse;
        Ok(Solution::new(
            product(numerators.view(), self.transposed.view().transposed(), cx)?,
            denominator,
        ))
    }
}

/// The solutions for `rhs`, which has 2, 4 or 8 rows. `None` on bad luck.
pub fn solve_block(
    system: &System,
    rhs: &IntegerMatrix<'_>,
    determinant_bits: usize,
    cx: &Context<'_>,
) -> Result<Option<BlockSolution>> {
    match rhs.rows() {
        2 => lift::<2, 4>(system, rhs, determinant_bits, cx),
        4 => lift::<4, 8>(system, rhs, determinant_bits, cx),
        _ => lift::<8, 16>(system, rhs, determinant_bits, cx),
    }
}

fn lift<const SIDE: usize, const RANK: usize>(
    system: &System,
    rhs: &IntegerMatrix<'_>,
    determinant_bits: usize,
    cx: &Context<'_>,
) -> Result<Option<BlockSolution>> {
    assert!(rhs.rows() == SIDE && rhs.bits() <= system.rhs_bits);
    let (size, radix, width) = (system.size, &system.radix, system.radix.weights.len());
    let count = width * SIDE * size;
    let weights = cx.grid(SIDE, size, |_, _| f64::from(cx.random() as i8))?;
    let (mut residual, mut lattice) = (system.start(rhs, cx)?, Approximants::<SIDE, RANK>::new());
    let mut needed = None;
    let expected = system.steps_for(2 * determinant_bits / SIDE + 100);
    let mut digits = cx.buffer(count * expected)?;
    // Hadamard's bound for the numerators, and as much again.
    let most = system.steps_for(2 * (size * system.norm_bits + rhs.bits() + 100));
    while needed.is_none_or(|needed| digits.len() < needed * count) {
        let step = digits.len() / count;
        cx.progress(step, expected)?;
        digits.resize_with((step + 1) * count, f64::default, cx)?;
        let (before, digit) = digits.split_at_mut(step * count);
        // The lattice takes in one digit while the next is computed.
        let last = before.rchunks(count).next().filter(|_| needed.is_none());
        let probe = |last: &[f64], i: usize, j| {
            let coordinates = last.chunks(size).skip(i).step_by(SIDE);
            radix.value(&coordinates.map(|row| dot(row, weights.row(j))).collect::<Vec<_>>())
        };
        let (progress, stepped) = cx.beside(
            || {
                last.map(|last| {
                    lattice.push(&from_fn(|i| from_fn(|j| probe(last, i, j))), &radix.primes)
                })
            },
            || system.step(&mut residual, BlockMut::new(digit, width, SIDE * size), cx),
        );
        stepped?;
        match progress {
            Some(Progress::Found) => {
                needed =
                    Some(system.steps_for(lattice.bits() + system.norm_bits.max(rhs.bits()) + 64))
            }
            Some(Progress::Open) if step < most => {}
            Some(_) => return Ok(None),
            None => {}
        }
    }
    let (steps, d) = (needed.unwrap_or(0), lattice.denominators(cx)?);
    let (reducer, rows) = (Reducer::new(radix.power(steps)), steps * width * SIDE);
    let multiples = |d: &Integer, cx: &Context<'_>| radix.table(steps, d, reducer.modulus(), cx);
    let table =
        cx.fork(SIDE * rows * (60 + steps * width), d.cells().iter().collect(), multiples)?;
    let mut n = combine(
        (Block::new(&digits[..steps * count], rows, size).transposed(), radix.coordinate_bits),
        &cx.grid(rows, SIDE, |row, i| &table[i * SIDE + row % SIDE][row / SIDE])?,
        |x| reducer.center(x),
        cx,
    )?;
    let right_bits = lattice.bits() + rhs.bits() + sum_bits(SIDE);
    let Some(missed) = complete(system, n.cells_mut(), right_bits, steps, cx)? else {
        return Ok(None);
    };
    let longest = n.cells().iter().map(bits).max().unwrap_or(0);
    let solution = |(numerators, denominator)| BlockSolution {
        inverse: Solution::new(numerators, denominator * missed),
        transposed: n,
        longest,
    };
    Ok(inverse(d, cx)?.map(solution))
}

/// The inverse over its least positive denominator, by Bareiss's elimination in place.
fn inverse(mut d: Grid<Integer>, cx: &Context<'_>) -> Result<Option<(Grid<Integer>, Integer)>> {
    let (side, mut previous, mut swaps) = (d.rows(), Integer::from(1), Vec::new());
    for k in 0..side {
        let Some(place) = (k..side).find(|&i| d[(i, k)] != 0) else { return Ok(None) };
        d.swap_rows(k, place);
        swaps.push((k, place));
        let pivot = std::mem::replace(&mut d[(k, k)], previous.clone());
        let (top, each) = (d.row(k).to_vec(), multiplication_time(bits(&pivot), bits(&pivot)));
        let rows = d.cells_mut().chunks_mut(side).enumerate().filter(|&(i, _)| i != k);
        cx.for_each(4 * side * side * each, rows, |(_, row)| {
            let factor = std::mem::take(&mut row[k]);
            for (x, y) in row.iter_mut().zip(&top) {
                *x *= &pivot;
                *x -= &factor * y;
                x.div_exact_mut(&previous);
            }
        })?;
        previous = pivot;
    }
    for (k, place) in swaps.into_iter().rev() {
        d.cells_mut().chunks_mut(side).for_each(|row| row.swap(k, place));
    }
    let common = content(previous.clone().abs(), d.cells(), cx)? * previous.cmp0() as i32;
    Ok(Some((d.mapped(|x| x.div_exact_ref(&common).into(), cx)?, previous.div_exact(&common))))
}
