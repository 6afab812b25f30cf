//! The threads of one call. They start with every signal blocked, and are joined when it ends, so
//! a host can fork or unload the library between calls.
//!
//! A lifting step is shared in some tens of microseconds, which is about what waking a sleeping
//! thread costs. So idle workers spin for a moment before they sleep.

use super::floats::HostFloats;
use super::system::{memory_is_capped, memory_left, with_signals_blocked};
use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{available_parallelism, yield_now};
use std::time::{Duration, Instant};

const SPIN: Duration = Duration::from_micros(500);
/// A waiting thread reads a flag this many times, for a few microseconds, before it yields.
const LOOKS: usize = 128;
/// More threads than this are never started, whatever the caller asks for.
const MOST_THREADS: usize = 256;
const STACK_BYTES: usize = 2 << 20;
/// The address space that a worker can take before it holds anything: its stack, and an arena of
/// 64 MiB, for which glibc maps twice that. If that fails, every allocation takes a page.
const WORKER_BYTES: u64 = STACK_BYTES as u64 + (128 << 20);

type Job<'a> = &'a (dyn Fn() + Sync);

/// A kind of job. The pool holds at most one of each kind at a time.
#[derive(Clone, Copy)]
pub enum Slot {
    /// A shared loop, which every worker joins.
    Loop,
    /// A short task for one worker, who takes it before any other job.
    Side,
    /// Whole computations, which each worker joins once, before any loop.
    Fork,
}

#[derive(Default)]
struct Shared {
    jobs: Mutex<[Option<Job<'static>>; 3]>,
    posted: Condvar,
    /// Counts the jobs posted; changed under the lock.
    round: AtomicUsize,
    /// Counts the forks among them; changed under the lock.
    forks: AtomicUsize,
    /// The workers that wait for `posted`; changed under the lock.
    asleep: AtomicUsize,
    /// The workers inside each job; raised under the lock.
    busy: [AtomicUsize; 3],
    panicked: AtomicBool,
    closed: AtomicBool,
}

/// Watches for an event for a moment. If it does not come, other threads get a turn.
fn comes_soon(event: impl Fn() -> bool) -> bool {
    for _ in 0..LOOKS {
        if event() {
            return true;
        }
        std::hint::spin_loop();
    }
    yield_now();
    false
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, [Option<Job<'static>>; 3]> {
        self.jobs.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn post(&self, slot: Slot, job: Option<Job<'static>>) {
        let mut jobs = self.lock();
        jobs[slot as usize] = job;
        self.round.fetch_add(1, SeqCst);
        if matches!(slot, Slot::Fork) {
            self.forks.fetch_add(1, SeqCst);
        }
        let must_wake = self.asleep.load(SeqCst) > 0;
        drop(jobs);
        if must_wake {
            self.posted.notify_all();
        }
    }

    fn work(&self) {
        let _floats = HostFloats::set_aside();
        let (mut seen, mut forks) = (0, 0);
        while !self.closed.load(SeqCst) {
            let idle = Instant::now();
            while !comes_soon(|| self.round.load(SeqCst) != seen) && idle.elapsed() < SPIN {}
            let mut jobs = self.lock();
            while self.round.load(SeqCst) == seen {
                self.asleep.fetch_add(1, SeqCst);
                jobs = self.posted.wait(jobs).unwrap_or_else(PoisonError::into_inner);
                self.asleep.fetch_sub(1, SeqCst);
            }
            let (job, busy) = if let Some(job) = jobs[Slot::Side as usize].take() {
                (job, &self.busy[Slot::Side as usize])
            } else if forks != self.forks.load(SeqCst) {
                forks = self.forks.load(SeqCst);
                let Some(job) = jobs[Slot::Fork as usize] else { continue };
                (job, &self.busy[Slot::Fork as usize])
            } else {
                seen = self.round.load(SeqCst);
                let Some(job) = jobs[Slot::Loop as usize] else { continue };
                (job, &self.busy[Slot::Loop as usize])
            };
            busy.fetch_add(1, SeqCst);
            drop(jobs);
            if catch_unwind(AssertUnwindSafe(job)).is_err() {
                self.panicked.store(true, SeqCst);
            }
            busy.fetch_sub(1, SeqCst);
        }
    }
}

/// Starts a worker, unless the system refuses. `std::thread` would leave a thread-local destructor
/// on the calling thread, and with that `dlclose` does not unload the library.
///
/// # Safety
/// The worker must be joined before `shared` is dropped.
unsafe fn spawn(shared: &Shared) -> Option<libc::pthread_t> {
    extern "C" fn start(shared: *mut c_void) -> *mut c_void {
        // SAFETY: the contract of `spawn`.
        unsafe { &*shared.cast::<Shared>() }.work();
        null_mut()
    }
    let (mut attributes, mut thread) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    let (attributes, shared) = (attributes.as_mut_ptr(), std::ptr::from_ref(shared).cast_mut());
    // SAFETY: the attributes and the thread are each used only after the call that fills them.
    unsafe {
        if libc::pthread_attr_init(attributes) != 0 {
            return None;
        }
        libc::pthread_attr_setstacksize(attributes, STACK_BYTES);
        let error = libc::pthread_create(thread.as_mut_ptr(), attributes, start, shared.cast());
        libc::pthread_attr_destroy(attributes);
        (error == 0).then(|| thread.assume_init())
    }
}

pub struct Pool {
    shared: Arc<Shared>,
    workers: Vec<libc::pthread_t>,
    #[cfg(target_os = "linux")]
    placement: super::placement::Placement,
}

/// Withdraws the job and waits for the workers inside it, also when the caller unwinds.
struct Withdraw<'a>(&'a Shared, Slot);

impl Drop for Withdraw<'_> {
    fn drop(&mut self) {
        self.0.lock()[self.1 as usize] = None;
        while !comes_soon(|| self.0.busy[self.1 as usize].load(SeqCst) == 0) {}
    }
}

