//! Checks of a claimed Hermite form.

use super::hermite::hermite_form;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::runtime::options::{Convention, Options};
use rug::Integer;

/// Whether `h` is in Hermite form in the convention, and has no zero rows if that drops them.
///
/// # Panics
/// Where [`try_is_hermite_form`] fails: if memory for a list of the pivots runs out.
pub fn is_hermite_form(h: MatrixView<'_>, convention: Convention) -> bool {
    let options = Options { convention, ..Options::default() };
    try_is_hermite_form(h, &options).unwrap_or_else(|error| panic!("{error}"))
}

/// As [`is_hermite_form`], under the options' memory limit and progress callback.
pub fn try_is_hermite_form(h: MatrixView<'_>, options: &Options) -> Result<bool> {
    let (cx, convention) = (&Context::new(options), options.convention);
    let h = convention.orient(h);
    if h.is_empty() {
        return Ok(convention.keep_zeros || h.rows() == 0);
    }
    // The column and the value of the first entry of each row. More rows than columns cannot have one.
    let mut leads: Buffer<(usize, Option<&Integer>)> = Buffer::default();
    for (k, (i, j, x)) in h.nonzeros().enumerate() {
        cx.poll_at(k)?;
        if i >= h.cols() || j < i {
            return Ok(false);
        } else if i >= leads.len() {
            leads.resize_with(i + 1, || (usize::MAX, None), cx)?;
        }
        if j < leads[i].0 {
            leads[i] = (j, Some(x));
        }
    }
    let is_reduced =
        |(i, j, x): (usize, usize, &Integer)| match leads.binary_search_by_key(&j, |lead| lead.0) {
            Ok(owner) => *x > 0 && (owner == i || Some(x) < leads[owner].1),
            Err(_) => true,
        };
    Ok((convention.keep_zeros || leads.len() == h.rows())
        && leads.is_sorted_by(|above, below| above.0 < below.0)
        && h.nonzeros().all(is_reduced))
}

/// Whether `h` is what [`hermite_form`] gives for `a`. Another shape is just `false`.
pub fn is_hermite_form_of(h: MatrixView<'_>, a: MatrixView<'_>, options: &Options) -> Result<bool> {
    Ok(h.equals(hermite_form(a, options)?.view()))
}
