//! The routes to forms and kernels modulo a number.
//!
//! Unless the answer is wanted in full, a row may leave out the rows whose pivot is the modulus.

use super::Planner;
use super::features::Input;
use super::table::*;
use super::tuning::TUNING;
use crate::classical;
use crate::hermite::modular::{self, Rows};
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::presolve::augmented;
use crate::runtime::error::Result;
use crate::runtime::memory::scratch_bytes;
use crate::sparse::{self, zero_lines};
use crate::strategy::{Attempt, Outcome, done};
use crate::zmod::{Width, as_double, coprime_factors};
use rug::Integer;

/// Insertion in words takes a matrix and a form of at most this many cells.
const WORD_CELLS: usize = 1 << 16;

/// A common modulus may have this many bits more than twice the longest of the moduli.
const SPARE_MODULUS_BITS: usize = 128;

/// The Hermite form of A stacked on d·I, which is square.
#[rustfmt::skip]
pub(super) const HERMITE_MODULO: Table<Stored> = Table { operation: "hermite modulo", rows: &[
    row(ANY, "empty", |p| p.cols == 0, |_| done(Stored::default())),
    row(SPARSE, "zero lines", has_zero_lines, |p| zero_lines::span_modulo(p.a, &p.moduli[0], rows(p), p.cx)),
    row(FAST, "words", suits_words, words),
    row(FAST, "Howell basis", |p| is_short(p) && !splits(p) && !splits_in_two(p), span),
    row(GENERAL, "kernel modulo d", is_short, |p| sure(modular::span_by_group(p.dense()?, &p.moduli[0], p.variant(), p.cx))),
    row(ANY, "form of A on d·I", always, |p| stored(augmented::hermite_modulo(p.dense()?, &p.moduli[0], p.cx))),
]};

/// The Hermite basis of the vectors that make each column a multiple of its modulus.
#[rustfmt::skip]
pub(super) const DENOMINATOR: Table<Stored> = Table { operation: "denominator", rows: &[
    row(ANY, "empty", |p| p.rows == 0, |_| done(Stored::default())),
    row(SPARSE, "zero lines", has_zero_lines, |p| zero_lines::denominator(p.a, p.moduli, rows(p), p.cx)),
    row(FAST, "Howell basis", |p| p.cols > 0 && !splits(p), kernel),
    row(GENERAL, "group of the columns", always, |p| sure(modular::denominator(p.dense()?, p.moduli, p.variant(), p.cx))),
    row(PLAIN, "kernel of A on the moduli", always, |p| stored(augmented::denominator(p.dense()?, p.moduli, p.cx))),
]};

/// The least common multiple of the moduli, unless it is 1, or so much longer than each of them that
/// working modulo it would be a waste.
pub(super) fn common_modulus(p: &Input<'_>) -> Result<Option<Integer>> {
    let most = 2 * p.moduli.iter().map(bits).max().unwrap_or(0) + SPARE_MODULUS_BITS;
    let _scratch = p.cx.claim(scratch_bytes(2 * most as u64))?;
    let mut multiple = Integer::from(1);
    for modulus in p.moduli {
        multiple.lcm_mut(modulus);
        if bits(&multiple) > most {
            return Ok(None);
        }
        p.cx.poll()?;
    }
    Ok((multiple > 1).then_some(multiple))
}

fn is_small(p: &Input<'_>) -> bool {
    let is_long = bits(&p.moduli[0]) > 32;
    p.side() <= if is_long { TUNING.long_word_span_side } else { TUNING.word_span_side }
}

/// Insertion skips zeros, but reduces every product.
fn suits_words(p: &Input<'_>) -> bool {
    let is_sparse = || sparse::is_mostly_zeros(p.a, TUNING.sparse_density);
    let fits = p.rows.max(p.cols).saturating_mul(p.cols) <= WORD_CELLS;
    bits(&p.moduli[0]) <= 64 && fits && (is_small(p) || is_sparse())
}

fn words<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    let most = if is_small(p) { usize::MAX } else { TUNING.word_span_products * p.rows * p.cols };
    found(classical::word_span(p.dense()?, (&p.moduli[0], p.with_all_rows), most, p.cx))
}

