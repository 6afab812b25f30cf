//! Puts off the signals that end a process, so that the draft of an output file is removed first.

#![allow(unsafe_code)]

use libc::{SIG_IGN, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ, c_int, sighandler_t};
use std::io::{self, Write};
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

const FATAL: [c_int; 6] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ];

/// The signal that was put off, or 0.
static CAUGHT: AtomicI32 = AtomicI32::new(0);

extern "C" fn catch(signal: c_int) {
    CAUGHT.store(signal, Relaxed);
}

/// Runs `work`, and then delivers any signal that came meanwhile. An ignored one stays ignored.
pub fn after<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: the handler is `catch`, which only stores to an atomic, or one that was there before.
    let set = |signal, handler| unsafe { libc::signal(signal, handler) };
    let handlers = FATAL.map(|signal| {
        let old = set(signal, catch as extern "C" fn(c_int) as sighandler_t);
        if old == SIG_IGN {
            set(signal, old);
        }
        (signal, old)
    });
    let result = work();
    for (signal, old) in handlers {
        set(signal, old);
    }
    if let signal @ 1.. = CAUGHT.swap(0, Relaxed) {
        // SAFETY: the call takes any signal.
        unsafe { libc::raise(signal) };
    }
    result
}

/// A writer that fails once a signal waits to be delivered.
pub struct Interruptible<'a>(pub &'a mut dyn Write);

impl Write for Interruptible<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match CAUGHT.load(Relaxed) {
            0 => self.0.write(bytes),
            _ => Err(io::Error::other("interrupted")),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
