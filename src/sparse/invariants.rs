//! Invariant factors, rank and determinant: what the pivots give, joined with what the core gives.

use super::blocks::{self, Block};
use super::convert::{Compact, Triplets, push_sizes};
use super::coordinates::{Coordinates, Wanted};
use super::elimination::MostCore;
use super::modular;
use super::origin::Trace;
use super::ring::Ring;
use super::rows::{Row, Rows};
use super::state::Elimination;
use super::survey::Survey;
use crate::integer::{Int, divisibility_chain};
use crate::matrix::gmp::bits;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Buffer, limb_bytes};
use crate::strategy::{self, Attempt, Outcome, done};
use crate::zmod::Primes;
use rug::Integer;

/// The nonzero invariant factors, smallest first.
pub fn invariant_factors<'a>(
    a: MatrixView,
    most_core: MostCore,
    cx: &'a Context,
) -> Attempt<'a, Vec<Integer>> {
    factors_in(a, &Ring::INTEGERS, most_core, cx)
}

/// The invariant factors that are not zero in the ring, smallest first. Modulo N, they divide N.
pub fn factors_in<'a>(
    a: MatrixView,
    ring: &Ring,
    most_core: MostCore,
    cx: &'a Context,
) -> Attempt<'a, Vec<Integer>> {
    let Compact { mut rows, col_places, .. } =
        Triplets::new(a, cx)?.over(ring, &[], cx)?.tall(cx)?;
    if rows.is_empty() {
        return done(Vec::new());
    }
    // The factors of g·B modulo N are g times those of B modulo N/g.
    let common = ring.divisor(&Int::content(rows.iter().flat_map(Row::values), cx)?, cx)?;
    let ring = ring.order(&common, cx)?.map_or(Ring::INTEGERS, Ring::modulo);
    rows.iter_mut().try_for_each(|row| row.divide(&common, cx))?;
    let Some((all, tall)) = Elimination::run_within(rows, col_places.len(), &ring, most_core, cx)?
    else {
        return Ok(Outcome::Declined);
    };
    diagonal(all, tall, cx)?.then(move |(ones, mut diagonal): (usize, Buffer<Integer>)| {
        let _limbs = diagonal.release_pointed_to(diagonal.len());
        let chain = divisibility_chain(diagonal.into_vec(), cx)?;
        let mut factors = cx.buffer(ones + chain.len())?;
        push_sizes(std::iter::repeat_n(&common, ones), &mut factors, cx)?;
        for factor in &chain {
            let factor = Int::new(factor, cx)?;
            if Some(&factor) != ring.modulus() {
                push_sizes([&factor.times(&common, cx)?], &mut factors, cx)?;
            }
        }
        done(factors.into_vec())
    })
}

/// A diagonal matrix that is equivalent to the eliminated one: a number of ones, and its other
/// nonzero entries, which are positive.
fn diagonal<'a>(
    mut all: Elimination,
    tall: Option<Survey>,
    cx: &'a Context,
) -> Attempt<'a, (usize, Buffer<Integer>)> {
    if tall.is_some() {
        return Coordinates::of(all, tall, Wanted::All, cx)?.then(move |(steps, found)| {
            done((steps.given() - found.free.len() - found.orders.len(), found.torsion_orders(cx)?))
        });
    }
    let trace = all.take_trace(cx)?;
    let (Elimination { steps, diagonal: alone, rows, .. }, mut diagonal) = (all, Buffer::default());
    for value in alone.iter().flat_map(Row::values) {
        push_sizes([&steps.ring.divisor(value, cx)?], &mut diagonal, cx)?;
    }
    let (ones, blocks, ring) =
        (steps.pivots.len(), blocks::split(rows, steps.cols(), cx)?, steps.ring);
    let add = move |mut diagonal: Buffer<Integer>, mut block: Block| {
        let append = move |factors: Vec<Integer>| {
            diagonal.claim_more(factors.iter().map(|x| limb_bytes(bits(x) as u64)).sum(), cx)?;
            diagonal.extend(factors, cx).and_then(|()| done(diagonal))
        };
        match ring.is_modular() {
            true => append(modular::blocks::invariant_factors(block, &ring, cx)?),
            false => strategy::invariant_factors(trace.take_reordered(&mut block, cx)?, append),
        }
    };
    blocks::fold(blocks.into_iter(), diagonal, add)?.then(move |diagonal| done((ones, diagonal)))
}

