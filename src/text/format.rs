//! The formats and their names.

use crate::runtime::error::{Error, Result};
use std::{fmt, str::FromStr};

/// A way to write a matrix as text.
///
/// What Octave saves, what R, Julia and Macaulay2 display, and the files of cdd and Normaliz are
/// read too. They are known by their content, and are not written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// `ROWS COLS`, then the entries: also 4ti2's format, and that of FLINT's `fmpz_mat_print`.
    /// A size line that could be a row ends in two spaces.
    #[default]
    Plain,
    /// One row a line, with spaces between entries and no size line.
    Rows,
    /// Comma-separated values. The reader also takes semicolons.
    Csv,
    /// Tab-separated values.
    Tsv,
    /// Matrix Market, written in its sparse coordinate form.
    MatrixMarket,
    /// Matrix Market, written in its dense array form.
    MatrixMarketArray,
    /// The sparse format of LinBox and SpaSM.
    Sms,
    /// `[[1 2]`, `[3 4]]`.
    Fplll,
    /// `[[1 2]`, `[3 4]`, `]`.
    Ntl,
    /// `[1, 2; 3, 4]`.
    Pari,
    /// `[ [ 1, 2 ], [ 3, 4 ] ]`.
    Gap,
    /// `matrix(ZZ, [[1, 2], [3, 4]])`.
    Sage,
    /// `{{1, 2}, {3, 4}}`.
    Mathematica,
    /// `[[1, 2], [3, 4]]`.
    Json,
    /// `np.array([[1, 2], [3, 4]])`.
    Numpy,
    /// LinBox's sparse rows: `2 2 S`, then for each row a count, and pairs of a column and a value.
    SparseRows,
    /// `Matrix([[1, 2], [3, 4]])`, or for a sparse matrix `Matrix(2, 2, {(1, 2) = 5})`.
    Maple,
    /// `matrix {{1, 2}, {3, 4}}`.
    Macaulay2,
    /// `ZZ[1 2; 3 4]`.
    Nemo,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Plain,
        Self::Rows,
        Self::Csv,
        Self::Tsv,
        Self::MatrixMarket,
        Self::MatrixMarketArray,
        Self::Sms,
        Self::Fplll,
        Self::Ntl,
        Self::Pari,
        Self::Gap,
        Self::Sage,
        Self::Mathematica,
        Self::Json,
        Self::Numpy,
        Self::SparseRows,
        Self::Maple,
        Self::Macaulay2,
        Self::Nemo,
    ];

    /// The name that `str::parse` and the command take.
    pub fn name(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Rows => "rows",
            Self::Csv => "csv",
            Self::Tsv => "tsv",
            Self::MatrixMarket => "mtx",
            Self::MatrixMarketArray => "mtx-array",
            Self::Sms => "sms",
            Self::Fplll => "fplll",
            Self::Ntl => "ntl",
            Self::Pari => "pari",
            Self::Gap => "gap",
            Self::Sage => "sage",
            Self::Mathematica => "mathematica",
            Self::Json => "json",
            Self::Numpy => "numpy",
            Self::SparseRows => "sparse-rows",
            Self::Maple => "maple",
            Self::Macaulay2 => "macaulay2",
            Self::Nemo => "nemo",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.iter().find(|format| format.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| {
            let names = Self::ALL.iter().map(|format| format.name()).collect::<Vec<_>>().join(", ");
            Error::InvalidArgument(format!("there is no format {name:?}; choose from {names}"))
        })
    }
}
