//! The allocator of the unit tests, for Rust and for GMP, which holds a computation to the rules on
//! memory:
//!
//! - The heap never passes what is claimed by more than an eighth, which the default limit holds
//!   back, and [`SLACK`]. So growth by many small allocations counts, and a claim must come first.
//! - Only a buffer asks Rust for a [`LARGE`] block, since anything else aborts if it is refused.
//! - If a large block or a large claim is refused, the computation gives `Error::MemoryLimit`, and
//!   frees all that it took.
//!
//! Each refusal costs a run. So a request is refused only if its stack has a call that no refusal has
//! come back through yet. With `HNF_SOAK` set, the k-th request is refused for every k.
//! An audit sees its own thread alone, so other tests can run beside it.

use super::{Asker, Ledger};
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::options::Options;
use std::alloc::{GlobalAlloc, Layout, System};
use std::backtrace::Backtrace;
use std::cell::Cell;
use std::collections::BTreeSet;
use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::null_mut;
use std::sync::{Arc, Mutex, Once};

/// In bytes. It is small, so that small matrices show what large ones would do.
const LARGE: usize = 3 << 10;
/// The bytes that may be held beyond the claims, for lists and integers of which there are few.
const SLACK: i64 = 16 << 10;
/// The frames of this crate that a finding shows.
const FRAMES: usize = 7;

/// A breach of the rules.
pub struct Finding {
    pub fault: String,
    /// The functions of this crate that led to the allocation, innermost first.
    pub stack: Vec<String>,
}

/// The return addresses of a call stack.
type Stack = Vec<usize>;

/// The breaches of `task`, which must allocate alike on every run.
pub fn audit(task: &dyn Fn(&Context<'_>) -> Result<()>) -> Vec<Finding> {
    let (first, _) = Run::of(task, None);
    let (mut faults, is_soak) = (first.faults, std::env::var_os("HNF_SOAK").is_some());
    for (k, stack) in first.requests.into_iter().enumerate() {
        if has_new_call(stack) || is_soak {
            let (run, lacks_memory) = Run::of(task, Some(k));
            let fault = match lacks_memory {
                None => "a panic follows the refusal of this request".into(),
                Some(false) => "the refusal of this request is not reported".into(),
                _ if run.held > 0 => format!("{} bytes leak once this is refused", run.held),
                _ => continue,
            };
            faults.extend(run.refusal.map(|trace| (fault, trace)));
        }
    }
    faults.into_iter().map(|(fault, trace)| Finding { fault, stack: names(&trace) }).collect()
}

/// Whether the stack has a call that none before it had, in any test.
fn has_new_call(stack: Stack) -> bool {
    static SEEN: Mutex<BTreeSet<usize>> = Mutex::new(BTreeSet::new());
    let mut seen = SEEN.lock().unwrap();
    stack.into_iter().filter(|&address| seen.insert(address)).count() > 0
}

fn names(trace: &Backtrace) -> Vec<String> {
    let text = trace.to_string();
    let names = text.lines().filter_map(|line| Some(line.split_once(": ")?.1));
    let is_ours = |name: &&str| name.trim_start_matches('<').starts_with("hnf::");
    let ours = names.filter(is_ours).filter(|name| !name.contains("::memory::"));
    ours.take(FRAMES).map(String::from).collect()
}

/// What the allocator knows of one run of a computation.
struct Run {
    ledger: Arc<Ledger>,
    /// The bytes of the heap that the run holds.
    held: i64,
    has_overdrawn: bool,
    faults: Vec<(String, Backtrace)>,
    /// The call stacks of the large blocks that no buffer asked for.
    unchecked: BTreeSet<Stack>,
    /// The call stack of each large request that can be refused.
    requests: Vec<Stack>,
    /// The large requests that are still granted, if that is limited.
    grants: Option<usize>,
    refusal: Option<Backtrace>,
}

thread_local! {
    /// The run on this thread. It is null while the allocator itself is at work.
    static RUN: Cell<*mut Run> = const { Cell::new(null_mut()) };
    static ASKER: Cell<Option<Asker>> = const { Cell::new(None) };
}

impl Run {
    /// Runs the task, and tells whether it lacked memory, unless it panicked.
    fn of(
        task: &dyn Fn(&Context<'_>) -> Result<()>,
        grants: Option<usize>,
    ) -> (Self, Option<bool>) {
        watch_gmp();
        let options = Options { seed: Some(1), memory_limit: Some(1 << 32), ..Options::default() };
        let cx = Context::new(&options);
        let mut run = Self {
            ledger: cx.ledger().clone(),
            held: 0,
            has_overdrawn: false,
            faults: Vec::new(),
            unchecked: BTreeSet::new(),
            requests: Vec::new(),
            grants,
            refusal: None,
        };
        RUN.set(&raw mut run);
        let lacks_memory = move || matches!(task(&cx), Err(Error::MemoryLimit { .. }));
        let result = catch_unwind(AssertUnwindSafe(lacks_memory)).ok();
        RUN.set(null_mut());
        assert!(grants.is_some() || result == Some(false), "it fails with all its memory");
        (run, result)
    }

    /// Whether a large request is refused. Once one is, no buffer gets anything more.
    fn refuses(&mut self) -> bool {
        match &mut self.grants {
            None => self.requests.push(call_stack()),
            Some(0) => _ = self.refusal.get_or_insert_with(Backtrace::force_capture),
            Some(grants) => *grants -= 1,
        }
        self.refusal.is_some()
    }

    /// Counts a block that goes from `old` to `new` bytes.
    fn resize(&mut self, old: usize, new: usize) {
        // glibc adds a word to a block, and rounds up.
        let taken = |size: usize| if size == 0 { 0 } else { (size + 8).next_multiple_of(16) };
        self.held += taken(new) as i64 - taken(old) as i64;
        let (held, claimed) = (self.held, self.ledger.claimed() as i64);
        let is_overdrawn = new > old && held > claimed + claimed / 8 + SLACK;
        if is_overdrawn && !std::mem::replace(&mut self.has_overdrawn, true) {
            self.note(format!("{new} bytes bring the heap to {held}, but {claimed} are claimed"));
        }
    }

    /// Whether Rust's allocator lets a block go from `old` to `new` bytes.
    fn allows(&mut self, old: usize, new: usize) -> bool {
        match ASKER.get() {
            Some(Asker::Buffer) if self.refusal.is_some() => return false,
            _ if new < LARGE || new <= old => {}
            Some(Asker::Buffer) if self.refuses() => return false,
            None if self.grants.is_none() && self.unchecked.insert(call_stack()) => {
                self.note(format!("{new} bytes are not a buffer's, so their refusal would abort"))
            }
            _ => {}
        }
        self.resize(old, new);
        true
    }

    fn note(&mut self, fault: String) {
        if self.grants.is_none() {
            self.faults.push((fault, Backtrace::force_capture()));
        }
    }
}

/// Lets `act` at the run on this thread, if there is one. What `act` allocates is not counted.
fn with_run<R>(act: impl FnOnce(&mut Run) -> R) -> Option<R> {
    let run = RUN.replace(null_mut());
    // SAFETY: `Run::of` keeps the run alive and unused while it is set, and it has been taken out.
    let result = unsafe { run.as_mut() }.map(act);
    RUN.set(run);
    result
}

fn call_stack() -> Stack {
    let mut frames = [null_mut(); 128];
    // SAFETY: there is room for this many addresses.
    let depth = unsafe { libc::backtrace(frames.as_mut_ptr(), frames.len() as i32) };
    frames[..depth as usize].iter().map(|address| address.addr()).collect()
}

/// Runs an allocation that can be refused.
pub(super) fn asking<R>(asker: Asker, allocate: impl FnOnce() -> R) -> R {
    ASKER.set(Some(asker));
    let result = allocate();
    ASKER.set(None);
    result
}

/// Whether a claim is refused. That stands in for a refusal of GMP's blocks, which would abort. A
/// buffer's claim is granted, since its block is refused in its place.
pub(super) fn refuses_claim(bytes: u64) -> bool {
    bytes >= LARGE as u64 && ASKER.get().is_none() && with_run(Run::refuses).unwrap_or(false)
}

struct Watched;

#[global_allocator]
static ALLOCATOR: Watched = Watched;

fn if_allowed(old: usize, new: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    if with_run(|run| run.allows(old, new)).unwrap_or(true) { allocate() } else { null_mut() }
}

// SAFETY: each request goes to the system's allocator unchanged, or is refused.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if_allowed(0, layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if_allowed(0, layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if_allowed(layout.size(), size, || unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        with_run(|run| run.resize(layout.size(), 0));
        unsafe { System.dealloc(block, layout) }
    }
}

