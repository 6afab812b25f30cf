//! The product of two long integers, by Fourier transforms modulo eight primes, one in each lane.
//!
//! A digit is three limbs. With at most 2¹³ digits in the shorter factor, a digit of the product is
//! below 2³⁹⁷, and the primes multiply to M > 0.99·2⁴⁰⁰. So its residues tell it.
//!
//! Residues are integers in doubles, and each prime p is below 2⁵⁰. For |a·b| ≤ k·p², k < 2, two
//! roundings put the quotient by p within 1/2 + k/4 of the true one, and fused operations give the
//! remainder exactly. Roots are at most p/2 in size, so a forward step keeps values below 8p/7, and
//! a backward step below p.

use super::Level;
use super::lanes::{Kernel, Lanes, ROUNDER};
use crate::matrix::gmp;
use crate::runtime::memory::optional_room;
use rug::Integer;
use std::array::from_fn;
use std::sync::LazyLock;

/// The most limbs in both factors together. The work space is then 4.4 MB.
pub const FOURIER_LIMBS: usize = 3 << MOST_LEVELS;

/// The primes are 2⁵⁰ + 1 less these multiples of 2²⁰.
const STEPS_DOWN: [u64; 8] = [39, 43, 58, 69, 72, 81, 84, 102];
/// A transform has at most 2^this digits.
const MOST_LEVELS: usize = 14;
/// Blocks of this many digits go through their last levels in the first-level cache.
const BLOCK: usize = 256;

/// A number modulo each prime.
type Residues = [f64; 8];

struct Constants {
    primes: Residues,
    reciprocals: Residues,
    /// 2⁴⁸, 2⁹⁶ and 2¹⁴⁴.
    weights: [Residues; 3],
    /// A root of unity of order 2ᵏ, the square of the next.
    roots: [Residues; MOST_LEVELS + 1],
    /// The inverse of 2ᵏ·M/p.
    scales: [Residues; MOST_LEVELS + 1],
    /// Each M/p, and −M modulo 2⁴⁴⁸.
    cofactors: [[u64; 6]; 8],
    complement: [u64; 7],
}

fn limbs<const N: usize>(x: Integer) -> [u64; N] {
    gmp::limbs(&x).try_into().expect("it has so many limbs")
}

static CONSTANTS: LazyLock<Constants> = LazyLock::new(|| {
    let primes = STEPS_DOWN.map(|steps| Integer::from((1u64 << 50) + 1 - (steps << 20)));
    let product: Integer = primes.iter().product();
    let power = |base: &dyn Fn(&Integer) -> Integer, exponent: &dyn Fn(&Integer) -> Integer| {
        primes.each_ref().map(|p| {
            let power = base(p).pow_mod(&exponent(p), p).expect("the base is a unit");
            power.div_rem_round(p.clone()).1.to_f64()
        })
    };
    let non_square =
        |p: &Integer| (2..).map(Integer::from).find(|x| x.legendre(p) < 0).expect("p > 2");
    Constants {
        primes: primes.each_ref().map(Integer::to_f64),
        reciprocals: primes.each_ref().map(|p| 1.0 / p.to_f64()),
        weights: [48, 96, 144].map(|bits| power(&|_| 2.into(), &|_| bits.into())),
        roots: from_fn(|k| power(&non_square, &|p| Integer::from(p - 1u32) >> k)),
        scales: from_fn(|k| power(&|p| Integer::from(&product / p) << k, &|_| (-1).into())),
        cofactors: primes.each_ref().map(|p| limbs(Integer::from(&product / p))),
        complement: limbs((Integer::from(1) << 448) - &product),
    }
});

/// From this many limbs in the shorter factor on, transforms are quicker than GMP. `None` if they
/// are not used on this processor.
#[inline]
pub fn fourier_crossover() -> Option<usize> {
    match Level::current() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx2 => Some(600),
        #[cfg(target_arch = "x86_64")]
        Level::Avx512 => Some(450),
        _ => None,
    }
}

/// The limbs of a·b, perhaps with leading zeros. Neither factor is empty, and there is a crossover.
/// `None` if there is no memory for the work space.
pub fn fourier_product(short: &[u64], long: &[u64]) -> Option<Vec<u64>> {
    assert!(short.len() + long.len() <= FOURIER_LIMBS);
    assert!(fourier_crossover().is_some(), "the products must be fused");
    Level::current().run(Product([short, long]))
}

