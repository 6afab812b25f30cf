//! A matrix as a programming language writes it: what stands around the brackets.
//!
//! Only what leaves the entries as they are is accepted, so that `2*[[1]]`, `transpose(...)` and
//! `matrix(GF(5), ...)` are refused, never passed over.

use super::assignments::member;
use super::brackets::Brackets;
use super::placed::Placed;
use super::reader::{Reader, quote};
use super::scanner::Scanner;
use super::systems::{maple, r_literal};
use crate::matrix::owned::Matrix;
use crate::runtime::error::Result;

/// The most calls that may stand around the brackets.
const MAX_NESTING: usize = 32;
/// The most bytes of a line that a prompt and an assignment may take.
const MAX_PREFIX: usize = 200;

/// Functions that give the matrix which they are given.
const CONSTRUCTORS: &str = "Mat matrix Matrix ImmutableMatrix MutableDenseMatrix fmpz_mat array \
                            asarray zeros zero_matrix int64 sym sparse";
/// Those of them that give zeros for a size alone.
const ZEROS: &str = "matrix Matrix zeros zero_matrix";
/// Words that stand right before a bracket: Julia's types and Nemo's rings, and Macaulay2's.
const PREFIXES: [(&str, char); 2] =
    [("ZZ QQ Int Int32 Int64 Int128 BigInt ZZRingElem", '['), ("matrix mutableMatrix", '{')];
const RINGS: [&str; 4] = ["ZZ", "QQ", "Integers", "IntegerRing"];

/// Where a literal starts on the first line of `text`, after any prompt and assignment.
pub fn find(text: &str) -> Option<&str> {
    let line = text.bytes().take(MAX_PREFIX).take_while(|&byte| byte != b'\n');
    let ends_mark = |&(i, byte): &(usize, u8)| {
        b"=:>?".contains(&byte) || byte == b'-' && text[..i].ends_with('<')
    };
    let starts = line.enumerate().filter(ends_mark).map(|(i, _)| &text[i + 1..]);
    let starts = text.strip_prefix("return ").into_iter().chain([text]).chain(starts);
    starts.map(str::trim_ascii_start).find(|start| opens(start))
}

/// Titles and labels have brackets too, but with words in them.
fn opens(text: &str) -> bool {
    let text = after_prefix(text).unwrap_or(text);
    if let Some(inside) = text.strip_prefix(['[', '{']).map(str::trim_ascii_start) {
        return !inside.starts_with(char::is_alphabetic) || inside.starts_with("np.");
    }
    let (name, after) = name_and_rest(text);
    after.strip_prefix('(').is_some_and(|inside| {
        let first = inside.trim_ascii_start();
        // A title may have one of the plain words in it.
        let constructs = is_among(CONSTRUCTORS, name) && !is_among("int64 sym sparse", name);
        constructs || first.starts_with(['[', '{']) || is_map(text) || r_literal::starts(text)
    })
}

fn name_and_rest(text: &str) -> (&str, &str) {
    let after = text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "._".contains(c));
    text.split_at(text.len() - after.len())
}

/// The name may have a module in front.
fn is_among(names: &str, name: &str) -> bool {
    let name = name.rsplit('.').next().unwrap_or(name);
    names.split(' ').any(|known| known == name)
}

/// The text from the bracket on, if one of the prefixes starts it.
fn after_prefix(text: &str) -> Option<&str> {
    let (name, rest) = name_and_rest(text);
    let rest = rest.trim_start_matches(' ');
    let fits = |&(names, bracket)| rest.starts_with::<char>(bracket) && is_among(names, name);
    PREFIXES.iter().any(fits).then_some(rest)
}

/// Macaulay2's `map(ZZ^2, ZZ^3, …)`.
fn is_map(text: &str) -> bool {
    text.strip_prefix("map(").is_some_and(|inside| inside.trim_ascii_start().starts_with("ZZ^"))
}

/// Reads the literal that starts `text`, which must hold nothing else.
pub fn read<'a>(reader: &mut Reader<'a>, text: &'a str) -> Result<Matrix> {
    let mut scanner = Scanner::new(reader, text)?;
    let mut inside = scanner;
    // JSON's form of an assignment: an object with one member.
    let member = if inside.eat(reader, b'{')? { member(inside.rest) } else { None };
    if let Some((_, rest)) = member {
        scanner = Scanner::new(reader, rest)?;
    }
    let (matrix, _) = value(reader, &mut scanner, 0, false)?;
    if member.is_some() {
        scanner.expect(reader, b'}')?;
    }
    scanner.finish(reader).map(|()| matrix)
}

