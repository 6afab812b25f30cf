//! Picks the reader: by the first line that is neither a comment nor a title, and by what the text
//! above that line states.

use super::format::Format;
use super::lines::{self, Separator};
use super::reader::{Reader, end_of};
use super::scanner::Scanner;
use super::systems::{cdd, julia, linbox, macaulay2, market, normaliz, octave, r_display};
use super::{assignments, literal, statement, table};
use crate::matrix::owned::Matrix;
use crate::runtime::error::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Family {
    Table,
    Literal,
    Market,
    Sms,
    SparseRows,
    Octave,
    Cdd,
    Normaliz,
    OldNormaliz,
    Julia,
    Macaulay2,
    R,
}

/// Whether a text starts with a family's mark, given its first line and all of it.
type Starts = fn(&str, &str) -> bool;

/// The families that one line shows, in the order in which they are tried.
const MARKED: [(Family, Starts); 7] = [
    (Family::Market, |line, _| market::is_banner(line)),
    (Family::Sms, |line, _| linbox::is_sms_header(line)),
    (Family::SparseRows, |line, _| linbox::is_rows_header(line)),
    (Family::Normaliz, |line, _| normaliz::is_header(line)),
    (Family::Julia, |line, _| julia::is_header(line)),
    (Family::Macaulay2, |line, _| macaulay2::is_row(line)),
    (Family::R, |_, text| r_display::starts(text)),
];

impl Family {
    fn of(format: Format) -> Self {
        use Format::*;
        match format {
            Plain | Rows | Csv | Tsv => Self::Table,
            MatrixMarket | MatrixMarketArray => Self::Market,
            Sms => Self::Sms,
            SparseRows => Self::SparseRows,
            Fplll | Ntl | Pari | Gap | Sage | Mathematica | Json | Numpy | Maple | Macaulay2
            | Nemo => Self::Literal,
        }
    }

    fn read<'a>(self, reader: &mut Reader<'a>, start: &'a str) -> Result<Matrix> {
        let read = match self {
            Self::Table => return table::read(reader),
            Self::Market => return market::read(reader, start),
            Self::Sms => return linbox::read_sms(reader, start),
            Self::SparseRows => return linbox::read_rows(reader, start),
            Self::Octave => return octave::read(reader),
            Self::Cdd => return cdd::read(reader),
            Self::Normaliz => return normaliz::read(reader, start),
            Self::OldNormaliz => return normaliz::read_old(reader),
            Self::Julia => return julia::read(reader, start),
            // These give no size of their own.
            Self::Literal => literal::read,
            Self::Macaulay2 => macaulay2::read,
            Self::R => r_display::read,
        };
        let above = reader.before(start);
        statement::check_type(reader, above)?;
        let matrix = read(reader, start)?;
        statement::check_shape(reader, above, matrix)
    }

    /// Whether its matrices have names only by standing in assignments.
    fn is_value(self) -> bool {
        matches!(self, Self::Table | Self::Literal | Self::Julia | Self::Macaulay2 | Self::R)
    }
}

/// A family, where its text starts, and the first title above. A table finds its own titles.
struct Found<'a>(Family, &'a str, Option<&'a str>);

pub fn read(reader: &mut Reader<'_>) -> Result<Matrix> {
    let found = recognise(reader)?;
    let (is_value, start) = (found.0.is_value(), found.1);
    if is_value && reader.options.name.is_some() {
        let names = assignments::split(reader, start)?;
        if names.count() > 0 {
            let part = names.choose(reader)?;
            reader.narrow(part);
            let found = recognise(reader)?;
            return read_found(reader, found);
        }
    }
    read_found(reader, found).map_err(|error| {
        let may_be_several = is_value && matches!(error, Error::Parse { .. });
        let names = may_be_several.then(|| assignments::split(reader, start).ok()).flatten();
        match names.filter(|names| names.count() > 1).map(|names| names.choose(reader)) {
            Some(Err(list)) => {
                reader.take_hints();
                list
            }
            _ => error,
        }
    })
}

fn read_found<'a>(
    reader: &mut Reader<'a>,
    Found(family, start, title): Found<'a>,
) -> Result<Matrix> {
    let forced = reader.options.format.map(Family::of).filter(|&forced| forced != family);
    match (forced, family) {
        (Some(Family::Table), Family::Market | Family::Sms | Family::SparseRows) => {
            Err(reader.error(start, "this line states a format that is no table; leave out --from"))
        }
        // The reader that was asked for says what it misses.
        (
            Some(forced),
            Family::Table | Family::Literal | Family::Market | Family::Sms | Family::SparseRows,
        ) => {
            let start = if forced == Family::Table {
                start
            } else {
                Scanner::new(reader, reader.text)?.rest
            };
            forced.read(reader, start)
        }
        // The other families have no name to ask for. What their text states is obeyed.
        _ => {
            reader.note_titles(title.map_or("", |title| reader.span(title, &start[..0])));
            family.read(reader, start)
        }
    }
}

fn recognise<'a>(reader: &Reader<'a>) -> Result<Found<'a>> {
    let found = first_line(reader)?;
    let family = match found.0 {
        Family::Market => return Ok(found),
        _ if octave::is_header(reader.before(found.1)) => Family::Octave,
        Family::Table | Family::Literal if cdd::is_in(reader.text) => Family::Cdd,
        Family::Table if normaliz::is_old(reader.text) => Family::OldNormaliz,
        _ => return Ok(found),
    };
    Ok(Found(family, found.1, None))
}

fn first_line<'a>(reader: &Reader<'a>) -> Result<Found<'a>> {
    let marked = |text: &str| {
        let line = text.split('\n').next().unwrap_or(text);
        MARKED.iter().find(|(_, starts)| starts(line, text)).map(|&(family, _)| family)
    };
    let is_table = reader.options.format.map(Family::of) == Some(Family::Table);
    let (mut rest, mut title) = (reader.text, None);
    loop {
        let text = match Scanner::new(reader, rest) {
            Ok(scanner) => scanner.rest,
            // A table has no block comments to close.
            Err(_) if is_table => return Ok(Found(Family::Table, rest, None)),
            Err(error) => return Err(error),
        };
        let line;
        (line, rest) = text.split_once('\n').unwrap_or((text, end_of(text)));
        // In a session that was copied, the display is the answer to the line above it.
        let answered = is_prompted(line) && marked(rest.trim_ascii_start()).is_some();
        if let Some(family) = marked(text).filter(|_| !answered) {
            return Ok(Found(family, text, title));
        } else if let Some(start) = line.find("%MatrixMarket") {
            // Read as a table, the positions would become entries.
            return Err(reader.error(&line[start..], "a Matrix Market banner must start its line"));
        } else if let Some(start) = literal::find(text).filter(|_| !answered) {
            return Ok(Found(Family::Literal, start, title));
        } else if text.is_empty() || Separator::of(line).is_numeric(line) {
            return Ok(Found(Family::Table, text, None));
        }
        title = title.or(Some(line));
    }
}

/// Whether `line` starts with the prompt of Julia, R or Macaulay2.
fn is_prompted(line: &str) -> bool {
    let mut words = lines::words(line);
    words.next().is_some_and(|word| word.ends_with('>')) || words.next() == Some(":")
}
