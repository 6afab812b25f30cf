//! Which moduli to eliminate by, to get all of G at some primes, and what that costs.
//!
//! The choice affects the time alone: the kernel of A modulo anything is a subgroup of G.

use crate::integer::{IntegerMatrix, multiplication_time, sum_bits};
use crate::matrix::gmp::bits;
use crate::simd::DoubleModulus;
use crate::zmod::{Width, coprime_part, entry_time, pack_doubles, small_prime_powers};
use rug::Integer;

/// What is known about the part of G that is still missing.
#[derive(Clone, Copy)]
pub enum Missing<'a> {
    /// Its order is probably this.
    Order(&'a Integer),
    /// Its exponent probably divides this.
    Exponent(&'a Integer),
}

/// Coprime moduli for the missing part of a group whose known part has this exponent.
///
/// A modulus takes in the known exponent's share of its primes where that is cheap, so that the
/// kernel replaces the known part there and need not be merged with it.
pub fn moduli(missing: Missing<'_>, exponent: &Integer, size: usize) -> Vec<Integer> {
    let (Missing::Order(number) | Missing::Exponent(number)) = missing;
    let wanted = |part: &Integer| {
        let share = exponent.clone().div_exact(&coprime_part(exponent, part));
        if matches!(missing, Missing::Order(_)) { share * part } else { share }
    };
    let mut rest = number.clone();
    let limit = number
        .to_usize()
        .map_or(usize::MAX, usize::isqrt)
        .min((size * size / 16).clamp(32, 1 << 16));
    let mut moduli = Vec::new();
    for (p, power) in small_prime_powers(&mut rest, limit as u32 + 1) {
        // At a larger prime the rank is usually low, and merging is cheaper than a higher power.
        let merges = matches!(missing, Missing::Exponent(_)) && p > 32;
        let mut modulus = if merges { power.clone() } else { wanted(&power) };
        // A few projections often fall short of the exponent at the smallest primes.
        if matches!(missing, Missing::Exponent(_)) && p < 8 && modulus <= DoubleModulus::MAX / p {
            modulus *= p;
        }
        if modulus <= DoubleModulus::MAX {
            moduli.push(modulus);
        } else if power <= DoubleModulus::MAX {
            moduli.push(p.pow(DoubleModulus::MAX.ilog(p)).into());
        } else {
            rest *= power;
        }
    }
    let whole = wanted(&rest);
    let cheap = whole <= DoubleModulus::MAX
        || (rest > DoubleModulus::MAX && bits(&whole) <= 2 * bits(&rest));
    moduli.push(if cheap { whole } else { rest });
    pack_doubles(moduli)
}

/// About how many nanoseconds an elimination of a square matrix modulo this number takes.
pub fn elimination_time(a: &IntegerMatrix<'_>, modulus: &Integer) -> usize {
    let n = a.rows();
    let (digits, each) =
        (bits(modulus) / 22 + 1, multiplication_time(bits(modulus), bits(modulus)));
    match Width::of(modulus) {
        Width::Double(_) => prime_elimination_time(a),
        Width::Words(_) => {
            prime_elimination_time(a)
                + n * n * (n * digits * digits / 120 + 2 * entry_time(modulus))
        }
        Width::Big => (n * n).saturating_mul(
            n * each.min(digits * digits / 20 + 1) / 3 + (sum_bits(n) + 2) * (60 + 3 * each),
        ),
    }
}

pub fn prime_elimination_time(a: &IntegerMatrix<'_>) -> usize {
    let (n, reading) = (a.rows(), if a.small().is_some() { 3 } else { 15 + a.bits() / 64 });
    n * n * (n / 120 + reading) + 200 * n
}
