//! The state of one call: random choices, progress and cancellation, memory, and threads.
//!
//! A context is not `Sync`, so the compiler keeps callbacks on the calling thread.

mod allocate;
mod forks;
mod loops;
mod sort;
mod team;

pub use sort::permute;

use super::error::{Error, Result};
use super::floats::{self, HostFloats};
use super::memory::{Buffer, Ledger};
use super::options::{Algorithm, Options, Phase};
use super::pool::Pool;
use super::route::{Route, Verdict};
use std::cell::{Cell, OnceCell, RefCell};
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const REPORT_EVERY: Duration = Duration::from_millis(10);
/// The work between two polls of [`Context::spend`].
const POLL_EVERY: u64 = 1 << 18;
/// Any δ is raised to this. It is above η², so rows that pass the Lovász test are independent.
const LEAST_DELTA: f64 = 0.3;

pub struct Context<'a> {
    options: &'a Options,
    random: Cell<Option<u64>>,
    phase: Cell<Phase>,
    /// The steps of the phase that are done, and all of them.
    fraction: Cell<(usize, usize)>,
    reported: Cell<Option<Instant>>,
    is_cancelled: Cell<bool>,
    spent: Cell<u64>,
    /// The need and the limit, once memory has been refused.
    shortage: Cell<Option<(u64, u64)>>,
    ledger: OnceCell<Arc<Ledger>>,
    uncounted: Cell<u64>,
    route: RefCell<Route>,
    shareable: Cell<usize>,
    pool: OnceCell<Pool>,
    /// Whether this runs one of several tasks side by side.
    forked: Cell<bool>,
    /// In a worker's context, the sign that another task has failed.
    stopped: Option<&'a AtomicBool>,
    host_floats: RefCell<Option<Box<HostFloats>>>,
    /// Words that the generator gives first, with which tests force bad luck.
    #[cfg(test)]
    pub rigged: RefCell<std::collections::VecDeque<u64>>,
}

