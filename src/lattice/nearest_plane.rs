//! Babai's nearest plane: many vectors of any length, size-reduced against a reduced basis K.
//!
//! It works on the exact products g = x·Kᵀ, so the part of x outside the span costs no precision.
//! Each round takes the leading bits off the coefficients, in doubles, and updates g by the Gram
//! matrix.
//!
//! With the notation of [`super::certificate`], the coordinates of x in the orthonormal basis are
//! (I + Φ)⁻¹·z, for z = L̃⁻¹·g. The computed y = X·g is (I + S)·z, but for a rounding error of γ·|X|·|g|. If
//! κ = ‖y‖ + max |gᵢ|/ℓᵢ, then S·y and that error are together at most γ·κ·w, and so |z − y| ≤ 2γ·κ·w.
//!
//! What doubles cannot prove, and vectors that would take them many rounds, go to [`super::precise`].

use super::basis::Basis;
use super::certificate::{Certificate, ETA, SLACK, rounding};
use super::floats::{dot, power_of_two, subtract_multiple};
use super::gram_schmidt::{Factor, Precision};
use super::precise;
use super::window::HALF;
use crate::integer::{
    claim_limbs, claim_scratch, gather, longest_in_columns, product, sum_bits, zeros_for,
};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::runtime::options::Phase;
use crate::simd::vectorized;
use rug::{Assign, Integer};

/// The bits that a round aims to take off.
const STEP: i64 = 36;
/// Doubles are tried if the lengths of the rows of K are within this many bits of each other.
const SPREAD: i64 = 64;
/// Doubles are tried if no vector is longer than the rows of K by more than this many bits.
const LONGEST_EXCESS: i64 = 12_000;
/// Doubles are given up after this many rounds in which no vector got shorter.
const PATIENCE: usize = 4;

/// Adds to each row the vector of the lattice that leaves every |μ| at most 0.51, and gives the
/// coefficients of those vectors.
pub fn size_reduce(
    rows: &mut Grid<Integer>,
    basis: DenseView<'_>,
    cx: &Context<'_>,
) -> Result<Grid<Integer>> {
    cx.use_floats();
    cx.enter(Phase::Reduction)?;
    let mut sums = by_long_columns(rows, basis, cx)?;
    if !in_doubles(rows, basis, &mut sums, cx)? {
        let more = precise::nearest_plane(rows.view(), basis, cx)?;
        add_combinations(rows, more.view(), basis, cx)?;
        add(&mut sums, &more, cx)?;
    }
    Ok(sums)
}

/// Takes most of the length off rows that are long in a few columns only, and gives the multiples of the
/// basis that they gained. The multiples are nearly linear in the row. So one long unit vector for each
/// such column is reduced, and the rows combine the multiples of those.
fn by_long_columns(
    rows: &mut Grid<Integer>,
    basis: DenseView<'_>,
    cx: &Context<'_>,
) -> Result<Grid<Integer>> {
    let short = basis.entries().map(bits).max().unwrap_or(0) + 2 * STEP as usize;
    let lengths = longest_in_columns(rows.view(), cx)?;
    let long = cx.collect((0..rows.cols()).filter(|&j| lengths[j] > short))?;
    if long.is_empty() || 2 * long.len() > rows.rows() {
        return cx.zeros(rows.rows(), basis.rows());
    }
    let scale = long.iter().map(|&j| lengths[j]).max().unwrap_or(0) + sum_bits(long.len());
    let mut units = cx.zeros::<Integer>(long.len(), rows.cols())?;
    units.hold(claim_limbs(long.len(), scale + 1, cx)?);
    long.iter().enumerate().for_each(|(k, &j)| units[(k, j)] = Integer::from(1) << scale);
    let multiples = size_reduce(&mut units, basis, cx)?;
    cx.progress(1, 3)?;
    let columns = gather(rows.rows(), long.len(), |i, k| &rows[(i, long[k])], cx)?;
    let mut sums = product(columns.view(), multiples.view(), cx)?;
    sums.cells_mut().iter_mut().for_each(|x| *x >>= scale);
    cx.progress(2, 3)?;
    add_combinations(rows, sums.view(), basis, cx)?;
    Ok(sums)
}

fn add_combinations(
    rows: &mut Grid<Integer>,
    factors: DenseView<'_>,
    basis: DenseView<'_>,
    cx: &Context<'_>,
) -> Result<()> {
    add(rows, &product(factors, basis, cx)?, cx)
}

fn add(sums: &mut Grid<Integer>, terms: &Grid<Integer>, cx: &Context<'_>) -> Result<()> {
    sums.claim_more(terms.view().limb_bytes(), cx)?;
    for i in 0..sums.rows() {
        sums.row_mut(i).iter_mut().zip(terms.row(i)).for_each(|(x, term)| *x += term);
        cx.poll()?;
    }
    Ok(())
}

