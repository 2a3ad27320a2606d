//! How far demand could grow before given sites run out of room.
//!
//! By Hall's theorem, the largest factor is the least ratio, over all sets of clusters, of the
//! capacity within their reach to their demand. Dinkelbach's method finds it: a maximum flow at the
//! present ratio either serves everything, or leaves a set with a lower ratio short.

use crate::index::ClusterIndex;
use crate::instance::Instance;
use crate::list_flow::ListFlow;
use crate::lists::Lists;

/// The flow works on whole numbers, so the total capacity is scaled up to about this.
const SCALED_CAPACITY: u64 = 1 << 50;

/// For each list of the clusters' demands, the largest factor by which all of them could be
/// multiplied and still be served by these `sites`. Units need not stay whole.
///
/// A site is given by its index and its capacity, where `None` is unlimited. A factor is infinite
/// if no capacity limits it.
pub fn growth_factors(
    instance: &Instance,
    sites: &[(usize, Option<u64>)],
    demands: impl Iterator<Item = Vec<u64>>,
) -> Vec<f64> {
    let mut positions = vec![None; instance.sites.len()];
    sites.iter().zip(0_u32..).for_each(|(site, position)| positions[site.0] = Some(position));
    let in_reach = |cluster: usize| {
        instance.eligible_sites(ClusterIndex(cluster)).filter_map(|site| positions[site.0])
    };
    let sites_of = Lists::from_rows(sites.len(), (0..instance.demand.len()).map(in_reach));
    let is_limited = |reach: &[u32]| reach.iter().all(|&it| sites[it as usize].1.is_some());
    let are_limited: Vec<bool> = sites_of.iter().map(is_limited).collect();
    let capacities: Vec<u64> = sites.iter().map(|site| site.1.unwrap_or(0)).collect();
    let factor = |mut demand: Vec<u64>| {
        demand.iter_mut().zip(&are_limited).filter(|it| !it.1).for_each(|it| *it.0 = 0);
        least_ratio(&sites_of, &capacities, &demand)
    };
    demands.map(factor).collect()
}

fn least_ratio(sites_of: &Lists, capacities: &[u64], demand: &[u64]) -> f64 {
    let (total_capacity, total_demand) =
        (capacities.iter().sum::<u64>(), demand.iter().sum::<u64>());
    if total_demand == 0 {
        return f64::INFINITY;
    }
    let scale = (SCALED_CAPACITY / total_capacity.max(1)).max(1);
    let mut ratio = total_capacity as f64 / total_demand as f64;
    loop {
        let grown = demand.iter().map(|&it| (it as f64 * ratio * scale as f64) as u64);
        let room = capacities.iter().map(|it| it * scale).collect();
        let flow = ListFlow::maximum(sites_of, &grown.collect::<Vec<_>>(), room);
        match ratio_of_short_clusters(&flow, sites_of, capacities, demand) {
            Some(lower) if lower < ratio => ratio = lower,
            _ => return ratio,
        }
    }
}

/// The ratio of the short clusters, and of all that compete with them for a site.
fn ratio_of_short_clusters(
    flow: &ListFlow,
    sites_of: &Lists,
    capacities: &[u64],
    demand: &[u64],
) -> Option<f64> {
    let mut is_reached: Vec<bool> = flow.missing.iter().map(|&units| units > 0).collect();
    let mut waiting: Vec<usize> = (0..demand.len()).filter(|&it| is_reached[it]).collect();
    let (mut is_counted, mut capacity, mut needed) = (vec![false; capacities.len()], 0, 0);
    while let Some(cluster) = waiting.pop() {
        needed += demand[cluster];
        for site in sites_of.row(cluster).iter().map(|&site| site as usize) {
            if !std::mem::replace(&mut is_counted[site], true) {
                capacity += capacities[site];
                let served = flow.served_by(site);
                waiting.extend(served.filter(|&it| !std::mem::replace(&mut is_reached[it], true)));
            }
        }
    }
    (needed > 0).then(|| capacity as f64 / needed as f64)
}
