//! Remainders modulo a lattice, and the intersection of two. Both are read off a Hermite form.

use super::Planner;
use crate::matrix::assembly::Assembly;
use crate::matrix::echelon::Echelon;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::runtime::error::Result;
use crate::runtime::route::Verdict;
use crate::sparse::arithmetic;

impl Planner<'_> {
    /// The rows of `v`, reduced by the Hermite form of `a`, which is computed unless `a` is one.
    pub fn remainder(self, a: MatrixView<'_>, v: MatrixView<'_>) -> Result<Stored> {
        self.admit(a).and(self.admit(v))?;
        let substitute = |h: MatrixView<'_>| {
            let work = || arithmetic::remainder(h, v, self.cx);
            let verdict = |r: &Option<_>| r.as_ref().map_or(Verdict::Declined, |_| Verdict::Done);
            self.cx.step(["remainder", "substitution"], (h.rows(), h.cols()), work, verdict)
        };
        Ok(match substitute(a)? {
            Some(rest) => rest.into(),
            None => substitute(self.hermite(a)?.rows.view())?.expect("a Hermite form").into(),
        })
    }

    /// The Hermite basis of the vectors in both row lattices. The rows of [A A; B 0] span the pairs
    /// (x + y, x) for x in one and y in the other, and x is in both if x + y is zero (Zassenhaus).
    pub fn intersection(self, a: MatrixView<'_>, b: MatrixView<'_>) -> Result<Stored> {
        self.admit(a).and(self.admit(b))?;
        let (cx, m, n, is_sparse) = (self.cx, a.rows(), a.cols(), a.is_sparse() || b.is_sparse());
        if a.is_empty() || b.is_empty() {
            return Stored::zero(0, n, cx);
        }
        let mut pairs = Assembly::new(m + b.rows(), n.saturating_mul(2), is_sparse, cx)?;
        pairs.copy(a, &|i, j| Some((i, j)), cx)?;
        pairs.copy(a, &|i, j| Some((i, n.saturating_add(j))), cx)?;
        pairs.copy(b, &|i, j| Some((m + i, j)), cx)?;
        let Echelon { rows, pivots } = self.hermite(pairs.finish(cx)?.view())?;
        let first = pivots.partition_point(|&j| j < n);
        let mut basis = Assembly::new(pivots.len() - first, n, a.is_sparse(), cx)?;
        let place = |i, j: usize| {
            (first..pivots.len()).contains(&i).then(|| Some((i - first, j.checked_sub(n)?)))?
        };
        basis.take(rows, &place, cx)?;
        basis.finish(cx)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::{random, seeded};
    use crate::runtime::context::Context;
    use crate::runtime::memory::audit::audit;

    #[test]
    fn memory() {
        let options = seeded(1);
        let [a, v] = [4, 200].map(|rows| random(rows, 4, 300, &Context::new(&options)));
        let findings = audit(&|cx| {
            let (planner, a) = (Planner::new(cx), a.view().into());
            planner.remainder(a, v.view().into())?;
            planner.intersection(a, v.view().row_range(0..20).into()).map(drop)
        });
        assert_eq!(findings.first().map(|finding| (&finding.fault, &finding.stack)), None);
    }
}