/// A matrix, and whether it was one list of entries. It may be `maple`'s.
fn value<'a>(
    reader: &mut Reader<'a>,
    at: &mut Scanner<'a>,
    depth: usize,
    maple: bool,
) -> Result<(Matrix, bool)> {
    let start = at.rest;
    at.rest = after_prefix(start).unwrap_or(start);
    let (matrix, found) = if matches!(at.peek(), Some(b'[' | b'{')) {
        let found = Brackets::filling(maple).read(reader, at)?;
        (reader.take_matrix(found.rows, found.cols)?, found)
    } else if r_literal::starts(start) {
        (r_literal::read(reader, at)?, Brackets::default())
    } else {
        (call(reader, at, depth)?, Brackets::default())
    };
    // PARI's transpose. It turns a list of rows into a column of those same rows.
    if at.eat(reader, b'~')? && !found.nested {
        return Ok((reader.transposed(matrix)?, false));
    }
    Ok((matrix, found.flat))
}

/// A constructor with, in this order and each optional: a ring, a size, entries, keywords.
fn call<'a>(reader: &mut Reader<'a>, at: &mut Scanner<'a>, depth: usize) -> Result<Matrix> {
    if !is_among(CONSTRUCTORS, at.word()) && !is_map(at.rest) {
        return Err(at.expected(reader, "a matrix in brackets"));
    }
    let name = at.take_word(reader)?;
    if depth == MAX_NESTING {
        return Err(reader.error(name, format!("calls are nested past the limit of {MAX_NESTING}")));
    }
    at.expect(reader, b'(')?;
    if name == "Mat" && is_number(*at) {
        let word = at.take_word(reader)?;
        reader.push(word)?;
        at.expect(reader, b')')?;
        return reader.take_matrix(1, 1);
    }
    let has_ring = RINGS.contains(&at.word());
    if has_ring {
        at.take_word(reader)?;
        if at.eat(reader, b'(')? {
            at.expect(reader, b')')?;
        }
        at.expect(reader, b',')?;
    }
    let maple = name == "Matrix" && !has_ring;
    let mut declared = None;
    if is_number(*at) || at.peek() == Some(b'(') || name == "map" {
        declared = Some(size(reader, at, maple)?);
        at.eat(reader, b',')?;
    }
    if let Some(shape) = declared.filter(|_| name != "map" && maple::starts_set(*at)) {
        return maple::read_set(reader, at, shape);
    }
    let mut found = None;
    if declared.is_none() || matches!(at.peek(), Some(b'[' | b'{')) {
        found = Some(value(reader, at, depth + 1, maple)?);
        at.eat(reader, b',')?;
    }
    let zero =
        is_among(ZEROS, name) || name == "map" && found.is_none() && at.eat_word(reader, "0")?;
    if maple {
        maple::options(reader, at, false)?;
    } else {
        declared = keywords(reader, at)?.or(declared);
    }
    match (declared, found) {
        (None, found) => Ok(found.unwrap_or_default().0),
        (Some((rows, cols)), None) if zero => Placed::new(rows, cols).into_matrix(reader),
        (Some(shape), Some((matrix, _))) if (matrix.rows(), matrix.cols()) == shape => Ok(matrix),
        (Some((rows, cols)), Some((matrix, true))) if rows * cols == matrix.cols() => {
            Matrix::from_entries(rows, cols, matrix.into_entries())
        }
        (Some((rows, cols)), _) => {
            let cause = format!("the entries of {} do not fill {rows} x {cols}", quote(name));
            Err(reader.error(name, cause))
        }
    }
}

fn is_number(at: Scanner) -> bool {
    matches!(at.peek(), Some(b'0'..=b'9' | b'-' | b'+'))
}

/// Passes the keywords of NumPy and Sage, and the closing parenthesis. Gives any shape among them.
fn keywords<'a>(reader: &Reader<'a>, at: &mut Scanner<'a>) -> Result<Option<(usize, usize)>> {
    let mut shape = None;
    while !at.eat(reader, b')')? {
        if !["shape", "dtype", "sparse"].contains(&at.word()) {
            return Err(at.expected(reader, "`)`"));
        }
        let keyword = at.take_word(reader)?;
        at.expect(reader, b'=')?;
        if keyword == "shape" {
            shape = Some(size(reader, at, false)?);
        } else {
            at.take_word(reader)?;
        }
        at.eat(reader, b',')?;
    }
    Ok(shape)
}

/// `ROWS, COLS`, in parentheses or not, or as powers of ZZ. For `maple`, one number is a square.
fn size<'a>(reader: &Reader<'a>, at: &mut Scanner<'a>, maple: bool) -> Result<(usize, usize)> {
    let dimension =
        |at: &mut Scanner<'a>| reader.dimension(at.take_word(reader)?.trim_start_matches("ZZ^"));
    let parenthesised = at.eat(reader, b'(')?;
    let rows = dimension(at)?;
    at.expect(reader, b',')?;
    let cols = if maple && matches!(at.peek(), Some(b'[' | b'{')) { rows } else { dimension(at)? };
    if parenthesised {
        at.expect(reader, b')')?;
    }
    Ok((rows, cols))
}
