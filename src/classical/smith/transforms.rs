//! Smith transforms. The rows of a Hermite transform record the operations on rows, and those of an
//! identity matrix the operations on columns.

use super::alternation::{Diagonal, Factor, diagonalize};
use super::shifts::shift;
use crate::classical::budget::{Budget, Limit, Limited, Stop, attempt};
use crate::classical::form::{Form, Row};
use crate::classical::int_row::IntRow;
use crate::integer::{Cofactors, Int, divisibility_chain_with};
use crate::matrix::answers::{SmithTransforms, Transform};
use crate::matrix::dense::DenseView;
use crate::matrix::support::Lengths;
use crate::runtime::context::Context;
use crate::runtime::memory::Buffer;
use crate::strategy::{self, Attempt, Outcome};
use rug::Assign;

/// The transforms may be half as long again as the Hermite form and its transform, plus these bits.
const SPARE_BITS: usize = 12;
/// Up to this rank they may be twice as long.
const FEW_PIVOTS: usize = 8;
/// Shifts are cheap if they can move at most this many rows. Any growth beyond the spare bits is then
/// a reason to use them.
const FEW_MOVED_ROWS: usize = 5;

/// U and V, without their inverses. It declines unless the Hermite transform is cheap, the rest stays
/// within `limit`, and neither U nor V swells.
pub fn transforms<'a>(
    a: DenseView<'a>,
    limit: Limit,
    cx: &'a Context<'a>,
) -> Attempt<'a, SmithTransforms> {
    // The form of a flat matrix has long rows. That of its transpose is small.
    let is_flat = a.rows() < a.cols();
    strategy::direct_transform(if is_flat { a.transposed() } else { a }, move |first| {
        let Some(first) = first else { return Ok(Outcome::Declined) };
        attempt(limit, cx, |budget| {
            let (found, kept) = short_diagonal(&first, budget)?;
            write(found, first, kept, is_flat, cx)
        })
    })
}

/// A diagonal form of H with short records, by alternation, and again after shifts if those have
/// swollen. It also gives the number of leading rows of U that stay as they are.
fn short_diagonal(first: &Transform, budget: &Budget) -> Limited<(Diagonal, usize)> {
    let Transform { form: h, unimodular: u, rank } = first;
    let top = [h, u].map(|m| Lengths::new(m.view().row_range(0..*rank).into()).longest as usize);
    let ones = (0..*rank).take_while(|&i| h[(i, i)] == 1).count();
    for (with_shifts, kept) in [(false, ones), (true, 0)] {
        let mut found = diagonal(first, kept, with_shifts, budget)?;
        make_chain(&mut found.factors[kept..], budget)?;
        // No V is much shorter than the largest factor.
        let least = found.factors.last().map_or(0, |x| x.value.bits()).max(top[0]).max(top[1]);
        let growth = match with_shifts || rank - ones > FEW_MOVED_ROWS {
            true => least / if *rank <= FEW_PIVOTS { 1 } else { 2 },
            false => 0,
        };
        let is_short = |line: &IntRow| line.longest() <= least + growth + SPARE_BITS;
        if found.factors.iter().map(|x| &x.lines[1]).chain(found.zero_cols.iter()).all(is_short) {
            let rows = found.factors.iter_mut().map(|x| &mut x.lines[0]);
            if shorten(rows, first, &is_short, budget)? {
                return Ok((found, kept));
            }
        }
    }
    Err(Stop::Limit)
}

/// Row `i` of [H | U], with zeros for U unless it is `recorded`.
fn row_of(first: &Transform, i: usize, recorded: bool, budget: &Budget) -> Limited<IntRow> {
    let (m, n) = (first.form.rows(), first.form.cols());
    let mut row = IntRow::zeros(if recorded { n + m } else { n }, budget)?;
    row.read_at(0, (first.form.view(), i, i.min(n)), budget)?;
    if recorded {
        row.read_at(n, (first.unimodular.view(), i, 0), budget)?;
    }
    Ok(row)
}

