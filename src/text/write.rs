//! The writers. Each gives text that the system it is named after takes as input.
//!
//! They walk the nonzero entries, and hold no more than a buffer, whatever the storage.

use super::format::Format;
use crate::matrix::gmp;
use crate::matrix::view::MatrixView;
use crate::runtime::error::Result;
use rug::Integer;
use std::io::{self, BufWriter, Write};

/// The most zeros that are written in one piece.
const RUN: usize = 512;

/// Writes `matrix` to `out`, through a buffer, and flushes. A newline ends every line.
///
/// A matrix with no entries keeps its shape, except that the formats of fplll, NTL, GAP,
/// Mathematica and JSON write 0 × n as 0 × 0, and tables write nothing.
pub fn write(matrix: MatrixView<'_>, format: Format, out: impl Write) -> Result<()> {
    let matrix = if format == Format::MatrixMarketArray { matrix.transposed() } else { matrix };
    let in_order = !matrix.is_sparse() || matrix.nonzeros().is_sorted_by_key(|(i, j, _)| (i, j));
    let sorted = if in_order { None } else { Some(matrix.to_sparse()?) };
    let mut out = BufWriter::with_capacity(1 << 16, out);
    write_in_order(sorted.as_ref().map_or(matrix, |sorted| sorted.view()), format, &mut out)?;
    Ok(out.flush()?)
}

/// For a Matrix Market array, `a` is the transpose.
fn write_in_order(a: MatrixView<'_>, format: Format, out: &mut impl Write) -> io::Result<()> {
    let (rows, cols) = (a.rows(), a.cols());
    let empty = rows == 0 || cols == 0;
    // What stands before the rows, between entries, between rows and after the rows.
    let marks = match format {
        Format::Plain => {
            // Two spaces tell a size line that could be a row, as they do in FLINT's output.
            writeln!(out, "{rows} {cols}{}", if cols == 2 || empty { "  " } else { "" })?;
            ["", " ", "\n", if rows == 0 { "" } else { "\n" }]
        }
        Format::Rows | Format::Csv | Format::Tsv if empty => return Ok(()),
        // A tab at its end tells a single row that could start with a size.
        Format::Rows if rows == 1 && starts_with_size(a) => ["", " ", "", "\t\n"],
        Format::Rows => ["", " ", "\n", "\n"],
        Format::Csv => ["", ",", "\n", "\n"],
        Format::Tsv => ["", "\t", "\n", "\n"],
        Format::MatrixMarket => {
            writeln!(out, "%%MatrixMarket matrix coordinate integer general")?;
            writeln!(out, "{rows} {cols} {}", a.nonzeros().count())?;
            return triples(a, ["", " ", " ", "\n", ""], out);
        }
        Format::MatrixMarketArray => {
            writeln!(out, "%%MatrixMarket matrix array integer general\n{cols} {rows}")?;
            if empty {
                return Ok(());
            }
            ["", "\n", "\n", "\n"]
        }
        Format::Sms => {
            writeln!(out, "{rows} {cols} M")?;
            triples(a, ["", " ", " ", "\n", ""], out)?;
            return writeln!(out, "0 0 0");
        }
        Format::SparseRows => return sparse_rows(a, out),
        Format::Pari if empty => return writeln!(out, "matrix({rows}, {cols})"),
        Format::Sage if empty => return writeln!(out, "matrix(ZZ, {rows}, {cols})"),
        Format::Numpy if empty => return writeln!(out, "np.zeros(({rows}, {cols}), dtype=int)"),
        Format::Nemo if empty => return writeln!(out, "zero_matrix(ZZ, {rows}, {cols})"),
        Format::Macaulay2 if empty => return writeln!(out, "map(ZZ^{rows}, ZZ^{cols}, 0)"),
        Format::Maple if empty || a.is_sparse() => {
            write!(out, "Matrix({rows}, {cols}, {{")?;
            triples(a, ["\n(", ", ", ") = ", "", ","], out)?;
            return writeln!(out, "}}, storage = sparse)");
        }
        Format::Mathematica if rows == 0 => return writeln!(out, "{{}}"),
        _ if rows == 0 => return writeln!(out, "[]"),
        Format::Fplll => ["[[", " ", "]\n[", "]]\n"],
        Format::Ntl => ["[[", " ", "]\n[", "]\n]\n"],
        // Without `Mat`, one row is a vector. A line break would end gp's input.
        Format::Pari if rows == 1 => ["Mat([", ", ", "", "])\n"],
        Format::Pari => ["[", ", ", "; ", "]\n"],
        Format::Gap => ["[ [ ", ", ", " ],\n  [ ", " ] ]\n"],
        Format::Sage => ["matrix(ZZ, [[", ", ", "],\n            [", "]])\n"],
        Format::Mathematica => ["{{", ", ", "},\n {", "}}\n"],
        Format::Json => ["[[", ", ", "],\n [", "]]\n"],
        // Left to itself, NumPy makes doubles of a list that holds both 2⁶³ and −1.
        Format::Numpy => {
            let words = a.nonzeros().all(|(_, _, entry)| entry.to_i64().is_some());
            let close = if words { "]])\n" } else { "]], dtype=object)\n" };
            ["np.array([[", ", ", "],\n          [", close]
        }
        Format::Maple => ["Matrix([[", ", ", "],\n        [", "]])\n"],
        Format::Macaulay2 => ["matrix {{", ", ", "},\n        {", "}}\n"],
        // To Julia, `ZZ[5]` is an index.
        Format::Nemo if (rows, cols) == (1, 1) => ["matrix(ZZ, 1, 1, [", "", "", "])\n"],
        Format::Nemo => ["ZZ[", " ", ";\n   ", "]\n"],
    };
    all_entries(a, marks, out)
}

