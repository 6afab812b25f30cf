//! Rows of GMP integers, for [`super::insertion`]. A settled row lists its nonzero entries, so
//! subtracting it costs nothing for its zeros.

use super::budget::{Budget, Limited, gcd_work, product_work};
use super::budget::{Limit, outcome};
use super::insertion::Row;
use super::insertion::{Schedule, insert};
use crate::integer::{multiply_off, multiply_onto};
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::gmp;
use crate::matrix::support::nonzeros;
use crate::runtime::context::Context;
use crate::runtime::memory::limb_bytes;
use crate::strategy::Attempt;
use rug::ops::NegAssign;
use rug::{Assign, Integer};
use std::ops::Range;

#[derive(Default)]
pub struct BigRow {
    entries: Vec<Integer>,
    /// The columns of the nonzero entries, when the row was last settled.
    support: Vec<usize>,
    /// The bytes of limbs that the budget holds for this row.
    held: usize,
}

fn length(x: &Integer) -> usize {
    gmp::limbs(x).len()
}

impl BigRow {
    /// Has the budget hold this many limbs, in this many integers, in place of the last count.
    fn hold(&mut self, integers: usize, limbs: usize, budget: &mut Budget) -> Limited<()> {
        budget.release(self.held);
        self.held = integers * (limb_bytes(1) as usize + size_of::<usize>()) + 8 * limbs;
        Ok(budget.hold(self.held)?)
    }

    /// Holds what the entry at `col` is about to grow by, when it takes the product of `x` and `y`.
    fn grow(&mut self, col: usize, x: &Integer, y: &Integer, budget: &mut Budget) -> Limited<()> {
        let room = self.entries[col].capacity() / 64;
        let bytes = 8 * (length(x) + length(y)).saturating_sub(room);
        self.held += bytes;
        budget.hold(bytes)?;
        budget.expect_operands(length(x) + length(y))?;
        budget.spend(product_work(x, y))
    }
}

impl Row for BigRow {
    type Pivots = ();

    fn no_pivots(_: usize, _: &mut Budget) -> Limited<()> {
        Ok(())
    }

    fn note_pivot(&self, _: usize, (): &mut ()) {}

    fn next_suspect(&self, mut cols: Range<usize>, (): &()) -> Option<usize> {
        cols.find(|&col| self.entries[col].cmp0().is_ne())
    }

    fn read(&mut self, a: DenseView, i: usize, lead: usize, budget: &mut Budget) -> Limited<()> {
        // A row that comes back for more has been reduced to zero.
        if self.entries.is_empty() {
            budget.hold(a.cols() * size_of::<Integer>())?;
            self.entries.resize_with(a.cols(), Integer::new);
        }
        let source = || nonzeros(a, i, lead);
        let (count, limbs) = source().fold((0, 0), |sum, (_, x)| (sum.0 + 1, sum.1 + length(x)));
        self.hold(count, limbs, budget)?;
        source().for_each(|(col, entry)| self.entries[col].assign(entry));
        budget.spend(4 * a.cols() + 20 * count + limbs)
    }

    fn next_nonzero(&self, from: usize) -> Option<usize> {
        self.next_suspect(from..self.entries.len(), &())
    }

    fn is_one(&self, col: usize) -> bool {
        self.entries[col] == 1
    }

    fn make_positive(&mut self, col: usize) {
        if self.entries[col].cmp0().is_lt() {
            self.entries[col..].iter_mut().for_each(NegAssign::neg_assign);
        }
    }

    fn is_reduced(&self, by: &Self, col: usize) -> bool {
        let entry = &self.entries[col];
        entry.cmp0().is_eq() || (entry.cmp0().is_gt() && *entry < by.entries[col])
    }

    fn reduce(&mut self, by: &Self, col: usize, budget: &mut Budget) -> Limited<bool> {
        // The remainder gets limbs of its own: those of the entry may be far too many.
        let entry = std::mem::take(&mut self.entries[col]);
        let pivot = &by.entries[col];
        budget.expect_operands(length(&entry))?;
        let quotient = if *pivot == 1 {
            entry
        } else {
            let quotient;
            (quotient, self.entries[col]) = entry.div_rem_euc_ref(pivot).into();
            quotient
        };
        budget.spend(if *pivot == 1 { 20 } else { 3 * product_work(&quotient, pivot) })?;
        if quotient.cmp0().is_ne() {
            for &k in &by.support[1..] {
                self.grow(k, &quotient, &by.entries[k], budget)?;
                multiply_off(&mut self.entries[k], &quotient, &by.entries[k]);
            }
        }
        Ok(self.entries[col].cmp0().is_eq())
    }

    fn combine(&mut self, other: &mut Self, col: usize, budget: &mut Budget) -> Limited<()> {
        let (a, b) =
            (std::mem::take(&mut self.entries[col]), std::mem::take(&mut other.entries[col]));
        budget.spend(self.entries.len() - col + gcd_work(&a, &b))?;
        budget.expect_operands(2 * length(&a))?;
        let (gcd, s, t): (Integer, Integer, Integer) = a.extended_gcd_ref(&b).into();
        let (u, v) = (b.div_exact(&gcd), a.div_exact(&gcd));
        self.entries[col] = gcd;
        let (mut first, mut second) = (Integer::new(), Integer::new());
        for k in col + 1..self.entries.len() {
            let (x, y) = (&self.entries[k], &other.entries[k]);
            if x.cmp0().is_eq() && y.cmp0().is_eq() {
                continue;
            }
            // No multiplier is longer than v.
            let longer = if length(x) < length(y) { y } else { x };
            let work = product_work(&v, longer);
            budget.spend(work)?;
            let bytes = 8 * (2 * (length(&v) + length(longer)) - length(x) - length(y));
            self.held += bytes;
            budget.hold(bytes)?;
            budget.expect_operands(length(&v) + length(longer))?;
            first.assign(0);
            multiply_onto(&mut first, &s, x);
            budget.spend(work)?;
            multiply_onto(&mut first, &t, y);
            budget.spend(work)?;
            second.assign(0);
            multiply_onto(&mut second, &v, y);
            budget.spend(work)?;
            multiply_off(&mut second, &u, x);
            std::mem::swap(&mut other.entries[k], &mut second);
            std::mem::swap(&mut self.entries[k], &mut first);
        }
        Ok(())
    }

    fn settle(&mut self, lead: usize, budget: &mut Budget) -> Limited<()> {
        self.support.clear();
        let mut limbs = 0;
        for (col, entry) in self.entries.iter_mut().enumerate().skip(lead) {
            if entry.cmp0().is_ne() {
                self.support.push(col);
            }
            limbs += entry.capacity() / 64;
        }
        self.hold(self.support.len(), limbs, budget)?;
        budget.observe(&self.entries, &self.support);
        budget.spend(self.entries.len() - lead)
    }

    fn write(mut self, out: &mut [Integer], budget: &mut Budget) -> Limited<usize> {
        out.swap_with_slice(&mut self.entries);
        budget.release(size_of_val(out));
        budget.spend(4 * out.len())?;
        Ok(self.held)
    }
}

/// The Hermite form by insertion in GMP integers.
pub fn in_integers<'a>(
    a: DenseView,
    schedule: &Schedule,
    limit: Limit,
    cx: &Context,
) -> Attempt<'a, Echelon> {
    outcome(insert::<BigRow>(a, schedule, limit, cx).1)
}
