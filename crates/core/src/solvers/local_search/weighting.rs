//! Row-weighting local search (after Gao, Yao, Weise and Li, 2015), extended to capacities.
//! Covering models have the faster `set_cover` instead.
//!
//! It keeps the cost of the open sites below the best known, and so is always short somewhere. Each
//! step opens a site for a short row, closes the sites that are missed least, and gives the rows
//! that are still short more weight. At first there is a row for each class. Whenever all rows are
//! met, a flow either confirms the solution or finds Hall sets, which become rows too.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use super::rows::Rows;
use crate::bits;
use crate::limits::MIN_COST;
use crate::load_model::LoadModel;
use crate::network::Network;
use crate::site_set::SiteSet;

/// Past this many learned rows, half are forgotten.
const MAX_LEARNED: usize = 600;
/// The Hall sets of one flow overlap much, so more than these add little.
const SETS_PER_FLOW: usize = 2;
/// A class in one flow takes about as long as this many entries of a row.
const VISITS_IN_A_FLOW: u64 = 40;
/// So does the fixed part of a step.
const VISITS_IN_A_STEP: u64 = 40;
/// A site that has closed stays so for one to this many steps.
const TENURES: u64 = 8;
/// Smaller relative differences in cost are rounding noise.
const NOISE: f64 = 1e-9;

pub struct Weighting<'a> {
    model: &'a LoadModel,
    allowed: SiteSet,
    rows: Rows,
    /// Follows the open sites from one check to the next.
    network: Network<'a>,
    costs: Vec<f64>,
    /// One over each cost.
    thrift: Vec<f64>,
    open: SiteSet,
    open_list: Vec<usize>,
    cost: f64,
    /// The least cost at which it has found a solution.
    record: f64,
    /// The step at which each site last opened or closed.
    changed: Vec<u64>,
    step: u64,
    gains: Vec<f64>,
    random: ChaCha8Rng,
}

impl<'a> Weighting<'a> {
    /// A search among the `allowed` sites, from those of them in `start`.
    pub fn new(model: &'a LoadModel, allowed: SiteSet, start: &SiteSet, seed: u64) -> Self {
        let sites = model.sites.len();
        let costs: Vec<f64> = model.sites.iter().map(|site| site.open_cost(0)).collect();
        let mut search = Self {
            model,
            allowed,
            rows: Rows::new(sites),
            network: Network::new(&model.classes_of, &model.demand),
            thrift: costs.iter().map(|cost| 1.0 / cost.max(MIN_COST)).collect(),
            costs,
            open: SiteSet::empty(sites),
            open_list: Vec::new(),
            cost: 0.0,
            record: f64::INFINITY,
            changed: vec![0; sites],
            step: 0,
            gains: vec![0.0; sites],
            random: ChaCha8Rng::seed_from_u64(seed),
        };
        for (class, &demand) in model.demand.iter().enumerate() {
            let mut supplies: Vec<_> =
                bits::common(model.sites_of.row(class), search.allowed.words())
                    .map(|site| (site, model.sites[site].max.min(demand)))
                    .collect();
            let is_plain = supplies.iter().all(|&(_, supply)| supply == demand);
            if is_plain {
                supplies.iter_mut().for_each(|(_, supply)| *supply = 1);
            }
            search.rows.add(&supplies, if is_plain { 1 } else { demand }, 1.0, |_| false);
        }
        start.common(&search.allowed.clone()).for_each(|site| search.open(site));
        search
    }

    /// Entries visited so far: a measure of time that is the same on every machine.
    pub fn visits(&self) -> u64 {
        self.rows.visits
    }

    /// Searches for at most about `visits`, until it has sites that can serve all demand and cost
    /// less to open than `target` and than any that it has found before.
    pub fn find_below(&mut self, target: f64, visits: u64) -> Option<SiteSet> {
        let end = self.rows.visits + visits;
        let target = target.min(self.record * (1.0 - NOISE));
        self.close_down_to(target, None);
        while self.rows.visits < end {
            if self.rows.short.is_empty() && self.is_feasible() {
                self.record = self.cost;
                return Some(self.open.clone());
            }
            self.step += 1;
            self.rows.visits += VISITS_IN_A_STEP;
            let opened = self.best_to_open();
            opened.inspect(|&site| self.open(site));
            self.close_down_to(target, opened);
            self.rows.raise_weights(self.step);
        }
        None
    }

