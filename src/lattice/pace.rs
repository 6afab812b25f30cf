//! The progress of a reduction, whose number of steps is only known roughly.

use super::window::MOST_ROWS;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use std::cell::Cell;

/// After s steps of about e, it reports s/(s + e/4). That keeps growing however far off e is.
pub struct Pace {
    steps: Cell<usize>,
    expected: usize,
}

impl Pace {
    /// Every 32 bits take a round, or a sweep for every five rows if those are more than a window.
    pub fn new(rows: usize, bits: usize) -> Self {
        let sweeps = if rows > MOST_ROWS { rows / 5 } else { 1 };
        Self { steps: Cell::new(0), expected: (bits / 32 + 1) * sweeps }
    }

    pub fn steps(&self) -> usize {
        self.steps.get()
    }

    /// Counts a round or a sweep, and polls.
    pub fn step(&self, cx: &Context<'_>) -> Result<()> {
        self.steps.set(self.steps.get() + 1);
        cx.progress(4 * self.steps.get(), 4 * self.steps.get() + self.expected)
    }
}
