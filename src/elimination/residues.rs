//! The Hermite form of A stacked on d·I, column by column in GMP integers modulo d.
//!
//! Before column j, the lattice is spanned by the finished rows, the active rows, and d·e_k for
//! k ≥ j. Every step is unimodular on those, and the last of them allow any later entry to be
//! reduced modulo d. An entry gathers products of two residues, and is reduced only when it is used.

use super::budget::{Attempt, Budget, gcd_work, product_work};
use super::support::nonzeros;
use crate::base::echelon::Echelon;
use crate::base::gmp;
use crate::base::grid::Grid;
use crate::base::memory::limb_bytes;
use crate::base::view::MatrixView;
use rug::ops::RemRoundingAssign;
use rug::{Assign, Integer};
use std::cmp::Reverse;

/// Arithmetic on rows modulo d, with its work and memory counted.
struct Residues<'a, 'c> {
    d: &'a Integer,
    budget: &'a mut Budget<'c>,
}

/// The number of a row's nonzero entries, and the sum of their columns. It only ranks pivots, so it
/// may overlook cancellation.
#[derive(Clone, Copy, Default)]
struct Weight {
    count: usize,
    reach: usize,
}

impl Weight {
    fn of(row: &[Integer], from: usize) -> Self {
        support(row, from).fold(Self::default(), Self::with)
    }

    fn with(self, col: usize) -> Self {
        Self { count: self.count + 1, reach: self.reach + col }
    }

    fn without(self, col: usize) -> Self {
        Self { count: self.count.saturating_sub(1), reach: self.reach.saturating_sub(col) }
    }
}

/// For d ≥ 1.
pub fn hermite(a: MatrixView, d: &Integer, budget: &mut Budget) -> Attempt<Echelon> {
    let n = a.cols();
    budget.hold(size_of::<Integer>() * (a.rows() + n) * n + 64 * (a.rows() + n))?;
    let mut ring = Residues { d, budget };
    let (mut rows, mut weights) = ring.read(a)?;
    let mut form = Grid::zeros(n, n);
    for j in 0..n {
        ring.budget.progress(j, n)?;
        ring.clear_column(&mut rows, &mut weights, j, form.row_mut(j))?;
    }
    ring.reduce_above_pivots(&mut form)?;
    Ok(Echelon { rows: form, pivots: (0..n).collect() })
}

fn support(row: &[Integer], from: usize) -> impl Iterator<Item = usize> {
    (from..row.len()).filter(|&k| row[k].cmp0().is_ne())
}

impl Residues<'_, '_> {
    /// Holds room for a sum of products of two residues, if `x` has no limbs yet.
    fn admit(&mut self, x: &Integer) -> Attempt<()> {
        if x.capacity() == 0 {
            self.budget.hold(limb_bytes(2 * gmp::bits(self.d) as u64 + 192) as usize)?;
        }
        Ok(())
    }

    fn reduce(&mut self, x: &mut Integer) -> Attempt<()> {
        if x.cmp0().is_lt() || *x >= *self.d {
            self.budget.spend(2 * product_work(self.d, self.d))?;
            x.rem_euc_assign(self.d);
        }
        Ok(())
    }

    fn read(&mut self, a: MatrixView) -> Attempt<(Grid<Integer>, Vec<Weight>)> {
        let mut weights = vec![Weight::default(); a.rows()];
        let (mut rows, mut residue) = (Grid::<Integer>::zeros(a.rows(), a.cols()), Integer::new());
        for (i, weight) in weights.iter_mut().enumerate() {
            for (j, entry) in nonzeros(a, i, 0) {
                *weight = weight.with(j);
                residue.assign(entry % self.d);
                self.admit(&rows[(i, j)])?;
                rows[(i, j)].assign(&residue);
                self.budget.spend(50 + gmp::limbs(entry).len())?;
            }
            self.budget.spend(2 * a.cols())?;
        }
        Ok((rows, weights))
    }

    /// Subtracts `factor` times `by`, which is nonzero in these columns, and adds the fill to `weight`.
    fn subtract(
        &mut self,
        row: &mut [Integer],
        factor: &Integer,
        by: &[Integer],
        columns: &[usize],
        weight: &mut Weight,
    ) -> Attempt<()> {
        for &k in columns {
            if row[k].cmp0().is_eq() {
                self.admit(&row[k])?;
                *weight = weight.with(k);
            }
            self.budget.spend(product_work(factor, &by[k]))?;
            row[k] -= factor * &by[k];
        }
        Ok(())
    }

