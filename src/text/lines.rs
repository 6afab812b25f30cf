//! Lines and cells, as slices of the text, for every format that is not bracketed.

use super::number::{self, Decimal};

/// The lines of `text` that are neither blank nor comments.
pub fn content(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split('\n').filter(|line| is_content(line))
}

pub fn is_content(line: &str) -> bool {
    let visible = line.trim_ascii_start();
    !is_comment(visible) && !visible.bytes().all(|byte| b",;\" \t\x0c".contains(&byte))
}

/// In a loop that vectorises: sums over 128 bytes fit in a byte.
pub fn count_line_ends(text: &str) -> usize {
    let count = |bytes: &[u8]| bytes.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>();
    text.as_bytes().chunks(128).map(|bytes| usize::from(count(bytes))).sum()
}

fn is_comment(line: &str) -> bool {
    match line.as_bytes() {
        // A spreadsheet's `#N/A` and `####` are cells, and so is a column label `#`.
        [b'#', ..] => {
            let cell = line.split([',', ';', '\t', ' ']).next().unwrap_or(line);
            let delimited = line[cell.len()..].starts_with([',', ';']);
            !(number::is_missing(cell) || delimited && cell.bytes().all(|byte| byte == b'#'))
        }
        [b'%', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..] => true,
        _ => false,
    }
}

/// What separates the cells of a line.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum Separator {
    /// Any run of white space, so that no cell is empty.
    Space = b' ',
    Tab = b'\t',
    Comma = b',',
    Semicolon = b';',
}

impl Separator {
    /// Semicolons and tabs come before commas, which may be decimal marks between them.
    pub fn of(line: &str) -> Self {
        let bare = || line.trim_ascii().split('"').step_by(2);
        let has = |mark: char| bare().any(|part| part.contains(mark));
        if has(';') {
            Self::Semicolon
        } else if has('\t') && !line.contains(",\t") && !bare().any(spaces_separate_numbers) {
            Self::Tab
        } else if has(',') {
            Self::Comma
        } else {
            Self::Space
        }
    }

    /// The cells of `line`, trimmed, with their quotes.
    pub fn cells(self, line: &str) -> Cells<'_> {
        Cells { rest: Some(line), separator: self }
    }

    /// The cells that hold something, without their quotes.
    pub fn filled(self, line: &str) -> impl Iterator<Item = &str> + Clone {
        self.cells(line).map(unquote).filter(|cell| !cell.is_empty())
    }

    /// Whether `line` holds numbers and nothing else.
    pub fn is_numeric(self, line: &str) -> bool {
        let mut cells = self.filled(line).peekable();
        cells.peek().is_some() && cells.all(|cell| Decimal::parse(cell, true).is_some())
    }
}

/// Whether a space stands between two numbers, other than before a group of thousands.
fn spaces_separate_numbers(text: &str) -> bool {
    text.split('\t').any(|cell| {
        let mut words = cell.split_ascii_whitespace();
        words.next().is_some_and(|word| Decimal::parse(word, false).is_some())
            && words.any(|word| word.bytes().take_while(u8::is_ascii_digit).count() != 3)
    })
}

/// The words of a line, up to a `#` comment.
pub fn words(line: &str) -> Cells<'_> {
    Separator::Space.cells(line)
}

/// `words(line).count()`, in a loop that vectorises where no quote or comment interferes.
pub fn count_words(line: &str) -> usize {
    if line.contains('"') || line.contains('#') {
        return words(line).count();
    }
    let Some((&first, tail)) = line.as_bytes().split_first() else { return 0 };
    let blank = |byte: u8| (byte == b' ') | (byte == b'\t') | (byte == b'\x0c');
    // Sums over 128 bytes fit in a byte.
    let starts = |(before, bytes): (&[u8], &[u8])| {
        let marks = before.iter().zip(bytes).map(|(&a, &b)| u8::from(blank(a) & !blank(b)));
        usize::from(marks.sum::<u8>())
    };
    let later: usize = line.as_bytes().chunks(128).zip(tail.chunks(128)).map(starts).sum();
    usize::from(!blank(first)) + later
}

#[derive(Clone)]
pub struct Cells<'a> {
    rest: Option<&'a str>,
    separator: Separator,
}

impl Cells<'_> {
    /// Takes the next cell if it is a short integer with nothing but spaces in front.
    #[inline]
    pub fn next_small(&mut self) -> Option<i64> {
        let rest = self.rest?;
        let start = rest.bytes().position(|byte| byte != b' ')?;
        let (value, length) = number::small(&rest.as_bytes()[start..])?;
        self.rest = match rest.as_bytes().get(start + length) {
            None => None,
            Some(&byte) if byte == self.separator as u8 => Some(&rest[start + length + 1..]),
            Some(_) => return None,
        };
        Some(value)
    }
}

impl<'a> Iterator for Cells<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        let rest = self.rest.take()?;
        if self.separator == Separator::Space {
            let rest = rest.trim_ascii_start();
            if rest.is_empty() || rest.starts_with('#') && is_comment(rest) {
                return None;
            }
            let (cell, rest) = rest.split_at(cell_end(rest, |byte| byte.is_ascii_whitespace()));
            self.rest = Some(rest);
            return Some(cell);
        }
        let end = cell_end(rest, |byte| byte == self.separator as u8);
        self.rest = rest.get(end + 1..);
        Some(rest[..end].trim_ascii())
    }
}

/// Where the first byte that `separates` stands outside quotes, or the end.
#[inline]
fn cell_end(text: &str, separates: impl Fn(u8) -> bool) -> usize {
    let mut quoted = false;
    let ends = |byte| {
        quoted ^= byte == b'"';
        !quoted && separates(byte)
    };
    text.bytes().position(ends).unwrap_or(text.len())
}

/// `cell` without a pair of quotes around it.
#[inline]
pub fn unquote(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'"', .., b'"'] | [b'\'', .., b'\''] => cell[1..cell.len() - 1].trim_ascii(),
        _ => cell,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ways_to_count_words_agree() {
        for piece in ["1 ", " 1", "12\t\x0c", "-123  ", "\"a b\" ", "1 # "] {
            let text = piece.repeat(200);
            for end in 0..text.len() {
                assert_eq!(count_words(&text[..end]), words(&text[..end]).count());
            }
        }
    }
}
