//! A vector that holds the claim on its memory, and for which a failed allocation is an error.

use super::claim::{Claim, Claimed};
use super::{Asker, asking};
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::system::prepare_pages;
use std::alloc::{Layout, alloc, alloc_zeroed};
use std::hash::{Hash, Hasher};
use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

/// A thread fills this many values of a buffer in one task. So many GMP integers take one huge page.
pub const FILLING_RUN: usize = 1 << 17;

/// A vector with a claim that covers its capacity, and whatever was claimed for memory that the values
/// point to.
#[derive(Debug)]
pub struct Buffer<T> {
    values: Vec<T>,
    claim: Claim,
}

/// # Safety
/// Bytes that are all zero must be a value of the type.
pub unsafe trait Zeroable: Copy {}

macro_rules! zeroable {
    // SAFETY: zero bytes are the number 0, or `false`.
    ($($type:ty)*) => { $(unsafe impl Zeroable for $type {})* };
}
zeroable!(bool u8 i8 u16 i16 u32 i32 u64 i64 u128 i128 usize isize f32 f64);
// SAFETY: an array has no bytes but those of its elements.
unsafe impl<T: Zeroable, const N: usize> Zeroable for [T; N] {}

fn bytes_of<T>(count: usize) -> u64 {
    (count as u64).saturating_mul(size_of::<T>() as u64)
}

/// The allocator has refused what the limit allowed.
#[cold]
pub(super) fn refused(bytes: u64, cx: &Context<'_>) -> Error {
    let needed = cx.ledger().claimed().max(bytes);
    Error::MemoryLimit { needed, limit: needed - bytes }
}

impl Context<'_> {
    /// An empty buffer with room for `capacity` values.
    pub fn buffer<T>(&self, capacity: usize) -> Result<Buffer<T>> {
        self.allocate(capacity, false)
    }

    /// Zeros. Huge pages are left untouched, so the threads that fill them share the page faults.
    pub fn zeroed<T: Zeroable>(&self, count: usize) -> Result<Buffer<T>> {
        let mut buffer = self.allocate(count, true)?;
        // SAFETY: there is room for `count` values, and their bytes are zero.
        unsafe { buffer.values.set_len(count) };
        Ok(buffer)
    }

    fn allocate<T>(&self, count: usize, zeroed: bool) -> Result<Buffer<T>> {
        if count == 0 || size_of::<T>() == 0 {
            return Ok(Buffer::default());
        }
        let (start, claim) = self.block((bytes_of::<T>(count), 0), align_of::<T>(), zeroed)?;
        // SAFETY: the global allocator gave this room, with the layout of `count` values.
        Ok(Buffer {
            values: unsafe { Vec::from_raw_parts(start.as_ptr().cast(), 0, count) },
            claim,
        })
    }

    /// Allocates `bytes` > 0, with a claim on them and on `overhead` more.
    pub(super) fn block(
        &self,
        (bytes, overhead): (u64, u64),
        alignment: usize,
        zeroed: bool,
    ) -> Result<(NonNull<u8>, Claim)> {
        let block = asking(Asker::Buffer, || {
            let claim = self.claim(bytes.saturating_add(overhead))?;
            let layout = Layout::from_size_align(bytes as usize, alignment)
                .map_err(|_| refused(bytes, self))?;
            // SAFETY: the size is not zero.
            let start = unsafe { if zeroed { alloc_zeroed(layout) } else { alloc(layout) } };
            let start = NonNull::new(start).ok_or_else(|| refused(bytes, self))?;
            prepare_pages(start.as_ptr(), layout.size());
            Ok((start, claim))
        });
        block.inspect_err(|error| self.note_shortage(error))
    }

    /// `count` values, written by all threads so that they share the page faults.
    pub fn filled_with<T: Send>(
        &self,
        count: usize,
        value: impl Fn() -> T + Sync,
    ) -> Result<Buffer<T>> {
        let mut buffer = self.buffer(count)?;
        let runs = buffer.values.spare_capacity_mut()[..count].chunks_mut(FILLING_RUN);
        self.for_each(count * size_of::<T>() / 4, runs, |run| {
            run.iter_mut().for_each(|place| _ = place.write(value()));
        })?;
        // SAFETY: the loop has come to its end, so each value is written.
        unsafe { buffer.values.set_len(count) };
        Ok(buffer)
    }

    /// `count` values, which `fill` writes in runs of this length. It gets the index of each run, and
    /// zeros that are still in the cache. `work` is as for [`Self::for_each`].
    pub fn filled_by_runs<T: Zeroable + Send>(
        &self,
        (count, run): (usize, usize),
        work: usize,
        fill: impl Fn(usize, &mut [T]) + Sync,
    ) -> Result<Buffer<T>> {
        let mut buffer = self.buffer(count)?;
        let runs = buffer.values.spare_capacity_mut()[..count].chunks_mut(run.max(1));
        self.for_each(work, runs.enumerate(), |(index, run)| {
            run.fill(MaybeUninit::zeroed());
            // SAFETY: zero bytes are values of the type.
            fill(index, unsafe { &mut *(std::ptr::from_mut(run) as *mut [T]) });
        })?;
        // SAFETY: the loop has come to its end, so each value is written.
        unsafe { buffer.values.set_len(count) };
        Ok(buffer)
    }

    pub fn filled<T: Clone>(&self, count: usize, value: T) -> Result<Buffer<T>> {
        let mut buffer = self.buffer(count)?;
        buffer.values.resize(count, value);
        Ok(buffer)
    }

    /// The values of any iterator. One that knows its length takes a single allocation.
    pub fn collect<T>(&self, values: impl IntoIterator<Item = T>) -> Result<Buffer<T>> {
        let values = values.into_iter();
        let mut buffer = self.buffer(values.size_hint().0)?;
        buffer.extend(values, self)?;
        Ok(buffer)
    }

    /// The values of an iterator, as a vector for an answer. It is allocated as a buffer is, but its
    /// claim ends here.
    pub fn list<T>(&self, values: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
        self.collect(values).map(Buffer::into_vec)
    }

    /// As [`Self::list`], or the first error.
    pub fn try_list<T>(&self, values: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
        self.try_collect(values).map(Buffer::into_vec)
    }

    /// The values of an iterator, or its first error.
    pub fn try_collect<T>(&self, values: impl IntoIterator<Item = Result<T>>) -> Result<Buffer<T>> {
        let mut values = values.into_iter();
        let mut buffer = self.buffer(values.size_hint().0)?;
        values.try_for_each(|value| buffer.push(value?, self)).map(|()| buffer)
    }
}

