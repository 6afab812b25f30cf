//! The Hermite form of a matrix of any shape and rank.
//!
//! On the pivot columns P, H_P comes from the subgroup of A₁'s group that the other rows annihilate.
//! On the others it is H_P·Y, for the Y of [`super::rank_profile`]. If they are many, Y is never
//! formed: with A_P = B·H_P, they are the integer solution Z of B·Z = A_rest, where B is as short as A.

use super::long_terms::long_terms;
use super::outer_product::hermite_times_solution;
use super::rank_profile::{bear_out, dependencies, with_lucky_prime};
use super::traced::Traced;
use crate::group::{Group, annihilated};
use crate::hermite::{Hermite, minimal_denominator};
use crate::integer::{IntegerMatrix, multiplication_time, rounded_product};
use crate::lifting::Solution;
use crate::massager::deflate::deflate;
use crate::massager::profile::Profile;
use crate::massager::search::smith_massager;
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::matrix::stored::Stored;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Phase;
use rug::Integer;

/// Solving with B takes one more inverse modulo a prime. That pays from this many columns without a
/// pivot on.
const MANY_COLUMNS: usize = 8;

/// The Hermite form, without its zero rows.
pub fn hermite(a: DenseView<'_>, cx: &Context<'_>) -> Result<Echelon<Stored>> {
    // Each entry off the pivots is about as long as a column, and takes a product.
    let (rank, others) = (a.rows(), a.cols().saturating_sub(a.rows()));
    cx.expect_work((rank * others).saturating_mul(multiplication_time(8 * rank, 8 * rank)));
    with_lucky_prime(a, cx, |a, profile| {
        row_lattice(a, profile, smith_massager(&profile.square, cx)?, cx)
    })
}

/// The pivot columns P, and the group {x : A_P·x is integral}.
pub fn group_of_columns<'a>(
    a: impl Into<Traced<'a>>,
    cx: &Context<'_>,
) -> Result<(Vec<usize>, Group)> {
    with_lucky_prime(a, cx, |a, profile| {
        let group = smith_massager(&profile.square, cx)?;
        let group = cut_down(group, a, &profile.other_rows, &profile.cols, cx)?;
        let proof = dependencies(a, profile, profile.doubtful_cols(), Some(&group.factor(0)), cx)?;
        proof.map(|_| Ok((cx.list(profile.cols.iter().copied())?, group))).transpose()
    })
}

/// That group, if one prime shows that every column has a pivot.
pub fn group_if_full_rank(a: Traced<'_>, cx: &Context<'_>) -> Result<Option<Group>> {
    if a.view.rows() < a.view.cols() {
        return Ok(None);
    }
    with_lucky_prime(a, cx, |a, profile| {
        let Profile { square, other_rows, cols, other_cols, .. } = profile;
        let group = || cut_down(smith_massager(square, cx)?, a, other_rows, cols, cx);
        other_cols.is_empty().then(group).transpose().map(Some)
    })
}

/// The Hermite form from the group of A₁, if it bears the profile out.
pub(super) fn row_lattice(
    a: &IntegerMatrix<'_>,
    profile: &Profile<'_>,
    group: Group,
    cx: &Context<'_>,
) -> Result<Option<Echelon<Stored>>> {
    let (exponent, others) = (group.factor(0), &profile.other_cols);
    let group = cut_down(group, a, &profile.other_rows, &profile.cols, cx)?;
    let (known, form) = (group.factor(0), minimal_denominator(group, cx)?);
    let lengths = cx.collect(form.columns.iter().map(|column| bits(column.modulus())))?;
    let long = long_terms(&lengths, &profile.square.a, others.len(), cx)?;
    if others.len() < MANY_COLUMNS
        || profile.rank() == 0
        || (long.is_empty() && 2 * others.len() < profile.rank())
    {
        let y = dependencies(a, profile, others, Some(&known), cx)?;
        return y.map(|y| extend(form, y, profile, cx)).transpose();
    }
    cx.enter(Phase::Lifting)?;
    let (all_rows, all_pivots) = (cx.collect(0..a.rows())?, cx.collect(0..profile.rank())?);
    let on_pivots = a.submatrix(&all_rows, &profile.cols, cx)?;
    let quotient = (!form.columns.is_empty())
        .then(|| deflate(&on_pivots.transpose(cx)?, &form, cx))
        .transpose()?;
    let b = quotient.as_ref().map_or(Ok(on_pivots), |b| b.matrix(cx)?.transpose(cx))?;
    let long = cx.collect(long.iter().map(|&term| form.columns[term].len()))?;
    let h = form.into_grid(cx)?;
    let rhs = a.submatrix(&profile.rows, others, cx)?.transpose(cx)?;
    let square = b.submatrix(&profile.rows, &all_pivots, cx)?;
    let Some(z) =
        hermite_times_solution(&h, &long, (&profile.square, &exponent), &square, &rhs, cx)?
    else {
        return Ok(None);
    };
    let pivotal = || b.submatrix(&profile.other_rows, &all_pivots, cx);
    bear_out((&z, &1.into()), pivotal, a, profile, others, cx)?
        .then(|| join(h, z, profile, cx))
        .transpose()
}

/// The echelon form that is `form` on the pivot columns, and that times Y on the others.
pub(super) fn extend(
    form: Hermite,
    y: Solution,
    profile: &Profile<'_>,
    cx: &Context<'_>,
) -> Result<Echelon<Stored>> {
    cx.enter(Phase::Output)?;
    if profile.other_cols.is_empty() {
        let pivots = cx.list(profile.cols.iter().copied())?;
        return Ok(Echelon { rows: form.pack(cx)?.into(), pivots });
    }
    let h = form.into_grid(cx)?;
    let rest = rounded_product(h.view(), y.numerators, &y.denominator, cx)?;
    join(h, rest, profile, cx)
}

/// Interleaves the pivot columns with the others, which are the rows of `rest`.
fn join(
    on_pivots: Grid<Integer>,
    rest: Grid<Integer>,
    profile: &Profile<'_>,
    cx: &Context<'_>,
) -> Result<Echelon<Stored>> {
    cx.enter(Phase::Output)?;
    let (rank, count) = (profile.rank(), rest.rows());
    let (mut rows, mut parts) =
        (cx.zeros(rank, rank + count)?, [on_pivots, rest.transpose(cx)?].map(Grid::into_buffer));
    for (part, cols) in parts.iter_mut().zip([&profile.cols, &profile.other_cols]) {
        rows.hold(part.release_pointed_to(part.len()));
        for (i, row) in part.chunks_mut(cols.len().max(1)).enumerate() {
            cols.iter().zip(row).for_each(|(&j, x)| std::mem::swap(&mut rows[(i, j)], x));
            cx.poll()?;
        }
    }
    Ok(Echelon { rows: rows.into(), pivots: cx.list(profile.cols.iter().copied())? })
}

/// The subgroup that these rows annihilate. A few rows often leave little, so they come in batches
/// of growing height.
pub(super) fn cut_down(
    mut group: Group,
    a: &IntegerMatrix<'_>,
    mut rows: &[usize],
    cols: &[usize],
    cx: &Context<'_>,
) -> Result<Group> {
    let mut height = 2 * group.rank() + 16;
    while !rows.is_empty() && group.rank() > 0 {
        cx.enter(Phase::Massager)?;
        let batch = rows.split_off(..height.min(rows.len())).expect("in range");
        group = annihilated(group, &a.submatrix(batch, cols, cx)?, cx)?;
        height = (8 * height).min(4 * cols.len() + 1024);
    }
    Ok(group)
}