    /// Writes the row of the form whose pivot is in column `j`, and leaves zeros in that column.
    fn clear_column(
        &mut self,
        rows: &mut Grid<Integer>,
        weights: &mut [Weight],
        j: usize,
        out: &mut [Integer],
    ) -> Attempt<()> {
        let mut active = Vec::new();
        for (i, weight) in weights.iter_mut().enumerate() {
            if rows[(i, j)].cmp0().is_ne() {
                *weight = weight.without(j);
                self.reduce(&mut rows[(i, j)])?;
                active.extend((rows[(i, j)].cmp0().is_ne()).then_some(i));
            }
        }
        self.budget.spend(2 * rows.rows())?;
        self.admit(&out[j])?;
        if active.is_empty() {
            out[j].assign(self.d);
            return Ok(());
        }
        // Light rows are tried first, and of those the ones whose fill lands furthest right.
        active.sort_unstable_by_key(|&i| (weights[i].count, Reverse(weights[i].reach)));
        let pivot = self.choose_pivot(rows, &active, j)?;
        self.split(rows.row_mut(pivot), j, out)?;
        weights[pivot] = Weight::of(rows.row(pivot), j);
        let columns: Vec<_> = support(out, j + 1).collect();
        for i in active {
            let factor = std::mem::take(&mut rows[(i, j)]).div_exact(&out[j]);
            if factor.cmp0().is_ne() {
                self.subtract(rows.row_mut(i), &factor, out, &columns, &mut weights[i])?;
            }
        }
        Ok(())
    }

    /// A row whose entry in column `j` has a gcd with d that divides the whole column.
    fn choose_pivot(
        &mut self,
        rows: &mut Grid<Integer>,
        active: &[usize],
        j: usize,
    ) -> Attempt<usize> {
        if let [only] = *active {
            return Ok(only);
        }
        let (mut pivot, mut gcd) = (active[0], self.d.clone());
        for &i in active {
            self.budget.spend(product_work(&gcd, self.d))?;
            if rows[(i, j)].is_divisible(&gcd) {
                continue;
            }
            self.budget.spend(gcd_work(self.d, self.d))?;
            let own = Integer::from(rows[(i, j)].gcd_ref(self.d));
            if gcd.is_divisible(&own) {
                (pivot, gcd) = (i, own);
            } else {
                let (first, second) = rows.row_pair(pivot, i);
                self.combine(first, second, j)?;
                gcd.gcd_mut(&own);
            }
        }
        Ok(pivot)
    }

    /// Leaves the gcd of the two entries in column `j` in `first`, and 0 in `second`.
    fn combine(&mut self, first: &mut [Integer], second: &mut [Integer], j: usize) -> Attempt<()> {
        let (gcd, s, t): (Integer, Integer, Integer) = first[j].extended_gcd_ref(&second[j]).into();
        let [u, v] = [&second[j], &first[j]].map(|x| Integer::from(x.div_exact_ref(&gcd)));
        let mut sum = Integer::new();
        for (x, y) in first[j..].iter_mut().zip(&mut second[j..]) {
            if x.cmp0().is_eq() && y.cmp0().is_eq() {
                continue;
            }
            for entry in [&mut *x, &mut *y] {
                self.admit(entry)?;
                self.reduce(entry)?;
            }
            self.budget.spend(4 * product_work(self.d, self.d))?;
            sum.assign(&s * &*x);
            sum += &t * &*y;
            *y *= &v;
            *y -= &u * &*x;
            x.assign(&sum);
        }
        Ok(())
    }

    /// Combines `row` with d·e_j. With g = s·row[j] + t·d their gcd, `out` becomes s times the row,
    /// whose pivot is g, and the row becomes d/g times itself, which is zero in column `j`.
    fn split(&mut self, row: &mut [Integer], j: usize, out: &mut [Integer]) -> Attempt<()> {
        let entry = std::mem::take(&mut row[j]);
        let (gcd, s): (Integer, Integer) = if self.d.is_divisible(&entry) {
            (entry, Integer::from(1))
        } else {
            self.budget.spend(gcd_work(self.d, self.d))?;
            entry.extended_gcd_ref(self.d).into()
        };
        self.budget.spend(row.len() - j)?;
        let cofactor = Integer::from(self.d.div_exact_ref(&gcd));
        for (x, out) in row.iter_mut().zip(&mut *out).skip(j).filter(|(x, _)| x.cmp0().is_ne()) {
            self.reduce(x)?;
            self.admit(out)?;
            self.budget.spend(product_work(&s, x) + product_work(&cofactor, x))?;
            out.assign(&s * &*x);
            self.reduce(out)?;
            // Only the residue modulo g counts in the product with d/g.
            *x %= &gcd;
            *x *= &cofactor;
        }
        out[j] = gcd;
        Ok(())
    }

    /// From the bottom up, so that each row is reduced by finished ones, which are the sparsest.
    fn reduce_above_pivots(&mut self, form: &mut Grid<Integer>) -> Attempt<()> {
        let n = form.rows();
        let mut supports = vec![Vec::new(); n];
        for i in (0..n).rev() {
            for j in i + 1..n {
                if form[(i, j)].cmp0().is_eq() {
                    continue;
                }
                let (row, by) = form.row_pair(i, j);
                self.reduce(&mut row[j])?;
                if row[j] >= by[j] {
                    let quotient;
                    (quotient, row[j]) = row[j].div_rem_ref(&by[j]).into();
                    self.budget.spend(3 * product_work(&quotient, &by[j]))?;
                    self.subtract(row, &quotient, by, &supports[j], &mut Weight::default())?;
                }
            }
            supports[i] = support(form.row(i), i + 1).collect();
            self.budget.hold(size_of::<usize>() * supports[i].capacity())?;
            self.budget.spend(2 * (n - i))?;
        }
        Ok(())
    }
}
