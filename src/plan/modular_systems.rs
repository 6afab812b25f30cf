//! The routes to ranks, invariant factors and solutions modulo a number.
