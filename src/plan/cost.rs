//! What the general path would cost, which is the limit for trying elimination over Z in its place.
//!
//! Work is in units of about a nanosecond. The terms are fitted to the random dense families of
//! `bench/sweep.py`, from order 3 to 1000 and from 8 to 16384 bits, to about a factor of 2.

use super::conditions::*;
use super::features::Input;
use super::tuning::TUNING;
use crate::classical::Limit;
use crate::matrix::gmp;

/// What the general path spends on a matrix of any size.
const SETUP_WORK: u64 = 20_000;

/// On a broad matrix that suits elimination, the general path costs its estimate over this.
const SHORT_SOLUTIONS: u64 = 3;
/// With a modulus among the rows, each line beyond this many lowers that estimate further.
const MODULAR_SIDE: u64 = 19;
/// Up to half of this side, alternation may take twice the general path's cost. From twice this side on,
/// it may take half.
const ALTERNATION_SIDE: u64 = 50;

/// A product that cannot overflow.
fn product<const N: usize>(factors: [u64; N]) -> u64 {
    factors.into_iter().fold(1, u64::saturating_mul)
}

/// The Hermite form of the largest square part, and the other rows, for entries of so many bytes.
fn form_work(p: &Input<'_>, bytes: u64) -> u64 {
    let (side, cells) = (p.side() as u64, product([p.rows as u64, p.cols as u64]));
    let square = product([side, side]);
    let terms =
        [[side, 1500, bytes], [square, 60 + side / 6, bytes], [cells - square, 40 + 3 * bytes, 1]];
    terms.map(product).into_iter().fold(SETUP_WORK, u64::saturating_add)
}

/// The Hermite form, and this many rational solutions for its square part.
pub fn general_work(p: &Input<'_>, solutions: usize) -> u64 {
    let (side, count, lengths) = (p.side() as u64, solutions as u64, p.sampled_lengths());
    let bytes = (lengths.mean / 8).max(1);
    let each = product([count, 20 + 6 * side]).saturating_add(3000 * count.min(1));
    // The tables that change the radix are quadratic in the length of the entries.
    let squares = product([lengths.mean, side, side]).max(lengths.longest);
    let tables = product([lengths.longest / 32, squares / 10, 1 + count / side]);
    form_work(p, bytes).saturating_add(product([bytes, side, each])).saturating_add(tables)
}

/// Whether a matrix of moderate size shows a structure that may keep the entries of an elimination short.
fn has_structure(p: &Input<'_>) -> bool {
    p.side() <= TUNING.structured_side
        && (has_light_lines(p) || loses_rank_modulo_two(p) || has_long_last_lines(p))
}

/// A form or a determinant, which takes twice its usual `work` if there are many invariant factors.
/// A band loses rank modulo 2 by chance.
fn with_factors(p: &Input<'_>, work: u64) -> u64 {
    let is_band = seems_upper(p.a) && seems_upper(p.a.transposed());
    work.saturating_mul(if !is_band && loses_rank_modulo_two(p) { 2 } else { 1 })
}

/// The Hermite form, with a solution for each column that has no pivot.
pub fn hermite_work(p: &Input<'_>) -> u64 {
    with_factors(p, general_work(p, p.cols - p.side()))
}

/// The relations among the rows, and this many solutions. Where a broad matrix suits elimination, its
/// solutions are far shorter than those of a random one, and do not grow if it holds a modulus.
pub fn relations_work(p: &Input<'_>, solutions: usize) -> u64 {
    let beyond = (p.side() as u64).saturating_sub(MODULAR_SIDE).max(1);
    let share = if may_hold_a_modulus(p) { beyond } else { SHORT_SOLUTIONS };
    let work = general_work(p, solutions);
    if is_narrow(p) { work } else { (work / share).saturating_add(2 * SETUP_WORK) }
}

/// A transform takes a solution for each row, and for each column with no pivot.
pub fn transform_work(p: &Input<'_>) -> u64 {
    relations_work(p, p.rows + p.cols - p.side())
}

/// A determinant for each prime, or the general path if that is less.
pub fn determinant_work(p: &Input<'_>) -> u64 {
    let (n, bits) = (p.rows as u64, p.sampled_lengths().mean);
    let by_primes = product([n, n, bits + 8, 14 * n + bits]) / 200;
    with_factors(p, by_primes.saturating_add(1500).min(general_work(p, 0)))
}

/// The limit for elimination in words, whose entries are short for as long as it runs.
pub fn limit_in_words(p: &Input<'_>) -> Limit {
    Limit::Total(form_work(p, 1))
}

/// The limit for insertion modulo a long number: a few products for each cell, which is enough if the
/// rows do not fill in.
pub fn limit_modulo(p: &Input<'_>) -> Limit {
    let limbs = gmp::limbs(&p.moduli[0]).len() as u64;
    let each = product([4, limbs, limbs]).saturating_add(160);
    let other_way = product([each, p.cells() as u64]);
    Limit::Paced {
        other_way,
        slack: (other_way / TUNING.structured_share).saturating_add(SETUP_WORK),
    }
}

/// There is no limit where the general path is not an option, or would need more memory for its tables
/// than elimination does for the entries.
fn unless_unlimited(p: &Input<'_>, limit: Limit) -> Limit {
    if p.planner.has_general_path() && !has_very_long_entries(p) { limit } else { Limit::Unlimited }
}

/// The limit for an elimination whose progress says nothing of the work that is left.
pub fn total(p: &Input<'_>, work: u64) -> Limit {
    unless_unlimited(p, Limit::Total(work))
}

/// What an elimination may waste. With structure, that covers the few pivots of a low rank.
fn slack(p: &Input<'_>, other_way: u64, setup: u64) -> u64 {
    match has_structure(p) {
        true => other_way / TUNING.structured_share + setup,
        false => other_way / TUNING.slack_share,
    }
}

/// The limit for an elimination that takes one row after another, and seldom beats `other_way`.
pub fn paced(p: &Input<'_>, other_way: u64) -> Limit {
    unless_unlimited(p, Limit::Paced { other_way, slack: slack(p, other_way, 0) })
}

/// The same for an elimination that wins on a few rows or columns even if they swell. The slack then
/// covers the square part of the matrix.
pub fn for_insertion(p: &Input<'_>, other_way: u64) -> Limit {
    let slack = match is_narrow(p) {
        true => other_way / (p.rows / p.side()).min(4) as u64,
        false => slack(p, other_way, SETUP_WORK),
    };
    unless_unlimited(p, Limit::Paced { other_way, slack })
}

/// The limit for the rounds that follow a first Hermite form, on the way to a Smith form. They are
/// likelier to swell the larger the matrix.
pub fn for_alternation(p: &Input<'_>, other_way: u64) -> Limit {
    total(p, (other_way / 4).saturating_mul((4 * ALTERNATION_SIDE / p.side() as u64).clamp(2, 8)))
}
