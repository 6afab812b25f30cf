//! Allocation of handles, which must not abort.

use super::status::{Failure, Outcome, hnf_status};
use std::alloc::{Layout, alloc};

/// `Box::new`, with a status where that would abort.
pub(super) fn boxed<T>(value: T) -> Outcome<Box<T>> {
    const { assert!(size_of::<T>() > 0) };
    // SAFETY: the size is not zero.
    let place = unsafe { alloc(Layout::new::<T>()) }.cast::<T>();
    if place.is_null() {
        return Err(Failure::new(
            hnf_status::HNF_ERROR_MEMORY_LIMIT,
            "the process is out of memory",
        ));
    }
    // SAFETY: the global allocator gave this room, with the layout of a `T`.
    unsafe {
        place.write(value);
        Ok(Box::from_raw(place))
    }
}
