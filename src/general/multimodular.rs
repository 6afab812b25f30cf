//! The determinant of a small matrix from its residues, eight primes at a time.
//!
//! The primes are fixed, and their product passes twice Hadamard's bound. Each takes n³/3 products,
//! in one lane of the vector registers. No pivot is inverted: one inverse for each prime serves
//! both the elimination and the Chinese remainder theorem.

use crate::integer::{Hadamard, digits};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::vectorized;
use rug::Integer;
use std::array::from_fn;
use std::sync::OnceLock;

const LANES: usize = 8;
type Lanes = [f64; LANES];

/// The primes are the first `SUPPLY` below 2²⁴, which lie within `SPAN` of it. So each has more than
/// 23.99 bits.
const PRIME_BITS: usize = 24;
const SUPPLY: usize = 3840;
const SPAN: usize = 1 << 16;
/// The largest order. A sum of this many products of residues can still be reduced in doubles.
const MOST_ROWS: usize = 127;
/// A residue plus this many products of a residue and a digit of `PRIME_BITS` bits can be reduced too.
const MOST_DIGITS: usize = 63;
/// Entries of up to this many bits are one digit.
const ONE_DIGIT: usize = 52;

/// The determinant, or `None` if the matrix is too large for the primes.
pub fn multimodular_determinant(a: DenseView<'_>, cx: &Context<'_>) -> Result<Option<Integer>> {
    let n = a.rows();
    if n > MOST_ROWS {
        return Ok(None);
    }
    cx.use_floats();
    let longest = a.entries().map(bits).max().unwrap_or(0);
    let mut bound = Hadamard::new(a).minor_bits(n);
    if longest > ONE_DIGIT {
        bound = bound.min(Hadamard::new(a.transposed()).minor_bits(n));
    }
    let needed = ((bound + 1) * 100).div_ceil(100 * PRIME_BITS - 1);
    if needed > SUPPLY || longest > SUPPLY * PRIME_BITS {
        return Ok(None);
    }
    let width = if longest <= ONE_DIGIT { ONE_DIGIT } else { PRIME_BITS };
    let length = longest.div_ceil(width).max(1);
    let mut cut = cx.filled(n * n * length, 0.0)?;
    cut.chunks_mut(length).zip(a.entries()).for_each(|(cut, x)| digits::split(x, width, cut));
    let mut work = cx.filled(n * (n | 1) + (2 * n).max(length), [0.0; LANES])?;
    let mut shares = cx.buffer(needed + LANES)?;
    for group in primes().as_chunks::<LANES>().0 {
        cx.progress(shares.len(), needed)?;
        let field = Field::new(group.map(f64::from));
        let (numerators, denominators) = vectorized(
            #[inline(always)]
            || {
                let (cells, spare) = work.split_at_mut(n * (n | 1));
                field.read(cells, n, &cut, &mut spare[..length]);
                field.determinant(cells, n, &mut spare[..2 * n])
            },
        );
        let served = (0..LANES).filter(|&l| denominators[l] != 0.0);
        shares.extend_reserved(served.map(|l| [field.primes[l], numerators[l], denominators[l]]));
        if shares.len() >= needed {
            return Ok(Some(chinese_remainder(&shares[..needed])));
        }
    }
    Ok(None)
}

fn primes() -> &'static [u32; SUPPLY] {
    static PRIMES: OnceLock<[u32; SUPPLY]> = OnceLock::new();
    PRIMES.get_or_init(|| {
        // Place k stands for the odd number top − 2k.
        let (top, mut composite) = ((1usize << PRIME_BITS) - 1, [false; SPAN / 2]);
        for d in (3..=top.isqrt()).step_by(2) {
            (top * d.div_ceil(2) % d..SPAN / 2).step_by(d).for_each(|k| composite[k] = true);
        }
        let mut places = (0..SPAN / 2).filter(|&k| !composite[k]);
        from_fn(|_| (top - 2 * places.next().expect("enough primes")) as u32)
    })
}

/// A prime field in each lane.
#[derive(Clone, Copy)]
struct Field {
    primes: Lanes,
    reciprocals: Lanes,
}

impl Field {
    #[inline(always)]
    fn new(primes: Lanes) -> Self {
        Self { primes, reciprocals: from_fn(|l| 1.0 / primes[l]) }
    }

