//! The Smith form, its transforms and the Smith massager.

use super::call::{Out, matrix_operation, operation, row_vector, separate};
use super::matrix::hnf_matrix;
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
    unsafe { matrix_operation(a, o, (s, "s"), crate::smith_form) }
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
    let places = [u, v, u_inverse, v_inverse];
    if places.iter().all(|place| place.is_null()) {
        return unsafe { hnf_smith(a, o, s) };
    }
    operation(a, o, |a, o| {
        separate(&[s, u, v, u_inverse, v_inverse])?;
        let s = unsafe { Out::new(s, "s") }?;
        let inverses = match u_inverse.is_null() && v_inverse.is_null() {
            true => Inverses::Without,
            false => Inverses::With,
        };
        let found = crate::smith_form_with_transforms(a, inverses, o)?;
        s.give(found.s);
        let transforms = [Some(found.u), Some(found.v), found.u_inverse, found.v_inverse];
        for (place, transform) in places.into_iter().zip(transforms) {
            if let (Some(out), Some(transform)) = (unsafe { Out::optional(place) }, transform) {
                out.give(transform);
            }
        }
        Ok(())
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
    unsafe { matrix_operation(a, o, (s, "s"), |a, o| row_vector(crate::invariant_factors(a, o)?)) }
}

/// A reduced Smith massager M (n x n) of a nonsingular matrix, and its invariant factors `s` (1 x n,
/// smallest first): column j of A*M is 0 modulo s[j]. M depends on the seed.
///
/// This function and the lattice functions below ignore the convention.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hnf_smith_massager(
    a: Option<&hnf_matrix>,
    o: Option<&hnf_options>,
    m: *mut *mut hnf_matrix,
    s: *mut *mut hnf_matrix,
) -> hnf_status {
    operation(a, o, |a, o| {
        separate(&[m, s])?;
        let (m, s) = unsafe { (Out::new(m, "m")?, Out::new(s, "s")?) };
        let (massager, factors) = crate::smith_massager(a, o)?;
        s.give(row_vector(factors)?);
        m.give(massager);
        Ok(())
    })
}