impl<'a> Context<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self {
            options,
            random: Cell::new(options.seed),
            phase: Cell::new(Phase::Structure),
            fraction: Cell::new((0, 1)),
            reported: Cell::new(None),
            is_cancelled: Cell::new(false),
            spent: Cell::new(0),
            shortage: Cell::new(None),
            ledger: OnceCell::new(),
            uncounted: Cell::new(0),
            route: RefCell::default(),
            shareable: Cell::new(0),
            pool: OnceCell::new(),
            forked: Cell::new(false),
            stopped: None,
            host_floats: RefCell::new(
                (!floats::are_default()).then(|| Box::new(HostFloats::set_aside())),
            ),
            #[cfg(test)]
            rigged: RefCell::default(),
        }
    }

    pub fn algorithm(&self) -> Algorithm {
        self.options.algorithm
    }

    pub fn lll_delta(&self) -> f64 {
        self.options.lll_delta.max(LEAST_DELTA)
    }

    /// Keeps the host's floating-point flags as they are. Any call rounds to nearest with no traps.
    pub fn use_floats(&self) {
        self.host_floats.borrow_mut().get_or_insert_with(|| Box::new(HostFloats::set_aside()));
    }

    /// Runs a callback under the host's own floating-point environment.
    fn as_host<T>(&self, callback: impl FnOnce() -> T) -> T {
        let was_set_aside = self.host_floats.take().is_some();
        let result = callback();
        if was_set_aside || !floats::are_default() {
            self.use_floats();
        }
        result
    }

    /// Runs `work` as a step of the route that the caller may have asked for. `verdict` sums up its
    /// result. Steps may nest.
    pub fn step<T>(
        &self,
        [operation, strategy]: [&'static str; 2],
        shape: (usize, usize),
        work: impl FnOnce() -> Result<T>,
        verdict: impl FnOnce(&T) -> Verdict,
    ) -> Result<T> {
        let begin = |_| self.route.borrow_mut().begin(operation, strategy, shape);
        let begun = self.options.explain.as_ref().map(begin);
        let result = work();
        if let Some(begun) = begun {
            self.end_step(begun, result.as_ref().map_or(Verdict::Failed, verdict));
        }
        result
    }

    #[cold]
    fn end_step(&self, begun: (usize, Instant), verdict: Verdict) {
        let steps = self.route.borrow_mut().end(begun, verdict);
        if let Some(explain) = &self.options.explain {
            self.as_host(|| steps.iter().for_each(&**explain));
        }
    }

    /// Starts the random choices again from the seed, so that what follows does not depend on the
    /// route of earlier steps.
    pub fn restart_random(&self) {
        self.random.set(self.options.seed);
    }

    /// 64 random bits, by SplitMix64.
    pub fn random(&self) -> u64 {
        #[cfg(test)]
        if let Some(word) = self.rigged.borrow_mut().pop_front() {
            return word;
        }
        let state = self.random.get().unwrap_or_else(|| RandomState::new().hash_one(0));
        let state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        self.random.set(Some(state));
        let mixed = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// Random integers from −128 to 127.
    pub fn weights(&self, count: usize) -> Result<Buffer<f64>> {
        let bytes = std::iter::repeat_with(|| self.random().to_le_bytes()).flatten();
        let mut weights = self.buffer(count)?;
        weights.extend_reserved(bytes.take(count).map(|byte| f64::from(byte as i8)));
        Ok(weights)
    }

    /// A random number in `0..bound`.
    #[cfg(test)]
    pub fn random_below(&self, bound: u64) -> u64 {
        ((u128::from(self.random()) * u128::from(bound)) >> 64) as u64
    }

    /// A random integer in `0..bound`.
    #[cfg(test)]
    pub fn random_integer(&self, bound: &rug::Integer) -> rug::Integer {
        let count = bound.significant_digits::<u64>() + 1;
        let words: Vec<u64> = (0..count).map(|_| self.random()).collect();
        rug::Integer::from_digits(&words, rug::integer::Order::Lsf) % bound
    }

    /// Starts a phase, and reports it if it is a new one.
    pub fn enter(&self, phase: Phase) -> Result<()> {
        if self.phase.replace(phase) != phase {
            self.reported.set(None);
        }
        self.progress(0, 1)
    }

    /// Notes how much of the phase is done, and polls.
    #[inline]
    pub fn progress(&self, done: usize, total: usize) -> Result<()> {
        self.fraction.set((done, total));
        self.poll()
    }

    /// Gives the caller a chance to cancel. Long loops call it at least every few milliseconds.
    #[inline]
    pub fn poll(&self) -> Result<()> {
        if self.stopped.is_none() && self.options.progress.is_none() { Ok(()) } else { self.ask() }
    }

    /// Counts work, in units of about a nanosecond, and polls now and then.
    #[inline]
    pub fn spend(&self, work: usize) -> Result<()> {
        let before = self.spent.replace(self.spent.get() + work as u64);
        if before / POLL_EVERY == self.spent.get() / POLL_EVERY { Ok(()) } else { self.ask() }
    }

    /// All the work that was counted. It is the same on every run, which a clock is not.
    #[inline]
    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// Polls once in some thousands of steps, for a loop whose steps take nanoseconds.
    #[inline]
    pub fn poll_at(&self, step: usize) -> Result<()> {
        if step % 4096 == 4095 { self.poll() } else { Ok(()) }
    }

    fn ask(&self) -> Result<()> {
        if self.stopped.is_some_and(|stopped| stopped.load(Ordering::Relaxed)) {
            return Err(Error::Cancelled);
        }
        let Some(callback) = &self.options.progress else { return Ok(()) };
        if self.is_cancelled.get() {
            return Err(Error::Cancelled);
        }
        let now = Instant::now();
        if self.reported.get().is_some_and(|last| now - last < REPORT_EVERY) {
            return Ok(());
        }
        self.reported.set(Some(now));
        // In units of 2⁻²⁰, so that nothing is rounded, and no flag is raised, in any environment.
        let (done, total) = self.fraction.get();
        let units = ((done.min(total) as u128) << 20) / total.max(1) as u128;
        let fraction = f64::from(units as u32) / f64::from(1 << 20);
        let verdict = self.as_host(|| callback(self.phase.get(), fraction));
        self.is_cancelled.set(verdict.is_break());
        if verdict.is_break() { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Fails once the caller has cancelled or memory has been refused, even if that error was
    /// disregarded. So a lack of memory can end a call, but cannot change its route or its answer.
    pub fn ensure_not_cancelled(&self) -> Result<()> {
        match self.shortage.get() {
            _ if self.is_cancelled.get() => Err(Error::Cancelled),
            Some((needed, limit)) => Err(Error::MemoryLimit { needed, limit }),
            None => Ok(()),
        }
    }
}
