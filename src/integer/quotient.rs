//! A·B/d to within 1, and so exactly where it is an integer.
//!
//! Row l of B/d is needed only to as many places as column l of A has bits. In a Hermite form few
//! columns are long, so nearly all of B/d is needed to a word or so.

use super::{
    claim_scratch, gather, longest_in_columns, multiplication_time, multiply_onto, product,
    run_length, stack, sum_bits, zeros_for,
};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use rug::{Assign, Integer};
use std::collections::BTreeMap;

/// The least number of rows of the transposed B in one task.
const BATCH: usize = 24;

/// Columns of A with about the same length.
struct Class {
    terms: Buffer<usize>,
    bits: usize,
    columns: Grid<Integer>,
}

/// The transpose of A·B/d, from the transpose of B, which is freed as the work goes on.
///
/// With k terms and g = log₂ k + 3 guard bits, cutting B/d moves each term by less than 2¹⁻ᵍ, and
/// each of at most k partial sums is cut by less than 2⁻ᵍ. The total is below 3/8, before rounding.
pub fn rounded_product(
    a: DenseView<'_>,
    mut transposed: Grid<Integer>,
    d: &Integer,
    cx: &Context<'_>,
) -> Result<Grid<Integer>> {
    let count = transposed.rows();
    if *d == 1 || a.is_empty() {
        return product(transposed.view(), a.transposed(), cx);
    }
    let longest = longest_in_columns(a, cx)?;
    let mut by_length = BTreeMap::<_, Buffer<usize>>::new();
    for (l, bits) in longest.iter().enumerate() {
        by_length.entry((bits / 8).max(1).ilog(4)).or_default().push(l, cx)?;
    }
    // The class of the longest columns comes first, so that the sums need not grow.
    let class = |terms: Buffer<usize>| {
        Ok(Class {
            bits: terms.iter().map(|&l| longest[l]).max().unwrap_or(0),
            columns: gather(a.rows(), terms.len(), |i, t| a.entry(i, terms[t]), cx)?,
            terms,
        })
    };
    let classes = by_length.into_values().rev().map(class).collect::<Result<Vec<_>>>()?;
    let whole = transposed.cells().iter().map(bits).max().unwrap_or(0).saturating_sub(bits(d)) + 1;
    let height = count.div_ceil(16).max(BATCH).min(BATCH.max(a.rows() / 4));
    let batches = (0..count)
        .step_by(height)
        .map(|top| transposed.move_part(top..count.min(top + height), 0..a.cols(), cx));
    let work =
        count * a.rows() * (200 + multiplication_time(classes[0].bits, classes[0].bits + whole));
    let parts = cx.fork(work, batches.collect::<Result<_>>()?, |b, cx| {
        of_batch(&classes, &b, whole, d, cx)
    })?;
    stack(parts, a.rows(), cx)
}

/// The transpose of A·B/d, for a transposed B with entries below 2^`whole`·d.
fn of_batch(
    classes: &[Class],
    b: &Grid<Integer>,
    whole: usize,
    d: &Integer,
    cx: &Context<'_>,
) -> Result<Grid<Integer>> {
    let (guard, rows, cols) = (sum_bits(b.cols()) + 3, b.rows(), classes[0].columns.rows());
    let mut total = zeros_for(rows, cols, classes[0].bits + whole + 128, cx)?;
    for (index, Class { terms, bits: places, columns }) in classes.iter().enumerate() {
        let length = whole + places + guard;
        // A divisor with 4 bits more than the quotient moves it by at most 1/4.
        let dropped = bits(d).saturating_sub(length + 4);
        let each = 60 + 2 * multiplication_time(length, bits(d) - dropped);
        let (work, run) = (rows * terms.len() * each, run_length(each));
        let _scratch = claim_scratch(2 * length + 4, work * cols, cx)?;
        let (divisor, shift) =
            (Integer::from(d >> dropped), (places + guard) as isize - dropped as isize);
        let mut fixed = zeros_for(rows, terms.len(), length + 64, cx)?;
        cx.for_each(work, fixed.cells_mut().chunks_mut(run).enumerate(), |(index, to)| {
            let mut shifted = Integer::new();
            for (x, place) in to.iter_mut().zip(index * run..) {
                shifted.assign(&b[(place / terms.len(), terms[place % terms.len()])] << shift);
                x.assign(&shifted / &divisor);
            }
        })?;
        // A single term is multiplied on the spot, so that its unwanted places never leave the cache.
        let part = (terms.len() > 1)
            .then(|| product(fixed.view(), columns.view().transposed(), cx))
            .transpose()?;
        let each = if part.is_some() {
            40 + length / 32
        } else {
            40 + multiplication_time(length, *places)
        };
        let run = run_length(each);
        cx.for_each(
            rows * cols * each,
            total.cells_mut().chunks_mut(run).enumerate(),
            |(number, to)| {
                let mut term = Integer::new();
                for (x, place) in to.iter_mut().zip(number * run..) {
                    match &part {
                        Some(part) => term.assign(&part.cells()[place] >> *places),
                        None => {
                            term.assign(0);
                            multiply_onto(
                                &mut term,
                                &fixed.cells()[place / cols],
                                &columns.cells()[place % cols],
                            );
                            term >>= *places;
                        }
                    }
                    if term != 0 {
                        *x += &term;
                    }
                    if index + 1 == classes.len() && *x != 0 {
                        *x += 1u64 << (guard - 1);
                        *x >>= guard;
                    }
                }
            },
        )?;
    }
    Ok(total)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::{seeded, times, two_to};

    /// Every fraction is just below a multiple of the last place, and every factor as large as it
    /// can be, so all the errors are largest and of one sign.
    #[test]
    fn the_errors_of_all_terms_add_up_to_less_than_a_half() {
        let options = seeded(1);
        for (terms, sign) in [(2, 1), (64, 1), (64, -1), (65, 1)] {
            let (cx, d, sizes) = (&Context::new(&options), two_to(700), [9, 9, 100, 600]);
            let a = cx
                .grid(1, terms, |_, l| if l == 0 { 1.into() } else { two_to(sizes[l % 4]) - 1u32 })
                .unwrap();
            let mut b = cx.grid(terms, 1, |_, _| (d.clone() - 1u32) * sign).unwrap();
            let excess = times(&a, &b)[(0, 0)].clone() % &d;
            b[(0, 0)] -= excess;
            let got =
                rounded_product(a.view(), b.view().transposed().copy(cx).unwrap(), &d, cx).unwrap();
            assert_eq!(got[(0, 0)].clone() * &d, times(&a, &b)[(0, 0)]);
        }
    }
}
