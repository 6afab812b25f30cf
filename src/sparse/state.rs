//! A free elimination under way: the steps that it has taken, and the rows that are left.

use super::origin::{Snapshot, Trace};
use super::replay::Replay;
use super::ring::Ring;
use super::rows::{Row, Rows};
use super::steps::Steps;
use crate::runtime::context::Context;
use crate::runtime::error::{Fill, Result};

pub struct Elimination {
    pub steps: Steps,
    /// Rows of one entry, which is the only one in its column.
    pub diagonal: Rows,
    /// The other relations. The substitutions from `applied` on are still to be made in them.
    pub rows: Rows,
    pub applied: usize,
    /// The rows as they came. Modulo N, a core needs no proof and so no snapshot.
    pub snapshot: Option<Snapshot>,
    /// The most pivots that there can be.
    side: usize,
}

impl Elimination {
    pub fn new(rows: Rows, cols: usize, ring: &Ring) -> Self {
        let (steps, side) = (Steps::new(cols, ring), rows.len().min(cols));
        Self { steps, diagonal: Rows::default(), rows, applied: 0, snapshot: None, side }
    }

    /// The way from the snapshot to the core, once the elimination has ended.
    pub fn take_trace(&mut self, cx: &Context) -> Result<Trace> {
        match self.snapshot.take().filter(|_| !self.rows.is_empty()) {
            Some(snapshot) => Trace::new(snapshot, &self.steps, &self.diagonal, cx),
            None => Ok(Trace::default()),
        }
    }

    /// These rows, brought up to date.
    pub fn updated(&self, rows: &[Row], cx: &Context) -> Result<Rows> {
        Replay::forward(&self.steps, self.applied, cx)?.run(rows, cx)
    }

    pub fn report(&self, cx: &Context) -> Result<()> {
        cx.progress(self.fill().pivots, self.side)
    }

    pub fn fill(&self) -> Fill {
        let pivots = self.steps.pivots.len() + self.diagonal.len();
        Fill {
            pivots,
            rows: self.rows.len(),
            cols: self.steps.given() - pivots,
            entries: self.rows.entries(),
        }
    }
}
