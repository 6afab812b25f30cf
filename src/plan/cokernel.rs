//! The route to a map onto the cokernel.

use super::Planner;
use super::table::*;
use crate::general;
use crate::matrix::answers::CokernelMap;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::runtime::error::Result;
use crate::sparse;
use crate::strategy::done;

#[rustfmt::skip]
pub(super) const COKERNEL: Table<CokernelMap<Stored>> = Table { operation: "cokernel", rows: &[
    row(ANY, "empty", is_empty, |p| done(CokernelMap { torsion: Vec::new(), images: Stored::identity(p.cols, p.cx)? })),
    row(SPARSE, "sparse elimination", is_mostly_zeros, |p| sparse::cokernel(p.a, p.most_swollen_core(), p.cx)),
    row(FAST, "Smith transforms", |p| p.has_long_entries(), |p| stored(general::cokernel::by_transforms(p.dense()?, p.cx))),
    row(ANY, "kernel and massager", always, |p| stored(general::cokernel::by_massager(p.dense()?, p.cx))),
]};

impl Planner<'_> {
    pub fn cokernel(self, a: MatrixView<'_>) -> Result<CokernelMap<Stored>> {
        COKERNEL.run(&self.input(a)?)
    }
}
