//! `HermiteViaHowell`, section 8: the columns of the Hermite form, from left to right.
//!
//! H times column j of the Howell form must vanish modulo s. With the earlier columns of H applied
//! to M, that leaves one unknown in each row, whose coefficient is s/hⱼ.

use super::compact::Compact;
use super::form::Hermite;
use super::howell_transform::Multiplier;
use super::scaled_product::ScaledProduct;
use crate::runtime::context::Context;
use crate::runtime::error::Result;

pub fn hermite_via_howell(
    mut m: Compact,
    u: Vec<Multiplier>,
    scaled_product: ScaledProduct,
    cx: &Context<'_>,
) -> Result<Hermite> {
    let (count, mut columns) = (u.len(), cx.buffer(u.len())?);
    for Multiplier { index, diagonal, entries } in u {
        cx.progress(columns.len(), count)?;
        let mut column = scaled_product(&m, index, &entries, &diagonal, cx)?;
        column.scale(&(-1).into(), cx)?;
        if columns.len() + 1 < count {
            m.apply(&column, cx)?;
        }
        columns.push_reserved(column);
    }
    Ok(Hermite { size: m.length, columns })
}
