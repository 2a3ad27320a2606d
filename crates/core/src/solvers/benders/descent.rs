//! A local search that opens, closes and swaps sites.
//!
//! Moves are tried in the order of their estimates, and evaluated exactly. Each move that fails
//! yields a Benders cut, which is stored and used to skip other moves that would fail too.

use std::collections::VecDeque;
use std::sync::Arc;

use super::feasibility::hall_set;
use super::incumbent::{Incumbent, Plan, Rejection, evaluate};
use super::moves::{Estimator, Move};
use super::savings::Savings;
use super::subproblems::Subproblems;
use crate::period_model::PeriodModel;
use crate::site_set::SiteSet;
use crate::solvers::Monitor;
use crate::solvers::compact::work;

/// A move must gain this share of the cost, so that rounding cannot make the search cycle.
const MIN_GAIN: f64 = 1e-9;
/// The best swaps that are listed for each open site.
const SWAPS_PER_SITE: usize = 8;
/// The search ends after this many evaluations in a row without a gain.
const MAX_FAILURES: usize = 60;
/// Once a move is made, the other estimates are out of date. Another move from the same list is
/// made only if it gains this share of its estimate, and the list is dropped after a few failures.
const MIN_SHARE_OF_ESTIMATE: f64 = 0.5;
const MAX_STALE_FAILURES: usize = 4;
/// A descent pauses after this much counted work, about half a second, so that a large instance
/// gets a bound early.
const WORK_OF_A_TURN: u64 = 400_000_000;
/// The most cuts that are stored, and the most numbers in all of them.
const MAX_FILTERS: usize = 150;
const MAX_FILTER_ENTRIES: usize = 2_000_000;

/// A cut that every better plan meets: the coefficients of its sites sum to `at_least` or more.
struct Filter {
    coefficients: Vec<f64>,
    at_least: f64,
    /// If so, the cost of the current plan is added to the left side.
    is_optimality_cut: bool,
    /// The left side minus `at_least`, for the current plan.
    slack: f64,
}

impl Filter {
    fn set_slack(&mut self, plan: &Plan) {
        let cost = if self.is_optimality_cut { plan.cost * (1.0 - MIN_GAIN) } else { 0.0 };
        let sum: f64 = plan.open.iter().map(|site| self.coefficients[site]).sum();
        self.slack = sum + cost - self.at_least;
    }

    #[inline]
    fn allows(&self, step: &Move) -> bool {
        let coefficient = |site: Option<usize>| site.map_or(0.0, |site| self.coefficients[site]);
        self.slack + coefficient(step.opens) >= coefficient(step.closes)
    }
}

pub struct Descent<'a> {
    model: Arc<PeriodModel>,
    subproblems: Subproblems<'a>,
    estimator: Estimator,
    savings: Savings,
    /// The stored cuts, with the newest first.
    filters: VecDeque<Filter>,
    work: u64,
    monitor: &'a Monitor<'a>,
}

impl<'a> Descent<'a> {
    pub fn new(model: &Arc<PeriodModel>, monitor: &'a Monitor<'a>) -> Self {
        Self {
            model: Arc::clone(model),
            subproblems: Subproblems::new(model, monitor),
            estimator: Estimator::new(model),
            savings: Savings::new(model.sites.len(), 1),
            filters: VecDeque::new(),
            work: 0,
            monitor,
        }
    }

    pub fn work(&self) -> u64 {
        self.work + self.subproblems.work() + self.estimator.work() + self.savings.work
    }

    /// Makes a plan from `sites`, adding the supplier with the highest `preference` wherever they
    /// fall short. `None` if that breaks the limit on sites.
    pub fn complete(&mut self, mut sites: SiteSet, preference: &[f64]) -> Option<Plan> {
        loop {
            let is_short = |filter: &&Filter| {
                !filter.is_optimality_cut
                    && sites.iter().map(|it| filter.coefficients[it]).sum::<f64>() < filter.at_least
            };
            self.work += work::SPARSE_ENTRY * (self.filters.len() * sites.len()) as u64;
            if let Some(filter) = self.filters.iter().find(is_short) {
                let is_useful = |&it: &usize| filter.coefficients[it] > 0.0 && !sites.contains(it);
                let useful = (0..preference.len()).filter(is_useful);
                sites.insert(useful.max_by(|&a, &b| preference[a].total_cmp(&preference[b]))?);
                continue;
            }
            if self.model.counted(&sites) > self.model.max_open {
                return None;
            }
            match self.evaluate(&sites) {
                Ok(plan) => return Some(plan),
                Err(Rejection::Short(_)) => {}
                Err(Rejection::Stopped) => return None,
            }
        }
    }

