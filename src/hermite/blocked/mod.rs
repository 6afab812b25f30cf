//! The paper's Howell transform and `HermiteViaHowell`, in blocks, on each coprime part.
//!
//! Within a part the moduli are usually close in size, so the Howell form M·S*·U itself is about
//! as small as U, and its rank-one updates gather into matrix products. Each part then gives column
//! j of H modulo its share of hⱼ, and the Chinese remainder theorem joins them.

mod howell;
mod via_howell;

use super::form::Hermite;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::gmp;
use crate::massager::{Massager, Part};
use crate::modular::{Big, Ring, Vector, as_word};
use via_howell::{Source, Updates};

/// Rank-one updates are applied this many at a time. Set by `make bench` on the jaeger cases.
const BLOCK: usize = 32;

/// The most rows that the Howell form of a part may have, to keep to O(n log det) bits or to a few
/// words for each entry of H.
fn row_limit(part: &Part, size: usize) -> usize {
    (4 * gmp::bits(&part.order()) + 256 * size) / gmp::bits(part.exponent())
}

/// Gives the massager back if a Howell form would be too large.
pub fn minimal_denominator(
    massager: Massager,
    cx: &Context<'_>,
) -> Result<std::result::Result<Hermite, Massager>> {
    fn source<'c, R: Ring + 'c>(
        ring: R,
        part: &Part,
        size: usize,
        cx: &'c Context<'_>,
    ) -> Result<Option<Box<dyn Source + 'c>>> {
        let form = howell::howell_form(ring, part, row_limit(part, size), cx)?;
        Ok(form.map(|form| Box::new(Updates::new(form)) as _))
    }
    let (size, mut sources) = (massager.size(), Vec::new());
    for part in massager.parts() {
        let found = match as_word(part.exponent()) {
            Some(q) => source(q, part, size, cx)?,
            None => source(Big::new(part.exponent()), part, size, cx)?,
        };
        let Some(found) = found else { return Ok(Err(massager)) };
        sources.push(found);
    }
    drop(massager);
    let mut columns: Vec<Vector> = Vec::new();
    while let Some(j) = sources.iter().filter_map(|source| source.next_index()).min() {
        cx.progress(j, size)?;
        let mut column: Option<Vector> = None;
        for source in sources.iter_mut().filter(|source| source.next_index() == Some(j)) {
            let share = source.next_column(&columns, cx)?;
            column = Some(match column {
                Some(column) => column.chinese(share, cx)?,
                None => share,
            });
        }
        columns.extend(column);
    }
    Ok(Ok(Hermite { size, columns }))
}
