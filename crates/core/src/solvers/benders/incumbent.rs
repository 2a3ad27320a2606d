//! The best plan so far, and the exact evaluation of others.

use std::sync::Arc;

use super::subproblems::Subproblems;
use crate::period_model::{FlowEnd, PeriodModel};
use crate::site_set::SiteSet;
use crate::solvers::Monitor;
use crate::solvers::compact::pruning::Pruning;
use crate::solvers::compact::tree::BestSolution;

/// With more different weights than these, no common step of all costs is looked for.
const MAX_WEIGHTS_IN_A_STEP: usize = 8;

/// Sites that can serve every period, each of which serves something, and what they cost.
#[derive(Clone)]
pub struct Plan {
    pub open: SiteSet,
    pub cost: f64,
}

/// Why some sites are no plan.
pub enum Rejection {
    /// The sites cannot serve this period.
    Short(usize),
    Stopped,
}

/// The plan of those sites that get some load. It does not look at the limit on sites. `visit` is
/// called after each period's flow.
pub fn evaluate(
    subproblems: &mut Subproblems,
    sites: &SiteSet,
    mut visit: impl FnMut(usize, &mut Subproblems),
) -> Result<Plan, Rejection> {
    let model = Arc::clone(&subproblems.model);
    subproblems.open(|site| f64::from(sites.contains(site)));
    let short = |subproblems: &mut Subproblems, period| {
        subproblems.note_binding(period);
        Err(Rejection::Short(period))
    };
    if subproblems.has_few_binding_periods() {
        let binding = subproblems.binding.clone();
        if let Some(period) = binding.into_iter().find(|&period| !subproblems.can_serve(period)) {
            return short(subproblems, period);
        }
    }
    let (mut open, mut cost) = (SiteSet::empty(model.sites.len()), 0.0);
    for (period, weight) in model.weights.iter().enumerate() {
        match subproblems.solve(period) {
            FlowEnd::Served => {}
            FlowEnd::Short => return short(subproblems, period),
            FlowEnd::Stopped => return Err(Rejection::Stopped),
        }
        let Subproblems { flow, support, .. } = &*subproblems;
        cost += weight * flow.cost(support, model.has_pair_costs);
        let loaded = support.members.iter().zip(&flow.loads).filter(|(_, load)| **load > 0.0);
        loaded.for_each(|(member, _)| open.insert(member.site));
        visit(period, subproblems);
    }
    Ok(Plan { cost: cost + model.opening_cost(&open), open })
}

#[derive(Clone)]
pub struct Incumbent<'a> {
    pub best: Plan,
    pub subproblems: Subproblems<'a>,
    pruning: Pruning,
    /// No plan that costs this or more is of interest.
    pub ceiling: f64,
    /// The monitor to which each better cost is reported.
    pub audience: Option<&'a Monitor<'a>>,
}

impl<'a> Incumbent<'a> {
    pub fn new(best: Plan, subproblems: Subproblems<'a>) -> Self {
        let pruning = pruning(&subproblems.model, best.cost);
        Self { best, subproblems, pruning, ceiling: f64::INFINITY, audience: None }
    }

    /// A step of the costs that was too small to matter may do so at a lower cost.
    pub fn refresh_pruning(&mut self) {
        self.pruning = pruning(&self.subproblems.model, self.best.cost);
    }

    /// What a bound on the nodes still open implies for the optimum.
    pub fn lower_bound(&self, open_bound: f64) -> f64 {
        self.pruning.lower_bound(self.best.cost, open_bound.min(self.ceiling))
    }

    pub fn try_sites(&mut self, sites: &SiteSet) {
        if let Ok(plan) = evaluate(&mut self.subproblems, sites, |_, _| {}) {
            self.offer(&plan);
        }
    }

    /// Keeps a plan if it is the best, and within the limit on sites.
    pub fn offer(&mut self, plan: &Plan) {
        let model = &self.subproblems.model;
        if plan.cost < self.best.cost && model.counted(&plan.open) <= model.max_open {
            self.best.clone_from(plan);
            self.audience.inspect(|monitor| monitor.report_cost(plan.cost));
        }
    }
}

impl BestSolution<()> for Incumbent<'_> {
    fn cost(&self) -> f64 {
        self.best.cost
    }

    fn cutoff(&self) -> f64 {
        self.pruning.cutoff(self.best.cost).min(self.ceiling)
    }

    fn try_choice(&mut self, (): &(), is_open: impl Fn(usize) -> bool) {
        self.try_sites(&SiteSet::with(self.subproblems.model.sites.len(), is_open));
    }
}

fn pruning(model: &PeriodModel, cost: f64) -> Pruning {
    let mut weights = model.weights.clone();
    weights.sort_by(f64::total_cmp);
    weights.dedup();
    if weights.len() > MAX_WEIGHTS_IN_A_STEP {
        return Pruning::new(std::iter::empty(), cost);
    }
    let per_unit = |weight: f64| {
        let pairs = (0..model.classes()).flat_map(|class| model.options(class)).map(|it| it.1);
        model.sites.iter().map(|site| site.variable).chain(pairs).map(move |price| weight * price)
    };
    let openings = model.sites.iter().filter(|site| site.most > 0).map(|site| site.opening);
    Pruning::new(openings.chain(weights.into_iter().flat_map(per_unit)), cost)
}
