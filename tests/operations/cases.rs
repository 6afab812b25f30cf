//! Runs numbered random cases, and says how to repeat one that fails.

use crate::model::families::FAMILIES;
use crate::model::judge::Judge;
use crate::model::random::Random;
use crate::model::table::Table;
use crate::model::trial::{OnFailure, Trial};
use std::path::{Path, PathBuf};

/// The number of a case, with its own random stream, which depends on the test's name.
pub struct Case {
    pub number: usize,
    pub random: Random,
}

fn variable(name: &str) -> Option<usize> {
    Some(std::env::var(name).ok()?.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

pub fn test_name() -> String {
    std::thread::current().name().expect("tests run on named threads").to_owned()
}

/// A file in cargo's folder for the scratch files of tests.
pub fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

pub fn cases(count: usize) -> impl Iterator<Item = Case> {
    let numbers = match variable("HNF_CASE") {
        Some(number) => number..number + 1,
        None => 0..count * variable("HNF_SOAK").unwrap_or(1),
    };
    let name = test_name().bytes().fold(0, |x, b| Random::new(x ^ u64::from(b), &[]).word());
    numbers.map(move |number| Case {
        number,
        random: Random::new(Random::new(name ^ number as u64, &[]).word(), &[]),
    })
}

impl Case {
    /// A shape whose longer side is from `low` to `high`: square, nearly so, thin, or anything.
    pub fn shape(&mut self, low: usize, high: usize) -> (usize, usize) {
        let random = &mut self.random;
        let long = random.between(low, high);
        let short = match random.between(0, 7) {
            0..=2 => long,
            3 | 4 => long.saturating_sub(random.between(1, 3)).max(long.min(1)),
            5 => random.between(0, long.min(4)),
            _ => random.between(long / 3, long),
        };
        if random.one_in(2) { (long, short) } else { (short, long) }
    }

    /// A matrix of the family whose turn it is.
    pub fn matrix(&mut self, (m, n): (usize, usize)) -> Table {
        FAMILIES[self.number % FAMILIES.len()].1(&mut self.random, m, n)
    }

    /// Runs `check` on `a`. If it fails, saves the matrix and prints the command that repeats it.
    pub fn check(mut self, a: Table, judge: Judge, check: impl FnOnce(&Trial, &mut Random)) {
        let (test, number) = (test_name(), self.number);
        let title = format!("case {number}: {} x {}, {} bits", a.height(), a.width, a.bits());
        if variable("HNF_TRACE").is_some() {
            eprintln!("{test}, {title}");
        }
        let trial = Trial::new(a, judge, &mut self.random);
        let _note = OnFailure(|| {
            let (path, text) = (scratch(&test.replace("::", "-")), trial.a.to_string());
            if text.len() < 2000 {
                eprint!("on\n{text}");
            } else if std::fs::write(&path, text).is_ok() {
                eprintln!("on the matrix in {}", path.display());
            }
            eprintln!("{title}; HNF_CASE={number} cargo test --test operations {test} -- --exact");
        });
        check(&trial, &mut self.random);
    }
}

/// Runs `check` on a given matrix, in the default convention, with every algorithm.
pub fn with_every_algorithm(a: &Table, check: impl FnMut(hnf::MatrixView<'_>, &hnf::Options)) {
    let mut trial = Trial::new(a.clone(), Judge::Oracle, &mut Random::new(0, &[]));
    trial.convention = hnf::Convention::FLINT;
    trial.run(check);
}
