//! The dense core of a sparse elimination, together with the sparse matrix that it came from.
//!
//! The core is a Schur complement. So a minor of it, times the pivots, is the minor of the sparse
//! matrix on the same rows and columns and those of the pivots, up to the sign. The entries of the
//! core have swollen, and it is far too ill-conditioned for a bound on its determinant in doubles.
//! The sparse matrix seldom is, so [`super::sparse_bound`] bounds that minor in its place.

use super::sparse_bound;
use super::sparse_gram::Term;
use crate::matrix::dense::DenseView;
use crate::matrix::packed::Packed;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use rug::Integer;
use std::sync::Arc;

/// A core has swollen if its entries are this many bits longer than those of the sparse matrix.
const SWOLLEN_BITS: usize = 10;
/// The least nanoseconds that the bound takes for each entry of the sparse matrix.
const TERM_TIME: usize = 30;

/// Sparse rows of integers. One of over 52 bits stands as infinity.
pub struct ShortRows {
    ends: Buffer<usize>,
    terms: Buffer<Term>,
}

impl ShortRows {
    pub fn with_room(rows: usize, terms: usize, cx: &Context<'_>) -> Result<Self> {
        Ok(Self { ends: cx.buffer(rows)?, terms: cx.buffer(terms)? })
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = Term>, cx: &Context<'_>) -> Result<()> {
        self.terms.extend(row, cx)?;
        self.ends.push(self.terms.len(), cx)
    }

    pub fn row(&self, i: usize) -> &[Term] {
        &self.terms[i.checked_sub(1).map_or(0, |above| self.ends[above])..self.ends[i]]
    }
}

/// A row or a column of a sparse matrix.
#[derive(Clone, Copy)]
pub struct Line {
    pub index: u32,
    /// Whether Euclid's algorithm has added it to other lines. A minor without it is then not known.
    pub is_mixed: bool,
}

/// A sparse matrix, and the pivots of its elimination.
pub struct Pivots {
    pub matrix: ShortRows,
    /// All the columns of the matrix.
    pub width: usize,
    /// The row and the column of each pivot.
    pub places: Buffer<[Line; 2]>,
    /// The product of the pivots is at least 2^this in size.
    pub bits: usize,
    /// The number of mixed lines that have no pivot.
    pub unplaced: usize,
}

/// What a core is the Schur complement of.
pub struct Origin {
    pub pivots: Arc<Pivots>,
    /// Combinations of the matrix's rows, if the rows of the core come from those.
    pub sums: Option<ShortRows>,
    /// The line that each row and each column of the core comes from.
    pub rows: Buffer<Line>,
    pub cols: Buffer<Line>,
}

pub struct Complement {
    cells: Packed,
    origin: Option<Origin>,
    is_transposed: bool,
}

impl Complement {
    pub fn new(cells: Packed, origin: Option<Origin>) -> Self {
        Self { cells, origin, is_transposed: false }
    }

    #[must_use]
    pub fn transposed(self) -> Self {
        Self { is_transposed: !self.is_transposed, ..self }
    }

    pub fn view(&self) -> DenseView<'_> {
        if self.is_transposed { self.cells.view().transposed() } else { self.cells.view() }
    }

    /// Whether x is one of the entries, and the origin is known.
    pub fn traces(&self, x: &Integer) -> bool {
        self.origin.is_some() && self.cells.place_of(x).is_some()
    }

    /// The minor with this diagonal, if [`Self::traces`] each of the entries, and it has all mixed
    /// lines. The entries are known by their addresses, so they may come through any view: a part, a
    /// transpose or a reversal.
    pub fn minor<'e>(
        &self,
        diagonal: impl Iterator<Item = Option<&'e Integer>>,
        cx: &Context<'_>,
    ) -> Result<Option<Minor<'_>>> {
        let Some(origin) = &self.origin else { return Ok(None) };
        let mut places = Buffer::default();
        for x in diagonal {
            let Some((i, j)) = x.and_then(|x| self.cells.place_of(x)) else { return Ok(None) };
            places.push([origin.rows[i], origin.cols[j]], cx)?;
        }
        let mixed = places.iter().flatten().filter(|line| line.is_mixed).count();
        Ok((mixed == origin.pivots.unplaced).then(|| Minor { origin, places: places.into() }))
    }
}

/// A square submatrix of a core, by the rows and columns of its diagonal.
#[derive(Clone)]
pub struct Minor<'a> {
    origin: &'a Origin,
    places: Arc<Buffer<[Line; 2]>>,
}

impl<'a> Minor<'a> {
    /// A b with |det| < 2ᵇ, if it can be had in about `most_time` nanoseconds. It is sought only if
    /// the longest entry of the submatrix, which has `entry_bits`, has swollen.
    pub fn bits(
        &self,
        entry_bits: usize,
        most_time: usize,
        cx: &Context<'_>,
    ) -> Result<Option<usize>> {
        let Origin { pivots, sums, .. } = self.origin;
        // All blocks of a core share the pivots, so a small block must not even read them.
        if most_time / TERM_TIME < pivots.matrix.terms.len() {
            return Ok(None);
        }
        let lines =
            |of: &'a ShortRows| move |[i, j]: &[Line; 2]| (of.row(i.index as usize), j.index);
        let own = self.places.iter().map(lines(sums.as_ref().unwrap_or(&pivots.matrix)));
        let diagonal = pivots.places.iter().map(lines(&pivots.matrix)).chain(own);
        let mut indices = cx.filled(pivots.width, None)?;
        (0..).zip(diagonal.clone()).for_each(|(index, (_, j))| indices[j as usize] = Some(index));
        let rows = diagonal
            .map(|(row, _)| row.iter().filter_map(|&(j, x)| Some((indices[j as usize]?, x))));
        let short = (1u64 << entry_bits.saturating_sub(SWOLLEN_BITS).min(52)) as f64;
        if !rows.clone().flatten().all(|(_, x)| x.abs() < short) {
            return Ok(None);
        }
        let bits = sparse_bound::determinant_bits(rows, most_time, cx)?;
        Ok(bits.map(|bits| bits.saturating_sub(pivots.bits)))
    }
}