fn is_short(p: &Input<'_>) -> bool {
    !p.dense().is_ok_and(|a| modular::is_too_long(a, &p.moduli[0]))
}

/// Whether the modulus needs GMP, but half of it comes apart into short factors, and the matrix
/// repays their groups.
fn splits(p: &Input<'_>) -> bool {
    let d = &p.moduli[0];
    Width::of(d) == Width::Big
        && p.side() >= TUNING.splitting_side.max(p.rows.max(p.cols) / TUNING.splitting_side)
        && coprime_factors(d, p.rows * p.cols).iter().all(|factor| 2 * bits(factor) <= bits(d))
}

/// Whether the modulus is the product of two that fit doubles, and the rows seem to span nearly all, so
/// that the groups are small.
fn splits_in_two(p: &Input<'_>) -> bool {
    let d = &p.moduli[0];
    let are_short = |factors: &[Integer]| {
        factors.len() == 2 && factors.iter().all(|factor| as_double(factor).is_some())
    };
    (TUNING.halving_side..=p.rows).contains(&p.cols)
        && Width::of(d) == Width::Words(1)
        && !loses_rank_modulo_two(p)
        && are_short(&coprime_factors(d, p.rows * p.cols))
}

fn rows(p: &Input<'_>) -> Rows {
    if p.with_all_rows { Rows::All } else { Rows::Nonzero }
}

fn span<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    match p.moduli {
        [d] if *d > 1 => sure(modular::span(p.dense()?, d, rows(p), p.cx)),
        _ => Ok(Outcome::Declined),
    }
}

fn kernel<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    match p.moduli {
        [d, others @ ..] if *d > 1 && others.iter().all(|other| other == d) => {
            sure(modular::left_kernel(p.dense()?, d, (rows(p), p.a.is_sparse()), p.cx))
        }
        _ => Ok(Outcome::Declined),
    }
}

impl Planner<'_> {
    pub fn hermite_modulo(self, a: MatrixView<'_>, d: &Integer) -> Result<Stored> {
        if !a.is_sparse() {
            drop(self.cx.claim_matrix(a.cols(), a.cols(), 0)?);
        }
        self.modular(&HERMITE_MODULO, a, std::slice::from_ref(d), true)
    }

    /// There is a modulus for each column, or one for all.
    pub fn denominator(self, m: MatrixView<'_>, moduli: &[Integer]) -> Result<Stored> {
        self.modular(&DENOMINATOR, m, moduli, true)
    }

    #[inline]
    pub fn howell_form(self, a: MatrixView<'_>, n: &Integer) -> Result<Stored> {
        Ok(howell_rows(self.modular(&HERMITE_MODULO, a, std::slice::from_ref(n), false)?, n))
    }

    #[inline]
    pub fn kernel_modulo(self, a: MatrixView<'_>, n: &Integer) -> Result<Stored> {
        Ok(howell_rows(self.modular(&DENOMINATOR, a, std::slice::from_ref(n), false)?, n))
    }

    #[inline(always)]
    pub(super) fn modular(
        self,
        table: &Table<Stored>,
        a: MatrixView<'_>,
        moduli: &[Integer],
        with_all_rows: bool,
    ) -> Result<Stored> {
        // A matrix with no entries can have any length, which the lists of a strategy follow.
        if !a.is_sparse() {
            drop(self.cx.claim_matrix(a.rows().saturating_add(a.cols()), 4, 0)?);
        }
        let mut input = self.input(a)?;
        (input.moduli, input.with_all_rows) = (moduli, with_all_rows);
        table.run(&input)
    }
}

/// Drops the rows with pivot n from a whole Hermite basis, which is dense and square.
pub(super) fn howell_rows(mut form: Stored, n: &Integer) -> Stored {
    fn keep(form: &mut Grid<Integer>, n: &Integer) {
        let mut kept = 0;
        for i in 0..form.rows() {
            if form[(i, i)] != *n {
                form.swap_rows(kept, i);
                kept += 1;
            }
        }
        form.truncate(kept);
    }
    match &mut form {
        Stored::Dense(grid) if grid.rows() == grid.cols() => keep(grid, n),
        _ => {}
    }
    form
}
