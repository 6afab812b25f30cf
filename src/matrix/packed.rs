//! A dense matrix that is written once, and whose entries keep their limbs in one shared buffer.
//!
//! Such an entry costs no call to the allocator, to make it or to free it. It is a read-only integer,
//! as `mpz_roinit_n` makes: GMP would lose its value if it changed it in place. So it is only lent to
//! be read, or moved to another cell, until [`gmp::unshare`] has given it limbs of its own.

use super::dense::DenseView;
use super::gmp::{self, Zero};
use super::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Buffer, limb_bytes};
use gmp_mpfr_sys::gmp::mpz_t;
use rug::Integer;
use std::ptr::NonNull;

#[derive(Debug)]
pub struct Packed {
    cells: Grid<Integer>,
    limbs: Buffer<u64>,
    /// Whether some cells own their limbs.
    has_owners: bool,
}

/// A [`Packed`] matrix in the making. It takes the entries row after row.
pub struct Packer {
    cells: Buffer<Integer>,
    /// It never grows past its first room, so the limbs stay where the cells point.
    limbs: Buffer<u64>,
    shape: (usize, usize),
    has_owners: bool,
    zero: Zero,
}

impl Packer {
    /// Room for the entries of this shape, with so many shared limbs in all.
    pub fn with_room(rows: usize, cols: usize, limbs: usize, cx: &Context<'_>) -> Result<Self> {
        let (cells, limbs) = (cx.empty_grid(rows, cols)?.into_buffer(), cx.buffer(limbs)?);
        Ok(Self { cells, limbs, shape: (rows, cols), has_owners: false, zero: Zero::new() })
    }

    /// Claims what GMP allocates for the long entries of [`Self::push_for_caller`].
    pub fn claim_more(&mut self, bytes: u64, cx: &Context<'_>) -> Result<()> {
        self.cells.claim_more(bytes, cx)
    }

    #[inline]
    pub fn push_zeros(&mut self, count: usize) {
        let zero = self.zero;
        self.cells.extend_reserved((0..count).map(|_| zero.get()));
    }

    /// Adds ±`limbs`, of which the last is not zero.
    #[inline]
    pub fn push(&mut self, limbs: &[u64], is_negative: bool) {
        let Some(&top) = limbs.last() else { return self.push_zeros(1) };
        assert!(top != 0 && limbs.len() <= self.limbs.capacity() - self.limbs.len());
        let size = i32::try_from(limbs.len()).expect("GMP's sizes are of 32 bits");
        let start = self.limbs.len();
        limbs.iter().for_each(|&limb| self.limbs.push_reserved(limb));
        let d = NonNull::from(&self.limbs[start..]).cast();
        let raw = mpz_t { alloc: 0, size: if is_negative { -size } else { size }, d };
        // SAFETY: the limbs live as long as the cell. Since 6.2, GMP frees nothing where `alloc` is 0.
        self.cells.push_reserved(unsafe { Integer::from_raw(raw) });
    }

    /// Adds words, each of which takes one shared limb, even if it is zero.
    #[inline]
    pub fn push_words(&mut self, words: impl ExactSizeIterator<Item = i64> + Clone) {
        let (start, zero) = (self.limbs.len(), self.zero.raw());
        assert!(words.len() <= self.limbs.capacity() - start);
        self.limbs.extend_reserved(words.clone().map(i64::unsigned_abs));
        self.cells.extend_reserved(self.limbs[start..].iter().zip(words).map(|(limb, word)| {
            let d = if word == 0 { zero.d } else { NonNull::from(limb).cast() };
            // SAFETY: as in `push`.
            unsafe { Integer::from_raw(mpz_t { alloc: 0, size: word.signum() as i32, d }) }
        }));
    }

    /// Adds an integer whose limbs are claimed. One of a single limb is shared, and a longer one moves.
    pub fn push_owned(&mut self, x: Integer) {
        if let limbs @ ([] | [_]) = gmp::limbs(&x) {
            return self.push(limbs, x.cmp0().is_lt());
        }
        self.has_owners = true;
        self.cells.push_reserved(x);
    }

