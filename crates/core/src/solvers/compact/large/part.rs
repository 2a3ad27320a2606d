//! The search of one component: a bound and a local search, which share its work.

use super::bounding::Bounding;
use super::crossover;
use super::greedy::Greedy;
use super::plan::Plan;
use super::region_search::RegionSearch;
use super::split::Submodel;
use crate::list_model::ListModel;
use crate::load_model::Placement;
use crate::solvers::compact::component::{Component, Resources};
use crate::solvers::compact::pruning::Pruning;
use crate::solvers::{Monitor, threads};

/// The shares of a part's work that go to its bound. It is the larger one while the Lagrangian is
/// young, and once the search has stalled. A tree, which has heuristics too, then gets still more.
const EVEN_SHARE: f64 = 0.5;
const LARGER_SHARE: f64 = 0.8;
const TREE_SHARE: f64 = 0.95;
/// With few open sites the tree's LP is small. The tree then takes over after this much work for
/// each pair, and does not wait for the Lagrangian to converge.
const FEW_OPEN_SITES: usize = 200;
const MATURE_WORK_PER_PAIR: u64 = 1000;
/// With more open sites, the cover solver does this much work for each pair before the tree.
const COVER_WORK_PER_PAIR: u64 = 10_000;

/// A part's share of one round.
#[derive(Clone, Copy)]
pub struct Turn {
    /// The counted work of one thread in the round.
    pub length: u64,
    /// The part's number of threads, which may be a fraction.
    pub threads: f64,
}

/// Which parts get branch and cut. Tests lower the limits, so that the other methods must do the
/// work.
#[derive(Clone, Copy)]
pub struct TreeLimits {
    /// A part with no more eligible pairs needs nothing else.
    pub pairs_at_once: usize,
    /// A part with no more sites times classes gets it when the Lagrangian bound has converged.
    pub sites_times_classes: u64,
}

impl Default for TreeLimits {
    fn default() -> Self {
        Self { pairs_at_once: 3000, sites_times_classes: 1 << 27 }
    }
}

/// The counted work that a method has been granted, and has done.
#[derive(Clone, Copy, Default)]
struct Account {
    granted: u64,
    spent: u64,
}

impl Account {
    fn remaining(self) -> u64 {
        self.granted.saturating_sub(self.spent)
    }
}

pub struct Part<'a> {
    submodel: &'a Submodel,
    plan: Plan,
    cost: f64,
    /// No solution that beats the plan costs less.
    bound: f64,
    pruning: Pruning,
    bounding: Bounding<'a>,
    search: Option<Box<RegionSearch>>,
    of_bounding: Account,
    of_search: Account,
    /// What the search had spent when it last found a cheaper plan.
    spent_at_success: u64,
    /// The cost of the cover solver's best cover when the plan last took from it.
    crossed_cost: f64,
    resources: Resources,
    limits: TreeLimits,
    monitor: &'a Monitor<'a>,
}

