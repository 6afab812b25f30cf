//! Whole computations side by side, one on each thread.
//!
//! Each gets random numbers that depend on its place alone. One on a worker has a context of its own,
//! whose loops stay on that thread. The calling thread shares its loops with workers that have
//! nothing left to do, so the longest computation should come first.

use super::Context;
use super::team::Team;
use crate::runtime::error::Result;
use crate::runtime::pool::{Pool, Slot};
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Runs the computation with this index.
type Task<'a> = &'a (dyn Fn(usize, &Context<'_>) -> Result<()> + Sync);

fn lock<T>(place: &Mutex<T>) -> MutexGuard<'_, T> {
    place.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Context<'_> {
    /// The result for each item. `work` is the nanoseconds that all of them take.
    pub fn fork<T: Send, U: Send>(
        &self,
        work: usize,
        items: Vec<T>,
        task: impl Fn(T, &Context<'_>) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        let places = self.collect(items.into_iter().map(|item| Mutex::new((Some(item), None))))?;
        self.fork_indices(work, places.len(), &|index, cx| {
            let (item, result) = &mut *lock(&places[index]);
            *result = Some(task(item.take().expect("each item runs once"), cx)?);
            Ok(())
        })?;
        let results = places.iter().map(|place| lock(place).1.take().expect("each item has run"));
        self.list(results)
    }

    fn fork_indices(&self, work: usize, count: usize, task: Task<'_>) -> Result<()> {
        let state = self.random.get();
        let task = |index: usize, cx: &Context<'_>| {
            cx.poll()?;
            cx.random.set(state.map(|state| state.rotate_left(17) ^ index as u64));
            let result = task(index, cx);
            cx.random.set(state);
            result
        };
        match self.pool_to_fork(work).filter(|_| count > 1) {
            Some(pool) => self.spread(pool, &mut || task(0, self), 1..count, &task),
            None => (0..count).try_for_each(|index| task(index, self)),
        }
    }

    /// Runs `own` here, and on a worker a computation of this much work that draws no random number.
    pub fn join<R, U: Send>(
        &self,
        work: usize,
        own: impl FnOnce() -> Result<R>,
        side: impl Fn(&Context<'_>) -> Result<U> + Sync,
    ) -> Result<(R, U)> {
        let (mut own, mut result, other) = (Some(own), None, Mutex::new(None));
        let own = &mut || own.take().expect("it runs once")().map(|value| result = Some(value));
        let side: Task<'_> = &|_, cx| side(cx).map(|value| *lock(&other) = Some(value));
        match self.pool_to_fork(work) {
            Some(pool) => self.spread(pool, own, 0..1, side)?,
            None => side(0, self).and_then(|()| own())?,
        }
        Ok(result.zip(lock(&other).take()).expect("both have run"))
    }

    fn pool_to_fork(&self, work: usize) -> Option<&Pool> {
        self.pool_for(work, work).filter(|_| !self.forked.get())
    }

    /// Runs `own` here while the workers start on the indices, and then joins them in that.
    fn spread(
        &self,
        pool: &Pool,
        own: &mut dyn FnMut() -> Result<()>,
        indices: Range<usize>,
        task: Task<'_>,
    ) -> Result<()> {
        let (team, indices) = (Team::new(self), Mutex::new(indices));
        let drain = |cx: &Context<'_>| {
            let next = || lock(&indices).next().filter(|_| !team.has_stopped());
            std::iter::from_fn(next).for_each(|index| team.note(task(index, cx)));
        };
        pool.run(Slot::Fork, &|| drain(&team.context()), || {
            self.forked.set(true);
            team.note(own());
            drain(self);
            self.forked.set(false);
            while pool.forked() > 0 && !team.has_stopped() {
                team.note(self.poll());
                std::thread::yield_now();
            }
        });
        team.into_result()
    }
}

#[cfg(test)]
mod tests {
    use super::super::loops::WORTH_STARTING as WORK;
    use super::*;
    use crate::runtime::error::Error;
    use crate::runtime::options::Options;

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
