//! Every operation on a dense matrix of any shape and rank, on top of the Smith massager.

pub mod cokernel;
mod cyclic_part;
mod determinant;
mod full_rank;
mod invariant_factors;
mod long_terms;
mod multimodular;
mod multiplier;
mod outer_product;
mod product;
mod rank_certificate;
mod rank_profile;
mod rational;
mod relations;
mod row_lattice;
mod saturation;
mod short_relations;
mod short_solution;
mod smith_transforms;
mod solutions;
mod staircase;
#[cfg(test)]
mod tests;
mod traced;

pub use determinant::determinant;
pub use full_rank::{has_full_rank, rank_by_primes};
pub use invariant_factors::invariant_factors;
pub use multimodular::multimodular_determinant;
pub use product::{product_in_doubles, residue_product};
pub use rank_profile::pivots;
pub use rational::{Combinations, Expressed, express, first_failure};
pub use relations::{left_kernel, solve, transform};
pub use row_lattice::{group_of_columns, hermite};
pub use saturation::saturation;
pub use short_relations::has_short_relations;
pub use short_solution::short_solution;
pub use smith_transforms::smith_transforms;
pub use staircase::rank_by_staircase;
pub use traced::Traced;
