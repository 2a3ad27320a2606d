//! Among the assignments of equal cost to a plan's sites, one of least total latency or distance.
//!
//! The cost does not depend on which site serves whom, so a solver's assignment can cross the
//! world for nothing. The cost stays the same as long as each price is paid for as many units as
//! before, beyond the minimums that are paid for anyway.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use cdcsp_core::min_cost_flow::{Flow, MAX_IMPROVED_COST, Options, Outlet, Transport};
use cdcsp_core::{Assignment, ClusterIndex, SiteIndex};
use cdcsp_formats::problem::Problem;

use crate::allocation::{loads, surplus};
use crate::measure::Measure;

pub const TIME_LIMIT: Duration = Duration::from_secs(8);
/// Distances become whole numbers up to this, so that paths compare exactly.
const MAX_DISTANCE: i64 = MAX_IMPROVED_COST - 1;
/// The pool of all that costs nothing further.
pub const PAID_FOR: usize = 0;

/// A site that the new assignment may use.
struct Open {
    site: SiteIndex,
    /// The load that it is paid for, whatever it serves.
    floor: u64,
}

/// The new assignments, and whether they are the nearest. They may not be if time runs out.
pub fn reassign(
    problem: &Problem,
    measure: &Measure,
    assignments: &[Assignment],
) -> (Vec<Assignment>, bool) {
    let (instance, deadline) = (&problem.instance, Instant::now() + TIME_LIMIT);
    let (loads, mut served) = (loads(instance, assignments), loads(instance, assignments));
    let surplus = surplus(instance, assignments);
    assignments.iter().zip(&surplus).for_each(|(it, units)| served[it.site.0] -= units);
    let demands: Vec<u64> = (0..instance.data().user_clusters.len())
        .map(|it| instance.demand(ClusterIndex(it)))
        .collect();
    let (mut open, mut outlets, mut pools, mut pool_of_price) =
        (Vec::new(), Vec::new(), vec![demands.iter().sum()], HashMap::new());
    for (index, site) in instance.data().data_centers.iter().enumerate() {
        let (least, most) = instance.capacity(SiteIndex(index)).into_inner();
        let is_free_to_open = site.fixed_cost == 0.0 && least == 0;
        if loads[index] == 0 && !is_free_to_open {
            continue;
        }
        // A site without load would close, and units beyond the demand are paid for too.
        let floor = if loads[index] > served[index] {
            loads[index]
        } else {
            least.max((!is_free_to_open).into())
        };
        let mut pool = PAID_FOR;
        if site.variable_cost > 0.0 {
            pool = *pool_of_price.entry(site.variable_cost.to_bits()).or_insert(pools.len());
            pools.resize(pools.len().max(pool + 1), 0);
        }
        pools[PAID_FOR] -= loads[index] - floor;
        pools[pool] += loads[index] - floor;
        outlets.push(Outlet { site: open.len(), pool: PAID_FOR, capacity: floor });
        outlets.push(Outlet { site: open.len(), pool, capacity: most - floor });
        open.push(Open { site: SiteIndex(index), floor });
    }
    let mut positions = vec![None; problem.roles.len()];
    open.iter().enumerate().for_each(|(position, open)| positions[open.site.0] = Some(position));
    let distance = whole_distance(problem, measure);
    let options = |cluster| -> Options {
        let sites = instance.eligible_sites(ClusterIndex(cluster));
        sites.filter_map(|site| positions[site.0].map(|it| (distance(site, cluster), it))).collect()
    };
    let mut start = vec![Vec::new(); open.len()];
    for (it, surplus) in assignments.iter().zip(surplus) {
        let (cluster, units) = (it.cluster.0, it.units - surplus);
        if let Some(position) = positions[it.site.0].filter(|_| units > 0) {
            start[position].push(Flow { cluster, units, cost: distance(it.site, cluster) });
        }
    }
    let transport = Transport { demands, options: &options, sites: open.len(), outlets, pools };
    let (flows, is_nearest) = transport.improve(&start, deadline);
    (with_top_ups(&transport, &open, flows, assignments), is_nearest)
}

/// The flows, and whatever else each site was paid for in the `former` assignments.
fn with_top_ups(
    transport: &Transport,
    open: &[Open],
    flows: Vec<Vec<Flow>>,
    former: &[Assignment],
) -> Vec<Assignment> {
    let mut improved = Vec::new();
    let mut owed: Vec<u64> = transport.pools.clone();
    let mut paid: Vec<u64> = Vec::new();
    for (position, (open, flows)) in open.iter().zip(&flows).enumerate() {
        paid.push(flows.iter().map(|flow| flow.units).sum::<u64>().max(open.floor));
        let pool = transport.outlets[2 * position + 1].pool;
        owed[pool] = owed[pool].saturating_sub(paid[position] - open.floor);
    }
    let former: HashMap<SiteIndex, usize> =
        former.iter().map(|it| (it.site, it.cluster.0)).collect();
    for (position, (open, flows)) in open.iter().zip(flows).enumerate() {
        // A plan that is not optimal may pay for units that are no longer needed. It keeps its
        // cost.
        let Outlet { pool, capacity, .. } = transport.outlets[2 * position + 1];
        let anyone = flows.first().map(|it| it.cluster).or(former.get(&open.site).copied());
        let may_pad = pool != PAID_FOR && anyone.is_some();
        let padding =
            if may_pad { owed[pool].min(open.floor + capacity - paid[position]) } else { 0 };
        owed[pool] -= padding;
        let top_up = paid[position] + padding - flows.iter().map(|flow| flow.units).sum::<u64>();
        let mut units: Vec<(usize, u64)> =
            flows.into_iter().map(|it| (it.cluster, it.units)).collect();
        match units.first_mut() {
            Some((_, first)) => *first += top_up,
            None => units.extend(anyone.map(|it| (it, top_up)).filter(|_| top_up > 0)),
        }
        improved.extend(units.into_iter().map(|(cluster, units)| Assignment {
            site: open.site,
            cluster: ClusterIndex(cluster),
            units,
        }));
    }
    improved.sort();
    improved
}

/// How far a site of the instance is from a cluster that it may serve, as a whole number.
pub fn whole_distance<'a>(
    problem: &'a Problem,
    measure: &'a Measure,
) -> impl Fn(SiteIndex, usize) -> i64 + Sync + 'a {
    let scaled = measure.scaled();
    move |site, cluster| match problem.own_site(site) {
        Some(own) => (scaled(own, cluster) * MAX_DISTANCE as f64 + 0.5) as i64,
        // Leaving demand unserved counts as further than any site, so that it loses a tie in price.
        None => MAX_DISTANCE + 1,
    }
}
