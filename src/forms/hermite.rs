//! The Hermite form, its transform, and what can be read from it.

use crate::matrix::answers::Transform;
use crate::matrix::echelon::Echelon;
use crate::matrix::owned::Matrix;
use crate::matrix::view::MatrixView;
use crate::plan::Planner;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Options;
use rug::Integer;

/// The Hermite form of `a`, in the options' convention.
#[inline]
pub fn hermite_form(a: MatrixView<'_>, options: &Options) -> Result<Matrix> {
    let (cx, convention) = (&Context::new(options), options.convention);
    let a = convention.orient(a);
    let Echelon { rows, pivots } = Planner::new(cx).hermite(a)?;
    let height = if convention.keep_zeros { a.rows() } else { pivots.len() };
    convention.restore(rows, height, a, cx)
}

/// The Hermite form H and a unimodular U with U·A = H, or A·U = H for a column convention. The
/// product has the zero rows, even if H drops them.
///
/// U is the same on every run: in the default convention, [H | U] is the Hermite form of [A | I].
/// With [`Options::short_vectors`], its rows that span the kernel are LLL-reduced, and the others
/// are size-reduced against them.
#[inline]
pub fn hermite_form_with_transform(
    a: MatrixView<'_>,
    options: &Options,
) -> Result<(Matrix, Matrix)> {
    let (cx, convention) = (&Context::new(options), options.convention);
    let a = convention.orient(a);
    let (is_short, planner) = (options.wants_short()?, Planner::new(cx));
    let Transform { form, mut unimodular, rank } = planner.transform(a)?;
    if is_short {
        unimodular = planner.short_transform(unimodular, rank)?;
    }
    let height = if convention.keep_zeros { a.rows() } else { rank };
    Ok((convention.restore(form, height, a, cx)?, convention.restore(unimodular, a.rows(), a, cx)?))
}

/// The pivots of the Hermite form, from its top left to its bottom right: as many as the rank.
pub fn hermite_diagonal(a: MatrixView<'_>, options: &Options) -> Result<Vec<Integer>> {
    let mut diagonal =
        Planner::new(&Context::new(options)).hermite_diagonal(options.convention.orient(a))?;
    if options.convention.flips() {
        diagonal.reverse();
    }
    Ok(diagonal)
}

/// The columns that hold the pivots of the Hermite form, increasing; for a column convention, the
/// rows.
pub fn pivots(a: MatrixView<'_>, options: &Options) -> Result<Vec<usize>> {
    let a = options.convention.orient(a);
    let mut pivots = Planner::new(&Context::new(options)).pivots(a)?;
    if options.convention.flips() {
        pivots.reverse();
        pivots.iter_mut().for_each(|j| *j = a.cols() - 1 - *j);
    }
    Ok(pivots)
}

/// The rank, proven over the integers.
#[inline]
pub fn rank(a: MatrixView<'_>, options: &Options) -> Result<usize> {
    Planner::new(&Context::new(options)).rank(a)
}
