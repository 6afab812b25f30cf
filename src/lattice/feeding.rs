//! Gradual feeding, which brings rows of any length and rank within the reach of doubles.
//!
//! The rows of [B | 2ˢ·I] are independent, and reduced if s is large. Lowering s by a step changes
//! every length by at most 2^step, so a basis that was reduced stays well conditioned, and a round
//! in doubles reduces it again. The right half, 2ˢ·U, records the transform. Once it is negligible,
//! U·B is well conditioned itself. A dependency shows on the way as a zero row, and is set aside.
//!
//! The rounds number log₂(σ₁/σₙ)/step, for the singular values σ of B.

use super::basis::Basis;
use super::digits::Digits;
use super::gram_schmidt::{Factor, GramSchmidt};
use super::sweeps::{End, Goal};
use crate::runtime::context::Context;
use crate::runtime::error::Result;

/// The difficulty that a step aims at. In a large basis, a round can lose its precision at the first.
/// Feeding then starts again from the rows as they are, with the next.
const AIMS: [f64; 3] = [35.0, 24.0, 16.0];
/// The most that a round takes on.
pub const LIMIT: f64 = 47.0;
const LEAST_STEP: i64 = 3;
/// After this many rounds in a row that allow no step, doubles are given up.
const PATIENCE: usize = 32;

/// Makes the rows independent and well conditioned, if doubles can.
pub fn feed(basis: &mut Basis, cx: &Context<'_>) -> Result<bool> {
    for aim in AIMS {
        if feed_with(basis, aim, cx)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn feed_with(basis: &mut Basis, aim: f64, cx: &Context<'_>) -> Result<bool> {
    // Rows of very different lengths are nearly in order once they are sorted.
    let exponents = basis.remove_zero_rows(cx)?;
    let mut order: Vec<_> = (0..exponents.len()).collect();
    order.sort_by_key(|&i| exponents[i] / 16);
    if !order.is_sorted() {
        basis.select(&order, cx)?;
    }
    basis.records.push(Digits::identity(order.len(), cx)?);
    let is_fed = lower_weight(basis, aim, cx);
    basis.records.pop();
    is_fed
}

/// The last record is U.
fn lower_weight(basis: &mut Basis, aim: f64, cx: &Context<'_>) -> Result<bool> {
    let mut exponents = basis.rows.exponents();
    let top = exponents.iter().copied().max().unwrap_or(0);
    // No singular value is below the reciprocal of a product of the others.
    let floor = -(top + 32) * (basis.rows.rows().min(basis.rows.cols()) as i64 + 1) - 200;
    let (mut weight, mut difficulty, mut step) = (top, 0.0, aim as i64 - 2);
    let mut stalls = 0;
    while stalls < PATIENCE && weight > floor {
        let record = &basis.records[basis.records.len() - 1];
        let records = record.exponents();
        let share = records.iter().zip(&exponents).map(|(record, row)| record - row).max();
        let Some(share) = share else { return Ok(true) };
        let is_negligible =
            |weight: i64, difficulty: f64| (share + weight) as f64 + difficulty < -3.0;
        if is_negligible(weight, difficulty) {
            return Ok(true);
        }
        cx.progress((top - weight) as usize, top as usize)?;
        let next = weight - step;
        let scales = records.iter().zip(&exponents).map(|(record, &row)| row.max(record + next));
        let coefficients = GramSchmidt::new(
            &Factor::new(&[(&basis.rows, 0), (record, next)], scales.collect(), cx)?,
            cx,
        )?;
        let before = coefficients.as_ref().map_or(f64::INFINITY, GramSchmidt::difficulty);
        if before > LIMIT - (AIMS[0] - aim) && step > LEAST_STEP {
            step /= 2;
            continue;
        }
        let Some(mut coefficients) = coefficients else { return Ok(false) };
        if before <= aim && is_negligible(next, before) {
            return Ok(true);
        }
        let reduction = basis.reduce(&mut coefficients, Goal::Rough, cx)?;
        if reduction.end == End::Overflow {
            (step, stalls) = (step / 2, if step == 0 { PATIENCE } else { stalls + 1 });
            continue;
        }
        let was_quiet = before < difficulty + step as f64 / 4.0;
        let is_trusted = reduction.end == End::Finished && before <= LIMIT;
        difficulty = if is_trusted { coefficients.difficulty() } else { f64::INFINITY };
        let room = ((aim - difficulty) as i64).max(LEAST_STEP);
        (step, stalls) = match difficulty + LEAST_STEP as f64 <= LIMIT {
            true if was_quiet => (room.max(2 * step), 0),
            true => (room, 0),
            false => (0, stalls + 1),
        };
        (weight, exponents) = (next, basis.remove_zero_rows(cx)?);
    }
    Ok(false)
}

#[cfg(test)]
mod tests {
    use super::super::in_doubles;
    use super::*;
    use crate::matrix::grid::Grid;
    use crate::matrix::testing::{seeded, two_to};
    use rug::Integer;

    #[test]
    fn doubles_finish_a_large_basis_with_a_steep_profile() {
        let options = seeded(1);
        let (cx, q, n) = (&Context::new(&options), two_to(100) - 15u32, 180);
        cx.use_floats();
        let a = Grid::from_fn(n, n, |i, j| match (i < n / 2, j < n / 2) {
            (true, false) => cx.random_integer(&q),
            (false, false) => q.clone() * u8::from(i == j),
            _ => Integer::from(i == j),
        });
        let rows = Digits::new(a.view(), &Vec::from_iter(0..n), cx).unwrap();
        let mut basis = Basis { rows, records: Vec::new(), relations: None };
        assert!(in_doubles(&mut basis, 0.99, cx).unwrap());
    }
}