/// Whether the first two entries of the only row multiply to the number of the others.
fn starts_with_size(row: MatrixView<'_>) -> bool {
    let entry = |j| row.entry(0, j).to_usize();
    row.cols() >= 2 && entry(0).and_then(|rows| rows.checked_mul(entry(1)?)) == Some(row.cols() - 2)
}

fn all_entries(a: MatrixView<'_>, marks: [&str; 4], out: &mut impl Write) -> io::Result<()> {
    let [open, comma, between, close] = marks;
    let zeros = format!("{comma}0").repeat(a.cols().min(RUN));
    for i in 0..a.rows() {
        out.write_all(if i == 0 { open } else { between }.as_bytes())?;
        // Each entry has a comma in front, but for the first.
        let skipped = |col: usize| if col == 0 { comma.len() } else { 0 };
        let fill = |out: &mut _, from: usize, to: usize| {
            (from..to).step_by(RUN).try_for_each(|col| {
                let end = RUN.min(to - col) * (comma.len() + 1);
                Write::write_all(out, &zeros.as_bytes()[skipped(col)..end])
            })
        };
        let mut next = 0;
        a.row_nonzeros(i).try_for_each(|(j, entry)| {
            if j > next {
                fill(out, next, j)?;
            }
            next = j + 1;
            integer(&comma[skipped(j)..], entry, out)
        })?;
        fill(out, next, a.cols())?;
    }
    out.write_all(close.as_bytes())
}

/// The marks stand before the row, the column and the value, after the value, and between triples.
fn triples(a: MatrixView<'_>, marks: [&str; 5], out: &mut impl Write) -> io::Result<()> {
    let [row, col, value, after, between] = marks;
    a.nonzeros().enumerate().try_for_each(|(k, (i, j, entry))| {
        out.write_all(if k == 0 { "" } else { between }.as_bytes())?;
        word(row, false, i as u64 + 1, out)?;
        word(col, false, j as u64 + 1, out)?;
        integer(value, entry, out)?;
        out.write_all(after.as_bytes())
    })
}

fn sparse_rows(a: MatrixView<'_>, out: &mut impl Write) -> io::Result<()> {
    write!(out, "{} {} S", a.rows(), a.cols())?;
    for i in 0..a.rows() {
        word("\n", false, a.row_nonzeros(i).count() as u64, out)?;
        for (j, entry) in a.row_nonzeros(i) {
            word(" ", false, j as u64, out)?;
            integer(" ", entry, out)?;
        }
    }
    writeln!(out)
}

#[inline]
fn integer(before: &str, value: &Integer, out: &mut impl Write) -> io::Result<()> {
    match *gmp::limbs(value) {
        [limb] => word(before, value.cmp0().is_lt(), limb, out),
        _ => write!(out, "{before}{value}"),
    }
}

/// Nearly every entry is a word, and `write!` takes three times as long for one.
#[inline]
fn word(before: &str, negative: bool, mut value: u64, out: &mut impl Write) -> io::Result<()> {
    // A word has at most 20 digits.
    let (mut text, mut start) = ([b'-'; 21], 21);
    while start == 21 || value > 0 {
        start -= 1;
        (text[start], value) = (b'0' + (value % 10) as u8, value / 10);
    }
    out.write_all(before.as_bytes())?;
    out.write_all(&text[start - usize::from(negative)..])
}
