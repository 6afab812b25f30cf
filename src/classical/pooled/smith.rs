//! Smith transforms by [`super::alternation`], with a record of the operations on each side.

use super::alternation::Rest;
use super::division::Division;
use super::factors::to_integers;
use super::form::Form;
use super::number::Number;
use super::pool::{Pool, with_pool};
use super::shifts::shift;
use super::table::Table;
use crate::classical::budget::{Limit, Limited, Stop, settled};
use crate::classical::smith::{FEW_PIVOTS, most_bits};
use crate::matrix::answers::SmithTransforms;
use crate::matrix::dense::DenseView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use std::ops::RangeInclusive;

/// Shifts are dearer than alternation, unless they move at most this many rows. With a number of
/// pivots above 1 in the range, they follow if alternation swells. Set by `--operations smith-transforms --sizes 8-50`.
const FEW_SHIFTS: usize = 5;
const SECOND_TRY: RangeInclusive<usize> = 3..=24;

/// An entry of the diagonal, and its row in each record.
struct Factor<'p> {
    value: Number<'p>,
    lines: [usize; 2],
}

struct Diagonalization<'p> {
    /// U, and the transpose of V, with their rows in any order.
    records: [Table<'p>; 2],
    /// The rows of the records that stand for the rows and the columns of what is left.
    lines: [&'p mut [u64]; 2],
    factors: Buffer<Factor<'p>>,
    division: Division<'p>,
}

/// U and V, without their inverses. It also gives `None` if they swell.
pub fn smith_transforms(
    a: DenseView,
    limit: Limit,
    cx: &Context,
) -> Result<Option<SmithTransforms>> {
    // The form of a flat matrix has long rows. That of its transpose is small.
    let is_flat = a.rows() < a.cols();
    let a = if is_flat { a.transposed() } else { a };
    settled(with_pool(limit, cx, |pool| {
        let form = Form::with_identity(a, 0, true, pool)?;
        let pivots = || form.pivots().take_while(|&col| col < a.cols());
        let is_one = |&col: &usize| form.table.at(form.owner(col), col).is_one();
        let shifts_first =
            a.cols() > FEW_PIVOTS && pivots().skip_while(is_one).count() <= FEW_SHIFTS;
        let count = pivots().filter(|col| !is_one(col)).count();
        let spare = (!shifts_first && SECOND_TRY.contains(&count)).then(|| form.copy(pool));
        let spare = spare.transpose()?;
        let state = match (Diagonalization::of(a, form, shifts_first, pool)?, spare) {
            (None, Some(form)) => Diagonalization::of(a, form, true, pool)?,
            (first, _) => first,
        };
        let Some(Diagonalization { records, factors, .. }) = &state else {
            return Err(Stop::Limit);
        };
        let mut write = |side: usize| {
            let (record, lines) = (&records[side], || factors.iter().map(move |x| x.lines[side]));
            let is_taken = pool.take(record.cols)?;
            lines().for_each(|line| is_taken[line] = 1);
            let rows = lines().chain((0..record.cols).filter(|&line| is_taken[line] == 0));
            record.to_grid(rows, record.cols, 0..record.cols, pool)
        };
        let (u, v) = (write(usize::from(is_flat))?, write(usize::from(!is_flat))?.transpose(cx)?);
        let factors = to_integers(factors.iter().map(|x| &x.value), pool)?;
        Ok(SmithTransforms { factors, u, v, inverses: None })
    }))
}

impl<'p> Diagonalization<'p> {
    /// From the form of [A | I]. `None` if the records swell.
    fn of(
        a: DenseView,
        mut form: Form<'p>,
        with_shifts: bool,
        pool: &mut Pool<'p>,
    ) -> Limited<Option<Self>> {
        let longest = form.table.longest(form.rank);
        let (mut state, mut side) = (Self::new(a, pool)?, 0);
        if with_shifts {
            shift(&mut form, &mut state.records[1], pool)?;
        }
        while let Some(next) = state.round(form, side, pool)? {
            (form, side) = (next, 1 - side);
        }
        state.make_chain(pool)?;
        // No V is much shorter than the largest factor.
        let longest = longest.max(state.factors.last().map_or(0, |factor| factor.value.bits()));
        let most = most_bits(longest, state.factors.len());
        let is_short = state.records.iter().all(|record| record.longest(record.cols) <= most);
        Ok(is_short.then_some(state))
    }

    /// The rows of U are still in the first form.
    fn new(a: DenseView, pool: &mut Pool<'p>) -> Limited<Self> {
        let mut side = |n: usize| -> Limited<_> {
            let (mut record, lines) = (Table::new(n, n, pool)?, pool.take(n)?);
            lines.iter_mut().zip(0..).for_each(|(line, k)| *line = k);
            record.extend(n, pool).map(|()| (record, lines))
        };
        let ((u, rows), (mut v, cols)) = (side(a.rows())?, side(a.cols())?);
        (0..a.cols()).for_each(|j| v.put(j, j, Number::from_word(1)));
        let (factors, division) = (pool.cx().buffer(a.cols())?, Division::default());
        Ok(Self { records: [u, v], lines: [rows, cols], factors, division })
    }

    /// Takes a form whose rows end in the record of this side, and gives that of the other side.
    fn round(
        &mut self,
        mut form: Form<'p>,
        side: usize,
        pool: &mut Pool<'p>,
    ) -> Limited<Option<Form<'p>>> {
        let [own, other] = self.records.get_disjoint_mut([side, 1 - side]).expect("two sides");
        let [rows, cols] = self.lines.get_disjoint_mut([side, 1 - side]).expect("two sides");
        // The line of each pivot column.
        let (width, line_of) = (cols.len(), pool.take(form.table.cols)?);
        for (col, &line) in (0..form.table.cols).filter(|&col| form.is_pivot(col)).zip(&**rows) {
            line_of[col] = line + 1;
        }
        for (col, &line) in line_of.iter().enumerate().filter(|(_, line)| **line > 0) {
            form.table.move_to((form.owner(col), width), own, (line as usize - 1, 0));
        }
        let rest = Rest::of(&form, width, &mut self.division, pool, |col, division, pool| {
            let (row, mut value) = (form.owner(col), Number::default());
            value.set(form.table.at(row, col), pool)?;
            for j in form.table.nonzeros(row, col + 1..width) {
                division.is_exact(form.table.at(row, j), &value, pool)?;
                other.subtract(
                    (cols[j] as usize, cols[col] as usize),
                    &division.quotient,
                    0,
                    pool,
                )?;
            }
            let mut lines = [line_of[col] as usize - 1, cols[col] as usize];
            lines.rotate_left(side);
            self.factors.push_reserved(Factor { value, lines });
            Ok(())
        })?;
        let count = rest.pivots.len();
        if count == 0 {
            return Ok(None);
        }
        let mut next = Form::new(width.min(count + 1), count + other.cols, pool)?;
        next.recorded_from = count;
        for col in (0..width).filter(|&col| rest.has_column(col)) {
            let (row, line) = (rest.move_column(&mut form, col, &mut next, pool)?, cols[col]);
            other.move_to((line as usize, 0), &mut next.table, (row, count));
            match next.insert(pool)? {
                Some(_) => cols[row] = line,
                None => next.table.move_to((row, count), other, (line as usize, 0)),
            }
        }
        rows.iter_mut().zip(rest.pivots).for_each(|(line, &col)| *line = line_of[col as usize] - 1);
        for lines in [rows, cols] {
            *lines = &mut std::mem::take(lines)[..count];
        }
        Ok(Some(next))
    }

    /// Makes each factor divide the next. For a > b with the gcd g = s·a − t·b, adding their columns
    /// and mixing their rows leaves g and a·b/g on the diagonal, and −t·b beside g.
    fn make_chain(&mut self, pool: &mut Pool<'p>) -> Limited<()> {
        let Self { records: [u, v], factors, division, .. } = self;
        factors.sort_by(|x, y| x.value.cmp_abs(&y.value));
        for i in 0..factors.len() {
            for j in i + 1..if factors[i].value.is_one() { 0 } else { factors.len() } {
                let [first, second] = factors.get_disjoint_mut([i, j]).expect("i < j");
                if second.value.cmp_abs(&first.value).is_lt() {
                    std::mem::swap(first, second);
                }
                if division.is_exact(&second.value, &first.value, pool)? {
                    continue;
                }
                std::mem::swap(first, second);
                let ([row, col], [other_row, other_col]) = (first.lines, second.lines);
                u.cofactors.find(&first.value, &second.value, pool)?;
                u.mix(row, other_row, pool)?;
                v.subtract((col, other_col), &Number::from_word(-1), 0, pool)?;
                let product = &mut division.rest;
                product.set_product(&u.cofactors.t, &u.cofactors.u, pool)?;
                product.negate();
                v.subtract((other_col, col), product, 0, pool)?;
                second.value.set_product(&first.value, &u.cofactors.u, pool)?;
                first.value.set(&u.cofactors.gcd, pool)?;
            }
        }
        Ok(())
    }
}
