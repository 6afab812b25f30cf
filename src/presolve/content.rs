//! Common factors. The Smith form of c·A is c times that of A, and for a positive diagonal D the
//! Hermite form of A·D is that of A, times D, with the same transform.

use crate::integer::content;
use crate::matrix::answers::Transform;
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::matrix::support::nonzeros;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Claim;
use crate::runtime::memory::limb_bytes;
use crate::runtime::memory::{Buffer, scratch_bytes};
use crate::strategy::{self, Attempt, Outcome, done};
use rug::Integer;

pub fn hermite<'a>(a: DenseView, cx: &'a Context<'a>) -> Attempt<'a, Echelon> {
    let Some((contents, primitive)) = divide_out(a, a.cols(), |j| j, cx)? else {
        return Ok(Outcome::Declined);
    };
    strategy::hermite(primitive, move |mut form: Echelon| {
        let claim = multiply(form.rows.cells_mut(), &contents, cx)?;
        form.rows.hold(claim);
        done(form)
    })
}

pub fn transform<'a>(a: DenseView, cx: &'a Context<'a>) -> Attempt<'a, Transform> {
    let Some((contents, primitive)) = divide_out(a, a.cols(), |j| j, cx)? else {
        return Ok(Outcome::Declined);
    };
    strategy::transform(primitive, move |mut found: Transform| {
        let claim = multiply(found.form.cells_mut(), &contents, cx)?;
        found.form.hold(claim);
        done(found)
    })
}

pub fn invariant_factors<'a>(a: DenseView, cx: &'a Context<'a>) -> Attempt<'a, Vec<Integer>> {
    let Some((content, primitive)) = divide_out(a, 1, |_| 0, cx)? else {
        return Ok(Outcome::Declined);
    };
    strategy::invariant_factors(primitive, move |mut factors: Vec<Integer>| {
        drop(multiply(&mut factors, &content, cx)?);
        done(factors)
    })
}

/// A single row or column has its content as its only invariant factor.
pub fn invariant_factor<'a>(a: DenseView, cx: &Context) -> Attempt<'a, Vec<Integer>> {
    if a.rows().min(a.cols()) > 1 {
        return Ok(Outcome::Declined);
    }
    let gcd = content(Integer::new(), a.entries(), cx)?;
    done(if gcd == 0 { Vec::new() } else { vec![gcd] })
}

/// The gcds of `count` classes of columns, and the matrix divided by them.
/// `None` unless the contents take a bit off the mean column. Random input is known by its first
/// few rows.
fn divide_out(
    a: DenseView,
    count: usize,
    class: impl Fn(usize) -> usize,
    cx: &Context,
) -> Result<Option<(Buffer<Integer>, Grid<Integer>)>> {
    let mut contents = cx.collect((0..count).map(|_| Integer::new()))?;
    let mut ones = 0;
    for i in 0..a.rows() {
        for (j, entry) in nonzeros(a, i, 0) {
            let (content, bits) = (class(j), gmp::bits(entry) as u64);
            if contents[content] == 1 {
                continue;
            } else if contents[content] == 0 {
                contents.claim_more(limb_bytes(bits), cx)?;
            }
            let (content, _scratch) = (&mut contents[content], cx.claim(scratch_bytes(bits))?);
            if !entry.is_divisible(content) {
                cx.poll()?;
                content.gcd_mut(entry);
                ones += usize::from(*content == 1);
                if 8 * ones > 7 * count {
                    return Ok(None);
                }
            }
        }
        cx.poll()?;
    }
    let saved = || contents.iter().filter_map(|content| gmp::bits(content).checked_sub(1));
    if saved().sum::<usize>() < saved().count().max(1) {
        return Ok(None);
    }
    let mut matrix = cx.zeros::<Integer>(a.rows(), a.cols())?;
    matrix.claim_more(a.limb_bytes(), cx)?;
    for i in 0..a.rows() {
        for (j, entry) in nonzeros(a, i, 0) {
            let _scratch = cx.claim(scratch_bytes(gmp::bits(entry) as u64))?;
            matrix[(i, j)] = entry.div_exact_ref(&contents[class(j)]).into();
            cx.poll()?;
        }
    }
    Ok(Some((contents, matrix)))
}

/// Multiplies a form of the divided matrix, row after row, by the contents. Gives the claim on what
/// the entries have grown by.
fn multiply(entries: &mut [Integer], contents: &[Integer], cx: &Context) -> Result<Claim> {
    let nonzero = entries.iter().zip(contents.iter().cycle()).filter(|pair| pair.0.cmp0().is_ne());
    let (bytes, longest) = nonzero.fold((0, 0), |(bytes, longest), (x, content)| {
        (
            bytes + size_of_val(gmp::limbs(content)),
            longest.max(gmp::bits(x).max(gmp::bits(content))),
        )
    });
    let (claim, _scratch) = (cx.claim(bytes as u64)?, cx.claim(scratch_bytes(longest as u64))?);
    for (x, content) in entries.iter_mut().zip(contents.iter().cycle()) {
        if x.cmp0().is_ne() {
            *x *= content;
            cx.poll()?;
        }
    }
    Ok(claim)
}
