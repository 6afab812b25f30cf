//! An estimate of which long parts of many solutions are cheaper as outer products than by lifting.

use crate::integer::{IntegerMatrix, multiplication_time, sum_bits};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;

/// Which terms of these lengths are worth an outer product, for this many solutions with `a`.
/// Times are in nanoseconds for each entry of the solutions, fitted to the dense and jaeger families.
pub fn long_terms(
    lengths: &[usize],
    a: &IntegerMatrix<'_>,
    count: usize,
    cx: &Context<'_>,
) -> Result<Buffer<usize>> {
    let (size, count) = (a.rows().max(1), count.max(1));
    // Short entries lift in doubles. Long ones also take an inverse for each prime of their base.
    let lifting = |bits: usize| match bits.saturating_sub(a.bits()) {
        bits if a.bits() + sum_bits(size) < 30 => bits * (size + 60) / 230 + bits * bits / 6000,
        bits => {
            bits * (size + 60) / 100
                + bits * bits / 2500
                + bits * (size * (size / 30 + 20) + 2000 / size) / (23 * count)
        }
    };
    let mut order = cx.order_by(lengths.len(), &|i, j| lengths[j].cmp(&lengths[i]))?;
    let length = |place: usize| order.get(place).map_or(0, |&term| lengths[term]);
    // Each outer product takes one rational solution, which all entries share.
    let solution =
        (2 * (length(0) * (size + 60) / 230 + length(0).pow(2) / 6000) + 15_000 / size) / count;
    let (mut best, mut spent) =
        ((lifting(length(0)), 0), 150 + 2 * a.bits() + 10_000 / (count * size));
    for place in 0..order.len() {
        spent += 30 + multiplication_time(length(place), length(place)) + solution;
        best = best.min((spent + lifting(length(place + 1)), place + 1));
    }
    #[cfg(test)]
    let best = (0, super::tests::LONG_TERMS.get().unwrap_or(best.1));
    order.truncate(best.1);
    Ok(order)
}
