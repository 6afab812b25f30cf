//! p-adic lifting: rational solutions of linear systems, and high-order residues.

mod approximants;
mod block;
mod long_base;
mod radix;
mod reconstruct;
mod residue;
mod skewed;
mod solve;
mod system;
#[cfg(test)]
mod tests;

pub use block::{BlockSolution, solve_block};
pub use residue::HighOrderResidue;
pub use solve::{Solution, solve};
pub use system::{Inverse, Sides, System};
