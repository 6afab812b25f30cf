//! The entries of a dense handle that owns them.
//!
//! Most entries of a normal form are zeros that own no limbs. They get no call into GMP, and in a
//! large matrix they are not even read when it is freed. The same holds for the entries of a packed
//! result, each of which gets a limb of its own only when the caller may change it.

use super::status::Outcome;
use crate::Integer;
use crate::matrix::dense::{DenseView, prefetch_after};
use crate::matrix::gmp::{self, Zero};
use crate::matrix::grid::Grid;
use crate::matrix::packed::Packed;
use crate::matrix::support::Bits;
use crate::runtime::memory::{self, limb_bytes};

/// From this many entries on, a matrix records which of them own limbs. A smaller one stays in the
/// cache, where looking at each entry again costs less.
const MANY: usize = 1024;

pub(super) struct Owned {
    pub rows: usize,
    pub cols: usize,
    entries: Vec<Integer>,
    /// A bit for each entry that owns limbs. Empty if that is not known.
    owners: Vec<u64>,
    /// The limbs of the entries that own none, if they are not zero.
    shared: Vec<u64>,
}

impl Owned {
    /// Points the zeros without limbs at GMP's own placeholder limb. An entry can be swapped out to
    /// the caller, and must then stay valid after this library is unloaded.
    pub fn new(grid: Grid<Integer>) -> Self {
        let (rows, cols, mut entries) = (grid.rows(), grid.cols(), grid.into_buffer().into_vec());
        let (zero, mut owners) = (Zero::new(), Vec::new());
        if entries.len() < MANY || owners.try_reserve_exact(entries.len().div_ceil(64)).is_err() {
            entries.iter_mut().for_each(|x| _ = zero.adopt(x));
        } else {
            owners.extend(entries.chunks_mut(64).map(|run| {
                prefetch_after(run);
                let mut bits = 0;
                for (k, part) in run.chunks_mut(8).enumerate() {
                    if !zero.are_all(part) {
                        let owns = |bits, x| bits << 1 | u64::from(zero.adopt(x));
                        bits |= part.iter_mut().rfold(0, owns) << (8 * k);
                    }
                }
                bits
            }));
        }
        Self { rows, cols, entries, owners, shared: Vec::new() }
    }

    pub fn of_packed(packed: Packed) -> Self {
        // SAFETY: the limbs are kept with the entries, and those are unshared before they are lent
        // to be changed.
        let (grid, shared, has_owners) = unsafe { packed.into_parts() };
        let (rows, cols, mut owners) = (grid.rows(), grid.cols(), Vec::new());
        let words = grid.cells().len().div_ceil(64);
        if has_owners || owners.try_reserve_exact(words).is_err() {
            let mut owned = Self::new(grid);
            owned.shared = shared;
            return owned;
        }
        owners.resize(words, 0);
        Self { rows, cols, entries: grid.into_buffer().into_vec(), owners, shared }
    }

    #[inline]
    pub fn entries(&self) -> &[Integer] {
        &self.entries
    }

    pub fn entry_mut(&mut self, row: usize, col: usize) -> &mut Integer {
        self.owners.clear();
        let entry = &mut self.entries[row * self.cols + col];
        gmp::unshare(entry);
        entry
    }

    /// Fails if GMP would not find room for the entries that share their limbs.
    pub fn entries_mut(&mut self) -> Outcome<&mut [Integer]> {
        memory::check(self.shared.len() as u64 * limb_bytes(64), None)?;
        self.owners.clear();
        if !self.shared.is_empty() {
            self.entries.iter_mut().for_each(gmp::unshare);
            self.shared = Vec::new();
        }
        Ok(&mut self.entries)
    }

    #[inline]
    pub fn view(&self) -> DenseView<'_> {
        DenseView::new(&self.entries, self.rows, self.cols).expect("the entries fill the shape")
    }
}

impl Drop for Owned {
    #[inline]
    fn drop(&mut self) {
        let Self { entries, owners, .. } = self;
        // SAFETY: each entry is dropped at most once, and the vector forgets them all.
        unsafe {
            if owners.is_empty() {
                let owning = entries.iter_mut().filter(|x| x.capacity() != 0);
                owning.for_each(|x| std::ptr::drop_in_place(x));
            }
            for (run, &bits) in entries.chunks_mut(64).zip(&*owners) {
                Bits(bits).for_each(|k| std::ptr::drop_in_place(&mut run[k]));
            }
            entries.set_len(0);
        }
    }
}
