//! Elimination over the integers, for tiny and structured matrices.