    /// As [`crate::simd::DoubleModulus::reduce`].
    #[inline(always)]
    fn reduce(&self, mut x: Lanes) -> Lanes {
        const ROUNDER: f64 = (3u64 << 51) as f64;
        for (l, x) in x.iter_mut().enumerate() {
            *x -= ((*x * self.reciprocals[l] + ROUNDER) - ROUNDER) * self.primes[l];
        }
        x
    }

    #[inline(always)]
    fn multiply(&self, x: &Lanes, y: &Lanes) -> Lanes {
        self.reduce(add_product([0.0; LANES], x, y))
    }

    /// Fills the rows, which are n | 1 apart so that a column spreads over the cache, from digits.
    #[inline(always)]
    fn read(&self, cells: &mut [Lanes], n: usize, cut: &[f64], powers: &mut [Lanes]) {
        let (mut power, length) = ([1.0; LANES], powers.len());
        for slot in powers.iter_mut() {
            *slot = power;
            power = self.multiply(&power, &[f64::from(1 << PRIME_BITS); LANES]);
        }
        for (row, cut) in cells.chunks_exact_mut(n | 1).zip(cut.chunks_exact(n * length)) {
            for (cell, digits) in row.iter_mut().zip(cut.chunks_exact(length)) {
                let mut sum = [0.0; LANES];
                for (digits, powers) in digits.chunks(MOST_DIGITS).zip(powers.chunks(MOST_DIGITS)) {
                    for (&digit, power) in digits.iter().zip(powers) {
                        sum = add_product(sum, &[digit; LANES], power);
                    }
                    sum = self.reduce(sum);
                }
                *cell = sum;
            }
        }
    }

    /// Crout's elimination, with the pivot row and column of step j held times Dⱼ, the product of the
    /// earlier pivots as they are held. Then the term of step k is their product over Dₖ₊₁, and the
    /// determinant is Dₙ/(D₀⋯Dₙ₋₁). It gives that fraction, whose denominator is zero in a lane that
    /// met a zero pivot where another did not.
    #[inline(always)]
    fn determinant(&self, cells: &mut [Lanes], n: usize, spare: &mut [Lanes]) -> (Lanes, Lanes) {
        let (stride, (quotients, weights)) = (n | 1, spare.split_at_mut(n));
        let (mut scale, mut denominator) = ([1.0; LANES], [1.0; LANES]);
        for j in 0..n {
            let weights = &mut weights[..j];
            denominator = self.multiply(&denominator, &scale);
            for (k, weight) in weights.iter_mut().enumerate() {
                *weight = self.multiply(&quotients[k], &cells[k * stride + j]);
            }
            self.update(&mut cells[j * stride..], n - j, [stride, 1], &scale, weights);
            let serves = |i: &usize| self.multiply(&cells[i * stride + j], &scale) != [0.0; LANES];
            let Some(source) = (j..n).find(serves) else { return ([0.0; LANES], denominator) };
            if source != j {
                let (above, below) = cells.split_at_mut(source * stride);
                above[j * stride..][..n].swap_with_slice(&mut below[..n]);
                denominator = denominator.map(|x| -x);
            }
            let pivot = cells[j * stride + j];
            for (k, weight) in weights.iter_mut().enumerate() {
                *weight = self.multiply(&quotients[k], &cells[j * stride + k]);
                quotients[k] = self.multiply(&quotients[k], &pivot);
            }
            self.update(&mut cells[j + 1..], n - j - 1, [1, stride], &scale, weights);
            (quotients[j], scale) = ([-1.0; LANES], self.multiply(&scale, &pivot));
        }
        (scale, denominator)
    }

    /// For `count` lines, `apart` from each other and with entries `along` apart: the entry after those
    /// that have weights becomes itself times `scale`, plus their weighted sum.
    #[inline(always)]
    fn update(
        &self,
        cells: &mut [Lanes],
        count: usize,
        [apart, along]: [usize; 2],
        scale: &Lanes,
        weights: &[Lanes],
    ) {
        let last = weights.len() * along;
        for first in (0..count).step_by(3) {
            let starts: [usize; 3] = from_fn(|i| (first + i).min(count - 1) * apart);
            let mut sums = [[0.0; LANES]; 3];
            for (k, weight) in weights.iter().chain([scale]).enumerate() {
                for (sum, start) in sums.iter_mut().zip(starts) {
                    *sum = add_product(*sum, weight, &cells[start + k * along]);
                }
            }
            for (sum, start) in sums.into_iter().zip(starts) {
                cells[start + last] = self.reduce(sum);
            }
        }
    }
}

