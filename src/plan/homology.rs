//! The route to the homology of a chain complex.
