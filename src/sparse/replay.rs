//! The substitutions of an elimination, replayed on many sparse vectors.
//!
//! They form a triangular system with a unit diagonal: a graph whose edges lead to later nodes.
//! Each node in turn adds a multiple of its value to its targets. Only the nodes that a vector
//! reaches cost anything (after Gilbert and Peierls), and several vectors share the walk, in
//! [`super::lanes`]. Those that outgrow the lanes go again one by one, in integers of any length.

use super::lanes::{Doubles, Factor, Lanes, Words, double};
use super::pending::Pending;
use super::ring::Ring;
use super::rows::{Entry, Row, Rows, places_in};
use super::steps::Steps;
use super::sums::Sums;
use crate::integer::Int;
use crate::matrix::dense::prefetch;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::{self, Aligned};
use std::sync::atomic::{AtomicUsize, Ordering};

/// The vectors that share a walk in doubles.
pub const LANES: usize = 16;
/// Those that share one in words, or in doubles if there are no more.
const FEW_LANES: usize = 4;
/// Edges between polls, and between looks at whether the lanes are still exact.
const STRETCH: usize = 1 << 14;
/// The target of an edge is fetched into the cache this many edges before its turn.
const AHEAD: usize = 12;

pub struct Replay {
    ring: Ring,
    /// The node of each column.
    nodes: Buffer<u32>,
    /// The nodes from `first_output` on are the result, in these columns.
    labels: Buffer<u32>,
    first_output: usize,
    /// The edges of node i are `starts[i]..starts[i + 1]`. Each has a target and a [`Factor`].
    starts: Buffer<usize>,
    targets: Buffer<u32>,
    factors: Buffer<f64>,
    long: Buffer<Int>,
}

/// A vector, and the modulus of its result.
type Lane<'a> = (&'a Row, Option<&'a Int>);

impl Replay {
    /// Takes rows to what the substitutions from `first` on make of them.
    pub fn forward(steps: &Steps, first: usize, cx: &Context) -> Result<Self> {
        let (labels, taken) = (steps.remaining(first, cx)?, &steps.substitutions[first..]);
        let order = taken.iter().map(|step| step.id).chain(labels.iter().copied());
        let nodes = places_in(order, steps.cols(), cx)?;
        let edges = taken.iter().enumerate().flat_map(|(node, step)| {
            let nodes = &nodes;
            step.entries.iter().map(move |entry| (node, nodes[entry.col as usize], &entry.value))
        });
        let replay = Self::new(&steps.ring, steps.cols(), labels, edges, cx)?;
        Ok(Self { nodes, ..replay })
    }

    /// Extends values on the remaining columns to those that the steps from `first` on replace. The
    /// result is the products with `rows`, by their places, or with no rows given, all the values.
    pub fn backward(
        steps: &Steps,
        first: usize,
        rows: Option<&[Row]>,
        cx: &Context,
    ) -> Result<Self> {
        let (mut order, taken) = (steps.remaining(first, cx)?, &steps.substitutions[first..]);
        order.extend(taken.iter().rev().map(|step| step.id), cx)?;
        let (cols, sinks) = (steps.cols(), rows.unwrap_or_default());
        let nodes = places_in(order.iter().copied(), cols, cx)?;
        let labels = if rows.is_some() { cx.collect(0..sinks.len() as u32)? } else { order };
        let targets = (taken.iter().rev().chain(sinks)).zip((cols - taken.len()) as u32..);
        let edges = targets.flat_map(|(row, target)| {
            let nodes = &nodes;
            row.cols().zip(row.values()).map(move |(j, value)| (nodes[j] as usize, target, value))
        });
        let replay = Self::new(&steps.ring, cols + sinks.len(), labels, edges, cx)?;
        Ok(Self { nodes, ..replay })
    }

    fn new<'a>(
        ring: &Ring,
        size: usize,
        labels: Buffer<u32>,
        mut edges: impl Iterator<Item = (usize, u32, &'a Int)> + Clone,
        cx: &Context,
    ) -> Result<Self> {
        let mut starts = cx.zeroed::<usize>(size + 1)?;
        edges.clone().for_each(|(source, _, _)| starts[source + 1] += 1);
        let count = starts.iter_mut().fold(0, |sum, start| sum + std::mem::replace(start, sum));
        let (mut targets, mut factors) = (cx.zeroed(count)?, cx.zeroed(count)?);
        let (nodes, mut long) = (Buffer::default(), Buffer::default());
        edges.try_for_each(|(source, target, value)| {
            debug_assert!(source < target as usize);
            let place = starts[source + 1];
            starts[source + 1] += 1;
            targets[place] = target;
            factors[place] = double(value).unwrap_or(Factor::long(long.len()).0);
            if double(value).is_none() {
                long.push(value.copy(cx)?, cx)?;
            }
            cx.spend(10)
        })?;
        let (ring, first_output) = (ring.clone(), size - labels.len());
        Ok(Self { ring, nodes, labels, first_output, starts, targets, factors, long })
    }

