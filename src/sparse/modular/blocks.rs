//! Blocks of a core modulo N ≥ 2, written out as residues for the dense Howell code.
//!
//! That takes its coordinates from last to first, so the columns of a block are reversed. A block
//! of m rows, n columns and rank r costs O(m·n·r) operations.

use crate::hermite::modular::factors_of;
use crate::integer::Int;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::scratch_bytes;
use crate::runtime::route::Verdict;
use crate::sparse::blocks::Block;
use crate::sparse::ring::{Ring, center};
use crate::sparse::rows::{Row, Rows};
use crate::zmod::howell::Howell;
use crate::zmod::{self, with_ring};
use rug::Integer;

/// Adds the rows of the Howell form.
pub fn howell_form(block: Block, ring: &Ring, form: &mut Rows, cx: &Context) -> Result<()> {
    step("Howell form", block, ring, cx, |Block { rows, cols }, n| {
        with_ring!(n, |residues| write_form(
            basis(residues, rows, &cols, cx)?,
            &cols,
            ring,
            form,
            cx
        ))
    })
}

/// Adds the Howell form of {x : block·x ≡ 0}, in which the pivot of a vector is its last entry.
/// That column is its id.
pub fn null_space(block: Block, ring: &Ring, vectors: &mut Rows, cx: &Context) -> Result<()> {
    step("Howell kernel", block, ring, cx, |Block { rows, cols }, n| {
        with_ring!(n, |residues| {
            write_kernel(basis(residues, rows, &cols, cx)?, &cols, ring, vectors, cx)
        })
    })
}

/// gcd(s, N) for each invariant factor s that N does not divide.
pub fn invariant_factors(block: Block, ring: &Ring, cx: &Context) -> Result<Vec<Integer>> {
    step("Howell basis", block, ring, cx, |Block { rows, cols }, n| {
        with_ring!(n, |residues| factors_of(basis(residues, rows, &cols, cx)?, n, cx))
    })
}

/// Runs `work` on the block and N, as a step of the route.
fn step<T>(
    name: &'static str,
    block: Block,
    ring: &Ring,
    cx: &Context,
    work: impl FnOnce(Block, &Integer) -> Result<T>,
) -> Result<T> {
    let (modulus, shape) = (modulus(ring), (block.rows.len(), block.cols.len()));
    let _scratch = cx.claim(scratch_bytes(modulus.bits() as u64))?;
    let work = || modulus.with_integer(|n| work(block, n));
    cx.step(["dense block", name], shape, work, |_| Verdict::Done)
}

fn modulus(ring: &Ring) -> &Int {
    ring.modulus().expect("the ring is Z/N")
}

fn basis<R: zmod::Ring>(residues: R, rows: Rows, cols: &[u32], cx: &Context) -> Result<Howell<R>> {
    let mut cells = residues.zeros(rows.len(), cols.len(), cx)?;
    for (i, row) in rows.into_iter().enumerate() {
        let mut places = cells.row_mut(i).iter_mut().rev().zip(cols);
        for entry in &row.entries {
            let (cell, _) =
                places.find(|(_, j)| **j == entry.col).expect("the block has the column");
            *cell = entry.value.with_integer(|x| residues.element(x));
        }
        cx.spend(cols.len() + 10 * row.len())?;
    }
    Howell::new(residues, cells, cx)
}

/// The row with these values, which come with their reversed places among `cols`.
fn row_of(
    id: u32,
    values: &mut dyn Iterator<Item = (usize, Integer)>,
    cols: &[u32],
    ring: &Ring,
    cx: &Context,
) -> Result<Row> {
    let entry = |(k, x): (usize, Integer)| {
        let mut value = Int::new(&x, cx)?;
        center(&mut value, modulus(ring), cx).map(|()| (cols[cols.len() - 1 - k], value))
    };
    cx.spend(cols.len())?;
    Row::new(id, values.map(entry), cx)
}

fn write_form<R: zmod::Ring>(
    mut basis: Howell<R>,
    cols: &[u32],
    ring: &Ring,
    form: &mut Rows,
    cx: &Context,
) -> Result<()> {
    basis.reduce(cx)?;
    (0..basis.pivots.len()).try_for_each(|i| {
        let nonzero = basis.rows.row(i).iter().enumerate().rev().filter(|(_, x)| !R::is_zero(x));
        let mut values = nonzero.map(|(k, x)| (k, basis.ring.integer(x)));
        form.push(row_of(0, &mut values, cols, ring, cx)?, cx)
    })
}

fn write_kernel<R: zmod::Ring>(
    basis: Howell<R>,
    cols: &[u32],
    ring: &Ring,
    vectors: &mut Rows,
    cx: &Context,
) -> Result<()> {
    let kernel = basis.kernel(cx)?;
    (0..cols.len()).filter(|&k| !kernel.is_zero_row(k)).try_for_each(|k| {
        vectors.push(row_of(cols[cols.len() - 1 - k], &mut kernel.row(k), cols, ring, cx)?, cx)
    })
}
