//! Writing the answers, with the file's name in every message.

use super::args::Flags;
use super::operations::Answer;
use super::signals::{self, Interruptible};
use super::{Failure, is_standard, shown};
use hnf::text::{self, Format};
use hnf::{Cokernel, Error, MatrixView, Result};
use std::io::{self, Write};
use std::path::Path;

/// The format that a file's extension suggests, where that is not the format's own name.
const EXTENSIONS: [(&str, Format); 9] = [
    ("mm", Format::MatrixMarket),
    ("gp", Format::Pari),
    ("g", Format::Gap),
    ("py", Format::Numpy),
    ("wl", Format::Mathematica),
    ("mpl", Format::Maple),
    ("m2", Format::Macaulay2),
    ("jl", Format::Nemo),
    ("tab", Format::Tsv),
];

/// With no format asked for, a sparse answer of this many places gets a note on `--to sms`.
const MANY_ZEROS: usize = 1 << 24;
/// And one of this many, which is 8 GiB of zeros and spaces, is written as SMS.
const TOO_MANY_ZEROS: usize = 1 << 32;

/// Whether `path` is standard output, a pipe or a device, which are written with no draft.
fn is_stream(path: &Path) -> bool {
    is_standard(path) || path.metadata().is_ok_and(|about| !about.is_file() && !about.is_dir())
}

/// Fails now, not after the work, if `path` cannot be replaced. Changes nothing.
pub fn try_path(path: &Path) -> std::result::Result<(), Failure> {
    // Opening a named pipe and closing it again would end its reader.
    if is_stream(path) {
        return Ok(());
    }
    match signals::after(|| text::replace_file(path, |_| Err(Error::Cancelled))) {
        Err(Error::Cancelled) | Ok(()) => Ok(()),
        Err(error) => Err(Failure::about(&shown(path, ""), error)),
    }
}

/// Writes the answers to standard output, to one file, or each to its own.
pub fn write_all(answers: &[Answer], flags: &Flags) -> std::result::Result<(), Failure> {
    match &flags.output[..] {
        [] => write(Path::new("-"), answers, flags),
        [path] => write(path, answers, flags),
        paths => {
            paths.iter().zip(answers.chunks(1)).try_for_each(|(path, one)| write(path, one, flags))
        }
    }
}

/// The format for `answers`, with a note wherever the user may expect another.
fn format_for(path: &Path, answers: &[Answer], flags: &Flags) -> Format {
    let note = |note: &str| flags.note(&shown(path, "standard output"), note);
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    if extension == "gz" {
        note("this is not compressed; pipe the output through gzip for that");
    }
    if let Some(format) = flags.to {
        return format;
    }
    let places = answers.iter().map(|answer| match answer {
        Answer::Matrix(a) if a.is_sparse() => a.rows().saturating_mul(a.cols()),
        _ => 0,
    });
    let named = EXTENSIONS.iter().find(|row| row.0 == extension).map(|row| row.1);
    let named = named.or(extension.parse().ok()).filter(|&format| format != Format::Plain);
    let has_format =
        answers.iter().any(|answer| !matches!(answer, Answer::Number(_) | Answer::Truth(_)));
    match (places.max().unwrap_or(0), named) {
        (TOO_MANY_ZEROS.., _) => {
            note("writing SMS, since the plain format would take over 8 GiB; --to chooses");
            return Format::Sms;
        }
        (_, Some(named)) if has_format => {
            note(&format!(
                "writing the plain format, whatever the name; for {named}, pass --to {named}"
            ));
        }
        (MANY_ZEROS.., _) => {
            note("writing every zero of a sparse matrix; --to sms leaves them out")
        }
        _ => {}
    }
    Format::Plain
}

fn write(path: &Path, answers: &[Answer], flags: &Flags) -> std::result::Result<(), Failure> {
    let format = format_for(path, answers, flags);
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
    } else if is_stream(path) {
        text::replace_file(path, fill)
    } else {
        signals::after(|| text::replace_file(path, |out| fill(&mut Interruptible(out))))
    };
    match done {
        // The reader has seen all that it wants.
        Err(Error::Io(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        done => done.map_err(|error| Failure::about(&shown(path, "standard output"), error)),
    }
}

fn write_answer(answer: &Answer, format: Format, out: &mut dyn Write) -> Result<()> {
    let is_json = format == Format::Json;
    match answer {
        Answer::Matrix(matrix) => text::write(matrix.view(), format, out),
        Answer::List(list) => {
            let format = if format == Format::Plain { Format::Rows } else { format };
            text::write(MatrixView::new(list, 1, list.len())?, format, out)
        }
        Answer::Group(group) if is_json => Ok(writeln!(out, "{}", json(group))?),
        Answer::Group(group) => Ok(writeln!(out, "{group}")?),
        Answer::Groups(groups) if is_json => {
            Ok(writeln!(out, "[{}]", Vec::from_iter(groups.iter().map(json)).join(",\n "))?)
        }
        Answer::Groups(groups) => Ok(groups
            .iter()
            .enumerate()
            .try_for_each(|(k, group)| writeln!(out, "H{k} = {group}"))?),
        Answer::Logarithms(logs) => {
            let shown = |x: &f64| {
                if is_json && x.is_infinite() { "null".into() } else { format!("{x:.9}") }
            };
            let [open, comma, close] = if is_json { ["[", ", ", "]"] } else { ["", "\n", ""] };
            Ok(writeln!(
                out,
                "{open}{}{close}",
                Vec::from_iter(logs.iter().map(shown)).join(comma)
            )?)
        }
        Answer::Number(number) => Ok(writeln!(out, "{number}")?),
        Answer::Truth(truth) => Ok(writeln!(out, "{truth}")?),
    }
}

fn json(group: &Cokernel) -> String {
    let torsion = Vec::from_iter(group.torsion.iter().map(ToString::to_string)).join(", ");
    format!(r#"{{"free_rank": {}, "torsion": [{torsion}]}}"#, group.free_rank)
}
