//! Smith forms by Hermite forms of rows and of columns in turn, from a first form that is cheap.

mod alternation;
mod factors;
mod shifts;
mod transforms;

pub use factors::invariant_factors;
pub use transforms::transforms;
