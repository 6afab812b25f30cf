//! Elimination with a free choice of pivots, over any [`Ring`]. It keeps the module that has a
//! generator for each column and a relation for each row.
//!
//! While the matrix is sparse it takes structural pivots, and forms their Schur complement. Where
//! units are scarce it takes least-fill pivots of any size. A complement that is no longer sparse
//! is never formed: [`super::sampling`] and [`super::modular::sampling`] work on a few of its rows
//! at a time.

use super::markowitz::Markowitz;
use super::origin::Snapshot;
use super::replay::LANES;
use super::ring::Ring;
use super::rows::{Rows, weights};
use super::state::Elimination;
use super::survey::Survey;
use super::{modular, peeling, sampling};
use crate::runtime::context::Context;
use crate::runtime::error::{Fill, Result};
use crate::runtime::options::Phase;
use crate::runtime::route::Verdict;
use std::ops::ControlFlow::{self, Break, Continue};

/// A matrix is dense if one entry in this many is nonzero.
const DENSE: usize = 4;
/// Structural pivots are few if there is less than one for this many rows or columns.
const FEW_PIVOTS: usize = 32;
/// Least-fill pivots are sought while rows and columns have up to this many entries on average.
const THIN: usize = 32;
/// A Schur complement is formed if it has up to this many times the entries of the input.
const FILL: usize = 4;
/// A core of at most this many columns goes to the dense code as it is, whatever its rank.
const FEW_COLS: usize = 64;
/// A core of at most this many cells is not sampled, unless it is over Z and one side is twice the
/// other.
const FEW_CELLS: usize = 1 << 20;
/// A core is tall if it has over twice as many rows as columns, and this many more.
const TALL_MARGIN: usize = 32;

/// The sides of a core past which a strategy declines, and leaves the whole matrix to the dense
/// code.
#[derive(Clone, Copy)]
pub struct MostCore {
    /// The most rows of any core, or its most columns if it is tall.
    pub longer: Option<usize>,
    /// The most for the shorter side of a core that has filled in, which is known before it is
    /// formed.
    pub filled: Option<usize>,
}

impl MostCore {
    pub const ANY: Self = Self { longer: None, filled: None };
}

/// The end of a stage: a break if the core has filled in and is too large, and else perhaps a
/// survey of rows that are not up to date.
type Stage = ControlFlow<(), Option<Survey>>;

impl Elimination {
    /// Goes as far as it pays. The rows that are left are up to date, unless they are over Z and
    /// many more than their columns: then their survey comes too.
    pub fn run(
        rows: Rows,
        cols: usize,
        ring: &Ring,
        cx: &Context,
    ) -> Result<(Self, Option<Survey>)> {
        Ok(Self::run_within(rows, cols, ring, MostCore::ANY, cx)?.expect("any core will do"))
    }

    /// The side of the core that [`Self::run`] has left.
    pub fn core(&self, tall: Option<&Survey>) -> usize {
        tall.map_or(self.rows.len(), |survey| survey.sources.len())
    }

    /// The same as [`Self::run`], unless the core is too large.
    pub fn run_within(
        rows: Rows,
        cols: usize,
        ring: &Ring,
        most_core: MostCore,
        cx: &Context,
    ) -> Result<Option<(Self, Option<Survey>)>> {
        cx.enter(Phase::Structure)?;
        let mut all = Self::new(rows, cols, ring);
        let tall = match all.eliminate(most_core.filled, cx) {
            Ok(Continue(tall)) => tall,
            Ok(Break(())) => return Ok(None),
            Err(error) => return Err(error.after(all.fill())),
        };
        let is_small = most_core.longer.is_none_or(|most| all.core(tall.as_ref()) <= most);
        Ok(is_small.then_some((all, tall)))
    }

    fn eliminate(&mut self, most_filled: Option<usize>, cx: &Context) -> Result<Stage> {
        if !self.steps.ring.is_modular() {
            self.snapshot = Snapshot::new(&self.rows, cx)?;
        }
        let Continue(survey) = self.while_sparse(most_filled, cx)? else { return Ok(Break(())) };
        if self.rows.is_empty() {
            return Ok(Continue(None));
        }
        if self.steps.ring.is_modular() {
            return self.finish_modulo(survey, cx).map(|()| Continue(None));
        }
        let mut survey = survey.map_or_else(|| Survey::sketched(self, cx), Ok)?;
        let is_tall = |survey: &Survey| is_tall(survey.distinct.len(), survey.sources.len());
        let is_promising = sampling::is_promising(&survey);
        if !is_promising && self.has_filled(&survey, most_filled, cx)? {
            return Ok(Break(()));
        }
        if is_promising || is_tall(&survey) {
            survey = self.sample(survey, cx)?;
            if self.has_filled(&survey, most_filled, cx)? {
                return Ok(Break(()));
            }
        }
        if is_tall(&survey) {
            return Ok(Continue(Some(survey)));
        }
        self.stage("Schur complement", cx, |all| all.form_complement(&survey, cx))?;
        self.split_diagonal(cx)?;
        Ok(Continue(None))
    }

    /// Leaves a core that is up to date. The rows are so already, unless there is a survey.
    fn finish_modulo(&mut self, survey: Option<Survey>, cx: &Context) -> Result<()> {
        let survey = match survey {
            Some(survey) => survey,
            None if is_tall(self.rows.len(), self.fill().cols) => Survey::sketched(self, cx)?,
            None => return Ok(()),
        };
        if self.rows.len() * survey.sources.len() <= FEW_CELLS {
            self.stage("Schur complement", cx, |all| all.form_complement(&survey, cx))
        } else {
            self.stage("sampled rows", cx, |all| modular::sampling::finish(all, survey, cx))
        }
    }

