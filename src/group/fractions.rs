//! The group that the rows of a rational matrix generate modulo the integers.

use super::smith_basis::{MOST_SURPLUS, SPARE_ROWS, basis};
use super::{Group, Part};
use crate::integer::{CutRows, IntegerMatrix, Reducer};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::{Block, DoubleModulus, Update, product};
use crate::zmod::{BigModulus, Conversion, Ring, Vector, as_double, coprime_factors, pack_doubles};
use rug::Integer;

/// Pivots are sought in this many more coordinates than there are generators.
const SPARE_COORDINATES: usize = 3;
/// Residues are taken for as many moduli at once as fill this many doubles.
const RESIDUES_AT_ONCE: usize = 1 << 21;

impl Group {
    /// The group of the rows of `numerators` over `denominator`. With `sampled` it is quicker, and
    /// rarely a proper subgroup of that.
    pub fn of_fractions(
        numerators: DenseView<'_>,
        denominator: &Integer,
        sampled: bool,
        cx: &Context<'_>,
    ) -> Result<Self> {
        let (count, size) = (numerators.rows(), numerators.cols());
        let mut group = Self::trivial(size);
        if count == 0 || size == 0 || *denominator == 1 {
            return Ok(group);
        } else if count > 2 * size + MOST_SURPLUS {
            let rows =
                (0..count).map(|i| Vector::from_integers(numerators.row(i), denominator, cx));
            return Self::spanned_by(size, cx.try_list(rows)?, cx);
        }
        let (small, others) = factors(denominator, size * count);
        group.parts = small_parts(numerators, small, |_, rows, cx| rows.copy(cx), cx)?;
        let sampled = sampled && count > 1 && size > 2 * (count + SPARE_ROWS) && !others.is_empty();
        let sample = sampled.then(|| sample(numerators, SPARE_ROWS, cx)).transpose()?;
        for factor in others {
            let rows = (0..count).map(|i| Vector::from_integers(numerators.row(i), &factor, cx));
            group.parts.extend(basis(cx.try_list(rows)?, sample.as_ref(), cx)?, cx)?;
        }
        Ok(group)
    }

    /// The group of the rows of `left`·`right` over `denominator`, for a small square `left`.
    ///
    /// The product is never formed. A basis for `left` alone is found, and only that is multiplied.
    pub fn of_product(
        left: &Grid<Integer>,
        right: DenseView<'_>,
        denominator: &Integer,
        cx: &Context<'_>,
    ) -> Result<Self> {
        let (count, size) = (right.rows(), right.cols());
        let (mut small, others) = factors(denominator, size * count);
        let mut large = Buffer::default();
        for factor in others {
            let rows = (0..count).map(|i| Vector::from_integers(left.row(i), &factor, cx));
            for part in basis(cx.try_list(rows)?, None, cx)? {
                let (own, rest) = (part.exponent(), Integer::from(&factor / part.exponent()));
                if as_double(own).is_some() && rest.gcd(own) == 1 {
                    small.push(own.clone());
                } else {
                    large.push(part, cx)?;
                }
            }
        }
        let multiplied = |q: DoubleModulus, right: Block<'_>, cx: &Context<'_>| {
            let (left, mut rows) =
                (left.mapped(|x| q.residue(x), cx)?, cx.zeroed_grid(count, size)?);
            product(rows.block_mut(), Update::Set, (left.block(), right), Some(q), cx)
                .map(|()| rows)
        };
        let mut parts = small_parts(right, pack_doubles(small), multiplied, cx)?;
        if !large.is_empty() {
            let longest = right.entries().map(bits).max().unwrap_or(0);
            let columns = CutRows::new(right.transposed(), longest, cx)?;
            let last: Vec<_> = (0..size).rev().take(count + SPARE_COORDINATES).collect();
            let _last = cx.claim_matrix(last.len(), count, longest as u64)?;
            let last = cx.grid(last.len(), count, |j, k| right.entry(k, last[j]).clone())?;
            let mut mixed = None;
            for part in large {
                let mut pivoted = with_pivots(&part, &last, cx)?;
                if pivoted.is_none() {
                    let sums =
                        mixed.take().map_or_else(|| sample(right, SPARE_COORDINATES, cx), Ok)?;
                    pivoted = with_pivots(&part, mixed.insert(sums), cx)?;
                }
                let images = pivoted.as_ref().unwrap_or(&part.0).iter().map(|w| {
                    let reducer = Reducer::new(w.modulus().clone());
                    let entries = columns.times(&w.to_integers(cx)?, &reducer, cx)?;
                    Vector::from_integers(entries.iter(), w.modulus(), cx)
                });
                let images = cx.try_list(images)?;
                match pivoted {
                    Some(_) => parts.push(Part(images), cx)?,
                    None => parts.extend(Self::spanned_by(size, images, cx)?.parts, cx)?,
                }
            }
        }
        Ok(Self { size, parts })
    }
}

/// Coprime factors of the denominator of so many entries: those for doubles, and the others.
fn factors(denominator: &Integer, entries: usize) -> (Vec<Integer>, Vec<Integer>) {
    coprime_factors(denominator, entries)
        .into_iter()
        .partition(|factor| as_double(factor).is_some())
}

