//! The planner: it looks at the input, and runs strategies. Nothing else reads the option
//! `algorithm`.
//!
//! Each operation has a table, whose rows are tried in order until one does not decline. When a
//! strategy poses a smaller problem, the planner solves that by the same tables, and hands it back.

mod cokernel;
mod conditions;
mod cost;
mod determinant;
mod features;
mod handover;
mod hermite;
mod homology;
mod kernel;
mod lattices;
mod lll;
mod modular_systems;
mod modulo;
mod orders;
mod product;
mod rank;
mod rational;
mod short;
mod smith;
mod smith_transforms;
mod solve;
mod table;
#[cfg(test)]
mod tests;
mod transform;
mod tuning;

use crate::massager::complement::Complement;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::{Algorithm, Options};
use crate::strategy::{Answer, Problem};
use table::Kinds;

#[derive(Clone, Copy)]
pub struct Planner<'a> {
    cx: &'a Context<'a>,
    /// The rows that may run.
    kinds: Kinds,
    /// The number of reductions that led to the present problem.
    depth: u32,
    /// Whether the route may follow the memory limit.
    heeds_memory: bool,
    /// The core of a sparse elimination that led to the present problem.
    core: Option<&'a Complement>,
}

impl<'a> Planner<'a> {
    #[inline]
    pub fn new(cx: &'a Context<'a>) -> Self {
        Self { cx, kinds: Kinds::of(cx.algorithm()), depth: 0, heeds_memory: true, core: None }
    }

    /// For answers that are not unique: the route is the same under any memory limit.
    pub fn for_any_memory(self) -> Self {
        Self { heeds_memory: false, ..self }
    }

    /// For answers that are not unique: a fixed seed and algorithm make them the same on every run.
    pub fn repeatable(options: &Options) -> Options {
        Options { seed: Some(0), algorithm: Algorithm::Automatic, ..options.clone() }
    }

    /// The answer to a problem that a strategy has posed, with its matrices dense.
    fn answer(self, problem: Problem<'_>, a: MatrixView<'_>) -> Result<Answer> {
        let cx = self.cx;
        Ok(match problem {
            Problem::Hermite => Box::new(self.hermite(a)?.into_dense(cx)?),
            Problem::DirectHermite => Box::new(self.direct_hermite(a)?),
            Problem::Transform => Box::new(self.transform(a)?.into_dense(cx)?),
            Problem::DirectTransform => Box::new(self.direct_transform(a)?),
            Problem::Pivots => Box::new(self.pivots(a)?),
            Problem::Rank => Box::new(self.rank(a)?),
            Problem::Determinant => Box::new(self.determinant(a)?),
            Problem::InvariantFactors => Box::new(self.invariant_factors(a)?),
            Problem::Cokernel => Box::new(self.cokernel(a)?.into_dense(cx)?),
            Problem::SmithTransforms { inverses } => {
                Box::new(self.smith_transforms(a, inverses)?.into_dense(cx)?)
            }
            Problem::Lll { with_transform } => {
                Box::new(self.lll(a, with_transform)?.into_dense(cx)?)
            }
            Problem::Kernel => Box::new(self.kernel(a)?.into_grid(cx)?),
            Problem::Saturation => Box::new(self.saturation(a)?.into_grid(cx)?),
            Problem::Solve { right_side } => {
                let solution = self.solve(a, right_side.view().into())?;
                Box::new(solution.map(|x| x.into_grid(cx)).transpose()?)
            }
            Problem::HermiteModulo { modulus } => {
                Box::new(self.hermite_modulo(a, &modulus)?.into_grid(cx)?)
            }
        })
    }
}
