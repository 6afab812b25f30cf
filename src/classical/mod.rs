//! Elimination over the integers. Each strategy is exact, and finishes or declines.
//!
//! Nothing predicts how far the entries will swell. So elimination is simply tried, under a [`Limit`]
//! on its work that the planner takes from the cost of the general path.

pub mod adjugate;
pub mod bareiss;
mod budget;
pub mod diagonal_product;
mod form;
pub mod insertion;
mod int_row;
pub mod last_minors;
mod minor_rows;
pub mod minors;
pub mod one_column;
mod schedule;
pub mod smith;
pub mod stack;
mod stack_form;
#[cfg(test)]
mod tests;
pub mod triangular;
mod word_row;
mod word_span;

pub use budget::Limit;
#[cfg(test)]
pub use tests::plain;
pub use word_span::word_span;