impl Pool {
    /// A pool of `threads` threads with the caller's, or one for each core if that is 0. If the
    /// system refuses some, the rest do the work.
    pub fn start(threads: usize) -> Self {
        let wanted =
            if threads == 0 { available_parallelism().map_or(1, usize::from) } else { threads };
        // Under a cap, workers must fit in the eighth that the default memory limit holds back.
        let room = if memory_is_capped() { memory_left() / 8 / WORKER_BYTES } else { u64::MAX };
        let workers = (1..wanted.min(MOST_THREADS)).take(room as usize);
        let shared = Arc::<Shared>::default();
        // SAFETY: the pool keeps `shared` in one place, and joins the workers when it is dropped.
        let spawn = |_| unsafe { spawn(&shared) };
        let workers = with_signals_blocked(|| workers.map_while(spawn).collect());
        Self {
            shared,
            workers,
            #[cfg(target_os = "linux")]
            placement: Default::default(),
        }
    }

    pub fn threads(&self) -> usize {
        self.workers.len() + 1
    }

    /// The workers that are inside a fork.
    pub fn forked(&self) -> usize {
        self.shared.busy[Slot::Fork as usize].load(SeqCst)
    }

    /// Runs `own` here, and `job` on the workers that get to it before `own` ends. `own` may use the
    /// other slots.
    pub fn run<R>(&self, slot: Slot, job: Job<'_>, own: impl FnOnce() -> R) -> R {
        #[cfg(target_os = "linux")]
        // SAFETY: workers end only when the pool is dropped.
        unsafe {
            self.placement.keep_apart(&self.workers)
        };
        let withdraw = Withdraw(&self.shared, slot);
        // SAFETY: a worker takes the job and raises `busy` under one lock. `withdraw` clears the
        // job under that lock and waits for `busy` to fall, so no use outlives this function.
        self.shared.post(slot, Some(unsafe { std::mem::transmute::<Job<'_>, Job<'static>>(job) }));
        let result = own();
        drop(withdraw);
        assert!(!self.shared.panicked.load(SeqCst), "a worker thread failed");
        result
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.shared.closed.store(true, SeqCst);
        self.shared.post(Slot::Loop, None);
        for worker in self.workers.drain(..) {
            // SAFETY: each worker is joined once. It catches its own panics, and returns nothing.
            unsafe { libc::pthread_join(worker, null_mut()) };
        }
    }
}
