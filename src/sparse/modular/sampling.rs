//! Elimination modulo N in a dense Schur complement, a few rows at a time.
//!
//! A sample of rows is brought up to date and put into Howell form. Its rows with the pivot 1 are
//! substitutions, and the others join the next sample. A row lies in the span of those exactly when
//! it is orthogonal to their null space, since Z/N is its own dual. That is checked for all rows at
//! once, without forming any, and those that fail make the next sample.

use super::{blocks, kernel};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::sparse::blocks::Block;
use crate::sparse::replay::LANES;
use crate::sparse::rows::{Rows, scramble};
use crate::sparse::sampling::heights;
use crate::sparse::state::Elimination;
use crate::sparse::sums::Sums;
use crate::sparse::survey::Survey;

/// A complement of high rank costs less in one dense block than through many samples. So all rows
/// that are left make one, if they have at most this many cells for each pivot that samples have
/// given.
const CELLS_PER_PIVOT: usize = 1 << 15;

/// Leaves a core that is up to date, and has no more rows than its rank. The survey has a sketch.
pub fn finish(all: &mut Elimination, survey: Survey, cx: &Context) -> Result<()> {
    let (heights, before, mut core) = (heights(&survey), all.steps.pivots.len(), Rows::default());
    let Survey { distinct: mut places, products, sources, .. } = survey;
    drop(products);
    for height in heights {
        if places.len() * sources.len() > CELLS_PER_PIVOT * (all.steps.pivots.len() - before) {
            places.truncate(height.max(core.len()));
        }
        core = eliminate(all, &places, core, cx)?;
        places = outside(all, &core, cx)?;
        all.report(cx)?;
        if places.is_empty() {
            break;
        }
    }
    (all.rows, all.applied) = (core, all.steps.substitutions.len());
    Ok(())
}

/// Takes the rows at these places into the core, and gives what its unit pivots leave of that.
fn eliminate(all: &mut Elimination, places: &[u32], core: Rows, cx: &Context) -> Result<Rows> {
    let taken = Rows::collect(places.iter().map(|&i| Ok(all.rows[i as usize].take())), cx)?;
    all.rows.drop_zeros();
    let (mut sample, mut form, mut rest) =
        (all.updated(&taken, cx)?, Rows::default(), Rows::default());
    sample.extend(core, cx)?;
    let block = Block::whole(sample, all.steps.cols(), cx)?;
    if !block.cols.is_empty() {
        blocks::howell_form(block, &all.steps.ring, &mut form, cx)?;
    }
    for row in form {
        match row.lead() {
            pivot if pivot.value.is_unit() => {
                let col = pivot.col;
                all.steps.eliminate(row, col, cx)?;
            }
            _ => rest.push(row, cx)?,
        }
    }
    Ok(rest)
}

/// The places of rows that are not in the span of the core, in a scattered order. It is empty only
/// if there are none. A few combinations of the null space find most, and are tried first.
fn outside(all: &Elimination, core: &Rows, cx: &Context) -> Result<Buffer<u32>> {
    if all.rows.is_empty() {
        return Ok(Buffer::default());
    }
    let (survey, cols, ring) = (Survey::new(all, cx)?, all.steps.cols(), &all.steps.ring);
    let null = kernel::of_core(core.copy(cx)?, &survey.sources, cols, ring, cx)?;
    let few =
        Sums::new(cols, cx)?.scatter(&null, 0..null.len() as u32, LANES, ring.modulus(), cx)?;
    let mut places = survey.outside(all, &few, &[], cx)?;
    if places.is_empty() {
        places = survey.outside(all, &null, &[], cx)?;
    }
    places.sort_unstable_by_key(|&i| scramble(i.into()));
    Ok(places)
}