/// The first `kept` rows have the pivot 1, so alternation leaves them alone, and they need no record.
fn diagonal(
    first: &Transform,
    kept: usize,
    with_shifts: bool,
    budget: &Budget,
) -> Limited<Diagonal> {
    let (rank, n) = (first.rank, first.form.cols());
    let (mut form, mut cols) = (Form::new(rank, n, budget.cx)?, budget.cx.buffer(n)?);
    for i in (0..rank).rev() {
        form.insert_row(row_of(first, i, i >= kept, budget)?, budget)?;
    }
    for j in 0..n {
        cols.push_reserved(IntRow::zeros(rank + n, budget)?);
        cols[j].set_one(rank + j);
    }
    if with_shifts {
        shift(&mut form, &mut cols, budget)?;
    }
    diagonalize(form, cols, budget)
}

/// Reduces the long ones of these rows of U by the kernel. Whether all are then short.
fn shorten<'r>(
    rows: impl Iterator<Item = &'r mut IntRow>,
    first: &Transform,
    is_short: &dyn Fn(&IntRow) -> bool,
    budget: &Budget,
) -> Limited<bool> {
    let (m, n) = (first.form.rows(), first.form.cols());
    let mut kernel = Form::new(m - first.rank, n + m, budget.cx)?;
    for row in rows.filter(|row| !is_short(row)) {
        for i in (first.rank..m - kernel.rank()).rev() {
            kernel.insert_row(row_of(first, i, true, budget)?, budget)?;
        }
        kernel.reduce(row, n, budget)?;
        if !is_short(row) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Makes each factor divide the next. For a and b with the gcd g = s·a + t·b, adding the column of b
/// to that of a and mixing their rows leaves g and a·b/g on the diagonal, and t·b beside g.
fn make_chain(factors: &mut [Factor], budget: &Budget) -> Limited<()> {
    let (cx, mut step, mut merges) = (budget.cx, Cofactors::default(), Buffer::default());
    factors.sort_unstable_by(|x, y| y.value.cmp_abs(&x.value));
    let _limbs = cx.claim(factors.iter().map(|x| x.value.gmp_bytes()).sum())?;
    let values = cx.list(factors.iter().map(|x| x.value.to_integer()))?;
    divisibility_chain_with(values, &mut |places, _| merges.push(places, cx), cx)?;
    for places in merges {
        let [lcm, gcd] = factors.get_disjoint_mut(places).expect("two places");
        if lcm.value.divides(&gcd.value, cx)? {
            std::mem::swap(lcm, gcd);
            continue;
        }
        let ([row, col], [other_row, other_col]) = (&mut gcd.lines, &mut lcm.lines);
        step.find(&gcd.value, &lcm.value, cx)?;
        col.subtract(&-Int::ONE, other_col, 0, budget)?;
        row.mix(other_row, &mut step, budget)?;
        other_col.subtract(&step.t.times(&step.u, cx)?, col, 0, budget)?;
        lcm.value.set_product(&gcd.value, &step.u, cx)?;
        gcd.value.set(&step.gcd, cx)?;
    }
    factors.reverse();
    Ok(())
}

/// The first `kept` rows of the Hermite transform, and those that span the kernel, stay as they are.
fn write(
    Diagonal { factors: found, zero_cols }: Diagonal,
    Transform { form, unimodular: mut u, rank }: Transform,
    kept: usize,
    is_flat: bool,
    cx: &Context,
) -> Limited<SmithTransforms> {
    let (m, n) = (form.rows(), form.cols());
    let (mut v, mut factors) = (cx.zeros(n, n)?, cx.buffer(rank)?);
    for (i, Factor { value, lines: [row, _] }) in found.iter().enumerate() {
        if i >= kept {
            u.row_mut(i).iter_mut().filter(|x| x.cmp0().is_ne()).for_each(|x| x.assign(0));
            row.write(n..n + m, &mut u, i, cx)?;
        }
        factors.claim_more(value.gmp_bytes(), cx)?;
        factors.push_reserved(value.to_integer());
    }
    for (j, col) in found.iter().map(|x| &x.lines[1]).chain(zero_cols.iter()).enumerate() {
        col.write(rank..rank + n, &mut v, j, cx)?;
    }
    let (u, v) = if is_flat { (v, u) } else { (u, v) };
    Ok(SmithTransforms { factors: factors.into_vec(), u, v: v.transpose(cx)?, inverses: None })
}
