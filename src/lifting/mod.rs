//! p-adic lifting: rational solutions of linear systems, and high-order residues.

mod radix;
mod reconstruct;
mod residue;
mod solve;
mod system;
#[cfg(test)]
mod tests;

pub use residue::HighOrderResidue;
pub use solve::{Solution, solve};
pub use system::{Inverse, System};