/// Reduces as far as doubles can, adds the multiples of the basis to the `total`, and tells whether the
/// result is proven.
fn in_doubles(
    rows: &mut Grid<Integer>,
    basis: DenseView<'_>,
    total: &mut Grid<Integer>,
    cx: &Context<'_>,
) -> Result<bool> {
    if total.cells().is_empty() {
        return Ok(true);
    }
    let Some(plane) = Planes::new(basis, cx)? else { return Ok(false) };
    if rows.cells().iter().any(|x| bits(x) as i64 > plane.highest + LONGEST_EXCESS) {
        return Ok(false);
    }
    let gram = product(basis, basis.transposed(), cx)?;
    let mut products = product(rows.view(), basis.transposed(), cx)?;
    let longest = products.cells().iter().map(bits).max().unwrap_or(0);
    let _scratch = claim_scratch(longest, 0, cx)?;
    let mut sums = zeros_for(rows.rows(), basis.rows(), longest + 64, cx)?;
    let (mut open, mut is_proven) = (cx.collect(0..rows.rows())?, true);
    let (mut before, mut stalls, mut lifted) = (i64::MAX, 0, Integer::new());
    while !open.is_empty() && stalls < PATIENCE {
        let work = open.len() * basis.rows() * (basis.rows() / 4 + 60);
        let mut rounds = cx.collect(open.iter().map(|_| Round::default()))?;
        cx.try_for_each(work, rounds.iter_mut().zip(open.iter()), |(round, &i), cx| {
            plane.round(products.row(i), cx).map(|found| *round = found)
        })?;
        is_proven &= rounds.iter().all(|round| round.is_proven || !round.factors.is_empty());
        let mut is_open = rounds.iter().map(|round| !round.factors.is_empty());
        open.retain(|_| is_open.next() == Some(true));
        rounds.retain(|round| !round.factors.is_empty());
        let exponent = rounds.iter().map(|round| round.exponent).max().unwrap_or(0);
        stalls += usize::from(exponent + 2 > before);
        before = before.min(exponent);
        cx.progress(longest.saturating_sub(exponent.max(0) as usize), longest)?;

        let factor =
            |k: usize, j: usize| Integer::from_f64(-rounds[k].factors[j]).unwrap_or_default();
        let mut factors = cx.grid(open.len(), basis.rows(), factor)?;
        factors.hold(claim_limbs(factors.cells().len(), 128, cx)?);
        let changes = product(factors.view(), gram.view(), cx)?;
        for (k, &i) in open.iter().enumerate() {
            for (to, from) in [(&mut sums, &factors), (&mut products, &changes)] {
                for (x, change) in to.row_mut(i).iter_mut().zip(from.row(k)) {
                    lifted.assign(change << rounds[k].shift);
                    *x += &lifted;
                }
            }
            cx.poll()?;
        }
    }
    add_combinations(rows, sums.view(), basis, cx)?;
    add(total, &sums, cx)?;
    Ok(is_proven && open.is_empty())
}

/// The factor of K, with its error bounds.
struct Planes {
    certificate: Certificate,
    /// The largest scale of a row.
    highest: i64,
}

/// What one vector is to lose: `factors`·2^`shift` times the basis. No factors means nothing.
#[derive(Default)]
struct Round {
    factors: Buffer<f64>,
    shift: usize,
    exponent: i64,
    is_proven: bool,
}

impl Planes {
    fn new(basis: DenseView<'_>, cx: &Context<'_>) -> Result<Option<Self>> {
        let basis = Basis::exact(basis, None, cx)?;
        let scales = basis.rows.exponents(cx)?;
        let highest = scales.iter().copied().max().unwrap_or(0);
        if scales.iter().any(|scale| highest - scale > SPREAD) {
            return Ok(None);
        }
        let factor = Factor::new(&basis, None, scales, Precision::Pairs, cx)?;
        Ok(Certificate::new(&factor, cx)?.map(|certificate| Self { certificate, highest }))
    }

    /// The round of a vector with these products. Its lengths are in a unit in which those are below 1.
    fn round(&self, products: &[Integer], cx: &Context<'_>) -> Result<Round> {
        let Certificate { lower, inverse, scales, lengths, weights, error } = &self.certificate;
        let excess = products.iter().zip(scales.iter()).map(|(g, scale)| bits(g) as i64 - scale);
        let exponent = excess.max().unwrap_or(0).max(self.highest);
        let shift = (exponent - self.highest - STEP).max(0);
        // An entry is cut to 53 bits, and one that is far too small counts as 2⁻³⁰⁰ at most.
        let scaled = |(g, scale): (&Integer, &i64)| {
            g.to_f64_exp().0 * power_of_two((bits(g) as i64 - scale - exponent).max(-300))
        };
        let g = cx.collect(products.iter().zip(scales.iter()).map(scaled))?;
        let (n, unit) = (g.len(), |j: usize| power_of_two(scales[j] + shift - exponent));
        let (mut y, mut factors) = (cx.zeroed::<f64>(n)?, cx.zeroed::<f64>(n)?);
        Ok(vectorized(
            #[inline(always)]
            || {
                for j in 0..n {
                    y[j] = dot(&inverse.row(j)[..=j], &g);
                }
                for j in (0..n).rev() {
                    let mu = y[j] / (lower[(j, j)] * unit(j));
                    if mu.abs() > HALF {
                        factors[j] = mu.round_ties_even();
                        subtract_multiple(&mut y[..j], factors[j] * unit(j), lower.row(j));
                    }
                }
                if factors.iter().any(|&factor| factor != 0.0) {
                    return Round { factors, shift: shift as usize, exponent, is_proven: false };
                }
                let ratios = g.iter().zip(&**lengths).map(|(g, length)| g.abs() / length);
                let norm = dot(&y, &y).sqrt();
                let off = 2.0 * rounding(n) * (norm + ratios.fold(power_of_two(-200), f64::max));
                let turned = 2.0 * error * (norm + off * dot(weights, weights).sqrt());
                let is_small = |j: usize| {
                    let most = (y[j].abs() + off * weights[j] + turned) * SLACK;
                    most <= ETA * self.certificate.least_diagonal(j) * unit(j)
                };
                Round { is_proven: shift == 0 && (0..n).all(is_small), ..Round::default() }
            },
        ))
    }
}
