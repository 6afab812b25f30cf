//! Entries that come with their positions, gathered into compressed rows.
//!
//! Time and memory are linear in the entries and the rows, but for sorting each row of a file that
//! is out of order. An entry that is given twice is refused, as some programs add the two values
//! and others keep the last.

use super::lines;
use super::number::small;
use super::reader::{Reader, end_of, natural, quote};
use crate::matrix::owned::Matrix;
use crate::matrix::sparse::Sparse;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use rug::Integer;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Symmetry {
    General,
    Symmetric,
    Skew,
}

/// A position is one word, row · 2³² + column: a file declares at most 10⁸ < 2³² of either.
const COLUMN_BITS: u32 = 32;

pub struct Placed<'a> {
    rows: usize,
    cols: usize,
    symmetry: Symmetry,
    positions: Buffer<usize>,
    values: Buffer<Integer>,
    /// Where each entry stands in the text, from the first that is out of order on. No entry
    /// before that one repeats another.
    places: Buffer<&'a str>,
}

impl<'a> Placed<'a> {
    pub fn new(rows: usize, cols: usize) -> Self {
        let (positions, values, places) = Default::default();
        Self { rows, cols, symmetry: Symmetry::General, positions, values, places }
    }

    /// From now on each entry also gives its mirror image. The size was declared at `place`.
    pub fn mirror(&mut self, reader: &Reader, symmetry: Symmetry, place: &str) -> Result<()> {
        let Self { rows, cols, .. } = *self;
        if symmetry != Symmetry::General && rows != cols {
            let cause = format!("a matrix with a symmetry must be square, not {rows} x {cols}");
            return Err(reader.error(place, cause));
        }
        self.symmetry = symmetry;
        Ok(())
    }

    /// Adds an entry whose position, counted from 0, is in range.
    #[inline]
    pub fn add(
        &mut self,
        reader: &mut Reader<'a>,
        (row, col): (usize, usize),
        value: Integer,
        place: &'a str,
    ) -> Result<()> {
        let skew = self.symmetry == Symmetry::Skew;
        if skew && row == col && value != 0 {
            return Err(reader.error(place, "the diagonal of a skew-symmetric matrix must be zero"));
        }
        let mirrored = self.symmetry != Symmetry::General && row != col;
        let image = if mirrored { Some(reader.copy(&value)?) } else { None };
        self.push(reader, row << COLUMN_BITS | col, value, place)?;
        let Some(image) = image else { return Ok(()) };
        self.push(reader, col << COLUMN_BITS | row, if skew { -image } else { image }, place)
    }

    #[inline]
    fn push(&mut self, reader: &Reader, at: usize, value: Integer, place: &'a str) -> Result<()> {
        if !self.places.is_empty() || self.positions.last().is_some_and(|&last| last >= at) {
            self.places.push(place, reader.cx)?;
        }
        self.positions.push(at, reader.cx)?;
        self.values.push(value, reader.cx)
    }

