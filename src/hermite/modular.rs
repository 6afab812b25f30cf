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
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{limb_bytes, scratch_bytes};
use crate::runtime::options::Phase;
use crate::zmod::howell::{Howell, Kernel};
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
pub fn is_too_long<'a>(a: impl Into<MatrixView<'a>>, d: &Integer) -> bool {
    let a = a.into();
    let beyond = |length: usize| bits(d) > 128 + 4 * length;
    a.rows() >= a.cols() && beyond(0) && a.nonzeros().all(|(_, _, x)| beyond(bits(x)))
}

fn basis<R: Ring>(ring: R, a: DenseView<'_>, cx: &Context<'_>) -> Result<Howell<R>> {
    let residues = ring.grid(a.rows(), a.cols(), |i, j| ring.element(a.entry(i, j)), cx)?;
    basis_of_residues(ring, residues, cx)
}

fn basis_of_residues<R: Ring>(
    ring: R,
    mut residues: Grid<R::Element>,
    cx: &Context<'_>,
) -> Result<Howell<R>> {
    cx.enter(Phase::Hermite)?;
    // Pivots are sought from the last row up, and rows that are mostly zeros fill in less.
    let mut heavy = 0;
    for i in 0..residues.rows() {
        if residues.row(i).iter().filter(|x| !R::is_zero(x)).nth(residues.cols() / 2).is_some() {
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
    kernel: &Kernel<R>,
    d: &Integer,
    (wanted, is_sparse): (Rows, bool),
    cx: &Context<'_>,
) -> Result<Stored> {
    let Howell { pivots, rows: columns, .. } = &kernel.0;
    let n = columns.cols();
    let kept = (0..n).filter(|&i| wanted == Rows::All || !kernel.is_zero_row(i));
    let height = kept.clone().count();
    if is_sparse {
        let mut basis = Sparse::with_room(height, n, height, cx)?;
        for i in kept {
            kernel.row(i).try_for_each(|(j, x)| basis.push(j, x, cx))?;
            basis.end_row(cx)?;
            cx.poll()?;
        }
        return Ok(basis.into());
    }
    let mut basis: Grid<Integer> = cx.zeros(height, n)?;
    let most: usize = pivots.iter().map(|pivot| pivot.index.min(height)).sum();
    basis.claim_more((most + height) as u64 * limb_bytes(bits(d) as u64), cx)?;
    for (place, i) in kept.enumerate() {
        kernel.row(i).for_each(|(j, x)| basis[(place, j)] = x);
        cx.poll()?;
    }
    Ok(Stored::Dense(basis))
}

/// X with X·A ≡ B, reduced by the Hermite basis of the kernel, if there is one. Column j counts
/// modulo `moduli[j]`, or modulo the only one, and d ≥ 2 is a common multiple of those.
///
/// There is a solution exactly when the kernel of −B on top of A starts with the rows [I X].
pub fn solve(
    a: DenseView<'_>,
    b: DenseView<'_>,
    moduli: &[Integer],
    d: &Integer,
    cx: &Context<'_>,
) -> Result<Option<Grid<Integer>>> {
    let (sides, _scratch) = (b.rows(), cx.claim(scratch_bytes(bits(d) as u64))?);
    with_ring!(d, |ring| {
        let entry = |j, i| if i < sides { b.entry(i, j) } else { a.entry(i - sides, j) };
        let mut equations =
            ring.grid(a.cols(), sides + a.rows(), |j, i| ring.element(entry(j, i)), cx)?;
        for (j, modulus) in (0..a.cols()).zip(moduli.iter().cycle()) {
            equations.row_mut(j)[..sides].iter_mut().for_each(|x| ring.negate(x));
            if modulus != d {
                let cofactor = ring.element(&d.div_exact_ref(modulus).into());
                ring.scale(equations.row_mut(j), &cofactor, cx)?;
            }
        }
        write_solution(basis_of_residues(ring, equations, cx)?, sides, cx)
    })
}

fn write_solution<R: Ring>(
    form: Howell<R>,
    sides: usize,
    cx: &Context<'_>,
) -> Result<Option<Grid<Integer>>> {
    if form.pivots.last().is_some_and(|pivot| pivot.index < sides) {
        return Ok(None);
    }
    let Kernel(Howell { ring, pivots, rows: columns }) = form.kernel(cx)?;
    let mut x: Grid<Integer> = cx.zeros(sides, columns.cols() - sides)?;
    x.claim_more((sides * pivots.len()) as u64 * limb_bytes(bits(&ring.modulus()) as u64), cx)?;
    for (l, pivot) in pivots.iter().enumerate() {
        (0..sides).for_each(|i| x[(i, pivot.index - sides)] = ring.integer(&columns[(l, i)]));
        cx.poll()?;
    }
    Ok(Some(x))
}

/// gcd(s, d) for each invariant factor s of A that d ≥ 2 does not divide, smallest first.
pub fn invariant_factors(a: DenseView<'_>, d: &Integer, cx: &Context<'_>) -> Result<Vec<Integer>> {
    let _scratch = cx.claim(scratch_bytes(bits(d) as u64))?;
    with_ring!(d, |ring| factors_of(basis(ring, a, cx)?, d, cx))
}

/// The [`invariant_factors`] of the rows that have this Howell basis.
///
/// In the Howell form, a row with the pivot 1 is alone in that coordinate, so it spans a summand
/// Z/d. A cyclic summand of order t in the span of the other rows stands for the factor d/t.
pub fn factors_of<R: Ring>(
    mut form: Howell<R>,
    d: &Integer,
    cx: &Context<'_>,
) -> Result<Vec<Integer>> {
    let others = cx.collect((0..form.pivots.len()).filter(|&i| form.pivots[i].gcd != R::one()))?;
    let mut factors = cx.buffer(form.pivots.len())?;
    factors.claim_more(form.pivots.len() as u64 * limb_bytes(bits(d) as u64), cx)?;
    factors.resize_with(form.pivots.len() - others.len(), || Integer::from(1), cx)?;
    if !others.is_empty() {
        form.reduce(cx)?;
        let mut generators = cx.buffer(others.len())?;
        for &i in &others {
            generators.push_reserved(form.ring.to_vector(form.rows.row(i), d, cx)?);
        }
        cx.use_floats();
        let span = Group::spanned_by(form.rows.cols(), generators.into_vec(), cx)?;
        factors.extend((0..span.rank()).map(|k| d / span.factor(k)), cx)?;
    }
    Ok(factors.into_vec())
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