/// Has GMP's blocks counted from now on.
fn watch_gmp() {
    extern "C" fn allocate(size: usize) -> *mut c_void {
        // SAFETY: a null block stands for a new one.
        unsafe { reallocate(null_mut(), 0, size) }
    }
    unsafe extern "C" fn reallocate(block: *mut c_void, old: usize, new: usize) -> *mut c_void {
        with_run(|run| run.resize(old, new));
        // SAFETY: GMP passes blocks of `malloc`, as its own functions give them too.
        unsafe { libc::realloc(block, new) }
    }
    unsafe extern "C" fn free(block: *mut c_void, size: usize) {
        with_run(|run| run.resize(size, 0));
        // SAFETY: as above.
        unsafe { libc::free(block) }
    }
    static ONCE: Once = Once::new();
    // SAFETY: the old and the new functions can free each other's blocks.
    ONCE.call_once(|| unsafe {
        gmp_mpfr_sys::gmp::set_memory_functions(Some(allocate), Some(reallocate), Some(free))
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use rug::Integer;
    use std::hint::black_box;

    fn faults(task: impl Fn(&Context<'_>) -> Result<()>) -> String {
        audit(&task).into_iter().map(|finding| finding.fault).collect()
    }

    /// Holds 64 KB in GMP, in blocks that are not large.
    fn many_short_integers() {
        black_box([(); 64].map(|()| Integer::from(1) << 8000u32));
    }

    #[test]
    fn buffers_and_claimed_limbs_pass() {
        assert_eq!(faults(|cx| cx.collect((0..9000).filter(|k| k % 2 == 0)).map(drop)), "");
        assert_eq!(faults(|cx| cx.claim(64_000).map(|_claim| many_short_integers())), "");
    }

    #[test]
    fn each_breach_is_found() {
        let unclaimed = faults(|cx| cx.claim(1).map(|_claim| many_short_integers()));
        assert!(unclaimed.contains("but 1 are claimed"));
        let vector = faults(|cx| cx.claim(9000).map(|_claim| drop(black_box(vec![0u8; LARGE]))));
        assert!(vector.contains("would abort"));
        let ignored = faults(|cx| cx.zeroed::<u8>(LARGE).map(black_box).map(drop).or(Ok(())));
        assert!(ignored.contains("not reported"));
        let leaked = faults(|cx| {
            let block = std::mem::ManuallyDrop::new(black_box(Box::new(0)));
            cx.claim(9000).map(|_claim| drop(std::mem::ManuallyDrop::into_inner(block)))
        });
        assert!(leaked.contains("leak"));
    }
}
