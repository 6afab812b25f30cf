//! Block diagonal structure, in any order of rows and columns, and rows that add nothing.
//!
//! Two columns belong to one block when a row is nonzero in both. The lattice is the direct sum of
//! the lattices of the blocks, so their Hermite forms, with the rows sorted by pivot, make up its
//! Hermite form. Zero columns, zero rows and repeated rows belong to no block.

use crate::group::chain;
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::matrix::support::{self, nonzeros};
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Claimed;
use crate::runtime::memory::limb_bytes;
use crate::strategy::{self, Attempt, Outcome, done};
use rug::Integer;
use std::collections::HashMap;

/// A row is known by this many of its nonzero entries, so a dense one is hardly read.
const FINGERPRINT_ENTRIES: usize = 12;

/// The rows and the columns of a submatrix, increasing.
#[derive(Clone, Default)]
pub struct Block {
    pub rows: Vec<usize>,
    pub cols: Vec<usize>,
}

impl Block {
    pub fn copy(&self, a: DenseView, cx: &Context) -> Result<Grid<Integer>> {
        let mut part = cx.empty_grid(self.rows.len(), self.cols.len())?;
        let entries = self.rows.iter().flat_map(|&i| self.cols.iter().map(move |&j| a.entry(i, j)));
        part.claim_more(entries.map(|x| limb_bytes(gmp::bits(x) as u64)).sum(), cx)?;
        part.fill(self.rows.len(), |i, j| gmp::copy(a.entry(self.rows[i], self.cols[j])), cx)?;
        Ok(part)
    }
}

pub fn hermite<'a>(a: DenseView<'a>, cx: &'a Context<'a>) -> Attempt<'a, Echelon> {
    split(a, cx)?.map_or(Ok(Outcome::Declined), |blocks| other_forms(a, blocks, Vec::new(), cx))
}

fn other_forms<'a>(
    a: DenseView<'a>,
    blocks: Claimed<Vec<Block>>,
    mut forms: Vec<Echelon>,
    cx: &'a Context<'a>,
) -> Attempt<'a, Echelon> {
    let Some(block) = blocks.get(forms.len()) else {
        return done(join(a.cols(), &blocks, forms, cx)?);
    };
    strategy::hermite(block.copy(a, cx)?, move |form| {
        forms.push(form);
        other_forms(a, blocks, forms, cx)
    })
}

pub fn invariant_factors<'a>(a: DenseView<'a>, cx: &'a Context<'a>) -> Attempt<'a, Vec<Integer>> {
    split(a, cx)?.map_or(Ok(Outcome::Declined), |blocks| other_factors(a, blocks, Vec::new(), cx))
}

fn other_factors<'a>(
    a: DenseView<'a>,
    mut blocks: Claimed<Vec<Block>>,
    mut diagonal: Vec<Integer>,
    cx: &'a Context<'a>,
) -> Attempt<'a, Vec<Integer>> {
    while let Some(block) = blocks.pop() {
        if let ([i], [j]) = (&block.rows[..], &block.cols[..]) {
            diagonal.push(a.entry(*i, *j).abs_ref().into());
            continue;
        }
        return strategy::invariant_factors(block.copy(a, cx)?, move |factors: Vec<Integer>| {
            diagonal.extend(factors);
            other_factors(a, blocks, diagonal, cx)
        });
    }
    done(chain::of_diagonal(diagonal, cx)?)
}

/// The blocks of `a`, or `None` if it is all one. A dense square matrix is known by its first rows.
fn split(a: DenseView, cx: &Context) -> Result<Option<Claimed<Vec<Block>>>> {
    let claim = cx.claim(160 * (a.rows() + a.cols()) as u64)?;
    let mut parent: Vec<usize> = (0..a.cols()).collect();
    let mut classes = a.cols();
    let mut leads = Vec::with_capacity(a.rows());
    // Unless a matrix is tall, repeats are rare; and a short row is as quickly used as looked up.
    let mut seen = (a.rows() > a.cols() && a.cols() > FINGERPRINT_ENTRIES).then(HashMap::new);
    for i in 0..a.rows() {
        cx.poll()?;
        let Some(lead) = support::lead(a, i) else { continue };
        if let Some(seen) = &mut seen {
            let first = *seen.entry(fingerprint(a, i)).or_insert(i);
            if first != i && a.row(first).eq(a.row(i)) {
                continue;
            }
        }
        leads.push((i, lead));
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
    if classes == 1 && leads.len() == a.rows() {
        return Ok(None);
    }
    let mut blocks = vec![Block::default(); a.cols()];
    for (i, lead) in leads {
        blocks[root(&mut parent, lead)].rows.push(i);
    }
    for j in 0..a.cols() {
        blocks[root(&mut parent, j)].cols.push(j);
    }
    blocks.retain(|block| !block.rows.is_empty());
    Ok(Some(claim.with(blocks)))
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

/// The Hermite form with `cols` columns whose blocks have these forms.
fn join(cols: usize, blocks: &[Block], forms: Vec<Echelon>, cx: &Context) -> Result<Echelon> {
    let mut pivots: Vec<usize> = (blocks.iter().zip(&forms))
        .flat_map(|(block, form)| form.pivots.iter().map(|&j| block.cols[j]))
        .collect();
    pivots.sort_unstable();
    let mut rows = cx.zeros::<Integer>(pivots.len(), cols)?;
    for (block, mut form) in blocks.iter().zip(forms) {
        for (i, &pivot) in form.pivots.iter().enumerate() {
            let place = pivots.partition_point(|&j| j < block.cols[pivot]);
            for (entry, &j) in form.rows.row_mut(i).iter_mut().zip(&block.cols).skip(pivot) {
                std::mem::swap(&mut rows[(place, j)], entry);
            }
            cx.poll()?;
        }
        let mut cells = form.rows.into_buffer();
        rows.hold(cells.release_pointed_to(cells.len()));
    }
    Ok(Echelon { rows, pivots })
}
