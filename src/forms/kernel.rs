//! Kernels and saturation: the integer vectors of a rational subspace.

use crate::matrix::owned::Matrix;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::plan::Planner;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Options;

/// The Hermite basis of {x : x·A = 0}, one vector a row. With [`Options::short_vectors`], an
/// LLL-reduced basis.
#[inline]
pub fn left_kernel(a: MatrixView<'_>, options: &Options) -> Result<Matrix> {
    kernel_basis(a, options, &Context::new(options)).map(Matrix::new)
}

/// A basis of {x : A·x = 0}, one vector a column: the transpose of the left kernel of Aᵀ.
pub fn right_kernel(a: MatrixView<'_>, options: &Options) -> Result<Matrix> {
    let cx = &Context::new(options);
    kernel_basis(a.transposed(), options, cx)?.transpose(cx).map(Matrix::new)
}

/// The Hermite basis of the integer vectors in the rational row space. With
/// [`Options::short_vectors`], an LLL-reduced basis.
#[inline]
pub fn saturation(a: MatrixView<'_>, options: &Options) -> Result<Matrix> {
    let cx = &Context::new(options);
    let (is_short, planner) = (options.wants_short()?, Planner::new(cx));
    let basis = planner.saturation(a)?;
    if is_short { planner.short_basis(basis)? } else { basis }.like(a, cx).map(Matrix::new)
}

#[inline(always)]
fn kernel_basis(a: MatrixView<'_>, options: &Options, cx: &Context<'_>) -> Result<Stored> {
    let (is_short, planner) = (options.wants_short()?, Planner::new(cx));
    let basis = planner.kernel(a)?;
    if is_short { planner.short_basis(basis)? } else { basis }.like(a, cx)
}
