//! The command line. Its doc comments are the text of `--help`.

use super::{suggest, tell};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, CommandFactory, Parser, Subcommand, error::ErrorKind};
use hnf::text::{Format, ReadOptions};
use hnf::{Algorithm, Convention, Integer, Options, Side, Triangle};
use std::ffi::OsString;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  hnf a.csv                                    the Hermite form
  echo '[4, 6; 2, 8]' | hnf --to pari          from standard input, and back to PARI
  hnf a.csv --convention pari                  what PARI's mathnf gives
  hnf a.csv --transform -o h.txt -o u.txt      H and U with U*A = H, a file each
  hnf invariants a.csv --summary               the invariant factors, and a summary
  hnf kernel a.csv --right --modulo 12         generators of {x : A*x = 0 mod 12}
  hnf cokernel a.csv                           a group, such as Z^586 x Z/3
  hnf kernel a.csv --short                     an LLL-reduced basis of {x : x*A = 0}

Exit status: 0 success, 1 error, 2 wrong usage, 3 no solution or a failed check.";

/// Proven Hermite and Smith normal forms of integer matrices.
///
/// With no command, prints the Hermite form. The format of a file is recognised by its content.
#[derive(Parser)]
#[command(name = "hnf", version, after_help = EXAMPLES)]
#[command(override_usage = "hnf [OPTIONS] [FILE]\n       hnf COMMAND [OPTIONS] [FILE]")]
struct Line {
    #[command(subcommand)]
    operation: Option<Operation>,
    #[command(flatten)]
    hermite: Hermite,
    #[command(flatten)]
    flags: Flags,
}

/// The operation and the flags. Exits after `--help`, `--version` or wrong usage.
pub fn parse(words: Vec<OsString>) -> (Operation, Flags) {
    let parsed = Line::try_parse_from(&words);
    // A word that is no command has been taken for the file, whatever went wrong after it.
    let first = match &parsed {
        Ok(Line { operation: None, hermite, .. }) => hermite.input.file.clone(),
        Err(error) if error.use_stderr() => {
            let lenient = Line::command().ignore_errors(true).try_get_matches_from(&words);
            lenient.ok().and_then(|mut matches| matches.remove_one("file"))
        }
        _ => None,
    };
    if let Some(word) = first
        && let Some(meant) = suggest::command(&Line::command(), &word)
    {
        let word = word.display();
        wrong_usage(&format!("there is no command or file `{word}`; did you mean `{meant}`?"));
    }
    let Line { operation, hermite, flags } = parsed.unwrap_or_else(|error| error.exit());
    if operation.is_some() && hermite != Hermite::default() {
        wrong_usage("the command must come before its file and its own options");
    }
    (operation.unwrap_or(Operation::Hermite(hermite)), flags)
}

pub fn wrong_usage(message: &str) -> ! {
    Line::command().error(ErrorKind::ArgumentConflict, message).exit()
}

#[derive(Args, Default, PartialEq)]
pub struct Input {
    /// The matrix A; standard input if absent or `-`
    pub file: Option<PathBuf>,
}

#[derive(Args)]
pub struct Pair {
    /// The matrix A, or `-` for standard input
    pub a: PathBuf,
    /// The matrix B, or `-` for standard input
    pub b: PathBuf,
}

#[derive(Args)]
pub struct Modular {
    #[command(flatten)]
    pub input: Input,
    /// Modulo N, which need not be prime
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub modulo: Option<Integer>,
}

#[derive(Args, Default, PartialEq)]
pub struct Hermite {
    #[command(flatten)]
    pub input: Input,
    /// After H, print a unimodular U with U*A = H (A*U = H for columns)
    #[arg(long)]
    pub transform: bool,
    /// The form of A stacked on D*I, for a known multiple D of the determinant
    #[arg(long, value_name = "D", conflicts_with = "transform", allow_negative_numbers = true)]
    pub modulo: Option<Integer>,
}