/// An empty vector with this room, unless the allocator refuses it. It is for scratch space that is
/// claimed already, and that the caller can do without.
pub fn optional_room<T>(capacity: usize) -> Option<Vec<T>> {
    let mut room = Vec::new();
    asking(Asker::Optional, || room.try_reserve_exact(capacity)).ok().map(|()| room)
}

impl Claim {
    /// Takes a vector from its capacity to the least count of values of this size, or to more, and
    /// adds the new room to this claim.
    fn grow_vector(
        &mut self,
        (capacity, least): (usize, usize),
        size: usize,
        reallocate: &mut dyn FnMut(usize) -> bool,
        cx: &Context<'_>,
    ) -> Result<()> {
        let mut grow_by = |spare: usize| {
            let wanted = least.max(capacity + spare);
            let added = cx.try_claim(((wanted - capacity) as u64).saturating_mul(size as u64))?;
            if reallocate(wanted) { Ok(added) } else { Err(refused(added.bytes(), cx)) }
        };
        let added =
            asking(Asker::Buffer, || grow_by(capacity / 2 + 4).or_else(|_| grow_by(capacity / 16)));
        self.merge(added.inspect_err(|error| cx.note_shortage(error))?);
        self.resize(self.bytes(), cx)
    }
}

impl<T> Buffer<T> {
    /// Memory that belongs to the caller, and so to no call.
    pub fn of_caller(values: Vec<T>) -> Self {
        Self { claim: Claim::uncounted(bytes_of::<T>(values.capacity())), values }
    }

    /// Hands the memory to the caller.
    pub fn into_vec(self) -> Vec<T> {
        self.values
    }

    pub fn capacity(&self) -> usize {
        self.values.capacity()
    }

    /// The room beyond the values, as scratch space.
    pub fn spare_room(&mut self) -> &mut [MaybeUninit<T>] {
        self.values.spare_capacity_mut()
    }

    /// Makes room for `more` values. It grows by half at least, if the limit allows that.
    #[inline]
    pub fn reserve(&mut self, more: usize, cx: &Context<'_>) -> Result<()> {
        if more <= self.capacity() - self.len() { Ok(()) } else { self.grow(more, cx) }
    }

    #[cold]
    fn grow(&mut self, more: usize, cx: &Context<'_>) -> Result<()> {
        let (length, capacity) = (self.len(), self.capacity());
        let reallocate = &mut |wanted| self.values.try_reserve_exact(wanted - length).is_ok();
        let counts = (capacity, length.saturating_add(more));
        self.claim.grow_vector(counts, size_of::<T>(), reallocate, cx)
    }

