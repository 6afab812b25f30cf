//! Runs work without the GIL, on the calling thread, so that Ctrl-C can still stop it.
//!
//! The library calls back about every 10 ms. The callback takes the GIL to run Python's signal
//! handlers and the caller's own functions. An exception from any of them cancels the work, and is
//! raised once the library has returned.

use crate::errors::{defect, exception};
use crate::keywords::Keywords;
use hnf::Options;
use pyo3::prelude::*;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A busy Python thread keeps the GIL for 5 ms, so looking for signals costs at most a tenth.
const SIGNALS_EVERY: Duration = Duration::from_millis(50);

/// Runs `work` under the options that `keywords` give. On tiny input it ends before Ctrl-C could.
pub fn run<T: Send>(
    py: Python,
    keywords: Keywords,
    is_tiny: bool,
    work: impl FnOnce(&Options) -> hnf::Result<T> + Send,
) -> PyResult<T> {
    let Keywords { mut options, progress, explain, .. } = keywords;
    if progress.is_none() && explain.is_none() && is_tiny {
        return detached(py, || work(&options));
    }
    let watch = Watch::start();
    let own = Arc::clone(&watch);
    options.set_progress(move |phase, fraction| match &progress {
        Some(progress) => own.attend(|py| progress.call1(py, (phase.name(), fraction)).map(drop)),
        None => own.poll(|_| Ok(())),
    });
    watch.explain(&mut options, explain);
    watch.finish(detached(py, || work(&options)))
}

/// Runs `work` without the GIL. An error or a panic becomes an exception.
pub fn detached<T: Send>(py: Python, work: impl FnOnce() -> hnf::Result<T> + Send) -> PyResult<T> {
    // A call shares no state with later ones, so none is left broken.
    py.detach(|| catch_unwind(AssertUnwindSafe(work))).map_err(defect)?.map_err(exception)
}

/// What the callbacks of one call share.
pub struct Watch(Mutex<State>);

struct State {
    attended: Instant,
    raised: Option<PyErr>,
}

impl Watch {
    pub fn start() -> Arc<Self> {
        Arc::new(Self(Mutex::new(State { attended: Instant::now(), raised: None })))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Has the caller's function `explain`, if there is one, told the route of a call with `options`.
    pub fn explain(self: &Arc<Self>, options: &mut Options, explain: Option<Py<PyAny>>) {
        let (Some(explain), watch) = (explain, Arc::clone(self)) else { return };
        options.set_explain(move |step| {
            // This runs after a cancellation too. If it raises, the next poll cancels.
            let raised = Python::attach(|py| explain.call1(py, (step.to_string(),)).err());
            let mut state = watch.state();
            state.raised = state.raised.take().or(raised);
        });
    }

    /// Runs the signal handlers and `task`, if that is due.
    pub fn poll(&self, task: impl FnOnce(Python) -> PyResult<()>) -> ControlFlow<()> {
        let state = self.state();
        let due = state.raised.is_some() || state.attended.elapsed() >= SIGNALS_EVERY;
        drop(state);
        if due { self.attend(task) } else { ControlFlow::Continue(()) }
    }

    /// Runs the signal handlers and `task`, unless something has been raised.
    pub fn attend(&self, task: impl FnOnce(Python) -> PyResult<()>) -> ControlFlow<()> {
        if self.state().raised.is_some() {
            return ControlFlow::Break(());
        }
        let raised = Python::attach(|py| py.check_signals().and_then(|()| task(py))).err();
        let verdict =
            if raised.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        *self.state() = State { attended: Instant::now(), raised };
        verdict
    }

    /// What was raised during the work, or else its outcome.
    pub fn finish<T>(&self, outcome: PyResult<T>) -> PyResult<T> {
        let raised = self.state().raised.take();
        raised.map_or(outcome, Err)
    }
}
