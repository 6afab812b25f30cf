//! Homology of a chain complex, with its cycles.
