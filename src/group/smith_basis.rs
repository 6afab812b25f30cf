//! From any generators of a group to its Smith basis.
//!
//! With the generators over one denominator Q as the columns of X, diagonalising X modulo Q gives
//! the combinations X·vᵢ, which are independent and of order Q/dᵢ.

use super::diagonalize::{Piece, diagonalize};
use super::{Group, Part};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::{Update, product};
use crate::zmod::{Ring, Vector, as_double, coprime_factors, with_ring};
use rug::Integer;

/// Generators are taken in two halves if they outnumber twice the dimension by more than this, since
/// diagonalising is quadratic in their number.
pub(super) const MOST_SURPLUS: usize = 64;
/// A sample has this many more rows than there are generators.
pub(super) const SPARE_ROWS: usize = 10;

impl Group {
    /// The group that these elements generate.
    pub fn spanned_by(size: usize, mut generators: Vec<Vector>, cx: &Context<'_>) -> Result<Self> {
        generators.retain(|w| *w.modulus() != 1);
        if generators.len() > 2 * size + MOST_SURPLUS {
            let half =
                Self::spanned_by(size, cx.list(generators.drain(generators.len() / 2..))?, cx)?;
            let mut group = Self::spanned_by(size, generators, cx)?;
            return group.include(half, &1.into(), cx).map(|()| group);
        }
        let modulus = generators.iter().fold(Integer::from(1), |lcm, w| lcm.lcm(w.modulus()));
        let mut group = Self::trivial(size);
        for factor in coprime_factors(&modulus, size * generators.len()) {
            let orders =
                generators.iter().map(|w| (w, Integer::from(w.modulus().gcd_ref(&factor))));
            let scaled = orders.filter(|(_, order)| *order != 1).map(|(w, order)| {
                cx.poll().and_then(|()| w.reduced(size, &order, cx)?.over(&factor, cx))
            });
            group.parts.extend(basis(cx.try_list(scaled)?, None, cx)?, cx)?;
        }
        Ok(group)
    }
}

/// The parts of the group of these generators, which have one modulus. `sample` holds random
/// combinations of the rows of X, which are diagonalised in its place if that works.
pub(super) fn basis(
    mut generators: Vec<Vector>,
    sample: Option<&Grid<Integer>>,
    cx: &Context<'_>,
) -> Result<Buffer<Part>> {
    let modulus = generators[0].modulus().clone();
    if generators.len() == 1 {
        return cx.collect(Part::new(vec![generators.remove(0).primitive(cx)?]));
    }
    if let Some(sample) = sample {
        let pieces = with_ring!(&modulus, |ring| {
            let residues =
                ring.grid(sample.rows(), sample.cols(), |i, j| ring.element(&sample[(i, j)]), cx)?;
            diagonalize(&ring, residues, cx)?
        });
        // What is independent in the sample is independent in X. Only divisibility can fail.
        if let Some(parts) = combinations(&generators, pieces, false, cx)? {
            return Ok(parts);
        }
    }
    let (size, height) = (generators[0].len(), generators.len() + SPARE_ROWS);
    if let Some(q) = as_double(&modulus).filter(|_| size > 4 * height) {
        let mut weights = Grid::new(height, size, cx.weights(height * size)?);
        Ring::reduce(&q, weights.cells_mut());
        let (rows, mut sample) =
            (q.rows(generators.iter(), cx)?, cx.zeroed_grid(height, generators.len())?);
        let factors = (weights.block(), rows.block().transposed());
        product(sample.block_mut(), Update::Set, factors, Some(q), cx)?;
        if let Some(parts) = combinations(&generators, diagonalize(&q, sample, cx)?, true, cx)? {
            return Ok(parts);
        }
    }
    let pieces = with_ring!(&modulus, |ring| {
        diagonalize(&ring, ring.rows(generators.iter(), cx)?.transpose(cx)?, cx)?
    });
    Ok(combinations(&generators, pieces, false, cx)?.expect("X·v is divisible by d"))
}

/// The X·vᵢ/dᵢ of each piece, if they are integral. Those of order 1 are dropped, unchecked unless
/// `checks_all` is set.
fn combinations(
    generators: &[Vector],
    pieces: Buffer<Piece>,
    checks_all: bool,
    cx: &Context<'_>,
) -> Result<Option<Buffer<Part>>> {
    let (mut parts, mut balanced) = (Buffer::default(), Buffer::default());
    pieces.into_iter().try_for_each(|piece| piece.balance(&mut balanced, cx))?;
    for Piece { modulus, units, mut others } in balanced {
        others.retain(|(divisor, _)| checks_all || *divisor != modulus);
        let unit = |&i: &usize| generators[i].reduced(generators[i].len(), &modulus, cx);
        let mut basis = cx.try_collect(units.iter().map(unit))?;
        let coefficients = cx.collect(others.iter().map(|(_, v)| v))?;
        for ((divisor, _), w) in
            others.iter().zip(combine(&coefficients, generators, &modulus, cx)?)
        {
            let Some(w) = w.divided(divisor, cx)? else { return Ok(None) };
            basis.push(w, cx)?;
        }
        parts.extend(Part::new(basis.into_vec()), cx)?;
    }
    Ok(Some(parts))
}

/// For each vector of coefficients, that combination of the generators modulo `modulus`.
pub(super) fn combine(
    coefficients: &[&Vector],
    generators: &[Vector],
    modulus: &Integer,
    cx: &Context<'_>,
) -> Result<Vec<Vector>> {
    if coefficients.is_empty() {
        return Ok(Vec::new());
    }
    with_ring!(modulus, |ring| {
        let (left, right) =
            (ring.rows(coefficients.iter().copied(), cx)?, ring.rows(generators.iter(), cx)?);
        let (rows, cols) = (left.rows(), right.cols());
        let mut result = ring.zeros(rows, cols, cx)?;
        let factors = [left.whole(), right.whole()];
        ring.product(result.window_mut(0..rows, 0..cols), Update::Add, factors, cx)?;
        cx.try_list((0..rows).map(|i| ring.to_vector(result.row(i), modulus, cx)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::seeded;

    /// Weights of zero make a sample that shows nothing, and even ones one that hides a factor 2.
    #[test]
    fn an_unlucky_sample_loses_no_element() {
        let options = seeded(1);
        let (cx, size, q) = (&Context::new(&options), 60, Integer::from(8 * 9));
        for weights in [None, Some(0), Some(0xfefe_fefe_fefe_fefe)] {
            let generator = |k: usize| {
                let entry = |j: usize| if j == k || j > 3 { [1.0, 2.0, 12.0][k] } else { 0.0 };
                Vector::from_small(cx.collect((0..size).map(entry)).unwrap(), &q, cx).unwrap()
            };
            let words =
                weights.into_iter().flat_map(|mask| (0..200).map(move |_| cx.random() & mask));
            let words = words.collect();
            cx.rigged.replace(words);
            let parts = basis((0..3).map(generator).collect(), None, cx).unwrap();
            cx.rigged.take();
            let group = Group { size, parts };
            assert_eq!([0, 1, 2, 3].map(|i| group.factor(i)), [72, 36, 6, 1]);
        }
    }
}
