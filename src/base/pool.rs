//! The threads of one call. They start with every signal blocked, and are joined when it ends, so
//! a host can fork or unload the library between calls.
//!
//! A lifting step is shared in some tens of microseconds, which is about what waking a sleeping
//! thread costs. So idle workers spin for a moment before they sleep.

use super::system::with_signals_blocked;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{Builder, JoinHandle, available_parallelism, yield_now};
use std::time::{Duration, Instant};

const SPIN: Duration = Duration::from_micros(500);
/// More threads than this are never started, whatever the caller asks for.
const MOST_THREADS: usize = 256;

type Job<'a> = &'a (dyn Fn() + Sync);

#[derive(Default)]
struct Shared {
    job: Mutex<Option<Job<'static>>>,
    posted: Condvar,
    /// Counts the jobs posted; changed under the lock.
    round: AtomicUsize,
    /// The workers inside the job; raised under the lock.
    busy: AtomicUsize,
    panicked: AtomicBool,
    closed: AtomicBool,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Option<Job<'static>>> {
        self.job.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn post(&self, job: Option<Job<'static>>) {
        let mut slot = self.lock();
        *slot = job;
        self.round.fetch_add(1, SeqCst);
        drop(slot);
        self.posted.notify_all();
    }

    fn work(&self) {
        let mut seen = 0;
        while !self.closed.load(SeqCst) {
            let idle = Instant::now();
            while self.round.load(SeqCst) == seen && idle.elapsed() < SPIN {
                yield_now();
            }
            let slot = self.posted.wait_while(self.lock(), |_| self.round.load(SeqCst) == seen);
            let slot = slot.unwrap_or_else(PoisonError::into_inner);
            seen = self.round.load(SeqCst);
            let Some(job) = *slot else { continue };
            self.busy.fetch_add(1, SeqCst);
            drop(slot);
            if catch_unwind(AssertUnwindSafe(job)).is_err() {
                self.panicked.store(true, SeqCst);
            }
            self.busy.fetch_sub(1, SeqCst);
        }
    }
}

pub struct Pool {
    shared: Arc<Shared>,
    workers: Vec<JoinHandle<()>>,
}

/// Withdraws the job and waits for the workers inside it, also when the caller unwinds.
struct Withdraw<'a>(&'a Shared);

impl Drop for Withdraw<'_> {
    fn drop(&mut self) {
        *self.0.lock() = None;
        while self.0.busy.load(SeqCst) != 0 {
            yield_now();
        }
    }
}

impl Pool {
    /// A pool of `threads` threads with the caller's, or one for each core if that is 0. If the
    /// system refuses some, the rest do the work.
    pub fn start(threads: usize) -> Self {
        let wanted =
            if threads == 0 { available_parallelism().map_or(1, usize::from) } else { threads };
        let shared = Arc::<Shared>::default();
        let spawn = |_| {
            let shared = Arc::clone(&shared);
            Builder::new().spawn(move || shared.work()).ok()
        };
        let workers =
            with_signals_blocked(|| (1..wanted.min(MOST_THREADS)).map_while(spawn).collect());
        Self { shared, workers }
    }

    pub fn threads(&self) -> usize {
        self.workers.len() + 1
    }

    /// Runs `own` here, and `job` on each worker that gets to it before `own` ends.
    pub fn run<R>(&self, job: Job<'_>, own: impl FnOnce() -> R) -> R {
        let withdraw = Withdraw(&self.shared);
        // SAFETY: a worker takes the job and raises `busy` under one lock. `withdraw` clears the
        // job under that lock and waits for `busy` to fall, so no use outlives this function.
        self.shared.post(Some(unsafe { std::mem::transmute::<Job<'_>, Job<'static>>(job) }));
        let result = own();
        drop(withdraw);
        assert!(!self.shared.panicked.load(SeqCst), "a worker thread failed");
        result
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.shared.closed.store(true, SeqCst);
        self.shared.post(None);
        for worker in self.workers.drain(..) {
            // A worker catches its own panics, so there is no outcome to pass on.
            let _ = worker.join();
        }
    }
}
