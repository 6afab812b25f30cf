//! From the words of a text to integers, and from those to a dense matrix, within the memory limit.

use super::format::Format;
use super::hints::Flag;
use super::lines::{Cells, Separator};
use super::number::{self, Decimal, MAX_EXPONENT};
use super::reader::{Entries, Marks, Reader, quote};
use crate::matrix::grid::Grid;
use crate::matrix::owned::Matrix;
use crate::matrix::{gmp, view::MatrixView};
use crate::runtime::error::Result;
use crate::runtime::memory::{Buffer, limb_bytes};
use rug::Integer;

/// Bytes for each digit that converting a long number may hold at once: two copies of the digits,
/// and GMP's table of powers, products and result.
const SCRATCH_PER_DIGIT: u64 = 8;
/// Limbs are claimed this many bytes ahead, so that most entries touch no shared count.
const LIMBS_AHEAD: u64 = 4096;
/// The caller can cancel once in this many short entries.
const POLL_EVERY: usize = 4096;

impl<'a> Reader<'a> {
    #[inline]
    fn claim_limbs(&mut self, bytes: u64) -> Result<()> {
        let Entries { limbs, unused, .. } = &mut self.entries;
        if *unused < bytes {
            limbs.resize(limbs.bytes().saturating_add(bytes + LIMBS_AHEAD), self.cx)?;
            *unused += bytes + LIMBS_AHEAD;
        }
        *unused -= bytes;
        Ok(())
    }

    /// The value of `token`, a slice of the text.
    #[inline]
    pub fn entry(&mut self, token: &str) -> Result<Integer> {
        self.entry_at(token, token)
    }

    #[inline]
    fn entry_at(&mut self, token: &str, place: &str) -> Result<Integer> {
        match number::small(token.as_bytes()) {
            Some((value, length)) if length == token.len() => self.word(value),
            _ if token.is_empty() => Err(self.expected(place, "an entry")),
            // GAP and Maple break a long number with backslashes.
            _ if token.contains("\\\n") => {
                let _joined = self.cx.claim(2 * token.len() as u64)?;
                self.decimal(&token.replace("\\\n", ""), place)
            }
            _ => self.decimal(token, place),
        }
    }

    #[inline]
    pub fn word(&mut self, value: i64) -> Result<Integer> {
        self.entries.words += 1;
        if self.entries.words.is_multiple_of(POLL_EVERY) {
            self.cx.poll()?;
        }
        if value == 0 {
            return Ok(Integer::new());
        }
        self.claim_limbs(limb_bytes(1)).map(|()| Integer::from(value))
    }

    fn decimal(&mut self, token: &str, place: &str) -> Result<Integer> {
        let refusal = |cause: &str| self.error(place, format!("{} {cause}", quote(token)));
        let Some(decimal) = Decimal::parse(token, self.separator.is_some()) else {
            if token.contains(' ') {
                self.hint(Some("if spaces separate entries"), Flag::From(Format::Rows));
            }
            return Err(refusal(number::fault(token)));
        };
        if decimal.exponent.abs() > MAX_EXPONENT {
            return Err(refusal(&format!("has an exponent past the limit of {MAX_EXPONENT}")));
        }
        if !decimal.is_whole() {
            return Err(refusal(if decimal.could_be_grouped() {
                "is a fraction, or has a thousands separator; write whole numbers with none"
            } else {
                "is a fraction, but every entry must be an integer"
            }));
        }
        let length = decimal.length() as u64;
        let _scratch = self.cx.claim(length * SCRATCH_PER_DIGIT)?;
        if !self.options.exact && decimal.may_be_rounded() {
            self.hint(Some("to take it as it stands"), Flag::Exact);
            return Err(refusal("may be rounded, so export all its digits as an integer"));
        }
        if decimal.has_fraction() {
            let (place, is_grouped) = (Some(self.span(place, place)), decimal.could_be_grouped());
            let marks = &mut self.entries.marks;
            marks.count += 1;
            marks.is_decimal |= !is_grouped;
            marks.grouped = marks.grouped.or(place.filter(|_| is_grouped));
            marks.comma = marks.comma.or(place.filter(|_| decimal.comma));
        }
        self.cx.poll()?;
        self.claim_limbs(limb_bytes(4 * length))?;
        Ok(decimal.value())
    }

