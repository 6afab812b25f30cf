//! Z/q, so that each algorithm is written once for doubles, machine words and GMP integers.

use super::vector::entry_words;
use super::words::MOST_WORDS;
use super::{Vector, as_double};
use crate::integer::{IntegerMatrix, multiplication_time};
use crate::matrix::gmp;
use crate::matrix::grid::{Cell, Grid};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::simd::{DoubleModulus, Update};
use rug::Integer;
use std::ops::Range;

/// What holds the residues of a modulus.
#[derive(Clone, Copy, PartialEq)]
pub enum Width {
    Double(DoubleModulus),
    Words(usize),
    Big,
}

impl Width {
    #[inline]
    pub fn of(modulus: &Integer) -> Self {
        match (as_double(modulus), entry_words(modulus)) {
            (Some(q), _) => Self::Double(q),
            (None, count @ ..=MOST_WORDS) => Self::Words(count),
            _ => Self::Big,
        }
    }
}

/// `with_ring!(modulus, |ring| body)` evaluates the body in the quickest ring for that modulus.
macro_rules! with_ring {
    ($modulus:expr, |$ring:ident| $body:expr) => {{
        use $crate::zmod::{BigModulus, Width, WordModulus};
        let modulus: &rug::Integer = $modulus;
        match Width::of(modulus) {
            Width::Double($ring) => $body,
            Width::Words(1) => $crate::zmod::with_ring!(@ WordModulus<1>, modulus, $ring, $body),
            Width::Words(2) => $crate::zmod::with_ring!(@ WordModulus<2>, modulus, $ring, $body),
            Width::Words(3) => $crate::zmod::with_ring!(@ WordModulus<3>, modulus, $ring, $body),
            Width::Words(_) => $crate::zmod::with_ring!(@ WordModulus<4>, modulus, $ring, $body),
            Width::Big => $crate::zmod::with_ring!(@ BigModulus, modulus, $ring, $body),
        }
    }};
    (@ $type:ty, $modulus:ident, $ring:ident, $body:expr) => {{
        let $ring = <$type as $crate::zmod::Ring>::new($modulus);
        $body
    }};
}
pub(crate) use with_ring;

/// About the nanoseconds that a row operation modulo q takes for each entry.
pub fn entry_time(q: &Integer) -> usize {
    match Width::of(q) {
        Width::Double(_) => 3,
        Width::Words(count) => 3 + 5 * count * count,
        Width::Big => 100 + multiplication_time(gmp::bits(q), gmp::bits(q)),
    }
}

/// Some columns of a run of whole rows, each `width` cells long.
pub struct Window<Cells> {
    pub cells: Cells,
    pub width: usize,
    pub cols: Range<usize>,
}

impl<'a, T> Window<&'a [T]> {
    /// A single row.
    #[inline]
    pub fn line(cells: &'a [T]) -> Self {
        Self { width: cells.len(), cols: 0..cells.len(), cells }
    }

    #[inline]
    pub fn rows(&self) -> usize {
        self.cells.len() / self.width
    }

    #[inline(always)]
    pub fn row(&self, i: usize) -> &'a [T] {
        &self.cells[i * self.width..][self.cols.clone()]
    }

    pub fn part(&self, rows: Range<usize>, cols: Range<usize>) -> Self {
        let (width, left) = (self.width, self.cols.start);
        let cells = &self.cells[rows.start * width..rows.end * width];
        Self { cells, width, cols: left + cols.start..left + cols.end }
    }
}

impl<'a, T> Window<&'a mut [T]> {
    #[inline]
    pub fn line_mut(cells: &'a mut [T]) -> Self {
        Self { width: cells.len(), cols: 0..cells.len(), cells }
    }

    #[inline(always)]
    pub fn row_mut(&mut self, i: usize) -> &mut [T] {
        &mut self.cells[i * self.width..][self.cols.clone()]
    }
}

impl<T> Grid<T> {
    #[inline]
    pub fn window(&self, rows: Range<usize>, cols: Range<usize>) -> Window<&[T]> {
        let width = self.cols();
        Window { cells: &self.cells()[rows.start * width..rows.end * width], width, cols }
    }

