//! What stands above a table: where its rows start, and what separates their cells.
//!
//! A line is passed over only if it cannot be a row with a mistake in it.

use super::format::Format;
use super::lines::{self, Separator};
use super::number::looks_numeric;
use super::reader::Reader;
use super::statement::Statement;
use crate::runtime::error::Result;

pub struct Preamble<'a> {
    pub separator: Separator,
    /// The lines of words. The last may be column labels, and the others are titles.
    pub words: &'a str,
    /// The text from the first line that may be a row.
    pub body: &'a str,
}

pub fn split<'a>(reader: &Reader<'a>) -> Result<Preamble<'a>> {
    let mut lines = lines::content(reader.text).peekable();
    let declared = lines.peek().and_then(|line| declared_separator(line));
    lines.next_if(|_| declared.is_some());
    let separator_of = |line| match (reader.options.format, declared) {
        (Some(Format::Plain | Format::Rows), _) => Separator::Space,
        (Some(Format::Tsv), _) => Separator::Tab,
        (_, Some(separator)) => separator,
        (Some(_), _) if Separator::of(line) != Separator::Semicolon => Separator::Comma,
        _ => Separator::of(line),
    };
    // A line that is surely part of the table. With row labels, no line is all numbers.
    let numeric = lines.clone().find(|line| separator_of(line).is_numeric(line));
    let has_number = |line: &&'a str| separator_of(line).filled(line).any(looks_numeric);
    let Some(model) = numeric.or_else(|| lines.clone().filter(has_number).last()) else {
        return Err(reader.no_matrix());
    };
    let separator = separator_of(model);
    let width = separator.filled(model).count();
    let prose = separator == Separator::Space && numeric.is_some();
    let start = lines.peek().copied().unwrap_or(model);
    let is_row = |&line: &&'a str| {
        let is_title = || reader.options.header.is_none() && Statement::of(line).is_some();
        std::ptr::eq(line, model) || may_be_row(line, separator, width, prose) && !is_title()
    };
    let first = lines.find(is_row).unwrap_or(model);
    Ok(Preamble { separator, words: reader.span(start, &first[..0]), body: reader.from(first) })
}

/// Excel's `sep=;`.
fn declared_separator(line: &str) -> Option<Separator> {
    match line.trim_matches('"').strip_prefix("sep=")?.bytes().next()? {
        b',' => Some(Separator::Comma),
        b';' => Some(Separator::Semicolon),
        b'\t' => Some(Separator::Tab),
        _ => None,
    }
}

/// Whether `line` is mostly numbers, holds a whole row, or is as wide as a row and has a number.
/// With `prose`, a real word clears it of the last, as in "Example 1".
fn may_be_row(line: &str, separator: Separator, width: usize, prose: bool) -> bool {
    let (mut cells, mut numbers, mut run, mut longest, mut word) = (0, 0, 0, 0, false);
    for cell in separator.filled(line) {
        let numeric = looks_numeric(cell);
        cells += 1;
        numbers += usize::from(numeric);
        run = if numeric { run + 1 } else { 0 };
        longest = longest.max(run);
        word |= !numeric && cell.chars().filter(|c| c.is_alphabetic()).count() >= 3;
    }
    let worded = prose && word;
    cells > 1 && 2 * numbers > cells
        || longest >= width && !(worded && width == 1)
        || cells == width && numbers > 0 && !worded
}
