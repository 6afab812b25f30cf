//! The readers and writers, through `hnf::text`.

mod corpus;
mod doubts;
mod files;
mod limits;
mod literals;
mod numbers;
mod round_trip;
mod sparse;
mod stored;
mod systems;
mod tables;

use hnf::text::{self, Format, ReadOptions, Reading};
use hnf::{Error, Integer, Matrix};

/// The matrix whose rows are separated by `;`, parsed without the code under test.
fn matrix(rows: &str) -> Matrix {
    let row = |row: &str| row.split_whitespace().map(|word| word.parse().unwrap()).collect();
    Matrix::from_rows(&rows.split(';').map(row).collect::<Vec<Vec<Integer>>>()).unwrap()
}

fn options(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    change(&mut options);
    options
}

fn exact() -> ReadOptions {
    options(|options| options.exact = true)
}

fn from(format: Format) -> ReadOptions {
    options(|options| options.format = Some(format))
}

/// The options with which any output in `format` reads back.
fn told(format: Format) -> ReadOptions {
    let no_labels = matches!(format, Format::Csv | Format::Tsv).then_some(false);
    options(|o| (o.format, o.header, o.index) = (Some(format), no_labels, no_labels))
}

#[track_caller]
fn read_with(text: impl AsRef<[u8]>, options: &ReadOptions) -> Reading {
    match text::read(text.as_ref(), options) {
        Ok(reading) => reading,
        Err(error) => panic!("{:?}: {error}", String::from_utf8_lossy(text.as_ref())),
    }
}

#[track_caller]
fn read(text: impl AsRef<[u8]>) -> Reading {
    read_with(text, &ReadOptions::default())
}

/// `text` gives `rows`, with one note for each of `notes`, which holds it.
#[track_caller]
fn reads(text: &str, rows: &str, notes: &[&str]) {
    let reading = read(text);
    assert_eq!(reading.matrix, matrix(rows), "{text:?}");
    let agree = reading.notes.iter().zip(notes).all(|(note, part)| note.contains(part));
    assert!(agree && reading.notes.len() == notes.len(), "{text:?}: {:?}", reading.notes);
}

/// `text` is refused at this line and column, with a cause that holds `part`.
#[track_caller]
fn refuses(text: impl AsRef<[u8]>, place: (usize, usize), part: &str) {
    let shown = String::from_utf8_lossy(text.as_ref());
    match text::read(text.as_ref(), &ReadOptions::default()) {
        Err(Error::Parse { line, column, cause }) => assert!(
            (line, column) == place && cause.contains(part),
            "{shown:?}: {line}, {column}: {cause}"
        ),
        other => panic!("{shown:?}: {other:?}"),
    }
}

fn written(a: &Matrix, format: Format) -> String {
    let mut bytes = Vec::new();
    text::write(a.view(), format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}
