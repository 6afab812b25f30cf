//! The progress of a reduction, whose number of steps is only known roughly.

use crate::runtime::context::Context;
use crate::runtime::error::Result;
use std::cell::Cell;

/// After s steps of about e, it reports s/(s + e/3). That keeps growing however far off e is.
pub struct Pace {
    steps: Cell<usize>,
    expected: usize,
}

impl Pace {
    /// A round takes some 32 bits, and a number of sweeps that is quadratic in the rank.
    pub fn new(rows: usize, bits: usize) -> Self {
        Self { steps: Cell::new(0), expected: (bits / 32 + 2) * (1 + rows * rows / 800) }
    }

    pub fn steps(&self) -> usize {
        self.steps.get()
    }

    /// Counts a round or a sweep, and polls.
    pub fn step(&self, cx: &Context<'_>) -> Result<()> {
        self.steps.set(self.steps.get() + 1);
        cx.progress(3 * self.steps.get(), 3 * self.steps.get() + self.expected)
    }
}
