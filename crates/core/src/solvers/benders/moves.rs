//! Estimates of what it changes to open a site, to close one, or to swap two.
//!
//! With the sites' prices held fixed, capacities play no part, and each class simply takes its
//! cheapest site. All moves then follow from each class's two cheapest open sites, as in the
//! p-median problem. Prices only relax the capacities, so the estimates are optimistic.

use super::savings::Savings;
use super::subproblems::Subproblems;
use crate::period_model::{FlowEnd, PeriodModel};
use crate::site_set::SiteSet;
use crate::solvers::compact::work;

/// The estimates look at so many periods, spread from the quietest to the busiest.
const SAMPLED_PERIODS: usize = 8;

#[derive(Clone, Copy)]
pub struct Move {
    pub closes: Option<usize>,
    pub opens: Option<usize>,
    /// The estimated change in cost.
    pub change: f64,
}

/// A class in a sampled period, and what its two cheapest open sites cost with their prices.
struct Customer {
    site: usize,
    sample: usize,
    class: usize,
    weighted_units: f64,
    first: f64,
    second: f64,
}

pub struct Estimator {
    /// Periods, each with the weight of all that it stands for.
    samples: Vec<(usize, f64)>,
    savings: Savings,
    /// For each sample, each site's price.
    prices: Vec<Vec<f64>>,
    customers: Vec<Customer>,
    work: u64,
}

impl Estimator {
    pub fn new(model: &PeriodModel) -> Self {
        let mut periods = model.periods_by_demand();
        periods.retain(|&period| model.weights[period] > 0.0);
        let groups = periods.chunks(periods.len().div_ceil(SAMPLED_PERIODS).max(1));
        let sample = |group: &[usize]| {
            (group[group.len() / 2], group.iter().map(|&period| model.weights[period]).sum())
        };
        Self {
            samples: groups.map(sample).collect(),
            savings: Savings::new(model.sites.len(), 1),
            prices: Vec::new(),
            customers: Vec::new(),
            work: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.work + self.savings.work
    }

    /// Prepares the estimates around a plan that costs `cost`. False if it is stopped.
    pub fn prepare(&mut self, subproblems: &mut Subproblems, open: &SiteSet, cost: f64) -> bool {
        subproblems.open(|site| f64::from(open.contains(site)));
        self.savings.clear();
        self.prices.clear();
        self.customers.clear();
        for (sample, &(period, weight)) in self.samples.iter().enumerate() {
            if subproblems.solve(period) != FlowEnd::Served {
                return false;
            }
            let Subproblems { model, support, flow, .. } = &*subproblems;
            let price_of = |site| support.member(site).map(|member| flow.site_prices[member]);
            let mut class_prices = vec![0.0; model.classes()];
            for (class, &units) in model.demands(period).iter().enumerate().filter(|it| *it.1 > 0.0)
            {
                let (mut site, mut first, mut second) = (0, f64::INFINITY, f64::INFINITY);
                for (other, pair_cost) in model.options(class) {
                    self.work += work::SPARSE_ENTRY;
                    match price_of(other).map(|price| pair_cost + price) {
                        _ if pair_cost >= second => break,
                        Some(total) if total < first => {
                            (site, first, second) = (other, total, first)
                        }
                        Some(total) => second = second.min(total),
                        None => {}
                    }
                }
                // Losing a class's only site costs more than any move can gain.
                let weighted_units = weight * units;
                let second = second.min(first + cost / weighted_units);
                self.customers.push(Customer {
                    site,
                    sample,
                    class,
                    weighted_units,
                    first,
                    second,
                });
                class_prices[class] = first;
            }
            self.savings.add(model, (period, weight), &class_prices, |_| 0);
            self.prices.push(self.savings.site_prices.clone());
            subproblems.expect_prices(period, &self.savings.site_prices);
        }
        self.customers.sort_by_key(|customer| customer.site);
        true
    }

    /// The estimate for opening a closed site. For an open one, it is what that site costs beyond
    /// the worth of its capacity.
    pub fn opening(&self, model: &PeriodModel, site: usize) -> f64 {
        model.sites[site].opening - self.savings.of_block(0)[site]
    }

    /// The estimate for closing an open site. `recovered` receives, for each site, how much of that
    /// it would win back by opening at the same time.
    pub fn closing(&mut self, model: &PeriodModel, site: usize, recovered: &mut [f64]) -> f64 {
        recovered.fill(0.0);
        let start = self.customers.partition_point(|customer| customer.site < site);
        let mut change = -self.opening(model, site);
        for customer in self.customers[start..].iter().take_while(|it| it.site == site) {
            let &Customer { weighted_units, first, second, .. } = customer;
            if second == first {
                continue;
            }
            change += weighted_units * (second - first);
            for (other, cost) in model.options(customer.class).take_while(|it| it.1 < second) {
                let total = (cost + self.prices[customer.sample][other]).max(first);
                recovered[other] += weighted_units * (second - total).max(0.0);
                self.work += work::SPARSE_ENTRY;
            }
        }
        self.work += work::SPARSE_ENTRY * recovered.len() as u64;
        change
    }
}
