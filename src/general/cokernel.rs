//! A map from Zⁿ onto Zⁿ/L ≅ T × Z^f, for the row lattice L of any matrix.
//!
//! With K the Hermite basis of the right kernel, v ↦ v·Kᵀ is onto Z^f, and vanishes on the vectors
//! whose class is in T. Rows X with a unimodular X·Kᵀ span a complement of T, so A stacked on X has
//! the cokernel T and full column rank. Its massager M gives the other coordinates, as v·M.

use super::row_lattice::{group_if_full_rank, group_of_columns};
use super::traced::Traced;
use crate::group::Group;
use crate::matrix::answers::CokernelMap;
use crate::matrix::dense::DenseView;
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::strategy::{self, Attempt, done};
use rug::Integer;
use rug::ops::RemRoundingAssign;

pub fn by_massager<'a>(traced: Traced<'a>, cx: &'a Context<'a>) -> Attempt<'a, CokernelMap> {
    let a = traced.view;
    let finite = move |group| join(group, &cx.collect(0..a.cols())?, Grid::no_rows(a.cols()), cx);
    if let Some(group) = group_if_full_rank(traced, cx)? {
        return done(finite(group)?);
    }
    strategy::kernel(a.transposed(), move |kernel: Grid<Integer>| {
        if kernel.rows() == 0 {
            return done(finite(group_of_columns(traced, cx)?.1)?);
        }
        strategy::invariant_factors(a, move |mut factors: Vec<Integer>| {
            match factors.pop().filter(|exponent| *exponent != 1) {
                Some(exponent) => with_complement(traced, kernel, exponent, cx),
                None => done(CokernelMap { torsion: Vec::new(), images: kernel.transpose(cx)? }),
            }
        })
    })
}

/// A pivot of 1 is alone in its column of K, so the unit vector there is a row of X, which only
/// deletes that column of A. The few other rows of X solve a system, and count modulo the exponent.
fn with_complement<'a>(
    traced: Traced<'a>,
    kernel: Grid<Integer>,
    exponent: Integer,
    cx: &'a Context<'a>,
) -> Attempt<'a, CokernelMap> {
    let a = traced.view;
    let (mut is_kept, mut others) = (cx.filled(a.cols(), true)?, cx.buffer(0)?);
    for i in 0..kernel.rows() {
        match kernel.row(i).iter().enumerate().find(|(_, x)| **x != 0) {
            Some((j, pivot)) if *pivot == 1 => is_kept[j] = false,
            _ => others.push(i, cx)?,
        }
    }
    let kept = cx.collect((0..a.cols()).filter(|&j| is_kept[j]))?;
    let system = kernel.submatrix(&others, &kept, cx)?.transpose(cx)?;
    let identity = Grid::identity(others.len(), cx)?;
    strategy::solve(system, identity, move |x: Option<Grid<Integer>>| {
        let (x, m, n) = (x.expect("a kernel is saturated"), a.rows(), kept.len());
        let mut stack = cx.empty_grid(m + x.rows() + n, n)?;
        stack.claim_more(a.limb_bytes(), cx)?;
        stack.hold(cx.claim_matrix(x.rows() + 1, n, gmp::bits(&exponent) as u64)?);
        stack.fill(m, |i, j| gmp::copy(a.entry(i, kept[j])), cx)?;
        stack.fill(m + x.rows(), |i, j| (&x[(i - m, j)] % &exponent).into(), cx)?;
        let multiple = |i, j| if i == m + x.rows() + j { exponent.clone() } else { Integer::new() };
        stack.fill(m + x.rows() + n, multiple, cx)?;
        let (_, group) = group_of_columns(traced.copied_into(stack.view(), &kept), cx)?;
        done(join(group, &kept, kernel, cx)?)
    })
}

/// `group` is that of relations which present T on the generators `kept`. The others have no part in it.
fn join(
    group: Group,
    kept: &[usize],
    mut kernel: Grid<Integer>,
    cx: &Context<'_>,
) -> Result<CokernelMap> {
    let (rank, limbs) = (group.rank(), cx.claim(group.bytes().saturating_mul(5))?);
    let mut images = cx.zeros::<Integer>(kernel.cols(), rank + kernel.rows())?;
    images.hold(limbs);
    let mut torsion = cx.buffer(rank)?;
    for (place, column) in group.into_columns(cx)?.into_iter().rev().enumerate() {
        kept.iter().enumerate().for_each(|(k, &j)| images[(j, place)] = column.get(k));
        torsion.push_reserved(column.modulus().clone());
        cx.poll()?;
    }
    for i in 0..kernel.rows() {
        let entries = kernel.row_mut(i).iter_mut().enumerate();
        entries.for_each(|(j, x)| std::mem::swap(&mut images[(j, rank + i)], x));
    }
    Ok(CokernelMap { torsion: torsion.into_vec(), images })
}

/// With U·A·V = S, the map is V without the columns whose factor is 1.
pub fn by_transforms<'a>(a: DenseView<'a>, cx: &'a Context<'a>) -> Attempt<'a, CokernelMap> {
    strategy::smith_transforms(a, false, move |mut smith| {
        let ones = smith.factors.partition_point(|factor| *factor == 1);
        let torsion = smith.factors.split_off(ones);
        let mut images = smith.v.move_part(0..a.cols(), ones..a.cols(), cx)?;
        images.hold(cx.claim_matrix(
            a.cols(),
            torsion.len(),
            torsion.last().map_or(0, gmp::bits) as u64,
        )?);
        for j in 0..a.cols() {
            for (x, factor) in images.row_mut(j).iter_mut().zip(&torsion) {
                x.rem_euc_assign(factor);
                cx.poll()?;
            }
        }
        done(CokernelMap { torsion, images })
    })
}
