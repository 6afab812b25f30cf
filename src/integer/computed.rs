//! A matrix that one step of the general path makes for the next: in doubles while it is short, so
//! that no entry is allocated only to be read once.

use super::IntegerMatrix;
use super::integer_matrix::SMALL_BITS;
use crate::matrix::gmp::{bits, small};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use rug::Integer;

pub enum Computed {
    Doubles(IntegerMatrix<'static>),
    Integers(Grid<Integer>),
}

impl Computed {
    /// `a`, with the rows of `new` at these places.
    pub fn with_rows(
        a: &IntegerMatrix<'_>,
        places: &[usize],
        mut new: Grid<Integer>,
        cx: &Context<'_>,
    ) -> Result<Self> {
        let is_short = || new.cells().iter().all(|x| bits(x) <= SMALL_BITS);
        if let Some(cells) = a.small().filter(|_| is_short()) {
            let mut cells = cells.copy(cx)?;
            for (k, &i) in places.iter().enumerate() {
                let pairs = cells.row_mut(i).iter_mut().zip(new.row(k));
                pairs.for_each(|(to, x)| *to = small(x).expect("it is short") as f64);
            }
            return Ok(Self::Doubles(IntegerMatrix::measured(cells)));
        }
        let mut all = a.to_integers(cx)?;
        all.claim_more(new.view().limb_bytes(), cx)?;
        places
            .iter()
            .enumerate()
            .for_each(|(k, &i)| all.row_mut(i).swap_with_slice(new.row_mut(k)));
        Ok(Self::Integers(all))
    }

    pub fn matrix(&self, cx: &Context<'_>) -> Result<IntegerMatrix<'_>> {
        match self {
            Self::Doubles(a) => Ok(a.clone()),
            Self::Integers(a) => IntegerMatrix::new(a.view(), cx),
        }
    }

    pub fn into_integers(self, cx: &Context<'_>) -> Result<Grid<Integer>> {
        match self {
            Self::Doubles(a) => a.to_integers(cx),
            Self::Integers(a) => Ok(a),
        }
    }
}
