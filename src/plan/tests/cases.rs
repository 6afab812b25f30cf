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
    pub moduli: Vec<Integer>,
    /// Whether the optional parts of the answer are wanted.
    pub with_extras: bool,
}

impl Case {
    /// A is stored densely. The round decides on the optional parts.
    pub fn new(a: Grid<Integer>, round: usize, samples: &Samples) -> Self {
        let mut b = times(&samples.dense(1 + samples.below(3), a.rows(), 3), &a);
        b.cells_mut().iter_mut().take(samples.below(2)).for_each(|x| *x += 1);
        let modulus = samples.entry([2, 11, 40, 64, 90][samples.below(5)]).abs() + 1u32;
        Self { a: a.into(), b, moduli: vec![modulus], with_extras: round % 5 < 3 }
    }

    pub fn stored_sparse_if(self, is_sparse: bool, cx: &Context<'_>) -> Self {
        if is_sparse { Self { a: self.a.into_sparse(cx).unwrap().into(), ..self } } else { self }
    }

    /// The right side of a product is its second factor, for which Bᵀ has the shape.
    pub fn input<'a, T>(&'a self, table: &Table<T>, cx: &'a Context<'a>) -> Result<Input<'a>> {
        let mut input = Planner::new(cx).input(self.a.view())?;
        let b =
            if table.operation == "product" { self.b.view().transposed() } else { self.b.view() };
        (input.right_side, input.moduli) = (Some(b.into()), &self.moduli);
        [input.with_transform, input.with_inverses, input.with_all_rows] = [self.with_extras; 3];
        Ok(input)
    }
}
