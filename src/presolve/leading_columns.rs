//! A matrix with far more columns than its rank. The leading ones nearly always hold all the pivots,
//! so only they are eliminated, and the others are multiplied by the transform.
//!
//! They hold all the pivots exactly if their kernel annihilates the other columns. Then both matrices
//! have one kernel and one canonical transform. Otherwise the strategy declines.

use crate::integer::{add_product, claim_scratch, sum_bits, sums_to_zero};
use crate::matrix::answers::Transform;
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::matrix::support::{lead, nonzeros};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::strategy::{self, Attempt, Outcome, done};
use rug::Integer;

/// `width` is the number of leading columns.
pub fn kernel<'a>(
    a: DenseView<'a>,
    width: usize,
    cx: &'a Context<'a>,
) -> Attempt<'a, Grid<Integer>> {
    may_hold_the_rank(a, width)?.then(move |()| {
        strategy::kernel(a.col_range(0..width), move |kernel: Grid<Integer>| {
            let rest = a.col_range(width..a.cols());
            Ok(annihilates(kernel.view(), rest, cx)?.then_some(kernel).into())
        })
    })
}

pub fn transform<'a>(
    a: DenseView<'a>,
    width: usize,
    cx: &'a Context<'a>,
) -> Attempt<'a, Transform> {
    may_hold_the_rank(a, width)?.then(move |()| extended_transform(a, width, cx))
}

/// It declines if a corner already shows that the rank is above the width.
fn may_hold_the_rank(a: DenseView<'_>, width: usize) -> Attempt<'_, ()> {
    if width >= a.cols() {
        return Ok(Outcome::Declined);
    } else if width >= a.rows() {
        return done(());
    }
    let corner = a.row_range(0..width + 1).col_range(0..width + 1);
    strategy::rank(corner, move |rank| Ok((rank <= width).then_some(()).into()))
}

fn extended_transform<'a>(
    a: DenseView<'a>,
    width: usize,
    cx: &'a Context<'a>,
) -> Attempt<'a, Transform> {
    let (m, n) = (a.rows(), a.cols());
    strategy::transform(a.col_range(0..width), move |Transform { form, unimodular, rank }| {
        let (u, rest) = (unimodular.view(), a.col_range(width..n));
        if !annihilates(u.row_range(rank..m), rest, cx)? {
            return Ok(Outcome::Declined);
        }
        let (mut leading, mut form) = (form.into_buffer(), cx.zeros(m, n)?);
        form.hold(leading.release_pointed_to(leading.len()));
        for (i, row) in leading.chunks_mut(width).take(rank).enumerate() {
            form.row_mut(i)[..width].swap_with_slice(row);
        }
        add_product((&mut form.cells_mut()[..rank * n], n, width), u.row_range(0..rank), rest, cx)?;
        form.claim_more(form.view().row_range(0..rank).col_range(width..n).limb_bytes(), cx)?;
        done(Transform { form, unimodular, rank })
    })
}

pub fn hermite<'a>(a: DenseView<'a>, width: usize, cx: &'a Context<'a>) -> Attempt<'a, Echelon> {
    transform(a, width, cx)?.then(move |Transform { form, rank, .. }| {
        let pivots = cx.list((0..rank).filter_map(|i| lead(form.view(), i)))?;
        done(Echelon { rows: form, pivots })
    })
}

/// A row of a Hermite basis of the kernel has few entries beyond the rank.
fn annihilates(kernel: DenseView, rest: DenseView, cx: &Context) -> Result<bool> {
    if kernel.rows() == 0 {
        return Ok(true);
    }
    let longest = (0..rest.rows()).filter_map(|i| rest.row(i).map(bits).max()).max().unwrap_or(0);
    let (mut terms, mut sum) = (cx.buffer(kernel.cols())?, Integer::new());
    for i in 0..kernel.rows() {
        terms.clear();
        terms.extend_reserved(nonzeros(kernel, i, 0));
        let factor = terms.iter().map(|(_, x)| bits(x)).max().unwrap_or(0);
        let bound = factor + longest + sum_bits(terms.len());
        let _scratch = claim_scratch(bound, 0, cx)?;
        for j in 0..rest.cols() {
            if !sums_to_zero(terms.iter().map(|&(k, x)| (x, rest.entry(k, j))), bound, &mut sum) {
                return Ok(false);
            }
            cx.poll()?;
        }
    }
    Ok(true)
}
