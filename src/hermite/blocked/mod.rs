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
use crate::integer::multiplication_time;
use crate::massager::{Massager, Part};
use crate::modular::{Big, Ring, Vector, as_word};
use rug::Integer;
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

/// Whether the compact steps are quicker. They are when high powers of small primes spread a few
/// generators over many rows of large integers. Times are in nanoseconds for each coordinate.
fn prefers_compact(massager: &Massager, sources: &[Box<dyn Source>]) -> bool {
    let columns =
        sources.iter().map(|source| source.rows_left()).sum::<usize>().min(massager.size());
    let rows = sources.iter().filter(|source| !source.is_word()).map(|source| source.rows_left());
    let blocked: usize =
        rows.map(|rows| rows * (200 * rows.min(columns / BLOCK) + 30 * BLOCK)).sum();
    if columns < BLOCK || blocked <= 200 * columns {
        return false;
    }
    let diagonal_bits = gmp::bits(&massager.order()) / columns.max(1);
    let time = |s: Integer| {
        if as_word(&s).is_some() {
            3
        } else {
            100 + 4 * multiplication_time(gmp::bits(&s), diagonal_bits)
        }
    };
    blocked > columns * (0..massager.rank()).map(|i| time(massager.factor(i))).sum::<usize>() * 2
}

/// Gives the massager back if its Howell forms would be too large or too slow.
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
    if prefers_compact(&massager, &sources) {
        return Ok(Err(massager));
    }
    drop(massager);
    let _sources = cx.claim(sources.iter().map(|source| source.bytes()).sum())?;
    let mut columns: Vec<Vector> = Vec::new();
    while let Some(j) = sources.iter().filter_map(|source| source.next_index()).min() {
        cx.progress(j, size)?;
        // Parts that have waited long catch up together, so that the threads can share that work.
        let backlog = |source: &dyn Source| columns.len() - source.columns_read();
        let is_due = |source: &dyn Source| source.next_index() == Some(j);
        if sources.iter().any(|source| is_due(&**source) && backlog(&**source) >= BLOCK) {
            let waiting = sources
                .iter_mut()
                .filter(|source| source.is_word() && source.next_index().is_some());
            let waiting: Vec<_> = waiting.filter(|source| backlog(&***source) >= BLOCK).collect();
            let work = waiting.iter().map(|source| backlog(&***source) * size).sum();
            cx.fork(work, waiting, |source, cx| source.catch_up(&columns, cx))?;
        }
        let due = sources.iter_mut().filter(|source| is_due(&***source)).map(|source| {
            let work = source.is_word().then(|| (backlog(&**source) + 2) * size * 3);
            (source, work)
        });
        let shares = on_each(due, |source, cx| source.next_column(&columns, cx), cx)?;
        columns.push(Vector::chinese(shares, cx)?);
    }
    Ok(Ok(Hermite { size, columns }))
}
