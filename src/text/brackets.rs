//! Entries in brackets: `[[1, 2], [3, 4]]`, `[1, 2; 3, 4]`, the same with line breaks for
//! semicolons, and `[1 2]` on top of `[3 4]`.

use super::format::Format;
use super::hints::Flag;
use super::lines::unquote;
use super::reader::Reader;
use super::scanner::Scanner;
use crate::runtime::error::Result;

/// What was found. The entries go to the reader.
#[derive(Default)]
pub struct Brackets {
    pub rows: usize,
    pub cols: usize,
    /// Whether it was one list of entries with nothing to end a row.
    pub flat: bool,
    /// Whether it was a list of lists.
    pub nested: bool,
    /// Whether a zero row may be written `[0]`, as Maple allows.
    fills: bool,
    /// Whether commas separate entries. A text that mixes them with spaces has lost or gained one.
    commas: Option<bool>,
    /// The line breaks that ended a row, those after a comma, and those after MATLAB's `...`.
    breaks: usize,
    wraps: usize,
    continuations: usize,
}

fn closer(scanner: Scanner) -> Option<u8> {
    match scanner.peek()? {
        b'[' => Some(b']'),
        b'{' => Some(b'}'),
        _ => None,
    }
}

fn open<'a>(reader: &Reader<'a>, scanner: &mut Scanner<'a>) -> Result<u8> {
    let close = closer(*scanner).ok_or_else(|| scanner.expected(reader, "a row in brackets"))?;
    scanner.advance(reader, 1)?;
    Ok(close)
}

impl Brackets {
    pub fn filling(fills: bool) -> Self {
        Self { fills, ..Self::default() }
    }

    pub fn read<'a>(mut self, reader: &mut Reader<'a>, at: &mut Scanner<'a>) -> Result<Self> {
        let start = at.rest;
        let mut close = open(reader, at)?;
        if closer(*at).is_some() {
            while !at.eat(reader, close)? {
                if closer(*at).is_none() {
                    return Err(at.expected(reader, &format!("a row or `{}`", close as char)));
                }
                let inner = open(reader, at)?;
                self.row(reader, at, true)?;
                at.expect(reader, inner)?;
                at.eat(reader, b',')?;
            }
            return Ok(Self { nested: true, ..self });
        }
        self.flat = true;
        while self.row(reader, at, false)? || at.eat(reader, b';')? {
            self.flat = false;
            // Julia ends a matrix of one column with two semicolons.
            if at.rest.starts_with(";]") {
                at.advance(reader, 1)?;
            }
            if at.peek() == Some(close) {
                break;
            }
        }
        at.expect(reader, close)?;
        while self.flat && closer(*at).is_some() {
            close = open(reader, at)?;
            self.row(reader, at, true)?;
            at.expect(reader, close)?;
        }
        self.flat &= self.rows == 1;
        if (self.rows, self.cols) == (1, 0) {
            self.rows = 0;
        }
        self.doubt_breaks(reader, start).map(|()| self)
    }

    /// Refuses line breaks that other systems would take otherwise.
    fn doubt_breaks(&self, reader: &Reader, start: &str) -> Result<()> {
        if self.breaks > 0 && self.wraps > 0 {
            return Err(
                reader.error(start, "some lines of these entries end in a comma, and some not")
            );
        }
        // NumPy shows three entries at each end of a long vector, which it wraps before column 76.
        if self.flat && self.cols == 6 && self.continuations > 0 {
            return Err(reader.error(start, "`...` may stand for entries that were left out"));
        }
        let line = start.split('\n').next().unwrap_or(start);
        // NumPy pads the entries of a vector to one width, and wraps it before column 75.
        let is_full = line.len() < 75 && line.len() + line.len() / self.cols.max(1) >= 74;
        let may_be_list = self.breaks > 0 && self.breaks + 1 == self.rows && is_full;
        // MATLAB ends a row at a line break, even after a comma. It has no call around its brackets.
        let first = line.matches(',').count();
        let may_be_rows = self.wraps > 0 && first > 1 && first * (self.wraps + 1) == self.cols;
        let is_doubtful = match self.commas {
            Some(true) => may_be_rows && self.flat && !reader.before(start).contains('('),
            _ => may_be_list,
        };
        if is_doubtful && reader.options.format.is_none() {
            let flag = |are_rows| Flag::From(if are_rows { Format::Nemo } else { Format::Numpy });
            return Err(reader.doubt(start, "these lines may be one list, or a row each", flag));
        }
        Ok(())
    }

    /// Reads entries up to a closing bracket or a semicolon, or, unless the row has brackets of its
    /// `own`, up to a line break with no comma. Says whether it was that.
    fn row<'a>(
        &mut self,
        reader: &mut Reader<'a>,
        at: &mut Scanner<'a>,
        own: bool,
    ) -> Result<bool> {
        let ends = |at: &Scanner| matches!(at.peek(), Some(b']' | b'}' | b';'));
        let (start, mut count, mut surplus, mut broken) = (at.rest, 0, None, None);
        while !ends(at) {
            if count == self.cols {
                surplus = Some(at.rest);
            }
            let last = entry(reader, at)?;
            count += 1;
            let comma = at.eat(reader, b',')?;
            if ends(at) || at.peek().is_none() {
                continue;
            }
            let gap = &reader.from(last)[last.len()..];
            if !own && at.rest.starts_with("...\n") {
                at.advance(reader, 3)?;
                self.continuations += 1;
            } else if !own && has_break(&gap[..gap.len() - at.rest.len()]) {
                let format = reader.options.format;
                if format == Some(Format::Nemo) || !comma && format != Some(Format::Numpy) {
                    self.breaks += 1;
                    broken = Some(gap);
                    break;
                }
                self.wraps += 1;
            }
            if *self.commas.get_or_insert(comma) != comma {
                let place = at.rest;
                entry(reader, at)?;
                return Err(reader.error(place, "commas separate some entries, and spaces others"));
            }
        }
        self.rows += 1;
        if self.rows > 1 && count != self.cols {
            if !(self.fills && own && count < self.cols && start.starts_with("0]")) {
                let place = surplus.or(broken).unwrap_or(at.rest);
                return Err(reader.ragged(place, self.rows, count, self.cols));
            }
            (count..self.cols).try_for_each(|_| reader.push_at("0", start))?;
            return Ok(false);
        }
        self.cols = count;
        Ok(broken.is_some())
    }
}

/// Whether `gap` has a line break that no backslash undoes.
#[inline]
fn has_break(gap: &str) -> bool {
    gap.bytes().enumerate().any(|(i, byte)| byte == b'\n' && !gap[..i].ends_with('\\'))
}

/// Reads an entry, and gives the last of its text.
#[inline]
fn entry<'a>(reader: &mut Reader<'a>, scanner: &mut Scanner<'a>) -> Result<&'a str> {
    let mut word = scanner.take_word(reader)?;
    // NumPy 2 prints a scalar as `np.int64(5)`.
    if word.starts_with("np.") && scanner.eat(reader, b'(')? {
        if !["np.int", "np.uint", "np.float64"].iter().any(|name| word.starts_with(name)) {
            return Err(reader.expected(word, "an entry"));
        }
        word = scanner.take_word(reader)?;
        scanner.expect(reader, b')')?;
    }
    if word.is_empty() {
        return Err(match closer(*scanner) {
            Some(_) => reader.error(word, "brackets are nested too deep: a matrix has two levels"),
            None => scanner.expected(reader, "an entry or a closing bracket"),
        });
    }
    reader.push_at(unquote(word), word).map(|()| word)
}