    fn open(&mut self, site: usize) {
        self.open.insert(site);
        self.open_list.push(site);
        self.cost += self.costs[site];
        self.changed[site] = self.step;
        self.rows.open(site);
    }

    fn close(&mut self, position: usize) {
        let site = self.open_list.swap_remove(position);
        self.open.remove(site);
        self.cost -= self.costs[site];
        self.changed[site] = self.step;
        self.rows.close(site);
    }

    /// The supplier of a random short row that gains most for its cost, unless it has only just
    /// closed. Ties go to the site that has been left alone longest.
    fn best_to_open(&mut self) -> Option<usize> {
        let draw = self.random.next_u32() as usize;
        let row = *self.rows.short.get(draw.checked_rem(self.rows.short.len())?)?;
        self.rows.suppliers(row).iter().for_each(|entry| self.gains[entry.index as usize] = 0.0);
        self.rows.add_gains(&mut self.gains);
        let tenure = 1 + u64::from(self.random.next_u32()) % TENURES;
        let (mut best, mut best_gain) = (None::<usize>, -1.0);
        for site in self.rows.suppliers(row).iter().map(|entry| entry.index as usize) {
            let is_tabu = self.changed[site] + tenure >= self.step && self.changed[site] > 0;
            let gain = if is_tabu { 0.0 } else { self.gains[site] * self.thrift[site] };
            if gain >= best_gain
                && !self.open.contains(site)
                && (gain > best_gain || best.is_none_or(|it| self.changed[site] < self.changed[it]))
            {
                (best, best_gain) = (Some(site), gain);
            }
        }
        self.rows.visits += 2 * self.rows.suppliers(row).len() as u64;
        best
    }

    /// Closes the sites that lose least for their cost, and `spared` only if it is the last.
    fn close_down_to(&mut self, target: f64, spared: Option<usize>) {
        while self.cost >= target && !self.open_list.is_empty() {
            let (mut best, mut least) = (0, (f64::INFINITY, 0));
            for (position, &site) in self.open_list.iter().enumerate() {
                let loss = self.rows.losses[site] * self.thrift[site];
                if loss <= least.0
                    && (loss, self.changed[site]) < least
                    && Some(site) != spared
                    && self.costs[site] > 0.0
                {
                    (best, least) = (position, (loss, self.changed[site]));
                }
            }
            self.rows.visits += self.open_list.len() as u64;
            self.close(best);
        }
    }

    /// Whether the open sites can serve all demand. If not, it learns the rows that they miss.
    fn is_feasible(&mut self) -> bool {
        let (model, network) = (self.model, &mut self.network);
        network.set_capacities(
            |site| if self.open.contains(site) { model.sites[site].max } else { 0 },
        );
        self.rows.visits += VISITS_IN_A_FLOW * model.demand.len() as u64;
        let short = model.short_sets(network, SETS_PER_FLOW);
        short.iter().for_each(|classes| self.learn(classes));
        short.is_empty()
    }

    fn learn(&mut self, classes: &[u64]) {
        let model = self.model;
        if self.rows.len() >= model.demand.len() + MAX_LEARNED {
            self.rows.forget_half(model.demand.len(), |site| self.open.contains(site));
        }
        let mut within = vec![0; model.demand.len()];
        bits::ones(classes).for_each(|class| within[class] = model.demand[class]);
        let supply = |site: usize| (site, self.rows.reached(site, &within, model.sites[site].max));
        let supplies: Vec<_> = self.allowed.iter().map(supply).filter(|it| it.1 > 0).collect();
        let demand = bits::ones(classes).map(|class| model.demand[class]).sum();
        self.rows.visits += VISITS_IN_A_FLOW * model.sites.len() as u64;
        let weight = self.rows.mean_weight().ceil();
        self.rows.add(&supplies, demand, weight, |site| self.open.contains(site));
    }
}
