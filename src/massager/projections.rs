//! Random elements of G: the solutions of A·x = j for random integer vectors j.

use super::profile::Square;
use crate::group::Group;
use crate::integer::{IntegerMatrix, multiplication_time, sum_bits};
use crate::lifting::{
    BlockSolution, HighOrderResidue, Sides, Solution, System, solve, solve_block,
};
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Claim, Claimed};
use crate::runtime::options::Phase;
use rug::Integer;

/// Pairs of a least order, and the number of first projections that are lifted as a block from that
/// order on. Set by `make bench ARGS=scale`.
const BLOCKS: [(usize, usize); 3] = [(1400, 8), (600, 4), (350, 2)];
/// A block's numerators take time quadratic in the length of an entry, which may be at most this.
const BLOCK_BITS: usize = 80;

pub struct Projections<'s> {
    square: &'s Square<'s>,
    system: Claimed<System>,
    determinant_bits: usize,
    /// A high-order residue R. With R·j in place of j, the solutions are below 1 in size.
    residue: Option<Grid<Integer>>,
    found: Solution,
    /// The first batch, if it was lifted as a block and is still the only one. Then `found` has its
    /// denominator and no rows.
    block: Option<BlockSolution>,
    /// The bits of the longest numerator in the latest batch.
    precision: usize,
    memory: Vec<Claim>,
}

impl<'s> Projections<'s> {
    /// A, prepared for the lifting of projections.
    pub fn system(square: &Square<'_>, cx: &Context<'_>) -> Result<Claimed<System>> {
        cx.enter(Phase::Lifting)?;
        System::new(&square.a, &square.inverse, Sides { bits: 8, count: 4 }, cx)
    }

    pub fn new(square: &'s Square<'s>, system: Claimed<System>, determinant_bits: usize) -> Self {
        let found = Solution::new(Grid::no_rows(square.size()), 1.into());
        Self {
            square,
            system,
            determinant_bits,
            residue: None,
            found,
            block: None,
            precision: 0,
            memory: Vec::new(),
        }
    }

    pub fn count(&self) -> usize {
        self.block.as_ref().map_or(&self.found, |block| &block.inverse).numerators.rows()
    }

    pub fn precision(&self) -> usize {
        self.precision
    }

    /// About the bits of the largest entry of A⁻¹, before the point.
    pub fn excess_bits(&self) -> usize {
        self.precision.saturating_sub(bits(&self.found.denominator))
    }

    /// The nanoseconds that one projection of this precision takes, as part of a batch.
    pub fn time_at(&self, precision: usize) -> usize {
        let steps = self.system.steps_for(precision + 2 * self.square.a.bits() + 60);
        steps * self.system.step_time(4) / 4
            + self.square.size() * (300 + 3 * multiplication_time(precision, precision))
    }

    fn random(&self, count: usize, cx: &Context<'_>) -> Result<IntegerMatrix<'static>> {
        let size = self.square.size();
        Ok(IntegerMatrix::from_small(Grid::new(count, size, cx.weights(count * size)?), 8))
    }

    fn solve(&self, count: usize, cx: &Context<'_>) -> Result<Solution> {
        let (random, known) = (self.random(count, cx)?, &self.found.denominator);
        let image =
            self.residue.as_ref().map(|r| random.times(r.view().transposed(), cx)).transpose()?;
        let rhs =
            image.as_ref().map_or(Ok(random), |image| IntegerMatrix::new(image.view(), cx))?;
        // Once a first denominator is known, little of the exponent is still missing.
        let expected = if self.count() == 0 {
            self.determinant_bits
        } else {
            bits(known) + self.excess_bits() / 2
        };
        solve(&self.system, &rhs, known, expected, cx)
    }

    /// Whether the first batch is lifted as a block, for which a rough bound on the determinant will do.
    pub fn starts_with_block(&self) -> bool {
        self.block_rows().is_some()
    }

    fn block_rows(&self) -> Option<usize> {
        let found = BLOCKS.iter().find(|(least, _)| self.square.size() >= *least);
        found.filter(|_| self.square.a.bits() <= BLOCK_BITS).map(|&(_, rows)| rows)
    }

    pub fn set_determinant_bits(&mut self, bits: usize) {
        self.determinant_bits = bits;
    }

    /// Lifts the first batch as a block, and tells whether that worked.
    pub fn add_block(&mut self, cx: &'s Context<'_>) -> Result<bool> {
        cx.enter(Phase::Lifting)?;
        let size = self.square.size();
        let Some(rows) = self.block_rows() else { return Ok(false) };
        self.block = solve_block(&self.system, &self.random(rows, cx)?, self.determinant_bits, cx)?;
        let Some(block) = &self.block else { return Ok(false) };
        self.memory.push(cx.claim_matrix(rows, size, block.longest as u64)?);
        self.precision = block.inverse.longest + block.longest;
        self.found.denominator = block.inverse.denominator.clone();
        Ok(true)
    }

    /// Adds about `count` projections.
    pub fn add(&mut self, count: usize, cx: &'s Context<'_>) -> Result<()> {
        cx.enter(Phase::Lifting)?;
        if let Some(block) = self.block.take() {
            self.found = block.multiply_out(cx)?;
            self.memory.push(self.found.claim(cx)?);
        }
        let (mut new, known) = (self.solve(count, cx)?, &self.found.denominator);
        self.precision = new.longest;
        self.memory.push(new.claim(cx)?);
        let factor = Integer::from(new.denominator.div_exact_ref(known));
        new.numerators.reserve_rows(self.count(), cx)?;
        for i in 0..self.count() {
            new.numerators.push_row(
                self.found.numerators.row_mut(i).iter_mut().map(|x| std::mem::take(x) * &factor),
            );
        }
        new.longest = new.longest.max(self.found.longest + bits(&factor));
        self.found = new;
        Ok(())
    }

    /// The group that the projections generate, or rarely a subgroup of it.
    pub fn group(&self, cx: &Context<'_>) -> Result<Group> {
        cx.enter(Phase::Massager)?;
        let Solution { numerators, denominator, .. } = &self.found;
        match &self.block {
            Some(block) => Group::of_product(
                &block.inverse.numerators,
                block.transposed.view().transposed(),
                denominator,
                cx,
            ),
            None => Group::of_fractions(numerators.view(), denominator, true, cx),
        }
    }

    /// The time that [`Self::use_residue`] takes, if it has not been called.
    pub fn residue_time(&self) -> Option<usize> {
        self.residue.is_none().then(|| HighOrderResidue::time(&self.square.a, self.excess_bits()))
    }

    /// Makes later projections independent of the condition of A.
    pub fn use_residue(&mut self, cx: &'s Context<'_>) -> Result<()> {
        let (a, n) = (&self.square.a, self.square.size());
        let mut residue = HighOrderResidue::new(a, Some(&self.square.inverse), cx)?;
        residue.advance(self.excess_bits() + 16, cx)?;
        self.residue = Some(residue.value(cx)?);
        self.memory.push(cx.claim_matrix(n, n, (a.bits() + sum_bits(n)) as u64)?);
        let sides = Sides { bits: a.bits() + 2 * sum_bits(n) + 8, count: 4 };
        self.system = System::new(a, &self.square.inverse, sides, cx)?;
        self.precision = bits(&self.found.denominator);
        Ok(())
    }
}