    /// Whether the value in this column goes anywhere.
    pub fn is_source(&self, col: u32) -> bool {
        self.edges(self.nodes[col as usize] as usize).len() > 0
    }

    #[inline(always)]
    fn edges(&self, node: usize) -> impl ExactSizeIterator<Item = (u32, Factor)> {
        let range = self.starts[node]..self.starts[node + 1];
        let factors = self.factors[range.clone()].iter().copied().map(Factor);
        self.targets[range].iter().copied().zip(factors)
    }

    /// The result for each vector, with its id.
    pub fn run(&self, vectors: &[Row], cx: &Context) -> Result<Rows> {
        self.run_with(vectors, &[], &|row| row, cx)
    }

    /// As [`Self::run`], with the first results as centered residues of the `moduli`, which are
    /// above 1, and with each result passed through `keep`.
    pub fn run_with(
        &self,
        vectors: &[Row],
        moduli: &[Int],
        keep: &(dyn Fn(Row) -> Row + Sync),
        cx: &Context,
    ) -> Result<Rows> {
        let lane = |(i, vector)| (vector, moduli.get(i).or(self.ring.modulus()));
        let lanes = cx.collect(vectors.iter().enumerate().map(lane))?;
        if lanes.len() <= FEW_LANES {
            self.in_blocks::<FEW_LANES>(&lanes, keep, cx)
        } else {
            self.in_blocks::<LANES>(&lanes, keep, cx)
        }
    }

    fn in_blocks<const N: usize>(
        &self,
        lanes: &[Lane],
        keep: &(dyn Fn(Row) -> Row + Sync),
        cx: &Context,
    ) -> Result<Rows> {
        let blocks = lanes.len().div_ceil(N);
        let (work, next) = (blocks.saturating_mul(4 * self.targets.len()), AtomicUsize::new(0));
        let shares = cx.fork(work, vec![(); cx.threads_for(work).min(blocks)], |(), cx| {
            let (mut space, mut results) = (Space::<N>::default(), Buffer::default());
            loop {
                let mut place = next.fetch_add(N, Ordering::Relaxed);
                let Some(block) = lanes.get(place..).and_then(|rest| rest.chunks(N).next()) else {
                    return Ok(results);
                };
                let mut give = |row: Row| {
                    row.count_pass(cx)?;
                    let row = keep(row);
                    place += 1;
                    if row.is_empty() { Ok(()) } else { results.push((place - 1, row.entries), cx) }
                };
                self.run_block(block, &mut space, &mut give, cx)?;
            }
        })?;
        let zero = |lane: &Lane| Ok(Row { id: lane.0.id, ..Row::default() });
        let mut all = Rows::collect(lanes.iter().map(zero), cx)?;
        shares.into_iter().flatten().for_each(|(i, entries)| all[i].entries = entries);
        Ok(all)
    }

    /// Gives the results in their order, by the quickest arithmetic that is exact.
    fn run_block<const N: usize>(
        &self,
        block: &[Lane],
        Space { doubles, words, integers }: &mut Space<N>,
        give: &mut dyn FnMut(Row) -> Result<()>,
        cx: &Context,
    ) -> Result<()> {
        let is_exact = simd::vectorized(
            #[inline(always)]
            || self.in_lanes::<N, Doubles<N>>(block, doubles, cx),
        )?;
        if is_exact {
            return doubles.give::<Doubles<N>>(block, give, cx);
        }
        for block in block.chunks(FEW_LANES) {
            if self.in_lanes::<FEW_LANES, Words<FEW_LANES>>(block, words, cx)? {
                words.give::<Words<FEW_LANES>>(block, give, cx)?;
                continue;
            }
            let sums = match integers {
                Some(sums) => sums,
                None => integers.insert(Sums::new(self.starts.len() - 1, cx)?),
            };
            block.iter().try_for_each(|&lane| give(self.in_integers(lane, sums, cx)?))?;
        }
        Ok(())
    }

