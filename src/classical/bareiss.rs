//! The determinant by Bareiss's elimination in GMP integers.

use crate::integer::{multiply, multiply_off};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::scratch_bytes;
use rug::Integer;

/// After k steps every entry that is left is a minor of order k + 1, so the divisions are exact.
pub fn determinant(a: DenseView<'_>, cx: &Context<'_>) -> Result<Integer> {
    let (n, bits) = (a.rows(), a.entries().map(gmp::bits).max().unwrap_or(0));
    let _work = cx.claim_matrix(n, n, (n * (bits + 8)) as u64)?;
    let _scratch = cx.claim(scratch_bytes((n * (bits + 8)) as u64))?;
    let (mut a, mut minor, mut sign) = (a.copy(cx)?, Integer::from(1), 1);
    for k in 0..n {
        let Some(source) = (k..n).find(|&i| a[(i, k)] != 0) else { return Ok(Integer::new()) };
        if source != k {
            a.swap_rows(source, k);
            sign = -sign;
        }
        for i in k + 1..n {
            let (row, pivot_row) = a.row_pair(i, k);
            let (factor, rest) = row[k..].split_first_mut().expect("k < n");
            for (x, y) in rest.iter_mut().zip(&pivot_row[k + 1..]) {
                *x = multiply(x, &pivot_row[k]);
                cx.poll()?;
                multiply_off(x, factor, y);
                cx.poll()?;
                x.div_exact_mut(&minor);
                cx.progress(k, n)?;
            }
        }
        minor = std::mem::take(&mut a[(k, k)]);
    }
    Ok(minor * sign)
}