/// For each modulus q for doubles, the parts of the rows that `rows` makes of `a` modulo q, over q.
fn small_parts(
    a: DenseView<'_>,
    moduli: Vec<Integer>,
    rows: impl Fn(DoubleModulus, Block<'_>, &Context<'_>) -> Result<Grid<f64>> + Sync,
    cx: &Context<'_>,
) -> Result<Buffer<Part>> {
    let mut parts = Buffer::default();
    if moduli.is_empty() {
        return Ok(parts);
    }
    let (a, cells) = (IntegerMatrix::new(a, cx)?, a.rows() * a.cols());
    let moduli: Vec<_> = moduli.iter().filter_map(as_double).collect();
    for moduli in moduli.chunks((RESIDUES_AT_ONCE / cells).max(2)) {
        let residues = Conversion::residues(moduli, &a, cx)?;
        let own = |(index, &q): (usize, &DoubleModulus), cx: &Context<'_>| {
            let rows = rows(q, Block::new(residues.row(index), a.rows(), a.cols()), cx)?;
            let vectors = (0..rows.rows()).map(|i| q.to_vector(rows.row(i), &q.modulus(), cx));
            basis(cx.try_list(vectors)?, None, cx)
        };
        let items = cx.list(moduli.iter().enumerate())?;
        parts.extend(cx.fork(40 * cells * moduli.len(), items, own)?.into_iter().flatten(), cx)?;
    }
    Ok(parts)
}

/// Random combinations of the columns of `a`, as rows: `spare` more than `a` has rows.
fn sample(a: DenseView<'_>, spare: usize, cx: &Context<'_>) -> Result<Grid<Integer>> {
    let (rows, cols) = (a.rows() + spare, a.cols());
    let weights = Grid::new(rows, cols, cx.weights(rows * cols)?);
    IntegerMatrix::from_small(weights, 8).times(a.transposed(), cx)
}

/// Another basis of the part, whose images under the first few rows of `forms` are unit triangular.
///
/// If those are combinations of the columns of a matrix, that proves the images under the whole
/// matrix independent. If they are its last columns, it also leaves the Howell form little to do.
fn with_pivots(
    part: &Part,
    forms: &Grid<Integer>,
    cx: &Context<'_>,
) -> Result<Option<Vec<Vector>>> {
    let window = 0..forms.rows().min(part.0.len() + SPARE_COORDINATES);
    let _rows = cx.claim_matrix(
        part.0.len(),
        window.len() + forms.cols(),
        2 * bits(part.exponent()) as u64,
    )?;
    let mut done: Vec<(usize, &Integer, Vec<Integer>)> = Vec::new();
    for w in &part.0 {
        let (ring, own) = (BigModulus::new(w.modulus()), w.to_integers(cx)?);
        let image = |j| own.iter().zip(forms.row(j)).map(|(x, y)| x * y).sum();
        let mut row: Vec<Integer> = window.clone().map(image).chain(own.iter().cloned()).collect();
        let clear = |row: &mut [Integer], pivot: usize, by: &[Integer]| {
            BigModulus::subtract_multiple(row, &ring.element(&row[pivot]), by);
            ring.reduce(row);
            cx.poll()
        };
        ring.reduce(&mut row);
        done.iter().try_for_each(|(pivot, _, above)| clear(&mut row, *pivot, above))?;
        let unit = (0..window.len()).find_map(|j| Some((j, ring.invert(&row[j])?)));
        let Some((pivot, inverse)) = unit else { return Ok(None) };
        ring.scale(&mut row, &inverse, cx)?;
        for (_, _, above) in done.iter_mut().filter(|(_, modulus, _)| *modulus == w.modulus()) {
            clear(above, pivot, &row)?;
        }
        done.push((pivot, w.modulus(), row));
    }
    let vector = |(_, modulus, row): (usize, &Integer, Vec<Integer>)| {
        Vector::from_integers(&row[window.len()..], modulus, cx)
    };
    done.into_iter().map(vector).collect::<Result<_>>().map(Some)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hermite::minimal_denominator;
    use crate::matrix::testing::{random, seeded, times, two_to};

    /// The factor on the right loses rank at some primes, or has zeros where the pivots are sought.
    #[test]
    fn a_product_has_the_group_of_its_value() {
        let steps = [6.into(), 1031.into(), two_to(31) - 1u32, two_to(89) - 1u32, two_to(40)];
        for seed in 0..120 {
            let options = seeded(seed);
            let (cx, count, size) =
                (&Context::new(&options), 1 + seed as usize % 5, 3 + seed as usize / 4);
            let step = || &steps[cx.random_below(5) as usize];
            let denominator: Integer = (0..5).map(|_| step()).product();
            let (mut left, mut right) =
                (random(count, count, 200, cx), random(count, size, 1 + 3 * seed as usize, cx));
            for i in 0..count {
                let factor = step();
                let scaled = if seed % 3 == 0 { &mut right } else { &mut left };
                scaled.row_mut(i).iter_mut().for_each(|x| *x *= factor);
                right.row_mut(i)[size - seed as usize % 7 * size / 8..].fill(Integer::new());
            }
            let value = times(&left, &right);
            let want = Group::of_fractions(value.view(), &denominator, false, cx).unwrap();
            let got = Group::of_product(&left, right.view(), &denominator, cx).unwrap();
            assert_eq!(got.invariant_factors(), want.invariant_factors(), "seed {seed}");
            assert_eq!(
                minimal_denominator(got, cx).unwrap(),
                minimal_denominator(want, cx).unwrap()
            );
        }
    }
}
