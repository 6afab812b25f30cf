//! The transform and the kernel of one column: the extended gcd of many numbers, with no elimination.
//!
//! From the last entry up, the gcd falls only a few times. Each entry that lowers it from g·h to g is a
//! *link*, and has the pivot h in the kernel. All other pivots are 1. So a multiple of the gcd has one
//! combination of the links with a factor in 0..h for each, and that is the reduced one.

use crate::integer::{Cofactors, Int};
use crate::matrix::answers::Transform;
use crate::matrix::dense::DenseView;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use rug::Integer;

struct Link {
    row: usize,
    entry: Int,
    gcd: Int,
    pivot: Int,
    /// The inverse of the entry over the gcd, modulo the pivot.
    inverse: Int,
}

struct Chain<'a> {
    /// The last nonzero entry, which has no pivot, and its row.
    last: (usize, Int),
    links: Buffer<Link>,
    /// The multiple of the gcd that is to be combined.
    rest: Int,
    spare: [Int; 2],
    cx: &'a Context<'a>,
}

fn write(x: &Int, u: &mut Grid<Integer>, place: (usize, usize), cx: &Context) -> Result<()> {
    u.claim_more(x.gmp_bytes(), cx)?;
    x.write(&mut u[place]);
    cx.spend(30)
}

impl Chain<'_> {
    /// Writes the combination for `rest` over the zeros in row `i` of `u`.
    fn combine(&mut self, u: &mut Grid<Integer>, i: usize) -> Result<()> {
        let Self { last, links, rest, spare: [factor, quotient], cx } = self;
        for link in links.iter().rev() {
            factor.set(rest, cx)?;
            factor.divide(&link.gcd, quotient, cx)?;
            factor.set_product(quotient, &link.inverse, cx)?;
            factor.divide(&link.pivot, quotient, cx)?;
            rest.subtract_product(factor, &link.entry, cx)?;
            write(factor, u, (i, link.row), cx)?;
        }
        rest.divide(&last.1, factor, cx)?;
        write(factor, u, (i, last.0), cx)
    }
}

/// The gcd and the kernel. `with_gcd` puts the combination for the gcd on top of the kernel. `None` if
/// the column is zero, or is not the only one.
fn relations(a: DenseView, with_gcd: bool, cx: &Context) -> Result<Option<(Int, Grid<Integer>)>> {
    let (m, top) = (a.rows(), usize::from(with_gcd));
    let last = (0..m).rfind(|&i| a.entry(i, 0).cmp0().is_ne());
    let Some(last) = last.filter(|_| a.cols() == 1) else { return Ok(None) };
    let (mut u, first) = (cx.zeros::<Integer>(top + m - 1, m)?, Int::new(a.entry(last, 0), cx)?);
    let (mut gcd, mut entry, mut step) = (first.copy(cx)?.abs(), Int::ZERO, Cofactors::default());
    let (links, spare) = Default::default();
    let mut chain = Chain { last: (last, first), links, rest: Int::ZERO, spare, cx };
    (last + 1..m).try_for_each(|i| write(&Int::ONE, &mut u, (top + i - 1, i), cx))?;
    for i in (0..last).rev() {
        entry.read(a.entry(i, 0), cx)?;
        let is_link = !gcd.divides(&entry, cx)?;
        if is_link {
            step.find(&gcd, &entry.copy(cx)?.modulo(&gcd, cx)?, cx)?;
        }
        let pivot = if is_link { std::mem::take(&mut step.v) } else { Int::ONE };
        write(&pivot, &mut u, (top + i, i), cx)?;
        chain.rest.set_product(&pivot, &entry, cx)?;
        chain.rest.negate();
        chain.combine(&mut u, top + i)?;
        if is_link {
            gcd.set(&step.gcd, cx)?;
            let [entry, gcd, inverse] =
                [&mut entry, &mut step.gcd, &mut step.t].map(std::mem::take);
            chain.links.push(Link { row: i, entry, gcd, pivot, inverse }, cx)?;
        }
    }
    if with_gcd {
        chain.rest.set(&gcd, cx)?;
        chain.combine(&mut u, 0)?;
    }
    Ok(Some((gcd, u)))
}

pub fn kernel(a: DenseView, cx: &Context) -> Result<Option<Grid<Integer>>> {
    Ok(relations(a, false, cx)?.map(|(_, kernel)| kernel))
}

pub fn transform(a: DenseView, cx: &Context) -> Result<Option<Transform>> {
    let Some((gcd, unimodular)) = relations(a, true, cx)? else { return Ok(None) };
    let mut form = cx.zeros(a.rows(), 1)?;
    write(&gcd, &mut form, (0, 0), cx)?;
    Ok(Some(Transform { form, unimodular, rank: 1 }))
}
