//! The plain format, and the rule that tells its size line from a first row.
//!
//! A size shows by rows of another width below it, or by two spaces after it, as FLINT and our own
//! writer put them. Two numbers that merely fit as a size are refused, and any others are entries.

use super::format::Format;
use super::hints::Flag;
use super::lines::{self, count_words, words};
use super::reader::{Reader, end_of, entries, natural, quote};
use super::statement::Statement;
use crate::matrix::owned::Matrix;
use crate::runtime::error::Result;

/// How the words of a text fall into lines.
struct Census {
    lines: usize,
    words: usize,
    /// The words of the first line.
    first: usize,
    /// Whether every line has as many as the first.
    even: bool,
}

impl Census {
    fn of(text: &str) -> Self {
        let mut counts = lines::content(text).map(count_words);
        let first = counts.next().unwrap_or(0);
        counts.fold(Self { lines: 1, words: first, first, even: true }, |sum, count| Self {
            lines: sum.lines + 1,
            words: sum.words + count,
            first,
            even: sum.even && count == first,
        })
    }
}

/// Whether `text` starts with a size.
pub fn has_size<'a>(reader: &Reader<'a>, text: &'a str) -> Result<bool> {
    let mut lines = lines::content(text);
    let (line, next) = (lines.next().unwrap_or(text), lines.next());
    let mut start = words(line);
    let (Some(first), Some(second)) = (start.next(), start.next()) else { return Ok(false) };
    let (Some(rows), Some(cols)) = (natural(first), natural(second)) else { return Ok(false) };
    let (size, is_pair) = (reader.span(first, second), start.next().is_none());
    if is_pair && next.is_some_and(|next| count_words(next) != 2) {
        return Ok(true);
    }
    // Padding to align columns is no mark.
    let is_marked = size.len() == first.len() + 1 + second.len()
        && reader.from(end_of(size)).starts_with("  ")
        && next.is_none_or(|next| !(is_pair && next.ends_with(' ')));
    if !is_pair && next.is_some() {
        return Ok(is_marked && !Census::of(text).even);
    }
    let census = Census::of(text);
    if is_marked || !census.even {
        return Ok(true);
    }
    // Our writer ends a single row with a tab if it could start with a size.
    if rows.checked_mul(cols) != Some(census.words - 2) || next.is_none() && line.ends_with('\t') {
        return Ok(false);
    }
    if let Some(stated) = Statement::all(reader.before(text)).find(|found| found.rows.is_some()) {
        return Ok(!stated.allows(census.lines, census.first));
    }
    let flag = |is_size| Flag::From(if is_size { Format::Plain } else { Format::Rows });
    Err(reader.doubt(size, format!("{} may be entries or the size", quote(size)), flag))
}

/// Reads `text` as the plain format, with its entries broken into lines in any way.
pub fn read<'a>(reader: &mut Reader<'a>, text: &'a str) -> Result<Matrix> {
    let census = Census::of(text);
    let advise = |error| {
        reader.hint(Some("if the first line is a row"), Flag::From(Format::Rows));
        error
    };
    let mut all = lines::content(text).flat_map(words);
    let rows = reader.dimension(all.next().unwrap_or(reader.end())).map_err(advise)?;
    let size = all.next().unwrap_or(reader.end());
    let cols = reader.dimension(size).map_err(advise)?;
    let (count, declared) = (census.words - 2, rows.saturating_mul(cols));
    let line_a_row = census.first == 2 && census.lines - 1 == rows;
    if count != declared || line_a_row && reader.options.format.is_none() && !census.even {
        if census.first == 2 {
            check_rows(reader, text, cols, line_a_row).map_err(advise)?;
        }
        if count != declared {
            reader.check_count(count, declared, all.nth(declared)).map_err(advise)?;
        }
    }
    reader.reserve(count)?;
    let body = reader.from(end_of(size));
    let (same_line, below) = body.split_once('\n').unwrap_or((body, ""));
    for line in [same_line].into_iter().chain(lines::content(below)) {
        let mut words = words(line);
        reader.push_run(&mut words, count)?;
        while let Some(word) = words.next() {
            reader.push(word)?;
            reader.push_run(&mut words, count)?;
        }
    }
    reader.take_matrix(rows, cols)
}

/// Refuses a line of the wrong length, where lines are evidently rows: there is one for each, or
/// the first is one. A short last line is left to be reported as a cut.
fn check_rows(reader: &Reader, text: &str, cols: usize, line_a_row: bool) -> Result<()> {
    for (i, line) in lines::content(text).enumerate().skip(1) {
        let count = count_words(line);
        if count == cols {
            continue;
        }
        let place = words(line).nth(cols).unwrap_or(end_of(line.trim_ascii_end()));
        if i == 1 && !line_a_row || reader.from(place).is_empty() {
            break;
        }
        let cause = format!("row {i} has {}, but the size line says {cols}", entries(count));
        return Err(reader.error(place, cause));
    }
    Ok(())
}
