//! Half of the rows first, where that flattens most of the profile in an eighth of the time for each bit.
//!
//! In a knapsack lattice or a kernel, any rows carry nearly all of the determinant. The *first half* spreads
//! it over its vectors, and size reduction makes the other rows as short as those.
//!
//! The dual of such a lattice has a few very short Gram–Schmidt vectors at its end, as in a hidden number
//! problem or a simultaneous approximation. There the *last half* is reduced, projected away from the first.
//! A triangular basis gives that projection for nothing: it is the lower right quarter.

use super::history::History;
use super::{precise, size_reduce};
use crate::integer::{gather, product};
use crate::matrix::answers::Reduced;
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::strategy::{self, Attempt, Outcome, done};
use rug::Integer;

/// A half must gain more than this many bits, which is what one round on all rows gains.
const LEAST_GAIN: usize = 30;

/// It declines if reduction hardly shortens the first half.
pub fn by_first_half<'a>(
    a: DenseView<'a>,
    with_transform: bool,
    cx: &'a Context<'a>,
) -> Attempt<'a, Reduced> {
    let (m, half) = (a.rows(), a.rows() / 2);
    if half == 0 {
        return Ok(Outcome::Declined);
    }
    strategy::lll(a.row_range(0..half), with_transform, move |Reduced { mut basis, transform }| {
        let longest = |m: DenseView<'_>| m.entries().map(bits).max().unwrap_or(0);
        if longest(a.row_range(0..half)) <= longest(basis.view()) + LEAST_GAIN {
            return Ok(Outcome::Declined);
        }
        let (rank, mut rest) = (basis.rows(), a.row_range(half..m).copy(cx)?);
        let factors = size_reduce(&mut rest, basis.view(), cx)?;
        basis.put_rows(half, rest, cx)?;
        let Some(top) = transform else {
            return done(super::reduce_after(basis.view(), None, cx)?);
        };
        let corner = product(factors.view(), top.view().row_range(0..rank), cx)?;
        let start = identity_with([(0, 0, top), (half, 0, corner)], m, cx)?;
        done(super::reduce_after(basis.view(), Some(History::new(start)), cx)?)
    })
}

/// It declines unless the rows and columns have an order in which the matrix is triangular, and the first
/// half has no entry larger than the diagonal one of its column, which could make size reduction swell.
pub fn by_last_half<'a>(
    a: DenseView<'a>,
    with_transform: bool,
    cx: &'a Context<'a>,
) -> Attempt<'a, Reduced> {
    let (n, half) = (a.rows(), a.rows() / 2);
    let Some(diagonal) = triangular_order(a, cx)?.filter(|_| half > 0) else {
        return Ok(Outcome::Declined);
    };
    let quarter = move |top: usize, left: usize, diagonal: &[(usize, usize)]| {
        let [rows, cols] = [top, left].map(|first| if first == 0 { half } else { n - half });
        gather(rows, cols, |i, j| a.entry(diagonal[top + i].0, diagonal[left + j].1), cx)
    };
    let first = quarter(0, 0, &diagonal)?;
    if first.view().nonzeros().any(|(_, j, x)| x.cmp_abs(&first[(j, j)]).is_gt()) {
        return Ok(Outcome::Declined);
    }
    strategy::lll(quarter(half, half, &diagonal)?, true, move |Reduced { basis, transform }| {
        let last = transform.expect("it was asked for");
        let mut corner = product(last.view(), quarter(half, 0, &diagonal)?.view(), cx)?;
        let multiples = precise::size_reduce(&mut corner, &first, cx)?;
        // Column k goes back to the row or the column of place k of the diagonal.
        let put_back = |mut grid: Grid<Integer>, index: fn(&(usize, usize)) -> usize| {
            let places = cx.order_by(n, &|k, l| index(&diagonal[k]).cmp(&index(&diagonal[l])))?;
            grid.moved(n, n, |i, j| (i, places[j]), cx)
        };
        let rows = identity_with([(0, 0, first), (half, 0, corner), (half, half, basis)], n, cx)?;
        let start = identity_with([(half, 0, multiples), (half, half, last)], n, cx)?;
        let history = with_transform.then_some(History::new(put_back(start, |place| place.0)?));
        done(super::reduce_after(put_back(rows, |place| place.1)?.view(), history, cx)?)
    })
}

#[derive(Clone, Copy, PartialEq)]
pub enum Half {
    First,
    Last,
}

/// Whether reducing this half may remove most of the fall of the profile. The diagonal of a triangular
/// matrix tells. For any other matrix, only the first half is worth a try.
pub fn may_flatten(a: DenseView<'_>, half: Half, cx: &Context<'_>) -> Result<bool> {
    let Some(diagonal) = triangular_order(a, cx)? else { return Ok(half == Half::First) };
    let mut heights = cx.collect(diagonal.iter().map(|&(i, j)| bits(a.entry(i, j))))?;
    let fall = |heights: &[usize]| {
        let step = |(top, fall): (usize, usize), &x| (top.max(x), fall.max(top.saturating_sub(x)));
        heights.iter().fold((0, 0), step).1
    };
    let (before, (first, last)) = (fall(&heights), heights.split_at_mut(a.rows() / 2));
    let part = if half == Half::First { first } else { last };
    part.fill(part.iter().sum::<usize>() / part.len().max(1));
    Ok(before > 3 * fall(&heights) + LEAST_GAIN)
}

/// The places of a diagonal without zeros, in an order that makes a square matrix lower triangular.
fn triangular_order(a: DenseView<'_>, cx: &Context<'_>) -> Result<Option<Buffer<(usize, usize)>>> {
    let n = a.rows();
    if a.cols() != n {
        return Ok(None);
    }
    // A row is ready when it has one nonzero outside the columns that are taken.
    let mut counts = cx.collect((0..n).map(|i| a.row(i).filter(|x| **x != 0).count()))?;
    let mut ready = cx.collect((0..n).filter(|&i| counts[i] == 1))?;
    let (mut is_taken, mut diagonal) = (cx.filled(n, false)?, cx.buffer(n)?);
    while let Some(&i) = ready.get(diagonal.len()) {
        let Some(j) = (0..n).find(|&j| !is_taken[j] && *a.entry(i, j) != 0) else { break };
        is_taken[j] = true;
        diagonal.push_reserved((i, j));
        for k in (0..n).filter(|&k| *a.entry(k, j) != 0) {
            counts[k] -= 1;
            if counts[k] == 1 {
                ready.push(k, cx)?;
            }
        }
        cx.poll()?;
    }
    Ok((diagonal.len() == n).then_some(diagonal))
}

/// The identity of order `n`, overwritten by blocks, each with its first row and column.
fn identity_with(
    blocks: impl IntoIterator<Item = (usize, usize, Grid<Integer>)>,
    n: usize,
    cx: &Context<'_>,
) -> Result<Grid<Integer>> {
    let mut all = Grid::identity(n, cx)?;
    for (top, left, mut block) in blocks {
        all.claim_more(block.view().limb_bytes(), cx)?;
        for i in 0..block.rows() {
            all.row_mut(top + i)[left..left + block.cols()].swap_with_slice(block.row_mut(i));
        }
    }
    Ok(all)
}
