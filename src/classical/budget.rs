//! Limits on the work of an elimination. Work is counted in units of about a nanosecond, so the point
//! at which one gives up never depends on the clock.

use crate::runtime::context::Context;
use crate::runtime::error::Error;
use crate::strategy::{Attempt, Outcome};

/// A paced elimination that has come near its end may spend this many times the other way's cost.
const MOST_OVERRUN: u64 = 3;

/// The work that a strategy may spend.
#[derive(Clone, Copy)]
pub enum Limit {
    Unlimited,
    Total(u64),
    /// It goes on while the rest of its work promises to stay below `other_way`. It may run ahead of
    /// that promise by `slack`, which is also what it may waste on input that swells at once.
    Paced {
        other_way: u64,
        slack: u64,
    },
}

/// Why a strategy ended with no result.
#[derive(Debug)]
pub enum Stop {
    /// An entry did not fit a word.
    Overflow,
    /// The limit on work was reached.
    Limit,
    Failed(Box<Error>),
}

impl From<Error> for Stop {
    #[cold]
    fn from(error: Error) -> Self {
        Self::Failed(Box::new(error))
    }
}

pub type Limited<T> = Result<T, Stop>;

/// Runs a strategy, which declines if it stops for any reason but an error.
pub fn attempt<'a, T>(
    limit: Limit,
    cx: &Context<'_>,
    strategy: impl FnOnce(&mut Budget<'_>) -> Limited<T>,
) -> Attempt<'a, T> {
    let (start, allowed) = match limit {
        Limit::Unlimited => (0, u64::MAX),
        Limit::Total(work) | Limit::Paced { slack: work, .. } => (cx.spent(), work),
    };
    let mut budget = Budget { cx, limit, start, end: start.saturating_add(allowed), rank: None };
    match strategy(&mut budget) {
        Ok(answer) => Ok(Outcome::Done(answer)),
        Err(Stop::Overflow | Stop::Limit) => Ok(Outcome::Declined),
        Err(Stop::Failed(error)) => Err(*error),
    }
}

pub struct Budget<'c> {
    pub cx: &'c Context<'c>,
    limit: Limit,
    /// The context's count of work when the strategy began, and the count at which it gives up.
    start: u64,
    end: u64,
    /// The rank before the last row.
    rank: Option<usize>,
}

impl Budget<'_> {
    /// Counts work, beyond what arithmetic on limbs counts for itself, and polls.
    #[inline]
    pub fn spend(&self, work: usize) -> Limited<()> {
        self.cx.spend(work)?;
        if self.cx.spent() > self.end { Err(Stop::Limit) } else { Ok(()) }
    }

    /// Comes before each row of a matrix of this shape, when `done` rows have given this rank.
    ///
    /// A paced limit shares the other way's cost among the rows that are left, and grants this row its
    /// part. The work of a row goes with the square of the rank, which is taken to grow with each
    /// row unless the last one was dependent.
    pub fn advance(
        &mut self,
        done: usize,
        rank: usize,
        (rows, cols): (usize, usize),
    ) -> Limited<()> {
        if let Limit::Paced { other_way, slack } = self.limit {
            let has_stalled = self.rank.replace(rank) == Some(rank);
            let [now, left, cols] = [rank + 1, rows - done, cols].map(|x| x as u128);
            let last = if has_stalled { now } else { cols.clamp(now, now + left - 1) };
            let all = (last.pow(3) - now.pow(3)) / 3 + (left - (last - now)) * last.pow(2);
            let part = (u128::from(other_way) * now.pow(2) / all) as u64;
            let saved = self.end.min(self.cx.spent().saturating_add(slack));
            let most = self.start.saturating_add(other_way.saturating_mul(MOST_OVERRUN));
            self.end = saved.saturating_add(part).min(most);
        }
        Ok(self.cx.progress(done, rows)?)
    }
}
