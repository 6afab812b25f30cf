//! The stages of an elimination that are particular to Z/N, where no entry swells and any core has
//! a Howell basis.

pub mod blocks;
pub mod kernel;
pub mod sampling;
