//! An array that starts on a cache line, so that no vector load straddles two.

use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Buffer, Zeroable};
use std::ops::{Deref, DerefMut};

const LINE: usize = 64;

pub struct Aligned<T> {
    room: Buffer<T>,
    start: usize,
}

impl<T: Zeroable> Aligned<T> {
    pub fn zeros(count: usize, cx: &Context<'_>) -> Result<Self> {
        let mut room = cx.zeroed::<T>(count + LINE / size_of::<T>())?;
        let start = room.as_ptr().addr().wrapping_neg() % LINE / size_of::<T>();
        room.truncate(start + count);
        Ok(Self { room, start })
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.room[self.start..]
    }
}

impl<T> DerefMut for Aligned<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.room[self.start..]
    }
}
