//! What the operating system says about memory.

use std::fs::read_to_string;

/// The least of physical memory, the control group's cap, and what the resource limits on address
/// space and data leave of themselves. A source that cannot be read sets no bound.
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
    let group = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"]
        .iter()
        .find_map(|path| read_to_string(path).ok()?.trim().parse().ok());
    let mut left = physical.min(group.unwrap_or(u64::MAX)).saturating_sub(used(1));
    for (resource, field) in [(libc::RLIMIT_AS, 0), (libc::RLIMIT_DATA, 5)] {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: `limit` is a valid place for the answer.
        if unsafe { libc::getrlimit(resource, &mut limit) } == 0 {
            left = left.min((limit.rlim_cur as u64).saturating_sub(used(field)));
        }
    }
    left
}
