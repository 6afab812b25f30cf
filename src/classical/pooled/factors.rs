//! Invariant factors by [`super::alternation`].

use super::alternation::Rest;
use super::division::{Cofactors, Division};
use super::form::Form;
use super::number::Number;
use super::pool::{Pool, with_pool};
use crate::classical::budget::{Limit, Limited, settled};
use crate::matrix::dense::DenseView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Buffer, limb_bytes};
use rug::Integer;

/// The nonzero factors, smallest first.
pub fn invariant_factors(a: DenseView, limit: Limit, cx: &Context) -> Result<Option<Vec<Integer>>> {
    settled(with_pool(limit, cx, |pool| {
        let mut form = Form::of(a, pool)?;
        let (rank, mut chain, mut division) = (form.rank, Chain::default(), Division::default());
        loop {
            let cols = form.table.cols;
            let rest = Rest::of(&form, cols, &mut division, pool, |col, division, pool| {
                chain.add(form.table.at(form.owner(col), col), division, pool)
            })?;
            if rest.pivots.is_empty() {
                break;
            }
            let mut next = Form::new(cols, rest.pivots.len(), pool)?;
            for col in (0..cols).filter(|&col| rest.has_column(col)) {
                if !next.is_identity() {
                    rest.move_column(&mut form, col, &mut next, pool)?;
                    next.insert(pool)?;
                }
            }
            form = next;
        }
        chain.to_integers(rank, pool)
    }))
}

/// Those of a diagonal matrix, which needs no form. `None` also for any other.
pub fn of_diagonal(a: DenseView, limit: Limit, cx: &Context) -> Result<Option<Vec<Integer>>> {
    if (0..a.rows()).any(|i| a.row(i).enumerate().any(|(j, x)| j != i && x.cmp0().is_ne())) {
        return Ok(None);
    }
    settled(with_pool(limit, cx, |pool| {
        let (mut rank, mut chain, mut division) = (0, Chain::default(), Division::default());
        let mut size = Number::default();
        for x in (0..a.rows().min(a.cols())).map(|i| a.entry(i, i)).filter(|x| **x != 0) {
            size.read(&x.as_abs(), pool)?;
            chain.add(&size, &mut division, pool)?;
            rank += 1;
        }
        chain.to_integers(rank, pool)
    }))
}

pub fn to_integers<'a, 'p: 'a>(
    numbers: impl Iterator<Item = &'a Number<'p>> + Clone,
    pool: &mut Pool<'p>,
) -> Limited<Vec<Integer>> {
    let bytes = |x: &Number| limb_bytes(x.bits() as u64) as usize + size_of::<Integer>();
    pool.budget.hold(numbers.clone().map(bytes).sum())?;
    let mut integers: Vec<Integer> = numbers.clone().map(|_| Integer::new()).collect();
    integers.iter_mut().zip(numbers).for_each(|(to, x)| x.write(to));
    Ok(integers)
}

/// The invariant factors above 1 of a diagonal matrix that grows, largest first.
#[derive(Default)]
struct Chain<'p> {
    factors: Buffer<Number<'p>>,
    cofactors: Cofactors<'p>,
}

impl<'p> Chain<'p> {
    /// All factors, smallest first.
    #[inline(always)]
    fn to_integers(&self, rank: usize, pool: &mut Pool<'p>) -> Limited<Vec<Integer>> {
        let one = Number::from_word(1);
        let factor = |k: usize| self.factors.get(rank - 1 - k).unwrap_or(&one);
        to_integers((0..rank).map(factor), pool)
    }

    /// Each factor becomes its lcm with what is left of `d`, and leaves their gcd.
    fn add(
        &mut self,
        d: &Number<'p>,
        division: &mut Division<'p>,
        pool: &mut Pool<'p>,
    ) -> Limited<()> {
        let mut left = Number::default();
        left.set(d, pool)?;
        // One that equals the least factor divides them all.
        let is_least = self.factors.last().is_some_and(|least| least.cmp_abs(d).is_eq());
        for factor in if is_least { &mut [] } else { &mut *self.factors } {
            if left.is_one() {
                break;
            } else if factor.cmp_abs(&left).is_lt() {
                std::mem::swap(factor, &mut left);
            }
            if factor.cmp_abs(&left).is_gt() && !division.is_exact(factor, &left, pool)? {
                self.cofactors.find(&left, &division.rest, pool)?;
                division.rest.set_product(factor, &self.cofactors.v, pool)?;
                std::mem::swap(factor, &mut division.rest);
                std::mem::swap(&mut left, &mut self.cofactors.gcd);
            }
            pool.work += 1;
        }
        if !left.is_one() {
            self.factors.push(left, pool.cx())?;
        }
        Ok(())
    }
}
