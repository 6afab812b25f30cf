//! `SmithMassager`: gathers elements of G until the certificate shows that they generate it.
//!
//! Projections in batches of doubling width find the large invariant factors; after k of them,
//! what is missing has an exponent of at most |det A|^(1/k). It comes from the cheapest of
//!
//! - more projections, through a high-order residue if A is ill-conditioned;
//! - elimination modulo that exponent;
//! - the same search on the matrix with the large factors divided out, whose projections need only
//!   that much precision. This keeps the time softly cubic whatever the invariant factors are.
//!
//! Every source gives true elements of G, so chance and the estimates affect the time alone.

use super::certificate::{bound_from_origin, proves_determinant};
use super::deflate::deflate;
use super::local::{self, Missing};
use super::profile::{Profile, Square};
use super::projections::Projections;
use super::short_inverse;
use crate::group::{Group, kernel_modulo};
use crate::hermite;
use crate::integer::sum_bits;
use crate::lifting::System;
use crate::massager::determinant_bound::DeterminantBound;
use crate::matrix::gmp::bits;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Claimed;
use crate::runtime::options::Phase;
use crate::zmod::{PRIME_BITS, Primes, as_double};
use rug::Integer;

/// A residue of det A / order that is below this is taken for the true quotient. By chance, one
/// residue in a thousand is so small.
const BELIEVED: f64 = 4096.0;
/// Up to this order, two threads do better if one bounds the determinant while the other lifts, than
/// if they share each of the two.
const SIDE_BY_SIDE_ORDER: usize = 2000;

/// The proven Smith massager of a nonsingular matrix.
pub fn smith_massager(square: &Square<'_>, cx: &Context<'_>) -> Result<Group> {
    search(square, Plan { first_width: 1, prove: true, forced: None }, cx)
}

#[derive(Clone, Copy)]
pub struct Plan {
    pub first_width: usize,
    /// If false, the search ends unproven when the order agrees with det A modulo one prime.
    pub prove: bool,
    /// A source to use whatever it costs, so that tests reach it with small matrices.
    pub forced: Option<Source>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Projections,
    Residue,
    Elimination,
    Deflation,
}

struct Search<'s> {
    square: &'s Square<'s>,
    determinant_bits: usize,
    projections: Projections<'s>,
    /// Subgroups from other sources, each with a number whose whole torsion it holds.
    others: Vec<(Group, Integer)>,
    deflated: bool,
    cx: &'s Context<'s>,
}

pub fn search(square: &Square<'_>, plan: Plan, cx: &Context<'_>) -> Result<Group> {
    if square.size() == 0 {
        return Ok(Group::trivial(0));
    }
    let given = bound_from_origin(square, cx)?;
    let system = Projections::system(square, cx)?;
    cx.enter(Phase::Certificate)?;
    if plan.forced.is_none()
        && square.size() >= short_inverse::LEAST_SIZE
        && let Some(exponent) = short_inverse::exponent(square, &system, cx)?
    {
        cx.enter(Phase::Massager)?;
        return match exponent {
            1 => Ok(Group::trivial(square.size())),
            _ => kernel_modulo(&square.a, &exponent.into(), cx),
        };
    }
    let (projections, mut bound) = first_batch(square, system, given, plan.first_width, cx)?;
    let determinant_bits = bound.bits;
    let mut search =
        Search { square, determinant_bits, projections, others: Vec::new(), deflated: false, cx };
    let mut width = 0;
    loop {
        if width > 0 {
            search.projections.add(width, cx)?;
        }
        let mut group = search.projections.group(cx)?;
        let count = search.projections.count();
        let least = group.factor(count - 1);
        width = count.max(3).min(square.size() + 3);
        for (other, torsion) in &search.others {
            group.include(other.copy(cx)?, torsion, cx)?;
        }
        if !search.complete_by_cofactor(&mut group)? {
            let moduli = search.new_moduli(Missing::Exponent(&least), &group);
            match plan.forced.unwrap_or_else(|| search.cheapest(&group, &least, &moduli)) {
                Source::Elimination => search.eliminate(moduli, &mut group)?,
                Source::Deflation if !search.deflated => search.deflate(&mut group)?,
                Source::Residue => search.projections.use_residue(cx)?,
                Source::Projections | Source::Deflation => {}
            }
            if !search.complete_by_cofactor(&mut group)? {
                continue;
            }
        }
        let excess = search.projections.excess_bits();
        if !plan.prove || proves_determinant(square, &group, &mut bound, excess, cx)? {
            return Ok(group);
        }
    }
}

/// The first projections, and the bound on the determinant, unless that is `given`.
fn first_batch<'s>(
    square: &'s Square<'s>,
    system: Claimed<System>,
    given: Option<DeterminantBound>,
    width: usize,
    cx: &'s Context<'s>,
) -> Result<(Projections<'s>, DeterminantBound)> {
    let (a, work) = (&square.a, local::prime_elimination_time(&square.a));
    let mut projections = Projections::new(square, system, a.hadamard_bits());
    let goes_beside = given.is_none()
        && projections.starts_with_block()
        && square.size() <= SIDE_BY_SIDE_ORDER
        && cx.threads_for(work) == 2;
    let (has_block, bound) = match goes_beside {
        true => cx.join(work, || projections.add_block(cx), |cx| DeterminantBound::new(a, cx))?,
        false => {
            let bound = given.map_or_else(|| DeterminantBound::new(a, cx), Ok)?;
            (projections.add_block(cx)?, bound)
        }
    };
    projections.set_determinant_bits(bound.bits);
    if !has_block {
        projections.add(width, cx)?;
    }
    Ok((projections, bound))
}

