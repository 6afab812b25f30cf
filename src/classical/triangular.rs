//! Lower triangular bases, with their rows in any order. Those of ideals, and of lattices given by
//! congruences, span a lattice that contains d·Zⁿ for the least common multiple d of the diagonal.
//!
//! That is not assumed. The lattice of A stacked on d·I contains that of A, so the two are equal
//! exactly when their determinants are, and both are products of a diagonal.

use super::budget::{Budget, Limit, Limited, product_work, settled};
use super::{residues, word_span};
use crate::hermite::modular::{self, Rows};
use crate::matrix::answers::Transform;
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::matrix::support::nonzeros;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::runtime::memory::limb_bytes;
use crate::strategy::{Attempt, Outcome};
use crate::zmod::{Width, as_double, coprime_factors, short_multiple};
use rug::{Assign, Integer};

/// Determinants are compared by this many leading bits.
const KEPT_BITS: usize = 128;
/// Modulo a word, insertion gets this many products for each entry, which is enough if nothing fills in.
const WORD_PRODUCTS: usize = 2;
/// Modulo a few words, GMP integers get the work of copying the matrix and this many more rows.
const SPARE_ROWS: usize = 100;

pub struct Triangular<'a> {
    a: DenseView<'a>,
    /// For each column, the row whose last nonzero entry it holds.
    rows: Buffer<usize>,
    modulus: Integer,
}

impl<'a> Triangular<'a> {
    /// A first look, at the shape and two rows.
    #[inline]
    pub fn may_be(a: DenseView) -> bool {
        a.rows() == a.cols() && (a.rows() < 2 || last(a, 0) != last(a, 1))
    }

    /// `None` unless `a` is such a matrix, and d is not much longer than the diagonal entries.
    pub fn find(a: DenseView<'a>, cx: &Context) -> Result<Option<Self>> {
        if !Self::may_be(a) {
            return Ok(None);
        }
        let n = a.cols();
        let mut rows = cx.filled(n, n)?;
        for i in 0..n {
            if last(a, i).is_none_or(|j| std::mem::replace(&mut rows[j], i) != n) {
                return Ok(None);
            }
            cx.poll()?;
        }
        let diagonal = rows.iter().enumerate().map(|(j, &i)| a.entry(i, j));
        Ok(short_multiple(diagonal, cx)?.map(|modulus| Self { a, rows, modulus }))
    }

    pub fn modulus(&self) -> &Integer {
        &self.modulus
    }

    /// Whether the general path could work modulo factors of a long d that fit doubles.
    pub fn suits_doubles(&self) -> bool {
        let factors = || coprime_factors(&self.modulus, self.rows.len().pow(2));
        Width::of(&self.modulus) == Width::Big
            && factors().iter().all(|factor| as_double(factor).is_some())
    }

    pub fn hermite<'b>(&self, limit: Limit, cx: &Context) -> Attempt<'b, Echelon> {
        Ok(settled(self.form(&mut Budget::new(limit, cx)))?.flatten().into())
    }

    /// The Hermite form H and H·A⁻¹.
    pub fn transform<'b>(&self, limit: Limit, cx: &Context) -> Attempt<'b, Transform> {
        let budget = &mut Budget::new(limit, cx);
        let Some(Echelon { rows: form, .. }) = settled(self.form(budget))?.flatten() else {
            return Ok(Outcome::Declined);
        };
        let unimodular = settled(self.coordinates(&form, budget))?;
        Ok(unimodular
            .map(|unimodular| Transform { form, unimodular, rank: self.rows.len() })
            .into())
    }

    fn form(&self, budget: &mut Budget) -> Limited<Option<Echelon>> {
        let n = self.a.cols();
        let most = WORD_PRODUCTS * (n * n + 300);
        if let Some(rows) = word_span(self.a, (&self.modulus, true), most, budget.cx())? {
            return Ok(self.if_proven(Echelon { rows, pivots: (0..n).collect() }));
        }
        let (d, cx) = (&self.modulus, budget.cx());
        if !(2..=64).contains(&gmp::bits(d)) {
            if !self.seems_to_hold_modulus(budget)? {
                return Ok(None);
            } else if *d == 1 || Width::of(d) == Width::Big {
                return self.proven_form(budget);
            }
            let few = &mut Budget::new(Limit::copies(n + SPARE_ROWS, n), cx);
            if let Some(form) = settled(self.proven_form(few))? {
                return Ok(form);
            }
        }
        // The rows fill in, and a Howell basis in words is quicker.
        let rows = modular::span(self.a, d, Rows::All, cx)?;
        Ok(self.if_proven(Echelon { rows, pivots: (0..n).collect() }))
    }

