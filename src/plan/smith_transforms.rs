//! The route to Smith transforms, and to their inverses.

use super::Planner;
use super::cost::{self, transform_work};
use super::features::Input;
use super::table::*;
use super::tuning::TUNING;
use crate::classical::smith;
use crate::matrix::answers::SmithTransforms;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::presolve::inverses;
use crate::runtime::error::Result;
use crate::strategy::{Attempt, done};
use crate::{general, sparse};

type Transforms = SmithTransforms<Stored>;

#[rustfmt::skip]
pub(super) const SMITH_TRANSFORMS: Table<Transforms> = Table { operation: "smith transforms", rows: &[
    row(ANY, "empty", is_empty, identities),
    row(SPARSE, "sparse elimination", may_have_sparse_transforms, by_sparse_elimination),
    row(FAST, "alternation", always, by_alternation),
    row(ANY, "massager", always, |p| completed(p, general::smith_transforms(p.dense()?, p.cx))),
]};

impl Planner<'_> {
    pub fn smith_transforms(self, a: MatrixView<'_>, inverses: bool) -> Result<Transforms> {
        let mut input = self.for_any_memory().input(a)?;
        input.with_inverses = inverses;
        SMITH_TRANSFORMS.run(&input)
    }
}

/// However full a long and thin matrix is, the square transform on its longer side is mostly zeros.
fn may_have_sparse_transforms(p: &Input<'_>) -> bool {
    let is_thin = p.a.is_sparse() && p.rows.max(p.cols) / TUNING.thin_aspect >= p.side();
    is_thin || (is_mostly_zeros(p) && !has_unit_rows(p))
}

fn identities<'a>(p: &'a Input<'a>) -> Attempt<'a, Transforms> {
    let pair = || Result::Ok([Stored::identity(p.rows, p.cx)?, Stored::identity(p.cols, p.cx)?]);
    let ([u, v], inverses) = (pair()?, p.with_inverses.then(pair).transpose()?);
    done(SmithTransforms { factors: Vec::new(), u, v, inverses })
}

fn by_sparse_elimination<'a>(p: &'a Input<'a>) -> Attempt<'a, Transforms> {
    sparse::smith_transforms(p.a, p.with_inverses, p.cx)
}

fn by_alternation<'a>(p: &'a Input<'a>) -> Attempt<'a, Transforms> {
    completed(p, smith::transforms(p.dense()?, cost::for_alternation(p, transform_work(p)), p.cx))
}

/// Adds the inverses, if they are wanted.
fn completed<'a>(p: &'a Input<'a>, found: Attempt<'a, SmithTransforms>) -> Attempt<'a, Transforms> {
    found?.then(|found| match p.with_inverses {
        true => stored(inverses::complete(p.dense()?, found, p.cx)),
        false => done(found.into()),
    })
}
