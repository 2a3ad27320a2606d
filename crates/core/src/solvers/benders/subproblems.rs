//! The subproblems: each period's flow for given openings of the sites.

use std::sync::Arc;

use crate::period_model::{Flow, FlowEnd, PeriodModel, Support};
use crate::solvers::Monitor;
use crate::solvers::compact::work;

/// So many binding periods are remembered.
const MAX_BINDING: usize = 24;
/// The sets of one flow overlap much, so more than these add little.
const SETS_PER_FLOW: usize = 6;

#[derive(Clone)]
pub struct Subproblems<'a> {
    pub model: Arc<PeriodModel>,
    pub support: Support,
    /// The flow of the period that was solved last.
    pub flow: Flow,
    /// The periods in which the sites have fallen short, the most recent first. Few periods ever
    /// do, so these are tried before the others.
    pub binding: Vec<usize>,
    /// With pair costs: each site's last price in each period, from which the next flow starts.
    prices: Vec<Vec<f64>>,
    monitor: &'a Monitor<'a>,
}

impl<'a> Subproblems<'a> {
    pub fn new(model: &Arc<PeriodModel>, monitor: &'a Monitor<'a>) -> Self {
        let total = |period: &usize| model.demands(*period).iter().sum::<f64>();
        let busiest = (0..model.periods()).max_by(|a, b| total(a).total_cmp(&total(b)));
        Self {
            model: Arc::clone(model),
            support: Support::default(),
            flow: Flow::default(),
            binding: busiest.into_iter().collect(),
            prices: vec![Vec::new(); model.periods()],
            monitor,
        }
    }

    pub fn work(&self) -> u64 {
        work::SPARSE_ENTRY * (self.support.visits + self.flow.visits)
    }

    /// Sets each site's `x` for the flows that follow.
    pub fn open(&mut self, openness: impl Fn(usize) -> f64) {
        self.support.set(&self.model, openness);
    }

    /// The cheapest flow of a period.
    pub fn solve(&mut self, period: usize) -> FlowEnd {
        if self.monitor.must_stop() {
            return FlowEnd::Stopped;
        }
        let (model, demands) = (&self.model, self.model.demands(period));
        if !model.has_pair_costs || model.weights[period] == 0.0 {
            return self.flow.fill_greedily(&self.support, demands);
        }
        if self.prices[period].is_empty() {
            self.prices[period] = model.sites.iter().map(|site| site.variable).collect();
        }
        let prices = &mut self.prices[period];
        let must_stop = || self.monitor.must_stop();
        let end = self.flow.minimise(&self.support, demands, &|site| prices[site], &must_stop);
        if end == FlowEnd::Served {
            let members = self.support.members.iter().zip(&self.flow.site_prices);
            members.for_each(|(member, &price)| prices[member.site] = price);
        }
        end
    }

    /// A better guess of the price that each closed site would have in a period, if it opened.
    pub fn expect_prices(&mut self, period: usize, prices: &[f64]) {
        let closed = self.prices[period].iter_mut().zip(prices).enumerate();
        closed
            .filter(|(site, _)| self.support.member(*site).is_none())
            .for_each(|(_, (old, &new))| *old = new);
    }

    /// Whether the sites can serve a period, whatever it costs.
    pub fn can_serve(&mut self, period: usize) -> bool {
        self.flow.fill_greedily(&self.support, self.model.demands(period)) == FlowEnd::Served
    }

    /// The sets of classes that the sites leave short in a period.
    pub fn short_sets(&mut self, period: usize) -> Vec<Vec<u32>> {
        if self.can_serve(period) {
            return Vec::new();
        }
        self.flow.short_sets(&self.support, self.model.demands(period), SETS_PER_FLOW)
    }

    pub fn note_binding(&mut self, period: usize) {
        self.binding.retain(|&other| other != period);
        self.binding.insert(0, period);
        self.binding.truncate(MAX_BINDING);
    }

    /// Whether a pass over the binding periods is cheap beside one over all periods.
    pub fn has_few_binding_periods(&self) -> bool {
        2 * self.binding.len() < self.model.periods()
    }
}
