//! The route to a map onto the cokernel.

use super::features::Input;
use super::table::*;
use super::{Planner, handover};
use crate::general::cokernel;
use crate::matrix::answers::CokernelMap;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::runtime::error::Result;
use crate::sparse;
use crate::strategy::{Attempt, done};

type Map = CokernelMap<Stored>;

#[rustfmt::skip]
pub(super) const COKERNEL: Table<Map> = Table { operation: "cokernel", rows: &[
    row(ANY, "empty", is_empty, free_group),
    row(SPARSE, "sparse elimination", is_mostly_zeros, by_sparse_elimination),
    row(FAST, "Smith transforms", has_very_long_entries, by_transforms),
    row(ANY, "kernel and massager", always, |p| stored(cokernel::by_massager(p.traced()?, p.cx))),
]};

impl Planner<'_> {
    pub fn cokernel(self, a: MatrixView<'_>) -> Result<Map> {
        COKERNEL.run(&self.for_any_memory().input(a)?)
    }
}

fn free_group<'a>(p: &'a Input<'a>) -> Attempt<'a, Map> {
    done(CokernelMap { torsion: Vec::new(), images: Stored::identity(p.cols, p.cx)? })
}

fn by_sparse_elimination<'a>(p: &'a Input<'a>) -> Attempt<'a, Map> {
    sparse::cokernel(p.a, handover::if_filled_or_swollen(p), p.cx)
}

fn by_transforms<'a>(p: &'a Input<'a>) -> Attempt<'a, Map> {
    stored(cokernel::by_transforms(p.dense()?, p.cx))
}