/// The size of the transform for a product of `count` digits, and how many of those wrap around. A few
/// are cheaper to find apart, and to take off again, than a transform of twice the size.
fn transform_size(count: usize, shorter: usize) -> (usize, usize) {
    let size = count.next_power_of_two().max(2);
    match count - size / 2 {
        excess if (1..shorter).contains(&excess) && 8 * excess <= size => (size / 2, excess),
        _ => (size, 0),
    }
}

struct Product<'a>([&'a [u64]; 2]);

impl Kernel for Product<'_> {
    type Output = Option<Vec<u64>>;

    #[inline(always)]
    unsafe fn run<L: Lanes, const ROWS: usize>(self) -> Option<Vec<u64>> {
        let lengths = self.0.map(|limbs| limbs.len().div_ceil(3));
        let (count, constants) = (lengths[0] + lengths[1] - 1, &*CONSTANTS);
        let (size, excess) = transform_size(count, lengths[0].min(lengths[1]));
        let mut digits = optional_room(count)?;
        digits.resize(count, [0.0; 8]);
        let [roots, x, y] = [size / 2, size, size].map(optional_room::<L>);
        let (mut roots, mut x, mut y) = (roots?, x?, y?);
        // The last digits of the product are those of the product of as many last digits.
        let tops = [0, 1].map(|k| self.0[k].get(3 * (lengths[k] - excess)..).unwrap_or_default());
        let passes = [(tops, (2 * excess).next_power_of_two(), true), (self.0, size, false)];
        for lane in (0..8).step_by(L::COUNT) {
            // SAFETY: the caller's. Each load and store is of lanes that `Residues` has.
            unsafe {
                let field = Field::<L>::new(constants, lane);
                field.fill_roots(&mut roots, size / 2);
                for &(factors, length, is_top) in &passes[usize::from(excess == 0)..] {
                    for (values, limbs) in [(&mut x, factors[0]), (&mut y, factors[1])] {
                        field.read(limbs, values, length);
                        field.transform::<true>(values, &roots);
                    }
                    for (x, &y) in x.iter_mut().zip(&y) {
                        *x = field.times(*x, y);
                    }
                    field.transform::<false>(&mut x, &roots);
                    let scale = field.load(&constants.scales[length.ilog2() as usize]);
                    let (first, values) =
                        if is_top { (size, &x[excess - 1..]) } else { (0, &x[..]) };
                    for (place, &x) in (first..count).zip(values) {
                        let mut value = field.times(x, scale);
                        if place < excess {
                            let wrapped =
                                Field::minus(field.load(&digits[size + place]), field.prime);
                            value = field.reduce(Field::minus(value, wrapped));
                        }
                        value.add(field.prime).store(digits[place].as_mut_ptr().add(lane));
                    }
                }
            }
        }
        join(&digits, constants)
    }
}

/// The limbs of the number with these digits. Each is Σ yᵢ·M/pᵢ − k·M for yᵢ in 0..2⁵¹, and is below
/// 0.13·M, so k is Σ yᵢ/pᵢ rounded. With what is carried it is below 2⁴⁴⁸, and a column below 2¹¹⁹.
#[inline(always)]
fn join(digits: &[Residues], constants: &Constants) -> Option<Vec<u64>> {
    let (mut limbs, mut carried) = (optional_room(3 * digits.len() + 4)?, [0; 4]);
    for digit in digits {
        let term = |i: usize| digit[i] * constants.reciprocals[i];
        let sum = ((term(0) + term(4)) + (term(1) + term(5)))
            + ((term(2) + term(6)) + (term(3) + term(7)));
        let (k, y) = (super::truncate(sum + 0.5) as u64, digit.map(|y| super::truncate(y) as u64));
        let (mut value, mut carry) = ([0; 7], 0);
        for (j, limb) in value.iter_mut().enumerate() {
            let mut column = u128::from(k) * u128::from(constants.complement[j]);
            for (&y, cofactor) in y.iter().zip(&constants.cofactors) {
                column += u128::from(y) * u128::from(cofactor.get(j).copied().unwrap_or(0));
            }
            column += carry + u128::from(carried.get(j).copied().unwrap_or(0));
            (*limb, carry) = (column as u64, column >> 64);
        }
        limbs.extend_from_slice(&value[..3]);
        carried.copy_from_slice(&value[3..]);
    }
    limbs.extend_from_slice(&carried);
    Some(limbs)
}

/// Arithmetic modulo the primes from one lane on. Every method needs the instruction set of `L`.
struct Field<'a, L> {
    prime: L,
    reciprocal: L,
    constants: &'a Constants,
    lane: usize,
}

