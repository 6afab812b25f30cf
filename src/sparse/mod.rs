//! Strategies for matrices that are mostly zeros, in either storage, over Z and modulo N.
//!
//! All of them are exact: they are made of invertible operations on rows and columns, in integers
//! that grow as they must. There are two eliminations, each written once for every [`Ring`]:
//! [`elimination`] chooses its pivots freely, and [`sweep`] takes them in the order of the columns.
//! What stays dense goes to the planner as a smaller problem, or modulo N to the dense Howell code.
//! A strategy that takes `most_core` declines if that part is larger.

pub mod arithmetic;
mod blocks;
mod cokernel;
mod convert;
mod coordinates;
pub mod copies;
mod elimination;
mod from_null_space;
mod hermite;
pub mod homology;
mod invariants;
mod kernel;
mod lanes;
mod markowitz;
mod modular;
mod null_space;
mod origin;
mod panel;
mod peeling;
mod pending;
mod reduce;
mod replay;
mod ring;
mod rows;
mod sampling;
mod smith_transforms;
mod state;
mod steps;
mod sums;
mod survey;
mod sweep;
pub mod system;
pub mod zero_lines;

pub use cokernel::cokernel;
pub use convert::is_mostly_zeros;
pub use elimination::MostCore;
pub use hermite::{hermite, hermite_diagonal, howell_form, pivots, saturation, transform};
pub use invariants::{determinant, factors_in, full_rank, invariant_factors, rank};
pub use kernel::{kernel, solve};
pub use ring::Ring;
pub use smith_transforms::smith_transforms;
