//! Short answers from canonical ones: a kernel is LLL-reduced, and the rest is size-reduced by it.

use super::Planner;
use crate::lattice;
use crate::matrix::answers::SmithTransforms;
use crate::matrix::assembly::Assembly;
use crate::matrix::grid::Grid;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::runtime::route::Verdict;
use rug::Integer;

/// A short solution is sought among this many more unknowns than it needs. The manual promises the number.
const SPARE_UNKNOWNS: usize = 300;

impl Planner<'_> {
    pub fn short_basis(self, basis: Stored) -> Result<Stored> {
        Ok(self.lll(basis.view(), false)?.basis)
    }

    /// `x` solves X·A = B. It is size-reduced against the kernel of the rows for some unknowns.
    pub fn short_solution(self, a: MatrixView<'_>, x: Stored) -> Result<Stored> {
        if x.view().is_empty() {
            return Ok(x);
        }
        let (cx, count, unknowns) = (self.cx, x.view().rows(), self.unknowns_to_use(a, x.view())?);
        let place = |unknown: usize| unknowns.binary_search(&unknown).ok();
        let mut rows = Assembly::new(unknowns.len(), a.cols(), a.is_sparse(), cx)?;
        rows.copy(a, &|i, j| Some((place(i)?, j)), cx)?;
        let kernel = self.short_basis(self.kernel(rows.finish(cx)?.view())?)?;
        if kernel.view().rows() == 0 {
            return Ok(x);
        }
        let mut part = Assembly::new(count, unknowns.len(), false, cx)?;
        part.take(x, &|i, j| Some((i, place(j)?)), cx)?;
        let mut part = part.finish(cx)?.into_grid(cx)?;
        self.nearest_plane(&mut part, &kernel.into_grid(cx)?)?;
        let mut x = Assembly::new(count, a.rows(), a.is_sparse(), cx)?;
        x.take(part.into(), &|i, j| Some((i, unknowns[j])), cx)?;
        x.finish(cx)
    }

    /// In order: the unknowns that `x` uses, enough for the rank of `a`, and [`SPARE_UNKNOWNS`] that are
    /// spread evenly over the others. So it is all of them if the kernel's rank is no higher than that.
    fn unknowns_to_use(self, a: MatrixView<'_>, x: MatrixView<'_>) -> Result<Buffer<usize>> {
        let (cx, m) = (self.cx, a.rows());
        if m <= SPARE_UNKNOWNS {
            return cx.collect(0..m);
        }
        // A canonical solution mostly uses the last independent rows.
        let independent = self.pivots(a.upside_down().transposed())?;
        let used = independent.iter().map(|i| m - 1 - i).chain(x.nonzeros().map(|(_, j, _)| j));
        let mut is_taken = cx.filled(m, false)?;
        used.for_each(|j| is_taken[j] = true);
        let others = cx.collect((0..m).filter(|&j| !is_taken[j]))?;
        let spare = others.len().min(SPARE_UNKNOWNS);
        (0..spare).for_each(|k| is_taken[others[k * others.len() / spare]] = true);
        cx.collect((0..m).filter(|&j| is_taken[j]))
    }

    /// The rows of `u` from `rank` on span a kernel.
    pub fn short_transform(self, u: Stored, rank: usize) -> Result<Stored> {
        let (cx, n) = (self.cx, u.view().rows());
        if rank == n || rank == 0 {
            return Ok(u);
        }
        let mut u = u.into_grid(cx)?;
        let kernel = self.short_basis(u.move_part(rank..n, 0..n, cx)?.into())?.into_grid(cx)?;
        u.truncate(rank);
        self.nearest_plane(&mut u, &kernel)?;
        u.put_rows(rank, kernel, cx)?;
        Ok(u.into())
    }

    pub fn short_smith_transforms(
        self,
        a: MatrixView<'_>,
        inverses: bool,
    ) -> Result<SmithTransforms<Stored>> {
        let (cx, SmithTransforms { factors, u, v, .. }) =
            (self.cx, self.smith_transforms(a, false)?);
        let u = self.short_transform(u, factors.len())?;
        let v = self.short_transform(v.transpose(cx)?, factors.len())?.transpose(cx)?;
        let inverse = |m: &Stored| {
            let identity = Stored::identity(m.view().rows(), cx)?;
            Result::Ok(self.solve(m.view(), identity.view())?.expect("it is unimodular"))
        };
        let inverses = if inverses { Some([inverse(&u)?, inverse(&v)?]) } else { None };
        Ok(SmithTransforms { factors, u, v, inverses })
    }

    pub(super) fn nearest_plane(
        self,
        rows: &mut Grid<Integer>,
        basis: &Grid<Integer>,
    ) -> Result<()> {
        let shape = (rows.rows(), rows.cols());
        let work = || lattice::size_reduce(rows, basis.view(), self.cx).map(drop);
        self.cx.step(["size reduction", "nearest plane"], shape, work, |()| Verdict::Done)
    }
}
