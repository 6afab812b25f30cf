//! Matrices from and to text, for `hnf/_files.py`.

use crate::call::{Watch, detached};
use crate::errors::exception;
use crate::input::Input;
use crate::keywords::{Keyword, RESULTS};
use crate::output::{Object, Output};
use hnf::text::{self, Format, ReadOptions};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use std::io::{self, BufWriter, Read, Write};
use std::path::PathBuf;
use std::sync::Arc;

/// The most bytes to ask of Python, or hand to it, at once.
const CHUNK: usize = 1 << 20;

/// The matrix and the notes on it. `source(n)` gives the next bytes, at most n.
#[pyfunction]
#[pyo3(signature = (source, **keywords))]
pub fn read<'py>(
    source: &Object<'py>,
    keywords: Option<Bound<'py, PyDict>>,
) -> PyResult<(Object<'py>, Vec<String>)> {
    let (py, mut options, mut result) = (source.py(), ReadOptions::default(), None);
    for (name, value) in keywords.into_iter().flatten().filter(|(_, value)| !value.is_none()) {
        let keyword = Keyword(name.extract()?, &value);
        match keyword.0 {
            "format" => options.format = Some(format(value.extract()?)?),
            "name" => options.name = Some(value.extract()?),
            "header" => options.header = Some(keyword.flag()?),
            "index" => options.index = Some(keyword.flag()?),
            "exact" => options.exact = keyword.flag()?,
            "memory_limit" => options.memory_limit = Some(keyword.word()?),
            "result" => result = keyword.choice(&RESULTS[..3])?,
            _ => {
                return Err(
                    keyword.unknown("format, name, header, index, exact, memory_limit, result")
                );
            }
        }
    }
    let output = Output::new(result, source, false)?;
    let source = Source(source.as_unbound());
    let watch = Watch::start();
    let polled = Arc::clone(&watch);
    options.set_poll(move || polled.poll(|_| Ok(())));
    let reading = watch.finish(detached(py, || text::read_from(source, &options)))?;
    Ok((output.matrix(reading.matrix.view())?, reading.notes))
}

/// Replaces the file at `path`, whole or not at all.
#[pyfunction]
pub fn write(a: &Object, path: PathBuf, format: &str) -> PyResult<()> {
    let (format, input, watch) = (self::format(format)?, Input::matrix(a, "a")?, Watch::start());
    let view = input.view()?;
    let fill = |out: &mut dyn Write| text::write(view, format, Watched(out, &watch));
    watch.finish(detached(a.py(), || text::replace_file(path, fill)))
}

/// Gives the text to `sink` piece by piece, each as bytes in ASCII.
#[pyfunction]
pub fn write_pieces(a: &Object, sink: Py<PyAny>, format: &str) -> PyResult<()> {
    let (format, input, watch) = (self::format(format)?, Input::matrix(a, "a")?, Watch::start());
    let (view, mut out) = (input.view()?, BufWriter::with_capacity(CHUNK, Sink(&sink)));
    let outcome = detached(a.py(), || text::write(view, format, Watched(&mut out, &watch)));
    // What is still buffered after a failure is not written.
    drop(out.into_parts());
    watch.finish(outcome)
}

/// A group as the library prints it. Python refuses to print an int of over 4300 digits.
#[pyfunction]
pub fn describe_group(torsion: &Object, free_rank: usize) -> PyResult<String> {
    let torsion = Input::vector(torsion, "torsion")?.integers().to_vec();
    Ok(hnf::Cokernel { torsion, free_rank }.to_string())
}

pub fn format_names() -> Vec<&'static str> {
    Format::ALL.iter().map(|format| format.name()).collect()
}

fn format(name: &str) -> PyResult<Format> {
    name.parse().map_err(exception)
}

/// A Python function that reads. Its exceptions travel inside `io::Error`, and PyO3 unwraps them.
struct Source<'a>(&'a Py<PyAny>);

impl Read for Source<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let copy = |py: Python| {
            py.check_signals()?;
            let chunk = self.0.bind(py).call1((room.len().min(CHUNK),))?;
            PyResult::Ok(chunk.cast::<PyBytes>()?.as_bytes().read(room)?)
        };
        Python::attach(copy).map_err(io::Error::other)
    }
}

/// A writer that Ctrl-C stops.
struct Watched<'a>(&'a mut dyn Write, &'a Watch);

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.1.poll(|_| Ok(())).is_break() {
            true => Err(io::Error::other("cancelled")),
            false => self.0.write(bytes),
        }
    }

    /// The last chance to leave an old file as it was.
    fn flush(&mut self) -> io::Result<()> {
        match self.1.attend(|_| Ok(())).is_break() {
            true => Err(io::Error::other("cancelled")),
            false => self.0.flush(),
        }
    }
}

/// A Python function that writes. Its exceptions travel as those of a `Source` do.
struct Sink<'a>(&'a Py<PyAny>);

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let piece = &bytes[..bytes.len().min(CHUNK)];
        Python::attach(|py| self.0.call1(py, (piece,)).map(drop)).map_err(io::Error::other)?;
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
