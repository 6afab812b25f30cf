//! A·B/d where that is known to be an integer matrix, by rounding.
//!
//! Row l of B/d is needed only to as many places as column l of A has bits. In a Hermite form few
//! columns are long, so nearly all of B/d is needed to a word or so.

use super::{multiplication_time, product, sum_bits};
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::gmp::bits;
use crate::base::grid::Grid;
use crate::base::view::MatrixView;
use rug::{Assign, Integer};
use std::collections::BTreeMap;

/// With k terms and g = log₂ k + 3 guard bits, cutting B/d moves each term by less than 2⁻ᵍ, and
/// each of at most k partial sums is cut by less than that. The total is below 1/4.
pub fn integral_product(
    a: MatrixView<'_>,
    b: MatrixView<'_>,
    d: &Integer,
    cx: &Context<'_>,
) -> Result<Grid<Integer>> {
    let (guard, cols) = (sum_bits(a.cols()) + 3, b.cols());
    if *d == 1 || a.cols() == 0 || cols == 0 {
        return product(a, b, cx);
    }
    let mut longest = vec![0; a.cols()];
    (0..a.rows()).for_each(|i| {
        longest.iter_mut().zip(a.row(i)).for_each(|(most, x)| *most = bits(x).max(*most))
    });
    let mut classes = BTreeMap::<_, Vec<usize>>::new();
    (0..a.cols()).for_each(|l| classes.entry((longest[l] / 8).max(1).ilog(4)).or_default().push(l));
    let mut total: Option<Grid<Integer>> = None;
    // The longest first, so that the sums need not grow.
    for (remaining, terms) in classes.into_values().enumerate().rev() {
        let places = terms.iter().map(|&l| longest[l]).max().unwrap_or(0);
        let whole = terms
            .iter()
            .flat_map(|&l| b.row(l))
            .map(bits)
            .max()
            .unwrap_or(0)
            .saturating_sub(bits(d));
        let _fixed =
            cx.claim_matrix(terms.len(), cols + a.rows(), (whole + places + guard) as u64)?;
        let mut fixed = Grid::<Integer>::zeros(terms.len(), cols);
        let work = terms.len() * cols * (100 + 2 * multiplication_time(whole + places, bits(d)));
        cx.for_each(work, fixed.cells_mut().chunks_mut(16).enumerate(), |(index, run)| {
            let mut shifted = Integer::new();
            for (x, at) in run.iter_mut().zip(16 * index..) {
                shifted.assign(b.entry(terms[at / cols], at % cols) << (places + guard));
                x.assign(&shifted / d);
            }
        })?;
        let copy = |x: &Integer| if *x == 0 { Integer::new() } else { x.clone() };
        let columns = Grid::from_fn(a.rows(), terms.len(), |i, t| copy(a.entry(i, terms[t])));
        let mut part = product(columns.view(), fixed.view(), cx)?;
        drop(fixed);
        let work = part.cells().len() * (40 + (whole + places) / 32);
        let finish = |x: &mut Integer| {
            if remaining == 0 && *x != 0 {
                *x += 1u64 << (guard - 1);
                *x >>= guard;
                x.shrink_to_fit();
            }
        };
        match &mut total {
            None => {
                cx.for_each(work, part.cells_mut().chunks_mut(64), |run| {
                    for x in run {
                        *x >>= places;
                        finish(x);
                    }
                })?;
                total = Some(part);
            }
            Some(total) => cx.for_each(
                work,
                total.cells_mut().chunks_mut(64).zip(part.cells_mut().chunks_mut(64)),
                |(run, terms)| {
                    for (x, term) in run.iter_mut().zip(terms) {
                        *x += std::mem::take(term) >> places;
                        finish(x);
                    }
                },
            )?,
        }
    }
    Ok(total.expect("a class at least"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::testing::{seeded, times, two_to};

    /// Every fraction is just below a multiple of the last place, and every factor as large as it
    /// can be, so all the errors are largest and of one sign.
    #[test]
    fn the_errors_of_all_terms_add_up_to_less_than_a_half() {
        let options = seeded(1);
        for (terms, sign) in [(2, 1), (64, 1), (64, -1), (65, 1)] {
            let (d, sizes) = (two_to(700), [9, 9, 100, 600]);
            let a = Grid::from_fn(1, terms, |_, l| {
                if l == 0 { 1.into() } else { two_to(sizes[l % 4]) - 1u32 }
            });
            let mut b = Grid::from_fn(terms, 1, |_, _| (d.clone() - 1u32) * sign);
            let excess = times(&a, &b)[(0, 0)].clone() % &d;
            b[(0, 0)] -= excess;
            let got = integral_product(a.view(), b.view(), &d, &Context::new(&options)).unwrap();
            assert_eq!(got.map(|x| x.clone() * &d), times(&a, &b));
        }
    }
}
