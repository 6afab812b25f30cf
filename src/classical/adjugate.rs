//! Small nonsingular matrices whose minors fit two words, by fraction-free elimination.
//!
//! Let d be the determinant and y the last row of the adjugate. The first n − 1 columns span a
//! lattice of determinant g = gcd(y), which is nearly always tiny: its Hermite form is found in
//! words, and the last pivot is h = |d|/g. For x = adj(A)·b, each lattice vector v has v·x ≡ 0
//! modulo d. Once b makes xₙ/g = y·b/g prime to h, that fixes the last entry of v modulo h.

use super::stack_form::{StackForm, fill};
use crate::integer::zeros_for;
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::gmp;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::strategy::Attempt;
use rug::ops::RemRounding;
use rug::{Assign, Integer};

/// The largest order.
pub const MOST_ORDER: usize = 16;
/// With minors of at most this many bits, plain elimination fits one word, and is quicker.
const ONE_WORD_BITS: u32 = 31;
/// The entries of b are below 4, so x is below 2⁶ times the bound on the minors.
const RIGHT_SIDE_BITS: u32 = 6;
/// The right sides to try. Each suits with probability about φ(h)/h.
const TRIES: u32 = 40;

/// Exact division by 2^shift·odd, modulo 2¹²⁸.
#[derive(Clone, Copy)]
struct Divisor {
    inverse_of_odd: i128,
    shift: u32,
}

impl Divisor {
    const ONE: Self = Self { inverse_of_odd: 1, shift: 0 };

    /// For quotients below 2^bits in absolute value. A dividend times the inverse is the quotient
    /// times 2^shift, so it may wrap on the way as long as that is below 2¹²⁷.
    fn new(divisor: i128, bits: u32) -> Option<Self> {
        let shift = divisor.trailing_zeros();
        if bits + shift > 127 {
            return None;
        }
        let odd = divisor >> shift;
        // 3·odd xor 2 is the inverse to 5 bits, and each of Newton's steps doubles that.
        let step = |x: i128, _| x.wrapping_mul(2i128.wrapping_sub(x.wrapping_mul(odd)));
        let inverse_of_odd = (0..5).fold(odd.wrapping_mul(3) ^ 2, step);
        Some(Self { inverse_of_odd, shift })
    }

    fn divide(self, dividend: i128) -> i128 {
        dividend.wrapping_mul(self.inverse_of_odd) >> self.shift
    }
}

/// a·x − b·y modulo 2¹²⁸.
fn cross(a: i128, x: i128, b: i128, y: i128) -> i128 {
    a.wrapping_mul(x).wrapping_sub(b.wrapping_mul(y))
}

/// Bareiss's factorisation, of the rows in some order. Each entry is a minor.
struct Factors<const N: usize> {
    n: usize,
    lu: [[i128; N]; N],
    /// For division by each pivot.
    divisors: [Divisor; N],
}

impl<const N: usize> Factors<N> {
    /// `None` if the matrix is singular, or a quotient of `bits` bits might not fit.
    fn eliminate(&mut self, bits: u32) -> Option<()> {
        let (n, mut previous) = (self.n, Divisor::ONE);
        for k in 0..n {
            let place = (k..n).find(|&i| self.lu[i][k] != 0)?;
            if place != k {
                self.lu.swap(k, place);
            }
            let (above, below) = self.lu[..n].split_at_mut(k + 1);
            let top = &above[k];
            let pivot = top[k].wrapping_mul(previous.inverse_of_odd);
            for row in below {
                let factor = row[k].wrapping_mul(previous.inverse_of_odd);
                for (x, &y) in row[k + 1..n].iter_mut().zip(&top[k + 1..n]) {
                    *x = cross(pivot, *x, factor, y) >> previous.shift;
                }
            }
            if k + 1 < n {
                previous = Divisor::new(top[k], bits)?;
                self.divisors[k] = previous;
            }
        }
        Some(())
    }

    fn determinant(&self) -> i128 {
        self.lu[self.n - 1][self.n - 1]
    }

    /// Solves for all entries of `x` but the last, by the triangle that `entry` reads.
    fn substitute(&self, x: &mut [i128; N], entry: impl Fn(usize, usize) -> i128) {
        for i in (0..self.n - 1).rev() {
            let start = self.determinant().wrapping_mul(x[i]);
            let sum = (i + 1..self.n).fold(start, |sum, j| cross(1, sum, entry(i, j), x[j]));
            x[i] = self.divisors[i].divide(sum);
        }
    }

    fn last_row_of_adjugate(&self) -> [i128; N] {
        let mut y = [0; N];
        y[self.n - 1] = self.lu[self.n - 2][self.n - 2];
        self.substitute(&mut y, |i, j| self.lu[j][i]);
        y
    }

    fn adjugate_times(&self, mut b: [i128; N]) -> [i128; N] {
        for k in 0..self.n - 1 {
            let previous = if k == 0 { Divisor::ONE } else { self.divisors[k - 1] };
            for i in k + 1..self.n {
                b[i] = previous.divide(cross(self.lu[k][k], b[i], self.lu[i][k], b[k]));
            }
        }
        self.substitute(&mut b, |i, j| self.lu[i][j]);
        b
    }
}

