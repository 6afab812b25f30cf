//! LinBox's sparse formats. SMS is `ROWS COLS M`, triples that count from 1, and `0 0 0`. Sparse
//! rows are `ROWS COLS S`, then for each row a count and as many pairs of a column from 0 and a value.

use crate::matrix::owned::Matrix;
use crate::runtime::error::Result;
use crate::text::lines::{self, words};
use crate::text::placed::{Placed, index};
use crate::text::reader::{Reader, end_of, natural};

fn has_letter(line: &str, letters: &[&str]) -> bool {
    matches!(words(line).take(4).collect::<Vec<_>>()[..], [rows, cols, letter]
        if letters.contains(&letter) && natural(rows).and(natural(cols)).is_some())
}

/// LinBox also has I, P and R, for the ring.
pub fn is_sms_header(line: &str) -> bool {
    has_letter(line, &["M", "m", "I", "P", "R"])
}

pub fn is_rows_header(line: &str) -> bool {
    has_letter(line, &["S", "s"])
}

/// The size on the first line of `text`, which must look like `model`, and the text below.
fn header<'a>(
    reader: &Reader<'a>,
    text: &'a str,
    is_header: fn(&str) -> bool,
    model: &str,
) -> Result<(usize, usize, &'a str)> {
    let line = lines::content(text).next().unwrap_or(reader.end());
    if !is_header(line) {
        return Err(reader.expected(line, model));
    }
    let [rows, cols, _] = reader.fields(line, model)?;
    Ok((reader.dimension(rows)?, reader.dimension(cols)?, reader.from(end_of(line))))
}

pub fn read_sms<'a>(reader: &mut Reader<'a>, text: &'a str) -> Result<Matrix> {
    let (rows, cols, body) = header(reader, text, is_sms_header, "`ROWS COLS M`")?;
    let mut placed = Placed::new(rows, cols);
    let mut rest = lines::content(placed.add_lines::<3>(reader, body, None)?.1);
    match (rest.next(), rest.next()) {
        (None, _) => Err(reader.expected(reader.end(), "`0 0 0`")),
        (_, Some(line)) => Err(reader.expected(line, "the end of the file after `0 0 0`")),
        _ => placed.into_matrix(reader),
    }
}

pub fn read_rows<'a>(reader: &mut Reader<'a>, text: &'a str) -> Result<Matrix> {
    let (rows, cols, body) = header(reader, text, is_rows_header, "`ROWS COLS S`")?;
    let mut placed = Placed::new(rows, cols);
    let mut words = lines::content(body).flat_map(words);
    for row in 0..rows {
        let mut next = |reader: &Reader, what: &str| {
            let missing = || reader.expected(reader.end(), &format!("{what} row {}", row + 1));
            words.next().ok_or_else(missing)
        };
        let count = next(reader, "the number of entries of")?;
        let count = natural(count).ok_or_else(|| reader.expected(count, "a number of entries"))?;
        for _ in 0..count {
            let (place, value) = (next(reader, "a column in")?, next(reader, "a value in")?);
            let (col, value) = (index(reader, place, "column", 0, cols)?, reader.entry(value)?);
            placed.add(reader, (row, col), value, place)?;
        }
    }
    match words.next() {
        Some(word) => Err(reader.expected(word, &format!("the end of the file after row {rows}"))),
        None => placed.into_matrix(reader),
    }
}
