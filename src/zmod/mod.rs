//! Linear algebra modulo an integer, which need not be prime or small.

mod big;
mod double;
mod eliminate;
mod gcd;
pub mod howell;
mod primes;
mod residue_system;
mod ring;
pub mod small_rank;
#[cfg(test)]
mod tests;
mod vector;
mod words;

pub use big::BigModulus;
pub use eliminate::{Goal, eliminate};
pub use gcd::gcd_combination;
pub use primes::{
    PRIME_BITS, Primes, coprime_factors, coprime_part, pack_doubles, short_multiple,
    small_prime_powers,
};
pub use residue_system::{Conversion, ResidueSystem};
pub(crate) use ring::with_ring;
pub use ring::{Ring, Width, Window, entry_time};
pub use vector::{Entries, Vector, as_double};
pub use words::gcd::gcd_modulo;
pub use words::{Divisor, WordModulus};
