//! Block diagonal structure, in any order of rows and columns, and rows that add nothing.
//!
//! Two columns belong to one block when a row is nonzero in both. The lattice is the direct sum of
//! the lattices of the blocks, so their Hermite forms, with the rows sorted by pivot, make up its
//! Hermite form. Zero columns, zero rows and repeated rows belong to no block.

use crate::integer::{divisibility_chain, gather};
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::matrix::support::{self, nonzeros};
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Buffer, limb_bytes};
use crate::strategy::{self, Attempt, Outcome, done};
use rug::Integer;

/// A row is known by this many of its nonzero entries, so a dense one is hardly read.
const FINGERPRINT_ENTRIES: usize = 12;

/// The nonzero rows and the columns of a matrix, each beside its block, sorted.
struct Blocks {
    rows: Buffer<(usize, usize)>,
    cols: Buffer<(usize, usize)>,
}

/// The rows and the columns of one block.
type Block<'a> = [&'a [(usize, usize)]; 2];

impl Blocks {
    /// The block whose rows start at this place in the list.
    fn at(&self, place: usize) -> Option<Block<'_>> {
        let block = self.rows.get(place)?.0;
        Some([&self.rows, &self.cols].map(|lines| {
            let start = lines.partition_point(|line| line.0 < block);
            &lines[start..lines.partition_point(|line| line.0 <= block)]
        }))
    }
}

fn copy(a: DenseView, [rows, cols]: Block, cx: &Context) -> Result<Grid<Integer>> {
    gather(rows.len(), cols.len(), |i, j| a.entry(rows[i].1, cols[j].1), cx)
}

pub fn hermite<'a>(a: DenseView<'a>, cx: &'a Context<'a>) -> Attempt<'a, Echelon> {
    let Some(blocks) = split(a, cx)? else { return Ok(Outcome::Declined) };
    other_forms(a, (blocks, 0), Buffer::default(), cx)
}

/// `forms` has that of each block before `place`, beside the place of that block.
fn other_forms<'a>(
    a: DenseView<'a>,
    (blocks, place): (Blocks, usize),
    mut forms: Buffer<(usize, Echelon)>,
    cx: &'a Context<'a>,
) -> Attempt<'a, Echelon> {
    let Some(block) = blocks.at(place) else { return done(join(&blocks, forms, cx)?) };
    let next = place + block[0].len();
    strategy::hermite(copy(a, block, cx)?, move |form| {
        forms.push((place, form), cx)?;
        other_forms(a, (blocks, next), forms, cx)
    })
}

pub fn invariant_factors<'a>(a: DenseView<'a>, cx: &'a Context<'a>) -> Attempt<'a, Vec<Integer>> {
    let Some(blocks) = split(a, cx)? else { return Ok(Outcome::Declined) };
    other_factors(a, (blocks, 0), Buffer::default(), cx)
}

/// `diagonal` has the factors of the blocks before `place`.
fn other_factors<'a>(
    a: DenseView<'a>,
    (blocks, place): (Blocks, usize),
    mut diagonal: Buffer<Integer>,
    cx: &'a Context<'a>,
) -> Attempt<'a, Vec<Integer>> {
    let Some(block) = blocks.at(place) else {
        return done(divisibility_chain(diagonal.into_vec(), cx)?);
    };
    let next = place + block[0].len();
    strategy::invariant_factors(copy(a, block, cx)?, move |factors: Vec<Integer>| {
        diagonal.claim_more(factors.iter().map(|x| limb_bytes(gmp::bits(x) as u64)).sum(), cx)?;
        diagonal.extend(factors, cx)?;
        other_factors(a, (blocks, next), diagonal, cx)
    })
}

