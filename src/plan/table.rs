//! Tables of strategies, and the loop that runs one.

use super::Planner;
pub use super::conditions::*;
use super::features::Input;
use crate::matrix::support::Bits;
use crate::runtime::error::Result;
use crate::runtime::options::Algorithm;
use crate::runtime::route::Verdict;
use crate::strategy::{Attempt, Operand, Outcome, Reduction, done};
use std::sync::LazyLock;

/// What a row is. Each value of the option `algorithm` admits some kinds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Kinds(u8);

/// A fast path that spares the general path its work, or declines while it is still cheap.
pub const DIRECT: Kinds = Kinds(1);
/// Any other fast path.
pub const FAST: Kinds = Kinds(2);
/// A fast path of the sparse elimination. The problems that it poses never come back to one.
pub const SPARSE: Kinds = Kinds(4);
/// The general path, on top of the paper.
pub const GENERAL: Kinds = Kinds(8);
/// What `Algorithm::Elimination` runs.
pub const PLAIN: Kinds = Kinds(16);
/// A row for every algorithm.
pub const ANY: Kinds = Kinds(31);

impl Kinds {
    #[inline]
    pub fn of(algorithm: Algorithm) -> Self {
        match algorithm {
            Algorithm::Automatic => Self(DIRECT.0 | FAST.0 | SPARSE.0 | GENERAL.0),
            Algorithm::Standard | Algorithm::FastMultiplication => GENERAL,
            Algorithm::Elimination => PLAIN,
        }
    }

    pub const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

pub type Strategy<T> = for<'a> fn(&'a Input<'a>) -> Attempt<'a, T>;

pub struct Row<T> {
    pub kind: Kinds,
    pub name: &'static str,
    /// Whether the strategy should pay. It must be right, or decline, on any matrix that has entries.
    pub applies: fn(&Input<'_>) -> bool,
    pub run: Strategy<T>,
}

pub struct Table<T: 'static> {
    pub operation: &'static str,
    pub rows: &'static [Row<T>],
}

pub const fn row<T>(
    kind: Kinds,
    name: &'static str,
    applies: fn(&Input<'_>) -> bool,
    run: Strategy<T>,
) -> Row<T> {
    Row { kind, name, applies, run }
}

/// The outcome of a strategy that always gives an answer.
#[inline(always)]
pub fn sure<'a, T>(answer: Result<impl Into<T>>) -> Attempt<'a, T> {
    done(answer?.into())
}

/// The outcome of a strategy that declines by giving `None`.
#[inline(always)]
pub fn found<'a, T>(answer: Result<Option<impl Into<T>>>) -> Attempt<'a, T> {
    Ok(answer?.map(Into::into).into())
}

/// The outcome of a strategy, with its answer in the table's type.
#[inline(always)]
pub fn stored<'a, A: Into<T> + 'a, T>(attempt: Attempt<'a, A>) -> Attempt<'a, T> {
    attempt?.then(|answer| done(answer.into()))
}

/// The fast paths that `HNF_AVOID` names, so that a benchmark can time the library without them.
static AVOIDED: LazyLock<Option<Box<str>>> =
    LazyLock::new(|| std::env::var("HNF_AVOID").ok().map(Into::into));

impl<T> Row<T> {
    /// Whether this is a fast path that `HNF_AVOID` names.
    #[inline]
    fn is_avoided(&self, planner: Planner<'_>) -> bool {
        let is_named = |names: &str| names.split(',').any(|name| name == self.name);
        AVOIDED.as_deref().is_some_and(is_named)
            && planner.has_general_path()
            && !self.kind.meets(GENERAL)
    }

    /// Runs the strategy to its end. `None` if it declines.
    #[inline(always)]
    pub fn attempt(&self, operation: &'static str, input: &Input<'_>) -> Result<Option<T>> {
        // The test of whether a row applies has no way to fail.
        input.cx.ensure_not_cancelled()?;
        let has_reduced = std::cell::Cell::new(false);
        let verdict = |answer: &Option<T>| match answer {
            None => Verdict::Declined,
            Some(_) if has_reduced.get() => Verdict::Reduced,
            Some(_) => Verdict::Done,
        };
        input.cx.step(
            [operation, self.name],
            (input.rows, input.cols),
            #[inline(always)]
            || match (self.run)(input)? {
                Outcome::Done(answer) => Ok(Some(answer)),
                Outcome::Declined => Ok(None),
                Outcome::Reduced(reduction) => {
                    has_reduced.set(true);
                    input.planner.below(self.kind).follow(*reduction)
                }
            },
            verdict,
        )
    }
}

impl<T> Table<T> {
    /// The answer of the first row of these kinds that applies and does not decline. A strategy may
    /// stand in a table twice, early for one input and late for another, but it is tried only once.
    #[inline(always)]
    fn first_answer(&self, kinds: Kinds, input: &Input<'_>) -> Result<Option<T>> {
        let mut declined = 0u32;
        for (place, row) in self.rows.iter().enumerate() {
            if row.kind.meets(kinds)
                && !Bits(declined.into()).any(|other| self.rows[other].name == row.name)
                && (row.applies)(input)
                && !row.is_avoided(input.planner)
            {
                match row.attempt(self.operation, input)? {
                    None => declined |= 1 << place,
                    answer => return Ok(answer),
                }
            }
        }
        Ok(None)
    }

    #[inline(always)]
    pub fn run(&self, input: &Input<'_>) -> Result<T> {
        let answer = self.first_answer(input.planner.kinds, input)?;
        Ok(answer.expect("a table ends in rows that never decline"))
    }

    /// The answer, if a direct fast path finds it, or elimination is the chosen algorithm.
    pub fn run_direct(&self, input: &Input<'_>) -> Result<Option<T>> {
        self.first_answer(input.planner.kinds.and(DIRECT.or(PLAIN)), input)
    }
}

impl Planner<'_> {
    /// Whether the chosen algorithm has the general path to fall back on.
    pub(super) fn has_general_path(self) -> bool {
        self.kinds.meets(GENERAL)
    }

    /// The planner for the problems that a row of this kind poses.
    fn below(self, kind: Kinds) -> Self {
        let barred = if kind == SPARSE { SPARSE.0 } else { 0 };
        Self { kinds: Kinds(self.kinds.0 & !barred), depth: self.depth + 1, ..self }
    }

    /// Solves the problems that a strategy poses, one after another.
    #[inline(never)]
    fn follow<T>(self, mut reduction: Reduction<'_, T>) -> Result<Option<T>> {
        loop {
            let Reduction { problem, matrix, join } = reduction;
            let core = if let Operand::Core(core) = &matrix { Some(&**core) } else { self.core };
            let answer = Planner { core, ..self }.answer(problem, matrix.view().into())?;
            drop(matrix);
            match join(answer)? {
                Outcome::Done(answer) => return Ok(Some(answer)),
                Outcome::Declined => return Ok(None),
                Outcome::Reduced(next) => reduction = *next,
            }
        }
    }
}
