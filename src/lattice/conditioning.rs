//! Rounds that bring rows of any length and rank within the reach of doubles.
//!
//! The rows of [B | 2ˢ·F] are independent for a diagonal F, the *floor*, and are well conditioned if each
//! row of 2ˢ·F is as long as that of B. Lowering the *weight* s by a step changes every length by at most
//! 2^step. So a basis that was reduced stays well conditioned, and a round of sweeps reduces it again.
//! Once the floor is negligible, the rows of B are well conditioned themselves. A dependency shows on the
//! way as a zero row.
//!
//! A round gains what its precision leaves beyond the condition of a reduced basis. That grows with the
//! rank, so a large basis takes pairs of doubles.

use super::basis::Basis;
use super::gram_schmidt::{Factor, GramSchmidt, Precision};
use super::pace::Pace;
use super::sweeps::{self, End, Goal, spare_steepness};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;

/// The difficulty that a step aims at in a small basis.
const AIM: f64 = 35.0;
/// The highest difficulty that pairs of doubles can take on.
const LIMIT: f64 = 96.0;
/// A step is halved if it raises the difficulty this many bits above its aim.
const OVERSHOOT: f64 = 12.0;
/// The bits by which the first round lowers the weight.
const FIRST_STEP: i64 = 33;
/// The least step after a round whose sweeps have finished.
const LEAST_STEP: i64 = 3;
/// The least weight of the floor of cut rows, which keeps it above their errors.
const GUARD: i64 = 4;
/// The floor of exact rows is renewed when its weight has lost this many bits.
const FLOOR_LIFE: usize = 1500;
/// An overflow takes this many bits off the steps, of which each round gives one back.
const CAUTION: i64 = 8;
/// The rows are given up after this many rounds in a row that allow no step, and one for every four rows.
const PATIENCE: usize = 8;
/// Exact rows that were given up start again with a new floor and smaller steps, up to this many times.
const RESTARTS: i64 = 2;

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    /// The rows are independent, with this difficulty.
    Conditioned(f64),
    /// The weight has come down as far as it was to.
    Advanced,
    /// The precision does not suffice.
    Stuck,
}

/// Conditions exact rows, and cut rows as far as their bits are known.
pub fn condition(basis: &mut Basis, pace: &Pace, cx: &Context<'_>) -> Result<State> {
    if basis.is_cut {
        return lower_floor(basis, 0, pace, cx);
    }
    // No singular value is below the reciprocal of a product of the others, which bounds the renewals.
    let top = basis.exponents(cx)?.into_iter().max().unwrap_or(0) as usize;
    let renewals = (top + 32) * (basis.units.len().min(basis.rows.cols()) + 1) / (FLOOR_LIFE / 2);
    let (mut state, mut restarts) = (State::Advanced, 0);
    for _ in 0..=renewals + RESTARTS as usize {
        basis.renew_floor(cx)?;
        state = lower_floor(basis, restarts * CAUTION, pace, cx)?;
        restarts += i64::from(state == State::Stuck);
        if matches!(state, State::Conditioned(_)) || restarts > RESTARTS {
            break;
        }
    }
    basis.floor = None;
    Ok(state)
}

/// The difficulty that a step aims at. A reduced basis of n rows has about 11 + n/16. Where that needs pairs
/// of doubles anyway, the aim allows twice the fall, since a steeper profile flattens in fewer rounds.
fn aim(rows: usize) -> f64 {
    let rows = rows as f64;
    (AIM + rows / 50.0).max(rows / 8.0 - 5.0).min(LIMIT - 2.0 * LEAST_STEP as f64)
}

/// The exponents of the rows and of their floor.
struct Lengths {
    rows: Buffer<i64>,
    floor: Buffer<i64>,
}

impl Lengths {
    fn new(basis: &mut Basis, cx: &Context<'_>) -> Result<Self> {
        Ok(Self { rows: basis.exponents(cx)?, floor: basis.floor_exponents(cx)? })
    }

    /// For each row, the weight at which its floor is as long as it is.
    fn balances(&self) -> impl Iterator<Item = i64> {
        self.rows.iter().zip(&*self.floor).map(|(row, floor)| row - floor)
    }

