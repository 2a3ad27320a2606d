//! Feasibility by maximum flow, and its explanation by minimum cut.

use std::collections::BTreeMap;

use crate::bits;
use crate::index::{ClusterIndex, SiteIndex};
use crate::instance::Instance;
use crate::list_flow::ListFlow;
use crate::network::Network;

/// If fewer than one pair in so many is eligible, augmenting paths are long, and the flow on lists
/// is quicker than the one on bitsets.
const MIN_PAIRS_PER_ELIGIBLE_PAIR: usize = 4;
/// The most eligible pairs that are listed only for that. They take 128 MB.
const MAX_PAIRS_TO_LIST: usize = 32_000_000;

/// Clusters that together demand more than all the sites within their reach can hold.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shortage {
    /// The clusters that are short.
    pub clusters: Vec<ClusterIndex>,
    /// Every usable site that one of them can reach.
    pub sites: Vec<SiteIndex>,
    /// The clusters' total demand.
    pub demand: u64,
    /// The sites' total capacity, which is less.
    pub capacity: u64,
    /// The position of the period in which they are short, if the instance has periods.
    pub period: Option<usize>,
}

/// Why the instance is infeasible: shortages that share no site. It is feasible exactly when there
/// are none, unless it has a limit on sites, which this does not look at. With periods, it gives
/// the shortages of each period in turn.
pub fn shortages(instance: &Instance) -> Vec<Shortage> {
    let of_peaks = shortages_of(instance, &instance.demand);
    if of_peaks.is_empty() || instance.data().periods.is_empty() {
        return of_peaks;
    }
    let of_period = |period| {
        let found = shortages_of(instance, instance.demands_in(period)).into_iter();
        found.map(move |shortage| Shortage { period: Some(period), ..shortage })
    };
    (0..instance.period_count()).flat_map(of_period).collect()
}

fn shortages_of(instance: &Instance, demand: &[u64]) -> Vec<Shortage> {
    let (pairs, all_pairs) = (instance.eligible_pairs(), instance.sites.len() * demand.len());
    let has_short_reach = pairs * MIN_PAIRS_PER_ELIGIBLE_PAIR < all_pairs;
    if instance.is_sparse() || has_short_reach && pairs <= MAX_PAIRS_TO_LIST {
        on_lists(instance, demand)
    } else {
        on_bitsets(instance, demand)
    }
}

fn on_bitsets(instance: &Instance, demand: &[u64]) -> Vec<Shortage> {
    let bitsets = instance.eligibility.bitsets();
    let mut network = Network::new(&bitsets.clusters_of, demand);
    network.drain(network.pool(), instance.sites.iter().map(|site| site.max).enumerate());
    let short = bits::ones(network.served_by(network.pool()));
    explain(instance, demand, short, |site| bits::ones(network.served_by(site)))
}

fn on_lists(instance: &Instance, demand: &[u64]) -> Vec<Shortage> {
    let (sites_of, capacities) = (instance.site_lists(), instance.sites.iter().map(|it| it.max));
    let flow = ListFlow::maximum(&sites_of, demand, capacities.collect());
    let short = (0..demand.len()).filter(|&cluster| flow.missing[cluster] > 0);
    explain(instance, demand, short, |site| flow.served_by(site))
}

/// The shortages after a maximum flow, which leaves these clusters `short`.
///
/// A short cluster competes with all clusters that its sites serve, and those compete with others
/// in turn. All the sites that this reaches are full. Clusters that share one of these sites form
/// one shortage.
fn explain<Served: Iterator<Item = usize>>(
    instance: &Instance,
    demand: &[u64],
    short: impl Iterator<Item = usize>,
    served_by: impl Fn(usize) -> Served,
) -> Vec<Shortage> {
    let mut clusters: Vec<usize> = short.collect();
    if clusters.is_empty() {
        return Vec::new();
    }
    let mut is_reached = bits::from_indices(demand.len(), clusters.iter().copied());
    let mut groups = Groups((0..demand.len()).collect());
    // For each site, the first cluster that reached it.
    let mut first_clusters = vec![None; instance.sites.len()];
    let mut visited = 0;
    while let Some(&cluster) = clusters.get(visited) {
        visited += 1;
        let sites = instance.eligibility.sites_of(cluster).iter();
        for site in sites.filter(|&site| instance.sites[site].max > 0) {
            if let Some(first) = first_clusters[site] {
                groups.join(first, cluster);
                continue;
            }
            first_clusters[site] = Some(cluster);
            for competitor in served_by(site) {
                if !bits::contains(&is_reached, competitor) {
                    bits::insert(&mut is_reached, competitor);
                    clusters.push(competitor);
                }
            }
        }
    }
    let mut shortages = BTreeMap::new();
    let none =
        || Shortage { clusters: vec![], sites: vec![], demand: 0, capacity: 0, period: None };
    for cluster in bits::ones(&is_reached) {
        let shortage = shortages.entry(groups.lowest(cluster)).or_insert_with(none);
        shortage.clusters.push(ClusterIndex(cluster));
        shortage.demand += demand[cluster];
    }
    for (site, first) in first_clusters.into_iter().enumerate() {
        if let Some(shortage) = first.and_then(|it| shortages.get_mut(&groups.lowest(it))) {
            shortage.sites.push(SiteIndex(site));
            shortage.capacity += instance.sites[site].max;
        }
    }
    shortages.into_values().collect()
}

/// Disjoint sets of clusters (union-find). Each cluster points to a lower one of its set, and the
/// lowest points to itself.
struct Groups(Vec<usize>);

impl Groups {
    fn lowest(&mut self, mut cluster: usize) -> usize {
        while self.0[cluster] != cluster {
            self.0[cluster] = self.0[self.0[cluster]];
            cluster = self.0[cluster];
        }
        cluster
    }

    fn join(&mut self, one: usize, other: usize) {
        let (one, other) = (self.lowest(one), self.lowest(other));
        self.0[one.max(other)] = one.min(other);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::support::{config, uniform};
    use crate::{DataCenter, InstanceData, ListedPairs, UserCluster};

    /// Clusters along a line, each with a few sites near it, so that augmenting paths are long.
    fn chain(seed: u64, size: usize, mean_capacity: f64) -> Instance {
        let mut draw = uniform(seed);
        let mut data = InstanceData::default();
        let mut lists = Vec::new();
        for index in 0..size {
            let capacity = draw(0.0, 2.0 * mean_capacity);
            data.data_centers.push(DataCenter::new(index.to_string(), 1.0, 0.0, 0.0, capacity));
            data.user_clusters.push(UserCluster::new(index.to_string(), draw(0.0, 9.0).floor()));
            let near = index.saturating_sub(4)..size.min(index + 5);
            lists.push(near.filter(|_| draw(0.0, 1.0) < 0.6).map(|it| it as u32).collect());
        }
        data.listed_pairs = Some(ListedPairs::new(lists));
        Instance::new(data).unwrap()
    }

    proptest! {
        #![proptest_config(config(400))]

        /// The flow on bitsets is tested against brute force, and the shortages do not depend on
        /// which maximum flow is found.
        #[test]
        fn lists_have_the_same_shortages_as_bitsets(
            seed: u64,
            size in 1..150_usize,
            mean_capacity in 3.0..9.0,
        ) {
            let instance = chain(seed, size, mean_capacity);
            let expected = on_bitsets(&instance, &instance.demand);
            prop_assert_eq!(on_lists(&instance.with_lists(), &instance.demand), expected);
        }
    }
}
