//! p-adic lifting: rational solutions of linear systems, and high-order residues.

mod approximants;
mod dixon;
mod high_order;
mod integral;
mod inverse;
mod long_base;
mod matrix_denominator;
mod one_prime;
mod radix;
mod rational;
mod reconstruct;
#[cfg(test)]
mod tests;
mod unbalanced;

pub use dixon::{Sides, System};
pub use high_order::HighOrderResidue;
pub use integral::{add_integral_solution, solve_integral};
pub use inverse::Inverse;
pub use matrix_denominator::{BlockSolution, solve_block};
pub use rational::{Solution, guess_denominator, solve};
