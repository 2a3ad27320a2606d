//! The nearest assignment for a problem with periods or a limit on sites, but without pair costs.
//!
//! Each period is reassigned by itself. As in [`crate::nearest`], each price is paid for as many
//! units as before. Here a site's minimum is paid for in every period, whatever it serves.

use std::collections::HashMap;
use std::time::Instant;

use cdcsp_core::min_cost_flow::{Flow, Options, Outlet, Transport};
use cdcsp_core::{Assignment, ClusterIndex, Instance, SiteIndex};
use cdcsp_formats::problem::Problem;

use crate::allocation::loads;
use crate::measure::Measure;
use crate::nearest::{PAID_FOR, TIME_LIMIT, whole_distance};

/// The new assignments, and whether they are the nearest. They may not be if time runs out.
pub fn reassign(
    problem: &Problem,
    measure: &Measure,
    assignments: &[Assignment],
) -> (Vec<Assignment>, bool) {
    let (instance, deadline) = (&problem.instance, Instant::now() + TIME_LIMIT);
    let (sites, distance) = (usable_sites(instance, assignments), whole_distance(problem, measure));
    let mut positions = vec![None; problem.roles.len()];
    sites.iter().enumerate().for_each(|(position, site)| positions[site.0] = Some(position));
    let options_of = |cluster| -> Options {
        let sites = instance.eligible_sites(ClusterIndex(cluster));
        sites.filter_map(|site| positions[site.0].map(|it| (distance(site, cluster), it))).collect()
    };
    // Every period asks for the same options, so they are worked out once.
    let known: Vec<Options> = (0..instance.data().user_clusters.len()).map(options_of).collect();
    let options = |cluster: usize| known[cluster].clone();
    let (mut improved, mut is_nearest) = (Vec::new(), true);
    for (period, former) in problem.by_period(assignments).iter().enumerate() {
        let demands = instance.demands_in(period).to_vec();
        let total: u64 = demands.iter().sum();
        // Units beyond the demand are paid for too, so a period that has any stays as it is.
        let has_surplus = former.iter().map(|it| it.units).sum::<u64>() > total;
        is_nearest &= Instant::now() < deadline;
        if has_surplus || !is_nearest {
            improved.extend(former);
            continue;
        }
        let mut start = vec![Vec::new(); sites.len()];
        for &Assignment { site, cluster, units } in former {
            let cluster = instance.period_and_cluster(cluster).1.0;
            let flow = Flow { cluster, units, cost: distance(site, cluster) };
            positions[site.0].iter().for_each(|&position| start[position].push(flow));
        }
        let (outlets, pools) = outlets(instance, &sites, &loads(instance, former), total);
        let transport =
            Transport { demands, options: &options, sites: sites.len(), outlets, pools };
        let flows;
        (flows, is_nearest) = transport.improve(&start, deadline);
        for (&site, flows) in sites.iter().zip(flows) {
            improved.extend(flows.iter().filter(|flow| flow.units > 0).map(|flow| {
                let cluster = instance.in_period(ClusterIndex(flow.cluster), period);
                Assignment { site, cluster, units: flow.units }
            }));
        }
    }
    improved.sort();
    (improved, is_nearest)
}

/// The open sites, and those that can open for nothing and without breaking the limit on sites.
fn usable_sites(instance: &Instance, assignments: &[Assignment]) -> Vec<SiteIndex> {
    let loads = loads(instance, assignments);
    let is_free_to_open = |site: SiteIndex| {
        instance.data().data_centers[site.0].fixed_cost == 0.0
            && *instance.capacity(site).start() == 0
            && !(instance.max_open().is_some() && instance.counts_as_open(site))
    };
    (0..loads.len()).map(SiteIndex).filter(|&it| loads[it.0] > 0 || is_free_to_open(it)).collect()
}

/// Each site's minimum leads to the pool that is paid for, and the rest of its capacity to the pool
/// of its price. Each pool takes what it took with these `loads`.
fn outlets(
    instance: &Instance,
    sites: &[SiteIndex],
    loads: &[u64],
    total: u64,
) -> (Vec<Outlet>, Vec<u64>) {
    let (mut outlets, mut pools) = (Vec::new(), vec![total]);
    let mut pool_of_price = HashMap::from([(0.0_f64.to_bits(), PAID_FOR)]);
    for (position, &site) in sites.iter().enumerate() {
        let (least, most) = instance.capacity(site).into_inner();
        let price = instance.data().data_centers[site.0].variable_cost.abs();
        let pool = *pool_of_price.entry(price.to_bits()).or_insert(pools.len());
        pools.resize(pools.len().max(pool + 1), 0);
        let beyond_minimum = loads[site.0].saturating_sub(least);
        pools[PAID_FOR] -= beyond_minimum;
        pools[pool] += beyond_minimum;
        outlets.push(Outlet { site: position, pool: PAID_FOR, capacity: least });
        outlets.push(Outlet { site: position, pool, capacity: most - least });
    }
    (outlets, pools)
}
