//! The text that Octave's `save` writes. Comments give each variable's name, type and shape.

use crate::matrix::owned::Matrix;
use crate::runtime::error::Result;
use crate::text::lines::{self, count_words, words};
use crate::text::names::Names;
use crate::text::placed::{Placed, index};
use crate::text::reader::{Reader, end_of, entries, natural, quote};
use rug::Integer;

/// The last word of each type that holds numbers.
const NUMERIC: [&str; 6] = ["matrix", "scalar", "bool", "range", "double_range", "null_matrix"];
/// And of those that hold text, code or other variables.
const OTHER: [&str; 6] = ["string", "sq_string", "cell", "struct", "handle", "lazy_index"];

/// The value of a line `# key: value`.
fn value_of<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    let comment = line.trim_ascii_start().strip_prefix(['#', '%'])?.trim_ascii_start();
    Some(comment.strip_prefix(key)?.strip_prefix(':')?.trim_ascii())
}

fn ends_in(kind: &str, names: &[&str]) -> bool {
    kind.rsplit(' ').next().is_some_and(|last| names.contains(&last))
}

/// Whether the text `above` the first numbers states one of Octave's types.
pub fn is_header(above: &str) -> bool {
    let mut kinds = above.split('\n').filter_map(|line| value_of(line, "type"));
    let signed = above.contains("Created by Octave");
    kinds.any(|kind| signed || ends_in(kind, &NUMERIC) || ends_in(kind, &OTHER))
}

pub fn read(reader: &mut Reader<'_>) -> Result<Matrix> {
    let (mut names, mut name, mut skipped) = (Names::new(reader), None, None);
    for line in reader.text.split('\n') {
        if let Some(kind) = value_of(line, "type") {
            let name = name.take().unwrap_or(kind);
            if ends_in(kind, &NUMERIC) {
                names.offer(name, kind);
            } else {
                skipped.get_or_insert((name, kind));
            }
        }
        name = value_of(line, "name").or(name);
    }
    if let Some((name, kind)) = skipped {
        let what = format!("{}, of the type {}", quote(name), quote(kind));
        if names.count() == 0 {
            return Err(reader.error(name, format!("the file holds {what}, and no matrix")));
        }
        reader.note(name, format!("passed over {what}"));
    }
    let kind = names.choose(reader)?;
    let rest = reader.from(end_of(kind));
    let starts_next = |line: &&str| value_of(line, "name").or(value_of(line, "type")).is_some();
    let end = rest.split('\n').find(starts_next).map_or(end_of(rest), |line| &line[..0]);
    reader.narrow(reader.span(kind, end));
    let first = lines::content(reader.span(rest, end)).next().unwrap_or(end);
    Variable { kind, head: reader.span(rest, &first[..0]), body: reader.from(first) }.read(reader)
}

#[derive(Clone, Copy)]
struct Variable<'a> {
    kind: &'a str,
    /// The comments below the type.
    head: &'a str,
    body: &'a str,
}

