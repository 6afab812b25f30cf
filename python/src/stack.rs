//! Runs one operation on every matrix of a stack, without the GIL.
//!
//! The threads take runs of matrices in order, and pack each answer into words at once, so that a
//! million small answers are never alive as GMP integers. `_output.stack` makes arrays of them.

use crate::call::{Watch, detached};
use crate::errors::{exception_in, reserve};
use crate::integers::{to_python, to_word};
use crate::keywords::Keywords;
use crate::output::{Object, words};
use hnf::{Error, Integer, MatrixView, Options, Result};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{io, thread};

/// A thread takes at most this many matrices at once.
const LONGEST_RUN: usize = 1024;
/// Runs are short enough to give each thread this many, which evens out their costs.
const RUNS_PER_THREAD: usize = 16;
/// How often the calling thread looks for signals while it waits for the others.
const WAKE_EVERY: Duration = Duration::from_millis(10);

/// One part of the answers to a run of matrices, such as their transforms.
#[derive(Clone, Default)]
pub struct Packed {
    shapes: Vec<[usize; 2]>,
    /// All entries, row after row, with zeros for those that are `long`.
    words: Vec<i64>,
    long: Vec<(usize, Integer)>,
}

impl Packed {
    pub fn push(&mut self, a: MatrixView) -> Result<()> {
        let (start, count) = (self.words.len(), a.rows() * a.cols());
        reserve(&mut self.words, count).map_err(io::Error::other)?;
        self.words.resize(start + count, 0);
        self.shapes.push([a.rows(), a.cols()]);
        for (i, j, x) in a.nonzeros() {
            let place = start + i * a.cols() + j;
            match to_word(x) {
                Some(word) => self.words[place] = word,
                None => self.long.push((place, x.clone())),
            }
        }
        Ok(())
    }

    /// The shapes and the entries of all `runs` as words, and the long entries by their places.
    pub fn join<'py, 'a>(
        py: Python<'py>,
        runs: impl Iterator<Item = &'a Self> + Clone,
    ) -> PyResult<[Object<'py>; 3]> {
        let (long, mut count) = (PyDict::new(py), 0);
        for run in runs.clone() {
            for (place, x) in &run.long {
                long.set_item(count + place, to_python(py, x)?)?;
            }
            count += run.words.len();
        }
        let sizes = runs.clone().flat_map(|run| run.shapes.as_flattened()).map(|&size| size as i64);
        let shapes = words(py, sizes.clone().count(), sizes.enumerate())?;
        let entries = words(py, count, runs.flat_map(|run| run.words.iter().copied()).enumerate())?;
        Ok([shapes, entries, long.into_any()])
    }
}

/// Packs the answer for the matrix with this number.
pub type Task<'a> = &'a (dyn Fn(usize, &Options, &mut [Packed]) -> Result<()> + Sync);

/// The answers for a run, or the matrix that failed and why.
type Outcome = std::result::Result<Vec<Packed>, (usize, Error)>;
/// A run's first matrix, and its outcome.
type Run = (usize, Outcome);

/// What the threads of one call share.
struct Queue {
    count: usize,
    /// The first matrix that no thread has taken.
    next: AtomicUsize,
    is_cancelled: AtomicBool,
    watch: Arc<Watch>,
    progress: Option<Py<PyAny>>,
}

type Poll = fn(&Queue) -> ControlFlow<()>;

impl Queue {
    /// The poll of the calling thread, which runs Python's signal handlers and `progress`.
    fn attend(&self) -> ControlFlow<()> {
        let fraction = self.next.load(Relaxed).min(self.count) as f64 / self.count.max(1) as f64;
        let verdict = self.watch.poll(|py| match &self.progress {
            Some(progress) => progress.call1(py, ("stack", fraction)).map(drop),
            None => Ok(()),
        });
        self.is_cancelled.store(verdict.is_break(), Relaxed);
        verdict
    }

    /// The poll of the other threads.
    fn follow(&self) -> ControlFlow<()> {
        if self.is_cancelled.load(Relaxed) { Break(()) } else { Continue(()) }
    }

    /// Takes runs of this `length` until none is left, one fails, or `poll` breaks.
    fn serve(&self, length: usize, poll: Poll, pack: impl Fn(Range<usize>) -> Outcome) -> Vec<Run> {
        let mut runs = Vec::new();
        while poll(self).is_continue()
            && let start = self.next.fetch_add(length, Relaxed)
            && start < self.count
        {
            let outcome = pack(start..self.count.min(start + length));
            // Earlier runs go on, so the failure that is reported is always the first.
            if outcome.is_err() {
                self.next.store(self.count, Relaxed);
            }
            runs.push((start, outcome));
        }
        runs
    }
}

/// Runs `task` for `count` matrices whose answers have this many `parts`, and gives the runs in
/// order. Between tiny matrices it is enough to poll once for each run.
pub fn run(
    py: Python,
    Keywords { mut options, progress, explain, .. }: Keywords,
    (count, parts, is_tiny): (usize, usize, bool),
    task: Task,
) -> PyResult<Vec<Vec<Packed>>> {
    let threads = match options.threads {
        0 => thread::available_parallelism().map_or(1, usize::from),
        threads => threads,
    };
    // The route is told on the calling thread, and in order.
    let workers = if explain.is_some() { 1 } else { threads.min(count).max(1) };
    let length = (count / workers / RUNS_PER_THREAD).clamp(1, LONGEST_RUN);
    let (watch, next, is_cancelled) = (Watch::start(), 0.into(), false.into());
    options.threads = threads / workers;
    options.memory_limit = options.memory_limit.map(|limit| limit / workers as u64);
    watch.explain(&mut options, explain);
    let queue = Arc::new(Queue { count, next, is_cancelled, watch, progress });

    let serve = |poll: Poll| {
        let (mut options, polled) = (options.clone(), Arc::clone(&queue));
        if !is_tiny {
            options.set_progress(move |_, _| poll(&polled));
        }
        queue.serve(length, poll, |mut run| {
            let mut packed = vec![Packed::default(); parts];
            run.try_for_each(|k| task(k, &options, &mut packed).map_err(|error| (k, error)))?;
            Ok(packed)
        })
    };
    let share = || {
        thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            for sender in std::iter::repeat_n(sender, workers - 1) {
                // If the system refuses a thread, the others take its share.
                let help = move || drop(sender.send(serve(Queue::follow)));
                drop(thread::Builder::new().spawn_scoped(scope, help));
            }
            let mut runs = serve(Queue::attend);
            loop {
                match receiver.recv_timeout(WAKE_EVERY) {
                    Ok(more) => runs.extend(more),
                    Err(RecvTimeoutError::Timeout) => drop(queue.attend()),
                    Err(RecvTimeoutError::Disconnected) => return Ok(runs),
                }
            }
        })
    };
    let mut runs = queue.watch.finish(detached(py, share))?;
    runs.sort_by_key(|run| run.0);
    let failure = |(k, error)| exception_in(&format!("matrix {k} of the stack: "), error);
    runs.into_iter().map(|run| run.1.map_err(failure)).collect()
}
