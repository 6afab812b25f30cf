//! The dense core of a sparse elimination, together with the sparse matrix that it came from.
//!
//! The core is the Schur complement of pivots ±1. So each of its minors is, up to the sign, the
//! minor of the sparse matrix on the same rows and columns and those of the pivots. The entries of
//! the core have swollen, and it is far too ill-conditioned for a bound on its determinant in doubles.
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
#[derive(Default)]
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

/// A sparse matrix, and its pivots: a submatrix of determinant ±1.
pub struct Pivots {
    pub matrix: ShortRows,
    /// All the columns of the matrix.
    pub width: usize,
    /// The row and the column of each pivot.
    pub places: Buffer<(u32, u32)>,
    /// Present if not all pivots were ±1. Then the places and the [`Origin`] merely make up the whole
    /// matrix, whose determinant is that of the whole core times a number of at least 2^this in size.
    pub divisor_bits: Option<usize>,
}

/// What a core is the Schur complement of.
pub struct Origin {
    pub pivots: Arc<Pivots>,
    /// For each row of the core, a row that differs from it by a combination of the pivots' rows.
    pub rows: ShortRows,
    /// The column of the sparse matrix for each column of the core.
    pub cols: Buffer<u32>,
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

    /// The minor with this diagonal, if [`Self::traces`] each of the entries. They are known by
    /// their addresses, so they may come through any view: a part, a transpose or a reversal.
    pub fn minor<'e>(
        &self,
        diagonal: impl Iterator<Item = Option<&'e Integer>>,
        cx: &Context<'_>,
    ) -> Result<Option<Minor<'_>>> {
        let Some(origin) = &self.origin else { return Ok(None) };
        let mut places = Buffer::default();
        for x in diagonal {
            let Some(place) = x.and_then(|x| self.cells.place_of(x)) else { return Ok(None) };
            places.push(place, cx)?;
        }
        let is_known = origin.pivots.divisor_bits.is_none() || places.len() == origin.cols.len();
        Ok(is_known.then(|| Minor { origin, places: places.into() }))
    }
}

/// A square submatrix of a core, by the rows and columns of its diagonal.
#[derive(Clone)]
pub struct Minor<'a> {
    origin: &'a Origin,
    places: Arc<Buffer<(usize, usize)>>,
}

impl Minor<'_> {
    /// A b with |det| < 2ᵇ, if it can be had in about `most_time` nanoseconds. It is sought only if
    /// the longest entry of the submatrix, which has `entry_bits`, has swollen.
    pub fn bits(
        &self,
        entry_bits: usize,
        most_time: usize,
        cx: &Context<'_>,
    ) -> Result<Option<usize>> {
        let Origin { pivots, rows, cols } = self.origin;
        // All blocks of a core share the pivots, so a small block must not even read them.
        if most_time / TERM_TIME < pivots.matrix.terms.len() {
            return Ok(None);
        }
        let of_pivots = pivots.places.iter().map(|&(i, j)| (pivots.matrix.row(i as usize), j));
        let diagonal = of_pivots.chain(self.places.iter().map(|&(i, j)| (rows.row(i), cols[j])));
        let mut indices = cx.filled(pivots.width, None)?;
        (0..).zip(diagonal.clone()).for_each(|(index, (_, j))| indices[j as usize] = Some(index));
        let rows = diagonal
            .map(|(row, _)| row.iter().filter_map(|&(j, x)| Some((indices[j as usize]?, x))));
        let short = (1u64 << entry_bits.saturating_sub(SWOLLEN_BITS).min(52)) as f64;
        if !rows.clone().flatten().all(|(_, x)| x.abs() < short) {
            return Ok(None);
        }
        let bits = sparse_bound::determinant_bits(rows, most_time, cx)?;
        Ok(bits.map(|bits| bits.saturating_sub(pivots.divisor_bits.unwrap_or(0))))
    }
}
