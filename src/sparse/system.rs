//! Rows on the way to a canonical result, and the orders in which their pivots can be taken.
//!
//! Elimination in the order of the columns gives such a result directly, but has few pivots to
//! choose from. A free elimination is far cheaper on most matrices, and if the null space is small,
//! the order can be restored from that. An operation hands the planner a [`Job`], and the planner
//! chooses.

use super::coordinates::{Coordinates, Wanted};
use super::elimination::MostCore;
use super::modular;
use super::ring::Ring;
use super::rows::Rows;
use super::state::Elimination;
use super::steps::Steps;
use super::sweep::{Keep, Sweep};
use crate::runtime::context::Context;
use crate::strategy::{Attempt, Join, Outcome, done};

pub struct System {
    pub(super) rows: Rows,
    pub(super) cols: usize,
    pub(super) ring: Ring,
    pub(super) keep: Keep,
    /// Whether pivots other than units leave work for the dense code, even in an echelon form.
    pub(super) wants_unit_pivots: bool,
    /// The number of vectors in the null space that the answer consists of.
    pub(super) solutions: usize,
}

/// What the planner judges a system by.
#[derive(Clone, Copy)]
pub struct Size {
    pub rows: usize,
    pub cols: usize,
    pub entries: usize,
    pub solutions: usize,
    pub is_modular: bool,
}

/// Where an order gives up.
#[derive(Clone, Copy)]
pub struct Limits {
    /// A free elimination that leaves a larger core hands the whole matrix to the dense code.
    pub core: MostCore,
    /// The most generators of a null space that is written out densely.
    pub nullity: usize,
    /// The most torsion coordinates that are written out densely.
    pub torsion: usize,
    /// The most pivots other than units in a quick sweep, if they leave work for the dense code.
    pub other_pivots: usize,
}

pub enum Eliminated {
    Ordered(Sweep),
    /// With the rows as they were. Modulo N, the free coordinates generate the null space.
    Free(Steps, Coordinates, Rows),
}

/// What comes of an order.
pub enum Tried {
    Suited(Box<Eliminated>),
    Unsuited(System),
}

/// A system, and the way from its elimination to the answer.
pub struct Job<'a, T> {
    pub system: System,
    pub finish: Box<dyn Join<'a, Eliminated, T>>,
}

impl<'a, T: 'a> Job<'a, T> {
    /// Goes on with the answer.
    pub fn then<U>(self, next: impl Join<'a, T, U>) -> Job<'a, U> {
        let Self { system, finish } = self;
        Job { system, finish: Box::new(move |eliminated| finish(eliminated)?.then(next)) }
    }
}

impl System {
    pub fn size(&self) -> Size {
        let (rows, entries, is_modular) =
            (self.rows.len(), self.rows.entries(), self.ring.is_modular());
        Size { rows, cols: self.cols, entries, solutions: self.solutions, is_modular }
    }

    /// The order of the columns. It declines only if a core that fills in may be refused, and the
    /// dense code would do better on the whole matrix.
    pub fn sweep<'a>(self, most: Limits, cx: &'a Context) -> Attempt<'a, Tried> {
        let may_give_up = most.core.filled.is_some() && !self.ring.is_modular();
        let sweep = Sweep::run(self.rows, self.cols, &self.ring, self.keep, may_give_up, cx)?;
        Ok(sweep.map(|sweep| Tried::Suited(Eliminated::Ordered(sweep).into())).into())
    }

    /// The order of the columns, if it costs no more than a few passes over the rows.
    pub fn quick_sweep<'a>(self, most: Limits, cx: &'a Context) -> Attempt<'a, Tried> {
        done(match Sweep::quick(&self.rows, self.cols, &self.ring, self.keep, cx)? {
            Some(sweep) if !self.wants_unit_pivots || sweep.core.len() <= most.other_pivots => {
                Tried::Suited(Eliminated::Ordered(sweep).into())
            }
            _ => Tried::Unsuited(self),
        })
    }

    /// Any order, if the null space turns out small.
    pub fn free_elimination<'a>(self, most: Limits, cx: &'a Context) -> Attempt<'a, Tried> {
        let (mut copy, cols, keeps_module) =
            (self.rows.copy(cx)?, self.cols, self.keep == Keep::Module);
        if !keeps_module {
            copy.iter_mut().try_for_each(|row| row.make_primitive(cx))?;
        }
        let Some((all, tall)) = Elimination::run_within(copy, cols, &self.ring, most.core, cx)?
        else {
            return Ok(Outcome::Declined);
        };
        let most_rank = all.fill().pivots + all.core(tall.as_ref());
        if cols > most_rank + most.nullity || (keeps_module && all.diagonal.len() > most.torsion) {
            return done(Tried::Unsuited(self));
        }
        let found = if self.ring.is_modular() {
            let Elimination { steps, mut rows, diagonal, .. } = all;
            rows.extend(diagonal, cx)?;
            let unknowns = steps.remaining(0, cx)?;
            let free = modular::kernel::of_core(rows, &unknowns, steps.cols(), &self.ring, cx)?;
            done((steps, Coordinates { free, ..Coordinates::default() }))
        } else {
            let may_be_finite = keeps_module && most_rank >= cols;
            Coordinates::of(all, tall, if may_be_finite { Wanted::All } else { Wanted::Free }, cx)
        };
        found?.then(move |(steps, found)| {
            done(match found.free.len() <= most.nullity {
                true => Tried::Suited(Eliminated::Free(steps, found, self.rows).into()),
                false => Tried::Unsuited(self),
            })
        })
    }
}
