//! The operations: their arguments, conventions and results.

mod check;
mod cokernel;
mod convention;
mod determinant;
mod hermite;
mod homology;
mod kernel;
mod lattices;
mod lll;
mod modular_systems;
mod modulo;
mod rational;
mod smith;
mod smith_transforms;
mod solve;

pub use check::*;
pub use cokernel::{Cokernel, cokernel, cokernel_with_map};
pub use determinant::determinant;
pub use hermite::{hermite_diagonal, hermite_form, hermite_form_with_transform, pivots, rank};
pub use homology::*;
pub use kernel::{left_kernel, right_kernel, saturation};
pub use lattices::*;
pub use lll::*;
pub use modular_systems::*;
pub use modulo::{
    hermite_form_modulo, howell_form, left_kernel_modulo, minimal_denominator, right_kernel_modulo,
};
pub use rational::*;
pub use smith::{invariant_factors, smith_form, smith_massager};
pub use smith_transforms::{Inverses, SmithDecomposition, smith_form_with_transforms};
pub use solve::{solve_left, solve_left_explained, solve_right, solve_right_explained};
