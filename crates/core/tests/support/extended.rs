//! Random instances with periods, pair costs and a site limit, and a brute force for them that
//! shares nothing with the solvers.

use cdcsp_core::{ClusterIndex, Instance, InstanceData, PairCosts, Period};
use proptest::prelude::*;

use super::{Family, eligibility, families, instance, uniform};

/// Instances that are small enough for [`brute_force_extended`].
pub fn extended_instances() -> impl Strategy<Value = Instance> {
    (families(), 1..7_usize, 1..9_usize, any::<u64>()).prop_map(
        |(family, sites, clusters, seed)| extended_instance(family, sites, clusters, seed),
    )
}

/// An instance of the family with one, two or all three of the extensions.
pub fn extended_instance(family: Family, sites: usize, clusters: usize, seed: u64) -> Instance {
    let mut data = instance(family, sites, clusters, seed).data().clone();
    let mut between = uniform(!seed);
    let chosen = between(1.0, 8.0) as u8;
    if chosen & 1 != 0 {
        add_periods(&mut data, &mut between);
    }
    if chosen & 2 != 0 {
        data.pair_costs = Some(pair_costs(&data, family, &mut between));
    }
    if chosen & 4 != 0 {
        data.max_open = Some(between(0.8, sites as f64 + 1.0) as usize);
        for site in &mut data.data_centers {
            site.exempt_from_max_open = between(0.0, 1.0) < 0.15;
        }
    }
    Instance::new(data).unwrap()
}

fn add_periods(data: &mut InstanceData, between: &mut impl FnMut(f64, f64) -> f64) {
    let count = between(1.0, 5.0) as usize;
    data.periods = Period::equally_weighted((0..count).map(|index| format!("t{index}")));
    if between(0.0, 1.0) < 0.5 {
        data.periods.iter_mut().for_each(|period| period.weight = between(-0.5, 3.0).max(0.0));
    }
    for cluster in &mut data.user_clusters {
        if between(0.0, 1.0) < 0.9 {
            let demand = |_| (cluster.demand * between(-0.3, 1.3).max(0.0)).min(1e9);
            cluster.period_demands = (0..count).map(demand).collect();
        }
    }
}

fn pair_costs(
    data: &InstanceData,
    family: Family,
    between: &mut impl FnMut(f64, f64) -> f64,
) -> PairCosts {
    if family == Family::Geographic {
        return PairCosts::PerKm(between(0.0, 0.02));
    }
    let is_listed = between(0.0, 1.0) < 0.5;
    let scale = data.data_centers[0].variable_cost.clamp(1e-6, 1e12);
    let mut cost = || match family {
        Family::WildCosts => 10_f64.powf(between(-6.0, 12.0)),
        Family::ScaledCosts => scale * between(0.0, 2.0),
        Family::WholeCosts | Family::ZeroCosts | Family::Covering => between(0.0, 4.0).floor(),
        _ => between(0.0, 15.0),
    };
    let (sites, clusters) = (0..data.data_centers.len(), 0..data.user_clusters.len());
    if !is_listed {
        return PairCosts::Matrix(
            sites.map(|_| clusters.clone().map(|_| cost()).collect()).collect(),
        );
    }
    let eligible = eligibility(data);
    let row = |site: usize| {
        let own = clusters.clone().filter(|&cluster| eligible[cluster] >> site & 1 == 1);
        own.map(|cluster| (ClusterIndex(cluster), cost())).collect()
    };
    PairCosts::Listed(sites.map(row).collect())
}

/// The optimum over every set of sites within the limit; `None` if infeasible.
pub fn brute_force_extended(instance: &Instance) -> Option<f64> {
    let data = instance.data();
    let sites = data.data_centers.len();
    let is_allowed = |&set: &usize| {
        let counts =
            |site: &usize| set >> site & 1 == 1 && !data.data_centers[*site].exempt_from_max_open;
        data.max_open.is_none_or(|limit| (0..sites).filter(counts).count() <= limit)
    };
    (0..1 << sites).filter(is_allowed).filter_map(|set| cost_of_sites(data, set)).reduce(f64::min)
}

