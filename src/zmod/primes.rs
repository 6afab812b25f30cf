//! Random primes for doubles, and the splitting of numbers without factoring them.

use crate::matrix::gmp::bits;
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::memory::Buffer;
use crate::simd::DoubleModulus;
use rug::Integer;

/// Every prime given out is above 2^`PRIME_BITS`.
pub const PRIME_BITS: usize = 23;
/// Primes below this leave room for 256 products between reductions.
const FAST_LIMIT: u64 = 11_863_279;
/// The primes drawn below `FAST_LIMIT`, where there are about 214 000, before larger ones are used.
const FAST_SUPPLY: usize = 100_000;
/// The primes drawn in all. There are about 1 500 000 up to the largest modulus.
const SUPPLY: usize = 1_400_000;

const EXHAUSTED: &str =
    "the entries are too long for the supply of primes; choose plain elimination";

/// Draws primes without repeating one.
#[derive(Default)]
pub struct Primes {
    /// Kept apart, so that a call with one prime allocates nothing.
    first: Option<u32>,
    /// In increasing order.
    others: Buffer<u32>,
}

impl Primes {
    pub fn after(prime: DoubleModulus) -> Self {
        Self { first: Some(prime.get()), others: Buffer::default() }
    }

    pub fn draw_many(&mut self, count: usize, cx: &Context<'_>) -> Result<Vec<DoubleModulus>> {
        cx.try_collect((0..count).map(|_| self.draw(cx))).map(Buffer::into_vec)
    }

    /// A new prime. They run out only for numbers of over 30 million bits.
    pub fn draw(&mut self, cx: &Context<'_>) -> Result<DoubleModulus> {
        cx.poll()?;
        let limit = match self.others.len() {
            ..FAST_SUPPLY => FAST_LIMIT,
            FAST_SUPPLY..SUPPLY => DoubleModulus::MAX.into(),
            _ => return Err(Error::InvalidArgument(EXHAUSTED.into())),
        };
        loop {
            let candidate =
                ((1 << PRIME_BITS) + cx.random() % (limit - (1 << PRIME_BITS))) as u32 | 1;
            let Err(place) = self.others.binary_search(&candidate) else { continue };
            if !is_prime(candidate) || self.first == Some(candidate) {
                continue;
            }
            if *self.first.get_or_insert(candidate) != candidate {
                self.others.push(candidate, cx)?;
                self.others[place..].rotate_right(1);
            }
            return Ok(DoubleModulus::new(candidate));
        }
    }

    /// The random word that makes [`Self::draw`] give this prime.
    #[cfg(test)]
    pub fn rigging(prime: u32) -> u64 {
        u64::from(prime) - (1 << PRIME_BITS)
    }
}

/// For odd n between 61 and 2³²: no composite there passes the strong test to bases 2, 7 and 61
/// (Jaeschke, 1993).
fn is_prime(n: u32) -> bool {
    if [3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].iter().any(|&p| n.is_multiple_of(p)) {
        return false;
    }
    let (n, twos) = (u64::from(n), (n - 1).trailing_zeros());
    let (odd, mut powers) = ((n - 1) >> twos, [1; 3]);
    for bit in (0..=odd.ilog2()).rev() {
        for (power, base) in powers.iter_mut().zip([2, 7, 61]) {
            *power = *power * *power % n;
            if odd >> bit & 1 == 1 {
                *power = *power * base % n;
            }
        }
    }
    let squares = |x| std::iter::successors(Some(x), |x| Some(x * x % n)).take(twos as usize);
    powers.into_iter().all(|x| x == 1 || squares(x).any(|square| square == n - 1))
}

/// The least common multiple, unless it is zero or over twice as long as the longest of its parts.
pub fn short_multiple<'a>(
    parts: impl Iterator<Item = &'a Integer> + Clone,
    cx: &Context,
) -> Result<Option<Integer>> {
    let most = 2 * parts.clone().map(bits).max().unwrap_or(0);
    let mut multiple = Integer::from(1);
    for part in parts {
        if !multiple.is_divisible(part) {
            multiple.lcm_mut(part);
        }
        if multiple == 0 || bits(&multiple) > most {
            return Ok(None);
        }
        cx.poll()?;
    }
    Ok(Some(multiple))
}