/// The entries, and a number of bits that by Hadamard's bound no minor reaches.
fn read<const N: usize>(a: DenseView) -> Option<([[i64; N]; N], u32)> {
    let (mut words, mut twice_bits) = ([[0; N]; N], 0);
    for (i, row) in words[..a.rows()].iter_mut().enumerate() {
        let mut square = 1u128;
        for (word, entry) in row.iter_mut().zip(a.row(i)) {
            *word = gmp::small(entry)?;
            square = square.checked_add(u128::from(word.unsigned_abs()).pow(2))?;
        }
        twice_bits += square.ilog2() + 1;
        if twice_bits > 2 * (127 - RIGHT_SIDE_BITS) {
            return None;
        }
    }
    Some((words, twice_bits.div_ceil(2)))
}

/// The Hermite form of the first n − 1 columns, whose determinant is `g`.
fn leading_form<const N: usize>(words: &[[i64; N]], g: i64) -> Option<StackForm<N>> {
    let mut form = StackForm::new(words.len() - 1, g);
    if g > 1 {
        words.iter().try_for_each(|&row| form.insert(row))?;
    }
    Some(form)
}

/// A right side b, and the inverse of y·b/g modulo h.
fn right_side<const N: usize>(y: &[i128], g: i64, h: &Integer) -> Option<([i128; N], Integer)> {
    // Most failures are at these primes, and are seen with no inversion.
    const SMALL_PRIMES: u32 = 2 * 3 * 5 * 7 * 11 * 13;
    let in_h = gcd(h.mod_u(SMALL_PRIMES).into(), SMALL_PRIMES.into());
    (1..=TRIES).find_map(|attempt| {
        let digits = attempt.wrapping_mul(0x9e37_79b9);
        let b = std::array::from_fn(|i| i128::from(digits >> (2 * i) & 3));
        let unit = over(y.iter().zip(b).map(|(y, b)| y * b).sum(), g);
        if in_h > 1 && gcd(in_h, unit.unsigned_abs()) > 1 {
            return None;
        }
        Some((b, Integer::from(unit).invert(h).ok()?))
    })
}

/// An exact quotient by g, which is most often 1.
fn over(multiple: i128, g: i64) -> i128 {
    if g == 1 { multiple } else { multiple / i128::from(g) }
}

pub fn hermite<'a>(a: DenseView, cx: &Context) -> Attempt<'a, Echelon> {
    let form = if a.cols() <= MOST_ORDER / 2 {
        of_order::<{ MOST_ORDER / 2 }>(a, cx)
    } else {
        of_order::<MOST_ORDER>(a, cx)
    };
    Ok(form.transpose()?.into())
}

/// The Hermite form of `a`, or `None` if this way does not suit it.
fn of_order<const N: usize>(a: DenseView, cx: &Context) -> Option<Result<Echelon>> {
    let n = a.cols();
    if a.rows() != n || !(2..=N).contains(&n) {
        return None;
    }
    let (words, bits) = read::<N>(a).filter(|read| read.1 > ONE_WORD_BITS)?;
    let mut factors = Factors { n, lu: [[0; N]; N], divisors: [Divisor::ONE; N] };
    for (wide, row) in factors.lu.iter_mut().zip(&words[..n]) {
        wide.iter_mut().zip(&row[..n]).for_each(|(wide, &word)| *wide = word.into());
    }
    factors.eliminate(bits + RIGHT_SIDE_BITS)?;

    let y = &factors.last_row_of_adjugate()[..n];
    let g = i64::try_from(y.iter().fold(0, |g, y| gcd(g, y.unsigned_abs()))).ok()?;
    let leading = leading_form(&words[..n], g)?;
    let h = Integer::from(over(factors.determinant().abs(), g));
    let (b, inverse) = right_side(y, g, &h)?;
    let x = factors.adjugate_times(b);

    let mut rows = match zeros_for(n, n, 64, cx) {
        Ok(rows) => rows,
        Err(error) => return Some(Err(error)),
    };
    let mut product = Integer::with_capacity(256);
    for (i, row) in leading.rows[..n - 1].iter().enumerate() {
        let mut terms = row[..n - 1].iter().zip(x).filter(|term| *term.0 != 0);
        let sum =
            terms.try_fold(0i128, |sum, (&v, x)| sum.checked_sub(x.checked_mul(v.into())?))?;
        product.assign(over(sum, g));
        product *= &inverse;
        rows[(i, n - 1)].assign((&product).rem_euc(&h));
        fill(&mut rows.row_mut(i)[i..n - 1], &row[i..]);
    }
    rows[(n - 1, n - 1)] = h;
    Some(Ok(Echelon { rows, pivots: (0..n).collect() }))
}

fn gcd(mut a: u128, mut b: u128) -> u128 {
    while a > 1 {
        (a, b) = (b % a, a);
    }
    if a == 1 { 1 } else { b }
}

#[cfg(test)]
mod tests {
    use super::Divisor;

    #[test]
    fn division_is_exact_up_to_its_bound() {
        for (odd, shift) in [(1, 0), (-3, 1), (i128::from(u64::MAX), 17), (-(1 << 80) - 1, 40)] {
            let (divisor, bits) = (odd << shift, 127 - shift);
            assert!(Divisor::new(divisor, bits + 1).is_none());
            let largest = i128::MAX >> shift;
            for quotient in [largest, -largest] {
                let dividend = quotient.wrapping_mul(divisor);
                assert_eq!(Divisor::new(divisor, bits).unwrap().divide(dividend), quotient);
            }
        }
    }
}
