//! What the readers of all formats share: the text, the notes, and errors with a place.
//!
//! A place is a slice of the text. Its line and column are counted only when they are reported.

use super::ReadOptions;
use super::hints::{Flag, Hint};
use super::lines::{self, Separator};
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::memory::{Buffer, Claim};
use rug::Integer;
use std::cell::RefCell;

/// The most rows or columns that a file may declare.
pub const MAX_DIMENSION: usize = 100_000_000;

pub struct Reader<'a> {
    whole: &'a str,
    /// The part of the file that holds the matrix, as far as that is known.
    pub text: &'a str,
    pub options: &'a ReadOptions,
    pub cx: &'a Context<'a>,
    /// What separates the cells of a table, which decides what marks in a number can mean.
    pub separator: Option<Separator>,
    pub entries: Entries<'a>,
    /// Whether the matrix was chosen among named ones.
    pub has_names: bool,
    notes: Vec<String>,
    hints: RefCell<Vec<Hint>>,
}

/// The integers read so far, which `entries.rs` gathers.
#[derive(Default)]
pub struct Entries<'a> {
    pub values: Buffer<Integer>,
    /// The limbs of every integer that was read, and the part of that claim still unused.
    pub limbs: Claim,
    pub unused: u64,
    /// The short entries so far.
    pub words: usize,
    pub marks: Marks<'a>,
}

/// What the numbers with a decimal mark have shown so far.
#[derive(Default)]
pub struct Marks<'a> {
    pub count: usize,
    /// The first whose mark could separate thousands, as in 6.000.
    pub grouped: Option<&'a str>,
    /// Whether there is one whose mark could not, as in 0.000.
    pub is_decimal: bool,
    /// The first whose mark is a comma.
    pub comma: Option<&'a str>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, options: &'a ReadOptions, cx: &'a Context<'a>) -> Self {
        let (entries, notes, hints) = Default::default();
        let (whole, separator, has_names) = (text, None, false);
        Self { whole, text, options, cx, separator, entries, has_names, notes, hints }
    }

    /// From now on the text is `part` alone.
    pub fn narrow(&mut self, part: &'a str) {
        self.text = part;
    }

    /// The place after the last visible character.
    pub fn end(&self) -> &'a str {
        end_of(self.text.trim_ascii_end())
    }

    /// The text from `place` on.
    pub fn from(&self, place: &str) -> &'a str {
        self.span(place, end_of(self.text))
    }

    /// The text up to `place`.
    pub fn before(&self, place: &str) -> &'a str {
        self.span(self.text, &place[..0])
    }

    /// The text from the start of `first` to the end of `last`.
    pub fn span(&self, first: &str, last: &str) -> &'a str {
        &self.whole[self.offset(first)..self.offset(last) + last.len()]
    }

    fn offset(&self, place: &str) -> usize {
        place.as_ptr().addr() - self.whole.as_ptr().addr()
    }

    #[cold]
    pub fn error(&self, place: &str, cause: impl Into<String>) -> Error {
        error_at(self.whole, self.offset(place), cause)
    }

    /// Has the error that is about to be returned suggest `flag`, if that helps.
    #[cold]
    pub fn hint(&self, condition: Option<&'static str>, flag: Flag) {
        self.hints.borrow_mut().push(Hint { condition, flag });
    }

    /// The error for text with two readings, which `flag(false)` and `flag(true)` choose.
    #[cold]
    pub fn doubt(&self, place: &str, cause: impl Into<String>, flag: fn(bool) -> Flag) -> Error {
        self.hint(None, flag(false));
        self.hint(None, flag(true));
        self.error(place, cause)
    }

    pub fn take_hints(&self) -> Vec<Hint> {
        self.hints.take()
    }

    pub fn no_matrix(&self) -> Error {
        self.error(self.end(), "the file ends with no matrix in it")
    }

    /// The error for a row, counted from 1, that is not as long as the first.
    pub fn ragged(&self, place: &str, row: usize, count: usize, cols: usize) -> Error {
        let last = self.offset(place) == self.whole.len();
        let cut = if last { "; the file may be cut off" } else { "" };
        self.error(place, format!("row {row} has {}, but row 1 has {cols}{cut}", entries(count)))
    }

    /// What ends where the text does.
    fn subject(&self) -> &'static str {
        let rest = &self.whole[self.offset(end_of(self.text))..];
        if rest.trim_ascii_start().is_empty() { "the file" } else { "the matrix" }
    }

    /// Refuses `count` entries, and what follows them, unless they are just those that are declared.
    pub fn check_count(&self, count: usize, declared: usize, next: Option<&str>) -> Result<()> {
        if let Some(next) = next {
            return Err(self.surplus(next.trim_ascii_start(), declared));
        }
        let cause = || format!("it has {}, but declares {declared}", entries(count));
        let cut = || self.error(self.end(), format!("{} is cut off: {}", self.subject(), cause()));
        if count < declared { Err(cut()) } else { Ok(()) }
    }

    /// The error for text after the last entry.
    pub fn surplus(&self, place: &str, declared: usize) -> Error {
        self.expected(place, &format!("the end of {} after {}", self.subject(), entries(declared)))
    }

    /// Costs a pass over the text before `place`, so a reading makes a bounded number of notes.
    pub fn note(&mut self, place: &str, note: impl std::fmt::Display) {
        let (line, _) = position(self.whole, self.offset(place));
        self.notes.push(format!("line {line}: {note}"));
    }

    /// Notes the lines of words in `text`: the first few, and the number of the others.
    pub fn note_titles(&mut self, text: &str) {
        let mut titles = lines::content(text);
        for title in titles.by_ref().take(5) {
            self.note(title, format!("skipped the title {}", quote(title.trim_ascii())));
        }
        if let Some(next) = titles.next() {
            self.note(next, format!("skipped {} more such lines", 1 + titles.count()));
        }
    }

    pub fn into_notes(self) -> Vec<String> {
        self.notes
    }

    /// A declared number of rows or columns.
    pub fn dimension(&self, token: &str) -> Result<usize> {
        match natural(token) {
            Some(size) if size <= MAX_DIMENSION => Ok(size),
            Some(_) => {
                let cause = format!("is past the limit of {MAX_DIMENSION} rows or columns");
                Err(self.error(token, format!("the size {} {cause}", quote(token))))
            }
            None => Err(self.expected(token, "a number of rows or columns")),
        }
    }

    /// The words of a line that must have just `N`.
    pub fn fields<const N: usize>(&self, line: &'a str, what: &str) -> Result<[&'a str; N]> {
        let (mut words, mut found) = (lines::words(line), [line; N]);
        let missing = || self.expected(end_of(line.trim_ascii_end()), what);
        for field in &mut found {
            *field = words.next().ok_or_else(missing)?;
        }
        words.next().map_or(Ok(found), |word| Err(self.expected(word, &format!("only {what}"))))
    }

    /// The error for `token`, which may be empty, where `wanted` should be.
    pub fn expected(&self, token: &str, wanted: &str) -> Error {
        if self.from(token).trim_ascii().is_empty() {
            self.error(self.end(), format!("{} is cut off: expected {wanted}", self.subject()))
        } else if token.is_empty() {
            self.error(token, format!("expected {wanted}"))
        } else {
            self.error(token, format!("expected {wanted}, but found {}", quote(token)))
        }
    }
}