    /// The exponents of both side by side.
    fn scales(&self, weight: i64, cx: &Context<'_>) -> Result<Buffer<i64>> {
        cx.collect(self.rows.iter().zip(&*self.floor).map(|(&row, floor)| row.max(floor + weight)))
    }

    /// Whether a floor of this weight is too short to change a factor of this difficulty. Only reduced rows
    /// tell: before a round, the floor itself sets the difficulty, whose estimate may be some bits too low.
    fn is_negligible(&self, weight: i64, difficulty: f64) -> bool {
        self.balances().all(|balance| (weight - balance) as f64 + difficulty < -3.0)
    }
}

/// Lowers the weight, with a round of sweeps after each step. Steps are `reserve` bits smaller than usual.
fn lower_floor(basis: &mut Basis, reserve: i64, pace: &Pace, cx: &Context<'_>) -> Result<State> {
    let lengths = Lengths::new(basis, cx)?;
    let mut weight =
        lengths.balances().max().unwrap_or(0).max(if basis.is_cut { GUARD } else { 0 });
    // A floor grows by at most the bits that its weight loses.
    let least = if basis.is_cut { GUARD } else { weight - FLOOR_LIFE as i64 };
    basis.sort_roughly(&lengths.scales(weight - FIRST_STEP, cx)?, cx)?;
    let (mut difficulty, mut is_finished, mut has_overflowed) = (0.0, false, false);
    let (mut step, mut caution, mut stalls) = (FIRST_STEP - reserve, reserve, 0);
    while stalls < PATIENCE + basis.units.len() / 4 && difficulty < LIMIT {
        let (lengths, n) = (Lengths::new(basis, cx)?, basis.units.len());
        if n == 0 || is_finished && lengths.is_negligible(weight, difficulty) {
            return Ok(State::Conditioned(difficulty));
        } else if weight == least {
            return Ok(State::Advanced);
        }
        let (next, expected) = (least.max(weight - step), aim(n).min(difficulty + step as f64));
        let scales = lengths.scales(next, cx)?;
        let precision = Precision::for_difficulty(expected.max(difficulty));
        let factor = Factor::new(basis, Some(next), scales, precision, cx)?;
        let coefficients = GramSchmidt::new(&factor, cx)?;
        drop(factor);
        let before = coefficients.as_ref().map_or(Ok(f64::INFINITY), |c| c.difficulty(cx))?;
        let is_fit = before <= expected.max(AIM) + OVERSHOOT || step <= LEAST_STEP;
        let Some(mut coefficients) = coefficients.filter(|_| is_fit) else {
            (step, stalls) = (step / 2, stalls + usize::from(step <= LEAST_STEP));
            continue;
        };
        let reduction = sweeps::reduce(&mut coefficients, Goal::Rough, has_overflowed, pace, cx)?;
        let was_wary = std::mem::replace(&mut has_overflowed, reduction.end == End::Overflow);
        if has_overflowed && was_wary && step == 0 {
            break;
        } else if has_overflowed {
            (step, caution) = (step / 2, caution + CAUTION);
            continue;
        }
        basis.transform(&reduction.transforms, &coefficients.shifts, cx)?;
        // A step that hardly raised the difficulty is doubled.
        let was_quiet = before < difficulty + step as f64 / 4.0;
        (difficulty, is_finished) = (coefficients.difficulty(cx)?, reduction.end == End::Finished);
        // The next step waits some rounds for a steep profile to flatten.
        let flatness =
            if stalls < n / 8 { spare_steepness(&coefficients.squares) } else { f64::INFINITY };
        let least_step = match is_finished && flatness > 0.0 {
            true if was_quiet => LEAST_STEP.max(2 * step),
            true => LEAST_STEP,
            false => 0,
        };
        step = least_step.max(flatness.min(aim(n) - difficulty) as i64 - caution);
        (stalls, caution) = (if next < weight { 0 } else { stalls + 1 }, reserve.max(caution - 1));
        weight = next;
    }
    Ok(State::Stuck)
}
