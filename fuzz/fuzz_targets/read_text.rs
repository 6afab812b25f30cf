//! Any bytes give a matrix or an error, never a panic, and a matrix survives being written and read.
//!
//! The last two bytes choose the options and the writer, so a text file is a good seed.

#![no_main]

use hnf::Error;
use hnf::text::{self, Format, ReadOptions};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [bytes @ .., flags, formats] = data else { return };
    let choice = |bits: u8| [None, Some(false), Some(true), None][usize::from(bits & 3)];
    let mut options = ReadOptions::default();
    options.format =
        Format::ALL.get(usize::from(formats & 15)).copied().filter(|_| flags & 32 != 0);
    options.header = choice(*flags);
    options.index = choice(flags >> 2);
    options.exact = flags & 16 != 0;
    options.memory_limit = Some(1 << 18);
    let matrix = match text::read(bytes, &options) {
        Ok(reading) => reading.matrix,
        Err(Error::Parse { line, column, .. }) => {
            return assert!(line >= 1 && column >= 1 && line + column <= bytes.len() + 2);
        }
        Err(error) => return assert!(matches!(error, Error::MemoryLimit { .. }), "{error}"),
    };
    // Not every format has empty shapes.
    let format = if matrix.entries().is_empty() {
        Format::Sage
    } else {
        Format::ALL[usize::from(formats >> 4) % Format::ALL.len()]
    };
    let mut written = Vec::new();
    text::write(matrix.view(), format, &mut written).unwrap();
    let mut options = ReadOptions::default();
    (options.format, options.header, options.index) = (Some(format), Some(false), Some(false));
    assert_eq!(text::read(&written, &options).unwrap().matrix, matrix);
});
