//! What elimination modulo a random prime proposes: the rank, and a largest nonsingular submatrix.
//!
//! The submatrix is nonsingular for certain. That it is largest, and on the leftmost columns, is
//! left to the caller to prove.

use super::complement::Minor;
use crate::integer::IntegerMatrix;
use crate::lifting::Inverse;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Phase;
use crate::zmod::{Goal, Primes, eliminate};

/// A nonsingular matrix.
pub struct Square<'a> {
    pub a: IntegerMatrix<'a>,
    pub inverse: Inverse,
    /// The determinant modulo the same prime.
    pub determinant: f64,
    /// Its place in the core of a sparse matrix, if it has one.
    pub minor: Option<Minor<'a>>,
}

pub struct Profile<'a> {
    /// The rows and columns of the submatrix, increasing, and the others.
    pub rows: Vec<usize>,
    pub cols: Vec<usize>,
    pub other_rows: Vec<usize>,
    pub other_cols: Vec<usize>,
    pub square: Square<'a>,
}

impl<'a> Profile<'a> {
    pub fn new(a: &IntegerMatrix<'a>, primes: &mut Primes, cx: &'a Context<'_>) -> Result<Self> {
        cx.enter(Phase::Modular)?;
        let prime = primes.draw(cx)?;
        let done = eliminate(&prime, a.residues(prime, cx)?, Goal::Inverse, cx)?;
        let sorted = |part: &[usize]| {
            let mut part = cx.list(part.iter().copied())?;
            part.sort_unstable();
            Result::Ok(part)
        };
        let (rows, other_rows) =
            (sorted(&done.rows[..done.rank])?, sorted(&done.rows[done.rank..])?);
        let (cols, other_cols) =
            (sorted(&done.cols[..done.rank])?, sorted(&done.cols[done.rank..])?);
        let whole = other_rows.is_empty() && other_cols.is_empty();
        let square = Square {
            a: if whole { a.clone() } else { a.submatrix(&rows, &cols, cx)? },
            determinant: done.minor(),
            inverse: Inverse { prime, cells: done.into_inverse() },
            minor: None,
        };
        Ok(Self { rows, cols, other_rows, other_cols, square })
    }

    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    /// The columns that could hold a pivot after all, were the prime unlucky.
    pub fn doubtful_cols(&self) -> &[usize] {
        let end = if self.other_rows.is_empty() {
            self.cols.last().map_or(0, |&last| last)
        } else {
            usize::MAX
        };
        &self.other_cols[..self.other_cols.partition_point(|&col| col < end)]
    }
}

impl<'a> Square<'a> {
    pub fn size(&self) -> usize {
        self.a.rows()
    }

    pub fn transpose(&self, cx: &Context<'_>) -> Result<Square<'a>> {
        let inverse = Inverse {
            prime: self.inverse.prime,
            cells: self.inverse.cells.copy(cx)?.transpose(cx)?,
        };
        Ok(Square { a: self.a.transpose(cx)?, inverse, minor: self.minor.clone(), ..*self })
    }

    /// det A / `order`, modulo the prime, for a divisor of the determinant.
    pub fn cofactor(&self, order: &rug::Integer) -> f64 {
        let p = self.inverse.prime;
        p.reduce(
            self.determinant * p.invert(p.residue(order)).expect("the prime does not divide det A"),
        )
    }
}