    /// Improves a plan until no move helps, and offers each step to the incumbent. It returns false
    /// if it ends sooner, because it has made progress and used its counted work.
    pub fn improve(&mut self, mut plan: Plan, incumbent: &mut Incumbent) -> bool {
        incumbent.offer(&plan);
        let end = self.work() + WORK_OF_A_TURN;
        let mut failures = 0;
        while failures < MAX_FAILURES
            && self.estimator.prepare(&mut self.subproblems, &plan.open, plan.cost)
        {
            let (mut has_moved, mut tried) = (false, 0);
            for step in self.list_moves(&plan) {
                let most_failures = if has_moved { MAX_STALE_FAILURES } else { MAX_FAILURES };
                if failures >= most_failures || self.monitor.must_stop() {
                    break;
                }
                let Some(sites) = self.after(&plan, &step) else { continue };
                tried += 1;
                let stale_gain = if has_moved { -MIN_SHARE_OF_ESTIMATE * step.change } else { 0.0 };
                let target = plan.cost - stale_gain.max(MIN_GAIN * plan.cost);
                match self.evaluate(&sites) {
                    Ok(better) if better.cost < target => {
                        (plan, has_moved, failures) = (better, true, 0);
                        incumbent.offer(&plan);
                        if self.work() > end {
                            return false;
                        }
                        self.set_slacks(&plan);
                    }
                    _ => {
                        failures += 1;
                        self.set_slacks(&plan);
                    }
                }
            }
            if tried == 0 {
                break;
            }
        }
        true
    }

    fn set_slacks(&mut self, plan: &Plan) {
        self.filters.iter_mut().for_each(|filter| filter.set_slack(plan));
        self.work += work::SPARSE_ENTRY * (self.filters.len() * plan.open.len()) as u64;
    }

    /// The sites after a move, unless it is no longer possible or a stored cut rules it out.
    fn after(&self, plan: &Plan, step: &Move) -> Option<SiteSet> {
        let applies = step.closes.is_none_or(|site| plan.open.contains(site))
            && step.opens.is_none_or(|site| !plan.open.contains(site));
        if !applies || !self.filters.iter().all(|filter| filter.allows(step)) {
            return None;
        }
        let mut sites = plan.open.clone();
        step.closes.inspect(|&site| sites.remove(site));
        step.opens.inspect(|&site| sites.insert(site));
        (self.model.counted(&sites) <= self.model.max_open).then_some(sites)
    }

    /// The moves that promise a gain, the best first.
    fn list_moves(&mut self, plan: &Plan) -> Vec<Move> {
        self.set_slacks(plan);
        let model = Arc::clone(&self.model);
        let has_room = model.counted(&plan.open) < model.max_open;
        let is_closed = |&site: &usize| model.sites[site].most > 0 && !plan.open.contains(site);
        let opening = |site| (site, self.estimator.opening(&model, site));
        let closed: Vec<(usize, f64)> =
            (0..model.sites.len()).filter(is_closed).map(opening).collect();
        let promises = |step: &Move| step.change < -MIN_GAIN * plan.cost;
        let by_change = |a: &Move, b: &Move| a.change.total_cmp(&b.change);
        let mut moves: Vec<Move> = closed
            .iter()
            .filter(|&&(site, _)| has_room || !model.sites[site].counts)
            .map(|&(site, change)| Move { closes: None, opens: Some(site), change })
            .filter(promises)
            .collect();
        let mut recovered = vec![0.0; model.sites.len()];
        for site in plan.open.iter().take_while(|_| !self.monitor.must_stop()) {
            let (closes, change) =
                (Some(site), self.estimator.closing(&model, site, &mut recovered));
            let swap = |&(other, opening): &(usize, f64)| Move {
                closes,
                opens: Some(other),
                change: change + opening - recovered[other],
            };
            let drop = Move { closes, opens: None, change };
            let mut own: Vec<Move> =
                closed.iter().map(swap).chain([drop]).filter(promises).collect();
            own.sort_by(by_change);
            let is_allowed = |step: &Move| self.filters.iter().all(|filter| filter.allows(step));
            self.work += work::SUPPLIER * own.len() as u64;
            moves.extend(own.into_iter().filter(is_allowed).take(SWAPS_PER_SITE));
        }
        moves.sort_by(by_change);
        moves
    }

    /// Evaluates some sites exactly, and stores the cut that they yield.
    fn evaluate(&mut self, sites: &SiteSet) -> Result<Plan, Rejection> {
        let (model, savings) = (&self.model, &mut self.savings);
        savings.clear();
        let result = evaluate(&mut self.subproblems, sites, |period, subproblems| {
            let weighted = (period, model.weights[period]);
            savings.add(model, weighted, &subproblems.flow.class_prices, |_| 0);
            subproblems.expect_prices(period, &savings.site_prices);
        });
        let mut store = |coefficients, at_least, is_optimality_cut| {
            self.filters.push_front(Filter {
                coefficients,
                at_least,
                is_optimality_cut,
                slack: 0.0,
            });
        };
        match result {
            Ok(_) => {
                let gains = savings.of_block(0).iter().zip(&model.sites);
                let gains = gains.map(|(saving, site)| saving - site.opening);
                store(gains.collect(), savings.paid[0], true);
            }
            Err(Rejection::Short(period)) => {
                for classes in self.subproblems.short_sets(period) {
                    let set = hall_set(model, period, &classes);
                    let mut supplies = vec![0.0; model.sites.len()];
                    set.suppliers.iter().for_each(|it| supplies[it.site] = it.supply as f64);
                    store(supplies, set.demand as f64, false);
                }
            }
            Err(Rejection::Stopped) => {}
        }
        self.filters.truncate(MAX_FILTERS.min(MAX_FILTER_ENTRIES.div_ceil(model.sites.len())));
        result
    }
}
