//! Verifies a solution quickly enough for each step of a search.
//!
//! The checker works out every pair's latency again, which takes longer than `evaluate` itself.
//! This tests the same constraints on the instance's whole units and eligibility bits, and leaves
//! every refusal to the checker.

use cdcsp_core::{Assignment, ClusterIndex, Instance, Outcome, SiteIndex, check};
use cdcsp_formats::solution::{bound_fault, rejection};

/// The solution's cost, or what is wrong with it or with its lower bound.
pub fn verified_cost(instance: &Instance, outcome: &Outcome) -> Result<f64, String> {
    let is_above_bound = |cost: &f64| outcome.lower_bound.is_none_or(|bound| bound <= *cost);
    if let Some(cost) = cost_if_valid(instance, &outcome.assignments).filter(is_above_bound) {
        return Ok(cost);
    }
    let cost = check(instance, &outcome.assignments).map_err(|violations| {
        rejection(&violations.iter().map(ToString::to_string).collect::<Vec<_>>())
    })?;
    bound_fault(outcome.lower_bound, cost).map_or(Ok(cost.total), Err)
}

fn cost_if_valid(instance: &Instance, assignments: &[Assignment]) -> Option<f64> {
    // Only the checker knows the rules for periods, pair costs and a limit on sites.
    if instance.is_extended() {
        return None;
    }
    let data = instance.data();
    let mut loads = vec![0_u64; data.data_centers.len()];
    let mut received = vec![0_u64; data.user_clusters.len()];
    for &Assignment { site, cluster, units } in assignments {
        let (load, supply) = (loads.get_mut(site.0)?, received.get_mut(cluster.0)?);
        (*load, *supply) = (load.checked_add(units)?, supply.checked_add(units)?);
        instance.site_filter(cluster)(site).then_some(())?;
    }
    let is_served = |(cluster, &units)| units >= instance.demand(ClusterIndex(cluster));
    received.iter().enumerate().all(is_served).then_some(())?;
    // The sums are made in the checker's order, so that the cost is the same to the last digit.
    let (mut fixed, mut variable) = (0.0, 0.0);
    for (index, load) in loads.iter().enumerate().filter(|(_, load)| **load > 0) {
        instance.capacity(SiteIndex(index)).contains(load).then_some(())?;
        fixed += data.data_centers[index].fixed_cost;
        variable += data.data_centers[index].variable_cost * *load as f64;
    }
    Some(fixed + variable)
}
