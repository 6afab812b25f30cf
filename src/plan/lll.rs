//! The route to an LLL-reduced basis.

use super::Planner;
use super::features::Input;
use super::table::*;
use super::tuning::TUNING;
use crate::integer::gather;
use crate::lattice::Half;
use crate::matrix::answers::Reduced;
use crate::matrix::assembly::Assembly;
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::grid::Grid;
use crate::matrix::stored::Stored;
use crate::matrix::support::Lengths;
use crate::matrix::view::MatrixView;
use crate::presolve::short_basis;
use crate::runtime::error::Result;
use crate::runtime::options::Phase;
use crate::runtime::route::Verdict;
use crate::strategy::{Attempt, Outcome, done};
use crate::{lattice, sparse};
use rug::Integer;
use rug::ops::NegAssign;

type Basis = Reduced<Stored>;

#[rustfmt::skip]
pub(super) const LLL: Table<Basis> = Table { operation: "lll", rows: &[
    row(ANY, "Hermite basis", may_have_spare_rows, from_hermite_basis),
    row(ANY, "zero lines", has_lines_to_drop, without_zero_lines),
    row(ANY, "few rows", has_low_rank, by_plain_lll),
    row(ANY, "short basis", may_have_short_form, by_short_form),
    row(ANY, "last half", may_fall_late, by_last_half),
    row(ANY, "first half", may_fall_early, by_first_half),
    row(ANY, "sweeps", always, |p| sure(lattice::reduce(p.dense()?, p.with_transform, p.cx))),
]};

fn may_have_spare_rows(p: &Input<'_>) -> bool {
    !is_empty(p) && (p.rows > p.cols || p.a.is_sparse())
}

/// Dependent rows often span a lattice whose Hermite basis is no longer than they are. That basis and its
/// transform stay sparse if the rows are, so these problems are posed here, and not by a strategy.
fn from_hermite_basis<'a>(p: &'a Input<'a>) -> Attempt<'a, Basis> {
    let (planner, cx) = (p.planner, p.cx);
    if p.rows <= p.cols && planner.rank(p.a)? == p.rows {
        return Ok(Outcome::Declined);
    }
    let Echelon { rows: mut form, pivots } = planner.hermite(p.a)?;
    let rank = pivots.len();
    form.set_rows(rank, cx)?;
    if rank == 0 || Lengths::new(form.view()).longest > p.lengths().longest {
        return Ok(Outcome::Declined);
    }
    let Reduced { basis, transform } = planner.lll(form.view(), p.with_transform)?;
    let Some(second) = transform else { return done(Reduced { basis, transform: None }) };
    let first = planner.transform(p.a)?.unimodular;
    let top = Assembly::rows_of(first.view(), 0..rank, cx)?;
    let mut both = Assembly::new(p.rows, p.rows, first.view().is_sparse(), cx)?;
    both.take(planner.product(second.view(), top.view())?, &|i, j| Some((i, j)), cx)?;
    both.take(first, &|i, j| (i >= rank).then_some((i, j)), cx)?;
    done(Reduced { basis, transform: Some(both.finish(cx)?) })
}

fn has_lines_to_drop(p: &Input<'_>) -> bool {
    is_empty(p) && p.depth() == 0 || has_zero_lines(p)
}

fn without_zero_lines<'a>(p: &'a Input<'a>) -> Attempt<'a, Basis> {
    sparse::zero_lines::lll(p.a, p.with_transform, p.cx)
}

fn has_low_rank(p: &Input<'_>) -> bool {
    // The cells of a transform are counted in any case, so that asking for one never changes the route.
    p.rows.saturating_mul(p.rows.saturating_add(p.cols)) <= TUNING.plain_lll_cells
        && (p.side() <= TUNING.plain_lll_rank || p.corner_rank().0 <= TUNING.plain_lll_rank)
}

/// It may spend about half of what sweeps take to set up and to prove, or to find that the rank is low.
fn by_plain_lll<'a>(p: &'a Input<'a>) -> Attempt<'a, Basis> {
    let work = 8000 + p.rows * p.cols * if p.side() <= TUNING.plain_lll_rank { 30 } else { 100 };
    found(lattice::reduce_few(p.dense()?, p.with_transform, work, p.cx))
}

fn may_have_short_form(p: &Input<'_>) -> bool {
    let is_promising = |a| short_basis::is_promising(a, TUNING.short_form_bits, p.cx);
    p.depth() == 0 && p.is_square() && p.dense().and_then(is_promising).unwrap_or(false)
}

fn by_short_form<'a>(p: &'a Input<'a>) -> Attempt<'a, Basis> {
    stored(short_basis::lll(p.dense()?, p.with_transform, p.cx))
}

fn gains_from(half: Half, p: &Input<'_>) -> bool {
    (TUNING.halves_rows..=p.cols).contains(&p.rows)
        && p.lengths().longest > TUNING.halves_bits
        && (p.rows as u64).saturating_pow(3) > TUNING.halves_work / p.lengths().longest
        && p.dense().and_then(|a| lattice::may_flatten(a, half, p.cx)).unwrap_or(false)
}

fn may_fall_late(p: &Input<'_>) -> bool {
    gains_from(Half::Last, p)
}

fn by_last_half<'a>(p: &'a Input<'a>) -> Attempt<'a, Basis> {
    stored(lattice::by_last_half(p.dense()?, p.with_transform, p.cx))
}

fn may_fall_early(p: &Input<'_>) -> bool {
    gains_from(Half::First, p)
}

fn by_first_half<'a>(p: &'a Input<'a>) -> Attempt<'a, Basis> {
    stored(lattice::by_first_half(p.dense()?, p.with_transform, p.cx))
}

impl Planner<'_> {
    pub fn lll(self, a: MatrixView<'_>, with_transform: bool) -> Result<Reduced<Stored>> {
        let mut input = self.for_any_memory().input(a)?;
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
