//! A Hermite form of a few columns of words, on the stack, with every operation checked for overflow.
//!
//! This is [`super::form`] with none of its bookkeeping, which would cost more than it saves.

use crate::integer::extended_gcd;
use crate::matrix::gmp;
use rug::Integer;

/// A Hermite form of at most `N` columns. Row j has its pivot in column j, or is zero.
pub struct StackForm<const N: usize> {
    pub rows: [[i64; N]; N],
    cols: usize,
}

/// Reduces the entry of `row` at `col` by the pivot row `by`.
#[inline(always)]
fn reduce<const N: usize>(
    row: &mut [i64; N],
    by: &[i64; N],
    col: usize,
    cols: usize,
) -> Option<()> {
    if !(0..by[col]).contains(&row[col]) {
        let quotient = if by[col] == 1 { row[col] } else { row[col].div_euclid(by[col]) };
        for k in col..cols {
            row[k] = row[k].checked_sub(quotient.checked_mul(by[k])?)?;
        }
    }
    Some(())
}

impl<const N: usize> StackForm<N> {
    /// The form of `multiple` times the identity, for `multiple` ≥ 0.
    #[inline(always)]
    pub fn new(cols: usize, multiple: i64) -> Self {
        let mut rows = [[0; N]; N];
        (0..cols).for_each(|j| rows[j][j] = multiple);
        Self { rows, cols }
    }

    /// Adds a row to the lattice. `None` on overflow.
    #[inline(always)]
    pub fn insert(&mut self, mut row: [i64; N]) -> Option<()> {
        // Loops of a fixed, short length unroll, which pays for the zeros that they run over.
        let cols = if N <= 4 { N } else { self.cols.min(N) };
        // The columns from the first changed pivot to the last.
        let mut changed = cols..0;
        for col in 0..cols {
            let pivot_row = &mut self.rows[col];
            if pivot_row[col] != 0 {
                reduce(&mut row, pivot_row, col, cols)?;
            }
            if row[col] == 0 {
                continue;
            }
            changed = changed.start.min(col)..col + 1;
            if pivot_row[col] == 0 {
                for k in col..cols {
                    pivot_row[k] = row[k].checked_mul(row[col].signum())?;
                }
                break;
            }
            let (gcd, s, t) = extended_gcd(pivot_row[col], row[col]);
            let (u, v) = (row[col], pivot_row[col]);
            let (u, v) = if gcd == 1 { (u, v) } else { (u / gcd, v / gcd) };
            pivot_row[col] = gcd;
            for k in col + 1..cols {
                let (x, y) = (pivot_row[k], row[k]);
                pivot_row[k] = s.checked_mul(x)?.checked_add(t.checked_mul(y)?)?;
                row[k] = v.checked_mul(y)?.checked_sub(u.checked_mul(x)?)?;
            }
        }
        for i in (0..changed.end).rev() {
            let (above, below) = self.rows.split_at_mut(i + 1);
            for col in changed.start.max(i + 1)..cols {
                let by = &below[col - i - 1];
                if by[col] != 0 {
                    reduce(&mut above[i], by, col, cols)?;
                }
            }
        }
        Some(())
    }
}

/// Sets integers that are zero to these words.
#[inline]
pub fn fill(zeros: &mut [Integer], words: &[i64]) {
    zeros.iter_mut().zip(words).for_each(|(integer, &word)| gmp::set_zero_to(integer, word));
}
