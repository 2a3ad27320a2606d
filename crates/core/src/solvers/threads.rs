//! The threads of one run.
//!
//! A solver must never use the rayon pool of its caller: an experiment runs its jobs there, and
//! measures each job's time. So a run with one thread does not call rayon at all, and a run with
//! more threads has a pool of its own.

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
