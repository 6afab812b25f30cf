//! Why a call gave no result.

use std::cell::Cell;
use std::fmt;

/// The result of every fallible function here.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The shapes of the arguments do not fit the operation or each other.
    #[error("{0}")]
    Shape(String),
    /// An argument is outside its range, such as a modulus below 1.
    #[error("{0}")]
    InvalidArgument(String),
    /// The operation is defined for nonsingular matrices alone.
    #[error("the matrix is singular, and this operation needs a nonsingular one")]
    Singular,
    /// The linear system has no solution in integers. The solvers whose names end in `_explained`
    /// go on to find out why, and give [`Error::Unsolvable`] instead.
    #[error("the system has no integer solution")]
    NoSolution,
    /// A right side of a linear system has no solution of the kind that was asked for.
    #[error("the system has {obstruction}, for right side {} (counted from 1)", right_side + 1)]
    Unsolvable {
        /// The first such right side, counted from 0: a row of B in X·A = B, a column in A·X = B.
        right_side: usize,
        /// Why it has none.
        obstruction: Obstruction,
    },
    /// The product of two successive boundary maps is not zero.
    #[error(
        "the maps do not form a complex: row {} of map {} (both counted from 1) is not a cycle of \
         the map below it; each row must be the boundary of one cell, with its signs",
        row + 1,
        map + 1
    )]
    NotAComplex {
        /// The upper of the two maps, counted from 0 at the lowest.
        map: usize,
        /// Its first row whose product with the map below is not zero, counted from 0.
        row: usize,
    },
    /// A Gram matrix differs from its transpose.
    #[error(
        "the Gram matrix is not symmetric: the entry in row {} and column {} (counted from 1) \
         differs from its mirror image",
        row + 1,
        col + 1
    )]
    NotSymmetric {
        /// The row of an entry that differs from its mirror image, counted from 0.
        row: usize,
        /// Its column, counted from 0.
        col: usize,
    },
    /// A Gram matrix gives some vector a negative square length.
    #[error("the Gram matrix is not positive semidefinite, so it is that of no lattice")]
    NotSemidefinite,
    /// The number of entries, or their size in bytes, overflows the address space.
    #[error("a {rows} x {cols} matrix is too large to address")]
    TooLarge {
        /// The rows asked for.
        rows: usize,
        /// The columns asked for.
        cols: usize,
    },
    /// The job was refused because it would pass the memory limit.
    #[error("{}", Shortage { needed: *needed, limit: *limit })]
    MemoryLimit {
        /// The estimated need, in bytes, at the step that was refused.
        needed: u64,
        /// The limit in force, in bytes.
        limit: u64,
    },
    /// The progress callback asked to stop.
    #[error("the call was cancelled")]
    Cancelled,
    /// Text could not be read as a matrix.
    #[error("line {line}, column {column}: {cause}")]
    Parse {
        /// The line, counted from 1.
        line: usize,
        /// The character in the line, counted from 1.
        column: usize,
        /// What is wrong there, and what to do.
        cause: String,
    },
    /// A file could not be read or written.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

/// Why a right side has no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Obstruction {
    /// It has no rational solution.
    #[error("no integer solution and no rational solution")]
    Inconsistent,
    /// It has rational solutions, and none of them is integral.
    #[error("no integer solution but a rational one")]
    Fractional,
    /// It has no solution for the moduli that were given.
    #[error("no solution for these moduli")]
    Modular,
}

/// A size in memory, shown as in `3.4 GiB`.
pub struct Bytes(pub u64);

impl fmt::Display for Bytes {
    /// In integers alone, since the host may trap inexact results.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let power = (self.0.max(1).ilog2() / 10) as usize;
        if power == 0 {
            return write!(f, "{} byte{}", self.0, if self.0 == 1 { "" } else { "s" });
        }
        let tenths = ((u128::from(self.0) * 20) >> (10 * power)).div_ceil(2);
        let unit = ["KiB", "MiB", "GiB", "TiB", "PiB", "EiB"][power - 1];
        write!(f, "{}.{} {unit}", tenths / 10, tenths % 10)
    }
}

/// How far a sparse elimination has come.
#[derive(Clone, Copy, Debug)]
pub struct Fill {
    pub pivots: usize,
    /// The rows, columns and nonzero entries that are left.
    pub rows: usize,
    pub cols: usize,
    pub entries: usize,
}

#[derive(Clone, Copy, PartialEq)]
struct Shortage {
    needed: u64,
    limit: u64,
}

thread_local! {
    /// The state of the elimination that last ran out of memory. It is kept here because programs
    /// match on the two fields of `MemoryLimit`, which can therefore have no third.
    static LAST_FILL: Cell<Option<(Shortage, Fill)>> = const { Cell::new(None) };
}

impl Error {
    /// If this is a lack of memory, has its message say how far the elimination came.
    pub(crate) fn after(self, fill: Fill) -> Self {
        if let Self::MemoryLimit { needed, limit } = self {
            LAST_FILL.set(Some((Shortage { needed, limit }, fill)));
        }
        self
    }
}

impl fmt::Display for Shortage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [needed, limit] = [self.needed, self.limit].map(|bytes| Bytes(bytes).to_string());
        let about = if needed == limit { "more than" } else { "about" };
        write!(f, "the job needs {about} {needed} of memory, but the limit is {limit}")?;
        match LAST_FILL.get() {
            Some((shortage, Fill { pivots, rows, cols, entries })) if shortage == *self => write!(
                f,
                "; the elimination had found {pivots} pivots, and left {rows} x {cols} with \
                 {entries} nonzero entries"
            ),
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_rounded_to_a_tenth_of_their_unit() {
        let shown = [0, 1, 1023, 1024, 3_650_722_202, u64::MAX].map(|n| Bytes(n).to_string());
        assert_eq!(shown, ["0 bytes", "1 byte", "1023 bytes", "1.0 KiB", "3.4 GiB", "16.0 EiB"]);
    }

    #[test]
    fn only_the_error_of_an_elimination_says_how_far_it_came() {
        let fill = Fill { pivots: 7, rows: 3, cols: 4, entries: 9 };
        let error = Error::MemoryLimit { needed: 4096, limit: 2048 }.after(fill);
        assert!(error.to_string().ends_with("7 pivots, and left 3 x 4 with 9 nonzero entries"));
        let other = Error::MemoryLimit { needed: 8192, limit: 2048 };
        assert!(other.to_string().ends_with("the limit is 2.0 KiB"));
    }
}
