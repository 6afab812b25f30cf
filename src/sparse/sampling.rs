//! Elimination over Z in a dense Schur complement, through its shortest rows.
//!
//! Such a complement often has thousands of rows and columns and a small rank. A few rows are
//! written out and give pivots; the others are brought up to date only when their turn comes, and
//! most turn out to be zero.

use super::panel::Panel;
use super::rows::Rows;
use super::state::Elimination;
use super::survey::Survey;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;

/// The least and the most rows of a sample.
const HEIGHTS: [usize; 2] = [32, 512];
/// Samples double in height while they have at most this many cells, and so fit the cache.
const CELLS: usize = 1 << 20;
/// Unit pivots are taken while they add less than this to a typical entry. Longer entries cost the
/// dense code more than the pivot saves.
const GROWTH: f64 = (1 << 11) as f64;

/// Whether the entries are short enough for unit pivots to be more than an accident.
pub fn is_promising(survey: &Survey) -> bool {
    survey.typical <= GROWTH
}

/// The rows of one sample after another.
pub fn heights(survey: &Survey) -> impl Iterator<Item = usize> + use<> {
    let most = (CELLS / survey.sources.len().max(1)).clamp(4 * HEIGHTS[0], HEIGHTS[1]);
    std::iter::successors(Some(HEIGHTS[0]), move |height| Some(most.min(2 * height)))
}

/// The rows at these places, brought up to date.
fn sample(all: &Elimination, places: &[u32], cx: &Context) -> Result<Rows> {
    all.updated(&all.rows.copies(places.iter().copied(), cx)?, cx)
}

/// Takes the unit pivots that keep the entries short, and gives the survey of what is left.
pub fn take_units(all: &mut Elimination, mut survey: Survey, cx: &Context) -> Result<Survey> {
    for height in heights(&survey) {
        let places = &survey.distinct[..height.min(survey.distinct.len())];
        let Some(mut panel) = Panel::new(&sample(all, places, cx)?, all.steps.cols(), cx)? else {
            break;
        };
        // The later pivots of a sample are picked from few rows, so a new one does better.
        let is_all = places.len() == survey.distinct.len();
        panel.take_units(if is_all { height } else { height / 2 }, GROWTH, &mut all.steps, cx)?;
        let finished = panel.finished().map(|k| all.rows[places[k] as usize].take()).count();
        if finished > 0 {
            all.rows.drop_zeros();
            drop((panel, survey));
            survey = Survey::sketched(all, cx)?;
        }
        all.report(cx)?;
        if is_all || 8 * finished < height {
            break;
        }
    }
    Ok(survey)
}

/// Combines columns until only as many as the rank are not zero, and gives the survey on those. If
/// the entries grow too long on the way, all is as before.
pub fn compress_columns(all: &mut Elimination, before: Survey, cx: &Context) -> Result<Survey> {
    let (mark, mut spanning) = (all.steps.mark(), Buffer::default());
    for height in heights(&before) {
        let mut survey = Survey::new(all, cx)?;
        survey.sketch(all, Some(&spanning), cx)?;
        if survey.distinct.is_empty() {
            let others = Rows::units(survey.sources_but(&spanning), cx)?;
            survey.distinct = survey.outside(all, &others, &[], cx)?;
        }
        if survey.distinct.is_empty() {
            survey.sources = spanning;
            survey.sketch(all, None, cx)?;
            return Ok(survey);
        }
        let mut rows = sample(all, &survey.distinct[..height.min(survey.distinct.len())], cx)?;
        for row in rows.iter_mut() {
            row.entries.retain(|entry| spanning.binary_search(&entry.col).is_err());
            row.make_primitive(cx)?;
        }
        let Some(panel) = Panel::new(&rows, all.steps.cols(), cx)? else { break };
        drop((rows, survey));
        if !panel.take_span(height / 2, &mut spanning, &mut all.steps, cx)? {
            break;
        }
        spanning.sort_unstable();
        all.report(cx)?;
    }
    all.steps.go_back(mark);
    Ok(before)
}
