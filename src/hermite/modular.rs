//! Hermite forms of lattices that contain d·Zⁿ, Howell forms and kernels modulo d.
//!
//! All are read off one Howell basis modulo d, in time that follows the rank. A long modulus that
//! splits into short factors is quicker through the group of each factor.

use super::Variant;
use crate::group::{Group, kernel_modulo};
use crate::integer::IntegerMatrix;
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::matrix::sparse::Sparse;
use crate::matrix::stored::Stored;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{limb_bytes, scratch_bytes};
use crate::runtime::options::Phase;
use crate::zmod::howell::{Howell, Kernel, Pivot};
use crate::zmod::{Ring, Vector, coprime_factors, with_ring};
use rug::Integer;

/// Which rows of the Hermite basis are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rows {
    All,
    /// Those whose pivot is not d: the Howell form.
    Nonzero,
}

/// Whether d is as long as a determinant, and dearer than the form of A that it was to speed up.
pub fn is_too_long(a: DenseView<'_>, d: &Integer) -> bool {
    let beyond = |length: usize| bits(d) > 128 + 4 * length;
    a.rows() >= a.cols() && beyond(0) && a.entries().all(|x| beyond(bits(x)))
}

fn basis<R: Ring>(ring: R, a: DenseView<'_>, cx: &Context<'_>) -> Result<Howell<R>> {
    cx.enter(Phase::Hermite)?;
    let mut residues = ring.grid(a.rows(), a.cols(), |i, j| ring.element(a.entry(i, j)), cx)?;
    // Pivots are sought from the last row up, and rows that are mostly zeros fill in less.
    let mut heavy = 0;
    for i in 0..a.rows() {
        if residues.row(i).iter().filter(|x| !R::is_zero(x)).nth(a.cols() / 2).is_some() {
            residues.swap_rows(heavy, i);
            heavy += 1;
        }
    }
    Howell::new(ring, residues, cx)
}

/// The Hermite basis of the rows of A stacked on d·I, for d ≥ 2.
pub fn span(a: DenseView<'_>, d: &Integer, rows: Rows, cx: &Context<'_>) -> Result<Grid<Integer>> {
    let _scratch = cx.claim(scratch_bytes(bits(d) as u64))?;
    with_ring!(d, |ring| {
        let mut form = basis(ring, a.flipped(), cx)?;
        form.reduce(cx)?;
        write_span(&form, d, rows, cx)
    })
}

/// The coordinates of `form` are reversed.
fn write_span<R: Ring>(
    form: &Howell<R>,
    d: &Integer,
    rows: Rows,
    cx: &Context<'_>,
) -> Result<Grid<Integer>> {
    let (n, each) = (form.rows.cols(), limb_bytes(bits(d) as u64));
    let mut h: Grid<Integer> =
        cx.zeros(if rows == Rows::All { n } else { form.pivots.len() }, n)?;
    let nonzeros = form.rows.cells().iter().filter(|x| !R::is_zero(x)).count();
    h.claim_more((nonzeros + h.rows()) as u64 * each, cx)?;
    for (i, pivot) in form.pivots.iter().enumerate() {
        let row = h.row_mut(if rows == Rows::All { n - 1 - pivot.index } else { i });
        let pairs = row.iter_mut().rev().zip(&form.rows.row(i)[..=pivot.index]);
        pairs.filter(|(_, x)| !R::is_zero(x)).for_each(|(to, x)| *to = form.ring.integer(x));
        cx.poll()?;
    }
    for j in 0..if rows == Rows::All { n } else { 0 } {
        if h[(j, j)] == 0 {
            h[(j, j)] = d.clone();
            cx.poll()?;
        }
    }
    Ok(h)
}