/// The rank, if it is the number of nonzero rows or of nonzero columns, and stays so modulo a
/// random prime.
pub fn full_rank<'a>(a: MatrixView, cx: &'a Context) -> Attempt<'a, usize> {
    let most = Triplets::new(a, cx)?.tall(cx)?.col_places.len();
    cx.use_floats();
    let ring = Ring::modulo(Int::from_word(Primes::default().draw(cx)?.get().into()));
    factors_in(a, &ring, MostCore::ANY, cx)?
        .then(move |factors| Ok((factors.len() == most).then_some(most).into()))
}

/// The rank.
pub fn rank<'a>(a: MatrixView, most_core: MostCore, cx: &'a Context) -> Attempt<'a, usize> {
    let Compact { mut rows, col_places, .. } = Triplets::new(a, cx)?.tall(cx)?;
    let cols = col_places.len();
    remove_contents(&mut rows, cols, cx)?;
    let Some((all, tall)) = Elimination::run_within(rows, cols, &Ring::INTEGERS, most_core, cx)?
    else {
        return Ok(Outcome::Declined);
    };
    if tall.is_some() {
        return Coordinates::of(all, tall, Wanted::Free, cx)?
            .then(move |(_, found)| done(cols - found.free.len()));
    }
    let add = move |rank: usize, mut block: Block| {
        strategy::rank(Trace::default().take_block(&mut block, cx)?, move |more| done(rank + more))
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
    let Some((mut all, tall)) = Elimination::run_within(rows, n, &Ring::INTEGERS, most_core, cx)?
    else {
        return Ok(Outcome::Declined);
    };
    if tall.is_some() || all.fill().pivots + all.rows.len() < n {
        return done(Integer::new());
    }
    let trace = all.take_trace(cx)?;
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
    for (row, col) in diagonal.iter().map(|row| (row, row.lead().col)).chain(of_blocks) {
        partners[row.id as usize] = steps.origin(col);
    }
    is_negative ^= is_odd(&mut partners);
    factors
        .extend(diagonal.into_iter().flat_map(|row| row.entries).map(|entry| entry.value), cx)?;
    let add = move |mut factors: Buffer<Int>, mut block: Block| {
        strategy::determinant(trace.take_block(&mut block, cx)?, move |determinant| {
            factors.push(Int::new(&determinant, cx)?, cx)?;
            done(factors)
        })
    };
    blocks::fold(blocks.into_iter(), factors, add)?.then(move |factors| {
        let size = product(&factors, cx)?;
        let _limbs = cx.claim(size.gmp_bytes())?;
        done(if is_negative { -size } else { size }.to_integer())
    })
}

/// Divides each row, and then each column, by the gcd of its entries. Gives those above 1.
fn remove_contents(rows: &mut Rows, cols: usize, cx: &Context) -> Result<Buffer<Int>> {
    let (mut contents, mut of_cols) =
        (Buffer::default(), cx.collect((0..cols).map(|_| Int::ZERO))?);
    for row in rows.iter_mut() {
        let common = Int::content(row.values(), cx)?;
        row.divide(&common, cx)?;
        if !common.is_one() {
            contents.push(common, cx)?;
        }
        for entry in &row.entries {
            let common = &mut of_cols[entry.col as usize];
            if !common.is_one() {
                *common = entry.value.gcd(common, cx)?;
            }
        }
    }
    if !of_cols.iter().all(Int::is_one) {
        for entry in rows.iter_mut().flat_map(|row| &mut row.entries) {
            entry.value = entry.value.quotient(&of_cols[entry.col as usize], cx)?;
            cx.spend(10)?;
        }
        contents.extend(of_cols.into_iter().filter(|common| !common.is_one()), cx)?;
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

fn product(factors: &[Int], cx: &Context) -> Result<Int> {
    if factors.len() < 2 {
        return factors.first().map_or(Ok(Int::ONE), |factor| factor.copy(cx));
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    product(left, cx)?.times(&product(right, cx)?, cx)
}