impl Search<'_> {
    /// Eliminates at the primes of det A / order if that looks small, and tells if it now looks like ±1.
    fn complete_by_cofactor(&mut self, group: &mut Group) -> Result<bool> {
        let order = group.order();
        let cofactor = self.square.cofactor(&order).abs();
        if cofactor == 1.0 {
            return Ok(true);
        } else if cofactor > BELIEVED && self.determinant_bits + 2 > bits(&order) + PRIME_BITS {
            return Ok(false);
        }
        self.eliminate(
            self.new_moduli(Missing::Order(&Integer::from(cofactor as u32)), group),
            group,
        )?;
        Ok(self.square.cofactor(&group.order()).abs() == 1.0)
    }

    fn new_moduli(&self, missing: Missing<'_>, group: &Group) -> Vec<Integer> {
        let mut moduli = local::moduli(missing, &group.factor(0), self.square.size());
        let done = self.others.iter().fold(Integer::from(1), |lcm, (_, torsion)| lcm.lcm(torsion));
        moduli.retain(|modulus| !done.is_divisible(modulus));
        moduli
    }

    fn cheapest(&self, group: &Group, least: &Integer, moduli: &[Integer]) -> Source {
        let (a, projections) = (&self.square.a, &self.projections);
        let (n, count) = (a.rows(), projections.count());
        // The bound on the determinant may be loose, so it is trusted only three batches ahead.
        let missing_bits = self.determinant_bits.saturating_sub(bits(&group.order()));
        let needed = (missing_bits / bits(least)).min(8 * count).min(n).max(count.max(3));
        let each = projections.time_at(projections.precision());
        let elimination =
            moduli.iter().fold(0usize, |sum, q| sum.saturating_add(local::elimination_time(a, q)));
        let lean = projections.time_at(projections.precision() - projections.excess_bits());
        let deflation = 2 * count * each
            + 12 * local::prime_elimination_time(a)
            + (60 + 20 * sum_bits(n)) * n * n;
        let deflation =
            deflation + needed * projections.time_at(bits(least) + projections.excess_bits());
        // More projections seldom make the small primes unnecessary.
        let small = moduli.iter().filter(|q| as_double(q).is_some()).count();
        let left_over = small * local::prime_elimination_time(a) / 3;
        let choices = [
            (Some(needed * each + left_over), Source::Projections),
            ((!moduli.is_empty()).then_some(elimination), Source::Elimination),
            (
                projections.residue_time().map(|time| time + needed * lean + left_over),
                Source::Residue,
            ),
            ((!self.deflated && *least != 1).then_some(deflation + left_over), Source::Deflation),
        ];
        let known = choices.into_iter().filter_map(|(time, source)| Some((time?, source)));
        known.min_by_key(|&(time, _)| time).map_or(Source::Projections, |(_, source)| source)
    }

    fn keep(&mut self, found: Group, torsion: Integer, group: &mut Group) -> Result<()> {
        group.include(found.copy(self.cx)?, &torsion, self.cx)?;
        self.others.push((found, torsion));
        Ok(())
    }

    fn eliminate(&mut self, mut moduli: Vec<Integer>, group: &mut Group) -> Result<()> {
        self.cx.enter(Phase::Massager)?;
        let (a, cx) = (&self.square.a, self.cx);
        let work = moduli.len() * local::prime_elimination_time(a);
        let kernel = |modulus, cx: &Context<'_>| Ok((kernel_modulo(a, &modulus, cx)?, modulus));
        // A last modulus that would keep the other threads waiting runs afterwards, on all of them.
        let odd = if moduli.len() % cx.threads_for(work) == 1 { moduli.pop() } else { None };
        let mut kernels = cx.fork(work, moduli, kernel)?;
        kernels.extend(odd.map(|modulus| kernel(modulus, cx)).transpose()?);
        for (found, modulus) in kernels {
            self.keep(found, modulus, group)?;
        }
        Ok(())
    }

    /// Projections from the left give a Hermite form H with A = Hᵀ·B. Then B⁻¹Zⁿ/Zⁿ is a subgroup
    /// of G, and very likely a complement to the projections from the right.
    fn deflate(&mut self, group: &mut Group) -> Result<()> {
        let (cx, count) = (self.cx, self.projections.count());
        self.deflated = true;
        let b = {
            let transposed = self.square.transpose(cx)?;
            let system = Projections::system(&transposed, cx)?;
            let mut left = Projections::new(&transposed, system, self.determinant_bits);
            left.add_block(cx)?;
            while left.count() < count {
                left.add(count - left.count(), cx)?;
            }
            deflate(&self.square.a, &hermite::minimal_denominator(left.group(cx)?, cx)?, cx)?
        };
        let b = b.matrix(cx)?;
        let profile = Profile::new(&b, &mut Primes::default(), cx)?;
        if profile.rank() < b.rows() {
            return Ok(());
        }
        let plan = Plan { first_width: (2 * count).min(b.rows()), prove: false, forced: None };
        self.keep(search(&profile.square, plan, cx)?, 1.into(), group)
    }
}
