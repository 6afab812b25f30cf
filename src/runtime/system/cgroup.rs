//! What Linux's control groups leave of their memory limits, in versions 1 and 2.
//!
//! The limit of every group from the process's own up to the root binds. Each counts all that its
//! members use, of which the kernel reclaims cached files and directories before it kills.

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

/// The names that one version gives to things.
struct Version {
    /// Its entry in the list of controllers of a line of /proc/self/cgroup.
    controller: &'static str,
    file_system: &'static str,
    usual_mount: &'static str,
    /// The files of its limits. Past `memory.high`, the kernel all but stops a process.
    limits: &'static [&'static str],
    usage: &'static str,
    /// The keys of memory.stat.
    reclaimable: &'static [&'static str],
}

const VERSIONS: [Version; 2] = [
    Version {
        controller: "memory",
        file_system: "cgroup",
        usual_mount: "sys/fs/cgroup/memory",
        limits: &["memory.limit_in_bytes"],
        usage: "memory.usage_in_bytes",
        reclaimable: &["total_inactive_file", "total_active_file"],
    },
    Version {
        controller: "",
        file_system: "cgroup2",
        usual_mount: "sys/fs/cgroup",
        limits: &["memory.max", "memory.high"],
        usage: "memory.current",
        reclaimable: &["inactive_file", "active_file", "slab_reclaimable"],
    },
];

/// Version 1 writes about 2⁶³ for no limit.
const UNLIMITED: u64 = 1 << 62;

/// The bytes that the process can still get from its groups, as the files under `root` tell, or
/// `None` if no limit is set. `resident` is its own use, which stands in if a group's is unknown.
pub fn memory_left(root: &Path, resident: u64) -> Option<u64> {
    let groups = read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
    let left = VERSIONS.iter().filter_map(|version| {
        let (mount, group) = version.locate(root, version.group(&groups).unwrap_or(""));
        let folders = group.ancestors().map(|group| mount.join(group));
        folders.enumerate().filter_map(|(up, folder)| version.left(&folder, up, resident)).min()
    });
    left.min()
}

fn number(folder: &Path, file: &str) -> Option<u64> {
    read_to_string(folder.join(file)).ok()?.trim().parse().ok()
}

fn statistic(stat: &str, key: &str) -> Option<u64> {
    stat.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(' ')?.parse().ok())
}

impl Version {
    /// The process's group, from lines such as `4:cpu,memory:/a/b`, without the first slash.
    fn group<'a>(&self, groups: &'a str) -> Option<&'a str> {
        groups.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(":/")?;
            controllers.split(',').any(|name| name == self.controller).then_some(path)
        })
    }

    /// Where the hierarchy is mounted, and the group's path from there. The list of mounts can be
    /// long, so it is read only if the group is not in the usual place.
    fn locate(&self, root: &Path, group: &str) -> (PathBuf, PathBuf) {
        let usual = root.join(self.usual_mount);
        if usual.join(group).is_dir() {
            return (usual, group.into());
        }
        let mounts = read_to_string(root.join("proc/self/mountinfo")).unwrap_or_default();
        let listed = mounts.lines().find_map(|line| {
            // ID PARENT DEVICE SUBTREE MOUNT-POINT … - FILE-SYSTEM SOURCE OPTIONS
            let (mount, kind) = line.split_once(" - ")?;
            let mut options = kind.rsplit(' ').next()?.split(',').chain([""]);
            if kind.split(' ').next()? != self.file_system
                || !options.any(|option| option == self.controller)
            {
                return None;
            }
            let mut paths = mount.split(' ').skip(3).map(|path| {
                path.trim_start_matches('/').replace("\\040", " ").replace("\\134", "\\")
            });
            let below = Path::new(group).strip_prefix(paths.next()?).ok()?;
            Some((root.join(paths.next()?), below.into()))
        });
        listed.unwrap_or((usual, group.into()))
    }

    /// What the group in `folder`, `up` levels above the process's own, leaves of its limit.
    fn left(&self, folder: &Path, up: usize, resident: u64) -> Option<u64> {
        let stat = || read_to_string(folder.join("memory.stat")).unwrap_or_default();
        let mut limit = self.limits.iter().filter_map(|file| number(folder, file)).min()?;
        if up == 0 {
            // Version 1 also tells of the groups above a container's, which are not mounted.
            limit = limit.min(statistic(&stat(), "hierarchical_memory_limit").unwrap_or(limit));
        }
        if limit >= UNLIMITED || up > 0 && number(folder, "memory.use_hierarchy") == Some(0) {
            return None;
        }
        let used = number(folder, self.usage).map_or(resident, |usage| {
            let stat = stat();
            let reclaimable = self.reclaimable.iter().filter_map(|key| statistic(&stat, key));
            reclaimable.fold(usage, u64::saturating_sub)
        });
        Some(limit.saturating_sub(used))
    }
}

#[cfg(test)]
mod tests;
