//! The count of the bytes that a call holds.

use super::{ALWAYS_AVAILABLE, available};
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

/// What all threads of a call have claimed, and its limit.
#[derive(Debug)]
pub struct Ledger {
    claimed: AtomicU64,
    limit: OnceLock<u64>,
}

impl Ledger {
    /// With no limit, it finds the default one when it first needs it.
    pub fn new(limit: Option<u64>) -> Self {
        Self { claimed: 0.into(), limit: limit.map_or_else(OnceLock::new, OnceLock::from) }
    }

    pub fn claim(self: &Arc<Self>, bytes: u64) -> Result<Claim> {
        self.add(bytes)?;
        Ok(Claim { ledger: Some(self.clone()), bytes })
    }

    /// The bytes that can still be claimed.
    pub fn left(&self) -> u64 {
        self.limit.get_or_init(available).saturating_sub(self.claimed())
    }

    pub fn claimed(&self) -> u64 {
        self.claimed.load(Relaxed)
    }

    fn add(&self, bytes: u64) -> Result<()> {
        #[cfg(test)]
        if super::audit::refuses_claim(bytes) {
            return Err(Error::MemoryLimit { needed: bytes, limit: 0 });
        }
        let mut held = self.claimed();
        loop {
            let sum = self.sum_with(held, bytes)?;
            match self.claimed.compare_exchange_weak(held, sum, Relaxed, Relaxed) {
                Ok(_) => return Ok(()),
                Err(now) => held = now,
            }
        }
    }

    /// `held` + `bytes`, if the limit allows that.
    pub fn sum_with(&self, held: u64, bytes: u64) -> Result<u64> {
        let needed = held.saturating_add(bytes);
        let limit = match self.limit.get() {
            None if needed <= ALWAYS_AVAILABLE => ALWAYS_AVAILABLE,
            _ => *self.limit.get_or_init(available),
        };
        match held.checked_add(bytes) {
            Some(sum) if sum <= limit => Ok(sum),
            _ => Err(Error::MemoryLimit { needed, limit }),
        }
    }
}

/// Memory that counts against the limit until this is dropped.
#[derive(Debug, Default)]
#[must_use]
pub struct Claim {
    /// None, if the claim was too small to be counted.
    ledger: Option<Arc<Ledger>>,
    bytes: u64,
}

impl Claim {
    #[inline]
    pub(in crate::runtime) fn uncounted(bytes: u64) -> Self {
        Self { ledger: None, bytes }
    }

    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// Claims more, or gives some back. After an error the claim is as before.
    pub fn resize(&mut self, bytes: u64, cx: &Context<'_>) -> Result<()> {
        match &self.ledger {
            None => *self = cx.claim(bytes)?,
            Some(ledger) if bytes > self.bytes => {
                ledger.add(bytes - self.bytes).inspect_err(|error| cx.note_shortage(error))?
            }
            Some(_) => drop(self.split_off(self.bytes - bytes)),
        }
        self.bytes = bytes;
        Ok(())
    }

    /// Up to `bytes` of this claim, as a claim of their own.
    pub fn split_off(&mut self, bytes: u64) -> Self {
        let bytes = bytes.min(self.bytes);
        self.bytes -= bytes;
        Self { ledger: self.ledger.clone(), bytes }
    }

    /// Adds another claim of the same call to this one.
    pub fn merge(&mut self, mut other: Self) {
        if self.ledger.is_none() {
            std::mem::swap(self, &mut other);
        }
        if let Some(ledger) = &self.ledger {
            ledger.claimed.fetch_add(other.bytes, Relaxed);
        }
        self.bytes += other.bytes;
    }

    pub fn with<T>(self, value: T) -> Claimed<T> {
        Claimed { value, _claim: self }
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if let Some(ledger) = &self.ledger {
            ledger.claimed.fetch_sub(self.bytes, Relaxed);
        }
    }
}

/// A value, and the claim on its memory.
#[derive(Debug)]
pub struct Claimed<T> {
    value: T,
    _claim: Claim,
}

impl<T> std::ops::Deref for Claimed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> std::ops::DerefMut for Claimed<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<T: Iterator> Iterator for Claimed<T> {
    type Item = T::Item;

    #[inline]
    fn next(&mut self) -> Option<T::Item> {
        self.value.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.value.size_hint()
    }
}

impl<T: DoubleEndedIterator> DoubleEndedIterator for Claimed<T> {
    #[inline]
    fn next_back(&mut self) -> Option<T::Item> {
        self.value.next_back()
    }
}

impl<T: ExactSizeIterator> ExactSizeIterator for Claimed<T> {}
