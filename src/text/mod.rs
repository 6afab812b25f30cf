//! Matrices as text.