pub fn error_at(text: &str, offset: usize, cause: impl Into<String>) -> Error {
    let (line, column) = position(text, offset);
    Error::Parse { line, column, cause: cause.into() }
}

fn position(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..offset];
    let start = before.rfind('\n').map_or(0, |newline| newline + 1);
    (1 + before.bytes().filter(|&byte| byte == b'\n').count(), 1 + before[start..].chars().count())
}

/// The place just after `text`.
pub fn end_of(text: &str) -> &str {
    &text[text.len()..]
}

/// The value of a count or an index, saturated. A spreadsheet may have added `.0` to it.
pub fn natural(token: &str) -> Option<usize> {
    let digits = token.strip_prefix('+').unwrap_or(token);
    let digits = digits.strip_suffix(".0").unwrap_or(digits);
    let step = |value: usize, byte: u8| {
        byte.is_ascii_digit().then(|| value.saturating_mul(10).saturating_add((byte - b'0').into()))
    };
    digits.bytes().try_fold(0, step).filter(|_| !digits.is_empty())
}

/// The start of `text` in quotes, with nothing that a terminal would act on.
pub fn quote(text: &str) -> String {
    const SHOWN: usize = 48;
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let start: String = text.chars().take(SHOWN).map(printable).collect();
    format!("`{start}{}`", if text.chars().nth(SHOWN).is_some() { "..." } else { "" })
}

/// "1 entry", "2 entries".
pub fn entries(count: usize) -> String {
    format!("{count} {}", if count == 1 { "entry" } else { "entries" })
}
