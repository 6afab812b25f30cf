//! The order in which a sparse elimination takes its pivots, on the way to a canonical result.

pub use crate::sparse::{hermite, hermite_diagonal, kernel, pivots, saturation, solve, transform};
