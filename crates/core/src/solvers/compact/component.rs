//! The search of one component: branch and cut, with the heuristics taking turns beside it.

use std::sync::Arc;

use super::heuristics::Heuristics;
use super::incumbent::Incumbent;
use super::parallel::{Helper, Lead};
use super::presolve::{Core, Presolved};
use super::tree::Tree;
use super::tree_state::TreeState;
use crate::load_model::{LoadModel, Placement};
use crate::solvers::{Monitor, threads};

/// The first phase is given up if its root lies this share of the gap below a known bound.
const MAX_ROOT_LAG: f64 = 0.25;
/// A restart loses the cuts, so it waits until the tree has done this many times its root's work.
/// Those of a covering model are soon found again, and there it does not wait.
const RESTART_DELAY: u64 = 3;
/// The tree starts again on a smaller model once reduced costs leave only this share of its sites.
const RESTART_SHARE: f64 = 0.6;

/// A model with no more sites times classes than this has one thread during its first phase.
const SMALL_MODEL: usize = 50_000;

/// What a search may use. Tests lower it, so that the fallback and the tree itself must do the
/// work.
#[derive(Clone, Copy)]
pub struct Resources {
    /// The memory for the queue of open nodes.
    pub queue_bytes: usize,
    pub has_heuristics: bool,
    pub seed: u64,
    /// The search ends without a proof after this much counted work, or within this relative gap.
    pub most_work: u64,
    pub gap: f64,
    /// The threads in the pool that the search runs in. With 1 there is no pool.
    pub threads: usize,
}

impl Default for Resources {
    fn default() -> Self {
        Self {
            queue_bytes: 400_000_000,
            has_heuristics: true,
            seed: 0,
            most_work: u64::MAX,
            gap: 0.0,
            threads: 1,
        }
    }
}

impl Resources {
    /// Runs `search` in a pool of `requested` threads, with these resources and those threads.
    pub fn with_threads<R: Send>(
        self,
        requested: usize,
        search: impl FnOnce(Self) -> R + Send,
    ) -> R {
        threads::with_threads(requested, |threads| search(Self { threads, ..self }))
    }
}

pub struct Component<'a> {
    model: &'a Arc<LoadModel>,
    pub incumbent: Incumbent<'a>,
    /// No solution that beats the incumbent costs less.
    bound: f64,
    tree: Option<Tree<'a>>,
    /// Forks of the tree, for the other threads.
    helpers: Vec<Helper<'a>>,
    /// The tree's incumbent while the heuristics run on another thread.
    spare_incumbent: Option<Incumbent<'a>>,
    heuristics: Option<Heuristics<'a>>,
    /// The counted work of all trees so far, and that of the present one's root once it is done.
    tree_work: u64,
    root_work: Option<u64>,
    resources: Resources,
    monitor: &'a Monitor<'a>,
}

