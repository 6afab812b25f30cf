//! Products and substitutions that take the nonzero entries alone.
