//! Input that holds a multiple of every unit vector, as A stacked on q·I does. Its lattice contains
//! d·Zⁿ for their least common multiple d, so the work can be done modulo d.

use crate::hermite::modular::is_too_long;
use crate::integer::{claim_scratch, gather};
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::matrix::support::nonzeros;
use crate::runtime::context::Context;
use crate::strategy::{self, Attempt, Outcome, done};
use crate::zmod::short_multiple;
use rug::Integer;

/// It declines a modulus that is too long, for which the planner would come back here.
pub fn hermite<'a>(a: DenseView, cx: &'a Context<'a>) -> Attempt<'a, Echelon> {
    // For each column, the least entry that is alone in its row. For each row, its only entry.
    let (mut least, mut alone) = (cx.filled(a.cols(), None::<&Integer>)?, cx.buffer(a.rows())?);
    for i in 0..a.rows() {
        let mut entries = nonzeros(a, i, 0);
        let only = entries.next().filter(|_| entries.next().is_none());
        if let Some((j, x)) = only {
            least[j] = least[j].filter(|other| x.cmp_abs(other).is_ge()).or(Some(x));
        }
        alone.push_reserved(only.map(|(_, x)| x));
        cx.poll()?;
    }
    if least.contains(&None) {
        return Ok(Outcome::Declined);
    }
    let longest = alone.iter().flatten().map(|x| bits(x)).max().unwrap_or(0);
    let _scratch = claim_scratch(3 * longest, 0, cx)?;
    let Some(d) = short_multiple(least.iter().flatten().copied(), cx)? else {
        return Ok(Outcome::Declined);
    };
    let n = a.cols();
    let square = move |rows| done(Echelon { rows, pivots: cx.list(0..n)? });
    if d == 1 {
        return square(Grid::identity(n, cx)?);
    }
    let others =
        cx.collect((0..a.rows()).filter(|&i| alone[i].is_none_or(|x| !x.is_divisible(&d))))?;
    let rest = gather(others.len(), n, |i, j| a.entry(others[i], j), cx)?;
    if others.is_empty() || is_too_long(rest.view(), &d) {
        return Ok(Outcome::Declined);
    }
    strategy::hermite_modulo(rest, d, square)
}
