//! The routes to the product of two matrices.

use super::Planner;
use super::features::Input;
use super::table::*;
use crate::integer;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::runtime::error::Result;
use crate::sparse::arithmetic;
use crate::strategy::Attempt;

/// In the time of a multiplication of two listed entries, a dense product does about this many of
/// its own.
const DENSE_PRODUCTS: usize = 300;

/// Its right side is the second factor.
#[rustfmt::skip]
pub(super) const PRODUCT: Table<Stored> = Table { operation: "product", rows: &[
    row(ANY, "empty", has_empty_factor, |p| sure(Stored::zero(p.rows, second(p).cols(), p.cx))),
    row(FAST, "nonzero entries", has_few_products, by_nonzeros),
    row(GENERAL, "digits", always, by_digits),
    row(PLAIN, "nonzero entries", always, by_nonzeros),
]};

fn second<'a>(p: &Input<'a>) -> MatrixView<'a> {
    p.right_side.expect("a product has two factors")
}

fn has_empty_factor(p: &Input<'_>) -> bool {
    p.a.is_empty() || second(p).is_empty()
}

/// Whether the products of nonzero entries cost less than a dense product, and its three matrices.
fn has_few_products(p: &Input<'_>) -> bool {
    let (a, b, cells) = (p.a, second(p), p.rows.saturating_mul(second(p).cols()));
    let dense = p.cols.saturating_mul(cells / DENSE_PRODUCTS + (p.rows + b.cols()) / 4);
    let count = || arithmetic::product_count(a, b, p.cx);
    (a.is_sparse() || b.is_sparse() || is_mostly_zeros(p))
        && count().is_ok_and(|count| count <= dense.saturating_add(cells))
}

fn by_nonzeros<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    sure(arithmetic::product(p.a, second(p), p.cx))
}

fn by_digits<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    sure(integer::product(p.dense()?, p.dense_right_side()?, p.cx))
}

impl Planner<'_> {
    pub fn product(self, a: MatrixView<'_>, b: MatrixView<'_>) -> Result<Stored> {
        self.admit(b)?;
        let mut input = self.input(a)?;
        input.right_side = Some(b);
        PRODUCT.run(&input)
    }
}
