//! The command: reads matrices, runs one operation of the library, and writes the answers.
//!
//! Nothing is written until the operation has succeeded.

mod args;
mod input;
mod operations;
mod output;
mod progress;
mod signals;
mod suggest;
mod summary;

use args::{Flags, Modular, Operation};
use hnf::{Error, Matrix, Options, Side};
use operations::Answer;
use progress::Progress;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Instant;

/// The exit status when a system has no solution, or a check fails.
const ANSWER_IS_NO: u8 = 3;

const ROWS_ONLY: &str = "this operation works on rows, but --side or --convention asks for columns; \
    leave that out, and transpose the input and the result with `hnf convert --transpose`. \
    For kernel and solve, --right gives columns";

struct Failure {
    message: String,
    status: u8,
}

impl Failure {
    fn about(file: &str, error: Error) -> Self {
        Self { message: format!("{file}: {error}"), status: 1 }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let is_no = matches!(error, Error::Unsolvable { .. });
        Self { message: error.to_string(), status: if is_no { ANSWER_IS_NO } else { 1 } }
    }
}

/// Writes to standard error. If that is closed, there is nobody to tell.
fn tell(text: &str) {
    drop(io::stderr().write_all(text.as_bytes()));
}

fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call `path`, which may be the `standard` stream.
fn shown(path: &Path, standard: &str) -> String {
    if is_standard(path) { standard.into() } else { path.display().to_string() }
}

/// Runs a command line, which starts with the program's name, and gives the exit status. Help and
/// wrong usage end the process, and so should the caller: the matrices are not freed.
pub fn run(line: impl IntoIterator<Item = OsString>) -> u8 {
    let (operation, flags) = args::parse(line.into_iter().collect());
    operate(&operation, &flags).unwrap_or_else(|failure| {
        tell(&format!("hnf: {}\n", failure.message));
        failure.status
    })
}

fn operate(operation: &Operation, flags: &Flags) -> Result<u8, Failure> {
    let (paths, count) = (operation.inputs(), operation.answer_count());
    if paths.iter().filter(|path| is_standard(path)).count() > 1 {
        args::wrong_usage("only one matrix can come from standard input");
    }
    if flags.output.len() > 1 && flags.output.len() != count {
        args::wrong_usage(&format!("give --output once, or once for each result: here {count}"));
    }
    if let Some(flag) = flags.miscounted(paths.len()) {
        let count = paths.len();
        args::wrong_usage(&format!("give --{flag} once, or once for each file: here {count}"));
    }
    if flags.options().convention.side == Side::Columns && operation.is_for_rows_only() {
        args::wrong_usage(ROWS_ONLY);
    }
    flags.output.iter().try_for_each(|path| output::try_path(path))?;

    let watch = Watch::start(io::stderr().is_terminal() && !flags.quiet);
    let mut inputs = input::read_all(operation, flags)?;
    // A call that is too short to report a phase spends its time in the first.
    watch.enter(hnf::Phase::Structure.name());
    let answers = operation.run(&inputs, &watch.follow(flags, None));
    watch.enter("write");
    let mut answers = answers?;
    if matches!(operation, Operation::Convert { transpose: false, .. }) {
        answers.extend(inputs.pop().map(Answer::Matrix));
    }
    output::write_all(&answers, flags)?;
    if flags.summary {
        summarise(operation, &inputs, &answers, flags, &watch);
    }
    let status = if matches!(answers[..], [Answer::Truth(false)]) { ANSWER_IS_NO } else { 0 };
    // Freeing millions of entries one by one would only delay the exit.
    std::mem::forget((inputs, answers));
    Ok(status)
}

/// The answers are written by now, so a summary that cannot be had does not fail the run.
fn summarise(
    operation: &Operation,
    inputs: &[Matrix],
    answers: &[Answer],
    flags: &Flags,
    watch: &Watch,
) {
    watch.enter("summary");
    let find = |a: &Matrix| {
        let factors = hnf::invariant_factors(a.view(), &watch.follow(flags, Some("summary")))?;
        Ok::<_, Error>(summary::of_matrix(a, &factors))
    };
    let text = match (operation, answers) {
        (
            Operation::Invariants(Modular { modulo: None, .. }) | Operation::Massager(_),
            [.., Answer::List(factors)],
        ) => Ok(summary::of_matrix(&inputs[0], factors)),
        // A Smith form gives its factors at the cost of reading it.
        (
            Operation::Smith { .. } | Operation::Convert { transpose: false, .. },
            [Answer::Matrix(a), ..],
        ) => find(a),
        _ => find(&inputs[0]),
    };
    watch.enter("end");
    tell(&text.unwrap_or_else(|error| format!("hnf: no invariant factors: {error}\n")));
    tell(&summary::of_times(watch.progress().times()));
}

/// The clock of the run, and the progress that the library's callback shares.
#[derive(Clone)]
struct Watch {
    start: Instant,
    progress: Arc<Mutex<Progress>>,
}

impl Watch {
    fn start(draws: bool) -> Self {
        Self { start: Instant::now(), progress: Arc::new(Mutex::new(Progress::new("read", draws))) }
    }

    fn progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().expect("one thread reports")
    }

    /// Starts a phase of the command's own, with a clean line.
    fn enter(&self, phase: &'static str) {
        let mut progress = self.progress();
        progress.enter(phase, self.start.elapsed());
        tell(&progress.erase());
    }

    /// The options for a call, whose time goes to its own phases, or else all to `name`.
    fn follow(&self, flags: &Flags, name: Option<&'static str>) -> Options {
        let (mut options, watch) = (flags.options(), self.clone());
        options.set_progress(move |phase, fraction| {
            let (mut progress, now) = (watch.progress(), watch.start.elapsed());
            progress.enter(name.unwrap_or(phase.name()), now);
            tell(&progress.bar(fraction, now).unwrap_or_default());
            ControlFlow::Continue(())
        });
        if flags.explain && name.is_none() {
            let watch = self.clone();
            options.set_explain(move |step| tell(&format!("{}{step}\n", watch.progress().erase())));
        }
        options
    }
}