/// The largest divisor of `x` > 0 that is prime to `other`.
pub fn coprime_part(x: &Integer, other: &Integer) -> Integer {
    let (mut rest, mut shared) = (x.clone(), Integer::from(x.gcd_ref(other)));
    while shared != 1 {
        rest.div_exact_mut(&shared);
        shared.square_mut();
        shared.gcd_mut(&rest);
    }
    rest
}

/// Divides the primes below `limit`, and below 2¹⁶, out of `x` > 0, and gives each with its power.
pub fn small_prime_powers(x: &mut Integer, limit: u32) -> Vec<(u32, Integer)> {
    const MOST: usize = 1 << 16;
    let (limit, mut composite) = ((limit as usize).min(MOST), [0u8; MOST / 8]);
    let mut primes = (2..limit).filter(|&p| {
        let is_prime = composite[p / 8] >> (p % 8) & 1 == 0;
        if is_prime {
            (p * p..limit).step_by(p).for_each(|k| composite[k / 8] |= 1 << (k % 8));
        }
        is_prime
    });
    // One division of x serves as many primes as fit a word together.
    let (size, mut powers) = (32 / crate::integer::sum_bits(limit).max(1), Vec::new());
    let mut group = Vec::new();
    loop {
        group.extend(primes.by_ref().take(size).map(|p| p as u32));
        if group.is_empty() {
            return powers;
        }
        let residue = x.mod_u(group.iter().product());
        for p in group.drain(..).filter(|&p| residue.is_multiple_of(p)) {
            let exponent = x.remove_factor_mut(&p.into());
            powers.push((p, Integer::u_pow_u(p, exponent).into()));
        }
    }
}

/// Multiplies coprime numbers together as far as the products stay moduli for doubles.
pub fn pack_doubles(numbers: impl IntoIterator<Item = Integer>) -> Vec<Integer> {
    let mut products: Vec<Integer> = Vec::new();
    let mut numbers: Vec<_> = numbers.into_iter().filter(|number| *number != 1).collect();
    numbers.sort_unstable_by(|x, y| y.cmp(x));
    for number in numbers {
        let most = number.to_u32().map_or(0, |number| DoubleModulus::MAX / number);
        match products.iter_mut().find(|product| **product <= most) {
            Some(product) => *product *= number,
            None => products.push(number),
        }
    }
    products
}

/// Coprime factors of `x` ≥ 1, as many of them fit for doubles as a search finds that is cheap beside
/// work on `entries` numbers modulo x.
pub fn coprime_factors(x: &Integer, entries: usize) -> Vec<Integer> {
    let mut rest = x.clone();
    let limit = if rest <= DoubleModulus::MAX { 0 } else { entries.clamp(32, 2048) as u32 };
    let powers = small_prime_powers(&mut rest, limit);
    pack_doubles(powers.into_iter().map(|(_, power)| power).chain([rest]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primality_matches_trial_division() {
        // The last two are strong pseudoprimes to base 2.
        for n in ((1 << 23) + 1..(1 << 23) + 20_000).step_by(2).chain([25_326_001, 9_056_501]) {
            assert_eq!(is_prime(n), (2..=n.isqrt()).all(|d| n % d != 0), "{n}");
        }
    }

    #[test]
    fn numbers_split_into_coprime_parts() {
        let mut x = (Integer::from(9 * 7 * 1009) << 100u32) * 1009u32;
        assert_eq!(coprime_part(&x, &(2 * 1009).into()), 63);
        let powers = small_prime_powers(&mut x, 1000);
        assert_eq!(powers, [(2, Integer::from(1) << 100), (3, 9.into()), (7, 7.into())]);
        assert_eq!(x, 1009 * 1009);
    }
}
