//! The floors of docs/architecture.md: imports point down and form no circle, and only the planner
//! reads `algorithm`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// From the ground up. A folder may use those before it, on its own floor too, but for `APART`.
const FLOORS: [&[&str]; 8] = [
    &["runtime", "matrix"],
    &["simd", "integer", "zmod"],
    &["lifting", "group"],
    &["hermite", "massager"],
    &["strategy", "presolve", "sparse", "classical", "general", "lattice"],
    &["plan"],
    &["forms", "text"],
    &["ffi"],
];
/// Strategies know nothing of each other.
const APART: &[&str] = FLOORS[4].split_at(1).1;

fn files(path: PathBuf) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files(entry.unwrap().path())).collect(),
        Err(_) => vec![path.with_extension("rs")],
    }
}

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The code of a file or a folder, without its tests and comments.
fn code(place: impl AsRef<Path>) -> String {
    let mut all = String::new();
    for path in files(source().join(place)) {
        if !path.strip_prefix(source()).unwrap().to_string_lossy().contains("test") {
            let text = std::fs::read_to_string(path).unwrap();
            let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            all.extend(lines.filter(|line| !line.trim_start().starts_with("//")));
        }
    }
    all
}

/// The first name after each use of `prefix` in a path.
fn imports<'a>(code: &'a str, prefix: &str) -> BTreeSet<&'a str> {
    let name = |path: &'_ str| path.find(|c: char| !c.is_alphanumeric() && c != '_');
    let paths = code.split(prefix).skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list[..list.find(';').unwrap()].split(',').map(str::trim).collect(),
        None => vec![rest],
    });
    paths.map(|path| &path[..name(path).unwrap_or(path.len())]).collect()
}

/// For each file of a folder but its `mod.rs`, the other such files that it imports.
fn neighbours(folder: &Path) -> BTreeMap<String, BTreeSet<String>> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let stems = paths.filter(|path| path.is_file()).map(|path| path.with_extension(""));
    let mut names: BTreeSet<String> =
        stems.map(|stem| stem.file_name().unwrap().to_string_lossy().into()).collect();
    names.remove("mod");
    let own = folder.strip_prefix(source()).unwrap().to_string_lossy().replace('/', "::");
    let used = |name: &String| {
        let code = code(folder.join(name));
        let all = &imports(&code, "super::") | &imports(&code, &format!("crate::{own}::"));
        names.iter().filter(|other| *other != name && all.contains(&other[..])).cloned().collect()
    };
    names.iter().map(|name| (name.clone(), used(name))).collect()
}

#[test]
fn imports_point_down() {
    let order = FLOORS.concat();
    for (place, folder) in order.iter().enumerate().take(order.len() - 1) {
        let code = code(folder);
        for used in imports(&code, "crate::").into_iter().filter(|used| used != folder) {
            let is_apart = APART.contains(folder) && APART.contains(&used);
            assert!(order[..place].contains(&used) && !is_apart, "{folder} uses {used}");
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let folders: BTreeSet<_> = files(source()).iter().map(|path| path.with_file_name("")).collect();
    let mut circles = Vec::new();
    for folder in folders {
        // What is left, once no file is free of imports from the rest, lies on or above a circle.
        let mut rest = neighbours(&folder);
        while let Some(name) = (rest.iter())
            .find(|(_, used)| used.iter().all(|other| !rest.contains_key(other)))
            .map(|(name, _)| name.clone())
        {
            rest.remove(&name);
        }
        circles.extend((!rest.is_empty()).then(|| format!("{}: {rest:?}", folder.display())));
    }
    assert!(circles.is_empty(), "{circles:#?}");
}

/// Each file of `presolve` is a strategy. The other folders of strategies also hold their shared parts.
#[test]
fn no_reduction_imports_another() {
    for (name, used) in neighbours(&source().join("presolve")) {
        assert!(used.is_empty(), "{name} uses {used:?}");
    }
}

#[test]
fn every_row_of_a_table_fits_a_line() {
    for path in files(source().join("plan")) {
        for line in std::fs::read_to_string(&path).unwrap().lines() {
            assert!(!line.starts_with("    row(") || line.chars().count() <= 100, "{line}");
        }
    }
}

#[test]
fn every_folder_has_a_floor() {
    for entry in source().read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(FLOORS.concat().contains(&name) || ["lib", "bin"].contains(&name), "{name}");
    }
}

#[test]
fn only_the_planner_reads_the_algorithm() {
    let reads = |folder: &&str| code(folder).contains(".algorithm");
    assert_eq!(
        FLOORS.concat().into_iter().filter(reads).collect::<Vec<_>>(),
        ["runtime", "plan", "ffi"]
    );
}
