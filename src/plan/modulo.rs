//! The routes to forms and kernels modulo a number.
//!
//! Unless the answer is wanted with all rows, a row may leave out those whose pivot is the modulus.

use super::features::Input;
use super::table::*;
use super::tuning::TUNING;
use super::{Planner, cost, orders};
use crate::classical;
use crate::hermite::modular::{self, Rows};
use crate::integer::Int;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::presolve::augmented;
use crate::runtime::error::Result;
use crate::runtime::memory::{Claim, scratch_bytes};
use crate::sparse::{self, MostCore, Ring, copies};
use crate::strategy::{Attempt, Outcome, done};
use crate::zmod::{Width, as_double, coprime_factors};
use rug::Integer;

/// The Hermite form of A stacked on d·I, which is square.
#[rustfmt::skip]
pub(super) const HERMITE_MODULO: Table<Stored> = Table { operation: "hermite modulo", rows: &[
    row(ANY, "empty", has_no_columns, no_rows),
    row(FAST, "words", suits_words, span_in_words),
    row(FAST, "insertion", suits_insertion, span_by_insertion),
    row(SPARSE, "sparse elimination", suits_sparse_span, sparse_span),
    row(FAST, "Howell basis", suits_howell_span, howell_span),
    row(GENERAL, "kernel modulo d", has_short_modulus, span_by_group),
    row(ANY, "form of A on d·I", always, span_over_z),
]};

/// The Hermite basis of the vectors that make each column a multiple of its modulus.
#[rustfmt::skip]
pub(super) const DENOMINATOR: Table<Stored> = Table { operation: "denominator", rows: &[
    row(ANY, "empty", has_no_rows, no_rows),
    row(SPARSE, "sparse elimination", is_sparse_modulo, sparse_kernel),
    row(FAST, "Howell basis", suits_howell_kernel, howell_kernel),
    row(FAST, "kernel of A on the moduli", has_unrelated_moduli, kernel_over_z),
    row(GENERAL, "group of the columns", always, kernel_by_group),
    row(PLAIN, "kernel of A on the moduli", always, kernel_over_z),
]};

fn has_no_columns(p: &Input<'_>) -> bool {
    p.cols == 0
}

fn has_no_rows(p: &Input<'_>) -> bool {
    p.rows == 0
}

pub(super) fn is_sparse_modulo(p: &Input<'_>) -> bool {
    let [least, most] = TUNING.modular_densities;
    let is_costly_to_expand = p.a.is_sparse() && p.cells() > TUNING.dense_cells;
    let share = if is_costly_to_expand { least } else { TUNING.modular_products / p.side().max(1) };
    is_empty(p)
        || has_zero_lines(p)
        || (is_mostly_zeros(p) && sparse::is_mostly_zeros(p.a, share.clamp(least, most)))
}

/// Residues of a modulus that is as long as a determinant cost more than the entries over Z.
fn suits_sparse_span(p: &Input<'_>) -> bool {
    let is_determinant =
        || TUNING.cols_per_modulus_bit * bits(&p.moduli[0]) > p.cols && !has_short_modulus(p);
    has_zero_lines(p) || (is_sparse_modulo(p) && !is_determinant())
}

fn is_small(p: &Input<'_>) -> bool {
    let is_long = bits(&p.moduli[0]) > 32;
    p.side() <= if is_long { TUNING.long_word_span_side } else { TUNING.word_span_side }
}

/// Insertion skips zeros, but holds a dense square form, and reduces every product.
fn fits_insertion(p: &Input<'_>) -> bool {
    p.rows.max(p.cols).saturating_mul(p.cols) <= TUNING.word_span_cells
        && !(p.a.is_sparse() && is_sparse_modulo(p))
}

fn has_many_zeros(p: &Input<'_>) -> bool {
    !is_empty(p) && sparse::is_mostly_zeros(p.a, TUNING.sparse_density)
}

fn suits_words(p: &Input<'_>) -> bool {
    bits(&p.moduli[0]) <= 64 && fits_insertion(p) && (is_small(p) || has_many_zeros(p))
}

fn suits_insertion(p: &Input<'_>) -> bool {
    bits(&p.moduli[0]) > 64 && fits_insertion(p) && has_many_zeros(p)
}

fn has_short_modulus(p: &Input<'_>) -> bool {
    !modular::is_too_long(p.a, &p.moduli[0])
}

fn suits_howell_span(p: &Input<'_>) -> bool {
    has_short_modulus(p) && !has_smooth_modulus(p) && !splits_in_two(p)
}

fn suits_howell_kernel(p: &Input<'_>) -> bool {
    p.cols > 0 && !has_smooth_modulus(p)
}

/// Whether the modulus needs GMP, but half of it comes apart into short factors, and the matrix
/// repays their groups.
fn has_smooth_modulus(p: &Input<'_>) -> bool {
    let d = &p.moduli[0];
    Width::of(d) == Width::Big
        && p.side() >= TUNING.splitting_side.max(p.rows.max(p.cols) / TUNING.splitting_side)
        && coprime_factors(d, p.rows * p.cols).iter().all(|factor| 2 * bits(factor) <= bits(d))
}

