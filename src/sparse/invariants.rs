//! Invariant factors, rank and determinant: what the pivots give, joined with what the core gives.

use super::blocks::{self, Block};
use super::convert::{Compact, Triplets};
use super::coordinates::{Coordinates, Wanted};
use super::elimination::{Elimination, MostCore};
use super::number::{Number, content};
use super::rows::{Row, Rows};
use crate::group::chain;
use crate::matrix::gmp::bits;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Buffer, limb_bytes, scratch_bytes};
use crate::strategy::{self, Attempt, Outcome, done};
use rug::Integer;

/// The nonzero invariant factors, smallest first.
pub fn invariant_factors<'a>(
    a: MatrixView,
    most_core: MostCore,
    cx: &'a Context,
) -> Attempt<'a, Vec<Integer>> {
    let Compact { mut rows, col_places, .. } = Triplets::new(a, cx)?.tall(cx)?;
    let (common, cols) = (content(rows.iter().flat_map(Row::values)), col_places.len());
    if !common.is_unit() {
        rows.change_all(|row| row.divide(&common), cx)?;
    }
    let finish = move |(rank, diagonal): (usize, Vec<Integer>)| {
        let _result = cx.claim(rank as u64 * (16 + limb_bytes(common.bits() as u64)))?;
        let common = Integer::from(common);
        let mut factors = vec![common.clone(); rank - diagonal.len()];
        factors
            .extend(chain::of_diagonal(diagonal, cx)?.into_iter().map(|factor| factor * &common));
        done(factors)
    };
    let Some((all, tall)) = Elimination::run_within(rows, cols, most_core, cx)? else {
        return Ok(Outcome::Declined);
    };
    if tall.is_some() {
        return Coordinates::of(all, tall, Wanted::All, cx)?.then(move |(_, found)| {
            finish((cols - found.free.len(), found.orders.into_iter().map(Integer::from).collect()))
        });
    }
    let (ones, blocks) = (all.steps.pivots.len(), blocks::split(all.rows, all.steps.cols(), cx)?);
    let diagonal: Vec<Integer> =
        all.diagonal.iter().flat_map(Row::values).map(|x| x.abs().into()).collect();
    let add = move |mut diagonal: Vec<Integer>, mut block: Block| {
        strategy::invariant_factors(block.take_dense(cx)?, move |factors| {
            diagonal.extend(factors);
            done(diagonal)
        })
    };
    blocks::fold(blocks.into_iter(), diagonal, add)?
        .then(move |diagonal| finish((ones + diagonal.len(), diagonal)))
}

/// The rank.
pub fn rank<'a>(a: MatrixView, most_core: MostCore, cx: &'a Context) -> Attempt<'a, usize> {
    let Compact { mut rows, col_places, .. } = Triplets::new(a, cx)?.tall(cx)?;
    let cols = col_places.len();
    remove_contents(&mut rows, cols, cx)?;
    let Some((all, tall)) = Elimination::run_within(rows, cols, most_core, cx)? else {
        return Ok(Outcome::Declined);
    };
    if tall.is_some() {
        return Coordinates::of(all, tall, Wanted::Free, cx)?
            .then(move |(_, found)| done(cols - found.free.len()));
    }
    let add = move |rank: usize, mut block: Block| {
        strategy::rank(block.take_dense(cx)?, move |more| done(rank + more))
    };
    let pivots = all.fill().pivots;
    blocks::fold(blocks::split(all.rows, all.steps.cols(), cx)?.into_iter(), pivots, add)
}

/// The determinant of a square matrix. All operations have determinant 1, and a row is dropped
/// only if it depends on the others.
pub fn determinant<'a>(
    a: MatrixView,
    most_core: MostCore,
    cx: &'a Context,
) -> Attempt<'a, Integer> {
    let (n, Compact { mut rows, col_places, .. }) = (a.rows(), Triplets::new(a, cx)?.compact(cx)?);
    if rows.len() < n || col_places.len() < n {
        return done(Integer::new());
    }
    let mut factors = remove_contents(&mut rows, n, cx)?;
    let Some((all, tall)) = Elimination::run_within(rows, n, most_core, cx)? else {
        return Ok(Outcome::Declined);
    };
    if tall.is_some() || all.fill().pivots + all.rows.len() < n {
        return done(Integer::new());
    }
    let Elimination { steps, diagonal, rows, .. } = all;
    let blocks = blocks::split(rows, steps.cols(), cx)?;
    if blocks.iter().any(|block| block.rows.len() != block.cols.len()) {
        return done(Integer::new());
    }
    // The column that each row has on the diagonal.
    let (mut partners, mut is_negative) = (cx.zeroed::<u32>(n)?, false);
    for pivot in &steps.pivots {
        partners[pivot.row as usize] = pivot.col;
        is_negative ^= pivot.is_negative;
    }
    let of_blocks =
        blocks.iter().flat_map(|block| block.rows.iter().zip(block.cols.iter().copied()));
    for (row, col) in diagonal.iter().map(|row| (row, row.entries[0].col)).chain(of_blocks) {
        partners[row.id as usize] = steps.origin(col);
    }
    is_negative ^= is_odd(&mut partners);
    factors.extend(diagonal.iter().flat_map(Row::values).cloned(), cx)?;
    let add = move |mut factors: Buffer<Number>, mut block: Block| {
        strategy::determinant(block.take_dense(cx)?, move |determinant| {
            factors.claim_more(limb_bytes(bits(&determinant) as u64), cx)?;
            factors.push(determinant.into(), cx)?;
            done(factors)
        })
    };
    blocks::fold(blocks.into_iter(), factors, add)?.then(move |factors| {
        let _scratch = cx.claim(scratch_bytes(factors.iter().map(|x| x.bits() as u64).sum()))?;
        let size = product(&factors, cx)?;
        done(if is_negative { -size } else { size }.into())
    })
}

/// Divides each row, and then each column, by the gcd of its entries. Gives those above 1.
fn remove_contents(rows: &mut Rows, cols: usize, cx: &Context) -> Result<Buffer<Number>> {
    let (mut contents, mut of_cols) = (Buffer::default(), cx.filled(cols, Number::default())?);
    for i in 0..rows.len() {
        let common = content(rows[i].values());
        if !common.is_unit() {
            rows.change(i, |row| row.divide(&common), cx)?;
            contents.push(common, cx)?;
            cx.poll()?;
        }
        for entry in &rows[i].entries {
            let common = &mut of_cols[entry.col as usize];
            if !common.is_unit() {
                *common = entry.value.gcd(common);
            }
        }
    }
    if !of_cols.iter().all(Number::is_unit) {
        let divide = |row: &mut Row| {
            row.entries
                .iter_mut()
                .for_each(|entry| entry.value = entry.value.quotient(&of_cols[entry.col as usize]));
        };
        rows.change_all(divide, cx)?;
        contents.extend(of_cols.into_iter().filter(|common| !common.is_unit()), cx)?;
    }
    Ok(contents)
}

/// Whether the permutation is odd. It is sorted on the way.
fn is_odd(permutation: &mut [u32]) -> bool {
    let mut is_odd = false;
    for i in 0..permutation.len() {
        while permutation[i] as usize != i {
            permutation.swap(i, permutation[i] as usize);
            is_odd = !is_odd;
        }
    }
    is_odd
}

fn product(factors: &[Number], cx: &Context) -> Result<Number> {
    if factors.len() < 2 {
        return Ok(factors.first().cloned().unwrap_or(Number::ONE));
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    let (left, right) = (product(left, cx)?, product(right, cx)?);
    cx.poll()?;
    Ok(left.times(&right))
}
