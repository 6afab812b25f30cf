//! The Smith form, its transforms, the Smith massager and the cokernel.

use super::call::{Out, Results};
use super::handle::hnf_matrix;
use super::operation::{operation, row_vector, to_pair, unary};
use super::options::hnf_options;
use super::status::hnf_status;
use crate::Inverses;
use std::ptr::null_mut;

/// The Smith form S = U*A*V, in A's shape: smallest factor first and zeros last, or with rows and
/// columns reversed if the convention puts the largest first. The rest of the convention is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_smith(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    s: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { unary(a, o, (s, "s"), crate::smith_form) }
}

/// The Smith form, and unimodular U and V with S = U*A*V. `u` or `v` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_smith_with_transforms(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    s: *mut *mut hnf_matrix,
    u: *mut *mut hnf_matrix,
    v: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { hnf_smith_with_inverses(a, o, s, u, v, null_mut(), null_mut()) }
}

/// As `hnf_smith_with_transforms`, with the inverses of U and V. Any output but `s` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_smith_with_inverses(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    s: *mut *mut hnf_matrix,
    u: *mut *mut hnf_matrix,
    v: *mut *mut hnf_matrix,
    u_inverse: *mut *mut hnf_matrix,
    v_inverse: *mut *mut hnf_matrix,
) -> hnf_status {
    if [u, v, u_inverse, v_inverse].iter().all(|place| place.is_null()) {
        return unsafe { hnf_smith(a, o, s) };
    }
    operation(o, |call| {
        unsafe { Out::new(s, "s") }?;
        let results = unsafe { Results::optional([s, u, v, u_inverse, v_inverse]) }?;
        let inverses = match u_inverse.is_null() && v_inverse.is_null() {
            true => Inverses::Without,
            false => Inverses::With,
        };
        let a = call.input((a, "a"))?;
        let found = call.run(|o| crate::smith_form_with_transforms(a.view(), inverses, o))?;
        results.give([
            Some(found.s),
            Some(found.u),
            Some(found.v),
            found.u_inverse,
            found.v_inverse,
        ])
    })
}

/// The diagonal of the Smith form, ones and zeros included: 1 x min(rows, cols). It is reversed if
/// the convention puts the largest first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_invariant_factors(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    s: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe { unary(a, o, (s, "s"), |a, o| crate::invariant_factors(a, o).map(row_vector)) }
}

/// A reduced Smith massager M (n x n) of a nonsingular matrix, and its invariant factors `s` (1 x n,
/// smallest first): column j of A*M is 0 modulo s[j]. M depends on the seed.
///
/// This function and the operations below ignore the convention, unless they say otherwise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_smith_massager(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    m: *mut *mut hnf_matrix,
    s: *mut *mut hnf_matrix,
) -> hnf_status {
    unsafe {
        to_pair((a, "a"), o, [(m, "m"), (s, "s")], |a, o| {
            let (massager, factors) = crate::smith_massager(a, o)?;
            Ok((massager, row_vector(factors)))
        })
    }
}

/// The group Z^cols / (row lattice of A), in every convention: its invariant factors above 1 as one
/// row, smallest first, and its number of copies of Z.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_cokernel(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    torsion: *mut *mut hnf_matrix,
    free_rank: *mut usize,
) -> hnf_status {
    operation(o, |call| {
        let (torsion, free_rank) =
            unsafe { (Out::new(torsion, "torsion")?, Out::new(free_rank, "free_rank")?) };
        let a = call.input((a, "a"))?;
        let group = call.run(|o| crate::cokernel(a.view(), o))?;
        torsion.give(row_vector(group.torsion))?;
        free_rank.set(group.free_rank);
        Ok(())
    })
}

/// As `hnf_cokernel`, with a matrix whose row j is the image of generator j in the group: a residue
/// from 0 on for each factor in `torsion`, and then `free_rank` integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_cokernel_with_map(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    torsion: *mut *mut hnf_matrix,
    free_rank: *mut usize,
    map: *mut *mut hnf_matrix,
) -> hnf_status {
    operation(o, |call| {
        let results = unsafe { Results::new([(torsion, "torsion"), (map, "map")]) }?;
        let (free_rank, a) = (unsafe { Out::new(free_rank, "free_rank") }?, call.input((a, "a"))?);
        let (group, images) = call.run(|o| crate::cokernel_with_map(a.view(), o))?;
        results.give([row_vector(group.torsion), images])?;
        free_rank.set(group.free_rank);
        Ok(())
    })
}
