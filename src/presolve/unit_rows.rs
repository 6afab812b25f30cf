//! The transform of a matrix that is mostly a block [I B], as a Hermite form with a few more rows is.
//!
//! Let row i start with a 1 in column j, where only the *other* rows T have entries too. Then U·A = H
//! gives column i of U as Hⱼ − U_T·A_Tj, at one short product for each entry. So such columns are left
//! out of [A | I]. The form of what stays is part of the whole one, if no row of the kernel starts in
//! a column that was left out. That is checked, and the first few are kept to make it likely.

use crate::integer::{add_product, gather};
use crate::matrix::answers::Transform;
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::support::{lead, nonzeros};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::strategy::{self, Attempt, Outcome, done};
use rug::Integer;
use rug::ops::NegAssign;

/// For each row, the column of its unit, if it has one.
fn units(a: DenseView, cx: &Context) -> Result<Buffer<Option<usize>>> {
    let (mut units, mut is_taken) = (cx.filled(a.rows(), None)?, cx.zeroed::<bool>(a.cols())?);
    for (i, unit) in units.iter_mut().enumerate() {
        *unit = lead(a, i).filter(|&j| *a.entry(i, j) == 1 && !is_taken[j]);
        unit.iter().for_each(|&j| is_taken[j] = true);
        cx.poll()?;
    }
    for (i, unit) in units.iter_mut().enumerate() {
        unit.take_if(|j| nonzeros(a, i, *j + 1).any(|(col, _)| is_taken[col]));
        cx.poll()?;
    }
    Ok(units)
}

/// It declines if over `most` rows have no unit.
pub fn transform<'a>(a: DenseView<'a>, most: usize, cx: &'a Context<'a>) -> Attempt<'a, Transform> {
    let (m, n, mut units) = (a.rows(), a.cols(), units(a, cx)?);
    let others = cx.collect((0..m).filter(|&i| units[i].is_none()))?;
    if others.len() > most {
        return Ok(Outcome::Declined);
    }
    let is_met = |j: usize| others.iter().any(|&t| *a.entry(t, j) != 0);
    let met = units.iter_mut().filter(|unit| unit.is_some_and(is_met));
    met.take(others.len()).for_each(|unit| *unit = None);
    let kept = cx.collect((0..m).filter(|&i| units[i].is_none()))?;
    let (zero, one) = (Integer::new(), Integer::from(1));
    let entry = |i, j: usize| match j.checked_sub(n) {
        None => a.entry(i, j),
        Some(k) if kept[k] == i => &one,
        Some(_) => &zero,
    };
    strategy::hermite(gather(m, n + kept.len(), entry, cx)?, move |form: Echelon| {
        let Echelon { rows: mut both, pivots } = form;
        let rank = pivots.partition_point(|&j| j < n);
        let place = |t: usize| n + kept.partition_point(|&i| i < others[t]);
        let factors = gather(m, others.len(), |i, t| &both[(i, place(t))], cx)?;
        let zero = Integer::new();
        let entry = |t: usize, i: usize| units[i].map_or(&zero, |j| a.entry(others[t], j));
        let mut rows = gather(others.len(), m, entry, cx)?;
        rows.cells_mut().iter_mut().for_each(NegAssign::neg_assign);
        let (mut u, form) = (cx.zeros::<Integer>(m, m)?, both.move_part(0..m, 0..n, cx)?);
        add_product((u.cells_mut(), m, 0), factors.view(), rows.view(), cx)?;
        for i in 0..m {
            let row = u.row_mut(i);
            for (x, unit) in row.iter_mut().zip(&units) {
                unit.map(|j| &form[(i, j)]).filter(|y| **y != 0).into_iter().for_each(|y| *x += y);
            }
            for (&k, x) in kept.iter().zip(&mut both.row_mut(i)[n..]) {
                std::mem::swap(&mut row[k], x);
            }
            cx.poll()?;
        }
        u.claim_more(u.view().limb_bytes(), cx)?;
        if (rank..m).any(|i| lead(u.view(), i) != Some(kept[pivots[i] - n])) {
            return Ok(Outcome::Declined);
        }
        done(Transform { form, unimodular: u, rank })
    })
}
