//! A dense matrix whose entries may be traced to the core of a sparse elimination, which then
//! bounds its minors.

use crate::massager::complement::{Complement, Minor};
use crate::matrix::dense::DenseView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;

#[derive(Clone, Copy)]
pub struct Traced<'a> {
    pub view: DenseView<'a>,
    core: Option<&'a Complement>,
    /// If the view starts with a copy of some columns of a matrix: that matrix, and those columns.
    copied: Option<(DenseView<'a>, &'a [usize])>,
}

impl<'a> From<DenseView<'a>> for Traced<'a> {
    fn from(view: DenseView<'a>) -> Self {
        Self::new(view, None)
    }
}

impl<'a> Traced<'a> {
    pub fn new(view: DenseView<'a>, core: Option<&'a Complement>) -> Self {
        Self { view, core, copied: None }
    }

    /// Another view of the same entries.
    pub(super) fn seen_as(self, view: DenseView<'a>) -> Self {
        Self::new(view, self.core)
    }

    /// A matrix whose first rows are a copy of these columns of this one.
    pub(super) fn copied_into(self, view: DenseView<'a>, cols: &'a [usize]) -> Self {
        Self { view, core: self.core, copied: Some((self.view, cols)) }
    }

    /// The submatrix on these rows and columns, if it lies in the core.
    pub(super) fn minor(
        self,
        rows: &[usize],
        cols: &[usize],
        cx: &Context<'_>,
    ) -> Result<Option<Minor<'a>>> {
        let entry = |(&i, &j): (&usize, &usize)| match self.copied {
            Some((original, kept)) => (i < original.rows()).then(|| original.entry(i, kept[j])),
            None => Some(self.view.entry(i, j)),
        };
        self.core.map_or(Ok(None), |core| core.minor(rows.iter().zip(cols).map(entry), cx))
    }
}
