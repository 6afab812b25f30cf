//! Short loops on doubles, written so that the compiler puts them in vector registers.

/// The unit roundoff.
pub const UNIT: f64 = f64::EPSILON / 2.0;
/// Integers that are held in doubles stay below this size, so sums of two are exact.
pub const INTEGER_LIMIT: f64 = (1u64 << 52) as f64;
const ROUNDER: f64 = 1.5 * INTEGER_LIMIT;

/// An integer near x: the nearest if |x| < 2⁵¹.
///
/// For larger x the sum can fall below 2⁵², where doubles have fractions. So whoever needs an
/// integer bounds the result by [`ROUNDING_LIMIT`].
#[inline(always)]
pub fn round(x: f64) -> f64 {
    (x + ROUNDER) - ROUNDER
}

/// A result of [`round`] that is smaller than this is an integer.
pub const ROUNDING_LIMIT: f64 = INTEGER_LIMIT / 2.0;

/// 2^`exponent`, which is clamped to ±1000.
#[inline(always)]
pub fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent.clamp(-1000, 1000) + 1023) as u64) << 52)
}

/// The larger one, or y if either is not a number.
#[inline(always)]
pub fn larger(x: f64, y: f64) -> f64 {
    if x > y { x } else { y }
}

/// Folds `term(x, y)` over the pairs, in four lanes.
#[inline(always)]
fn fold(
    (x, y): (&[f64], &[f64]),
    term: impl Fn(f64, f64) -> f64,
    join: impl Fn(f64, f64) -> f64,
) -> f64 {
    let count = x.len().min(y.len());
    let ((x, x_rest), (y, y_rest)) = (x[..count].as_chunks::<4>(), y[..count].as_chunks::<4>());
    let mut lanes = [0.0; 4];
    for (x, y) in x.iter().zip(y) {
        for l in 0..4 {
            lanes[l] = join(lanes[l], term(x[l], y[l]));
        }
    }
    let mut total = join(join(lanes[0], lanes[2]), join(lanes[1], lanes[3]));
    for (&x, &y) in x_rest.iter().zip(y_rest) {
        total = join(total, term(x, y));
    }
    total
}

/// Σ xᵢ·yᵢ, as far as both go.
#[inline(always)]
pub fn dot(x: &[f64], y: &[f64]) -> f64 {
    fold((x, y), |x, y| x * y, |a, b| a + b)
}

/// Σ xᵢ²·weightᵢ.
#[inline(always)]
pub fn weighted_square(x: &[f64], weights: &[f64]) -> f64 {
    fold((x, weights), |x, weight| x * x * weight, |a, b| a + b)
}

/// Σ |xᵢ|·weightᵢ. It is not a number if any term is not.
#[inline(always)]
pub fn weighted_sum(x: &[f64], weights: &[f64]) -> f64 {
    fold((x, weights), |x, weight| x.abs() * weight, |a, b| a + b)
}

/// Σ |xᵢ|. It is not a number if any xᵢ is not.
#[inline(always)]
pub fn absolute_sum(x: &[f64]) -> f64 {
    fold((x, x), |x, _| x.abs(), |a, b| a + b)
}

/// The largest |xᵢ|, of numbers.
#[inline(always)]
pub fn largest(x: &[f64]) -> f64 {
    fold((x, x), |x, _| x.abs(), larger)
}

/// x −= factor·y.
#[inline(always)]
pub fn subtract_multiple(x: &mut [f64], factor: f64, y: &[f64]) {
    x.iter_mut().zip(y).for_each(|(x, y)| *x -= factor * y);
}
