//! Strategies that only pose other problems: they take out structure, or restate the question.

pub mod augmented;
pub mod blocks;
pub mod content;
pub mod inverses;
pub mod leading_columns;
pub mod modulus;
pub mod short_basis;
pub mod unit_rows;