    /// The X with X·A = `vectors`, which are in the lattice, by substitution from the right.
    fn coordinates(&self, vectors: &Grid<Integer>, budget: &mut Budget) -> Limited<Grid<Integer>> {
        let n = self.a.cols();
        let mut columns = Vec::with_capacity(n);
        for (j, &row) in self.rows.iter().enumerate() {
            let entries = || nonzeros(self.a.col_range(0..j), row, 0);
            let count = entries().count();
            budget.hold(32 + 16 * count)?;
            let mut list = Vec::with_capacity(count);
            list.extend(entries());
            columns.push(list);
            budget.spend(2 * j)?;
        }
        let mut x = budget.cx().zeros::<Integer>(vectors.rows(), n)?;
        for i in 0..vectors.rows() {
            budget.progress(i, vectors.rows())?;
            // The entry in column j waits in the place of the coordinate that it becomes.
            let row = x.row_mut(i);
            for (j, entry) in nonzeros(vectors.view(), i, 0) {
                budget.hold(limb_bytes(gmp::bits(entry) as u64) as usize)?;
                row[self.rows[j]].assign(entry);
            }
            for (j, &place) in self.rows.iter().enumerate().rev() {
                if row[place].cmp0().is_eq() {
                    continue;
                }
                let mut factor = std::mem::take(&mut row[place]);
                budget.spend(product_work(&factor, self.diagonal(j)))?;
                factor.div_exact_mut(self.diagonal(j));
                for &(k, entry) in &columns[j] {
                    let sum = &mut row[self.rows[k]];
                    let room = sum.capacity();
                    let bits = gmp::bits(&factor) + gmp::bits(entry);
                    if bits > room {
                        budget.hold(32 + (bits - room) / 8)?;
                    }
                    budget.spend(product_work(&factor, entry))?;
                    *sum -= &factor * entry;
                }
                row[place] = factor;
            }
            budget.spend(4 * n)?;
        }
        x.hold(budget.hand_over(u64::MAX));
        Ok(x)
    }

    fn diagonal(&self, j: usize) -> &Integer {
        self.a.entry(self.rows[j], j)
    }

    /// Reduces one combination of the d·e_j to zero by the rows, from the right. That takes n²
    /// products, and spares the n³ of a form whose proof would fail.
    pub fn seems_to_hold_modulus(&self, budget: &mut Budget) -> Limited<bool> {
        let (a, d) = (self.a, &self.modulus);
        let bytes = a.cols() * (16 + limb_bytes(2 * gmp::bits(d) as u64 + 256) as usize);
        budget.hold(bytes)?;
        let mut vector = vec![Integer::new(); a.cols()];
        for j in (0..a.cols()).rev() {
            let weight = (j as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40;
            let entry = std::mem::take(&mut vector[j]) % d + Integer::from(d * weight);
            let (factor, remainder) =
                <(Integer, Integer)>::from(entry.div_rem_ref(self.diagonal(j)));
            if remainder.cmp0().is_ne() {
                return Ok(false);
            }
            budget.spend(j + 3 * product_work(d, d))?;
            for (k, x) in nonzeros(a.col_range(0..j), self.rows[j], 0) {
                budget.spend(product_work(&factor, x))?;
                vector[k] -= &factor * Integer::from(x % d);
            }
        }
        budget.release(bytes);
        Ok(true)
    }

    /// The form modulo d, if it is that of A.
    pub fn proven_form(&self, budget: &mut Budget) -> Limited<Option<Echelon>> {
        Ok(self.if_proven(residues::hermite(self.a, &self.modulus, budget)?))
    }

    fn if_proven(&self, form: Echelon) -> Option<Echelon> {
        let n = self.a.cols();
        let (own, own_shift) = leading_bits((0..n).map(|j| self.diagonal(j)));
        let (found, found_shift) = leading_bits((0..n).map(|j| &form.rows[(j, j)]));
        // The index is a whole number, and the errors are far too small to carry 1 or 2 across 3/2.
        let common = own_shift.min(found_shift);
        let is_one = (own << (own_shift - common)) * 2 < (found << (found_shift - common)) * 3;
        is_one.then_some(form)
    }
}

/// The column of the last nonzero entry of row `i`.
#[inline]
fn last(a: DenseView, i: usize) -> Option<usize> {
    (0..a.cols()).rfind(|&j| a.entry(i, j).cmp0().is_ne())
}

/// The absolute value of a product of n nonzero factors, as m·2^shift with m < 2^`KEPT_BITS`. Each
/// cut loses a share of less than 2^(1 − `KEPT_BITS`), so all of them lose less than 2⁻⁶³.
fn leading_bits<'a>(factors: impl Iterator<Item = &'a Integer>) -> (Integer, usize) {
    factors.filter(|factor| **factor != 1).fold(
        (Integer::from(1), 0),
        |(product, shift), factor| {
            let product = (product * factor).abs();
            let cut = gmp::bits(&product).saturating_sub(KEPT_BITS);
            (product >> cut, shift + cut)
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::options::Options;

    #[test]
    fn an_index_of_two_is_seen_where_the_cuts_lose_most() {
        let options = Options::default();
        let cx = &Context::new(&options);
        for bits in [0, 1, 126, 127, 128, 129, 500] {
            for offset in [-1, 1] {
                let odd: Integer = (Integer::from(2) << bits) + offset;
                // The corner [2, 0; c, 2] holds 2·Z² for c = 0, and is cyclic of order 4 for c = 1.
                for corner in [0, 1] {
                    let a = Grid::from_fn(40, 40, |i, j| match (i, j) {
                        (0, 0) | (1, 1) => Integer::from(2),
                        (1, 0) => Integer::from(corner),
                        _ => odd.clone() * u8::from(i == j),
                    });
                    let basis = Triangular::find(a.view(), cx).unwrap().unwrap();
                    let form = basis.proven_form(&mut Budget::new(Limit::NONE, cx)).unwrap();
                    assert_eq!(form.is_some(), corner == 0, "{bits} {offset}");
                }
            }
        }
    }
}
