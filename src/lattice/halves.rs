//! Half of the rows first. The other half is then size-reduced against their reduced basis.
//!
//! In a knapsack lattice or a kernel, any rows carry nearly all of the determinant. The first half
//! spreads it over its vectors, in an eighth of the time for each bit, and the second half starts
//! as short as those. So all rows together need few rounds.

use super::fourier::times;
use super::history::History;
use super::size_reduce;
use crate::matrix::answers::Reduced;
use crate::matrix::dense::DenseView;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::strategy::{self, Attempt, Outcome, done};

pub fn by_halves<'a>(
    a: DenseView<'a>,
    with_transform: bool,
    cx: &'a Context<'a>,
) -> Attempt<'a, Reduced> {
    let (m, half) = (a.rows(), a.rows() / 2);
    if half == 0 {
        return Ok(Outcome::Declined);
    }
    strategy::lll(a.row_range(0..half), with_transform, move |Reduced { mut basis, transform }| {
        let (rank, mut rest) = (basis.rows(), a.row_range(half..m).copy(cx)?);
        let factors = size_reduce(&mut rest, basis.view(), cx)?;
        basis.put_rows(half, rest, cx)?;
        let Some(mut top) = transform else {
            return done(super::reduce_after(basis.view(), None, cx)?);
        };
        let mut corner = times(factors.view(), top.view().row_range(0..rank), cx)?;
        let mut start = Grid::identity(m, cx)?;
        start.claim_more(top.view().limb_bytes() + corner.view().limb_bytes(), cx)?;
        for (first, part) in [(0, &mut top), (half, &mut corner)] {
            (0..part.rows())
                .for_each(|i| start.row_mut(first + i)[..half].swap_with_slice(part.row_mut(i)));
        }
        let mut history = History::default();
        history.push(start, cx)?;
        done(super::reduce_after(basis.view(), Some(history), cx)?)
    })
}
