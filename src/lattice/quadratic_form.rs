//! LLL on a Gram matrix G. A rounded Cholesky factor is a basis to steer by, its transform is applied to
//! G exactly, and the proof is on G.
//!
//! The factor is that of G plus a little more than the noise, so it exists whenever G is semidefinite.
//! Each round doubles the precision. In the end that exposes any negative eigenvalue, makes the vectors
//! of the kernel the shortest, and steers as well as the true factor would.

use super::cholesky::{Gram, Vectors};
use super::precise::{self, Triangle};
use crate::integer::{gather, product, stack};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use rug::Integer;

/// R = U·G·Uᵀ.
struct Form {
    gram: Grid<Integer>,
    transform: Grid<Integer>,
}

/// U·G·Uᵀ, which is LLL-reduced with its zero rows last, and the unimodular U, for a symmetric G.
/// `reducer` gives the transform that reduces a square basis.
pub fn reduce_gram(
    g: DenseView<'_>,
    reducer: &dyn Fn(DenseView<'_>) -> Result<Grid<Integer>>,
    cx: &Context<'_>,
) -> Result<(Grid<Integer>, Grid<Integer>)> {
    cx.use_floats();
    let (n, mut kernel) = (g.rows(), Vec::new());
    let mut form = Form { gram: g.copy(cx)?, transform: Grid::identity(n, cx)? };
    kernel.push(form.remove_zero_rows(cx)?);
    let longest = g.entries().map(bits).max().unwrap_or(0);
    let (mut precision, mut allowance) = (longest + 80 + n / 4, precise::usual_allowance(n));
    while form.gram.rows() > 1 {
        let gram = Gram::new(Vectors::Gram(form.gram.view()), precision, cx)?;
        let lower = gram.factor(&(Integer::from(2) << gram.noise), cx)?;
        let basis = Triangle::unscaled(&gram, lower.ok_or(Error::NotSemidefinite)?, cx)?;
        form.apply(reducer(basis.view())?.view(), cx)?;
        kernel.push(form.remove_zero_rows(cx)?);
        let vectors = Vectors::Gram(form.gram.view());
        if let Some((sizes, true)) = precise::finish(vectors, cx.lll_delta(), allowance, cx)? {
            form.apply(sizes.view(), cx)?;
            break;
        }
        (precision, allowance) = (2 * precision, 2 * allowance);
    }
    let (rank, zero) = (form.gram.rows(), Integer::new());
    let entry = |i: usize, j: usize| if i.max(j) < rank { &form.gram[(i, j)] } else { &zero };
    kernel.insert(0, form.transform);
    Ok((gather(n, n, entry, cx)?, stack(kernel, n, cx)?))
}

impl Form {
    fn apply(&mut self, u: DenseView<'_>, cx: &Context<'_>) -> Result<()> {
        self.gram = product(product(u, self.gram.view(), cx)?.view(), u.transposed(), cx)?;
        self.transform = product(u, self.transform.view(), cx)?;
        Ok(())
    }

    /// Leaves a positive diagonal, and gives the rows of the transform that it took out. It fails if a
    /// principal minor of order 1 or 2 is plainly negative.
    fn remove_zero_rows(&mut self, cx: &Context<'_>) -> Result<Grid<Integer>> {
        let (n, g) = (self.gram.rows(), &self.gram);
        for i in 0..n {
            let is_too_long = |j: usize| match g[(i, i)] == 0 {
                true => g[(i, j)] != 0,
                false => 2 * bits(&g[(i, j)]) > bits(&g[(i, i)]) + bits(&g[(j, j)]) + 1,
            };
            if g[(i, i)] < 0 || (0..n).any(is_too_long) {
                return Err(Error::NotSemidefinite);
            }
            cx.poll()?;
        }
        let zero = cx.collect((0..n).filter(|&i| g[(i, i)] == 0))?;
        let others = cx.collect((0..n).filter(|&i| g[(i, i)] != 0))?;
        self.gram = self.gram.submatrix(&others, &others, cx)?;
        let removed = self.transform.move_rows(&zero, cx)?;
        self.transform = self.transform.move_rows(&others, cx)?;
        Ok(removed)
    }
}