#[derive(Subcommand)]
pub enum Operation {
    /// The Hermite form H (the default)
    Hermite(Hermite),
    /// The pivots of the Hermite form
    Diagonal(Input),
    /// The columns that hold the pivots, counted from 1
    Pivots(Input),
    /// The rank
    Rank(Modular),
    /// The determinant
    #[command(visible_alias = "det")]
    Determinant(Input),
    /// The Smith form S
    Smith {
        #[command(flatten)]
        input: Input,
        /// After S, print unimodular U and V with U*A*V = S
        #[arg(long)]
        transform: bool,
        /// After S, print U, V and their inverses
        #[arg(long)]
        inverses: bool,
    },
    /// The invariant factors
    Invariants(Modular),
    /// The group with a generator for each column and a relation for each row
    Cokernel {
        #[command(flatten)]
        input: Input,
        /// After the group, print the image of each generator, one a row
        #[arg(long)]
        map: bool,
    },
    /// The groups H0, H1, ... of a chain complex
    Homology {
        /// The boundary maps, lowest first: row i of Dk is the boundary of the k-cell i
        #[arg(value_name = "D", required = true)]
        maps: Vec<PathBuf>,
        /// With coefficients modulo the prime P
        #[arg(long, value_name = "P", allow_negative_numbers = true)]
        modulo: Option<Integer>,
        /// After the groups, print for each a cycle for each summand, one a row
        #[arg(long)]
        cycles: bool,
    },
    /// An LLL-reduced basis B of the row lattice, then zero rows
    Lll {
        #[command(flatten)]
        input: Input,
        /// After B, print a unimodular U with U*A = B
        #[arg(long)]
        transform: bool,
        /// A is a Gram matrix, and so is B = U*A*U^T
        #[arg(long)]
        gram: bool,
    },
    /// For each row of B, a vector near it in the row lattice of A: Babai's
    Close(Pair),
    /// For each row, log2 of the length of its Gram-Schmidt vector
    Profile(Input),
    /// A Smith massager of a nonsingular matrix, then its invariant factors
    Massager(Input),
    /// A basis of {x : x*A = 0}, one vector a row
    Kernel {
        #[command(flatten)]
        input: Input,
        /// Of {x : A*x = 0}, one vector a column
        #[arg(long)]
        right: bool,
        /// Generators of the kernel modulo N
        #[arg(long, value_name = "N", allow_negative_numbers = true)]
        modulo: Option<Integer>,
    },
    /// A basis of the integer vectors in the rational row space
    Saturation(Input),
    /// An integer solution X of X*A = B
    Solve {
        #[command(flatten)]
        pair: Pair,
        /// Of A*X = B
        #[arg(long)]
        right: bool,
        /// A rational solution: X, then its least denominator d
        #[arg(long)]
        rational: bool,
        /// A solution modulo N: one for all equations, or one for each
        #[arg(long, value_name = "N,...", value_delimiter = ',', conflicts_with = "rational")]
        #[arg(allow_hyphen_values = true)]
        modulo: Vec<Integer>,
    },
    /// The inverse X/d: X, then its least denominator d
    Inverse(Input),
    /// The reduced row echelon form R/d: R, then its least denominator d
    Rref(Input),
    /// The product A*B
    Multiply(Pair),
    /// Each vector of B, reduced modulo the lattice of A: zero if it lies in it
    Remainder(Pair),
    /// The Hermite basis of the vectors that lie in both lattices
    Intersection(Pair),
    /// The Howell form modulo N
    Howell {
        #[command(flatten)]
        input: Input,
        /// The modulus
        #[arg(long, value_name = "N", allow_negative_numbers = true)]
        modulo: Integer,
    },
    /// The Hermite basis of {v : v*A = 0 modulo a number for each column}
    Denominator {
        #[command(flatten)]
        input: Input,
        /// One modulus for each column, or one for all
        #[arg(long, value_name = "N,...", required = true, value_delimiter = ',')]
        #[arg(allow_hyphen_values = true)]
        moduli: Vec<Integer>,
    },
    /// Whether H is in Hermite form, or is the Hermite form of A
    Check {
        /// The matrix H; standard input if absent or `-`
        h: Option<PathBuf>,
        /// The matrix A, or `-` for standard input
        #[arg(long, value_name = "A")]
        of: Option<PathBuf>,
    },
    /// The matrix itself, as it was read
    Convert {
        #[command(flatten)]
        input: Input,
        /// Exchange its rows and columns
        #[arg(long)]
        transpose: bool,
    },
}

