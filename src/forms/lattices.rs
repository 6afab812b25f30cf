//! Arithmetic on row lattices.
