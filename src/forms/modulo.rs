//! Forms and kernels modulo an integer, which is never factored.

use crate::matrix::owned::Matrix;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::plan::Planner;
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::options::Options;
use rug::Integer;

pub(super) fn require_modulus(modulus: &Integer) -> Result<()> {
    if *modulus >= 1 {
        return Ok(());
    }
    Err(Error::InvalidArgument(format!("the modulus is {modulus}, but must be at least 1")))
}

/// The Hermite form of A stacked on d·I, for d ≥ 1, without its zero rows: a square matrix.
///
/// That is the form of A itself if A has full column rank and d is a multiple of its largest
/// invariant factor, as the determinant is.
#[inline]
pub fn hermite_form_modulo(a: MatrixView<'_>, d: &Integer, options: &Options) -> Result<Matrix> {
    require_modulus(d)?;
    let (cx, a) = (&Context::new(options), options.convention.orient(a));
    options.convention.restore(Planner::new(cx).hermite_modulo(a, d)?, a.cols(), a, cx)
}

/// The nonzero rows of the Howell form of the rows of A modulo n ≥ 1.
#[inline]
pub fn howell_form(a: MatrixView<'_>, n: &Integer, options: &Options) -> Result<Matrix> {
    require_modulus(n)?;
    let cx = &Context::new(options);
    Planner::new(cx).howell_form(a, n)?.like(a, cx).map(Matrix::new)
}

/// The Howell form of {x : x·A ≡ 0 mod n}, one generator a row.
pub fn left_kernel_modulo(a: MatrixView<'_>, n: &Integer, options: &Options) -> Result<Matrix> {
    kernel_modulo(a, n, &Context::new(options)).map(Matrix::new)
}

/// Generators of {x : A·x ≡ 0 mod n}, one a column: the transpose of the left kernel of Aᵀ.
pub fn right_kernel_modulo(a: MatrixView<'_>, n: &Integer, options: &Options) -> Result<Matrix> {
    let cx = &Context::new(options);
    kernel_modulo(a.transposed(), n, cx)?.transpose(cx).map(Matrix::new)
}

/// The Hermite basis of {v : column j of v·M ≡ 0 mod `moduli[j]`}, with each modulus at least 1.
pub fn minimal_denominator(
    m: MatrixView<'_>,
    moduli: &[Integer],
    options: &Options,
) -> Result<Matrix> {
    if moduli.len() != m.cols() {
        let (count, cols) = (moduli.len(), m.cols());
        return Err(Error::Shape(format!("there are {count} moduli, but {cols} columns")));
    }
    moduli.iter().try_for_each(require_modulus)?;
    let cx = &Context::new(options);
    Planner::new(cx).denominator(m, moduli)?.like(m, cx).map(Matrix::new)
}

fn kernel_modulo(a: MatrixView<'_>, n: &Integer, cx: &Context<'_>) -> Result<Stored> {
    require_modulus(n)?;
    Planner::new(cx).kernel_modulo(a, n)?.like(a, cx)
}