/// The least cost when exactly the sites of these bits are open, whatever the limit on sites.
pub fn cost_of_sites(data: &InstanceData, set: usize) -> Option<f64> {
    let weights: Vec<f64> = match data.periods.is_empty() {
        true => vec![1.0],
        false => data.periods.iter().map(|period| period.weight).collect(),
    };
    let mut cost = 0.0;
    for (_, site) in data.data_centers.iter().enumerate().filter(|(it, _)| set >> it & 1 == 1) {
        let minimum = site.min_capacity.ceil();
        (minimum <= site.max_capacity).then_some(())?;
        cost += site.fixed_cost + site.variable_cost * minimum * weights.iter().sum::<f64>();
    }
    for (period, weight) in weights.iter().enumerate() {
        cost += weight * cost_beyond_minimums(data, set, period)?;
    }
    Some(cost)
}

fn pair_cost(data: &InstanceData, site: usize, cluster: usize) -> f64 {
    match &data.pair_costs {
        None => 0.0,
        Some(PairCosts::Matrix(rows)) => rows[site][cluster],
        Some(PairCosts::Listed(rows)) => rows[site].iter().find(|it| it.0.0 == cluster).unwrap().1,
        Some(PairCosts::PerKm(price)) => {
            let from = data.data_centers[site].location.unwrap();
            price * from.distance_km(data.user_clusters[cluster].location.unwrap())
        }
        // The enum is non-exhaustive only outside its own crate, and the unit tests are inside.
        #[allow(unreachable_patterns)]
        Some(other) => panic!("{other:?}"),
    }
}

/// Costs are counted in whole steps of this size, so that sums are exact and no cycle of cost zero
/// can look negative.
const COST_STEP: f64 = 1e-18;

struct Arc {
    from: usize,
    to: usize,
    room: u64,
    cost: i128,
}

/// One period, as a flow from a source through the clusters and the sites to a sink.
fn cost_beyond_minimums(data: &InstanceData, set: usize, period: usize) -> Option<f64> {
    let (clusters, eligible) = (data.user_clusters.len(), eligibility(data));
    let (source, sink) =
        (clusters + data.data_centers.len(), clusters + data.data_centers.len() + 1);
    // An arc and its reverse lie side by side.
    let mut arcs = Vec::new();
    let mut add = |from, to, room, cost: f64| {
        let cost = (cost / COST_STEP) as i128;
        arcs.extend([
            Arc { from, to, room, cost },
            Arc { from: to, to: from, room: 0, cost: -cost },
        ]);
    };
    let mut missing = 0;
    for (index, cluster) in data.user_clusters.iter().enumerate() {
        let demand = cluster.period_demands.get(period).unwrap_or(&cluster.demand).ceil() as u64;
        missing += demand;
        add(source, index, demand, 0.0);
    }
    for (index, site) in data.data_centers.iter().enumerate().filter(|(it, _)| set >> it & 1 == 1) {
        let (minimum, maximum) = (site.min_capacity.ceil() as u64, site.max_capacity as u64);
        add(clusters + index, sink, minimum, 0.0);
        add(clusters + index, sink, maximum - minimum, site.variable_cost);
        for cluster in (0..clusters).filter(|&cluster| eligible[cluster] >> index & 1 == 1) {
            add(cluster, clusters + index, u64::MAX, pair_cost(data, index, cluster));
        }
    }
    while missing > 0 {
        let path = cheapest_path(&arcs, source, sink)?;
        let units = path.iter().map(|&arc| arcs[arc].room).min()?;
        for arc in path {
            arcs[arc].room -= units;
            arcs[arc ^ 1].room += units;
        }
        missing -= units;
    }
    Some(arcs.chunks(2).map(|both| both[0].cost as f64 * COST_STEP * both[1].room as f64).sum())
}

/// Bellman and Ford's search. The sink is the last node.
fn cheapest_path(arcs: &[Arc], source: usize, sink: usize) -> Option<Vec<usize>> {
    let mut best: Vec<Option<(i128, usize)>> = vec![None; sink + 1];
    best[source] = Some((0, 0));
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (index, arc) in arcs.iter().enumerate().filter(|(_, arc)| arc.room > 0) {
            let Some((distance, _)) = best[arc.from] else { continue };
            if best[arc.to].is_none_or(|(known, _)| distance + arc.cost < known) {
                (best[arc.to], has_changed) = (Some((distance + arc.cost, index)), true);
            }
        }
    }
    let (mut path, mut node) = (Vec::new(), sink);
    while node != source {
        let (_, arc) = best[node]?;
        path.push(arc);
        node = arcs[arc].from;
    }
    Some(path)
}