/// Whether the modulus is the product of two that fit doubles, and the rows seem to span nearly
/// all, so that the groups are small.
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

/// Whether the moduli share so little that the group of the columns has a far longer exponent.
fn has_unrelated_moduli(p: &Input<'_>) -> bool {
    let is_long = |modulus| bits(modulus) > TUNING.short_modulus_bits;
    common_modulus(p.moduli).is_none() && (p.moduli.iter().any(is_long) || is_sparse_modulo(p))
}

/// The least common multiple, unless it is so much longer than each of the moduli that working
/// modulo it would be a waste.
pub(super) fn common_modulus(moduli: &[Integer]) -> Option<Integer> {
    let most = 2 * moduli.iter().map(bits).max().unwrap_or(0) + TUNING.spare_modulus_bits;
    moduli.iter().try_fold(Integer::from(1), |multiple, modulus| {
        let multiple =
            if multiple.is_divisible(modulus) { multiple } else { multiple.lcm(modulus) };
        (bits(&multiple) <= most).then_some(multiple)
    })
}

/// The integers modulo the common modulus, if there is one.
pub(super) fn common_ring(p: &Input<'_>) -> Result<Option<Ring>> {
    common_modulus(p.moduli).map(|n| Int::new(&n, p.cx).map(Ring::modulo)).transpose()
}

fn wanted_rows(p: &Input<'_>) -> Rows {
    if p.with_all_rows { Rows::All } else { Rows::Nonzero }
}

fn no_rows<'a>(_: &'a Input<'a>) -> Attempt<'a, Stored> {
    done(Stored::default())
}

fn sparse_span<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    let ring = Ring::modulo(Int::new(&p.moduli[0], p.cx)?);
    orders::run(sparse::howell_form(p.a, ring, p.with_all_rows, p.cx), MostCore::ANY, p.cx)
}

fn span_in_words<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    let most = if is_small(p) { usize::MAX } else { TUNING.word_span_products * p.cells() };
    found(classical::word_span(p.dense()?, (&p.moduli[0], p.with_all_rows), most, p.cx))
}

fn span_by_insertion<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    let (d, limit) = (&p.moduli[0], cost::limit_modulo(p));
    stored(classical::insertion::hermite_modulo(p.dense()?, (d, p.with_all_rows), limit, p.cx))
}

fn howell_span<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    match p.moduli {
        [d] if *d > 1 => sure(modular::span(p.dense()?, d, wanted_rows(p), p.cx)),
        _ => Ok(Outcome::Declined),
    }
}

fn span_by_group<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    sure(modular::span_by_group(p.dense()?, &p.moduli[0], p.variant(), p.cx))
}

fn span_over_z<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    stored(augmented::hermite_modulo(p.dense()?, &p.moduli[0], p.cx))
}

fn sparse_kernel<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    let Some(ring) = common_ring(p)? else { return Ok(Outcome::Declined) };
    let job = sparse::kernel(p.a, ring, p.moduli, p.with_all_rows, p.cx);
    stored(orders::run(job, MostCore::ANY, p.cx))
}

fn howell_kernel<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    match p.moduli {
        [d, others @ ..] if *d > 1 && others.iter().all(|other| other == d) => {
            sure(modular::left_kernel(p.dense()?, d, (wanted_rows(p), p.a.is_sparse()), p.cx))
        }
        _ => Ok(Outcome::Declined),
    }
}

fn kernel_by_group<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    sure(modular::denominator(p.dense()?, p.moduli, p.variant(), p.cx))
}

/// The rows of A determine a relation with the moduli, so the kernel has all its pivots there.
fn kernel_over_z<'a>(p: &'a Input<'a>) -> Attempt<'a, Stored> {
    let kernel = p.planner.kernel(copies::on_moduli(p.a, p.moduli, p.cx)?.view())?;
    let basis = copies::part(kernel.view(), 0..p.rows, p.rows, p.cx)?;
    done(if p.with_all_rows { basis } else { basis.into_grid(p.cx)?.into() })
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

    pub fn howell_form(self, a: MatrixView<'_>, n: &Integer) -> Result<Stored> {
        Ok(howell_rows(self.modular(&HERMITE_MODULO, a, std::slice::from_ref(n), false)?, n))
    }

    pub fn kernel_modulo(self, a: MatrixView<'_>, n: &Integer) -> Result<Stored> {
        Ok(howell_rows(self.modular(&DENOMINATOR, a, std::slice::from_ref(n), false)?, n))
    }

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
        let _scratch = self.claim_moduli(moduli)?;
        let mut input = self.input(a)?;
        (input.moduli, input.with_all_rows) = (moduli, with_all_rows);
        table.run(&input)
    }

    /// Claims what the conditions of a table take to divide these moduli by each other.
    pub(super) fn claim_moduli(self, moduli: &[Integer]) -> Result<Claim> {
        self.cx.claim(scratch_bytes(3 * moduli.iter().map(bits).max().unwrap_or(0) as u64))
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
