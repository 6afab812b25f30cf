//! The routes to the product of two matrices.

use super::Planner;
use super::features::Input;
use super::table::*;
use super::tuning::TUNING;
use crate::general;
use crate::integer::{self, multiplication_time};
use crate::matrix::stored::Stored;
use crate::matrix::support::Lengths;
use crate::matrix::view::MatrixView;
use crate::runtime::error::Result;
use crate::sparse::arithmetic;
use crate::strategy::Attempt;
use crate::zmod::PRIME_BITS;

/// The right side is the transpose of the second factor, so that it is as wide as A, like any other.
#[rustfmt::skip]
pub(super) const PRODUCT: Table<Stored> = Table { operation: "product", rows: &[
    row(ANY, "empty", has_empty_factor, |p| sure(Stored::zero(p.rows, second(p).cols(), p.cx))),
    row(FAST, "nonzero entries", has_few_products, by_nonzeros),
    row(FAST, "doubles", seems_short, by_doubles),
    row(FAST, "residues", has_long_even_entries, by_residues),
    row(GENERAL, "digits", always, by_digits),
    row(PLAIN, "nonzero entries", always, by_nonzeros),
]};

fn second<'a>(p: &Input<'a>) -> MatrixView<'a> {
    right_side(p).transposed()
}

fn has_empty_factor(p: &Input<'_>) -> bool {
    p.a.is_empty() || second(p).is_empty()
}

/// Whether the products of nonzero entries cost less than a dense product, and its three matrices.
fn has_few_products(p: &Input<'_>) -> bool {
    let (a, b, cells) = (p.a, second(p), p.rows.saturating_mul(second(p).cols()));
    let dense = p.cols.saturating_mul(cells / TUNING.dense_products + (p.rows + b.cols()) / 4);
    let count = || arithmetic::product_count(a, b, p.cx);
    (a.is_sparse() || b.is_sparse() || is_mostly_zeros(p))
        && count().is_ok_and(|count| count <= dense.saturating_add(cells))
}

fn seems_short(p: &Input<'_>) -> bool {
    p.edge_bits() < u64::from(f64::MANTISSA_DIGITS)
}

/// Whether a product for each prime beats one for each pair of digits, and GMP. The primes must cover
/// the longest entries, while digits follow the length of each. Work is counted for one entry of the
/// result, in multiplications of doubles.
fn has_long_even_entries(p: &Input<'_>) -> bool {
    let (b, digits) = (second(p), |bits: u64| bits as usize / PRIME_BITS + 1);
    if p.side().min(b.cols()) < TUNING.residues_side || p.edge_bits() <= PRIME_BITS as u64 {
        return false;
    }
    let (left, right) = (p.lengths(), Lengths::new(b));
    let (short, primes) =
        (digits(left.mean.min(right.mean)), digits(left.longest + right.longest + 12));
    let by_gmp =
        TUNING.double_products * multiplication_time(left.mean as usize, right.mean as usize);
    let each_term = by_gmp.min(short * (digits(left.mean + right.mean) - 1));
    let conversions = (primes + 8).pow(2) * (2 + p.cols / p.rows + p.cols / b.cols()) / 2;
    primes <= TUNING.product_primes && p.cols * primes + conversions < p.cols * each_term * 2 / 3
}

fn by_doubles<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    found(general::product_in_doubles(p.dense()?, p.dense_right_side()?.transposed(), p.cx))
}

fn by_residues<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    sure(general::residue_product(p.dense()?, p.dense_right_side()?.transposed(), p.cx))
}

fn by_nonzeros<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    sure(arithmetic::product(p.a, second(p), p.cx))
}

fn by_digits<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    sure(integer::product(p.dense()?, p.dense_right_side()?.transposed(), p.cx))
}

impl Planner<'_> {
    pub fn product(self, a: MatrixView<'_>, b: MatrixView<'_>) -> Result<Stored> {
        self.admit(b)?;
        let mut input = self.input(a)?;
        input.right_side = Some(b.transposed());
        PRODUCT.run(&input)
    }
}

#[cfg(test)]
mod tests {
    use crate::plan::tests::{cases, memory};

    #[test]
    fn memory() {
        memory::audit_table(&super::PRODUCT, cases::as_it_is);
    }
}
