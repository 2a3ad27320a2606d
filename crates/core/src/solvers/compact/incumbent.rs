//! The incumbent: the best solution so far, and the cutoff that a node must stay below to hold a
//! better one.

use super::pruning::Pruning;
use super::work;
use crate::load_model::Placement;
use crate::site_set::SiteSet;
use crate::solvers::Monitor;
use crate::solvers::local_search::Search;

#[derive(Clone)]
pub struct Incumbent<'a> {
    pub best: Placement<'a>,
    pub cost: f64,
    /// Follows the sites being tried, which differ little from one try to the next.
    trial: Placement<'a>,
    search: Search,
    is_covering: bool,
    pruning: Pruning,
    monitor: &'a Monitor<'a>,
}

impl<'a> Incumbent<'a> {
    pub fn new(
        start: Placement<'a>,
        lower_bound: f64,
        seed: u64,
        monitor: &'a Monitor<'a>,
    ) -> Self {
        let model = start.model;
        let prices = model.sites.iter().flat_map(|site| [site.fixed, site.variable]);
        Self {
            cost: start.cost(),
            trial: start.clone(),
            pruning: Pruning::new(prices, start.cost()),
            is_covering: model.is_covering(),
            best: start,
            search: Search::new(model, seed, lower_bound),
            monitor,
        }
    }

    /// A node whose bound reaches this holds nothing worth finding.
    pub fn cutoff(&self) -> f64 {
        self.pruning.cutoff(self.cost)
    }

    /// What a bound on the nodes still open implies for the optimum.
    pub fn lower_bound(&self, open_bound: f64) -> f64 {
        self.pruning.lower_bound(self.cost, open_bound)
    }

    /// Assigns demand to these sites exactly, and keeps the result if it is the best.
    pub fn try_sites(&mut self, open: &SiteSet) {
        let model = self.best.model;
        if self.is_covering {
            // The cost needs no flow. A new flow needs no augmenting paths, but a changed one does.
            let cost: f64 = open.iter().map(|site| model.sites[site].fixed).sum();
            if cost < self.cost
                && let Some(placement) = Placement::of(model, open)
            {
                self.trial = placement;
                self.keep_if_better();
            }
        } else if self.trial.move_to(open) {
            self.keep_if_better();
        }
    }

    /// Takes over a solution that another thread has found, if its cost is lower.
    pub fn take_if_better(&mut self, cost: f64, open: &SiteSet) {
        if cost < self.cost {
            self.try_sites(open);
        }
    }

    /// As [`Self::try_sites`], after a tabu search from there. Returns its counted work.
    pub fn search_from(&mut self, open: &SiteSet, patience: usize, most_work: u64) -> u64 {
        let before = self.search.work;
        if self.trial.move_to(open) {
            self.search.improve(&mut self.trial, Some(patience), most_work, self.monitor);
            self.keep_if_better();
        }
        self.search.work - before + work::SITE_IN_A_TRIAL * self.best.model.sites.len() as u64
    }

    fn keep_if_better(&mut self) {
        if self.trial.cost() < self.cost {
            self.cost = self.trial.cost();
            self.best.clone_from(&self.trial);
            self.monitor.report_cost(self.cost);
        }
    }
}
