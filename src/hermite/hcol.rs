//! `hcol`, section 4.1: the minimal Hermite denominator of one column w/d, in O(n·log²d).
//!
//! With gₙ = d and gⱼ = gcd(gⱼ₊₁, wⱼ), the diagonal is hⱼ = gⱼ₊₁/gⱼ. Once the columns before j have
//! been applied to w, its first j entries are multiples of gⱼ, and column j makes them multiples of
//! gⱼ₊₁.

use super::compact::Compact;
use super::form::Hermite;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::zmod::Vector;
use rug::Integer;

pub fn hcol(w: Vector, cx: &Context<'_>) -> Result<Hermite> {
    let (size, mut gcd, mut steps) = (w.len(), w.modulus().clone(), cx.buffer(0)?);
    for j in (0..size).rev() {
        if gcd == 1 {
            break;
        }
        cx.poll()?;
        let next = w.get(j).gcd(&gcd);
        if next != gcd {
            steps.push((j, std::mem::replace(&mut gcd, next.clone()), next), cx)?;
        }
    }
    let (mut rest, mut columns) =
        (Compact { length: size, columns: vec![w] }, cx.buffer(steps.len())?);
    while let Some((j, above, gcd)) = steps.pop() {
        let w = &rest.columns[0];
        let mut column = w
            .reduced(j, &above, cx)?
            .divided(&gcd, cx)?
            .expect("the entries are multiples of the gcd");
        let inverse: Integer =
            w.get(j).div_exact(&gcd).invert(column.modulus()).expect("the gcd is divided out");
        column.scale(&-inverse, cx)?;
        if !steps.is_empty() {
            rest.apply(&column, cx)?;
        }
        columns.push_reserved(column);
    }
    Ok(Hermite { size, columns })
}
