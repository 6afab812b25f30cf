//! Operations by their definitions: as the Hermite form, or the kernel, of a larger matrix.

use crate::matrix::answers::Transform;
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::limb_bytes;
use crate::strategy::{self, Attempt, Outcome, done};
use rug::Integer;

/// The rows of [A | I], last first. Inserted in that order, each new relation goes on top of the
/// others, and changes none of them.
fn with_identity(a: DenseView<'_>, cx: &Context<'_>) -> Result<Grid<Integer>> {
    let (m, n, a) = (a.rows(), a.cols(), a.upside_down());
    let mut joined = cx.empty_grid(m, n.saturating_add(m))?;
    joined.claim_more(a.limb_bytes() + m as u64 * limb_bytes(1), cx)?;
    let entry = |i, j| {
        if j < n { gmp::copy(a.entry(i, j)) } else { gmp::from_i64((i + j + 1 == n + m).into()) }
    };
    joined.fill(m, entry, cx)?;
    Ok(joined)
}

/// A on top of a diagonal matrix, which repeats these entries.
fn on_diagonal(a: DenseView<'_>, diagonal: &[Integer], cx: &Context<'_>) -> Result<Grid<Integer>> {
    let (m, n, modulus) = (a.rows(), a.cols(), |j: usize| &diagonal[j % diagonal.len()]);
    let mut stack = cx.empty_grid(m.saturating_add(n), n)?;
    let moduli: u64 = (0..n).map(|j| limb_bytes(gmp::bits(modulus(j)) as u64)).sum();
    stack.claim_more(a.limb_bytes() + moduli, cx)?;
    stack.fill(m, |i, j| gmp::copy(a.entry(i, j)), cx)?;
    stack.fill(m + n, |i, j| if i == m + j { modulus(j).clone() } else { Integer::new() }, cx)?;
    Ok(stack)
}

/// It declines unless the form of [A | I] is cheap.
pub fn transform<'a>(a: DenseView<'_>, cx: &'a Context<'a>) -> Attempt<'a, Transform> {
    let (m, n) = (a.rows(), a.cols());
    strategy::direct_hermite(with_identity(a, cx)?, move |form| {
        let Some(Echelon { mut rows, pivots }) = form else { return Ok(Outcome::Declined) };
        let (form, unimodular) =
            (rows.move_part(0..m, 0..n, cx)?, rows.move_part(0..m, n..n + m, cx)?);
        done(Transform { form, unimodular, rank: pivots.partition_point(|&j| j < n) })
    })
}

/// The rows of the transform that give zero rows. It declines unless that is cheap.
pub fn kernel<'a>(a: DenseView<'_>, cx: &'a Context<'a>) -> Attempt<'a, Grid<Integer>> {
    let (m, n) = (a.rows(), a.cols());
    strategy::direct_hermite(with_identity(a, cx)?, move |form| {
        let Some(Echelon { mut rows, pivots }) = form else { return Ok(Outcome::Declined) };
        done(rows.move_part(pivots.partition_point(|&j| j < n)..m, n..n + m, cx)?)
    })
}

/// The vectors that are orthogonal to the right kernel.
pub fn saturation<'a>(a: DenseView<'a>, cx: &'a Context<'a>) -> Attempt<'a, Grid<Integer>> {
    strategy::kernel(a.transposed(), move |kernel: Grid<Integer>| {
        strategy::kernel(kernel.transpose(cx)?, done)
    })
}

/// X·A = B is solvable exactly when the Hermite basis of the left kernel of −B stacked on A starts
/// with the rows [I X].
pub fn solve<'a>(
    a: DenseView<'a>,
    b: DenseView<'a>,
    cx: &'a Context<'a>,
) -> Attempt<'a, Option<Grid<Integer>>> {
    solve_rest(a, b, cx.empty_grid(b.rows(), a.rows())?, cx)
}

/// The kernel is quadratic in the rows of B, so a long B goes in batches.
fn solve_rest<'a>(
    a: DenseView<'a>,
    b: DenseView<'a>,
    mut x: Grid<Integer>,
    cx: &'a Context<'a>,
) -> Attempt<'a, Option<Grid<Integer>>> {
    let (m, count) = (a.rows(), a.rows().max(64).min(b.rows() - x.rows()));
    if count == 0 {
        return done(Some(x));
    }
    let batch = b.row_range(x.rows()..x.rows() + count);
    let mut stack = cx.empty_grid(count + m, a.cols())?;
    stack.claim_more(a.limb_bytes() + batch.limb_bytes(), cx)?;
    stack.fill(count, |i, j| -gmp::copy(batch.entry(i, j)), cx)?;
    stack.fill(count + m, |i, j| gmp::copy(a.entry(i - count, j)), cx)?;
    strategy::kernel(stack, move |mut kernel: Grid<Integer>| {
        if kernel.rows() < count || (0..count).any(|i| kernel[(i, i)] != 1) {
            return done(None);
        }
        x.claim_more(kernel.view().row_range(0..count).limb_bytes(), cx)?;
        (0..count)
            .for_each(|i| x.push_row(kernel.row_mut(i)[count..].iter_mut().map(std::mem::take)));
        solve_rest(a, b, x, cx)
    })
}

pub fn hermite_modulo<'a>(
    a: DenseView<'_>,
    d: &Integer,
    cx: &'a Context<'a>,
) -> Attempt<'a, Grid<Integer>> {
    strategy::hermite(on_diagonal(a, std::slice::from_ref(d), cx)?, |mut form: Echelon| {
        form.rows.truncate(form.pivots.len());
        done(form.rows)
    })
}

/// There is a modulus for each column, or one for all.
pub fn denominator<'a>(
    m: DenseView<'_>,
    moduli: &[Integer],
    cx: &'a Context<'a>,
) -> Attempt<'a, Grid<Integer>> {
    let n = m.rows();
    strategy::kernel(on_diagonal(m, moduli, cx)?, move |mut kernel: Grid<Integer>| {
        done(kernel.move_part(0..n, 0..n, cx)?)
    })
}
