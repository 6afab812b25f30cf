//! Whole computations side by side, one on each thread.
//!
//! Each gets random numbers that depend on its place alone. One on a worker has a context of its own,
//! whose loops stay on that thread. The calling thread shares its loops with workers that have
//! nothing left to do, so the longest computation should come first.

use super::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Options;
use crate::runtime::pool::{Pool, Slot};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

impl Context<'_> {
    /// The result for each item. `work` is the nanoseconds that all of them take.
    pub fn fork<T: Send, U: Send>(
        &self,
        work: usize,
        items: Vec<T>,
        task: impl Fn(T, &Context<'_>) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        let state = self.random.get();
        let task = |(index, item): (usize, T), cx: &Context<'_>| {
            cx.poll()?;
            cx.random.set(state.map(|state| state.rotate_left(17) ^ index as u64));
            let result = task(item, cx);
            cx.random.set(state);
            result
        };
        let mut items = items.into_iter().enumerate();
        let Some(pool) = self.pool_to_fork(work).filter(|_| items.len() > 1) else {
            return items.map(|item| task(item, self)).collect();
        };
        let first = items.next().expect("there are two");
        let (first, others) = self.spread(pool, || task(first, self), items, &task)?;
        Ok(std::iter::once(first).chain(others).collect())
    }

    /// Runs `own` here, and on a worker a computation of this much work that draws no random number.
    pub fn join<R, U: Send>(
        &self,
        work: usize,
        own: impl FnOnce() -> Result<R>,
        side: impl Fn(&Context<'_>) -> Result<U> + Sync,
    ) -> Result<(R, U)> {
        let Some(pool) = self.pool_to_fork(work) else {
            let other = side(self)?;
            return Ok((own()?, other));
        };
        let (result, mut other) =
            self.spread(pool, own, std::iter::once((0, ())), &|_, cx| side(cx))?;
        Ok((result, other.pop().expect("the side has run")))
    }

    fn pool_to_fork(&self, work: usize) -> Option<&Pool> {
        self.pool_for(work, work).filter(|_| !self.forked.get())
    }

    /// Runs `own` here while the workers start on the items, and then joins them in that.
    fn spread<R, T, U: Send>(
        &self,
        pool: &Pool,
        own: impl FnOnce() -> Result<R>,
        items: impl Iterator<Item = (usize, T)> + Send,
        task: &(impl Fn((usize, T), &Context<'_>) -> Result<U> + Sync),
    ) -> Result<(R, Vec<U>)> {
        let ledger = self.ledger();
        let options = Options { threads: 1, progress: None, explain: None, ..*self.options };
        // The first error comes first, and the cancellations that it causes after it.
        let (items, results, stopped) =
            (Mutex::new(items), Mutex::new(Vec::new()), AtomicBool::new(false));
        let note = |result: Result<(usize, U)>| {
            let failed = result.is_err();
            results.lock().unwrap_or_else(PoisonError::into_inner).push(result);
            stopped.fetch_or(failed, Relaxed);
        };
        let drain = |cx: &Context<'_>| {
            let next = || items.lock().ok()?.next().filter(|_| !stopped.load(Relaxed));
            for item @ (index, _) in std::iter::from_fn(next) {
                note(task(item, cx).map(|value| (index, value)));
            }
        };
        let worker = || {
            let (ledger, stopped) = (ledger.clone().into(), Some(&stopped));
            drain(&Context { ledger, stopped, ..Context::new(&options) });
        };
        let result = pool.run(Slot::Fork, &worker, || {
            self.forked.set(true);
            let result = own().map_err(|error| note(Err(error)));
            drain(self);
            self.forked.set(false);
            while pool.forked() > 0 && !stopped.load(Relaxed) {
                self.poll().unwrap_or_else(|error| note(Err(error)));
                std::thread::yield_now();
            }
            result
        });
        let results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut values = results.into_iter().collect::<Result<Vec<_>>>()?;
        values.sort_by_key(|&(index, _)| index);
        Ok((
            result.expect("its error was noted"),
            values.into_iter().map(|(_, value)| value).collect(),
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::super::loops::WORTH_STARTING as WORK;
    use super::*;
    use crate::runtime::error::Error;

    #[test]
    fn forks_nest_and_share_loops_and_give_the_same_on_any_threads() {
        let run = |threads| {
            let options = Options { threads, seed: Some(1), ..Options::default() };
            let cx = &Context::new(&options);
            let leaf = |k: usize, cx: &Context<'_>| {
                Ok((cx.random(), cx.map(WORK, 40 * k, |i| i * i)?.into_iter().sum::<usize>()))
            };
            let branch = |k, cx: &Context<'_>| cx.fork(WORK, (0..k).rev().collect(), leaf);
            let side = |cx: &Context<'_>| cx.map(WORK, 9, |i| i);
            let round = |_| cx.join(WORK, || cx.fork(WORK, vec![5, 3, 1], branch), side).unwrap();
            ((0..50).map(round).collect::<Vec<_>>(), cx.fork(WORK, vec![6, 2, 2], branch).unwrap())
        };
        assert!([2, 3].map(run).iter().all(|results| *results == run(1)));
    }

    #[test]
    fn the_error_of_either_side_is_given() {
        let options = Options { threads: 2, ..Options::default() };
        let cx = &Context::new(&options);
        let fail = |fails: bool| if fails { Err(Error::Singular) } else { Ok(()) };
        for is_own in [true, false].repeat(50) {
            assert!(matches!(
                cx.join(WORK, || fail(is_own), |_| fail(!is_own)),
                Err(Error::Singular)
            ));
        }
    }
}
