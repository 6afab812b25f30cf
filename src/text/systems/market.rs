//! Matrix Market: a banner, a size, then entries by position or column after column.

use crate::matrix::owned::Matrix;
use crate::runtime::error::Result;
use crate::text::lines::{self, words};
use crate::text::placed::{Placed, Symmetry};
use crate::text::reader::{Reader, end_of, natural};

pub fn is_banner(text: &str) -> bool {
    let name = text.trim_start_matches('%').get(..12);
    text.starts_with('%') && name.is_some_and(|name| name.eq_ignore_ascii_case("MatrixMarket"))
}

/// Reads the file whose banner starts `text`.
pub fn read<'a>(reader: &mut Reader<'a>, text: &'a str) -> Result<Matrix> {
    let (banner, body) = text.split_once('\n').unwrap_or((text, end_of(text)));
    if !is_banner(banner) {
        return Err(reader.expected(banner, "`%%MatrixMarket`"));
    }
    let [_, object, layout, field, symmetry] = reader.fields(banner, "the 5 words of a banner")?;
    let choice = |word: &str, names: &[&'static str]| {
        let found = names.iter().copied().find(|name| name.eq_ignore_ascii_case(word));
        found.ok_or_else(|| reader.expected(word, &format!("`{}`", names.join("` or `"))))
    };
    choice(object, &["matrix"])?;
    let array = choice(layout, &["coordinate", "array"])? == "array";
    let known = ["integer", "unsigned-integer", "real", "pattern"];
    let field = choice(field, &known[..4 - usize::from(array)])?;
    // Negating an unsigned entry wraps around, at a width that the file does not give.
    let unsigned = field == "unsigned-integer";
    let known = ["general", "symmetric", "skew-symmetric"];
    let symmetry = match choice(symmetry, &known[..3 - usize::from(unsigned)])? {
        "general" => Symmetry::General,
        "symmetric" => Symmetry::Symmetric,
        _ => Symmetry::Skew,
    };

    let size = lines::content(body).next().unwrap_or(reader.end());
    let body = reader.from(end_of(size));
    let [rows, cols, count] = if array {
        let [rows, cols] = reader.fields(size, "the numbers of rows and columns")?;
        [rows, cols, "0"]
    } else {
        reader.fields(size, "the numbers of rows, columns and entries")?
    };
    let (place, rows, cols) = (rows, reader.dimension(rows)?, reader.dimension(cols)?);
    let mut placed = Placed::new(rows, cols);
    placed.mirror(reader, symmetry, place)?;
    let is_negative = |word: &&str| word.starts_with('-');
    if unsigned && let Some(word) = lines::content(body).flat_map(words).find(is_negative) {
        return Err(reader.expected(word, "an unsigned entry, as the banner says"));
    }
    if array {
        return read_array(reader, body, (rows, cols), symmetry);
    }
    let count = natural(count).ok_or_else(|| reader.expected(count, "a number of entries"))?;
    let (found, rest) = match field {
        "pattern" => placed.add_lines::<2>(reader, body, Some(count))?,
        _ => placed.add_lines::<3>(reader, body, Some(count))?,
    };
    reader.check_count(found, count, lines::content(rest).next())?;
    placed.into_matrix(reader)
}

/// Column after column; with a symmetry, the lower triangle alone.
fn read_array<'a>(
    reader: &mut Reader<'a>,
    body: &'a str,
    (rows, cols): (usize, usize),
    symmetry: Symmetry,
) -> Result<Matrix> {
    let words = lines::content(body).flat_map(words);
    if symmetry == Symmetry::General {
        reader.push_all(words, rows * cols)?;
        return reader.take_columns(rows, cols);
    }
    let skew = usize::from(symmetry == Symmetry::Skew);
    let count = rows * (rows + 1) / 2 - skew * rows;
    reader.push_all(words, count)?;
    let (values, mut grid) = (reader.take_entries(), reader.cx.zeros(rows, cols)?);
    let positions = (0..cols).flat_map(|col| (col + skew..rows).map(move |row| (row, col)));
    for (value, (row, col)) in values.into_iter().zip(positions) {
        let image = reader.copy(&value)?;
        grid[(col, row)] = if skew == 1 { -image } else { image };
        grid[(row, col)] = value;
    }
    Ok(Matrix::new(grid))
}
