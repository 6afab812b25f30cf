//! Lower triangular bases, with their rows in any order. Those of ideals, and of lattices given by
//! congruences, span a lattice that contains d·Zⁿ for the least common multiple d of the diagonal.
//!
//! That is not assumed. The lattice of A stacked on d·I contains that of A, so the two are equal
//! exactly when their determinants are, and both are products of a diagonal.

use super::budget::{Budget, Limit, Limited, attempt};
use super::form::Row;
use super::int_row::IntRow;
use crate::integer::{Int, claim_scratch};
use crate::matrix::answers::Transform;
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::strategy::{self, Attempt, Outcome, done};
use crate::zmod::short_multiple;
use rug::Integer;

/// Determinants are compared by this many leading bits.
const KEPT_BITS: usize = 128;

pub fn hermite<'a>(a: DenseView<'a>, cx: &'a Context<'a>) -> Attempt<'a, Echelon> {
    proven_form(a, cx)?.then(move |(rows, _)| done(Echelon { rows, pivots: cx.list(0..a.cols())? }))
}

/// The Hermite form H and H·A⁻¹.
pub fn transform<'a>(
    a: DenseView<'a>,
    limit: Limit,
    cx: &'a Context<'a>,
) -> Attempt<'a, Transform> {
    proven_form(a, cx)?.then(move |(form, owners)| {
        attempt(limit, cx, |budget| {
            let unimodular = coordinates(a, &owners, form.view(), budget)?;
            Ok(Transform { form, unimodular, rank: a.cols() })
        })
    })
}

/// The column of the last nonzero entry of row `i`.
pub fn last(a: DenseView, i: usize) -> Option<usize> {
    (0..a.cols()).rfind(|&j| a.entry(i, j).cmp0().is_ne())
}

/// For each column, the row whose last nonzero entry it holds. `None` unless each has one.
fn owners(a: DenseView, cx: &Context) -> Result<Option<Buffer<usize>>> {
    let (n, mut owners) = (a.rows(), cx.filled(a.cols(), a.rows())?);
    for i in 0..n {
        if last(a, i).is_none_or(|j| std::mem::replace(&mut owners[j], i) != n) {
            return Ok(None);
        }
        cx.poll()?;
    }
    Ok((n == a.cols()).then_some(owners))
}

/// The Hermite form, and the [`owners`]. It declines unless `a` is such a basis, d is not much longer
/// than the entries of the diagonal, and the lattice contains d·Zⁿ.
fn proven_form<'a>(
    a: DenseView<'a>,
    cx: &'a Context<'a>,
) -> Attempt<'a, (Grid<Integer>, Buffer<usize>)> {
    let Some(owners) = owners(a, cx)? else { return Ok(Outcome::Declined) };
    let diagonal = owners.iter().enumerate().map(|(j, &i)| a.entry(i, j));
    let _scratch = claim_scratch(3 * diagonal.clone().map(gmp::bits).max().unwrap_or(0), 0, cx)?;
    let Some(d) = short_multiple(diagonal.clone(), cx)? else { return Ok(Outcome::Declined) };
    let (own, own_shift) = leading_bits(diagonal);
    strategy::hermite_modulo(a, d, move |form: Grid<Integer>| {
        let (found, found_shift) = leading_bits((0..a.cols()).map(|j| &form[(j, j)]));
        // The index is a whole number, and the errors are far too small to carry 1 or 2 across 3/2.
        let common = own_shift.min(found_shift);
        let is_one = (own << (own_shift - common)) * 2 < (found << (found_shift - common)) * 3;
        Ok(is_one.then_some((form, owners)).into())
    })
}

/// The absolute value of a product of n nonzero factors, as m·2^shift with m < 2^`KEPT_BITS`. Each
/// cut loses a share of less than 2^(1 − `KEPT_BITS`), so all of them lose less than 2⁻⁶³.
fn leading_bits<'a>(factors: impl Iterator<Item = &'a Integer>) -> (Integer, usize) {
    factors.filter(|factor| **factor != 1).fold(
        (Integer::from(1), 0),
        |(product, shift), factor| {
            let product = (product * factor).abs();
            let cut = gmp::bits(&product).saturating_sub(KEPT_BITS);
            (product >> cut, shift + cut)
        },
    )
}

/// The X with X·A = `vectors`, which are in the lattice, by substitution from the right.
fn coordinates(
    a: DenseView,
    owners: &[usize],
    vectors: DenseView,
    budget: &mut Budget,
) -> Limited<Grid<Integer>> {
    let (n, cx) = (a.cols(), budget.cx);
    let mut basis = cx.buffer(n)?;
    for (j, &i) in owners.iter().enumerate() {
        let mut row = IntRow::zeros(n, budget)?;
        row.read_at(0, (a, i, 0), budget)?;
        basis.push_reserved((row.take(j), row));
    }
    let mut x = cx.zeros::<Integer>(vectors.rows(), n)?;
    let (mut rest, mut factor) = (IntRow::zeros(n, budget)?, Int::ZERO);
    for i in 0..vectors.rows() {
        cx.progress(i, vectors.rows())?;
        rest.read_at(0, (vectors, i, 0), budget)?;
        for (j, (diagonal, row)) in basis.iter().enumerate().rev() {
            if !rest.at(j).is_zero() {
                rest.edit(j, |entry| entry.divide(diagonal, &mut factor, cx))?;
                rest.subtract(&factor, row, 0, budget)?;
                x.claim_more(factor.gmp_bytes(), cx)?;
                factor.write(&mut x[(i, owners[j])]);
            }
        }
    }
    Ok(x)
}
