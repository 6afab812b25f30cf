//! BᵀB in doubles, for a square matrix B of sparse rows. Each entry is an ordinary sum in some order.

use super::cholesky::upper_product;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::Update;

/// A row that has an entry in over one column in this many is quicker in a dense product.
const HEAVY: usize = 6;
/// The rows of a strip. The triangle below the strips takes no memory.
const STRIP: usize = 240;

/// A column, and the entry in it.
pub type Term = (u32, f64);

/// About the nanoseconds that a row of this length takes, in a matrix of this order.
pub fn row_time(length: usize, order: usize) -> usize {
    length.min(order / HEAVY).pow(2) / 2
}

/// The upper triangle, in strips of rows that start at the diagonal. The terms of each row of B are in
/// the order of their columns.
pub fn gram_of_columns(b: &[Buffer<Term>], cx: &Context<'_>) -> Result<Buffer<Grid<f64>>> {
    let (k, is_heavy) = (b.len(), |row: &[Term]| HEAVY * row.len() > b.len());
    let mut heavy = cx.zeroed_grid(b.iter().filter(|row| is_heavy(row)).count(), k)?;
    for (i, row) in b.iter().filter(|row| is_heavy(row)).enumerate() {
        row.iter().for_each(|&(j, x)| heavy[(i, j as usize)] = x);
    }
    // Each light row, from the first column that no strip has had yet.
    let mut rests = cx.collect(b.iter().map(|row| &row[..]).filter(|row| !is_heavy(row)))?;
    let strip = |top: usize| {
        let mut strip = cx.zeroed_grid(STRIP.min(k - top), k - top)?;
        let right = heavy.block().part(0..heavy.rows(), top..k);
        let left = right.part(0..heavy.rows(), 0..strip.rows()).transposed();
        upper_product(strip.block_mut(), Update::Set, left, right, cx)?;
        // For each column of the strip, the rows that have an entry there, from that entry on.
        let mut tails = cx.collect((0..strip.rows()).map(|_| Buffer::default()))?;
        for rest in &mut rests {
            while let Some(list) = rest.first().and_then(|&(j, _)| tails.get_mut(j as usize - top))
            {
                list.push(*rest, cx)?;
                *rest = &rest[1..];
            }
        }
        let work = tails.iter().flatten().map(|tail| tail.len()).sum();
        cx.for_each(work, strip.cells_mut().chunks_mut(k - top).zip(&tails), |(sums, tails)| {
            for tail in tails {
                let factor = tail[0].1;
                tail.iter().for_each(|&(j, x)| sums[j as usize - top] += factor * x);
            }
        })?;
        Ok(strip)
    };
    cx.try_collect((0..k).step_by(STRIP).map(strip))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::massager::cholesky::{cholesky, gram};
    use crate::matrix::testing::seeded;

    #[test]
    fn strips_from_light_and_heavy_rows_have_the_factor_of_the_dense_product() {
        let options = seeded(1);
        let (cx, k) = (&Context::new(&options), STRIP + 31);
        let b = Grid::from_fn(k, k, |i, j| match cx.random_below([2, 9, 99][i % 3]) {
            _ if i == j => 99.0,
            0 => cx.random_below(9) as f64 - 4.0,
            _ => 0.0,
        });
        let terms =
            |i| cx.collect((0..).zip(b.row(i).iter().copied()).filter(|term| term.1 != 0.0));
        let mut strips = gram_of_columns(&cx.try_collect((0..k).map(terms)).unwrap(), cx).unwrap();
        let mut whole = [gram(b.block().transposed(), cx).unwrap()];
        for tolerance in [0.0, 1e-9] {
            for (i, j) in (0..k).flat_map(|i| (i..k).map(move |j| (i, j))) {
                let held = strips[i / STRIP][(i % STRIP, j - i / STRIP * STRIP)];
                assert!((held - whole[0][(i, j)]).abs() <= tolerance, "{i} {j}");
            }
            cholesky(&mut strips, cx).and_then(|()| cholesky(&mut whole, cx)).unwrap();
        }
    }
}
