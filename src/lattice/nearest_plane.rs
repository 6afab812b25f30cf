//! Babai's nearest plane: many vectors of any length, size-reduced against a reduced basis K.
//!
//! It works on the exact products g = x·Kᵀ, so the part of x outside the span costs no precision.
//! Each round takes the leading bits off the coefficients, in doubles, and updates g by the Gram
//! matrix. With the notation of [`super::certificate`], the coordinates y of x in the orthonormal
//! basis have X·g = (I + S)·(I + Φ)·y, so X·g is within 4·error·‖X·g‖ of y, for an error up to 5/32.
//!
//! What doubles cannot prove, and vectors that would take them many rounds, go to [`super::precise`].

use super::basis::Basis;
use super::certificate::{Certificate, ETA, SLACK, UNIT};
use super::floats::{dot, power_of_two, subtract_multiple, weighted_sum};
use super::fourier::times;
use super::gram_schmidt::Factor;
use super::precise;
use super::window::HALF;
use crate::integer::{claim_limbs, claim_scratch, product};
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
    let (mut sums, is_proven) = in_doubles(rows, basis, cx)?;
    if !is_proven {
        let more = precise::nearest_plane(rows.view(), basis, cx)?;
        add_combinations(rows, more.view(), basis, cx)?;
        sums.claim_more(more.view().limb_bytes(), cx)?;
        sums.cells_mut().iter_mut().zip(more.cells()).for_each(|(sum, x)| *sum += x);
    }
    Ok(sums)
}

fn add_combinations(
    rows: &mut Grid<Integer>,
    factors: DenseView<'_>,
    basis: DenseView<'_>,
    cx: &Context<'_>,
) -> Result<()> {
    let changes = times(factors, basis, cx)?;
    rows.claim_more(changes.view().limb_bytes(), cx)?;
    for i in 0..rows.rows() {
        rows.row_mut(i).iter_mut().zip(changes.row(i)).for_each(|(x, change)| *x += change);
        cx.poll()?;
    }
    Ok(())
}

/// Reduces as far as doubles can. Gives the multiples of the basis that were added, and whether the
/// result is proven.
fn in_doubles(
    rows: &mut Grid<Integer>,
    basis: DenseView<'_>,
    cx: &Context<'_>,
) -> Result<(Grid<Integer>, bool)> {
    let mut sums = cx.zeros::<Integer>(rows.rows(), basis.rows())?;
    if sums.cells().is_empty() {
        return Ok((sums, true));
    }
    let Some(plane) = Planes::new(basis, cx)? else { return Ok((sums, false)) };
    if rows.cells().iter().any(|x| bits(x) as i64 > plane.highest + LONGEST_EXCESS) {
        return Ok((sums, false));
    }
    let gram = product(basis, basis.transposed(), cx)?;
    let mut products = product(rows.view(), basis.transposed(), cx)?;
    let longest = products.cells().iter().map(bits).max().unwrap_or(0);
    let _scratch = claim_scratch(longest, 0, cx)?;
    sums.hold(claim_limbs(sums.cells().len(), longest + 64, cx)?);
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
    Ok((sums, is_proven && open.is_empty()))
}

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
        let factor = Factor::new(&basis, None, scales, 0.0, cx)?;
        Ok(Certificate::new(&basis, &factor, cx)?.map(|certificate| Self { certificate, highest }))
    }

    /// Lengths are in units of 2^`exponent`, in which the products are below 1.
    fn round(&self, products: &[Integer], cx: &Context<'_>) -> Result<Round> {
        let Certificate { lower, inverse, scales, error } = &self.certificate;
        let excess = products.iter().zip(scales.iter()).map(|(g, scale)| bits(g) as i64 - scale);
        let exponent = excess.max().unwrap_or(0).max(self.highest);
        let shift = (exponent - self.highest - STEP).max(0);
        // An entry is cut to 53 bits, and one that is far too small counts as 2⁻³⁰⁰ at most.
        let scaled = |(g, scale): (&Integer, &i64)| {
            g.to_f64_exp().0 * power_of_two((bits(g) as i64 - scale - exponent).max(-300))
        };
        let g = cx.collect(products.iter().zip(scales.iter()).map(scaled))?;
        let sizes = cx.collect(g.iter().map(|x| x.abs() + power_of_two(-240)))?;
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
                let squares = (0..n).map(|j| weighted_sum(&inverse.row(j)[..=j], &sizes).powi(2));
                let rounding = (n + 8) as f64 * UNIT * squares.sum::<f64>().sqrt();
                let noise = (rounding + 4.0 * error * (dot(&y, &y).sqrt() + rounding)) * SLACK;
                let is_small = |j: usize| {
                    y[j].abs() + noise <= ETA * self.certificate.least_diagonal(j) * unit(j)
                };
                Round { is_proven: shift == 0 && (0..n).all(is_small), ..Round::default() }
            },
        ))
    }
}