    fn sample(&mut self, survey: Survey, cx: &Context) -> Result<Survey> {
        let survey =
            self.stage("sampled units", cx, |all| sampling::take_units(all, survey, cx))?;
        let (m, n) = (survey.distinct.len(), survey.sources.len());
        if n > FEW_COLS && (m * n > FEW_CELLS || m.max(n) > 2 * m.min(n)) {
            self.stage("sampled span", cx, |all| sampling::compress_columns(all, survey, cx))
        } else {
            Ok(survey)
        }
    }

    /// Whether the complement is dense, and both its sides are longer than `most`.
    fn has_filled(&self, survey: &Survey, most: Option<usize>, cx: &Context) -> Result<bool> {
        let (m, n) = (survey.distinct.len(), survey.sources.len());
        Ok(most.is_some_and(|most| m.min(n) > most) && DENSE * survey.entries(self, cx)? >= m * n)
    }

    fn while_sparse(&mut self, most_filled: Option<usize>, cx: &Context) -> Result<Stage> {
        let (most_entries, mut is_stuck) = (FILL * self.rows.entries(), false);
        // Input may be half dense and still have a triangle of units, as [A | I] has.
        let mut dense = DENSE / 2;
        loop {
            let n = self.split_diagonal(cx)?;
            let (m, entries) = (self.rows.len(), self.rows.entries());
            if std::mem::replace(&mut dense, DENSE) * entries >= m * n {
                return Ok(Continue(None));
            }
            let found =
                self.stage("structural pivots", cx, |all| all.peel(m.min(n) / FEW_PIVOTS, cx))?;
            // Rows this heavy are sure to fill in, and a survey of them is dear.
            let left = m.min(n).saturating_sub(m - self.rows.len());
            if 2 * DENSE * entries >= m * n && most_filled.is_some_and(|most| left > most) {
                return Ok(Break(()));
            } else if found {
                let mut survey = Survey::new(self, cx)?;
                let (m, n) = (self.rows.len(), survey.sources.len());
                if m.min(n) > 2 * LANES && m * n > most_entries {
                    survey.sketch(self, None, cx)?;
                    if survey.entries(self, cx)? > most_entries {
                        return Ok(Continue(Some(survey)));
                    }
                }
                self.stage("Schur complement", cx, |all| all.form_complement(&survey, cx))?;
            } else if is_stuck || entries > THIN * m.max(n) {
                return Ok(Continue(None));
            } else {
                self.least_fill(cx)?;
            }
            is_stuck = !found;
        }
    }

    fn least_fill(&mut self, cx: &Context) -> Result<()> {
        self.stage("least fill", cx, |all| {
            Markowitz::run(&mut all.rows, &mut all.steps, None, cx)
        })?;
        self.applied = self.steps.substitutions.len();
        Ok(())
    }

    /// Takes the structural pivots, if there are more than `few`.
    fn peel(&mut self, few: usize, cx: &Context) -> Result<bool> {
        let pivots = peeling::pivots(&self.rows, self.steps.cols(), &self.steps.ring, cx)?;
        if pivots.len() <= few {
            return Ok(false);
        }
        for &(i, j) in &pivots {
            self.steps.eliminate(self.rows[i as usize].take(), j, cx)?;
        }
        self.rows.drop_zeros();
        Ok(true)
    }

    /// Brings all rows up to date: row by row, or column by column if those are so much fewer that
    /// it repays a transposition.
    fn form_complement(&mut self, survey: &Survey, cx: &Context) -> Result<()> {
        if self.applied == self.steps.substitutions.len() {
            return self.rows.drop_repeats(cx);
        }
        self.rows = if 2 * self.rows.len() < 3 * survey.sources.len() {
            self.updated(&self.rows, cx)?
        } else {
            let units = Rows::units(survey.sources.iter().copied(), cx)?;
            let mut rows = survey.products.run(&units, cx)?.transpose(self.rows.len(), cx)?;
            for (row, old) in rows.iter_mut().zip(self.rows.iter()) {
                row.id = old.id;
                row.rename(|k| survey.sources[k as usize]);
            }
            rows
        };
        self.applied = self.steps.substitutions.len();
        self.rows.drop_repeats(cx)
    }

    /// Sets aside the entries that are alone in their row and column. Gives the number of columns
    /// that the other rows have entries in.
    fn split_diagonal(&mut self, cx: &Context) -> Result<usize> {
        let (weights, before) =
            (weights(self.rows.iter(), self.steps.cols(), cx)?, self.diagonal.len());
        for i in 0..self.rows.len() {
            if self.rows[i].len() == 1 && self.rows[i].cols().all(|j| weights[j] == 1) {
                self.diagonal.push(self.rows[i].take(), cx)?;
            }
        }
        self.rows.drop_zeros();
        Ok(weights.iter().filter(|&&weight| weight > 0).count() + before - self.diagonal.len())
    }

    fn stage<T>(
        &mut self,
        name: &'static str,
        cx: &Context,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let Fill { rows, cols, .. } = self.fill();
        let result =
            cx.step(["elimination", name], (rows, cols), || work(self), |_| Verdict::Done)?;
        self.report(cx)?;
        Ok(result)
    }
}

fn is_tall(rows: usize, cols: usize) -> bool {
    rows > 2 * cols + TALL_MARGIN
}
