//! Problems that can be put to any table.

use crate::matrix::grid::Grid;
use crate::matrix::samples::Samples;
use crate::matrix::stored::Stored;
use crate::matrix::testing::times;
use crate::plan::Planner;
use crate::plan::features::Input;
use crate::plan::table::Table;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use rug::Integer;

/// Turns any matrix into one that a table takes.
pub type Shape = fn(Grid<Integer>) -> Grid<Integer>;

pub fn as_it_is(a: Grid<Integer>) -> Grid<Integer> {
    a
}

/// The matrix or its transpose, with no more columns than rows.
pub fn tall(a: Grid<Integer>) -> Grid<Integer> {
    if a.rows() < a.cols() { a.transposed() } else { a }
}

/// The largest square in the top left corner.
pub fn square(mut a: Grid<Integer>) -> Grid<Integer> {
    let n = a.rows().min(a.cols());
    Grid::from_fn(n, n, |i, j| std::mem::take(&mut a[(i, j)]))
}

/// A matrix A, with all else that a table may ask for.
pub struct Case {
    pub a: Stored,
    /// The B of X·A = B. Half of the time there is a solution by construction.
    pub b: Grid<Integer>,
    /// One modulus, or one for each column.
    pub moduli: Vec<Integer>,
    /// Whether the optional parts of the answer are wanted.
    pub with_extras: bool,
}

impl Case {
    /// A is stored densely. The round decides on the optional parts, and on the number of moduli.
    pub fn new(a: Grid<Integer>, round: usize, samples: &Samples) -> Self {
        let sides = if (24..=48).contains(&a.rows()) { a.rows() / 2 } else { 1 + samples.below(3) };
        let mut b = times(&samples.dense(sides, a.rows(), 3), &a);
        b.cells_mut().iter_mut().take(samples.below(2)).for_each(|x| *x += 1);
        let bits = [2, 11, 40, 64, 90][samples.below(5)];
        let count = if round % 4 == 2 && (2..=32).contains(&a.cols()) { a.cols() } else { 1 };
        let moduli = (0..count).map(|_| samples.entry(bits).abs() + 1u32).collect();
        Self { a: a.into(), b, moduli, with_extras: round % 5 < 3 }
    }

    pub fn stored_sparse_if(self, is_sparse: bool, cx: &Context<'_>) -> Self {
        if is_sparse { Self { a: self.a.into_sparse(cx).unwrap().into(), ..self } } else { self }
    }

    pub fn input<'a, T>(&'a self, table: &Table<T>, cx: &'a Context<'a>) -> Result<Input<'a>> {
        let mut input = Planner::new(cx).input(self.a.view())?;
        let takes_several = ["denominator", "solve modulo"].contains(&table.operation);
        input.moduli = if takes_several { &self.moduli } else { &self.moduli[..1] };
        input.right_side = Some(self.b.view().into());
        [input.with_transform, input.with_inverses] = [self.with_extras; 2];
        input.with_all_rows = self.with_extras || input.moduli.len() > 1;
        Ok(input)
    }
}