#[derive(Args)]
pub struct Flags {
    /// Read this format. Give it, and the next three, once for all files or once for each
    #[arg(long, global = true, help_heading = "Input", value_name = "FORMAT")]
    #[arg(value_parser = formats(), ignore_case = true, hide_possible_values = true)]
    from: Vec<Format>,
    /// Whether a table starts with column labels
    #[arg(long, global = true, help_heading = "Input", value_name = "yes|no")]
    #[arg(value_parser = one_of(YES_NO), hide_possible_values = true)]
    header: Vec<bool>,
    /// Whether the first column of a table is row labels
    #[arg(long, global = true, help_heading = "Input", value_name = "yes|no")]
    #[arg(value_parser = one_of(YES_NO), hide_possible_values = true)]
    index: Vec<bool>,
    /// Pick this matrix of a file that holds several
    #[arg(long, global = true, help_heading = "Input")]
    name: Vec<String>,
    /// Take numbers such as 1.23457E+20 and 6.000 at face value
    #[arg(long, global = true, help_heading = "Input")]
    exact: bool,

    /// Write this format [default: plain]
    #[arg(long, global = true, help_heading = "Output", value_name = "FORMAT")]
    #[arg(value_parser = formats(), ignore_case = true)]
    pub to: Option<Format>,
    /// Write to a file: once for all results, or once for each
    #[arg(short, long, global = true, help_heading = "Output", value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Report rank, determinant size, invariant factors and times on standard error
    #[arg(long, global = true, help_heading = "Output")]
    pub summary: bool,
    /// Report on standard error each strategy that ran or declined, with its shape and time
    #[arg(long, global = true, help_heading = "Output")]
    pub explain: bool,
    /// Show no notes and no progress bar
    #[arg(short, long, global = true, help_heading = "Output")]
    pub quiet: bool,

    /// Make kernels, saturations, solutions and transforms short rather than canonical
    #[arg(long, global = true, help_heading = "Convention")]
    short: bool,
    /// The Lovasz constant of reduced bases, above 0.25 and below 1
    #[arg(long, global = true, help_heading = "Convention", default_value_t = 0.99)]
    #[arg(allow_negative_numbers = true)]
    delta: f64,
    /// Lay forms out as this system does [default: flint]
    #[arg(long, global = true, help_heading = "Convention", value_name = "SYSTEM")]
    #[arg(value_parser = one_of(CONVENTIONS))]
    convention: Option<Convention>,
    /// What generates the lattice
    #[arg(long, global = true, help_heading = "Convention")]
    #[arg(value_parser = one_of(&[("rows", Side::Rows), ("columns", Side::Columns)]))]
    side: Option<Side>,
    /// Where the entries of a Hermite form stand
    #[arg(long, global = true, help_heading = "Convention")]
    #[arg(value_parser = one_of(&[("upper", Triangle::Upper), ("lower", Triangle::Lower)]))]
    triangle: Option<Triangle>,
    /// What becomes of its zero rows or columns
    #[arg(long, global = true, help_heading = "Convention")]
    #[arg(value_parser = one_of(&[("keep", true), ("drop", false)]))]
    zeros: Option<bool>,
    /// Which invariant factor comes first
    #[arg(long, global = true, help_heading = "Convention")]
    #[arg(value_parser = one_of(&[("smallest", false), ("largest", true)]))]
    first: Option<bool>,

