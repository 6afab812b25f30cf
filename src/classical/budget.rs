//! Work limits. A cheap strategy may spend a share of what the general path would, and then gives
//! up. Work is counted in units of about a nanosecond, so a limit never depends on the clock.

use crate::matrix::gmp;
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::memory::Claim;
use crate::runtime::memory::scratch_bytes;
use crate::strategy::{Attempt, Outcome};
use rug::Integer;

/// The work, for each entry, of a few copies of a matrix.
pub const COPY_WORK: u64 = 40;
const POLL_EVERY: u64 = 200_000;
/// Memory is claimed in steps of at least this fraction of what is held.
const CLAIM_STEP: u64 = 8;
/// An extension of the limit divided by this is there from the start,
const FIRST_SHARE: u64 = 64;
/// and a paced limit divided by this.
const FIRST_PACED_SHARE: u64 = 16;

/// Why a strategy ended with no result.
#[derive(Debug)]
pub enum Stop {
    /// An entry did not fit the word.
    Overflow,
    /// The work limit was reached.
    Limit,
    Failed(Box<Error>),
}

impl From<Error> for Stop {
    #[cold]
    fn from(error: Error) -> Self {
        Self::Failed(Box::new(error))
    }
}

pub type Limited<T> = std::result::Result<T, Stop>;

/// `None` if the strategy gave up, and an error only if the whole call must end.
pub fn settled<T>(attempt: Limited<T>) -> Result<Option<T>> {
    match attempt {
        Ok(value) => Ok(Some(value)),
        Err(Stop::Overflow | Stop::Limit) => Ok(None),
        Err(Stop::Failed(error)) => Err(*error),
    }
}

/// The outcome of a strategy that has run under a budget.
pub fn outcome<'a, T>(limited: Limited<T>) -> Attempt<'a, T> {
    settled(limited).map(Outcome::from)
}

/// About what the general path spends on a matrix of this shape with entries of `bits` bits.
/// The terms are fitted to the dense cases of `make bench`.
pub fn general_work(rows: usize, cols: usize, bits: u64) -> u64 {
    let rank = rows.min(cols) as u64;
    let for_each_entry = (50 + rank / 8).saturating_mul((bits / 8).max(1));
    for_each_entry.saturating_mul((rows * cols) as u64).saturating_add(20_000)
}

/// What it spends on top of that to solve for columns with no pivot. Fitted to wide-300.
pub fn non_pivot_work(rank: usize, cols: usize, bits: u64) -> u64 {
    let factors = [rank as u64, rank as u64, rank as u64, cols as u64, bits, bits.max(46)];
    factors.into_iter().fold(1, u64::saturating_mul) / 6600
}

/// The work of one product: quadratic up to 32 limbs, and then about the power 3/2.
#[inline]
pub fn product_work(x: &Integer, y: &Integer) -> usize {
    let (x, y) = (gmp::limbs(x).len(), gmp::limbs(y).len());
    let (short, long) = (x.min(y), x.max(y));
    28 + long * if short <= 32 { short } else { (32 * short).isqrt() } / 2
}

pub fn gcd_work(x: &Integer, y: &Integer) -> usize {
    300 * gmp::limbs(x).len() + 8 * product_work(x, y)
}

/// The work that a strategy may spend.
#[derive(Clone, Copy)]
pub struct Limit {
    work: u64,
    extension: Option<Extension>,
}

/// A higher limit, which grows from `first` to `most` with the cube of the progress. It ends when a finished row
/// has more than `bits` bits in its first `cols` entries together.
#[derive(Clone, Copy)]
struct Extension {
    first: u64,
    most: u64,
    cols: usize,
    bits: u64,
}

impl Limit {
    pub const NONE: Self = Self::work(u64::MAX);

    pub const fn work(work: u64) -> Self {
        Self { work, extension: None }
    }

    /// The work of a few copies of a matrix.
    pub fn copies(rows: usize, cols: usize) -> Self {
        Self::work(COPY_WORK * (rows * cols) as u64)
    }

