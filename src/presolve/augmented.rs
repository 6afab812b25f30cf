//! Operations modulo a number by their definitions: as the Hermite form, or the kernel, of a larger matrix.

use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::limb_bytes;
use crate::strategy::{self, Attempt, done};
use rug::Integer;

/// A on top of a diagonal matrix, which repeats these entries.
fn on_diagonal(a: DenseView<'_>, diagonal: &[Integer], cx: &Context<'_>) -> Result<Grid<Integer>> {
    let (m, n, modulus) = (a.rows(), a.cols(), |j: usize| &diagonal[j % diagonal.len()]);
    let mut stack = cx.empty_grid(m.saturating_add(n), n)?;
    let moduli: u64 = (0..n).map(|j| limb_bytes(gmp::bits(modulus(j)) as u64)).sum();
    stack.claim_more(a.limb_bytes() + moduli, cx)?;
    stack.fill(m, |i, j| gmp::copy(a.entry(i, j)), cx)?;
    stack.fill(m + n, |i, j| if i == m + j { modulus(j).clone() } else { Integer::new() }, cx)?;
    Ok(stack)
}

pub fn hermite_modulo<'a>(
    a: DenseView<'_>,
    d: &Integer,
    cx: &'a Context<'a>,
) -> Attempt<'a, Grid<Integer>> {
    strategy::hermite(on_diagonal(a, std::slice::from_ref(d), cx)?, |mut form: Echelon| {
        form.rows.truncate(form.pivots.len());
        done(form.rows)
    })
}
