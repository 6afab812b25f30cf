//! Strategies for matrices that are mostly zeros, in either storage.
//!
//! All of them are exact: they are made of unimodular operations on rows and columns, in integers
//! that grow as they must. What stays dense goes to the planner as a smaller problem. One that
//! takes `most_core` declines if that is larger.

pub mod arithmetic;
mod blocks;
mod chain;
mod cokernel;
mod convert;
mod coordinates;
pub mod copies;
mod echelon;
mod elimination;
mod hermite;
pub mod homology;
mod invariants;
mod kernel;
mod markowitz;
mod null_space;
mod number;
mod panel;
mod peeling;
mod pending;
mod reduce;
mod route;
mod rows;
mod sampling;
mod smith_transforms;
mod steps;
mod survey;
mod triangle;
pub mod zero_lines;

pub use cokernel::cokernel;
pub use convert::is_mostly_zeros;
pub use elimination::MostCore;
pub use hermite::{hermite, hermite_diagonal, pivots, saturation, transform};
pub use invariants::{determinant, invariant_factors, rank};
pub use kernel::{kernel, solve};
pub use smith_transforms::smith_transforms;
