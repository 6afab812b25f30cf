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
        let one = Number::from_word(1);
        let ones = std::iter::repeat_n(&one, rank - chain.factors.len());
        to_integers(ones.chain(chain.factors.iter().rev()), pool)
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
    /// Each factor becomes its lcm with what is left of `d`, and leaves their gcd.
    fn add(
        &mut self,
        d: &Number<'p>,
        division: &mut Division<'p>,
        pool: &mut Pool<'p>,
    ) -> Limited<()> {
        let mut left = Number::default();
        left.set(d, pool)?;
        for factor in &mut self.factors {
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