    /// Adds ±`limbs`, with any leading zeros. An entry of more than one limb gets its own, so that a
    /// caller can take it with no copy.
    #[inline]
    pub fn push_for_caller(&mut self, limbs: &[u64], is_negative: bool) {
        let count = limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1);
        if count <= 1 {
            return self.push(&limbs[..count], is_negative);
        }
        self.has_owners = true;
        self.push_zeros(1);
        gmp::assign_limbs(self.cells.last_mut().expect("it was pushed"), limbs, is_negative);
    }

    /// The matrix, with zeros for the entries that it has not been given.
    pub fn finish(mut self) -> Packed {
        let (rows, cols) = self.shape;
        self.push_zeros(rows * cols - self.cells.len());
        let Self { cells, limbs, has_owners, .. } = self;
        Packed { cells: Grid::new(rows, cols, cells), limbs, has_owners }
    }
}

impl Packed {
    #[inline]
    pub fn view(&self) -> DenseView<'_> {
        self.cells.view()
    }

    /// The entries, row after row.
    pub fn entries(&self) -> &[Integer] {
        self.cells.cells()
    }

    /// The row and column of x, if it is one of the entries, and not merely equal to one.
    pub fn place_of(&self, x: &Integer) -> Option<(usize, usize)> {
        let offset = std::ptr::from_ref(x).addr().checked_sub(self.entries().as_ptr().addr())?;
        let (index, cols) = (offset / size_of::<Integer>(), self.cells.cols());
        (index < self.entries().len()).then(|| (index / cols, index % cols))
    }

    /// The cells, to be moved about within the grid. None may be changed or taken out.
    pub(super) fn cells_to_move(&mut self) -> &mut Grid<Integer> {
        &mut self.cells
    }

    /// The entries with limbs of their own. After an error the matrix is as before, and else empty.
    pub fn take_grid(&mut self, cx: &Context<'_>) -> Result<Grid<Integer>> {
        self.cells.claim_more(self.limbs.len() as u64 * limb_bytes(64), cx)?;
        for i in 0..if self.limbs.is_empty() { 0 } else { self.cells.rows() } {
            self.has_owners = true;
            self.cells.row_mut(i).iter_mut().for_each(gmp::unshare);
            cx.poll()?;
        }
        Ok(std::mem::take(&mut self.cells))
    }

    /// The cells, their shared limbs, and whether any cell owns its own. Every zero points into GMP.
    ///
    /// # Safety
    /// A cell must be unshared before it is changed, and before it outlives the limbs.
    pub unsafe fn into_parts(mut self) -> (Grid<Integer>, Vec<u64>, bool) {
        let limbs = std::mem::take(&mut self.limbs).into_vec();
        (std::mem::take(&mut self.cells), limbs, self.has_owners)
    }
}

/// Each entry of a clone owns its limbs.
impl Clone for Packed {
    fn clone(&self) -> Self {
        Self { cells: self.cells.clone(), limbs: Buffer::default(), has_owners: true }
    }
}

impl Drop for Packed {
    fn drop(&mut self) {
        if !self.has_owners {
            let mut cells = std::mem::take(&mut self.cells).into_buffer().into_vec();
            // SAFETY: forgetting values is safe. These own nothing, so nothing leaks.
            unsafe { cells.set_len(0) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::stored::Stored;
    use crate::matrix::testing::{seeded, two_to};

    #[test]
    fn entries_keep_their_values_when_they_move_and_when_they_grow() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        let mut packer = Packer::with_room(2, 4, 6, cx).unwrap();
        packer.push_words([i64::MIN, 0, 7].into_iter());
        packer.push(&[0, 1], true);
        packer.push_for_caller(&[u64::MAX, 0], false);
        packer.push_for_caller(&[0, 2, 0], true);
        let packed = packer.finish();
        let mut want = vec![-two_to(63), 0.into(), 7.into(), -two_to(64), two_to(64) - 1u32];
        want.extend([-two_to(65), 0.into(), 0.into()]);
        assert_eq!(packed.entries(), want);
        assert_eq!(packed.place_of(packed.view().entry(1, 2)), Some((1, 2)));
        assert_eq!(packed.place_of(&want[0]), None);

        let stored = Stored::from(packed).transpose(cx).unwrap();
        let want = Grid::from_vec(2, 4, want).transposed().map(|x| x.clone() << 200u32);
        for stored in [stored.clone(), stored] {
            let mut grid = stored.into_grid(cx).unwrap();
            grid.cells_mut().iter_mut().for_each(|x| *x <<= 200u32);
            assert_eq!(grid, want);
        }
    }
}
