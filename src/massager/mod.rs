//! The search for a Smith massager of a nonsingular matrix, and its certificate.

mod assignment;
mod ball;
pub mod certificate;
mod cholesky;
pub mod complement;
pub mod deflate;
pub mod determinant_bound;
mod local;
pub mod profile;
pub mod projections;
pub mod search;
mod short_inverse;
mod sparse_bound;
mod sparse_gram;
