//! The route that a call takes through the strategies.

use std::fmt;
use std::time::{Duration, Instant};

/// A strategy that a call tried. The names may change from one release to the next.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The number of steps that this one is a part of.
    pub depth: usize,
    /// What was asked for.
    pub operation: &'static str,
    /// How it was tried.
    pub strategy: &'static str,
    /// The rows of the matrix that it got.
    pub rows: usize,
    /// The columns of that matrix.
    pub cols: usize,
    /// What came of it.
    pub verdict: Verdict,
    /// Its time, with that of its parts.
    pub time: Duration,
}

/// What came of a [`Step`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It gave the answer.
    Done,
    /// It left the matrix to the next strategy.
    Declined,
    /// It gave the answer from those of smaller problems, which follow it as deeper steps.
    Reduced,
    /// It ended in an error.
    Failed,
}

impl Verdict {
    /// The name, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Done => "done",
            Self::Declined => "declined",
            Self::Reduced => "reduced",
            Self::Failed => "failed",
        }
    }
}

/// One line, such as `hermite 40 x 30: blocks, reduced, 0.412 ms`, indented by the depth.
impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { operation, strategy, rows, cols, .. } = self;
        let (indent, micros) = (2 * self.depth, self.time.as_micros());
        write!(f, "{:indent$}{operation} {rows} x {cols}: {strategy}, ", "")?;
        write!(f, "{}, {}.{:03} ms", self.verdict.name(), micros / 1000, micros % 1000)
    }
}

/// A matrix of many blocks has a step for each. Those past this many are left out, unless they fail.
const MOST_STEPS: usize = 10_000;

/// The steps since the outermost one began.
#[derive(Default)]
pub(super) struct Route {
    steps: Vec<Step>,
    depth: usize,
}

impl Route {
    pub fn begin(
        &mut self,
        operation: &'static str,
        strategy: &'static str,
        (rows, cols): (usize, usize),
    ) -> (usize, Instant) {
        let (index, depth) = (self.steps.len(), self.depth);
        let (verdict, time) = (Verdict::Failed, Duration::ZERO);
        self.steps.push(Step { depth, operation, strategy, rows, cols, verdict, time });
        self.depth += 1;
        (index, Instant::now())
    }

    /// Gives the steps, if this was the outermost.
    pub fn end(&mut self, (index, start): (usize, Instant), verdict: Verdict) -> Vec<Step> {
        (self.steps[index].verdict, self.steps[index].time) = (verdict, start.elapsed());
        if index >= MOST_STEPS && verdict != Verdict::Failed {
            self.steps.truncate(index);
        }
        self.depth -= 1;
        if self.depth == 0 { std::mem::take(&mut self.steps) } else { Vec::new() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_step_that_fails_is_kept_after_any_number_of_others() {
        let mut route = Route::default();
        let outer = route.begin("hermite", "blocks", (9, 9));
        for _ in 0..2 * MOST_STEPS {
            let block = route.begin("hermite", "stack", (1, 1));
            route.end(block, Verdict::Done);
        }
        let last = route.begin("hermite", "massager", (5, 5));
        route.end(last, Verdict::Failed);
        let steps = route.end(outer, Verdict::Failed);
        assert_eq!((steps.len(), steps[MOST_STEPS].strategy), (MOST_STEPS + 1, "massager"));
    }
}
