//! Dixon's step: from the residual r, the digit x = A⁻¹r mod X and the next residual (r − Ax)/X.
//!
//! Short entries go to [`super::one_prime`], long ones to [`super::long_base`], and a mixture to
//! [`super::unbalanced`]. Vectors are rows throughout.

use super::inverse::Inverse;
use super::long_base::{Counts, LongBase};
use super::one_prime::{self, OnePrime};
use super::radix::Radix;
use super::unbalanced::{Cut, Unbalanced};
use crate::integer::{IntegerMatrix, sum_bits};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Buffer, Claimed};
use crate::simd::{BlockMut, DoubleModulus};
use crate::zmod::PRIME_BITS;
use rug::Integer;

/// A long base of up to this many primes is cheap to set up, so no other step is considered.
const FEW_PRIMES: usize = 4;
/// Estimates of time are rough, so the unbalanced step must promise to be this many times as quick as
/// a long base.
const CLEAR_LEAD: f64 = 1.5;

/// The right-hand sides that are to come.
#[derive(Clone, Copy)]
pub struct Sides {
    /// No entry of a right side has more bits.
    pub bits: usize,
    /// About how many right sides there are.
    pub count: usize,
}

/// A nonsingular matrix, ready for lifting.
pub struct System {
    pub(super) size: usize,
    /// The rows of A sum to less than 2^this in absolute value.
    pub(super) norm_bits: usize,
    pub(super) radix: Radix,
    /// Right-hand sides may have entries of this many bits.
    pub(super) rhs_bits: usize,
    arithmetic: Arithmetic,
}

enum Arithmetic {
    OnePrime(Box<OnePrime>),
    LongBase(Box<LongBase>),
    Unbalanced(Box<Unbalanced>),
}

impl System {
    pub fn new(
        a: &IntegerMatrix<'_>,
        first: &Inverse,
        sides: Sides,
        cx: &Context<'_>,
    ) -> Result<Claimed<Self>> {
        let (size, prime, rhs_bits) = (a.rows(), first.prime, sides.bits);
        let norm_bits = a.bits() + sum_bits(size);
        let panels = (4 * size * size.next_multiple_of(32)) as u64;
        let memory = cx.claim(2 * panels)?;
        if let Some(one) = OnePrime::new(a, first, rhs_bits, cx)? {
            let (radix, arithmetic) = (prime_radix(prime), Arithmetic::OnePrime(Box::new(one)));
            return Ok(memory.with(Self {
                size,
                norm_bits,
                radix,
                rhs_bits: rhs_bits.max(47),
                arithmetic,
            }));
        }
        drop(memory);
        let counts = Counts::new(a, rhs_bits);
        if counts.x > FEW_PRIMES {
            let cut = Cut::new(a, rhs_bits, sides.count, cx)?;
            let precision = cut.determinant_bits + a.bits() + rhs_bits;
            let time = (precision / PRIME_BITS + 2) as f64 * cut.step_time(sides.count) as f64;
            if CLEAR_LEAD * time < counts.total_time(a, sides.count, precision) {
                return Self::unbalanced(a, first, cut, rhs_bits, cx);
            }
        }
        let memory = cx.claim(counts.bytes(panels))?;
        let base = LongBase::new(a, first, counts, cx)?;
        let (radix, arithmetic) = (base.radix(), Arithmetic::LongBase(Box::new(base)));
        Ok(memory.with(Self { size, norm_bits, radix, rhs_bits: counts.rhs_bits(), arithmetic }))
    }

    pub(super) fn unbalanced(
        a: &IntegerMatrix<'_>,
        first: &Inverse,
        cut: Cut,
        rhs_bits: usize,
        cx: &Context<'_>,
    ) -> Result<Claimed<Self>> {
        let (memory, norm_bits) = (cx.claim(cut.bytes())?, a.bits() + sum_bits(a.rows()));
        Ok(memory.with(Self {
            size: a.rows(),
            norm_bits,
            radix: prime_radix(first.prime),
            rhs_bits: rhs_bits.max(norm_bits),
            arithmetic: Arithmetic::Unbalanced(Box::new(Unbalanced::new(a, first, cut, cx)?)),
        }))
    }

    /// The nanoseconds that a step takes for this many vectors, roughly.
    pub fn step_time(&self, vectors: usize) -> usize {
        match &self.arithmetic {
            Arithmetic::OnePrime(one) => one.step_time(vectors),
            Arithmetic::LongBase(base) => base.step_time(vectors),
            Arithmetic::Unbalanced(unbalanced) => unbalanced.cut.step_time(vectors),
        }
    }

    /// Whether the steps take one prime, and work in doubles.
    #[cfg(test)]
    pub fn is_in_doubles(&self) -> bool {
        matches!(self.arithmetic, Arithmetic::OnePrime(_))
    }

    /// The bits of precision that a step gains.
    pub fn step_bits(&self) -> f64 {
        let (mantissa, exponent) = self.radix.base.to_f64_exp();
        f64::from(exponent) + mantissa.log2()
    }

    /// The steps that reach a precision of more than `bits`.
    pub fn steps_for(&self, bits: usize) -> usize {
        (bits as f64 / self.step_bits()) as usize + 1
    }

    /// The first residual, and room for the steps to work in.
    pub(super) fn start(&self, rhs: &IntegerMatrix<'_>, cx: &Context<'_>) -> Result<Residual> {
        assert!(rhs.bits() <= self.rhs_bits && rhs.cols() == self.size);
        Ok(match &self.arithmetic {
            Arithmetic::OnePrime(_) => Residual::Doubles(OnePrime::start(rhs, cx)?),
            Arithmetic::LongBase(base) => {
                let values = base.start(rhs, cx)?;
                let work = || cx.zeroed_grid(values.rows() + 1, values.cols());
                Residual::Residues { work: [work()?, work()?], values }
            }
            Arithmetic::Unbalanced(unbalanced) => Residual::Integers(unbalanced.start(rhs, cx)?),
        })
    }

    /// Writes the coordinates of the next digit, one row for each weight of the radix.
    pub(super) fn step(
        &self,
        residual: &mut Residual,
        mut digit: BlockMut<'_>,
        cx: &Context<'_>,
    ) -> Result<()> {
        match (&self.arithmetic, residual) {
            (Arithmetic::OnePrime(one), Residual::Doubles(r)) => one.step(r, digit.row_mut(0), cx),
            (Arithmetic::LongBase(base), Residual::Residues { values, work }) => {
                base.step(values, work, digit, cx)
            }
            (Arithmetic::Unbalanced(unbalanced), Residual::Integers(r)) => {
                unbalanced.step(r, digit.row_mut(0), cx)
            }
            _ => unreachable!("the residual of another system"),
        }
    }
}

fn prime_radix(prime: DoubleModulus) -> Radix {
    Radix::new(prime.get().into(), vec![1.into()], &[prime])
}

pub(super) enum Residual {
    Doubles(one_prime::Residual),
    Residues { values: Grid<f64>, work: [Grid<f64>; 2] },
    Integers(Buffer<Integer>),
}

impl Residual {
    pub fn is_zero(&self) -> bool {
        match self {
            Self::Doubles(residual) => residual.is_zero(),
            Self::Residues { values, .. } => values.cells().iter().all(|&r| r == 0.0),
            Self::Integers(values) => values.iter().all(|r| *r == 0),
        }
    }
}
