//! Input that holds a multiple of every unit vector, as A stacked on q·I does. Its lattice contains
//! d·Zⁿ for their least common multiple d, so the work can be done modulo d.

use super::blocks::Block;
use crate::hermite::modular::is_too_long;
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::grid::Grid;
use crate::matrix::support::nonzeros;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::strategy::{self, Attempt, Outcome, done};
use crate::zmod::short_multiple;
use rug::Integer;

/// It declines a modulus that is too long, for which the planner would come back here.
pub fn hermite<'a>(a: DenseView, cx: &Context) -> Attempt<'a, Echelon> {
    match find(a, cx)? {
        Some((d, _)) if d == 1 => {
            done(Echelon { rows: Grid::identity(a.cols(), cx)?, pivots: (0..a.cols()).collect() })
        }
        Some((d, block)) if !block.rows.is_empty() => {
            let (rest, n) = (block.copy(a, cx)?, a.cols());
            if is_too_long(rest.view(), &d) {
                return Ok(Outcome::Declined);
            }
            strategy::hermite_modulo(rest, d, move |rows| {
                done(Echelon { rows, pivots: (0..n).collect() })
            })
        }
        _ => Ok(Outcome::Declined),
    }
}

/// The modulus d, and a block of rows that make up the lattice together with d·I.
pub fn find(a: DenseView, cx: &Context) -> Result<Option<(Integer, Block)>> {
    if a.rows() <= a.cols() {
        return Ok(None);
    }
    let _lists = cx.claim(48 * a.rows() as u64)?;
    let mut alone = Vec::with_capacity(a.rows());
    for i in 0..a.rows() {
        let mut entries = nonzeros(a, i, 0);
        alone.push(entries.next().filter(|_| entries.next().is_none()));
        cx.poll()?;
    }
    let mut multiples = vec![Integer::new(); a.cols()];
    for &(j, entry) in alone.iter().flatten() {
        multiples[j].gcd_mut(entry);
    }
    let Some(modulus) = short_multiple(multiples.iter(), cx)? else { return Ok(None) };
    let counts = |&i: &usize| alone[i].is_none_or(|(_, entry)| !entry.is_divisible(&modulus));
    let block =
        Block { rows: (0..a.rows()).filter(counts).collect(), cols: (0..a.cols()).collect() };
    Ok(Some((modulus, block)))
}