/// The blocks of `a`, or `None` if it is all one. A dense square matrix is known by its first rows.
fn split(a: DenseView, cx: &Context) -> Result<Option<Blocks>> {
    let (mut parent, mut classes) = (cx.collect(0..a.cols())?, a.cols());
    let mut rows = cx.buffer(a.rows())?;
    // Unless a matrix is tall, repeats are rare; and a short row is as quickly used as looked up.
    let seeks_repeats = a.rows() > a.cols() && a.cols() > FINGERPRINT_ENTRIES;
    // For each slot of a fingerprint, the last row that had it.
    let mut seen = cx.filled(if seeks_repeats { 4 * a.rows() } else { 0 }, None)?;
    for i in 0..a.rows() {
        cx.poll()?;
        let Some(lead) = support::lead(a, i) else { continue };
        if seeks_repeats {
            let slot = (fingerprint(a, i) >> 16) as usize % seen.len();
            if seen[slot].replace(i).is_some_and(|earlier| a.row(earlier).eq(a.row(i))) {
                continue;
            }
        }
        rows.push_reserved((lead, i));
        let class = root(&mut parent, lead);
        let mut others = nonzeros(a, i, lead + 1);
        while classes > 1
            && let Some((j, _)) = others.next()
        {
            let other = root(&mut parent, j);
            classes -= usize::from(other != class);
            parent[other] = class;
        }
    }
    if classes == 1 && rows.len() == a.rows() {
        return Ok(None);
    }
    rows.iter_mut().for_each(|(lead, _)| *lead = root(&mut parent, *lead));
    let mut cols = cx.collect((0..a.cols()).map(|j| (root(&mut parent, j), j)))?;
    rows.sort_unstable();
    cols.sort_unstable();
    Ok(Some(Blocks { rows, cols }))
}

/// Whether no block has more columns than `most`. A connected matrix is known by its first rows.
pub fn are_small(a: MatrixView<'_>, most: usize, cx: &Context) -> Result<bool> {
    let (mut parent, mut sizes) = (cx.collect(0..a.cols())?, cx.filled(a.cols(), 1)?);
    for i in 0..a.rows() {
        let mut first = None;
        for (j, _) in a.row_nonzeros(i) {
            let other = root(&mut parent, j);
            let class = *first.get_or_insert(other);
            if other != class {
                (parent[other], sizes[class]) = (class, sizes[class] + sizes[other]);
            }
            if sizes[class] > most {
                return Ok(false);
            }
        }
        cx.poll()?;
    }
    Ok(true)
}

fn root(parent: &mut [usize], mut j: usize) -> usize {
    while parent[j] != j {
        parent[j] = parent[parent[j]];
        j = parent[j];
    }
    j
}

/// Equal rows have equal fingerprints. A collision only leaves a repeat unnoticed.
fn fingerprint(a: DenseView, i: usize) -> u64 {
    nonzeros(a, i, 0).take(FINGERPRINT_ENTRIES).fold(0, |hash: u64, (j, x)| {
        let low = gmp::limbs(x)[0].wrapping_mul(x.cmp0() as u64);
        (hash.rotate_left(5) ^ low).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(j as u64)
    })
}

/// The Hermite form whose blocks have these forms.
fn join(blocks: &Blocks, forms: Buffer<(usize, Echelon)>, cx: &Context) -> Result<Echelon> {
    let cols_at = |place| blocks.at(place).expect("the place of a block")[1];
    let mut pivots = cx.collect(forms.iter().flat_map(|(place, form)| {
        let cols = cols_at(*place);
        form.pivots.iter().map(|&j| cols[j].1)
    }))?;
    pivots.sort_unstable();
    let mut rows = cx.zeros::<Integer>(pivots.len(), blocks.cols.len())?;
    for (place, mut form) in forms {
        let cols = cols_at(place);
        for (i, &pivot) in form.pivots.iter().enumerate() {
            let row = rows.row_mut(pivots.partition_point(|&j| j < cols[pivot].1));
            for (entry, &(_, j)) in form.rows.row_mut(i).iter_mut().zip(cols).skip(pivot) {
                std::mem::swap(&mut row[j], entry);
            }
            cx.poll()?;
        }
        let mut cells = form.rows.into_buffer();
        rows.hold(cells.release_pointed_to(cells.len()));
    }
    Ok(Echelon { rows, pivots: pivots.into_vec() })
}