impl<'a> Component<'a> {
    pub fn new(
        model: &'a Arc<LoadModel>,
        start: Placement<'a>,
        bound: f64,
        resources: Resources,
        monitor: &'a Monitor<'a>,
    ) -> Self {
        Self {
            model,
            incumbent: Incumbent::new(start, bound, resources.seed, monitor),
            bound,
            tree: None,
            helpers: Vec::new(),
            spare_incumbent: None,
            heuristics: None,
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

    pub fn work(&self) -> u64 {
        self.tree_work + self.heuristics.as_ref().map_or(0, Heuristics::work)
    }

    /// Searches on for about this much counted work on each of its threads.
    pub fn advance(&mut self, work: u64, threads: usize) {
        let end = self.work().saturating_add(work.saturating_mul(threads as u64));
        while !self.is_solved() && self.work() < end && !self.monitor.must_stop() {
            let threads = if self.is_probably_easy() { 1 } else { threads };
            let Some(tree) = &self.tree else {
                self.start(threads);
                continue;
            };
            if threads > 1 || !self.helpers.is_empty() {
                self.advance_in_parallel(work, threads);
                continue;
            }
            let state = TreeState::of(tree, self.tree_work);
            let take_turn = |it: &mut Heuristics| it.take_turn(state, &mut self.incumbent);
            if self.heuristics.as_mut().is_some_and(take_turn) {
                self.take_the_lagrangian_bound();
            } else {
                self.advance_tree();
            }
        }
        if self.is_solved() {
            (self.tree, self.helpers, self.spare_incumbent) = (None, Vec::new(), None);
        }
    }

    /// Such a search mostly ends before a second thread could help. With one thread, it also gives
    /// the same solution on every run.
    fn is_probably_easy(&self) -> bool {
        self.model.sites.len() * self.model.demand.len() <= SMALL_MODEL
            && self.tree.as_ref().is_none_or(|tree| tree.is_in_first_phase)
    }

    fn start(&mut self, threads: usize) {
        let Resources { has_heuristics, seed, .. } = self.resources;
        self.heuristics = has_heuristics
            .then(|| Heuristics::new(self.model, &self.incumbent, self.bound, seed, self.monitor));
        // With more threads, the first search runs beside the tree.
        if let Some(heuristics) = self.heuristics.as_mut().filter(|_| threads == 1) {
            heuristics.make_first_search(&mut self.incumbent);
        }
        self.start_tree(Core::whole(self.model));
    }

    fn start_tree(&mut self, core: Core) {
        if !self.is_solved() {
            let (cost, bytes) = (self.incumbent.cost, self.resources.queue_bytes);
            self.tree = Some(Tree::new(core, cost, bytes, self.monitor));
            self.root_work = None;
            self.helpers.clear();
        }
    }

    fn take_the_lagrangian_bound(&mut self) {
        if let (Some(heuristics), Some(tree)) = (&mut self.heuristics, &mut self.tree) {
            self.bound = heuristics.on_lists.exchange_bounds(tree, self.bound);
            self.monitor.report_bound(|| self.lower_bound());
        }
    }

    fn advance_tree(&mut self) {
        let Some(tree) = &mut self.tree else { return };
        self.tree_work += tree.counted_step(&mut self.incumbent);
        self.take_stock();
    }

    /// The heuristics run beside the root. Below the root, every thread searches the tree.
    fn advance_in_parallel(&mut self, work: u64, threads: usize) {
        let Some(tree) = &mut self.tree else { return };
        let (incumbent, heuristics) = (&mut self.incumbent, self.heuristics.as_mut());
        let lead = Lead { tree, incumbent, heuristics, tree_work: self.tree_work };
        self.tree_work += if lead.tree.is_past_the_root() {
            self.root_work.get_or_insert(lead.tree.master.work());
            lead.search_with_helpers(&mut self.helpers, threads, work)
        } else {
            let spare = self.spare_incumbent.get_or_insert_with(|| lead.incumbent.clone());
            lead.step_beside_the_heuristics(spare, threads)
        };
        self.take_stock();
    }

    /// Takes over the tree's bound, and decides whether the tree starts again.
    fn take_stock(&mut self) {
        self.take_the_lagrangian_bound();
        let Some(tree) = &mut self.tree else { return };
        let lowest =
            self.helpers.iter().map(Helper::lowest_bound).fold(tree.lowest_bound(), f64::min);
        let lag = self.bound - lowest;
        self.bound = self.bound.max(lowest);
        if tree.has_just_split && !tree.is_in_first_phase {
            self.root_work.get_or_insert(tree.master.work());
        } else if tree.has_just_split && lag > MAX_ROOT_LAG * (self.incumbent.cost - self.bound) {
            tree.return_to_the_root();
        }
        self.restart_if_smaller();
        self.monitor.report_bound(|| self.lower_bound());
    }

    /// Sites whose opening alone lifts the root's bound to the cutoff are gone for good. Without
    /// them presolve finds more, and every pivot is cheaper.
    fn restart_if_smaller(&mut self) {
        let Some(tree) = self.tree.as_ref().filter(|_| !self.is_solved()) else { return };
        let (cutoff, bounds) = (self.incumbent.cutoff(), &tree.bounds_if_open);
        let is_affordable = tree.master.separator.is_covering
            || self.root_work.is_some_and(|root| tree.master.work() > RESTART_DELAY * root);
        let left = || bounds.iter().filter(|&&bound| bound < cutoff).count();
        if !is_affordable || left() as f64 > RESTART_SHARE * bounds.len() as f64 {
            return;
        }
        let allowed = tree.core.sites_with(|site| bounds[site] < cutoff);
        let core = Presolved::new(self.model, &allowed, &[], self.monitor).core();
        let Some((bound, used)) = core.rest.model.relaxation() else {
            self.bound = f64::INFINITY;
            return;
        };
        self.incumbent.try_sites(&core.sites_with(|site| used.contains(site)));
        self.bound = self.bound.max(core.forced_cost + bound);
        if let Some(heuristics) = &mut self.heuristics {
            heuristics.narrow(core.sites_with(|_| true), &self.incumbent);
        }
        self.start_tree(core);
    }
}
