//! From a Smith massager (M, S) to the Hermite basis of {v : v·M ≡ 0 modulo the columns of S}.
//!
//! These are the steps of Birmpilis, Labahn and Storjohann, *A Cubic Algorithm for Computing the
//! Hermite Normal Form of a Nonsingular Integer Matrix*, whose sections the comments name. Their
//! first step, `SmithMassager`, is [`crate::massager`]; the rest work on a basis of any group. Costs
//! are in bit operations, with D = log det S.

mod blocked;
mod compact;
mod diagonals;
mod form;
mod hcol;
mod howell_transform;
pub mod modular;
mod scaled_product;
#[cfg(test)]
mod tests;
mod via_howell;

pub use form::Hermite;

use crate::group::Group;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Phase;
use compact::Compact;
use diagonals::hermite_diagonals;
use howell_transform::{howell_transform_by_gcds, special_howell_transform};
use rug::Integer;
use scaled_product::{scaled_chain_product, scaled_mat_vec_prod};
use via_howell::hermite_via_howell;

/// A way to the minimal Hermite denominator of M·S⁻¹. All three give the same.
pub type Variant = fn(Group, &Context<'_>) -> Result<Hermite>;

/// The main theorem, of section 11, in standard multiplication.
pub fn standard(massager: Group, cx: &Context<'_>) -> Result<Hermite> {
    cx.enter(Phase::Hermite)?;
    let m = Compact::new(massager, cx)?;
    // Section 5: O(n·D²).
    let diagonals = hermite_diagonals(m.copy(cx)?, cx)?;
    // Section 9: O(n·D² + n²·D·log D).
    let u = special_howell_transform(&m, &diagonals, cx)?;
    // Section 8, at the same cost.
    hermite_via_howell(m, u, scaled_mat_vec_prod, cx)
}

/// The variant of section 12, for a multiplication in O(b^(1+ε)). It needs no diagonals.
pub fn fast_multiplication(massager: Group, cx: &Context<'_>) -> Result<Hermite> {
    cx.enter(Phase::Hermite)?;
    let m = Compact::new(massager, cx)?;
    // Phase (ii): O(n²·D^(1+ε)).
    let u = howell_transform_by_gcds(&m, cx)?;
    // Phase (iii), at the same cost.
    hermite_via_howell(m, u, scaled_chain_product, cx)
}

/// The default: the same steps in blocks, on each part of coprime order. Where its Howell forms
/// would be too large or too slow to write out, it falls back on the compact representation.
pub fn minimal_denominator(massager: Group, cx: &Context<'_>) -> Result<Hermite> {
    cx.enter(Phase::Hermite)?;
    let massager = massager.regular(cx)?;
    if let Some(forms) = blocked::howell_forms(&massager, cx)? {
        let size = massager.size();
        drop(massager);
        return blocked::hermite_via_howell(size, forms, cx);
    }
    let m = Compact::new(massager, cx)?;
    let u = howell_transform_by_gcds(&m, cx)?;
    hermite_via_howell(m, u, scaled_mat_vec_prod, cx)
}

/// The diagonal of that form alone, by `HermiteDiagonals` on each part.
pub fn diagonal(massager: Group, cx: &Context<'_>) -> Result<Vec<Integer>> {
    cx.enter(Phase::Hermite)?;
    let size = massager.size();
    let mut diagonal = cx.list(std::iter::repeat_n(Integer::from(1), size))?;
    for part in massager.into_parts() {
        let own = hermite_diagonals(Compact { length: size, columns: part.into_generators() }, cx)?;
        for (product, h) in diagonal.iter_mut().zip(own).filter(|(_, h)| *h != 1) {
            *product *= h;
            cx.poll()?;
        }
    }
    Ok(diagonal)
}
