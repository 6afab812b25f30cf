//! The limbs of one integer, in a single allocation that also holds their claim and their count.

use super::buffer::refused;
use super::claim::Claim;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use std::alloc::{Layout, dealloc};
use std::ptr::NonNull;

/// The bytes that the allocator keeps beside each block.
const OVERHEAD: u64 = 16;

/// What stands before the limbs.
#[repr(C)]
struct Header {
    claim: Claim,
    capacity: u32,
    size: i32,
}

/// Room for limbs, as wide as one pointer. The default has none, and allocates nothing.
#[derive(Default)]
pub struct Room(Option<NonNull<Header>>);

// SAFETY: a room owns its block, as a `Box` does, and a claim may be sent and shared.
unsafe impl Send for Room {}
// SAFETY: as above.
unsafe impl Sync for Room {}

fn layout(capacity: u32) -> Layout {
    let bytes = size_of::<Header>() + size_of::<u64>() * capacity as usize;
    Layout::from_size_align(bytes, align_of::<Header>()).expect("under 2³⁶ bytes")
}

impl Room {
    pub const NONE: Self = Self(None);

    /// So many zero limbs. As in GMP, their number must fit 31 bits.
    pub fn new(capacity: usize, cx: &Context<'_>) -> Result<Self> {
        let bytes = (size_of::<Header>() + size_of::<u64>() * capacity) as u64;
        let capacity = i32::try_from(capacity).map_err(|_| refused(bytes, cx))? as u32;
        let (start, claim) = cx.block((bytes, OVERHEAD), align_of::<Header>(), false)?;
        let header = start.cast::<Header>();
        // SAFETY: the block has room for a header and then the limbs, which are aligned as it is.
        unsafe {
            header.write(Header { claim, capacity, size: 0 });
            header.add(1).cast::<u64>().write_bytes(0, capacity as usize);
        }
        Ok(Self(Some(header)))
    }

    #[inline]
    fn header(&self) -> Option<&Header> {
        // SAFETY: `new` has written the header.
        self.0.map(|header| unsafe { header.as_ref() })
    }

    #[inline]
    pub fn capacity(&self) -> usize {
        self.header().map_or(0, |header| header.capacity as usize)
    }

    /// The number of limbs in use, negated for a negative integer.
    #[inline]
    pub fn size(&self) -> i32 {
        self.header().map_or(0, |header| header.size)
    }

    #[inline]
    pub fn set_size(&mut self, size: i32) {
        assert!(size.unsigned_abs() as usize <= self.capacity());
        if let Some(mut header) = self.0 {
            // SAFETY: `new` has written the header, and the room is borrowed uniquely.
            unsafe { header.as_mut().size = size };
        }
    }

    #[inline]
    fn start(&self) -> *mut u64 {
        // SAFETY: the limbs follow the header in one block.
        self.0.map_or(NonNull::dangling(), |header| unsafe { header.add(1).cast() }).as_ptr()
    }

    /// The limbs in use.
    #[inline]
    pub fn used(&self) -> &[u64] {
        // SAFETY: all limbs are initialised, and the size is at most their number.
        unsafe { std::slice::from_raw_parts(self.start(), self.size().unsigned_abs() as usize) }
    }

    /// All limbs.
    #[inline]
    pub fn all_mut(&mut self) -> &mut [u64] {
        // SAFETY: all limbs are initialised, and the room is borrowed uniquely.
        unsafe { std::slice::from_raw_parts_mut(self.start(), self.capacity()) }
    }
}

impl Drop for Room {
    #[inline]
    fn drop(&mut self) {
        if let Some(header) = self.0 {
            // SAFETY: `new` allocated the block with this layout, and nothing reads it again.
            unsafe { dealloc(header.as_ptr().cast(), layout(header.read().capacity)) };
        }
    }
}
