//! Optimality cuts: one for each block, from the prices of every period's flow.

use std::sync::Arc;

use super::blocks::Blocks;
use super::blocks::ROUNDING_ALLOWANCE;
use super::savings::Savings;
use super::subproblems::Subproblems;
use crate::period_model::FlowEnd;
use crate::solvers::compact::cut::{Cut, Term};
use crate::solvers::compact::triangle::Point;
use crate::solvers::compact::work;

/// A smaller violation would not move the LP.
const MIN_VIOLATION: f64 = 3e-8;

/// What a pass over all periods has found.
pub struct Pass {
    /// The operating cost of the demand that is served.
    pub operating_cost: f64,
    /// The periods in which some is not, the worst first.
    pub short_periods: Vec<usize>,
}

#[derive(Clone)]
pub struct OptimalityCuts {
    blocks: Blocks,
    savings: Savings,
    sites: usize,
    pub passes: u64,
}

impl OptimalityCuts {
    pub fn new(sites: usize, blocks: Blocks) -> Self {
        Self { savings: Savings::new(sites, blocks.count()), blocks, sites, passes: 0 }
    }

    pub fn work(&self) -> u64 {
        self.savings.work
    }

    /// Solves every period with the sites that are open in the subproblems. `None` if it is
    /// stopped.
    pub fn pass(&mut self, subproblems: &mut Subproblems) -> Option<Pass> {
        let model = Arc::clone(&subproblems.model);
        let (mut operating_cost, mut short) = (0.0, Vec::new());
        self.passes += 1;
        self.savings.clear();
        for (period, &weight) in model.weights.iter().enumerate() {
            match subproblems.solve(period) {
                FlowEnd::Stopped => return None,
                FlowEnd::Short => short.push((subproblems.flow.shortage, period)),
                FlowEnd::Served => {}
            }
            if weight > 0.0 && self.blocks.count() > 0 {
                let Subproblems { flow, support, .. } = &*subproblems;
                operating_cost += weight * flow.cost(support, model.has_pair_costs);
                let block_of = |class| self.blocks.of(period, class);
                self.savings.add(&model, (period, weight), &flow.class_prices, block_of);
                subproblems.expect_prices(period, &self.savings.site_prices);
            }
        }
        short.sort_by(|a, b| b.0.total_cmp(&a.0));
        Some(Pass { operating_cost, short_periods: short.iter().map(|it| it.1).collect() })
    }

    /// The cuts of the last pass that the point violates, if together they add more than
    /// `tolerance` to its cost.
    pub fn violated(&mut self, point: &Point, tolerance: f64) -> Vec<Cut> {
        let (mut cuts, mut violation) = (Vec::new(), 0.0);
        for (block, &span) in self.blocks.spans.iter().enumerate() {
            let paid = self.savings.paid[block] * (1.0 - ROUNDING_ALLOWANCE);
            let needed = paid - self.blocks.least[block];
            // One open site cannot save more than all there is to save.
            let term = |(site, saving): (usize, &f64)| {
                Term::on_opening(site, (saving * (1.0 + ROUNDING_ALLOWANCE)).min(needed))
            };
            let terms = self.savings.of_block(block).iter().enumerate().map(term);
            let terms = terms.chain([Term::on_opening(self.sites + block, span)]);
            let cut = Cut::new(terms, needed).filter(|_| needed > 0.0);
            if let Some(cut) = cut.filter(|cut| cut.violation(point) > MIN_VIOLATION) {
                violation += cut.violation(point) * cut.divisor;
                cuts.push(cut);
            }
        }
        self.savings.work += work::SPARSE_ENTRY * (self.sites * self.blocks.count()) as u64;
        if violation > tolerance { cuts } else { Vec::new() }
    }
}
