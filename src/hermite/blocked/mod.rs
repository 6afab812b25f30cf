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

/// Runs `task` on the items with large moduli, each on all threads, and then on the others side by
/// side. Each item comes with the nanoseconds that it takes, if its modulus is a word.
fn on_each<T: Send, U: Send>(
    items: impl Iterator<Item = (T, Option<usize>)>,
    task: impl Fn(T, &Context<'_>) -> Result<U> + Sync,
    cx: &Context<'_>,
) -> Result<Vec<U>> {
    let (mut results, mut words) = (Vec::new(), Vec::new());
    for (item, work) in items {
        match work {
            Some(work) => words.push((item, work)),
            None => results.push(task(item, cx)?),
        }
    }
    words.sort_by_key(|&(_, work)| std::cmp::Reverse(work));
    let work = words.iter().map(|(_, work)| work).sum();
    results.extend(cx.fork(work, words.into_iter().map(|(item, _)| item).collect(), task)?);
    Ok(results)
}

fn source(part: &Part, cx: &Context<'_>) -> Result<Option<Box<dyn Source>>> {
    fn over<R: Ring + 'static>(
        ring: R,
        part: &Part,
        cx: &Context<'_>,
    ) -> Result<Option<Box<dyn Source>>> {
        let form =
            howell::howell_form(ring, part, row_limit(part, part.generators()[0].len()), cx)?;
        Ok(form.map(|form| Box::new(Updates::new(form)) as _))
    }
    match as_word(part.exponent()) {
        Some(q) => over(q, part, cx),
        None => over(Big::new(part.exponent()), part, cx),
    }
}

/// Gives the massager back if a Howell form would be too large.
pub fn minimal_denominator(
    massager: Massager,
    cx: &Context<'_>,
) -> Result<std::result::Result<Hermite, Massager>> {
    let size = massager.size();
    let work = |part: &Part| as_word(part.exponent()).map(|_| part.generators().len() * size * 20);
    let sources = on_each(massager.parts().iter().map(|part| (part, work(part))), source, cx)?;
    let Some(mut sources) = sources.into_iter().collect::<Option<Vec<_>>>() else {
        return Ok(Err(massager));
    };
    drop(massager);
    let _sources = cx.claim(sources.iter().map(|source| source.bytes()).sum())?;
    let mut columns: Vec<Vector> = Vec::new();
    while let Some(j) = sources.iter().filter_map(|source| source.next_index()).min() {
        cx.progress(j, size)?;
        let due =
            sources.iter_mut().filter(|source| source.next_index() == Some(j)).map(|source| {
                let work = source.word_work(columns.len());
                (source, work)
            });
        let shares = on_each(due, |source, cx| source.next_column(&columns, cx), cx)?;
        columns.push(Vector::chinese(shares, cx)?);
    }
    Ok(Ok(Hermite { size, columns }))
}