impl<'a> Part<'a> {
    /// The part starts from its share of the instance's plan `start`, if there is one. `None` if
    /// the submodel is infeasible.
    pub fn new(
        submodel: &'a Submodel,
        start: Option<&Plan>,
        resources: Resources,
        limits: TreeLimits,
        monitor: &'a Monitor<'a>,
    ) -> Option<Self> {
        let ListModel { sites, demand, sites_of, .. } = &submodel.model;
        let greedy = Greedy::new(sites, demand, sites_of);
        let start = start.map_or_else(|| Plan::empty(sites.len()), |it| submodel.part_of(it));
        let plan = greedy.complete(start)?;
        let cost = plan.cost(sites);
        Some(Self {
            submodel,
            plan,
            cost,
            bound: greedy.bound(),
            pruning: Pruning::new(sites.iter().flat_map(|it| [it.fixed, it.variable]), cost),
            bounding: Bounding::NotStarted,
            search: None,
            of_bounding: Account::default(),
            of_search: Account::default(),
            spent_at_success: 0,
            crossed_cost: f64::INFINITY,
            resources,
            limits,
            monitor,
        })
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    pub fn cost(&self) -> f64 {
        self.cost
    }

    pub fn lower_bound(&self) -> f64 {
        self.pruning.lower_bound(self.cost, self.bound)
    }

    pub fn gap(&self) -> f64 {
        self.cost - self.lower_bound()
    }

    pub fn is_solved(&self) -> bool {
        self.bound >= self.pruning.cutoff(self.cost) || self.gap() <= 0.0
    }

    pub fn pairs(&self) -> u64 {
        self.submodel.model.pairs() as u64
    }

    pub fn work(&self) -> u64 {
        self.of_bounding.spent + self.of_search.spent
    }

    /// Takes one turn, in which the bound and the search run side by side.
    pub fn advance(&mut self, turn: Turn) {
        if self.monitor.must_stop() {
            return;
        }
        self.change_method();
        let bounding_threads = self.grant(turn);
        let threads = turn.threads.ceil() as usize;
        let Self { plan, bounding, search, of_bounding, of_search, .. } = self;
        let (model, cutoff) = (&self.submodel.model, self.pruning.cutoff(self.cost));
        let (monitor, before) = (self.monitor, bounding.work());
        let allowance = (of_bounding.remaining(), bounding_threads);
        let raise = || bounding.advance(model, cutoff, allowance, monitor);
        let improve = || {
            let Some(search) = search else { return };
            while of_search.remaining() > 0 && !monitor.must_stop() {
                search.step(model, plan, threads, monitor);
                of_search.spent = search.work();
            }
        };
        threads::join(threads, raise, improve);
        of_bounding.spent += bounding.work() - before;
        let cost = self.plan.cost(&model.sites);
        if cost < cutoff {
            self.spent_at_success = self.of_search.spent;
        }
        self.cost = cost;
        self.take_the_bound();
        self.exchange_plans();
        if self.is_solved() {
            (self.bounding, self.search) = (Bounding::Finished, None);
        }
    }

    fn change_method(&mut self) {
        let model = &self.submodel.model;
        match &self.bounding {
            Bounding::NotStarted if model.pairs() <= self.limits.pairs_at_once => self.start_tree(),
            Bounding::NotStarted => {
                self.search = Some(Box::new(RegionSearch::new(model, self.resources.seed)));
                self.bounding = Bounding::on_lists(model, self.resources.seed);
                self.of_bounding.spent += self.bounding.work();
            }
            _ if self.has_had_enough_of_lists() => {
                self.bounding = Bounding::Finished;
                if self.fits_bitsets() {
                    self.start_tree();
                }
            }
            _ => {}
        }
    }

    fn has_had_enough_of_lists(&self) -> bool {
        let Some(lagrangian) = self.bounding.lagrangian() else { return false };
        let work_per_pair = self.bounding.work() / self.pairs();
        let suits_a_tree = self.fits_bitsets() && self.plan.open().len() <= FEW_OPEN_SITES;
        let is_exhausted = match self.bounding {
            Bounding::Cover(_) => self.fits_bitsets() && work_per_pair >= COVER_WORK_PER_PAIR,
            _ => lagrangian.has_converged(),
        };
        is_exhausted || suits_a_tree && work_per_pair >= MATURE_WORK_PER_PAIR
    }

    fn fits_bitsets(&self) -> bool {
        let ListModel { sites, demand, .. } = &self.submodel.model;
        sites.len() as u64 * demand.len() as u64 <= self.limits.sites_times_classes
    }

    fn start_tree(&mut self) {
        let model = self.submodel.bitsets();
        if let Some(start) = Placement::of(model, self.plan.open()) {
            let tree = Component::new(model, start, self.bound, self.resources, self.monitor);
            self.bounding = Bounding::Tree(Box::new(tree));
        }
    }

    /// Divides a turn between the bound and the search, and returns the bound's threads.
    fn grant(&mut self, turn: Turn) -> usize {
        let has_stalled = self.of_search.spent > 2 * self.spent_at_success;
        let is_young = self.bounding.is_young(&self.submodel.model);
        let share = match (&self.bounding, &self.search) {
            (_, None) => 1.0,
            (Bounding::Finished, _) => 0.0,
            (Bounding::Tree(_), _) if has_stalled => TREE_SHARE,
            (_, Some(search)) if search.passes > 1 && (is_young || has_stalled) => LARGER_SHARE,
            _ => EVEN_SHARE,
        };
        let work = (turn.threads * turn.length as f64).ceil();
        let is_parallel = matches!(self.bounding, Bounding::Tree(_)) && share > EVEN_SHARE;
        let threads = if is_parallel { (turn.threads.round() as u64).max(1) } else { 1 };
        let for_bounding = ((share * work).ceil() as u64).min(threads * turn.length);
        self.of_bounding.granted += for_bounding;
        self.of_search.granted += work as u64 - for_bounding;
        threads as usize
    }

    /// A better Lagrangian bound is a better guide too.
    fn take_the_bound(&mut self) {
        if let Some(lagrangian) = self.bounding.lagrangian().filter(|it| it.bound() > self.bound) {
            self.bound = lagrangian.bound();
            if let Some(search) = &mut self.search {
                search.guide.follow(&self.submodel.model, lagrangian);
            }
        } else if let Bounding::Tree(tree) = &self.bounding {
            let bound = if tree.is_solved() { f64::INFINITY } else { tree.lower_bound() };
            self.bound = self.bound.max(bound);
        }
    }

    /// The cover solver is not told of the plan, because a crossover needs covers that differ.
    fn exchange_plans(&mut self) {
        let model = &self.submodel.model;
        match &mut self.bounding {
            Bounding::Cover(solver) if solver.best_cost() < self.crossed_cost => {
                self.plan = crossover::best_of_both(model, self.plan.open(), solver.best());
                self.crossed_cost = solver.best_cost();
            }
            Bounding::Tree(tree) if tree.incumbent.cost < self.cost => {
                let solution = tree.incumbent.best.outcome().assignments.into_iter();
                self.plan = Plan::of(model.sites.len(), &model.demand, solution);
            }
            Bounding::Tree(tree) if self.cost < tree.incumbent.cutoff() => {
                tree.incumbent.try_sites(self.plan.open());
            }
            _ => {}
        }
        self.cost = self.plan.cost(&model.sites);
    }
}
