//! What homology takes from the sparse elimination: pairs of cells that cancel, and a small
//! presentation of a cokernel.

mod pairs;
mod presentation;

pub use pairs::Pairs;
pub use presentation::presentation;
