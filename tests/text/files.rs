//! A file is replaced whole or not at all.

use hnf::Error;
use hnf::text::replace_file;
use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};

/// A new folder with one file, which holds "old".
fn old_file(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("text").join(name);
    drop(fs::remove_dir_all(&folder));
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("file"), "old").unwrap();
    folder.join("file")
}

#[test]
fn the_old_file_is_whole_during_a_write_and_after_a_failed_one() {
    let path = old_file("failed");
    let result = replace_file(&path, |out| {
        out.write_all(b"half")?;
        assert_eq!(fs::read(&path)?, b"old");
        Err(Error::Cancelled)
    });
    assert!(matches!(result, Err(Error::Cancelled)));
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
}

#[test]
fn links_and_permissions_are_kept() {
    let path = old_file("link");
    let link = path.with_file_name("link");
    symlink("file", &link).unwrap();
    fs::set_permissions(&path, Permissions::from_mode(0o640)).unwrap();
    replace_file(&link, |out| Ok(out.write_all(b"new")?)).unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read(&path).unwrap(), b"new");
    assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}
