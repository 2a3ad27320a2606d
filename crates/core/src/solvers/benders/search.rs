//! Branch and cut on one period model, with the heuristics taking turns beside it.

use std::sync::Arc;

use super::heuristics::Heuristics;
use super::incumbent::Incumbent;
use super::master::{Tree, new_tree};
use crate::period_model::PeriodModel;
use crate::site_set::SiteSet;
use crate::solvers::Monitor;
use crate::solvers::compact::Resources;
use crate::solvers::compact::tree::BestSolution;

/// The LP is scaled to the best cost, so the tree starts again when that falls to this share.
const RESCALING_SHARE: f64 = 0.25;
/// It also starts again once reduced costs leave only this share of its sites,
const RESTART_SHARE: f64 = 0.6;
/// but not before it has done this many times its root's work, because a restart loses the cuts.
const RESTART_DELAY: u64 = 2;

/// One step of a tree. A plan that its separation has met goes to the incumbent.
pub fn step(tree: &mut Tree, incumbent: &mut Incumbent) {
    tree.step(incumbent);
    if let Some((sites, cost)) = tree.master.separator.found.take()
        && cost < incumbent.best.cost
    {
        incumbent.try_sites(&sites);
    }
}

pub struct Search<'a> {
    /// The sites that can still be part of a better plan.
    model: Arc<PeriodModel>,
    pub incumbent: Incumbent<'a>,
    /// No plan that beats the incumbent costs less.
    bound: f64,
    tree: Tree<'a>,
    heuristics: Option<Heuristics<'a>>,
    /// The incumbent's cost when the tree started.
    cost_at_start: f64,
    /// The counted work of all trees so far, and that of the present one's root once it is done.
    tree_work: u64,
    root_work: Option<u64>,
    resources: Resources,
    monitor: &'a Monitor<'a>,
}

impl<'a> Search<'a> {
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
        incumbent.refresh_pruning();
        let none = SiteSet::empty(model.sites.len());
        Self {
            tree: new_tree(&model, &none, &incumbent.best, resources.queue_bytes, monitor),
            cost_at_start: incumbent.best.cost,
            model,
            incumbent,
            bound: 0.0,
            heuristics,
            tree_work: 0,
            root_work: None,
            resources,
            monitor,
        }
    }

    pub fn is_solved(&self) -> bool {
        self.bound >= self.incumbent.cutoff()
    }

    pub fn lower_bound(&self) -> f64 {
        self.incumbent.lower_bound(self.bound)
    }

    /// One turn of a heuristic, or one step of the tree.
    pub fn advance(&mut self) {
        let take_turn =
            |it: &mut Heuristics| it.take_turn(&self.tree, self.tree_work, &mut self.incumbent);
        if self.heuristics.as_mut().is_some_and(take_turn) {
            return;
        }
        let before = self.tree.master.work();
        step(&mut self.tree, &mut self.incumbent);
        self.tree_work += (self.tree.master.work() - before).max(1);
        self.bound = self.bound.max(self.tree.lowest_bound());
        if self.tree.has_just_split {
            self.root_work.get_or_insert(self.tree.master.work());
        }
        if !self.is_solved() {
            self.restart_if_due();
        }
    }

    /// Sites whose opening alone lifts the root's bound to the cutoff are gone for good. Without
    /// them the cuts are stronger, and every pivot is cheaper.
    fn restart_if_due(&mut self) {
        let (cutoff, bounds) = (self.incumbent.cutoff(), &self.tree.bounds_if_open);
        let is_left = |site: usize| self.model.sites[site].most > 0 && bounds[site] < cutoff;
        let is_affordable = self.tree.has_just_split
            && self.root_work.is_some_and(|root| self.tree.master.work() >= RESTART_DELAY * root);
        let has_shrunk = || {
            let left = (0..bounds.len()).filter(|&site| is_left(site)).count();
            left as f64 <= RESTART_SHARE * self.model.usable() as f64
        };
        if self.incumbent.best.cost > RESCALING_SHARE * self.cost_at_start
            && !(is_affordable && has_shrunk())
        {
            return;
        }
        self.model = Arc::new(self.model.restricted(is_left));
        let none = SiteSet::empty(self.model.sites.len());
        self.incumbent.refresh_pruning();
        self.tree = new_tree(
            &self.model,
            &none,
            &self.incumbent.best,
            self.resources.queue_bytes,
            self.monitor,
        );
        (self.cost_at_start, self.root_work) = (self.incumbent.best.cost, None);
    }
}
