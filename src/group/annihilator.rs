//! Kernels and images of an integer matrix on Qⁿ/Zⁿ. No random choice is made here.

use super::diagonalize::diagonalize;
use super::smith_basis::combine;
use super::{Group, Part};
use crate::integer::IntegerMatrix;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::{Update, product};
use crate::zmod::{BigModulus, Ring, Vector, as_double, with_ring};
use rug::Integer;

/// The x with A·x integral whose order divides `modulus` ≥ 2, for A of any shape.
///
/// Once A is diagonal modulo that number, the vᵢ/dᵢ are a basis.
pub fn kernel_modulo(a: &IntegerMatrix<'_>, modulus: &Integer, cx: &Context<'_>) -> Result<Group> {
    with_ring!(modulus, |ring| kernel(&ring, ring.read(a, cx)?, cx))
}

fn kernel<R: Ring>(ring: &R, a: Grid<R::Element>, cx: &Context<'_>) -> Result<Group> {
    let mut group = Group::trivial(a.cols());
    for piece in diagonalize(ring, a, cx)? {
        let basis = piece.others.into_iter().rev().map(|(order, v)| v.into_modulus(&order, cx));
        group.parts.extend(Part::new(cx.try_list(basis)?), cx)?;
    }
    Ok(group)
}

/// B·w modulo the modulus of w, for each generator w of a part.
fn images(b: &IntegerMatrix<'_>, part: &Part, cx: &Context<'_>) -> Result<Vec<Vector>> {
    let (generators, exponent) = (part.generators(), part.exponent());
    let moduli = generators.iter().map(Vector::modulus).enumerate();
    let Some(q) = as_double(exponent) else {
        let columns = BigModulus::new(exponent).rows(generators.iter(), cx)?;
        let images = b.times(columns.view().transposed(), cx)?;
        let images = images.view().transposed();
        return cx.try_list(
            moduli.map(|(i, modulus)| Vector::from_integers(images.row(i), modulus, cx)),
        );
    };
    let (left, right) = (q.rows(generators.iter(), cx)?, q.read(b, cx)?);
    let mut images = cx.zeroed_grid(generators.len(), b.rows())?;
    let factors = (left.block(), right.block().transposed());
    product(images.block_mut(), Update::Set, factors, Some(q), cx)?;
    cx.try_list(moduli.map(|(i, modulus)| q.to_vector(images.row(i), modulus, cx)))
}

/// The B·x for x in `group`.
pub fn image(group: &Group, b: &IntegerMatrix<'_>, cx: &Context<'_>) -> Result<Group> {
    let mut image = Group::trivial(b.rows());
    for part in &group.parts {
        image.parts.extend(Group::spanned_by(b.rows(), images(b, part, cx)?, cx)?.parts, cx)?;
    }
    Ok(image)
}

/// The x in `group` with B·x integral. The time is linear in the rows of B, which has some.
pub fn annihilated(group: Group, b: &IntegerMatrix<'_>, cx: &Context<'_>) -> Result<Group> {
    let mut subgroup = Group::trivial(group.size);
    for part in group.parts {
        let exponent = part.exponent().clone();
        let widen =
            |vectors: Vec<Vector>| cx.try_list(vectors.into_iter().map(|w| w.over(&exponent, cx)));
        let (images, generators) = (widen(images(b, &part, cx)?)?, widen(part.0)?);
        let relations = with_ring!(&exponent, |ring| {
            kernel(&ring, ring.rows(images.iter(), cx)?.transpose(cx)?, cx)?
        });
        // A relation y/d stands for the coefficients y·(exponent/d), and so for the element X·y/d.
        for Part(relations) in relations.parts {
            let sums = combine(&cx.collect(&relations)?, &generators, relations[0].modulus(), cx)?;
            let elements =
                sums.into_iter().zip(&relations).map(|(sum, y)| sum.into_modulus(y.modulus(), cx));
            subgroup
                .parts
                .extend(Group::spanned_by(group.size, cx.try_list(elements)?, cx)?.parts, cx)?;
        }
    }
    Ok(subgroup)
}
