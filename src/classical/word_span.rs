//! The Hermite form of a small matrix stacked on d·I, for d below 2⁶⁴, by insertion in words.
//!
//! The basis starts as d·I. The rows below a pivot always span d times the later unit vectors, so
//! the entries after it are kept modulo d. A row whose pivot is d is stored as zeros.

use crate::matrix::dense::DenseView;
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::matrix::support::nonzeros;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::limb_bytes;
use crate::zmod::{Divisor, gcd_modulo};
use rug::{Assign, Integer};

trait Modulus: Copy {
    fn value(self) -> u64;
    /// x·y + z modulo d, for x ≤ d and y, z < d.
    fn multiply_add(self, x: u64, y: u64, z: u64) -> u64;
    /// high·2⁶⁴ + low modulo d, for high < d.
    fn append(self, high: u64, low: u64) -> u64;
}

/// A modulus from 2 to 2³² − 1, and ⌊(2⁶⁴ − 1)/d⌋.
#[derive(Clone, Copy)]
struct Short(u64, u64);

impl Short {
    /// Barrett's quotient is at most 1 too small: it falls short of x/d by less than 1 + x/2⁶⁴.
    #[inline(always)]
    fn reduce(self, x: u64) -> u64 {
        let rest = x - ((u128::from(x) * u128::from(self.1)) >> 64) as u64 * self.0;
        rest.min(rest.wrapping_sub(self.0))
    }
}

impl Modulus for Short {
    #[inline(always)]
    fn value(self) -> u64 {
        self.0
    }

    #[inline(always)]
    fn multiply_add(self, x: u64, y: u64, z: u64) -> u64 {
        self.reduce(x * y + z)
    }

    #[inline(always)]
    fn append(self, high: u64, low: u64) -> u64 {
        if high == 0 {
            return self.reduce(low);
        }
        self.reduce(self.reduce(high << 32 | low >> 32) << 32 | low & u64::from(u32::MAX))
    }
}

impl Modulus for Divisor<1> {
    #[inline(always)]
    fn value(self) -> u64 {
        self.value.0[0]
    }

    #[inline(always)]
    fn multiply_add(self, x: u64, y: u64, z: u64) -> u64 {
        let total = u128::from(x) * u128::from(y) + u128::from(z);
        self.append((total >> 64) as u64, total as u64)
    }

    #[inline(always)]
    fn append(self, high: u64, low: u64) -> u64 {
        self.remainder(&std::array::from_fn(|k| [low, high].get(k).copied().unwrap_or(0)), 1).0[0]
    }
}

struct Basis<'a, M> {
    d: M,
    n: usize,
    rows: &'a mut [u64],
    /// For each row, a column from which on it is zero.
    ends: &'a mut [u64],
    /// The number of pivots that are 1.
    ones: usize,
    /// The products so far.
    work: usize,
}

/// Adds a multiple of one run of residues to another.
#[inline(always)]
fn add_multiple(d: impl Modulus, row: &mut [u64], factor: u64, other: &[u64]) {
    row.iter_mut().zip(other).for_each(|(x, &y)| *x = d.multiply_add(factor, y, *x));
}

