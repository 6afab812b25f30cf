//! The homology of a chain complex.