    /// Refuses a table in which a decimal mark may be something else.
    pub fn check_marks(&self, table: &Matrix) -> Result<()> {
        let Marks { count, grouped, is_decimal, comma } = self.entries.marks;
        // A program that writes three decimals gives them to every entry. Spreadsheets, which also
        // group thousands, separate by tabs or semicolons.
        let is_fixed = count == table.rows() * table.cols()
            && comma.is_none()
            && matches!(self.separator, Some(Separator::Space | Separator::Comma));
        let is_list = table.rows() == 1 || table.cols() == 1;
        let (token, cause) = match (grouped, comma) {
            _ if self.options.exact => return Ok(()),
            (Some(token), _) if !is_decimal && !is_fixed => {
                (token, "may have a thousands separator")
            }
            (_, Some(token)) if is_list => (token, "may be two entries"),
            _ => return Ok(()),
        };
        self.hint(Some("if that is a decimal mark"), Flag::Exact);
        Err(self.error(token, format!("{} {cause}", quote(token))))
    }

    pub fn copy(&mut self, value: &Integer) -> Result<Integer> {
        self.claim_limbs(limb_bytes(gmp::bits(value) as u64)).map(|()| gmp::copy(value))
    }

    /// Appends the entry that `token`, a slice of the text, spells.
    #[inline]
    pub fn push(&mut self, token: &str) -> Result<()> {
        self.push_at(token, token)
    }

    #[inline]
    pub fn push_at(&mut self, token: &str, place: &str) -> Result<()> {
        let value = self.entry_at(token, place)?;
        self.entries.values.push(value, self.cx)
    }

    /// Appends an entry of a display, where a dot is a zero.
    pub fn push_shown(&mut self, token: &str) -> Result<()> {
        self.push_at(if [".", "\u{22c5}", "\u{b7}"].contains(&token) { "0" } else { token }, token)
    }

    /// Appends cells while they are short integers, `most` at most, and says how many. This is
    /// `push` on each, in one pass over the text.
    pub fn push_run(&mut self, cells: &mut Cells, most: usize) -> Result<usize> {
        let mut count = 0;
        while count < most
            && let Some(value) = cells.next_small()
        {
            let value = self.word(value)?;
            self.entries.values.push(value, self.cx)?;
            count += 1;
        }
        Ok(count)
    }

    /// Appends all `words`, of which the file has declared `count`.
    pub fn push_all(
        &mut self,
        mut words: impl Iterator<Item = &'a str>,
        count: usize,
    ) -> Result<()> {
        self.reserve(count.min(self.text.len() / 2))?;
        words.by_ref().take(count).try_for_each(|word| self.push(word))?;
        self.check_count(self.count(), count, words.next())
    }

    /// Appends `first`, `first + step` and so on, as long as they do not pass `last`.
    pub fn push_range(&mut self, mut first: Integer, last: &Integer, step: &Integer) -> Result<()> {
        let distance = Integer::from(last - &first);
        if *step == 0 || distance != 0 && distance.cmp0() != step.cmp0() {
            return Ok(());
        }
        let count = (distance / step + 1_u8).to_usize().unwrap_or(usize::MAX);
        self.reserve(count)?;
        for _ in 0..count {
            self.cx.poll()?;
            let value = self.copy(&first)?;
            self.entries.values.push_reserved(value);
            first += step;
        }
        Ok(())
    }

    pub fn reserve(&mut self, count: usize) -> Result<()> {
        self.entries.values.reserve(count, self.cx)
    }

    /// The number of entries so far.
    pub fn count(&self) -> usize {
        self.entries.values.len()
    }

    pub fn take_entries(&mut self) -> Buffer<Integer> {
        self.entries.values.shrink_to_fit();
        std::mem::take(&mut self.entries.values)
    }

    /// The entries so far, which must fill the shape row after row.
    pub fn take_matrix(&mut self, rows: usize, cols: usize) -> Result<Matrix> {
        MatrixView::new(&self.entries.values, rows, cols)?;
        Ok(Matrix::new(Grid::new(rows, cols, self.take_entries())))
    }

    /// The same, column after column.
    pub fn take_columns(&mut self, rows: usize, cols: usize) -> Result<Matrix> {
        let transpose = self.take_matrix(cols, rows)?;
        self.transposed(transpose)
    }

    pub fn transposed(&self, matrix: Matrix) -> Result<Matrix> {
        matrix.into_stored().transpose(self.cx).map(Matrix::new)
    }
}