/// The Hermite basis of {x : x·A ≡ 0 mod d}, for d ≥ 2. `layout` says which rows, and whether they
/// are stored sparsely.
pub fn left_kernel(
    a: DenseView<'_>,
    d: &Integer,
    layout: (Rows, bool),
    cx: &Context<'_>,
) -> Result<Stored> {
    let _scratch = cx.claim(scratch_bytes(bits(d) as u64))?;
    with_ring!(d, |ring| write_kernel(&basis(ring, a.transposed(), cx)?.kernel(cx)?, d, layout, cx))
}

fn write_kernel<R: Ring>(
    Kernel(form): &Kernel<R>,
    d: &Integer,
    (wanted, sparse): (Rows, bool),
    cx: &Context<'_>,
) -> Result<Stored> {
    let (Howell { ring, pivots, rows: columns }, n) = (form, form.rows.cols());
    let is_kept = |pivot: &Pivot<R>| wanted == Rows::All || pivot.gcd != R::one();
    let height = n - pivots.iter().filter(|pivot| !is_kept(pivot)).count();
    // Each row's index, the number of pivots to its right, and its own pivot.
    let rows = (0..n).filter_map(|i| {
        let right = pivots.partition_point(|pivot| pivot.index > i);
        let own = pivots.get(right).filter(|pivot| pivot.index == i);
        own.is_none_or(is_kept).then_some((i, right, own))
    });
    let entries = |(i, right, own): (usize, usize, Option<&Pivot<R>>)| {
        let diagonal = own.map_or_else(|| 1.into(), |pivot| form.order_of(pivot));
        let others = (0..right).rev().filter(move |&l| !R::is_zero(&columns[(l, i)]));
        let others = others.map(move |l| (pivots[l].index, ring.integer(&columns[(l, i)])));
        std::iter::once((i, diagonal)).chain(others)
    };
    if sparse {
        let mut kernel = Sparse::with_room(height, n, height, cx)?;
        for row in rows {
            entries(row).try_for_each(|(j, x)| kernel.push(j, x, cx))?;
            kernel.end_row(cx)?;
            cx.poll()?;
        }
        return Ok(kernel.into());
    }
    let mut kernel: Grid<Integer> = cx.zeros(height, n)?;
    let most: usize = pivots.iter().map(|pivot| pivot.index.min(height)).sum();
    kernel.claim_more((most + height) as u64 * limb_bytes(bits(d) as u64), cx)?;
    for (place, row) in rows.enumerate() {
        entries(row).for_each(|(j, x)| kernel[(place, j)] = x);
        cx.poll()?;
    }
    Ok(Stored::Dense(kernel))
}

/// The Hermite form of A stacked on d·I, as the minimal denominator of the kernel of A modulo d.
pub fn span_by_group(
    a: DenseView<'_>,
    d: &Integer,
    variant: Variant,
    cx: &Context<'_>,
) -> Result<Grid<Integer>> {
    let (matrix, mut group) = (IntegerMatrix::new(a, cx)?, Group::trivial(a.cols()));
    cx.enter(Phase::Massager)?;
    for factor in coprime_factors(d, a.rows() * a.cols()) {
        group.include(kernel_modulo(&matrix, &factor, cx)?, &factor, cx)?;
    }
    variant(group, cx)?.into_grid(cx)
}

/// The Hermite basis of {v : column j of v·M ≡ 0 mod `moduli[j]`}, or modulo the only one.
pub fn denominator(
    m: DenseView<'_>,
    moduli: &[Integer],
    variant: Variant,
    cx: &Context<'_>,
) -> Result<Grid<Integer>> {
    cx.use_floats();
    cx.enter(Phase::Massager)?;
    let _headers = cx.claim(128 * m.cols() as u64)?;
    let column = |j| Vector::from_integers(m.transposed().row(j), &moduli[j % moduli.len()], cx);
    let generators = (0..m.cols()).map(|j| cx.poll().and_then(|()| column(j)));
    variant(Group::spanned_by(m.rows(), generators.collect::<Result<_>>()?, cx)?, cx)?.into_grid(cx)
}
