//! The threads of one run.
//!
//! A solver must never use the rayon pool of its caller: an experiment runs its jobs there, and
//! measures each job's time. So a run with one thread does not call rayon at all, and a run with
//! more threads has a pool of its own.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

/// A larger request is lowered to this. Each thread holds an LP of its own.
const MAX_THREADS: usize = 256;

/// The default of every solver's parameter `threads`.
pub fn one() -> usize {
    1
}

/// Runs `search` in a pool of `requested` threads, where 0 asks for one on each core. It is told
/// how many threads it has, which is 1 if the system cannot start more.
pub fn with_threads<R: Send>(requested: usize, search: impl FnOnce(usize) -> R + Send) -> R {
    let threads = match requested {
        0 => std::thread::available_parallelism().map_or(1, usize::from),
        number => number,
    };
    let threads = threads.min(MAX_THREADS);
    let pool = (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build());
    match pool {
        Some(Ok(pool)) => pool.install(|| search(threads)),
        _ => search(1),
    }
}

/// Applies `task` to each item: in order with one thread, and otherwise in the run's pool.
pub fn for_each<T: Send>(threads: usize, items: &mut [T], task: impl Fn(&mut T) + Send + Sync) {
    if threads > 1 {
        items.par_iter_mut().with_max_len(1).for_each(task);
    } else {
        items.iter_mut().for_each(task);
    }
}

/// Runs two tasks: one after the other with one thread, and otherwise side by side.
pub fn join<A: Send, B: Send>(
    threads: usize,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if threads > 1 { rayon::join(first, second) } else { (first(), second()) }
}

/// Lets each worker take steps, on a thread of its own, until it has done `quota` counted work.
/// A step returns its work, or `None` if the worker has nothing to do at present.
///
/// Counted work is only roughly time. So a worker that has met its quota goes on while another has
/// not, and no thread waits for more than one step. A step must not wait for other rayon tasks,
/// because its thread could then start a second worker that waits for the first.
pub fn work_side_by_side<W: Send>(
    workers: &mut [W],
    quota: u64,
    step: impl Fn(&mut W) -> Option<u64> + Send + Sync,
) {
    // Only workers that have started count, since the pool may have no thread for the others.
    let below_quota = AtomicUsize::new(0);
    workers.par_iter_mut().with_max_len(1).for_each(|worker| {
        {
            let _counted = Counted::in_counter(&below_quota);
            let mut done = 0;
            while done < quota
                && let Some(work) = step(worker)
            {
                done += work.max(1);
            }
        }
        while below_quota.load(Relaxed) > 0 {
            if step(worker).is_none() {
                std::thread::yield_now();
            }
        }
    });
}

/// Adds one to a counter until it is dropped. A thread that waits for the counter to reach zero
/// therefore also ends if the counted thread panics.
pub struct Counted<'a>(&'a AtomicUsize);

impl<'a> Counted<'a> {
    pub fn in_counter(counter: &'a AtomicUsize) -> Self {
        counter.fetch_add(1, Relaxed);
        Self(counter)
    }
}

impl Drop for Counted<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Relaxed);
    }
}

/// A value that several threads change. A clone refers to the same value.
#[derive(Default)]
pub struct Shared<T>(Arc<Mutex<T>>);

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        Self(Arc::new(Mutex::new(value)))
    }

    /// A panic on another thread ends the whole run anyway, so a poisoned lock is no new fault.
    pub fn lock(&self) -> MutexGuard<'_, T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}
