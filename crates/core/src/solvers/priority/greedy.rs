//! One greedy pass. Its buffers are reused, because tabu search runs many passes.

use super::Priority;
use crate::bits;
use crate::site_set::SiteSet;
use crate::solution::Assignment;
use crate::solvers::bitset_instance::BitsetInstance;

pub struct Greedy<'a> {
    instance: &'a BitsetInstance<'a>,
    rules: Priority,
    total_demand: u64,
    pub assignments: Vec<Assignment>,
    loads: Vec<u64>,
    /// What each unused site adds to the rank of a cluster that it can serve. Summing these terms
    /// takes most of a pass, so they are computed in advance.
    site_terms: Vec<i64>,
    /// The rank and the index of each cluster that is not served yet.
    pending: Vec<(i64, usize)>,
    /// The sites with spare capacity, sorted by the lowest price that each can have. The search for
    /// the cheapest site stops as soon as that lowest price exceeds the best price found.
    offers: Vec<(f64, usize)>,
}

impl<'a> Greedy<'a> {
    pub fn new(instance: &'a BitsetInstance<'a>, rules: Priority) -> Self {
        let (sites, clusters) = (instance.sites.len(), instance.demand.len());
        let site_terms = instance.sites.iter().map(|site| rules.cluster_rule.site_term(site.max));
        Self {
            instance,
            rules,
            total_demand: instance.demand.iter().sum(),
            assignments: Vec::with_capacity(clusters + sites),
            loads: vec![0; sites],
            site_terms: site_terms.collect(),
            pending: Vec::with_capacity(clusters),
            offers: Vec::with_capacity(sites),
        }
    }

    /// Assigns demand to the `allowed` sites, and says whether all of it was met.
    pub fn run(&mut self, allowed: &SiteSet, stop_when_stranded: bool) -> bool {
        let capacity: u64 = allowed.iter().map(|site| self.instance.sites[site].max).sum();
        if stop_when_stranded && capacity < self.total_demand {
            return false;
        }
        self.reset(allowed);
        let mut complete = true;
        while let Some(cluster) = self.next_cluster() {
            let mut missing = self.instance.demand[cluster];
            while missing > 0 {
                let Some(offer) = self.cheapest_offer(cluster, missing) else { break };
                missing -= self.assign(offer, cluster, missing);
            }
            complete &= missing == 0;
            if !complete && stop_when_stranded {
                break;
            }
        }
        complete
    }

    fn reset(&mut self, allowed: &SiteSet) {
        let (instance, Priority { cluster_rule, cost_rule }) = (self.instance, self.rules);
        self.assignments.clear();
        self.loads.fill(0);
        self.offers.clear();
        let usable = allowed
            .iter()
            .map(|index| (&instance.sites[index], index))
            .filter(|(site, _)| site.max > 0);
        self.offers.extend(usable.map(|(site, index)| (cost_rule.price(site, 0, site.max), index)));
        self.offers.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        self.pending.clear();
        for (cluster, &demand) in
            instance.demand.iter().enumerate().filter(|(_, demand)| **demand > 0)
        {
            let mut rank = cluster_rule.demand_term(demand);
            if cluster_rule != super::ClusterRule::Demand {
                let eligible = bits::common(instance.sites_of.row(cluster), allowed.words());
                rank += eligible.map(|site| self.site_terms[site]).sum::<i64>();
            }
            self.pending.push((rank, cluster));
        }
        if !cluster_rule.is_dynamic() {
            self.pending.sort_unstable_by(|a, b| b.cmp(a));
        }
    }

    fn next_cluster(&mut self) -> Option<usize> {
        if !self.rules.cluster_rule.is_dynamic() {
            return self.pending.pop().map(|(_, cluster)| cluster);
        }
        let (mut first, mut lowest) = (0, *self.pending.first()?);
        for (position, &entry) in self.pending.iter().enumerate() {
            if entry.0 <= lowest.0 && entry < lowest {
                (first, lowest) = (position, entry);
            }
        }
        Some(self.pending.swap_remove(first).1)
    }

    /// The position in `offers` of the cheapest eligible site.
    fn cheapest_offer(&self, cluster: usize, missing: u64) -> Option<usize> {
        let eligible = self.instance.sites_of.row(cluster);
        if !self.rules.cost_rule.depends_on_units() {
            return self.offers.iter().position(|&(_, site)| bits::contains(eligible, site));
        }
        let (mut best, mut best_position) = ((f64::INFINITY, usize::MAX), None);
        for (position, &(floor, index)) in self.offers.iter().enumerate() {
            if floor > best.0 {
                break;
            }
            if bits::contains(eligible, index) {
                let (site, load) = (&self.instance.sites[index], self.loads[index]);
                let offer =
                    (self.rules.cost_rule.price(site, load, missing.min(site.max - load)), index);
                if offer < best {
                    (best, best_position) = (offer, Some(position));
                }
            }
        }
        best_position
    }

    fn assign(&mut self, position: usize, cluster: usize, missing: u64) -> u64 {
        let index = self.offers[position].1;
        let (site, load) = (&self.instance.sites[index], self.loads[index]);
        let spare = site.max - load;
        let units = missing.min(spare);
        self.loads[index] += units;
        self.assignments.push(Assignment::new(index, cluster, units));
        if units == spare {
            self.offers.remove(position);
        } else if load == 0 {
            // Opening a site can only reduce its lowest price, so the site can only move forward.
            let offer = (self.rules.cost_rule.price(site, units, spare - units), index);
            let target = self.offers[..position].partition_point(|other| *other < offer);
            self.offers[position] = offer;
            self.offers[target..=position].rotate_right(1);
        }
        let rule = self.rules.cluster_rule;
        let drop = rule.site_term(spare) - rule.site_term(spare - units);
        if rule.is_dynamic() && drop > 0 {
            let reached = self.instance.clusters_of.row(index);
            self.pending.iter_mut().for_each(|(rank, other)| {
                *rank -= drop * i64::from(bits::contains(reached, *other))
            });
        }
        units
    }
}
