//! Lattice reduction. Doubles steer, the basis stays exact, and the result is proven reduced.
//!
//! [`conditioning`] makes the rows well conditioned, for long ones on their [`leading_bits`]. Then [`rounds`]
//! of [`sweeps`] reduce them, and a [`certificate`] size-reduces and proves the result. Where pairs of doubles
//! do not suffice for that, [`precise`] does it. [`fixed_point`] is the last resort.
//!
//! The *profile* of a basis is log₂ ‖b*ᵢ‖, row by row. Its *fall* is the most by which it drops from any row to
//! a later one, and reduction lowers that. The *difficulty* of a basis is the bits of precision that its
//! reduction uses up: its fall or the logarithm of its condition number, whichever is larger.

mod balls;
mod basis;
mod certificate;
mod cholesky;
mod conditioning;
mod digits;
mod few_rows;
mod fixed_point;
mod floats;
mod gram_schmidt;
mod halves;
mod history;
mod leading_bits;
mod nearest_plane;
mod pace;
mod pairs;
mod precise;
mod quadratic_form;
mod rounds;
mod seysen;
mod sweeps;
mod window;

pub use few_rows::reduce_few;
pub use halves::{Half, by_first_half, by_last_half, may_flatten};
pub use nearest_plane::size_reduce;
pub use precise::profile;
pub use quadratic_form::reduce_gram;

use crate::integer::product;
use crate::matrix::answers::Reduced;
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Phase;
use crate::runtime::route::Verdict;
use basis::Basis;
use cholesky::Vectors;
use history::History;
use pace::Pace;
use rounds::Reached;
use rug::Integer;

/// An LLL-reduced basis of the row lattice, with η = 0.51 and the δ of the options.
pub fn reduce(a: DenseView<'_>, with_transform: bool, cx: &Context<'_>) -> Result<Reduced> {
    reduce_after(a, with_transform.then(History::default), cx)
}

/// As [`reduce`]. With a `history` of how the rows came about, it gives the transform that continues it.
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
    let reached = rounds::reduce(&mut basis, &pace, cx)?;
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
            *rows = product(sizes.view(), rows.view(), cx)?;
            history.as_mut().map(|history| history.push(sizes, cx)).transpose()?;
            return Ok(is_proven);
        }
    }
    Ok(false)
}
