//! Remainders modulo a lattice, and the intersection of two.
