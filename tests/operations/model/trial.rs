//! One input, and the options that the library is to be run with on it.

use super::judge::Judge;
use super::random::Random;
use super::table::Table;
use hnf::{Algorithm, Convention, MatrixView, Options, Side, Triangle};

/// The paper's two variants, and plain elimination, are tried up to this many entries.
const VARIANT_ENTRIES: usize = 150 * 150;
const ELIMINATION_ENTRIES: usize = 40 * 40;

pub struct Trial {
    pub a: Table,
    pub judge: Judge,
    pub convention: Convention,
    runs: Vec<Options>,
}

impl Trial {
    /// Every algorithm, the automatic one twice, with a convention, seeds and threads at random.
    pub fn new(a: Table, judge: Judge, random: &mut Random) -> Self {
        use Algorithm::{Automatic, Elimination, FastMultiplication, Standard};
        let mut algorithms = vec![Automatic, Automatic];
        if a.height() * a.width <= VARIANT_ENTRIES {
            algorithms.extend([Standard, FastMultiplication]);
        }
        if a.height() * a.width <= ELIMINATION_ENTRIES {
            algorithms.push(Elimination);
        }
        let convention = convention(if random.one_in(4) { 0 } else { random.between(0, 15) });
        let runs = algorithms.into_iter().enumerate().map(|(index, algorithm)| {
            let mut options = Options::default();
            options.algorithm = algorithm;
            options.seed = Some(random.word());
            options.threads = match index {
                0 => 1,
                1 => random.pick(&[2, 2, 3, 0]),
                _ => random.pick(&[1, 1, 1, 2]),
            };
            options
        });
        Self { a, judge, convention, runs: runs.collect() }
    }

    /// Calls `check` once for each set of options, on A stored by rows and by columns in turn.
    pub fn run(&self, mut check: impl FnMut(MatrixView<'_>, &Options)) {
        let (by_rows, by_columns) = (self.a.to_matrix(), self.a.transposed().to_matrix());
        let views = [by_rows.view(), by_columns.view().transposed()];
        for (options, view) in self.runs.iter().zip(views.into_iter().cycle()) {
            let mut options = options.clone();
            options.convention = self.convention;
            let _note = OnFailure(|| eprintln!("with {options:?}"));
            check(view, &options);
        }
    }
}

/// The sixteen conventions, by number; 0 is the default.
pub fn convention(number: usize) -> Convention {
    let mut convention = Convention::FLINT;
    convention.side = [Side::Rows, Side::Columns][number & 1];
    convention.triangle = [Triangle::Upper, Triangle::Lower][number >> 1 & 1];
    convention.keep_zeros = number & 4 == 0;
    convention.largest_first = number & 8 != 0;
    convention
}

/// Runs its closure if a panic unwinds past it.
pub struct OnFailure<F: FnMut()>(pub F);

impl<F: FnMut()> Drop for OnFailure<F> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0();
        }
    }
}
