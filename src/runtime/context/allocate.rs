//! Claims on the memory limit of a call.

use super::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::memory::{self, Claim, Ledger};
use std::sync::Arc;

/// With no limit given, counting starts at the first claim of this many bytes, or once smaller ones
/// have come to `ALWAYS_AVAILABLE`. Small matrices never pay for it.
const WORTH_COUNTING: u64 = 64 << 10;

impl Context<'_> {
    pub(in crate::runtime) fn ledger(&self) -> &Arc<Ledger> {
        self.ledger.get_or_init(|| Arc::new(Ledger::new(self.options.memory_limit)))
    }

    /// Counts `bytes` against the memory limit, before GMP allocates them. A refusal ends the call
    /// even if it is disregarded: see [`Self::ensure_not_cancelled`].
    pub fn claim(&self, bytes: u64) -> Result<Claim> {
        self.try_claim(bytes).inspect_err(|error| self.note_shortage(error))
    }

    /// A claim whose refusal is not remembered.
    pub(in crate::runtime) fn try_claim(&self, bytes: u64) -> Result<Claim> {
        if bytes < WORTH_COUNTING
            && self.options.memory_limit.is_none()
            && self.ledger.get().is_none()
        {
            self.uncounted.set(self.uncounted.get() + bytes);
            if self.uncounted.get() < memory::ALWAYS_AVAILABLE {
                return Ok(Claim::uncounted(bytes));
            }
        }
        self.ledger().claim(bytes)
    }

    /// Remembers a lack of memory for [`Self::ensure_not_cancelled`].
    #[cold]
    pub(in crate::runtime) fn note_shortage(&self, error: &Error) {
        if let Error::MemoryLimit { needed, limit } = *error {
            self.shortage.set(Some((needed, limit)));
        }
    }

    /// Claims a matrix of GMP integers with about `bits` bits in each entry.
    pub fn claim_matrix(&self, rows: usize, cols: usize, bits: u64) -> Result<Claim> {
        let headers = memory::matrix_bytes(rows, cols)?;
        let limbs = ((rows * cols) as u64).saturating_mul(memory::limb_bytes(bits));
        self.claim(headers.saturating_add(limbs))
    }

    /// Whether these bytes could be claimed now. That must not steer an answer that is not unique.
    pub fn has_room_for(&self, bytes: u64) -> bool {
        self.ledger().sum_with(self.ledger().claimed(), bytes).is_ok()
    }

    /// The bytes that can still be claimed. With no limit given, the first use asks the system.
    pub fn memory_left(&self) -> u64 {
        self.ledger().left()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::options::Options;

    #[test]
    fn a_refusal_is_remembered_and_a_question_is_not() {
        let options = Options { memory_limit: Some(1000), ..Options::default() };
        let cx = &Context::new(&options);
        let mut buffer = cx.zeroed::<u8>(800).unwrap();
        assert!(cx.has_room_for(200) && !cx.has_room_for(201));
        // It cannot grow by half, and grows by less.
        buffer.push(0, cx).unwrap();
        assert!(cx.ensure_not_cancelled().is_ok() && cx.claim(201).is_err());
        assert!(matches!(cx.ensure_not_cancelled(), Err(Error::MemoryLimit { limit: 1000, .. })));
    }
}
