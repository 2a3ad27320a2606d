//! Branch and cut on one period model, with the heuristics taking turns beside it.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::heuristics::Heuristics;
use super::incumbent::Incumbent;
use super::master::{Tree, new_tree};
use super::parallel::{Worker, search_side_by_side};
use crate::period_model::PeriodModel;
use crate::site_set::SiteSet;
use crate::solvers::Monitor;
use crate::solvers::compact::Resources;
use crate::solvers::compact::tree::BestSolution;

/// The LP is scaled to the best cost, so the tree starts again when that falls to this share.
const RESCALING_SHARE: f64 = 0.25;
/// The tree also starts again once reduced costs leave only this share of its sites,
const RESTART_SHARE: f64 = 0.6;
/// but not before it has done this many times its root's work, because a restart loses the cuts.
const RESTART_DELAY: u64 = 2;

pub struct Search<'a> {
    /// The sites that can still be part of a better plan.
    model: Arc<PeriodModel>,
    /// There is one at the root, and one for each thread below it.
    workers: Vec<Worker<'a>>,
    /// No plan that beats the incumbent costs less.
    bound: f64,
    /// The incumbent's cost when the tree started.
    cost_at_start: f64,
    /// The counted work of all trees so far, and that of the present one's root once it is done.
    tree_work: AtomicU64,
    root_work: Option<u64>,
    resources: Resources,
    monitor: &'a Monitor<'a>,
}

impl<'a> Search<'a> {
    /// Starts the search with a descent from the incumbent.
    pub fn new(
        mut incumbent: Incumbent<'a>,
        resources: Resources,
        monitor: &'a Monitor<'a>,
    ) -> Self {
        let model = Arc::clone(&incumbent.subproblems.model);
        let mut heuristics =
            resources.has_heuristics.then(|| Heuristics::new(&incumbent, resources.seed, monitor));
        if let Some(heuristics) = &mut heuristics {
            heuristics.descend(&mut incumbent);
        }
        let tree = start_tree(&model, &mut incumbent, resources, monitor);
        Self {
            model,
            cost_at_start: incumbent.best.cost,
            bound: tree.lowest_bound(),
            workers: vec![Worker { tree, incumbent, heuristics }],
            tree_work: AtomicU64::new(0),
            root_work: None,
            resources,
            monitor,
        }
    }

    pub fn incumbent(&self) -> &Incumbent<'a> {
        &self.workers[0].incumbent
    }

    pub fn is_solved(&self) -> bool {
        self.bound >= self.incumbent().cutoff()
    }

    pub fn lower_bound(&self) -> f64 {
        self.incumbent().lower_bound(self.bound)
    }

    /// One turn of a heuristic or one step of the tree, or with several threads some more.
    pub fn advance(&mut self) {
        if self.resources.threads > 1 && self.root_work.is_some() {
            while self.workers.len() < self.resources.threads {
                self.workers.push(self.workers[0].fork());
            }
            search_side_by_side(&mut self.workers, &self.tree_work);
        } else {
            self.workers[0].take_turn(&self.tree_work);
        }
        let bounds = self.workers.iter().map(|worker| worker.tree.lowest_bound());
        self.bound = self.bound.max(bounds.fold(f64::INFINITY, f64::min));
        let tree = &self.workers[0].tree;
        if tree.is_past_the_root() {
            self.root_work.get_or_insert(tree.master.work());
        }
        if !self.is_solved() && !self.monitor.must_stop() {
            self.restart_if_due();
        }
    }

    /// Sites whose opening alone lifts the root's bound to the cutoff are gone for good. Without
    /// them the cuts are stronger, and every pivot is cheaper.
    fn restart_if_due(&mut self) {
        let Worker { tree, incumbent, .. } = &self.workers[0];
        let (cutoff, bounds) = (incumbent.cutoff(), &tree.bounds_if_open);
        let is_left = |site: usize| self.model.sites[site].most > 0 && bounds[site] < cutoff;
        let is_affordable =
            self.root_work.is_some_and(|root| tree.master.work() >= RESTART_DELAY * root);
        let has_shrunk = || {
            let left = (0..bounds.len()).filter(|&site| is_left(site)).count();
            left as f64 <= RESTART_SHARE * self.model.usable() as f64
        };
        let needs_rescaling = incumbent.best.cost <= RESCALING_SHARE * self.cost_at_start;
        if needs_rescaling || (is_affordable && has_shrunk()) {
            self.model = Arc::new(self.model.restricted(is_left));
            self.workers.truncate(1);
            let Worker { tree, incumbent, .. } = &mut self.workers[0];
            *tree = start_tree(&self.model, incumbent, self.resources, self.monitor);
            (self.cost_at_start, self.root_work) = (incumbent.best.cost, None);
        }
    }
}

fn start_tree<'a>(
    model: &Arc<PeriodModel>,
    incumbent: &mut Incumbent,
    resources: Resources,
    monitor: &'a Monitor<'a>,
) -> Tree<'a> {
    incumbent.refresh_pruning();
    let none = SiteSet::empty(model.sites.len());
    let mut tree = new_tree(model, &none, &incumbent.best, resources.queue_bytes, monitor);
    tree.master.separator.subproblems.binding.clone_from(&incumbent.subproblems.binding);
    tree
}
