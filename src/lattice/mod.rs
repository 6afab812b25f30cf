//! Lattice reduction. Doubles steer, the basis stays exact, and the result is proven reduced.
//!
//! [`feeding`] makes the rows well conditioned, [`sweeps`] reduce them, and a [`certificate`] proves
//! it. Where doubles do not suffice for any of these, [`fixed_point`] goes on from what they reached.

mod balls;
mod basis;
mod certificate;
mod cholesky;
mod digits;
mod feeding;
mod few_rows;
mod fixed_point;
mod floats;
mod gram_schmidt;
mod halves;
mod nearest_plane;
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
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Phase;
use crate::runtime::route::Verdict;
use basis::Basis;
use certificate::Certificate;
use digits::Digits;
use gram_schmidt::{Factor, GramSchmidt};
use sweeps::{End, Goal, Reduction};

/// Doubles get this many rounds to finish a well conditioned basis. Two or three are usual.
const ROUNDS: usize = 64;
/// Rows are fed if their difficulty is above this, and again if they lose their condition.
const DIRECT: f64 = 38.0;
const FEEDS: usize = 3;
/// Doubles work with no δ above this, so that each swap gains more than it loses to rounding.
const LARGEST_DELTA: f64 = 0.999_999;

/// An LLL-reduced basis of the row lattice, with η = 0.51 and the δ of the options.
pub fn reduce(a: DenseView<'_>, with_transform: bool, cx: &Context<'_>) -> Result<Reduced> {
    let identity = with_transform.then(|| Grid::identity(a.rows(), cx)).transpose()?;
    reduce_from(a, identity.as_ref().map(Grid::view), cx)
}

/// The same, where the transform starts as `start`.
fn reduce_from(
    a: DenseView<'_>,
    start: Option<DenseView<'_>>,
    cx: &Context<'_>,
) -> Result<Reduced> {
    let delta = cx.lll_delta();
    cx.use_floats();
    cx.enter(Phase::Reduction)?;
    let all = cx.collect(0..a.rows())?;
    let records =
        start.into_iter().map(|start| Digits::new(start, &all, cx)).collect::<Result<_>>()?;
    let mut basis =
        Basis { rows: Digits::new(a, &all, cx)?, records, relations: start.map(|_| Vec::new()) };
    let is_proven = in_doubles(&mut basis, delta, cx)?;
    let Basis { rows, records, relations } = basis;
    let mut basis = rows.to_grid(cx)?;
    let mut transform = records.first().map(|record| record.to_grid(cx)).transpose()?;
    drop((rows, records));
    if !is_proven {
        let (count, cols) = (basis.rows(), basis.cols());
        let finish = || fixed_point::reduce(&mut basis, transform.as_mut(), delta, cx);
        let rank = cx.step(["lll", "fixed point"], (count, cols), finish, |_| Verdict::Done)?;
        basis.truncate(rank);
    }
    if let Some((transform, relations)) = transform.as_mut().zip(relations) {
        relations
            .into_iter()
            .try_for_each(|rows| transform.put_rows(transform.rows(), rows, cx))?;
    }
    Ok(Reduced { basis, transform })
}

/// The factor and the coefficients of the rows, unless their difficulty is above `limit`.
fn approximate(
    rows: &Digits,
    limit: f64,
    cx: &Context<'_>,
) -> Result<Option<(Factor, GramSchmidt)>> {
    if rows.rows() > rows.cols() {
        return Ok(None);
    }
    let factor = Factor::new(&[(rows, 0)], rows.exponents(), cx)?;
    let coefficients = GramSchmidt::new(&factor, cx)?;
    Ok(coefficients.filter(|c| c.difficulty() <= limit).map(|c| (factor, c)))
}

/// Reduces as far as doubles can, and tells whether the result is proven.
fn in_doubles(basis: &mut Basis, delta: f64, cx: &Context<'_>) -> Result<bool> {
    // Reducing a little further than is promised leaves the proof room for its error terms.
    let stronger = |part: f64| (delta + (1.0 - delta) * part).min(LARGEST_DELTA);
    let (mut feeds, mut limit) = (0, DIRECT);
    for _ in 0..ROUNDS {
        if basis.remove_zero_rows(cx)?.len() <= 1 {
            return Ok(true);
        }
        let Some((factor, mut coefficients)) = approximate(&basis.rows, limit, cx)? else {
            (feeds, limit) = (feeds + 1, feeding::LIMIT);
            if feeds > FEEDS || !feeding::feed(basis, cx)? {
                break;
            }
            continue;
        };
        if coefficients.looks_reduced(stronger(0.08)) {
            if coefficients.has_cuts() {
                break;
            }
            drop(coefficients);
            let certificate = Certificate::new(&basis.rows, &factor, cx)?;
            return Ok(certificate.is_some_and(|certificate| certificate.proves_reduced(delta)));
        }
        drop(factor);
        let Reduction { end, swaps, .. } =
            basis.reduce(&mut coefficients, Goal::Reduced(stronger(0.1)), cx)?;
        limit = if end == End::Overflow { -1.0 } else { feeding::LIMIT };
        if coefficients.has_cuts() && end == End::Finished && swaps == 0 {
            break;
        }
    }
    Ok(false)
}
