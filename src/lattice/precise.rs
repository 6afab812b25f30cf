//! Size reduction, the proof of reducedness and the profile, at whatever precision they need.
//!
//! All three read the factor L̃ of [`super::cholesky`]. Size reduction finds an integer T for which
//! T·L̃, computed exactly, has coefficients of at most 129/256. The true factor is T·L̃·(I + Φ). So its
//! entry (i, j) is off by at most ‖Φ‖ times the length of row i from column j on, and that is at most
//! √(n + 1) times the largest diagonal entry from j on. Its last two entries change by ‖Φ‖ of their length.

use super::cholesky::{FEW_COLUMNS, Gram, Vectors};
use crate::integer::{claim_limbs, claim_scratch, multiplication_time, multiply_off, product};
use crate::integer::{run_length, sum_bits, zeros_for};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use rug::Integer;
use std::ops::Range;

/// A coefficient above this many 256ths is reduced.
const HALF: u32 = 129;
/// The error of a coefficient stays below 2^−this, so one that is not reduced is below 0.51.
const MARGIN: usize = 9;
/// The accuracy of the factor behind a profile, in bits.
const PROFILE_ACCURACY: usize = 34;

/// A factor whose rows share one unit.
pub struct Triangle {
    /// The basis, and then the targets.
    lower: Grid<Integer>,
    /// The exponent of the unit.
    unit: i64,
    /// ‖Φ‖ ≤ 2^−this.
    accuracy: usize,
}

/// The most by which a height exceeds an earlier one, among the first `count`.
fn rise(heights: impl Iterator<Item = i64>, count: usize) -> usize {
    let (mut lowest, mut rise) = (i64::MAX, 0);
    for (i, height) in heights.enumerate() {
        lowest = if i < count { lowest.min(height) } else { lowest };
        rise = rise.max(height - lowest);
    }
    rise as usize
}

/// The bits that a factor is first given for the condition of the vectors. It suffices for most reduced
/// bases of this rank.
pub fn usual_allowance(rank: usize) -> usize {
    48 + rank / 4
}

impl Triangle {
    /// Multiplies each row of a factor of `gram` back to the length of its vector.
    pub fn unscaled(
        gram: &Gram,
        mut lower: Grid<Integer>,
        cx: &Context<'_>,
    ) -> Result<Grid<Integer>> {
        let least = gram.exponents.iter().copied().min().unwrap_or(0);
        for (i, exponent) in gram.exponents.iter().enumerate() {
            let lift = (exponent - least) as usize;
            lower.claim_more((lower.cols() * lift / 8) as u64, cx)?;
            lower.row_mut(i).iter_mut().for_each(|x| *x <<= lift);
            cx.poll()?;
        }
        Ok(lower)
    }

    /// A factor with at least this accuracy, and with enough for size reduction if that is asked for.
    /// `None` if the condition of the vectors uses up more bits than the `allowance`.
    fn new(
        vectors: Vectors<'_>,
        (accuracy, for_sizes): (usize, bool),
        allowance: usize,
        cx: &Context<'_>,
    ) -> Result<Option<Self>> {
        let count = match vectors {
            Vectors::Rows(_, count) => count,
            Vectors::Gram(g) => g.rows(),
        };
        let needed = |rise: usize| match for_sizes {
            true => accuracy.max(rise + 2 + MARGIN + sum_bits(count + 1).div_ceil(2)),
            false => accuracy,
        };
        let guess = needed(rise(vectors.exponents(cx)?.into_iter(), count));
        let gram = Gram::new(vectors, vectors.noise() + guess + allowance, cx)?;
        let Some(lower) = gram.factor(&Integer::new(), cx)? else { return Ok(None) };
        // The diagonal entry of a target is at most 2^(p + 1).
        let own = |i: usize| if i < count { bits(&lower[(i, i)]) } else { gram.precision + 1 };
        let heights = gram.exponents.iter().enumerate().map(|(i, e)| e + own(i) as i64);
        let accuracy = needed(rise(heights, count));
        if !gram.is_accurate(accuracy, cx)? {
            return Ok(None);
        }
        let unit = gram.exponents.iter().copied().min().unwrap_or(0) - gram.precision as i64;
        Ok(Some(Self { lower: Self::unscaled(&gram, lower, cx)?, unit, accuracy }))
    }

    /// The same for a basis that is known to be independent, so that some allowance suffices.
    fn of_independent(
        rows: DenseView<'_>,
        count: usize,
        wanted: (usize, bool),
        cx: &Context<'_>,
    ) -> Result<Self> {
        let mut allowance = usual_allowance(count);
        loop {
            match Self::new(Vectors::Rows(rows, count), wanted, allowance, cx)? {
                Some(triangle) => return Ok(triangle),
                None => allowance *= 2,
            }
        }
    }

    /// Whether the Lovász condition is certain at row k, which has this coordinate along the row before.
    /// A little is added to δ, to cover the distance from a decimal number to its double.
    fn is_in_order(&self, k: usize, along: &Integer, delta: f64) -> bool {
        // δ is a multiple of 2⁻⁵⁴, so these are exact in units of 2⁻⁶⁶.
        let (one, delta) = (1u128 << 66, (delta * (1u128 << 66) as f64) as u128);
        let square = |x: &Integer| Integer::from(x.square_ref());
        let projection = square(along) + square(&self.lower[(k, k)]);
        let error = Integer::from(&projection >> (self.accuracy - 2)) + 1u32;
        let previous = square(&self.lower[(k - 1, k - 1)]);
        (projection - error) * one >= previous * (delta + ((one - delta) >> 12))
    }
}

