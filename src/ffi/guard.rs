//! The guard at each entry point: a failure or a panic becomes a status, and nothing is printed.

use super::status::{Failure, Outcome, hnf_status};
use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

type Hook = Box<dyn Fn(&PanicHookInfo<'_>) + Send + Sync>;

thread_local! {
    /// Whether this thread is inside a guarded call. It has no destructor.
    static GUARDED: Cell<bool> = const { Cell::new(false) };
}
/// The guarded calls under way that may have workers, which can panic too. Other calls leave it
/// alone, so that host threads making many tiny calls do not fight over its cache line.
static THREADED_CALLS: AtomicUsize = AtomicUsize::new(0);
/// The hook that ours replaced, which matters only to a Rust host that shares our `std`. It is
/// kept here and not captured, so that our hook owns no memory for `dlclose` to lose.
static HOST_HOOK: OnceLock<Hook> = OnceLock::new();

#[inline]
pub(super) fn guard(body: impl FnOnce() -> Outcome) -> hnf_status {
    // A panicking thread may not change the hook: a Rust host can get here from a destructor.
    if HOST_HOOK.get().is_none() && !std::thread::panicking() {
        HOST_HOOK.get_or_init(replace_hook);
    }
    let nested = GUARDED.replace(true);
    // Unwind safety: outputs are written last, and a call shares no state with later ones.
    let outcome = panic::catch_unwind(AssertUnwindSafe(body));
    GUARDED.set(nested);
    match outcome {
        Ok(Ok(())) => hnf_status::HNF_OK,
        Ok(Err(failure)) => failure.record(),
        Err(payload) => defect(&*payload).record(),
    }
}

/// As `guard`, for a call that may use this many threads.
#[inline]
pub(super) fn guard_threads(threads: usize, body: impl FnOnce() -> Outcome) -> hnf_status {
    if threads != 1 {
        THREADED_CALLS.fetch_add(1, Relaxed);
    }
    let status = guard(body);
    if threads != 1 {
        THREADED_CALLS.fetch_sub(1, Relaxed);
    }
    status
}

fn replace_hook() -> Hook {
    let host_hook = panic::take_hook();
    panic::set_hook(Box::new(|info| {
        let ours = GUARDED.get() || THREADED_CALLS.load(Relaxed) > 0;
        if let (false, Some(hook)) = (ours, HOST_HOOK.get()) {
            hook(info);
        }
    }));
    host_hook
}

#[cold]
fn defect(payload: &(dyn Any + Send)) -> Failure {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    let message = formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
    Failure::new(hnf_status::HNF_ERROR_INTERNAL, format!("internal error in libhnf: {message}"))
}

#[cfg(test)]
mod tests {
    use super::super::status::hnf_last_error;
    use super::*;
    use std::ffi::CStr;
    use std::process::Command;

    fn detail() -> String {
        // SAFETY: the detail is a C string, and is copied before this thread's next call.
        unsafe { CStr::from_ptr(hnf_last_error()) }.to_str().unwrap().to_owned()
    }

    #[test]
    fn a_panic_becomes_a_status() {
        let number = std::hint::black_box(7);
        assert_eq!(guard(|| panic!("lost pivot {number}")), hnf_status::HNF_ERROR_INTERNAL);
        assert_eq!(detail(), "internal error in libhnf: lost pivot 7");
        let in_worker =
            || panic::resume_unwind(std::thread::spawn(|| panic!("lost")).join().err().unwrap());
        assert_eq!(guard_threads(2, in_worker), hnf_status::HNF_ERROR_INTERNAL);
        assert_eq!(detail(), "internal error in libhnf: lost");
        assert_eq!(guard(|| Ok(())), hnf_status::HNF_OK);
    }

    #[test]
    fn a_panic_prints_nothing() {
        let output = Command::new(std::env::current_exe().unwrap())
            .args(["--exact", "ffi::guard::tests::a_panic_becomes_a_status", "--nocapture"])
            .output()
            .unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"));
        assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    }

    #[test]
    fn a_long_detail_is_cut_between_characters() {
        guard(|| Err(Failure::invalid("é".repeat(2000))));
        assert_eq!(detail(), "é".repeat(511));
    }
}
