//! Feasibility by maximum flow, and its explanation by minimum cut.

use crate::bits;
use crate::index::{ClusterIndex, SiteIndex};
use crate::instance::Instance;
use crate::network::{Network, Reached};
use crate::site_set::SiteSet;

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
    let bitsets = instance.eligibility.bitsets();
    let mut network = Network::new(&bitsets.clusters_of, demand);
    network.drain(network.pool(), instance.sites.iter().map(|site| site.max).enumerate());
    let usable = SiteSet::with(instance.sites.len(), |site| instance.sites[site].max > 0);
    let mut regions: Vec<Reached> = Vec::new();
    let mut placed = bits::empty(demand.len());
    let mut shortages = Vec::new();
    for cluster in bits::ones(network.served_by(network.pool())) {
        if !bits::intersects(bitsets.sites_of.row(cluster), usable.words()) {
            shortages.push(Shortage {
                clusters: vec![ClusterIndex(cluster)],
                sites: vec![],
                demand: demand[cluster],
                capacity: 0,
                period: None,
            });
        } else if !bits::contains(&placed, cluster) {
            let mut region = network.competing(cluster, network.pool(), &bitsets.sites_of);
            region.sites.intersect(&usable);
            let sites = region.sites.clone();
            for other in regions.extract_if(.., |other| other.sites.intersects(&sites)) {
                region.sites.unite(&other.sites);
                bits::unite(&mut region.groups, &other.groups);
            }
            bits::unite(&mut placed, &region.groups);
            regions.push(region);
        }
    }
    shortages.extend(regions.iter().map(|region| Shortage {
        clusters: bits::ones(&region.groups).map(ClusterIndex).collect(),
        sites: region.sites.iter().map(SiteIndex).collect(),
        demand: bits::ones(&region.groups).map(|cluster| demand[cluster]).sum(),
        period: None,
        capacity: region.sites.iter().map(|site| instance.sites[site].max).sum(),
    }));
    shortages.sort_by_key(|shortage| shortage.clusters[0]);
    shortages
}
