//! The residues and the inverses of a matrix modulo primes, from which every lifting starts.

use crate::integer::IntegerMatrix;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::{Block, DoubleModulus};
use crate::zmod::{Conversion, Goal, PRIME_BITS, Primes, eliminate};

/// Residues are taken for as many primes at once as fill this many doubles.
const RESIDUES_AT_ONCE: usize = 1 << 23;

/// A matrix's inverse modulo a prime.
pub struct Inverse {
    pub prime: DoubleModulus,
    pub cells: Grid<f64>,
}

impl Inverse {
    /// For a matrix that is known to be nonsingular.
    pub fn of(a: &IntegerMatrix<'_>, cx: &Context<'_>) -> Result<Self> {
        let mut primes = Primes::default();
        loop {
            let prime = primes.draw(cx)?;
            let done = eliminate(&prime, a.residues(prime, cx)?, Goal::Inverse, cx)?;
            if done.rank == a.rows() {
                return Ok(Self { prime, cells: done.into_inverse() });
            }
        }
    }
}

/// Calls `visit` with `a` modulo each prime, a batch of primes at a time.
pub fn for_each_residue(
    a: &IntegerMatrix<'_>,
    primes: &[DoubleModulus],
    cx: &Context<'_>,
    mut visit: impl FnMut(DoubleModulus, Block<'_>) -> Result<()>,
) -> Result<()> {
    let batch = (RESIDUES_AT_ONCE / (a.rows() * a.cols()).max(a.bits() / PRIME_BITS).max(1)).max(1);
    for primes in primes.chunks(batch) {
        let residues = Conversion::residues(primes, a, cx)?;
        for (i, &p) in primes.iter().enumerate() {
            visit(p, Block::new(residues.row(i), a.rows(), a.cols()))?;
        }
    }
    Ok(())
}

/// Calls `visit` with the inverse of `a` modulo each prime that does not divide its determinant.
pub fn for_each_inverse(
    a: &IntegerMatrix<'_>,
    primes: &[DoubleModulus],
    cx: &Context<'_>,
    mut visit: impl FnMut(Inverse) -> Result<()>,
) -> Result<()> {
    let mut invert = |prime, cells| {
        let done = eliminate(&prime, cells, Goal::Inverse, cx)?;
        if done.rank < a.rows() {
            Ok(())
        } else {
            visit(Inverse { prime, cells: done.into_inverse() })
        }
    };
    match a.small() {
        Some(_) => primes.iter().try_for_each(|&p| invert(p, a.residues(p, cx)?)),
        None => for_each_residue(a, primes, cx, |p, cells| invert(p, cells.copy(cx)?)),
    }
}
