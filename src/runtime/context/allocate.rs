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

    /// Counts `bytes` against the memory limit, before GMP allocates them.
    pub fn claim(&self, bytes: u64) -> Result<Claim> {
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

    /// The bytes that can still be claimed. With no limit given, the first use asks the system. It
    /// must not steer an answer that is not unique.
    pub fn memory_left(&self) -> u64 {
        self.ledger().left()
    }
}
