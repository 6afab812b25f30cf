//! The routes to rational solutions of X·A = B. An inverse and a reduced echelon form are such
//! solutions too.

use super::Planner;
use super::features::Input;
use super::table::*;
use super::tuning::TUNING;
use crate::general::{self, Combinations, Expressed};
use crate::matrix::assembly::Assembly;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::runtime::error::{Error, Obstruction, Result};
use crate::sparse::arithmetic;
use crate::strategy::{Attempt, done};
use rug::Integer;

/// With no right side, the rows of A that depend on those above them stand for B.
#[rustfmt::skip]
pub(super) const RATIONAL: Table<Expressed> = Table { operation: "rational", rows: &[
    row(ANY, "empty", is_empty, of_no_rows),
    row(FAST, "kernel", suits_elimination, by_kernel),
    row(GENERAL, "lifting", always, by_lifting),
    row(PLAIN, "kernel", always, by_kernel),
]};

/// Whether elimination over the integers beats lifting, which would make a sparse matrix dense.
fn suits_elimination(p: &Input<'_>) -> bool {
    suits_sparse_elimination(p) || has_very_long_entries(p) || is_tiny_and_long(p)
}

fn is_tiny_and_long(p: &Input<'_>) -> bool {
    let sides = p.right_side.map_or(0, MatrixView::rows);
    p.rows.max(p.cols).max(sides) <= TUNING.rational_kernel_order && p.lengths().longest > 64
}

fn of_no_rows<'a>(p: &'a Input<'a>) -> Attempt<'a, Expressed> {
    if let Some(first) = p.right_side.and_then(|b| b.nonzeros().map(|(i, ..)| i).min()) {
        return done(Err(first));
    }
    let numerators = Stored::zero(p.right_side.map_or(p.rows, MatrixView::rows), 0, p.cx)?;
    done(Ok(Combinations { basis: Vec::new(), numerators, denominator: 1.into() }))
}

fn by_lifting<'a>(p: &'a Input<'a>) -> Attempt<'a, Expressed> {
    let b = p.right_side.map(|_| p.dense_right_side()).transpose()?;
    sure(general::express(p.dense()?, b, p.cx))
}

/// Let P be the independent rows of A, and J·B the rows of B, last first. A row of J·B on top of A_P
/// has a pivot in the Hermite basis of the left kernel exactly if it depends on the rows below it.
/// If all do, that basis is [T Y] for a nonsingular T, and J·X = −T⁻¹·Y. The kernel is saturated,
/// so X has the denominator of T⁻¹, which is the largest invariant factor of T.
fn by_kernel<'a>(p: &'a Input<'a>) -> Attempt<'a, Expressed> {
    let (planner, cx) = (p.planner, p.cx);
    let basis = planner.pivots(p.a.transposed())?;
    let (rank, is_sparse) = (basis.len(), p.a.is_sparse() || is_mostly_zeros(p));
    let count = p.right_side.map_or(p.rows - rank, MatrixView::rows);
    let mut stack = Assembly::new(count.saturating_add(rank), p.cols, is_sparse, cx)?;
    let place = |i, j| match basis.binary_search(&i) {
        Ok(k) => Some((count + k, j)),
        Err(above) => p.right_side.is_none().then(|| (count - 1 - (i - above), j)),
    };
    stack.copy(p.a, &place, cx)?;
    if let Some(b) = p.right_side {
        stack.copy(b, &|i, j| Some((count - 1 - i, j)), cx)?;
    }
    let kernel = planner.kernel(stack.finish(cx)?.view())?;
    let found = kernel.view().rows();
    if found < count {
        let lead = |i| kernel.view().row_nonzeros(i).next().map(|(j, _)| j);
        let has_pivot = |side: &usize| lead(found - 1 - side) == Some(count - 1 - side);
        return done(Err((0..found).take_while(has_pivot).count()));
    }
    let mut t = Assembly::new(count, count, is_sparse, cx)?;
    t.copy(kernel.view(), &|i, j| (j < count).then_some((i, j)), cx)?;
    let mut y = Assembly::new(count, rank, is_sparse, cx)?;
    y.take(kernel, &|i, j| Some((i, j.checked_sub(count)?)), cx)?;
    let (t, y) = (t.finish(cx)?, y.finish(cx)?);
    let denominator = planner.invariant_factors(t.view())?.pop().unwrap_or_else(|| 1.into());
    let (mut reversal, negated) = (Assembly::new(count, count, true, cx)?, -denominator.clone());
    (0..count).try_for_each(|i| reversal.put((i, count - 1 - i), &negated, cx))?;
    arithmetic::solve(t.view(), reversal.finish(cx)?.view(), cx)?.then(move |factor| {
        let numerators = planner.product(factor.expect("d·T⁻¹ is integral").view(), y.view())?;
        done(Ok(Combinations { basis, numerators, denominator }))
    })
}

impl Planner<'_> {
    fn express(self, a: MatrixView<'_>, b: Option<MatrixView<'_>>) -> Result<Expressed> {
        b.map_or(Ok(()), |b| self.admit(b))?;
        let mut input = self.input(a)?;
        input.right_side = b;
        RATIONAL.run(&input)
    }

    /// X and the least d with X·A = d·B. X is zero on the rows of A that depend on those above.
    pub fn solve_rational(self, a: MatrixView<'_>, b: MatrixView<'_>) -> Result<(Stored, Integer)> {
        let obstruction = Obstruction::Inconsistent;
        let Combinations { basis, numerators, denominator } = self
            .express(a, Some(b))?
            .map_err(|right_side| Error::Unsolvable { right_side, obstruction })?;
        if basis.len() == a.rows() {
            return Ok((numerators, denominator));
        }
        let mut x = Assembly::new(b.rows(), a.rows(), a.is_sparse(), self.cx)?;
        x.take(numerators, &|i, k| Some((i, basis[k])), self.cx)?;
        Ok((x.finish(self.cx)?, denominator))
    }

    /// R and the least d for which R/d is the reduced row echelon form, in A's shape.
    pub fn rref(self, a: MatrixView<'_>) -> Result<(Stored, Integer)> {
        let (cx, columns) = (self.cx, self.express(a.transposed(), None)?);
        let Combinations { basis, numerators, denominator } = columns.expect("A spans its columns");
        let others = cx.collect((0..a.cols()).filter(|j| basis.binary_search(j).is_err()))?;
        let mut form = Assembly::new(a.rows(), a.cols(), a.is_sparse(), cx)?;
        form.take(numerators, &|other, i| Some((i, others[other])), cx)?;
        basis.iter().enumerate().try_for_each(|(i, &j)| form.put((i, j), &denominator, cx))?;
        Ok((form.finish(cx)?, denominator))
    }

    /// Why X·A = B has no integer solution, where that is known to be so.
    pub fn obstruction(self, a: MatrixView<'_>, b: MatrixView<'_>) -> Result<Error> {
        let sides = |rows| Assembly::rows_of(b, rows, self.cx);
        let hold = |count| Ok(self.solve(a, sides(0..count)?.view())?.is_some());
        let right_side = general::first_failure(b.rows(), &hold)?;
        let obstruction = match self.express(a, Some(sides(right_side..right_side + 1)?.view()))? {
            Ok(_) => Obstruction::Fractional,
            Err(_) => Obstruction::Inconsistent,
        };
        Ok(Error::Unsolvable { right_side, obstruction })
    }
}

#[cfg(test)]
mod tests {
    use crate::plan::tests::{cases, memory};

    #[test]
    fn memory() {
        memory::audit_table(&super::RATIONAL, cases::as_it_is);
    }
}