impl<M: Modulus> Basis<'_, M> {
    /// Adds a row that is zero from `end` on, and leaves it zero.
    #[inline(always)]
    fn insert(&mut self, row: &mut [u64], mut end: usize) {
        let (d, n, mut col) = (self.d, self.n, 0);
        while let Some(skipped) = row[col..end].iter().position(|&x| x != 0) {
            col += skipped;
            let (own, x) = (&mut self.rows[col * n..][..n], std::mem::take(&mut row[col]));
            let (pivot, own_end) = (own[col], self.ends[col] as usize);
            let (quotient, rest) =
                if pivot > 1 { (x / pivot, x % pivot) } else { (x * pivot, x * (1 - pivot)) };
            if quotient != 0 {
                self.work += own_end - col;
                add_multiple(d, &mut row[col + 1..], d.value() - quotient, &own[col + 1..own_end]);
            }
            end = end.max(own_end);
            if rest == 0 {
                continue;
            }
            // With g = t·rest + s·pivot, the new rows are (s, t) and (−rest/g, pivot/g) times the
            // pair.
            let modulus = if pivot == 0 { d.value() } else { pivot };
            let (gcd, size, is_negative) = gcd_modulo(rest, modulus);
            let t = if is_negative { d.value() - size } else { size };
            (own[col], self.ends[col]) = (gcd, end as u64);
            self.ones += usize::from(gcd == 1);
            self.work += 2 * (end - col);
            let (own, tail) = (&mut own[col + 1..end], &mut row[col + 1..end]);
            if pivot == 0 {
                let order = if gcd == 1 { 0 } else { modulus / gcd };
                for (x, y) in own.iter_mut().zip(tail) {
                    (*x, *y) = (d.multiply_add(t, *y, 0), d.multiply_add(order, *y, 0));
                }
                continue;
            }
            // The size of s is below the pivot, and its sign is opposite to that of t.
            let product = u128::from(size) * u128::from(rest);
            let s = if is_negative { product + u128::from(gcd) } else { product - u128::from(gcd) };
            let s = (s / u128::from(pivot)) as u64;
            let s = if is_negative { s } else { d.value() - s };
            let (u, v) = (d.value() - rest / gcd, pivot / gcd);
            for (x, y) in own.iter_mut().zip(tail) {
                let sum = |a, b| d.multiply_add(a, *x, d.multiply_add(b, *y, 0));
                (*x, *y) = (sum(s, t), sum(u, v));
            }
        }
    }

    /// Reduces the entries above the pivots, from the bottom up.
    #[inline(always)]
    fn reduce(&mut self, cx: &Context<'_>) -> Result<()> {
        let (d, n) = (self.d, self.n);
        for i in (0..n).rev() {
            let (above, below) = self.rows.split_at_mut((i + 1) * n);
            let (row, mut col, mut end) = (&mut above[i * n..], i + 1, self.ends[i] as usize);
            while col < end {
                let by = &below[(col - i - 1) * n..][..self.ends[col] as usize];
                if let Some(&pivot) = by.get(col).filter(|&&pivot| pivot <= row[col]) {
                    let quotient = if pivot == 1 { row[col] } else { row[col] / pivot };
                    row[col] -= quotient * pivot;
                    add_multiple(d, &mut row[col + 1..], d.value() - quotient, &by[col + 1..]);
                    end = end.max(by.len());
                }
                col += 1;
            }
            self.ends[i] = row[..end].iter().rposition(|&x| x != 0).map_or(0, |j| j as u64 + 1);
            cx.poll()?;
        }
        Ok(())
    }
}

/// The form, or `None` unless 2 ≤ d < 2⁶⁴ and insertion takes at most about `most` products. Unless
/// it is wanted `with_all_rows`, the rows with the pivot d are left out.
pub fn word_span(
    a: DenseView,
    (d, with_all_rows): (&Integer, bool),
    most: usize,
    cx: &Context,
) -> Result<Option<Grid<Integer>>> {
    match *gmp::limbs(d) {
        [d @ 2..=0xffff_ffff] => span(a, (Short(d, u64::MAX / d), with_all_rows), most, cx),
        [2..=u64::MAX] => span(a, (Divisor::<1>::new(d), with_all_rows), most, cx),
        _ => Ok(None),
    }
}

fn span(
    a: DenseView,
    (d, with_all_rows): (impl Modulus, bool),
    most: usize,
    cx: &Context,
) -> Result<Option<Grid<Integer>>> {
    let n = a.cols();
    let mut words = cx.zeroed_grid::<u64>(n + 2, n)?;
    let (rows, others) = words.cells_mut().split_at_mut(n * n);
    let (ends, row) = others.split_at_mut(n);
    let mut basis = Basis { d, n, rows, ends, ones: 0, work: 0 };
    for i in 0..a.rows() {
        if basis.ones == n {
            break;
        } else if basis.work > most {
            return Ok(None);
        }
        let mut end = 0;
        for (j, x) in nonzeros(a, i, 0) {
            let size = gmp::limbs(x).iter().rev().fold(0, |high, &low| d.append(high, low));
            (row[j], end) =
                (if x.cmp0().is_lt() && size != 0 { d.value() - size } else { size }, j + 1);
        }
        basis.insert(row, end);
        cx.progress(i, a.rows())?;
    }
    basis.reduce(cx)?;
    let kept = || (0..n).filter(|&i| with_all_rows || basis.ends[i] != 0);
    let mut form: Grid<Integer> = cx.zeros(kept().count(), n)?;
    for (place, i) in kept().enumerate() {
        let words = &basis.rows[i * n..][i..(basis.ends[i] as usize).max(i + 1)];
        let count = 1 + words[1..].iter().filter(|&&x| x != 0).count();
        form.claim_more(count as u64 * limb_bytes(64), cx)?;
        let row = &mut form.row_mut(place)[i..];
        row[0].assign(if words[0] == 0 { d.value() } else { words[0] });
        row.iter_mut()
            .zip(words)
            .skip(1)
            .filter(|(_, x)| **x != 0)
            .for_each(|(to, x)| to.assign(x));
    }
    Ok(Some(form))
}
