//! Answers over the rationals.
