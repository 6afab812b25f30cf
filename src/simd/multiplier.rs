//! A matrix that multiplies a few vectors at a time, again and again: the choice of its kernel.

use super::narrow::{Narrow, PANEL};
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use super::paired::Paired;
use super::{Block, BlockMut, DoubleModulus, vectorized};
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;

/// Threads share a pass in pieces of about this many nanoseconds.
const PIECE_TIME: usize = 5000;
/// The most bits in an entry for [`short_gram`]. Sums of longer products overflow 32 bits too soon
/// to gain on doubles.
pub const GRAM_BITS: usize = 12;

pub struct Multiplier {
    rows: usize,
    cols: usize,
    /// Multiplications in a nanosecond, roughly.
    speed: usize,
    cells: Cells,
}

enum Cells {
    Narrow(Narrow),
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    Paired(Paired),
}

impl Multiplier {
    /// Packs a matrix of integers that fit in 32 bits. Most vectors are expected to have entries of
    /// at most `vector_bits` bits; if that is below 16, products must be asked for with a modulus.
    #[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), expect(unused_variables))]
    pub fn new(m: Block<'_>, vector_bits: usize, cx: &Context<'_>) -> Result<Self> {
        // The range of a signed type is symmetric about −1/2. Positive doubles order as their bits.
        let reaches = cx.map(m.rows * m.cols / 2, m.rows, |i| {
            vectorized(
                #[inline(always)]
                || m.row(i).iter().fold(0, |most, x| (x + 0.5).abs().to_bits().max(most)),
            )
        })?;
        let reach = f64::from_bits(reaches.into_iter().max().unwrap_or(0));
        let (rows, cols) = (m.rows, m.cols);
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        if let Some(paired) = Paired::new(m, reach, vector_bits, cx)? {
            return Ok(Self { rows, cols, speed: 100, cells: Cells::Paired(paired) });
        }
        Ok(Self { rows, cols, speed: 50, cells: Cells::Narrow(Narrow::new(m, reach, cx)?) })
    }

    /// Whether products are in pairs of 16-bit integers, where vectors of that length cost half.
    pub fn is_paired(&self) -> bool {
        !matches!(self.cells, Cells::Narrow(_))
    }

    /// The nanoseconds that [`Self::apply`] takes for this many vectors, roughly.
    pub fn time(&self, vectors: usize) -> usize {
        self.rows * self.cols * (vectors + 1) / self.speed
    }

    /// Sets each row of `y` to the matrix times that row of `x`, under the conditions of
    /// [`super::product()`]. The entries of `x` are at most 2²⁶ in size, and a modulus is at least 128.
    pub fn apply(
        &self,
        y: BlockMut<'_>,
        x: Block<'_>,
        modulus: Option<DoubleModulus>,
        cx: &Context<'_>,
    ) -> Result<()> {
        self.apply_from(0, y, x, modulus, cx)
    }

    /// As [`Self::apply`], for vectors that lie end to end.
    pub fn apply_to_each(
        &self,
        y: &mut [f64],
        x: &[f64],
        modulus: Option<DoubleModulus>,
        cx: &Context<'_>,
    ) -> Result<()> {
        let vectors = x.len() / self.cols;
        self.apply(
            BlockMut::new(y, vectors, self.rows),
            Block::new(x, vectors, self.cols),
            modulus,
            cx,
        )
    }

    /// As [`Self::apply`], for the rows of the matrix from `top` on, which is a multiple of [`PANEL`].
    fn apply_from(
        &self,
        top: usize,
        y: BlockMut<'_>,
        x: Block<'_>,
        modulus: Option<DoubleModulus>,
        cx: &Context<'_>,
    ) -> Result<()> {
        assert!(top + y.cols() == self.rows && x.cols == self.cols);
        assert!(x.rows == y.rows() && x.across == 1);
        let work = self.time(x.rows);
        let pieces = if cx.threads_for(work) > 1 { work / PIECE_TIME + 2 } else { 1 };
        let width = self.rows.div_ceil(pieces).max(1).next_multiple_of(PANEL);
        let pieces = y.pieces(x.rows.max(1), width);
        match &self.cells {
            Cells::Narrow(m) => {
                cx.for_each(work, pieces, |(_, first, y)| m.pass(top + first, y, x, modulus))
            }
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            Cells::Paired(m) => {
                let limbs = m.limbs(x, cx)?;
                cx.for_each(work, pieces, |(_, first, y)| m.pass(top + first, y, &limbs, modulus))
            }
        }
    }
}

/// The upper triangle of M·Mᵀ, exactly, if the processor has a quicker way to it than in doubles.
/// The entries of M are integers below 2^[`GRAM_BITS`] in size.
pub fn short_gram(m: Block<'_>, cx: &Context<'_>) -> Result<Option<Grid<f64>>> {
    let (n, packed) = (m.rows, Multiplier::new(m, 16, cx)?);
    if !packed.is_paired() {
        return Ok(None);
    }
    let mut gram = cx.zeroed_grid(n, n)?;
    for top in (0..n).step_by(2 * PANEL) {
        let rows = top..n.min(top + 2 * PANEL);
        let y = gram.block_mut().part(rows.clone(), top..n);
        packed.apply_from(top, y, m.part(rows, 0..m.cols), None, cx)?;
    }
    Ok(Some(gram))
}