    #[inline]
    pub fn window_mut(&mut self, rows: Range<usize>, cols: Range<usize>) -> Window<&mut [T]> {
        let width = self.cols();
        Window { cells: &mut self.cells_mut()[rows.start * width..rows.end * width], width, cols }
    }

    /// The same columns of two runs of rows that do not overlap: one to write, and one to read.
    #[inline]
    pub fn window_pair(
        &mut self,
        rows: [Range<usize>; 2],
        cols: Range<usize>,
    ) -> (Window<&mut [T]>, Window<&[T]>) {
        let width = self.cols();
        let ranges = rows.map(|rows| rows.start * width..rows.end * width);
        let [first, second] = self.cells_mut().get_disjoint_mut(ranges).expect("disjoint rows");
        (Window { cells: first, width, cols: cols.clone() }, Window { cells: second, width, cols })
    }

    #[inline]
    pub fn whole(&self) -> Window<&[T]> {
        self.window(0..self.rows(), 0..self.cols())
    }
}

/// The integers modulo q ≥ 2.
///
/// An element is an integer below q in size, so zero is the default value and nothing else. A
/// *divisor* is an element that is a positive divisor of q, and so not q itself.
pub trait Ring: Clone + Send + Sync + 'static {
    type Element: Cell + Clone + PartialEq + Sync + std::fmt::Debug;

    /// How many calls of [`Self::subtract_row`] a row can take before it must be reduced.
    const DELAY: usize = 8;

    fn new(modulus: &Integer) -> Self;
    fn modulus(&self) -> Integer;
    /// The bytes of the heap that an element can take beside its own.
    fn limb_bytes(&self) -> u64 {
        0
    }

    /// The element for a divisor of q, with no reduction.
    fn lift(x: &Integer) -> Self::Element;
    fn element(&self, x: &Integer) -> Self::Element;
    /// The representative in `0..q`, or a divisor itself.
    fn integer(&self, x: &Self::Element) -> Integer;
    fn one() -> Self::Element;
    fn is_zero(x: &Self::Element) -> bool;
    fn negate(&self, x: &mut Self::Element);
    fn add(&self, x: &Self::Element, y: &Self::Element) -> Self::Element;
    fn multiply(&self, x: &Self::Element, y: &Self::Element) -> Self::Element;

    /// For x ≠ 0, the divisor g = gcd(x, q) and an s with s·x ≡ g.
    fn bezout(&self, x: &Self::Element) -> [Self::Element; 2];
    fn invert(&self, x: &Self::Element) -> Option<Self::Element> {
        let [gcd, inverse] = (!Self::is_zero(x)).then(|| self.bezout(x))?;
        (gcd == Self::one()).then_some(inverse)
    }
    /// gcd(x, q), for x ≠ 0.
    fn divisor_of(&self, x: &Self::Element) -> Self::Element;
    /// q over a divisor, which is not 1.
    fn cofactor(&self, divisor: &Self::Element) -> Self::Element;
    fn gcd(x: &Self::Element, divisor: &Self::Element) -> Self::Element;
    fn divides(divisor: &Self::Element, x: &Self::Element) -> bool;
    fn divides_all(divisor: &Self::Element, row: &[Self::Element]) -> bool {
        row.iter().all(|x| Self::divides(divisor, x))
    }
    /// Divides the representatives in `0..q`, rounding down. A divisor of 1 changes nothing.
    fn divide(&self, row: &mut [Self::Element], divisor: &Self::Element);

    /// Zeros, with a claim on the limbs that they may come to have.
    #[inline]
    fn zeros(&self, rows: usize, cols: usize, cx: &Context<'_>) -> Result<Grid<Self::Element>> {
        let mut grid = cx.zeros(rows, cols)?;
        self.claim_limbs(&mut grid, rows, cx).map(|()| grid)
    }
    #[inline]
    fn claim_limbs(
        &self,
        grid: &mut Grid<Self::Element>,
        rows: usize,
        cx: &Context<'_>,
    ) -> Result<()> {
        match self.limb_bytes() {
            0 => Ok(()),
            each => grid.claim_more(each.saturating_mul((rows * grid.cols()) as u64), cx),
        }
    }
    /// A grid of these elements.
    #[inline]
    fn grid(
        &self,
        rows: usize,
        cols: usize,
        cell: impl FnMut(usize, usize) -> Self::Element,
        cx: &Context<'_>,
    ) -> Result<Grid<Self::Element>> {
        let mut grid = cx.empty_grid(rows, cols)?;
        self.claim_limbs(&mut grid, rows, cx)?;
        grid.fill(rows, cell, cx).map(|()| grid)
    }
    /// The elements for integers below 2⁴⁷ in size.
    fn read_small(&self, to: &mut [Self::Element], from: &[f64]);
    /// Sets the start of `to` from the entries of a vector, whatever its modulus.
    fn read_vector(&self, to: &mut [Self::Element], from: &Vector);
    /// The matrix with these rows, of which there is at least one.
    fn rows<'a>(
        &self,
        vectors: impl ExactSizeIterator<Item = &'a Vector> + DoubleEndedIterator + Clone + Send,
        cx: &Context<'_>,
    ) -> Result<Grid<Self::Element>> {
        let (rows, cols) = (vectors.len(), vectors.clone().next().map_or(0, Vector::len));
        let mut grid = self.zeros(rows, cols, cx)?;
        let limbs = vectors.clone().map(|vector| gmp::limbs(vector.modulus()).len()).sum::<usize>();
        let work =
            cols * (limbs + rows * (size_of::<Self::Element>() + self.limb_bytes() as usize) / 8);
        let pairs = grid.cells_mut().chunks_mut(cols.max(1)).zip(vectors);
        cx.for_each(work, pairs, |(row, vector)| self.read_vector(row, vector))?;
        Ok(grid)
    }
    fn read(&self, a: &IntegerMatrix<'_>, cx: &Context<'_>) -> Result<Grid<Self::Element>> {
        const RUN: usize = 1024;
        let mut grid = self.zeros(a.rows(), a.cols(), cx)?;
        let each = 10 + multiplication_time(a.bits(), gmp::bits(&self.modulus()).min(a.bits()));
        let (work, run) = (grid.cells().len() * each, RUN.min(1_000_000 / each + 1));
        cx.for_each(work, grid.cells_mut().chunks_mut(run).enumerate(), |(index, to)| {
            if let Some(small) = a.small() {
                self.read_small(to, &small.cells()[index * run..][..to.len()]);
            } else if let Some(large) = a.large() {
                let from = &large.cells()[index * run..];
                to.iter_mut().zip(from).for_each(|(r, x)| *r = self.element(x));
            }
        })?;
        Ok(grid)
    }
    /// A row as a vector modulo a divisor of q, or q itself.
    fn to_vector(
        &self,
        row: &[Self::Element],
        modulus: &Integer,
        cx: &Context<'_>,
    ) -> Result<Vector>;

    /// Reduces what [`Self::subtract_row`] has left, or the elements for a multiple of q.
    fn reduce(&self, row: &mut [Self::Element]);
    fn scale(
        &self,
        row: &mut [Self::Element],
        factor: &Self::Element,
        cx: &Context<'_>,
    ) -> Result<()>;
    /// row −= factor·other, perhaps left unreduced.
    fn subtract_row(
        &self,
        row: &mut [Self::Element],
        factor: &Self::Element,
        other: &[Self::Element],
    );
    /// c += weights·small, where `small` holds integers of at most `bits` ≤ 25 bits.
    fn add_small_product(
        &self,
        c: Window<&mut [Self::Element]>,
        weights: &Grid<Self::Element>,
        small: (Grid<f64>, usize),
        cx: &Context<'_>,
    ) -> Result<()>;
    fn product(
        &self,
        c: Window<&mut [Self::Element]>,
        update: Update,
        factors: [Window<&[Self::Element]>; 2],
        cx: &Context<'_>,
    ) -> Result<()>;
    /// Updates a row by a combination of other rows. Weights of zero cost next to nothing.
    #[inline]
    fn combine(
        &self,
        row: &mut [Self::Element],
        update: Update,
        (weights, rows): (&[Self::Element], Window<&[Self::Element]>),
        cx: &Context<'_>,
    ) -> Result<()> {
        if weights.iter().all(Self::is_zero) {
            return Ok(());
        }
        self.product(Window::line_mut(row), update, [Window::line(weights), rows], cx)
    }
}
