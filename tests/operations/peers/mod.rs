//! The same answers as real FLINT, PARI and NTL, each in its own convention.
//!
//! A peer that is missing fails its test. Debian's packages are libflint-dev, pari-gp and libntl-dev.

use crate::cases::{Case, cases, scratch, test_name};
use crate::model::families::{FAMILIES, modulus};
use crate::model::judge::{Judge, orient};
use crate::model::oracle;
use crate::model::table::{Table, same};
use crate::rational::{in_lowest_terms, right_sides, same_fractions};
use hnf::{Algorithm, Convention, Error, Integer, MatrixView, Options};
use std::fmt::Write;
use std::fs::{File, write};
use std::path::Path;
use std::process::Command;

/// Families at the sizes where lifting, the sparse elimination and the other rows for large matrices
/// take over. The peers need seconds for most others of these sizes.
const LARGE: [(&str, usize, usize); 11] = [
    ("huge_entries", 20, 20),
    ("planted_smith", 24, 30),
    ("skewed", 30, 26),
    ("unimodular", 33, 33),
    ("low_rank", 40, 48),
    ("q_ary", 40, 40),
    ("uniform", 30, 60),
    ("uniform", 50, 50),
    ("power_residues", 53, 53),
    ("sparse", 56, 48),
    ("incidence", 150, 120),
];

struct Question {
    case: Case,
    a: Table,
    modulus: Integer,
}

/// Matrices of every family. FLINT and PARI have no notion of some empty shapes, so none is empty.
fn questions(count: usize) -> Vec<Question> {
    let question = |mut case: Case| {
        let (m, n) = case.shape(1, if case.number.is_multiple_of(7) { 14 } else { 7 });
        let a = case.matrix((m.max(1), n.max(1)));
        Question { modulus: modulus(&mut case.random).max(2.into()), case, a }
    };
    cases(count).map(question).collect()
}

/// A soak adds none, since a peer may take minutes on another matrix of the same family.
fn large_questions() -> impl Iterator<Item = Question> {
    cases(LARGE.len()).take(LARGE.len()).map(|mut case| {
        let (name, m, n) = LARGE[case.number % LARGE.len()];
        let family = FAMILIES.iter().find(|family| family.0 == name).expect("a family").1;
        let a = family(&mut case.random, m, n);
        Question { modulus: modulus(&mut case.random).max(2.into()), case, a }
    })
}

fn plain(questions: &[Question]) -> String {
    questions.iter().map(|q| format!("{}1 1\n{}\n", q.a, q.modulus)).collect()
}

fn output(command: &mut Command, package: &str) -> String {
    let hint = format!("{command:?} failed; is {package} installed?");
    let output = command.output().unwrap_or_else(|error| panic!("{hint}\n{error}"));
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && errors.is_empty(), "{hint}\n{}\n{errors}", output.status);
    String::from_utf8(output.stdout).unwrap()
}

fn ask(command: &mut Command, package: &str, input: &str) -> String {
    let path = scratch(&(test_name().replace("::", "-") + ".input"));
    write(&path, input).unwrap();
    output(command.stdin(File::open(path).unwrap()), package)
}

/// Builds a driver of this folder.
fn driver(compiler: &str, source: &str, library: &str) -> Command {
    let (program, package) =
        (scratch(&test_name().replace("::", "-")), format!("lib{library}-dev"));
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/operations/peers").join(source);
    let mut build = Command::new(compiler);
    build.args(["-Wall", "-Wextra", "-Werror", "-pthread", "-o"]).args([&program, &source]);
    output(build.args([&format!("-l{library}"), "-lgmp"]), &package);
    Command::new(program)
}

