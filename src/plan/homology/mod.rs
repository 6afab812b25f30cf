//! The homology of a chain complex, over Z or modulo a prime, from the lowest degree up.
//!
//! Let B be the map below a degree and A the map above it. Some rows P of B form a triangle of units
//! with some of its columns Q. The chains x with x·B = 0 in the columns Q are a direct summand Y that
//! holds every cycle, and dropping the coordinates P is an isomorphism on Y. So A without its
//! columns P has the invariant factors and the left kernel of A, and its cokernel is Y / boundaries.
//! Each map is narrowed so before it is eliminated, which removes most of its null space.
//!
//! The homology is the kernel of B on Y / boundaries. The image of B is free, so that kernel has all
//! of the torsion, and its free part is a kernel on the free generators alone. These are few, and no
//! basis of all cycles is ever formed.

mod generators;

use super::Planner;
use crate::matrix::assembly::Assembly;
use crate::matrix::gmp;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::memory::{Buffer, limb_bytes};
use crate::runtime::route::Verdict;
use crate::sparse::homology::Pairs;
use rug::Integer;
use std::ops::Range;

/// The homology in one degree, as an abelian group. Modulo p its torsion is copies of p.
pub struct Homology {
    pub torsion: Vec<Integer>,
    pub free_rank: usize,
    /// A cycle for each summand, torsion first, if they were asked for.
    pub cycles: Option<Stored>,
}

/// The chains of one degree, between two narrowed maps.
struct Degree<'a> {
    planner: Planner<'a>,
    prime: Option<&'a Integer>,
    above: MatrixView<'a>,
    below: MatrixView<'a>,
    /// The rows P of `below`, increasing. They are the columns that `above` has lost.
    paired: &'a [usize],
}

