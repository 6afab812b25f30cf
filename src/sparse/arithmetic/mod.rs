//! Products and substitutions that take the nonzero entries alone.
//!
//! Each row of a result is a sum of multiples of rows of one matrix. The cost
//! is one multiplication for each nonzero entry of those rows, in either storage.

mod lines;
mod product;
mod substitution;

pub use product::{product, product_count};
pub use substitution::{remainder, solve};
