//! Tables with one row a line, as people, spreadsheets, pandas and R save them.
//!
//! Titles and labels are skipped, each with a note.

use super::format::Format;
use super::hints::Flag;
use super::labels::Table;
use super::lines::{self, Separator, unquote};
use super::plain;
use super::preamble::{self, Preamble};
use super::reader::{Reader, end_of, quote};
use super::statement;
use crate::matrix::owned::Matrix;
use crate::runtime::error::{Error, Result};

/// Reads a table, or the plain format.
pub fn read(reader: &mut Reader<'_>) -> Result<Matrix> {
    let Preamble { separator, words, body } = preamble::split(reader)?;
    let (above, options) = (reader.before(body), reader.options);
    statement::check_type(reader, above)?;
    reader.separator = Some(separator);
    let mut table = Table { separator, header: None, body };
    if options.format != Some(Format::Plain) || options.header == Some(true) {
        table.find_header(reader, lines::content(words).last())?;
    }
    let titles = table.header.map_or(words, |header| reader.span(words, &header[..0]));
    reader.note_titles(titles);
    if let Some(header) = table.header {
        reader.note(header, format!("skipped the header {}", quote(header.trim_ascii())));
    }
    let has_size = match options.format {
        None => table.may_have_size(reader) && plain::has_size(reader, table.body)?,
        Some(format) => format == Format::Plain,
    };
    let matrix = match has_size {
        true => plain::read(reader, table.body)?,
        false => table.read_rows(reader, table.has_index(reader, titles)?)?,
    };
    reader.check_marks(&matrix)?;
    statement::check_shape(reader, above, matrix)
}

impl<'a> Table<'a> {
    /// A size line has spaces. With a tab, it is known only by rows of another width below it.
    fn may_have_size(self, reader: &Reader) -> bool {
        let is_uneven = self.rows().nth(1).is_some_and(|line| lines::count_words(line) != 2);
        let is_tabbed = self.separator == Separator::Tab && self.width(self.first_row()) == 2;
        reader.options.index != Some(true)
            && self.header.is_none_or(|header| !self.is_one_short(header))
            && (self.separator == Separator::Space || is_tabbed && is_uneven)
    }

    fn read_rows(self, reader: &mut Reader<'a>, index: bool) -> Result<Matrix> {
        let first = self.first_row();
        let cells = |line| {
            let mut cells = self.separator.cells(line);
            if index {
                cells.next();
            }
            cells
        };
        // The first row says which columns are filled. Those to either side must stay empty.
        let margin = cells(first).take_while(|cell| unquote(cell).is_empty()).count();
        let cols = cells(first).skip(margin).take_while(|cell| !unquote(cell).is_empty()).count();
        if cols == 0 {
            return Err(reader.expected(end_of(first), "a row of entries"));
        }
        let mut rows = 0;
        for line in self.rows() {
            rows += 1;
            let mut rest = cells(line);
            let mut found = reader.push_run(&mut rest, if margin == 0 { cols } else { 0 })?;
            for (j, cell) in (found..).zip(rest) {
                let token = unquote(cell);
                match (token.is_empty(), (margin..margin + cols).contains(&j)) {
                    (false, true) => reader.push(token).map_err(|e| advise(e, reader, rows))?,
                    (true, false) => continue,
                    (true, true) => return Err(empty_cell(reader, cell, rows)),
                    (false, false) => {
                        // A filled cell beside the table: the first row has a gap, or is short.
                        let gap = cells(first).nth(j.min(margin + cols));
                        reader.entry(token)?;
                        let ragged = reader.ragged(cell, rows, cells(line).count() - margin, cols);
                        return Err(match gap {
                            Some(gap) => empty_cell(reader, gap, 1),
                            None => advise(ragged, reader, rows - 1),
                        });
                    }
                }
                found += 1;
            }
            if found < cols {
                return Err(reader.ragged(end_of(line.trim_ascii_end()), rows, found, cols));
            }
        }
        let mut below = cells(first);
        for label in self.header.into_iter().flat_map(cells) {
            let cell = below.next().unwrap_or(end_of(first));
            if unquote(cell).is_empty() && !unquote(label).is_empty() {
                let cause = format!("an empty column under the label {}", quote(label));
                reader.hint(Some("if that is part of a title"), Flag::Header(false));
                return Err(reader.error(cell, cause));
            }
        }
        if cells(first).count() > cols {
            reader.note(first, "skipped the empty cells beside every row");
        }
        if index {
            let label = quote(self.first_cell(first));
            reader.note(first, format!("skipped the first column, from {label} on, as row labels"));
        }
        reader.take_matrix(rows, cols)
    }
}

fn empty_cell(reader: &Reader, place: &str, row: usize) -> Error {
    advise(reader.error(place, "an empty cell; write 0 for zero"), reader, row)
}

/// A fault that rests on the first row may mean that labels were taken for entries.
#[cold]
fn advise(error: Error, reader: &Reader, row: usize) -> Error {
    if row == 1 {
        reader.hint(Some("if the first line is a header"), Flag::Header(true));
        reader.hint(Some("if the first column is row labels"), Flag::Index(true));
    }
    error
}
