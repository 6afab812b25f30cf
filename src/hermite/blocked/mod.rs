//! The paper's Howell transform and `HermiteViaHowell`, in blocks, on each coprime part.
//!
//! Within a part the moduli are usually close in size, so the Howell form M·S*·U itself is about
//! as small as U, and its rank-one updates gather into matrix products. Each part then gives column
//! j of H modulo its share of hⱼ, and the Chinese remainder theorem joins them.

mod shares;

use super::form::Hermite;
use crate::group::{Group, Part};
use crate::integer::multiplication_time;
use crate::matrix::gmp;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::zmod::howell::Howell;
use crate::zmod::{Ring, Vector, Width, as_double, entry_time, with_ring};
use rug::Integer;
use shares::{Source, Updates};

/// The Howell form of each part.
pub struct Forms(Buffer<Box<dyn Source>>);

/// Rank-one updates are applied this many at a time. The jaeger cases of `make bench` show it.
const BLOCK: usize = 32;

/// The most rows that the Howell form of a part may have, to keep to O(n log det) bits or to a few
/// words for each entry of H.
fn row_limit(part: &Part, size: usize) -> usize {
    (4 * gmp::bits(&part.order()) + 256 * size) / gmp::bits(part.exponent())
}

/// Runs `task` on the items side by side, longest first. Each comes with the nanoseconds that it takes.
fn on_each<T: Send, U: Send>(
    items: impl Iterator<Item = (usize, T)>,
    task: impl Fn(T, &Context<'_>) -> Result<U> + Sync,
    cx: &Context<'_>,
) -> Result<Vec<U>> {
    let mut items = cx.collect(items)?;
    cx.sort_by_key(&mut items, |&(work, _)| work)?;
    // The longest shares its own loops, so only the others gain.
    let others: usize = items.iter().rev().skip(1).map(|(work, _)| work).sum();
    cx.fork(others, cx.list(items.into_iter().rev().map(|(_, item)| item))?, task)
}

/// The Howell form of a part, or `None` if it has too many rows.
fn source<R: Ring>(ring: R, part: &Part, cx: &Context<'_>) -> Result<Option<Box<dyn Source>>> {
    let (generators, modulus) = (part.generators(), part.exponent());
    let limit = row_limit(part, generators[0].len());
    if generators.len() > limit {
        return Ok(None);
    }
    let mut rows = ring.rows(generators.iter(), cx)?;
    for (i, w) in generators.iter().enumerate().filter(|(_, w)| w.modulus() != modulus) {
        ring.scale(rows.row_mut(i), &R::lift(&modulus.div_exact_ref(w.modulus()).into()), cx)?;
    }
    let form = Howell::within(ring, rows, Some(part.order()), limit, cx)?;
    Ok(form.map(|form| Box::new(Updates::new(form)) as _))
}

/// Whether the compact steps are quicker. They are when high powers of small primes spread a few
/// generators over many rows of large integers. Times are in nanoseconds for each coordinate.
fn prefers_compact(massager: &Group, sources: &[Box<dyn Source>]) -> bool {
    let columns =
        sources.iter().map(|source| source.rows_left()).sum::<usize>().min(massager.size());
    let rows = sources
        .iter()
        .filter(|source| source.width() == Width::Big)
        .map(|source| source.rows_left());
    let blocked: usize =
        rows.map(|rows| rows * (200 * rows.min(columns / BLOCK) + 30 * BLOCK)).sum();
    if columns < BLOCK || blocked <= 200 * columns {
        return false;
    }
    let diagonal_bits = gmp::bits(&massager.order()) / columns.max(1);
    let time = |s: Integer| {
        if as_double(&s).is_some() {
            3
        } else {
            100 + 4 * multiplication_time(gmp::bits(&s), diagonal_bits)
        }
    };
    blocked > columns * (0..massager.rank()).map(|i| time(massager.factor(i))).sum::<usize>() * 2
}

/// The Howell forms of all parts, or `None` if they would be too large or too slow.
pub fn howell_forms(massager: &Group, cx: &Context<'_>) -> Result<Option<Forms>> {
    let work =
        |part: &Part| 5 * part.generators().len() * massager.size() * entry_time(part.exponent());
    let form =
        |part: &Part, cx: &Context<'_>| with_ring!(part.exponent(), |ring| source(ring, part, cx));
    let sources = on_each(massager.parts().iter().map(|part| (work(part), part)), form, cx)?;
    let sources = cx.collect(sources.into_iter().flatten())?;
    let are_all = sources.len() == massager.parts().len();
    Ok((are_all && !prefers_compact(massager, &sources)).then_some(Forms(sources)))
}

pub fn hermite_via_howell(
    size: usize,
    Forms(mut sources): Forms,
    cx: &Context<'_>,
) -> Result<Hermite> {
    let mut columns = Buffer::<Vector>::default();
    while let Some(j) = sources.iter().filter_map(|source| source.next_index()).min() {
        cx.progress(j, size)?;
        let backlog = |source: &dyn Source| columns.len() - source.columns_read();
        let work = |source: &dyn Source| {
            size * (source.entry_time() * (2 + source.rows_left().min(4))
                + backlog(source) * source.entry_time().min(30))
        };
        let is_due = |source: &dyn Source| source.next_index() == Some(j);
        // Parts that have waited long catch up together, so that the threads can share that work.
        // A part with a long modulus pays for each pass over its rows, so it joins only if its next
        // column is near.
        if sources.iter().any(|source| is_due(&**source) && backlog(&**source) >= BLOCK) {
            let joins = |source: &dyn Source| {
                source
                    .next_index()
                    .is_some_and(|next| source.width() != Width::Big || next < j + BLOCK)
            };
            let waiting = sources
                .iter_mut()
                .map(|source| &mut **source)
                .filter(|source| joins(*source) && backlog(*source) >= BLOCK);
            on_each(
                waiting.map(|source| (work(source), source)),
                |source, cx| source.catch_up(&columns, cx),
                cx,
            )?;
        }
        let due = sources.iter_mut().map(|source| &mut **source).filter(|source| is_due(*source));
        let due = due.map(|source| (work(source), source));
        let shares = on_each(due, |source, cx| source.next_column(&columns, cx), cx)?;
        columns.push(Vector::chinese(shares, cx)?, cx)?;
    }
    Ok(Hermite { size, columns })
}
