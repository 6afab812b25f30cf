//! Short answers from canonical ones: a kernel is LLL-reduced, and the rest is size-reduced by it.

use super::Planner;
use crate::lattice;
use crate::matrix::answers::SmithTransforms;
use crate::matrix::grid::Grid;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::runtime::error::Result;
use crate::runtime::route::Verdict;
use rug::Integer;

impl Planner<'_> {
    pub fn short_basis(self, basis: Stored) -> Result<Stored> {
        Ok(self.lll(basis.view(), false)?.basis)
    }

    /// `x` solves X·A = B.
    pub fn short_solution(self, a: MatrixView<'_>, x: Stored) -> Result<Stored> {
        if x.view().is_empty() {
            return Ok(x);
        }
        let kernel = self.short_basis(self.kernel(a)?)?;
        if kernel.view().rows() == 0 {
            return Ok(x);
        }
        let mut x = x.into_grid(self.cx)?;
        self.nearest_plane(&mut x, &kernel.into_grid(self.cx)?)?;
        Ok(x.into())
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
