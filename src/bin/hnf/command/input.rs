//! Reading the inputs, with the file's name in every message.

use super::args::{Flags, Operation};
use super::{Failure, is_standard, shown};
use hnf::text::{self, Format, ReadOptions, Reading};
use hnf::{Matrix, MatrixView, Result, Side};
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

/// A right side of fewer bytes is kept, to be read in a second way.
const KEPT: u64 = 1 << 24;

/// The matrices of `operation`, in the order of its files.
pub fn read_all(operation: &Operation, flags: &Flags) -> std::result::Result<Vec<Matrix>, Failure> {
    let mut matrices: Vec<Matrix> = Vec::new();
    for (k, path) in operation.inputs().into_iter().enumerate() {
        let (name, options) = (shown(path, "standard input"), flags.read_options(k));
        let reading = open(path, flags).and_then(|source| match (operation, matrices.first()) {
            (Operation::Solve { right, .. }, Some(a)) => right_side(source, options, a, *right),
            (Operation::Remainder(_) | Operation::Close(_), Some(a)) => {
                right_side(source, options, a, flags.options().convention.side == Side::Columns)
            }
            _ => text::read_from(source, &options),
        });
        let reading = reading.map_err(|error| Failure::about(&name, error))?;
        reading.notes.iter().for_each(|note| flags.note(&name, note));
        matrices.push(reading.matrix);
    }
    Ok(matrices)
}

fn open(path: &Path, flags: &Flags) -> Result<Box<dyn Read>> {
    if !is_standard(path) {
        return Ok(Box::new(File::open(path)?));
    }
    if io::stdin().is_terminal() {
        flags.note("standard input", "type a matrix and end it with Ctrl-D, or see hnf --help");
    }
    Ok(Box::new(io::stdin().lock()))
}

/// Reads B of X·A = B, or of A·X = B on the `right`. If it does not fit as it stands, but is a list
/// of as many numbers as there are equations, it is that list.
fn right_side(
    mut source: impl Read,
    mut options: ReadOptions,
    a: &Matrix,
    right: bool,
) -> Result<Reading> {
    let length = if right { a.rows() } else { a.cols() };
    let fits = |b: MatrixView| length == if right { b.rows() } else { b.cols() };
    let is_list = |b: &Matrix| [(1, length), (length, 1)].contains(&(b.rows(), b.cols()));
    let mut start = Vec::new();
    source.by_ref().take(KEPT).read_to_end(&mut start)?;
    let mut reading = text::read_from(start.chain(source), &options);
    if reading.is_err() && options.format.is_none() && start.len() < KEPT as usize {
        // A line such as `1 1 5` may be a list or start with a size, and the shape of A tells.
        let [sized, list] = [Format::Plain, Format::Rows].map(|format| {
            options.format = Some(format);
            text::read(&start, &options).ok()
        });
        if sized.is_some_and(|b| !fits(b.matrix.view())) {
            reading = list.filter(|b| is_list(&b.matrix)).map_or(reading, Ok);
        }
    }
    let mut b = reading?;
    if !fits(b.matrix.view()) && is_list(&b.matrix) {
        b.matrix = b.matrix.view().transposed().to_dense()?;
        let shape = if right { "column" } else { "row" };
        b.notes.push(format!("took the list as a {shape}, since only that fits"));
    }
    Ok(b)
}
