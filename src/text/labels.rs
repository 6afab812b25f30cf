//! Tells a table's column labels and row labels from its entries.
//!
//! Words, quotes, an empty corner or a header that is one field short settle it. Numbers that
//! merely count, as the labels of pandas and R do, are refused until the options say what they are.

use super::format::Format;
use super::hints::Flag;
use super::lines::{self, Separator, unquote};
use super::number::looks_numeric;
use super::reader::{MAX_DIMENSION, Reader, end_of, natural};
use crate::runtime::error::Result;

/// Names that programs give to a column of row numbers.
const INDEX_NAMES: [&str; 6] = ["unnamed: 0", "index", "idx", "id", "row", "#"];
/// Names that they give to the columns of a list of nonzero entries.
const TRIPLE_NAMES: [&[&str]; 3] =
    [&["i", "row"], &["j", "col", "column"], &["x", "v", "val", "value", "data"]];

#[derive(Clone, Copy)]
pub struct Table<'a> {
    pub separator: Separator,
    pub header: Option<&'a str>,
    /// The text from the first row on.
    pub body: &'a str,
}

impl<'a> Table<'a> {
    pub fn rows(self) -> impl Iterator<Item = &'a str> {
        lines::content(self.body)
    }

    pub fn first_row(self) -> &'a str {
        self.rows().next().unwrap_or(end_of(self.body))
    }

    /// The number of cells of `line` that hold something.
    pub fn width(self, line: &str) -> usize {
        self.separator.filled(line).count()
    }

    /// Finds the line that is surely column labels, if any: the words `above`, or the first row.
    pub fn find_header(&mut self, reader: &Reader<'a>, above: Option<&'a str>) -> Result<()> {
        let (first, told) = (self.first_row(), reader.options.header);
        let below = Self { header: Some(first), body: reader.from(end_of(first)), ..*self };
        let is_header =
            |line| self.is_headed_by(line) || told.is_some() && self.may_be_short_header(line);
        if told == Some(false) {
            return Ok(());
        } else if above.is_some_and(is_header) {
            self.header = above;
        } else if told.is_some() || below.has_rows(1) && below.is_numbered_by(first) {
            *self = below;
        }
        let Some(header) = self.header else { return Ok(()) };
        if self.corner(header) > 1 && reader.options.index != Some(false) {
            reader.hint(Some("if they are entries"), Flag::Index(false));
            let cause = "several columns have no label here; save the table without row labels";
            return Err(reader.error(header, cause));
        }
        let names = self.separator.filled(header).zip(TRIPLE_NAMES);
        let is_triple = self.width(header) == 3 && { names }.all(|(x, known)| is_among(known, x));
        if is_triple && told.is_none() {
            reader.hint(Some("if they are the matrix itself"), Flag::Header(true));
            let cause = "this heads a list of positions and values, with no size";
            return Err(reader.error(header, format!("{cause}; save it as Matrix Market or SMS")));
        }
        Ok(())
    }

    /// Whether the first column is row labels. Refuses a first row or column that may be labels.
    pub fn has_index(self, reader: &Reader<'a>, titles: &'a str) -> Result<bool> {
        let (first, options) = (self.first_row(), reader.options);
        // Between spaces, `0 1` is too common a start for a matrix to be doubted.
        let least = if self.separator == Separator::Space { 3 } else { 2 };
        let may_count = options.format != Some(Format::Rows);
        let row_counts = self.width(first) >= least && counts(0, self.separator.filled(first));
        let is_open = options.header.is_none() && self.header.is_none() && self.has_rows(2);
        if is_open && (may_count && row_counts || self.has_named_rows()) {
            return Err(reader.doubt(first, "this may be a row or column labels", Flag::Header));
        }
        if options.index.is_some() || self.width(first) < 2 {
            return Ok(options.index == Some(true));
        }
        let name = self.header.map_or("", |header| unquote(self.first_cell(header)));
        // A header of several lines has its upper ones among the first titles.
        let is_announced = is_among(&INDEX_NAMES, name)
            || lines::content(titles).take(8).any(|title| self.corner(title) > 0);
        let leaves_it_out = |header| self.is_one_short(header) || self.corner(header) > 0;
        if self.has_named_rows()
            || is_quoted(self.first_column()) && !ends_in_quote(first)
            || self.header.is_some_and(leaves_it_out)
            || is_announced && self.has_numbered_rows()
        {
            return Ok(true);
        }
        let may_be_labels = match (self.header, lines::content(titles).last()) {
            (Some(_), _) => self.has_rows(2) && self.has_numbered_rows(),
            (_, Some(title)) if self.may_be_short_header(title) => true,
            _ => may_count && self.has_rows(least) && counts(0, self.first_column()),
        };
        if is_announced || may_be_labels {
            let cause = "the first column may be entries or row labels";
            return Err(reader.doubt(first, cause, Flag::Index));
        }
        Ok(false)
    }

    fn has_rows(self, count: usize) -> bool {
        self.rows().take(count).count() == count
    }

    pub fn first_cell(self, line: &'a str) -> &'a str {
        self.separator.cells(line).next().unwrap_or(line)
    }

    fn first_column(self) -> impl Iterator<Item = &'a str> {
        self.rows().map(move |line| self.first_cell(line))
    }

    fn has_named_rows(self) -> bool {
        self.first_column().map(unquote).all(|cell| !cell.is_empty() && !looks_numeric(cell))
    }

    fn has_numbered_rows(self) -> bool {
        counts(0, self.first_column()) || counts(1, self.first_column())
    }

    pub fn is_one_short(self, line: &str) -> bool {
        self.width(line) + 1 == self.width(self.first_row())
    }

    /// The number of columns that `line` leaves blank before it labels all the others: with empty
    /// cells, or by standing flush right above them, as pandas and R print a table.
    fn corner(self, line: &'a str) -> usize {
        let row = self.first_row();
        let length = |text: &str| text.trim_ascii_end().chars().count();
        let blank = if self.separator == Separator::Space && length(line) == length(row) {
            let indent = row.get(..line.len() - line.trim_ascii_start().len());
            indent.and_then(|start| start.rsplit_once(' ')).map_or(0, |(left, _)| self.width(left))
        } else {
            self.separator.cells(line).take_while(|cell| unquote(cell).is_empty()).count()
        };
        let has_labels = !unquote(self.first_cell(row)).is_empty();
        if has_labels && blank + self.width(line) >= self.width(row) { blank } else { 0 }
    }

    /// Whether `line`, which is words, is surely column labels and no title.
    fn is_headed_by(self, line: &'a str) -> bool {
        let (width, cols) = (self.width(line), self.width(self.first_row()));
        let is_spaced = self.separator == Separator::Space;
        let is_label = |cell: &str| is_symbol(cell) || !is_spaced && !line.contains(", ");
        let are_labels = is_quoted(self.separator.cells(line))
            || width > 1 && self.separator.cells(line).all(|cell| is_name(cell) && is_label(cell));
        self.corner(line) > 0
            || self.is_one_short(line) && (are_labels || self.has_named_rows())
            || if is_spaced { width == cols && !is_prose(line) } else { width >= cols }
    }

    /// Whether `title` could as well be a header that is one field short, above row numbers.
    fn may_be_short_header(self, title: &'a str) -> bool {
        let may_be_numbers = || self.first_column().all(|cell| natural(cell).is_some());
        self.is_one_short(title)
            && self.separator.cells(title).all(is_name)
            && (self.has_rows(2) && self.has_numbered_rows()
                || !is_prose(title) && may_be_numbers())
    }

    /// Whether `line`, which has numbers in it, is surely column labels and no row.
    fn is_numbered_by(self, line: &'a str) -> bool {
        let counts_from = |start| counts(start, self.separator.filled(line));
        let counts_with_rows = |start| counts_from(start) && counts(start, self.first_column());
        is_quoted(self.separator.cells(line)) && !ends_in_quote(self.first_row())
            || self.corner(line) == 1 && counts_from(0)
            || self.is_one_short(line) && (self.has_named_rows() || (0..2).any(counts_with_rows))
    }
}

