//! Elimination over the integers. Each strategy is exact, and finishes or declines.

mod adjugate;
mod bareiss;
mod big_row;
mod budget;
mod diagonal_product;
mod insertion;
mod last_minors;
pub mod minors;
pub mod pooled;
mod residues;
mod smith;
mod stack;
#[cfg(test)]
mod tests;
mod triangular;
mod two_words;
mod word;
pub mod word_minors;
mod word_row;
mod word_span;

pub use adjugate::adjugate;
pub use bareiss::determinant;
pub use big_row::in_integers;
pub use budget::{COPY_WORK, Limit, general_work, non_pivot_work};
pub use diagonal_product::diagonal_product;
pub use insertion::Schedule;
pub use last_minors::modulo_last_minors;
pub use smith::smith_transforms;
pub use stack::{STACK_COLS, on_the_stack};
pub use triangular::Triangular;
pub use two_words::{TWO_WORDS_ORDER, determinant_in_two_words};
pub use word_row::in_words;
pub use word_span::word_span;

/// The Hermite form by insertion in GMP integers, for tests to compare with.
#[cfg(test)]
pub fn plain(
    a: crate::matrix::dense::DenseView,
    cx: &crate::runtime::context::Context,
) -> crate::runtime::error::Result<crate::matrix::echelon::Echelon> {
    insertion::insert::<big_row::BigRow>(a, &Schedule::new(a, cx)?, Limit::NONE, cx)
        .1
        .map_err(|stop| panic!("{stop:?}"))
}
