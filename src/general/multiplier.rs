//! The right Smith multiplier V and its inverse, from a massager.
//!
//! V must be unimodular with column i a multiple of sᵢ after A. Adding to a massager column another
//! element of the group, of no larger order, keeps that. So the massager is brought to unit
//! triangular shape, with a few small changes of coordinates where no entry is a unit, and unit
//! vectors fill it up. Each entry of the triangle is reduced below sⱼ/sᵢ. Those ratios telescope in
//! its inverse, which would otherwise have products of all the factors.

use crate::group::Group;
use crate::integer::{claim_limbs, claim_scratch, product};
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::runtime::options::Phase;
use crate::zmod::{BigModulus, Ring, Vector, gcd_combination};
use rug::Integer;

/// A basis of the group, largest order first. Column i has 1 in its slot, and 0 in earlier slots.
struct Triangle {
    columns: Vec<Vector>,
    slots: Buffer<usize>,
    /// A coordinate, and another of which it has gained this multiple.
    changes: Buffer<(usize, usize, Integer)>,
}

/// V and V⁻¹, for the invariant factors in increasing order.
pub fn right_multiplier(massager: Group, cx: &Context<'_>) -> Result<[Grid<Integer>; 2]> {
    cx.enter(Phase::Output)?;
    let (n, _scratch) = (massager.size(), claim_scratch(2 * bits(&massager.factor(0)), 0, cx)?);
    let mut triangle = Triangle::new(massager.into_columns(cx)?, cx)?;
    triangle.reduce(cx)?;
    let Triangle { columns, slots, changes } = triangle;
    // With its rows in this order, V is [I M; 0 T] for an upper triangular T.
    let (mut is_slot, free) = (cx.filled(n, false)?, n - slots.len());
    slots.iter().for_each(|&slot| is_slot[slot] = true);
    let order = cx.collect((0..n).filter(|&i| !is_slot[i]).chain(slots.into_iter().rev()))?;
    let mut v = Grid::identity(n, cx)?;
    for (j, w) in (free..n).rev().zip(columns) {
        v.hold(claim_limbs(j, bits(w.modulus()), cx)?);
        (0..j).for_each(|i| v[(i, j)] = w.get(order[i]).div_rem_round(w.modulus().clone()).1);
        cx.poll()?;
    }
    let mut inverse = invert(&v, free, cx)?;
    let mut places = cx.zeroed(n)?;
    order.iter().enumerate().for_each(|(place, &i)| places[i] = place);
    let (mut v, mut columns) =
        (v.move_rows(&places, cx)?, inverse.moved(n, n, |j, i| (i, places[j]), cx)?);
    for (slot, other, factor) in changes.into_iter().rev() {
        v.subtract_row(slot, &factor, other, cx)?;
        columns.subtract_row(other, &-factor, slot, cx)?;
    }
    Ok([v, columns.transpose(cx)?])
}

impl Triangle {
    fn new(mut columns: Vec<Vector>, cx: &Context<'_>) -> Result<Self> {
        let (mut slots, mut changes) = (cx.buffer(columns.len())?, cx.buffer(0)?);
        for i in 0..columns.len() {
            cx.progress(i, 2 * columns.len())?;
            let entries = columns[i].to_integers(cx)?;
            let pivot = gcd_combination(&BigModulus::new(columns[i].modulus()), &entries)
                .expect("the order is above 1");
            for (other, factor) in pivot.others {
                columns
                    .iter_mut()
                    .for_each(|w| w.set(pivot.slot, w.get(pivot.slot) + w.get(other) * &factor));
                changes.push((pivot.slot, other, factor), cx)?;
            }
            slots.push_reserved(pivot.slot);
            let (own, later) = columns[i..].split_first_mut().expect("in range");
            own.scale(&pivot.inverse, cx)?;
            let mut reduced = own.copy(cx)?;
            for w in later.iter_mut().filter(|w| w.get(pivot.slot) != 0) {
                if reduced.modulus() != w.modulus() {
                    reduced = reduced.into_modulus(w.modulus(), cx)?;
                }
                w.add_multiple(&-w.get(pivot.slot), &reduced, cx)?;
                cx.poll()?;
            }
        }
        Ok(Self { columns, slots, changes })
    }

    /// Brings the entry of column j in a later slot i to at most sⱼ/(2·sᵢ) in size.
    fn reduce(&mut self, cx: &Context<'_>) -> Result<()> {
        let count = self.columns.len();
        for (i, &slot) in self.slots.iter().enumerate() {
            cx.progress(count + i, 2 * count)?;
            let (earlier, own) = self.columns.split_at_mut(i);
            let mut raised = own[0].copy(cx)?;
            for w in earlier.iter_mut().rev() {
                let ratio = Integer::from(w.modulus().div_exact_ref(own[0].modulus()));
                let (multiple, _) = w.get(slot).div_rem_round(ratio);
                if !multiple.is_divisible(own[0].modulus()) {
                    if raised.modulus() != w.modulus() {
                        raised = raised.over(w.modulus(), cx)?;
                    }
                    w.add_multiple(&-multiple, &raised, cx)?;
                }
                cx.poll()?;
            }
        }
        Ok(())
    }
}

/// The inverse of [I M; 0 T], with `free` rows in I: it is [I −M·T⁻¹; 0 T⁻¹].
fn invert(v: &Grid<Integer>, free: usize, cx: &Context<'_>) -> Result<Grid<Integer>> {
    let (n, count) = (v.rows(), v.rows() - free);
    let mut lower = Grid::identity(count, cx)?;
    for i in (0..count).rev() {
        for j in (i + 1..count).filter(|&j| v[(free + i, free + j)] != 0) {
            lower.subtract_row(i, &v[(free + i, free + j)], j, cx)?;
        }
    }
    let upper = product(v.view().row_range(0..free).col_range(free..n), lower.view(), cx)?;
    let mut inverse = Grid::identity(n, cx)?;
    for (part, top, sign) in [(upper, 0, -1), (lower, free, 1)] {
        let mut cells = part.into_buffer();
        inverse.hold(cells.release_pointed_to(cells.len()));
        for (k, x) in cells.into_iter().enumerate() {
            inverse[(top + k / count, free + k % count)] = x * sign;
        }
    }
    Ok(inverse)
}