/// Calls `check` with each question, its `N` answers and each set of options.
fn compare<const N: usize>(
    questions: Vec<Question>,
    answers: &str,
    convention: Convention,
    check: impl Fn(MatrixView<'_>, &Integer, &[Table; N], &Options),
) {
    let mut words = answers.split_whitespace();
    for Question { case, a, modulus } in questions {
        let answers = std::array::from_fn(|_| Table::read(&mut words));
        case.check(a, Judge::Oracle, |trial, random| {
            // Half of the runs, as the property tests try every algorithm on every case.
            let mut chosen = random.one_in(2);
            trial.run(|a, o| {
                chosen = !chosen;
                if chosen {
                    let mut o = o.clone();
                    o.convention = convention;
                    check(a, &modulus, &answers, &o);
                }
            });
        });
    }
    assert_eq!(words.next(), None, "the peer gave more answers than it was asked for");
}

fn rank_and_determinant_are(a: MatrixView<'_>, numbers: &Table, o: &Options) {
    assert_eq!(hnf::rank(a, o).unwrap(), numbers.rows[0][0], "the rank");
    if a.rows() == a.cols() {
        assert_eq!(hnf::determinant(a, o).unwrap(), numbers.rows[0][1], "the determinant");
    }
}

#[test]
fn flint() {
    let questions: Vec<_> = questions(1200).into_iter().chain(large_questions()).collect();
    let answers = ask(&mut driver("cc", "flint.c", "flint"), "libflint-dev", &plain(&questions));
    compare(questions, &answers, Convention::FLINT, |a, n, [h, s, u, numbers, howell], o| {
        same("H", hnf::hermite_form(a, o).unwrap(), h);
        same("S", hnf::smith_form(a, o).unwrap(), s);
        rank_and_determinant_are(a, numbers, o);
        let bits = Table::from(hnf::hermite_form_with_transform(a, o).unwrap().1).bits();
        assert!(bits <= 2 * u.bits(), "U has {bits} bits, and FLINT's has {}", u.bits());
        let kernel = u.block(h.without_zero_rows().height()..a.rows(), 0..a.rows());
        same("the left kernel", hnf::left_kernel(a, o).unwrap(), &oracle::hermite(&kernel));
        same("the Howell form", hnf::howell_form(a, n, o).unwrap(), &howell.without_zero_rows());
    });
}

#[test]
fn flint_on_rational_systems() {
    let mut questions: Vec<_> = questions(100).into_iter().chain(large_questions()).collect();
    let sides = |q: &mut Question| {
        let (columns, random) = (q.a.transposed(), &mut q.case.random);
        right_sides(&columns, random).above(&columns.block(0..1, 0..q.a.height())).transposed()
    };
    let sides: Vec<_> = questions.iter_mut().map(sides).collect();
    let input: String = questions.iter().zip(&sides).map(|(q, b)| format!("{}{b}", q.a)).collect();
    let answers = ask(driver("cc", "flint.c", "flint").arg("rational"), "libflint-dev", &input);
    let mut words = answers.split_whitespace();
    for (Question { case, a, .. }, b) in questions.into_iter().zip(sides) {
        let [r, inverse, x, d, product] = std::array::from_fn(|_| Table::read(&mut words));
        let (b, d) = (b.to_matrix(), &d.rows[0]);
        case.check(a, Judge::Oracle, |trial, _| {
            trial.run(|a, o| {
                if a.rows() >= 20 && o.algorithm != Algorithm::Automatic {
                    return;
                }
                same_fractions("the echelon form", hnf::rref(a, o), &in_lowest_terms(&r, &d[0]));
                match hnf::inverse(a, o) {
                    Err(Error::Singular | Error::Shape(_)) => assert_eq!(d[1], 0),
                    got => same_fractions("the inverse", got, &in_lowest_terms(&inverse, &d[1])),
                }
                match hnf::solve_right_rational(a, b.view(), o) {
                    Err(Error::Unsolvable { .. }) => assert_eq!(d[2], 0),
                    got => same_fractions("the solution", got, &in_lowest_terms(&x, &d[2])),
                }
                same("the product", hnf::multiply(b.view().transposed(), a, o).unwrap(), &product);
            });
        });
    }
}

#[test]
fn pari() {
    let questions: Vec<_> = questions(1200).into_iter().chain(large_questions()).collect();
    let mut script = include_str!("pari.gp").to_owned();
    for Question { a, modulus, .. } in &questions {
        let (m, n, entries) = (a.height(), a.width, a.rows.concat());
        writeln!(script, "answer({m}, {n}, {entries:?}, {modulus});").unwrap();
    }
    let answers = ask(Command::new("gp").args(["-q", "-f", "-s", "256M"]), "pari-gp", &script);
    compare(questions, &answers, Convention::PARI, |a, n, answers, o| {
        let [h, modular, s, numbers, kernel, saturation, howell, kernel_modulo] = answers;
        // PARI's matrices with no columns have no rows either.
        let same = |what, got: Table, want| {
            same(what, if got.width == 0 { Table::zeros(0, 0) } else { got }, want);
        };
        same("H", hnf::hermite_form(a, o).unwrap().into(), h);
        same("H modulo n", hnf::hermite_form_modulo(a, n, o).unwrap().into(), modular);
        same("S", hnf::smith_form(a, o).unwrap().into(), s);
        rank_and_determinant_are(a, numbers, o);

        // The other operations work on rows, whatever the convention.
        let turn = |x: hnf::Matrix| orient(&x.into(), Convention::PARI);
        let turned = turn(a.to_matrix()).to_matrix();
        let a = turned.view();
        same("the kernel", turn(hnf::left_kernel(a, o).unwrap()), kernel);
        same("the saturation", turn(hnf::saturation(a, o).unwrap()), saturation);
        same("the Howell form", turn(hnf::howell_form(a, n, o).unwrap()), howell);
        same("the kernel modulo n", turn(hnf::left_kernel_modulo(a, n, o).unwrap()), kernel_modulo);
    });
}

/// NTL takes lattices of full rank alone, with a multiple of their determinant.
#[test]
fn ntl() {
    let mut questions = questions(1000);
    questions.retain_mut(|Question { a, modulus, .. }| {
        *modulus *= oracle::hermite(a).main_diagonal().iter().product::<Integer>();
        a.height() >= a.width && *modulus != 0
    });
    let answers = ask(&mut driver("c++", "ntl.cpp", "ntl"), "libntl-dev", &plain(&questions));
    compare(questions, &answers, Convention::NTL, |a, multiple, [w], o| {
        same("W", hnf::hermite_form(a, o).unwrap(), w);
        same("W modulo D", hnf::hermite_form_modulo(a, multiple, o).unwrap(), w);
    });
}
