//! The inner loops of a product of limbs.

use super::super::lanes::Lanes;
use super::super::narrow::AHEAD;
use super::super::{BlockMut, DoubleModulus};
use super::registers::{Kernel, Pairs};
use super::{BASE, Cell, Limbs, Paired};
use std::hint::black_box;

pub struct Pass<'a, T> {
    pub m: &'a Paired,
    /// The panels for the columns of `y`.
    pub cells: &'a [[T; 2]],
    pub y: BlockMut<'a>,
    pub x: &'a Limbs,
    pub modulus: Option<DoubleModulus>,
}

impl<T: Cell> Kernel for Pass<'_, T> {
    #[inline(always)]
    unsafe fn run<P: Pairs>(self) {
        let (rows, planes) = (self.y.rows() * self.x.cut.limbs, self.m.cut.limbs);
        let (height, roomy) = (4 * P::Doubles::COUNT, P::Doubles::REGISTERS >= 32);
        assert!(self.y.cols().next_multiple_of(height) * planes * self.m.pairs <= self.cells.len());
        assert_eq!(self.x.cells.len(), rows * self.m.pairs);
        // This many pairs of products fit in 31 bits, and one pair always does.
        let depth = i32::MAX as usize / (2 * self.m.cut.largest * self.x.cut.largest);
        for top in (0..self.y.cols()).step_by(height) {
            for plane in 0..planes {
                let mut first = 0;
                while first < rows {
                    let place = [top, plane, first];
                    // SAFETY: the panel and the rows of limbs are in range. Fewer rows are summed
                    // in more chains, to hide the latency.
                    first += unsafe {
                        match rows - first {
                            8.. if roomy => self.strip::<P, 8, 1>(place, depth),
                            4.. => self.strip::<P, 4, 1>(place, depth),
                            2.. => self.strip::<P, 2, 2>(place, depth),
                            _ => self.strip::<P, 1, 4>(place, depth),
                        }
                    };
                }
            }
        }
    }
}

impl<T: Cell> Pass<'_, T> {
    /// One plane of the panel at `top`, times `N` rows of limbs from `first` on. Returns `N`.
    #[inline(always)]
    unsafe fn strip<P: Pairs, const N: usize, const CHAINS: usize>(
        &self,
        [top, plane, first]: [usize; 3],
        depth: usize,
    ) -> usize {
        let (pairs, height) = (self.m.pairs, 4 * P::Doubles::COUNT);
        // SAFETY: panels are padded to their height.
        unsafe {
            let cells = self.cells.as_ptr().add((top * self.m.cut.limbs + plane * height) * pairs);
            // `black_box` keeps each pointer in a register, where it would be worked out from the one before.
            let x: [*const i32; N] = black_box(std::array::from_fn(|n| {
                self.x.cells.as_ptr().add((first + n) * pairs).cast()
            }));
            let mut totals = [[P::Doubles::splat(0.0); 4]; N];
            for start in (0..pairs).step_by(depth * CHAINS) {
                let (mut k, end) = (start, pairs.min(start + depth * CHAINS));
                let mut chains = [[[P::splat(0); 2]; N]; CHAINS];
                while k + CHAINS <= end {
                    for (offset, sums) in chains.iter_mut().enumerate() {
                        add_column(sums, cells, &x, k + offset);
                    }
                    k += CHAINS;
                }
                for (offset, sums) in chains.iter_mut().enumerate().take(CHAINS - 1) {
                    if k + offset < end {
                        add_column(sums, cells, &x, k + offset);
                    }
                }
                for sums in chains {
                    for (totals, sums) in totals.iter_mut().zip(sums) {
                        let sums = [sums[0].to_doubles(), sums[1].to_doubles()];
                        for (total, &sum) in totals.iter_mut().zip(sums.as_flattened()) {
                            *total = total.add(sum);
                        }
                    }
                }
            }
            for (row, totals) in (first..).zip(&totals) {
                self.gather(totals, [top, plane, row]);
            }
        }
        N
    }

    /// Brings the products of two limbs into `y`, which those of the lowest ones start.
    #[inline(always)]
    unsafe fn gather<L: Lanes>(&self, totals: &[L; 4], [top, plane, row]: [usize; 3]) {
        let (y, two) = (self.y.0, self.x.cut.limbs - 1);
        let (vector, power) = (row >> two, plane + (row & two));
        // SAFETY: `y` is this pass's to write.
        unsafe {
            let weight = L::splat([1.0, BASE, BASE * BASE][power]);
            for (v, &total) in totals.iter().enumerate() {
                let i = top + v * L::COUNT;
                let at = y.origin.cast_mut().wrapping_add(vector * y.down + i);
                let count = y.cols.saturating_sub(i).min(L::COUNT);
                let term = if let Some(q) = self.modulus { total.reduce(q) } else { total };
                if power == 0 {
                    term.store_first(at, count);
                } else {
                    let sum = term.mul_add(weight, L::load_first(at, count));
                    let sum = if let Some(q) = self.modulus { sum.reduce(q) } else { sum };
                    sum.store_first(at, count);
                }
            }
        }
    }
}

/// Adds pair `k` of the columns of a plane, times pair `k` of each row of limbs.
#[inline(always)]
unsafe fn add_column<T: Cell, P: Pairs, const N: usize>(
    sums: &mut [[P; 2]; N],
    cells: *const [T; 2],
    x: &[*const i32; N],
    k: usize,
) {
    let height = 4 * P::Doubles::COUNT;
    // SAFETY: the caller's.
    unsafe {
        let at = cells.add(k * height);
        for line in (0..2 * height * size_of::<T>()).step_by(64) {
            P::Doubles::prefetch(at.cast::<u8>().wrapping_add(AHEAD + line));
        }
        let columns: [P; 2] = [T::load(at), T::load(at.add(height / 2))];
        for (sums, row) in sums.iter_mut().zip(x) {
            let factor = P::splat(row.add(k).read_unaligned());
            sums[0] = sums[0].add_products(columns[0], factor);
            sums[1] = sums[1].add_products(columns[1], factor);
        }
    }
}
