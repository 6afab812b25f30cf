//! Four right-hand sides at once, in a quarter of the steps that one takes alone.
//!
//! A single solution has a denominator as long as det A, and needs twice that precision. Four have
//! a *matrix* denominator: D·X = N with entries a quarter as long, found at half the precision of
//! det A. The arithmetic is the same, but a step is one pass over A and its inverse, and for a large
//! matrix those passes are what takes the time. N is proven by its size, as in [`super::solve`].

use super::approximants::{Approximants, Progress, SIDE};
use super::solve::{Solution, complete, dot};
use super::system::System;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::gmp::bits;
use crate::base::grid::Grid;
use crate::integer::{Exact, Reducer, combine, product};
use crate::kernel::{Block, BlockMut};
use rug::Integer;
use std::array::from_fn;

/// If the first solution generates all four but for an index of this many bits, it is given alone.
const NEARLY_CYCLIC: usize = 11;

/// The solutions for `rhs`, which has four rows, or just the first if it nearly generates them all
/// modulo the integers. `None` if the method does not apply or has bad luck.
pub fn solve_block(
    system: &System,
    rhs: &Exact<'_>,
    determinant_bits: usize,
    cx: &Context<'_>,
) -> Result<Option<Solution>> {
    assert!(rhs.rows() == SIDE && rhs.bits() <= system.rhs_bits);
    let Some(prime) = system.single_prime() else { return Ok(None) };
    let (size, count) = (system.size, SIDE * system.size);
    let weights = Grid::from_fn(SIDE, size, |_, _| f64::from(cx.random() as i8));
    let (mut residual, mut lattice) = (system.start(rhs, cx)?, Approximants::new(prime));
    let (mut held, mut needed) = (Vec::new(), None);
    let expected = system.steps_for(determinant_bits / 2 + 100);
    let _room = cx.claim((8 * count * expected) as u64)?;
    let mut digits = Vec::with_capacity(count * expected);
    // Hadamard's bound for the numerators, and as much again.
    let most = system.steps_for(2 * (size * system.norm_bits + rhs.bits() + 100));
    while needed.is_none_or(|needed| digits.len() < needed * count) {
        let step = digits.len() / count;
        cx.progress(step, expected)?;
        held.push(cx.claim(if step < expected { 0 } else { 24 * count as u64 })?);
        digits.resize((step + 1) * count, 0.0);
        let digit = &mut digits[step * count..];
        system.step(&mut residual, BlockMut::new(digit, 1, count), cx)?;
        if needed.is_none() {
            match lattice.push(&from_fn(|i| {
                from_fn(|j| dot(&digit[i * size..][..size], weights.row(j)) as i64)
            })) {
                Progress::Found => {
                    needed = Some(
                        system.steps_for(lattice.bits() + system.norm_bits.max(rhs.bits()) + 64),
                    )
                }
                Progress::Open if step < most => {}
                _ => return Ok(None),
            }
        }
    }
    let (steps, d) = (needed.unwrap_or(0), lattice.denominators());
    let reducer = Reducer::new(system.radix.power(steps));
    let _table = cx.claim_matrix(steps * SIDE, SIDE, bits(reducer.modulus()) as u64)?;
    let mut table = Grid::from_fn(SIDE, SIDE, |j, i| d[i][j].clone());
    for before in 0..(steps - 1) * SIDE {
        let mut row: [Integer; SIDE] = from_fn(|i| (&table[(before, i)] * prime.get()).into());
        row.iter_mut().for_each(|x| reducer.center(x));
        table.push_row(row);
    }
    let coordinates = (
        Block::new(&digits[..steps * count], steps * SIDE, size).transposed(),
        system.radix.coordinate_bits,
    );
    let mut n = combine(
        coordinates,
        &Grid::from_fn(table.rows(), SIDE, |i, j| &table[(i, j)]),
        |x| reducer.center(x),
        cx,
    )?;
    // An entry of D·rhs is a sum of four products.
    let Some(missed) = complete(system, n.cells_mut(), lattice.bits() + rhs.bits() + 2, steps, cx)?
    else {
        return Ok(None);
    };
    let Some((inverse, denominator)) = inverse(&d) else { return Ok(None) };
    Ok(Some(Solution {
        numerators: product(inverse.view(), n.view().transposed(), cx)?,
        denominator: denominator * missed,
    }))
}

/// The rows of D⁻¹ that are wanted, over their least positive denominator.
fn inverse(d: &[[Integer; SIDE]; SIDE]) -> Option<(Grid<Integer>, Integer)> {
    // With the other rows and columns in cyclic order, a minor of order 3 keeps its sign.
    let cofactor = |i: usize, j: usize| {
        let at = |row: usize, col: usize| &d[(i + 1 + row) % SIDE][(j + 1 + col % 3) % SIDE];
        let term = |c| {
            (Integer::from(at(1, c + 1) * at(2, c + 2)) - at(1, c + 2) * at(2, c + 1)) * at(0, c)
        };
        (0..3).map(term).sum::<Integer>() * if (i + j).is_multiple_of(2) { 1 } else { -1 }
    };
    let mut adjugate = Grid::from_fn(SIDE, SIDE, |i, j| cofactor(j, i));
    let determinant: Integer = (0..SIDE).map(|j| Integer::from(&d[0][j] * &adjugate[(j, 0)])).sum();
    let content =
        |entries: &[Integer]| entries.iter().fold(determinant.clone(), |gcd, x| gcd.gcd(x));
    let mut common = content(adjugate.row(0));
    if bits(&common) <= NEARLY_CYCLIC {
        adjugate.resize_rows(1);
    } else {
        common = content(adjugate.cells());
    }
    common *= determinant.cmp0() as i32;
    (common != 0).then(|| {
        (adjugate.map(|x| x.div_exact_ref(&common).into()), determinant.div_exact(&common))
    })
}
