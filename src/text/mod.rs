//! Matrices as text: one reader that recognises each [`Format`] by content, and a writer for each.
//!
//! ```
//! use hnf::text::{self, Format, ReadOptions};
//!
//! let reading = text::read(b"2 3\n1 2 3\n4.0 +5 6e0\n", &ReadOptions::default())?;
//! let mut out = Vec::new();
//! text::write(reading.matrix.view(), Format::Pari, &mut out)?;
//! assert_eq!(out, b"[1, 2, 3; 4, 5, 6]\n");
//! # Ok::<(), hnf::Error>(())
//! ```
//!
//! Numbers are read exactly. Text with two readings is refused, with the option that gives each.
//! A type or a shape that the text states is obeyed and checked. Time and memory are
//! linear in the text and the stored matrix, but for sorting and GMP's conversion of long numbers.

mod assignments;
mod brackets;
mod decode;
mod detect;
mod entries;
mod file;
mod format;
mod hints;
mod labels;
mod lines;
mod literal;
mod names;
mod number;
mod placed;
mod plain;
mod preamble;
mod reader;
mod scanner;
mod statement;
mod systems;
mod table;
mod write;

pub use file::replace_file;
pub use format::Format;
pub use write::write;

use crate::matrix::owned::Matrix;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Options;
use reader::{Reader, quote};
use std::ops::ControlFlow;

/// How text is read. Start from `ReadOptions::default()` and assign to the fields.
///
/// Messages name a field as the command's flag does, such as `--header no` for `Some(false)`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format; by default the content tells. All the bracketed formats share one reader, as do
    /// the two of Matrix Market.
    pub format: Option<Format>,
    /// Whether a table starts with a row of column labels; by default the content tells.
    pub header: Option<bool>,
    /// Whether the first column of a table holds row labels; by default the content tells.
    pub index: Option<bool>,
    /// Takes at face value the numbers that may be rounded (`1.23457E+20`) or grouped in thousands
    /// (`6.000`), which are otherwise refused.
    pub exact: bool,
    /// Picks one matrix of a file that holds several: an Octave variable, a block of Normaliz, an
    /// assignment or a member of a JSON object. Without it, the error lists their names.
    pub name: Option<String>,
    /// The most bytes that reading may allocate. The default is 7/8 of what the process can get.
    pub memory_limit: Option<u64>,
    /// Holds the callback of `set_poll`.
    call: Options,
}

impl ReadOptions {
    /// Has `callback` asked about every 10 ms, on the calling thread. `Break` cancels the reading.
    pub fn set_poll(&mut self, callback: impl Fn() -> ControlFlow<()> + Send + Sync + 'static) {
        self.call.set_progress(move |_, _| callback());
    }
}

/// A matrix that was read, and what its user should be told.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The matrix. It is sparse if the file leaves out its zeros.
    pub matrix: Matrix,
    /// One line for each title, header or label column that was skipped.
    pub notes: Vec<String>,
}

/// Reads one matrix from the bytes of a file, in UTF-8 or in UTF-16 with a byte-order mark, and
/// compressed by gzip or not. What they expand to counts towards the memory limit.
///
/// # Errors
/// `Parse` with the line, column and cause; `MemoryLimit` before anything too large is allocated.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Reading> {
    if bytes.starts_with(file::GZIP) {
        return read_from(bytes, options);
    }
    within_limit(options, |cx| read_bytes(bytes, options, cx))
}

/// Reads one matrix from all that `source` holds, as [`read`] does. The bytes count towards the
/// memory limit.
pub fn read_from(source: impl std::io::Read, options: &ReadOptions) -> Result<Reading> {
    within_limit(options, |cx| read_bytes(&file::read_expanded(source, cx)?, options, cx))
}

fn within_limit<T>(options: &ReadOptions, task: impl FnOnce(&Context<'_>) -> T) -> T {
    task(&Context::new(&Options { memory_limit: options.memory_limit, ..options.call.clone() }))
}

fn read_bytes(bytes: &[u8], options: &ReadOptions, cx: &Context<'_>) -> Result<Reading> {
    let text = decode::decode(bytes, cx)?;
    hints::advised(options, &|options| {
        let mut reader = Reader::new(&text, options, cx);
        let matrix = detect::read(&mut reader).map_err(|error| (error, reader.take_hints()))?;
        if let Some(name) = options.name.as_ref().filter(|_| !reader.has_names) {
            reader.note(&text, format!("took the only matrix for {}; it has no name", quote(name)));
        }
        Ok(Reading { matrix, notes: reader.into_notes() })
    })
}
