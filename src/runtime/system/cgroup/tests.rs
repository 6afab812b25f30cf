//! Mock trees, laid out as systemd, Slurm and Docker lay out theirs.

use super::memory_left;
use std::fs;

const RESIDENT: u64 = 7;
const NO_LIMIT: &str = "9223372036854771712\n";

fn left(name: &str, files: &[(&str, &str)]) -> Option<u64> {
    let root = std::env::temp_dir().join(format!("hnf-cgroup-{}-{name}", std::process::id()));
    fs::create_dir_all(&root).unwrap();
    for (path, text) in files {
        let path = root.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let left = memory_left(&root, RESIDENT);
    fs::remove_dir_all(root).unwrap();
    left
}

#[test]
fn the_ancestor_with_the_least_left_binds() {
    let stat = "anon 500\nfile 400\nshmem 100\ninactive_file 200\nactive_file 100\n\
                slab_reclaimable 10\nslab_unreclaimable 40\n";
    let files = [
        ("proc/self/cgroup", "0::/user.slice/a:b.scope/task\n"),
        ("sys/fs/cgroup/user.slice/memory.max", "1000\n"),
        ("sys/fs/cgroup/user.slice/memory.current", "950\n"),
        ("sys/fs/cgroup/user.slice/memory.stat", stat),
        ("sys/fs/cgroup/user.slice/a:b.scope/memory.max", "800\n"),
        ("sys/fs/cgroup/user.slice/a:b.scope/memory.current", "100\n"),
        ("sys/fs/cgroup/user.slice/a:b.scope/task/memory.max", "max\n"),
        ("sys/fs/cgroup/other.slice/memory.max", "1\n"),
    ];
    assert_eq!(left("systemd", &files), Some(1000 - (950 - 310)));
    assert_eq!(left("inner", &[&files[..1], &files[4..]].concat()), Some(700));
    assert_eq!(left("none", &[&files[..1], &files[6..]].concat()), None);
}

#[test]
fn the_lower_of_the_hard_and_the_throttling_limit_binds() {
    let (max, high) = ("sys/fs/cgroup/memory.max", "sys/fs/cgroup/memory.high");
    assert_eq!(left("high", &[(max, "max\n"), (high, "500\n")]), Some(500 - RESIDENT));
    assert_eq!(left("below", &[(max, "900\n"), (high, "500\n")]), Some(500 - RESIDENT));
    assert_eq!(left("above", &[(max, "400\n"), (high, "500\n")]), Some(400 - RESIDENT));
}

#[test]
fn version_1_is_followed_too() {
    let stat = "inactive_file 1\ntotal_inactive_file 50\ntotal_active_file 20\n";
    let files = [
        ("proc/self/cgroup", "5:cpu:/other\n4:blkio,memory:/slurm/job/step\n0::/\n"),
        ("sys/fs/cgroup/memory/memory.limit_in_bytes", NO_LIMIT),
        ("sys/fs/cgroup/memory/slurm/job/memory.limit_in_bytes", "1000\n"),
        ("sys/fs/cgroup/memory/slurm/job/memory.usage_in_bytes", "300\n"),
        ("sys/fs/cgroup/memory/slurm/job/memory.stat", stat),
        ("sys/fs/cgroup/memory/slurm/job/step/memory.limit_in_bytes", NO_LIMIT),
        ("sys/fs/cgroup/memory/slurm/job/memory.use_hierarchy", "0\n"),
    ];
    assert_eq!(left("slurm", &files[..6]), Some(770));
    assert_eq!(left("flat", &files), None);
}

#[test]
fn a_container_sees_a_subtree() {
    let mounts = "30 20 0:29 /docker/id /cg/cpu rw - cgroup cgroup rw,cpu\n\
                  31 20 0:30 /docker/id /cg/my\\040memory rw master:1 - cgroup cgroup rw,memory\n";
    let files = [
        ("proc/self/cgroup", "4:memory:/docker/id/inner\n"),
        ("proc/self/mountinfo", mounts),
        ("cg/my memory/memory.limit_in_bytes", "900\n"),
        ("cg/my memory/inner/memory.limit_in_bytes", "500\n"),
        ("cg/my memory/inner/memory.stat", "hierarchical_memory_limit 400\n"),
    ];
    assert_eq!(left("outer", &files[..3]), Some(900 - RESIDENT));
    assert_eq!(left("nested", &files[..4]), Some(500 - RESIDENT));
    assert_eq!(left("unseen", &files), Some(400 - RESIDENT));
}

#[test]
fn missing_and_odd_files_set_no_wrong_bound() {
    let (max, current) = ("sys/fs/cgroup/memory.max", "sys/fs/cgroup/memory.current");
    assert_eq!(left("empty", &[]), None);
    assert_eq!(left("no-proc", &[(max, "100")]), Some(100 - RESIDENT));
    assert_eq!(left("overdrawn", &[(max, "100"), (current, "101")]), Some(0));
    assert_eq!(left("rubbish", &[("proc/self/cgroup", "::\n0\n"), (max, "-1")]), None);
}