// SAFETY: each body relies on that alone, and `lane` leaves room for a vector.
impl<'a, L: Lanes> Field<'a, L> {
    #[inline(always)]
    unsafe fn new(constants: &'a Constants, lane: usize) -> Self {
        let [prime, reciprocal] =
            [&constants.primes, &constants.reciprocals].map(|x| x[lane..].as_ptr());
        unsafe { Self { prime: L::load(prime), reciprocal: L::load(reciprocal), constants, lane } }
    }

    #[inline(always)]
    unsafe fn load(&self, residues: &Residues) -> L {
        unsafe { L::load(residues[self.lane..].as_ptr()) }
    }

    #[inline(always)]
    unsafe fn minus(x: L, y: L) -> L {
        unsafe { y.mul_add(L::splat(-1.0), x) }
    }

    /// At most p/2 in size, if x is at most 2p.
    #[inline(always)]
    unsafe fn reduce(&self, x: L) -> L {
        unsafe {
            let shifted = x.mul_add(self.reciprocal, L::splat(ROUNDER));
            Self::minus(L::splat(ROUNDER), shifted).mul_add(self.prime, x)
        }
    }

    #[inline(always)]
    unsafe fn times(&self, x: L, y: L) -> L {
        unsafe {
            let high = x.mul_add(y, L::splat(-0.0));
            self.reduce(high).add(x.mul_add(y, Self::minus(L::splat(-0.0), high)))
        }
    }

    /// Block j of a level is a polynomial modulo xⁿ − w², for the root w at place j.
    #[inline(always)]
    unsafe fn fill_roots(&self, roots: &mut Vec<L>, count: usize) {
        roots.clear();
        unsafe {
            roots.push(L::splat(1.0));
            for level in 0..count.ilog2() as usize {
                let root = self.load(&self.constants.roots[level + 2]);
                for j in 0..1 << level {
                    roots.push(self.reduce(self.times(roots[j], root)));
                }
            }
        }
    }

    /// The digits, and zeros up to `size`. Four pieces of 48 bits sum to less than 2p.
    #[inline(always)]
    unsafe fn read(&self, limbs: &[u64], values: &mut Vec<L>, size: usize) {
        values.clear();
        unsafe {
            for digit in limbs.chunks(3) {
                let [a, b, c] = from_fn(|k| digit.get(k).copied().unwrap_or(0));
                let pieces = [a, a >> 48 | b << 16, b >> 32 | c << 32, c >> 16];
                let pieces = pieces.map(|piece| (piece & ((1 << 48) - 1)) as i64 as f64);
                let mut sum = L::splat(pieces[0]);
                for (&piece, weight) in pieces[1..].iter().zip(&self.constants.weights) {
                    sum = sum.add(self.times(L::splat(piece), self.load(weight)));
                }
                values.push(self.reduce(sum));
            }
            values.resize(size, L::splat(0.0));
        }
    }

    /// Backward, it gives the number of values times what went forward.
    #[inline(always)]
    unsafe fn transform<const FORWARD: bool>(&self, values: &mut [L], roots: &[L]) {
        let (size, block) = (values.len(), BLOCK.min(values.len()));
        for index in 0..size / block {
            // The blocks that start with this one, longest first; backward, those that end with it.
            let levels =
                (index + if FORWARD { size / block } else { 1 }).trailing_zeros() + block.ilog2();
            for step in 0..levels {
                let length = 1 << if FORWARD { levels - step } else { step + 1 };
                let start = index * block / length * length;
                let blocks = values[start..start + length.max(block)].chunks_exact_mut(length);
                for (values, j) in blocks.zip(start / length..) {
                    unsafe { self.butterflies::<FORWARD>(values, roots, j) };
                }
            }
        }
    }

    /// The inverse of a root is the negative of its mirror image between two powers of two.
    #[inline(always)]
    unsafe fn butterflies<const FORWARD: bool>(&self, values: &mut [L], roots: &[L], j: usize) {
        let (low, high) = values.split_at_mut(values.len() / 2);
        unsafe {
            let root = match j {
                _ if FORWARD => roots[j],
                0 => L::splat(-1.0),
                _ => roots[(3 << j.ilog2()) - 1 - j],
            };
            for (x, y) in low.iter_mut().zip(high) {
                (*x, *y) = if FORWARD {
                    let (x, y) = (self.reduce(*x), self.times(*y, root));
                    (x.add(y), Self::minus(x, y))
                } else {
                    (self.reduce(x.add(*y)), self.times(Self::minus(*y, *x), root))
                };
            }
        }
    }
}
