//! The routes to the product of two matrices.
