//! Lattice reduction. Doubles steer, the basis stays exact, and the result is proven reduced.
//!
//! [`conditioning`] makes the rows well conditioned, for long ones on their [`leading_bits`]. Then
//! [`sweeps`] reduce them, and a [`certificate`] size-reduces and proves the result. Where doubles do not
//! suffice for that, [`precise`] does it. [`fixed_point`] is the last resort.

mod balls;
mod basis;
mod certificate;
mod cholesky;
mod conditioning;
mod digits;
mod few_rows;
mod fixed_point;
mod floats;
mod fourier;
mod gram_schmidt;
mod halves;
mod history;
mod leading_bits;
mod nearest_plane;
mod pace;
mod pairs;
mod precise;
mod quadratic_form;
mod seysen;
mod sweeps;
mod window;

pub use few_rows::reduce_few;
pub use halves::by_halves;
pub use nearest_plane::size_reduce;
pub use precise::profile;
pub use quadratic_form::reduce_gram;

use crate::matrix::answers::Reduced;
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Phase;
use crate::runtime::route::Verdict;
use basis::Basis;
use certificate::Certificate;
use cholesky::Vectors;
use conditioning::State;
use gram_schmidt::{DIFFICULTY_OF_DOUBLES, Factor, GramSchmidt};
use history::History;
use pace::Pace;
use rug::Integer;
use sweeps::{End, Goal};

/// A well conditioned basis gets this many rounds, and one for each row. Two or three are usual.
const ROUNDS: usize = 32;
/// Rows are conditioned first if their difficulty is above this.
const DIRECT: f64 = 38.0;
/// They are conditioned again if a round leaves it this much higher than it reckoned, up to so many times
/// and once for every 32 rows.
const SURPRISE: f64 = 10.0;
const ATTEMPTS: usize = 3;
/// Doubles work with no δ above this, so that each swap gains more than it loses to rounding.
const LARGEST_DELTA: f64 = 0.999_999;

/// An LLL-reduced basis of the row lattice, with η = 0.51 and the δ of the options.
pub fn reduce(a: DenseView<'_>, with_transform: bool, cx: &Context<'_>) -> Result<Reduced> {
    reduce_after(a, with_transform.then(History::default), cx)
}

/// The same, where the transform goes on from a history.
fn reduce_after(
    a: DenseView<'_>,
    mut history: Option<History>,
    cx: &Context<'_>,
) -> Result<Reduced> {
    cx.use_floats();
    cx.enter(Phase::Reduction)?;
    let pace = Pace::new(a.rows(), a.entries().map(bits).max().unwrap_or(0));
    let mut basis = if leading_bits::are_long(a, cx)? {
        let rows = leading_bits::condition(a.copy(cx)?, &mut history, &pace, cx)?;
        Basis::exact(rows.view(), history, cx)?
    } else {
        Basis::exact(a, history, cx)?
    };
    let reached = in_rounds(&mut basis, &pace, cx)?;
    let (mut basis, mut history) = basis.into_rows(cx)?;
    let (shape, mut is_proven) = ((basis.rows(), basis.cols()), reached == Reached::Proof);
    if let Reached::Order(difficulty) = reached {
        let work = || finish_precisely(&mut basis, &mut history, difficulty, cx);
        let verdict = |&is_proven: &bool| if is_proven { Verdict::Done } else { Verdict::Declined };
        is_proven = cx.step(["lll", "precise proof"], shape, work, verdict)?;
    }
    let mut transform = history.map(|history| history.into_product(cx)).transpose()?;
    if !is_proven {
        let work = || fixed_point::reduce(&mut basis, transform.as_mut(), cx.lll_delta(), cx);
        let rank = cx.step(["lll", "fixed point"], shape, work, |_| Verdict::Done)?;
        basis.truncate(rank);
    }
    Ok(Reduced { basis, transform })
}

#[derive(Clone, Copy, PartialEq)]
enum Reached {
    Proof,
    /// The rows seem to need no more swaps, and have this difficulty.
    Order(f64),
    Nothing,
}

/// Reduces as far as sweeps can.
fn in_rounds(basis: &mut Basis, pace: &Pace, cx: &Context<'_>) -> Result<Reached> {
    // Reducing a little further than is promised leaves the proof room for its error terms.
    let delta = cx.lll_delta();
    let stronger = |part: f64| (delta + (1.0 - delta) * part).min(LARGEST_DELTA);
    let (mut expected, mut attempts, mut is_finished) = (0.0, 0, false);
    let mut overflows = 0;
    for _ in 0..ROUNDS + basis.units.len() {
        let scales = basis.exponents(cx)?;
        if scales.len() <= 1 {
            return Ok(Reached::Proof);
        }
        let may_be_basis = scales.len() <= basis.rows.cols();
        let factor =
            may_be_basis.then(|| Factor::new(basis, None, scales, expected, cx)).transpose()?;
        let coefficients = factor.as_ref().map(|f| GramSchmidt::new(f, cx)).transpose()?.flatten();
        let difficulty = coefficients.as_ref().map_or(Ok(f64::INFINITY), |c| c.difficulty(cx))?;
        let is_usable = overflows < 2 && difficulty <= DIRECT.max(expected + SURPRISE);
        let Some((factor, mut coefficients)) = factor.zip(coefficients).filter(|_| is_usable)
        else {
            attempts += 1;
            if attempts > ATTEMPTS + basis.units.len() / 32 {
                break;
            }
            let State::Conditioned(difficulty) = conditioning::condition(basis, pace, cx)? else {
                break;
            };
            (expected, is_finished, overflows) = (difficulty, false, 0);
            continue;
        };
        if (is_finished || coefficients.is_size_reduced())
            && coefficients.is_in_order(stronger(0.08))
        {
            if difficulty <= DIFFICULTY_OF_DOUBLES
                && !coefficients.has_cuts()
                && let Some(certificate) = Certificate::new(basis, &factor, cx)?
                && let Some(sizes) = certificate.finish(delta, cx)?
            {
                basis.transform(&[sizes], &coefficients, cx)?;
                return Ok(Reached::Proof);
            }
            return Ok(Reached::Order(difficulty));
        }
        drop(factor);
        let reduction = sweeps::reduce(
            &mut coefficients,
            Goal::Reduced(stronger(0.1)),
            overflows > 0,
            pace,
            cx,
        )?;
        if reduction.end == End::Overflow {
            overflows += 1;
            continue;
        }
        basis.transform(&reduction.transforms, &coefficients, cx)?;
        overflows = 0;
        (expected, is_finished) = (coefficients.difficulty(cx)?, reduction.end == End::Finished);
    }
    Ok(Reached::Nothing)
}

/// Size-reduces rows of about this difficulty, and tells whether they are then proven to be reduced.
fn finish_precisely(
    rows: &mut Grid<Integer>,
    history: &mut Option<History>,
    difficulty: f64,
    cx: &Context<'_>,
) -> Result<bool> {
    for allowance in [2, 4].map(|times| times * (difficulty as usize + 12)) {
        let vectors = Vectors::Rows(rows.view(), rows.rows());
        if let Some((sizes, is_proven)) = precise::finish(vectors, cx.lll_delta(), allowance, cx)? {
            *rows = fourier::times(sizes.view(), rows.view(), cx)?;
            history.as_mut().map(|history| history.push(sizes, cx)).transpose()?;
            return Ok(is_proven);
        }
    }
    Ok(false)
}
