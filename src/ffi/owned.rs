//! The entries of a dense handle that owns them.
//!
//! Most entries of a normal form are zeros that own no limbs. They get no call into GMP, and in a
//! large matrix they are not even read when it is freed.

use crate::Integer;
use crate::matrix::dense::{DenseView, prefetch_after};
use crate::matrix::gmp::Zero;
use crate::matrix::grid::Grid;
use crate::matrix::support::Bits;

/// From this many entries on, a matrix records which of them own limbs. A smaller one stays in the
/// cache, where looking at each entry again costs less.
const MANY: usize = 1024;

pub(super) struct Owned {
    pub rows: usize,
    pub cols: usize,
    entries: Vec<Integer>,
    /// A bit for each entry that owns limbs. Empty if that is not known.
    owners: Vec<u64>,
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
        Self { rows, cols, entries, owners }
    }

    #[inline]
    pub fn entries(&self) -> &[Integer] {
        &self.entries
    }

    pub fn entries_mut(&mut self) -> &mut [Integer] {
        self.owners.clear();
        &mut self.entries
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
