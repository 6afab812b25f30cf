//! The route to an LLL-reduced basis.

use super::Planner;
use super::features::Input;
use super::pool;
use super::table::*;
use super::tuning::TUNING;
use crate::classical::pooled;
use crate::integer::gather;
use crate::matrix::answers::Reduced;
use crate::matrix::dense::DenseView;
use crate::matrix::grid::Grid;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::presolve::{generators, short_basis};
use crate::runtime::error::Result;
use crate::runtime::options::Phase;
use crate::runtime::route::Verdict;
use crate::strategy::Outcome;
use crate::{lattice, sparse};
use rug::Integer;
use rug::ops::NegAssign;

#[rustfmt::skip]
pub(super) const LLL: Table<Reduced<Stored>> = Table { operation: "lll", rows: &[
    row(ANY, "zero lines", |p| is_empty(p) && p.depth() == 0 || has_zero_lines(p), |p| sparse::zero_lines::lll(p.a, p.with_transform, p.cx)),
    row(ANY, "Hermite basis", |p| p.rows > p.cols, |p| if p.with_transform { Ok(Outcome::Declined) } else { stored(generators::lll(p.dense()?)) }),
    row(ANY, "pool", suits_pool, |p| found(pooled::lll(p.dense()?, p.with_transform, work(p), p.cx))),
    row(ANY, "short basis", may_have_short_form, |p| stored(short_basis::lll(p.dense()?, p.with_transform, p.cx))),
    row(ANY, "halves", |p| (TUNING.halves_rows..=p.cols).contains(&p.rows) && p.lengths().longest > TUNING.halves_bits, |p| stored(lattice::by_halves(p.dense()?, p.with_transform, p.cx))),
    row(ANY, "sweeps", always, |p| sure(lattice::reduce(p.dense()?, p.with_transform, p.cx))),
]};

fn may_have_short_form(p: &Input<'_>) -> bool {
    let is_promising = |a| short_basis::is_promising(a, TUNING.short_bits as usize, p.cx);
    p.depth() == 0 && p.is_square() && p.dense().and_then(is_promising).unwrap_or(false)
}

fn suits_pool(p: &Input<'_>) -> bool {
    let rank = TUNING.pool_lll_rank;
    // Unless the rows are more than the columns, a transform must not change the route.
    let fits = if p.with_transform || p.rows <= p.cols {
        pool::fits_with_identity(p)
    } else {
        pool::fits(p)
    };
    fits && (p.side() <= rank || p.corner_rank().0 <= rank / 2)
}

/// About half of what sweeps take to set up and to prove, or to find that the rank is low.
fn work(p: &Input<'_>) -> usize {
    let each = if p.side() <= TUNING.pool_lll_rank { 30 } else { 100 };
    8000 + each * p.rows * p.cols
}

impl Planner<'_> {
    pub fn lll(self, a: MatrixView<'_>, with_transform: bool) -> Result<Reduced<Stored>> {
        let mut input = self.input(a)?;
        input.with_transform = with_transform;
        LLL.run(&input)
    }

    /// U·G·Uᵀ and U, for a symmetric G.
    pub fn lll_gram(self, g: MatrixView<'_>) -> Result<(Grid<Integer>, Grid<Integer>)> {
        let (cx, input) = (self.cx, self.input(g)?);
        let reducer = |basis: DenseView<'_>| {
            self.lll(basis.into(), true)?.transform.expect("it was asked for").into_grid(cx)
        };
        let work = || lattice::reduce_gram(input.dense()?, &reducer, cx);
        cx.step(["lll", "Cholesky factor"], (g.rows(), g.cols()), work, |_| Verdict::Reduced)
    }

    /// For each target, Babai's vector of the row lattice.
    pub fn close_vectors(
        self,
        a: MatrixView<'_>,
        targets: MatrixView<'_>,
    ) -> Result<Grid<Integer>> {
        let cx = self.cx;
        self.admit(targets)?;
        let (basis, mut rows) = (self.lll(a, false)?.basis.into_grid(cx)?, targets.to_grid(cx)?);
        self.nearest_plane(&mut rows, &basis)?;
        rows.claim_more(rows.view().limb_bytes(), cx)?;
        for i in 0..rows.rows() {
            rows.row_mut(i).iter_mut().for_each(NegAssign::neg_assign);
            cx.poll()?;
        }
        targets.nonzeros().for_each(|(i, j, x)| rows[(i, j)] += x);
        Ok(rows)
    }

    /// log₂ of each row's distance from the span of those before it.
    pub fn profile(self, a: MatrixView<'_>) -> Result<Vec<f64>> {
        let (cx, independent) = (self.cx, self.pivots(a.transposed())?);
        let basis = gather(independent.len(), a.cols(), |i, j| a.entry(independent[i], j), cx)?;
        cx.enter(Phase::Reduction)?;
        let mut profile = cx.filled(a.rows(), f64::NEG_INFINITY)?;
        for (&i, height) in independent.iter().zip(lattice::profile(basis.view(), cx)?) {
            profile[i] = height;
        }
        Ok(profile.into_vec())
    }
}
