//! What the threads of one loop or fork share: the memory limit, and the first error.

use super::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::memory::Ledger;
use crate::runtime::options::Options;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

pub struct Team<'a> {
    options: Options,
    ledger: &'a Arc<Ledger>,
    stopped: AtomicBool,
    error: OnceLock<Error>,
}

impl<'a> Team<'a> {
    pub fn new(cx: &'a Context<'_>) -> Self {
        let options = Options { threads: 1, progress: None, explain: None, ..*cx.options };
        Self { options, ledger: cx.ledger(), stopped: false.into(), error: OnceLock::new() }
    }

    /// A context for one thread. Its loops stay on that thread, and its polls fail once any task has.
    pub fn context(&self) -> Context<'_> {
        let (ledger, stopped) = (self.ledger.clone().into(), Some(&self.stopped));
        Context { ledger, stopped, ..Context::new(&self.options) }
    }

    /// Stops the team on an error. The first one is kept, and not the cancellations that it causes.
    pub fn note(&self, result: Result<()>) {
        if let Err(error) = result {
            self.error.get_or_init(|| error);
            self.stopped.store(true, Relaxed);
        }
    }

    pub fn has_stopped(&self) -> bool {
        self.stopped.load(Relaxed)
    }

    pub fn into_result(self) -> Result<()> {
        self.error.into_inner().map_or(Ok(()), Err)
    }
}
