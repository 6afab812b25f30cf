//! The nonzero entries of a matrix by rows, and a sum of multiples of such rows.

use crate::integer::Int;
use crate::matrix::sparse::Sparse;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::sparse::pending::Pending;

/// A column and its entry.
pub type Term = (usize, Int);

/// Row i is `terms[starts[i]..starts[i + 1]]`, in any order.
pub struct Lines {
    starts: Buffer<usize>,
    terms: Buffer<Term>,
}

impl Lines {
    pub fn new(a: MatrixView<'_>, cx: &Context<'_>) -> Result<Self> {
        let mut starts = cx.zeroed::<usize>(a.rows().saturating_add(1))?;
        a.nonzeros().for_each(|(i, ..)| starts[i + 1] += 1);
        // Until all are placed, `starts[i + 1]` is the next place in row i.
        let count = starts.iter_mut().fold(0, |sum, start| sum + std::mem::replace(start, sum));
        let mut terms = cx.collect((0..count).map(|_| Term::default()))?;
        a.nonzeros().try_for_each(|(i, j, x)| {
            terms[starts[i + 1]] = (j, Int::new(x, cx)?);
            starts[i + 1] += 1;
            cx.spend(4)
        })?;
        Ok(Self { starts, terms })
    }

    pub fn row(&self, i: usize) -> &[Term] {
        &self.terms[self.starts[i]..self.starts[i + 1]]
    }
}

/// A row that is summed up, and then emptied from left to right. Its cells keep their limbs.
pub struct Sum {
    cells: Buffer<Int>,
    touched: Pending,
}

impl Sum {
    pub fn new(cols: usize, cx: &Context<'_>) -> Result<Self> {
        let cells = cx.collect((0..cols).map(|_| Int::ZERO))?;
        Ok(Self { cells, touched: Pending::new(cols, cx)? })
    }

    /// Adds `factor` times a row.
    pub fn add(&mut self, factor: &Int, row: &[Term], cx: &Context<'_>) -> Result<()> {
        for (j, x) in row {
            self.cells[*j].add_product(factor, x, cx)?;
            self.touched.insert(*j);
        }
        cx.spend(2 * row.len())
    }

    /// The first entry that has been added to, and its column, where none lies before `from`. The
    /// caller must leave it zero.
    pub fn next(&mut self, from: usize) -> Option<(usize, &mut Int)> {
        self.touched.pop_from(from).map(|j| (j, &mut self.cells[j]))
    }
}

/// Puts x in column j of the row that `to` is building, and leaves zero behind.
pub fn move_into(to: &mut Sparse, j: usize, x: &mut Int, cx: &Context<'_>) -> Result<()> {
    let _copy = cx.claim(x.gmp_bytes())?;
    to.push(j, x.to_integer(), cx)?;
    x.set_word(0);
    Ok(())
}