    #[inline]
    pub fn push(&mut self, value: T, cx: &Context<'_>) -> Result<()> {
        self.reserve(1, cx)?;
        self.values.push(value);
        Ok(())
    }

    /// Adds a value, for which there is room.
    #[inline]
    pub fn push_reserved(&mut self, value: T) {
        debug_assert!(self.len() < self.capacity(), "a buffer grows past its claim");
        self.values.push(value);
    }

    /// Adds values, for which there is room.
    pub fn extend_reserved(&mut self, values: impl IntoIterator<Item = T>) {
        self.values.extend(values);
    }

    pub fn extend(&mut self, values: impl IntoIterator<Item = T>, cx: &Context<'_>) -> Result<()> {
        let mut values = values.into_iter();
        match values.size_hint() {
            (least, Some(most)) if least == most => {
                self.reserve(most, cx).map(|()| self.values.extend(values))
            }
            _ => values.try_for_each(|value| self.push(value, cx)),
        }
    }

    pub fn resize_with(
        &mut self,
        count: usize,
        value: impl FnMut() -> T,
        cx: &Context<'_>,
    ) -> Result<()> {
        self.reserve(count.saturating_sub(self.len()), cx)?;
        self.values.resize_with(count, value);
        Ok(())
    }

    #[inline]
    pub fn truncate(&mut self, count: usize) {
        self.values.truncate(count);
    }

    #[inline]
    pub fn clear(&mut self) {
        self.values.clear();
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.values.pop()
    }

    #[inline]
    pub fn swap_remove(&mut self, index: usize) -> T {
        self.values.swap_remove(index)
    }

    pub fn retain(&mut self, keep: impl FnMut(&mut T) -> bool) {
        self.values.retain_mut(keep);
    }

    /// Gives back the room that is not in use.
    pub fn shrink_to_fit(&mut self) {
        let before = self.capacity();
        self.values.shrink_to_fit();
        drop(self.claim.split_off(bytes_of::<T>(before - self.capacity())));
    }

    /// Claims memory that the values point to, such as limbs, for as long as the buffer lives.
    #[inline]
    pub fn claim_more(&mut self, bytes: u64, cx: &Context<'_>) -> Result<()> {
        self.claim.resize(self.claim.bytes().saturating_add(bytes), cx)
    }

    /// Keeps a claim on memory that the values point to.
    pub fn hold(&mut self, claim: Claim) {
        self.claim.merge(claim);
    }

    /// The share of `count` values in what is claimed for memory that the values point to.
    pub fn pointed_to(&self, count: usize) -> u64 {
        match self.claim.bytes().saturating_sub(bytes_of::<T>(self.capacity())) {
            0 => 0,
            bytes => (u128::from(bytes) * count as u128 / self.len().max(1) as u128) as u64,
        }
    }

    /// Splits off the claim on what `count` values point to, once they have been moved out.
    pub fn release_pointed_to(&mut self, count: usize) -> Claim {
        let bytes = self.pointed_to(count.min(self.len()));
        self.claim.split_off(bytes)
    }

    /// A copy, with as large a claim on what the values point to.
    pub fn copy(&self, cx: &Context<'_>) -> Result<Self>
    where
        T: Clone,
    {
        let mut copy = cx.buffer(self.len())?;
        copy.claim_more(self.pointed_to(self.len()), cx)?;
        copy.values.extend_from_slice(self);
        Ok(copy)
    }
}

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Self::of_caller(Vec::new())
    }
}

/// A clone belongs to the caller. Within a call, use `copy`.
impl<T: Clone> Clone for Buffer<T> {
    fn clone(&self) -> Self {
        Self::of_caller(self.values.clone())
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.values
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.values
    }
}

impl<T> IntoIterator for Buffer<T> {
    type Item = T;
    type IntoIter = Claimed<std::vec::IntoIter<T>>;

    fn into_iter(self) -> Self::IntoIter {
        self.claim.with(self.values.into_iter())
    }
}

impl<'a, T> IntoIterator for &'a Buffer<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, T> IntoIterator for &'a mut Buffer<T> {
    type Item = &'a mut T;
    type IntoIter = std::slice::IterMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}

impl<T: PartialEq> PartialEq for Buffer<T> {
    fn eq(&self, other: &Self) -> bool {
        self.values == other.values
    }
}

impl<T: Eq> Eq for Buffer<T> {}

impl<T: Hash> Hash for Buffer<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.values.hash(state);
    }
}
