//! LLL-reduced bases and Gram matrices, close vectors, and the Gram–Schmidt profile.

use crate::matrix::answers::Reduced;
use crate::matrix::owned::Matrix;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::plan::Planner;
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::options::{Options, check_delta};

/// A matrix of the shape of `a`: an LLL-reduced basis of its row lattice, then zero rows.
///
/// The basis is proven reduced, with η = 0.51 and the δ of [`Options::lll_delta`]. The vectors are
/// rows in every convention.
///
/// ```
/// use hnf::{Matrix, Options};
///
/// let a = Matrix::from_rows(&[[1, 1000], [1, 1001], [2, 2001]])?;
/// let b = hnf::lll(a.view(), &Options::default())?;
/// assert!(b.entries().iter().all(|x| *x.as_abs() <= 1));
/// # Ok::<(), hnf::Error>(())
/// ```
pub fn lll(a: MatrixView<'_>, options: &Options) -> Result<Matrix> {
    Ok(reduce(a, false, options)?.basis)
}

/// B as [`lll`] defines it, and a unimodular U with U·A = B. The rows of U past the rank span the
/// left kernel, and need not be short.
pub fn lll_with_transform(a: MatrixView<'_>, options: &Options) -> Result<(Matrix, Matrix)> {
    let Reduced { basis, transform } = reduce(a, true, options)?;
    Ok((basis, transform.expect("it was asked for")))
}

/// R = U·G·Uᵀ and a unimodular U, for a symmetric, positive semidefinite G. R is the Gram matrix of
/// an LLL-reduced basis, proven as by [`lll`], and then has zero rows and columns.
///
/// Any other G gives [`Error::Shape`], [`Error::NotSymmetric`] or [`Error::NotSemidefinite`].
///
/// ```
/// use hnf::{Matrix, Options};
///
/// let g = Matrix::from_rows(&[[101, 10], [10, 1]])?;
/// let (r, _) = hnf::lll_gram(g.view(), &Options::default())?;
/// assert_eq!(r, Matrix::from_rows(&[[1, 0], [0, 1]])?);
/// # Ok::<(), hnf::Error>(())
/// ```
pub fn lll_gram(g: MatrixView<'_>, options: &Options) -> Result<(Matrix, Matrix)> {
    let (cx, rows, cols) = (&Context::new(options), g.rows(), g.cols());
    check_delta(options.lll_delta)?;
    if rows != cols {
        return Err(Error::Shape(format!("a Gram matrix is square, but this is {rows} x {cols}")));
    }
    let planner = Planner::new(cx);
    planner.admit(g)?;
    if let Some((i, j, _)) = g.nonzeros().find(|&(i, j, x)| x != g.entry(j, i)) {
        return Err(Error::NotSymmetric { row: i.min(j), col: i.max(j) });
    }
    let (r, u) = planner.lll_gram(g)?;
    let like_g = |m| Stored::like(m, g, cx).map(Matrix::new);
    Ok((like_g(r.into())?, like_g(u.into())?))
}

/// For each row of `targets`, a vector of the row lattice of `a` that is near it: Babai's, on the
/// basis that [`lll`] gives.
///
/// Along each Gram–Schmidt vector b* of that basis, the target is proven to be within 0.51·‖b*‖ of it.
/// So it is the closest vector if any is nearer to the target than 0.49 times the shortest b*.
///
/// ```
/// use hnf::{Matrix, Options};
///
/// let a = Matrix::from_rows(&[[10, 0], [1000, 10]])?;
/// let targets = Matrix::from_rows(&[[21, 38]])?;
/// let v = hnf::close_vectors(a.view(), targets.view(), &Options::default())?;
/// assert_eq!(v, Matrix::from_rows(&[[20, 40]])?);
/// # Ok::<(), hnf::Error>(())
/// ```
pub fn close_vectors(
    a: MatrixView<'_>,
    targets: MatrixView<'_>,
    options: &Options,
) -> Result<Matrix> {
    let (cx, own, theirs) = (&Context::new(options), a.cols(), targets.cols());
    check_delta(options.lll_delta)?;
    if own != theirs {
        let cause = format!("the lattice has {own} columns, but the targets have {theirs}");
        return Err(Error::Shape(cause));
    }
    Stored::from(Planner::new(cx).close_vectors(a, targets)?).like(a, cx).map(Matrix::new)
}

/// log₂ ‖b*ᵢ‖ for each row, where b*ᵢ is its part orthogonal to the rows before it. It is −∞ exactly
/// where a row depends on those. Any other value x is within 10⁻⁹·max(1, |x|) of the truth.
pub fn gram_schmidt_profile(a: MatrixView<'_>, options: &Options) -> Result<Vec<f64>> {
    Planner::new(&Context::new(options)).profile(a)
}

fn reduce(a: MatrixView<'_>, with_transform: bool, options: &Options) -> Result<Reduced<Matrix>> {
    let cx = &Context::new(options);
    check_delta(options.lll_delta)?;
    let Reduced { basis, transform } = Planner::new(cx).lll(a, with_transform)?;
    let mut basis = basis.like(a, cx)?;
    basis.set_rows(a.rows(), cx)?;
    let transform = transform.map(|u| u.like(a, cx).map(Matrix::new)).transpose()?;
    Ok(Reduced { basis: Matrix::new(basis), transform })
}
