//! The first plan and the first bound, each from one pass over the eligible pairs.

use super::plan::{Plan, Share};
use crate::instance::Site;
use crate::list_flow::ListFlow;
use crate::lists::Lists;

/// A sum of a few million floats is wrong by less than this share.
const ROUNDING_ALLOWANCE: f64 = 1e-9;

pub struct Greedy<'a> {
    sites: &'a [Site],
    demand: &'a [u64],
    sites_of: &'a Lists,
    /// The cost of a unit at each site, when the site serves as much as it can.
    unit_prices: Vec<f64>,
}

impl<'a> Greedy<'a> {
    pub fn new(sites: &'a [Site], demand: &'a [u64], sites_of: &'a Lists) -> Self {
        let mut within_reach = vec![0; sites.len()];
        for (eligible, &units) in sites_of.iter().zip(demand) {
            eligible.iter().for_each(|&site| within_reach[site as usize] += units);
        }
        let unit_price = |(site, within_reach): (&Site, u64)| match site.max.min(within_reach) {
            0 => f64::INFINITY,
            load => site.open_cost(load) / load as f64,
        };
        let unit_prices = sites.iter().zip(within_reach).map(unit_price).collect();
        Self { sites, demand, sites_of, unit_prices }
    }

    /// No unit can cost less than the lowest unit price within its reach. The model must be
    /// feasible.
    pub fn bound(&self) -> f64 {
        let least_cost = |(eligible, &units): (&[u32], &u64)| {
            let prices = eligible.iter().map(|&site| self.unit_prices[site as usize]);
            let least = prices.fold(f64::INFINITY, |a, b| if b < a { b } else { a });
            least * units as f64
        };
        let classes = self.sites_of.iter().zip(self.demand).filter(|&(_, &units)| units > 0);
        classes.map(least_cost).fold(0.0, |sum, cost| sum + cost) * (1.0 - ROUNDING_ALLOWANCE)
    }

    /// Serves the demand that `plan` does not. `None` if the model is infeasible.
    pub fn complete(&self, plan: Plan) -> Option<Plan> {
        self.complete_within(plan, |site| self.sites[site].max)
    }

    /// Completes the plan, and gives no site more load than its `capacity`.
    pub fn complete_within(&self, mut plan: Plan, capacity: impl Fn(usize) -> u64) -> Option<Plan> {
        let mut missing = self.demand.to_vec();
        plan.shares().for_each(|(_, share)| missing[share.class as usize] -= share.units);
        let room = |site: usize| capacity(site) - plan.service(site).load;
        let mut rooms: Vec<u64> = (0..self.sites.len()).map(room).collect();
        // The price of a site's next unit. It is infinite if the site is full.
        let price = |site: usize| match (rooms[site], plan.open().contains(site)) {
            (0, _) => f64::INFINITY,
            (_, true) => self.sites[site].variable,
            (_, false) => self.unit_prices[site],
        };
        let mut prices: Vec<f64> = (0..self.sites.len()).map(price).collect();
        // The classes with the least choice go first.
        let mut classes: Vec<usize> = (0..missing.len()).filter(|&it| missing[it] > 0).collect();
        classes.sort_by_key(|&class| self.sites_of.row(class).len());
        for class in classes {
            for site in self.cheapest_first(class, missing[class], &prices, &rooms) {
                let units = missing[class].min(rooms[site]);
                if units > 0 {
                    plan.add(site, Share { class: class as u32, units }, self.demand);
                    missing[class] -= units;
                    rooms[site] -= units;
                    let is_full = rooms[site] == 0;
                    prices[site] = if is_full { f64::INFINITY } else { self.sites[site].variable };
                }
            }
        }
        if missing.iter().all(|&units| units == 0) {
            return Some(plan);
        }
        self.complete_by_flow(&plan, missing, rooms)
    }

    /// The sites of a class by ascending price, or only the first if that has room for all `units`.
    fn cheapest_first(
        &self,
        class: usize,
        units: u64,
        prices: &[f64],
        rooms: &[u64],
    ) -> Vec<usize> {
        let sites = self.sites_of.row(class).iter().map(|&site| site as usize);
        let by_price = |a: &usize, b: &usize| prices[*a].total_cmp(&prices[*b]);
        if let Some(cheapest) = sites.clone().min_by(by_price).filter(|&it| rooms[it] >= units) {
            return vec![cheapest];
        }
        let mut sites: Vec<usize> = sites.filter(|&site| rooms[site] > 0).collect();
        sites.sort_by(by_price);
        sites
    }

    /// Some classes have found all their sites full, and need augmenting paths.
    fn complete_by_flow(&self, plan: &Plan, missing: Vec<u64>, rooms: Vec<u64>) -> Option<Plan> {
        let served = |site: usize| {
            plan.service(site).shares.iter().map(|share| (share.class, share.units)).collect()
        };
        let served = (0..self.sites.len()).map(served).collect();
        let flow = ListFlow::completing(self.sites_of, missing, rooms, served);
        let mut plan = Plan::empty(self.sites.len());
        for site in 0..self.sites.len() {
            for (class, units) in flow.shares(site) {
                plan.add(site, Share { class, units }, self.demand);
            }
        }
        flow.missing.iter().all(|&units| units == 0).then_some(plan)
    }
}
