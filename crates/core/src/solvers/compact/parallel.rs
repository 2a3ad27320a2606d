//! The search of one component on several threads.
//!
//! Until the root is finished there is only one LP, and the heuristics run beside it. After that,
//! each thread has a fork of the tree, and all take their nodes from one queue. The component reads
//! its bound only while the threads pause, so no node is then on its way between two of them.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::heuristics::Heuristics;
use super::incumbent::Incumbent;
use super::tree::Tree;
use super::tree_state::TreeState;
use crate::site_set::SiteSet;
use crate::solvers::threads::{self, Counted, Shared};

/// What the component itself has, with one thread or with many.
pub struct Lead<'c, 'a> {
    pub tree: &'c mut Tree<'a>,
    pub incumbent: &'c mut Incumbent<'a>,
    pub heuristics: Option<&'c mut Heuristics<'a>>,
    /// The counted work of all trees so far.
    pub tree_work: u64,
}

/// What each further thread has.
pub struct Helper<'a> {
    tree: Tree<'a>,
    incumbent: Incumbent<'a>,
}

impl Helper<'_> {
    pub fn lowest_bound(&self) -> f64 {
        self.tree.lowest_bound()
    }
}

impl<'a> Lead<'_, 'a> {
    /// Makes at least one step at the root or in the first phase, and more while a heuristic that
    /// is due has its turn on another thread. It returns the tree's counted work.
    ///
    /// The heuristics hold the incumbent meanwhile, so the tree uses the `spare` one.
    pub fn step_beside_the_heuristics(self, spare: &mut Incumbent, threads: usize) -> u64 {
        let Self { tree, incumbent, heuristics, tree_work } = self;
        tree.master.separator.threads = threads;
        let Some(heuristics) = heuristics else { return tree.counted_step(incumbent) };
        let state = TreeState::of(tree, tree_work);
        let (core, point) = (tree.core.clone(), state.split_point.map(<[_]>::to_vec));
        let state = TreeState { core: &core, split_point: point.as_deref(), ..state };
        spare.take_if_better(incumbent.cost, &incumbent.best.open);
        let (searching, stepping) = (AtomicUsize::new(0), AtomicUsize::new(0));
        // Rayon runs the first task on this thread. So the second never waits for a task that has
        // not started.
        let is_searching = Counted::in_counter(&searching);
        let search = || {
            heuristics.make_first_search(incumbent);
            // Short turns follow each other while the tree is in a long step.
            while heuristics.take_turn(state, incumbent) && stepping.load(Relaxed) > 0 {}
            drop(is_searching);
        };
        let step = || {
            let first_step = Counted::in_counter(&stepping);
            let mut work = tree.counted_step(spare);
            drop(first_step);
            while searching.load(Relaxed) > 0
                && !tree.is_empty()
                && !tree.master.monitor.must_stop()
            {
                work += tree.counted_step(spare);
            }
            work
        };
        let ((), work) = threads::join(threads, search, step);
        incumbent.take_if_better(spare.cost, &spare.best.open);
        work
    }

    /// Searches below the root for about `quota` counted work on each thread, and returns the
    /// counted work of all trees. Helpers are added as needed. None leaves, as it may hold a node.
    pub fn search_with_helpers(
        self,
        helpers: &mut Vec<Helper<'a>>,
        threads: usize,
        quota: u64,
    ) -> u64 {
        let Self { tree, incumbent, heuristics, tree_work } = self;
        // Every thread is busy from now on, so separation uses no second one.
        tree.master.separator.threads = 1;
        while helpers.len() + 1 < threads {
            helpers.push(Helper { tree: tree.fork(), incumbent: incumbent.clone() });
        }
        let best = Shared::new(Best { cost: incumbent.cost, open: incumbent.best.open.clone() });
        let all_work = AtomicU64::new(tree_work);
        let mut workers = vec![Worker::new(tree, incumbent, heuristics)];
        workers.extend(
            helpers.iter_mut().map(|it| Worker::new(&mut it.tree, &mut it.incumbent, None)),
        );
        threads::work_side_by_side(&mut workers, quota, |worker| {
            worker.exchange_solutions(&best);
            let work = worker.step(&all_work);
            worker.exchange_solutions(&best);
            work
        });
        workers[0].exchange_solutions(&best);
        all_work.into_inner() - tree_work
    }
}

/// The best solution of any thread.
struct Best {
    cost: f64,
    open: SiteSet,
}

/// One thread's part in the search below the root.
struct Worker<'c, 'a> {
    tree: &'c mut Tree<'a>,
    incumbent: &'c mut Incumbent<'a>,
    heuristics: Option<&'c mut Heuristics<'a>>,
    /// The cost of the shared solution when this thread last looked at it.
    last_seen: f64,
}

impl<'c, 'a> Worker<'c, 'a> {
    fn new(
        tree: &'c mut Tree<'a>,
        incumbent: &'c mut Incumbent<'a>,
        heuristics: Option<&'c mut Heuristics<'a>>,
    ) -> Self {
        Self { tree, incumbent, heuristics, last_seen: f64::INFINITY }
    }

    fn exchange_solutions(&mut self, best: &Shared<Best>) {
        let mut best = best.lock();
        if self.incumbent.cost < best.cost {
            *best = Best { cost: self.incumbent.cost, open: self.incumbent.best.open.clone() };
        } else if best.cost < self.last_seen {
            let (cost, open) = (best.cost, best.open.clone());
            // The flow to these sites takes time, in which the other threads must not wait.
            drop(best);
            self.incumbent.take_if_better(cost, &open);
            self.last_seen = cost;
        }
    }

    /// Gives a turn to a heuristic or to the tree, and returns its counted work.
    fn step(&mut self, tree_work: &AtomicU64) -> Option<u64> {
        if self.tree.master.monitor.must_stop() || !self.tree.find_work(self.incumbent.cutoff()) {
            return None;
        }
        if let Some(heuristics) = &mut self.heuristics {
            let before = heuristics.work();
            if heuristics
                .take_turn(TreeState::of(self.tree, tree_work.load(Relaxed)), self.incumbent)
            {
                return Some(heuristics.work() - before);
            }
        }
        let work = self.tree.counted_step(self.incumbent);
        tree_work.fetch_add(work, Relaxed);
        Some(work)
    }
}
