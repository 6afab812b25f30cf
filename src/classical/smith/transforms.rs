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
use crate::runtime::context::Context;
use crate::runtime::memory::Buffer;
use crate::strategy::{self, Attempt, Outcome};
use rug::Assign;

/// Shifts keep the transforms shorter than alternation alone. They are cheap if they can move at most
/// this many rows, and otherwise wait until alternation alone has swollen.
const FEW_MOVED_ROWS: usize = 5;
/// The transforms may be half as long again as the Hermite form and its transform, plus these bits.
const SPARE_BITS: usize = 12;
/// Up to this rank they may be twice as long.
const FEW_PIVOTS: usize = 8;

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
            let ones = (0..first.rank).take_while(|&i| first.form[(i, i)] == 1).count();
            let alone =
                if first.rank - ones > FEW_MOVED_ROWS { of(&first, false, budget)? } else { None };
            let found = alone.map_or_else(|| of(&first, true, budget)?.ok_or(Stop::Limit), Ok)?;
            write(found, first, is_flat, cx)
        })
    })
}

/// The diagonal form of H, with its factors in a chain. `None` if the records swell.
fn of(first: &Transform, with_shifts: bool, budget: &Budget) -> Limited<Option<Diagonal>> {
    let Transform { form: h, unimodular: u, rank } = first;
    let (cx, m, n) = (budget.cx, h.rows(), h.cols());
    let (mut form, mut cols, mut longest) = (Form::new(*rank, n, cx)?, cx.buffer(n)?, 0);
    for i in (0..*rank).rev() {
        let mut row = IntRow::zeros(n + m, budget)?;
        row.read_at(0, (h.view(), i, i), budget)?;
        row.read_at(n, (u.view(), i, 0), budget)?;
        longest = row.longest().max(longest);
        form.insert_row(row, budget)?;
    }
    for j in 0..n {
        cols.push_reserved(IntRow::zeros(rank + n, budget)?);
        cols[j].set_one(rank + j);
    }
    if with_shifts {
        shift(&mut form, &mut cols, budget)?;
    }
    let mut found = diagonalize(form, cols, budget)?;
    make_chain(&mut found.factors, budget)?;
    // No V is much shorter than the largest factor.
    let longest = longest.max(found.factors.last().map_or(0, |factor| factor.value.bits()));
    let most = longest + if *rank <= FEW_PIVOTS { longest } else { longest / 2 } + SPARE_BITS;
    let mut lines = found.factors.iter().flat_map(|x| &x.lines).chain(found.zero_cols.iter());
    Ok(lines.all(|line| line.longest() <= most).then_some(found))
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

/// The rows of the Hermite transform that span the kernel stay as they are.
fn write(
    Diagonal { factors: found, zero_cols }: Diagonal,
    Transform { form, unimodular: mut u, rank }: Transform,
    is_flat: bool,
    cx: &Context,
) -> Limited<SmithTransforms> {
    let (m, n) = (form.rows(), form.cols());
    let (mut v, mut factors) = (cx.zeros(n, n)?, cx.buffer(rank)?);
    for (i, Factor { value, lines: [row, _] }) in found.iter().enumerate() {
        u.row_mut(i).iter_mut().filter(|x| x.cmp0().is_ne()).for_each(|x| x.assign(0));
        row.write(n..n + m, &mut u, i, cx)?;
        factors.claim_more(value.gmp_bytes(), cx)?;
        factors.push_reserved(value.to_integer());
    }
    for (j, col) in found.iter().map(|x| &x.lines[1]).chain(zero_cols.iter()).enumerate() {
        col.write(rank..rank + n, &mut v, j, cx)?;
    }
    let (u, v) = if is_flat { (v, u) } else { (u, v) };
    Ok(SmithTransforms { factors: factors.into_vec(), u, v: v.transpose(cx)?, inverses: None })
}
