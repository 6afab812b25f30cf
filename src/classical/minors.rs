//! The determinant of a few rows by Laplace's expansion, in n·2ⁿ⁻¹ products and no division.

use crate::integer::claim_scratch;
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::matrix::support::Bits;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use rug::Integer;

/// Above this order, the table of 2ⁿ minors is dearer than elimination.
pub const MOST_ORDER: usize = 5;

/// `None` unless the order is from 2 to [`MOST_ORDER`].
pub fn determinant(a: DenseView<'_>, cx: &Context<'_>) -> Result<Option<Integer>> {
    let n = a.rows();
    if !(2..=MOST_ORDER).contains(&n) {
        return Ok(None);
    }
    let longest = (0..n).flat_map(|i| a.row(i)).map(bits).max().unwrap_or(0) + 3;
    let _limbs = (cx.claim(((n * longest) << n) as u64 / 16)?, claim_scratch(n * longest, 0, cx)?);
    let mut minors = cx.collect((0..1 << n).map(|_| Integer::new()))?;
    // The minor on a set of columns has as many of the last rows.
    for set in (1..1usize << n).filter(|&set| set.count_ones() > 1) {
        let (size, (smaller, own)) = (set.count_ones() as usize, minors.split_at_mut(set));
        let (sum, i) = (&mut own[0], n - size);
        for (place, j) in Bits(set as u64).enumerate() {
            let (rest, x) = (set ^ 1 << j, a.entry(i, j));
            let minor = match size {
                2 => a.entry(n - 1, rest.trailing_zeros() as usize),
                _ => &smaller[rest],
            };
            if *x != 0 && *minor != 0 {
                if place % 2 == 0 {
                    *sum += x * minor
                } else {
                    *sum -= x * minor
                }
                cx.poll()?;
            }
        }
    }
    Ok(Some(std::mem::take(&mut minors[(1 << n) - 1])))
}
