//! The homology of a chain complex.

use super::bytes::buffer;
use super::call::{Out, Results, fill, scalar};
use super::handle::hnf_matrix;
use super::operation::{Call, operation, row_vector};
use super::options::hnf_options;
use super::status::{Failure, Outcome, hnf_status};
use super::strided::mpz_srcptr;
use crate::runtime::memory::Buffer;
use crate::{Cokernel, Integer, Matrix};

/// The group {x : x*below = 0} / (the rows of above), as `hnf_cokernel` gives one. Row i of a map is
/// the boundary of cell i. `below` may have no columns, and `above` no rows.
///
/// If above*below is not zero, gives `HNF_ERROR_NOT_A_COMPLEX`. Messages call `below` map 1 and
/// `above` map 2.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_homology(
    above: Option<&hnf_matrix>,
    below: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    torsion: *mut *mut hnf_matrix,
    free_rank: *mut usize,
) -> hnf_status {
    operation(o, |call| {
        let (torsion, free_rank) =
            unsafe { (Out::new(torsion, "torsion")?, Out::new(free_rank, "free_rank")?) };
        let (above, below) = (call.input((above, "above"))?, call.input((below, "below"))?);
        let group = call.run(|o| crate::homology(above.view(), below.view(), o))?;
        torsion.give(row_vector(group.torsion))?;
        free_rank.set(group.free_rank);
        Ok(())
    })
}

/// As `hnf_homology`, with a matrix whose row i is a cycle that generates the i-th summand, torsion
/// first. It is sparse if either map is. The cycles are not unique, but are the same on every run.
/// If `below` is zero, they are the vectors that `hnf_cokernel_with_map` takes to the unit vectors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_homology_with_cycles(
    above: Option<&hnf_matrix>,
    below: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    torsion: *mut *mut hnf_matrix,
    free_rank: *mut usize,
    cycles: *mut *mut hnf_matrix,
) -> hnf_status {
    operation(o, |call| {
        let results = unsafe { Results::new([(torsion, "torsion"), (cycles, "cycles")]) }?;
        let free_rank = unsafe { Out::new(free_rank, "free_rank") }?;
        let (above, below) = (call.input((above, "above"))?, call.input((below, "below"))?);
        let (group, cycles) =
            call.run(|o| crate::homology_with_cycles(above.view(), below.view(), o))?;
        results.give([row_vector(group.torsion), cycles])?;
        free_rank.set(group.free_rank);
        Ok(())
    })
}

/// The homology of a whole complex, in every degree from 0 to `count`. There are `count` maps, at
/// least one, and the rows of `maps[k]` are the boundaries of the cells of dimension k + 1. The work
/// on each map shrinks the next one.
///
/// `torsion`, `free_rank` and `cycles` are arrays of count + 1 items, and item k of each gets what
/// `hnf_homology_with_cycles` gives for degree k. `cycles` may be NULL, which saves their cost.
///
/// `prime` is NULL for coefficients in Z. Modulo a prime p, a group of dimension d has d factors p in
/// its torsion, and the products of the maps need only be zero modulo p.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_homology_of_complex(
    maps: *const *const hnf_matrix,
    count: usize,
    prime: mpz_srcptr,
    o: Option<&hnf_options>,
    torsion: *mut *mut hnf_matrix,
    free_rank: *mut usize,
    cycles: *mut *mut hnf_matrix,
) -> hnf_status {
    operation(o, |call| unsafe {
        let (maps, with_cycles) = (&*buffer(maps, count, "maps")?, !cycles.is_null());
        let prime = (!prime.is_null()).then(|| scalar(prime, "prime")).transpose()?;
        if with_cycles && torsion.addr().abs_diff(cycles.addr()) <= size_of_val(maps) {
            return Err(Failure::invalid("the arrays `torsion` and `cycles` overlap"));
        }
        let torsion = buffer(torsion, count + 1, "torsion")?;
        let free_rank = buffer(free_rank, count + 1, "free_rank")?;
        let cycles = buffer(cycles, if with_cycles { count + 1 } else { 0 }, "cycles")?;
        let [mut of_torsion, mut of_cycles] = [call.list(count + 1)?, call.list(count + 1)?];
        let mut ranks = call.list(count + 1)?;
        for (group, generators) in every_degree(maps, prime, with_cycles, call)? {
            ranks.push_reserved(group.free_rank);
            of_torsion.push_reserved(hnf_matrix::of(row_vector(group.torsion))?);
            of_cycles.extend_reserved(generators.map(hnf_matrix::of).transpose()?);
        }
        fill(torsion, of_torsion.into_iter().map(Box::into_raw));
        fill(cycles, of_cycles.into_iter().map(Box::into_raw));
        fill(free_rank, ranks);
        Ok(())
    })
}

/// # Safety
/// Each of the `maps` is null or a handle.
unsafe fn every_degree(
    maps: &[*const hnf_matrix],
    prime: Option<&Integer>,
    with_cycles: bool,
    call: &Call<'_>,
) -> Outcome<Buffer<(Cokernel, Option<Matrix>)>> {
    let (mut inputs, mut views) = (call.list(maps.len())?, call.list(maps.len())?);
    for (k, map) in maps.iter().enumerate() {
        let input = call.input((unsafe { map.as_ref() }, "maps"));
        inputs.push_reserved(input.map_err(|failure| failure.about(format_args!("item {k}")))?);
    }
    views.extend_reserved(inputs.iter().map(|input| input.view()));
    let mut all = call.list(maps.len() + 1)?;
    if with_cycles {
        let found = call.run(|o| crate::homology_of_complex_with_cycles(&views, prime, o))?;
        all.extend_reserved(found.into_iter().map(|(group, cycles)| (group, Some(cycles))));
    } else {
        let found = call.run(|o| crate::homology_of_complex(&views, prime, o))?;
        all.extend_reserved(found.into_iter().map(|group| (group, None)));
    }
    Ok(all)
}