    /// Up to `most`, for as long as the work so far promises an end within it.
    pub fn paced(most: u64) -> Self {
        let first = most / FIRST_PACED_SHARE;
        Self { work: first, extension: Some(Extension { first, most, cols: 0, bits: u64::MAX }) }
    }

    /// Up to `most`, for as long as rows stay short and the work so far promises an end within it.
    pub fn or_while_short(self, most: u64, cols: usize, bits: u64) -> Self {
        Self { extension: Some(Extension { first: most / FIRST_SHARE, most, cols, bits }), ..self }
    }
}

/// The work and the memory of one strategy.
pub struct Budget<'c> {
    cx: &'c Context<'c>,
    terms: Limit,
    limit: u64,
    spent: u64,
    next_check: u64,
    held: u64,
    /// The most limbs that GMP's scratch space is held for.
    operands: usize,
    claim: Claim,
}

impl<'c> Budget<'c> {
    pub fn new(terms: Limit, cx: &'c Context<'c>) -> Self {
        let (limit, claim) = (terms.work, Claim::default());
        Self {
            cx,
            terms,
            limit,
            spent: 0,
            next_check: limit.min(POLL_EVERY),
            held: 0,
            operands: 0,
            claim,
        }
    }

    pub fn cx(&self) -> &'c Context<'c> {
        self.cx
    }

    /// Takes note of a finished row, whose nonzero entries are in these columns.
    pub fn observe(&mut self, row: &[Integer], support: &[usize]) {
        let Some(Extension { cols, bits, .. }) = self.terms.extension else { return };
        let watched = support.iter().take_while(|&&col| col < cols);
        if watched.map(|&col| gmp::bits(&row[col]) as u64).sum::<u64>() > bits {
            (self.limit, self.next_check, self.terms.extension) = (self.terms.work, 0, None);
        }
    }

    /// Goes on polling, but never gives up.
    pub fn lift_limit(&mut self) {
        self.limit = u64::MAX;
    }

    /// Counts work, and polls.
    #[inline(always)]
    pub fn spend(&mut self, work: usize) -> Limited<()> {
        self.spent = self.spent.saturating_add(work as u64);
        if self.spent > self.next_check { self.check() } else { Ok(()) }
    }

    #[cold]
    fn check(&mut self) -> Limited<()> {
        if self.spent > self.limit {
            return Err(Stop::Limit);
        }
        self.next_check = self.limit.min(self.spent.saturating_add(POLL_EVERY));
        Ok(self.cx.poll()?)
    }

    /// Comes before each of `total` steps.
    #[inline]
    pub fn progress(&mut self, done: usize, total: usize) -> Result<()> {
        if let Some(Extension { first, most, .. }) = self.terms.extension {
            let part = |x: u64| (x / total as u64).saturating_mul(done as u64 + 1);
            self.limit = self.terms.work.max(part(part(part(most))).saturating_add(first));
        }
        self.cx.progress(done, total)
    }

    /// Counts memory that is about to be allocated, until the budget is dropped.
    #[inline]
    pub fn hold(&mut self, bytes: usize) -> Result<()> {
        self.held = self.held.saturating_add(bytes as u64);
        let claimed = self.claim.bytes();
        if self.held > claimed {
            self.claim.resize(self.held.max(claimed + claimed / CLAIM_STEP), self.cx)?;
        }
        Ok(())
    }

    /// Holds the scratch space of a product of this many limbs, or a division or a gcd of them.
    #[inline]
    pub fn expect_operands(&mut self, limbs: usize) -> Result<()> {
        if limbs > self.operands {
            self.hold(scratch_bytes(32 * (limbs - self.operands) as u64) as usize)?;
            self.operands = limbs;
        }
        Ok(())
    }

    /// Moves the claim on this many held bytes to a result.
    pub fn hand_over(&mut self, bytes: u64) -> Claim {
        self.held = self.held.saturating_sub(bytes);
        self.claim.split_off(bytes)
    }

    pub fn release(&mut self, bytes: usize) {
        self.held = self.held.saturating_sub(bytes as u64);
    }
}
