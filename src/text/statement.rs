//! What the titles and comments above a matrix state about it: `3 x 2 matrix`, `# shape: (3, 2)`.
//!
//! A line counts if it is about nothing but the shape, and a matrix of another shape is refused. A
//! shape inside other words, as in "Laplacian of the 3 x 3 grid", says nothing.

use super::number::Decimal;
use super::reader::{Reader, natural, quote};
use crate::matrix::owned::Matrix;
use crate::runtime::error::Result;

/// A longer line is prose, or labels.
const MAX_LINE: usize = 200;

const ROWS: &str = "rows row nrows nrow element";
const COLUMNS: &str = "columns column cols ncols ncol";
const SIZES: &str = "size shape dim dims dimension dimensions";
const NOUNS: &str = "matrix array";
const FILLERS: &str = "a an the of is has with and x by integer integers int64 double dense sparse";
/// What may follow "over".
const RINGS: &str = "integer integers rational rationals z zz q qq the";

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known.eq_ignore_ascii_case(word))
}

#[derive(Clone, Copy)]
pub struct Statement<'a> {
    line: &'a str,
    pub rows: Option<usize>,
    pub cols: Option<usize>,
    /// Why what it describes is no integer matrix.
    fault: Option<&'static str>,
}

impl<'a> Statement<'a> {
    pub fn of(line: &'a str) -> Option<Self> {
        let line = Some(line.trim_ascii()).filter(|line| line.len() <= MAX_LINE)?;
        let mut found = Self { line, rows: None, cols: None, fault: None };
        let factor = line.strip_suffix('*').and_then(|text| Decimal::parse(text.trim(), false));
        if factor.is_some() || line.starts_with("Common scale factor") {
            found.fault = Some("scales the entries below, which are rounded; print them in full");
            return Some(found);
        }
        let words = words(line);
        let word = |k: usize| words.get(k).copied().unwrap_or("");
        let number = |k: usize| natural(word(k));
        let times = |k: usize| is_among("x × by", word(k)) && number(k + 1).is_some();
        let mut leads = false;
        for k in 0..words.len() {
            let (first, step) = match (number(k), number(k + 1)) {
                (Some(_), _) if times(k + 1) => (k, 2),
                (None, Some(_)) if is_among(SIZES, word(k)) && number(k + 2).is_some() => {
                    (k + 1, 1)
                }
                _ => continue,
            };
            (found.rows, found.cols) = (number(first), number(first + step));
            if times(first + step + 1) || step == 1 && number(first + 2).is_some() {
                found.fault = Some("states more than two dimensions, but a matrix has two");
            }
            leads = k == 0 && (3..6).any(|k| is_among(NOUNS, word(k)));
            break;
        }
        // `3 rows, 2 columns`, or `rows: 3`.
        let counts = |k: &usize| is_among(ROWS, word(*k)) || is_among(COLUMNS, word(*k));
        let count_leads =
            (1..words.len()).find(counts).is_some_and(|k| number(k - 1).is_some()) && !counts(&0);
        for k in (0..words.len()).filter(counts) {
            let plural = word(k).ends_with(['s', 'S']) || word(k).starts_with('n');
            let count = match count_leads {
                true => number(k - 1),
                false => number(k + 1).filter(|_| plural && line.contains([':', '='])),
            };
            let slot = if is_among(ROWS, word(k)) { &mut found.rows } else { &mut found.cols };
            *slot = slot.or(count);
        }
        found.rows.or(found.cols)?;
        let has_noun = |word: &str| [ROWS, COLUMNS, SIZES, NOUNS].iter().any(|l| is_among(l, word));
        let known = |word: &str| has_noun(word) || is_among(FILLERS, word);
        let numbers = words.iter().filter(|word| natural(word).is_some()).count();
        let others = words.iter().filter(|word| !known(word) && **word != "×").count() - numbers;
        let stated = found.rows.iter().chain(&found.cols).count();
        // One other word may be the matrix's name.
        let named =
            usize::from(words.iter().any(|word| is_among(NOUNS, word) || is_among(SIZES, word)));
        let binds = leads || others <= named && (numbers == stated || found.fault.is_some());
        let ring = words.iter().position(|&word| word == "over").map(|k| word(k + 1));
        if ring.is_some_and(|ring| !is_among(RINGS, ring)) {
            found.fault = Some("states a matrix over another ring than the integers");
        }
        binds.then_some(found)
    }

    /// The statements of every line of `text`.
    pub fn all(text: &'a str) -> impl Iterator<Item = Self> {
        text.split('\n').filter_map(Self::of)
    }

    pub fn allows(&self, rows: usize, cols: usize) -> bool {
        self.rows.is_none_or(|count| count == rows) && self.cols.is_none_or(|count| count == cols)
    }
}

/// Runs of letters and digits, with `3x2` as three words.
fn words(line: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for run in line.split(|c: char| !c.is_alphanumeric() && !"×_.".contains(c)) {
        let run = run.trim_matches('.');
        let is_product = run.starts_with(|c: char| c.is_ascii_digit())
            && run.chars().all(|c| c.is_ascii_digit() || "xX×".contains(c));
        if is_product {
            words.extend(run.split(['x', 'X', '×']).flat_map(|number| [number, "x"]));
            words.pop();
        } else {
            words.push(run);
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// Refuses a matrix under `above` if that describes something else than an integer matrix.
pub fn check_type(reader: &Reader, above: &str) -> Result<()> {
    let faulty = |Statement { line, fault, .. }| {
        Some(reader.error(line, format!("{} {}", quote(line), fault?)))
    };
    Statement::all(above).find_map(faulty).map_or(Ok(()), Err)
}

/// Refuses `matrix` if a line of `above` binds it to another shape.
pub fn check_shape(reader: &Reader, above: &str, matrix: Matrix) -> Result<Matrix> {
    let (rows, cols) = (matrix.rows(), matrix.cols());
    match Statement::all(above).find(|found| !found.allows(rows, cols)) {
        None => Ok(matrix),
        Some(Statement { line, .. }) => {
            let cause = format!("does not describe the {rows} x {cols} matrix below it");
            let advice = "if no entries are lost, correct or remove this line";
            Err(reader.error(line, format!("{} {cause}; {advice}", quote(line))))
        }
    }
}