/// Size-reduces rows in place by a lower triangular basis, and gives the multiples of it that they gained.
pub fn size_reduce(
    rows: &mut Grid<Integer>,
    lower: &Grid<Integer>,
    cx: &Context<'_>,
) -> Result<Grid<Integer>> {
    let (n, longest) = (rows.cols(), rows.cells().iter().map(bits).max().unwrap_or(0));
    let heights = || (0..n).map(|j| bits(&lower[(j, j)]));
    // No entry of the basis is much above the diagonal one of its column, so each row adds about a bit.
    let growth = longest.saturating_sub(heights().min().unwrap_or(0)) + n;
    rows.hold(claim_limbs(rows.cells().len(), heights().max().unwrap_or(0) + growth + 64, cx)?);
    let mut multiples = zeros_for(rows.rows(), n, growth, cx)?;
    reduce_columns(lower, rows, &mut multiples, 0..n, longest, cx)?;
    Ok(multiples)
}

/// Size-reduces the rows in these columns, once the later ones are done.
fn reduce_columns(
    lower: &Grid<Integer>,
    rows: &mut Grid<Integer>,
    multiples: &mut Grid<Integer>,
    cols: Range<usize>,
    longest: usize,
    cx: &Context<'_>,
) -> Result<()> {
    let (count, n) = (rows.rows(), rows.cols());
    if cols.len() <= FEW_COLUMNS {
        let each = cols.len() * cols.len() * multiplication_time(longest, longest / 2);
        let (run, _scratch) = (n * run_length(each), claim_scratch(longest, count * each, cx)?);
        let runs = rows.cells_mut().chunks_mut(run).zip(multiples.cells_mut().chunks_mut(run));
        return cx.for_each(count * each, runs, |(rows, multiples)| {
            for (row, multiples) in rows.chunks_mut(n).zip(multiples.chunks_mut(n)) {
                reduce_entries(lower, row, multiples, cols.clone());
            }
        });
    }
    let middle = cols.start + cols.len() / 2;
    let (left, right) = (cols.start..middle, middle..cols.end);
    reduce_columns(lower, rows, multiples, right.clone(), longest, cx)?;
    let found = multiples.view().col_range(right.clone());
    let first = (0..count).find(|&i| found.row(i).any(|x| *x != 0)).unwrap_or(count);
    let corner = lower.view().row_range(right).col_range(left.clone());
    let changes = product(found.row_range(first..count), corner, cx)?;
    for i in first..count {
        let pairs = rows.row_mut(i)[left.clone()].iter_mut().zip(changes.row(i - first));
        pairs.for_each(|(x, change)| *x += change);
        cx.poll()?;
    }
    drop(changes);
    reduce_columns(lower, rows, multiples, left, longest, cx)
}

fn reduce_entries(
    lower: &Grid<Integer>,
    row: &mut [Integer],
    multiples: &mut [Integer],
    cols: Range<usize>,
) {
    for j in cols.clone().rev() {
        let (source, unit) = (&lower.row(j)[cols.start..=j], &lower[(j, j)]);
        if bits(&row[j]) + 1 < bits(unit)
            || Integer::from(&row[j] << 8u32).abs() <= Integer::from(unit * HALF)
        {
            continue;
        }
        let (factor, _) = <(Integer, Integer)>::from(row[j].div_rem_round_ref(unit));
        row[cols.start..].iter_mut().zip(source).for_each(|(x, y)| multiply_off(x, &factor, y));
        multiples[j] = -factor;
    }
}

/// A unit lower triangular matrix, and whether it is proven to turn the vectors into an LLL-reduced
/// basis. It size-reduces them in any case. `None` if they need more than the `allowance`.
pub fn finish(
    vectors: Vectors<'_>,
    delta: f64,
    allowance: usize,
    cx: &Context<'_>,
) -> Result<Option<(Grid<Integer>, bool)>> {
    let accuracy = 16 + (1.0 - delta).log2().abs().ceil() as usize;
    let Some(triangle) = Triangle::new(vectors, (accuracy, true), allowance, cx)? else {
        return Ok(None);
    };
    let (n, mut rows) = (triangle.lower.rows(), triangle.lower.copy(cx)?);
    (0..n).for_each(|i| rows[(i, i)] = Integer::new());
    let mut transform = size_reduce(&mut rows, &triangle.lower, cx)?;
    (0..n).for_each(|i| transform[(i, i)] = Integer::from(1));
    let is_reduced = (1..n).all(|k| triangle.is_in_order(k, &rows[(k, k - 1)], delta));
    Ok(Some((transform, is_reduced)))
}

/// The multiples of the independent rows of `basis` that size-reduce each target, when added to it.
pub fn nearest_plane(
    targets: DenseView<'_>,
    basis: DenseView<'_>,
    cx: &Context<'_>,
) -> Result<Grid<Integer>> {
    let (n, mut all) = (basis.rows(), basis.copy(cx)?);
    all.put_rows(n, targets.copy(cx)?, cx)?;
    let mut triangle = Triangle::of_independent(all.view(), n, (0, true), cx)?;
    let mut coordinates = triangle.lower.move_part(n..all.rows(), 0..n, cx)?;
    size_reduce(&mut coordinates, &triangle.lower, cx)
}

/// log₂ of the length of each Gram–Schmidt vector of independent rows. The error is below 2⁻³³, and then
/// the rounding to a double.
pub fn profile(basis: DenseView<'_>, cx: &Context<'_>) -> Result<Vec<f64>> {
    cx.use_floats();
    let triangle = Triangle::of_independent(basis, basis.rows(), (PROFILE_ACCURACY, false), cx)?;
    let logarithm = |i: usize| {
        let length = &triangle.lower[(i, i)];
        (2.0 * length.to_f64_exp().0).log2() + (bits(length) as i64 - 1 + triangle.unit) as f64
    };
    cx.list((0..basis.rows()).map(logarithm))
}
