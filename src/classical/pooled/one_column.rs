//! The transform and the kernel of one column: the extended gcd of many numbers, with no table.
//!
//! From the last entry up, the gcd falls only a few times. Each entry that lowers it from g·h to g is a
//! *link*, and has the pivot h in the kernel. All other pivots are 1. So a multiple of the gcd has one
//! combination of the links with a factor in 0..h for each, and that is the reduced one.

use super::division::{Cofactors, Division, Divisor};
use super::number::Number;
use super::pool::{Pool, with_pool};
use crate::classical::budget::{Limit, Limited, settled};
use crate::matrix::answers::{SmithTransforms, Transform};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Buffer, limb_bytes};
use rug::Integer;

struct Link<'p> {
    row: usize,
    entry: Number<'p>,
    gcd: Divisor<'p>,
    pivot: Number<'p>,
    /// The inverse of the entry over the gcd, modulo the pivot.
    inverse: Number<'p>,
}

struct Chain<'p> {
    /// The last nonzero entry, which has no pivot.
    first: (usize, Divisor<'p>),
    links: Buffer<Link<'p>>,
    /// The multiple of the gcd that is to be combined.
    rest: Number<'p>,
    spare: [Number<'p>; 2],
}

impl<'p> Chain<'p> {
    /// Writes the combination for `rest` over these zeros. It gives the bytes of their limbs.
    #[inline(always)]
    fn combine(&mut self, row: &mut [Integer], pool: &mut Pool<'p>) -> Limited<u64> {
        let (Self { first, links, rest, spare: [factor, quotient] }, mut bytes) = (self, 0);
        for link in links.iter().rev() {
            link.gcd.quotient(rest, quotient, pool)?;
            factor.set_product(quotient, &link.inverse, pool)?;
            factor.divide(&link.pivot, quotient, pool)?;
            rest.subtract_product(factor, &link.entry, pool)?;
            factor.write(&mut row[link.row]);
            bytes += limb_bytes(factor.bits() as u64);
        }
        first.1.quotient(rest, factor, pool)?;
        factor.write(&mut row[first.0]);
        pool.spend(30 * links.len() + 30).map(|()| bytes + limb_bytes(factor.bits() as u64))
    }
}

/// The gcd and the kernel, below the combination for the gcd if that is wanted `in_full`. `None` also
/// if the column is zero, or is not the only one.
fn relations(
    a: DenseView,
    in_full: bool,
    cx: &Context,
) -> Result<Option<(Integer, Grid<Integer>)>> {
    let (m, top) = (a.rows(), usize::from(in_full));
    let last = (0..m).rfind(|&i| a.entry(i, 0).cmp0().is_ne());
    let Some(last) = last.filter(|_| a.cols() == 1) else { return Ok(None) };
    settled(with_pool(Limit::NONE, cx, |pool| {
        let mut u = cx.zeros::<Integer>(top + m - 1, m)?;
        u.claim_more(m as u64 * limb_bytes(1), cx)?;
        let [mut gcd, mut entry] = [Number::default(), Number::default()];
        gcd.read(a.entry(last, 0), pool)?;
        let (first, links) = ((last, Divisor::new(&gcd, pool)?), cx.buffer(4)?);
        let mut chain = Chain { first, links, rest: Number::default(), spare: Default::default() };
        if gcd.is_negative() {
            gcd.negate();
        }
        let (mut division, mut cofactors) = (Division::default(), Cofactors::default());
        (last + 1..m).for_each(|i| gmp::set_zero_to(&mut u[(top + i - 1, i)], 1));
        for i in (0..last).rev() {
            entry.read(a.entry(i, 0), pool)?;
            let is_link = !gcd.is_one() && !division.is_exact(&entry, &gcd, pool)?;
            let mut pivot = Number::from_word(1);
            if is_link {
                cofactors.find(&gcd, &division.rest, pool)?;
                pivot = std::mem::take(&mut cofactors.v);
                chain.rest.set_product(&pivot, &entry, pool)?;
            } else {
                chain.rest.set(&entry, pool)?;
            }
            chain.rest.negate();
            pivot.write(&mut u[(top + i, i)]);
            let bytes = chain.combine(u.row_mut(top + i), pool)?;
            u.claim_more(bytes + pivot.bits() as u64 / 8, cx)?;
            if is_link {
                std::mem::swap(&mut gcd, &mut cofactors.gcd);
                cofactors.t.negate();
                let [entry, inverse] = [&mut entry, &mut cofactors.t].map(std::mem::take);
                let gcd = Divisor::new(&gcd, pool)?;
                chain.links.push(Link { row: i, entry, gcd, pivot, inverse }, cx)?;
            }
        }
        let mut content = Integer::new();
        if in_full {
            gcd.write(&mut content);
            chain.rest = gcd;
            let bytes = chain.combine(u.row_mut(0), pool)?;
            u.claim_more(bytes, cx)?;
        }
        Ok((content, u))
    }))
}

pub fn kernel(a: DenseView, cx: &Context) -> Result<Option<Grid<Integer>>> {
    Ok(relations(a, false, cx)?.map(|(_, kernel)| kernel))
}

pub fn transform(a: DenseView, cx: &Context) -> Result<Option<Transform>> {
    let Some((gcd, unimodular)) = relations(a, true, cx)? else { return Ok(None) };
    let mut form = cx.zeros(a.rows(), 1)?;
    form[(0, 0)] = gcd;
    Ok(Some(Transform { form, unimodular, rank: 1 }))
}

/// For one column or one row.
pub fn smith_transforms(a: DenseView, cx: &Context) -> Result<Option<SmithTransforms>> {
    let is_row = a.cols() > 1;
    let Some((gcd, u)) = relations(if is_row { a.transposed() } else { a }, true, cx)? else {
        return Ok(None);
    };
    let one = Grid::identity(1, cx)?;
    let (u, v) = if is_row { (one, u.transpose(cx)?) } else { (u, one) };
    Ok(Some(SmithTransforms { factors: vec![gcd], u, v, inverses: None }))
}