    /// Leaves the results in `cells`, and tells whether they are exact.
    #[inline(always)]
    fn in_lanes<const N: usize, L: Lanes<N>>(
        &self,
        block: &[Lane],
        cells: &mut Cells<L::Cell, N>,
        cx: &Context,
    ) -> Result<bool> {
        let moduli = std::array::from_fn(|lane| block[lane.min(block.len() - 1)].1);
        let Some(mut lanes) = L::new(moduli) else { return Ok(false) };
        let (Cells { nodes, outputs }, size) = (cells, self.starts.len() - 1);
        let (pending, values) = match nodes {
            Some(nodes) => nodes,
            None => nodes.insert((Pending::new(size, cx)?, Aligned::zeros(size * N, cx)?)),
        };
        let (values, zero, mut is_exact) =
            (values.as_chunks_mut::<N>().0, L::Cell::default(), true);
        outputs.clear();
        for (lane, (vector, _)) in block.iter().enumerate() {
            for entry in &vector.entries {
                let node = self.nodes[entry.col as usize] as usize;
                is_exact &= L::read(&entry.value).map(|x| values[node][lane] = x).is_some();
                pending.insert(node);
            }
        }
        // Once a sum is wrong, the walk goes on only to leave all values zero.
        let (mut node, mut walked) = (0, 0);
        while let Some(next) = pending.pop_from(node) {
            node = next;
            let mut value = std::mem::replace(&mut values[node], [zero; N]);
            lanes.reduce(&mut value);
            if !is_exact || !value.iter().fold(false, |any, &x| any | (x != zero)) {
                continue;
            }
            if let Some(output) = node.checked_sub(self.first_output) {
                outputs.push((self.labels[output], value), cx)?;
            }
            walked += 1 + self.edges(node).len();
            for ((target, factor), edge) in self.edges(node).zip(self.starts[node] + AHEAD..) {
                if let Some(&later) = self.targets.get(edge) {
                    let later = values[later as usize].as_ptr();
                    (0..size_of::<[L::Cell; N]>())
                        .step_by(64)
                        .for_each(|byte| prefetch(later.wrapping_byte_add(byte)));
                }
                lanes.add(&mut values[target as usize], factor, &self.long, &value);
                pending.insert(target as usize);
            }
            if walked > STRETCH {
                is_exact = lanes.is_exact();
                cx.spend(N * std::mem::take(&mut walked))?;
            }
        }
        cx.spend(N * walked)?;
        Ok(is_exact && lanes.is_exact())
    }

    fn in_integers(&self, (vector, modulus): Lane, sums: &mut Sums, cx: &Context) -> Result<Row> {
        for entry in &vector.entries {
            sums.add(self.nodes[entry.col as usize], &entry.value, &Int::ONE, cx)?;
        }
        let mut result = Row { id: vector.id, ..Row::default() };
        while let Some(Entry { col: node, value }) = sums.pop(modulus, cx)? {
            for (target, factor) in self.edges(node as usize) {
                match factor.value(&self.long) {
                    Ok(word) => sums.add(target, &value, &Int::from_word(word), cx)?,
                    Err(long) => sums.add(target, &value, long, cx)?,
                }
            }
            cx.spend(10 * (1 + self.edges(node as usize).len()))?;
            match (node as usize).checked_sub(self.first_output) {
                Some(output) => {
                    result.entries.push(Entry { col: self.labels[output], value }, cx)?
                }
                None => sums.recycle(value),
            }
        }
        result.entries.shrink_to_fit();
        result.sort();
        Ok(result)
    }
}

/// What one thread works in. Each part is allocated at its first use.
#[derive(Default)]
struct Space<const N: usize> {
    doubles: Cells<f64, N>,
    words: Cells<i128, FEW_LANES>,
    integers: Option<Sums>,
}

#[derive(Default)]
struct Cells<T, const N: usize> {
    /// The nodes that have had a term, and the value of each. Between walks, all are zero.
    nodes: Option<(Pending, Aligned<T>)>,
    /// The results of the last walk, by their columns.
    outputs: Buffer<(u32, [T; N])>,
}

impl<T: Copy + Default + PartialEq, const N: usize> Cells<T, N> {
    fn give<L: Lanes<N, Cell = T>>(
        &mut self,
        block: &[Lane],
        give: &mut dyn FnMut(Row) -> Result<()>,
        cx: &Context,
    ) -> Result<()> {
        self.outputs.sort_unstable_by_key(|output| output.0);
        for (lane, (vector, _)) in block.iter().enumerate() {
            let nonzero = self.outputs.iter().filter(|(_, values)| values[lane] != T::default());
            let mut entries = cx.buffer(nonzero.clone().count())?;
            entries.extend_reserved(nonzero.map(|(col, values)| Entry {
                col: *col,
                value: Int::from_word(L::word(values[lane])),
            }));
            give(Row { id: vector.id, entries })?;
        }
        Ok(())
    }
}

/// Vectors on the columns that are left, as vectors on the columns of the matrix. The first are
/// taken modulo the `moduli`.
pub fn extend(vectors: &[Row], moduli: &[Int], steps: &Steps, cx: &Context) -> Result<Rows> {
    if vectors.is_empty() {
        return Ok(Rows::default());
    }
    let given = steps.given() as u32;
    let without_new = |mut row: Row| {
        row.entries.retain(|entry| entry.col < given);
        row
    };
    Replay::backward(steps, 0, None, cx)?.run_with(vectors, moduli, &without_new, cx)
}
