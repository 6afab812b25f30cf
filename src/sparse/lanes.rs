//! Machine arithmetic for several vectors that go through a [`super::replay::Replay`] side by side.
//!
//! Each vector has a lane, and may have a modulus. Doubles serve while every sum stays below 2⁵².
//! Sums of 128 bits serve for any moduli that fit a word.

use super::ring::centered;
use crate::integer::Int;
use crate::runtime::memory::Zeroable;
use crate::simd::round;

/// If a sum and what it was before are both integers below this in size, the product in it was
/// below 2⁵³, and nothing was rounded.
const BOUND: f64 = (1u64 << 52) as f64;

/// The value, if it is below 2⁵² in size.
#[inline]
pub fn double(x: &Int) -> Option<f64> {
    x.word().filter(|x| x.unsigned_abs() < 1 << 52).map(|x| x as f64)
}

/// A factor below 2⁵² in size, or else (k + 2)·2⁵² for entry k of a list of long ones. In doubles,
/// that passes the bound whenever it is used.
#[derive(Clone, Copy)]
pub struct Factor(pub f64);

impl Factor {
    pub fn long(place: usize) -> Self {
        Self(BOUND * (place + 2) as f64)
    }

    /// The factor as a word, or its entry in the list.
    #[inline]
    pub fn value(self, long: &[Int]) -> Result<i64, &Int> {
        if self.0 < BOUND { Ok(self.0 as i64) } else { Err(&long[(self.0 / BOUND) as usize - 2]) }
    }
}

pub trait Lanes<const N: usize>: Sized {
    type Cell: Zeroable + Default + PartialEq;

    /// `None` if these moduli do not suit.
    fn new(moduli: [Option<&Int>; N]) -> Option<Self>;
    fn read(x: &Int) -> Option<Self::Cell>;
    /// The value of a cell that is reduced.
    fn word(cell: Self::Cell) -> i64;
    /// Takes each value that has a modulus to a residue of at most half of that in size.
    fn reduce(&self, values: &mut [Self::Cell; N]);
    /// Adds a multiple of values that are reduced.
    fn add(&mut self, sums: &mut [Self::Cell; N], by: Factor, long: &[Int], of: &[Self::Cell; N]);
    /// Whether all sums so far are right.
    fn is_exact(&self) -> bool;
}

pub struct Doubles<const N: usize> {
    /// A modulus of 2⁵³ or more changes no value. A lane with such a one, or with none, has 2⁵⁴.
    moduli: Option<[f64; N]>,
    largest: [f64; N],
}

impl<const N: usize> Lanes<N> for Doubles<N> {
    type Cell = f64;

    fn new(given: [Option<&Int>; N]) -> Option<Self> {
        let mut moduli = [4.0 * BOUND; N];
        for (modulus, given) in moduli.iter_mut().zip(given) {
            *modulus = given.filter(|q| q.bits() <= 53).map_or(Some(*modulus), double)?;
        }
        Some(Self {
            moduli: given.iter().any(Option::is_some).then_some(moduli),
            largest: [0.0; N],
        })
    }

    #[inline(always)]
    fn read(x: &Int) -> Option<f64> {
        double(x)
    }

    fn word(cell: f64) -> i64 {
        cell as i64
    }

    /// For |x| < 2⁵² and q ≥ 2, the quotient is rounded by less than 1/2q. So the remainder is
    /// below (q + 1)/2 in size, and the multiple of q is below 2⁵³.
    #[inline(always)]
    fn reduce(&self, values: &mut [f64; N]) {
        if let Some(moduli) = &self.moduli {
            values.iter_mut().zip(moduli).for_each(|(x, q)| *x -= round(*x / q) * q);
        }
    }

    #[inline(always)]
    fn add(&mut self, sums: &mut [f64; N], by: Factor, _: &[Int], of: &[f64; N]) {
        let mut new = *sums;
        for lane in 0..N {
            new[lane] += by.0 * of[lane];
            let size = new[lane].abs();
            self.largest[lane] = if size > self.largest[lane] { size } else { self.largest[lane] };
        }
        *sums = new;
    }

    #[inline(always)]
    fn is_exact(&self) -> bool {
        self.largest.iter().all(|&size| size < BOUND)
    }
}

pub struct Words<const N: usize> {
    moduli: [i64; N],
    is_exact: bool,
}

impl<const N: usize> Lanes<N> for Words<N> {
    type Cell = i128;

    fn new(given: [Option<&Int>; N]) -> Option<Self> {
        let mut moduli = [0; N];
        for (modulus, given) in moduli.iter_mut().zip(given) {
            *modulus = given?.word()?;
        }
        Some(Self { moduli, is_exact: true })
    }

    fn read(x: &Int) -> Option<i128> {
        x.word().map(i128::from)
    }

    fn word(cell: i128) -> i64 {
        cell as i64
    }

    fn reduce(&self, values: &mut [i128; N]) {
        values.iter_mut().zip(self.moduli).for_each(|(x, q)| *x = centered(*x, q).into());
    }

    /// A product of a word and a residue is below 2¹²⁵, and a sum is reduced once it reaches 2¹²⁶.
    #[inline]
    fn add(&mut self, sums: &mut [i128; N], by: Factor, long: &[Int], of: &[i128; N]) {
        let Some(factor) = by.value(long).map_or_else(Int::word, Some) else {
            self.is_exact = false;
            return;
        };
        for lane in 0..N {
            sums[lane] += i128::from(factor) * i128::from(of[lane] as i64);
            if sums[lane].unsigned_abs() >= 1 << 126 {
                sums[lane] %= i128::from(self.moduli[lane]);
            }
        }
    }

    fn is_exact(&self) -> bool {
        self.is_exact
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn doubles_are_reduced_exactly_up_to_their_bound() {
        let top = (1i64 << 52) - 1;
        for q in [2, 3, 4, 65_521, (1 << 26) + 1, (1 << 51) + 1, top - 1, top] {
            let (modulus, last) = (Int::from_word(q), top / q * q);
            let lanes = Doubles::new([Some(&modulus), None]).unwrap();
            let near = [top, last, last - q / 2, last - q / 2 - 1, q / 2, q / 2 + 1];
            for x in near.into_iter().flat_map(|x| [x, -x]) {
                let mut values = [x as f64; 2];
                lanes.reduce(&mut values);
                let [rest, whole] = values.map(|x| x as i64);
                assert!((x - rest) % q == 0 && rest.abs() <= q / 2 && whole == x, "{x} modulo {q}");
            }
        }
    }

    #[test]
    fn words_take_any_number_of_the_largest_products() {
        let (q, long) = (i64::MAX - 24, [Int::from_word(i64::MAX)]);
        let (mut lanes, mut sums) = (Words::new([Some(&Int::from_word(q))]).unwrap(), [0]);
        (0..100).for_each(|_| lanes.add(&mut sums, Factor::long(0), &long, &[(q / 2).into()]));
        lanes.reduce(&mut sums);
        // The factor is 24 modulo q, and the value is −1/2.
        assert!(lanes.is_exact() && sums == [-1200]);
    }
}
