//! Files: read within the memory limit, and replaced whole or not at all.

use super::reader::error_at;
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::memory::Buffer;
use flate2::read::MultiGzDecoder;
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::ErrorKind::{Interrupted, InvalidData, InvalidInput, NotFound, UnexpectedEof};
use std::io::{Read, Write};
use std::path::Path;

/// The first bytes of a gzip stream.
pub const GZIP: &[u8] = b"\x1f\x8b";

/// All that `source` holds, expanded if it is gzip.
pub fn read_expanded(mut source: impl Read, cx: &Context<'_>) -> Result<Buffer<u8>> {
    let mut start = Vec::new();
    source.by_ref().take(GZIP.len() as u64).read_to_end(&mut start)?;
    if start != GZIP {
        return read_all(start.chain(source), cx);
    }
    read_all(MultiGzDecoder::new(start.chain(source)), cx).map_err(|error| match error {
        Error::Io(error) if matches!(error.kind(), UnexpectedEof | InvalidInput | InvalidData) => {
            error_at("", 0, format!("the gzip stream is cut off or damaged: {error}"))
        }
        error => error,
    })
}

fn read_all(mut source: impl Read, cx: &Context<'_>) -> Result<Buffer<u8>> {
    let (mut bytes, mut piece) = (cx.buffer(0)?, vec![0; 1 << 16]);
    loop {
        cx.poll()?;
        match source.read(&mut piece) {
            Ok(0) => break,
            Ok(count) => bytes.extend(piece[..count].iter().copied(), cx)?,
            Err(error) if error.kind() == Interrupted => {}
            Err(error) => return Err(error.into()),
        }
    }
    bytes.shrink_to_fit();
    Ok(bytes)
}

/// Gives the file at `path` what `fill` writes. If that fails or the process dies, an existing file
/// stays as it was: the text goes to a new file beside it, which is renamed once it is complete.
///
/// A symbolic link is followed, and permissions are kept. A device or a pipe is written directly.
pub fn replace_file(
    path: impl AsRef<Path>,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let mut path = path.as_ref().to_owned();
    // Opening the old file also refuses one that is read-only, which a rename would not.
    let permissions = match File::options().write(true).open(&path) {
        Ok(mut old) => match old.metadata()? {
            about if about.is_file() => Some(about.permissions()),
            _ => return fill(&mut old),
        },
        Err(error) if error.kind() == NotFound => None,
        Err(error) => return Err(error.into()),
    };
    // This ends, as a cycle of links fails to open.
    while let Ok(target) = fs::read_link(&path) {
        // `/dev/stdout` and its like name an open stream, even when a file is behind it.
        if path.starts_with("/proc") || path.starts_with("/dev/fd") {
            return fill(&mut File::options().append(true).open(&path)?);
        }
        path.pop();
        path.push(target);
    }
    let draft = path.with_file_name(format!(".hnf-{:016x}.tmp", RandomState::new().hash_one(0)));
    let mut file = File::create_new(&draft)?;
    let complete = || {
        if let Some(permissions) = permissions {
            file.set_permissions(permissions)?;
        }
        fill(&mut file)?;
        file.sync_all()?;
        Ok(fs::rename(&draft, &path)?)
    };
    complete().inspect_err(|_| drop(fs::remove_file(&draft)))
}