fn counts<'a>(start: usize, cells: impl Iterator<Item = &'a str>) -> bool {
    cells.zip(start..).all(|(cell, number)| natural(unquote(cell)) == Some(number))
}

/// Whether all `cells` are in quotes. Those around a long or grouped number only protect it.
fn is_quoted<'a>(mut cells: impl Iterator<Item = &'a str>) -> bool {
    let is_short = |text: &str| natural(text.trim_matches('-')).is_some_and(|n| n <= MAX_DIMENSION);
    cells.all(|cell| {
        let text = unquote(cell);
        text != cell && (is_short(text) || !looks_numeric(text))
    })
}

fn ends_in_quote(line: &str) -> bool {
    line.trim_ascii_end().ends_with(['"', '\''])
}

fn is_among(names: &[&str], label: &str) -> bool {
    names.iter().any(|name| name.eq_ignore_ascii_case(label))
}

fn is_name(cell: &str) -> bool {
    cell.starts_with(|c: char| c.is_alphabetic() || !c.is_ascii()) && !cell.ends_with(':')
}

/// Whether `cell` is no word of prose, as `x`, `V1` and `col_a` are not.
fn is_symbol(cell: &str) -> bool {
    cell.chars().count() == 1 || cell.contains(|c: char| c.is_ascii_digit() || c == '_')
}

/// Whether `line` reads as a title: it speaks of a matrix, or only its first word has a capital.
fn is_prose(line: &str) -> bool {
    let words = line.split_ascii_whitespace().filter(|word| !is_symbol(word));
    let mut capitals = words.map(|word| word.starts_with(char::is_uppercase));
    line.to_ascii_lowercase().contains("matrix")
        || capitals.next() == Some(true) && capitals.all(|is_capital| !is_capital)
}
