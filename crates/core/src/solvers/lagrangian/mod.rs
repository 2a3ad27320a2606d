//! A bound whose cost follows the eligible pairs: the Lagrangian relaxation of the classes' demand.
//! Its best value is that of the strong LP relaxation. `docs/compact.md` derives it.
//!
//! It works in rounds. Each prices all sites, which gives the bound, chooses a core problem by the
//! reduced costs, and improves the duals on that core with a first-order method.

mod core_problem;
mod knapsack;
mod pricing;
mod smooth_knapsack;
#[cfg(test)]
mod tests;

use core_problem::{CoreProblem, Point, choose_sites};
use pricing::{Prices, Pricing};

use crate::limits::MIN_COST;
use crate::list_model::ListModel;

/// The counted work of visiting a pair.
const WORK_OF_A_VISIT: u64 = 2;
/// A site that is this open may have a negative reduced cost at the optimum.
const FULLY_OPEN: f64 = 0.99;
/// The iterations of the first round. Each round has one more than the round before.
const FIRST_ITERATIONS: usize = 10;
/// The knapsacks' smoothing in round `k` is one over `k` plus this.
const FIRST_STEEPNESS: f64 = 10.0;
/// The method has converged when the last third of at least this many rounds has raised the bound
/// by less than `STALL`, as a share of the bound.
const MIN_ROUNDS: usize = 15;
const STALL: f64 = 1e-4;

/// The search for the best duals. It keeps no reference to its model, so every call must be given
/// the same one.
pub struct Lagrangian {
    pricing: Pricing,
    point: Point,
    best: Prices,
    core: CoreProblem,
    /// The best bound after each round.
    history: Vec<f64>,
    visits: u64,
}

impl Lagrangian {
    pub fn new(model: &ListModel) -> Self {
        let duals = first_duals(model);
        // A dual of zero has no scale, so it borrows one.
        let mean = (duals.iter().sum::<f64>() / duals.len() as f64).max(MIN_COST);
        let point = Point {
            openness: vec![0.0; model.sites.len()],
            scales: duals.iter().map(|&dual| if dual > 0.0 { dual } else { mean }).collect(),
            duals,
            load_prices: model.sites.iter().map(|site| site.variable as f32).collect(),
        };
        Self::start(model, point)
    }

    /// Goes on from the present solution on `part`, which is the model restricted to these sites
    /// and classes.
    pub fn restricted(&self, part: &ListModel, sites: &[u32], classes: &[u32]) -> Self {
        fn pick<T: Copy>(values: &[T], indices: &[u32]) -> Vec<T> {
            indices.iter().map(|&index| values[index as usize]).collect()
        }
        let point = Point {
            openness: pick(&self.point.openness, sites),
            duals: pick(&self.point.duals, classes),
            scales: pick(&self.point.scales, classes),
            load_prices: pick(&self.point.load_prices, sites),
        };
        Self::start(part, point)
    }

    fn start(model: &ListModel, point: Point) -> Self {
        let mut pricing = Pricing::new(model);
        let best = pricing.price(model, point.duals.clone());
        let (is_covering, smoothing) = (&pricing.is_covering, smoothing(0));
        let sites = choose_sites(model, &point, &best.reduced_costs, is_covering, smoothing);
        let core = CoreProblem::new(model, &point, &sites, is_covering, smoothing);
        Self { pricing, point, best, core, history: Vec::new(), visits: 4 * model.pairs() as u64 }
    }

    /// No solution costs less. It only rises.
    pub fn bound(&self) -> f64 {
        self.best.bound.max(0.0)
    }

    /// A solution that opens a site costs at least the bound plus the site's reduced cost.
    pub fn reduced_costs(&self) -> &[f64] {
        &self.best.reduced_costs
    }

    /// The price of each class's whole demand, at the bound.
    pub fn duals(&self) -> &[f64] {
        &self.best.duals
    }

    /// How far each site is open, from 0 to 1. It approaches a solution of the LP.
    pub fn openness(&self) -> &[f64] {
        &self.point.openness
    }

    /// The counted work so far.
    pub fn work(&self) -> u64 {
        WORK_OF_A_VISIT * (self.visits + self.pricing.visits)
    }

    pub fn has_converged(&self) -> bool {
        let rounds = self.history.len();
        rounds >= MIN_ROUNDS && self.history[rounds * 2 / 3] >= (1.0 - STALL) * self.best.bound
    }

    /// Goes on for about this much counted work, and for at least one iteration. It stops early
    /// when it converges, or when the bound reaches `known_cost`.
    pub fn advance(&mut self, model: &ListModel, known_cost: f64, work: u64) {
        let end = self.work().saturating_add(work);
        loop {
            self.visits += self.core.iterate(model);
            let ends_a_round = self.core.iterations >= FIRST_ITERATIONS + self.history.len();
            if ends_a_round {
                self.next_round(model);
            }
            let is_done = ends_a_round && (self.has_converged() || self.bound() >= known_cost);
            if is_done || self.work() >= end {
                return;
            }
        }
    }

    fn next_round(&mut self, model: &ListModel) {
        self.core.finish(&mut self.point);
        let prices = self.pricing.price(model, self.point.duals.clone());
        let is_open = |site: usize| self.point.openness[site] >= FULLY_OPEN;
        let repaired = self.pricing.repair(model, &prices, is_open);
        let (is_covering, smoothing) =
            (&self.pricing.is_covering, smoothing(self.history.len() + 1));
        let sites = choose_sites(model, &self.point, &prices.reduced_costs, is_covering, smoothing);
        for prices in [prices, repaired] {
            if prices.bound > self.best.bound {
                self.best = prices;
            }
        }
        self.history.push(self.best.bound);
        self.core = CoreProblem::new(model, &self.point, &sites, is_covering, smoothing);
        self.visits += 3 * model.pairs() as u64;
    }
}

fn smoothing(round: usize) -> f64 {
    1.0 / (FIRST_STEEPNESS + round as f64)
}

/// Each class pays for its demand at the site whose full load is cheapest for a unit. No site can
/// then earn more than it costs.
fn first_duals(model: &ListModel) -> Vec<f64> {
    let unit_price = |site: usize| {
        let load = model.demand_within_reach(site).min(model.sites[site].max);
        if load == 0 { f64::INFINITY } else { model.sites[site].open_cost(load) / load as f64 }
    };
    let unit_prices: Vec<f64> = (0..model.sites.len()).map(unit_price).collect();
    let dual = |class: usize| {
        let prices = model.sites_of.row(class).iter().map(|&site| unit_prices[site as usize]);
        let least = prices.fold(f64::INFINITY, f64::min);
        if least.is_finite() { least * model.demand[class] as f64 } else { 0.0 }
    };
    (0..model.demand.len()).map(dual).collect()
}
