//! Elimination on small matrices, in integers that never call the allocator.
//!
//! At a few limbs, allocation and the calls into GMP cost more than the arithmetic. Here an entry is
//! a word for as long as it can be, and then takes limbs from a pool. Each strategy gives `None` at
//! its work limit, or when a number outgrows the pool.

mod alternation;
mod bareiss;
mod division;
mod factors;
mod form;
mod lattice;
mod limbs;
mod number;
pub mod one_column;
mod pool;
mod shifts;
mod smith;
mod table;
#[cfg(test)]
mod tests;

pub use bareiss::{determinant, gcd_of_minors, rank};
pub use factors::{invariant_factors, of_diagonal};
pub use lattice::{hermite, hermite_modulo, kernel, saturation, solve, transform};
pub use smith::smith_transforms;