#[inline(always)]
fn add_product(mut sum: Lanes, x: &Lanes, y: &Lanes) -> Lanes {
    (0..LANES).for_each(|l| sum[l] += x[l] * y[l]);
    sum
}

/// The least integer that is this numerator over this denominator modulo each prime.
///
/// With M their product it is Σ yᵢ·M/pᵢ modulo M, where yᵢ is the fraction over M/pᵢ modulo pᵢ.
fn chinese_remainder(shares: &[[f64; 3]]) -> Integer {
    let (mut sum, mut product) =
        [0; 2].map(|_| Integer::with_capacity(PRIME_BITS * shares.len() + 128)).into();
    product += 1;
    for group in shares.chunks(LANES) {
        let column = |c: usize| from_fn(|l| group[l.min(group.len() - 1)][c]);
        let y = vectorized(
            #[inline(always)]
            || {
                let field = Field::new(column(0));
                let mut factors = [column(2), [1.0; LANES], [1.0; LANES], [1.0; LANES]];
                for others in shares.chunks(factors.len()) {
                    for (factor, other) in factors.iter_mut().zip(others) {
                        let gaps = field.primes.map(|p| other[0] - p + f64::from(p == other[0]));
                        *factor = field.multiply(factor, &gaps);
                    }
                }
                let [mut power, mut y] =
                    [0, 2].map(|i| field.multiply(&factors[i], &factors[i + 1]));
                (power, y) = (field.multiply(&power, &y), column(1));
                // By Fermat's theorem the inverse is the power p − 2.
                let exponents = field.primes.map(|p| p as i32 - 2);
                for bit in 0..PRIME_BITS {
                    let factor =
                        from_fn(|l| if exponents[l] >> bit & 1 == 1 { power[l] } else { 1.0 });
                    (y, power) = (field.multiply(&y, &factor), field.multiply(&power, &power));
                }
                y
            },
        );
        for (pair, y) in group.chunks(2).zip(y.chunks(2)) {
            let add = |(top, bottom): (i64, i64), (share, &y): (&[f64; 3], &f64)| {
                (top * share[0] as i64 + bottom * y as i64, bottom * share[0] as i64)
            };
            let (top, bottom) = pair.iter().zip(y).fold((0, 1), add);
            sum *= bottom;
            sum += &product * top;
            product *= bottom;
        }
    }
    sum %= &product;
    if bits(&sum) + 1 >= bits(&product) && Integer::from(&sum << 1).cmp_abs(&product).is_gt() {
        if sum < 0 { sum += &product } else { sum -= &product }
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::general::determinant;
    use crate::matrix::testing::{random, seeded, two_to};
    use crate::simd::DoubleModulus;

    #[test]
    fn the_primes_are_as_the_bounds_assume() {
        assert!(primes().is_sorted_by(|p, q| p > q));
        assert!(primes().iter().all(|&p| (2..=p.isqrt()).all(|d| p % d != 0)));
        assert!(f64::from(primes()[SUPPLY - 1]).log2() > 23.99);
        let p = DoubleModulus::new(primes()[0]);
        assert!(p.depth() >= MOST_ROWS);
        assert!((MOST_DIGITS << PRIME_BITS | 1) as f64 * p.largest() <= p.reducible());
    }

    /// Entries are plain, mostly zero, the largest, or multiples of the first primes.
    #[test]
    fn it_agrees_with_lifting() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        for round in 0..160 {
            let n = if round == 0 { MOST_ROWS } else { 1 + round % 17 };
            let bits = [8, 26, 27, 52, 53, 1600, 2][round % 7];
            let mut a = random(n, n, bits, cx);
            for x in a.cells_mut() {
                match (round % 4, cx.random_below(3)) {
                    (1, 0 | 1) => *x = 0.into(),
                    (2, 0 | 1) => *x = (two_to(bits) - 1u32) * x.cmp0() as i32,
                    (3, k @ (0 | 1)) => *x *= primes()[7 * k as usize],
                    _ => {}
                }
            }
            let want = determinant(a.view(), cx).unwrap();
            assert_eq!(multimodular_determinant(a.view(), cx).unwrap(), Some(want), "{round}");
        }
    }

    #[test]
    fn a_determinant_may_meet_the_bound() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        for bits in 1..100 {
            let x = two_to(bits) - 1u32;
            let a = cx.grid(2, 2, |i, j| x.clone() * (1 - 2 * (i & j) as i32)).unwrap();
            assert_eq!(multimodular_determinant(a.view(), cx).unwrap(), Some(x.square() * -2));
        }
    }
}
