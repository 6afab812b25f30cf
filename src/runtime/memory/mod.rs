//! The memory limit. A [`Buffer`] claims and allocates in one step. GMP allocates for itself and
//! aborts when that fails, so its needs are estimated and claimed first.

#[cfg(test)]
#[allow(unsafe_code)]
pub mod audit;
#[allow(unsafe_code)]
mod buffer;
mod claim;
#[allow(unsafe_code)]
mod room;

pub use buffer::{Buffer, FILLING_RUN, Zeroable, optional_room};
pub use claim::{Claim, Claimed, Ledger};
pub use room::Room;

use super::error::{Error, Result};
use super::system::memory_left;
#[cfg(test)]
use audit::asking;
use rug::Integer;

/// Jobs below this many bytes pass the default limit unasked, which spares them the system calls.
pub const ALWAYS_AVAILABLE: u64 = 4 << 20;

/// Who asks for a block, as the allocator of the tests must know.
#[derive(Clone, Copy, PartialEq)]
enum Asker {
    /// It reports a refusal.
    Buffer,
    /// It goes on without the block.
    Optional,
}

#[cfg(not(test))]
fn asking<R>(_: Asker, allocate: impl FnOnce() -> R) -> R {
    allocate()
}

/// The bytes that the headers of a matrix take, without limbs.
#[inline(always)]
pub fn matrix_bytes(rows: usize, cols: usize) -> Result<u64> {
    match rows.checked_mul(cols).and_then(|count| count.checked_mul(size_of::<Integer>())) {
        Some(bytes) if isize::try_from(bytes).is_ok() => Ok(bytes as u64),
        _ => Err(Error::TooLarge { rows, cols }),
    }
}

/// The bytes that the allocator hands out for the limbs of an integer of this many bits.
pub fn limb_bytes(bits: u64) -> u64 {
    if bits == 0 { 0 } else { bits / 8 + 32 }
}

/// The scratch space and result of one product, quotient or gcd of integers of this many bits.
/// GMP's FFT takes about 7 times the length of a product, and a gcd no more. Our own takes 18
/// times, up to 4.4 MB.
pub fn scratch_bytes(bits: u64) -> u64 {
    bits.saturating_mul(2).max(bits.saturating_mul(5).min(5 << 20))
}

/// Refuses a need above `limit`, or with no limit given, above what the process can get now.
pub fn check(needed: u64, limit: Option<u64>) -> Result<()> {
    let limit = match limit {
        Some(limit) => limit,
        None if needed <= ALWAYS_AVAILABLE => return Ok(()),
        None => available(),
    };
    if needed > limit { Err(Error::MemoryLimit { needed, limit }) } else { Ok(()) }
}

/// The default limit: 7/8 of what the machine, the control group and the resource limits leave.
pub fn available() -> u64 {
    memory_left() / 8 * 7
}