    /// Adds the entry that three words spell, with indices that count from `first`.
    pub fn add_words(
        &mut self,
        reader: &mut Reader<'a>,
        [row, col, value]: [&'a str; 3],
        first: usize,
    ) -> Result<()> {
        let i = index(reader, row, "row", first, self.rows)?;
        let j = index(reader, col, "column", first, self.cols)?;
        let value = reader.entry(value)?;
        self.add(reader, (i, j), value, row)
    }

    /// Adds one entry for each line of `text`: a row and a column that count from 1, and a value,
    /// which is 1 and is not written if `N` is 2. Stops after `most`, or before a line `0 0 0` if
    /// there is no such bound. Gives their number, and the rest of the text.
    pub fn add_lines<const N: usize>(
        &mut self,
        reader: &mut Reader<'a>,
        mut text: &'a str,
        most: Option<usize>,
    ) -> Result<(usize, &'a str)> {
        let likely = most.unwrap_or_else(|| lines::count_line_ends(text)).min(text.len() / 4);
        self.positions.reserve(likely, reader.cx)?;
        self.values.reserve(likely, reader.cx)?;
        let mut count = 0;
        while Some(count) != most && !text.is_empty() {
            let within = |index: i64, size: usize| (1..=size as i64).contains(&index);
            if let Some(([row, col, value], length)) = short_line::<N>(text.as_bytes())
                && within(row, self.rows)
                && within(col, self.cols)
            {
                let value = reader.word(value)?;
                self.add(reader, (row as usize - 1, col as usize - 1), value, text)?;
                (count, text) = (count + 1, &text[length..]);
                continue;
            }
            let (line, rest) = text.split_once('\n').unwrap_or((text, end_of(text)));
            if lines::is_content(line) {
                let what =
                    if N == 2 { "a row and a column" } else { "a row, a column and a value" };
                let words: [_; N] = reader.fields(line, what)?;
                if most.is_none() && words.iter().all(|word| natural(word) == Some(0)) {
                    break;
                }
                self.add_words(reader, [words[0], words[1], words.get(2).unwrap_or(&"1")], 1)?;
                count += 1;
            }
            text = rest;
        }
        Ok((count, text))
    }

    pub fn into_matrix(self, reader: &Reader) -> Result<Matrix> {
        let Self { rows, cols, symmetry, mut positions, mut values, places } = self;
        if rows == 0 || cols == 0 {
            return Matrix::from_entries(rows, cols, Vec::new());
        }
        let unpack = |&at: &usize| (at >> COLUMN_BITS, at & ((1 << COLUMN_BITS) - 1));
        if places.is_empty() {
            let mut starts = reader.cx.zeroed(rows + 1)?;
            for position in &mut positions {
                let (row, col) = unpack(position);
                (starts[row + 1], *position) = (starts[row + 1] + 1, col);
            }
            (0..rows).for_each(|i| starts[i + 1] += starts[i]);
            positions.shrink_to_fit();
            values.shrink_to_fit();
            let [starts, columns] = [starts, positions].map(Buffer::into_vec);
            return Matrix::from_compressed_rows(rows, cols, starts, columns, values.into_vec());
        }
        let all = positions.iter().map(unpack);
        let sorted = Sparse::gather(rows, cols, all.clone(), values.into_iter(), reader.cx)?;
        let repeat = |i| Some((i, sorted.row(i).0.windows(2).find(|pair| pair[0] == pair[1])?[0]));
        if let Some((row, col)) = (0..rows).find_map(repeat) {
            let mut late = all.rev().zip(places.iter().rev());
            let place =
                late.find(|(at, _)| *at == (row, col)).map_or(places[0], |(_, place)| place);
            let how =
                if symmetry == Symmetry::General { "" } else { ", counting its mirror image" };
            let cause = format!("entry ({}, {}) is given twice{how}", row + 1, col + 1);
            return Err(reader.error(place, cause));
        }
        let (starts, columns, values) = sorted.into_arrays();
        Matrix::from_compressed_rows(rows, cols, starts, columns, values)
    }
}

/// The index that `word` spells, counted from 0. The file counts `size` of them from `first`.
pub fn index(reader: &Reader, word: &str, name: &str, first: usize, size: usize) -> Result<usize> {
    let index = natural(word).and_then(|index| index.checked_sub(first));
    index.filter(|&index| index < size).ok_or_else(|| {
        if word.is_empty() {
            return reader.expected(word, &format!("a {name} index"));
        }
        let range = match size {
            0 => format!("there are no {name}s"),
            _ => format!("{name}s count from {first} to {}", first + size - 1),
        };
        reader.error(word, format!("the {name} index {} is out of range: {range}", quote(word)))
    })
}

/// The numbers and the length of a first line that is `N` short integers between blanks, as nearly
/// every line is. A third number that is not written is 1.
#[inline]
fn short_line<const N: usize>(text: &[u8]) -> Option<([i64; 3], usize)> {
    let blanks = |at: usize| text[at..].iter().take_while(|&&b| b == b' ' || b == b'\t').count();
    let (mut numbers, mut at) = ([1; 3], blanks(0));
    for (k, number) in numbers[..N].iter_mut().enumerate() {
        let (value, length) = small(&text[at..])?;
        let gap = blanks(at + length);
        if gap == 0 && k + 1 < N {
            return None;
        }
        (*number, at) = (value, at + length + gap);
    }
    (text.get(at) == Some(&b'\n')).then_some((numbers, at + 1))
}
