//! The first plan, and the search for one within the limit on sites.

use std::sync::Arc;

use super::incumbent::{Incumbent, Plan, Rejection, evaluate};
use super::peaks;
use super::search::Search;
use super::subproblems::Subproblems;
use crate::Instance;
use crate::period_model::{PeriodModel, Tariff};
use crate::site_set::SiteSet;
use crate::solvers::Monitor;
use crate::solvers::compact::Resources;

/// A count of sites that is bounded this far above the limit is above it.
const COUNT_TOLERANCE: f64 = 1e-3;

/// Why there is no first plan.
pub enum NoPlan {
    /// Not even all sites together can serve this period.
    Short(usize),
    /// No plan keeps to the limit on sites.
    OverLimit,
    Stopped,
}

/// A plan within the limit on sites.
pub fn first_plan(
    instance: &Instance,
    subproblems: &mut Subproblems,
    resources: Resources,
    monitor: &Monitor,
) -> Result<Plan, NoPlan> {
    let model = Arc::clone(&subproblems.model);
    let mut sites = cheapest_at_full_load(subproblems, monitor)?;
    if model.counted(&sites) > model.max_open {
        sites = sites_within_limit(instance, &model, resources, monitor)?;
    }
    plan_of(subproblems, &sites)
}

fn plan_of(subproblems: &mut Subproblems, sites: &SiteSet) -> Result<Plan, NoPlan> {
    evaluate(subproblems, sites, |_, _| {}).map_err(|rejection| match rejection {
        Rejection::Short(period) => NoPlan::Short(period),
        Rejection::Stopped => NoPlan::Stopped,
    })
}

/// Serves the busiest period from the sites whose units are cheapest at full load. Each further
/// period uses the sites so far, and adds more only where those fall short.
fn cheapest_at_full_load(
    subproblems: &mut Subproblems,
    monitor: &Monitor,
) -> Result<SiteSet, NoPlan> {
    let model = Arc::clone(&subproblems.model);
    let total_weight: f64 = model.weights.iter().sum();
    let at_full_load = |site: &Tariff| {
        let paid = site.most.saturating_sub(site.free) as f64;
        let cost = site.opening + total_weight * site.variable * paid;
        Tariff { variable: cost / site.most.max(1) as f64, free: 0, is_unbounded: false, ..*site }
    };
    let mut tariffs: Vec<Tariff> = model.sites.iter().map(at_full_load).collect();
    let mut sites = SiteSet::empty(tariffs.len());
    subproblems.open(|_| 0.0);
    for period in model.periods_by_demand().into_iter().rev() {
        if monitor.must_stop() {
            return Err(NoPlan::Stopped);
        }
        if subproblems.can_serve(period) {
            continue;
        }
        subproblems.support.set_with(&model, &tariffs, |_| 1.0);
        if !subproblems.can_serve(period) {
            return Err(NoPlan::Short(period));
        }
        let members = subproblems.support.members.iter().zip(&subproblems.flow.loads);
        for (member, _) in members.filter(|(_, load)| **load > 0.0) {
            sites.insert(member.site);
            tariffs[member.site].variable = 0.0;
        }
        subproblems.note_binding(period);
        subproblems.open(|site| f64::from(sites.contains(site)));
    }
    Ok(sites)
}

/// Minimises the number of sites, until it is within the limit or its bound is above it.
fn sites_within_limit(
    instance: &Instance,
    model: &PeriodModel,
    resources: Resources,
    monitor: &Monitor,
) -> Result<SiteSet, NoPlan> {
    let limit = model.max_open as f64;
    let mut subproblems = Subproblems::new(&Arc::new(model.counting_sites()), monitor);
    let sites = cheapest_at_full_load(&mut subproblems, monitor)?;
    let plan = plan_of(&mut subproblems, &sites)?;
    if plan.cost <= limit {
        return Ok(plan.open);
    }
    let mut incumbent = Incumbent::new(plan, subproblems);
    incumbent.ceiling = limit + COUNT_TOLERANCE;
    if resources.has_heuristics
        && let Some(sites) = peaks::few_sites(instance, monitor)
    {
        incumbent.try_sites(&sites);
    }
    if incumbent.best.cost <= limit {
        return Ok(incumbent.best.open);
    }
    let mut search = Search::new(incumbent, resources, monitor);
    while search.incumbent().best.cost > limit {
        if search.is_solved() {
            return Err(NoPlan::OverLimit);
        }
        if monitor.must_stop() {
            return Err(NoPlan::Stopped);
        }
        search.advance();
    }
    Ok(search.incumbent().best.open.clone())
}
