//! Ranks, invariant factors and solutions modulo an integer.
