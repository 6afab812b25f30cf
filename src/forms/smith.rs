//! The Smith form and the Smith massager.

use super::determinant::require_square;
use crate::matrix::answers::CokernelMap;
use crate::matrix::gmp;
use crate::matrix::owned::Matrix;
use crate::matrix::packed::Packer;
use crate::matrix::sparse::Sparse;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::plan::Planner;
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::memory::limb_bytes;
use crate::runtime::options::{Convention, Options};
use rug::Integer;

/// The Smith form, in the shape of `a`. Of the convention, `largest_first` alone applies.
#[inline]
pub fn smith_form(a: MatrixView<'_>, options: &Options) -> Result<Matrix> {
    let cx = &Context::new(options);
    diagonal_matrix(Planner::new(cx).invariant_factors(a)?, a, options.convention, cx)
}

pub(super) fn diagonal_matrix(
    factors: Vec<Integer>,
    like: MatrixView<'_>,
    convention: Convention,
    cx: &Context<'_>,
) -> Result<Matrix> {
    let (rows, cols) = (like.rows(), like.cols());
    let mut s = if like.is_sparse() {
        let positions = (0..factors.len()).map(|i| (i, i));
        Stored::from(Sparse::gather(rows, cols, positions, factors.into_iter(), cx)?)
    } else {
        let mut s = Packer::with_room(rows, cols, factors.len(), cx)?;
        for (i, factor) in factors.into_iter().enumerate() {
            s.push_zeros(if i == 0 { 0 } else { cols });
            s.push_owned(factor);
            cx.poll()?;
        }
        s.finish().into()
    };
    if convention.largest_first {
        s.flip();
    }
    Ok(Matrix::new(s))
}

/// The diagonal of the Smith form, with its ones and zeros.
pub fn invariant_factors(a: MatrixView<'_>, options: &Options) -> Result<Vec<Integer>> {
    let cx = &Context::new(options);
    let (mut factors, count) = (Planner::new(cx).invariant_factors(a)?, a.rows().min(a.cols()));
    if factors.len() < count {
        let mut all = cx.buffer(count)?;
        all.extend_reserved(factors);
        all.resize_with(count, Integer::new, cx)?;
        factors = all.into_vec();
    }
    if options.convention.largest_first {
        factors.reverse();
    }
    Ok(factors)
}

/// A reduced Smith massager M of a nonsingular matrix, and the invariant factors, smallest first.
///
/// Column j of A·M is a multiple of factor j, and the columns of M over the factors are a basis of
/// A⁻¹Zⁿ/Zⁿ. There are many such M; this one depends on the seed.
pub fn smith_massager(a: MatrixView<'_>, options: &Options) -> Result<(Matrix, Vec<Integer>)> {
    let (cx, n) = (&Context::new(options), a.rows());
    require_square(a)?;
    // The map onto the cokernel is v ↦ v·M, without the columns of M whose factor is 1.
    let CokernelMap { torsion, images } = Planner::new(cx).cokernel(a)?;
    let (images, ones) = (images.view(), n - torsion.len());
    if images.cols() > torsion.len() {
        return Err(Error::Singular);
    }
    let mut factors = cx.buffer(n)?;
    factors.resize_with(ones, || Integer::from(1), cx)?;
    factors.extend_reserved(torsion);
    let _limbs =
        cx.claim(images.nonzeros().map(|(.., x)| limb_bytes(gmp::bits(x) as u64)).sum())?;
    let positions = images.nonzeros().map(|(i, j, _)| (i, ones + j));
    let m = Sparse::gather(n, n, positions, images.nonzeros().map(|(.., x)| x.clone()), cx)?;
    Ok((Matrix::new(Stored::from(m).like(a, cx)?), factors.into_vec()))
}
