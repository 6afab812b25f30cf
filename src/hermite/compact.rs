//! The compact representation of section 3.3: a matrix reduced modulo the columns of a Smith form.
//!
//! It holds M, and the transpose of the multiplier Ū, in O(n log det S) bits.

use crate::group::Group;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::zmod::Vector;
use rug::Integer;

pub struct Compact {
    pub length: usize,
    /// Each modulus is above 1, and a multiple of the next.
    pub columns: Vec<Vector>,
}

impl Compact {
    pub fn new(massager: Group, cx: &Context<'_>) -> Result<Self> {
        Ok(Self { length: massager.size(), columns: massager.into_columns(cx)? })
    }

    pub fn copy(&self, cx: &Context<'_>) -> Result<Self> {
        let columns = cx.try_list(self.columns.iter().map(|column| column.copy(cx)))?;
        Ok(Self { length: self.length, columns })
    }

    pub fn row(&self, i: usize) -> Vec<Integer> {
        self.columns.iter().map(|column| column.get(i)).collect()
    }

    pub fn set_row(&mut self, i: usize, row: impl IntoIterator<Item = Integer>) {
        self.columns.iter_mut().zip(row).for_each(|(column, x)| column.set(i, x));
    }

    /// Adds the outer product u·m to the first rows. Reducing u down the chain of moduli keeps each
    /// product as short as its own modulus.
    pub fn add_outer_product(&mut self, u: &Vector, m: &[Integer], cx: &Context<'_>) -> Result<()> {
        let mut reduced: Option<Vector> = None;
        for (column, factor) in self.columns.iter_mut().zip(m).filter(|(_, factor)| **factor != 0) {
            let last = reduced.as_ref().unwrap_or(u);
            if last.modulus() != column.modulus() {
                reduced = Some(last.reduced(u.len(), column.modulus(), cx)?);
            }
            column.add_multiple(factor, reduced.as_ref().unwrap_or(u), cx)?;
        }
        cx.poll()
    }

    /// M ← colmod(Hⱼ·M, S), where Hⱼ is the identity but for this column of a Hermite form.
    pub fn apply(&mut self, column: &Vector, cx: &Context<'_>) -> Result<()> {
        let row = self.row(column.len());
        self.add_outer_product(column, &row, cx)?;
        self.set_row(column.len(), row.into_iter().map(|x| x * column.modulus()));
        Ok(())
    }
}
