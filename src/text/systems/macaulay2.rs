//! Macaulay2's display: each row between bars, and below them the type, `o1 : Matrix ZZ  <-- ZZ`,
//! with the numbers of rows and columns as exponents on a line of their own.

use crate::matrix::owned::Matrix;
use crate::runtime::error::Result;
use crate::text::lines::{self, count_words, words};
use crate::text::reader::{Reader, end_of, natural};

/// What follows the first bar of `line`, if a label such as `o1 =` is all that stands before it.
fn after_bar(line: &str) -> Option<&str> {
    let (label, rest) = line.split_once('|')?;
    let label = label.trim_ascii();
    (label.is_empty() || label.strip_suffix('=').is_some_and(|name| count_words(name) == 1))
        .then_some(rest)
}

pub fn is_row(line: &str) -> bool {
    let first = after_bar(line).and_then(|rest| words(rest).next());
    first.is_some_and(|word| word.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit()))
}

pub fn read<'a>(reader: &mut Reader<'a>, text: &'a str) -> Result<Matrix> {
    let (mut lines, mut rows, mut cols) = (lines::content(text).peekable(), 0, 0);
    let continues = |line: &str, rows| rows == 0 || line.trim_ascii_start().starts_with('|');
    while let Some(line) = lines.next_if(|line| continues(line, rows)) {
        let inside = after_bar(line).and_then(|rest| rest.trim_ascii_end().strip_suffix('|'));
        let wanted = "`|`; if the rows are wrapped, print the matrix with toString";
        let inside = inside.ok_or_else(|| reader.expected(end_of(line), wanted))?;
        words(inside).try_for_each(|word| reader.push_shown(word))?;
        let count = reader.count() - rows * cols;
        rows += 1;
        if rows > 1 && count != cols {
            return Err(reader.ragged(end_of(inside), rows, count, cols));
        }
        cols = count;
    }
    let is_type = |line: &&str| line.contains(": Matrix") || line.contains(": MutableMatrix");
    if let Some(line) = lines.next_if(|line| !is_type(line)) {
        let what = "the numbers of rows and columns, above the type";
        let size: [_; 2] = reader.fields(line, what)?;
        if size.map(natural) != [Some(rows), Some(cols)] || lines.peek().is_none() {
            return Err(reader.expected(line.trim_ascii(), &format!("{what}: {rows} and {cols}")));
        }
    }
    if let Some(line) = lines.next_if(is_type)
        && let Some(ring) = words(line).nth(3).filter(|ring| !["ZZ", "QQ"].contains(ring))
    {
        return Err(reader.expected(ring, "the ring ZZ"));
    }
    // The next prompt may have been copied too.
    match lines.find(|line| count_words(line) != 2 || !line.trim_ascii_end().ends_with(" :")) {
        Some(line) => Err(reader.expected(line, "the end of the file after the matrix")),
        None => reader.take_matrix(rows, cols),
    }
}
