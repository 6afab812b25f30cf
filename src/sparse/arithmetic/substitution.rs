//! Division of vectors by a Hermite form: V = Q·H + R, with R reduced in the pivot columns.
//!
//! A row of H changes nothing to the left of its pivot, so one pass from left to right settles each
//! entry of R in turn. R is the only reduced vector in its coset, and so is zero exactly for the
//! vectors of the lattice.

use super::lines::{Lines, Sum, move_into};
use crate::integer::Int;
use crate::matrix::sparse::Sparse;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::runtime::options::Phase;
use crate::strategy::{Attempt, Outcome, done};
use rug::Integer;

/// For each column that has a pivot, the row and the value of that.
type Pivots<'a> = Buffer<Option<(usize, &'a Integer)>>;

/// The pivots, if `h` is a Hermite form, but for the signs of the entries above them and for the
/// places of its zero rows.
fn pivots<'a>(h: MatrixView<'a>, cx: &Context<'_>) -> Result<Option<Pivots<'a>>> {
    if h.rows() > 1 && h.cols() > 0 && *h.entry(0, 0) != 0 && *h.entry(1, 0) != 0 {
        return Ok(None);
    }
    let mut leads = cx.filled::<Option<(usize, &'a Integer)>>(h.rows(), None)?;
    h.nonzeros().for_each(|(i, j, x)| {
        if leads[i].is_none_or(|(lead, _)| j < lead) {
            leads[i] = Some((j, x));
        }
    });
    if !leads.iter().flatten().is_sorted_by(|above, below| above.0 < below.0) {
        return Ok(None);
    }
    let mut pivots: Pivots<'a> = cx.filled(h.cols(), None)?;
    for (i, lead) in leads.iter().enumerate() {
        lead.iter().for_each(|&(j, x)| pivots[j] = Some((i, x)));
    }
    let is_reduced = |(i, j, x): (usize, usize, &Integer)| match pivots[j] {
        Some((owner, _)) if owner == i => *x > 0,
        Some((_, pivot)) => x.cmp_abs(pivot).is_lt(),
        None => true,
    };
    cx.poll()?;
    Ok(h.nonzeros().all(is_reduced).then_some(pivots))
}

/// R, or `None` if `h` is not a Hermite form.
pub fn remainder(h: MatrixView<'_>, v: MatrixView<'_>, cx: &Context<'_>) -> Result<Option<Sparse>> {
    pivots(h, cx)?.map(|pivots| divide(h, &pivots, v, None, cx)).transpose()
}

/// X with X·H = B, if there is one. It is zero on the zero rows of H. The strategy declines unless H
/// is a Hermite form, upper or lower triangular.
pub fn solve<'a>(
    h: MatrixView<'_>,
    b: MatrixView<'_>,
    cx: &Context<'_>,
) -> Attempt<'a, Option<Stored>> {
    for is_lower in [false, true] {
        let [h, b] = [h, b].map(|m| if is_lower { m.flipped() } else { m });
        let Some(pivots) = pivots(h, cx)? else { continue };
        let mut x = Sparse::with_room(b.rows(), h.rows(), 0, cx)?;
        let rest = divide(h, &pivots, b, Some(&mut x), cx)?;
        if is_lower {
            x.flip();
        }
        return done(rest.view().values().is_empty().then(|| x.into()));
    }
    Ok(Outcome::Declined)
}

/// R. The rows of Q go to `quotients`, if they are wanted.
fn divide(
    h: MatrixView<'_>,
    pivots: &Pivots<'_>,
    v: MatrixView<'_>,
    mut quotients: Option<&mut Sparse>,
    cx: &Context<'_>,
) -> Result<Sparse> {
    cx.enter(Phase::Output)?;
    let (form, vectors) = (Lines::new(h, cx)?, Lines::new(v, cx)?);
    let (mut sum, mut rest) =
        (Sum::new(h.cols(), cx)?, Sparse::with_room(v.rows(), v.cols(), 0, cx)?);
    let mut pivot = Int::ZERO;
    for i in 0..v.rows() {
        cx.progress(i, v.rows())?;
        sum.add(&Int::ONE, vectors.row(i), cx)?;
        let mut from = 0;
        while let Some((j, x)) = sum.next(from) {
            from = j;
            if let Some((owner, value)) = pivots[j] {
                pivot.read(value, cx)?;
                if !x.is_below(&pivot) {
                    // Column j is added to, and so comes again with its remainder.
                    let factor = -x.quotient(&pivot, cx)?;
                    sum.add(&factor, form.row(owner), cx)?;
                    if let Some(quotients) = &mut quotients {
                        move_into(quotients, owner, &mut -factor, cx)?;
                    }
                    continue;
                }
            }
            move_into(&mut rest, j, x, cx)?;
        }
        rest.end_row(cx)?;
        quotients.as_mut().map_or(Ok(()), |quotients| quotients.end_row(cx))?;
    }
    Ok(rest)
}