impl<'a> Variable<'a> {
    fn find(self, key: &str) -> Option<&'a str> {
        self.head.split('\n').find_map(|line| value_of(line, key))
    }

    fn field(self, reader: &Reader, key: &str) -> Result<&'a str> {
        let missing = || reader.expected(&self.body[..0], &format!("a line `# {key}:`"));
        self.find(key).ok_or_else(missing)
    }

    fn shape(self, reader: &Reader) -> Result<(usize, usize)> {
        let size = |key| reader.dimension(self.field(reader, key)?);
        Ok((size("rows")?, size("columns")?))
    }

    fn words(self) -> impl Iterator<Item = &'a str> + Clone {
        lines::content(self.body).flat_map(words)
    }

    fn read(self, reader: &mut Reader<'a>) -> Result<Matrix> {
        let kind = self.kind.trim_start_matches("global ").trim_start_matches("float ");
        let is_integer = |word: &str| word.trim_start_matches('u').starts_with("int");
        let kind = kind.split_once(' ').filter(|(word, _)| is_integer(word)).map_or(kind, |p| p.1);
        match kind {
            "scalar" | "bool" => {
                reader.push_all(self.words(), 1)?;
                reader.take_matrix(1, 1)
            }
            "matrix" | "bool matrix" | "null_matrix" => match self.find("ndims") {
                Some(count) => self.columns(reader, count),
                None => self.rows(reader),
            },
            "sparse matrix" | "sparse bool matrix" => self.sparse(reader),
            "diagonal matrix" => self.diagonal(reader),
            "permutation matrix" => self.permutation(reader),
            "range" | "double_range" => self.range(reader),
            _ => {
                let cause = format!("the type {} is not one of integers", quote(self.kind));
                Err(reader.error(self.kind, cause))
            }
        }
    }

    fn rows(self, reader: &mut Reader<'a>) -> Result<Matrix> {
        let (rows, cols) = self.shape(reader)?;
        reader.push_all(self.words(), rows * cols)?;
        if let Some(line) = lines::content(self.body).find(|line| count_words(line) != cols) {
            let cause = format!("this row has {}, not {cols}", entries(count_words(line)));
            return Err(reader.error(line, cause));
        }
        reader.take_matrix(rows, cols)
    }

    /// A line of dimensions, then the entries column after column.
    fn columns(self, reader: &mut Reader<'a>, dimensions: &str) -> Result<Matrix> {
        if natural(dimensions) != Some(2) {
            return Err(reader.expected(dimensions, "the 2 dimensions of a matrix"));
        }
        let line = self.body.lines().next().unwrap_or(self.body);
        let [rows, cols] = reader.fields(line, "the numbers of rows and columns")?;
        let (rows, cols) = (reader.dimension(rows)?, reader.dimension(cols)?);
        reader.push_all(self.words().skip(2), rows * cols)?;
        reader.take_columns(rows, cols)
    }

    fn sparse(self, reader: &mut Reader<'a>) -> Result<Matrix> {
        let ((rows, cols), count) = (self.shape(reader)?, self.field(reader, "nnz")?);
        let count = natural(count).ok_or_else(|| reader.expected(count, "a number of entries"))?;
        let mut placed = Placed::new(rows, cols);
        let (found, rest) = placed.add_lines::<3>(reader, self.body, Some(count))?;
        reader.check_count(found, count, lines::content(rest).next())?;
        placed.into_matrix(reader)
    }

    /// The words of the body with their numbers, if there are just `count`.
    fn list(
        self,
        reader: &Reader,
        count: usize,
    ) -> Result<impl Iterator<Item = (usize, &'a str)> + use<'a>> {
        reader.check_count(self.words().count(), count, self.words().nth(count))?;
        Ok(self.words().enumerate())
    }

    fn diagonal(self, reader: &mut Reader<'a>) -> Result<Matrix> {
        let (rows, cols) = self.shape(reader)?;
        let mut placed = Placed::new(rows, cols);
        for (k, word) in self.list(reader, rows.min(cols))? {
            let value = reader.entry(word)?;
            placed.add(reader, (k, k), value, word)?;
        }
        placed.into_matrix(reader)
    }

    /// For each column the row of its 1, or for each row the column.
    fn permutation(self, reader: &mut Reader<'a>) -> Result<Matrix> {
        let size = reader.dimension(self.field(reader, "size")?)?;
        let name = match self.field(reader, "orient")? {
            "c" => "row",
            "r" => "column",
            other => return Err(reader.expected(other, "`c` or `r`")),
        };
        let list = self.list(reader, size)?;
        let (mut placed, mut seen) = (Placed::new(size, size), reader.cx.filled(size, false)?);
        for (k, word) in list {
            let image = index(reader, word, name, 1, size)?;
            if std::mem::replace(&mut seen[image], true) {
                return Err(reader.error(word, format!("the permutation has {word} twice")));
            }
            let (at, one) = (if name == "row" { (image, k) } else { (k, image) }, reader.word(1)?);
            placed.add(reader, at, one, word)?;
        }
        placed.into_matrix(reader)
    }

    /// The base, the limit and the increment.
    fn range(self, reader: &mut Reader<'a>) -> Result<Matrix> {
        let mut numbers = [Integer::new(), Integer::new(), Integer::new()];
        for (k, word) in self.list(reader, 3)? {
            numbers[k] = reader.entry(word)?;
        }
        let [base, limit, step] = numbers;
        reader.push_range(base, &limit, &step)?;
        reader.take_matrix(1, reader.count())
    }
}
