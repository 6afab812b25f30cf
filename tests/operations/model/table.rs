//! The tests' own matrix, so that no expected value passes through the library's code.

use hnf::{Integer, Matrix};
use std::fmt;
use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    pub width: usize,
    pub rows: Vec<Vec<Integer>>,
}

impl Table {
    pub fn from_fn<T: Into<Integer>>(
        height: usize,
        width: usize,
        mut entry: impl FnMut(usize, usize) -> T,
    ) -> Self {
        let rows = (0..height).map(|i| (0..width).map(|j| entry(i, j).into()).collect());
        Self { width, rows: rows.collect() }
    }

    pub fn zeros(height: usize, width: usize) -> Self {
        Self::from_fn(height, width, |_, _| 0)
    }

    pub fn identity(n: usize) -> Self {
        Self::from_fn(n, n, |i, j| i == j)
    }

    /// `entries` down the diagonal, and zeros elsewhere.
    pub fn diagonal(height: usize, width: usize, entries: &[Integer]) -> Self {
        Self::from_fn(height, width, |i, j| {
            entries.get(i).filter(|_| i == j).cloned().unwrap_or_default()
        })
    }

    /// Reads rows separated by semicolons: `"1 2; 3 4"`.
    pub fn parse(text: &str) -> Self {
        let rows: Vec<_> = text.split(';').map(integers).collect();
        Self { width: rows[0].len(), rows }
    }

    /// Reads the next matrix in the plain format from a stream of words.
    pub fn read<'a>(words: &mut impl Iterator<Item = &'a str>) -> Self {
        let mut next = || words.next().expect("the text ends inside a matrix");
        let [height, width] = [next(), next()].map(|word| word.parse().expect("a size"));
        Self::from_fn(height, width, |_, _| next().parse::<Integer>().expect("an integer"))
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn transposed(&self) -> Self {
        Self::from_fn(self.width, self.height(), |i, j| &self.rows[j][i])
    }

    /// Rows and columns both reversed.
    pub fn flipped(&self) -> Self {
        let (m, n) = (self.height(), self.width);
        Self::from_fn(m, n, |i, j| &self.rows[m - 1 - i][n - 1 - j])
    }

    pub fn above(&self, other: &Self) -> Self {
        assert_eq!(self.width, other.width);
        Self { width: self.width, rows: [&self.rows[..], &other.rows].concat() }
    }

    pub fn beside(&self, other: &Self) -> Self {
        assert_eq!(self.height(), other.height());
        let rows = self.rows.iter().zip(&other.rows).map(|(x, y)| [&x[..], y].concat());
        Self { width: self.width + other.width, rows: rows.collect() }
    }

    pub fn block(&self, rows: Range<usize>, cols: Range<usize>) -> Self {
        Self::from_fn(rows.len(), cols.len(), |i, j| &self.rows[rows.start + i][cols.start + j])
    }

    pub fn map(&self, mut f: impl FnMut(&Integer) -> Integer) -> Self {
        Self::from_fn(self.height(), self.width, |i, j| f(&self.rows[i][j]))
    }

    pub fn times(&self, other: &Self) -> Self {
        assert_eq!(self.width, other.height(), "the shapes of a product do not fit");
        let mut product = Self::zeros(self.height(), other.width);
        for (sum, row) in product.rows.iter_mut().zip(&self.rows) {
            row.iter().zip(&other.rows).for_each(|(x, y)| add_multiple(sum, x, y));
        }
        product
    }

    pub fn without_zero_rows(&self) -> Self {
        let rows = self.rows.iter().filter(|row| pivot(row).is_some());
        Self { width: self.width, rows: rows.cloned().collect() }
    }

    pub fn main_diagonal(&self) -> Vec<Integer> {
        (0..self.height().min(self.width)).map(|i| self.rows[i][i].clone()).collect()
    }

    /// The length of the longest entry.
    pub fn bits(&self) -> u32 {
        self.rows.iter().flatten().map(Integer::significant_bits).max().unwrap_or(0)
    }

    pub fn to_matrix(&self) -> Matrix {
        Matrix::from_entries(self.height(), self.width, self.rows.concat()).unwrap()
    }
}

impl From<Matrix> for Table {
    fn from(a: Matrix) -> Self {
        let (height, width) = (a.rows(), a.cols());
        let mut entries = a.into_entries().into_iter();
        Self::from_fn(height, width, |_, _| entries.next().unwrap())
    }
}

/// The plain format.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} {}", self.height(), self.width)?;
        for row in &self.rows {
            for (j, x) in row.iter().enumerate() {
                write!(f, "{}{x}", if j == 0 { "" } else { " " })?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

pub fn integers(text: &str) -> Vec<Integer> {
    text.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

/// The place of the first nonzero entry.
pub fn pivot(row: &[Integer]) -> Option<usize> {
    row.iter().position(|x| *x != 0)
}

/// row += factor · other.
pub fn add_multiple(row: &mut [Integer], factor: &Integer, other: &[Integer]) {
    if *factor != 0 {
        row.iter_mut().zip(other).for_each(|(x, y)| *x += factor * y);
    }
}

/// Asserts equality, and names the first entry that differs, as the matrices may be large.
#[track_caller]
pub fn same(what: &str, got: impl Into<Table>, want: &Table) {
    let got = got.into();
    assert_eq!((got.height(), got.width), (want.height(), want.width), "the shape of {what}");
    for (i, (got, want)) in got.rows.iter().zip(&want.rows).enumerate() {
        for (j, (got, want)) in got.iter().zip(want).enumerate() {
            assert!(got == want, "{what} has {got} at ({i}, {j}), but should have {want}");
        }
    }
}
