//! The search below the root on several threads.
//!
//! As in `compact`, each thread has a fork of the tree, and all take their nodes from one queue. A
//! fork has its own cuts and flows. The bound is read only while the threads pause, so no node is
//! then on its way between two of them.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::heuristics::Heuristics;
use super::incumbent::Incumbent;
use super::master::Tree;
use super::master::step;
use crate::solvers::compact::tree::BestSolution;
use crate::solvers::threads::{self, Shared};

/// The counted work of each thread between two pauses: about a twentieth of a second.
const QUOTA: u64 = 50_000_000;

/// One thread's part of the search.
pub struct Worker<'a> {
    pub tree: Tree<'a>,
    pub incumbent: Incumbent<'a>,
    /// Only the first worker has them.
    pub heuristics: Option<Heuristics<'a>>,
}

impl<'a> Worker<'a> {
    pub fn fork(&self) -> Self {
        Self { tree: self.tree.fork(), incumbent: self.incumbent.clone(), heuristics: None }
    }

    /// Gives a turn to a heuristic that is behind its share of `tree_work`, or else makes a step in
    /// the tree. It returns the counted work.
    pub fn take_turn(&mut self, tree_work: &AtomicU64) -> u64 {
        if let Some(heuristics) = &mut self.heuristics {
            let before = heuristics.work();
            if heuristics.take_turn(&self.tree, tree_work.load(Relaxed), &mut self.incumbent) {
                return heuristics.work() - before;
            }
        }
        let work = step(&mut self.tree, &mut self.incumbent);
        tree_work.fetch_add(work, Relaxed);
        work
    }
}

/// Lets all workers search for a while. Afterwards each holds the best plan of any.
pub fn search_side_by_side(workers: &mut [Worker], tree_work: &AtomicU64) {
    let best = Shared::new(workers[0].incumbent.best.clone());
    let exchange_plans = |incumbent: &mut Incumbent| {
        let mut best = best.lock();
        incumbent.offer(&best);
        if incumbent.best.cost < best.cost {
            best.clone_from(&incumbent.best);
        }
    };
    threads::work_side_by_side(workers, QUOTA, |worker| {
        exchange_plans(&mut worker.incumbent);
        let has_work = !worker.tree.master.monitor.must_stop()
            && worker.tree.find_work(worker.incumbent.cutoff());
        let work = has_work.then(|| worker.take_turn(tree_work));
        exchange_plans(&mut worker.incumbent);
        work
    });
    workers.iter_mut().for_each(|worker| exchange_plans(&mut worker.incumbent));
}