impl Planner<'_> {
    /// The homology in the `wanted` degrees, where degree 0 is that of the columns of the first map.
    /// There is at least one map, and their shapes fit.
    pub fn homology(
        self,
        maps: &[MatrixView<'_>],
        prime: Option<&Integer>,
        wanted: Range<usize>,
        with_cycles: bool,
    ) -> Result<Buffer<Homology>> {
        self.require_complex(maps, prime)?;
        let cx = self.cx;
        let to_nothing = MatrixView::new(&[], maps[0].cols(), 0)?;
        // Sparse, since the kernels of a dense matrix are dense, even if it has no entries.
        let from_nothing = Stored::zero(0, maps[maps.len() - 1].rows(), cx)?;
        let (mut groups, mut narrowed_below, mut rank_below) = (Buffer::default(), None, 0);
        for k in 0..wanted.end {
            let given_below = k.checked_sub(1).map_or(to_nothing, |k| maps[k]);
            let below = narrowed_below.as_ref().map_or(given_below, Stored::view);
            let given = maps.get(k).copied().unwrap_or(from_nothing.view());
            let paired = self.paired_rows(below, given)?;
            let narrowed = (!paired.is_empty()).then(|| self.narrow(given, &paired)).transpose()?;
            let above = narrowed.as_ref().map_or(given, Stored::view);
            let degree = Degree { planner: self, prime, above, below, paired: &paired };
            let (rank, torsion) = degree.rank_and_torsion(wanted.contains(&k))?;
            if wanted.contains(&k) {
                let betti = below.rows() - rank - rank_below;
                let cycles =
                    with_cycles.then(|| degree.cycles(torsion.len(), betti)).transpose()?;
                let (torsion, free_rank) = match prime {
                    Some(p) => (copies(p, betti, cx)?, 0),
                    None => (torsion, betti),
                };
                groups.claim_more(torsion.iter().map(bytes_in_a_list).sum(), cx)?;
                groups.push(Homology { torsion, free_rank, cycles }, cx)?;
            }
            (narrowed_below, rank_below) = (narrowed, rank);
        }
        Ok(groups)
    }

    /// Refuses maps whose products are not zero.
    fn require_complex(self, maps: &[MatrixView<'_>], prime: Option<&Integer>) -> Result<()> {
        for map in 1..maps.len() {
            let product = self.product(maps[map], maps[map - 1])?;
            for (row, _, x) in product.view().nonzeros() {
                if prime.is_none_or(|p| !x.is_divisible(p)) {
                    return Err(Error::NotAComplex { map, row });
                }
                self.cx.poll()?;
            }
        }
        Ok(())
    }

    /// The rows P of `below`, or none if `above` has nothing to gain from them.
    fn paired_rows(self, below: MatrixView<'_>, above: MatrixView<'_>) -> Result<Buffer<usize>> {
        if below.is_empty() || above.is_empty() {
            return Ok(Buffer::default());
        }
        let pair = || Pairs::new(below, self.cx)?.rows(self.cx);
        self.cx.step(["homology", "pairs"], (below.rows(), below.cols()), pair, |_| Verdict::Done)
    }

    /// `a` without these columns, which increase.
    fn narrow(self, a: MatrixView<'_>, dropped: &[usize]) -> Result<Stored> {
        let mut rest = Assembly::new(a.rows(), a.cols() - dropped.len(), a.is_sparse(), self.cx)?;
        rest.copy(a, &|i, j| dropped.binary_search(&j).err().map(|k| (i, j - k)), self.cx)?;
        rest.finish(self.cx)
    }
}

fn bytes_in_a_list(x: &Integer) -> u64 {
    size_of::<Integer>() as u64 + limb_bytes(gmp::bits(x) as u64)
}

fn copies(x: &Integer, count: usize, cx: &Context<'_>) -> Result<Vec<Integer>> {
    let _limbs = cx.claim(limb_bytes(gmp::bits(x) as u64).saturating_mul(count as u64))?;
    Ok(cx.filled(count, x.clone())?.into_vec())
}

impl Degree<'_> {
    /// The rank of the map above and, if they are wanted, its invariant factors other than 1.
    fn rank_and_torsion(&self, wants_torsion: bool) -> Result<(usize, Vec<Integer>)> {
        let Self { planner, above, .. } = *self;
        match self.prime {
            Some(p) => Ok((planner.rank_modulo(above, p)?, Vec::new())),
            None if !wants_torsion => Ok((planner.rank(above)?, Vec::new())),
            None => {
                let mut factors = planner.invariant_factors(above)?;
                let rank = factors.len();
                factors.retain(|factor| *factor != 1);
                factors.shrink_to_fit();
                Ok((rank, factors))
            }
        }
    }

    /// Cycles that generate the `finite` and then the `free` summands.
    fn cycles(&self, finite: usize, free: usize) -> Result<Stored> {
        let (cx, cells) = (self.planner.cx, self.below.rows());
        let mut cycles = Assembly::new(finite + free, cells, true, cx)?;
        if finite + free > 0 {
            let generators = match self.prime {
                Some(p) => self.planner.generators_modulo(self.above, p)?,
                None => self.planner.generators(self.above)?,
            };
            if finite > 0 {
                // A chain of Y that has a boundary as a multiple is a cycle.
                let open = self.chains(generators.view(), 0..finite, &[])?;
                let rest = Pairs::new(self.below, cx)?.completions(open.view(), cx)?;
                cycles.take(open, &|i, j| Some((i, j)), cx)?;
                cycles.take(rest.into(), &|i, j| Some((i, j)), cx)?;
            }
            if free > 0 {
                let basis = self.free_cycles(generators.view(), finite)?;
                cycles.take(basis, &|i, j| Some((finite + i, j)), cx)?;
            }
        }
        cycles.finish(cx)
    }

    /// These rows of `generators` as chains, and then the `paired` cells, each as a chain.
    fn chains(
        &self,
        generators: MatrixView<'_>,
        rows: Range<usize>,
        paired: &[usize],
    ) -> Result<Stored> {
        let (cx, cells) = (self.planner.cx, self.below.rows());
        let mut unpaired = cx.buffer(generators.cols())?;
        unpaired.extend_reserved((0..cells).filter(|j| self.paired.binary_search(j).is_err()));
        let mut chains = Assembly::new(rows.len() + paired.len(), cells, true, cx)?;
        let place = |i, j: usize| rows.contains(&i).then(|| (i - rows.start, unpaired[j]));
        chains.copy(generators, &place, cx)?;
        let one = Integer::from(1);
        for (k, &cell) in paired.iter().enumerate() {
            chains.put((rows.len() + k, cell), &one, cx)?;
            cx.poll()?;
        }
        chains.finish(cx)
    }

    /// A basis of the cycles in the span of the paired cells and the generators from `first` on.
    fn free_cycles(&self, generators: MatrixView<'_>, first: usize) -> Result<Stored> {
        let planner = self.planner;
        let chains = self.chains(generators, first..generators.rows(), self.paired)?;
        let boundaries = planner.product(chains.view(), self.below)?;
        let kernel = match self.prime {
            Some(p) => planner.kernel_modulo(boundaries.view(), p)?,
            None => planner.kernel(boundaries.view())?,
        };
        planner.product(kernel.view(), chains.view())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::grid::Grid;
    use crate::runtime::memory::audit::audit;

    /// A long cycle of edges, with a face that goes round it twice, and as many loops as edges.
    #[test]
    fn all_memory_is_claimed() {
        const N: usize = 400;
        let step = |i: usize, j: usize| i32::from(j == (i + 1) % N) - i32::from(j == i);
        let edges =
            Grid::from_fn(2 * N, N, |i, j| Integer::from(if i < N { step(i, j) } else { 0 }));
        let face = Grid::from_fn(1, 2 * N, |_, j| Integer::from(if j < N { 2 } else { 0 }));
        let maps = [edges, face].map(|map| MatrixView::from(map.view()).to_sparse().unwrap());
        let maps = [maps[0].view(), maps[1].view()];
        for prime in [None, Some(&Integer::from(2))] {
            let findings =
                audit(&|cx| Planner::new(cx).homology(&maps, prime, 0..3, true).map(drop));
            let faults: Vec<_> =
                findings.iter().map(|found| (&found.fault, &found.stack)).collect();
            assert!(faults.is_empty(), "{faults:#?}");
        }
    }
}
