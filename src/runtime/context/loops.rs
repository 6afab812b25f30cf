//! Loops that are shared between the threads of a call.

use super::Context;
use super::team::Team;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::runtime::pool::{Pool, Slot};
use std::sync::{Mutex, PoisonError};

/// A loop of less work than this stays on the calling thread. Work is counted in units of about a
/// nanosecond. `make bench ARGS=threads` shows the effect of both thresholds.
const WORTH_SHARING: usize = 10_000;
/// Threads start once a call has met this much work that they could have shared.
pub(super) const WORTH_STARTING: usize = 12_000_000;

/// Runs the task of a loop on its first or its last item, if any is left.
type Step<'a> = &'a (dyn Fn(bool, &Context<'_>) -> Option<Result<()>> + Sync);

impl Context<'_> {
    /// Starts the threads now, if this much work is sure to come.
    pub fn expect_work(&self, work: usize) {
        self.pool_for(work, 0);
    }

    /// The threads that a loop of this much work would run on.
    pub fn threads_for(&self, work: usize) -> usize {
        self.pool_for(work, 0).map_or(1, Pool::threads)
    }

    pub(super) fn pool_for(&self, work: usize, newly_met: usize) -> Option<&Pool> {
        if self.options.threads == 1 || work < WORTH_SHARING {
            return None;
        }
        self.shareable.set(self.shareable.get().saturating_add(newly_met));
        (self.pool.get().is_some() || self.shareable.get().max(work) >= WORTH_STARTING)
            .then(|| self.pool.get_or_init(|| Pool::start(self.options.threads)))
            .filter(|pool| !self.forked.get() || pool.forked() + 1 < pool.threads())
    }

    /// Runs `task` on each item, on several threads if `work`, the nanoseconds that all of them
    /// take, makes that pay. It polls between items, so each should be short.
    pub fn for_each<T>(
        &self,
        work: usize,
        items: impl DoubleEndedIterator<Item = T> + Send,
        task: impl Fn(T) + Sync,
    ) -> Result<()> {
        self.try_for_each(work, items, |item, _| {
            task(item);
            Ok(())
        })
    }

    /// As [`Self::for_each`], for a task that takes memory from the context of its thread, and so
    /// can fail. It must draw no random numbers.
    pub fn try_for_each<T>(
        &self,
        work: usize,
        items: impl DoubleEndedIterator<Item = T> + Send,
        task: impl Fn(T, &Context<'_>) -> Result<()> + Sync,
    ) -> Result<()> {
        let items = Mutex::new(items);
        self.run_loop(work, &|from_back, cx| {
            let mut rest = items.lock().unwrap_or_else(PoisonError::into_inner);
            let item = if from_back { rest.next_back() } else { rest.next() };
            drop(rest);
            item.map(|item| task(item, cx))
        })
    }

    /// Has every thread take steps until none is left. Workers take theirs from the back, which
    /// keeps a thread on the same memory from one loop to the next.
    fn run_loop(&self, work: usize, step: Step<'_>) -> Result<()> {
        let Some(pool) = self.pool_for(work, work) else {
            while step(false, self).transpose()?.is_some() {
                if work >= WORTH_SHARING {
                    self.poll()?;
                }
            }
            return Ok(());
        };
        let team = Team::new(self);
        let take_steps = |from_back: bool, poll: &dyn Fn() -> Result<()>| {
            let cx = &team.context();
            while !team.has_stopped()
                && let Some(result) = step(from_back, cx)
            {
                team.note(result.and_then(|()| poll()));
            }
        };
        let worker = || take_steps(true, &|| Ok(()));
        pool.run(Slot::Loop, &worker, || take_steps(false, &|| self.poll()));
        team.into_result()
    }

    /// The values of `task` on `0..count`, computed as by [`Self::for_each`].
    pub fn map<T: Default + Send>(
        &self,
        work: usize,
        count: usize,
        task: impl Fn(usize) -> T + Sync,
    ) -> Result<Buffer<T>> {
        let mut values = self.collect((0..count).map(|_| T::default()))?;
        let run = count.div_ceil(work / WORTH_SHARING + 1).max(1);
        self.for_each(work, values.chunks_mut(run).enumerate(), |(index, chunk)| {
            for (offset, value) in chunk.iter_mut().enumerate() {
                *value = task(index * run + offset);
            }
        })?;
        Ok(values)
    }

    /// Runs a short task on a worker, if there are any, while `own` runs here and shares its loops.
    pub fn beside<T: Send, R>(
        &self,
        side: impl FnOnce() -> T + Send,
        own: impl FnOnce() -> R,
    ) -> (T, R) {
        let Some(pool) = self.pool_for(WORTH_SHARING, 0) else { return (side(), own()) };
        let state = Mutex::new((Some(side), None));
        let job = || {
            let mut state = state.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(side) = state.0.take() {
                state.1 = Some(side());
            }
        };
        let result = pool.run(Slot::Side, &job, own);
        job();
        let (_, value) = state.into_inner().unwrap_or_else(PoisonError::into_inner);
        (value.expect("the task has run"), result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::error::Error;
    use crate::runtime::options::Options;
    use std::sync::atomic::{AtomicUsize, Ordering};

    #[test]
    fn a_task_that_lacks_memory_ends_its_loop_on_any_thread() {
        for (threads, greedy) in [(1, 20), (2, 0), (2, 39), (3, 20)] {
            let options = Options { threads, memory_limit: Some(1000), ..Options::default() };
            let task = |k, cx: &Context<'_>| cx.claim(if k == greedy { 1001 } else { 9 }).map(drop);
            let result = Context::new(&options).try_for_each(WORTH_STARTING, 0..40, task);
            assert!(matches!(result, Err(Error::MemoryLimit { limit: 1000, .. })));
        }
    }

    #[test]
    fn a_side_task_runs_once_while_loops_are_shared() {
        for threads in 1..=3 {
            let options = Options { threads, ..Options::default() };
            let (cx, runs) = (Context::new(&options), AtomicUsize::new(0));
            cx.expect_work(WORTH_STARTING);
            for round in 0..200 {
                let side = || runs.fetch_add(1, Ordering::SeqCst);
                let (before, squares) = cx.beside(side, || cx.map(WORTH_STARTING, 50, |i| i * i));
                assert_eq!(before, round);
                assert!(squares.unwrap().into_iter().eq((0..50).map(|i| i * i)));
            }
        }
    }
}
