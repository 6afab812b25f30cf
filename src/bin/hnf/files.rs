//! Reading the inputs and writing the answers, with the file's name in every message.

use crate::args::Flags;
use crate::operations::Answer;
use crate::{Failure, tell};
use hnf::text::{self, Format};
use hnf::{Error, Matrix, MatrixView, Result};
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

fn name(path: &Path, standard: &str) -> String {
    if is_standard(path) { standard.into() } else { path.display().to_string() }
}

pub fn read(path: &Path, flags: &Flags) -> std::result::Result<Matrix, Failure> {
    let name = name(path, "standard input");
    let options = flags.read_options();
    let reading = if is_standard(path) {
        if io::stdin().is_terminal() && !flags.quiet {
            tell("hnf: type a matrix and end it with Ctrl-D, or see hnf --help\n");
        }
        text::read_from(io::stdin().lock(), &options)
    } else {
        File::open(path).map_err(Error::from).and_then(|file| text::read_from(file, &options))
    };
    let reading = reading.map_err(|error| Failure::about(&name, error))?;
    for note in reading.notes.iter().filter(|_| !flags.quiet) {
        tell(&format!("hnf: {name}: {note}\n"));
    }
    Ok(reading.matrix)
}

/// Fails now, not after the work, if `path` cannot be replaced. Changes nothing.
pub fn try_output(path: &Path) -> std::result::Result<(), Failure> {
    // Opening a named pipe and closing it again would end its reader.
    let special = path.metadata().is_ok_and(|about| !about.is_file() && !about.is_dir());
    if is_standard(path) || special {
        return Ok(());
    }
    match text::replace_file(path, |_| Err(Error::Cancelled)) {
        Err(Error::Cancelled) | Ok(()) => Ok(()),
        Err(error) => Err(Failure::about(&name(path, ""), error)),
    }
}

pub fn write(path: &Path, answers: &[Answer], format: Format) -> std::result::Result<(), Failure> {
    let fill = |out: &mut dyn Write| {
        for (i, answer) in answers.iter().enumerate() {
            if i > 0 {
                writeln!(out)?;
            }
            write_answer(answer, format, out)?;
        }
        Ok(out.flush()?)
    };
    let done = if is_standard(path) {
        fill(&mut io::stdout().lock())
    } else {
        text::replace_file(path, fill)
    };
    match done {
        // The reader has seen all that it wants.
        Err(Error::Io(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        done => done.map_err(|error| Failure::about(&name(path, "standard output"), error)),
    }
}

fn write_answer(answer: &Answer, format: Format, out: &mut dyn Write) -> Result<()> {
    match answer {
        Answer::Matrix(matrix) => text::write(matrix.view(), format, out),
        Answer::List(list) => {
            let format = if format == Format::Plain { Format::Rows } else { format };
            text::write(MatrixView::new(list, 1, list.len())?, format, out)
        }
        Answer::Number(number) => Ok(writeln!(out, "{number}")?),
        Answer::Truth(truth) => Ok(writeln!(out, "{truth}")?),
    }
}