    /// The most threads to use; 0 is every core
    #[arg(long, global = true, help_heading = "Running", value_name = "N", default_value_t = 0)]
    threads: usize,
    /// Make the random choices repeatable
    #[arg(long, global = true, help_heading = "Running", value_name = "N")]
    seed: Option<u64>,
    /// The method
    #[arg(long, global = true, help_heading = "Running", value_name = "NAME")]
    #[arg(value_parser = one_of(ALGORITHMS), default_value = "automatic")]
    algorithm: Algorithm,
    /// Refuse a step that needs more, such as 500M or 4G
    #[arg(long, global = true, help_heading = "Running", value_name = "BYTES")]
    #[arg(value_parser = bytes)]
    memory_limit: Option<u64>,
}

impl Flags {
    /// Tells the user something about a file, unless they asked for quiet.
    pub fn note(&self, file: &str, note: &str) {
        if !self.quiet {
            tell(&format!("hnf: {file}: {note}\n"));
        }
    }

    /// An input flag that is given several times, but not once for each of the files.
    pub fn miscounted(&self, files: usize) -> Option<&'static str> {
        let counts = [self.from.len(), self.header.len(), self.index.len(), self.name.len()];
        let mut flags = ["from", "header", "index", "name"].into_iter().zip(counts);
        flags.find(|&(_, count)| count > 1 && count != files).map(|(flag, _)| flag)
    }

    /// For the file with this number, from 0.
    pub fn read_options(&self, file: usize) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.from.get(file).or(self.from.first()).copied();
        options.header = self.header.get(file).or(self.header.first()).copied();
        options.index = self.index.get(file).or(self.index.first()).copied();
        options.name = self.name.get(file).or(self.name.first()).cloned();
        options.exact = self.exact;
        options.memory_limit = self.memory_limit;
        options
    }

    pub fn options(&self) -> Options {
        let mut convention = self.convention.unwrap_or_default();
        convention.side = self.side.unwrap_or(convention.side);
        convention.triangle = self.triangle.unwrap_or(convention.triangle);
        convention.keep_zeros = self.zeros.unwrap_or(convention.keep_zeros);
        convention.largest_first = self.first.unwrap_or(convention.largest_first);
        let mut options = Options::default();
        options.convention = convention;
        options.algorithm = self.algorithm;
        options.threads = self.threads;
        options.seed = self.seed;
        options.short_vectors = self.short;
        options.lll_delta = self.delta;
        options.memory_limit = self.memory_limit;
        options
    }
}

type Choices<T> = &'static [(&'static str, T)];

const YES_NO: Choices<bool> = &[("yes", true), ("no", false)];
const CONVENTIONS: Choices<Convention> = &[
    ("flint", Convention::FLINT),
    ("sage", Convention::FLINT),
    ("gap", Convention::FLINT),
    ("pari", Convention::PARI),
    ("ntl", Convention::NTL),
];
const ALGORITHMS: Choices<Algorithm> = &[
    ("automatic", Algorithm::Automatic),
    ("standard", Algorithm::Standard),
    ("fast-multiplication", Algorithm::FastMultiplication),
    ("elimination", Algorithm::Elimination),
];

fn one_of<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).map(|name| {
        choices.iter().find(|choice| choice.0 == name).expect("one of the possible values").1
    })
}

fn formats() -> impl TypedValueParser<Value = Format> {
    let names = Format::ALL.iter().map(|format| format.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Format>())
}

/// A number, with K, M, G or T for a power of 1024.
fn bytes(text: &str) -> Result<u64, &'static str> {
    let upper = text.to_ascii_uppercase();
    let mut units = ["K", "M", "G", "T"].into_iter().zip(1..);
    let scaled = units.find_map(|(unit, power)| Some((upper.strip_suffix(unit)?, power)));
    let (digits, power) = scaled.unwrap_or((&upper, 0));
    let count = digits.parse::<u64>().ok().and_then(|count| count.checked_mul(1 << (10 * power)));
    count.ok_or("expected a whole number of bytes, with K, M, G or T after it if you like")
}
