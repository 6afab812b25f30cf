//! The route to Smith transforms. In full, they come with their inverses.

use super::Planner;
use super::features::Input;
use super::pool;
use super::table::*;
use super::tuning::TUNING;
use crate::classical::{Limit, pooled};
use crate::matrix::answers::SmithTransforms;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::presolve::inverses;
use crate::runtime::error::Result;
use crate::strategy::{Attempt, done};
use crate::{classical, general, sparse};

#[rustfmt::skip]
pub(super) const SMITH_TRANSFORMS: Table<SmithTransforms<Stored>> = Table { operation: "smith transforms", rows: &[
    row(ANY, "empty", is_empty, identities),
    row(FAST, "one column", |p| p.side() == 1 && pool::suits_one_line(p), |p| completed(p, found(pooled::one_column::smith_transforms(p.dense()?, p.cx)))),
    row(SPARSE, "sparse elimination", |p| is_mostly_zeros(p) && !p.has_unit_rows(TUNING.smith_unit_bits), |p| sparse::smith_transforms(p.a, p.with_inverses, p.cx)),
    row(FAST, "pool", suits_pool, |p| completed(p, found(pooled::smith_transforms(p.dense()?, limit(p), p.cx)))),
    row(FAST, "Hermite form", |p| p.has_long_entries() || (!suits_pool(p) && (p.side() <= TUNING.diagonalized_side || p.is_nearly_echelon())), |p| completed(p, classical::smith_transforms(p.dense()?, p.has_long_entries(), p.cx))),
    row(ANY, "massager", always, |p| completed(p, general::smith_transforms(p.dense()?, p.cx))),
]};

impl Planner<'_> {
    pub fn smith_transforms(
        self,
        a: MatrixView<'_>,
        inverses: bool,
    ) -> Result<SmithTransforms<Stored>> {
        let mut input = self.input(a)?;
        input.with_inverses = inverses;
        SMITH_TRANSFORMS.run(&input)
    }
}

/// It has the tables of a transform twice over.
fn suits_pool(p: &Input<'_>) -> bool {
    pool::suits_with_identity(p)
        && (p.rows + p.cols).saturating_mul(p.rows + p.cols) <= TUNING.pool_cells
        && !p.has_unit_rows(TUNING.smith_unit_bits)
        && !(p.cols <= TUNING.diagonalized_side && pool::is_basis(p))
}

/// On a large matrix, the pool must be far ahead to be worth the risk that its transforms swell.
fn limit(p: &Input<'_>) -> Limit {
    let [small, middle, large] = TUNING.smith_forms;
    let forms = if p.side() <= TUNING.pool_order { middle } else { large };
    pool::limit(p, if p.side() <= TUNING.pool_side { small } else { forms })
}

fn identities<'a>(p: &'a Input<'a>) -> Attempt<'a, SmithTransforms<Stored>> {
    let pair = || Result::Ok([Stored::identity(p.rows, p.cx)?, Stored::identity(p.cols, p.cx)?]);
    let [u, v] = pair()?;
    done(SmithTransforms {
        factors: Vec::new(),
        u,
        v,
        inverses: p.with_inverses.then(pair).transpose()?,
    })
}

fn completed<'a>(
    p: &'a Input<'a>,
    found: Attempt<'a, SmithTransforms>,
) -> Attempt<'a, SmithTransforms<Stored>> {
    found?.then(|found| match p.with_inverses {
        true => stored(inverses::complete(p.dense()?, found, p.cx)),
        false => done(found.into()),
    })
}
