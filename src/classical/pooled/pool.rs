//! The limbs of one strategy: taken from the stack at first, and all given back at the end.

use crate::classical::budget::{Budget, Limit, Limited, Stop};
use crate::runtime::context::Context;
use crate::runtime::memory::Buffer;

/// No number is longer. A product of this length takes some 20 µs, and GMP keeps its scratch space
/// on the stack.
pub const MOST_LIMBS: usize = 512;
/// No room is shorter, so that short numbers can be read and written with no branch on their length.
pub const LEAST_ROOM: usize = 10;
const FIRST_LIMBS: usize = 320;
/// Each further chunk is as large as all before it, up to this many limbs.
const LARGEST_STEP: usize = 1 << 13;

struct Chunk {
    limbs: Buffer<u64>,
    next: Option<Box<Chunk>>,
}

/// The owner of the chunks.
struct Chain(Option<Box<Chunk>>);

impl Drop for Chain {
    /// In a loop, as the chain may be longer than the stack is deep.
    #[inline]
    fn drop(&mut self) {
        while let Some(mut chunk) = self.0.take() {
            self.0 = chunk.next.take();
        }
    }
}

pub struct Pool<'p> {
    free: &'p mut [u64],
    /// Where the next chunk goes.
    end: Option<&'p mut Option<Box<Chunk>>>,
    size: usize,
    scratch: &'p mut [u64],
    /// Work that the budget has not been told of.
    pub work: usize,
    pub budget: Budget<'p>,
}

/// Runs `work` on a pool of its own.
#[inline(always)]
pub fn with_pool<T>(
    limit: Limit,
    cx: &Context<'_>,
    work: impl FnOnce(&mut Pool<'_>) -> Limited<T>,
) -> Limited<T> {
    let (mut first, mut chain) = ([0; FIRST_LIMBS], Chain(None));
    work(&mut Pool {
        free: &mut first,
        end: Some(&mut chain.0),
        size: FIRST_LIMBS,
        scratch: &mut [],
        work: 0,
        budget: Budget::new(limit, cx),
    })
}

impl<'p> Pool<'p> {
    #[inline(always)]
    pub fn cx(&self) -> &'p Context<'p> {
        self.budget.cx()
    }

    /// The limbs of all chunks.
    #[inline(always)]
    pub fn size(&self) -> usize {
        self.size
    }

    /// Zeros.
    #[inline(always)]
    pub fn take(&mut self, count: usize) -> Limited<&'p mut [u64]> {
        if count > self.free.len() {
            self.grow(count)?;
        }
        let taken;
        (taken, self.free) = std::mem::take(&mut self.free).split_at_mut(count);
        Ok(taken)
    }

    #[cold]
    fn grow(&mut self, least: usize) -> Limited<()> {
        let limbs = self.cx().zeroed(least.max((2 * self.size).min(LARGEST_STEP)))?;
        self.size += limbs.len();
        let end = self.end.take().expect("a chain has an end");
        let Chunk { limbs, next } = &mut **end.insert(Box::new(Chunk { limbs, next: None }));
        (self.free, self.end) = (limbs, Some(next));
        Ok(())
    }

    /// Room for a number of `count` limbs that may grow.
    #[inline]
    pub fn room(&mut self, count: usize) -> Limited<&'p mut [u64]> {
        if count > MOST_LIMBS {
            Err(Stop::Overflow)
        } else {
            self.take(LEAST_ROOM.max(count + count / 2 + 1))
        }
    }

    /// Limbs of any value, until the next call.
    #[inline(always)]
    pub fn scratch(&mut self, count: usize) -> Limited<&mut [u64]> {
        if count > self.scratch.len() {
            self.scratch = self.take(2 * count + 8)?;
        }
        Ok(&mut self.scratch[..count])
    }

    /// Counts this work and that of the arithmetic since the last call, and polls.
    #[inline(always)]
    pub fn spend(&mut self, work: usize) -> Limited<()> {
        self.budget.spend(work + std::mem::take(&mut self.work))
    }
}
