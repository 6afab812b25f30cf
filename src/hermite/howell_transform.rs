//! `SpecialHowellTransform`, section 9: a U, reduced modulo the rows of S, with M·S*·U in Howell form.
//!
//! The active columns Ū generate the elements that vanish below row j. Their entries in row j are
//! (s/hⱼ)·a. One of them takes on others until its own entry is a unit modulo hⱼ; it then clears
//! row j in the rest, gives column j of U, and stays on as hⱼ times itself. As each column keeps
//! its place, a row with hⱼ = 1 needs no work at all.

use super::compact::Compact;
use super::scaled_product::{chain_product, scaled_mat_vec_prod};
use crate::matrix::gmp::bits;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Buffer, limb_bytes};
use crate::zmod::{BigModulus, Ring, Vector, gcd_combination};
use rug::Integer;

/// A nontrivial column of U.
pub struct Multiplier {
    pub index: usize,
    pub diagonal: Integer,
    pub entries: Buffer<Integer>,
}

/// The nontrivial columns, from left to right, given the diagonal of the Hermite form.
pub fn special_howell_transform(
    m: &Compact,
    diagonal: &[Integer],
    cx: &Context<'_>,
) -> Result<Vec<Multiplier>> {
    let row = |active: &Compact, j: usize| {
        let product = || scaled_mat_vec_prod(active, active.length, &m.row(j), &diagonal[j], cx);
        (diagonal[j] != 1).then(product).transpose()
    };
    transform(m, row, cx)
}

/// The same as in section 12, which finds each s/hⱼ as the gcd of row j.
pub fn howell_transform_by_gcds(m: &Compact, cx: &Context<'_>) -> Result<Vec<Multiplier>> {
    let row = |active: &Compact, j| {
        chain_product(active, active.length, &m.row(j), cx)?.primitive(cx).map(Some)
    };
    transform(m, row, cx)
}

/// `row` gives the a of row j, modulo hⱼ.
fn transform(
    m: &Compact,
    row: impl Fn(&Compact, usize) -> Result<Option<Vector>>,
    cx: &Context<'_>,
) -> Result<Vec<Multiplier>> {
    let count = m.columns.len();
    let units = m.columns.iter().enumerate().map(|(i, w)| Vector::unit(count, i, w.modulus(), cx));
    let mut active = Compact { length: count, columns: cx.try_list(units)? };
    let row_bytes: u64 = m.columns.iter().map(|w| limb_bytes(2 * bits(w.modulus()) as u64)).sum();
    let mut order: Integer = m.columns.iter().map(Vector::modulus).product();
    let mut transform = Buffer::default();
    for j in (0..m.length).rev() {
        if order == 1 {
            break;
        }
        cx.progress(m.length - j, m.length)?;
        let Some(mut a) = row(&active, j)? else { continue };
        let h = a.modulus().clone();
        let Some(pivot) = gcd_combination(&BigModulus::new(&h), &a.to_integers(cx)?) else {
            continue;
        };
        let mut column = active.row(pivot.slot);
        for (other, factor) in &pivot.others {
            column.iter_mut().zip(active.row(*other)).for_each(|(x, y)| *x += y * factor);
        }
        active.set_row(pivot.slot, column);
        let column = active.row(pivot.slot);
        a.scale(&-pivot.inverse.clone(), cx)?;
        active.add_outer_product(&a, &column, cx)?;
        active.set_row(pivot.slot, column.iter().map(|x| (x * &h).into()));
        let entries =
            column.into_iter().zip(&m.columns).map(|(x, w)| x * &pivot.inverse % w.modulus());
        let mut entries = cx.collect(entries)?;
        entries.claim_more(row_bytes, cx)?;
        order.div_exact_mut(&h);
        transform.push(Multiplier { index: j, diagonal: h, entries }, cx)?;
    }
    transform.reverse();
    Ok(transform.into_vec())
}
