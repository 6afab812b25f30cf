//! The host process: its memory and its signals.

mod cgroup;

use std::fs::read_to_string;
use std::mem::MaybeUninit;
use std::path::Path;

/// The least of the machine's available memory, and of what is left of the control groups' limits and
/// of the resource limits on address space and data. A source that cannot be read sets no bound.
pub fn memory_left() -> u64 {
    // SAFETY: `sysconf` takes any name and touches no memory.
    let [page, pages] =
        [libc::_SC_PAGESIZE, libc::_SC_PHYS_PAGES].map(|name| unsafe { libc::sysconf(name) });
    let physical = if page > 0 && pages > 0 { page as u64 * pages as u64 } else { u64::MAX };
    let statm = read_to_string("/proc/self/statm").unwrap_or_default();
    let used = |field: usize| {
        let count = statm.split_whitespace().nth(field).and_then(|text| text.parse::<u64>().ok());
        count.unwrap_or(0) * page.max(0) as u64
    };
    let group = cgroup::memory_left(Path::new("/"), used(1));
    let machine = available_in(&read_to_string("/proc/meminfo").unwrap_or_default());
    let mut left =
        machine.unwrap_or(physical.saturating_sub(used(1))).min(group.unwrap_or(u64::MAX));
    for (resource, field) in [(libc::RLIMIT_AS, 0), (libc::RLIMIT_DATA, 5)] {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: `limit` is a valid place for the answer.
        if unsafe { libc::getrlimit(resource, &mut limit) } == 0 {
            left = left.min(limit.rlim_cur.saturating_sub(used(field)));
        }
    }
    left
}

/// The bytes that Linux can hand out without swapping, by the text of /proc/meminfo.
fn available_in(meminfo: &str) -> Option<u64> {
    let line = meminfo.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?;
    Some(line.strip_suffix("kB")?.trim().parse::<u64>().ok()?.saturating_mul(1024))
}

/// Whether a resource limit caps the address space or the data of the process.
pub fn memory_is_capped() -> bool {
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().any(|resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: `limit` is a valid place for the answer.
        let known = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
        known && limit.rlim_cur != libc::RLIM_INFINITY
    })
}

/// Spares a large allocation most of its page faults. Linux is asked for huge pages if two fit, and
/// otherwise to map all pages in one call. A refusal costs only the faults.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
pub(super) fn prepare_pages(start: *mut u8, bytes: usize) {
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        /// No processor has a larger ordinary page.
        const PAGE: usize = 64 << 10;
        /// The allocator serves smaller blocks from pages that it has used before.
        const LEAST: usize = 512 << 10;
        let (page, advice) = match bytes {
            ..LEAST => return,
            _ if bytes < 2 * HUGE_PAGE => (PAGE, libc::MADV_POPULATE_WRITE),
            _ => (HUGE_PAGE, libc::MADV_HUGEPAGE),
        };
        let before = start.addr().wrapping_neg() % page;
        // SAFETY: neither advice changes any contents.
        unsafe {
            libc::madvise(start.wrapping_add(before).cast(), (bytes - before) / page * page, advice)
        };
    }
}

/// Runs `start` with every signal blocked, which the threads that it starts inherit.
pub fn with_signals_blocked<R>(start: impl FnOnce() -> R) -> R {
    let (mut all, mut before) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    // SAFETY: `sigfillset` initialises `all`, and `pthread_sigmask` initialises `before`.
    unsafe {
        libc::sigfillset(all.as_mut_ptr());
        libc::pthread_sigmask(libc::SIG_SETMASK, all.as_ptr(), before.as_mut_ptr());
    }
    let result = start();
    // SAFETY: `before` was initialised above.
    unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, before.as_ptr(), std::ptr::null_mut()) };
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn available_memory_is_neither_the_total_nor_the_free() {
        let meminfo = "MemTotal:  9000 kB\nMemFree:    100 kB\nMemAvailable:   2000 kB\n";
        assert_eq!(available_in(meminfo), Some(2000 * 1024));
        assert_eq!(available_in("MemTotal:  9000 kB\n"), None);
    }
}
