//! Runs one operation on every matrix of a stack, without the GIL.
//!
//! The threads take runs of matrices in order, and pack each answer into words at once, so that a
//! million small answers are never alive as GMP integers. `_output.stack` makes arrays of them.

use crate::call::{Watch, detached};
use crate::errors::{exception_in, reserve};
use crate::integers::{to_python, to_word};
use crate::keywords::Keywords;
use crate::output::{Object, words};
use hnf::{Error, Integer, MatrixView, Options, Phase, Result};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::Duration;
use std::{io, thread};

/// A thread takes at most this many matrices at once, and fewer if it would not come back this often.
const LONGEST_RUN: usize = 1024;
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

/// A run's first matrix, and its answers, or the matrix that failed and why.
type Run = (usize, std::result::Result<Vec<Packed>, (usize, Error)>);

/// The work that the threads share.
struct Queue<'a> {
    task: Task<'a>,
    parts: usize,
    count: usize,
    run: usize,
    next: AtomicUsize,
}

impl Queue<'_> {
    /// Takes runs until none is left, one fails, or `poll` breaks.
    fn serve(&self, options: &Options, poll: &dyn Fn() -> ControlFlow<()>) -> Vec<Run> {
        let pack = |mut run: Range<usize>| {
            let mut packed = vec![Packed::default(); self.parts];
            run.try_for_each(|k| (self.task)(k, options, &mut packed).map_err(|error| (k, error)))?;
            Ok(packed)
        };
        let mut runs = Vec::new();
        while poll().is_continue()
            && let start = self.next.fetch_add(self.run, Relaxed)
            && start < self.count
        {
            let packed = pack(start..self.count.min(start + self.run));
            // Earlier runs go on, so the failure that is reported is always the first.
            if packed.is_err() {
                self.next.store(self.count, Relaxed);
            }
            runs.push((start, packed));
        }
        runs
    }
}

/// Runs `task` for `count` matrices whose answers have this many `parts`, and gives the runs in order.
/// Calls on matrices that are all tiny are not asked to poll.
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
    options.threads = threads / workers;
    options.memory_limit = options.memory_limit.map(|limit| limit / workers as u64);
    let run = (count / workers / RUNS_PER_THREAD).clamp(1, LONGEST_RUN);
    let queue = &Queue { task, parts, count, run, next: AtomicUsize::new(0) };

    let (watch, stopped) = (Watch::start(), Arc::new(AtomicBool::new(false)));
    let begun = Arc::new(AtomicUsize::new(0));
    let help = {
        let stopped = Arc::clone(&stopped);
        move || {
            if stopped.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }
    };
    let attend = {
        let (watch, begun) = (Arc::clone(&watch), Arc::clone(&begun));
        Arc::new(move || {
            let fraction = begun.load(Relaxed).min(count) as f64 / count.max(1) as f64;
            let verdict = watch.poll(|py| match &progress {
                Some(progress) => progress.call1(py, ("stack", fraction)).map(drop),
                None => Ok(()),
            });
            stopped.store(verdict.is_break(), Relaxed);
            verdict
        })
    };
    let (mut own, mut others) = (options.clone(), options);
    if !is_tiny {
        let (attend, help) = (Arc::clone(&attend), help.clone());
        own.set_progress(move |_: Phase, _| attend());
        others.set_progress(move |_: Phase, _| help());
    }
    watch.explain(&mut own, explain);
    let poll = || {
        begun.store(queue.next.load(Relaxed), Relaxed);
        attend()
    };

    let mut runs = watch.finish(detached(py, || {
        Ok(thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            for sender in std::iter::repeat_n(sender, workers - 1) {
                let (others, help) = (&others, &help);
                // If the system refuses a thread, the others take its share.
                let serve = move || drop(sender.send(queue.serve(others, help)));
                drop(thread::Builder::new().spawn_scoped(scope, serve));
            }
            let mut runs = queue.serve(&own, &poll);
            loop {
                match receiver.recv_timeout(WAKE_EVERY) {
                    Ok(more) => runs.extend(more),
                    Err(mpsc::RecvTimeoutError::Timeout) => drop(poll()),
                    Err(mpsc::RecvTimeoutError::Disconnected) => return runs,
                }
            }
        }))
    }))?;
    runs.sort_by_key(|run| run.0);
    let failure = |(k, error)| exception_in(&format!("matrix {k} of the stack: "), error);
    runs.into_iter().map(|run| run.1.map_err(failure)).collect()
}
