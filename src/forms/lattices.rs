//! Arithmetic with lattices. Their vectors are rows, or columns in a column convention.

use crate::matrix::owned::Matrix;
use crate::matrix::view::MatrixView;
use crate::plan::Planner;
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::options::{Options, Side};

/// Each vector of V, reduced by the Hermite form of A in the options' convention. The remainder is
/// the same for a whole coset, and is zero exactly if the vector lies in the lattice.
///
/// If A is that form already, each vector costs one substitution.
pub fn remainder(a: MatrixView<'_>, v: MatrixView<'_>, options: &Options) -> Result<Matrix> {
    let (cx, [a, v]) = (&Context::new(options), oriented([a, v], "V", options)?);
    options.convention.restore(Planner::new(cx).remainder(a, v)?, v.rows(), v, cx)
}

/// The Hermite basis of the vectors that lie in the lattices of both A and B, in the options'
/// convention, and always without zero vectors.
pub fn intersection(a: MatrixView<'_>, b: MatrixView<'_>, options: &Options) -> Result<Matrix> {
    let (cx, [a, b]) = (&Context::new(options), oriented([a, b], "B", options)?);
    let basis = Planner::new(cx).intersection(a, b)?;
    let rank = basis.view().rows();
    options.convention.restore(basis, rank, a, cx)
}

/// Both matrices in the row-style, upper convention, if their vectors are equally long.
fn oriented<'a>(
    pair: [MatrixView<'a>; 2],
    name: &str,
    options: &Options,
) -> Result<[MatrixView<'a>; 2]> {
    let [a, b] = pair.map(|m| options.convention.orient(m));
    if a.cols() == b.cols() {
        return Ok([a, b]);
    }
    let lines = if options.convention.side == Side::Rows { "columns" } else { "rows" };
    let (first, second) = (a.cols(), b.cols());
    Err(Error::Shape(format!("A has {first} {lines}, but {name} has {second}")))
}
